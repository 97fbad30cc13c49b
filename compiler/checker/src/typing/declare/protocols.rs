//! Finds the protocol operations, and gives the hierarchy their signatures.

use crate::hierarchy::{self, Hierarchy, Operations, Slot};
use crate::types::{Kind, TypeId, Types};
use crate::typing::calls::Passing;
use crate::typing::{Checker, Signature};
use moot_syntax::ast::*;
use moot_syntax::collections::Map;
use moot_syntax::diagnostics::{Code, Diagnostic};
use moot_syntax::source::Origin;

impl Checker<'_> {
    pub(super) fn build_hierarchy(&mut self) {
        let mut operations = Operations::default();
        let mut prototypes = Map::<_, (_, Vec<FunctionId>)>::default();
        let key = |function: &Function| (function.name.symbol, function.parameters.len());
        let functions = FunctionId::all(&self.ast.functions);
        let (demands, others): (Vec<_>, Vec<_>) = functions.partition(|&id| self.is_protocol_prototype(id));
        for &id in &demands {
            let function = &self.ast.functions[id];
            let name = &self.symbols[function.name.symbol];
            let entry = prototypes
                .entry(key(function))
                .or_insert_with(|| (operations.add_operation(name, key(function).1, false), Vec::new()));
            entry.1.push(id);
            let result = self.signature(id).result.ty;
            operations.all[entry.0].result_counts |= self.mentions_abstract(result);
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
                operations.signatures.push(hierarchy::Signature {
                    operation: *operation,
                    slots: slots.collect(),
                    span: function.name.span,
                    heir: None,
                });
                if !is_demand && self.sources.origin(function.span) != Origin::Prelude {
                    self.check_references(function, &signature, demands);
                    self.overloads.operations.entry(function.name.symbol).or_default().push(id);
                }
            }
        }
        let mut inherited = vec![None; self.ast.abstracts.len()];
        self.in_declaration(false, |this| {
            AbstractId::all(&this.ast.abstracts)
                .for_each(|id| this.inherit_bounds(id, &mut operations, &mut inherited))
        });
        operations.finish(&mut self.types);
        let guessed = std::mem::replace(&mut self.hierarchy, Hierarchy::new(operations, &mut self.types));
        self.constants.end_early(|| self.hierarchy.agrees_with(&mut self.types, &guessed));
        self.forget_bodies();
        self.overloads.forget_choices();
        (self.flow, self.outlooks, self.probes) = Default::default();
    }

    pub(in crate::typing) fn is_protocol_prototype(&mut self, id: FunctionId) -> bool {
        if self.ast.functions[id].body.is_some() || self.ast.functions[id].storage.export {
            return false;
        }
        let signature = self.signature(id);
        signature.parameters.iter().chain([&signature.result]).any(|it| self.mentions_abstract(it.ty))
    }

    fn mentions_abstract(&mut self, ty: TypeId) -> bool {
        match self.types.kind(ty) {
            Kind::Abstract(_) => true,
            kind => {
                self.types.has_holes(ty)
                    && self.types.parts(kind).into_iter().any(|part| self.mentions_abstract(part))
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
                self.diagnostics.push(diagnostic.help("take it by `&`"));
            }
        }
    }

    /// `done` has, for each type met, whether its bounds are finished.
    fn inherit_bounds(&mut self, id: AbstractId, operations: &mut Operations, done: &mut Vec<Option<bool>>) {
        let declaration = &self.ast.abstracts[id];
        if done[id].is_some() || !self.within_limits(declaration.name.span) {
            return;
        }
        done[id] = Some(false);
        let heir = self.types.intern(Kind::Abstract(id));
        for &specifier in &declaration.bounds {
            let (bound, span) = (self.resolve_specifier(specifier), self.ast.specifiers[specifier].span);
            match self.types.kind(bound) {
                Kind::Abstract(above) if done[above] == Some(false) => {
                    self.error(
                        Code::Cycle,
                        span,
                        format!(
                            "the bounds of {} are cyclic: they lead back to {}",
                            self.show(heir),
                            self.show(bound)
                        ),
                    );
                }
                Kind::Abstract(above) => {
                    self.inherit_bounds(above, operations, done);
                    operations.inherit(heir, bound);
                }
                _ if bound == Types::ERROR || bound == Types::ANY => {}
                _ => self.error(
                    Code::Declaration,
                    span,
                    format!("a bound is a protocol or parameter type, and {} is neither", self.show(bound)),
                ),
            }
        }
        done[id] = Some(true);
    }
}
