//! What a callee learns about open arguments, on a fresh copy of its body.

use super::antichain::Bound;
use super::failure::Clash;
use super::graph::{Demand, EdgeId, Giving, NodeId};
use super::rules::Level;
use crate::types::{TypeId, Types};
use crate::typing::Checker;
use crate::typing::calls::Passing;
use crate::typing::frame::Choice;
use crate::typing::value::Value;
use moot_syntax::ast::{Base, FunctionId, Layer, Parameter};
use moot_syntax::collections::Map;
use std::sync::Arc;

/// By the callee, the bounds of its `+` parameters, and how many rules it may use. `None` while it
/// is under way, so that recursion collapses.
#[derive(Default)]
pub struct Probes(Map<(FunctionId, Vec<Bound>, Level), Option<Arc<Lesson>>>);

struct Lesson {
    parameters: Vec<Bound>,
    result: Bound,
    /// The parameter that no type can satisfy, and why.
    clash: Option<(usize, Clash)>,
}

impl Checker<'_> {
    /// Whether the caller has learnt something.
    pub(super) fn probe_call(&mut self, edge: EdgeId, level: Level) -> bool {
        let Some(call) = self.open_call(edge) else { return false };
        let [fit] = call.candidates() else { return false };
        let (mut bounds, mut pupils) = (Vec::new(), Vec::new());
        for (at, (parameter, argument)) in fit.signature.parameters.iter().zip(&call.arguments).enumerate() {
            bounds.push(match argument.node {
                None if parameter.tied && !argument.is_zero => {
                    self.given_type(argument, false).map_or(Bound::ANY, Bound::Exactly)
                }
                _ if !parameter.strengthened => Bound::ANY,
                Some(node) => {
                    let root = self.frame.graph.root(node);
                    // A variable takes the type of its values before it heeds a callee that only reads it.
                    let heeds = (parameter.passing == Passing::Reference && level != Level::Placed)
                        || (level != Level::Flow && !self.frame.graph.is_waiting(root));
                    pupils.extend((heeds && self.frame.graph.is_negotiable(node)).then_some((at, node)));
                    let widest = self.widest(parameter.ty);
                    let (declared, own) = (self.order().below(widest), self.frame.graph.nodes[node].bound);
                    self.order().meet(own, declared)
                }
                None => {
                    Bound::Exactly(self.strengthen(parameter, argument).map_or(Types::ERROR, |(_, ty)| ty))
                }
            });
        }
        if pupils.is_empty() || bounds.contains(&Bound::EMPTY) {
            return false;
        }
        let Some(lesson) = self.lesson(fit.function, bounds, level) else { return false };
        let mut has_learnt = false;
        for (at, node) in pupils {
            if let Some((_, clash)) = lesson.clash.as_ref().filter(|it| it.0 == at) {
                self.clash(node, edge, Some(clash));
                return true;
            }
            has_learnt |= self.narrow(node, lesson.parameters[at], edge);
        }
        self.narrow(call.result, lesson.result, edge) || has_learnt
    }

    fn lesson(&mut self, function: FunctionId, bounds: Vec<Bound>, level: Level) -> Option<Arc<Lesson>> {
        let key = (function, bounds, level);
        if let Some(known) = self.probes.0.get(&key) {
            return known.clone();
        } else if !self.within_limits(self.ast.functions[function].name.span) {
            return None;
        }
        self.probes.0.insert(key.clone(), None);
        let depth = self.depth();
        let (lesson, frame) = self.in_frame(Some(function), |this| {
            (this.frame.depth, this.frame.is_probe) = (depth, true);
            let lesson = this.probe(function, &key.1, level);
            this.frame.graph = Default::default();
            Arc::new(lesson)
        });
        self.frame.lean_on(&frame.leans_on);
        if frame.leans_on.is_empty() {
            self.probes.0.insert(key, Some(lesson.clone()));
        } else {
            self.probes.0.remove(&key);
        }
        Some(lesson)
    }

    fn probe(&mut self, function: FunctionId, bounds: &[Bound], level: Level) -> Lesson {
        loop {
            let nodes = self.open_parameters(function, bounds);
            self.walk_body();
            let chosen = self.frame.choices.len();
            self.solve(level);
            let graph = &mut self.frame.graph;
            let clash = graph
                .clash
                .take()
                .and_then(|(root, clash)| Some((nodes.iter().position(|&it| it == Some(root))?, clash)));
            if graph.wants_walk && clash.is_none() && self.frame.choices.len() > chosen && !self.stopped {
                self.frame.restart();
                continue;
            }
            let learnt = |choice, node: Option<NodeId>| match (self.frame.choices.get(&choice), node) {
                (Some(&Types::ERROR), _) | (None, None) => Bound::ANY,
                (Some(&ty), _) => Bound::Exactly(self.types.bare(ty)),
                (None, Some(node)) => self.frame.graph.nodes[node].bound,
            };
            let locals = self.ast.functions[function]
                .parameters
                .iter()
                .map(|it| Choice::Local(it.local.unwrap_or_default()));
            let parameters = locals.zip(nodes).map(|(choice, node)| learnt(choice, node)).collect();
            // A number may yet be widened.
            let result = Some(learnt(Choice::Result, self.frame.graph.result))
                .filter(|it| !it.exact().is_some_and(|it| self.types.is_number(it)));
            return Lesson { parameters, result: result.unwrap_or(Bound::ANY), clash };
        }
    }

    /// An argument for `typeof(e)` must convert to the type of `e`.
    fn give_to_tied(&mut self, parameter: &Parameter, given: TypeId) {
        let tied = self.frame.local(parameter.local.unwrap_or_default());
        let is_plain = matches!(self.ast.specifier_of(parameter.ty).base, Base::Typeof(_))
            && self.ast.type_names[parameter.ty].layers.iter().all(|it| matches!(it, Layer::Reference));
        if let Some(node) = tied.node.filter(|_| is_plain) {
            let (from, to) = (Value::of(given).at(parameter.span), self.frame.graph.nodes[node].operands[0]);
            self.frame.graph.connect(Demand::Give { from, to, how: Giving::Converted }, parameter.span);
            self.follow_operand(tied, parameter.ty);
        }
    }

    /// Gives the node of each parameter that is open.
    fn open_parameters(&mut self, function: FunctionId, bounds: &[Bound]) -> Vec<Option<NodeId>> {
        let (signature, mut nodes) = (self.signature(function), Vec::new());
        for ((parameter, position), &bound) in
            self.ast.functions[function].parameters.iter().zip(&signature.parameters).zip(bounds)
        {
            let local = parameter.local.unwrap_or_default();
            let settled = bound.exact().or(self.frame.choices.get(&Choice::Local(local)).copied());
            if position.strengthened && settled.is_none() {
                let span = parameter.name.map_or(parameter.span, |it| it.span);
                let value = self.open_within(Choice::Local(local), position.declared, bound, span);
                self.frame.set_local(local, value);
                nodes.push(value.node);
            } else {
                let ty = settled.map_or(position.declared, |it| self.conform(position.declared, it));
                self.bind_parameter(parameter, ty);
                if let Some(given) = settled.filter(|_| position.tied) {
                    self.give_to_tied(parameter, given);
                }
                nodes.push(None);
            }
        }
        nodes
    }
}
