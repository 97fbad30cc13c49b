//! Calls with open arguments.

use super::Solver;
use super::antichain::{Bound, Order};
use super::syntax_graph::{Constraint, EdgeId, NodeId};
use crate::overloads::{Argument, Chooser, Fit, Position, View};
use crate::types::{OverloadsId, Passing, TypeId, Types};
use crate::value::{Addresses, Value};
use moot_syntax::collections::Map;
use std::sync::Arc;

#[derive(Clone)]
pub(super) struct Call {
    pub set: OverloadsId,
    pub arguments: Vec<Value>,
    pub result: NodeId,
    /// As flow last found it.
    pub outlook: Option<Arc<Outlook>>,
    /// Rule 2 has applied to it.
    pub is_pruned: bool,
}

/// Where a call can still go, and what follows for its open arguments and its result.
#[derive(Default)]
pub(super) struct Outlook {
    pub candidates: Vec<Fit>,
    /// The open argument that none of the candidates takes.
    refused: Option<usize>,
    /// By position: the types that they take with conversions, and those that they take as they are.
    taken: Vec<Option<[Bound; 2]>>,
    /// By position: whether all of them take exactly one type there, by reference or pointer.
    demands: Vec<bool>,
    result: Option<Bound>,
}

/// An argument with, if it is open, its bound and whether it is a choice.
type OpenArgument = (Argument, Option<(Bound, bool)>);

/// By the definitions, the arguments, and whether rule 2 has applied.
#[derive(Default)]
pub(super) struct Outlooks(Map<(View, Vec<OpenArgument>, bool), Arc<Outlook>>);

impl Call {
    pub fn new(set: OverloadsId, arguments: &[Value], result: NodeId) -> Self {
        Self { set, arguments: arguments.into(), result, outlook: None, is_pruned: false }
    }

    pub fn candidates(&self) -> &[Fit] {
        self.outlook.as_ref().map_or(&[], |it| &it.candidates)
    }

    /// The open arguments that sway the choice, by position.
    fn open(&self) -> impl Iterator<Item = (usize, NodeId)> {
        let unweakened = self.arguments.iter().enumerate().filter(|(_, it)| it.weakened.is_none());
        unweakened.filter_map(|(at, it)| Some((at, it.node?)))
    }
}

impl Solver<'_> {
    /// The call as it stands, unless an argument is faulty or it has no choice left to sway.
    pub(super) fn open_call(&mut self, edge: EdgeId) -> Option<Call> {
        let graph = &self.graph;
        let Constraint::Call(call) = &graph.edges[edge].kind else { return None };
        if !call.arguments.iter().filter_map(|it| it.node).any(|it| graph.is_negotiable(it)) {
            return None;
        }
        let mut call = Call::clone(call);
        for it in call.arguments.iter_mut() {
            *it = graph.current(*it);
        }
        if call.arguments.iter().any(Value::is_error) {
            self.graph.excuse(&call.arguments);
            return None;
        }
        // The definitions for a dynamic value's members say nothing of the whole call.
        let is_dynamic =
            !self.judge.types().dynamics.is_empty() && self.judge.may_dispatch(call.set, &call.arguments);
        (!is_dynamic).then_some(call)
    }

    /// Narrows the bounds to what the definitions that are still possible take and give.
    pub(super) fn flow_call(&mut self, edge: EdgeId) {
        let Some(call) = self.open_call(edge) else { return };
        let outlook = self.outlook(&call, call.is_pruned);
        if let Constraint::Call(call) = &mut self.graph.edges[edge].kind {
            call.outlook = Some(outlook.clone());
        }
        if outlook.candidates.is_empty() {
            return self.hopeless_call(edge, &call);
        } else if let Some(node) = outlook.refused.and_then(|at| call.arguments[at].node) {
            return self.clash(node, edge, None);
        }
        for (at, node) in call.open() {
            self.revisit_instance(node);
            if outlook.demands[at] || !self.is_held_place(node) {
                self.narrow(node, outlook.taken[at].map_or(Bound::ANY, |[converted, _]| converted), edge);
            }
            self.graph.agenda.placed[0].insert((node, edge));
        }
        self.narrow(call.result, outlook.result.unwrap_or(Bound::ANY), edge);
        let agenda = &mut self.graph.agenda;
        match &outlook.candidates[..] {
            [only] if only.signature.is_generic => agenda.probes.iter_mut().for_each(|it| it.insert(edge)),
            [_] => {}
            _ => agenda.strongest.insert(edge),
        }
    }

    fn outlook(&mut self, call: &Call, is_pruned: bool) -> Arc<Outlook> {
        let state = |id: NodeId| (self.graph.nodes[id].bound, self.graph.nodes[id].choice.is_some());
        let arguments = call.arguments.iter().map(|it| (Argument::of(it), it.node.map(state)));
        let key = (self.judge.view(call.set), arguments.collect(), is_pruned);
        if let Some(known) = self.judge.memos().outlooks.0.get(&key) {
            return known.clone();
        }
        let bounds: Vec<_> = call.arguments.iter().map(|it| Some(self.graph.nodes[it.node?].bound)).collect();
        let mut outlook = self.outlook_afresh(call, &bounds, is_pruned);
        // A message may name any definition.
        if outlook.candidates.is_empty() || outlook.refused.is_some() {
            outlook = self.outlook_afresh(call, &[], is_pruned);
        }
        let outlook = Arc::new(outlook);
        self.order().memos.outlooks.0.insert(key, outlook.clone());
        outlook
    }

    fn outlook_afresh(&mut self, call: &Call, bounds: &[Option<Bound>], is_pruned: bool) -> Outlook {
        let mut candidates = self.judge.fits(call.set, &call.arguments, bounds);
        for (at, node) in call.open() {
            let own = self.graph.nodes[node].bound;
            let (kept, dropped) = candidates.into_iter().partition::<Vec<_>, _>(|fit| {
                let [taken, _] = self.taken(fit, at, node, call);
                self.order().meet(own, taken) != Bound::EMPTY
            });
            if kept.is_empty() {
                return Outlook { candidates: dropped, refused: Some(at), ..Outlook::default() };
            }
            candidates = kept;
        }
        if is_pruned {
            let Order { types, hierarchy, .. } = self.order();
            candidates =
                Chooser::new(types, hierarchy, Addresses::default()).strongest(candidates, &call.arguments);
        }
        let mut taken = vec![None; call.arguments.len()];
        for (at, node) in call.open() {
            taken[at] = Some(match &candidates[..] {
                [only] => self.taken(only, at, node, call),
                _ => {
                    let all: Vec<[Bound; 2]> =
                        candidates.iter().map(|fit| self.taken(fit, at, node, call)).collect();
                    [0, 1].map(|way| self.order().join(&all.iter().map(|it| it[way]).collect::<Vec<_>>()))
                }
            });
        }
        let mut may_dispatch = false;
        for (at, node) in call.open() {
            if let Some([converted, _]) = &mut taken[at] {
                let dynamics = self.dispatchable(*converted, node);
                may_dispatch |= !dynamics.is_empty();
                *converted = dynamics
                    .into_iter()
                    .fold(*converted, |all, ty| self.order().join(&[all, Bound::Exactly(ty)]));
            }
        }
        // The C library's macros give other types than their prototypes say.
        let result = (!may_dispatch && candidates.iter().all(|fit| fit.signature.has_body)).then(|| {
            let results: Vec<Bound> =
                candidates.iter().map(|fit| self.as_it_is(&fit.signature.result)).collect();
            self.order().join(&results)
        });
        let is_demand = |at, fit: &Fit| {
            let parameter = fit.signature.parameters.get(at).filter(|it: &&Position| !it.is_open());
            parameter.is_some_and(|it| {
                it.passing == Passing::Reference || self.judge.types().pointee(it.ty).is_some()
            })
        };
        let demands = (0..taken.len()).map(|at| candidates.iter().all(|fit| is_demand(at, fit))).collect();
        Outlook { candidates, refused: None, taken, demands, result }
    }

    /// The dynamic types that the node may yet become, and that are not `taken` although all their members are.
    fn dispatchable(&mut self, taken: Bound, node: NodeId) -> Vec<TypeId> {
        let (own, mut dynamics) = (self.graph.nodes[node].bound, self.judge.types().dynamics.clone());
        let mut order = self.order();
        dynamics.retain(|&ty| {
            order.contains(own, ty)
                && !order.contains(taken, ty)
                && order.types.dynamic_members(ty).into_iter().all(|member| order.contains(taken, member))
        });
        dynamics
    }

    /// No definition takes the settled arguments, whatever the open ones become.
    fn hopeless_call(&mut self, edge: EdgeId, call: &Call) {
        if !std::mem::replace(&mut self.graph.nodes[call.result].excused, true) {
            let span = self.graph.edges[edge].span;
            let diagnostic = self.judge.call_failure(call.set, &call.arguments, span);
            self.findings.faults.push(diagnostic);
        }
        for node in call.arguments.iter().filter_map(|it| it.node) {
            if self.graph.is_negotiable(node) {
                self.settle(self.graph.root(node), Types::ERROR);
            }
        }
    }

    /// The types that a parameter takes with no conversion, or that a result can have.
    fn as_it_is(&mut self, position: &Position) -> Bound {
        if !position.is_open() && position.ty != Types::ERROR {
            return Bound::Exactly(position.ty);
        }
        let widest = self.order().types.widest(position.ty);
        self.order().below(widest)
    }

    /// The parameter, with the type that `typeof` gives it if the arguments that it is tied to are settled.
    fn parameter(&mut self, fit: &Fit, at: usize, call: &Call) -> Option<Position> {
        let parameter = *fit.signature.parameters.get(at)?;
        let mut pairs = fit.signature.parameters.iter().zip(&call.arguments);
        if parameter.tied
            && pairs.all(|(it, given)| !it.strengthened || !given.is_open())
            && let Some(ty) = self.judge.tied_parameter(fit, at, &call.arguments)
        {
            return Some(Position { ty, tied: false, ..parameter });
        }
        Some(parameter)
    }

    /// The types that the definition takes at that position: with conversions, and as they are.
    fn taken(&mut self, fit: &Fit, at: usize, argument: NodeId, call: &Call) -> [Bound; 2] {
        let Some(parameter) = self.parameter(fit, at, call) else { return [Bound::ANY; 2] };
        let own = self.as_it_is(&parameter);
        let converted = if self.judge.types().is_foreign(parameter.ty) {
            Bound::ANY
        } else if parameter.passing == Passing::Reference || own == Bound::ANY {
            own
        } else if !self.judge.types().is_abstract(parameter.ty) {
            self.sources(own, argument)
        } else if [Types::INT, Types::DOUBLE].into_iter().any(|it| self.order().subsumes(parameter.ty, it)) {
            let promoted = self.sources(Bound::Exactly(Types::INT), argument);
            self.order().join(&[own, promoted])
        } else {
            own
        };
        [converted, own]
    }

    /// Rule 2: the call keeps the definitions that are strongest in its settled arguments.
    pub(super) fn prune(&mut self, edge: EdgeId) -> bool {
        let Some(call) = self.open_call(edge).filter(|it| !it.is_pruned) else { return false };
        if self.outlook(&call, true).candidates.len() == call.candidates().len() {
            return false;
        }
        if let Constraint::Call(call) = &mut self.graph.edges[edge].kind {
            call.is_pruned = true;
        }
        self.flow_call(edge);
        true
    }

    /// For rule 3: what the candidates take from the node with no conversion.
    pub(super) fn wished_by_call(&mut self, edge: EdgeId, node: NodeId) -> Option<Bound> {
        let call = self.open_call(edge)?;
        let (at, _) = call.open().find(|it| it.1 == node)?;
        call.outlook?.taken.get(at)?.map(|[_, own]| own)
    }
}
