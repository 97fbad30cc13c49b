//! Settles the open types of one body: the paper's bidirectional antichain typing.
//!
//! Whoever builds the syntax graph adds a node for each open type and an edge for each constraint (`build`).
//! Each node's bound is an antichain. The worklist algorithm carries bounds both ways along the edges, by the
//! flow function, and where it rests the language's four rules make a choice. The solver reads no syntax tree:
//! what it cannot tell from the graph and the hierarchy, it asks its [`Judge`].

mod antichain;
mod build;
mod calls;
mod conversions;
mod failure;
mod flow_function;
mod instances;
mod probe;
mod queue;
mod rules;
mod syntax_graph;
mod worklist;

pub use antichain::{Bound, Order};
pub use flow_function::MatchingRelation;
pub use probe::{Lesson, Probe};
pub use rules::Level;
pub use syntax_graph::{Choice, Form, Giving, NodeId, Recipe, SyntaxGraph, Undecided};

use crate::overloads::{Fit, Position, View};
use crate::types::{OverloadsId, TypeId, Types};
use crate::value::Value;
use antichain::Antichains;
use calls::Outlooks;
use moot_syntax::ast::FunctionId;
use moot_syntax::collections::Set;
use moot_syntax::diagnostics::Diagnostic;
use moot_syntax::preprocess::Sources;
use moot_syntax::source::Span;
use moot_syntax::symbol::Symbols;
use std::sync::Arc;

pub struct Solver<'s> {
    graph: &'s mut SyntaxGraph,
    findings: &'s mut Findings,
    judge: &'s mut dyn Judge,
    /// These two only word the messages.
    sources: &'s Sources,
    symbols: &'s Symbols,
}

/// What the solver finds beside its choices.
#[derive(Default)]
pub struct Findings {
    /// What is ambiguous or inconsistent.
    pub faults: Vec<Diagnostic>,
    /// The first choice that was given up, trusting that a fault explains it.
    pub abandoned: Option<Span>,
    /// What the result could still be when the solver first had to guess.
    pub guessed: Option<Guess>,
    /// The choices of a generic struct that no use has tied to one instance.
    pub open_instances: Set<Choice>,
}

#[derive(Clone, Copy)]
pub struct Guess {
    pub bound: Bound,
    /// The result is an instance that was chosen for the values in it.
    pub is_firm: bool,
}

/// What the solver has computed for one program, whichever graph it was for.
#[derive(Default)]
pub struct Memos {
    antichains: Antichains,
    outlooks: Outlooks,
}

/// The rest of the language, as the solver sees it.
pub trait Judge {
    fn types(&self) -> &Types;

    fn memos(&self) -> &Memos;

    fn order(&mut self) -> Order<'_>;

    /// Whether a limit has been passed.
    fn has_stopped(&self) -> bool;

    /// Whether the body will be typed again, because it needs the result of an unfinished caller.
    fn is_provisional(&self) -> bool;

    /// The solver has made a choice.
    fn choose(&mut self, choice: Choice, ty: TypeId);

    /// The program gains an instance that it did not write.
    fn make_instance(&mut self, instance: TypeId, span: Span);

    /// The value of a node whose operands are all settled.
    fn evaluate(&mut self, recipe: Recipe, operands: &[Value], span: Span) -> Result<Value, Undecided>;

    /// Calls that have the same view choose among the same definitions.
    fn view(&self, set: OverloadsId) -> View;

    /// The definitions that accept the settled arguments, whatever the open ones become.
    /// With `bounds` for the open ones, it may leave out those that take no type in them.
    fn fits(&mut self, set: OverloadsId, arguments: &[Value], bounds: &[Option<Bound>]) -> Vec<Fit>;

    /// Whether the call may go by the member that a dynamic argument holds.
    fn may_dispatch(&mut self, set: OverloadsId, arguments: &[Value]) -> bool;

    /// The type that a `+` parameter becomes for a settled argument.
    fn strengthen(&mut self, parameter: &Position, argument: &Value) -> Option<TypeId>;

    /// The type of the parameter at `position`, which is written in terms of others whose arguments are settled.
    fn tied_parameter(&mut self, fit: &Fit, position: usize, arguments: &[Value]) -> Option<TypeId>;

    /// The pointer type of a name that stands for one function without `+`.
    fn sole_pointer_type(&mut self, set: OverloadsId) -> Option<TypeId>;

    /// What the function's body demands of its parameters, if that can be told now.
    fn lesson(&mut self, probe: Probe) -> Option<Arc<Lesson>>;

    /// Why no definition takes the settled arguments.
    fn call_failure(&mut self, set: OverloadsId, arguments: &[Value], span: Span) -> Diagnostic;

    fn show_function(&mut self, function: FunctionId) -> String;
}

impl<'s> Solver<'s> {
    pub fn new(
        graph: &'s mut SyntaxGraph,
        findings: &'s mut Findings,
        judge: &'s mut dyn Judge,
        sources: &'s Sources,
        symbols: &'s Symbols,
    ) -> Self {
        Self { graph, findings, judge, sources, symbols }
    }

    fn order(&mut self) -> Order<'_> {
        self.judge.order()
    }

    fn members(&self, bound: Bound) -> Arc<[TypeId]> {
        self.judge.memos().antichains.members(bound)
    }
}
