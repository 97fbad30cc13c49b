//! OpenMP's clauses, and the range `for` that threads share.

use super::Statements;
use crate::body::{Indexed, Reducer, Start};
use crate::declarations::ValueEntry;
use crate::types::{Kind, OverloadsId, Reply, TypeId};
use crate::value::Value;
use moot_syntax::ast::{ExprId, Parallel, StatementId};
use moot_syntax::diagnostics::{Code, Diagnostic};
use moot_syntax::operator::Binary;
use moot_syntax::preprocess::reductions::{COMBINER, operator_word};
use moot_syntax::source::Span;

pub(super) fn clauses(cx: &mut Statements, pragma: &Parallel) {
    for &operand in &pragma.operands {
        let value = cx.walk().expr(operand);
        if let Some(&(operator, _)) = pragma.reductions.iter().find(|(_, variable)| *variable == operand) {
            reduction(cx, operator, operand, value);
        }
    }
}

fn set_named(cx: &mut Statements, name: &str, span: Span) -> Option<OverloadsId> {
    cx.session.declarer().functions_named(cx.symbols.find(name)?, span)
}

/// OpenMP knows only how to reduce numbers. Any other type with the operator gets a declaration.
fn reduction(cx: &mut Statements, operator: Binary, id: ExprId, variable: Value) {
    let (ty, types) = (variable.ty, &mut cx.session.types);
    let is_own = types.as_record(ty).is_some();
    let is_known = (is_own || matches!(types.kind(ty), Kind::Foreign(_))) && !variable.is_open();
    if !is_known || is_declared(cx, operator, ty) {
        return;
    }
    let operands = [Value { expr: None, ..variable }; 2];
    let mut with = |sign: &str| {
        let set = set_named(cx, &format!("operator{sign}"), variable.span)?;
        cx.calls().accepts(set, &operands).then(|| cx.walk().call(set, &operands, None, variable.span))?
    };
    let (callee, is_in_place) = match operator {
        _ if !is_own => (None, false),
        Binary::Add => with("+").map_or_else(|| (with("+="), true), |sum| (Some(sum), false)),
        _ => (None, false),
    };
    if let Some((_, sum)) = callee.filter(|_| !is_in_place) {
        cx.walk().give(sum.at(variable.span), ty);
    }
    let start = match operator {
        Binary::Add if !is_own && matches!(cx.session.types.ask_with("@.Zero()", &[ty]), Reply::Type(_)) => {
            Start::Zero
        }
        Binary::Add if !is_own || callee.is_some() => Start::Empty,
        Binary::Multiply if !is_own && cx.session.types.as_compound(ty).is_none() => Start::One,
        _ if is_own && cx.sources.has_openmp => {
            let (shown, sign) = (cx.session.types.show(ty), operator.text());
            let help = format!("write `#pragma omp declare reduction({sign} : {shown} : ...)`");
            let message = format!("OpenMP cannot reduce {shown} with `{sign}`");
            let diagnostic = Diagnostic::new(Code::Operand, variable.span, message);
            return cx.frame.fault(diagnostic.help(if operator == Binary::Add {
                format!("define `{shown} operator+({shown} a, {shown} b)`")
            } else {
                help
            }));
        }
        _ => return,
    };
    let reducer = Reducer { ty, callee: callee.map(|(instance, _)| instance), is_in_place, start };
    cx.frame.body.parallel.get_or_insert_default().reducers.insert(id, reducer);
}

/// Whether the program has a `declare reduction` of its own that may serve.
fn is_declared(cx: &mut Statements, operator: Binary, ty: TypeId) -> bool {
    let stem = format!("{COMBINER}{}_", operator_word(operator.text()));
    let named =
        cx.session.names.values.iter().filter(|((symbol, _), _)| cx.symbols[*symbol].starts_with(&stem));
    let combiners: Vec<ValueEntry> = named.flat_map(|(_, entries)| entries.clone()).collect();
    let in_function = cx
        .frame
        .function
        .is_some_and(|it| cx.sources.text(cx.ast.functions[it].span).contains("omp declare reduction"));
    in_function
        || combiners.into_iter().any(|entry| {
            matches!(entry, ValueEntry::Function(id) if cx.session.declarer().signature(id).parameters[0].ty == ty)
        })
}

/// The element of a range `for` that threads share, if the loop can go by index.
pub(super) fn indexed(cx: &mut Statements, id: StatementId, container: Value, kept: TypeId) -> Option<Value> {
    let pragma = cx.ast.pragmas_before(id).iter().find(|pragma| pragma.shares_loop)?;
    cx.session.types.as_record(container.ty).filter(|_| !container.is_open())?;
    let (span, size) = (container.span, cx.session.types.size_type());
    let operands = [container, cx.session.types.place_of(size).at(span)];
    let sets = set_named(cx, "len", span).zip(set_named(cx, "operator[]", span));
    let Some((len, at)) = sets
        .filter(|&(len, at)| cx.calls().accepts(len, &operands[..1]) && cx.calls().accepts(at, &operands))
    else {
        let message = format!(
            "threads cannot share a loop over {}, which lacks `len` or `[]`",
            cx.session.types.show(container.ty)
        );
        // Without OpenMP the pragma means nothing.
        if cx.sources.has_openmp {
            cx.frame.fault(
                Diagnostic::new(Code::NoDefinition, span, message)
                    .note_at(pragma.span, "this shares it")
                    .help("copy the elements to a `Vec` first"),
            );
        }
        return None;
    };
    let Some(((length, _), (element, value))) =
        cx.walk().call(len, &operands[..1], None, span).zip(cx.walk().call(at, &operands, None, span))
    else {
        return Some(Value::ERROR);
    };
    let loops = &mut cx.frame.body.parallel.get_or_insert_default().loops;
    loops.insert(
        id,
        Indexed {
            container: kept,
            length,
            element,
            is_pointer: cx.session.types.pointee(value.ty).is_some(),
        },
    );
    Some(value)
}
