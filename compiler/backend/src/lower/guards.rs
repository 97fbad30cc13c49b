//! Checks in the functions that an export reaches, for what C leaves undefined and safe Rust could bring about.
//!
//! Rust can give an enum any value of its integer type, in an argument, a field, an element or a callback's result.
//! So the checks stand where the value is used, and cover every way by which it comes.

use super::{Lowering, Piece, pieces};
use moot_checker::instances::InstanceId;
use moot_checker::types::{Kind, Length, TypeId, Types};
use moot_syntax::ast::{ExprId, ExprKind, Function, StatementId, StatementKind, Variable};
use moot_syntax::operator::Unary;
use moot_syntax::source::{Origin, Span};

/// A larger variable is taken for a buffer, and stays unset unless it is a struct that Rust knows.
const LARGEST_ZEROED: u64 = 256;

#[derive(Default)]
pub struct Guards {
    /// It is the program's own function, and an export reaches it.
    is_reached: bool,
    /// It also uses an enum that Rust can make.
    has_enum: bool,
}

pub fn of(cx: &Lowering, id: InstanceId, function: &Function) -> Guards {
    let is_reached = cx.program.model.exports.reached.contains(&id)
        && cx.program.sources.origin(function.span) == Origin::User;
    Guards {
        is_reached,
        has_enum: is_reached && cx.body.exprs.iter().any(|(_, typed)| is_exposed_enum(cx, typed.ty)),
    }
}

fn is_exposed_enum(cx: &Lowering, ty: TypeId) -> bool {
    matches!(cx.types.kind(ty), Kind::Enum(_)) && cx.program.model.exports.exposed.contains(&ty)
}

/// Whether the end of the body must stop the program, as that of a `switch` that returns for each enumerator must.
pub fn traps_at_end(cx: &Lowering, body: StatementId) -> bool {
    cx.guards.has_enum && cx.cleanups.result != Types::VOID && !cx.ast.ends_with_jump(body)
}

/// A `default` that says it is unreachable is reached by a value outside the list.
pub fn unreachable(cx: &mut Lowering, call: ExprId, callee: ExprId) {
    if cx.guards.has_enum
        && matches!(cx.ast.exprs[callee].kind, ExprKind::Name(name) if &cx.program.symbols[name] == "__builtin_unreachable")
    {
        cx.replace(cx.span(call), "__builtin_trap()");
    }
}

/// Checks an enum that indexes an array of a known length.
pub fn index(cx: &mut Lowering, id: ExprId, [array, index]: [ExprId; 2]) {
    let Kind::Array(_, Length::Known(length @ 1..)) = cx.types.kind(cx.typed(array).ty) else { return };
    if !cx.guards.has_enum || cx.constant(index).is_some() || !comes_from_enum(cx, index) {
        return;
    }
    // The address just past the end is a valid one.
    let is_addressed = cx.body.exprs.iter().any(
        |(outer, _)| matches!(cx.ast.exprs[outer].kind, ExprKind::Unary(Unary::Address, it) if cx.ast.bare(it) == id),
    );
    let (span, limit) = (cx.span(index), Piece::Number(i128::from(length) + i128::from(is_addressed)));
    let checked = if cx.typed(index).has_effects {
        let check =
            pieces!["[](unsigned long long at) { return at < ", limit, " ? at : (__builtin_trap(), at); }"];
        pieces!["(", check, "((", span, ")))"]
    } else {
        pieces![
            "(unsigned long long)(",
            span,
            ") < ",
            limit,
            " ? (",
            span,
            ") : (__builtin_trap(), (",
            span,
            "))"
        ]
    };
    cx.replace(span, checked);
}

/// Whether the value is an enum that Rust can make, or arithmetic on one.
fn comes_from_enum(cx: &Lowering, id: ExprId) -> bool {
    (is_exposed_enum(cx, cx.typed(id).ty) && cx.constant(id).is_none())
        || match cx.ast.exprs[id].kind {
            ExprKind::Parenthesised(value) | ExprKind::Cast { value, .. } => comes_from_enum(cx, value),
            ExprKind::Construct { ref arguments, .. } => {
                arguments.iter().any(|&value| comes_from_enum(cx, value))
            }
            ExprKind::Binary(_, pair) => pair.iter().any(|&operand| comes_from_enum(cx, operand)),
            _ => false,
        }
}

/// Whether a local variable with no initialiser starts as zeros, since Rust may read what is never set.
pub fn is_zeroed(cx: &mut Lowering, variable: &Variable, ty: TypeId) -> bool {
    let storage = cx.ast.specifier_of(variable.ty).storage;
    if !cx.guards.is_reached
        || storage.is_static
        || storage.is_extern
        || storage.thread_local
        || is_bypassed(cx, variable)
    {
        return false;
    }
    let (bare, stored) = (cx.types.bare(ty), cx.types.stored(ty));
    let is_known = cx.types.as_record(bare).is_some() && cx.program.model.exports.exposed.contains(&bare);
    !cx.types.is_va_list(stored)
        && !cx.types.is_flexible(stored)
        && !cx.types.is_dynamic(stored)
        && cx.types.layout(bare).is_some_and(|layout| is_known || (1..=LARGEST_ZEROED).contains(&layout.size))
}

/// C++ allows no jump past an initialiser.
fn is_bypassed(cx: &Lowering, variable: &Variable) -> bool {
    let typed = variable.local.and_then(|local| cx.body.locals.get(local));
    let (Some(function), Some(typed)) = (cx.function, typed) else { return true };
    let Span { start, .. } = variable.span;
    let scope = start..=typed.scope_end;
    let mut statements = function.body.into_iter().flat_map(|body| cx.ast.statements_within(body));
    function.transfers.iter().any(|jump| scope.contains(&jump.to) && !scope.contains(&jump.from))
        || statements.any(|statement| matches!(statement.kind, StatementKind::ComputedGoto(_)))
}
