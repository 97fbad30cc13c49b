//! The rules that choose a type where flow has come to rest.

use super::antichain::Bound;
use super::flow::Relation;
use super::graph::{Demand, EdgeId, NodeId, Recipe};
use crate::types::{Kind, TypeId, Types};
use crate::typing::Checker;
use crate::typing::calls::Passing;
use crate::typing::frame::Choice;
use crate::typing::value::Value;
use moot_syntax::ast::{ExprKind, Qualifiers};

/// How far the solver may go. A callee that is probed goes only as far as its caller has.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Level {
    /// Flow and rule 1.
    Flow,
    /// And rule 2.
    Strongest,
    /// And rule 3.
    Placed,
    All,
}

impl Checker<'_> {
    pub(super) fn solve(&mut self, level: Level) {
        self.frame.quiet = true;
        self.frame.graph.find_cycles();
        for id in NodeId::all(&self.frame.graph.nodes) {
            self.announce(id);
            if self.frame.graph.is_circular(id) {
                self.frame.graph.agenda.circular.insert(id);
            }
        }
        loop {
            self.flow_to_rest();
            let has_chosen = !self.stopped
                && self.frame.graph.clash.is_none()
                && (self.probe_next(Level::Flow)
                    || self.take_common_type(level >= Level::Placed)
                    || self.break_cycle()
                    || (level >= Level::Strongest
                        && (self.prune_next() || self.probe_next(Level::Strongest)))
                    || (level >= Level::Placed && !self.frame.graph.wants_walk && self.guess(level)));
            if !has_chosen {
                return self.frame.quiet = false;
            }
        }
    }

    /// Rules 3 and 4, which leave a variable that waits for its values until last, and then the errors.
    fn guess(&mut self, level: Level) -> bool {
        self.take_place_type(false)
            || self.probe_next(Level::Placed)
            || (level == Level::All
                && (self.take_weakest(false)
                    || self.stop_waiting()
                    || self.take_place_type(true)
                    || self.take_weakest(true)
                    || self.give_up()))
    }

    fn probe_next(&mut self, level: Level) -> bool {
        while let Some(edge) = self.frame.graph.agenda.probes[level as usize].pop_first() {
            if self.probe_call(edge, level) {
                return true;
            }
        }
        false
    }

    fn prune_next(&mut self) -> bool {
        while let Some(edge) = self.frame.graph.agenda.strongest.pop_first() {
            if self.prune(edge) {
                return true;
            }
        }
        false
    }

    fn is_open_choice(&self, id: NodeId) -> bool {
        self.frame.graph.nodes[id].choice.is_some() && self.frame.graph.nodes[id].value.is_none()
    }

    /// Rule 1. A parameter of a probed callee stands for the caller's variable, whose own values come first.
    fn take_common_type(&mut self, for_parameters: bool) -> bool {
        while let Some(id) = self.frame.graph.agenda.common.pop_first() {
            let node = &self.frame.graph.nodes[id];
            let is_parameter =
                matches!(node.choice, Some(Choice::Local(local)) if self.parameter_position(local).is_some());
            if !self.is_open_choice(id)
                || (is_parameter && !(for_parameters && self.passing(node.declared) == Passing::Reference))
            {
                continue;
            } else if self.frame.graph.is_waiting(id) {
                self.frame.graph.agenda.impatient.insert(id);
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
        while let Some(id) = self.frame.graph.agenda.circular.pop_first() {
            let (graph, node) = (&self.frame.graph, &self.frame.graph.nodes[id]);
            let Recipe::Expr(expr) = node.recipe else { continue };
            let ty = match self.ast.exprs[expr].kind {
                _ if node.value.is_some() || !graph.is_circular(id) => None,
                ExprKind::Binary(operator, _) if operator.is_logical() => Some(Value::of(Types::BOOL)),
                ExprKind::Conditional(_) => {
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
        while let Some(id) = self.frame.graph.agenda.impatient.pop_first() {
            if let Some(ty) = self.is_open_choice(id).then(|| self.common_given(id, true)).flatten() {
                self.settle(id, ty);
                return true;
            }
        }
        false
    }

    /// The common type of the settled values that a choice is given. With `in_bound`, one that it can have.
    pub(super) fn common_given(&mut self, id: NodeId, in_bound: bool) -> Option<TypeId> {
        let node = &self.frame.graph.nodes[id];
        let (bound, choice, by_reference) =
            (node.bound, node.choice?, self.passing(node.declared) != Passing::Value);
        let mut givens: Vec<_> =
            node.givens.iter().map(|it| (self.frame.graph.known(it.value), it.is_operand)).collect();
        let is_named_once = givens.iter().all(|(it, _)| it.ty == givens[0].0.ty);
        givens.retain_mut(|(value, _)| {
            let ty = match self.types.kind(value.ty) {
                Kind::Bound(set) if !is_named_once => self.sole_pointer_type(set),
                _ => self.given_type(value, by_reference),
            };
            value.ty = ty.unwrap_or(value.ty);
            ty.is_some()
        });
        if givens.iter().any(|(it, _)| it.ty == Types::ERROR) {
            return Some(Types::ERROR);
        }
        // A null or untyped pointer takes the type of the others.
        let is_weak = |it: &Value| {
            it.is_zero
                || it.ty == Types::NULL
                || self.types.pointee(it.ty).is_some_and(|to| self.types.bare(to) == Types::VOID)
        };
        givens.sort_by_key(|(it, is_operand)| (*is_operand, is_weak(it)));
        if !in_bound && givens.iter().all(|(it, is_operand)| *is_operand || is_weak(it)) {
            return None;
        }
        let mut common = givens.first()?.0;
        let floor = self.frame.floors.get(&choice).map(|&ty| (Value::of(ty), true));
        for (value, is_operand) in givens[1..].iter().chain(&floor) {
            let is_untyped =
                self.types.pointee(value.ty).is_some_and(|to| self.types.bare(to) == Types::VOID);
            let counts = !by_reference
                && !is_untyped
                && (!is_operand || (self.types.is_number(value.ty) && self.types.is_number(common.ty)));
            if let Some(ty) = counts.then(|| self.common_type(&common, value)).flatten() {
                common = Value { is_zero: common.is_zero && value.is_zero, ..Value::of(ty) };
            }
        }
        let mut types = [common.ty].into_iter().chain(givens.iter().filter(|it| !it.1).map(|it| it.0.ty));
        types.find(|&ty| !in_bound || self.order().contains(bound, ty))
    }

    /// Rule 3.
    fn take_place_type(&mut self, is_late: bool) -> bool {
        while let Some((id, edge)) = self.frame.graph.agenda.placed[usize::from(is_late)].pop_first() {
            let (root, graph) = (self.frame.graph.root(id), &mut self.frame.graph);
            if !graph.is_negotiable(id) {
                continue;
            } else if !is_late && graph.is_waiting(root) {
                graph.agenda.placed[1].insert((id, edge));
            } else if let Some(wished) = self.wished(id, edge)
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
            let node = &self.frame.graph.nodes[id];
            let link = node.edges.iter().find_map(|&it| match self.frame.graph.edges[it].kind {
                Demand::Part { relation, owner, part, built_in_only: false } if part == id => {
                    Some((relation, owner))
                }
                _ => None,
            });
            let own = node.bound;
            wished = self.order().meet(own, wished);
            let Some((relation, owner)) = link.filter(|_| wished != Bound::EMPTY) else {
                return wished == Bound::ANY || !self.order().weakest_with_layout(wished).is_empty();
            };
            let whole = self.frame.graph.nodes[owner].bound;
            (id, wished) = (owner, self.order().flow(relation, whole, wished).0);
        }
    }

    fn wished(&mut self, id: NodeId, edge: EdgeId) -> Option<Bound> {
        let Demand::Give { from, to, .. } = self.frame.graph.edges[edge].kind else {
            return self.wished_by_call(edge, id);
        };
        if from.node != Some(id) {
            // A field that receives a floating value is no integer, if it can help it.
            let floating = (0..Types::NULL.0).map(TypeId).filter(|&it| self.types.is_floating(it)).collect();
            let is_floating = self.types.is_floating(self.frame.graph.known(from).ty);
            return is_floating.then(|| self.order().below_any_of(floating));
        }
        let place = self.frame.graph.known(to);
        let ty = if place.is_open() { self.wished_by_conditional(place.node?)? } else { place.ty };
        (ty != Types::FOREIGN_VALUE && self.order().has_layout(ty)).then_some(Bound::Exactly(ty))
    }

    /// The branches of `?:` go where it goes.
    fn wished_by_conditional(&mut self, id: NodeId) -> Option<TypeId> {
        let edges = self.frame.graph.nodes[id].edges.clone();
        let mut onward = edges.into_iter().filter(|&it| matches!(self.frame.graph.edges[it].kind, Demand::Give { from, .. } if from.node == Some(id)));
        let edge = onward.next().filter(|_| self.is_conditional(id))?;
        self.wished(id, edge)?.exact()
    }

    fn is_conditional(&self, id: NodeId) -> bool {
        matches!(self.frame.graph.nodes[id].recipe, Recipe::Expr(it) if matches!(self.ast.exprs[it].kind, ExprKind::Conditional(_)))
    }

    /// Rule 4.
    fn take_weakest(&mut self, is_late: bool) -> bool {
        while let Some(id) = self.frame.graph.agenda.weakest[usize::from(is_late)].pop_first() {
            if !self.is_open_choice(id) {
                continue;
            } else if !is_late && self.frame.graph.is_waiting(id) {
                self.frame.graph.agenda.weakest[1].insert(id);
            } else if let Some(ty) = self.weakest_type(id) {
                self.note_guess();
                self.settle(id, ty);
                return true;
            }
        }
        false
    }

    fn weakest_type(&mut self, id: NodeId) -> Option<TypeId> {
        let node = &self.frame.graph.nodes[id];
        let (bound, declared, default) = (node.bound, self.types.bare(node.declared), node.default);
        let mut order = self.order();
        // What `T+` allows at the weakest is T itself.
        if let Some(ty) = default
            .into_iter()
            .chain([declared])
            .find(|&it| order.has_layout(it) && order.contains(bound, it))
        {
            return Some(ty);
        }
        let mut candidates = order.weakest_with_layout(bound).to_vec();
        if candidates.len() > 1 {
            for (relation, ty) in self.listed_fields(id) {
                candidates.retain(|&it| relation.part_of(&mut self.types, it) == Some(ty));
            }
        }
        let [weakest] = candidates[..] else { return None };
        // Nothing asks for `const` unless the declaration does.
        let Some(to) = self.types.pointee(weakest) else { return Some(weakest) };
        let written = self.types.pointee(declared).map_or(Qualifiers::NONE, |it| self.types.split(it).1);
        let to = self.types.qualified(self.types.split(to).0, written);
        Some(self.types.pointer(to))
    }

    /// The fields that a list in braces gives the node, each with the type of its value.
    fn listed_fields(&mut self, id: NodeId) -> Vec<(Relation, TypeId)> {
        let (graph, mut listed) = (&self.frame.graph, Vec::new());
        for &edge in &graph.nodes[id].edges {
            if let Demand::Part { relation: relation @ Relation::Field(_), part, .. } = graph.edges[edge].kind
                && graph.nodes[part].recipe == Recipe::None
            {
                listed.extend(graph.nodes[part].edges.iter().filter_map(|&it| match graph.edges[it].kind {
                    Demand::Give { from, .. } => Some((relation, graph.known(from))),
                    _ => None,
                }));
            }
        }
        let typed = listed.into_iter().filter(|(_, it)| !it.is_zero && it.ty != Types::NULL);
        typed.filter_map(|(relation, value)| Some((relation, self.given_type(&value, false)?))).collect()
    }

    /// Where the body itself leaves its result open, the caller's context may know better than a guess.
    pub(super) fn note_guess(&mut self) {
        let Some(result) =
            self.frame.graph.result.filter(|&it| self.frame.guessed.is_none() && self.is_open_choice(it))
        else {
            return;
        };
        let graph = &self.frame.graph;
        let is_free = graph.nodes[result].givens.iter().all(|given| match graph.known(given.value) {
            Value { node: Some(node), .. } => graph.nodes[node].choice.is_some() || self.is_conditional(node),
            value => value.ty == Types::BRACES,
        });
        self.frame.guessed = is_free.then_some(graph.nodes[result].bound);
    }

    /// Reports the first node that is still open. One that only waits for another is no cause.
    fn give_up(&mut self) -> bool {
        let graph = &mut self.frame.graph;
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
            if self.is_open_choice(id) && !self.frame.graph.is_waiting(id) {
                first = Some(id);
                break;
            } else if self.is_open_choice(id) {
                first = first.or(Some(id));
            }
        }
        first.map(|id| self.ambiguous(id)).is_some()
    }
}
