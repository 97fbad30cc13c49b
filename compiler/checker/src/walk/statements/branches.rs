//! `if`, and the branches of the library that an instance can never take.
//!
//! The library asks about its elements' sizes and lifetimes, and has paths that only an optimiser makes
//! good. The C++ compiler would drop what is not taken, but only after reading it and all that it calls.
//! The user's own branches always stay as they were written.

use super::Statements;
use moot_syntax::ast::{ExprId, StatementId};
use moot_syntax::source::Origin;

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
}
