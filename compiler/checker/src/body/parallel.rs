//! What a body's OpenMP pragmas need that OpenMP does not know.

use crate::instances::InstanceId;
use crate::types::TypeId;
use moot_syntax::ast::{ExprId, StatementId};
use moot_syntax::collections::Map;

#[derive(Clone, Default)]
pub struct ParallelParts {
    /// The range `for`s that go by index.
    pub loops: Map<StatementId, Indexed>,
    /// For the variables of `reduction` clauses that are no numbers.
    pub reducers: Map<ExprId, Reducer>,
}

#[derive(Clone, Copy)]
pub struct Indexed {
    /// The type as which the container is kept while the loop runs.
    pub container: TypeId,
    /// `len` and `[]`.
    pub length: InstanceId,
    pub element: InstanceId,
    pub is_pointer: bool,
}

#[derive(Clone, Copy)]
pub struct Reducer {
    pub ty: TypeId,
    /// `None` for a foreign type's own operator.
    pub callee: Option<InstanceId>,
    /// The callee is `+=`.
    pub is_in_place: bool,
    pub start: Start,
}

/// What each thread starts from.
#[derive(Clone, Copy)]
pub enum Start {
    /// What empty braces give.
    Empty,
    One,
    /// What the class's own `Zero()` gives, since empty braces may leave it unset.
    Zero,
}
