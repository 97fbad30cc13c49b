//! What a generic callee teaches its caller about open arguments.

use super::Solver;
use super::antichain::Bound;
use super::failure::Clash;
use super::rules::Level;
use super::syntax_graph::{EdgeId, NodeId, SyntaxGraph};
use crate::types::{Passing, Types};

/// What a callee's body leaves of the bounds of its parameters and its result.
pub struct Lesson {
    parameters: Vec<Bound>,
    result: Bound,
    /// The parameter that no type can satisfy, and why.
    clash: Option<(usize, Clash)>,
}

impl SyntaxGraph {
    pub fn has_clash(&self) -> bool {
        self.clash.is_some()
    }

    /// The lesson of a callee's graph, once it is solved. `parameters` has the node of each that is open, and
    /// its bound.
    pub fn into_lesson(self, parameters: &[(Option<NodeId>, Bound)], result: Bound) -> Lesson {
        let position = |root| parameters.iter().position(|&(node, _)| node == Some(root));
        let clash = self.clash.and_then(|(root, clash)| Some((position(root)?, clash)));
        Lesson { parameters: parameters.iter().map(|&(_, bound)| bound).collect(), result, clash }
    }
}

impl Solver<'_> {
    /// Whether the caller has learnt something.
    pub(super) fn probe_call(&mut self, edge: EdgeId, level: Level) -> bool {
        let Some(call) = self.open_call(edge) else { return false };
        let [fit] = call.candidates() else { return false };
        let (mut bounds, mut pupils) = (Vec::new(), Vec::new());
        for (at, (parameter, argument)) in fit.signature.parameters.iter().zip(&call.arguments).enumerate() {
            bounds.push(match argument.node {
                None if parameter.tied && !argument.is_zero => {
                    self.order().types.given_type(argument, false).map_or(Bound::ANY, Bound::Exactly)
                }
                _ if !parameter.strengthened => Bound::ANY,
                Some(node) => {
                    let root = self.graph.root(node);
                    // A variable takes the type of its values before it heeds a callee that only reads it.
                    let heeds = (parameter.passing == Passing::Reference && level != Level::Placed)
                        || (level != Level::Flow && !self.graph.is_waiting(root));
                    pupils.extend((heeds && self.graph.is_negotiable(node)).then_some((at, node)));
                    let widest = self.order().types.widest(parameter.ty);
                    let (declared, own) = (self.order().below(widest), self.graph.nodes[node].bound);
                    self.order().meet(own, declared)
                }
                None => Bound::Exactly(self.judge.strengthen(parameter, argument).unwrap_or(Types::ERROR)),
            });
        }
        if pupils.is_empty() || bounds.contains(&Bound::EMPTY) {
            return false;
        }
        let Some(lesson) = self.judge.lesson(fit.function, bounds, level) else { return false };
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
}
