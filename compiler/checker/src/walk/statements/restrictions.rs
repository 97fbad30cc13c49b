//! The variables, results and jumps that C allows, or seems to, and C++ cannot express.

use super::Statements;
use crate::types::{Kind, TypeId, Types};
use crate::value::Value;
use moot_syntax::ast::{ExprKind, Variable};
use moot_syntax::diagnostics::{Code, Diagnostic};
use moot_syntax::source::{Origin, Span};

impl Statements<'_, '_> {
    /// Whether a variable of the type, with that first value, is one that C++ can define.
    pub(super) fn check_variable(&mut self, variable: &Variable, ty: TypeId, first: Option<&Value>) {
        let (storage, span) = (self.ast.specifier_of(variable.ty).storage, variable.name.span);
        let is_static = storage.is_static || storage.thread_local || variable.local.is_none();
        self.frame.statements.in_static_variable = is_static;
        let stored = self.session.types.stored(ty);
        let has_fields = self
            .session
            .types
            .as_record(stored)
            .and_then(|it| self.session.types.fields(it))
            .is_some_and(|it| !it.is_empty());
        if self.in_constexpr()
            && (is_static || (first.is_none() && (self.session.types.is_scalar(stored) || has_fields)))
        {
            self.frame.error(
                Code::NotConstant,
                span,
                "a variable of a `constexpr` function needs an initialiser, and cannot be `static`",
            );
        }
        match self.session.types.kind(ty) {
            Kind::Array(..) if is_static => {
                _ = self.resolver().require_fixed_lengths(ty, span, "a `static` array")
            }
            Kind::Array(..) if first.is_some_and(|it| !self.is_empty_list(it)) => {
                self.resolver().require_fixed_lengths(ty, span, "an array with an initialiser");
            }
            Kind::Record(_) if self.session.types.is_va_list(ty) => {
                first.into_iter().filter(|it| it.ty == ty).for_each(|it| _ = self.walk().check_copyable(it))
            }
            _ => {}
        }
    }

    pub(super) fn check_result(&mut self, result: TypeId, name: Span) {
        let (ty, qualifiers) = self.session.types.split(result);
        match self.session.types.kind(ty) {
            Kind::Reference(to) if self.session.types.bare(to) == Types::VOID => self.frame.error(
                Code::Mismatch,
                name,
                "the function returns a reference, but nothing to refer to",
            ),
            Kind::Record(_)
                if self.session.types.is_va_list(ty) && self.sources.origin(name) == Origin::Library =>
            {
                self.frame.error(
                    Code::Declaration,
                    name,
                    "a `va_list` cannot be a result: only `va_copy` copies one",
                )
            }
            Kind::Record(_) if qualifiers.volatile => self.frame.error(
                Code::Declaration,
                name,
                "C++ cannot copy a `volatile` struct, so it cannot be a result",
            ),
            _ => {}
        }
    }

    /// Reports a jump into the scope of a declaration that has no initialiser, but does some work in the C++.
    pub(super) fn require_no_bypass(&mut self, name: Span, what: &str) {
        let scope = name.start..self.frame.statements.block_end;
        let jumps = self.frame.function.map_or(&[][..], |it| &self.ast.functions[it].transfers);
        if let Some(jump) = jumps.iter().find(|it| scope.contains(&it.to) && !scope.contains(&it.from)) {
            let diagnostic = Diagnostic::new(Code::Jump, jump.span, format!("the jump bypasses {what}"));
            let help = "put that statement and its uses in a block of their own";
            self.frame.fault(diagnostic.note_at(name, "it bypasses this").help(help));
        }
    }

    fn is_empty_list(&self, value: &Value) -> bool {
        value
            .expr
            .is_some_and(|it| matches!(&self.ast.exprs[it].kind, ExprKind::Braces(all) if all.is_empty()))
    }

    fn in_constexpr(&self) -> bool {
        self.frame.function.is_some_and(|it| self.ast.functions[it].storage.constexpr)
    }

    /// The statement starts with a label for `goto`.
    pub(super) fn check_label(&mut self, span: Span) {
        if self.in_constexpr() {
            self.frame.error(
                Code::NotConstant,
                span.at_start(),
                "a `constexpr` function cannot have labels or `goto`",
            );
        }
    }
}
