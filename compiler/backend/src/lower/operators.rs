//! An overloaded operator becomes a call. A built-in one stays, with a cast where a C++ compiler needs help.

use super::{Lowering, Piece, conversions, expressions, pieces};
use moot_checker::instances::InstanceId;
use moot_checker::types::Types;
use moot_syntax::ast::{ExprId, ExprKind};

pub fn lower(cx: &mut Lowering, id: ExprId) {
    let kind = &cx.ast.exprs[id].kind;
    let operands = match kind {
        ExprKind::Unary(_, operand) => std::slice::from_ref(operand),
        ExprKind::Binary(_, pair) | ExprKind::Assign(_, pair) | ExprKind::Index(pair) => pair,
        _ => return,
    };
    expressions::all(cx, operands);
    if let Some(instance) = cx.body.callee(id) {
        as_call(cx, id, instance, operands);
    } else if let ExprKind::Index(pair) = *kind {
        super::guards::index(cx, id, pair);
        super::rows::element(cx, id, pair);
    } else if let ExprKind::Assign(None, [place, value]) = *kind {
        super::dynamic::assignment(cx, [place, value]);
        if !cx.typed(place).has_effects {
            conversions::to_type_of(cx, value, cx.span(place), cx.typed(place).ty);
        }
    }
}

pub fn as_call(cx: &mut Lowering, id: ExprId, instance: InstanceId, operands: &[ExprId]) {
    let kind = &cx.ast.exprs[id].kind;
    let mut arguments: Vec<Piece> = operands.iter().map(|&operand| argument(cx, operand)).collect();
    // A postfix operator has a second parameter, which only tells it from the prefix one.
    if matches!(kind, ExprKind::Unary(operator, _) if operator.is_postfix()) {
        arguments.push(Piece::Number(0));
    }
    let (mut call, mut ending) = (Vec::new(), ")");
    // Operators that C++ evaluates from left to right keep that order, which arguments do not have.
    let is_ordered = matches!(kind, ExprKind::Index(_))
        || matches!(kind, ExprKind::Binary(operator, _) if operator.is_shift());
    if is_ordered && operands.iter().all(|&operand| cx.typed(operand).has_effects) {
        let (left, captures) = (cx.temporary("left"), if cx.function.is_some() { "[&]" } else { "[]" });
        let first = std::mem::replace(&mut arguments[0], left.into());
        call.push(pieces![captures, "() -> decltype(auto) { auto &&", left, " = ", first, "; return "]);
        ending = "); }()";
    }
    call.push(instance.into());
    for (position, argument) in arguments.into_iter().enumerate() {
        call.extend([Piece::Text(if position == 0 { "(" } else { ", " }), argument]);
    }
    call.push(ending.into());
    cx.replace(cx.span(id), Piece::All(call));
}

fn argument(cx: &Lowering, operand: ExprId) -> Piece {
    match cx.ast.exprs[operand].kind {
        ExprKind::Comma(_) => pieces!["(", cx.span(operand), ")"],
        _ => cx.span(operand).into(),
    }
}

pub fn conditional(cx: &mut Lowering, id: ExprId, parts: [ExprId; 3]) {
    let [condition, branches @ ..] = parts;
    // In GNU's `a ?: b` the condition is the first branch.
    expressions::all(cx, &parts[usize::from(condition == branches[0])..]);
    let (ty, [then, otherwise]) = (cx.typed(id).ty, branches.map(|branch| cx.typed(branch)));
    // g++ would bind a `volatile` reference to the bit-field, and fail.
    let mixes_bit_fields = then.ty == otherwise.ty
        && then.is_place
        && otherwise.is_place
        && then.bits.max(otherwise.bits) > 0
        && then.qualifiers.volatile != otherwise.qualifiers.volatile;
    for branch in branches {
        // Nor does it take a 0 for `nullptr` here.
        if mixes_bit_fields || (ty == Types::NULL && cx.typed(branch).ty != ty) {
            conversions::cast(cx, branch, ty);
        }
    }
}
