//! Finds the types that the exports lead to, and exports the operations of each.

use super::operations::{CLONE, Container, DROP, ITERATION, Operation, Slot};
use super::{Export, Exports, Role};
use crate::types::{Kind, RecordId, TypeId, Types};
use crate::typing::Checker;
use crate::typing::value::Value;
use moot_syntax::ast::Qualifiers;
use moot_syntax::collections::Set;
use moot_syntax::source::{Origin, Span};

impl Checker<'_> {
    /// `waiting` has each type with the export that uses it.
    pub(super) fn export_operations(&mut self, mut waiting: Vec<(TypeId, Span)>, exports: &mut Exports) {
        let has_library = self.sources.files.iter().any(|it| it.origin == Origin::Library);
        let mut seen = Set::default();
        waiting.reverse();
        while let Some((ty, span)) = waiting.pop() {
            if !seen.insert(ty) || !self.within_limits(span) {
                continue;
            }
            let mut parts = self.types.parts(self.types.kind(ty));
            if let Some(record) = self.types.as_record(ty).filter(|_| !self.types.has_holes(ty)) {
                self.layout(ty);
                let container = self.container(record);
                let is_users = self.sources.origin(self.types.generic_of(record).span) == Origin::User;
                let (operations, _) = self.in_frame(None, |this| {
                    this.frame.quiet = true;
                    match container {
                        Some(container) => this.container_operations(ty, container, span),
                        None if is_users => this.own_operations(ty, has_library, span),
                        None => Vec::new(),
                    }
                });
                match container {
                    Some(container) => _ = exports.containers.insert(ty, container),
                    None => {
                        parts.extend(self.types.fields(record).unwrap_or_default().iter().map(|it| it.ty))
                    }
                }
                parts.extend(operations.iter().flat_map(|it| it.parameters.iter().chain([&it.result])));
                let first = exports.functions.len();
                exports.functions.extend(operations);
                exports.operations.insert(ty, first..exports.functions.len());
            }
            waiting.extend(parts.into_iter().map(|it| (it, span)));
        }
    }

    /// The library's container that the record is, or is a `distinct typedef` of.
    fn container(&mut self, record: RecordId) -> Option<Container> {
        let generic = self.types.generic_of(record);
        if self.sources.origin(generic.span) == Origin::Library {
            return Container::named(self.sources.text(generic.span));
        }
        let is_copy = generic.declaration.is_none();
        let original = self.types.bases(record).first().copied().filter(|_| is_copy)?;
        self.container(self.types.as_record(original)?)
    }

    fn container_operations(&mut self, ty: TypeId, container: Container, span: Span) -> Vec<Export> {
        let operations = [&DROP, &CLONE].into_iter().chain(container.methods());
        let mut exports: Vec<_> =
            operations.filter_map(|it| self.operation(ty, it, Types::ERROR, span)).collect();
        if !container.is_contiguous() {
            exports.extend(self.iteration(ty, span).unwrap_or_default());
        }
        exports
    }

    /// Without the library, `drop` and `clone` of a struct that has no pointers may mean anything.
    fn own_operations(&mut self, ty: TypeId, has_library: bool, span: Span) -> Vec<Export> {
        let mut exports = Vec::new();
        if has_library || self.types.holds_pointers(ty) {
            for operation in [&DROP, &CLONE] {
                let Some(export) = self.operation(ty, operation, Types::ERROR, span) else { continue };
                let signature = self.signature(self.instances.all[export.instance].function);
                // One that takes anything does nothing special.
                let is_own = signature.parameters.first().is_some_and(|it| it.ty != Types::ANY);
                exports.extend((is_own && [Types::VOID, ty].contains(&export.result)).then_some(export));
            }
        }
        exports.extend(self.iteration(ty, span).unwrap_or_default());
        exports
    }

    /// The four operations, on the cursor that the strongest `FIRST` takes.
    fn iteration(&mut self, ty: TypeId, span: Span) -> Option<Vec<Export>> {
        let set = self.functions_named(self.symbols.find(ITERATION[0].callee)?, span)?;
        let arguments = [self.place_of(ty), Value { node: Some(Default::default()), ..Value::ERROR }];
        let fits = self.fits(set, &arguments);
        let [first] = &self.strongest(fits, &arguments)[..] else { return None };
        let cursor = first.signature.parameters.get(1).filter(|it| !it.is_open())?.ty;
        let mut exports: Vec<_> =
            ITERATION.iter().map(|it| self.operation(ty, it, cursor, span)).collect::<Option<_>>()?;
        exports[1].result = Types::BOOL;
        let moving = self.types.intern(Kind::Reference(cursor));
        for at in [0, 2] {
            exports[at].parameters[1] = moving;
        }
        Some(exports)
    }

    /// `None` if no definition accepts the type.
    fn operation(
        &mut self,
        ty: TypeId,
        operation: &'static Operation,
        cursor: TypeId,
        span: Span,
    ) -> Option<Export> {
        let set = self.functions_named(self.symbols.find(operation.callee)?, span)?;
        let items = self.items_of(ty);
        let mut parameters = Vec::new();
        for &slot in operation.slots {
            let item = match slot.item() {
                Some(at) => *items.get(at).filter(|&&it| !matches!(self.types.kind(it), Kind::Array(..)))?,
                None => ty,
            };
            parameters.push(match slot {
                Slot::Shared | Slot::Key => self.reference_to(item, Qualifiers::CONST),
                Slot::Mutable => self.reference_to(ty, Qualifiers::NONE),
                Slot::Size | Slot::Index => self.types.size_type(),
                Slot::Bytes => {
                    let letter = self.types.qualified(Types::CHAR, Qualifiers::CONST);
                    self.types.pointer(letter)
                }
                Slot::Cursor => cursor,
                _ => item,
            });
        }
        let mut arguments: Vec<Value> = parameters.iter().map(|&it| self.place_of(it).at(span)).collect();
        // A definition is chosen whether or not its `&` is constant.
        if let Some((instance, _)) = self.call(set, &arguments, None, span)
            && self.is_mutable_reference(self.instances.all[instance].parameters[0])
            && operation.slots[0] == Slot::Shared
        {
            if operation.name == CLONE.name {
                return None;
            }
            parameters[0] = self.reference_to(ty, Qualifiers::NONE);
            arguments[0] = self.place_of(ty).at(span);
        }
        let (instance, _) = self.call(set, &arguments, None, span)?;
        let taken = &self.instances.all[instance].parameters;
        if operation.slots.get(1) == Some(&Slot::Cursor)
            && matches!(self.types.kind(taken[1]), Kind::Reference(_))
        {
            parameters[1] = self.reference_to(cursor, Qualifiers::NONE);
        }
        let result = if operation.result == Slot::Nothing {
            Types::VOID
        } else {
            self.instances.all[instance].result?
        };
        let result = self.types.split(result).0;
        Some(Export { role: Role::Operation(operation), instance, parameters, result, span })
    }

    fn items_of(&mut self, ty: TypeId) -> Vec<TypeId> {
        let Some(record) = self.types.as_record(ty) else { return Vec::new() };
        self.types.items(record).into_iter().map(|(_, with)| with).collect()
    }

    fn reference_to(&mut self, ty: TypeId, qualifiers: Qualifiers) -> TypeId {
        let to = self.types.qualified(ty, qualifiers);
        self.types.intern(Kind::Reference(to))
    }

    pub(super) fn is_mutable_reference(&self, ty: TypeId) -> bool {
        matches!(self.types.kind(ty), Kind::Reference(to) if !self.types.is_constant(to))
    }
}
