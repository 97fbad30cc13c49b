//! Rewrites each construct that C++ lacks, or reads otherwise than MOOT does.
//!
//! Lowering walks the syntax tree of one declaration with its typed body in hand, and yields edits of the
//! source. It judges nothing: the program has no errors by now. Each construct has a file, whose functions
//! lower the construct's parts first, so that its own edit wraps theirs.

mod branches;
mod calls;
mod casts;
mod cleanups;
mod conversions;
mod declarations;
mod defaults;
mod dynamic;
mod edits;
mod expressions;
mod fields;
mod functions;
mod guards;
mod lambdas;
mod lists;
mod literals;
mod loops;
mod openmp;
mod operators;
mod ownership;
mod rows;
mod statements;
mod variables;
mod written_types;

pub use declarations::{assertion, enumeration, global, record, typedef};
pub use edits::{Edit, Lowered, Piece, Temporary};
pub use functions::function;

use crate::Checked;
use edits::pieces;
use moot_checker::body::{Body, TypedExpr};
use moot_checker::types::{Kind, TypeId, Types};
use moot_syntax::ast::{Ast, ExprId, Function, LocalId};
use moot_syntax::collections::Set;
use moot_syntax::source::Span;

/// The state of one declaration while it is lowered.
struct Lowering<'a> {
    program: Checked<'a>,
    ast: &'a Ast,
    types: &'a mut Types,
    body: &'a Body,
    function: Option<&'a Function>,
    /// It is a local struct or enum that names locals, although the C++ defines it outside its function.
    is_hoisted: bool,
    cleanups: cleanups::InForce,
    guards: guards::Guards,
    owners: ownership::Owners,
    literals: literals::Storage,
    /// The mentions of locals that stay in the C++.
    kept: Set<ExprId>,
    /// Locals that the C++ may never name, although the source does.
    may_be_unused: Vec<LocalId>,
    /// Locals that are named in a branch which this instance lacks.
    left_out: Vec<LocalId>,
    temporaries: u32,
    lowered: Lowered,
}

impl<'a> Lowering<'a> {
    fn new(program: Checked<'a>, types: &'a mut Types, body: &'a Body) -> Self {
        Self {
            program,
            ast: program.ast,
            types,
            body,
            function: None,
            is_hoisted: false,
            cleanups: Default::default(),
            guards: Default::default(),
            owners: Default::default(),
            literals: Default::default(),
            kept: Set::default(),
            may_be_unused: Vec::new(),
            left_out: Vec::new(),
            temporaries: 0,
            lowered: Lowered::default(),
        }
    }

    fn replace(&mut self, span: Span, with: impl Into<Piece>) {
        if span.start < span.end {
            self.lowered.edits.push(Edit { span, with: with.into() });
        }
    }

    fn temporary(&mut self, stem: &'static str) -> Temporary {
        self.temporaries += 1;
        Temporary(stem, self.temporaries)
    }

    fn span(&self, id: ExprId) -> Span {
        self.ast.exprs[id].span
    }

    fn text(&self, span: Span) -> &'a str {
        self.program.sources.text(span)
    }

    /// An expression that was not typed has the error type, which needs no rewriting.
    fn typed(&self, id: ExprId) -> TypedExpr {
        self.body.exprs.get(id).unwrap_or_default()
    }

    fn constant(&self, id: ExprId) -> Option<i128> {
        self.body.constants.get(&id).map(|&bits| self.types.wrap(bits.into(), self.typed(id).ty))
    }

    /// The type that an operator sees: an array or a function is a pointer.
    fn decayed(&mut self, id: ExprId) -> TypeId {
        let ty = self.typed(id).ty;
        self.types.decayed(ty)
    }

    /// Whether the expression is a function's name, which is bound at compile time and has no value to speak of.
    fn is_function_name(&self, id: ExprId) -> bool {
        matches!(self.types.kind(self.typed(id).ty), Kind::Bound(_))
    }
}
