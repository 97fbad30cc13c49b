//! The rules that choose a type where flow has come to rest.

use super::antichain::{Bound, Order};
use super::flow_function::MatchingRelation;
use super::syntax_graph::{Constraint, EdgeId, Form, Node, NodeId, Recipe};
use super::{Guess, Solver};
use crate::types::{Kind, Passing, TypeId, Types};
use crate::value::Value;
use moot_syntax::ast::Qualifiers;

/// How far the solver may go. A callee that is probed goes only as far as its caller has.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Level {
    /// Flow and rule 1.
    Flow,
    /// And rule 2.
    Strongest,
    /// And rule 3.
    Placed,
    All,
}

impl Solver<'_> {
    /// Makes every choice that the rules up to `level` can.
    pub fn solve(&mut self, level: Level) {
        self.graph.find_cycles();
        for id in NodeId::all(&self.graph.nodes) {
            self.announce(id);
            if self.graph.is_circular(id) {
                self.graph.agenda.circular.insert(id);
            }
        }
        loop {
            self.flow_to_rest();
            let has_chosen = !self.judge.has_stopped()
                && self.graph.clash.is_none()
                && (self.probe_next(Level::Flow)
                    || self.take_common_type(level >= Level::Placed)
                    || self.break_cycle()
                    || (level >= Level::Strongest
                        && (self.prune_next() || self.probe_next(Level::Strongest)))
                    || (level >= Level::Placed && !self.graph.wants_walk && self.guess(level)));
            if !has_chosen {
                return self.gather_for_caller();
            }
        }
    }

    /// Rules 3 and 4, which leave a variable that waits for its values until last, and then the errors.
    fn guess(&mut self, level: Level) -> bool {
        self.choose_instance(false)
            || self.take_place_type(false)
            || self.probe_next(Level::Placed)
            || (level == Level::All
                && (self.take_weakest(false)
                    || self.stop_waiting()
                    || self.report_unbound()
                    || self.choose_instance(true)
                    || self.take_place_type(true)
                    || self.take_weakest(true)
                    || self.give_up()))
    }

    fn probe_next(&mut self, level: Level) -> bool {
        while let Some(edge) = self.graph.agenda.probes[level as usize].pop_first() {
            if self.probe_call(edge, level) {
                return true;
            }
        }
        false
    }

    fn prune_next(&mut self) -> bool {
        while let Some(edge) = self.graph.agenda.strongest.pop_first() {
            if self.prune(edge) {
                return true;
            }
        }
        false
    }

    pub(super) fn is_open_choice(&self, id: NodeId) -> bool {
        self.graph.nodes[id].choice.is_some() && self.graph.nodes[id].value.is_none()
    }

    /// Rule 1. A parameter of a probed callee stands for the caller's variable, whose own values come first.
    fn take_common_type(&mut self, for_parameters: bool) -> bool {
        while let Some(id) = self.graph.agenda.common.pop_first() {
            let node = &self.graph.nodes[id];
            let is_parameter = node.is_parameter;
            if !self.is_open_choice(id)
                || (is_parameter
                    && !(for_parameters && self.judge.types().passing(node.declared) == Passing::Reference))
            {
                continue;
            } else if self.graph.is_waiting(id) {
                self.graph.agenda.impatient.insert(id);
            } else if let Some(ty) = self.common_given(id, true) {
                self.settle(id, ty);
                return true;
            }
        }
        false
    }

    /// For rule 1, an expression that depends on itself has the type of the part that does not: that of
    /// the other branch of `?:`, or `bool` for a test. The next walk widens what needs it.
    fn break_cycle(&mut self) -> bool {
        while let Some(id) = self.graph.agenda.circular.pop_first() {
            let (graph, node) = (&self.graph, &self.graph.nodes[id]);
            let Recipe::Expr(_, form) = node.recipe else { continue };
            let ty = match form {
                _ if node.value.is_some() || !graph.is_circular(id) => None,
                Form::Test => Some(Value::of(Types::BOOL)),
                Form::Conditional => {
                    let mut branches = node.operands[1..].iter().map(|&it| graph.current(it));
                    let is_own = |it: Value| it.node.is_none_or(|it| graph.nodes[it].cycle == node.cycle);
                    branches.clone().find(|it| !it.is_open()).filter(|_| branches.all(is_own))
                }
                _ => None,
            };
            if let Some(value) = ty {
                self.publish(id, Value { constant: None, ..value });
                return true;
            }
        }
        false
    }

    /// Rule 1 on the values that are known, for a variable whose other values nothing settles.
    fn stop_waiting(&mut self) -> bool {
        while let Some(id) = self.graph.agenda.impatient.pop_first() {
            if let Some(ty) = self.is_open_choice(id).then(|| self.common_given(id, true)).flatten() {
                self.settle(id, ty);
                return true;
            }
        }
        false
    }

    /// The common type of the settled values that a choice is given. With `in_bound`, one that it can have.
    pub(super) fn common_given(&mut self, id: NodeId, in_bound: bool) -> Option<TypeId> {
        let node = &self.graph.nodes[id];
        node.choice?;
        let (bound, floor, by_reference) =
            (node.bound, node.floor, self.judge.types().passing(node.declared) != Passing::Value);
        let givens = node.givens.iter().filter(|given| !self.graph.is_own_fault(id, given.value));
        let mut givens: Vec<_> = givens.map(|it| (self.graph.known(it.value), it.is_operand)).collect();
        let is_named_once = givens.iter().all(|(it, _)| it.ty == givens[0].0.ty);
        givens.retain_mut(|(value, _)| {
            let ty = match self.judge.types().kind(value.ty) {
                Kind::Bound(set) if !is_named_once => self.judge.sole_pointer_type(set),
                _ => self.order().types.given_type(value, by_reference),
            };
            value.ty = ty.unwrap_or(value.ty);
            ty.is_some()
        });
        if givens.iter().any(|(it, _)| it.ty == Types::ERROR) {
            return Some(Types::ERROR);
        }
        // A null or untyped pointer takes the type of the others.
        let is_weak =
            |it: &Value| it.is_zero || it.ty == Types::NULL || self.judge.types().is_void_pointer(it.ty);
        givens.sort_by_key(|(it, is_operand)| (*is_operand, is_weak(it)));
        if !in_bound && givens.iter().all(|(it, is_operand)| *is_operand || is_weak(it)) {
            return None;
        }
        let mut common = givens.first()?.0;
        let floor = floor.map(|ty| (Value::of(ty), true));
        for (value, is_operand) in givens[1..].iter().chain(&floor) {
            let is_untyped = self.judge.types().is_void_pointer(value.ty);
            let types = self.judge.types();
            let computes = |ty| types.is_number(ty) || types.as_compound(ty).is_some();
            let is_arithmetic = computes(common.ty) && (computes(value.ty) || types.is_foreign(value.ty));
            let counts = !by_reference && !is_untyped && (!is_operand || is_arithmetic);
            if let Some(ty) = counts.then(|| self.order().types.common_type(&common, value)).flatten() {
                common = Value { is_zero: common.is_zero && value.is_zero, ..Value::of(ty) };
            }
        }
        let assigned: Vec<Value> =
            givens.iter().filter(|(_, is_operand)| !is_operand).map(|&(value, _)| value).collect();
        let signed =
            if by_reference { common.ty } else { self.judge.types().keeping_signs(common.ty, &assigned) };
        let mut types =
            [signed, common.ty].into_iter().chain(givens.iter().filter(|it| !it.1).map(|it| it.0.ty));
        // Flow knows MOOT's own types. A foreign one may compute like a number, or point like a pointer.
        types.find(|&ty| !in_bound || self.judge.types().is_foreign(ty) || self.order().contains(bound, ty))
    }

    /// Rule 3.
    fn take_place_type(&mut self, is_late: bool) -> bool {
        while let Some((id, edge)) = self.graph.agenda.placed[usize::from(is_late)].pop_first() {
            let (root, graph) = (self.graph.root(id), &mut *self.graph);
            if !graph.is_negotiable(id) {
                continue;
            } else if !is_late && (graph.is_waiting(root) || self.is_gathering(root)) {
                self.graph.agenda.placed[1].insert((id, edge));
            } else if !self.is_gathering(root)
                && let Some(wished) = self.wished(id, edge)
                && self.can_grant(id, wished)
                && self.narrow(id, wished, edge)
            {
                return true;
            }
        }
        false
    }

    /// Whether the variable that the node is a part of still has a type if the node is within `wished`.
    fn can_grant(&mut self, mut id: NodeId, mut wished: Bound) -> bool {
        loop {
            let node = &self.graph.nodes[id];
            let link = node.edges.iter().find_map(|&it| match self.graph.edges[it].kind {
                Constraint::Part { relation, owner, part, built_in_only: false } if part == id => {
                    Some((relation, owner))
                }
                _ => None,
            });
            let own = node.bound;
            wished = self.order().meet(own, wished);
            let Some((relation, owner)) = link.filter(|_| wished != Bound::EMPTY) else {
                return wished == Bound::ANY || !self.order().weakest_with_layout(wished).is_empty();
            };
            let whole = self.graph.nodes[owner].bound;
            (id, wished) = (owner, self.order().flow_function(relation, whole, wished).0);
        }
    }

    fn wished(&mut self, id: NodeId, edge: EdgeId) -> Option<Bound> {
        let Constraint::Give { from, to, .. } = self.graph.edges[edge].kind else {
            return self.wished_by_call(edge, id);
        };
        if from.node != Some(id) {
            // A field that receives a floating value is no integer, if it can help it.
            let floating =
                (0..Types::NULL.0).map(TypeId).filter(|&it| self.judge.types().is_floating(it)).collect();
            let is_floating = self.judge.types().is_floating(self.graph.known(from).ty);
            return is_floating.then(|| self.order().below_any_of(floating));
        }
        let place = self.graph.known(to);
        let ty = if place.is_open() { self.wished_by_conditional(place.node?)? } else { place.ty };
        (ty != Types::FOREIGN_VALUE && self.order().has_layout(ty)).then_some(Bound::Exactly(ty))
    }

    /// The branches of `?:` go where it goes.
    fn wished_by_conditional(&mut self, id: NodeId) -> Option<TypeId> {
        let edges = self.graph.nodes[id].edges.clone();
        let mut onward = edges.into_iter().filter(
            |&it| matches!(self.graph.edges[it].kind, Constraint::Give { from, .. } if from.node == Some(id)),
        );
        let edge = onward.next().filter(|_| self.is_conditional(id))?;
        self.wished(id, edge)?.exact()
    }

    fn is_conditional(&self, id: NodeId) -> bool {
        matches!(self.graph.nodes[id].recipe, Recipe::Expr(_, Form::Conditional))
    }

    /// Rule 4.
    fn take_weakest(&mut self, is_late: bool) -> bool {
        while let Some(id) = self.graph.agenda.weakest[usize::from(is_late)].pop_first() {
            if !self.is_open_choice(id) || self.graph.nodes[id].unbound.is_some() {
                continue;
            } else if !is_late && (self.graph.is_waiting(id) || self.is_gathering(id)) {
                self.graph.agenda.weakest[1].insert(id);
            } else if let Some(ty) = self.weakest_type(id) {
                self.note_guess(false);
                self.settle(id, ty);
                return true;
            }
        }
        false
    }

    fn weakest_type(&mut self, id: NodeId) -> Option<TypeId> {
        let node = &self.graph.nodes[id];
        let (declared, default) = (self.judge.types().bare(node.declared), node.default);
        // What `T+` allows at the weakest is T itself.
        let mut preferred = default.into_iter().chain([declared]);
        if let Some(ty) = preferred.find(|&ty| self.order().has_layout(ty) && self.allows(id, ty)) {
            return Some(ty);
        }
        let mut candidates = self.weakest_allowed(id);
        if candidates.len() > 1 {
            for (relation, ty) in self.listed_fields(id) {
                candidates.retain(|&it| relation.part_of(self.order().types, it) == Some(ty));
            }
        }
        let [weakest] = candidates[..] else { return None };
        // Nothing asks for `const` unless the declaration does.
        let types = self.order().types;
        let Some(to) = types.pointee(weakest) else { return Some(weakest) };
        let written = types.pointee(declared).map_or(Qualifiers::NONE, |it| types.split(it).1);
        let to = types.qualified(types.split(to).0, written);
        Some(types.pointer(to))
    }

    fn weakest_allowed(&mut self, id: NodeId) -> Vec<TypeId> {
        let bound = self.graph.nodes[id].bound;
        let weakest = self.order().weakest_with_layout(bound);
        let (mut allowed, refused): (Vec<_>, Vec<_>) = weakest.iter().partition(|&&ty| self.allows(id, ty));
        for refused in refused {
            let Order { types, hierarchy, .. } = self.order();
            let below = hierarchy.below(types, refused);
            allowed.extend(below.iter().filter(|&&ty| self.order().has_layout(ty) && self.allows(id, ty)));
        }
        let Order { types, hierarchy, .. } = self.order();
        // Where none is allowed, the next walk finds the use that is wrong.
        if allowed.is_empty() { weakest.to_vec() } else { hierarchy.weakest(types, allowed) }
    }

    /// Whether the node and its parts can have the type and its parts. An antichain stands for all types
    /// below its members, but a part that is settled may match the field of only some of them.
    fn allows(&mut self, id: NodeId, ty: TypeId) -> bool {
        let Node { bound, ref edges, .. } = self.graph.nodes[id];
        let mut edges = edges.clone().into_iter();
        self.order().contains(bound, ty)
            && edges.all(|edge| match self.graph.edges[edge].kind {
                Constraint::Part { relation, owner, part, .. } if owner == id => {
                    relation.part_of(self.order().types, ty).is_none_or(|own| self.allows(part, own))
                }
                _ => true,
            })
    }

    /// The fields that a list in braces gives the node, each with the type of its value.
    fn listed_fields(&mut self, id: NodeId) -> Vec<(MatchingRelation, TypeId)> {
        let (graph, mut listed) = (&self.graph, Vec::new());
        for &edge in &graph.nodes[id].edges {
            if let Constraint::Part { relation: relation @ MatchingRelation::Field(_), part, .. } =
                graph.edges[edge].kind
                && graph.nodes[part].recipe == Recipe::None
            {
                listed.extend(graph.nodes[part].edges.iter().filter_map(|&it| match graph.edges[it].kind {
                    Constraint::Give { from, .. } => Some((relation, graph.known(from))),
                    _ => None,
                }));
            }
        }
        let typed = listed.into_iter().filter(|(_, it)| !it.is_zero && it.ty != Types::NULL);
        typed
            .filter_map(|(relation, value)| Some((relation, self.order().types.given_type(&value, false)?)))
            .collect()
    }

    /// Where the body itself leaves its result open, the caller's context may know better than a guess.
    pub(super) fn note_guess(&mut self, is_firm: bool) {
        let Some(result) =
            self.graph.result.filter(|&it| self.findings.guessed.is_none() && self.is_open_choice(it))
        else {
            return;
        };
        let graph = &self.graph;
        let is_free = graph.nodes[result].givens.iter().all(|given| match graph.known(given.value) {
            Value { node: Some(node), .. } => graph.nodes[node].choice.is_some() || self.is_conditional(node),
            value => value.ty == Types::BRACES,
        });
        self.findings.guessed = is_free.then_some(Guess { bound: graph.nodes[result].bound, is_firm });
    }

    /// Reports the first node that is still open. One that only waits for another is no cause.
    fn give_up(&mut self) -> bool {
        let graph = &mut *self.graph;
        while graph
            .nodes
            .get(graph.agenda.abandoned)
            .is_some_and(|it| it.choice.is_none() || it.value.is_some())
        {
            graph.agenda.abandoned += 1;
        }
        let open = (graph.agenda.abandoned..graph.nodes.len()).map(|it| NodeId(it as u32));
        let mut first = None;
        for id in open {
            if self.is_open_choice(id) && !self.graph.is_waiting(id) {
                first = Some(id);
                break;
            } else if self.is_open_choice(id) {
                first = first.or(Some(id));
            }
        }
        first.map(|id| self.ambiguous(id)).is_some()
    }
}
