//! Walks a generic function with open parameters, for what its body demands of them.

use super::Statements;
use crate::overloads::{Bindings, Signature, Viewpoint};
use crate::solver::{Bound, Choice, Giving, Lesson, MatchingRelation, NodeId, Probe, Recipe, SyntaxGraph};
use crate::types::{TypeId, Types};
use crate::value::Value;
use crate::walk::lambdas;
use moot_syntax::ast::{FunctionId, Layer, Parameter};
use moot_syntax::collections::{Map, Set};
use std::collections::VecDeque;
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
        let ast = self.ast;
        let is_plain = self.walk().names_operand(&ast.specifier_of(parameter.ty).base)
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
        let (signature, declaration) =
            (self.session.declarer().signature(function), &self.ast.functions[function]);
        let mut given = Vec::new();
        for ((parameter, position), &bound) in
            declaration.parameters.iter().zip(&signature.parameters).zip(bounds)
        {
            let local = parameter.local.unwrap_or_default();
            given.push(match bound.exact().or(self.frame.inference.chosen(Choice::Local(local))) {
                None if position.strengthened => {
                    let span = parameter.name.map_or(parameter.span, |it| it.span);
                    Some(self.frame.inference.graph.add_parameter(local, position.declared, bound, span))
                }
                settled => settled.map(Value::of),
            });
        }
        self.open_holes(&signature, &given);
        if let (Some(_), Some(closure)) = (declaration.lambda(), given.first().copied().flatten()) {
            lambdas::enter(&mut self.walk(), closure.ty);
        }
        for ((parameter, position), given) in
            declaration.parameters.iter().zip(&signature.parameters).zip(&given)
        {
            if let Some(open) = given.filter(Value::is_open) {
                self.frame.set_local(parameter.local.unwrap_or_default(), open);
                continue;
            }
            let ty =
                given.map_or(position.declared, |it| self.session.types.conform(position.declared, it.ty));
            self.bind_parameter(parameter, ty, position.strengthened);
            if position.tied {
                self.give_to_tied(parameter, given.map(|it| it.ty));
            }
        }
        given.into_iter().map(|given| given?.node).collect()
    }

    /// Reads the holes off the settled parameters. One that only an open parameter has is a part of that.
    fn open_holes(&mut self, signature: &Signature, given: &[Option<Value>]) {
        let givers = || {
            signature
                .parameters
                .iter()
                .zip(given)
                .filter_map(|(it, given)| Some((it, (*given)?)))
                .filter(|(it, _)| !it.tied)
        };
        let mut bindings = Bindings::new(signature);
        for (parameter, settled) in givers().filter(|(_, given)| !given.is_open()) {
            bindings.read_parameter(&mut self.session.types, parameter, settled.ty);
        }
        self.frame.bindings.clear();
        for (at, (&hole, reading)) in signature.holes.iter().zip(bindings.readings).enumerate() {
            let mut open =
                givers().filter(|(parameter, given)| given.is_open() && parameter.holes >> at & 1 == 1);
            let value = reading.map(|it| Value::of(it.with)).or_else(|| {
                let (parameter, whole) = open.next()?;
                // The body is walked again once the parameter is settled.
                self.frame.inference.graph.add_derived(whole.span, Recipe::Blocked, &[whole]);
                let way = way_to(&mut self.session.types, parameter.ty, hole)?;
                Some(way.into_iter().fold(whole, |owner, step| self.walk().add_part(step, owner, whole.span)))
            });
            self.frame.bindings.push((hole, value.unwrap_or(Value::ERROR)));
        }
    }
}

/// The shortest way through fields and pointers from a value of the type to one that has the hole's type.
fn way_to(types: &mut Types, whole: TypeId, hole: TypeId) -> Option<Vec<MatchingRelation>> {
    let (mut waiting, mut seen) = (VecDeque::from([(whole, Vec::new())]), Set::default());
    while let Some((ty, way)) = waiting.pop_front() {
        if ty == hole {
            return Some(way);
        } else if !types.has_holes(ty) || !seen.insert(ty) {
            continue;
        }
        let fields = types.as_record(ty).map(|record| types.members(record)).unwrap_or_default();
        for step in fields
            .iter()
            .filter_map(|field| field.name)
            .map(MatchingRelation::Field)
            .chain([MatchingRelation::Pointee])
        {
            waiting.extend(step.part_of(types, ty).map(|part| (part, [&way[..], &[step]].concat())));
        }
    }
    None
}
