//! One inference problem, solved on antichains and on explicit sets of types.

use crate::Program;
use moot_checker::types::{TypeId, Types};
use moot_checker::typing::{Bound, Flow, Order, Relation};
use std::collections::VecDeque;

/// Variables that have `+`, and the fields that are taken of them.
pub struct Problem {
    program: Program,
    flow: Flow,
    /// For each node, the type that it is declared below.
    nodes: Vec<TypeId>,
    edges: Vec<(Relation, usize, usize)>,
}

pub struct Symbolic(Vec<Bound>);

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
    /// Over the types that `source` declares. Each path is a type's name and then the fields that are
    /// taken, one of the other, of a variable below it.
    pub fn new(source: &str, paths: &[Vec<String>]) -> Self {
        let program = super::analyse_text(source);
        assert!(!program.has_errors(), "{}", program.render(crate::Format::Plain));
        let (types, relevant) = (&program.model.types, &program.model.hierarchy.relevant);
        let named: std::collections::HashMap<String, TypeId> =
            relevant.iter().map(|&it| (types.show(it), it)).collect();
        let (mut nodes, mut edges) = (Vec::new(), Vec::new());
        for path in paths {
            nodes.push(named[&path[0]]);
            for field in &path[1..] {
                let field = program.symbols.find(field).expect("no such field");
                edges.push((Relation::Field(field), nodes.len() - 1, nodes.len()));
                nodes.push(Types::ANY);
            }
        }
        Self { program, flow: Flow::default(), nodes, edges }
    }

    fn order(&mut self) -> Order<'_> {
        let model = &mut self.program.model;
        Order { types: &mut model.types, hierarchy: &mut model.hierarchy, flow: &mut self.flow }
    }

    /// The worklist. `step` narrows an edge's two ends, and says whether either has changed.
    fn propagate(&mut self, mut step: impl FnMut(&mut Self, (Relation, usize, usize)) -> bool) {
        let mut waiting: VecDeque<usize> = (0..self.edges.len()).collect();
        while let Some(at) = waiting.pop_front() {
            let edge = self.edges[at];
            if step(self, edge) {
                waiting.extend(at.checked_sub(1).filter(|&it| self.edges[it].2 == edge.1));
                waiting.extend(self.edges.get(at + 1).filter(|it| it.1 == edge.2).map(|_| at + 1));
            }
        }
    }

    pub fn solve_symbolically(&mut self) -> Symbolic {
        let mut bounds: Vec<Bound> =
            self.nodes.clone().into_iter().map(|ty| self.order().below(ty)).collect();
        self.propagate(|this, (relation, owner, part)| {
            let before = (bounds[owner], bounds[part]);
            (bounds[owner], bounds[part]) = this.order().flow(relation, before.0, before.1);
            before != (bounds[owner], bounds[part])
        });
        Symbolic(bounds)
    }

    pub fn solve_explicitly(&mut self) -> Explicit {
        let words = self.program.model.types.all().count().div_ceil(64);
        let mut declared = std::collections::HashMap::new();
        let mut sets: Vec<Vec<u64>> = Vec::new();
        for ty in self.nodes.clone() {
            let Order { types, hierarchy, .. } = self.order();
            let set = declared.entry(ty).or_insert_with(|| {
                let mut set = vec![0; words];
                hierarchy.below(types, ty).iter().for_each(|&it| insert(&mut set, it));
                set
            });
            sets.push(set.clone());
        }
        self.propagate(|this, (relation, owner, part)| {
            let (mut owners, mut parts) = (vec![0; words], vec![0; words]);
            for ty in members(&sets[owner]) {
                if let Some(own) = relation
                    .part_of(&mut this.program.model.types, ty)
                    .filter(|&it| contains(&sets[part], it))
                {
                    insert(&mut owners, ty);
                    insert(&mut parts, own);
                }
            }
            let has_changed = owners != sets[owner] || parts != sets[part];
            (sets[owner], sets[part]) = (owners, parts);
            has_changed
        });
        Explicit(sets)
    }

    /// Whether the weakest types of each node are the same both ways.
    pub fn agree(&mut self, symbolic: &Symbolic, explicit: &Explicit) -> bool {
        symbolic.0.iter().zip(&explicit.0).all(|(&bound, set)| {
            let mut order = self.order();
            let own = order.flow.members(bound);
            own.iter().all(|&it| contains(set, it)) && members(set).all(|it| order.contains(bound, it))
        })
    }
}
