//! Types the calls that `owned` and `owning` imply.

use super::Walk;
use crate::body::{Elementwise, Fieldwise, Owner};
use crate::calls::{Lifetime, NoCallee, Selection};
use crate::types::{Field, Kind, Length, Passing, TypeId, Types};
use crate::value::Value;
use moot_syntax::ast::{Ast, ExprId, ExprKind, LocalId, StatementId, StatementKind};
use moot_syntax::diagnostics::{Code, Diagnostic};
use moot_syntax::symbol::Symbol;
use std::ops::Range;

/// The call of `drop` or `clone` on the place, or on each of its elements. `None` if that does nothing special.
fn elementwise(walk: &mut Walk, operation: Lifetime, mut place: Value) -> Option<Elementwise> {
    let mut lengths = Vec::new();
    while let Kind::Array(element, length) = walk.session.types.kind(place.ty) {
        let Length::Known(length) = length else {
            if walk.calls().needs_drop(place.ty) {
                let message = format!(
                    "the elements of {} need a `drop`, but their number is not known",
                    walk.sources.quote(place.span)
                );
                walk.frame.error(Code::Declaration, place.span, message);
            }
            return None;
        };
        lengths.push(length);
        let element = walk.session.types.qualified(element, place.qualifiers);
        place = walk.session.types.place_of(element).at(place.span);
    }
    let set = walk.calls().lifetime_set(operation)?;
    if let Some(warning) = walk.calls().uninherited_warning(operation, place.ty, place.span) {
        walk.frame.fault(warning);
    }
    let callee = match walk.calls().callee(set, &[place], None) {
        Ok(callee) if walk.session.types.bare(walk.session.instances[callee].parameters[0]) == place.ty => {
            callee
        }
        Err(NoCallee::Failed(Selection::Ambiguous(_))) => {
            return walk.call(set, &[place], None, place.span).and(None);
        }
        _ => return None,
    };
    if walk.calls().is_default(callee) {
        // The default `drop` of a pointer is right here: raw pointers are left alone.
        if walk.session.types.pointee(place.ty).is_none() {
            walk.call(set, &[place], None, place.span);
        }
        return None;
    } else if operation == Lifetime::Drop && !walk.calls().has_drop(place.ty) {
        return None;
    }
    let (callee, _) = walk.call(set, &[place], None, place.span)?;
    Some(Elementwise { callee, lengths })
}

/// An `owned` parameter or variable has just got the type `ty`. Its scope is `extent`.
pub(super) fn declare(walk: &mut Walk, local: LocalId, ty: TypeId, has_value: bool, extent: Range<u32>) {
    let name = walk.ast.locals[local].name;
    let place = walk.session.types.place_of(ty).at(name.span);
    let (stored, is_constant) = (walk.session.types.stored(ty), walk.session.types.is_constant(ty));
    if walk.session.types.is_faulty(ty) || walk.session.types.passing(ty) != Passing::Value {
        return;
    }
    let refusal = match &walk.symbols[name.symbol] {
        _ if !walk.calls().has_drop(stored) => None,
        "" => Some(("an `owned` parameter needs a name", "give it one, even if nothing else uses it")),
        _ if is_constant => {
            Some(("an `owned` value cannot be `const`, since `drop` changes it", "leave out the `const`"))
        }
        _ if !has_value => Some((
            "an `owned` variable needs a first value, since it will be dropped",
            "start it with `= {}`",
        )),
        _ => None,
    };
    if let Some((message, help)) = refusal {
        walk.frame.fault(Diagnostic::new(Code::Declaration, name.span, message).help(help));
    } else if let Some(drop) = elementwise(walk, Lifetime::Drop, place) {
        walk.frame.ownership().owners.insert(local, Owner { extent, drop, is_tracked: false });
    }
}

/// Types the built-in `call`, which drops or clones the fields of the `owning struct` at `whole`.
pub(super) fn fieldwise(walk: &mut Walk, call: ExprId, operation: Lifetime, whole: Value) -> Value {
    let Some(record) = walk.session.types.as_record(whole.ty).filter(|_| !walk.frame.quiet) else {
        return Value::of(Types::VOID);
    };
    let inherited = walk.calls().inherited_lifetime(operation, whole);
    let own = match inherited {
        Some((callee, base)) => {
            walk.frame.body.calls.push((callee, whole.span));
            walk.session.types.fields_beyond(whole.ty, base)
        }
        None => walk.session.types.members(record).to_vec(),
    };
    let mut fields = Vec::new();
    for Field { name, ty, span, .. } in own {
        let types = &mut walk.session.types;
        let is_raw = matches!(types.kind(types.stored(ty)), Kind::Reference(_) | Kind::Pointer(_));
        let Some(name) = name.filter(|_| !is_raw) else { continue };
        let (is_constant, stored) = (types.is_constant(ty), types.stored(ty));
        let is_shared = is_in_union(types, whole.ty, name);
        if is_constant || is_shared {
            if walk.calls().needs_drop(stored) {
                let why = if is_shared { "is in a union" } else { "is `const`" };
                let message =
                    format!("`{}` {why}, so `owning` cannot {} it", &walk.symbols[name], operation.name());
                let help = format!("define `{}` for {}", operation.name(), walk.session.types.show(whole.ty));
                walk.frame.fault(Diagnostic::new(Code::Declaration, span, message).help(help));
            }
            continue;
        }
        let ty = types.qualified(ty, whole.qualifiers);
        let place = types.place_of(ty).at(span);
        fields.extend(elementwise(walk, operation, place).map(|call| (name, call)));
    }
    walk.frame.ownership().fieldwise =
        Some(Fieldwise { call, inherited: inherited.map(|(callee, _)| callee), fields });
    Value { has_effects: true, at_run_time: true, ..Value::of(Types::VOID) }
}

/// Whether the member is inside an unnamed union.
fn is_in_union(types: &mut Types, ty: TypeId, name: Symbol) -> bool {
    let Some(record) = types.as_record(ty).filter(|&record| types.member(record, name).is_some()) else {
        return false;
    };
    let fields = types.fields(record).unwrap_or_default();
    types.is_union(ty)
        || fields.iter().any(|field| field.name.is_none() && is_in_union(types, types.bare(field.ty), name))
}

/// The locals that the statement certainly gives to `drop`, themselves or their fields.
pub(super) fn dropped_by(walk: &Walk, id: StatementId, dropped: &mut Vec<(LocalId, ExprId)>) {
    let ast = walk.ast;
    match ast.statements[id].kind {
        StatementKind::Block(ref statements) => {
            statements.iter().for_each(|&inner| dropped_by(walk, inner, dropped))
        }
        StatementKind::Expression(call) => {
            if let ExprKind::Call { callee, ref arguments } = ast.exprs[ast.bare(call)].kind
                && matches!(ast.exprs[callee].kind, ExprKind::Name(name) if &walk.symbols[name] == "drop")
                && let [argument] = arguments[..]
            {
                dropped.extend(path(ast, argument).map(|(local, _)| (local, argument)));
            }
        }
        _ => {}
    }
}

/// The local and the fields of it that the expression names.
fn path(ast: &Ast, id: ExprId) -> Option<(LocalId, Vec<Symbol>)> {
    match ast.exprs[ast.bare(id)].kind {
        ExprKind::Local(local) => Some((local, Vec::new())),
        ExprKind::Field { of, name, arrow: false } => {
            path(ast, of).map(|(local, fields)| (local, [fields, vec![name.symbol]].concat()))
        }
        _ => None,
    }
}

/// Warns if the value that is returned holds something that one of the deferred calls of `drop` frees.
pub(super) fn check_returned(walk: &mut Walk, id: ExprId, deferred: &[(LocalId, ExprId)]) {
    let ast = walk.ast;
    match ast.exprs[ast.bare(id)].kind {
        ExprKind::Braces(ref elements) => {
            elements.iter().for_each(|it| check_returned(walk, it.value, deferred))
        }
        ExprKind::Literal { braces, .. } => check_returned(walk, braces, deferred),
        ExprKind::Conditional([_, branches @ ..]) => {
            branches.into_iter().for_each(|it| check_returned(walk, it, deferred))
        }
        _ => {
            let Some((local, fields)) = path(ast, id) else { return };
            let overlaps = |&&(_, dropped): &&(LocalId, ExprId)| {
                path(ast, dropped).is_some_and(|(other, own)| {
                    other == local && own.iter().zip(&fields).all(|(a, b)| a == b)
                })
            };
            let Some(&(_, dropped)) = deferred.iter().find(overlaps) else { return };
            let types =
                [id, dropped].map(|it| walk.frame.body.exprs.get(it).map_or(Types::ERROR, |typed| typed.ty));
            let is_owned = ast.specifier_of(ast.locals[local].ty).storage.owned;
            if !is_owned && types.into_iter().all(|ty| walk.calls().needs_drop(ty)) {
                let span = ast.exprs[id].span;
                let message = format!(
                    "{} is returned, but a deferred `drop` frees what it holds",
                    walk.sources.quote(span)
                );
                let help = if fields.is_empty() {
                    format!(
                        "leave out the `defer`, and declare `{}` as `owned`: it is then dropped only where it is not returned",
                        &walk.symbols[ast.locals[local].name.symbol]
                    )
                } else {
                    format!("write `clone({})`", walk.sources.text(span))
                };
                walk.frame.fault(
                    Diagnostic::new(Code::Ownership, span, message)
                        .note_at(ast.exprs[dropped].span, "it is dropped here")
                        .help(help),
                );
            }
        }
    }
}
