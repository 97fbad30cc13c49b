//! The hierarchy: the greatest simulation, in which each pair meets the conditions on shape and on
//! operations. Pairs are judged on demand, so unrelated types are never compared.

mod index;
mod operations;
mod shape;
mod simulation;
#[cfg(feature = "reasons")]
mod why;
mod why_not;

pub use index::FeatureIndex;
pub use operations::{Demand, OperationSignature, Operations, SignatureId, Slot};
#[cfg(feature = "reasons")]
pub use why::{Reason, Supplier};

use crate::types::{Kind, TypeId, Types};
use moot_syntax::collections::Map;
use std::sync::Arc;

#[derive(Default)]
pub struct Hierarchy {
    pub operations: Operations,
    /// The types that typing may choose among, sorted.
    pub relevant: Vec<TypeId>,
    /// By (stronger, weaker).
    answers: Map<(TypeId, TypeId), bool>,
    /// The pairs in `answers` that hold only if an assumption still being judged does, oldest first.
    provisional: Vec<(TypeId, TypeId)>,
    depth: usize,
    index: Option<FeatureIndex>,
    below: Map<TypeId, Arc<[TypeId]>>,
}

impl Hierarchy {
    /// Starts afresh, with the program's operations and with all types written so far as relevant.
    pub fn new(operations: Operations, types: &mut Types) -> Self {
        let is_of_data = |types: &Types, ty| {
            !matches!(
                types.kind(ty),
                Kind::Error
                    | Kind::Qualified(..)
                    | Kind::Reference(_)
                    | Kind::Strengthened(_)
                    | Kind::Function(_)
            )
        };
        let mut relevant: Vec<TypeId> = types
            .all()
            .filter(|&ty| types.is_written(ty) && is_of_data(types, ty) && !types.is_value(ty))
            .collect();
        for at in 0..relevant.len() {
            let pointer = types.pointer(relevant[at]);
            relevant.extend((!types.is_written(pointer) && pointer != Types::ERROR).then_some(pointer));
        }
        relevant.sort();
        Self { operations, relevant, ..Self::default() }
    }

    /// Whether it gives every answer that `other` has given.
    pub fn agrees_with(&mut self, types: &mut Types, other: &Self) -> bool {
        other
            .answers
            .iter()
            .all(|(&(stronger, weaker), &holds)| self.subsumes(types, weaker, stronger) == holds)
    }

    /// Whether `bound+` may become `ty`. Beyond subsumption, `any+ *` takes a pointer to something constant.
    pub fn admits(&mut self, types: &mut Types, bound: TypeId, ty: TypeId) -> bool {
        self.subsumes(types, bound, ty)
            || (types.pointee(bound).is_some_and(|to| types.bare(to) == Types::ANY)
                && types.pointee(ty).is_some())
    }

    /// The relevant types that `weaker` subsumes.
    pub fn below(&mut self, types: &mut Types, weaker: TypeId) -> Arc<[TypeId]> {
        if let Some(known) = self.below.get(&weaker) {
            return known.clone();
        }
        let index = self.index.get_or_insert_with(|| FeatureIndex::new(types, &self.relevant));
        let candidates = index.maybe_below(types, weaker);
        let candidates: Vec<TypeId> = candidates.into_iter().map(|at| self.relevant[at]).collect();
        let found: Arc<[TypeId]> =
            candidates.into_iter().filter(|&ty| self.subsumes(types, weaker, ty)).collect();
        self.below.insert(weaker, found.clone());
        found
    }

    /// Those of `members` that are strictly below no other, sorted.
    pub fn weakest(&mut self, types: &mut Types, mut members: Vec<TypeId>) -> Vec<TypeId> {
        members.sort();
        members.dedup();
        let index = FeatureIndex::new(types, &members);
        let mut is_weakest = |ty: TypeId| {
            let mut others = index.maybe_above(types, ty).into_iter().map(|at| members[at]);
            !others.any(|other| {
                other != ty && self.subsumes(types, other, ty) && !self.subsumes(types, ty, other)
            })
        };
        members.iter().copied().filter(|&ty| is_weakest(ty)).collect()
    }
}
