//! `if`, and the branches of the library that an instance can never take.
//!
//! The library asks about its elements' sizes and lifetimes, and has paths that only an optimiser makes
//! good. The C++ compiler would drop what is not taken, but only after reading it and all that it calls.
//! The user's own branches always stay as they were written.

use crate::types::Types;
use crate::typing::Checker;
use crate::typing::edits::Piece;
use crate::typing::value::Value;
use moot_syntax::ast::{ExprId, ExprKind, StatementId, StatementKind};
use moot_syntax::operator::Binary;
use moot_syntax::source::{Origin, Span};

impl Checker<'_> {
    /// Whether it does nothing at all in this instance. What stands in its place is then an empty block.
    pub(super) fn if_statement(&mut self, id: StatementId) -> bool {
        let StatementKind::If { condition, then, otherwise } = self.ast.statements[id].kind else {
            return false;
        };
        let value = self.expr(condition);
        self.condition(value);
        let span = self.ast.statements[id].span;
        let is_library = self.sources.origin(span) == Origin::Library;
        let known = self.constant_of(&value).filter(|_| is_library).map(|it| it != 0);
        if known != Some(false) {
            self.statement(then);
        }
        let has_else = known != Some(true) && otherwise.is_some_and(|it| !self.is_idle(it));
        let source = |id: StatementId| Piece::Branch(self.ast.statements[id].span);
        let piece = match (known, otherwise) {
            (Some(true), _) => source(then),
            (Some(false), Some(otherwise)) if has_else => source(otherwise),
            (Some(false), _) => Piece::Text("{}"),
            (None, None) if is_library && self.needs_optimiser(condition) => Piece::IfOptimised(span),
            (None, Some(_)) if !has_else => Piece::Source(span.to(self.ast.statements[then].span)),
            (None, _) => return false,
        };
        let is_idle = matches!(piece, Piece::Text(_));
        self.edit(span, piece);
        is_idle
    }

    /// Types a statement that stands directly in a block, where nothing need take its place.
    pub(super) fn statement_of_block(&mut self, id: StatementId) {
        if self.is_idle(id) {
            self.edit(self.ast.statements[id].span, Piece::Text(""));
        }
    }

    /// Types a statement, and says whether it can be left out.
    fn is_idle(&mut self, id: StatementId) -> bool {
        if !matches!(self.ast.statements[id].kind, StatementKind::If { .. }) {
            self.statement(id);
            return false;
        }
        let is_idle = self.if_statement(id);
        self.frame.open_operands.clear();
        is_idle
    }

    fn needs_optimiser(&self, condition: ExprId) -> bool {
        match self.ast.exprs[self.ast.bare(condition)].kind {
            ExprKind::Name(symbol) => &self.symbols[symbol] == "MOOT_IS_OPTIMISED",
            ExprKind::Binary(Binary::And, [left, right]) => {
                self.needs_optimiser(left) || self.needs_optimiser(right)
            }
            _ => false,
        }
    }

    /// The value of one of the questions that `library/support.h` defines, where MOOT knows it too.
    pub(in crate::typing) fn answer(&mut self, question: Span, arguments: &[Value]) -> Option<Value> {
        let [value, droppings @ ..] = arguments else { return None };
        let answer = match self.sources.text(question) {
            _ if self.sources.origin(question) != Origin::Library => return None,
            "MOOT_IS_PLAIN" => true,
            "MOOT_NEEDS_DISCARD" | "MOOT_PARTS_NEED_DISCARD"
                if droppings.iter().all(|it| self.types.plain_name(it.ty) == "MootNothingToDrop") =>
            {
                false
            }
            _ => return None,
        };
        // Only what has no foreign part has a layout.
        self.layout(value.ty)?;
        Some(self.with_constant(Types::BOOL, Some(answer.into())))
    }
}
