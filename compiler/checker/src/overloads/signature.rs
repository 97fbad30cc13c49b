//! What a function's header says, before any `+` in it is chosen.

use crate::types::{Passing, TypeId, Types};
use moot_syntax::source::FileId;

pub struct Signature {
    pub parameters: Vec<Position>,
    pub result: Position,
    pub is_generic: bool,
    /// It ends in `...`.
    pub is_variadic: bool,
    pub has_body: bool,
    pub in_c_library: bool,
    pub file: FileId,
    /// It gives way to any definition in another file.
    pub is_fallback: bool,
}

impl Signature {
    /// Whether it takes so many arguments.
    pub fn takes(&self, count: usize) -> bool {
        count == self.parameters.len() || (self.is_variadic && count > self.parameters.len())
    }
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

impl Position {
    pub fn new(types: &Types, declared: TypeId, strengthened: bool, tied: bool) -> Self {
        let ty = if tied { Types::ANY } else { types.bare(declared) };
        Self { ty, declared, strengthened, tied, passing: types.passing(declared) }
    }

    /// Whether it takes types other than its own.
    pub fn is_open(&self) -> bool {
        self.strengthened || self.tied
    }
}
