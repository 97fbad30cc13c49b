//! `owned` and `owning`: each drop becomes a call. Where only the running program knows whether a variable has
//! been moved, a flag keeps track.

use super::{Lowering, Piece, Temporary, cleanups, expressions, pieces};
use moot_checker::body::{Assignment, Elementwise, Fieldwise, Holding, Owner};
use moot_checker::types::TypeId;
use moot_syntax::ast::{ExprId, ExprKind, LocalId, StatementId};
use moot_syntax::collections::Map;
use moot_syntax::source::Span;
use moot_syntax::symbol::Symbol;
use std::collections::BTreeSet;

#[derive(Default)]
pub struct Owners {
    /// How the C++ names the `owned` variables that have been declared so far, and their flags.
    declared: Map<LocalId, (Piece, Option<Temporary>)>,
    /// Each local of the function: its name, and the offset of that.
    locals: BTreeSet<(Symbol, u32)>,
}

fn owner<'a>(cx: &Lowering<'a>, local: LocalId) -> Option<&'a Owner> {
    cx.body.ownership.as_ref()?.owners.get(&local)
}

/// Readies the `owned` ones among the locals of one declaration. Gives what must stand before it and after it.
pub fn declare(cx: &mut Lowering, locals: impl Iterator<Item = LocalId>) -> Option<[Piece; 2]> {
    let (mut before, mut after, mut is_needed) = (Vec::new(), Vec::new(), false);
    for local in locals {
        let Some(owner) = owner(cx, local) else { continue };
        let own = cx.ast.locals[local].name;
        let flag = owner.is_tracked.then(|| cx.temporary("moved"));
        before.extend(flag.map(|flag| pieces!["bool ", flag, " = false; "]));
        // A way out may be where another variable hides this one.
        if cx.owners.locals.is_empty() {
            let names = cx
                .function
                .into_iter()
                .flat_map(|it| it.locals.clone())
                .map(|id| cx.ast.locals[LocalId(id)].name);
            cx.owners.locals = names.map(|name| (name.symbol, name.span.start)).collect();
        }
        let mut name = Piece::Word(own.symbol);
        if cx
            .owners
            .locals
            .range((own.symbol, owner.extent.start)..(own.symbol, owner.extent.end))
            .next()
            .is_some()
        {
            let alias = cx.temporary("owned");
            after.push(pieces![" [[maybe_unused]] auto &", alias, " = ", name, ";"]);
            name = alias.into();
        }
        cx.owners.declared.insert(local, (name, flag));
        is_needed = true;
    }
    is_needed.then_some([Piece::All(before), Piece::All(after)])
}

/// The scope of the local starts here, if it is `owned`.
pub fn open_scope(cx: &mut Lowering, local: LocalId) {
    if let Some(owner) = owner(cx, local) {
        cleanups::open_owner(cx, owner.extent.clone(), local);
    }
}

/// What drops the variable where `exit` leaves its scope, if it may hold a value there.
pub fn at_exit(cx: &mut Lowering, exit: StatementId, local: LocalId) -> Option<Piece> {
    let holding = *cx.body.ownership.as_ref()?.at_exits.get(&(exit, local))?;
    let (name, flag) = cx.owners.declared.get(&local)?.clone();
    drop_if_held(cx, &owner(cx, local)?.drop, name, holding, flag)
}

fn drop_if_held(
    cx: &mut Lowering,
    drop: &Elementwise,
    place: Piece,
    holding: Holding,
    flag: Option<Temporary>,
) -> Option<Piece> {
    let call = each(cx, drop, true, |indices| pieces![drop.callee, "(", place, indices, "); "]);
    match (holding, flag) {
        (Holding::Nothing, _) => None,
        (Holding::Either, Some(flag)) => Some(pieces!["if (!", flag, ") { ", call, "} "]),
        _ => Some(call),
    }
}

/// The statement that `call` gives for the indices of an element, in a loop for each of the arrays.
fn each(
    cx: &mut Lowering,
    elements: &Elementwise,
    is_backwards: bool,
    call: impl FnOnce(Piece) -> Piece,
) -> Piece {
    let (mut heads, mut indices) = (Vec::new(), Vec::new());
    for &length in &elements.lengths {
        let (index, length) = (cx.temporary("index"), Piece::Number(length.into()));
        let start = Piece::Declaration(cx.types.difference_type(), index);
        heads.push(match is_backwards {
            true => pieces!["for (", start, " = ", length, "; ", index, "--;) "],
            false => pieces!["for (", start, " = 0; ", index, " < ", length, "; ", index, "++) "],
        });
        indices.push(pieces!["[", index, "]"]);
    }
    let call = call(Piece::All(indices));
    if heads.is_empty() { call } else { pieces![Piece::All(heads), "{ ", call, "} "] }
}

/// A mention that moves a variable says so to its flag.
pub fn mention(cx: &mut Lowering, id: ExprId) {
    let moved = cx.body.ownership.as_ref().and_then(|it| it.moves.get(&id));
    match moved.and_then(|local| cx.owners.declared.get(local)).cloned() {
        Some((name, Some(flag))) if matches!(cx.ast.exprs[id].kind, ExprKind::Assign(..)) => {
            cx.replace(cx.span(id), pieces!["((void)(", cx.span(id), "), ", flag, " = true, ", name, ")"])
        }
        Some((_, Some(flag))) => cx.replace(cx.span(id), pieces!["(", flag, " = true, ", cx.span(id), ")"]),
        _ => {}
    }
}

/// Drops the old value once the new one is computed. `statement` is given if that is all that it does.
/// Returns whether it is such an assignment.
pub fn assignment(cx: &mut Lowering, id: ExprId, statement: Option<Span>) -> bool {
    let found = cx.body.ownership.as_ref().and_then(|it| it.assignments.get(&id));
    let (Some(Assignment { owner, old, drop }), &ExprKind::Assign(_, [place, value])) =
        (found, &cx.ast.exprs[id].kind)
    else {
        return false;
    };
    expressions::all(cx, &[place, value]);
    let flag = owner.and_then(|local| cx.owners.declared.get(&local)?.1);
    if *old == Holding::Nothing && flag.is_none() {
        return true;
    }
    let (ty, next): (TypeId, _) = (cx.typed(place).ty, cx.temporary("next"));
    let (keep, name) = if cx.typed(place).has_effects {
        let name = cx.temporary("place");
        (pieces!["auto &", name, " = ", cx.span(place), "; "], name.into())
    } else {
        (pieces![], Piece::Source(cx.span(place)))
    };
    let drop = drop_if_held(cx, drop, name.clone(), *old, flag).unwrap_or(pieces![]);
    let reset = flag.map_or(pieces![], |flag| pieces![flag, " = false; "]);
    let first = pieces![Piece::Declaration(ty, next), " = ", cx.span(value), "; ", keep, drop, reset];
    match statement {
        Some(span) => cx.replace(span, pieces!["{ ", first, name, " = ", next, "; }"]),
        None => cx.replace(cx.span(id), pieces!["(*({ ", first, "&(", name, " = ", next, "); }))"]),
    }
    mention(cx, id);
    true
}

/// Puts the calls for the fields of an `owning struct` in the place of the statement that stands for them.
/// Returns whether it is that statement.
pub fn fieldwise(cx: &mut Lowering, id: ExprId, statement: Span) -> bool {
    let found = cx.body.ownership.as_ref().and_then(|it| it.fieldwise.as_ref()).filter(|it| it.call == id);
    let (Some(Fieldwise { inherited, fields, .. }), ExprKind::Call { arguments, .. }) =
        (found, &cx.ast.exprs[id].kind)
    else {
        return false;
    };
    expressions::all(cx, arguments);
    let mut calls = Vec::new();
    match *arguments.iter().map(|&argument| cx.span(argument)).collect::<Vec<_>>() {
        [copy, whole] => {
            calls.extend(inherited.map(|callee| pieces![copy, " = ", callee, "(", whole, "); "]));
            for (name, clone) in fields {
                let field = |of: Span, indices: &Piece| pieces![of, ".", Piece::Word(*name), indices.clone()];
                calls.push(each(cx, clone, false, |at| {
                    pieces![field(copy, &at), " = ", clone.callee, "(", field(whole, &at), "); "]
                }));
            }
        }
        [whole] => {
            for (name, drop) in fields.iter().rev() {
                calls.push(each(cx, drop, true, |at| {
                    pieces![drop.callee, "(", whole, ".", Piece::Word(*name), at, "); "]
                }));
            }
            calls.extend(inherited.map(|callee| pieces![callee, "(", whole, "); "]));
        }
        _ => {}
    }
    cx.replace(statement, pieces!["{ ", Piece::All(calls), "}"]);
    true
}
