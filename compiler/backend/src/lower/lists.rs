//! Lists in braces.
//!
//! C converts any number inside braces, and C++ only where no value can be lost. And C++ takes designators only
//! for fields, in order and one level deep, so a list with any other is written out by position.

use super::{Lowering, Piece, Temporary, conversions, expressions, pieces};
use moot_checker::body::{Filling, List};
use moot_checker::types::{Kind, TypeId, Types};
use moot_syntax::ast::{Element, ExprId, ExprKind};
use moot_syntax::collections::Map;
use moot_syntax::operator::Unary;

pub fn lower(cx: &mut Lowering, id: ExprId, elements: &[Element]) {
    let Some(list) = cx.body.lists.get(&id) else {
        return elements.iter().for_each(|element| expressions::lower(cx, element.value));
    };
    for (element, (part, _)) in elements.iter().zip(list.parts()) {
        expressions::lower(cx, element.value);
        let to = cx.types.split(part).0;
        if narrows(cx, element.value, to) {
            conversions::cast(cx, element.value, to);
        }
    }
    if let Some(filling) = &list.rearranged {
        let (first, values) = compute_in_order(cx, elements, list);
        let mut pieces = Vec::new();
        write_out(cx, filling, list.ty, &values, &mut pieces);
        let mut written = Piece::All(pieces);
        if !values.is_empty() {
            let whole = cx.temporary("list");
            written = pieces![
                "{({ ",
                first,
                Piece::Declaration(list.ty, whole),
                " = ",
                written,
                "; ",
                whole,
                "; })}"
            ];
        }
        cx.replace(cx.span(id), written);
    }
}

/// Where the new order of a struct's values could change them: declarations that compute them in the old one.
fn compute_in_order(cx: &mut Lowering, elements: &[Element], list: &List) -> (Piece, Map<ExprId, Temporary>) {
    let varies = |value: ExprId| {
        let typed = cx.typed(value);
        typed.at_run_time || typed.has_effects
    };
    let values: Vec<_> =
        elements.iter().map(|it| it.value).zip(list.parts()).filter(|&(value, _)| varies(value)).collect();
    let is_array = |ty| matches!(cx.types.kind(cx.types.bare(ty)), Kind::Array(..));
    let is_needed = cx.function.is_some()
        && !is_array(list.ty)
        && !values.is_sorted_by_key(|(_, (_, way))| way)
        && values.iter().any(|&(value, _)| cx.typed(value).has_effects)
        && !values.iter().any(|&(_, (part, _))| is_array(part));
    let (mut declarations, mut names) = (Vec::new(), Map::default());
    for (value, (part, _)) in values.into_iter().filter(|_| is_needed) {
        let name = cx.temporary("value");
        declarations.push(pieces![
            "[[maybe_unused]] ",
            Piece::Declaration(part, name),
            " = ",
            cx.span(value),
            "; "
        ]);
        names.insert(value, name);
    }
    (Piece::All(declarations), names)
}

fn narrows(cx: &mut Lowering, value: ExprId, to: TypeId) -> bool {
    let (from, types) = (cx.decayed(value), &cx.types);
    if from == to || !types.is_number(to) || matches!(types.kind(to), Kind::Enum(_)) {
        return false;
    } else if !types.is_number(from) {
        return from == Types::FOREIGN_VALUE || (to == Types::BOOL && types.pointee(from).is_some());
    }
    let mut literal = value;
    while let ExprKind::Parenthesised(inner) | ExprKind::Unary(Unary::Negate, inner) =
        cx.ast.exprs[literal].kind
    {
        literal = inner;
    }
    let is_literal = matches!(cx.ast.exprs[literal].kind, ExprKind::Floating(_));
    match (cx.constant(value), types.is_floating(from), types.is_floating(to)) {
        (Some(constant), _, true) => constant.abs() > 1 << 24,
        (Some(constant), _, false) => types.wrap(constant, to) != constant,
        (None, true, true) => from.0 > to.0 && !is_literal,
        (None, false, false) => !types.holds(to, types.width(from)),
        (None, ..) => true,
    }
}

fn write_out(
    cx: &mut Lowering,
    filling: &Filling,
    ty: TypeId,
    values: &Map<ExprId, Temporary>,
    pieces: &mut Vec<Piece>,
) {
    if let Some(whole) = filling.whole {
        return pieces.push(values.get(&whole).map_or(cx.span(whole).into(), |&name| name.into()));
    }
    pieces.push("{".into());
    let mut written = 0;
    for (&position, part) in &filling.parts {
        if let Some(union) = cx.types.as_record(ty).filter(|_| cx.types.is_union(ty) && position > 0) {
            // Only its name can pick a later member of a union.
            let name = cx.types.filled_fields(union).and_then(|fields| fields[position as usize].name);
            pieces.extend(name.into_iter().flat_map(|name| [".".into(), Piece::Word(name), " = ".into()]));
        } else {
            pieces.extend((written > 0).then_some(", ".into()));
            pieces.extend((written..position).map(|_| "{}, ".into()));
        }
        let inner = cx.types.filled_part(ty, position).unwrap_or(Types::ERROR);
        write_out(cx, part, cx.types.bare(inner), values, pieces);
        written = position + 1;
    }
    pieces.push("}".into());
}
