//! Expressions that name holes or ask about types, and lists off which a call reads its holes.

use super::Walk;
use crate::body::Referent;
use crate::solver::Recipe;
use crate::types::{Kind, TypeId, Types};
use crate::value::Value;
use moot_syntax::ast::{EnumeratorId, ExprId, ExprKind, Name};
use moot_syntax::diagnostics::{Code, Diagnostic, nearest};
use moot_syntax::source::Span;

/// A `parametervalue` in an expression.
pub(super) fn value(walk: &mut Walk, id: ExprId, hole: TypeId, span: Span) -> Value {
    let (ty, bound) = (walk.session.types.values.holes[&hole], walk.frame.binding(hole));
    walk.frame.record_referent(id, Referent::Hole(bound.map_or(hole, |bound| bound.ty)));
    match bound.map(|bound| walk.session.types.kind(bound.ty)) {
        Some(Kind::Constant(bits)) => Value { constant: Some(bits), varies: true, ..Value::of(ty) },
        Some(_) => Value::ERROR,
        None if walk.frame.written.allows_holes => Value::of(ty),
        None => {
            let name = walk.session.types.show(hole);
            let help = format!(
                "a function binds `{name}` by naming it in a parameter's type or its result, outside any `+` type"
            );
            walk.frame.fault(
                Diagnostic::new(Code::Hole, span, format!("the hole `{name}` is not bound here")).help(help),
            );
            Value::ERROR
        }
    }
}

/// `S subsumed by T`.
pub(super) fn subsumption(walk: &mut Walk, operands: [ExprId; 2], negated: bool, span: Span) -> Value {
    // In a function that binds `T`, `Point` still stands for every point here.
    let [stronger, weaker] = operands.map(|operand| walk.with_holes_kept(|walk| walk.type_operand(operand)));
    let open: Vec<Value> = [stronger, weaker].into_iter().filter(Value::is_open).collect();
    if !open.is_empty() {
        return walk.frame.inference.graph.add_derived(span, Recipe::Blocked, &open);
    } else if stronger.is_error() || weaker.is_error() {
        return Value::ERROR;
    } else if stronger.ty == Types::FOREIGN_VALUE {
        return walk.frame.refuse(
            Code::Foreign,
            stronger.span,
            "this type is not known, so it has no place in the hierarchy",
        );
    }
    let holds = walk.session.subsumes(weaker.ty, stronger.ty);
    walk.session.types.with_constant(Types::BOOL, Some((holds != negated).into()))
}

/// `Enum::name`. `None` if the scope is a C++ type.
pub(super) fn enumerator(walk: &mut Walk, id: ExprId, scope: &Value, name: Name) -> Option<Value> {
    let (ast, word) = (walk.ast, &walk.symbols[name.symbol]);
    let mut own = match walk.session.types.kind(scope.ty) {
        Kind::Enum(of) => ast.enums[of].enumerators.clone().map(EnumeratorId),
        Kind::Foreign(_) | Kind::ForeignValue => return None,
        _ => {
            let message =
                format!("{} is no enum, so it has no `::{word}`", walk.session.types.show(scope.ty));
            return Some(walk.frame.refuse(Code::NoField, name.span, message));
        }
    };
    let names = own.clone().map(|it| &walk.symbols[ast.enumerators[it].name.symbol]);
    if let Some(found) = own.find(|&it| ast.enumerators[it].name.symbol == name.symbol) {
        return Some(walk.mention_enumerator(id, found));
    }
    let message = format!("{} has no enumerator `{word}`", walk.session.types.show(scope.ty));
    let diagnostic = Diagnostic::new(Code::UnknownName, name.span, message);
    walk.frame.fault(nearest(word, names).into_iter().fold(diagnostic, Diagnostic::did_you_mean));
    Some(Value::ERROR)
}

/// Gives each list among the arguments the types of its values, if a definition may read holes off it. Returns the
/// values that are still open.
pub(super) fn read_lists(walk: &mut Walk, operands: &mut [Value]) -> Vec<Value> {
    let (Kind::Bound(set), mut open) = (walk.session.types.kind(operands[0].ty), Vec::new()) else {
        return Vec::new();
    };
    for (at, argument) in operands[1..].iter_mut().enumerate().filter(|(_, it)| it.ty == Types::BRACES) {
        let definitions = walk.calls().definitions(set);
        if definitions.all.iter().any(|(_, it)| it.parameters.get(at).is_some_and(|it| it.binds)) {
            // The values are typed again when they are passed.
            let (faults, calls) = (walk.frame.diagnostics.len(), walk.frame.body.calls.len());
            argument.listed = Some(listed(walk, *argument, &mut open));
            if argument.listed != Some(Types::ERROR) {
                walk.frame.diagnostics.truncate(faults);
                walk.frame.body.calls.truncate(calls);
            } else if open.is_empty() {
                argument.ty = Types::ERROR;
            }
        }
    }
    open
}

fn listed(walk: &mut Walk, value: Value, open: &mut Vec<Value>) -> TypeId {
    open.extend(value.is_open().then_some(value));
    let Some(ExprKind::Braces(elements)) = value.expr.map(|id| &walk.ast.exprs[id].kind) else {
        return walk.session.types.given_type(&value, false).unwrap_or(if value.is_open() {
            Types::ERROR
        } else {
            value.ty
        });
    };
    let mut types = Vec::new();
    for element in elements.iter().take_while(|element| element.designators.is_empty()) {
        let value = walk.expr(element.value);
        types.push(listed(walk, value, open));
    }
    walk.session.types.listed(types)
}
