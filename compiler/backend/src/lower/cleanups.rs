//! `defer` and `owned`: each way out of a scope does that scope's clean-up, the innermost first.

use super::{Lowering, Piece, Temporary, expressions, ownership, pieces, statements};
use moot_checker::types::{TypeId, Types};
use moot_syntax::ast::{ExprId, ExprKind, LocalId, Statement, StatementId, StatementKind};
use moot_syntax::source::Span;
use std::ops::Range;

/// The scopes that the statement at hand is in.
#[derive(Default)]
pub struct InForce {
    /// The extent of each and what cleans it up, the outermost first.
    scopes: Vec<(Range<u32>, Cleanup)>,
    /// The `defer`s so far, which numbers their closures.
    closures: u32,
    /// Where the innermost deferred statement starts.
    deferred_start: Option<u32>,
    /// The type that the function returns.
    pub result: TypeId,
}

#[derive(Clone, Copy)]
enum Cleanup {
    Closure(Temporary),
    Drop(LocalId),
}

impl InForce {
    pub fn starts_deferred_statement(&self, span: Span) -> bool {
        self.deferred_start == Some(span.start)
    }
}

/// The clean-ups of the scopes that `exit` leaves on its way to the offset `to`, if there are any.
fn on_the_way_to(cx: &mut Lowering, exit: StatementId, to: u32) -> Option<Piece> {
    let left = cx.cleanups.scopes.iter().rev().take_while(|(extent, _)| !extent.contains(&to));
    let left: Vec<Cleanup> = left.map(|&(_, cleanup)| cleanup).collect();
    let calls = left.into_iter().filter_map(|cleanup| match cleanup {
        Cleanup::Closure(closure) => Some(pieces![closure, "(); "]),
        Cleanup::Drop(local) => ownership::at_exit(cx, exit, local),
    });
    let calls: Vec<Piece> = calls.collect();
    (!calls.is_empty()).then_some(Piece::All(calls))
}

pub fn open_owner(cx: &mut Lowering, extent: Range<u32>, local: LocalId) {
    cx.cleanups.scopes.push((extent, Cleanup::Drop(local)));
}

/// Ends the scopes that do not reach the offset `end`, and gives their clean-ups.
pub fn close(cx: &mut Lowering, exit: StatementId, end: u32) -> Option<Piece> {
    let cleanups = on_the_way_to(cx, exit, end);
    while cx.cleanups.scopes.pop_if(|(extent, _)| !extent.contains(&end)).is_some() {}
    cleanups
}

/// The statement becomes a closure, so that its names mean at every exit what they mean here.
pub fn defer(cx: &mut Lowering, id: StatementId, body: StatementId) {
    let (span, Statement { kind, span: inner }) = (cx.ast.statements[id].span, &cx.ast.statements[body]);
    let Some(scope) = cx.body.scopes.get(&id) else {
        statements::lower(cx, body);
        return cx.replace(span.until(*inner), "");
    };
    let outer = cx.cleanups.deferred_start.replace(inner.start);
    statements::lower(cx, body);
    cx.cleanups.deferred_start = outer;
    cx.cleanups.closures += 1;
    let closure = Temporary("deferred", cx.cleanups.closures);
    let (open, close) = if matches!(kind, StatementKind::Block(_)) { ("", ";") } else { ("{ ", " };") };
    cx.replace(
        span,
        pieces!["auto ", closure, " = [&]() __attribute__((always_inline)) ", open, *inner, close],
    );
    cx.cleanups.scopes.push((scope.extent.clone(), Cleanup::Closure(closure)));
}

pub fn close_block(cx: &mut Lowering, block: StatementId) {
    let span = cx.ast.statements[block].span;
    if let Some(cleanups) = close(cx, block, span.end)
        && !cx.ast.ends_with_jump(block)
    {
        cx.replace(Span { start: span.end - 1, ..span }, pieces![cleanups, "}"]);
    }
}

pub fn jump(cx: &mut Lowering, id: StatementId, to: u32) {
    let span = cx.ast.statements[id].span;
    if let Some(cleanups) = on_the_way_to(cx, id, to) {
        cx.replace(span, pieces!["{ ", cleanups, span, " }"]);
    }
}

/// The value is computed before the clean-ups run.
pub fn return_statement(cx: &mut Lowering, id: StatementId, value: Option<ExprId>) {
    let span = cx.ast.statements[id].span;
    expressions::all(cx, value.as_slice());
    let Some(cleanups) = on_the_way_to(cx, id, u32::MAX) else { return };
    let result = cx.types.split(cx.cleanups.result).0;
    let statements = match value {
        None => pieces![cleanups, "return"],
        Some(value) if result == Types::VOID => pieces![cx.span(value), "; ", cleanups, "return"],
        Some(value) => {
            let (kept, is_comma) =
                (cx.temporary("result"), matches!(cx.ast.exprs[value].kind, ExprKind::Comma(_)));
            let (open, close) = if is_comma { (" = (", "); ") } else { (" = ", "; ") };
            pieces![Piece::Declaration(result, kept), open, cx.span(value), close, cleanups, "return ", kept]
        }
    };
    cx.replace(span, pieces!["{ ", statements, "; }"]);
}
