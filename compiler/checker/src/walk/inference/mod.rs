//! Repeats the walk until no type is open, with the solver at work in between.

mod choices;
mod open;

use super::Walk;
use crate::calls::Selection;
use crate::overloads::{Fit, Position, View};
use crate::solver::{
    Bound, Choice, Findings, Judge, Lesson, Level, Memos, Order, Probe, Recipe, Solver, SyntaxGraph,
    Undecided,
};
use crate::types::{OverloadsId, TypeId, Types};
use crate::value::Value;
use moot_syntax::ast::FunctionId;
use moot_syntax::collections::{Map, Set};
use moot_syntax::diagnostics::{Code, Diagnostic, Severity};
use moot_syntax::source::Span;
use std::sync::Arc;

/// The open types of one body.
#[derive(Default)]
pub(crate) struct Inference {
    choices: Map<Choice, TypeId>,
    /// What each variable must be wide enough for, as earlier walks found.
    floors: Map<Choice, TypeId>,
    pub findings: Findings,

    // What follows belongs to one walk.
    pub(super) graph: SyntaxGraph,
    /// Why the last call has no result yet.
    pub(super) undecided: Option<Undecided>,
    /// A variable must be wider, so all choices are made again.
    widened: bool,
    /// For each inferred integer with no sign: the first of its values that has one, and the first that has none.
    signs: Map<Choice, [Option<(Span, TypeId)>; 2]>,
    /// Those that are given a negative constant.
    negative: Set<Choice>,
    /// A choice has changed, but the others stand.
    revised: bool,
    /// The wider numbers that the body stores through `+` parameters, by position.
    receives: Vec<(usize, TypeId)>,
}

impl Inference {
    pub(super) fn chosen(&self, choice: Choice) -> Option<TypeId> {
        self.choices.get(&choice).copied()
    }

    pub(super) fn has_floor(&self, choice: Choice) -> bool {
        self.floors.contains_key(&choice)
    }

    pub(super) fn set_floor(&mut self, choice: Choice, ty: TypeId) {
        self.floors.insert(choice, ty);
    }

    pub(super) fn is_open_instance(&self, choice: Choice) -> bool {
        self.findings.open_instances.contains(&choice)
    }

    /// Changes one choice. The body is then walked again.
    pub(super) fn revise(&mut self, choice: Choice, ty: TypeId) {
        self.revised |= self.choices.insert(choice, ty) != Some(ty);
    }

    pub(super) fn restart(&mut self) {
        (self.graph, self.undecided, self.widened, self.revised, self.receives, self.signs) =
            Default::default();
    }

    pub(super) fn first_open_span(&self) -> Option<Span> {
        self.graph.first_span()
    }

    pub fn take_receives(&mut self) -> Vec<(usize, TypeId)> {
        std::mem::take(&mut self.receives)
    }
}

impl Walk<'_, '_> {
    /// Walks until no type is open. The frame keeps what the last walk yields.
    pub fn infer(&mut self, walk: &mut dyn FnMut(&mut Self)) {
        loop {
            walk(self);
            let inference = &mut self.frame.inference;
            if self.session.stopped {
                break;
            } else if inference.widened {
                inference.choices.clear();
                inference.findings.faults.clear();
                inference.findings.open_instances.clear();
                inference.findings.abandoned = None;
            } else if !inference.revised && (inference.graph.is_empty() || !self.solve(Level::All)) {
                break;
            }
            self.frame.restart();
        }
        let graph = std::mem::take(&mut self.frame.inference.graph);
        if let Some(span) = graph.first_recursion()
            && !self.is_provisional()
            && self.frame.inference.findings.faults.iter().all(|it| it.severity() == Severity::Warning)
        {
            let message = format!(
                "the type of {} depends on itself: write the function's result",
                self.sources.quote(span)
            );
            self.frame.error(Code::Cycle, span, message);
        }
        self.frame.diagnostics.append(&mut self.frame.inference.findings.faults);
    }

    /// Returns whether the solver has made a choice.
    pub(super) fn solve(&mut self, level: Level) -> bool {
        let inference = &mut self.frame.inference;
        let (mut graph, mut findings) =
            (std::mem::take(&mut inference.graph), std::mem::take(&mut inference.findings));
        graph.set_floors(&inference.floors);
        let (before, sources, symbols) = (inference.choices.len(), self.sources, self.symbols);
        self.frame.quiet = true;
        Solver::new(&mut graph, &mut findings, self, sources, symbols).solve(level);
        self.frame.quiet = false;
        (self.frame.inference.graph, self.frame.inference.findings) = (graph, findings);
        self.frame.inference.choices.len() > before
    }
}

impl Judge for Walk<'_, '_> {
    fn types(&self) -> &Types {
        &self.session.types
    }

    fn memos(&self) -> &Memos {
        &self.session.solver_memos
    }

    fn order(&mut self) -> Order<'_> {
        self.session.order()
    }

    fn has_stopped(&self) -> bool {
        self.session.stopped
    }

    fn is_provisional(&self) -> bool {
        self.session.instances.leans_outward(self.frame.depth)
    }

    fn choose(&mut self, choice: Choice, ty: TypeId) {
        self.frame.inference.choices.insert(choice, ty);
    }

    fn make_instance(&mut self, instance: TypeId, span: Span) {
        self.session.types.mark_written(instance);
        self.resolver().expand_instance(instance, span);
    }

    fn evaluate(&mut self, recipe: Recipe, operands: &[Value], span: Span) -> Result<Value, Undecided> {
        match recipe {
            Recipe::Expr(expr, _) => {
                let value = self.apply(expr, operands);
                self.frame.inference.undecided.take().map_or(Ok(value), Err)
            }
            Recipe::Call(set) => {
                let call = self.call(set, operands, None, span);
                self.frame.inference.undecided = None;
                Ok(call.map_or(Value::ERROR, |(_, value)| value))
            }
            Recipe::Typeof(name) => {
                let base = self.session.types.whole(operands[0].ty);
                let ty = self.resolver().resolve_declarator(name, base);
                Ok(self.session.types.place_of(ty))
            }
            _ => Ok(Value::ERROR),
        }
    }

    fn view(&self, set: OverloadsId) -> View {
        (set, self.frame.viewpoint)
    }

    fn fits(&mut self, set: OverloadsId, arguments: &[Value], bounds: &[Option<Bound>]) -> Vec<Fit> {
        let members: Vec<_> =
            bounds.iter().map(|bound| bound.map(|it| self.session.order().members(it))).collect();
        self.calls().fits(set, arguments, &members)
    }

    fn may_dispatch(&mut self, set: OverloadsId, arguments: &[Value]) -> bool {
        self.calls().may_dispatch(set, arguments)
    }

    fn strengthen(&mut self, parameter: &Position, argument: &Value) -> Option<TypeId> {
        let (_, ty) =
            self.calls().chooser_for(&[*parameter], &[*argument]).strengthen(parameter, argument)?;
        Some(ty)
    }

    fn tied_parameter(&mut self, fit: &Fit, position: usize, arguments: &[Value]) -> Option<TypeId> {
        let instance = self.calls().instance_for(fit, arguments).ok()?;
        Some(self.session.types.bare(self.session.instances[instance].parameters[position]))
    }

    fn sole_pointer_type(&mut self, set: OverloadsId) -> Option<TypeId> {
        self.calls().sole_pointer_type(set)
    }

    fn lesson(&mut self, probe: Probe) -> Option<Arc<Lesson>> {
        self.statements().lesson(probe)
    }

    fn call_failure(&mut self, set: OverloadsId, arguments: &[Value], span: Span) -> Diagnostic {
        self.calls().call_failure(set, arguments, &Selection::Nothing, span)
    }

    fn show_function(&mut self, function: FunctionId) -> String {
        self.calls().show_function(function)
    }
}
