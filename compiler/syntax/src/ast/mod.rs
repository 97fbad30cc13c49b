//! The syntax tree of a whole program, in flat tables.

mod declarations;
mod expressions;
mod marks;
mod statements;
mod types;

pub use declarations::*;
pub use expressions::*;
pub use marks::*;
pub use statements::*;
pub use types::*;

use crate::ids;
use crate::source::Span;
use crate::symbol::Symbol;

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
    LambdaId,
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
    pub lambdas: Vec<Lambda>,
    /// Each mention of a `parametertype` or a `parametervalue`, in order of place.
    pub hole_mentions: Vec<Name>,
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

impl Ast {
    pub fn specifier_of(&self, ty: TypeNameId) -> &Specifier {
        &self.specifiers[self.type_names[ty].specifier]
    }

    pub fn pragmas_before(&self, id: StatementId) -> &[Parallel] {
        let from = &self.parallel[self.parallel.partition_point(|it| it.statement < id)..];
        &from[..from.partition_point(|it| it.statement == id)]
    }

    pub fn holes_named_in(&self, span: Span) -> &[Name] {
        let from = &self.hole_mentions[self.hole_mentions.partition_point(|it| it.span < span.at_start())..];
        &from[..from.partition_point(|it| span.contains(it.span))]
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
