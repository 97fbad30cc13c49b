//! Rows, and the spread structs that give them. `emit/rows.rs` has their C++.

use super::{Lowering, Piece, pieces};
use moot_checker::types::{Kind, TypeId};
use moot_syntax::ast::{ExprId, Function};
use moot_syntax::source::Span;
use moot_syntax::symbol::Symbol;

/// `columns[index]`, if that gives a row.
pub fn element(cx: &mut Lowering, id: ExprId, [columns, index]: [ExprId; 2]) {
    if let Some(record) = cx.types.as_record(cx.typed(columns).ty) {
        cx.replace(
            cx.span(id),
            pieces![Piece::RowAt(record), "(", cx.span(columns), ", (", cx.span(index), "))"],
        );
    }
}

/// What follows the name of a field of `owner`. A row has each field in a cell, unless that is a row itself.
pub fn cell_suffix(cx: &mut Lowering, owner: TypeId, name: Symbol) -> Option<&'static str> {
    let record = cx.types.as_record(owner).filter(|_| cx.types.is_row(owner))?;
    matches!(cx.types.member(record, name).map(|field| cx.types.kind(field.ty)), Some(Kind::Reference(_)))
        .then_some(".value")
}

/// A function that returns a reference to a row returns the row.
pub fn result(cx: &mut Lowering, function: &Function, result: TypeId) {
    let gap = cx.ast.specifier_of(function.result).span.between(function.name.span);
    if cx.types.is_row(cx.types.bare(result))
        && function.lambda().is_none()
        && let Some(at) = cx.text(gap).find('&')
    {
        let start = gap.start + at as u32;
        cx.replace(Span { start, end: start + 1, ..gap }, "");
    }
}
