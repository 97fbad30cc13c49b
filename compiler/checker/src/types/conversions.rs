//! Implicit conversions: which there are, and how mild each is.

use super::{Kind, TypeId, Types};
use moot_syntax::ast::Qualifiers;

/// From the mildest conversion to the last resort.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Rank {
    Same,
    /// Or added qualifiers.
    Promotion,
    Conversion,
    /// A pointer to `bool`, `void *` to another pointer, and what the C++ compiler judges.
    Last,
}

impl Types {
    /// The type without qualifiers, those of an array's elements included, and those.
    pub fn split_deep(&mut self, ty: TypeId) -> (TypeId, Qualifiers) {
        let Kind::Array(element, length) = self.kind(ty) else { return self.split(ty) };
        let (element, qualifiers) = self.split_deep(element);
        (self.intern(Kind::Array(element, length)), qualifiers)
    }
}
