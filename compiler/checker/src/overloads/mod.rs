//! Overload choice: of the definitions that accept a call's arguments, the strongest.
//!
//! It sees signatures, types and the hierarchy. It resolves no name and types no body.

mod binding;
mod choose;
mod definitions;
mod signature;

pub use binding::{Bindings, Clash, Reading};
pub use choose::{Argument, Fit};
pub use definitions::{Definitions, View, Viewpoint};
pub use signature::{Position, Signature};

use crate::hierarchy::Hierarchy;
use crate::types::{Rank, TypeId, Types};
use crate::value::{Addresses, Value};

pub struct Chooser<'s> {
    types: &'s mut Types,
    hierarchy: &'s mut Hierarchy,
    addresses: Addresses,
    /// `const char *` takes a string literal as it is.
    text_is_constant: bool,
}

impl<'s> Chooser<'s> {
    /// `addresses` covers the names of functions among the arguments.
    pub fn new(types: &'s mut Types, hierarchy: &'s mut Hierarchy, addresses: Addresses) -> Self {
        Self { types, hierarchy, addresses, text_is_constant: true }
    }

    pub fn subsumes(&mut self, weaker: TypeId, stronger: TypeId) -> bool {
        weaker == stronger || self.hierarchy.subsumes(self.types, weaker, stronger)
    }

    pub fn rank(&mut self, value: &Value, to: TypeId) -> Option<Rank> {
        self.types.rank(value, to, &self.addresses)
    }
}
