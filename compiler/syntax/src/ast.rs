//! The syntax tree of a whole program, in flat tables.

use crate::ids;
use crate::literal;
use crate::operator::{Binary, Unary};
use crate::source::Span;
use crate::symbol::Symbol;
use std::ops::Range;

ids!(
    ExprId,
    StatementId,
    SpecifierId,
    TypeNameId,
    LocalId,
    FunctionId,
    GlobalId,
    TypedefId,
    RecordDeclId,
    EnumId,
    EnumeratorId,
    AbstractId,
);

#[derive(Default)]
pub struct Ast {
    pub exprs: Vec<Expr>,
    pub statements: Vec<Statement>,
    pub specifiers: Vec<Specifier>,
    pub type_names: Vec<TypeName>,
    pub locals: Vec<Local>,
    pub functions: Vec<Function>,
    pub globals: Vec<Variable>,
    pub typedefs: Vec<Typedef>,
    /// Those inside functions too.
    pub records: Vec<RecordDecl>,
    pub enums: Vec<EnumDecl>,
    pub enumerators: Vec<Enumerator>,
    pub abstracts: Vec<Abstract>,
    pub directives: Vec<Directive>,
    /// In the order of their statements.
    pub parallel: Vec<Parallel>,
    /// Text with a syntax error. What it declares is unknown, so its names are not reported as unknown.
    pub damaged: Vec<Span>,
}

#[derive(Clone, Copy, Debug)]
pub struct Name {
    pub symbol: Symbol,
    pub span: Span,
}

// Types.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Primitive {
    Void,
    Bool,
    Char,
    SignedChar,
    UnsignedChar,
    WideChar,
    Char16,
    Char32,
    Short,
    UnsignedShort,
    Int,
    UnsignedInt,
    Long,
    UnsignedLong,
    LongLong,
    UnsignedLongLong,
    Int128,
    UnsignedInt128,
    Float,
    Double,
    LongDouble,
    Null,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Qualifiers {
    pub constant: bool,
    pub volatile: bool,
}

/// What the declarators of one declaration share.
pub struct Specifier {
    pub span: Span,
    /// The type alone, with its `+`.
    pub type_span: Span,
    pub base: Base,
    pub strengthened: bool,
    pub qualifiers: Qualifiers,
    pub storage: Storage,
    pub attributes: Attributes,
    /// The keyword that the type starts with, where `base` does not tell.
    pub keyword: Option<Keyword>,
    /// The words of the declaration that only C or MOOT has, or that say nothing new.
    pub words: Vec<(Span, Word)>,
    /// It names a local variable or a local typedef, so it may differ between instances.
    pub uses_locals: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Keyword {
    Auto,
    Struct,
    Union,
    Enum,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Word {
    /// It repeats a qualifier, declares a prototype among variables, or is a storage class whose whole
    /// meaning is in [`Storage`].
    Redundant,
    /// `restrict`.
    Restrict,
    /// `_Thread_local` or `__thread`.
    ThreadLocal,
    /// `_Noreturn`.
    NoReturn,
    /// `_Alignas`.
    Alignas,
    /// `_Bool`.
    Bool,
    /// A typedef of `void` that stands for an empty list of parameters.
    NoParameters,
}

pub enum Base {
    Error,
    Primitive(Primitive),
    /// `_Complex`, with the type of its parts.
    Complex(Primitive),
    /// `any` or `auto`.
    Any,
    Name(Name),
    /// `struct Name`, `union Name` or `enum Name`.
    Tag(Name),
    Record(RecordDeclId),
    Enum(EnumId),
    LocalTypedef(LocalId),
    Typeof(ExprId),
    Instance {
        generic: Name,
        replacements: Vec<Replacement>,
    },
    /// A qualified name, and the template arguments inside it.
    Foreign(Vec<ExprId>),
}

pub struct Replacement {
    /// A type, or a constant for a foreign template.
    pub with: ExprId,
    pub replaces: Option<SpecifierId>,
}

#[derive(Clone, Copy, Default)]
pub struct Storage {
    pub is_static: bool,
    pub is_extern: bool,
    pub extern_c: bool,
    pub export: bool,
    pub inline: bool,
    pub constexpr: bool,
    pub thread_local: bool,
    pub owned: bool,
    /// `[[moot_takes]]`: the function takes over the value that this reference parameter refers to.
    pub takes: bool,
    /// `[[moot_fallback]]`: the function gives way to any definition in another file.
    pub fallback: bool,
}

/// Few declarations have any, so they take room only once they are changed.
#[derive(Clone, Default)]
pub struct Attributes(Option<Box<AttributeFacts>>);

/// What attributes say about layout, and the program's names inside them.
#[derive(Clone, Default)]
pub struct AttributeFacts {
    pub packed: bool,
    pub never_returns: bool,
    pub alignments: Vec<ExprId>,
    /// It changes the layout in a way that only the C++ compiler knows.
    pub unknown_layout: bool,
    /// A `vector_size(...)` or `mode(...)`, which makes a type that only the C++ compiler knows.
    pub retyped: Option<Span>,
    pub mentions: Vec<ExprId>,
    /// Each `restrict`, with the number of a declarator's layers that it applies after.
    pub restricted: Vec<(usize, Span)>,
    /// The `alignas` and `[[...]]` that C allows among the words of a specifier, and C++ only before them.
    pub misplaced: Vec<Span>,
}

/// A specifier with one declarator.
pub struct TypeName {
    pub specifier: SpecifierId,
    /// From the specifier outwards: `int *a[3]` is a pointer, then an array.
    pub layers: Vec<Layer>,
    pub attributes: Attributes,
    /// It is the type of a [`Variable`], and not that of a parameter, a result, a field or a cast.
    pub declares_variable: bool,
    pub span: Span,
}

pub enum Layer {
    Pointer(Qualifiers),
    Reference,
    /// `span` has the brackets.
    Array {
        length: Option<ExprId>,
        span: Span,
    },
    Function {
        parameters: Vec<Parameter>,
        variadic: bool,
    },
}

pub struct Parameter {
    pub ty: TypeNameId,
    pub name: Option<Name>,
    /// Only a declared function's own parameters have one.
    pub local: Option<LocalId>,
    pub span: Span,
}

// Declarations.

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

// Statements.

pub struct Statement {
    pub kind: StatementKind,
    pub span: Span,
}

pub enum StatementKind {
    Empty,
    /// It declares only what the C++ declares elsewhere.
    Dropped,
    Block(Vec<StatementId>),
    Expression(ExprId),
    Declaration(Vec<Variable>),
    Typedef(Vec<Variable>),
    Assertion(Assertion),
    If {
        condition: ExprId,
        then: StatementId,
        otherwise: Option<StatementId>,
    },
    Loop {
        kind: LoopKind,
        start: Option<StatementId>,
        condition: Option<ExprId>,
        step: Option<ExprId>,
        body: StatementId,
    },
    Range {
        element: Box<Variable>,
        container: ExprId,
        body: StatementId,
    },
    Switch {
        value: ExprId,
        body: StatementId,
    },
    Labelled {
        label: Label,
        body: Option<StatementId>,
    },
    Return(Option<ExprId>),
    /// `to` is the offset in the file at which the program goes on.
    Jump {
        kind: JumpKind,
        to: u32,
    },
    /// GNU's `goto *address`.
    ComputedGoto(ExprId),
    /// It runs at once where it is the whole body of another statement.
    Defer {
        runs_at_once: bool,
        body: StatementId,
    },
    /// `asm`, or a header's macro at the head of a statement.
    Foreign {
        operands: Vec<ExprId>,
        body: Option<StatementId>,
    },
}

/// An OpenMP pragma in a function.
pub struct Parallel {
    /// The one that follows it.
    pub statement: StatementId,
    pub span: Span,
    /// It shares the rounds of a loop among threads or lanes.
    pub shares_loop: bool,
    /// The expressions and variables in its clauses.
    pub operands: Vec<ExprId>,
    /// Those of them that a `reduction` with an operator lists.
    pub reductions: Vec<(Binary, ExprId)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LoopKind {
    For,
    While,
    Do,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum JumpKind {
    Break,
    Continue,
    Goto,
}

#[derive(Clone, Copy)]
pub enum Label {
    /// `last` ends GNU's `case first ... last`.
    Case {
        first: ExprId,
        last: Option<ExprId>,
    },
    Default,
    /// For a `goto`.
    Named,
    /// `[[fallthrough]]` or its like.
    Attribute,
}

// Expressions.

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
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum CastKind {
    /// `(T)value`.
    Plain,
    Static,
    Reinterpret,
    Const,
}

impl CastKind {
    const NAMED: [(Self, &str); 3] =
        [(Self::Static, "static_cast"), (Self::Reinterpret, "reinterpret_cast"), (Self::Const, "const_cast")];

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

impl Qualifiers {
    pub const NONE: Self = Self { constant: false, volatile: false };
    pub const CONST: Self = Self { constant: true, volatile: false };

    pub fn with(self, other: Self) -> Self {
        Self { constant: self.constant || other.constant, volatile: self.volatile || other.volatile }
    }

    pub fn covers(self, other: Self) -> bool {
        self.with(other) == self
    }

    /// The words, each followed by a space.
    pub fn words(self) -> &'static str {
        ["", "const ", "volatile ", "const volatile "]
            [usize::from(self.constant) + 2 * usize::from(self.volatile)]
    }
}

impl std::ops::Deref for Attributes {
    type Target = AttributeFacts;
    fn deref(&self) -> &AttributeFacts {
        static NONE: AttributeFacts = AttributeFacts {
            packed: false,
            never_returns: false,
            alignments: Vec::new(),
            unknown_layout: false,
            retyped: None,
            mentions: Vec::new(),
            restricted: Vec::new(),
            misplaced: Vec::new(),
        };
        self.0.as_deref().unwrap_or(&NONE)
    }
}

impl std::ops::DerefMut for Attributes {
    fn deref_mut(&mut self) -> &mut AttributeFacts {
        self.0.get_or_insert_default()
    }
}

impl Ast {
    pub fn specifier_of(&self, ty: TypeNameId) -> &Specifier {
        &self.specifiers[self.type_names[ty].specifier]
    }

    pub fn pragmas_before(&self, id: StatementId) -> &[Parallel] {
        let from = &self.parallel[self.parallel.partition_point(|it| it.statement < id)..];
        &from[..from.partition_point(|it| it.statement == id)]
    }

    /// Whether the last statement of a block is a `return` or a jump, so that its end is never reached.
    pub fn ends_with_jump(&self, block: StatementId) -> bool {
        let StatementKind::Block(statements) = &self.statements[block].kind else { return false };
        let last = statements.last().map(|&last| &self.statements[last].kind);
        matches!(last, Some(StatementKind::Return(_) | StatementKind::Jump { .. }))
    }

    /// A statement and all the statements inside it, which stand just before it in the table.
    pub fn statements_within(&self, id: StatementId) -> impl Iterator<Item = &Statement> {
        let whole = self.statements[id].span;
        self.statements[..=id.0 as usize].iter().rev().take_while(move |part| whole.contains(part.span))
    }

    /// An expression and all the expressions inside it, which stand just before it in the table.
    pub fn exprs_within(&self, id: ExprId) -> impl Iterator<Item = &Expr> {
        let whole = self.exprs[id].span;
        self.exprs[..=id.0 as usize].iter().rev().take_while(move |part| whole.contains(part.span))
    }

    /// What a call or an overloaded operator passes to a function with so many parameters. A struct that is called
    /// is itself the first.
    pub fn operands_of_call(&self, id: ExprId, parameters: usize) -> Vec<ExprId> {
        match &self.exprs[id].kind {
            ExprKind::Call { callee, arguments } if arguments.len() + 1 == parameters => {
                [&[*callee], &arguments[..]].concat()
            }
            ExprKind::Call { arguments, .. } => arguments.clone(),
            ExprKind::Binary(_, pair) | ExprKind::Assign(_, pair) | ExprKind::Index(pair) => pair.to_vec(),
            ExprKind::Unary(_, operand) => vec![*operand],
            _ => Vec::new(),
        }
    }

    /// The expression inside any parentheses.
    pub fn bare(&self, mut expr: ExprId) -> ExprId {
        while let ExprKind::Parenthesised(inner) = self.exprs[expr].kind {
            expr = inner;
        }
        expr
    }
}
