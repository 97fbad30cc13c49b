//! The hierarchy: the greatest relation in which each pair meets the conditions on shape and on
//! operations. Pairs are judged on demand, so unrelated types are never compared.

mod index;
mod operations;
mod shape;
#[cfg(feature = "reasons")]
mod why;
mod why_not;

pub use index::FeatureIndex;
pub use operations::{Demand, Operations, Signature, SignatureId, Slot};
#[cfg(feature = "reasons")]
pub use why::{Reason, Supplier};

use crate::types::{Kind, TypeId, Types};
use moot_syntax::collections::Map;
use std::sync::Arc;

#[derive(Default)]
pub struct Hierarchy {
    pub operations: Operations,
    /// The types that typing may choose among.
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
        let is_value = |types: &Types, ty| {
            !matches!(
                types.kind(ty),
                Kind::Error
                    | Kind::Qualified(..)
                    | Kind::Reference(_)
                    | Kind::Strengthened(_)
                    | Kind::Function(_)
            )
        };
        let mut relevant: Vec<TypeId> =
            types.all().filter(|&ty| types.is_written(ty) && is_value(types, ty)).collect();
        for at in 0..relevant.len() {
            let pointer = types.pointer(relevant[at]);
            relevant.extend((!types.is_written(pointer) && pointer != Types::ERROR).then_some(pointer));
        }
        Self { operations, relevant, ..Self::default() }
    }

    /// Whether `stronger ≤ weaker`.
    ///
    /// A pair is assumed to hold while it is judged, which gives the greatest relation. A failure is
    /// final, since it happened under the kindest assumptions; it takes with it every success that
    /// was found meanwhile and so may have leaned on it.
    pub fn subsumes(&mut self, types: &mut Types, weaker: TypeId, stronger: TypeId) -> bool {
        if weaker == stronger || weaker == Types::ANY {
            return true;
        }
        let (weaker, stronger) = (types.bare(weaker), types.bare(stronger));
        match (types.kind(weaker), types.kind(stronger)) {
            _ if weaker == stronger => return true,
            (Kind::Any | Kind::Error, _) | (_, Kind::Error) => return true,
            (Kind::Abstract(_), _)
            | (Kind::Record(_), Kind::Record(_))
            | (Kind::Pointer(_), Kind::Pointer(_)) => {}
            (Kind::Array(..), Kind::Array(..)) | (Kind::Function(_), Kind::Function(_)) => {}
            _ => return false,
        }
        let pair = (stronger, weaker);
        if let Some(&answer) = self.answers.get(&pair) {
            return answer;
        }
        let earlier = self.provisional.len();
        self.answers.insert(pair, true);
        self.provisional.push(pair);
        self.depth += 1;
        types.overflowed |= moot_syntax::limits::stack_is_low();
        let holds = !types.overflowed
            && shape::parts(types, weaker, stronger)
                .is_ok_and(|parts| parts.iter().all(|it| self.subsumes(types, it.weaker, it.stronger)))
            && self.operations.demands(weaker).iter().all(|&demand| self.meets(types, demand, stronger));
        self.depth -= 1;
        if !holds {
            for pair in self.provisional.drain(earlier..) {
                self.answers.remove(&pair);
            }
            self.answers.insert(pair, false);
        } else if self.depth == 0 {
            self.provisional.clear();
        }
        holds
    }

    /// Whether it gives every answer that `other` has given.
    pub fn agrees_with(&mut self, types: &mut Types, other: &Self) -> bool {
        other
            .answers
            .iter()
            .all(|(&(stronger, weaker), &holds)| self.subsumes(types, weaker, stronger) == holds)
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
