//! Random inference problems, and a solver that tries every assignment of types to their variables.

use super::problem::{Constraint, Node, Problem};
use crate::Program;
use fastrand::Rng;
use moot_checker::overloads::{Chooser, Position, Signature};
use moot_checker::solver::MatchingRelation;
use moot_checker::types::{OverloadsId, TypeId, Types};
use moot_checker::value::Addresses;
use moot_syntax::ast::FunctionId;
use std::sync::Arc;

/// What the variables must become, by the language's rules.
#[derive(Debug, PartialEq)]
pub enum Verdict {
    /// In the order of the variables.
    Types(Vec<TypeId>),
    Ambiguous,
    Inconsistent,
}

/// Problems over one program, which share the solver's memos as its functions do.
pub struct Problems {
    pub problem: Problem,
    /// The program's own structs, generic or not.
    structs: Vec<TypeId>,
    /// Those of them that a variable can have.
    concrete: Vec<TypeId>,
    relations: Vec<MatchingRelation>,
}

impl Problems {
    pub fn over(mut program: Program) -> Self {
        let (types, mut structs) = (&mut program.model.types, program.model.hierarchy.relevant.clone());
        structs.retain(|&ty| types.as_record(ty).is_some_and(|id| !types.generic_of(id).is_external));
        let concrete = structs.iter().copied().filter(|&ty| !types.has_holes(ty)).collect();
        let fields = super::random::FIELDS.iter().filter_map(|name| program.symbols.find(name));
        let relations = fields.map(MatchingRelation::Field).chain([MatchingRelation::Pointee]).collect();
        Self { problem: Problem::over(program), structs, concrete, relations }
    }

    pub fn has_equivalent_structs(&mut self) -> bool {
        let mut order = self.problem.order();
        let mut pairs = self.structs.iter().flat_map(|&a| self.structs.iter().map(move |&b| (a, b)));
        pairs.any(|(a, b)| a != b && order.subsumes(a, b) && order.subsumes(b, a))
    }

    /// Replaces the problem. Most constraints hold for a hidden assignment, so that many problems can be solved.
    /// The graph has no cycle: on one that has, flow alone does not find every clash.
    pub fn next(&mut self, rng: &mut Rng) {
        (self.problem.nodes, self.problem.constraints) = Default::default();
        let mut hidden = Vec::new();
        for _ in 0..rng.usize(1..=3) {
            let (first, ty) = (hidden.len(), *rng.choice(&self.concrete).unwrap());
            let declared = self.struct_above(rng, ty);
            self.problem.nodes.push(Node::Variable(declared));
            hidden.push(ty);
            for _ in 0..rng.usize(..5) {
                let (owner, relation) =
                    (rng.usize(first..hidden.len()), *rng.choice(&self.relations).unwrap());
                let is_new = !self
                    .problem
                    .nodes
                    .iter()
                    .any(|node| matches!(*node, Node::Part(r, o) if (r, o) == (relation, owner)));
                if let Some(part) = relation.part_of(self.problem.order().types, hidden[owner])
                    && is_new
                {
                    self.problem.nodes.push(Node::Part(relation, owner));
                    hidden.push(part);
                }
            }
            for (at, &ty) in hidden.iter().enumerate().skip(first) {
                self.constrain(rng, at, ty);
            }
            let pairs = (0..first).flat_map(|a| (first..hidden.len()).map(move |b| (a, b)));
            let alike: Vec<_> = pairs.filter(|&(a, b)| hidden[a] == hidden[b]).collect();
            self.problem.constraints.extend(rng.choice(alike).map(|(a, b)| Constraint::Same(a, b)));
        }
    }

    fn struct_above(&mut self, rng: &mut Rng, ty: TypeId) -> TypeId {
        let mut order = self.problem.order();
        let above: Vec<TypeId> =
            self.structs.iter().copied().filter(|&other| order.subsumes(other, ty)).collect();
        let pool = if rng.u8(..20) == 0 { &self.structs } else { &above };
        *rng.choice(pool).unwrap()
    }

    fn constrain(&mut self, rng: &mut Rng, at: usize, hidden: TypeId) {
        let constraint = match rng.u8(..8) {
            _ if !self.concrete.contains(&hidden) => return,
            0 => Constraint::Given(at, hidden),
            1 | 2 => Constraint::Below(at, self.struct_above(rng, hidden)),
            3 | 4 => {
                let mut taken = vec![(self.struct_above(rng, hidden), true)];
                taken.extend((0..rng.usize(..3)).map(|_| (*rng.choice(&self.concrete).unwrap(), rng.bool())));
                Constraint::Passed(at, self.overloads(&taken))
            }
            _ => return,
        };
        self.problem.constraints.push(constraint);
    }

    /// A new name, with a prototype for each type and whether it has `+`.
    fn overloads(&mut self, taken: &[(TypeId, bool)]) -> OverloadsId {
        let model = &mut self.problem.program.model;
        let signature = |&(ty, is_generic)| Signature {
            holes: Vec::new(),
            parameters: vec![Position::new(&model.types, ty, is_generic, false)],
            result: Position::new(&model.types, Types::VOID, false, false),
            is_generic,
            is_variadic: false,
            has_body: false,
            in_c_library: false,
            file: Default::default(),
            is_fallback: false,
        };
        let all = (0..).map(FunctionId).zip(taken.iter().map(signature).map(Arc::new)).collect();
        let definitions =
            Chooser::new(&mut model.types, &mut model.hierarchy, Addresses::default()).definitions(all);
        let set = OverloadsId::push(&mut model.types.overload_names, "f".into());
        self.problem.overloads.insert(set, definitions);
        set
    }

    /// Of all valid typings, each variable in turn takes its declared type, or else the one weakest type.
    pub fn solve_naively(&mut self) -> Verdict {
        let (mut typings, declared) = (self.valid_typings(), self.variables());
        while !typings.is_empty() {
            let is_open =
                |&&(at, _): &&(usize, TypeId)| typings.iter().any(|typing| typing[at] != typings[0][at]);
            let open: Vec<_> = declared.iter().filter(is_open).collect();
            if open.is_empty() {
                return Verdict::Types(declared.iter().map(|&(at, _)| typings[0][at]).collect());
            }
            let weakest = open.into_iter().find_map(|&(at, bound)| {
                match self.weakest(typings.iter().map(|typing| typing[at]).collect(), bound)[..] {
                    [only] => Some((at, only)),
                    _ => None,
                }
            });
            let Some((at, ty)) = weakest else { return Verdict::Ambiguous };
            typings.retain(|typing| typing[at] == ty);
        }
        Verdict::Inconsistent
    }

    /// The place of each among the nodes, and the type that it is declared below.
    pub fn variables(&self) -> Vec<(usize, TypeId)> {
        let nodes = self.problem.nodes.iter().enumerate();
        nodes
            .filter_map(|(at, node)| if let Node::Variable(ty) = *node { Some((at, ty)) } else { None })
            .collect()
    }

    /// Each has a type for every node.
    fn valid_typings(&mut self) -> Vec<Vec<TypeId>> {
        let mut typings = vec![Vec::new()];
        for node in self.problem.nodes.clone() {
            let mut order = self.problem.order();
            let mut longer = Vec::new();
            for typing in typings {
                let types = match node {
                    Node::Variable(bound) => {
                        self.concrete.iter().copied().filter(|&ty| order.subsumes(bound, ty)).collect()
                    }
                    Node::Part(relation, owner) => {
                        Vec::from_iter(relation.part_of(order.types, typing[owner]))
                    }
                };
                longer.extend(types.into_iter().map(|ty| [&typing[..], &[ty]].concat()));
            }
            typings = longer;
        }
        typings.retain(|typing| self.is_valid(typing));
        typings
    }

    fn is_valid(&mut self, typing: &[TypeId]) -> bool {
        let Problem { program, constraints, overloads, .. } = &mut self.problem;
        let mut subsumes =
            |weaker, stronger| program.model.hierarchy.subsumes(&mut program.model.types, weaker, stronger);
        constraints.iter().all(|&constraint| match constraint {
            Constraint::Below(at, ty) => subsumes(ty, typing[at]),
            Constraint::Same(a, b) => typing[a] == typing[b],
            Constraint::Given(at, ty) => typing[at] == ty,
            Constraint::Passed(at, set) => overloads[&set].all.iter().any(|(_, signature)| {
                let parameter = signature.parameters[0];
                parameter.ty == typing[at] || (parameter.strengthened && subsumes(parameter.ty, typing[at]))
            }),
        })
    }

    fn weakest(&mut self, mut types: Vec<TypeId>, declared: TypeId) -> Vec<TypeId> {
        if types.contains(&declared) {
            return vec![declared];
        }
        types.sort();
        types.dedup();
        let mut order = self.problem.order();
        let mut is_weakest =
            |ty| !types.iter().any(|&other| order.subsumes(other, ty) && !order.subsumes(ty, other));
        types.iter().copied().filter(|&ty| is_weakest(ty)).collect()
    }
}
