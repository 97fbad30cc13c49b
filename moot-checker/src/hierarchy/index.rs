//! Finds the few types that may subsume, or be subsumed by, a given one, without looking at the rest.
//!
//! A type's features are what its shape demands of every type below it: its kind, its marks, its
//! fields' names and their exact types, down to a small depth. So `S ≤ T` implies that S has every
//! feature of T, and above all T's rarest.

use crate::types::{Kind, TypeId, Types};
use moot_syntax::collections::Map;
use moot_syntax::collections::Sort;
use rustc_hash::FxBuildHasher;
use std::hash::{BuildHasher, Hash};

/// So few types are quicker to try one by one.
const FEW: usize = 8;
/// Fields of fields that features reach.
const DEPTH: u32 = 3;

/// Answers are positions in the list that it was made from, in rising order.
#[derive(Default)]
pub struct FeatureIndex {
    count: usize,
    /// The types that have each feature.
    having: Map<u64, Vec<usize>>,
    /// The types whose rarest feature each is. `None` holds those that have no features.
    needing: Map<Option<u64>, Vec<usize>>,
}

impl FeatureIndex {
    pub fn new(types: &mut Types, members: &[TypeId]) -> Self {
        let mut index = Self { count: members.len(), ..Self::default() };
        if members.len() > FEW {
            let features: Vec<Vec<u64>> = members.iter().map(|&ty| features(types, ty)).collect();
            for (at, features) in features.iter().enumerate() {
                for &feature in features.iter() {
                    let having = index.having.entry(feature).or_default();
                    if having.last() != Some(&at) {
                        having.push(at);
                    }
                }
            }
            for (at, features) in features.iter().enumerate() {
                index.needing.entry(index.rarest(features)).or_default().push(at);
            }
        }
        index
    }

    pub fn maybe_above(&self, types: &mut Types, stronger: TypeId) -> Vec<usize> {
        if self.count <= FEW {
            return (0..self.count).collect();
        }
        let keys = features(types, stronger).into_iter().map(Some).chain([None]);
        let mut found: Vec<usize> =
            keys.filter_map(|key| self.needing.get(&key)).flatten().copied().collect();
        found.order();
        found.dedup();
        found
    }

    pub fn maybe_below(&self, types: &mut Types, weaker: TypeId) -> Vec<usize> {
        match (self.count > FEW).then(|| self.rarest(&features(types, weaker))).flatten() {
            Some(feature) => self.having.get(&feature).cloned().unwrap_or_default(),
            None => (0..self.count).collect(),
        }
    }

    fn rarest(&self, features: &[u64]) -> Option<u64> {
        features.iter().copied().min_by_key(|feature| self.having.get(feature).map_or(0, Vec::len))
    }
}

/// A feature may be listed twice.
fn features(types: &mut Types, ty: TypeId) -> Vec<u64> {
    let mut features = Vec::with_capacity(32);
    collect(types, ty, 0, DEPTH, &mut features);
    features
}

fn collect(types: &mut Types, ty: TypeId, path: u64, depth: u32, features: &mut Vec<u64>) {
    fn extend(path: u64, step: impl Hash) -> u64 {
        FxBuildHasher.hash_one((path, step))
    }
    let ty = types.bare(ty);
    match types.kind(ty) {
        Kind::Any | Kind::Abstract(_) | Kind::Error => {}
        Kind::Record(id) => {
            features.push(extend(path, 'r'));
            features.extend(types.generic_of(id).marks.iter().map(|mark| extend(path, ('m', mark))));
            for field in types.members(id).iter().filter(|_| depth > 0) {
                let path = extend(path, ('f', field.name));
                features.push(path);
                collect(types, field.ty, path, depth - 1, features);
            }
        }
        kind @ (Kind::Pointer(inner) | Kind::Array(inner, _)) => {
            let path = extend(path, if let Kind::Array(_, length) = kind { Some(length) } else { None });
            features.push(path);
            collect(types, inner, path, depth, features);
        }
        Kind::Function(_) => features.push(extend(path, 'c')),
        _ => features.push(extend(path, ('e', ty))),
    }
}
