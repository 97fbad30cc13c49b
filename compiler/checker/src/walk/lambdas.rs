//! Lambdas: the closure that one makes, and what its body has of the function around it.

use super::Walk;
use crate::declarations::{Captured, Closure};
use crate::solver::{Choice, Recipe};
use crate::types::{Kind, Length, TypeId, Types};
use crate::value::Value;
use moot_syntax::ast::{Capture, CaptureMode, LambdaId, LocalId, Qualifiers};
use moot_syntax::collections::Map;
use moot_syntax::diagnostics::{Code, Diagnostic};
use moot_syntax::limits::CAPTURED_ELEMENTS;
use moot_syntax::source::Span;
use std::sync::Arc;

/// The wider numbers that lambdas store in inferred variables, by the instance that declares those. A lambda's body
/// is typed after that instance, so when this grows the program is typed again.
#[derive(Clone, Default, PartialEq)]
pub struct Widenings(Map<Arc<str>, Map<LocalId, TypeId>>);

pub(super) fn closure(walk: &mut Walk, id: LambdaId, span: Span) -> Value {
    let captures = &walk.ast.lambdas[id].captures;
    let values: Vec<Value> =
        captures.iter().map(|it| it.value.map_or(walk.frame.local(it.local), |id| walk.expr(id))).collect();
    let mut open: Vec<Value> = values.iter().copied().filter(Value::is_open).collect();
    open.extend(walk.frame.bindings.iter().map(|&(_, bound)| bound).filter(Value::is_open));
    if !open.is_empty() {
        return walk.frame.inference.graph.add_derived(span, Recipe::Blocked, &open);
    }
    let captured: Vec<Option<Captured>> =
        captures.iter().zip(values).map(|(it, value)| captured(walk, it, value)).collect();
    let Some(captured) = captured.into_iter().collect() else { return Value::ERROR };
    let closure = Closure {
        lambda: id,
        captured,
        bindings: walk.frame.substitution(),
        viewpoint: walk.frame.viewpoint,
    };
    Value { at_run_time: !captures.is_empty(), ..Value::of(walk.session.closure_type(closure)) }
}

/// `None` after a fault.
fn captured(walk: &mut Walk, capture: &Capture, value: Value) -> Option<Captured> {
    let is_reference = capture.mode == CaptureMode::Reference;
    let ty = match capture.is_own {
        true if !is_reference => walk.session.types.given_type(&value, false).unwrap_or(value.ty),
        false if !is_reference && walk.session.types.is_row(value.ty) => walk.session.types.whole(value.ty),
        _ => walk.session.types.full_type(&value),
    };
    let (types, name) = (&mut walk.session.types, &walk.symbols[walk.ast.locals[capture.local].name.symbol]);
    let is_open_instance = value.within.is_some() && types.as_record(value.ty).is_some();
    let (why, help) = match types.kind(ty) {
        Kind::Error => return None,
        Kind::ForeignValue | Kind::Braces => ("its type is not known".into(), "write its type"),
        _ if types.has_run_time_length(ty) => {
            ("its length is known only at run time".into(), "capture a pointer to its first element")
        }
        Kind::Array(..)
            if capture.mode == CaptureMode::Copy && element_count(types, ty) > CAPTURED_ELEMENTS =>
        {
            (
                format!("a copy of an array has at most {CAPTURED_ELEMENTS} elements"),
                "capture it by reference, or put it in a struct",
            )
        }
        _ if is_reference && (!value.lvalue || value.bits > 0) => {
            ("it has no address".into(), "capture a copy")
        }
        _ if is_reference
            && is_open_instance
            && matches!(value.inferred, Some((Choice::Local(_), false)))
            && !value.qualifiers.constant =>
        {
            ("what a lambda puts into it has no say in its type".into(), "write its type in full")
        }
        _ => {
            let constant = value.constant.filter(|_| !capture.is_own && value.qualifiers.constant);
            let inferred =
                if is_reference && constant.is_none() { inferred(walk, capture.local, &value) } else { None };
            if capture.is_own && !is_reference {
                walk.give(value, ty);
            }
            return Some(Captured { ty, constant, inferred });
        }
    };
    walk.frame.fault(
        Diagnostic::new(Code::Capture, value.span, format!("`{name}` cannot be captured: {why}")).help(help),
    );
    None
}

fn element_count(types: &Types, ty: TypeId) -> u64 {
    match types.kind(ty) {
        Kind::Array(element, Length::Known(length)) => length.saturating_mul(element_count(types, element)),
        Kind::Array(..) => u64::MAX,
        _ => 1,
    }
}

/// The inferred number that a store to the local goes to, and the instance that has it.
fn inferred(walk: &Walk, local: LocalId, value: &Value) -> Option<(LocalId, Arc<str>)> {
    let (Choice::Local(own), false) = value.inferred.filter(|_| walk.session.types.is_number(value.ty))?
    else {
        return None;
    };
    match captured_here(walk, local) {
        Some(outer) => outer.inferred.clone(),
        None => Some((own, instance_key(walk)?)),
    }
}

fn captured_here<'w>(walk: &'w Walk, local: LocalId) -> Option<&'w Captured> {
    let closure = walk.frame.closure.as_ref()?;
    let at = walk.ast.lambdas[closure.lambda].captures.iter().position(|capture| capture.local == local)?;
    Some(&closure.captured[at])
}

/// Tells the instance from the others of its function, also when the program is typed again.
fn instance_key(walk: &Walk) -> Option<Arc<str>> {
    let (instance, types) = (&walk.session.instances[walk.frame.instance?], &walk.session.types);
    let shown: Vec<String> =
        instance.parameters.iter().chain(&instance.bindings).map(|&ty| types.show(ty)).collect();
    Some(format!("{} {shown:?}", instance.function.0).into())
}

/// A `mutable` lambda may change the copies that it holds, so a constant one cannot be called.
pub(super) fn check_callable(walk: &mut Walk, callee: &Value) {
    let closure = &walk.session.declarations.closures[&callee.ty];
    let lambda = &walk.ast.lambdas[closure.lambda];
    let mut captures = lambda.captures.iter().zip(&closure.captured);
    let has_copies =
        captures.any(|(capture, captured)| capture.mode == CaptureMode::Copy && captured.constant.is_none());
    if callee.qualifiers.constant && lambda.is_mutable && has_copies {
        let message = format!(
            "{} is constant, so its `mutable` lambda cannot be called",
            walk.sources.quote(callee.span)
        );
        let diagnostic = Diagnostic::new(Code::NotAssignable, callee.span, message)
            .note_at(walk.ast.functions[lambda.function].name.span, "the lambda is written here");
        walk.frame
            .fault(diagnostic.help("call a copy of it, or capture by reference and leave out `mutable`"));
    }
}

/// Starts a lambda's body: its captures are locals, and its holes are those of the function around it.
pub(super) fn enter(walk: &mut Walk, ty: TypeId) {
    let Some(closure) = walk.session.declarations.closures.get(&walk.session.types.bare(ty)).cloned() else {
        return;
    };
    let lambda = &walk.ast.lambdas[closure.lambda];
    walk.frame.bind(closure.bindings.iter().copied());
    walk.frame.viewpoint = closure.viewpoint;
    for (capture, captured) in lambda.captures.iter().zip(&closure.captured) {
        let is_fixed = capture.mode == CaptureMode::Copy && !lambda.is_mutable;
        let ty =
            if is_fixed { walk.session.types.qualified(captured.ty, Qualifiers::CONST) } else { captured.ty };
        let value = match walk.ast.locals[capture.local].is_typedef {
            true => Value::of(ty),
            false => walk.session.types.place_of(ty),
        };
        let inferred = captured.inferred.as_ref().map(|_| (Choice::Local(capture.local), false));
        let (constant, at_run_time) = (captured.constant, captured.constant.is_none());
        walk.frame.set_local(capture.local, Value { constant, at_run_time, inferred, varies: true, ..value });
        walk.frame.record_local(capture.local, ty, false, None);
    }
    walk.frame.closure = Some(closure);
}

/// Notes that a wider value is stored in the local, if it is captured. Returns whether it is.
pub(super) fn store_wider(walk: &mut Walk, local: LocalId, place: &Value, given: &Value) -> bool {
    let Some((own, instance)) = captured_here(walk, local).and_then(|captured| captured.inferred.clone())
    else {
        return false;
    };
    let types = &mut walk.session.types;
    let is_parameter =
        walk.ast.functions.iter().any(|it| it.parameters.iter().any(|it| it.local == Some(own)));
    let has_grown = types.is_number(given.ty) && !is_parameter && {
        let floors = walk.session.widenings.0.entry(instance).or_default();
        let needed = types.balanced(*floors.get(&own).unwrap_or(&given.ty), given.ty);
        floors.insert(own, needed) != Some(needed)
    };
    let both_float = types.is_floating(place.ty) && types.is_floating(given.ty);
    if !(has_grown || types.is_integer(given.ty) || both_float) {
        let message = format!(
            "{} is {}, so it cannot hold this {}",
            walk.sources.quote(place.span),
            types.show(place.ty),
            types.show(given.ty)
        );
        walk.frame.fault(
            Diagnostic::new(Code::Truncation, given.span, message).help("write its type, or cast the value"),
        );
    }
    true
}

/// Warns if the value is a lambda that refers to a local which ends before the offset `end`.
pub(super) fn check_outliving(walk: &mut Walk, value: &Value, end: u32) {
    if let Some(local) = first_to_end(walk, value.ty, end) {
        let name = walk.ast.locals[local].name;
        let text = &walk.symbols[name.symbol];
        let message = format!("the lambda outlives `{text}`, which it captures by reference");
        let diagnostic =
            Diagnostic::new(Code::Dangling, value.span, message).note_at(name.span, "it is declared here");
        walk.frame.fault(diagnostic.help(format!("capture a copy, with `[{text}]` or `[=]`")));
    }
}

fn first_to_end(walk: &mut Walk, ty: TypeId, end: u32) -> Option<LocalId> {
    let closure = walk.session.declarations.closures.get(&ty)?.clone();
    let function = &walk.ast.functions[walk.frame.function?];
    walk.ast.lambdas[closure.lambda].captures.iter().zip(&closure.captured).find_map(|(capture, captured)| {
        if capture.mode != CaptureMode::Reference || captured.constant.is_some() {
            return first_to_end(walk, walk.session.types.bare(captured.ty), end);
        }
        let typed = walk
            .frame
            .body
            .locals
            .get(capture.local)
            .filter(|_| function.locals.contains(&capture.local.0))?;
        let storage = walk.ast.specifier_of(walk.ast.locals[capture.local].ty).storage;
        let lasts = storage.is_static
            || storage.thread_local
            || matches!(walk.session.types.kind(typed.ty), Kind::Reference(_));
        (!lasts && typed.scope_end < end).then_some(capture.local)
    })
}

impl Walk<'_, '_> {
    /// Makes the instance's variables as wide as its lambdas were found to need.
    pub fn widen_captured(&mut self) {
        if !self.session.widenings.0.is_empty()
            && let Some(floors) = instance_key(self).and_then(|key| self.session.widenings.0.get(&key))
        {
            floors.iter().for_each(|(&local, &ty)| self.frame.inference.set_floor(Choice::Local(local), ty));
        }
    }
}
