//! `<check>`, `<normalize>` and `static_assert`.

use super::{Declarer, Lazy};
use crate::types::{TypeId, Types};
use moot_syntax::ast::{Directive, TypeNameId};
use moot_syntax::diagnostics::{Code, Diagnostic, Fix};
use moot_syntax::source::{Origin, Span};

impl Declarer<'_, '_> {
    pub(super) fn check_directives(&mut self) {
        for directive in &self.ast.directives {
            match *directive {
                Directive::Check { stronger, weaker, negated, span } => {
                    self.check(stronger, weaker, negated, span)
                }
                Directive::Assertion(ref assertion) => {
                    let (is_judged, body) =
                        self.session.in_declaration(None, |resolver| resolver.walk().assertion(assertion));
                    self.session.declarations.assertions.extend((!is_judged).then_some((*assertion, body)));
                }
                Directive::Normalize { .. } => {}
            }
        }
    }

    fn check(&mut self, stronger: TypeNameId, weaker: TypeNameId, negated: bool, span: Span) {
        let ((stronger, weaker), _) = self
            .session
            .in_declaration(None, |resolver| (resolver.resolve(stronger), resolver.resolve(weaker)));
        self.session.declarations.checked.push((span, stronger));
        if let (Some(stronger), Some(weaker)) =
            (self.session.types.generic_id(stronger), self.session.types.generic_id(weaker))
        {
            self.session.declarations.stated.insert((stronger, weaker, negated));
        }
        match self.session.subsumes(weaker, stronger) {
            _ if stronger == Types::ERROR || weaker == Types::ERROR => {}
            false if !negated => {
                let diagnostic = self.session.not_subsumed(span, weaker, stronger);
                self.session.diagnostics.push(diagnostic);
            }
            true if negated => {
                let (shown, other) = (self.session.types.show(weaker), self.session.types.show(stronger));
                let diagnostic = Diagnostic::new(Code::Subsumed, span, format!("{shown} subsumes {other}"));
                self.session.diagnostics.push(match self.session.types.as_record(weaker) {
                    Some(_) => diagnostic
                        .note(format!("{other} has all its fields and operations"))
                        .help(format!("make {shown} `distinct` to keep lookalikes out")),
                    None => diagnostic,
                });
            }
            _ => {}
        }
    }

    /// Warns of each struct that is not below its base, unless a `<check>` says so.
    pub(super) fn check_heirs(&mut self) {
        for (declaration, ty) in self.ast.records.iter().zip(self.session.declarations.records.clone()) {
            let types = &mut self.session.types;
            let (Some(name), Some(heir)) = (declaration.name, ty.filter(|&ty| !types.is_faulty(ty))) else {
                continue;
            };
            let bases = types.as_record(heir).map_or(Vec::new(), |record| types.bases(record));
            for base in bases.into_iter().filter(|_| self.sources.origin(name.span) == Origin::User) {
                let session = &mut *self.session;
                let pair = session.types.generic_id(heir).zip(session.types.generic_id(base));
                if pair.is_none_or(|(heir, base)| session.declarations.stated.contains(&(heir, base, true)))
                    || session.subsumes(base, heir)
                {
                    continue;
                }
                let (own, other) = (session.types.show(heir), session.types.show(base));
                let message = format!("{own} inherits from {other}, but is not below it");
                let diagnostic =
                    session.with_cause(Diagnostic::new(Code::KeptOut, name.span, message), base, heir);
                let check = format!("<check {own} not subsumed by {other}>");
                session.diagnostics.push(
                    diagnostic.help(format!("if this is meant, write `{check}`")).fix(Fix::Declare(check)),
                );
            }
        }
    }

    pub fn has_normalizations(&self) -> bool {
        self.ast.directives.iter().any(|it| matches!(it, Directive::Normalize { .. }))
    }

    /// The normalizations that are sound.
    pub fn judge_normalizations(
        &mut self,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Vec<(TypeNameId, TypeNameId)> {
        let mut merges = Vec::new();
        for directive in &self.ast.directives {
            let Directive::Normalize { from, to, span } = *directive else { continue };
            let ((other, kept), _) = self
                .session
                .in_frame(None, |walk| (walk.resolver().resolve(from), walk.resolver().resolve(to)));
            match self.objection_to_merging(other, kept, span) {
                _ if other == Types::ERROR || kept == Types::ERROR => {}
                Some(objection) => diagnostics.push(objection),
                None => merges.push((from, to)),
            }
        }
        merges
    }

    fn objection_to_merging(&mut self, other: TypeId, kept: TypeId, span: Span) -> Option<Diagnostic> {
        for (weaker, stronger) in [(other, kept), (kept, other)] {
            if !self.session.subsumes(weaker, stronger) {
                return Some(
                    self.session
                        .not_subsumed(span, weaker, stronger)
                        .label("only equivalent types can be normalized"),
                );
            }
        }
        let Some((first, second)) =
            self.session.types.as_record(other).zip(self.session.types.as_record(kept))
        else {
            return (other != kept).then(|| {
                Diagnostic::new(Code::Normalize, span, "only structs and unions can be normalized")
            });
        };
        let (first, second) = (self.session.types.members(first), self.session.types.members(second));
        let (ours, theirs) =
            first.iter().zip(second.iter()).find(|(a, b)| a.name != b.name || a.bits != b.bits)?;
        let name = |field: &crate::types::Field| field.name.map_or("", |it| &self.symbols[it]);
        let message = format!(
            "{} and {} do not have the same fields in the same order",
            self.session.types.show(other),
            self.session.types.show(kept)
        );
        Some(Diagnostic::new(Code::Normalize, span, message).note(format!(
            "`{}` stands where `{}` does",
            name(ours),
            name(theirs)
        )))
    }

    /// Makes each first type another name for the second, before anything else is resolved.
    pub(super) fn merge(&mut self, merges: &[(TypeNameId, TypeNameId)]) {
        for &(from, to) in merges {
            let ((other, kept), _) = self
                .session
                .in_frame(None, |walk| (walk.resolver().resolve(from), walk.resolver().resolve(to)));
            if other != kept {
                for it in self.session.types.merged.values_mut().filter(|it| **it == other) {
                    *it = kept;
                }
                self.session.types.merged.insert(other, kept);
            }
            self.session.declarations.bases.fill(None);
            for (typedef, state) in self.ast.typedefs.iter().zip(&mut self.session.declarations.typedefs) {
                if !typedef.distinct {
                    *state = Lazy::Waiting;
                }
            }
        }
    }
}
