//! What a dynamic type can hold, and what a struct can be spread over.

use super::Resolver;
use crate::types::{Field, Form, GenericId, Kind, RecordId, TypeId, Types};
use moot_syntax::ast::Members;
use moot_syntax::collections::Set;
use moot_syntax::diagnostics::{Code, Diagnostic};
use moot_syntax::source::Origin;

/// The members that are listed. Those below a bound wait for the hierarchy.
pub(super) fn members(resolver: &mut Resolver, id: GenericId, members: &Members) -> Vec<Field> {
    match *members {
        Members::Below(bound) => {
            let bound = Some(resolver.resolve_specifier(bound));
            resolver.session.types.generics[id].form = Form::Dynamic { bound };
            Vec::new()
        }
        Members::Listed(ref listed) => {
            let fields = listed.iter().map(|&(name, label)| {
                resolver.refuse_plus(resolver.ast.specifier_of(name), "a member");
                let (ty, span) = (resolver.resolve(name), resolver.ast.type_names[name].span);
                resolver.session.declarer().complete(ty);
                Field { name: Some(label), ty, bits: None, alignment: 1, span }
            });
            fields.collect()
        }
    }
}

/// All that the record holds by value is complete.
pub(super) fn check(resolver: &mut Resolver, record: RecordId) {
    let fault = match resolver.session.types.generic_of(record).form {
        Form::Dynamic { .. } => faulty_member(&mut resolver.session.types, record),
        Form::Spread => faulty_spread(resolver, record),
        Form::Plain | Form::Row => None,
    };
    if let Some(fault) = fault
        && !std::mem::replace(&mut resolver.session.types.records[record].faulty, true)
    {
        resolver.frame.fault(fault);
    }
}

fn faulty_member(types: &mut Types, record: RecordId) -> Option<Diagnostic> {
    let (mut seen, mut labels) = (Set::default(), Set::default());
    types.fields(record)?.iter().filter(|member| member.ty != Types::ERROR).find_map(|member| {
        let (why, help) = if !seen.insert(member.ty) || !labels.insert(member.name) {
            ("another member has that type or that name", "leave one out, or put it in a struct of its own")
        } else {
            objection_to_member(types, member.ty)?
        };
        let message = format!(
            "{} cannot be a member of {}: {why}",
            types.show(member.ty),
            types.generic_of(record).name
        );
        Some(Diagnostic::new(Code::Dynamic, member.span, message).help(help))
    })
}

fn objection_to_member(types: &mut Types, ty: TypeId) -> Option<(&'static str, &'static str)> {
    Some(match types.kind(ty) {
        Kind::Array(..) => ("it is an array", "put it in a struct"),
        Kind::Reference(_) | Kind::Function(_) => ("it is no value", "use a pointer"),
        Kind::Qualified(..) => ("it has a qualifier", "leave out the `const` or `volatile`"),
        _ if types.is_dynamic(ty) => ("it is dynamic itself", "list its members, or put it in a struct"),
        _ if types.has_fixed_field(ty) => {
            ("it has a `const` or `&` field", "make that field a plain one or a pointer")
        }
        _ => return None,
    })
}

fn faulty_spread(resolver: &mut Resolver, record: RecordId) -> Option<Diagnostic> {
    let (types, first_replacements) =
        (&mut resolver.session.types, &resolver.session.declarations.first_replacements);
    let generic = types.generic_of(record);
    let (span, holes) = (generic.span, generic.holes.iter().filter(|&&hole| !types.is_value(hole)).count());
    if holes != 1 || generic.fields.as_ref()?.len() != 1 || generic.is_union {
        let message = "a spread struct needs exactly one field, and one hole for a type";
        return Some(Diagnostic::new(Code::Row, span, message));
    }
    let element = types.spread_element(record).filter(|&element| !types.is_faulty(element))?;
    let in_library = (resolver.sources.origin(span) == Origin::Library).then(|| resolver.sources.text(span));
    let (why, help) = match (in_library, types.is_dynamic(element)) {
        (Some("Columns"), true) => (
            "is dynamic, so it cannot be kept in columns".into(),
            "use a `Mixed`, or make it a field of a struct",
        ),
        (Some("MootVecs"), false) => {
            ("is not dynamic, so it cannot be kept in a `Mixed`".into(), "use a `Vec` or a `Soa`")
        }
        _ => (
            format!("{}, so it cannot be kept in columns", types.objection_to_spreading(element)?),
            "make it a field of another struct, which keeps it whole, or use a `Vec`",
        ),
    };
    let place = first_replacements.get(&element).copied().unwrap_or(span);
    Some(Diagnostic::new(Code::Row, place, format!("{} {why}", types.show(element))).help(help))
}
