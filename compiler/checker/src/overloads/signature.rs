//! What a function's header says, before any `+` in it is chosen.

use crate::types::{Passing, TypeId, Types};
use moot_syntax::source::FileId;

pub struct Signature {
    pub parameters: Vec<Position>,
    pub result: Position,
    /// Those that each call binds, in the order in which the header mentions them.
    pub holes: Vec<TypeId>,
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

    /// How often a parameter mentions a hole that an earlier one has.
    pub fn ties(&self) -> u32 {
        let (all, count) = self
            .parameters
            .iter()
            .fold((0, 0), |(all, count), it| (all | it.holes, count + it.holes.count_ones()));
        count - all.count_ones()
    }
}

/// A parameter or the result.
#[derive(Clone, Copy)]
pub struct Position {
    /// Without `&` and qualifiers.
    pub ty: TypeId,
    pub declared: TypeId,
    pub strengthened: bool,
    /// Its type depends on earlier parameters, or on holes that other parameters give.
    pub tied: bool,
    /// It has bound holes in place of a `+`, and counts as `strengthened`.
    pub binds: bool,
    /// A bit for each of the signature's holes that it mentions.
    pub holes: u32,
    pub passing: Passing,
}

impl Position {
    pub fn new(types: &Types, declared: TypeId, strengthened: bool, tied: bool) -> Self {
        let ty = if tied { Types::ANY } else { types.bare(declared) };
        Self { ty, declared, strengthened, tied, binds: false, holes: 0, passing: types.passing(declared) }
    }

    /// Whether it takes types other than its own.
    pub fn is_open(&self) -> bool {
        self.strengthened || self.tied
    }

    /// The same type, where it follows from holes that something else binds.
    pub fn as_tied(self) -> Self {
        Self { ty: Types::ANY, strengthened: false, tied: true, binds: false, ..self }
    }
}
