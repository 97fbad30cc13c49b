//! `if`, and the branches of the library that an instance can never take.
//!
//! The library asks about its elements' sizes and lifetimes, and has paths that only an optimiser makes
//! good. The C++ compiler would drop what is not taken, but only after reading it and all that it calls.
//! The user's own branches always stay as they were written.

use super::Statements;
use crate::types::Types;
use crate::value::Value;
use moot_syntax::ast::{ExprId, StatementId};
use moot_syntax::source::{Origin, Span};

impl Statements<'_, '_> {
    pub(super) fn if_statement(
        &mut self,
        id: StatementId,
        condition: ExprId,
        branches: [Option<StatementId>; 2],
    ) {
        let value = self.walk().expr(condition);
        self.walk().condition(value);
        let is_library = self.sources.origin(self.ast.statements[id].span) == Origin::Library;
        let decided =
            self.session.types.constant_of(&value).filter(|_| is_library).map(|constant| constant != 0);
        self.frame.body.decided.extend(decided.map(|truth| (id, truth)));
        for (branch, truth) in branches.into_iter().zip([true, false]) {
            if let Some(branch) = branch.filter(|_| decided != Some(!truth)) {
                self.statement(branch);
            }
        }
    }

    /// The value of one of the questions that `library/support.h` defines, where MOOT knows it too.
    pub fn answer(&mut self, question: Span, arguments: &[Value]) -> Option<Value> {
        let [value, droppings @ ..] = arguments else { return None };
        let answer = match self.sources.text(question) {
            _ if self.sources.origin(question) != Origin::Library => return None,
            "MOOT_IS_PLAIN" => true,
            "MOOT_NEEDS_DISCARD" | "MOOT_PARTS_NEED_DISCARD"
                if droppings.iter().all(|it| self.session.types.plain_name(it.ty) == "MootNothingToDrop") =>
            {
                false
            }
            _ => return None,
        };
        // Only what has no foreign part has a layout.
        self.session.declarer().layout(value.ty)?;
        Some(self.session.types.with_constant(Types::BOOL, Some(answer.into())))
    }
}
