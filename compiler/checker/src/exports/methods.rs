//! The functions that are marked `[[moot_method]]`, and the types whose methods they are.

use super::operations::{Operation, Slot, USUAL};
use super::{Export, Exporter, Role};
use crate::instances::InstanceId;
use crate::types::{Kind, Passing, TypeId, Types};
use crate::value::Value;
use moot_syntax::ast::{FunctionId, Qualifiers};
use moot_syntax::diagnostics::{Code, Diagnostic};
use moot_syntax::source::{Origin, Span};

/// A marked function, as one type would call it.
struct Call {
    parameters: Vec<TypeId>,
    instance: InstanceId,
    result: TypeId,
}

impl Exporter<'_, '_> {
    pub(super) fn marked_methods(&self) -> Vec<FunctionId> {
        let is_marked = |&id: &FunctionId| {
            let function = &self.ast.functions[id];
            function.storage.marks.method && function.is_written()
        };
        FunctionId::all(&self.ast.functions).filter(is_marked).collect()
    }

    /// Reports each mark that can make no method.
    pub(super) fn check_methods(&mut self, marked: &[FunctionId]) {
        for &id in marked {
            let function = &self.ast.functions[id];
            if self.sources.origin(function.span) != Origin::User {
                continue;
            }
            let first = self.session.declarer().signature(id).parameters.first().map(|first| first.ty);
            let types = &self.session.types;
            let takes_struct = first.is_some_and(|ty| {
                types.as_record(ty).is_some() || types.is_abstract(ty) || types.is_faulty(ty)
            });
            if !takes_struct || function.variadic {
                let message = "a method must take a struct as its first parameter, and cannot have `...`";
                self.session.error(Code::Export, function.name.span, message);
            }
        }
    }

    /// `marked` are all the functions with the mark. Those of the type's own are its methods. A container also gets
    /// any other that accepts it and has a usual form.
    pub(super) fn methods(
        &mut self,
        ty: TypeId,
        is_container: bool,
        marked: &[FunctionId],
        span: Span,
    ) -> Vec<Export> {
        let (mut exports, mut seen) = (Vec::<Export>::new(), Vec::new());
        for &id in marked {
            let function = &self.ast.functions[id];
            let Some(first) = self.session.declarer().signature(id).parameters.first().copied() else {
                continue;
            };
            let types = &mut self.session.types;
            let is_own = first.ty == ty
                || (types.has_holes(first.ty) && types.generic_id(first.ty) == types.generic_id(ty));
            let is_users = self.sources.origin(function.span) == Origin::User;
            if !(is_container || (is_own && is_users)) || !(first.ty == ty || self.accepts(id, ty, span)) {
                continue;
            }
            let Some(call) = self.call_as_method(id, ty, span) else { continue };
            if seen.contains(&(function.name.symbol, call.parameters.clone())) {
                continue;
            }
            seen.push((function.name.symbol, call.parameters.clone()));
            let is_new = |operation: &&Operation| {
                let is_same =
                    |it: &Export| matches!(it.role, Role::Operation(other) if other.name == operation.name);
                operation.callee == &self.symbols[function.name.symbol] && !exports.iter().any(is_same)
            };
            let can_be_usual = is_container && !function.storage.marks.is_unsafe;
            let forms: Vec<_> = USUAL.iter().filter(is_new).filter(|_| can_be_usual).collect();
            let usual: Vec<_> =
                forms.into_iter().filter_map(|form| self.as_usual(form, id, &call, span)).collect();
            if usual.is_empty() && is_users {
                let Call { parameters, instance, result } = call;
                let result = self.as_given_out(result);
                exports.push(Export {
                    role: Role::Method(id),
                    instance,
                    parameters,
                    result,
                    span: function.name.span,
                });
            }
            exports.extend(usual);
        }
        exports
    }

    /// Whether the function can have the type as its first argument.
    fn accepts(&mut self, id: FunctionId, ty: TypeId, span: Span) -> bool {
        let function = &self.ast.functions[id];
        let Some(set) = self.session.declarer().functions_named(function.name.symbol, span) else {
            return false;
        };
        let mut arguments =
            vec![Value { node: Some(Default::default()), ..Value::ERROR }; function.parameters.len()];
        arguments[0] = self.session.types.place_of(ty);
        let definition = self.session.declarer().definition_of(id).unwrap_or(id);
        self.calls_from(span).fits(set, &arguments, &[]).iter().any(|fit| fit.function == definition)
    }

    /// The holes of the first parameter are those of the type, and give the types of the other parameters.
    fn call_as_method(&mut self, id: FunctionId, ty: TypeId, span: Span) -> Option<Call> {
        let (function, signature) = (&self.ast.functions[id], self.session.declarer().signature(id));
        let first = signature.parameters[0];
        let seen_as = self.ancestor_like(ty, first.ty).unwrap_or(ty);
        let items = self.items_of(seen_as);
        let mut bindings: Vec<_> = self.items_of(first.ty).into_iter().zip(items).collect();
        let types = &mut self.session.types;
        bindings.retain(|&(hole, _)| types.is_abstract(hole));
        bindings.sort();
        let is_consumed = self.ast.specifier_of(function.parameters[0].ty).storage.owned;
        let mut parameters = vec![match first.passing {
            Passing::Reference => types.reference_to(ty, Qualifiers::NONE),
            Passing::Value if is_consumed => ty,
            _ => types.reference_to(ty, Qualifiers::CONST),
        }];
        for (position, written) in signature.parameters.iter().zip(&function.parameters).skip(1) {
            let types = &mut self.session.types;
            let declared = types.substitute(position.declared, &bindings);
            let specifier = self.ast.specifier_of(written.ty);
            if specifier.strengthened || types.has_holes(declared) || types.bare(declared) == Types::ANY {
                let message =
                    "the type of this parameter does not follow from the first, so it cannot be in a method";
                let help =
                    "name the struct's holes in it, or put the mark on a prototype that has the exact types";
                if self.sources.origin(function.span) == Origin::User {
                    self.session
                        .diagnostics
                        .push(Diagnostic::new(Code::Export, written.span, message).help(help));
                }
                return None;
            } else if matches!(types.kind(types.bare(declared)), Kind::Array(..))
                && position.passing == Passing::Value
            {
                return None;
            }
            parameters.push(if specifier.storage.takes {
                types.bare(declared)
            } else {
                types.split(declared).0
            });
        }
        let arguments: Vec<_> =
            parameters.iter().map(|&it| self.session.types.place_of(it).at(span)).collect();
        let set = self.session.declarer().functions_named(function.name.symbol, span)?;
        let instance = self.calls_from(span).callee(set, &arguments, None).ok()?;
        Some(Call { parameters, instance, result: self.session.instances[instance].result? })
    }

    /// The type itself or a base of it, whichever is an instance of the same struct as `model`.
    fn ancestor_like(&mut self, ty: TypeId, model: TypeId) -> Option<TypeId> {
        let types = &mut self.session.types;
        if types.generic_id(ty) == types.generic_id(model) {
            return Some(ty);
        }
        types.bases(types.as_record(ty)?).into_iter().find_map(|base| self.ancestor_like(base, model))
    }

    /// `None` unless the call has the form of the operation.
    fn as_usual(
        &mut self,
        operation: &'static Operation,
        id: FunctionId,
        call: &Call,
        span: Span,
    ) -> Option<Export> {
        let types = &mut self.session.types;
        let (ty, mut parameters) = (types.bare(call.parameters[0]), call.parameters.clone());
        let is_text = |types: &Types, ty| types.pointee(ty).is_some_and(|to| types.bare(to) == Types::CHAR);
        let fits = |(&slot, &taken): (&Slot, &TypeId)| match slot {
            Slot::Shared => types.passing(taken) == Passing::ConstReference,
            Slot::Mutable => types.passing(taken) != Passing::Value,
            Slot::Size | Slot::Index => taken == types.size_type(),
            Slot::Bytes => {
                is_text(types, taken) && types.pointee(taken).is_some_and(|to| types.is_constant(to))
            }
            _ => {
                !types.is_mutable_reference(taken)
                    && !matches!(types.kind(types.bare(taken)), Kind::Array(..))
            }
        };
        if parameters.len() != operation.slots.len() || !operation.slots.iter().zip(&parameters).all(fits) {
            return None;
        } else if operation.slots[0] == Slot::Mutable {
            parameters[0] = types.reference_to(ty, Qualifiers::NONE);
        }
        let given = self.as_given_out(call.result);
        let (items, first) = (self.items_of(ty), self.session.declarer().signature(id).parameters[0].ty);
        let types = &mut self.session.types;
        let is_related = types.kinship(ty, first) != u32::MAX;
        let result = match operation.result {
            Slot::Nothing => Some(Types::VOID),
            _ if operation.name == "at_mut" => types.is_mutable_reference(given).then_some(given),
            Slot::Size => types.is_integer(given).then(|| types.size_type()),
            Slot::Truth => (given == Types::BOOL).then_some(given),
            Slot::Bytes => is_text(types, given).then_some(given),
            Slot::Address => types.pointee(given).filter(|_| !types.is_void_pointer(given)).map(|_| given),
            // What is written for another struct may give only a part of what this one holds.
            Slot::Item if !is_related => items.contains(&types.bare(given)).then_some(given),
            Slot::Item | Slot::Value => (given != Types::VOID).then_some(given),
            _ => Some(given),
        }?;
        Some(Export { role: Role::Operation(operation), instance: call.instance, parameters, result, span })
    }
}
