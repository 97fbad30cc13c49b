//! Types as they are written: each `+`, instance and `typeof` gives way to the name of the type that it is.

use super::{Lowering, Piece, expressions, pieces};
use moot_checker::body::{Chosen, TypedSpecifier};
use moot_checker::types::{Kind, Length, TypeId, Types};
use moot_syntax::ast::*;

/// A type with one declarator.
pub fn lower(cx: &mut Lowering, id: TypeNameId) {
    let name = &cx.ast.type_names[id];
    specifier(cx, name.specifier, name.layers.is_empty());
    declarator(cx, id);
    if let Some(Chosen { base, added, .. }) = cx.body.type_names.get(id).and_then(|typed| typed.chosen) {
        name_type(cx, cx.ast.specifier_of(id), base, added, true);
    }
}

/// What the type is, with its `+` chosen.
pub fn full(cx: &Lowering, id: TypeNameId) -> TypeId {
    let typed = cx.body.type_names.get(id);
    typed.map_or(Types::ERROR, |typed| typed.chosen.map_or(typed.written, |chosen| chosen.full))
}

/// A `+` is left as it is, since each declarator has its own choice. `is_alone` says that no declarator adds
/// to the type.
pub fn specifier(cx: &mut Lowering, id: SpecifierId, is_alone: bool) {
    let Some(TypedSpecifier { ty, typedef }) = cx.body.specifiers.get(id) else { return };
    let specifier = &cx.ast.specifiers[id];
    words(cx, specifier);
    let is_tagged = matches!(cx.types.kind(ty), Kind::Record(_) | Kind::Enum(_));
    let piece = match specifier.base {
        _ if specifier.strengthened => return,
        Base::Error | Base::Primitive(_) | Base::Complex(_) => return,
        Base::Record(record) if cx.ast.records[record].is_member => return,
        Base::LocalTypedef(_) if !cx.is_hoisted => return,
        // Such a type has no name.
        Base::Typeof(operand) if ty == Types::FOREIGN_VALUE || cx.types.has_run_time_length(ty) => {
            expressions::lower(cx, operand);
            pieces!["__typeof__(", cx.span(operand), ")"]
        }
        Base::Tag(_) if is_tagged => Piece::Tag(ty),
        Base::Name(_) => typedef.map_or(Piece::Specifier(ty), Piece::Typedef),
        _ if is_alone => return name_type(cx, specifier, ty, Qualifiers::NONE, true),
        _ => Piece::Specifier(ty),
    };
    cx.replace(specifier.type_span, piece);
}

/// Puts `base` in the place of the specifier's type. `added` are qualifiers that the source lacks.
pub fn name_type(
    cx: &mut Lowering,
    specifier: &Specifier,
    base: TypeId,
    added: Qualifiers,
    has_one_declarator: bool,
) {
    let mut core = base;
    while let Some(to) = cx.types.pointee(core) {
        core = cx.types.split(to).0;
    }
    // `char *` can stand where one name does, unless qualifiers or more declarators would bind to the `char`.
    let needs_no_alias = !matches!(cx.types.kind(core), Kind::Array(..) | Kind::Function(_))
        && has_one_declarator
        && specifier.qualifiers == Qualifiers::NONE
        && specifier.attributes.restricted.is_empty()
        && !specifier.storage.constexpr;
    let ty = cx.types.qualified(base, added);
    cx.replace(specifier.type_span, if needs_no_alias { Piece::Type(ty) } else { Piece::Specifier(ty) });
}

/// The words and attributes that C++ spells differently, wants elsewhere or does without.
fn words(cx: &mut Lowering, specifier: &Specifier) {
    for &(span, word) in &specifier.words {
        let spelling = match word {
            Word::Redundant => "",
            Word::Restrict => "__restrict",
            Word::ThreadLocal => "thread_local",
            Word::NoReturn => "__attribute__((noreturn))",
            Word::Alignas => "alignas",
            Word::Bool => "bool",
            Word::NoParameters => "void",
        };
        cx.replace(span, spelling);
    }
    attributes(cx, &specifier.attributes);
    let (mut front, mut others, mut rest) = (Vec::new(), Vec::new(), specifier.span);
    for &attribute in &specifier.attributes.misplaced {
        front.extend([attribute.into(), " ".into()]);
        others.push(rest.until(attribute).into());
        rest.start = attribute.end;
    }
    if !front.is_empty() {
        cx.replace(specifier.span, pieces![Piece::All(front), Piece::All(others), rest]);
    }
}

pub fn attributes(cx: &mut Lowering, attributes: &Attributes) {
    expressions::all(cx, &attributes.mentions);
    expressions::all(cx, &attributes.alignments);
}

pub fn declarator(cx: &mut Lowering, id: TypeNameId) {
    let name = &cx.ast.type_names[id];
    attributes(cx, &name.attributes);
    for layer in &name.layers {
        match layer {
            Layer::Array { length, .. } => expressions::all(cx, length.as_slice()),
            Layer::Function { parameters, .. } => parameters.iter().for_each(|each| parameter(cx, each)),
            Layer::Pointer(_) | Layer::Reference => {}
        }
    }
}

/// The first brackets of a parameter can hold only a constant in C++, and it needs none.
pub fn parameter(cx: &mut Lowering, parameter: &Parameter) {
    lower(cx, parameter.ty);
    let Some(&Layer::Array { length, span }) = cx.ast.type_names[parameter.ty].layers.last() else { return };
    let has_words =
        length.is_some_and(|length| cx.text(span).trim_matches(['[', ']', ' ']) != cx.text(cx.span(length)));
    let written = cx.body.type_names.get(parameter.ty).map_or(Types::ERROR, |typed| typed.written);
    if has_words || matches!(cx.types.kind(written), Kind::Array(_, Length::Opaque(_))) {
        cx.replace(span, "[]");
    }
}
