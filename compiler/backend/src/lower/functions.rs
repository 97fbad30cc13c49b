//! One instance of a function.

use super::{
    Lowered, Lowering, Piece, defaults, guards, lambdas, ownership, pieces, statements, written_types,
};
use crate::Checked;
use moot_checker::instances::InstanceId;
use moot_checker::types::Types;
use moot_syntax::ast::{ExprKind, Function, FunctionKind, LocalId, StatementId};
use moot_syntax::collections::Map;
use moot_syntax::source::Span;
use std::collections::BTreeSet;

pub fn function(program: Checked, types: &mut Types, id: InstanceId) -> Lowered {
    let instance = &program.model.instances[id];
    let function = &program.ast.functions[instance.function];
    let mut lowering = Lowering { function: Some(function), ..Lowering::new(program, types, &instance.body) };
    let cx = &mut lowering;
    cx.guards = guards::of(cx, id, function);
    cx.cleanups.result = instance.result.unwrap_or(Types::VOID);
    for parameter in &function.parameters {
        written_types::parameter(cx, parameter);
        parameter.default.into_iter().for_each(|default| cx.replace(default, ""));
    }
    written_types::lower(cx, function.result);
    super::rows::result(cx, function, cx.cleanups.result);
    cx.replace(function.name.span, id);
    if let FunctionKind::Shortened { list } = function.kind {
        defaults::shortened(cx, function, list);
    } else if let Some(body) = function.body {
        let parameters = function.parameters.iter().filter_map(|parameter| parameter.local);
        if let Some([flags, aliases]) = ownership::declare(cx, parameters.clone()) {
            let whole = cx.ast.statements[body].span;
            let brace = Span { end: whole.start + 1, ..whole };
            cx.replace(brace, pieces![brace, flags, aliases]);
            parameters.for_each(|local| ownership::open_scope(cx, local));
        }
        statements::lower(cx, body);
        if &program.symbols[function.name.symbol] == "main" && !cx.ast.ends_with_jump(body) {
            // It is an ordinary function in the C++, so its end must return what that of `main` does.
            end_with(cx, function, body, ["  return 0;\n}", "return 0; }"]);
        } else if guards::traps_at_end(cx, body) {
            end_with(cx, function, body, ["  __builtin_trap();\n}", "__builtin_trap(); }"]);
        }
    }
    if function.lambda().is_some() {
        lambdas::function(cx, function, instance);
    }
    allow_unused(cx);
    lowering.lowered
}

/// Puts an ending in the place of the closing brace: the first if that starts a line, or else the second.
fn end_with(cx: &mut Lowering, function: &Function, body: StatementId, endings: [&'static str; 2]) {
    let whole = cx.ast.statements[body].span;
    let brace = Span { start: whole.end - 1, ..whole };
    let starts_line = cx.text(function.span.until(brace)).ends_with('\n');
    let ending = endings[usize::from(!starts_line)];
    // It comes after any clean-ups, which end with the brace.
    match cx.lowered.edits.last_mut().filter(|edit| edit.span == brace).map(|edit| &mut edit.with) {
        Some(Piece::All(cleanups)) => cleanups.last_mut().into_iter().for_each(|last| *last = ending.into()),
        _ => cx.replace(brace, ending),
    }
}

/// A local that only `typeof` or a bound call names is not mentioned in the C++.
fn allow_unused(cx: &mut Lowering) {
    let mut is_kept: Map<LocalId, bool> = cx.left_out.iter().map(|&local| (local, false)).collect();
    for (id, _) in cx.body.exprs.iter() {
        if let ExprKind::Local(local) = cx.ast.exprs[id].kind {
            *is_kept.entry(local).or_default() |= cx.kept.contains(&id);
        }
    }
    let mut unused = std::mem::take(&mut cx.may_be_unused);
    unused.extend(is_kept.into_iter().filter(|&(_, is_kept)| !is_kept).map(|(local, _)| local));
    // The rounds of a `for fields` share their text.
    let own = cx.function.map_or(0..0, |function| function.locals.clone());
    let names =
        unused.into_iter().filter(|local| own.contains(&local.0)).map(|local| cx.ast.locals[local].name.span);
    for name in names.collect::<BTreeSet<Span>>() {
        cx.replace(name, pieces![name, " [[maybe_unused]]"]);
    }
}
