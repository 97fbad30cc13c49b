//! Loops. A range `for` becomes a plain one over `FIRST`, `DONE`, `NEXT` and `DATA`.

use super::{Lowering, Piece, cleanups, expressions, pieces, statements, variables};
use moot_checker::body::Iteration;
use moot_checker::types::Types;
use moot_syntax::ast::*;

pub fn plain(cx: &mut Lowering, id: StatementId) {
    let Statement { kind: StatementKind::Loop { kind, start, condition, step, body }, span } =
        cx.ast.statements[id]
    else {
        return;
    };
    let mut is_split = false;
    if let Some(start) = start {
        match &cx.ast.statements[start].kind {
            StatementKind::Declaration(declared) => {
                is_split = variables::statement(cx, declared, cx.ast.statements[start].span)
            }
            _ => statements::lower(cx, start),
        }
    }
    if kind == LoopKind::Do {
        statements::lower(cx, body);
    }
    expressions::all(cx, condition.as_slice());
    step.into_iter().for_each(|step| expressions::lower(cx, step));
    if kind != LoopKind::Do {
        statements::lower(cx, body);
    }
    // A loop's head has room for one declaration only.
    if let (Some(start), true) = (start, is_split) {
        let start = cx.ast.statements[start].span;
        let cleanups = cleanups::close(cx, id, span.end + 1).unwrap_or(pieces![]);
        cx.replace(span, pieces!["{ ", start, " for (;", start.between(span.at_end()), " ", cleanups, "}"]);
    }
}

pub fn range(cx: &mut Lowering, id: StatementId, element: &Variable, container: ExprId, body: StatementId) {
    expressions::lower(cx, container);
    variables::loop_element(cx, element);
    statements::lower(cx, body);
    // C++'s own loop serves for an array and for a foreign range.
    let Some(iteration) = cx.body.iterations.get(&id) else { return };
    let cursor = cx.temporary("cursor");
    let (keep, range) = kept_container(cx, iteration, element, container);
    let [first, done, next, data] =
        iteration.callees.map(|callee| pieces![callee, "(", range.clone(), ", ", cursor, ")"]);
    let head = pieces![
        Piece::Declaration(iteration.cursor, cursor),
        "{}; for (",
        first,
        "; !",
        done,
        "; ",
        next,
        ") { "
    ];
    let declared = cx.ast.specifier_of(element.ty).span.to(element.span);
    let take = pieces![declared, " = ", element_cast(cx, iteration, element), data, "; "];
    cx.replace(
        cx.ast.statements[id].span,
        pieces!["{ ", keep, head, take, cx.ast.statements[body].span, " } }"],
    );
}

/// The declaration that evaluates the container once, and its name. A local needs none, unless the element hides it.
fn kept_container(
    cx: &mut Lowering,
    iteration: &Iteration,
    element: &Variable,
    container: ExprId,
) -> (Piece, Piece) {
    match cx.ast.exprs[container].kind {
        ExprKind::Local(local) if cx.ast.locals[local].name.symbol != element.name.symbol => {
            (pieces![], cx.span(container).into())
        }
        _ => {
            let range = cx.temporary("range");
            (
                pieces![Piece::Declaration(iteration.container, range), " = ", cx.span(container), "; "],
                range.into(),
            )
        }
    }
}

/// `DATA` may give a `void *`, which C++ converts only by a cast.
fn element_cast(cx: &Lowering, iteration: &Iteration, element: &Variable) -> Piece {
    let local = element.local.and_then(|local| cx.body.locals.get(local));
    let declared = local.map_or(Types::ERROR, |local| cx.types.bare(local.ty));
    let are_pointers = [declared, iteration.element].iter().all(|&ty| cx.types.pointee(ty).is_some());
    if are_pointers && declared != iteration.element {
        pieces!["(", Piece::Type(declared), ")"]
    } else {
        pieces![]
    }
}
