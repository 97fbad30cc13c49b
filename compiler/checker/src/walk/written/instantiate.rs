//! `G<R P>` and `G<R>`.

use super::Resolver;
use crate::types::{Kind, Substitution, TypeId, Types};
use moot_syntax::ast::{ExprId, ExprKind, Name, Replacement};
use moot_syntax::diagnostics::{Code, Diagnostic};
use moot_syntax::source::{Origin, Span};

/// That what is replaced subsumes its replacement.
#[derive(Clone, Copy)]
pub struct Replaced {
    replaced: TypeId,
    with: TypeId,
    generic: TypeId,
    instance: TypeId,
    span: Span,
}

impl Resolver<'_, '_> {
    pub(super) fn instantiate(&mut self, name: Name, replacements: &[Replacement], span: Span) -> TypeId {
        if self.session.type_entry(name, false).is_none()
            && self.session.declarer().copy_named(name.symbol).is_none()
            && self.session.allows_foreign(span)
        {
            return self.foreign_type(span, &replacements.iter().map(|it| it.with).collect::<Vec<_>>());
        }
        let generic = self.named_type(name);
        let Some(substitution) = self.substitution(generic, replacements, span) else { return Types::ERROR };
        let instance = self.session.substituted(generic, &substitution);
        self.session.within_limits(span);
        if self.frame.written.is_pattern && self.session.types.has_holes(instance) {
            return instance;
        }
        self.session.types.mark_written(instance);
        for (&(replaced, with), written) in substitution.iter().zip(replacements) {
            let replacement =
                Replaced { replaced, with, generic, instance, span: self.ast.exprs[written.with].span };
            if self.sources.origin(span) == Origin::User {
                let stored = self.session.types.stored(with);
                self.session.declarations.first_replacements.entry(stored).or_insert(replacement.span);
            }
            match &mut self.session.declarations.unchecked {
                Some(unchecked) => unchecked.push(replacement),
                None => self.check_instantiation(replacement),
            }
        }
        if self.session.declarations.unchecked.is_none() {
            self.expand_instance(instance, span);
        }
        instance
    }

    /// What each replacement replaces, and with what. `None` after a fault.
    pub fn substitution(
        &mut self,
        generic: TypeId,
        replacements: &[Replacement],
        span: Span,
    ) -> Option<Substitution> {
        let holes = self.session.types.holes(generic);
        let mut substitution = Substitution::new();
        let mut sound = generic != Types::ERROR;
        for (position, replacement) in replacements.iter().enumerate() {
            let replaced = match (replacement.replaces, holes.get(position)) {
                (Some(replaced), _) if self.ast.specifiers[replaced].uses_locals => {
                    self.resolve_specifier(replaced)
                }
                (Some(replaced), _) => self.session.declarer().base_of(replaced),
                (None, Some(&hole)) => hole,
                (None, None) if sound => {
                    let count = ["no holes".into(), "one hole".into(), format!("{} holes", holes.len())];
                    let message = format!(
                        "{} has {}, but is given {}",
                        self.session.types.show(generic),
                        count[holes.len().min(2)],
                        replacements.len()
                    );
                    let help = "a struct has the holes that it mentions: one that no field needs can stand in a `static_assert` inside it";
                    let diagnostic = Diagnostic::new(Code::Instantiation, span, message);
                    let is_value = !matches!(self.ast.exprs[replacement.with].kind, ExprKind::Type(_));
                    self.frame.fault(if is_value { diagnostic.help(help) } else { diagnostic });
                    return None;
                }
                (None, None) => return None,
            };
            let with = match self.session.types.is_value(replaced) {
                true => self.replacement_value(replacement.with, replaced),
                false => self.replacement_type(replacement.with, replaced),
            };
            sound &= with != Types::ERROR && replaced != Types::ERROR;
            if !self.session.types.is_abstract(replaced) {
                self.session.declarer().complete_reachable(generic, false);
            }
            let place = replacement.replaces.map_or(span, |it| self.ast.specifiers[it].span);
            let occurs = holes.contains(&replaced)
                || (!self.session.types.is_abstract(replaced)
                    && self.session.types.mentions(generic, replaced));
            if sound && !occurs {
                let message = format!(
                    "{} does not occur in {}",
                    self.session.types.show(replaced),
                    self.session.types.show(generic)
                );
                let listed =
                    holes.iter().map(|&it| self.session.types.show(it)).collect::<Vec<_>>().join(", ");
                let diagnostic = Diagnostic::new(Code::Instantiation, place, message);
                self.frame.fault(if holes.is_empty() {
                    diagnostic
                } else {
                    diagnostic.note(format!("its holes are: {listed}"))
                });
                return None;
            } else if sound && substitution.iter().any(|&(earlier, _)| earlier == replaced) {
                self.frame.error(
                    Code::Instantiation,
                    place,
                    format!("{} is replaced twice", self.session.types.show(replaced)),
                );
                return None;
            }
            substitution.push((replaced, with));
        }
        if replacements.iter().any(|it| it.replaces.is_none()) {
            self.warn_of_hole_order(generic, &holes, span);
        }
        sound.then_some(substitution)
    }

    fn replacement_type(&mut self, with: ExprId, replaced: TypeId) -> TypeId {
        let ExprKind::Type(name) = self.ast.exprs[with].kind else {
            if replaced != Types::ERROR {
                self.wrong_filling(replaced, "takes a type, not a value", self.ast.exprs[with].span);
            }
            return Types::ERROR;
        };
        self.refuse_plus(self.ast.specifier_of(name), "a replacement");
        let ty = self.resolve(name);
        if matches!(self.session.types.kind(ty), Kind::Reference(_) | Kind::Function(_) | Kind::ForeignValue)
        {
            self.frame.error(
                Code::Instantiation,
                self.ast.exprs[with].span,
                format!("a hole cannot take {}", self.session.types.show(ty)),
            );
            return Types::ERROR;
        }
        ty
    }

    /// Holes are ordered by the fields, since the order of declarations never matters. A reader may go
    /// by the `parametertype` lines instead.
    fn warn_of_hole_order(&mut self, generic: TypeId, holes: &[TypeId], span: Span) {
        let place = |hole| match self.session.types.kind(hole) {
            Kind::Abstract(id) => {
                Some(self.ast.abstracts[id].name.span).filter(|&it| self.sources.origin(it) == Origin::User)
            }
            _ => None,
        };
        if holes.windows(2).any(|pair| {
            place(pair[0]).zip(place(pair[1])).is_some_and(|(a, b)| a.file == b.file && a.start > b.start)
        }) {
            let listed = holes.iter().map(|&it| self.session.types.show(it)).collect::<Vec<_>>().join(", ");
            let message = format!(
                "{} takes its holes in the order of its fields: {listed}",
                self.session.types.show(generic)
            );
            self.frame.fault(
                Diagnostic::new(Code::HoleOrder, span, message)
                    .help("declare the parameter types in that order, or name what each type replaces"),
            );
        }
    }

    pub fn check_instantiation(&mut self, Replaced { replaced, with, generic, instance, span }: Replaced) {
        if self.session.types.is_faulty(with) || !self.session.subsumes(replaced, with) {
            if let Some(record) = self.session.types.as_record(instance) {
                self.session.types.records[record].faulty = true;
            }
            if !self.session.types.is_faulty(with) {
                let weaker = self.session.declarer().public_name_for(replaced, with);
                let diagnostic = self.session.not_subsumed(span, weaker, with);
                let label = format!(
                    "{} demands {} here",
                    self.session.types.show(generic),
                    self.session.types.show(weaker)
                );
                self.frame.fault(diagnostic.label(label));
            }
        }
    }
}
