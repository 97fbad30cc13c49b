//! The members of `dynamic A : B`, which the hierarchy decides.

use super::Declarer;
use crate::hierarchy::Hierarchy;
use crate::types::{Field, Form, GenericId, TypeId, Types};
use moot_syntax::ast::{Name, member_label};
use moot_syntax::collections::Set;
use moot_syntax::diagnostics::{Code, Diagnostic};
use moot_syntax::source::Origin;

pub(super) fn find_members(declarer: &mut Declarer) {
    let generics = &declarer.session.types.generics;
    let bounded = GenericId::all(generics).filter_map(|id| match generics[id].form {
        Form::Dynamic { bound } => Some((id, bound?)),
        _ => None,
    });
    let bounded: Vec<(GenericId, TypeId)> = bounded.collect();
    if bounded.is_empty() {
        return;
    }
    let candidates = candidates(declarer);
    let found: Vec<Vec<Field>> =
        bounded.iter().map(|&(id, bound)| members_of(declarer, id, bound, &candidates)).collect();
    let session = &mut *declarer.session;
    for (&(id, _), members) in bounded.iter().zip(found) {
        session.types.generics[id].fields = Some(members.into());
    }
    session.types.forget_members();
    session.in_declaration(None, |resolver| resolver.expand_instances());
    session.hierarchy = Hierarchy::new(std::mem::take(&mut session.hierarchy.operations), &mut session.types);
    session.forget_guesses();
}

/// The structs with a layout that the program defines or gives a name to, in the order of their names.
fn candidates(declarer: &mut Declarer) -> Vec<(Name, TypeId)> {
    let (ast, declarations, types) =
        (declarer.ast, &declarer.session.declarations, &mut declarer.session.types);
    let records = ast.records.iter().zip(&declarations.records).filter(|(record, _)| !record.in_function);
    let records = records.filter_map(|(record, ty)| record.name.zip(*ty));
    let typedefs = ast.typedefs.iter().zip(&declarations.typedefs);
    let mut typedefs: Vec<_> =
        typedefs.filter_map(|(typedef, state)| Some((typedef.name, state.done()?.0))).collect();
    typedefs.sort_by_key(|(name, _)| &declarer.symbols[name.symbol]);
    let (mut all, mut seen) = (Vec::new(), Set::default());
    for (name, ty) in records.chain(typedefs) {
        let ty = types.merged.get(&ty).copied().unwrap_or(ty);
        let is_struct = types.as_record(ty).is_some_and(|record| types.fields(record).is_some())
            && !types.is_union(ty)
            && !types.is_dynamic(ty);
        if is_struct
            && declarer.sources.origin(name.span) == Origin::User
            && !types.has_holes(ty)
            && !types.is_flexible(ty)
            && seen.insert(ty)
        {
            all.push((name, ty));
        }
    }
    all.sort_by_key(|(name, _)| &declarer.symbols[name.symbol]);
    all
}

fn members_of(
    declarer: &mut Declarer,
    id: GenericId,
    bound: TypeId,
    candidates: &[(Name, TypeId)],
) -> Vec<Field> {
    let (session, mut members) = (&mut *declarer.session, Vec::new());
    let own = session.types.record(id, Vec::new());
    for &(name, ty) in candidates {
        if session.subsumes(bound, ty) && !holds(&mut session.types, ty, own) {
            let label = declarer.symbols.find(&member_label(&declarer.symbols[name.symbol]));
            members.push(Field { name: label, ty, bits: None, alignment: 1, span: name.span });
        }
    }
    if members.is_empty() && bound != Types::ERROR {
        let [shown, bound] = [own, bound].map(|ty| session.types.show(ty));
        let message = format!("{shown} has no members: none of the program's structs is below {bound}");
        let diagnostic = Diagnostic::new(Code::Dynamic, session.types.generics[id].span, message);
        session
            .diagnostics
            .push(diagnostic.help(format!("define one, or list them: `dynamic {shown} {{ A, B }};`")));
        session
            .types
            .as_record(own)
            .into_iter()
            .for_each(|record| session.types.records[record].faulty = true);
    }
    members
}

/// Whether a value of the type has a `sought` inside it. As a member of that it would have no layout.
fn holds(types: &mut Types, ty: TypeId, sought: TypeId) -> bool {
    let (mut waiting, mut seen) = (vec![ty], Set::default());
    while let Some(next) = waiting.pop().map(|ty| types.stored(ty)) {
        if next == sought {
            return true;
        } else if let Some(record) = types.as_record(next).filter(|_| seen.insert(next)) {
            waiting.extend(types.fields(record).unwrap_or_default().iter().map(|field| field.ty));
        }
    }
    false
}
