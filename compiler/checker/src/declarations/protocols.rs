//! Finds the protocol operations, and gives the hierarchy their signatures.

use super::Declarer;
use crate::hierarchy::{Hierarchy, OperationSignature, Operations, Slot};
use crate::overloads::Signature;
use crate::types::{Kind, Passing, TypeId, Types};
use moot_syntax::ast::{AbstractId, Function, FunctionId};
use moot_syntax::collections::{Map, Set};
use moot_syntax::diagnostics::{Code, Diagnostic};
use moot_syntax::source::Origin;

impl Declarer<'_, '_> {
    /// The library's holes are its own business, so a message names the protocol that is not met.
    pub fn public_name_for(&mut self, hole: TypeId, with: TypeId) -> TypeId {
        let Kind::Abstract(id) = self.session.types.kind(hole) else { return hole };
        let declaration = &self.ast.abstracts[id];
        let bounds = declaration
            .bounds
            .iter()
            .filter(|_| self.sources.origin(declaration.name.span) == Origin::Library);
        let bounds: Vec<TypeId> = bounds.map(|&it| self.base_of(it)).collect();
        bounds.into_iter().find(|&bound| !self.session.subsumes(bound, with)).unwrap_or(hole)
    }

    /// Returns whether it gives all the answers that were given before it was there.
    pub(super) fn build_hierarchy(&mut self) -> bool {
        let operations = self.operations();
        let session = &mut *self.session;
        let guessed =
            std::mem::replace(&mut session.hierarchy, Hierarchy::new(operations, &mut session.types));
        session.forget_guesses();
        session.hierarchy.agrees_with(&mut session.types, &guessed)
    }

    /// Gives the calls inside declarations the protocols to go by.
    pub(super) fn guess_hierarchy(&mut self) {
        self.session.hierarchy = Hierarchy::new(self.operations(), &mut self.session.types);
        self.session.forget_guesses();
    }

    fn operations(&mut self) -> Operations {
        self.session.names.operations.clear();
        let mut operations = Operations::default();
        let mut prototypes = Map::<_, (_, Vec<FunctionId>)>::default();
        let key = |function: &Function| (function.name.symbol, function.parameters.len());
        let functions = FunctionId::all(&self.ast.functions);
        let (demands, others): (Vec<_>, Vec<_>) = functions.partition(|&id| self.is_protocol_prototype(id));
        let taken: Set<TypeId> =
            demands.iter().flat_map(|&id| self.signature(id).parameters.clone()).map(|it| it.ty).collect();
        for &id in &demands {
            let function = &self.ast.functions[id];
            let name = &self.symbols[function.name.symbol];
            let entry = prototypes
                .entry(key(function))
                .or_insert_with(|| (operations.add_operation(name, key(function).1, false), Vec::new()));
            entry.1.push(id);
            operations.all[entry.0].result_counts |= self.belongs_to_result(id, &taken);
        }
        for id in demands.into_iter().chain(others) {
            let function = &self.ast.functions[id];
            let Some((operation, demands)) = prototypes.get(&key(function)) else { continue };
            let is_demand = demands.contains(&id);
            if is_demand || self.is_callable(id) {
                let signature = self.signature(id);
                let slots = signature.parameters.iter().chain([&signature.result]);
                let slots = slots.map(|it| Slot {
                    ty: it.ty,
                    strengthened: it.strengthened || it.tied,
                    by_reference: it.passing == Passing::Reference,
                });
                operations.signatures.push(OperationSignature {
                    operation: *operation,
                    slots: slots.collect(),
                    span: function.name.span,
                    heir: None,
                });
                if !is_demand && !self.sources.origin(function.span).is_outside() {
                    self.check_references(function, &signature, demands);
                    self.session.names.operations.entry(function.name.symbol).or_default().push(id);
                }
            }
        }
        let mut inherited = vec![None; self.ast.abstracts.len()];
        for id in AbstractId::all(&self.ast.abstracts) {
            self.inherit_bounds(id, &mut operations, &mut inherited);
        }
        operations.finish(&mut self.session.types);
        operations
    }

    pub fn is_protocol_prototype(&mut self, id: FunctionId) -> bool {
        if self.ast.functions[id].body.is_some() || self.ast.functions[id].storage.export {
            return false;
        }
        let signature = self.signature(id);
        signature.parameters.iter().chain([&signature.result]).any(|it| self.mentions_abstract(it.ty))
    }

    /// Whether the prototype says what the protocol that it returns is. It does not if it is an operation of
    /// another, and that protocol is among those `taken` by operations, as in `Iterable EDGES(Graph)`.
    fn belongs_to_result(&mut self, id: FunctionId, taken: &Set<TypeId>) -> bool {
        let signature = self.signature(id);
        let mut own = signature.parameters.iter().map(|parameter| parameter.ty);
        let is_anothers =
            !own.clone().any(|ty| ty == signature.result.ty) && own.any(|ty| self.mentions_abstract(ty));
        self.mentions_abstract(signature.result.ty) && !(is_anothers && taken.contains(&signature.result.ty))
    }

    fn mentions_abstract(&mut self, ty: TypeId) -> bool {
        match self.session.types.kind(ty) {
            Kind::Abstract(_) => true,
            kind => {
                self.session.types.has_holes(ty)
                    && self.session.types.parts(kind).into_iter().any(|part| self.mentions_abstract(part))
            }
        }
    }

    /// A definition that takes a copy where the protocol passes a reference would change nothing.
    fn check_references(&mut self, function: &Function, signature: &Signature, prototypes: &[FunctionId]) {
        for (position, parameter) in
            signature.parameters.iter().enumerate().filter(|(_, it)| it.passing != Passing::Reference)
        {
            if prototypes
                .iter()
                .all(|&it| self.signature(it).parameters[position].passing == Passing::Reference)
            {
                let (name, span) = (&self.symbols[function.name.symbol], function.parameters[position].span);
                let how = if parameter.passing == Passing::Value { "by value" } else { "by `const &`" };
                let message =
                    format!("`{name}` takes this parameter {how}, but its protocol takes it by `&`");
                let diagnostic = Diagnostic::new(Code::CopiedParameter, span, message)
                    .label("the caller would not see it change");
                let diagnostic = diagnostic
                    .note_at(self.ast.functions[prototypes[0]].name.span, "the protocol's prototype");
                self.session.diagnostics.push(diagnostic.help("take it by `&`"));
            }
        }
    }

    /// `done` has, for each type met, whether its bounds are finished.
    fn inherit_bounds(&mut self, id: AbstractId, operations: &mut Operations, done: &mut Vec<Option<bool>>) {
        let declaration = &self.ast.abstracts[id];
        if done[id].is_some() || !self.session.within_limits(declaration.name.span) {
            return;
        }
        done[id] = Some(false);
        let heir = self.session.types.intern(Kind::Abstract(id));
        for &specifier in &declaration.bounds {
            let (bound, span) = (self.base_of(specifier), self.ast.specifiers[specifier].span);
            match self.session.types.kind(bound) {
                Kind::Abstract(above) if done[above] == Some(false) => {
                    self.session.error(
                        Code::Cycle,
                        span,
                        format!(
                            "the bounds of {} are cyclic: they lead back to {}",
                            self.session.types.show(heir),
                            self.session.types.show(bound)
                        ),
                    );
                }
                Kind::Abstract(above) => {
                    self.inherit_bounds(above, operations, done);
                    operations.inherit(heir, bound);
                }
                _ if bound == Types::ERROR || bound == Types::ANY => {}
                _ => {
                    let shown = self.session.types.show(bound);
                    let message = format!("a bound is a protocol or parameter type, and {shown} is neither");
                    let note = format!(
                        "a struct needs no hole: `G<Other {shown}>` replaces {shown} itself in a `G`"
                    );
                    let diagnostic = Diagnostic::new(Code::Declaration, span, message);
                    let is_struct = self.session.types.as_record(bound).is_some();
                    self.session.diagnostics.push(if is_struct { diagnostic.note(note) } else { diagnostic });
                }
            }
        }
        done[id] = Some(true);
    }
}
