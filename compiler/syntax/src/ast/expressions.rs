//! Expressions.

use super::*;
use crate::literal;
use crate::operator::{Binary, Unary};

pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

pub enum ExprKind {
    Error,
    Integer(literal::Integer),
    Floating(Primitive),
    Character(literal::Character),
    Bool(bool),
    Null,
    /// `length` counts the final zero. It means nothing if there are `macros` among the pieces.
    Text {
        element: Primitive,
        length: u64,
        macros: Box<[ExprId]>,
    },
    Local(LocalId),
    /// Of an enum inside a function.
    Enumerator(EnumeratorId),
    Name(Symbol),
    /// A qualified name, and the template arguments inside it.
    Foreign(Vec<ExprId>),
    Type(TypeNameId),
    Parenthesised(ExprId),
    Unary(Unary, ExprId),
    Binary(Binary, [ExprId; 2]),
    Assign(Option<Binary>, [ExprId; 2]),
    /// In GNU's `a ?: b`, the first two are one expression.
    Conditional([ExprId; 3]),
    Comma([ExprId; 2]),
    Call {
        callee: ExprId,
        arguments: Vec<ExprId>,
    },
    Index([ExprId; 2]),
    Field {
        of: ExprId,
        name: Name,
        arrow: bool,
    },
    /// A foreign member with template arguments, as in `m.head<2>`.
    Specialised {
        member: ExprId,
        arguments: Box<[ExprId]>,
    },
    Cast {
        kind: CastKind,
        ty: TypeNameId,
        value: ExprId,
    },
    /// `T(a, b)`, or with no type the parentheses of `T x(a, b)`.
    Construct {
        ty: Option<TypeNameId>,
        arguments: Vec<ExprId>,
    },
    /// `(T){...}` or `T{...}`.
    Literal {
        ty: TypeNameId,
        braces: ExprId,
    },
    Weaken {
        to: TypeNameId,
        value: ExprId,
    },
    Size(ExprId),
    Alignment(ExprId),
    Braces(Vec<Element>),
    /// GNU's `({ ... })`.
    Block(StatementId),
    /// GNU's `&&label`.
    LabelAddress,
    Lambda(LambdaId),
    /// One function, whatever others have its name.
    Definition(FunctionId),
    /// `Type::name`. The scope is a type.
    Scoped {
        scope: ExprId,
        name: Name,
    },
    /// `S subsumed by T`. Both are types.
    Subsumption {
        operands: [ExprId; 2],
        negated: bool,
    },
    /// A condition that declares a variable, or has a statement before it.
    Preceded {
        statement: StatementId,
        value: ExprId,
    },
    /// `field_name(f)`.
    FieldName(LocalId),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum CastKind {
    /// `(T)value`.
    Plain,
    Static,
    Reinterpret,
    Const,
    Dynamic,
}

impl CastKind {
    const NAMED: [(Self, &str); 4] = [
        (Self::Static, "static_cast"),
        (Self::Reinterpret, "reinterpret_cast"),
        (Self::Const, "const_cast"),
        (Self::Dynamic, "dynamic_cast"),
    ];

    pub fn named(word: &str) -> Option<Self> {
        Self::NAMED.into_iter().find_map(|(kind, name)| (name == word).then_some(kind))
    }

    /// A plain cast has none.
    pub fn name(self) -> Option<&'static str> {
        Self::NAMED.into_iter().find_map(|(kind, name)| (kind == self).then_some(name))
    }
}

pub struct Element {
    pub designators: Vec<Designator>,
    pub value: ExprId,
}

#[derive(Clone, Copy)]
pub enum Designator {
    Field(Name),
    Index(ExprId),
}
