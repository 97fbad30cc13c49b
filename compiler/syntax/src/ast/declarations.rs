//! Declarations.

use super::*;
use std::ops::Range;

pub struct Function {
    pub name: Name,
    /// With the comments above it.
    pub span: Span,
    /// Up to the end of the declarator.
    pub header: Span,
    pub result: TypeNameId,
    pub parameters: Vec<Parameter>,
    pub variadic: bool,
    pub body: Option<StatementId>,
    pub storage: Storage,
    /// Its locals, the parameters first.
    pub locals: Range<u32>,
    pub has_static_locals: bool,
    /// Those that bypass no initialiser. Types decide whether they may bypass the other declarations.
    pub transfers: Vec<Transfer>,
    /// It has a syntax error, so its type errors would mislead.
    pub damaged: bool,
}

/// A `goto`, or the way from a `switch` to one of its labels. `from` and `to` are offsets in the file.
pub struct Transfer {
    pub span: Span,
    pub from: u32,
    pub to: u32,
}

/// One declarator of a declaration, with its initialiser.
pub struct Variable {
    pub name: Name,
    pub ty: TypeNameId,
    pub local: Option<LocalId>,
    pub initialiser: Option<ExprId>,
    pub declarator: Span,
    /// The declarator and the initialiser.
    pub span: Span,
}

pub struct Local {
    pub name: Name,
    pub ty: TypeNameId,
    pub is_typedef: bool,
    /// It stands left of an assignment, has its address taken or is bound to a reference.
    pub may_change: bool,
    /// The calls that take it as a whole argument, by name and position.
    pub passed: Vec<(Option<Symbol>, usize)>,
}

pub struct Typedef {
    pub name: Name,
    pub ty: TypeNameId,
    pub declarator: Span,
    pub distinct: bool,
    pub export: bool,
    /// The declaration, with the comments above it.
    pub span: Span,
}

pub struct RecordDecl {
    pub name: Option<Name>,
    pub is_union: bool,
    pub distinct: bool,
    pub owning: bool,
    /// A header defines it.
    pub is_extern: bool,
    pub in_function: bool,
    pub uses_locals: bool,
    /// It is an unnamed member of another record, and stays inside that one.
    pub is_member: bool,
    pub bases: Vec<SpecifierId>,
    pub fields: Vec<FieldDecl>,
    pub assertions: Vec<Assertion>,
    /// The members that declare only a type, which the C++ has outside the record.
    pub nested_types: Vec<Span>,
    pub attributes: Attributes,
    /// From `struct` to the last attribute.
    pub span: Span,
    /// The attributes between the keyword and the name.
    pub head_attributes: Span,
    /// The comments above it.
    pub comments: Span,
    /// With the braces. `None` if the record is only mentioned.
    pub body: Option<Span>,
}

pub struct FieldDecl {
    pub name: Option<Name>,
    pub ty: TypeNameId,
    pub bits: Option<ExprId>,
    pub span: Span,
}

pub struct EnumDecl {
    pub name: Option<Name>,
    pub underlying: Option<SpecifierId>,
    pub enumerators: Range<u32>,
    pub in_function: bool,
    pub uses_locals: bool,
    pub span: Span,
    pub comments: Span,
    pub body: Span,
}

pub struct Enumerator {
    pub name: Name,
    pub of: EnumId,
    pub value: Option<ExprId>,
}

/// A protocol or parameter type.
pub struct Abstract {
    pub name: Name,
    pub is_parameter: bool,
    pub bounds: Vec<SpecifierId>,
}

pub enum Directive {
    Check { stronger: TypeNameId, weaker: TypeNameId, negated: bool, span: Span },
    Normalize { from: TypeNameId, to: TypeNameId, span: Span },
    Assertion(Assertion),
}

#[derive(Clone, Copy)]
pub struct Assertion {
    pub condition: ExprId,
    pub message: Option<Span>,
    pub span: Span,
}
