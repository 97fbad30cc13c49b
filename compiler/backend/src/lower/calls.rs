//! A call names the instance that was chosen, so that C++ has no overload to choose.

use super::{Lowering, Piece, conversions, expressions, lambdas, operators, pieces};
use moot_checker::body::{Intrinsic, Referent};
use moot_checker::types::{Kind, Rank, TypeId, Types};
use moot_syntax::ast::{ExprId, ExprKind};
use moot_syntax::source::Origin;

pub fn lower(cx: &mut Lowering, id: ExprId, callee: ExprId, arguments: &[ExprId]) {
    match cx.typed(id).referent {
        Referent::Intrinsic(Intrinsic::IsPlain | Intrinsic::IsRow | Intrinsic::NeedsDrop)
            if cx.constant(id).is_some() =>
        {
            return expressions::as_truth(cx, id);
        }
        Referent::Intrinsic(Intrinsic::SortKey) => {
            return cx.replace(cx.span(id), Piece::Number(cx.constant(id).unwrap_or(0)));
        }
        Referent::Intrinsic(_) => cx.replace(cx.span(callee), Piece::Supported(cx.span(callee))),
        Referent::Callee { instance, .. } if cx.types.is_empty_closure(cx.typed(callee).ty) => {
            lower_arguments(cx, arguments);
            return lambdas::call_alone(cx, callee, instance);
        }
        _ => {}
    }
    let is_named = cx.is_function_name(callee);
    // A name that stands alone there is replaced along with the call.
    if !(is_named && matches!(cx.ast.exprs[callee].kind, ExprKind::Name(_) | ExprKind::Local(_))) {
        expressions::lower(cx, callee);
    }
    lower_arguments(cx, arguments);
    let Referent::Callee { instance, is_overloaded } = cx.typed(id).referent else { return };
    if !is_named {
        return operators::as_call(cx, id, instance, &[&[callee], arguments].concat());
    }
    let chosen = &cx.program.model.instances[instance];
    let function = &cx.ast.functions[chosen.function];
    if cx.program.sources.origin(function.span) == Origin::Prelude {
        if is_overloaded {
            pin_overload(cx, &chosen.parameters, arguments);
        }
        // The preprocessor would part the argument of this macro at a comma in braces.
        if let ("assert", &[condition]) = (&cx.program.symbols[function.name.symbol], arguments)
            && cx.text(cx.span(condition)).contains('{')
        {
            cx.replace(cx.span(condition), pieces!["(", cx.span(condition), ")"]);
        }
    }
    if cx.typed(callee).has_effects {
        cx.replace(cx.span(callee), pieces!["((void)", cx.span(callee), ", ", instance, ")"]);
    } else {
        cx.replace(cx.span(cx.ast.bare(callee)), instance);
    }
}

/// Temporaries are numbered in the order of typing, in which lists in braces wait for the other arguments.
fn lower_arguments(cx: &mut Lowering, arguments: &[ExprId]) {
    for are_lists in [false, true] {
        for &argument in arguments {
            if (cx.typed(argument).ty == Types::BRACES) == are_lists {
                expressions::lower(cx, argument);
            }
        }
    }
}

/// C++ chooses among the C library's overloads itself, so the arguments must leave it no doubt.
fn pin_overload(cx: &mut Lowering, parameters: &[TypeId], arguments: &[ExprId]) {
    // Its <math.h> takes the standard integer types only.
    for (&argument, &parameter) in arguments.iter().zip(parameters) {
        let ty = cx.typed(argument).ty;
        let is_unusual = matches!(cx.types.kind(ty), Kind::Enum(_))
            || (cx.types.is_integer(ty) && cx.types.width(ty).0 > 64);
        if is_unusual && cx.types.is_floating(parameter) {
            conversions::cast(cx, argument, parameter);
        }
    }
    // It would find a converted integer ambiguous among the overloads of `abs` or `div`.
    let Some(&first) = parameters.first() else { return };
    if cx.types.is_integer(first) && parameters.iter().all(|&parameter| parameter == first) {
        for &argument in arguments {
            if cx
                .body
                .conversions
                .get(&argument)
                .is_some_and(|conversion| conversion.rank == Rank::Conversion)
            {
                conversions::cast(cx, argument, first);
            }
        }
    }
}
