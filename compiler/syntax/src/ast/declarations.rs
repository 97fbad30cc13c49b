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
    pub kind: FunctionKind,
}

pub enum FunctionKind {
    Written,
    /// Its first parameter is the closure, which the source does not have.
    Lambda(LambdaId),
    /// It is made for calls that leave out default arguments. Its body declares those as variables, and calls the
    /// written function with all of them. `list` has the written parameters, with their parentheses.
    Shortened {
        list: Span,
    },
}

impl Function {
    pub fn lambda(&self) -> Option<LambdaId> {
        if let FunctionKind::Lambda(id) = self.kind { Some(id) } else { None }
    }

    /// How a message refers to it.
    pub fn mention(&self, symbols: &crate::symbol::Symbols) -> String {
        match self.kind {
            FunctionKind::Lambda(_) => "the lambda".into(),
            _ => format!("`{}`", &symbols[self.name.symbol]),
        }
    }

    pub fn is_written(&self) -> bool {
        matches!(self.kind, FunctionKind::Written)
    }
}

pub struct Lambda {
    pub function: FunctionId,
    /// The locals of the functions around it that it names, in order.
    pub captures: Vec<Capture>,
    pub is_mutable: bool,
}

#[derive(Clone, Copy)]
pub struct Capture {
    pub local: LocalId,
    pub mode: CaptureMode,
    /// A mention of the local, or the initialiser of a capture such as `[n = 3]`. A typedef has none.
    pub value: Option<ExprId>,
    /// The capture declares the local.
    pub is_own: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum CaptureMode {
    /// It is a typedef, or stands only in `typeof`.
    Type,
    Copy,
    Reference,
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
    /// It is written `using A = B;`, so its declarator has no name in it.
    pub is_using: bool,
    /// The declaration, with the comments above it.
    pub span: Span,
}

pub struct RecordDecl {
    pub name: Option<Name>,
    pub is_union: bool,
    pub distinct: bool,
    pub owning: bool,
    /// It is the library's, and a program may have a type of the same name.
    pub is_fallback: bool,
    /// It is marked `[[moot_spread]]`: an instance repeats its one field for each field of the struct in its hole.
    pub is_spread: bool,
    pub marks: Marks,
    /// Set if it is a `dynamic` type, which has no fields.
    pub dynamic: Option<Members>,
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

/// What a `dynamic` type can hold.
pub enum Members {
    /// The program's structs that are below this type.
    Below(SpecifierId),
    /// Each with its [`member_label`].
    Listed(Vec<(TypeNameId, Symbol)>),
}

/// What a member is called as a field, given the text that names its type.
pub fn member_label(text: &str) -> String {
    let text = text.replace('*', " ptr ");
    let words = text.split(|it: char| !it.is_alphanumeric() && it != '_').filter(|word| !word.is_empty());
    format!("as_{}", words.collect::<Vec<_>>().join("_"))
}

pub struct FieldDecl {
    pub name: Option<Name>,
    pub ty: TypeNameId,
    pub bits: Option<ExprId>,
    pub span: Span,
}

pub struct EnumDecl {
    pub name: Option<Name>,
    /// It is an `enum class`.
    pub is_scoped: bool,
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

/// A protocol, a parameter type or a parameter value.
pub struct Abstract {
    pub name: Name,
    pub is_parameter: bool,
    /// The type of a `parametervalue`.
    pub value_type: Option<SpecifierId>,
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

/// The name of every lambda's function. No program can write it.
pub const LAMBDA: &str = "(lambda)";

/// The library's holes have names of one letter, such as `T`, which a program may use for something else.
pub fn is_library_hole(name: &str) -> bool {
    name.len() == 1
}
