//! Types one body or declaration forwards, and fills in its typed body.
//!
//! The walk is the one judge of a body. Where it meets an open operand it only adds to the syntax graph, and it
//! is repeated once the solver has made the choices. `Walk` types expressions, `Statements` statements, and
//! `Resolver` written types. Each nests in the others, so they share one `Frame`.

mod access;
mod braces;
mod builtins;
mod calls;
mod casts;
mod constants;
mod convert;
mod dynamic;
mod expressions;
mod foreign;
mod formats;
mod frame;
mod holes;
mod inference;
mod intrinsics;
mod lambdas;
mod lists;
mod operators;
mod ownership;
mod rows;
mod statements;
mod written;

pub(crate) use frame::Frame;
pub use intrinsics::Intrinsic;
pub(crate) use lambdas::Widenings;
pub(crate) use statements::Lessons;
pub(crate) use written::Replaced;

use crate::body::{Referent, TypedExpr};
use crate::calls::Calls;
use crate::session::Session;
use crate::value::Value;
use lists::Model;
use moot_syntax::ast::{Ast, ExprId};
use moot_syntax::collections::Map;
use moot_syntax::preprocess::Sources;
use moot_syntax::source::Span;
use moot_syntax::symbol::Symbols;
use statements::Statements;
use written::Resolver;

#[derive(Default)]
struct ExpressionState {
    /// The operand of the `&` that is being typed.
    addressed: Option<ExprId>,
    /// The lists in braces that are for a type with `+`.
    models: Map<ExprId, Model>,
    /// The pointer that a list has just given a container is null.
    last_was_null: bool,
    /// The last operation on constants that has no defined value, and why not.
    undefined: Option<(Span, &'static str)>,
    foreign: foreign::ForeignState,
}

/// Types expressions.
pub(crate) struct Walk<'w, 'a> {
    ast: &'a Ast,
    sources: &'a Sources,
    symbols: &'a Symbols,
    pub session: &'w mut Session<'a>,
    pub frame: &'w mut Frame,
}

impl<'w, 'a> Walk<'w, 'a> {
    fn new(session: &'w mut Session<'a>, frame: &'w mut Frame) -> Self {
        Self { ast: session.ast, sources: session.sources, symbols: session.symbols, session, frame }
    }

    pub fn statements(&mut self) -> Statements<'_, 'a> {
        Statements::new(self.session, self.frame)
    }

    pub fn resolver(&mut self) -> Resolver<'_, 'a> {
        Resolver::new(self.session, self.frame)
    }

    pub fn calls(&mut self) -> Calls<'_, 'a> {
        self.session.calls(self.frame.caller())
    }
}

impl Walk<'_, '_> {
    /// Gives the value, now as that of the expression.
    fn record_value(&mut self, id: ExprId, mut value: Value) -> Value {
        (value.span, value.expr) = (self.ast.exprs[id].span, Some(id));
        if self.frame.quiet {
            return value;
        }
        let Value { ty, qualifiers, lvalue: is_place, bits, is_text, has_effects, at_run_time, .. } = value;
        let slot = self.frame.body.exprs.slot(id);
        let referent = slot.map_or(Referent::None, |known| known.referent);
        *slot =
            Some(TypedExpr { ty, qualifiers, is_place, bits, is_text, has_effects, at_run_time, referent });
        if let Some(constant) = value.constant {
            self.frame.body.constants.insert(id, constant);
        }
        value
    }
}
