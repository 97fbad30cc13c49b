//! How a value converts to a type, and which type two values share.

use super::Value;
use crate::types::{Kind, OverloadsId, Rank, TypeId, Types};
use moot_syntax::ast::Primitive;

/// The pointers that the names of functions can become. Finding them may need a body to be typed, so that is
/// done before any conversion is judged.
#[derive(Default)]
pub struct Addresses {
    /// Each name with a type of pointer that can point at one of its instances.
    pub fitting: Vec<(OverloadsId, TypeId)>,
    /// Each name that stands for one function without `+`, with the type of its address.
    pub soles: Vec<(OverloadsId, TypeId)>,
}

impl Addresses {
    pub fn sole(&self, set: OverloadsId) -> Option<TypeId> {
        self.soles.iter().find(|(name, _)| *name == set).map(|&(_, pointer)| pointer)
    }
}

impl Types {
    /// How `value` converts to `to`, which has no `&` and no qualifiers.
    pub fn rank(&mut self, value: &Value, to: TypeId, addresses: &Addresses) -> Option<Rank> {
        let from = self.decayed_type(value);
        if self.whole(from) == to || from == to || from == Types::ERROR || to == Types::ERROR {
            return Some(Rank::Same);
        }

        match (self.kind(from), self.kind(to)) {
            _ if from == Types::VOID || to == Types::VOID => None,
            (Kind::Braces, Kind::Record(_) | Kind::Array(..)) => Some(Rank::Conversion),
            (_, Kind::Record(_)) if self.is_dynamic(to) && from != Types::FOREIGN_VALUE => {
                self.member_for(value, to).map(|_| Rank::Conversion)
            }
            (Kind::Foreign(_), Kind::Record(_)) if !self.may_convert(from, to) => None,
            (Kind::Braces | Kind::Foreign(_) | Kind::ForeignValue, _)
            | (_, Kind::Foreign(_) | Kind::ForeignValue) => Some(Rank::Last),
            (_, Kind::Enum(_)) => None,
            _ if self.is_scoped(from) => None,
            (Kind::Record(_), Kind::Pointer(_)) => {
                addresses.fitting.contains(&(self.addressable(from)?, to)).then_some(Rank::Conversion)
            }
            // `NULL`, unlike `nullptr`, is also a zero.
            (Kind::Primitive(Primitive::Null), _) if value.is_zero && self.is_number(to) => Some(Rank::Last),
            (Kind::Primitive(Primitive::Float), Kind::Primitive(Primitive::Double)) => Some(Rank::Promotion),
            _ if self.is_number(from) && self.is_number(to) => {
                Some(if self.promoted(from, value.bits) == to { Rank::Promotion } else { Rank::Conversion })
            }
            (Kind::Bound(set), _) if addresses.fitting.contains(&(set, to)) => Some(Rank::Promotion),
            (Kind::Bound(set), _) if self.is_void_pointer(to) => addresses.sole(set).map(|_| Rank::Extension),
            (Kind::Pointer(_), Kind::Pointer(_)) if self.mix_code_and_data(from, to) => Some(Rank::Extension),
            (Kind::Bound(set), _) => {
                (to == Types::BOOL && addresses.sole(set).is_some()).then_some(Rank::Last)
            }
            (Kind::Pointer(_), Kind::Primitive(Primitive::Bool)) => Some(Rank::Last),
            (Kind::Pointer(given), Kind::Pointer(wanted)) => {
                let ((given, own), (wanted, asked)) = (self.split_deep(given), self.split_deep(wanted));
                let is_function = |ty| matches!(self.kind(ty), Kind::Function(_));
                if !asked.covers(own) || is_function(given) || is_function(wanted) {
                    None
                } else if wanted == Types::VOID && given != wanted {
                    Some(Rank::Conversion)
                } else if self.adds_qualifiers(from, to) {
                    Some(Rank::Promotion)
                } else {
                    let judged_by_cpp = self.is_foreign(given) || self.is_foreign(wanted);
                    (given == Types::VOID || judged_by_cpp).then_some(Rank::Last)
                }
            }
            (_, Kind::Pointer(_) | Kind::Primitive(Primitive::Null)) => {
                (value.is_zero || from == Types::NULL).then_some(Rank::Conversion)
            }
            _ => None,
        }
    }

    pub fn is_void_pointer(&self, ty: TypeId) -> bool {
        self.pointee(ty).is_some_and(|to| self.bare(to) == Types::VOID)
    }

    /// Whether one type points at a function and the other at `void`.
    pub fn mix_code_and_data(&self, a: TypeId, b: TypeId) -> bool {
        let is_code = |ty| self.pointee(ty).is_some_and(|to| matches!(self.kind(to), Kind::Function(_)));
        (is_code(a) && self.is_void_pointer(b)) || (is_code(b) && self.is_void_pointer(a))
    }

    /// C++'s composite pointer type.
    pub fn common_pointer(&mut self, a: &Value, b: &Value) -> Option<TypeId> {
        let is_null = |it: &Value| it.is_zero || it.ty == Types::NULL;
        match (self.pointee(a.ty), self.pointee(b.ty)) {
            (Some(_), None) => is_null(b).then_some(a.ty),
            (None, Some(_)) => is_null(a).then_some(b.ty),
            (None, None) => (is_null(a) && is_null(b)).then_some(Types::NULL),
            (Some(first), Some(second)) => {
                let ((first, own), (second, other)) = (self.split_deep(first), self.split_deep(second));
                let is_function = |ty| matches!(self.kind(ty), Kind::Function(_));
                let (to, qualifiers) = if first == second {
                    (first, own.with(other))
                } else if [first, second].contains(&Types::VOID)
                    && !is_function(first)
                    && !is_function(second)
                {
                    (Types::VOID, own.with(other))
                } else if self.is_foreign(first) || self.is_foreign(second) {
                    (first, own.with(other))
                } else {
                    self.pointee(first).and(self.pointee(second))?;
                    let inner = self.common_pointer(&Value::of(first), &Value::of(second))?;
                    let is_similar =
                        self.adds_qualifiers(first, inner) && self.adds_qualifiers(second, inner);
                    is_similar
                        .then_some((inner, own.with(other).with(moot_syntax::ast::Qualifiers::CONST)))?
                };
                let to = self.qualified(to, qualifiers);
                Some(self.pointer(to))
            }
        }
    }

    /// The type that `?:` gives two values that have decayed.
    pub fn common_type(&mut self, a: &Value, b: &Value) -> Option<TypeId> {
        if a.ty == b.ty {
            Some(a.ty)
        } else if self.whole(a.ty) == self.whole(b.ty) {
            Some(self.whole(a.ty))
        } else if let Some([dynamic, _]) = [[a.ty, b.ty], [b.ty, a.ty]]
            .into_iter()
            .find(|&[one, other]| self.dynamic_members(one).contains(&other))
        {
            Some(dynamic)
        } else if self.is_scoped(a.ty) || self.is_scoped(b.ty) {
            None
        } else if self.is_number(a.ty) && self.is_number(b.ty) {
            // g++ promotes a bit-field by its declared type here.
            Some(self.balanced(self.promoted(a.ty, 0), self.promoted(b.ty, 0)))
        } else if self.is_number(a.ty) && matches!(self.kind(b.ty), Kind::Foreign(_)) {
            Some(self.with_number(a.ty, b.ty))
        } else if self.is_number(b.ty) && matches!(self.kind(a.ty), Kind::Foreign(_)) {
            Some(self.with_number(b.ty, a.ty))
        } else if let Some(common) = self.compound_arithmetic(a.ty, b.ty) {
            Some(common)
        } else {
            self.common_pointer(a, b)
        }
    }

    pub fn is_negative(&self, value: &Value) -> bool {
        value.may_be_negative || self.constant_of(value).is_some_and(|constant| constant < 0)
    }

    /// The signed integer type that is as wide. Any type but an unsigned one that arithmetic keeps is left as it is.
    pub fn with_sign(&self, ty: TypeId) -> TypeId {
        // From `int` on, each signed type comes just before its unsigned one.
        if self.is_unsigned(ty) { TypeId(ty.0 - 1) } else { ty }
    }

    /// Whether it is `unsigned` or a wider type with no sign.
    pub fn is_unsigned(&self, ty: TypeId) -> bool {
        ty.0 > Self::INT.0
            && matches!(self.kind(ty), Kind::Primitive(_))
            && self.is_integer(ty)
            && !self.width(ty).1
    }

    /// `common`, unless that is unsigned and one of the values is negative: then a signed type that holds them,
    /// as far as 64 bits can.
    pub fn keeping_signs(&self, common: TypeId, values: &[Value]) -> TypeId {
        if !self.is_unsigned(common) || !values.iter().any(|value| self.is_negative(value)) {
            return common;
        }
        let signed = self.with_sign(common);
        let holds = |value: &Value| match self.constant_of(value) {
            Some(constant) => self.wrap(constant, signed) == constant,
            None => !self.is_integer(value.ty) || self.holds(signed, self.width(value.ty)),
        };
        match [Primitive::Long, Primitive::LongLong].map(Self::primitive) {
            _ if self.width(signed).0 > 32 || values.iter().all(holds) => signed,
            [long, _] if self.width(long).0 > 32 => long,
            [_, long_long] => long_long,
        }
    }

    /// Whether the value converts to the type with nothing lost.
    pub fn holds_value(&mut self, ty: TypeId, value: &Value) -> bool {
        if !self.is_number(ty) || !self.is_number(value.ty) || matches!(self.kind(ty), Kind::Enum(_)) {
            let is_null = (value.is_zero || value.ty == Self::NULL) && self.pointee(ty).is_some();
            return is_null
                || self.rank(value, ty, &Addresses::default()).is_some_and(|rank| rank <= Rank::Promotion);
        }
        let digits =
            if ty == Self::primitive(Primitive::Float) { f32::MANTISSA_DIGITS } else { f64::MANTISSA_DIGITS };
        match (self.constant_of(value), self.is_floating(value.ty), self.is_floating(ty)) {
            (_, true, is_floating) => is_floating && value.ty.0 <= ty.0,
            (Some(constant), _, true) => constant.abs() <= 1 << digits,
            (Some(constant), _, false) => self.wrap(constant, ty) == constant,
            (None, _, true) => self.width(value.ty).0 <= digits,
            (None, _, false) => self.holds(ty, self.width(value.ty)),
        }
    }
}
