//! `if`, less the branch that an instance never takes.

use super::{Lowering, Piece, expressions, openmp, statements};
use moot_syntax::ast::{ExprId, ExprKind, LocalId, StatementId, StatementKind};
use moot_syntax::collections::Set;
use moot_syntax::operator::Binary;

/// Returns whether it does nothing at all in this instance. What stands in its place is then an empty block.
pub fn lower(cx: &mut Lowering, id: StatementId) -> bool {
    let StatementKind::If { condition, then, otherwise, .. } = cx.ast.statements[id].kind else {
        statements::lower(cx, id);
        return false;
    };
    let is_idle = choose(cx, id, condition, then, otherwise);
    openmp::lower(cx, id);
    // A pragma needs a statement to apply to.
    is_idle && cx.ast.pragmas_before(id).is_empty()
}

fn choose(
    cx: &mut Lowering,
    id: StatementId,
    condition: ExprId,
    then: StatementId,
    otherwise: Option<StatementId>,
) -> bool {
    let span = cx.ast.statements[id].span;
    let decided = cx.body.decided.get(&id).copied();
    match decided {
        Some(true) => otherwise.into_iter().for_each(|otherwise| leave_out(cx, otherwise)),
        Some(false) => leave_out(cx, then),
        None => expressions::lower(cx, condition),
    }
    if decided != Some(false) {
        statements::lower(cx, then);
    }
    let has_else = decided != Some(true) && otherwise.is_some_and(|otherwise| !lower(cx, otherwise));
    let span_of = |branch: StatementId| cx.ast.statements[branch].span;
    let piece = match (decided, otherwise) {
        (Some(true), _) => Piece::Branch(span_of(then)),
        (Some(false), Some(otherwise)) if has_else => Piece::Branch(span_of(otherwise)),
        (Some(false), _) => Piece::Text("{}"),
        (None, None) if needs_optimiser(cx, condition) => Piece::IfOptimised(span),
        (None, Some(_)) if !has_else => Piece::Source(span.to(span_of(then))),
        (None, _) => return false,
    };
    cx.replace(span, piece);
    decided == Some(false) && !has_else
}

/// What only the branch names is then unused.
fn leave_out(cx: &mut Lowering, branch: StatementId) {
    let (span, Some(function)) = (cx.ast.statements[branch].span, cx.function) else { return };
    let words: Set<&str> = cx.text(span).split(|it: char| !it.is_alphanumeric() && it != '_').collect();
    let is_named = |&local: &LocalId| words.contains(&cx.program.symbols[cx.ast.locals[local].name.symbol]);
    let outer = function.locals.clone().map(LocalId).filter(|&local| cx.body.locals.get(local).is_some());
    let named: Vec<LocalId> = outer.filter(is_named).collect();
    cx.left_out.extend(named);
}

/// Any statement that stands directly in a block, where nothing need take the place of an idle one.
pub fn in_block(cx: &mut Lowering, id: StatementId) {
    if lower(cx, id) {
        cx.replace(cx.ast.statements[id].span, "");
    }
}

/// The library has paths that only an optimiser makes good. Without one, the C++ compiler would drop them only
/// after reading them and all that they call.
fn needs_optimiser(cx: &Lowering, condition: ExprId) -> bool {
    match cx.ast.exprs[cx.ast.bare(condition)].kind {
        ExprKind::Name(symbol) => &cx.program.symbols[symbol] == "MOOT_IS_OPTIMISED",
        ExprKind::Binary(Binary::And, [left, right]) => {
            needs_optimiser(cx, left) || needs_optimiser(cx, right)
        }
        _ => false,
    }
}
