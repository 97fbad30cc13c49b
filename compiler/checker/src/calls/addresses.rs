//! The pointers that a function's name can become.

use super::Calls;
use crate::instances::InstanceId;
use crate::overloads::{Chooser, Definitions, Position};
use crate::types::{FunctionType, Kind, OverloadsId, Rank, TypeId, Types};
use crate::value::{Addresses, Value};

impl Calls<'_, '_> {
    /// How `value` converts to `to`, which has no `&` and no qualifiers.
    pub fn rank(&mut self, value: &Value, to: TypeId) -> Option<Rank> {
        let mut addresses = Addresses::default();
        self.find_addresses(value, to, &mut addresses);
        self.session.types.rank(value, to, &addresses)
    }

    /// Overload choice for these arguments and the parameters of one function.
    pub fn chooser_for(&mut self, parameters: &[Position], arguments: &[Value]) -> Chooser<'_> {
        self.chooser(std::iter::once(parameters), arguments)
    }

    pub(super) fn chooser_among(&mut self, definitions: &Definitions, arguments: &[Value]) -> Chooser<'_> {
        let near = definitions.all.iter().filter(|(_, signature)| signature.takes(arguments.len()));
        self.chooser(near.map(|(_, signature)| &signature.parameters[..]), arguments)
    }

    pub fn chooser<'p>(
        &mut self,
        headers: impl Iterator<Item = &'p [Position]>,
        arguments: &[Value],
    ) -> Chooser<'_> {
        let mut addresses = Addresses::default();
        if arguments.iter().any(|argument| self.session.types.addressable(argument.ty).is_some()) {
            for (parameter, argument) in headers.flat_map(|parameters| parameters.iter().zip(arguments)) {
                let is_function = matches!(self.session.types.kind(parameter.ty), Kind::Function(_));
                let to = if is_function { self.session.types.pointer(parameter.ty) } else { parameter.ty };
                self.find_addresses(argument, to, &mut addresses);
            }
        }
        Chooser::new(&mut self.session.types, &mut self.session.hierarchy, addresses)
    }

    /// Adds what is needed to judge the conversion of `value` to `to`, if it is a function's name.
    fn find_addresses(&mut self, value: &Value, to: TypeId, addresses: &mut Addresses) {
        let Some(set) = self.session.types.addressable(value.ty) else { return };
        if to == Types::ANY || to == value.ty {
            return;
        }
        if self.pointed_by(value.ty, to).is_some() {
            addresses.fitting.push((set, to));
        }
        if addresses.sole(set).is_none() {
            addresses.soles.extend(self.sole_pointer_type(set).map(|pointer| (set, pointer)));
        }
    }

    /// The pointer type of a name that stands for one function without `+`. Of the C library's overloads, C has the
    /// first.
    pub fn sole_pointer_type(&mut self, set: OverloadsId) -> Option<TypeId> {
        let definitions = self.definitions(set);
        let mut written = definitions.all.iter().filter(|(id, _)| self.ast.functions[*id].is_written());
        let is_one = written.clone().count() == 1 || written.clone().all(|(_, it)| it.in_c_library);
        let (function, signature) = written.next().filter(|_| is_one)?;
        let instance = (!signature.is_generic).then(|| self.session.scheduler().plain_instance(*function))?;
        Some(self.pointer_type_of(instance))
    }

    fn pointer_type_of(&mut self, instance: InstanceId) -> TypeId {
        self.session.instances[instance].pointer_type(self.ast, &mut self.session.types)
    }

    /// The instance of a name that a pointer of the type `pointer` can point at.
    pub fn pointed_instance(&mut self, set: OverloadsId, pointer: TypeId) -> Option<InstanceId> {
        let name = self.session.types.intern(Kind::Bound(set));
        self.pointed_by(name, pointer)
    }

    /// The same for the type of a name, or of a lambda with no captures.
    pub fn pointed_by(&mut self, callee: TypeId, pointer: TypeId) -> Option<InstanceId> {
        let set = self.session.types.addressable(callee)?;
        let Kind::Function(function) = self.session.types.kind(self.session.types.pointee(pointer)?) else {
            return None;
        };
        let FunctionType { result, parameters, .. } = self.session.types.functions[function].clone();
        let closure = self.session.types.closure_function(callee).map(|_| callee);
        let arguments: Vec<Value> =
            closure.iter().chain(&parameters).map(|&ty| self.session.types.place_of(ty)).collect();
        let instance = self.callee(set, &arguments, Some(self.session.types.bare(result))).ok();
        instance.filter(|&it| self.pointer_type_of(it) == pointer)
    }
}
