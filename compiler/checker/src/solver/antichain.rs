//! Antichains: a set of types that is closed downwards is kept as its weakest members, of which none is below
//! another.

use super::Memos;
use super::flow_function::{MatchingRelation, Owners};
use crate::hierarchy::{FeatureIndex, Hierarchy};
use crate::types::{Kind, TypeId, Types};
use moot_syntax::collections::Map;
use std::sync::Arc;

moot_syntax::ids!(AntichainId);

/// So few members are quicker to try one by one.
pub(super) const FEW: usize = 8;

/// The types that a node can still have.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Bound {
    Exactly(TypeId),
    /// Every type below a member. No member is strictly below another.
    Below(AntichainId),
}

/// The antichains, and all that has been computed about them.
pub(super) struct Antichains {
    all: Vec<Arc<[TypeId]>>,
    ids: Map<Vec<TypeId>, Bound>,
    meets: Map<(Bound, Bound), Bound>,
    with_layout: Map<Bound, Arc<[TypeId]>>,
    /// For those with more than a few members.
    indexes: Map<AntichainId, FeatureIndex>,
    kinds: Map<Bound, Kinds>,
    pub(super) conversions: Map<(Bound, Conversions), Bound>,
    pub(super) flows: Map<(MatchingRelation, Bound, Bound), (Bound, Bound)>,
    pub(super) irrelevant: Map<Bound, Arc<[TypeId]>>,
    pub(super) owners: Option<Owners>,
}

/// What kinds of type the members of a bound are.
#[derive(Clone, Copy)]
pub(super) struct Kinds {
    pub all_records: bool,
    pub all_indexable: bool,
    pub any_array: bool,
    pub any_foreign: bool,
    pub any_generic: bool,
}

/// Which types are sought for a bound: those to which its types convert, or those that convert to them.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Conversions {
    Targets { of_choice: bool },
    Sources { may_decay: bool },
}

/// Operations on bounds.
pub struct Order<'a> {
    pub types: &'a mut Types,
    pub hierarchy: &'a mut Hierarchy,
    pub(super) memos: &'a mut Memos,
}

impl Bound {
    pub const EMPTY: Self = Self::Below(AntichainId(0));
    pub const ANY: Self = Self::Below(AntichainId(1));

    pub fn exact(self) -> Option<TypeId> {
        if let Self::Exactly(ty) = self { Some(ty) } else { None }
    }
}

impl Default for Antichains {
    fn default() -> Self {
        Self {
            all: vec![Arc::new([]), Arc::new([Types::ANY])],
            ids: [(Vec::new(), Bound::EMPTY), (vec![Types::ANY], Bound::ANY)].into_iter().collect(),
            meets: Map::default(),
            with_layout: Map::default(),
            indexes: Map::default(),
            kinds: Map::default(),
            conversions: Map::default(),
            flows: Map::default(),
            irrelevant: Map::default(),
            owners: None,
        }
    }
}

impl Antichains {
    pub fn members(&self, bound: Bound) -> Arc<[TypeId]> {
        match bound {
            Bound::Exactly(ty) => Arc::new([ty]),
            Bound::Below(id) => self.all[id].clone(),
        }
    }
}

impl<'a> Order<'a> {
    pub fn new(types: &'a mut Types, hierarchy: &'a mut Hierarchy, memos: &'a mut Memos) -> Self {
        Self { types, hierarchy, memos }
    }

    pub fn members(&self, bound: Bound) -> Arc<[TypeId]> {
        self.memos.antichains.members(bound)
    }

    pub fn subsumes(&mut self, weaker: TypeId, stronger: TypeId) -> bool {
        self.hierarchy.subsumes(self.types, weaker, stronger)
    }

    pub fn below(&mut self, ty: TypeId) -> Bound {
        self.below_any_of(vec![ty])
    }

    /// One type with nothing else below it is settled.
    pub fn below_any_of(&mut self, members: Vec<TypeId>) -> Bound {
        if members.contains(&Types::ANY) || members.contains(&Types::ERROR) {
            return Bound::ANY;
        } else if let Some(&known) = self.memos.antichains.ids.get(&members) {
            return known;
        }
        let weakest = self.hierarchy.weakest(self.types, members.clone());
        let bound = match (self.memos.antichains.ids.get(&weakest).copied(), &weakest[..]) {
            (Some(known), _) => known,
            (None, &[only]) if self.is_leaf(only) => Bound::Exactly(only),
            _ => Bound::Below(AntichainId::push(&mut self.memos.antichains.all, weakest.as_slice().into())),
        };
        self.memos.antichains.ids.extend([(weakest, bound), (members, bound)]);
        bound
    }

    fn is_leaf(&mut self, ty: TypeId) -> bool {
        match self.types.kind(ty) {
            Kind::Primitive(_) | Kind::Enum(_) | Kind::Foreign(_) | Kind::Bound(_) => true,
            Kind::Pointer(to) if self.types.split(to).0 != to => false,
            _ => !self.types.has_holes(ty) && self.hierarchy.below(self.types, ty).iter().all(|&it| it == ty),
        }
    }

    pub fn contains(&mut self, bound: Bound, ty: TypeId) -> bool {
        match bound {
            Bound::Exactly(own) => own == ty,
            Bound::ANY => true,
            Bound::Below(id) => {
                let members = self.memos.antichains.all[id].clone();
                if members.len() <= FEW {
                    return members.iter().any(|&member| self.subsumes(member, ty));
                }
                members.binary_search(&ty).is_ok()
                    || ty == Types::ERROR
                    || self
                        .search(id, |index, types| index.maybe_above(types, ty))
                        .any(|it| self.subsumes(it, ty))
            }
        }
    }

    /// The members of an antichain that its index finds.
    fn search<F: FnOnce(&FeatureIndex, &mut Types) -> Vec<usize>>(
        &mut self,
        id: AntichainId,
        find: F,
    ) -> impl Iterator<Item = TypeId> + use<F> {
        let Antichains { all, indexes, .. } = &mut self.memos.antichains;
        let members = all[id].clone();
        let index = indexes.entry(id).or_insert_with(|| FeatureIndex::new(self.types, &members));
        find(index, self.types).into_iter().map(move |at| members[at])
    }

    pub(super) fn kinds(&mut self, bound: Bound) -> Kinds {
        if let Some(&known) = self.memos.antichains.kinds.get(&bound) {
            return known;
        }
        let (members, types) = (self.members(bound), &mut *self.types);
        let kinds = Kinds {
            all_records: members.iter().all(|&ty| types.as_record(ty).is_some()),
            all_indexable: members
                .iter()
                .all(|&ty| matches!(types.kind(ty), Kind::Pointer(_) | Kind::Array(..))),
            any_array: members.iter().any(|&ty| matches!(types.kind(ty), Kind::Array(..))),
            any_foreign: members.iter().any(|&ty| types.is_foreign(ty)),
            any_generic: members.iter().any(|&ty| types.has_holes(ty)),
        };
        *self.memos.antichains.kinds.entry(bound).or_insert(kinds)
    }

    pub fn meet(&mut self, a: Bound, b: Bound) -> Bound {
        let (first, second) = match (a, b) {
            _ if a == b => return a,
            (Bound::ANY, other) | (other, Bound::ANY) => return other,
            (Bound::Exactly(ty), other) | (other, Bound::Exactly(ty)) => {
                return if self.contains(other, ty) { Bound::Exactly(ty) } else { Bound::EMPTY };
            }
            (Bound::Below(first), Bound::Below(second)) => (first, second),
        };
        if let Some(&known) = self.memos.antichains.meets.get(&(a, b)) {
            return known;
        }
        let meet = if self.members(a).iter().all(|&member| self.contains(b, member)) {
            a
        } else {
            // A member of the shorter side stays whole if the other holds it. Only the rest are searched below.
            let is_shorter = match [a, b].map(|bound| self.members(bound).len()) {
                [..=FEW, ..=FEW] => self.search_size(a, b) <= self.search_size(b, a),
                [first, second] => first <= second,
            };
            let (short, long) = if is_shorter { (a, second) } else { (b, first) };
            let mut members = Vec::new();
            for &member in self.members(short).iter() {
                let listed = self.search(long, |index, types| index.maybe_below(types, member));
                members.extend(listed.filter(|&it| self.subsumes(member, it)));
                if self.contains(Bound::Below(long), member) {
                    members.push(member);
                } else {
                    let below = self.hierarchy.below(self.types, member);
                    members.extend(below.iter().filter(|&&it| self.contains(Bound::Below(long), it)));
                }
            }
            self.below_any_of(members)
        };
        *self.memos.antichains.meets.entry((a, b)).or_insert(meet)
    }

    /// How many types lie below those members of `bound` that `other` does not hold.
    fn search_size(&mut self, bound: Bound, other: Bound) -> usize {
        let members = self.members(bound);
        let size = |&member: &TypeId| {
            if self.contains(other, member) { 0 } else { self.hierarchy.below(self.types, member).len() }
        };
        members.iter().map(size).sum()
    }

    /// The least bound that holds all of these.
    pub fn join(&mut self, bounds: &[Bound]) -> Bound {
        match bounds {
            [first, rest @ ..] if rest.iter().all(|it| it == first) => *first,
            _ => {
                let members =
                    bounds.iter().flat_map(|&it| self.memos.antichains.members(it).to_vec()).collect();
                self.below_any_of(members)
            }
        }
    }

    /// The weakest types in the bound that a variable can have.
    pub fn weakest_with_layout(&mut self, bound: Bound) -> Arc<[TypeId]> {
        if let Some(known) = self.memos.antichains.with_layout.get(&bound) {
            return known.clone();
        }
        let mut found = Vec::new();
        for &member in self.memos.antichains.members(bound).iter() {
            if self.has_layout(member) {
                found.push(member);
            } else {
                found.extend(
                    self.hierarchy.below(self.types, member).iter().filter(|&&it| self.has_layout(it)),
                );
            }
        }
        let weakest: Arc<[TypeId]> = self.hierarchy.weakest(self.types, found).into();
        self.memos.antichains.with_layout.insert(bound, weakest.clone());
        weakest
    }

    pub fn has_layout(&mut self, ty: TypeId) -> bool {
        ty != Types::VOID && !self.types.has_holes(ty) && !self.types.is_faulty(ty)
    }
}
