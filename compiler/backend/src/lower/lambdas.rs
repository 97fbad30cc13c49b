//! A lambda becomes a struct of its captures, and a function that takes that struct first. One that has nothing in
//! its struct does without it.

use super::{Lowering, Piece, Temporary, expressions, pieces};
use moot_checker::instances::{Instance, InstanceId};
use moot_checker::types::{Kind, Length, Passing, TypeId, Types};
use moot_syntax::ast::{CaptureMode, ExprId, ExprKind, Function, LambdaId, LocalId};
use moot_syntax::source::Span;

const CLOSURE: Temporary = Temporary("captured", 0);

/// Where the lambda is written.
pub fn closure(cx: &mut Lowering, id: ExprId, lambda: LambdaId) {
    let ty = cx.typed(id).ty;
    let Some(closure) = cx.program.model.declarations.closures.get(&ty) else { return };
    let mut values = Vec::new();
    for (capture, captured) in cx.ast.lambdas[lambda].captures.iter().zip(&closure.captured) {
        let Some(value) =
            capture.value.filter(|_| capture.mode != CaptureMode::Type && captured.constant.is_none())
        else {
            continue;
        };
        let written = if capture.is_own {
            expressions::lower(cx, value);
            pieces!["(", cx.span(value), ")"]
        } else {
            cx.kept.insert(value);
            Piece::Word(cx.ast.locals[capture.local].name.symbol)
        };
        values.push(if capture.mode == CaptureMode::Reference {
            pieces!["&", written]
        } else {
            copy(cx.types, captured.ty, written)
        });
    }
    cx.replace(cx.span(id), pieces![Piece::Specifier(ty), "{", Piece::listed(values), "}"]);
}

/// An array is copied element by element.
fn copy(types: &Types, ty: TypeId, place: Piece) -> Piece {
    let Kind::Array(element, Length::Known(length)) = types.kind(ty) else { return place };
    let elements = (0..length)
        .map(|at| copy(types, element, pieces![place.clone(), "[", Piece::Number(at.into()), "]"]));
    pieces!["{", Piece::listed(elements), "}"]
}

/// Gives the lambda's function a header, and starts its body with a name for each capture.
pub fn function(cx: &mut Lowering, function: &Function, instance: &Instance) {
    let ty = cx.types.bare(instance.parameters[0]);
    let (Some(closure), Some(body)) = (cx.program.model.declarations.closures.get(&ty), function.body) else {
        return;
    };
    let own = (!cx.types.is_empty_closure(ty)).then(|| Piece::Declaration(instance.parameters[0], CLOSURE));
    let parameters =
        own.into_iter().chain(function.parameters[1..].iter().map(|parameter| parameter.span.into()));
    let (result, dots) = (
        Piece::Specifier(instance.result.unwrap_or(Types::VOID)),
        if function.variadic { ", ...) " } else { ") " },
    );
    cx.replace(
        function.header,
        pieces![result, " ", function.name.span, "(", Piece::listed(parameters), dots],
    );
    let (mut names, mut is_hidden) = (Vec::new(), false);
    for (capture, captured) in cx.ast.lambdas[closure.lambda].captures.iter().zip(&closure.captured) {
        let (local, Some(typed)) = (&cx.ast.locals[capture.local], cx.body.locals.get(capture.local)) else {
            continue;
        };
        let (name, reference) = (local.name.symbol, cx.types.intern(Kind::Reference(typed.ty)));
        names.push(match (captured.constant, capture.mode) {
            _ if local.is_typedef => pieces!["[[maybe_unused]] typedef ", Piece::Named(typed.ty, name), "; "],
            (Some(bits), _) => {
                let value = Piece::Value {
                    ty: cx.types.bare(typed.ty),
                    value: cx.types.intern(Kind::Constant(bits)),
                };
                pieces!["[[maybe_unused]] ", Piece::Named(typed.ty, name), " = ", value, "; "]
            }
            (None, CaptureMode::Type) => continue,
            (None, mode) => {
                let sign = if mode == CaptureMode::Reference { " = *" } else { " = " };
                pieces![
                    "[[maybe_unused]] ",
                    Piece::Named(reference, name),
                    sign,
                    CLOSURE,
                    ".",
                    Piece::Word(name),
                    "; "
                ]
            }
        });
        is_hidden |= function.locals.clone().any(|own| cx.ast.locals[LocalId(own)].name.symbol == name);
    }
    let whole = cx.ast.statements[body].span;
    let brace = Span { end: whole.start + 1, ..whole };
    if is_hidden {
        cx.replace(whole, pieces!["{ ", Piece::All(names), whole, " }"]);
    } else if !names.is_empty() {
        cx.replace(brace, pieces![brace, " ", Piece::All(names)]);
    }
}

/// A call of a lambda with nothing in its struct.
pub fn call_alone(cx: &mut Lowering, callee: ExprId, instance: InstanceId) {
    if cx.typed(callee).has_effects {
        expressions::lower(cx, callee);
        cx.replace(cx.span(callee), pieces!["((void)", cx.span(callee), ", ", instance, ")"]);
    } else {
        cx.replace(cx.span(callee), instance);
    }
}

/// Makes the lambda something that C++ can call, which calls the instance.
pub fn hand_over(cx: &mut Lowering, id: ExprId, instance: InstanceId) {
    let (span, typed) = (cx.span(id), cx.typed(id));
    if cx.types.is_empty_closure(typed.ty) {
        if let ExprKind::Local(local) = cx.ast.exprs[cx.ast.bare(id)].kind {
            cx.may_be_unused.push(local);
        }
        let effects = if typed.has_effects { pieces!["(void)", span, ", "] } else { pieces![] };
        return cx.replace(span, pieces!["(", effects, "&", instance, ")"]);
    }
    let called = &cx.program.model.instances[instance];
    let names: Vec<Temporary> = called.parameters.iter().map(|_| cx.temporary("passed")).collect();
    let parameters =
        called.parameters.iter().zip(&names).skip(1).map(|(&ty, &name)| Piece::Declaration(ty, name));
    let changes = if cx.types.passing(called.parameters[0]) == Passing::ConstReference {
        ") -> "
    } else {
        ") mutable -> "
    };
    let head = pieces![
        "[",
        names[0],
        " = ",
        span,
        "](",
        Piece::listed(parameters),
        changes,
        Piece::Type(called.result.unwrap_or(Types::VOID))
    ];
    cx.replace(
        span,
        pieces![head, " { return ", instance, "(", Piece::listed(names.into_iter().map(Piece::from)), "); }"],
    );
}
