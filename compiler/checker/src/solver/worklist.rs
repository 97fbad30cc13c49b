//! The worklist algorithm: bounds flow along the edges in both directions until nothing changes.

use super::Solver;
use super::antichain::Bound;
use super::flow_function::MatchingRelation;
use super::syntax_graph::{Choice, Constraint, EdgeId, Giving, NodeId, Recipe};
use crate::types::{Kind, TypeId, Types};
use crate::value::Value;

impl Solver<'_> {
    /// All bounds flow before any value does, so that a clash meets every demand that has a part in it.
    pub(super) fn flow_to_rest(&mut self) {
        while !self.judge.has_stopped() {
            if let Some(edge) = self.graph.worklist.pop_front() {
                self.graph.edges[edge].queued = false;
                self.flow_along(edge);
            } else if let Some(node) = self.graph.ready.pop_front() {
                self.evaluate_node(node);
            } else {
                return;
            }
        }
    }

    fn flow_along(&mut self, edge: EdgeId) {
        match self.graph.edges[edge].kind {
            Constraint::Part { relation, owner, part, built_in_only } => {
                self.flow_part(edge, relation, [owner, part], built_in_only)
            }
            Constraint::Address { pointer, of } => {
                let members = self.members(self.graph.nodes[pointer].bound);
                let pointees: Option<Vec<TypeId>> = members
                    .iter()
                    .map(|&it| MatchingRelation::Pointee.part_of(self.order().types, it))
                    .collect();
                if let Some(pointees) = pointees.filter(|_| self.graph.nodes[pointer].value.is_none()) {
                    let bound = self.order().below_any_of(pointees);
                    self.narrow(of, bound, edge);
                }
            }
            Constraint::Give { from, to, how } => self.flow_given(edge, from, to, how),
            Constraint::Below(node, ty) => {
                let bound = self.order().below(ty);
                self.narrow(node, bound, edge);
            }
            Constraint::Call(_) => self.flow_call(edge),
        }
    }

    fn flow_part(
        &mut self,
        edge: EdgeId,
        relation: MatchingRelation,
        [owner, part]: [NodeId; 2],
        built_in_only: bool,
    ) {
        let nodes = &self.graph.nodes;
        let (whole, own) = (nodes[owner].bound, nodes[part].bound);
        if nodes[owner].value.is_some() && nodes[part].recipe != Recipe::None {
            return;
        }
        let kinds = self.order().kinds(whole);
        if kinds.any_foreign
            || whole == Bound::Exactly(Types::ERROR)
            || (built_in_only && !kinds.all_indexable)
            || (whole == Bound::ANY && !self.graph.is_negotiable(owner))
        {
            return;
        }
        let (whole, own) = self.order().flow_function(relation, whole, own);
        self.narrow(owner, whole, edge);
        if whole != Bound::EMPTY {
            self.narrow(part, own, edge);
        }
    }

    fn flow_given(&mut self, edge: EdgeId, from: Value, to: Value, how: Giving) {
        if to.node.is_some_and(|place| self.graph.is_own_fault(place, from)) {
            return;
        }
        let (from, to) = (self.graph.current(from), self.graph.current(to));
        if from.is_error() || to.is_error() {
            return self.graph.excuse(&[from, to]);
        }
        self.graph.agenda.placed[0].extend(from.node.into_iter().chain(to.node).map(|node| (node, edge)));
        for end in from.node.into_iter().chain(to.node) {
            self.revisit_instance(end);
        }
        let is_weak = from.is_zero
            || [Types::NULL, Types::BRACES, Types::FOREIGN_VALUE].contains(&from.ty)
            || matches!(self.judge.types().kind(from.ty), Kind::Bound(_));
        if how == Giving::Cast || is_weak || to.ty == Types::FOREIGN_VALUE {
            return;
        }
        let given = if how == Giving::Exact { from.ty } else { self.order().types.decayed_type(&from) };
        let bound_of = |this: &Self, value: &Value, ty| {
            value.node.map_or(Bound::Exactly(ty), |it| this.graph.nodes[it].bound)
        };
        // The values in an open instance choose it by a rule of their own.
        let is_exact = how == Giving::Exact;
        if let Some(place) = to.node.filter(|&place| is_exact || !self.is_held_place(place)) {
            let given = bound_of(self, &from, given);
            let bound = if how == Giving::Exact { given } else { self.targets(given, place) };
            self.narrow(place, bound, edge);
        }
        let is_demand = is_exact || self.judge.types().pointee(to.ty).is_some();
        if let Some(source) = from.node.filter(|&source| is_demand || !self.is_held_place(source)) {
            let place = bound_of(self, &to, to.ty);
            let bound = if how == Giving::Exact { place } else { self.sources(place, source) };
            self.narrow(source, bound, edge);
        }
    }

    /// Whether the node's bound has changed.
    pub(super) fn narrow(&mut self, id: NodeId, bound: Bound, edge: EdgeId) -> bool {
        let old = self.graph.nodes[id].bound;
        if self.graph.nodes[id].value.is_some() || bound == Bound::ANY {
            return false;
        }
        let is_instance = !self.graph.nodes[id].is_part && self.is_gathering(id);
        let new = if is_instance { self.meet_generically(old, bound) } else { self.order().meet(old, bound) };
        if new == Bound::EMPTY {
            self.clash(id, edge, None);
        } else if new != old {
            self.graph.nodes[id].narrowed_by.push(edge);
            self.graph.nodes[id].bound = new;
            self.announce(id);
        }
        new != old && new != Bound::EMPTY
    }

    /// Tells the edges and the rules that the node has changed.
    pub(super) fn announce(&mut self, id: NodeId) {
        let graph = &mut *self.graph;
        let node = &graph.nodes[id];
        for &edge in &node.edges {
            if !std::mem::replace(&mut graph.edges[edge].queued, true) {
                graph.worklist.push_back(edge);
            }
        }
        if node.bound.exact().is_some() {
            graph
                .agenda
                .common
                .extend(node.users.iter().filter(|&&it| !graph.nodes[it].givens.is_empty()).copied());
        }
        if node.choice.is_some() && node.value.is_none() {
            graph.ready.extend(node.bound.exact().map(|_| id));
            graph.agenda.common.insert(id);
            graph.agenda.instances[0].insert(id);
            graph.agenda.weakest[0].insert(id);
        }
    }

    /// Makes the choice, whatever the bound says: the next walk judges it.
    pub(super) fn settle(&mut self, id: NodeId, ty: TypeId) {
        self.graph.nodes[id].bound = Bound::Exactly(ty);
        if ty == Types::ERROR {
            self.findings.abandoned.get_or_insert(self.graph.nodes[id].span);
        }
        self.evaluate_node(id);
    }

    fn evaluate_node(&mut self, id: NodeId) {
        let node = &self.graph.nodes[id];
        let (recipe, declared, span) = (node.recipe, node.declared, node.span);
        let chosen = node.choice.zip(node.bound.exact());
        let operands: Vec<Value> = node.operands.iter().map(|&it| self.graph.current(it)).collect();
        if node.value.is_none() && self.graph.is_circular(id) {
            self.graph.agenda.circular.insert(id);
            return;
        } else if node.value.is_some()
            || operands.iter().any(Value::is_open)
            || (node.choice.is_some() && chosen.is_none())
        {
            return;
        }
        if let Some((choice, ty)) = chosen {
            self.judge.choose(choice, ty);
            self.warn_of_coincidence(id, ty);
        }
        let value = match (recipe, chosen) {
            (Recipe::Expr(..) | Recipe::Call(_) | Recipe::Typeof(_), _) => {
                match self.judge.evaluate(recipe, &operands, span) {
                    Ok(value) => value,
                    Err(undecided) => {
                        self.graph.leave_undecided(id, undecided, self.judge.is_provisional());
                        return self.announce(id);
                    }
                }
            }
            (Recipe::None, Some((choice, ty))) => {
                self.graph.wants_walk |= choice == Choice::Result && self.graph.first_recursion().is_some();
                let types = self.order().types;
                let full = types.conform(declared, ty);
                if matches!(choice, Choice::Expr(_)) { types.result_of(full) } else { types.place_of(full) }
            }
            _ => return self.graph.wants_walk = true,
        };
        self.publish(id, value);
    }

    /// Gives the node its value, and lets those that wait for it go on.
    pub(super) fn publish(&mut self, id: NodeId, value: Value) {
        let node = &mut self.graph.nodes[id];
        (node.value, node.bound, node.excused) = (Some(value), Bound::Exactly(value.ty), value.is_error());
        self.announce(id);
        let graph = &mut *self.graph;
        graph
            .ready
            .extend(graph.nodes[id].users.iter().filter(|&&it| graph.nodes[it].recipe != Recipe::None));
    }
}
