//! The flow function, on antichains: what the bounds at the two ends of an edge leave of one another.

use super::antichain::{Bound, FEW, Order};
use crate::types::{Kind, TypeId, Types};
use moot_syntax::collections::Map;
use moot_syntax::symbol::Symbol;
use std::sync::Arc;

/// The relevant types by a part that they have, and also by that part's type.
pub(super) type Owners = Map<(MatchingRelation, Option<TypeId>), Arc<[TypeId]>>;

/// A matching relation: the pairs of an owner's type and its part's that an edge allows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum MatchingRelation {
    Field(Symbol),
    /// Of a pointer or an array.
    Pointee,
}

impl MatchingRelation {
    pub fn part_of(self, types: &mut Types, owner: TypeId) -> Option<TypeId> {
        let part = match (self, types.kind(owner)) {
            (Self::Field(name), Kind::Record(record)) => types.member(record, name)?.ty,
            (Self::Pointee, Kind::Pointer(to) | Kind::Array(to, _)) => to,
            _ => return None,
        };
        Some(types.bare(part)).filter(|&it| it != Types::VOID)
    }
}

impl Order<'_> {
    /// The owners in `owner` whose part is in `part`, and the parts that those have.
    ///
    /// Every type below an owner has the part too, and a stronger one. So a member whose own part fits
    /// stands for all below it, and only the other members are searched.
    pub fn flow_function(&mut self, relation: MatchingRelation, owner: Bound, part: Bound) -> (Bound, Bound) {
        if let Bound::Exactly(ty) = owner {
            let own = relation.part_of(self.types, ty).filter(|&it| self.contains(part, it));
            return own.map_or((Bound::EMPTY, Bound::EMPTY), |own| (owner, Bound::Exactly(own)));
        } else if let Some(&known) = self.memos.antichains.flows.get(&(relation, owner, part)) {
            return known;
        }
        let mut owners = Vec::new();
        let mut members = self.members(owner);
        // Where few types have such a part, those are tried, and only the members that are not among them.
        if let Some(few) =
            (members.len() > FEW).then(|| self.owners_of(relation, part, members.len())).flatten()
        {
            owners
                .extend(few.iter().filter(|&&it| self.fits(relation, it, part) && self.contains(owner, it)));
            members = self.irrelevant_members(owner);
        }
        for &member in members.iter() {
            if self.fits(relation, member, part) {
                owners.push(member);
            } else {
                let candidates = self.candidates(relation, member, part);
                owners.extend(
                    candidates
                        .iter()
                        .filter(|&&it| self.fits(relation, it, part) && self.subsumes(member, it)),
                );
            }
        }
        let parts = owners.iter().filter_map(|&it| relation.part_of(self.types, it)).collect();
        let (owners, parts) = (self.below_any_of(owners), self.below_any_of(parts));
        let parts = match owners.exact().and_then(|it| relation.part_of(self.types, it)) {
            Some(only) => Bound::Exactly(only),
            None => self.meet(part, parts),
        };
        *self.memos.antichains.flows.entry((relation, owner, part)).or_insert((owners, parts))
    }

    fn fits(&mut self, relation: MatchingRelation, owner: TypeId, part: Bound) -> bool {
        relation.part_of(self.types, owner).is_some_and(|it| self.contains(part, it))
    }

    /// Some types that include all below `member` whose part is in `part`, sought from whichever end has fewer.
    fn candidates(&mut self, relation: MatchingRelation, member: TypeId, part: Bound) -> Arc<[TypeId]> {
        let below = match self.types.is_abstract(member) {
            true => self.owners(relation, None),
            false => self.hierarchy.below(self.types, member),
        };
        self.owners_of(relation, part, below.len()).unwrap_or(below)
    }

    /// Some types that include all the relevant ones whose part is in `part`, if there are fewer than `limit`.
    fn owners_of(&mut self, relation: MatchingRelation, part: Bound, limit: usize) -> Option<Arc<[TypeId]>> {
        let all = self.owners(relation, None);
        let (mut found, fewest) = (Vec::new(), limit.min(all.len()));
        let all = Some(all).filter(|all| all.len() < limit);
        for &weakest in self.members(part).iter() {
            if self.types.is_abstract(weakest) || matches!(self.types.kind(weakest), Kind::Function(_)) {
                return all;
            }
            for &ty in self.hierarchy.below(self.types, weakest).iter() {
                let owners = self.owners(relation, Some(ty));
                if found.len() + owners.len() >= fewest {
                    return all;
                }
                found.extend(owners.iter());
            }
        }
        Some(found.into())
    }

    /// The members that `owners_of` may miss, since they or their parts are not relevant.
    fn irrelevant_members(&mut self, bound: Bound) -> Arc<[TypeId]> {
        let (members, relevant, types) = (self.members(bound), &self.hierarchy.relevant, &mut *self.types);
        let is_irrelevant = |&member: &TypeId| {
            let fields = types.as_record(member).map(|it| types.members(it)).unwrap_or_default();
            let parts =
                fields.iter().map(|field| field.ty).chain(MatchingRelation::Pointee.part_of(types, member));
            parts.chain([member]).any(|ty| relevant.binary_search(&types.bare(ty)).is_err())
        };
        let irrelevant = self.memos.antichains.irrelevant.entry(bound);
        irrelevant.or_insert_with(|| members.iter().copied().filter(is_irrelevant).collect()).clone()
    }

    /// The relevant types that have the part, at that very type if one is given.
    fn owners(&mut self, relation: MatchingRelation, part: Option<TypeId>) -> Arc<[TypeId]> {
        let owners = self.memos.antichains.owners.get_or_insert_with(|| {
            let mut owners = Map::<_, Vec<TypeId>>::default();
            for &ty in &self.hierarchy.relevant {
                let fields = self.types.as_record(ty).map(|it| self.types.members(it)).unwrap_or_default();
                for relation in fields
                    .iter()
                    .filter_map(|it| it.name)
                    .map(MatchingRelation::Field)
                    .chain([MatchingRelation::Pointee])
                {
                    if let Some(part) = relation.part_of(self.types, ty) {
                        for key in [None, Some(part)] {
                            owners.entry((relation, key)).or_default().push(ty);
                        }
                    }
                }
            }
            owners.into_iter().map(|(key, all)| (key, all.into())).collect()
        });
        owners.get(&(relation, part)).cloned().unwrap_or_default()
    }
}
