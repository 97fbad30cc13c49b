//! `dynamic_cast`, the fields of a dynamic value, and assignments through the pointers that such a cast makes.

use super::{Lowering, Piece, expressions, pieces};
use moot_checker::types::Types;
use moot_syntax::ast::{ExprId, Name};

/// `dynamic_cast<T *>(operand)`. Returns whether it is MOOT's, and not one between C++ classes.
pub fn cast(cx: &mut Lowering, id: ExprId, operand: ExprId) -> bool {
    let (from, to) = (cx.decayed(operand), cx.typed(id).ty);
    let [given, wanted] = [from, to].map(|ty| cx.types.bare(cx.types.pointee(ty).unwrap_or(ty)));
    if cx.types.is_foreign(given) {
        return false;
    }
    expressions::lower(cx, operand);
    let test = if cx.types.is_dynamic(given) && given != wanted {
        Piece::IfMember(given, wanted)
    } else {
        pieces![]
    };
    let [own, asked] = [from, to].map(|ty| cx.types.pointee(ty).map(|it| cx.types.split(it).1));
    let is_as_tested = cx.types.is_dynamic(given) && own == asked;
    let pointer = pieces![test, "(", cx.span(operand), ")"];
    cx.replace(
        cx.span(id),
        if is_as_tested { pointer } else { pieces!["((", Piece::Type(to), ")", pointer, ")"] },
    );
    true
}

pub fn field(cx: &mut Lowering, name: Name) {
    cx.replace(name.span, pieces![Piece::SharedField(name.symbol), "()"]);
}

/// A struct whose padding may be another struct's fields is assigned by an operator that spares it.
pub fn assignment(cx: &mut Lowering, [place, value]: [ExprId; 2]) {
    if cx.types.has_borrowed_padding(cx.typed(place).ty) {
        let sign = cx.span(place).between(cx.span(value));
        match cx.typed(value).ty == Types::BRACES {
            true => cx.replace(sign, pieces![" <<= ", Piece::Specifier(cx.typed(place).ty)]),
            false => cx.replace(sign, " <<= "),
        }
    }
}
