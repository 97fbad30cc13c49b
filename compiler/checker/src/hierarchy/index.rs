//! Finds the few types that may subsume, or be subsumed by, a given one, without looking at the rest.
//!
//! A type's features are what its shape demands of every type below it: its kind, its marks, its
//! fields' names and their exact types, down to a small depth. So `S ≤ T` implies that S has every
//! feature of T, and above all T's rarest.

use crate::types::{Form, Kind, Length, TypeId, Types};
use moot_syntax::collections::Map;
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
    having: Map<u64, List>,
    /// The types whose rarest feature each is.
    needing: Map<u64, List>,
    featureless: List,
    /// The members of all lists: a position, and the place of the next member.
    links: Vec<[u32; 2]>,
}

/// Most lists have one member, so they share one vector.
#[derive(Clone, Copy, Default)]
struct List {
    first: u32,
    length: u32,
}

impl FeatureIndex {
    pub fn new(types: &mut Types, members: &[TypeId]) -> Self {
        let mut index = Self { count: members.len(), ..Self::default() };
        if members.len() > FEW {
            let (mut all, mut ranges) = (Vec::new(), Vec::new());
            for (at, &ty) in members.iter().enumerate().rev() {
                let start = all.len();
                collect(types, ty, 0, DEPTH, &mut all);
                for &feature in &all[start..] {
                    index.having.entry(feature).or_default().prepend(at, &mut index.links);
                }
                ranges.push((at, start..all.len()));
            }
            for (at, range) in ranges {
                let list = match index.rarest(&all[range]) {
                    Some((feature, _)) => index.needing.entry(feature).or_default(),
                    None => &mut index.featureless,
                };
                list.prepend(at, &mut index.links);
            }
        }
        index
    }

    pub fn maybe_above(&self, types: &mut Types, stronger: TypeId) -> Vec<usize> {
        if self.count <= FEW {
            return (0..self.count).collect();
        }
        let mut found = Vec::new();
        self.read(self.featureless, &mut found);
        for feature in features(types, stronger) {
            self.read(self.needing.get(&feature).copied().unwrap_or_default(), &mut found);
        }
        found.sort();
        found.dedup();
        found
    }

    pub fn maybe_below(&self, types: &mut Types, weaker: TypeId) -> Vec<usize> {
        let Some((_, list)) = (self.count > FEW).then(|| self.rarest(&features(types, weaker))).flatten()
        else {
            return (0..self.count).collect();
        };
        let mut found = Vec::new();
        self.read(list, &mut found);
        found
    }

    fn rarest(&self, features: &[u64]) -> Option<(u64, List)> {
        let lists = features.iter().map(|&it| (it, self.having.get(&it).copied().unwrap_or_default()));
        lists.min_by_key(|(_, list)| list.length)
    }

    fn read(&self, list: List, found: &mut Vec<usize>) {
        let mut place = list.first;
        for _ in 0..list.length {
            let [at, next] = self.links[place as usize];
            found.push(at as usize);
            place = next;
        }
    }
}

impl List {
    /// Does nothing if `at` is its first member already.
    fn prepend(&mut self, at: usize, links: &mut Vec<[u32; 2]>) {
        if self.length == 0 || links[self.first as usize][0] != at as u32 {
            links.push([at as u32, self.first]);
            *self = Self { first: links.len() as u32 - 1, length: self.length + 1 };
        }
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
    let ty = types.whole(types.bare(ty));
    match types.kind(ty) {
        Kind::Any | Kind::Abstract(_) | Kind::Error => {}
        Kind::Record(id) => {
            features.push(extend(path, 'r'));
            features.extend(types.generic_of(id).marks.iter().map(|mark| extend(path, ('m', mark))));
            let has_own_fields = depth > 0 && types.generic_of(id).form == Form::Plain;
            for field in types.members(id).iter().filter(|_| has_own_fields) {
                let path = extend(path, ('f', field.name));
                features.push(path);
                collect(types, field.ty, path, depth - 1, features);
            }
        }
        kind @ (Kind::Pointer(inner) | Kind::Array(inner, _)) => {
            let length = if let Kind::Array(_, length) = kind { Some(length) } else { None };
            let path = extend(path, length.is_some());
            features.push(path);
            features.extend(length.filter(|it| !matches!(it, Length::Hole(_))).map(|it| extend(path, it)));
            collect(types, inner, path, depth, features);
        }
        Kind::Foreign(_) if types.has_holes(ty) => {}
        Kind::Function(_) => features.push(extend(path, 'c')),
        _ => features.push(extend(path, ('e', ty))),
    }
}
