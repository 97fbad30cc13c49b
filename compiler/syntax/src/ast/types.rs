//! Types as they are written.

use super::*;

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
    /// A type or a constant.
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
    /// `[[moot_spread]]`, before a struct.
    pub spread: bool,
    pub marks: Marks,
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
    /// Without its default.
    pub span: Span,
    /// From the end of `span` to the end of its default value.
    pub default: Option<Span>,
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
