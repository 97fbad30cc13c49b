//! What a body drops by itself: its `owned` variables, or the fields of an `owning struct`.

use crate::instances::InstanceId;
use moot_syntax::ast::{ExprId, LocalId, StatementId};
use moot_syntax::collections::Map;
use moot_syntax::symbol::Symbol;
use std::collections::BTreeMap;
use std::ops::Range;

#[derive(Clone, Default)]
pub struct Ownership {
    /// The `owned` parameters and variables that have something to drop.
    pub owners: Map<LocalId, Owner>,
    /// What each holds where a statement leaves its scope. A block or a loop stands for its own end.
    pub at_exits: Map<(StatementId, LocalId), Holding>,
    /// The mentions that move one.
    pub moves: Map<ExprId, LocalId>,
    /// The assignments to one, or to one of its fields.
    pub assignments: Map<ExprId, Assignment>,
    pub fieldwise: Option<Fieldwise>,
    /// Where the values that it returns come from, as far as that is plain.
    pub(crate) results: Vec<Provenance>,
    /// The by-value parameters with a `drop` that it does nothing but read, by position.
    pub(crate) only_read: Vec<usize>,
    /// The arguments and results with a `drop` of its calls, each with the callee.
    pub(crate) handovers: BTreeMap<ExprId, (InstanceId, Handover)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Provenance {
    /// An `owned` variable is moved there, so the caller must drop it.
    Fresh,
    /// It is a copy of something constant, which someone else will drop.
    Borrowed,
    Call(InstanceId),
}

#[derive(Clone, Copy)]
pub(crate) enum Handover {
    /// An `owned` variable is moved to the parameter at this position.
    Moved(usize),
    /// The result is only looked at.
    Temporary,
    /// The result goes to something that will drop it.
    Owned,
}

#[derive(Clone)]
pub struct Owner {
    /// Offsets in the file.
    pub extent: Range<u32>,
    pub drop: Elementwise,
    /// Somewhere only the running program knows whether it has been moved.
    pub is_tracked: bool,
}

/// A call on a value, or on each element of an array.
#[derive(Clone)]
pub struct Elementwise {
    pub callee: InstanceId,
    /// Of the arrays, the outermost first.
    pub lengths: Vec<u64>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Holding {
    #[default]
    Nothing,
    Value,
    /// It depends on the way that the program has taken.
    Either,
}

#[derive(Clone)]
pub struct Assignment {
    /// `None` for a field, which always holds a value.
    pub owner: Option<LocalId>,
    /// What the place holds once the new value has been computed.
    pub old: Holding,
    pub drop: Elementwise,
}

/// The `drop` or `clone` of an `owning struct`.
#[derive(Clone)]
pub struct Fieldwise {
    /// The built-in call that stands for the work.
    pub call: ExprId,
    /// The definition for a base, which sees to that base's fields.
    pub inherited: Option<InstanceId>,
    /// The other fields that need a call, first to last.
    pub fields: Vec<(Symbol, Elementwise)>,
}

impl Holding {
    pub(crate) fn or(self, other: Self) -> Self {
        if self == other { self } else { Self::Either }
    }
}
