//! The symbolic flow function: what the bounds at the two ends of an edge leave of one another.

use super::antichain::{Bound, Order};
use crate::symbol::Symbol;
use crate::types::{Kind, TypeId, Types};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// How a part's type follows from its owner's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Relation {
    Field(Symbol),
    /// Of a pointer or an array.
    Pointee,
}

impl Relation {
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
    pub fn flow(&mut self, relation: Relation, owner: Bound, part: Bound) -> (Bound, Bound) {
        if let Bound::Exactly(ty) = owner {
            let own = relation.part_of(self.types, ty).filter(|&it| self.contains(part, it));
            return own.map_or((Bound::EMPTY, Bound::EMPTY), |own| (owner, Bound::Exactly(own)));
        } else if let Some(&known) = self.flow.flows.get(&(relation, owner, part)) {
            return known;
        }
        let mut owners = Vec::new();
        for &member in self.flow.members(owner).iter() {
            if self.fits(relation, member, part) {
                owners.push(member);
            } else if self.types.is_abstract(member) {
                let having = self.having(relation);
                owners.extend(
                    having.iter().filter(|&&it| self.fits(relation, it, part) && self.subsumes(member, it)),
                );
            } else {
                let below = self.hierarchy.below(self.types, member);
                owners.extend(below.iter().filter(|&&it| self.fits(relation, it, part)));
            }
        }
        let parts = owners.iter().filter_map(|&it| relation.part_of(self.types, it)).collect();
        let (owners, parts) = (self.below_any_of(owners), self.below_any_of(parts));
        let parts = match owners.exact().and_then(|it| relation.part_of(self.types, it)) {
            Some(only) => Bound::Exactly(only),
            None => self.meet(part, parts),
        };
        *self.flow.flows.entry((relation, owner, part)).or_insert((owners, parts))
    }

    fn fits(&mut self, relation: Relation, owner: TypeId, part: Bound) -> bool {
        relation.part_of(self.types, owner).is_some_and(|it| self.contains(part, it))
    }

    fn having(&mut self, relation: Relation) -> Arc<[TypeId]> {
        let having = self.flow.having.get_or_insert_with(|| {
            let mut having = FxHashMap::<_, Vec<TypeId>>::default();
            for &ty in &self.hierarchy.relevant {
                match self.types.kind(ty) {
                    Kind::Record(id) => self
                        .types
                        .members(id)
                        .iter()
                        .for_each(|it| having.entry(it.name).or_default().push(ty)),
                    Kind::Pointer(_) | Kind::Array(..) => having.entry(None).or_default().push(ty),
                    _ => {}
                }
            }
            having.into_iter().map(|(key, all)| (key, all.into())).collect()
        });
        let key = if let Relation::Field(name) = relation { Some(name) } else { None };
        having.get(&key).cloned().unwrap_or_default()
    }
}
