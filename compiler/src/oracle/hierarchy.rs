//! The greatest fixed point: start from all pairs, and strike out those that fail until none does.

use moot_checker::hierarchy::{Demand, Operations, SignatureId, Slot};
use moot_checker::types::{Kind, TypeId, Types};
use std::collections::BTreeSet;

/// Pairs of a stronger type and a weaker one.
pub type Pairs = BTreeSet<(TypeId, TypeId)>;

/// `roots`, and every type that they are built from or that a signature names.
pub fn universe(types: &mut Types, operations: &Operations, roots: &[TypeId]) -> Vec<TypeId> {
    let slots = operations.signatures.iter().flat_map(|it| &it.slots).map(|it| it.ty);
    let (mut waiting, mut all): (Vec<TypeId>, _) =
        (roots.iter().copied().chain(slots).collect(), BTreeSet::new());
    while let Some(ty) = waiting.pop().map(|it| types.bare(it)) {
        if all.insert(ty) {
            waiting.extend(types.dependencies(ty));
        }
    }
    all.into_iter().collect()
}

pub fn greatest_simulation(types: &mut Types, operations: &Operations, universe: &[TypeId]) -> Pairs {
    let mut pairs: Pairs = universe.iter().flat_map(|&s| universe.iter().map(move |&t| (s, t))).collect();
    loop {
        let holds = |&&(s, t): &&(TypeId, TypeId)| {
            s == t
                || t == Types::ANY
                || (shapes_match(types, &pairs, s, t) && operations_match(types, operations, &pairs, s, t))
        };
        let kept: Pairs = pairs.iter().filter(holds).copied().collect();
        if kept.len() == pairs.len() {
            return kept;
        }
        pairs = kept;
    }
}

fn shapes_match(types: &mut Types, pairs: &Pairs, s: TypeId, t: TypeId) -> bool {
    let below = |types: &Types, s, t| pairs.contains(&(types.bare(s), types.bare(t)));
    match (types.kind(s), types.kind(t)) {
        (_, Kind::Abstract(_)) => true,
        (Kind::Record(s), Kind::Record(t)) => {
            let (own, wanted) = (types.members(s), types.members(t));
            let (s, t) = (types.generic_of(s), types.generic_of(t));
            s.is_union == t.is_union
                && t.marks.iter().all(|mark| s.marks.contains(mark))
                && wanted
                    .iter()
                    .all(|it| own.iter().any(|own| own.name == it.name && below(types, own.ty, it.ty)))
        }
        (Kind::Pointer(s), Kind::Pointer(t)) => {
            below(types, s, t) && types.split(t).1.covers(types.split(s).1)
        }
        (Kind::Array(s, length), Kind::Array(t, same)) => length == same && below(types, s, t),
        (s @ Kind::Function(_), t @ Kind::Function(_)) => {
            let has_plus = |ty| matches!(types.kind(ty), Kind::Strengthened(_));
            let (s, t) = (types.parts(s), types.parts(t));
            s.len() == t.len()
                && s.into_iter().zip(t).all(|(s, t)| below(types, s, t) && (has_plus(s) || !has_plus(t)))
        }
        _ => false,
    }
}

fn operations_match(types: &Types, operations: &Operations, pairs: &Pairs, s: TypeId, t: TypeId) -> bool {
    SignatureId::all(&operations.signatures).all(|id| {
        let wanted = &operations.signatures[id];
        let operation = &operations.all[wanted.operation];
        let positions = 0..operation.arity + usize::from(operation.result_counts);
        positions.filter(|&at| wanted.slots[at].ty == t && wanted.heir.is_none_or(|it| it == t)).all(
            |position| {
                let serves = |slots: &[Slot]| {
                    let own = slots[position];
                    (own.ty == s || (own.strengthened && pairs.contains(&(s, own.ty))))
                        && slots.iter().zip(&wanted.slots).all(|(a, b)| {
                            pairs.contains(&(a.ty, b.ty)) && (a.strengthened || !b.strengthened)
                        })
                };
                let mut written = operations.signatures.iter().filter(|it| {
                    it.operation == wanted.operation
                        && it.heir.is_none_or(|heir| heir == it.slots[position].ty)
                });
                written.any(|it| serves(&it.slots))
                    || operations
                        .built_in(types, Demand { signature: id, position }, s)
                        .iter()
                        .any(|it| serves(it))
            },
        )
    })
}
