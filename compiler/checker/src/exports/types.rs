//! Finds the types that the exports lead to, and exports the operations of each.

use super::operations::{CLONE, DROP, ITERATION, NEW_GRID, Operation, Slot};
use super::{Container, Export, Exporter, Exports, Role};
use crate::instances::InstanceId;
use crate::types::{Kind, Length, RecordId, TypeId, Types};
use crate::value::Value;
use moot_syntax::ast::Qualifiers;
use moot_syntax::collections::Set;
use moot_syntax::diagnostics::{Code, Diagnostic};
use moot_syntax::source::{Origin, Span};

impl Exporter<'_, '_> {
    /// `waiting` has each type with the export that uses it.
    pub(super) fn export_operations(&mut self, mut waiting: Vec<(TypeId, Span)>, exports: &mut Exports) {
        let has_library = self.sources.files.iter().any(|it| it.origin == Origin::Library);
        let (mut seen, marked) = (Set::default(), self.marked_methods());
        self.check_methods(&marked);
        waiting.reverse();
        while let Some((ty, span)) = waiting.pop() {
            if !seen.insert(ty) || !self.session.within_limits(span) {
                continue;
            } else if self.session.types.closure_function(ty).is_some() {
                self.refuse_closure(ty, span);
                continue;
            }
            let mut parts = self.session.types.parts(self.session.types.kind(ty));
            if let Some(record) =
                self.session.types.as_record(ty).filter(|_| !self.session.types.has_holes(ty))
            {
                self.session.declarer().layout(ty);
                let views = self.views(ty);
                let container = self.container(record, views.is_some());
                let is_users =
                    self.sources.origin(self.session.types.generic_of(record).span) == Origin::User;
                let mut operations = match container {
                    Some(container) => self.container_operations(ty, container, span),
                    None if is_users && views.is_none() => self.own_operations(ty, has_library, span),
                    None => Vec::new(),
                };
                if self.session.types.is_dynamic(ty) {
                    let instances = operations.iter().map(|export| export.instance);
                    exports
                        .by_member
                        .extend(instances.filter(|&instance| !self.is_defined_for(instance, ty)));
                }
                if views.is_none() {
                    operations.extend(self.methods(ty, container.is_some(), &marked, span));
                }
                if let Some(container) = container {
                    self.require_length(record, container, &operations);
                    exports.containers.insert(ty, container);
                }
                // Of the library's containers, only the elements matter.
                if container.is_none() || self.library_record(record).is_none() {
                    parts
                        .extend(self.session.types.fields(record).unwrap_or_default().iter().map(|it| it.ty));
                }
                if let Some(views) = views {
                    parts.extend(views.exclusive.into_iter().chain([views.shared]));
                    exports.views.insert(ty, views);
                }
                parts.extend(operations.iter().flat_map(|it| it.parameters.iter().chain([&it.result])));
                let first = exports.functions.len();
                exports.functions.extend(operations);
                exports.operations.insert(ty, first..exports.functions.len());
            }
            waiting.extend(parts.into_iter().map(|it| (it, span)));
        }
        exports.exposed = seen;
    }

    fn refuse_closure(&mut self, closure: TypeId, span: Span) {
        let types = &self.session.types;
        let Some(record) = types.as_record(closure) else { return };
        let message = "a lambda cannot be exported, since only MOOT can call it";
        self.session.diagnostics.push(
            Diagnostic::new(Code::Export, span, message)
                .label(format!("this uses the type of {}", types.show(closure)))
                .note_at(types.generic_of(record).span, "the lambda is here")
                .help("use a function pointer if it captures nothing, or else a struct and a function that takes it"),
        );
    }

    /// Rust needs it to check indices, and to tell when there is nothing to take.
    fn require_length(&mut self, record: RecordId, container: Container, operations: &[Export]) {
        let is_length =
            |it: &Export| matches!(it.role, Role::Operation(operation) if operation.name == "len");
        let is_users = self.library_record(record).is_none();
        let generic = self.session.types.generic_of(record);
        if is_users
            && !container.is_grid
            && !operations.iter().any(is_length)
            && !self.session.types.records[record].faulty
        {
            let message = format!("the container {} has no method `len`", generic.name);
            let plus = if generic.holes.is_empty() { "" } else { "+" };
            let help = format!("define `[[moot_method]] size_t len(const {}{plus} &)`", generic.name);
            self.session.diagnostics.push(Diagnostic::new(Code::Export, generic.span, message).help(help));
        }
    }

    /// The library's struct that the record is, or is a `distinct typedef` of.
    pub(super) fn library_record(&mut self, record: RecordId) -> Option<RecordId> {
        let generic = self.session.types.generic_of(record);
        if self.sources.origin(generic.span) == Origin::Library {
            return Some(record);
        }
        let is_copy = generic.declaration.is_none();
        let original = self.session.types.bases(record).first().copied().filter(|_| is_copy)?;
        self.library_record(self.session.types.as_record(original)?)
    }

    fn container_operations(&mut self, ty: TypeId, container: Container, span: Span) -> Vec<Export> {
        let is_library =
            self.session.types.as_record(ty).and_then(|record| self.library_record(record)).is_some();
        let mut exports = match is_library {
            true => [&DROP, &CLONE]
                .into_iter()
                .filter_map(|it| self.operation(ty, it, Types::ERROR, span))
                .collect(),
            false => self.lifetime_operations(ty, span),
        };
        if container.is_grid {
            exports.extend(self.operation(ty, &NEW_GRID, Types::ERROR, span));
        }
        if !container.shows_fields() {
            exports.extend(self.iteration(ty, span).unwrap_or_default());
        }
        exports
    }

    /// Without the library, `drop` and `clone` of a struct that has no pointers may mean anything.
    fn own_operations(&mut self, ty: TypeId, has_library: bool, span: Span) -> Vec<Export> {
        let has_lifetime = has_library || self.session.types.holds_pointers(ty);
        let mut exports = if has_lifetime { self.lifetime_operations(ty, span) } else { Vec::new() };
        exports.extend(self.iteration(ty, span).unwrap_or_default());
        exports
    }

    fn lifetime_operations(&mut self, ty: TypeId, span: Span) -> Vec<Export> {
        let mut exports = Vec::new();
        for operation in [&DROP, &CLONE] {
            let Some(export) = self.operation(ty, operation, Types::ERROR, span) else { continue };
            let signature = self.session.signature_of(export.instance);
            // One that takes anything does nothing special.
            let is_own = signature.parameters.first().is_some_and(|it| it.ty != Types::ANY)
                || self.session.instances[export.instance].dispatch.is_some();
            exports.extend((is_own && [Types::VOID, ty].contains(&export.result)).then_some(export));
        }
        exports
    }

    /// Whether the instance is of a definition whose first parameter names the dynamic type.
    fn is_defined_for(&mut self, instance: InstanceId, dynamic: TypeId) -> bool {
        let (signature, types) = (self.session.signature_of(instance), &self.session.types);
        signature
            .parameters
            .first()
            .is_some_and(|first| types.generic_id(first.ty) == types.generic_id(dynamic))
    }

    /// The four operations, on the cursor that the strongest `FIRST` takes.
    fn iteration(&mut self, ty: TypeId, span: Span) -> Option<Vec<Export>> {
        let set = self.session.declarer().functions_named(self.symbols.find(ITERATION[0].callee)?, span)?;
        let arguments =
            [self.session.types.place_of(ty), Value { node: Some(Default::default()), ..Value::ERROR }];
        let fits = self.calls_from(span).fits(set, &arguments, &[]);
        let [first] = &self.session.chooser().strongest(fits, &arguments)[..] else { return None };
        let cursor = first.signature.parameters.get(1).filter(|it| !it.is_open())?.ty;
        let mut exports: Vec<_> =
            ITERATION.iter().map(|it| self.operation(ty, it, cursor, span)).collect::<Option<_>>()?;
        exports[1].result = Types::BOOL;
        let moving = self.session.types.intern(Kind::Reference(cursor));
        for at in [0, 2] {
            exports[at].parameters[1] = moving;
        }
        Some(exports)
    }

    /// `None` if no definition accepts the type.
    pub(super) fn operation(
        &mut self,
        ty: TypeId,
        operation: &'static Operation,
        cursor: TypeId,
        span: Span,
    ) -> Option<Export> {
        let set = self.session.declarer().functions_named(self.symbols.find(operation.callee)?, span)?;
        let items = self.items_of(ty);
        let mut parameters = Vec::new();
        for &slot in operation.slots {
            parameters.push(match slot {
                Slot::Mutable => self.session.types.reference_to(ty, Qualifiers::NONE),
                Slot::Cursor => cursor,
                Slot::Shape => {
                    let types = &mut self.session.types;
                    let Kind::Constant(rank) = types.kind(*items.get(1)?) else { return None };
                    let shape = types.intern(Kind::Array(types.size_type(), Length::Known(rank as u64)));
                    types.reference_to(shape, Qualifiers::CONST)
                }
                _ => self.session.types.reference_to(ty, Qualifiers::CONST),
            });
        }
        let mut arguments: Vec<Value> =
            parameters.iter().map(|&it| self.session.types.place_of(it).at(span)).collect();
        // A definition is chosen whether or not its `&` is constant.
        if let Ok(instance) = self.calls_from(span).callee(set, &arguments, None)
            && self.session.types.is_mutable_reference(self.session.instances[instance].parameters[0])
            && operation.slots[0] == Slot::Shared
        {
            if operation.name == CLONE.name {
                return None;
            }
            parameters[0] = self.session.types.reference_to(ty, Qualifiers::NONE);
            arguments[0] = self.session.types.place_of(ty).at(span);
        }
        let wanted = (operation.result == Slot::Made).then_some(ty);
        let instance = self.calls_from(span).callee(set, &arguments, wanted).ok()?;
        let taken = &self.session.instances[instance].parameters;
        if operation.slots.get(1) == Some(&Slot::Cursor)
            && matches!(self.session.types.kind(taken[1]), Kind::Reference(_))
        {
            parameters[1] = self.session.types.reference_to(cursor, Qualifiers::NONE);
        }
        let result = if operation.result == Slot::Nothing {
            Types::VOID
        } else {
            self.session.instances[instance].result?
        };
        let result = self.as_given_out(result);
        let export = Export { role: Role::Operation(operation), instance, parameters, result, span };
        wanted.is_none_or(|wanted| wanted == result).then_some(export)
    }

    /// Callers get a row as a copy of its struct.
    pub(super) fn as_given_out(&self, result: TypeId) -> TypeId {
        let (types, bare) = (&self.session.types, self.session.types.bare(result));
        if types.is_row(bare) { types.whole(bare) } else { types.split(result).0 }
    }

    pub(super) fn items_of(&mut self, ty: TypeId) -> Vec<TypeId> {
        let Some(record) = self.session.types.as_record(ty) else { return Vec::new() };
        self.session.types.items(record).into_iter().map(|(_, with)| with).collect()
    }
}
