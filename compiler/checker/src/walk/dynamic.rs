//! `dynamic_cast`, and the fields of a dynamic value.

use super::Walk;
use crate::types::{Field, TypeId, Types};
use crate::value::Value;
use moot_syntax::ast::Name;
use moot_syntax::diagnostics::{Code, Diagnostic};
use moot_syntax::source::Span;

/// `dynamic_cast<declared>(value)`.
pub(super) fn cast(walk: &mut Walk, value: Value, declared: TypeId, span: Span) -> Value {
    let types = &mut walk.session.types;
    let result = Value { has_effects: value.has_effects, ..types.result_of(declared) };
    let (from, to) = (types.decayed_type(&value), types.bare(declared));
    let is_foreign = |ty| types.is_foreign(types.pointee(ty).map_or(ty, |to| types.bare(to)));
    if value.is_open() || types.is_faulty(from) || types.is_faulty(to) || is_foreign(from) {
        return result;
    }
    let Some(((given, own), (wanted, asked))) = types
        .pointee(from)
        .zip(types.pointee(to))
        .map(|(given, wanted)| (types.split(given), types.split(wanted)))
    else {
        let diagnostic =
            Diagnostic::new(Code::Dynamic, span, "`dynamic_cast` makes one pointer from another");
        walk.frame.fault(diagnostic.help("write it as in `dynamic_cast<Circle *>(&shape)`"));
        return result;
    };
    let refusal = |why: String| {
        let message = format!("`dynamic_cast` cannot make {} from {}", types.show(to), types.show(from));
        Diagnostic::new(Code::Dynamic, span, message).label(why)
    };
    let refusal = refusal(String::new());
    let fault = if !asked.covers(own) {
        Some(refusal.label("what it points at would lose its `const` or `volatile`"))
    } else if given == wanted {
        None
    } else if types.is_dynamic(given) {
        let why = format!("{} is no member of {}", types.show(wanted), types.show(given));
        (!types.dynamic_members(given).contains(&wanted)).then(|| refusal.label(why))
    } else {
        overlay(walk, wanted, given, refusal)
    };
    fault.into_iter().for_each(|fault| walk.frame.fault(fault));
    result
}

/// Lets a pointer to `weaker` point at a `stronger`, or gives `refusal` the reason why it cannot.
fn overlay(walk: &mut Walk, weaker: TypeId, stronger: TypeId, refusal: Diagnostic) -> Option<Diagnostic> {
    let session = &mut *walk.session;
    let [own, other] = [weaker, stronger].map(|ty| session.types.show(ty));
    let Some((wanted, given)) = session.types.as_record(weaker).zip(session.types.as_record(stronger)) else {
        return Some(refusal.label("it needs two structs, or a dynamic type and one of its members"));
    };
    if !session.subsumes(weaker, stronger) {
        return Some(session.with_cause(
            refusal.label(format!("{own} does not subsume {other}")),
            weaker,
            stronger,
        ));
    } else if let Err(why) = session.types.overlay(wanted, given) {
        let help = format!("start {other} with the fields of {own}, or take it as `{own}+`");
        return Some(refusal.label(why.describe(walk.symbols, &own, &other)).help(help));
    }
    let generic = &mut session.types.generics[session.types.records[wanted].generic];
    generic.is_overlaid = true;
    let why = format!("a header defines {own}, so C++ may assume that it is never a {other}");
    generic.is_external.then(|| refusal.label(why))
}

/// Names the member that keeps a dynamic value from having the field.
pub(super) fn no_field(walk: &mut Walk, dynamic: TypeId, name: Name) -> Value {
    let (types, word) = (&mut walk.session.types, &walk.symbols[name.symbol]);
    let field_of = |types: &mut Types, member| types.member(types.as_record(member)?, name.symbol);
    let members = types.dynamic_members(dynamic);
    let model: Option<Field> = members.iter().find_map(|&member| field_of(types, member));
    let odd =
        members.iter().copied().find(|&member| model.is_some_and(|field| !types.shares(member, &field)));
    let why = match odd.map(|member| (types.show(member), field_of(types, member))) {
        Some((member, None)) => format!("{member} has none"),
        Some((member, Some(own))) if model.is_some_and(|field| field.ty != own.ty) => {
            format!("in {member} it has another type, {}", types.show(own.ty))
        }
        Some((member, Some(_))) => format!("in {member} it is packed or a bit-field"),
        None => "none of its members has one".into(),
    };
    let message = format!("{} has no field `{word}`: {why}", types.show(dynamic));
    let help = "write a function for each member, or get at one with `dynamic_cast`";
    walk.frame.fault(Diagnostic::new(Code::NoField, name.span, message).help(help));
    Value::ERROR
}
