//! The arithmetic types, and C++'s promotions and conversions between them.

use super::{Kind, TypeId, Types};
use moot_syntax::ast::Primitive::{self, *};
use moot_syntax::literal::Integer;
use moot_syntax::operator::Binary;

/// In the order of [`Primitive`].
pub const PRIMITIVES: [(Primitive, &str); 22] = [
    (Void, "void"),
    (Bool, "bool"),
    (Char, "char"),
    (SignedChar, "signed char"),
    (UnsignedChar, "unsigned char"),
    (WideChar, "wchar_t"),
    (Char16, "char16_t"),
    (Char32, "char32_t"),
    (Short, "short"),
    (UnsignedShort, "unsigned short"),
    (Int, "int"),
    (UnsignedInt, "unsigned"),
    (Long, "long"),
    (UnsignedLong, "unsigned long"),
    (LongLong, "long long"),
    (UnsignedLongLong, "unsigned long long"),
    (Int128, "__int128"),
    (UnsignedInt128, "unsigned __int128"),
    (Float, "float"),
    (Double, "double"),
    (LongDouble, "long double"),
    (Null, "decltype(nullptr)"),
];

/// What promotion and literals choose among, in order.
const WIDE: [Primitive; 6] = [Int, UnsignedInt, Long, UnsignedLong, LongLong, UnsignedLongLong];

impl Types {
    /// Enums count, as they do in expressions.
    #[inline]
    pub fn is_integer(&self, ty: TypeId) -> bool {
        (Self::BOOL.0..=Self::primitive(UnsignedInt128).0).contains(&ty.0)
            || matches!(self.kind(ty), Kind::Enum(_))
    }

    #[inline]
    pub fn is_floating(&self, ty: TypeId) -> bool {
        ty.0 >= Self::primitive(Float).0 && ty.0 <= Self::primitive(LongDouble).0
    }

    #[inline]
    pub fn is_number(&self, ty: TypeId) -> bool {
        (ty.0 >= Self::BOOL.0 && ty.0 < Self::NULL.0) || matches!(self.kind(ty), Kind::Enum(_))
    }

    /// Whether it can be a condition.
    pub fn is_scalar(&self, ty: TypeId) -> bool {
        self.is_number(ty) || ty == Self::NULL || self.pointee(ty).is_some()
    }

    pub fn size_type(&self) -> TypeId {
        TypeId(self.difference_type().0 + 1)
    }

    pub fn difference_type(&self) -> TypeId {
        Self::primitive(match self.target.pointer_integer() {
            "int" => Int,
            "long" => Long,
            _ => LongLong,
        })
    }

    pub fn primitive_bytes(&self, primitive: Primitive) -> u64 {
        match primitive {
            Void | Bool | Char | SignedChar | UnsignedChar => 1,
            WideChar if self.target.is_windows() => 2,
            Short | UnsignedShort | Char16 => 2,
            Int | UnsignedInt | Float | Char32 | WideChar => 4,
            Long | UnsignedLong => self.target.long_bytes(),
            LongLong | UnsignedLongLong | Double => 8,
            Int128 | UnsignedInt128 => 16,
            LongDouble => self.target.long_double().0,
            Null => self.target.pointer_bytes,
        }
    }

    /// The bits of a number, and whether it has a sign.
    pub fn width(&self, ty: TypeId) -> (u32, bool) {
        match self.kind(ty) {
            Kind::Enum(id) => self.width(self.enums[id].underlying),
            Kind::Primitive(Bool) => (1, false),
            Kind::Primitive(primitive) => {
                let signed = match primitive {
                    Char => self.target.char_is_signed(),
                    WideChar => self.target.wchar_is_signed(),
                    _ => matches!(
                        primitive,
                        SignedChar | Short | Int | Long | LongLong | Int128 | Float | Double | LongDouble
                    ),
                };
                (self.primitive_bytes(primitive) as u32 * 8, signed)
            }
            _ => (64, false),
        }
    }

    /// `value` converted to the integer type `ty`.
    pub fn wrap(&self, value: i128, ty: TypeId) -> i128 {
        match self.width(ty) {
            (1, _) => (value != 0).into(),
            (bits, true) => value << (128 - bits) >> (128 - bits),
            (bits, false) => ((value as u128) << (128 - bits) >> (128 - bits)) as i128,
        }
    }

    /// The operator on two constants, in the promoted integer type `ty`. `Err` says why C++ gives it no value.
    pub fn fold(&self, operator: Binary, left: i128, right: i128, ty: TypeId) -> Result<i128, &'static str> {
        let (bits, signed) = self.width(ty);
        let (left, right) =
            (self.wrap(left, ty), if operator.is_shift() { right } else { self.wrap(right, ty) });
        let exact = match operator {
            _ if operator.is_shift() && !(0..bits.into()).contains(&right) => {
                return Err("shifts by a count that its type has no bits for");
            }
            Binary::ShiftLeft if left < 0 => return Err("shifts a negative value left: make it unsigned"),
            // A 1 may be shifted into the sign bit, but not beyond it.
            Binary::ShiftLeft if signed && left.leading_zeros() + bits < 128 + right as u32 => {
                return Err("overflows");
            }
            Binary::ShiftLeft => return Ok(left << right),
            Binary::ShiftRight => left >> right,
            Binary::Remainder if signed && right == -1 && self.wrap(-left, ty) != -left => {
                return Err("overflows");
            }
            _ => operator.fold(left, right).ok_or("divides by zero")?,
        };
        if signed && self.wrap(exact, ty) != exact { Err("overflows") } else { Ok(exact) }
    }

    /// Whether `wide` has every value of `bits` bits, with or without a sign.
    pub fn holds(&self, wide: TypeId, (bits, signed): (u32, bool)) -> bool {
        let (room, has_sign) = self.width(wide);
        if has_sign == signed { room >= bits } else { has_sign && room > bits }
    }

    /// The first of `int`, `unsigned`, `long` and so on that has all of `values`.
    pub fn narrowest_for(&self, values: &[i128]) -> TypeId {
        let fits = |&ty: &TypeId| values.iter().all(|&value| self.wrap(value, ty) == value);
        WIDE.map(Self::primitive).into_iter().find(fits).unwrap_or(Self::primitive(Int128))
    }

    /// Integral promotion. `bits` is the width of a bit-field, or 0.
    pub fn promoted(&self, ty: TypeId, bits: u8) -> TypeId {
        let narrow = ty.0 >= Self::BOOL.0 && ty.0 < Self::INT.0;
        match self.kind(ty) {
            Kind::Enum(id) => self.enums[id].promoted,
            _ if narrow || (1..=32).contains(&bits) => {
                let (own, signed) = self.width(ty);
                let width = (if bits > 0 { own.min(bits.into()) } else { own }, signed);
                WIDE.map(Self::primitive).into_iter().find(|&wide| self.holds(wide, width)).unwrap_or(ty)
            }
            _ => ty,
        }
    }

    /// The usual arithmetic conversions, of two promoted types.
    pub fn balanced(&self, a: TypeId, b: TypeId) -> TypeId {
        // From `int` on, the ids rise with rank, and each signed type comes just before its unsigned one.
        let (low, high) = if a.0 < b.0 { (a, b) } else { (b, a) };
        let loses_values = low != high
            && !self.is_floating(high)
            && self.width(high).1
            && !self.holds(high, self.width(low));
        if loses_values { TypeId(high.0 + 1) } else { high }
    }

    pub fn literal_type(&self, literal: Integer) -> TypeId {
        let value = i128::from(literal.value);
        let allowed = WIDE.into_iter().enumerate().skip(2 * usize::from(literal.longs)).filter(
            |(index, _)| match index % 2 {
                0 => !literal.unsigned,
                _ => literal.unsigned || !literal.decimal,
            },
        );
        let mut types = allowed.map(|(_, primitive)| Self::primitive(primitive));
        types.find(|&ty| self.wrap(value, ty) == value).unwrap_or(Self::primitive(UnsignedLongLong))
    }
}
