//! `if`, and `if constexpr`, of which an instance has only one branch.

use super::Statements;
use crate::solver::Recipe;
use crate::value::Value;
use moot_syntax::ast::{ExprId, StatementId, StatementKind};
use moot_syntax::diagnostics::{Code, Diagnostic};

impl Statements<'_, '_> {
    pub(super) fn if_statement(
        &mut self,
        id: StatementId,
        condition: ExprId,
        branches: [Option<StatementId>; 2],
        is_constexpr: bool,
    ) {
        let mut value = self.walk().expr(condition);
        self.walk().condition(value);
        if is_constexpr {
            if value.is_open() {
                return self.postpone(id, &[value]);
            } else if value.at_run_time && value.constant.is_none() {
                let message = format!(
                    "`if constexpr` needs a constant, but {} is known only at run time",
                    self.sources.quote(value.span)
                );
                return self.frame.fault(
                    Diagnostic::new(Code::NotConstant, value.span, message).help("write a plain `if`"),
                );
            } else if value.is_error() {
                return;
            }
            value = self.walk().evaluated(value, Some("the condition"));
        }
        // A constant that only the C++ compiler knows leaves both branches typed.
        let decided =
            self.session.types.constant_of(&value).filter(|_| is_constexpr).map(|constant| constant != 0);
        self.frame.body.decided.extend(decided.map(|truth| (id, truth)));
        for (branch, truth) in branches.into_iter().zip([true, false]) {
            if let Some(branch) = branch.filter(|_| decided != Some(!truth)) {
                self.statement(branch);
            }
        }
    }

    /// Leaves the statement to a later walk, in which the open values are settled. An inferred result waits for it.
    pub(super) fn postpone(&mut self, id: StatementId, open: &[Value]) {
        let blocked =
            self.frame.inference.graph.add_derived(self.ast.statements[id].span, Recipe::Blocked, open);
        let returns =
            self.ast.statements_within(id).any(|part| matches!(part.kind, StatementKind::Return(_)));
        self.frame
            .statements
            .returns
            .extend((returns && self.frame.statements.result.is_none()).then_some(blocked));
    }
}
