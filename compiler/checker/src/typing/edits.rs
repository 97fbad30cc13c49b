//! How the source must change to become C++. All text that no edit touches stays as it is written.
//!
//! Every mention of a top-level name is an edit too, so the edits also say what each piece of the
//! program needs, and where each name is used.

use super::{Checker, InstanceId};
use crate::types::TypeId;
use moot_syntax::ast::{EnumeratorId, GlobalId, TypedefId};
use moot_syntax::diagnostics::Diagnostic;
use moot_syntax::source::Span;
use moot_syntax::symbol::Symbol;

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
    /// That part of the source, with the edits inside it.
    Source(Span),
    /// The same for a statement that takes the place of its `if`. It keeps the indentation of its line.
    Branch(Span),
    /// A statement, or an empty block where the C++ is certain not to be optimised.
    IfOptimised(Span),
    Instance(InstanceId),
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
    All(Vec<Piece>),
}

/// A generated variable: the stem of its name, and its number in the function.
#[derive(Clone, Copy, Debug)]
pub struct Temporary(pub &'static str, pub u32);

/// What typing one declaration or one instance yields.
#[derive(Clone, Default)]
pub struct Output {
    pub edits: Vec<Edit>,
    pub diagnostics: Vec<Diagnostic>,
    pub calls: Vec<(InstanceId, Span)>,
    /// Declarations that must come before it: the storage of its compound literals.
    pub preamble: Vec<Piece>,
    /// The first choice that inference gave up, trusting that a fault explains it.
    pub abandoned: Option<Span>,
    /// For editors, if [`moot_syntax::Options::record_facts`] is set.
    pub facts: Vec<Fact>,
}

/// The type of an expression or of a declared name.
#[derive(Clone, Copy, Debug)]
pub struct Fact {
    pub span: Span,
    pub ty: TypeId,
    /// A `+` became this type.
    pub inferred: bool,
}

impl Checker<'_> {
    pub(super) fn edit(&mut self, span: Span, with: Piece) {
        if span.start < span.end && !self.frame.quiet {
            self.frame.output.edits.push(Edit { span, with });
        }
    }

    pub(super) fn rewrite(&mut self, span: Span, pieces: impl Into<Vec<Piece>>) {
        self.edit(span, Piece::All(pieces.into()));
    }

    pub(super) fn temporary(&mut self, stem: &'static str) -> Temporary {
        self.frame.temporaries += 1;
        Temporary(stem, self.frame.temporaries)
    }

    pub(super) fn note_fact(&mut self, span: Span, ty: TypeId, inferred: bool) {
        if self.record_facts {
            self.frame.output.facts.push(Fact { span, ty, inferred });
        }
    }
}
