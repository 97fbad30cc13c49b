//! Statements: the way to each construct, and those that need no file of their own.

use super::{
    Lowering, branches, cleanups, conversions, expressions, fields, literals, loops, openmp, ownership,
    pieces, variables,
};
use moot_syntax::ast::{Assertion, Label, Statement, StatementId, StatementKind};
use moot_syntax::source::Span;

pub fn lower(cx: &mut Lowering, id: StatementId) {
    let Statement { ref kind, span } = cx.ast.statements[id];
    match *kind {
        StatementKind::Empty => {}
        StatementKind::Dropped => cx.replace(span, ";"),
        StatementKind::Expression(expr) => {
            if !ownership::fieldwise(cx, expr, span) && !ownership::assignment(cx, expr, Some(span)) {
                expressions::lower(cx, expr);
            }
        }
        StatementKind::Declaration(ref declared) => _ = variables::statement(cx, declared, span),
        StatementKind::Typedef(ref declared) => variables::typedefs(cx, declared),
        StatementKind::Assertion(ref asserted) => assertion(cx, asserted),
        StatementKind::Block(_) => block(cx, id, false),
        StatementKind::If { .. } => {
            branches::lower(cx, id);
            return;
        }
        StatementKind::Loop { .. } => loops::plain(cx, id),
        StatementKind::Range { ref element, container, body } => {
            loops::range(cx, id, element, container, body)
        }
        StatementKind::Fields { ref subjects, ref rounds } => fields::lower(cx, id, subjects, rounds),
        StatementKind::Switch { value, body } => {
            expressions::lower(cx, value);
            lower(cx, body);
        }
        StatementKind::Labelled { label, body } => labelled(cx, span, label, body),
        StatementKind::Return(value) => cleanups::return_statement(cx, id, value),
        StatementKind::Jump { to, .. } => cleanups::jump(cx, id, to),
        StatementKind::ComputedGoto(address) => expressions::lower(cx, address),
        StatementKind::Defer { body, .. } => cleanups::defer(cx, id, body),
        StatementKind::Foreign { ref operands, body } => {
            expressions::all(cx, operands);
            body.into_iter().for_each(|body| lower(cx, body));
        }
    }
    openmp::lower(cx, id);
}

/// `has_value` says that it is GNU's `({ ... })`, whose last statement gives the value.
pub fn block(cx: &mut Lowering, id: StatementId, has_value: bool) {
    let Statement { kind: StatementKind::Block(ref statements), span } = cx.ast.statements[id] else {
        return;
    };
    literals::open_block(cx);
    for &statement in statements {
        match cx.ast.statements[statement].kind {
            StatementKind::Expression(value) if has_value && statements.last() == Some(&statement) => {
                expressions::lower(cx, value)
            }
            _ => branches::in_block(cx, statement),
        }
    }
    literals::close_block(cx, span);
    cleanups::close_block(cx, id);
}

fn labelled(cx: &mut Lowering, span: Span, label: Label, body: Option<StatementId>) {
    if let Label::Case { first, last } = label {
        for value in [first].into_iter().chain(last) {
            expressions::lower(cx, value);
            // C converts a value that the type of the `switch` does not have, and C++ refuses it.
            if let Some(conversion) = cx.body.conversions.get(&value) {
                conversions::cast(cx, value, conversion.to);
            }
        }
    }
    match (label, body) {
        (_, Some(body)) => lower(cx, body),
        (Label::Attribute, None) => {}
        // C++17 needs a statement after each label.
        (_, None) => cx.replace(span, pieces![span, ";"]),
    }
}

pub fn assertion(cx: &mut Lowering, assertion: &Assertion) {
    expressions::lower(cx, assertion.condition);
    if cx.text(assertion.span).starts_with("_Static_assert") {
        cx.replace(Span { end: assertion.span.start + 2, ..assertion.span }, "s");
    }
}
