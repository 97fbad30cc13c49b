//! An inference problem that is written down directly, and the real solver at work on it with no walk.

use crate::Program;
use moot_checker::hierarchy::Hierarchy;
use moot_checker::overloads::{Chooser, Definitions, Fit, Position, View};
use moot_checker::solver::*;
use moot_checker::types::{OverloadsId, TypeId, Types};
use moot_checker::value::{Addresses, Value};
use moot_syntax::ast::{FunctionId, LocalId};
use moot_syntax::collections::Map;
use moot_syntax::diagnostics::{Code, Diagnostic};
use moot_syntax::source::Span;
use std::sync::Arc;

pub struct Problem {
    /// It declares the types.
    pub(super) program: Program,
    pub(super) nodes: Vec<Node>,
    pub(super) constraints: Vec<Constraint>,
    pub(super) overloads: Map<OverloadsId, Definitions>,
    pub(super) memos: Memos,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Node {
    /// It has a `+` after this type.
    Variable(TypeId),
    /// Of the earlier node at this place.
    Part(MatchingRelation, usize),
}

#[derive(Clone, Copy, Debug)]
#[cfg_attr(not(test), expect(dead_code, reason = "the benchmark only takes fields"))]
pub(super) enum Constraint {
    Below(usize, TypeId),
    /// One is a reference to the other.
    Same(usize, usize),
    /// It is assigned a value of this struct.
    Given(usize, TypeId),
    /// It is the one argument of a call.
    Passed(usize, OverloadsId),
}

/// A problem's syntax graph, and what the solver has made of it.
#[derive(Default)]
pub struct Posed {
    graph: SyntaxGraph,
    values: Vec<Value>,
    pub(super) findings: Findings,
    /// By the variable's place among the nodes.
    pub(super) chosen: Map<usize, TypeId>,
}

impl Problem {
    pub(super) fn over(program: Program) -> Self {
        let (nodes, constraints, overloads, memos) = Default::default();
        Self { program, nodes, constraints, overloads, memos }
    }

    /// Over the types that `source` declares. Each path is a type's name and then the fields that are
    /// taken, one of the other, of a variable below it.
    pub fn new(source: &str, paths: &[Vec<String>]) -> Self {
        let mut problem = Self::over(super::analyse_text(source));
        let Self { program, nodes, .. } = &mut problem;
        assert!(!program.has_errors(), "{}", program.render(crate::Format::Plain));
        let (types, relevant) = (&program.model.types, &program.model.hierarchy.relevant);
        let named: Map<String, TypeId> = relevant.iter().map(|&ty| (types.show(ty), ty)).collect();
        for path in paths {
            nodes.push(Node::Variable(named[&path[0]]));
            for field in &path[1..] {
                let field = program.symbols.find(field).expect("no such field");
                nodes.push(Node::Part(MatchingRelation::Field(field), nodes.len() - 1));
            }
        }
        problem
    }

    pub(super) fn order(&mut self) -> Order<'_> {
        Order::new(&mut self.program.model.types, &mut self.program.model.hierarchy, &mut self.memos)
    }

    pub fn pose(&mut self) -> Posed {
        let (mut graph, mut values, span) = (SyntaxGraph::default(), Vec::new(), Span::default());
        for at in 0..self.nodes.len() {
            values.push(match self.nodes[at] {
                Node::Variable(ty) => {
                    graph.add_choice(Choice::Local(LocalId(at as u32)), ty, self.order().below(ty), span)
                }
                Node::Part(relation, owner) => {
                    graph.add_part(self.order().types, relation, values[owner], span)
                }
            });
        }
        for &constraint in &self.constraints {
            match constraint {
                Constraint::Below(at, ty) => graph.keep_below(values[at], ty, span),
                Constraint::Same(from, to) => graph.give(values[from], values[to], Giving::Exact),
                Constraint::Given(at, ty) => {
                    graph.add_given(values[at], Value::of(ty), false);
                    graph.give(Value::of(ty), values[at], Giving::Converted);
                }
                Constraint::Passed(at, set) => {
                    let result = graph.add_derived(span, Recipe::Call(set), &[values[at]]);
                    graph.call(set, &[values[at]], result);
                }
            }
        }
        Posed { graph, values, ..Posed::default() }
    }

    /// Lets the bounds flow until they rest, and makes no guess.
    pub fn flow(&mut self, posed: &mut Posed) {
        self.solve(posed, Level::Flow);
    }

    pub(super) fn solve(&mut self, posed: &mut Posed, level: Level) {
        let Program { sources, symbols, model, .. } = &mut self.program;
        let mut judge = Tables {
            types: &mut model.types,
            hierarchy: &mut model.hierarchy,
            memos: &mut self.memos,
            overloads: &self.overloads,
            chosen: &mut posed.chosen,
        };
        Solver::new(&mut posed.graph, &mut posed.findings, &mut judge, sources, symbols).solve(level);
    }
}

impl Posed {
    /// For each of the problem's nodes.
    pub(super) fn bounds(&self) -> impl Iterator<Item = Bound> {
        self.values.iter().filter_map(|value| Some(self.graph.bound(value.node?)))
    }
}

/// The judge of a language that has only structs, and calls of prototypes that return nothing.
struct Tables<'a> {
    types: &'a mut Types,
    hierarchy: &'a mut Hierarchy,
    memos: &'a mut Memos,
    overloads: &'a Map<OverloadsId, Definitions>,
    chosen: &'a mut Map<usize, TypeId>,
}

impl Tables<'_> {
    fn chooser(&mut self) -> Chooser<'_> {
        Chooser::new(self.types, self.hierarchy, Addresses::default())
    }
}

impl Judge for Tables<'_> {
    fn types(&self) -> &Types {
        self.types
    }

    fn memos(&self) -> &Memos {
        self.memos
    }

    fn order(&mut self) -> Order<'_> {
        Order::new(self.types, self.hierarchy, self.memos)
    }

    fn has_stopped(&self) -> bool {
        false
    }

    fn is_provisional(&self) -> bool {
        false
    }

    fn choose(&mut self, choice: Choice, ty: TypeId) {
        if let Choice::Local(local) = choice {
            self.chosen.insert(local.0 as usize, ty);
        }
    }

    fn make_instance(&mut self, instance: TypeId, _: Span) {
        self.types.mark_written(instance);
    }

    fn evaluate(&mut self, _: Recipe, _: &[Value], _: Span) -> Result<Value, Undecided> {
        Ok(Value::of(Types::VOID))
    }

    fn view(&self, set: OverloadsId) -> View {
        (set, Default::default())
    }

    fn fits(&mut self, set: OverloadsId, arguments: &[Value], _: &[Option<Bound>]) -> Vec<Fit> {
        let definitions = &self.overloads[&set];
        self.chooser().fits(definitions, arguments)
    }

    fn may_dispatch(&mut self, _: OverloadsId, _: &[Value]) -> bool {
        false
    }

    fn strengthen(&mut self, parameter: &Position, argument: &Value) -> Option<TypeId> {
        self.chooser().strengthen(parameter, argument).map(|(_, ty)| ty)
    }

    fn tied_parameter(&mut self, _: &Fit, _: usize, _: &[Value]) -> Option<TypeId> {
        None
    }

    fn sole_pointer_type(&mut self, _: OverloadsId) -> Option<TypeId> {
        None
    }

    fn lesson(&mut self, _: Probe) -> Option<Arc<Lesson>> {
        None
    }

    fn call_failure(&mut self, _: OverloadsId, _: &[Value], span: Span) -> Diagnostic {
        Diagnostic::new(Code::NoDefinition, span, "no definition accepts the call")
    }

    fn show_function(&mut self, function: FunctionId) -> String {
        format!("definition {}", function.0)
    }
}
