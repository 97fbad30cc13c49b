//! `(T){...}` is a value in C++, and a variable of its block in C. It gets storage where that matters.

use super::{Lowering, Piece, expressions, pieces, written_types};
use moot_checker::types::Kind;
use moot_syntax::ast::{ExprId, TypeNameId};
use moot_syntax::source::Span;

/// For each open block, the declarations that go after its opening brace.
#[derive(Default)]
pub struct Storage(Vec<Vec<Piece>>);

pub fn open_block(cx: &mut Lowering) {
    cx.literals.0.push(Vec::new());
}

pub fn close_block(cx: &mut Lowering, block: Span) {
    if let Some(declarations) = cx.literals.0.pop().filter(|all| !all.is_empty()) {
        cx.replace(Span { end: block.start + 1, ..block }, pieces!["{", Piece::All(declarations)]);
    }
}

pub fn lower(cx: &mut Lowering, id: ExprId, name: TypeNameId, braces: ExprId) {
    written_types::lower(cx, name);
    expressions::lower(cx, braces);
    let (typed, span, list) = (cx.typed(id), cx.span(id), cx.span(braces));
    if !typed.is_place {
        return cx.replace(span, pieces![Piece::Specifier(typed.ty), list]);
    }
    let (storage, changeable) = (cx.temporary("literal"), cx.types.split_deep(typed.ty).0);
    let declaration = Piece::Declaration(changeable, storage);
    let is_fixed = cx.types.has_fixed_field(cx.types.stored(typed.ty));
    let needs_value = is_fixed || cx.function.is_some_and(|function| function.storage.constexpr);
    let Some(block) = cx.literals.0.last_mut() else {
        cx.lowered.preamble.push(pieces!["static ", declaration, " = ", list, ";"]);
        return cx.replace(span, storage);
    };
    block.extend([" ".into(), declaration, Piece::Text(if needs_value { "{};" } else { ";" })]);
    if is_fixed || matches!(cx.types.kind(typed.ty), Kind::Array(..)) {
        // It cannot be assigned, so its bytes are copied.
        let initial = cx.temporary("initial");
        let made = pieces!["(__extension__({ ", Piece::Declaration(changeable, initial), " = ", list, "; "];
        let copied =
            pieces!["__builtin_memcpy((void *)&", storage, ", &", initial, ", sizeof ", initial, "); }), "];
        cx.replace(span, pieces![made, copied, storage, ")"]);
    } else {
        cx.replace(span, pieces!["(", storage, " = ", Piece::Specifier(typed.ty), list, ")"]);
    }
}
