//! What each call binds a function's holes to.

use super::Inspector;
use super::facts::Findings;
use moot_checker::instances::InstanceId;
use moot_checker::types::{Kind, TypeId};
use moot_syntax::ast::{Function, Name};
use moot_syntax::source::Span;

impl Inspector<'_> {
    /// If a bound hole is named at `span`: what it stands for in each instance of the function around it.
    pub(super) fn bindings_at(&self, span: Span, findings: &Findings) -> Vec<(InstanceId, String)> {
        let ast = self.ast;
        let mention =
            ast.holes_named_in(span).first().filter(|it| it.span == span && !self.is_inside_plus(span));
        let function = ast.functions.iter().find(|it| it.is_written() && it.span.contains(span));
        let Some((mention, function)) = mention.zip(function) else { return Vec::new() };
        let instances = findings.named.get(&function.name.span).into_iter().flatten();
        instances.filter_map(|&(_, id)| Some((id, self.binding(id, *mention)?))).collect()
    }

    /// The first mention of each hole that the function's header may bind.
    pub(super) fn first_mentions(&self, function: &Function) -> Vec<Name> {
        let mut firsts = Vec::<Name>::new();
        for &name in self.ast.holes_named_in(function.header) {
            if firsts.iter().all(|first| first.symbol != name.symbol) && !self.is_inside_plus(name.span) {
                firsts.push(name);
            }
        }
        firsts
    }

    /// Whether the type is a hole, or an instance with a hole, that says nothing to the reader of a diagram: one for
    /// a value, one of the library's own, or a formula such as `N + 1`.
    pub(super) fn is_idle_hole(&self, ty: TypeId) -> bool {
        let types = &self.model.types;
        match types.kind(ty) {
            Kind::Abstract(id) => {
                let hole = &self.ast.abstracts[id];
                hole.value_type.is_some() || (hole.is_parameter && self.is_internal(hole.name.span))
            }
            Kind::Record(id) => types.records[id]
                .replacements
                .iter()
                .any(|&(_, with)| matches!(types.kind(with), Kind::Formula(_))),
            _ => false,
        }
    }

    /// For two instances of one struct: a line for each value of `weaker` that `stronger` does not have.
    pub(super) fn differing_values(&self, weaker: TypeId, stronger: TypeId) -> Vec<String> {
        let types = &self.model.types;
        let Some((wanted, given)) = types.as_record(weaker).zip(types.as_record(stronger)) else {
            return Vec::new();
        };
        let given = types.arguments(given);
        let lines = types.arguments(wanted).into_iter().filter_map(|(hole, wanted)| {
            let &(_, given) = given.iter().find(|&&(other, _)| other == hole)?;
            (matches!(types.kind(wanted), Kind::Constant(_)) && wanted != given).then(|| {
                let given = if given == hole { "any value".into() } else { types.show_value(hole, given) };
                format!("  {} must be {}, but it is {given}", self.show(hole), types.show_value(hole, wanted))
            })
        });
        lines.collect()
    }

    fn binding(&self, id: InstanceId, name: Name) -> Option<String> {
        let (instance, types) = (&self.model.instances[id], &self.model.types);
        let holes = &self.model.declarations.signatures[instance.function].done()?.holes;
        let is_named = |hole| matches!(types.kind(hole), Kind::Abstract(id) if self.ast.abstracts[id].name.symbol == name.symbol);
        let (&hole, &with) = holes.iter().zip(&instance.bindings).find(|&(&hole, _)| is_named(hole))?;
        Some(types.show_value(hole, with))
    }

    /// In a `+` type a hole is not bound, and stands for all that may fill it.
    fn is_inside_plus(&self, span: Span) -> bool {
        self.ast.specifiers.iter().any(|it| it.strengthened && it.type_span.contains(span))
    }
}
