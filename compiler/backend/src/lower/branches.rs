//! `if`, less the branch that an instance never takes.

use super::{Lowering, Piece, expressions, openmp, statements};
use moot_syntax::ast::{ExprId, ExprKind, StatementId, StatementKind};
use moot_syntax::operator::Binary;
use moot_syntax::source::Origin;

/// Returns whether it does nothing at all in this instance. What stands in its place is then an empty block.
pub fn lower(cx: &mut Lowering, id: StatementId) -> bool {
    let StatementKind::If { condition, then, otherwise } = cx.ast.statements[id].kind else {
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
    expressions::lower(cx, condition);
    let decided = cx.body.decided.get(&id).copied();
    if decided != Some(false) {
        statements::lower(cx, then);
    }
    let has_else = decided != Some(true) && otherwise.is_some_and(|otherwise| !lower(cx, otherwise));
    let span_of = |branch: StatementId| cx.ast.statements[branch].span;
    let is_library = cx.program.sources.origin(span) == Origin::Library;
    let piece = match (decided, otherwise) {
        (Some(true), _) => Piece::Branch(span_of(then)),
        (Some(false), Some(otherwise)) if has_else => Piece::Branch(span_of(otherwise)),
        (Some(false), _) => Piece::Text("{}"),
        (None, None) if is_library && needs_optimiser(cx, condition) => Piece::IfOptimised(span),
        (None, Some(_)) if !has_else => Piece::Source(span.to(span_of(then))),
        (None, _) => return false,
    };
    cx.replace(span, piece);
    decided == Some(false) && !has_else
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
