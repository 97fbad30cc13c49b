//! The checker's result: a typed body for each instance of a function, and for each other declaration.
//!
//! A body is a set of tables beside the syntax tree. It says what the source means, and nothing of how that is
//! written in C++. Lowering, the constant evaluator and the editors all read it. A node that has no entry was
//! not typed here: it is in a branch that this instance never takes, in another declaration, or has a fault.

mod ownership;
mod parallel;
mod table;

pub use crate::walk::Intrinsic;
pub use ownership::{Assignment, Elementwise, Fieldwise, Holding, Owner, Ownership};
pub(crate) use ownership::{Handover, Provenance};
pub use parallel::{Indexed, ParallelParts, Reducer, Start};
pub use table::Table;

use crate::instances::InstanceId;
use crate::types::{Rank, TypeId};
use moot_syntax::ast::*;
use moot_syntax::collections::Map;
use moot_syntax::source::Span;
use moot_syntax::symbol::Symbol;
use std::collections::BTreeMap;
use std::ops::Range;

#[derive(Clone, Default)]
pub struct Body {
    pub exprs: Table<ExprId, TypedExpr>,
    /// The low bits of each integer constant. [`Types::wrap`](crate::types::Types::wrap) gives its value.
    pub constants: Map<ExprId, i64>,
    /// What happens to an expression's value before it is used, where it is not used as it is.
    pub conversions: Map<ExprId, Conversion>,
    /// For each list in braces, unless it goes to foreign code.
    pub lists: Map<ExprId, List>,
    pub specifiers: Table<SpecifierId, TypedSpecifier>,
    pub type_names: Table<TypeNameId, TypedName>,
    pub locals: Table<LocalId, TypedLocal>,
    /// What must be done when a scope is left, by the statement that opens the scope.
    pub scopes: Map<StatementId, Scope>,
    pub ownership: Option<Box<Ownership>>,
    pub parallel: Option<Box<ParallelParts>>,
    /// For each range `for` that calls the iteration protocol.
    pub iterations: Map<StatementId, Iteration>,
    /// The field that each variable of a `for fields` stands for, in the rounds that are used.
    pub field_names: Map<LocalId, Symbol>,
    /// The condition of each `if constexpr` of which only one branch is typed.
    pub decided: Map<StatementId, bool>,
    /// Every instance that it calls or points at, and where.
    pub calls: Vec<(InstanceId, Span)>,
}

#[derive(Clone, Copy, Default)]
pub struct TypedExpr {
    /// Without `&` and qualifiers, and before any conversion. Arrays and function names have not decayed.
    pub ty: TypeId,
    pub qualifiers: Qualifiers,
    /// It is a variable or a part of one, and not a temporary value.
    pub is_place: bool,
    /// The width of a bit-field, or 0.
    pub bits: u8,
    /// It points into a string literal.
    pub is_text: bool,
    /// Evaluating it calls a function or changes something.
    pub has_effects: bool,
    /// It is certainly no constant.
    pub at_run_time: bool,
    pub referent: Referent,
}

/// What a name stands for, or what a call or an operator calls.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Referent {
    #[default]
    None,
    Global(GlobalId),
    Enumerator(EnumeratorId),
    /// A hole for a value, or the constant that it is bound to.
    Hole(TypeId),
    Intrinsic(Intrinsic),
    /// `is_overloaded` says that the name has other definitions too.
    Callee {
        instance: InstanceId,
        is_overloaded: bool,
    },
}

/// An implicit conversion.
#[derive(Clone, Copy)]
pub struct Conversion {
    pub to: TypeId,
    pub rank: Rank,
    /// What is pointed at, where a function's name becomes a pointer.
    pub function: Option<InstanceId>,
}

/// Where the values of a list in braces go.
#[derive(Clone, Default)]
pub struct List {
    pub ty: TypeId,
    /// For each value in order: the type of what it initialises, and the way to that in `steps`.
    parts: Vec<(TypeId, Range<u32>)>,
    steps: Vec<u64>,
    /// What each part gets in the end, if designators do more than name fields in their order.
    pub rearranged: Option<Box<Filling>>,
}

/// What a list gives an aggregate, or one of its parts.
#[derive(Clone, Default)]
pub struct Filling {
    /// The initialiser of the whole.
    pub whole: Option<ExprId>,
    /// By the position of the field or element.
    pub parts: BTreeMap<u64, Filling>,
}

#[derive(Clone, Copy)]
pub struct TypedSpecifier {
    /// Without its qualifiers and its `+`.
    pub ty: TypeId,
    /// The typedef that it names, if that is declared outside functions.
    pub typedef: Option<TypedefId>,
}

#[derive(Clone, Copy)]
pub struct TypedName {
    /// As it is written, its `+` left aside.
    pub written: TypeId,
    pub chosen: Option<Chosen>,
}

/// What a type with `+` has become.
#[derive(Clone, Copy)]
pub struct Chosen {
    /// With all that the declarator adds.
    pub full: TypeId,
    /// What the specifier alone stands for, and the qualifiers of that which the source lacks.
    pub base: TypeId,
    pub added: Qualifiers,
}

/// A parameter, a local variable or a local typedef.
#[derive(Clone, Copy)]
pub struct TypedLocal {
    /// With `&` and qualifiers. An array has its length.
    pub ty: TypeId,
    /// Its type has a `+`.
    pub is_inferred: bool,
    /// The initialiser of one that is `constexpr`.
    pub constant: Option<ExprId>,
    /// The offset in the file at which it goes out of scope.
    pub scope_end: u32,
}

/// A stretch of a function, and what is done on every way out of it.
#[derive(Clone)]
pub struct Scope {
    /// Offsets in the file.
    pub extent: Range<u32>,
    pub cleanup: Cleanup,
}

#[derive(Clone, Copy)]
pub enum Cleanup {
    /// The statement of a `defer` runs.
    Deferred(StatementId),
}

#[derive(Clone, Copy)]
pub struct Iteration {
    /// The type as which the container is kept while the loop runs: a reference, unless it is a temporary.
    pub container: TypeId,
    pub cursor: TypeId,
    /// `FIRST`, `DONE`, `NEXT` and `DATA`.
    pub callees: [InstanceId; 4],
    /// What `DATA` gives, without `&` and qualifiers.
    pub element: TypeId,
}

impl Body {
    /// The instance that a call or an overloaded operator calls.
    pub fn callee(&self, id: ExprId) -> Option<InstanceId> {
        match self.exprs.get(id)?.referent {
            Referent::Callee { instance, .. } => Some(instance),
            _ => None,
        }
    }

    /// Whether the struct has a field for this round of a `for fields`.
    pub fn is_used(&self, round: &Round) -> bool {
        round
            .variables
            .first()
            .and_then(|variable| variable.local)
            .is_some_and(|local| self.field_names.contains_key(&local))
    }

    /// A finished body is kept for as long as the program is.
    pub(crate) fn shrink_to_fit(&mut self) {
        self.exprs.shrink_to_fit();
        self.specifiers.shrink_to_fit();
        self.type_names.shrink_to_fit();
        self.locals.shrink_to_fit();
        self.calls.shrink_to_fit();
    }
}

impl List {
    /// For each value in order: the type of what it initialises, and the field or element at each level that
    /// leads there. The way is empty for a value that initialises the whole.
    pub fn parts(&self) -> impl Iterator<Item = (TypeId, &[u64])> {
        self.parts.iter().map(|(ty, way)| (*ty, &self.steps[way.start as usize..way.end as usize]))
    }

    pub(crate) fn of(ty: TypeId) -> Self {
        Self { ty, ..Self::default() }
    }

    pub(crate) fn push(&mut self, ty: TypeId, way: impl Iterator<Item = u64>) {
        let start = self.steps.len() as u32;
        self.steps.extend(way);
        self.parts.push((ty, start..self.steps.len() as u32));
    }
}
