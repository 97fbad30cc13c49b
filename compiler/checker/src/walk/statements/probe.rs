//! Walks a generic function with open parameters, for what its body demands of them.

use super::Statements;
use crate::overloads::Viewpoint;
use crate::solver::{Bound, Choice, Giving, Lesson, NodeId, Probe, Recipe, SyntaxGraph};
use crate::types::{TypeId, Types};
use crate::value::Value;
use moot_syntax::ast::{Base, FunctionId, Layer, Parameter};
use moot_syntax::collections::Map;
use std::sync::Arc;

/// A lesson is `None` while it is under way, so that recursion collapses.
#[derive(Default)]
pub struct Lessons(Map<(Probe, Viewpoint), Option<Arc<Lesson>>>);

impl Statements<'_, '_> {
    pub fn lesson(&mut self, probe: Probe) -> Option<Arc<Lesson>> {
        let function = probe.function;
        let key = (probe, self.calls().passed_to(function));
        if let Some(known) = self.session.lessons.0.get(&key) {
            return known.clone();
        } else if !self.session.within_limits(self.ast.functions[function].name.span) {
            return None;
        }
        self.session.lessons.0.insert(key.clone(), None);
        let depth = self.session.instances.depth();
        let (lesson, frame) = self.session.in_frame(Some(function), |walk| {
            walk.frame.depth = depth;
            walk.frame.look_from(walk.session, Some(self.ast.functions[function].span.file), key.1);
            Arc::new(walk.statements().probe(&key.0))
        });
        self.session.instances.lean_on(&frame.leans_on);
        if frame.leans_on.is_empty() {
            self.session.lessons.0.insert(key, Some(lesson.clone()));
        } else {
            self.session.lessons.0.remove(&key);
        }
        Some(lesson)
    }

    fn probe(&mut self, &Probe { function, ref bounds, level, gathers }: &Probe) -> Lesson {
        loop {
            self.frame.inference.graph = SyntaxGraph::for_probe(gathers);
            let nodes = self.open_parameters(function, bounds);
            self.walk_body();
            let has_chosen = self.walk().solve(level);
            let graph = std::mem::take(&mut self.frame.inference.graph);
            if graph.wants_walk() && !graph.has_clash() && has_chosen && !self.session.stopped {
                self.frame.restart();
                continue;
            }
            let learnt = |choice, node: Option<NodeId>| match (self.frame.inference.chosen(choice), node) {
                (Some(Types::ERROR), _) | (None, None) => Bound::ANY,
                (Some(ty), _) => Bound::Exactly(self.session.types.bare(ty)),
                (None, Some(node)) => graph.bound(node),
            };
            let locals =
                self.ast.functions[function].parameters.iter().map(|it| it.local.unwrap_or_default());
            let parameters: Vec<_> =
                locals.zip(nodes).map(|(local, node)| (node, learnt(Choice::Local(local), node))).collect();
            let result = match learnt(Choice::Result, graph.result()) {
                // A number may yet be widened.
                Bound::Exactly(ty) if self.session.types.is_number(ty) => Bound::ANY,
                bound => bound,
            };
            return graph.into_lesson(&parameters, result);
        }
    }

    /// An argument for `typeof(e)` must convert to the type of `e`.
    fn give_to_tied(&mut self, parameter: &Parameter, given: Option<TypeId>) {
        let tied = self.frame.local(parameter.local.unwrap_or_default());
        let is_plain = matches!(self.ast.specifier_of(parameter.ty).base, Base::Typeof(_))
            && self.ast.type_names[parameter.ty].layers.iter().all(|it| matches!(it, Layer::Reference));
        if is_plain && let Some(operand) = self.frame.inference.graph.operand_of(tied, Recipe::Blocked) {
            let position = parameter.local.and_then(|local| self.frame.parameter_position(local));
            let graph = &mut self.frame.inference.graph;
            graph.tie(operand, position.unwrap_or_default());
            if let Some(given) = given {
                graph.give(Value::of(given).at(parameter.span), operand, Giving::Converted);
                self.walk().follow_operand(tied, parameter.ty);
            }
        }
    }

    /// Gives the node of each parameter that is open.
    fn open_parameters(&mut self, function: FunctionId, bounds: &[Bound]) -> Vec<Option<NodeId>> {
        let (signature, mut nodes) = (self.session.declarer().signature(function), Vec::new());
        for ((parameter, position), &bound) in
            self.ast.functions[function].parameters.iter().zip(&signature.parameters).zip(bounds)
        {
            let local = parameter.local.unwrap_or_default();
            let settled = bound.exact().or(self.frame.inference.chosen(Choice::Local(local)));
            if position.strengthened && settled.is_none() {
                let span = parameter.name.map_or(parameter.span, |it| it.span);
                let value = self.frame.inference.graph.add_parameter(local, position.declared, bound, span);
                self.frame.set_local(local, value);
                nodes.push(value.node);
            } else {
                let ty =
                    settled.map_or(position.declared, |it| self.session.types.conform(position.declared, it));
                self.bind_parameter(parameter, ty);
                if position.tied {
                    self.give_to_tied(parameter, settled);
                }
                nodes.push(None);
            }
        }
        nodes
    }
}
