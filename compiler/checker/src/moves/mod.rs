//! Follows the `owned` variables through a typed body: where each is moved, and what it holds on each way out.
//!
//! The body is gone through until what is known at its loops and labels no longer changes. `statements` follows
//! the control flow, and `expressions` tells a move from any other use.

mod expressions;
pub(crate) mod handovers;
mod parts;
mod statements;

use crate::body::{Body, Holding, Ownership};
use crate::calls::Caller;
use crate::session::Session;
use crate::types::Passing;
use moot_syntax::ast::{Ast, ExprId, Function, LocalId};
use moot_syntax::collections::{Map, Set};
use moot_syntax::diagnostics::Diagnostic;
use statements::ControlFlow;
use std::collections::BTreeMap;

/// What is known of one variable at one place.
#[derive(Clone, Copy, Default, PartialEq)]
struct Status {
    may_hold: bool,
    /// A move that may have happened, with no assignment since.
    moved_at: Option<ExprId>,
}

/// For each variable in scope. `None` where the program cannot get.
type State = Option<BTreeMap<LocalId, Status>>;

struct Moves<'m, 'a> {
    ast: &'a Ast,
    session: &'m mut Session<'a>,
    caller: Caller,
    body: &'m Body,
    /// A lambda has its captures beside these.
    own_locals: std::ops::Range<u32>,
    found: &'m mut Ownership,
    state: State,
    flow: ControlFlow,
    /// The locals that refer into an `owned` variable, or are copies of its elements.
    aliases: Map<LocalId, Alias>,
    /// The uses so far in the statement at hand.
    uses: Vec<(LocalId, ExprId)>,
    /// The locals that are, or have a part that is, passed on or changed in a way that may free it.
    released: Set<LocalId>,
    faults: BTreeMap<ExprId, Diagnostic>,
}

#[derive(Clone, Copy)]
struct Alias {
    of: LocalId,
    is_reference: bool,
}

/// Fills in all of `ownership` but its owners, and gives the faults.
pub(crate) fn check(
    session: &mut Session,
    caller: Caller,
    function: &Function,
    body: &Body,
    ownership: &mut Ownership,
) -> Vec<Diagnostic> {
    let (state, flow, aliases, uses, released, faults) = Default::default();
    let mut moves = Moves {
        ast: session.ast,
        session,
        caller,
        body,
        own_locals: function.locals.clone(),
        found: ownership,
        state,
        flow,
        aliases,
        uses,
        released,
        faults,
    };
    moves.function(function);
    for (position, parameter) in function.parameters.iter().enumerate() {
        let Some((local, typed)) = parameter.local.and_then(|it| Some((it, body.locals.get(it)?))) else {
            continue;
        };
        if moves.session.types.passing(typed.ty) == Passing::Value
            && !moves.found.owners.contains_key(&local)
            && !moves.released.contains(&local)
        {
            moves.found.only_read.push(position);
        }
    }
    let faults = moves.faults.into_values().collect();
    let at_exits = ownership.at_exits.iter().map(|(&(_, local), &holding)| (Some(local), holding));
    let uncertain = at_exits.chain(ownership.assignments.values().map(|it| (it.owner, it.old)));
    for (local, holding) in uncertain {
        if let (Some(local), Holding::Either) = (local, holding) {
            ownership.owners.entry(local).and_modify(|owner| owner.is_tracked = true);
        }
    }
    faults
}

impl Status {
    const HOLDS: Self = Self { may_hold: true, moved_at: None };

    fn holding(self) -> Holding {
        match (self.may_hold, self.moved_at) {
            (false, _) => Holding::Nothing,
            (true, None) => Holding::Value,
            (true, Some(_)) => Holding::Either,
        }
    }
}

/// Adds the ways of `other` to those that lead to `state`. Returns whether that tells anything new.
fn merge(state: &mut State, other: &State) -> bool {
    let Some(other) = other else { return false };
    let Some(state) = state else { return state.replace(other.clone()).is_none() };
    let mut has_changed = false;
    for (&local, added) in other {
        let own = state.entry(local).or_default();
        let both =
            Status { may_hold: own.may_hold || added.may_hold, moved_at: own.moved_at.or(added.moved_at) };
        has_changed |= std::mem::replace(own, both) != both;
    }
    has_changed
}

impl Moves<'_, '_> {
    fn status(&self, local: LocalId) -> Option<Status> {
        self.state.as_ref()?.get(&local).copied()
    }

    fn set(&mut self, local: LocalId, status: Status) {
        if let Some(state) = &mut self.state {
            state.insert(local, status);
        }
    }

    fn name(&self, local: LocalId) -> &str {
        &self.session.symbols[self.ast.locals[local].name.symbol]
    }

    /// Goes on from both the state at hand and `other`.
    fn join(&mut self, other: State) {
        merge(&mut self.state, &other);
    }
}
