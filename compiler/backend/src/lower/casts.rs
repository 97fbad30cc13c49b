//! Casts, and `T(a)`.

use super::{Lowering, Piece, conversions, expressions, pieces, written_types};
use moot_checker::types::{Kind, TypeId, Types};
use moot_syntax::ast::{Base, ExprId, TypeNameId};

pub fn cast(cx: &mut Lowering, name: TypeNameId, operand: ExprId) {
    lower_operand(cx, operand, written_types::full(cx, name));
    written_types::lower(cx, name);
}

pub fn construct(cx: &mut Lowering, id: ExprId, name: TypeNameId, arguments: &[ExprId]) {
    let (ty, specifier, span) = (written_types::full(cx, name), cx.ast.specifier_of(name), cx.span(id));
    match *arguments {
        [operand] => lower_operand(cx, operand, ty),
        _ => expressions::all(cx, arguments),
    }
    written_types::lower(cx, name);
    // Only a type of one word can stand there.
    if !matches!(specifier.base, Base::Primitive(_) | Base::Name(_)) {
        cx.replace(specifier.type_span, Piece::Specifier(ty));
    }
    if arguments.is_empty() && cx.types.has_fixed_field(ty) {
        // C++ gives a struct with a constant field no constructor.
        cx.replace(span, pieces![Piece::Specifier(ty), "{}"]);
    } else if cx.cleanups.starts_deferred_statement(span) {
        // At the start of a statement C++ would read `T(a)` as a declaration.
        cx.replace(span, pieces!["(", span, ")"]);
    }
}

fn lower_operand(cx: &mut Lowering, operand: ExprId, target: TypeId) {
    expressions::lower(cx, operand);
    let to = cx.types.bare(target);
    if to == Types::VOID {
        return;
    }
    let from = cx.decayed(operand);
    let is_pointed_at =
        cx.body.conversions.get(&operand).is_some_and(|conversion| conversion.function.is_some());
    let is_address = from == Types::NULL || cx.types.pointee(from).is_some() || is_pointed_at;
    let is_narrow = cx.types.is_integer(to)
        && to != Types::BOOL
        && u64::from(cx.types.width(to).0) < cx.types.target.pointer_bytes * 8;
    let only_refers = matches!(cx.types.kind(target), Kind::Reference(_)) && cx.typed(operand).is_place;
    // C cuts a pointer down to a narrow integer at once; C++ wants two steps.
    if is_address && is_narrow && !only_refers {
        conversions::cast(cx, operand, cx.types.size_type());
    }
}
