//! What is known of an expression.

mod conversions;

pub use conversions::Addresses;

use crate::solver::{Choice, NodeId};
use crate::types::{Kind, TypeId, Types};
use moot_syntax::ast::{ExprId, Qualifiers};
use moot_syntax::source::Span;

#[derive(Clone, Copy, Debug, Default)]
pub struct Value {
    /// Without `&` and qualifiers. Arrays and function names have not decayed.
    pub ty: TypeId,
    /// Set while the type is open. Nothing else but the place and `weakened` counts then.
    pub node: Option<NodeId>,
    pub qualifiers: Qualifiers,
    pub lvalue: bool,
    /// The width of a bit-field, or 0.
    pub bits: u8,
    /// It is in a packed struct, where it may lie at any address.
    pub is_packed: bool,
    /// The low bits of an integer constant.
    pub constant: Option<i64>,
    /// It is certainly no constant, whatever the C++ compiler knows.
    pub at_run_time: bool,
    /// The literal 0, which is also a null pointer.
    pub is_zero: bool,
    /// It points into a string literal, which C++ takes for constant.
    pub is_text: bool,
    /// Evaluating it calls a function or changes something.
    pub has_effects: bool,
    /// The `W` of `[^W]`.
    pub weakened: Option<TypeId>,
    /// For a list in braces off which a call may read holes: the types of its values, as one type.
    pub listed: Option<TypeId>,
    /// The `+` that gave it its type, if it is that variable. The flag says that it points to it instead.
    pub inferred: Option<(Choice, bool)>,
    /// It is an open instance that was chosen for its values, or is one of those values in its place.
    pub within: Option<Choice>,
    /// It is a `?:` that may give a negative constant.
    pub may_be_negative: bool,
    /// It is a local whose type may differ between the instances of its function.
    pub varies: bool,
    pub span: Span,
    /// `None` if the source does not have it, so that there is no text to edit.
    pub expr: Option<ExprId>,
}

impl Value {
    pub const ERROR: Self = Self::of(Types::ERROR);

    pub const fn of(ty: TypeId) -> Self {
        Self {
            ty,
            node: None,
            qualifiers: Qualifiers::NONE,
            lvalue: false,
            bits: 0,
            is_packed: false,
            constant: None,
            at_run_time: false,
            is_zero: false,
            is_text: false,
            has_effects: false,
            weakened: None,
            listed: None,
            inferred: None,
            within: None,
            may_be_negative: false,
            varies: false,
            span: Span { file: moot_syntax::source::FileId(0), start: 0, end: 0 },
            expr: None,
        }
    }

    /// The C++ compiler judges all that is done with it.
    pub const fn foreign() -> Self {
        Self { lvalue: true, has_effects: true, ..Self::of(Types::FOREIGN_VALUE) }
    }

    pub fn at(self, span: Span) -> Self {
        Self { span, ..self }
    }

    pub fn is_open(&self) -> bool {
        self.node.is_some()
    }

    pub fn is_error(&self) -> bool {
        self.ty == Types::ERROR && self.node.is_none()
    }
}

impl Types {
    /// The type that a `+` takes from a value, if it can take one.
    pub fn given_type(&mut self, value: &Value, by_reference: bool) -> Option<TypeId> {
        match self.kind(value.ty) {
            _ if value.is_open() => None,
            Kind::Braces | Kind::ForeignValue => None,
            Kind::Foreign(_) if !by_reference => Some(self.evaluated(value.ty)),
            _ if by_reference && !value.is_text => Some(value.ty),
            Kind::Record(_) => Some(self.whole(value.ty)),
            _ if value.may_be_negative => Some(self.with_sign(value.ty)),
            _ => Some(self.decayed_type(value)),
        }
    }

    /// A variable of the declared type `ty`.
    pub fn place_of(&self, ty: TypeId) -> Value {
        let (ty, qualifiers) = self.split(if let Kind::Reference(to) = self.kind(ty) { to } else { ty });
        Value { qualifiers, lvalue: true, at_run_time: true, ..Value::of(ty) }
    }

    /// The result of a call or a cast that has the declared type `ty`.
    pub fn result_of(&self, ty: TypeId) -> Value {
        match self.kind(ty) {
            Kind::Reference(_) => self.place_of(ty),
            _ => Value { at_run_time: true, ..Value::of(self.bare(ty)) },
        }
    }

    pub fn constant_of(&self, value: &Value) -> Option<i128> {
        value.constant.map(|bits| self.wrap(bits.into(), value.ty))
    }

    /// A value of the type `ty` that is `constant` converted to it, if that is an integer type.
    pub fn with_constant(&self, ty: TypeId, constant: Option<i128>) -> Value {
        let fits = constant.is_some() && self.is_integer(ty) && self.width(ty).0 <= 64;
        Value { constant: constant.filter(|_| fits).map(|it| self.wrap(it, ty) as i64), ..Value::of(ty) }
    }

    /// The value's type with its qualifiers.
    pub fn full_type(&mut self, value: &Value) -> TypeId {
        self.qualified(value.ty, value.qualifiers)
    }

    /// The type that the value has once an array has decayed.
    pub fn decayed_type(&mut self, value: &Value) -> TypeId {
        match self.kind(value.ty) {
            Kind::Array(..) | Kind::Function(_) => {
                let ty = self.full_type(value);
                self.decayed(ty)
            }
            _ => value.ty,
        }
    }
}
