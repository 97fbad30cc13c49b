//! Calls with open arguments.

use super::antichain::Bound;
use super::graph::{Demand, EdgeId, NodeId};
use crate::types::{OverloadsId, Types};
use crate::typing::Checker;
use crate::typing::calls::{Fit, Passing, Position, Selection};
use crate::typing::value::Value;

#[derive(Clone)]
pub(super) struct Call {
    pub set: OverloadsId,
    pub arguments: Vec<Value>,
    pub result: NodeId,
    /// The definitions that it can still go to.
    pub candidates: Vec<Fit>,
    /// Rule 2 has dropped the others for good.
    pub is_pruned: bool,
}

impl Call {
    pub fn new(set: OverloadsId, arguments: &[Value], result: NodeId) -> Self {
        Self { set, arguments: arguments.into(), result, candidates: Vec::new(), is_pruned: false }
    }
}

impl Checker<'_> {
    /// The call as it stands, unless its arguments are all settled or one is faulty.
    pub(super) fn open_call(&mut self, edge: EdgeId) -> Option<Call> {
        let Demand::Call(call) = &self.frame.graph.edges[edge].kind else { return None };
        if !call.arguments.iter().any(|&it| self.frame.graph.current(it).is_open()) {
            return None;
        }
        let mut call = Call::clone(call);
        call.arguments.iter_mut().for_each(|it| *it = self.frame.graph.current(*it));
        if call.arguments.iter().any(Value::is_error) {
            self.excuse(&call.arguments);
            return None;
        }
        Some(call)
    }

    fn keep_candidates(&mut self, edge: EdgeId, candidates: Vec<Fit>, is_pruned: bool) {
        if let Demand::Call(call) = &mut self.frame.graph.edges[edge].kind {
            (call.candidates, call.is_pruned) = (candidates, is_pruned);
        }
    }

    /// Drops the definitions that the bounds rule out, and narrows the bounds to what the rest take and give.
    pub(super) fn flow_call(&mut self, edge: EdgeId) {
        let Some(call) = self.open_call(edge) else { return };
        let mut fits = self.fits(call.set, &call.arguments);
        fits.retain(|fit| !call.is_pruned || call.candidates.iter().any(|it| it.function == fit.function));
        if fits.is_empty() {
            return self.hopeless_call(edge, &call);
        }
        let open = call.arguments.iter().enumerate().filter(|(_, it)| it.weakened.is_none());
        let open: Vec<(usize, NodeId)> = open.filter_map(|(at, it)| Some((at, it.node?))).collect();
        for &(at, node) in &open {
            let before = fits.clone();
            fits.retain(|fit| {
                let (taken, own) = (self.taken(fit, at, node, &call), self.frame.graph.nodes[node].bound);
                self.order().meet(own, taken) != Bound::EMPTY
            });
            if fits.is_empty() {
                self.keep_candidates(edge, before, call.is_pruned);
                return self.clash(node, edge, None);
            }
        }
        self.keep_candidates(edge, fits.clone(), call.is_pruned);
        for (at, node) in open {
            let taken: Vec<Bound> = fits.iter().map(|fit| self.taken(fit, at, node, &call)).collect();
            let bound = self.order().join(&taken);
            self.narrow(node, bound, edge);
            self.frame.graph.agenda.placed[0].insert((node, edge));
        }
        // The C library's macros give other types than their prototypes say.
        if fits.iter().all(|it| self.ast.functions[it.function].body.is_some()) {
            let results: Vec<Bound> = fits.iter().map(|fit| self.as_it_is(&fit.signature.result)).collect();
            let bound = self.order().join(&results);
            self.narrow(call.result, bound, edge);
        }
        let agenda = &mut self.frame.graph.agenda;
        if fits.len() > 1 {
            agenda.strongest.insert(edge);
        } else if fits[0].signature.is_generic {
            agenda.probes.iter_mut().for_each(|level| _ = level.insert(edge));
        }
    }

    /// No definition takes the settled arguments, whatever the open ones become.
    fn hopeless_call(&mut self, edge: EdgeId, call: &Call) {
        if !std::mem::replace(&mut self.frame.graph.nodes[call.result].excused, true) {
            let diagnostic = self.call_failure(
                call.set,
                &call.arguments,
                &Selection::Nothing,
                self.frame.graph.edges[edge].span,
            );
            self.frame.faults.push(diagnostic);
        }
        self.keep_candidates(edge, Vec::new(), true);
        for node in call.arguments.iter().filter_map(|it| it.node) {
            if self.frame.graph.is_negotiable(node) {
                self.settle(self.frame.graph.root(node), Types::ERROR);
            }
        }
    }

    /// The types that a parameter takes with no conversion, or that a result can have.
    fn as_it_is(&mut self, position: &Position) -> Bound {
        if !position.is_open() && position.ty != Types::ERROR {
            return Bound::Exactly(position.ty);
        }
        let widest = self.widest(position.ty);
        self.order().below(widest)
    }

    /// The parameter, with the type that `typeof` gives it if the arguments that it is tied to are settled.
    fn parameter(&mut self, fit: &Fit, at: usize, call: &Call) -> Option<Position> {
        let parameter = *fit.signature.parameters.get(at)?;
        let pairs = fit.signature.parameters.iter().zip(&call.arguments);
        if parameter.tied
            && pairs.clone().all(|(it, given)| !it.strengthened || !given.is_open())
            && let Ok(instance) = self.instance_for(fit, &call.arguments)
        {
            let ty = self.types.bare(self.instances.all[instance].parameters[at]);
            return Some(Position { ty, tied: false, ..parameter });
        }
        Some(parameter)
    }

    /// The types that the definition takes at that position, with conversions too.
    fn taken(&mut self, fit: &Fit, at: usize, argument: NodeId, call: &Call) -> Bound {
        let Some(parameter) = self.parameter(fit, at, call) else { return Bound::ANY };
        let own = self.as_it_is(&parameter);
        if parameter.passing == Passing::Reference || own == Bound::ANY {
            return if self.types.is_foreign(parameter.ty) { Bound::ANY } else { own };
        } else if !self.types.is_abstract(parameter.ty) {
            return self.sources(own, argument);
        }
        let promotes = [Types::INT, Types::DOUBLE].into_iter().any(|it| self.subsumes(parameter.ty, it));
        let promoted = if promotes { self.sources(Bound::Exactly(Types::INT), argument) } else { own };
        self.order().join(&[own, promoted])
    }

    /// Rule 2: the call keeps the definitions that are strongest in its settled arguments.
    pub(super) fn prune(&mut self, edge: EdgeId) -> bool {
        let Some(call) = self.open_call(edge) else { return false };
        let strongest = self.strongest(call.candidates.clone(), &call.arguments);
        if strongest.len() == call.candidates.len() {
            return false;
        }
        self.keep_candidates(edge, strongest, true);
        self.flow_call(edge);
        true
    }

    /// For rule 3: what the candidates take from the node with no conversion.
    pub(super) fn wished_by_call(&mut self, edge: EdgeId, node: NodeId) -> Option<Bound> {
        let call = self.open_call(edge)?;
        let at = call.arguments.iter().position(|it| it.node == Some(node) && it.weakened.is_none())?;
        let mut wished = Vec::new();
        for fit in &call.candidates {
            let parameter = self.parameter(fit, at, &call)?;
            wished.push(self.as_it_is(&parameter));
        }
        Some(self.order().join(&wished))
    }
}
