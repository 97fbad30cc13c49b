//! Picks definitions and keeps their instances.

use super::edits::Output;
use crate::symbol::Symbol;
use crate::syntax::ast::FunctionId;
use crate::types::TypeId;

crate::ids::ids!(InstanceId);

/// A function at one signature. A function with no `+` has just one.
pub struct Instance {
    /// The definition. It is a prototype only if another language or the C library defines the function.
    pub function: FunctionId,
    /// As the C++ declares them, with `&` and qualifiers. Arrays have decayed.
    pub parameters: Vec<TypeId>,
    /// With `&`. `None` only while it is being inferred.
    pub result: Option<TypeId>,
    /// The edits of the whole function, its header and its own name included.
    pub output: Output,
}

#[derive(Default)]
pub struct Instances {
    pub all: Vec<Instance>,
}

#[derive(Default)]
pub struct OverloadSets {
    pub operations: rustc_hash::FxHashMap<Symbol, Vec<FunctionId>>,
}

impl OverloadSets {
    pub fn forget_choices(&mut self) {}
}

pub struct Signature {
    pub parameters: Vec<Position>,
    pub result: Position,
    pub is_generic: bool,
}

/// A parameter or the result.
#[derive(Clone, Copy)]
pub struct Position {
    /// Without `&` and qualifiers.
    pub ty: TypeId,
    pub declared: TypeId,
    pub strengthened: bool,
    /// Its type depends on earlier parameters.
    pub tied: bool,
    pub passing: Passing,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Passing {
    Value,
    Reference,
    ConstReference,
}
