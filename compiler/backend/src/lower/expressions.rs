//! Expressions: the way to each construct, and the names and measures that need no file of their own.

use super::{
    Lowering, Piece, calls, casts, conversions, dynamic, lambdas, lists, literals, operators, ownership,
    pieces, rows, statements, written_types,
};
use moot_checker::body::Referent;
use moot_syntax::ast::{CastKind, Expr, ExprId, ExprKind, Name, StatementId};
use moot_syntax::operator::Unary;

/// Lowers the expression, and then the conversion of its value.
pub fn lower(cx: &mut Lowering, id: ExprId) {
    let Some(typed) = cx.body.exprs.get(id) else { return };
    let Expr { ref kind, span } = cx.ast.exprs[id];
    match *kind {
        ExprKind::Local(_) => {
            cx.kept.insert(id);
            ownership::mention(cx, id);
            _ = as_number_if_hoisted(cx, id);
        }
        ExprKind::Scoped { scope, .. } if typed.referent == Referent::None => lower(cx, scope),
        ExprKind::Name(_) | ExprKind::Enumerator(_) | ExprKind::Scoped { .. } => match typed.referent {
            Referent::Hole(value) => cx.replace(span, Piece::Value { ty: typed.ty, value }),
            Referent::Global(global) => cx.replace(span, Piece::Global(global)),
            Referent::Enumerator(enumerator) => cx.replace(span, Piece::Enumerator(enumerator)),
            // The name of a function is a value of an empty struct.
            _ if cx.is_function_name(id) => cx.replace(span, pieces![Piece::Specifier(typed.ty), "{}"]),
            _ => {}
        },
        ExprKind::Parenthesised(inner) => lower(cx, inner),
        ExprKind::Field { of, name, .. } => field(cx, of, name),
        ExprKind::Assign(None, _) if ownership::assignment(cx, id, None) => {}
        // `&` and `*` leave a function's name as it is, and its empty struct has neither.
        ExprKind::Unary(Unary::Address | Unary::Dereference, name)
            if cx.is_function_name(name) && cx.body.callee(id).is_none() =>
        {
            lower(cx, name);
            cx.replace(span.until(cx.span(name)), "");
        }
        ExprKind::Unary(..) | ExprKind::Binary(..) | ExprKind::Assign(..) | ExprKind::Index(_) => {
            operators::lower(cx, id)
        }
        ExprKind::Conditional(parts) => operators::conditional(cx, id, parts),
        ExprKind::Comma(pair) => pair.into_iter().for_each(|part| lower(cx, part)),
        ExprKind::Call { callee, ref arguments } => {
            calls::lower(cx, id, callee, arguments);
            super::guards::unreachable(cx, id, callee);
        }
        ExprKind::Cast { kind: CastKind::Dynamic, value, .. } if dynamic::cast(cx, id, value) => {}
        ExprKind::Cast { ty, value, .. } => casts::cast(cx, ty, value),
        ExprKind::Construct { ty: Some(ty), ref arguments } => casts::construct(cx, id, ty, arguments),
        ExprKind::Literal { ty, braces } => literals::lower(cx, id, ty, braces),
        ExprKind::Braces(ref elements) => lists::lower(cx, id, elements),
        ExprKind::Weaken { value, .. } => {
            lower(cx, value);
            cx.replace(span.until(cx.span(value)), "");
        }
        ExprKind::Size(operand) => {
            lower(cx, operand);
            _ = as_number_if_hoisted(cx, id);
        }
        ExprKind::Alignment(operand) => alignment(cx, id, operand),
        ExprKind::Type(name) => written_types::lower(cx, name),
        ExprKind::Text { ref macros, .. } => all(cx, macros),
        ExprKind::Foreign(ref arguments) => all(cx, arguments),
        ExprKind::Specialised { member, ref arguments } => {
            lower(cx, member);
            all(cx, arguments);
        }
        ExprKind::Block(block) => statements::block(cx, block, true),
        ExprKind::Lambda(lambda) => lambdas::closure(cx, id, lambda),
        ExprKind::Subsumption { .. } => as_truth(cx, id),
        ExprKind::Preceded { statement, value } if cx.is_function_name(value) => {
            return always_true(cx, statement, value);
        }
        ExprKind::Preceded { statement, value } => {
            statements::lower(cx, statement);
            // A declaration alone is its own test.
            match cx.ast.statements[statement].span.contains(cx.span(value)) {
                true => _ = cx.kept.insert(value),
                false => lower(cx, value),
            }
        }
        ExprKind::FieldName(local) => {
            if let Some(&name) = cx.body.field_names.get(&local) {
                cx.replace(span, Piece::Quoted(name));
            }
        }
        ExprKind::Definition(_)
        | ExprKind::Construct { ty: None, .. }
        | ExprKind::Error
        | ExprKind::Integer(_)
        | ExprKind::Floating(_)
        | ExprKind::Character(_)
        | ExprKind::Bool(_)
        | ExprKind::Null
        | ExprKind::LabelAddress => {}
    }
    conversions::lower(cx, id);
}

pub fn all(cx: &mut Lowering, ids: &[ExprId]) {
    for &id in ids {
        lower(cx, id);
    }
}

fn field(cx: &mut Lowering, of: ExprId, name: Name) {
    lower(cx, of);
    let ty = cx.decayed(of);
    let owner = cx.types.bare(cx.types.pointee(ty).unwrap_or(ty));
    if cx.types.is_dynamic(owner) {
        dynamic::field(cx, name);
    } else if let Some(suffix) = rows::cell_suffix(cx, owner, name.symbol) {
        cx.replace(name.span, pieces![name.span, suffix]);
    }
}

/// Writes the value of a question that MOOT has answered.
pub fn as_truth(cx: &mut Lowering, id: ExprId) {
    cx.replace(cx.span(id), if cx.constant(id) == Some(0) { "false" } else { "true" });
}

/// The condition of an `if` that has a statement, and then tests a function's name.
fn always_true(cx: &mut Lowering, statement: StatementId, value: ExprId) {
    statements::lower(cx, statement);
    let (declaration, test) = (cx.ast.statements[statement].span, cx.span(value));
    if declaration.contains(test) {
        cx.replace(declaration, pieces![declaration, "; true"]);
    } else {
        lower(cx, value);
        cx.replace(test, pieces!["(void)(", test, "), true"]);
    }
}

/// Outside its function, a local type cannot name the function's variables. Returns whether it has replaced one.
fn as_number_if_hoisted(cx: &mut Lowering, id: ExprId) -> bool {
    let constant = if cx.is_hoisted { cx.constant(id) } else { None };
    if let Some(constant) = constant {
        cx.replace(cx.span(id), Piece::Number(constant));
    }
    constant.is_some()
}

/// C++ has `alignof` for a type only, and needs the parentheses.
fn alignment(cx: &mut Lowering, id: ExprId, operand: ExprId) {
    lower(cx, operand);
    if !as_number_if_hoisted(cx, id) {
        let is_type = matches!(cx.ast.exprs[operand].kind, ExprKind::Type(_));
        cx.replace(
            cx.span(id),
            pieces![if is_type { "alignof(" } else { "__alignof__(" }, cx.span(operand), ")"],
        );
    }
}
