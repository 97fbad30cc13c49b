//! OpenMP. A shared range `for` becomes a loop over indices, and a reduction of a struct gets its declaration.

use super::{Lowering, Piece, expressions, pieces};
use moot_checker::body::{Indexed, Reducer, Start};
use moot_syntax::ast::{Parallel, StatementId, StatementKind};
use moot_syntax::collections::Set;

/// The statement itself has been lowered.
pub fn lower(cx: &mut Lowering, id: StatementId) {
    let pragmas = cx.ast.pragmas_before(id);
    let Some(first) = pragmas.first() else { return };
    pragmas.iter().for_each(|pragma| expressions::all(cx, &pragma.operands));
    let Some(typed) = &cx.body.parallel else { return };
    let whole = first.span.to(cx.ast.statements[id].span);
    if let (Some(indexed), Some(sharing)) = (typed.loops.get(&id), pragmas.iter().find(|it| it.shares_loop)) {
        indexed_loop(cx, id, indexed, sharing);
    }
    let (mut declarations, mut seen) = (Vec::new(), Set::default());
    for &(operator, variable) in pragmas.iter().flat_map(|pragma| &pragma.reductions) {
        if let Some(reducer) =
            typed.reducers.get(&variable).filter(|it| seen.insert((operator.text(), it.ty)))
        {
            declarations.push(declaration(operator.text(), reducer));
        }
    }
    if !declarations.is_empty() {
        cx.replace(whole, pieces!["{\n", Piece::All(declarations), whole, "\n}"]);
    }
}

fn declaration(sign: &'static str, &Reducer { ty, callee, is_in_place, start }: &Reducer) -> Piece {
    let combiner = match callee {
        Some(callee) => pieces![if is_in_place { "" } else { "omp_out = " }, callee, "(omp_out, omp_in)"],
        None => pieces!["omp_out = omp_out ", sign, " omp_in"],
    };
    let start = match start {
        Start::Empty => "{}",
        Start::One => "(1)",
        Start::Zero => "::Zero()",
    };
    let ty = Piece::Specifier(ty);
    pieces![
        "#pragma omp declare reduction(",
        sign,
        " : ",
        ty.clone(),
        " : ",
        combiner,
        ") initializer(omp_priv = ",
        ty,
        start,
        ")\n"
    ]
}

fn indexed_loop(cx: &mut Lowering, id: StatementId, indexed: &Indexed, sharing: &Parallel) {
    let (StatementKind::Range { element, container, body }, span) =
        (&cx.ast.statements[id].kind, cx.ast.statements[id].span)
    else {
        return;
    };
    let [range, count, index] = ["range", "count", "index"].map(|stem| cx.temporary(stem));
    let size = cx.types.size_type();
    let before = pieces![
        Piece::Declaration(indexed.container, range),
        " = ",
        cx.span(*container),
        "; ",
        Piece::Declaration(size, count),
        " = ",
        indexed.length,
        "(",
        range,
        ");\n"
    ];
    // A task would otherwise copy the container.
    let has_threads = ["parallel", "task", "teams"]
        .iter()
        .any(|word| cx.text(sharing.span).split('(').next().is_some_and(|it| it.contains(word)));
    let shared = if has_threads { pieces![" shared(", range, ", ", count, ")\n"] } else { pieces!["\n"] };
    let declared = element.local.and_then(|local| cx.body.locals.get(local)).map(|local| local.ty);
    let cast = declared
        .filter(|&ty| indexed.is_pointer && cx.types.pointee(ty).is_some())
        .map_or(pieces![], |ty| pieces!["(", Piece::Type(ty), ")"]);
    let head = pieces![
        "for (",
        Piece::Declaration(size, index),
        " = 0; ",
        index,
        " < ",
        count,
        "; ",
        index,
        "++) { "
    ];
    let take = pieces![
        cx.ast.specifier_of(element.ty).span.to(element.span),
        " = ",
        cast,
        indexed.element,
        "(",
        range,
        ", ",
        index,
        "); "
    ];
    cx.replace(
        sharing.span.to(span),
        pieces!["{ ", before, sharing.span, shared, head, take, cx.ast.statements[*body].span, " } }"],
    );
}
