//! Statements.

use super::*;
use crate::operator::Binary;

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
        is_constexpr: bool,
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
    /// `for fields`. Each round is a copy of the same text, so that it can be typed on its own. There may be more
    /// rounds than a struct has fields.
    Fields {
        subjects: Vec<ExprId>,
        rounds: Vec<Round>,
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

pub struct Round {
    /// One for each subject.
    pub variables: Vec<Variable>,
    pub body: StatementId,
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
