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
    /// Between a function's address and `void *`, which C compilers allow and POSIX needs.
    Extension,
}

/// How a parameter, a result or a variable holds its value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Passing {
    Value,
    Reference,
    ConstReference,
}

impl Types {
    /// The type without qualifiers, those of an array's elements included, and those.
    pub fn split_deep(&mut self, ty: TypeId) -> (TypeId, Qualifiers) {
        let Kind::Array(element, length) = self.kind(ty) else { return self.split(ty) };
        let (element, qualifiers) = self.split_deep(element);
        (self.intern(Kind::Array(element, length)), qualifiers)
    }

    /// Whether a cast in parentheses makes the one type from the other. Arrays have decayed.
    pub fn can_cast(&self, from: TypeId, to: TypeId) -> bool {
        let is_address = |ty| ty == Self::NULL || self.pointee(ty).is_some();
        match (is_address(from), is_address(to)) {
            _ if from == to || from == Self::ERROR => true,
            _ if self.is_foreign(from) || self.is_foreign(to) => from != Self::VOID,
            (true, true) => to != Self::NULL,
            (false, true) => self.is_integer(from),
            (true, false) => self.is_integer(to) && !matches!(self.kind(to), Kind::Enum(_)),
            (false, false) => self.is_number(from) && self.is_number(to),
        }
    }

    /// C++'s qualification conversion: a level may gain qualifiers only if all levels above it are `const`.
    pub fn adds_qualifiers(&mut self, mut from: TypeId, mut to: TypeId) -> bool {
        let mut all_constant = true;
        while let (Some(given), Some(wanted)) = (self.pointee(from), self.pointee(to)) {
            let ((given, own), (wanted, asked)) = (self.split_deep(given), self.split_deep(wanted));
            if !asked.covers(own) || (asked != own && !all_constant) {
                return false;
            }
            (from, to, all_constant) = (given, wanted, all_constant && asked.constant);
        }
        from == to
    }

    pub fn without_qualifiers(&mut self, ty: TypeId) -> TypeId {
        let bare = self.split_deep(ty).0;
        let Some(to) = self.pointee(bare) else { return bare };
        let to = self.without_qualifiers(to);
        self.pointer(to)
    }

    /// `chosen` with the `&` and the qualifiers that `declared` has, at every level.
    pub fn conform(&mut self, declared: TypeId, chosen: TypeId) -> TypeId {
        let (bare, own) = self.split(chosen);
        let kind = match (self.kind(declared), self.kind(bare)) {
            (Kind::Reference(inner), _) => Kind::Reference(self.conform(inner, chosen)),
            (Kind::Qualified(inner, qualifiers), _) => {
                let inner = self.conform(inner, chosen);
                return self.qualified(inner, qualifiers);
            }
            (Kind::Pointer(wanted), Kind::Pointer(given)) => Kind::Pointer(self.conform(wanted, given)),
            (Kind::Array(wanted, _), Kind::Array(given, length)) => {
                Kind::Array(self.conform(wanted, given), length)
            }
            _ => return chosen,
        };
        let ty = self.intern(kind);
        self.qualified(ty, own)
    }

    pub fn passing(&self, declared: TypeId) -> Passing {
        let Kind::Reference(mut to) = self.kind(declared) else { return Passing::Value };
        while let Kind::Array(element, _) = self.kind(to) {
            to = element;
        }
        if self.split(to).1.constant { Passing::ConstReference } else { Passing::Reference }
    }

    pub fn reference_to(&mut self, ty: TypeId, qualifiers: Qualifiers) -> TypeId {
        let to = self.qualified(ty, qualifiers);
        self.intern(Kind::Reference(to))
    }

    pub fn is_mutable_reference(&self, ty: TypeId) -> bool {
        matches!(self.kind(ty), Kind::Reference(to) if !self.is_constant(to))
    }

    /// The type that subsumes all that `ty+` admits.
    pub fn widest(&mut self, ty: TypeId) -> TypeId {
        match self.pointee(ty) {
            Some(to) if self.bare(to) == Types::ANY => self.pointer_to_constant(to),
            _ => ty,
        }
    }

    pub fn pointer_to_constant(&mut self, to: TypeId) -> TypeId {
        let to = self.qualified(to, Qualifiers::CONST);
        self.pointer(to)
    }
}
