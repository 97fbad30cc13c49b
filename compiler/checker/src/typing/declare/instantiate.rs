//! `G<R P>` and `G<R>`.

use crate::types::{Kind, Substitution, TypeId, Types};
use crate::typing::Checker;
use moot_syntax::ast::*;
use moot_syntax::diagnostics::{Code, Diagnostic};
use moot_syntax::source::{Origin, Span};

/// That what is replaced subsumes its replacement.
#[derive(Clone, Copy)]
pub struct Demand {
    replaced: TypeId,
    with: TypeId,
    generic: TypeId,
    instance: TypeId,
    span: Span,
}

impl Checker<'_> {
    pub(super) fn instantiate(&mut self, name: Name, replacements: &[Replacement], span: Span) -> TypeId {
        if self.type_entry(name, false).is_none()
            && self.copy_named(name.symbol).is_none()
            && self.allows_foreign(span)
        {
            return self.foreign_type(span, &replacements.iter().map(|it| it.with).collect::<Vec<_>>());
        }
        let generic = self.named_type(name);
        let Some(substitution) = self.substitution(generic, replacements, span) else { return Types::ERROR };
        let instance = self.types.substitute(generic, &substitution);
        self.within_limits(span);
        self.types.mark_written(instance);
        for (&(replaced, with), written) in substitution.iter().zip(replacements) {
            let demand =
                Demand { replaced, with, generic, instance, span: self.ast.exprs[written.with].span };
            match &mut self.declarations.unchecked {
                Some(unchecked) => unchecked.push(demand),
                None => self.check_instantiation(demand),
            }
        }
        if self.declarations.unchecked.is_none() {
            self.expand_instance(instance, span);
        }
        instance
    }

    /// What each replacement replaces, and with what. `None` after a fault.
    pub(super) fn substitution(
        &mut self,
        generic: TypeId,
        replacements: &[Replacement],
        span: Span,
    ) -> Option<Substitution> {
        let holes = self.types.holes(generic);
        let mut substitution = Substitution::new();
        let mut sound = generic != Types::ERROR;
        for (position, replacement) in replacements.iter().enumerate() {
            let with = self.replacement_type(replacement.with);
            let replaced = match (replacement.replaces, holes.get(position)) {
                (Some(replaced), _) => self.resolve_specifier(replaced),
                (None, Some(&hole)) => hole,
                (None, None) if sound => {
                    let count = ["no holes".into(), "one hole".into(), format!("{} holes", holes.len())];
                    let message = format!(
                        "{} has {}, but is given {}",
                        self.show(generic),
                        count[holes.len().min(2)],
                        replacements.len()
                    );
                    self.error(Code::Instantiation, span, message);
                    return None;
                }
                (None, None) => return None,
            };
            sound &= with != Types::ERROR && replaced != Types::ERROR;
            if !self.types.is_abstract(replaced) {
                self.complete_all_of(generic);
            }
            let place = replacement.replaces.map_or(span, |it| self.ast.specifiers[it].span);
            let occurs = holes.contains(&replaced)
                || (!self.types.is_abstract(replaced) && self.types.mentions(generic, replaced));
            if sound && !occurs {
                let message = format!("{} does not occur in {}", self.show(replaced), self.show(generic));
                let listed = holes.iter().map(|&it| self.show(it)).collect::<Vec<_>>().join(", ");
                let diagnostic = Diagnostic::new(Code::Instantiation, place, message);
                self.fault(if holes.is_empty() {
                    diagnostic
                } else {
                    diagnostic.note(format!("its holes are: {listed}"))
                });
                return None;
            } else if sound && substitution.iter().any(|&(earlier, _)| earlier == replaced) {
                self.error(Code::Instantiation, place, format!("{} is replaced twice", self.show(replaced)));
                return None;
            }
            substitution.push((replaced, with));
        }
        if replacements.iter().any(|it| it.replaces.is_none()) {
            self.warn_of_hole_order(generic, &holes, span);
        }
        sound.then_some(substitution)
    }

    fn replacement_type(&mut self, with: ExprId) -> TypeId {
        let ExprKind::Type(name) = self.ast.exprs[with].kind else {
            self.error(Code::Instantiation, self.ast.exprs[with].span, "a hole takes a type, not a value");
            return Types::ERROR;
        };
        self.refuse_plus(self.ast.specifier_of(name), "a replacement");
        let ty = self.resolve(name);
        if matches!(self.types.kind(ty), Kind::Reference(_) | Kind::Function(_) | Kind::ForeignValue) {
            self.error(
                Code::Instantiation,
                self.ast.exprs[with].span,
                format!("a hole cannot take {}", self.show(ty)),
            );
            return Types::ERROR;
        }
        ty
    }

    /// Holes are ordered by the fields, since the order of declarations never matters. A reader may go
    /// by the `parametertype` lines instead.
    fn warn_of_hole_order(&mut self, generic: TypeId, holes: &[TypeId], span: Span) {
        let place = |hole| match self.types.kind(hole) {
            Kind::Abstract(id) => {
                Some(self.ast.abstracts[id].name.span).filter(|&it| self.sources.origin(it) == Origin::User)
            }
            _ => None,
        };
        if holes.windows(2).any(|pair| {
            place(pair[0]).zip(place(pair[1])).is_some_and(|(a, b)| a.file == b.file && a.start > b.start)
        }) {
            let listed = holes.iter().map(|&it| self.show(it)).collect::<Vec<_>>().join(", ");
            let message =
                format!("{} takes its holes in the order of its fields: {listed}", self.show(generic));
            self.fault(
                Diagnostic::new(Code::HoleOrder, span, message)
                    .help("declare the parameter types in that order, or name what each type replaces"),
            );
        }
    }

    pub(super) fn check_instantiation(&mut self, Demand { replaced, with, generic, instance, span }: Demand) {
        if self.types.is_faulty(with) || !self.subsumes(replaced, with) {
            if let Some(record) = self.types.as_record(instance) {
                self.types.records[record].faulty = true;
            }
            if !self.types.is_faulty(with) {
                let weaker = self.public_name_for(replaced, with);
                let diagnostic = self.not_subsumed(span, weaker, with);
                let label = format!("{} demands {} here", self.show(generic), self.show(weaker));
                self.fault(diagnostic.label(label));
            }
        }
    }

    /// The library's holes are its own business, so a message names the protocol that is not met.
    pub(in crate::typing) fn public_name_for(&mut self, hole: TypeId, with: TypeId) -> TypeId {
        let Kind::Abstract(id) = self.types.kind(hole) else { return hole };
        let declaration = &self.ast.abstracts[id];
        let bounds = declaration
            .bounds
            .iter()
            .filter(|_| self.sources.origin(declaration.name.span) == Origin::Library);
        let bounds: Vec<TypeId> = bounds.map(|&it| self.resolve_specifier(it)).collect();
        bounds.into_iter().find(|&bound| !self.subsumes(bound, with)).unwrap_or(hole)
    }
}
