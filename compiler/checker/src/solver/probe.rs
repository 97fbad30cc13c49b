//! What a generic callee teaches its caller about open arguments.

use super::Solver;
use super::antichain::Bound;
use super::calls::Call;
use super::failure::Clash;
use super::instances::{Held, Source};
use super::rules::Level;
use super::syntax_graph::{EdgeId, NodeId, SyntaxGraph};
use crate::overloads::Fit;
use crate::types::{Passing, Types};
use crate::value::Value;
use moot_syntax::ast::FunctionId;
use moot_syntax::collections::Map;
use std::sync::Arc;

/// What a callee's body leaves of the bounds of its parameters and its result.
pub struct Lesson {
    parameters: Vec<Bound>,
    result: Bound,
    /// The parameter that no type can satisfy, and why.
    clash: Option<(usize, Clash)>,
    /// What each parameter must hold, if that was gathered.
    pub(super) held: Vec<Vec<Held>>,
}

/// A question to a generic function's body.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Probe {
    pub function: FunctionId,
    /// Of each parameter that has `+`, or whose type is tied to one.
    pub bounds: Vec<Bound>,
    /// How many rules it may use.
    pub level: Level,
    /// The open arguments are instances, which the values that they are given must not narrow.
    pub gathers: bool,
}

impl SyntaxGraph {
    pub fn has_clash(&self) -> bool {
        self.clash.is_some()
    }

    /// The lesson of a callee's graph, once it is solved. `parameters` has the node of each that is open, and
    /// its bound.
    pub fn into_lesson(mut self, parameters: &[(Option<NodeId>, Bound)], result: Bound) -> Lesson {
        let position = |root| parameters.iter().position(|&(node, _)| node == Some(root));
        let clash = self.clash.and_then(|(root, clash)| Some((position(root)?, clash)));
        let positions: Map<NodeId, usize> =
            parameters.iter().enumerate().filter_map(|(at, &(node, _))| Some((node?, at))).collect();
        let for_caller = |held: Held| match held.source {
            Source::Value(Value { node: Some(node), .. }) => {
                Some(Held { source: Source::Argument(*positions.get(&node)?), ..held })
            }
            _ => Some(held),
        };
        let held = parameters
            .iter()
            .map(|&(node, _)| node.and_then(|node| self.held.remove(&node)).unwrap_or_default());
        let held = held.map(|all| all.into_iter().filter_map(for_caller).collect()).collect();
        Lesson { parameters: parameters.iter().map(|&(_, bound)| bound).collect(), result, clash, held }
    }
}

impl Solver<'_> {
    /// Whether the caller has learnt something.
    pub(super) fn probe_call(&mut self, edge: EdgeId, level: Level) -> bool {
        let Some(call) = self.open_call(edge) else { return false };
        let [fit] = call.candidates() else { return false };
        let mut pupils = Vec::new();
        for (at, (parameter, argument)) in fit.signature.parameters.iter().zip(&call.arguments).enumerate() {
            if let Some(node) =
                argument.node.filter(|&node| parameter.strengthened && self.graph.is_negotiable(node))
            {
                // A variable takes the type of its values before it heeds a callee that only reads it.
                let heeds = (parameter.passing == Passing::Reference && level != Level::Placed)
                    || (level != Level::Flow && !self.graph.is_waiting(self.graph.root(node)));
                pupils.extend(heeds.then_some((at, node)));
            }
        }
        let gathers = pupils.iter().any(|&(_, node)| self.is_gathering(node));
        let Some(lesson) = (!pupils.is_empty()).then(|| self.lesson(&call, fit, level, gathers)).flatten()
        else {
            return false;
        };
        let mut has_learnt = false;
        for (at, node) in pupils {
            if self.is_held_place(node) {
                continue;
            } else if let Some((_, clash)) = lesson.clash.as_ref().filter(|it| it.0 == at) {
                self.clash(node, edge, Some(clash));
                return true;
            } else if let Some(ty) = lesson.parameters[at].exact()
                && self.judge.types().is_foreign(ty)
                && self.is_open_choice(node)
            {
                self.settle(node, ty);
                return true;
            }
            has_learnt |= self.narrow(node, lesson.parameters[at], edge);
        }
        self.narrow(call.result, lesson.result, edge) || has_learnt
    }

    pub(super) fn lesson(
        &mut self,
        call: &Call,
        fit: &Fit,
        level: Level,
        gathers: bool,
    ) -> Option<Arc<Lesson>> {
        let mut bounds = Vec::new();
        for (parameter, argument) in fit.signature.parameters.iter().zip(&call.arguments) {
            bounds.push(match argument.node {
                None if parameter.tied && !argument.is_zero && !gathers => {
                    self.order().types.given_type(argument, false).map_or(Bound::ANY, Bound::Exactly)
                }
                _ if !parameter.strengthened => Bound::ANY,
                Some(node) => {
                    let widest = self.order().types.widest(parameter.ty);
                    let (declared, own) = (self.order().below(widest), self.graph.nodes[node].bound);
                    // The callee may ask more of an open instance than any that the program has can give.
                    if gathers && !self.graph.nodes[node].is_part {
                        self.meet_generically(own, declared)
                    } else {
                        self.order().meet(own, declared)
                    }
                }
                None => Bound::Exactly(self.judge.strengthen(parameter, argument).unwrap_or(Types::ERROR)),
            });
        }
        if bounds.contains(&Bound::EMPTY) {
            return None;
        }
        self.judge.lesson(Probe { function: fit.function, bounds, level, gathers })
    }
}
