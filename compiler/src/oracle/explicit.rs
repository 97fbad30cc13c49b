//! Flow on explicit sets of types, which is what antichains stand for.

use super::problem::{Node, Posed, Problem};
use moot_checker::solver::Order;
use moot_checker::types::{TypeId, Types};
use moot_syntax::collections::Map;
use std::collections::VecDeque;

/// For each node, a bit for each type of the program.
pub struct Explicit(Vec<Vec<u64>>);

fn contains(set: &[u64], ty: TypeId) -> bool {
    set[ty.0 as usize / 64] >> (ty.0 % 64) & 1 == 1
}

fn insert(set: &mut [u64], ty: TypeId) {
    set[ty.0 as usize / 64] |= 1 << (ty.0 % 64);
}

fn members(set: &[u64]) -> impl Iterator<Item = TypeId> {
    set.iter().enumerate().flat_map(|(at, &word)| {
        let rests = std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)));
        rests.take_while(|&rest| rest != 0).map(move |rest| TypeId(at as u32 * 64 + rest.trailing_zeros()))
    })
}

impl Problem {
    /// For a problem that was made from paths, in which each part follows its owner.
    pub fn flow_explicitly(&mut self) -> Explicit {
        let nodes = self.nodes.clone();
        let Order { types, hierarchy, .. } = self.order();
        let (words, mut below) = (types.all().count().div_ceil(64), Map::default());
        let mut sets: Vec<Vec<u64>> = Vec::new();
        for &node in &nodes {
            let declared = if let Node::Variable(ty) = node { ty } else { Types::ANY };
            let set = below.entry(declared).or_insert_with(|| {
                let mut set = vec![0; words];
                hierarchy.below(types, declared).iter().for_each(|&ty| insert(&mut set, ty));
                set
            });
            sets.push(set.clone());
        }
        let mut waiting: VecDeque<usize> = (0..nodes.len()).collect();
        while let Some(part) = waiting.pop_front() {
            let Some(&Node::Part(relation, owner)) = nodes.get(part) else { continue };
            let (mut owners, mut parts) = (vec![0; words], vec![0; words]);
            for ty in members(&sets[owner]) {
                if let Some(own) = relation.part_of(types, ty).filter(|&own| contains(&sets[part], own)) {
                    insert(&mut owners, ty);
                    insert(&mut parts, own);
                }
            }
            if owners != sets[owner] || parts != sets[part] {
                waiting.extend([owner, part + 1]);
            }
            (sets[owner], sets[part]) = (owners, parts);
        }
        Explicit(sets)
    }

    /// Whether the weakest types of each node are the same both ways.
    pub fn agree(&mut self, solved: &Posed, explicit: &Explicit) -> bool {
        let mut order = self.order();
        solved.bounds().zip(&explicit.0).all(|(bound, set)| {
            order.members(bound).iter().all(|&ty| contains(set, ty))
                && members(set).all(|ty| order.contains(bound, ty))
        })
    }
}
