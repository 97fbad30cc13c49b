//! GNU's vectors and C's complex numbers. They are foreign types whose operators MOOT knows without asking.

use super::foreign::primitive_named;
use super::{ForeignType, TypeId, Types};
use moot_syntax::ast::Primitive;
use moot_syntax::operator::Binary;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Compound {
    Vector { element: TypeId, bytes: u64 },
    Complex(TypeId),
}

impl Types {
    /// The one type that is made so. If it is new, it is spelt as `written` is.
    pub fn compound(&mut self, compound: Compound, written: Option<TypeId>) -> TypeId {
        let spelling = self.compound_spelling(compound);
        if let Some(&known) = self.foreigners.identities.get(&spelling) {
            return known;
        }
        let ty = written.unwrap_or_else(|| self.as_written(ForeignType::named(&spelling)));
        self.mark_written(ty);
        self.foreigners.numbers.insert(ty, compound);
        *self.foreigners.identities.entry(spelling).or_insert(ty)
    }

    pub fn as_compound(&self, ty: TypeId) -> Option<Compound> {
        self.foreigners.numbers.get(&ty).copied()
    }

    pub(super) fn compound_spelling(&self, compound: Compound) -> String {
        match compound {
            Compound::Vector { element, bytes } => {
                format!("__typeof__({} __attribute__((vector_size({bytes}))))", self.show(element))
            }
            Compound::Complex(part) => format!("_Complex {}", self.show(part)),
        }
    }

    /// Reads g++'s `__vector(4) float` and `__complex__ float`, and Clang's spellings of them.
    pub(super) fn compound_named(&mut self, name: &str) -> Option<Compound> {
        if let Some(part) = name.strip_prefix("__complex__ ").or(name.strip_prefix("_Complex ")) {
            return primitive_named(part).map(Compound::Complex);
        }
        let rest = name.strip_prefix("__vector(").or(name.strip_prefix("__attribute__((__vector_size__("))?;
        let count: u64 = rest.split([')', ' ']).next()?.parse().ok()?;
        let element = primitive_named(rest.rsplit_once(") ")?.1)?;
        Some(Compound::Vector { element, bytes: count * self.layout(element)?.size })
    }

    /// The type of `a + b`, if one is a vector or a complex number and the other goes with it.
    pub fn compound_arithmetic(&mut self, a: TypeId, b: TypeId) -> Option<TypeId> {
        let part_of = |ty| match self.as_compound(ty) {
            Some(Compound::Complex(part)) => Some(part),
            _ => self.is_number(ty).then(|| self.promoted(ty, 0)),
        };
        match (self.as_compound(a), self.as_compound(b)) {
            (None, None) => None,
            (Some(Compound::Vector { .. }), _) => (a == b || self.is_number(b)).then_some(a),
            (_, Some(Compound::Vector { .. })) => self.is_number(a).then_some(b),
            _ => Some(self.compound(Compound::Complex(self.balanced(part_of(a)?, part_of(b)?)), None)),
        }
    }

    /// The type of a built-in operator on a vector or a complex number. Vectors are compared lane by lane.
    pub fn compound_result(&mut self, operator: Binary, a: TypeId, b: TypeId) -> Option<TypeId> {
        let common = self.compound_arithmetic(a, b)?;
        match self.as_compound(common)? {
            Compound::Vector { element, bytes } if operator.gives_bool() => {
                let size = self.layout(element)?.size;
                let widths = [
                    Primitive::SignedChar,
                    Primitive::Short,
                    Primitive::Int,
                    Primitive::Long,
                    Primitive::LongLong,
                ];
                let element = widths
                    .map(Self::primitive)
                    .into_iter()
                    .find(|&it| self.width(it).0 == 8 * size as u32)?;
                Some(self.compound(Compound::Vector { element, bytes }, None))
            }
            Compound::Vector { element, .. } => {
                (!operator.needs_integers() || self.is_integer(element)).then_some(common)
            }
            Compound::Complex(_) if matches!(operator.text(), "==" | "!=" | "&&" | "||") => Some(Self::BOOL),
            Compound::Complex(_) => (!operator.gives_bool() && !operator.needs_integers()).then_some(common),
        }
    }
}
