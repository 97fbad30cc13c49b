//! Conversions and arithmetic. What is wider than 64 bits is unknown.

use super::machine::{Datum, Machine, Outcome, Place, Stop};
use crate::types::{Kind, TypeId, Types};
use moot_syntax::ast::{ExprId, Primitive};
use moot_syntax::operator::Binary;

/// A value and its type.
pub type Operand = (Datum, TypeId);

const FLOAT: TypeId = Types::primitive(Primitive::Float);

/// Hexadecimal ones are unknown.
pub fn floating_literal(text: &str, primitive: Primitive) -> Datum {
    let digits = text.trim_end_matches(['f', 'F']).replace('\'', "");
    let value = match primitive {
        Primitive::Float => digits.parse::<f32>().ok().map(f64::from),
        Primitive::Double => digits.parse().ok(),
        _ => None,
    };
    value.filter(|it| it.is_finite()).map_or(Datum::Unknown, Datum::Real)
}

impl Machine<'_, '_> {
    /// `id` is the expression that has the value.
    pub fn convert(&self, datum: Datum, to: TypeId, id: ExprId) -> Outcome<Datum> {
        let (types, to) = (&self.session.types, self.session.types.bare(to));
        if !types.is_number(to) {
            return Ok(match datum {
                Datum::Zero | Datum::Integer(0) if types.is_scalar(to) => Datum::Address(None),
                Datum::Zero | Datum::Address(_) | Datum::Parts(_) if self.is_known(to) => datum,
                _ => Datum::Unknown,
            });
        }
        let is_too_wide = types.width(to).0 > 64 || to == Types::primitive(Primitive::LongDouble);
        Ok(match datum {
            _ if is_too_wide => Datum::Unknown,
            Datum::Zero => return self.convert(Datum::Integer(0), to, id),
            Datum::Address(place) if to == Types::BOOL => Datum::Integer(place.is_some().into()),
            Datum::Integer(it) if to == FLOAT => Datum::Real((it as f32).into()),
            Datum::Integer(it) if types.is_floating(to) => Datum::Real(it as f64),
            Datum::Integer(it) => Datum::Integer(types.wrap(it, to)),
            Datum::Real(it) if to == Types::BOOL => Datum::Integer((it != 0.0).into()),
            Datum::Real(it) if to == FLOAT && !(it as f32).is_finite() => Datum::Unknown,
            Datum::Real(it) if to == FLOAT => Datum::Real((it as f32).into()),
            Datum::Real(_) if types.is_floating(to) => datum,
            Datum::Real(it) if types.wrap(it as i128, to) == it as i128 => Datum::Integer(it as i128),
            Datum::Real(_) => return self.fault(id, "is too large for its integer type"),
            _ => Datum::Unknown,
        })
    }

    /// `id` is the whole expression.
    pub fn operate(&self, operator: Binary, left: Operand, right: Operand, id: ExprId) -> Outcome<Datum> {
        let types = &self.session.types;
        if !types.is_number(left.1) || !types.is_number(right.1) {
            return self.on_addresses(operator, left.0, right.0, id);
        }
        let (own, other) = (types.promoted(left.1, 0), types.promoted(right.1, 0));
        let common = if operator.is_shift() { own } else { types.balanced(own, other) };
        let second = if operator.is_shift() { other } else { common };
        match (self.convert(left.0, common, id)?, self.convert(right.0, second, id)?) {
            (Datum::Integer(a), Datum::Integer(b)) => match types.fold(operator, a, b, common) {
                Ok(it) => Ok(Datum::Integer(types.wrap(it, common))),
                Err(why) => self.fault(id, why),
            },
            (Datum::Real(a), Datum::Real(b)) => self.on_reals(operator, a, b, common, id),
            _ => Ok(Datum::Unknown),
        }
    }

    fn on_reals(&self, operator: Binary, a: f64, b: f64, ty: TypeId, id: ExprId) -> Outcome<Datum> {
        let exact = match operator {
            Binary::Add => a + b,
            Binary::Subtract => a - b,
            Binary::Multiply => a * b,
            Binary::Divide if b == 0.0 => return self.fault(id, "divides by zero"),
            Binary::Divide => a / b,
            _ => return Ok(compared(operator, i128::from(a > b), i128::from(a < b))),
        };
        let rounded = if ty == FLOAT { (exact as f32).into() } else { exact };
        if rounded.is_finite() { Ok(Datum::Real(rounded)) } else { self.fault(id, "overflows") }
    }

    fn on_addresses(&self, operator: Binary, left: Datum, right: Datum, id: ExprId) -> Outcome<Datum> {
        let is_null = |it: &Datum| matches!(it, Datum::Address(None) | Datum::Integer(0));
        Ok(match (operator, left, right) {
            (Binary::Add, Datum::Address(Some(place)), Datum::Integer(count))
            | (Binary::Add, Datum::Integer(count), Datum::Address(Some(place))) => {
                Datum::Address(Some(self.step(place, count, id)?))
            }
            (Binary::Subtract, Datum::Address(Some(place)), Datum::Integer(count)) => {
                Datum::Address(Some(self.step(place, -count, id)?))
            }
            (_, Datum::Address(Some(a)), Datum::Address(Some(b))) => {
                match (a.path.split_last(), b.path.split_last()) {
                    (Some((&first, array)), Some((&second, other)))
                        if a.object == b.object && array == other && a.length.is_some() =>
                    {
                        compared(operator, first.into(), second.into())
                    }
                    _ => Datum::Unknown,
                }
            }
            (_, Datum::Unknown, _) | (_, _, Datum::Unknown) => Datum::Unknown,
            (Binary::Equal | Binary::NotEqual, a, b) => {
                compared(operator, is_null(&a).into(), is_null(&b).into())
            }
            _ => Datum::Unknown,
        })
    }

    /// The element `count` after `place`. It may be the one just past the end.
    pub fn step(&self, mut place: Place, count: i128, id: ExprId) -> Outcome<Place> {
        match (place.length, place.path.last_mut()) {
            _ if count == 0 => {}
            (Some(length), Some(at)) => match u64::try_from(i128::from(*at) + count) {
                Ok(next) if next <= length => *at = next,
                _ => return self.fault(id, "is outside its array"),
            },
            _ => return Err(Stop::Undecided),
        }
        Ok(place)
    }

    pub fn cast(&mut self, id: ExprId, operand: ExprId, to: TypeId) -> Outcome<Datum> {
        let (datum, from) = (self.initial_or_value(operand, to)?, self.typed(operand)?.ty);
        let types = &self.session.types;
        let target = |ty| match types.kind(ty) {
            Kind::Pointer(to) | Kind::Array(to, _) => Some(types.bare(to)),
            _ => None,
        };
        match (&datum, target(from), target(to)) {
            (Datum::Address(Some(_)), Some(given), Some(wanted)) if given != wanted => {
                // They may differ only in qualifiers further in, and compilers differ on `void *`.
                let is_simple = |ty| types.is_number(ty) || types.as_record(ty).is_some();
                match is_simple(given) && is_simple(wanted) {
                    true => self.fault(id, "reads memory as another type"),
                    false => Ok(Datum::Unknown),
                }
            }
            (Datum::Address(Some(_)), _, None) if types.is_integer(to) && to != Types::BOOL => {
                self.fault(id, "makes a number of an address")
            }
            (Datum::Integer(it), _, Some(_)) if *it != 0 => self.fault(id, "makes an address of a number"),
            _ => self.convert(datum, to, id),
        }
    }
}

fn compared(operator: Binary, a: i128, b: i128) -> Datum {
    operator.fold(a, b).map_or(Datum::Unknown, Datum::Integer)
}
