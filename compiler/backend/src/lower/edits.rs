//! How the source must change to become C++. All text that no edit touches stays as it is written.
//!
//! Every mention of a top-level name is an edit too, so the edits also say what each declaration needs.

use moot_checker::instances::InstanceId;
use moot_checker::types::{RecordId, TypeId};
use moot_syntax::ast::{EnumeratorId, GlobalId, TypedefId};
use moot_syntax::source::Span;
use moot_syntax::symbol::Symbol;

/// What lowering one declaration or one instance yields.
#[derive(Default)]
pub struct Lowered {
    pub edits: Vec<Edit>,
    /// Declarations that must come before it: the storage of its compound literals.
    pub preamble: Vec<Piece>,
}

/// Replaces a span, which is never empty. Of two edits of one span, the later wraps the earlier.
#[derive(Clone, Debug)]
pub struct Edit {
    pub span: Span,
    pub with: Piece,
}

#[derive(Clone, Debug)]
pub enum Piece {
    Text(&'static str),
    Number(i128),
    /// A field's name.
    Word(Symbol),
    /// The same as a string literal.
    Quoted(Symbol),
    /// A constant of the type: what fills a hole for a value, or that hole in a generic struct's text.
    Value {
        ty: TypeId,
        value: TypeId,
    },
    /// That part of the source, which needs the library's C++.
    Supported(Span),
    /// A piece with edits of its own, for text that is written several times.
    Apart(Box<Piece>, Vec<Edit>),
    /// That part of the source, with the edits inside it.
    Source(Span),
    /// The same for a statement that takes the place of its `if`. It keeps the indentation of its line.
    Branch(Span),
    /// A statement, or an empty block where the C++ is certain not to be optimised.
    IfOptimised(Span),
    Instance(InstanceId),
    /// The function that gives a row of this spread struct.
    RowAt(RecordId),
    /// The method that gives this field of a dynamic value.
    SharedField(Symbol),
    /// The function that points at this member of this dynamic type, if a value holds that.
    IfMember(TypeId, TypeId),
    Global(GlobalId),
    Enumerator(EnumeratorId),
    Typedef(TypedefId),
    /// As in a cast.
    Type(TypeId),
    /// One name for the type, which a declarator may follow.
    Specifier(TypeId),
    /// `struct Name`.
    Tag(TypeId),
    Temporary(Temporary),
    Declaration(TypeId, Temporary),
    /// The same for one of the program's names.
    Named(TypeId, Symbol),
    All(Vec<Piece>),
}

/// A generated variable: the stem of its name, and its number in the function.
#[derive(Clone, Copy, Debug)]
pub struct Temporary(pub &'static str, pub u32);

impl Piece {
    /// With commas between them.
    pub fn listed(pieces: impl IntoIterator<Item = Self>) -> Self {
        Self::All(pieces.into_iter().flat_map(|piece| [Self::Text(", "), piece]).skip(1).collect())
    }
}

impl From<&'static str> for Piece {
    fn from(text: &'static str) -> Self {
        Self::Text(text)
    }
}

impl From<Span> for Piece {
    fn from(span: Span) -> Self {
        Self::Source(span)
    }
}

impl From<InstanceId> for Piece {
    fn from(instance: InstanceId) -> Self {
        Self::Instance(instance)
    }
}

impl From<Temporary> for Piece {
    fn from(temporary: Temporary) -> Self {
        Self::Temporary(temporary)
    }
}

/// Pieces in a row. A string is C++, a span is that source with its edits, and an instance or a temporary is
/// its name.
macro_rules! pieces {
    ($($piece:expr),* $(,)?) => {
        $crate::lower::Piece::All(vec![$($crate::lower::Piece::from($piece)),*])
    };
}

pub(super) use pieces;
