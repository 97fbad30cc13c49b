//! `<check>`, `<normalize>` and `static_assert`.

use super::Lazy;
use crate::types::{TypeId, Types};
use crate::typing::Checker;
use moot_syntax::ast::*;
use moot_syntax::diagnostics::{Code, Diagnostic};
use moot_syntax::source::Span;

impl Checker<'_> {
    pub(super) fn check_directives(&mut self) {
        for directive in &self.ast.directives {
            match *directive {
                Directive::Check { stronger, weaker, negated, span } => {
                    _ = self.in_declaration(false, |this| this.check(stronger, weaker, negated, span))
                }
                Directive::Assertion(ref assertion) => {
                    let (is_judged, body) = self.in_declaration(false, |this| this.assertion(assertion));
                    self.declarations.assertions.extend((!is_judged).then_some((*assertion, body)));
                }
                Directive::Normalize { .. } => {}
            }
        }
    }

    fn check(&mut self, stronger: TypeNameId, weaker: TypeNameId, negated: bool, span: Span) {
        let (stronger, weaker) = (self.resolve(stronger), self.resolve(weaker));
        self.declarations.checked.push((span, stronger));
        match self.subsumes(weaker, stronger) {
            _ if stronger == Types::ERROR || weaker == Types::ERROR => {}
            false if !negated => {
                let diagnostic = self.not_subsumed(span, weaker, stronger);
                self.fault(diagnostic);
            }
            true if negated => {
                let (shown, other) = (self.show(weaker), self.show(stronger));
                let diagnostic = Diagnostic::new(Code::Subsumed, span, format!("{shown} subsumes {other}"));
                self.fault(match self.types.as_record(weaker) {
                    Some(_) => diagnostic
                        .note(format!("{other} has all its fields and operations"))
                        .help(format!("make {shown} `distinct` to keep lookalikes out")),
                    None => diagnostic,
                });
            }
            _ => {}
        }
    }

    /// Returns whether its value is plain to see. The C++ compiler judges any other as well.
    pub(in crate::typing) fn assertion(&mut self, assertion: &Assertion) -> bool {
        let value = self.possible_constant(assertion.condition, "an assertion");
        if self.evaluated(value, Some("an assertion")).constant == Some(0) {
            let message =
                assertion.message.map_or_else(|| self.quote(value.span), |it| self.sources.text(it).into());
            self.error(Code::Assertion, value.span, format!("static assertion failed: {message}"));
        }
        value.constant.is_some()
    }

    pub(in crate::typing) fn has_normalizations(&self) -> bool {
        self.ast.directives.iter().any(|it| matches!(it, Directive::Normalize { .. }))
    }

    /// The normalizations that are sound.
    pub(in crate::typing) fn judge_normalizations(
        &mut self,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Vec<(TypeNameId, TypeNameId)> {
        let mut merges = Vec::new();
        for directive in &self.ast.directives {
            let Directive::Normalize { from, to, span } = *directive else { continue };
            let ((other, kept), _) = self.in_frame(None, |this| (this.resolve(from), this.resolve(to)));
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
            if !self.subsumes(weaker, stronger) {
                return Some(
                    self.not_subsumed(span, weaker, stronger)
                        .label("only equivalent types can be normalized"),
                );
            }
        }
        let Some((first, second)) = self.types.as_record(other).zip(self.types.as_record(kept)) else {
            return (other != kept).then(|| {
                Diagnostic::new(Code::Normalize, span, "only structs and unions can be normalized")
            });
        };
        let (first, second) = (self.types.members(first), self.types.members(second));
        let (ours, theirs) =
            first.iter().zip(second.iter()).find(|(a, b)| a.name != b.name || a.bits != b.bits)?;
        let name = |field: &crate::types::Field| field.name.map_or("", |it| &self.symbols[it]);
        let message = format!(
            "{} and {} do not have the same fields in the same order",
            self.show(other),
            self.show(kept)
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
            let ((other, kept), _) = self.in_frame(None, |this| (this.resolve(from), this.resolve(to)));
            if other != kept {
                for it in self.types.merged.values_mut().filter(|it| **it == other) {
                    *it = kept;
                }
                self.types.merged.insert(other, kept);
            }
            self.declarations.bases.fill(None);
            for (typedef, state) in self.ast.typedefs.iter().zip(&mut self.declarations.typedefs) {
                if !typedef.distinct {
                    *state = Lazy::Waiting;
                }
            }
        }
    }
}
