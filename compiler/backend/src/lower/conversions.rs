//! The implicit conversions that C or MOOT makes, and that C++ needs written out.

use super::{Lowering, Piece, lambdas, pieces};
use moot_checker::body::Conversion;
use moot_checker::instances::InstanceId;
use moot_checker::types::{Compound, Kind, Rank, TypeId, Types};
use moot_syntax::ast::{ExprId, ExprKind};
use moot_syntax::operator::Unary;
use moot_syntax::source::Span;

pub fn lower(cx: &mut Lowering, id: ExprId) {
    let Some(&Conversion { to, rank, function }) = cx.body.conversions.get(&id) else { return };
    let typed = cx.typed(id);
    match (cx.types.kind(typed.ty), cx.types.pointee(to), function) {
        (Kind::Bound(_), _, Some(instance)) if rank == Rank::Extension => {
            point_at(cx, id, instance);
            let own = cx.program.model.instances[instance].pointer_type(cx.ast, cx.types);
            cast(cx, id, own);
            cast(cx, id, to);
        }
        (Kind::Record(_), _, Some(instance)) => lambdas::hand_over(cx, id, instance),
        _ if cx.types.is_row(typed.ty) && typed.ty != to => {
            cx.replace(cx.span(id), pieces!["static_cast<", Piece::Type(to), ">(", cx.span(id), ")"])
        }
        _ if rank == Rank::Extension => cast(cx, id, to),
        (_, _, Some(instance)) => point_at(cx, id, instance),
        (Kind::Bound(_), ..) if typed.ty == to => {}
        (Kind::ForeignValue, Some(pointee), _) if may_be_void_pointer(cx, id, pointee) => {
            cx.replace(cx.span(id), pieces!["static_cast<", Piece::Type(to), ">(", cx.span(id), ")"]);
        }
        // C++ makes a vector of a number only in arithmetic.
        (Kind::Primitive(_), ..) if matches!(cx.types.as_compound(to), Some(Compound::Vector { .. })) => {
            broadcast(cx, id, to)
        }
        // C++ takes a string literal for constant, and converts `void *` only by a cast.
        (_, Some(pointee), _) if typed.is_text && !cx.types.is_constant(pointee) => cast(cx, id, to),
        (Kind::Pointer(from), Some(_), _) if rank == Rank::Last && cx.types.bare(from) == Types::VOID => {
            cast(cx, id, to)
        }
        _ => {}
    }
}

fn broadcast(cx: &mut Lowering, id: ExprId, vector: TypeId) {
    if let Some(Compound::Vector { element, .. }) = cx.types.as_compound(vector) {
        cast(cx, id, element);
        cx.replace(cx.span(id), pieces!["(", cx.span(id), " - ", Piece::Specifier(vector), "{})"]);
    }
}

/// Writes a cast around the expression.
pub fn cast(cx: &mut Lowering, id: ExprId, ty: TypeId) {
    let is_loose = matches!(
        cx.ast.exprs[id].kind,
        ExprKind::Binary(..) | ExprKind::Assign(..) | ExprKind::Conditional(_) | ExprKind::Comma(_)
    );
    let (open, close) = if is_loose { (")(", ")") } else { (")", "") };
    cx.replace(cx.span(id), pieces!["(", Piece::Type(ty), open, cx.span(id), close]);
}

/// `value` is stored in the place that is written at `place`, and has the type `ty`. Clang takes no two types
/// with a length at run time for the same, even if they are written alike.
pub fn to_type_of(cx: &mut Lowering, value: ExprId, place: Span, ty: TypeId) {
    if cx.types.pointee(ty).is_some()
        && cx.types.has_run_time_length(ty)
        && cx.typed(value).ty != Types::BRACES
    {
        cx.replace(cx.span(value), pieces!["(__typeof__(", place, "))(", cx.span(value), ")"]);
    }
}

/// A function's name becomes that of the instance whose address is wanted.
fn point_at(cx: &mut Lowering, mut id: ExprId, instance: InstanceId) {
    // A C++ template can tell a function from its address.
    let is_address = matches!(cx.ast.exprs[cx.ast.bare(id)].kind, ExprKind::Unary(Unary::Address, _));
    let sign = if is_address { "&" } else { "" };
    while let ExprKind::Unary(Unary::Address | Unary::Dereference, inner)
    | ExprKind::Parenthesised(inner)
    | ExprKind::Comma([_, inner]) = cx.ast.exprs[id].kind
    {
        id = inner;
    }
    let span = cx.span(id);
    match cx.ast.exprs[id].kind {
        ExprKind::Name(_) => cx.replace(span, pieces![sign, instance]),
        ExprKind::Local(local) => {
            cx.may_be_unused.push(local);
            cx.replace(span, pieces![sign, instance]);
        }
        // What yields the name is still evaluated.
        _ => cx.replace(span, pieces!["((void)(", span, "), ", sign, instance, ")"]),
    }
}

/// Whether a foreign value that is wanted as a pointer to `pointee` may be a `void *`, as what `mmap` returns
/// is. Only C relies on that converting, so methods and qualified names are left as they are.
fn may_be_void_pointer(cx: &Lowering, id: ExprId, pointee: TypeId) -> bool {
    let kind = |expr| &cx.ast.exprs[cx.ast.bare(expr)].kind;
    let is_c = match *kind(id) {
        ExprKind::Call { callee, .. } => matches!(kind(callee), ExprKind::Name(_)),
        ExprKind::Name(_) | ExprKind::Field { .. } => true,
        _ => false,
    };
    is_c && cx.types.bare(pointee) != Types::VOID && !matches!(cx.types.kind(pointee), Kind::Function(_))
}
