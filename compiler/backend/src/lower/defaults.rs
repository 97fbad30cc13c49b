//! The function for a call that leaves out default arguments.

use super::{Lowering, Piece, pieces, statements};
use moot_syntax::ast::{ExprKind, Function, StatementKind};
use moot_syntax::source::Span;

/// `list` has the written parameters. Those that are left out move from there into the body.
pub fn shortened(cx: &mut Lowering, function: &Function, list: Span) {
    let Some(StatementKind::Block(body)) = function.body.map(|id| &cx.ast.statements[id].kind) else {
        return;
    };
    let mut text = vec![Piece::Text(" { ")];
    for &statement in body {
        let StatementKind::Return(Some(call)) = cx.ast.statements[statement].kind else {
            statements::lower(cx, statement);
            text.push(pieces![cx.ast.statements[statement].span, "; "]);
            continue;
        };
        let (ExprKind::Call { arguments, .. }, Some(callee)) =
            (&cx.ast.exprs[call].kind, cx.body.callee(call))
        else {
            return;
        };
        cx.kept.extend(arguments);
        let names = arguments.iter().filter_map(|&argument| match cx.ast.exprs[argument].kind {
            ExprKind::Local(local) => Some(Piece::Word(cx.ast.locals[local].name.symbol)),
            _ => None,
        });
        text.push(pieces!["return ", callee, "(", Piece::listed(names), "); }"]);
    }
    let parameters = function.parameters.iter().map(|parameter| parameter.span.into());
    cx.replace(list, pieces!["(", Piece::listed(parameters), ")"]);
    cx.replace(function.header.between(function.span.at_end()), Piece::All(text));
}
