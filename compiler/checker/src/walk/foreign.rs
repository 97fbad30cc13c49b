//! Gives each foreign name, member, operator and call the type that the C++ compiler gives it.
//!
//! A question holds a whole foreign expression, such as `m.find(key)->second`, so that all its parts are answered
//! at once. Whatever else stands in it is a value of its type.

use super::Walk;
use crate::types::{Compound, Kind, OverloadsId, Rank, Reply, Spelt, TypeId, Types};
use crate::value::Value;
use moot_syntax::ast::{ExprId, ExprKind};
use moot_syntax::collections::{Map, Set};
use moot_syntax::diagnostics::{Code, Diagnostic};
use moot_syntax::headers::questions::Kind as Asked;
use moot_syntax::operator::Unary;
use moot_syntax::source::{Origin, Span};

/// A longer expression is asked about in parts.
const LONGEST: usize = 4_000;

#[derive(Default)]
pub(super) struct ForeignState {
    /// The text of each expression that is foreign or is built in around a foreign one.
    texts: Map<ExprId, Spelt>,
    /// What is called. It may have no type of its own, as a method has none.
    pub callees: Set<ExprId>,
    /// The last operator or call that went to one of the program's functions.
    pub last_call: Option<ExprId>,
}

/// `value` is what MOOT's own rules make of the expression.
pub(super) fn refine(walk: &mut Walk, id: ExprId, operands: &[Value], value: Value) -> Value {
    let is_foreign = value.ty == Types::FOREIGN_VALUE;
    if let Some(known) = is_foreign.then(|| of_compounds(walk, id, operands)).flatten() {
        return known;
    } else if walk.session.types.foreigners.answers.is_none() {
        return value;
    }
    let state = &mut walk.frame.expressions.foreign;
    state.texts.remove(&id);
    let has_text =
        |operand: &Value| operand.expr.is_some_and(|it| state.texts.contains_key(&walk.ast.bare(it)));
    let is_built_in = matches!(
        walk.ast.exprs[id].kind,
        ExprKind::Field { .. } | ExprKind::Index(_) | ExprKind::Unary(..) | ExprKind::Binary(..)
    ) && state.last_call != Some(id);
    let is_asked = is_foreign && !state.callees.contains(&id);
    let is_around_foreign = is_built_in && operands.iter().any(has_text);
    if !is_foreign && !is_around_foreign {
        return value;
    }
    let Some(spelt) = spell(walk, id, operands) else { return value };
    if spelt.text.len() <= LONGEST || !is_asked {
        walk.frame.expressions.foreign.texts.insert(id, spelt.clone());
    }
    // A name may stand for several functions, which only a dependent expression can fail on softly.
    let asked = match walk.ast.exprs[id].kind {
        _ if !is_asked => return value,
        ExprKind::Name(_) | ExprKind::Foreign(_) | ExprKind::Scoped { .. } => {
            Spelt { text: format!("moot_keep<D>({})", spelt.text), ..spelt }
        }
        _ => spelt,
    };
    match walk.session.types.ask(Asked::Expression, asked) {
        Reply::Type(ty) => {
            Value { has_effects: value.has_effects, ..walk.session.types.result_of(ty) }.maybe_constant()
        }
        _ => value,
    }
}

impl Value {
    /// Only the C++ compiler knows whether it is a constant.
    fn maybe_constant(self) -> Self {
        Self { at_run_time: false, ..self }
    }
}

fn of_compounds(walk: &mut Walk, id: ExprId, operands: &[Value]) -> Option<Value> {
    let types = &mut walk.session.types;
    let at_run_time = operands.iter().any(|operand| operand.at_run_time);
    let ty = match (&walk.ast.exprs[id].kind, operands) {
        (&ExprKind::Binary(operator, _), [a, b]) => types.compound_result(operator, a.ty, b.ty)?,
        (ExprKind::Conditional(_), [_, a, b]) => types.compound_arithmetic(a.ty, b.ty)?,
        (ExprKind::Unary(Unary::Negate | Unary::Plus | Unary::Complement, _), [a]) => {
            types.as_compound(a.ty).map(|_| a.ty)?
        }
        (ExprKind::Index(_), [vector, _]) => {
            let Compound::Vector { element, .. } = types.as_compound(vector.ty)? else { return None };
            return Some(Value {
                lvalue: vector.lvalue,
                qualifiers: vector.qualifiers,
                at_run_time,
                ..Value::of(element)
            });
        }
        _ => return None,
    };
    Some(Value { at_run_time, ..Value::of(ty) })
}

/// The expression as C++. `None` if a part of it has no type there.
fn spell(walk: &mut Walk, id: ExprId, operands: &[Value]) -> Option<Spelt> {
    let (ast, span) = (walk.ast, walk.ast.exprs[id].span);
    let mut spelt = Spelt::default();
    match (&ast.exprs[id].kind, operands) {
        (ExprKind::Name(_) | ExprKind::Foreign(_), _) if walk.sources.origin(span) != Origin::User => {
            return None;
        }
        (&ExprKind::Name(symbol), _) if !walk.session.names.is_in_foreign_macro(span) => {
            spelt.text += &walk.symbols[symbol]
        }
        (ExprKind::Foreign(_) | ExprKind::Scoped { .. }, _) => spelt = with_arguments(walk, span, operands)?,
        (&ExprKind::Specialised { member, .. }, [_, arguments @ ..]) => {
            spelt = walk.frame.expressions.foreign.texts.get(&member)?.clone();
            spelt.text.insert_str(spelt.text.rfind(['.', '>'])? + 1, "template ");
            spelt.push(with_arguments(walk, ast.exprs[member].span.between(span.at_end()), arguments)?, "");
        }
        (&ExprKind::Field { name, arrow, .. }, [of]) => {
            spelt.push(operand(walk, of)?, if arrow { "->" } else { "." });
            spelt.text += &walk.symbols[name.symbol];
        }
        (ExprKind::Call { .. }, [callee, arguments @ ..]) => {
            let name = match walk.session.types.kind(callee.ty) {
                Kind::Bound(set) => Spelt::of(&walk.session.types.overload_names[set]),
                _ => operand(walk, callee)?,
            };
            spelt.push(name, "(");
            spelt.push(list(walk, arguments)?, ")");
        }
        (ExprKind::Index(_), [base, index]) => {
            spelt.push(operand(walk, base)?, "[");
            spelt.push(operand(walk, index)?, "]");
        }
        (&ExprKind::Unary(operator, _), [only]) => {
            let (before, after) =
                if operator.is_postfix() { ("", operator.text()) } else { (operator.text(), "") };
            spelt.text = format!("({before}");
            spelt.push(operand(walk, only)?, &format!("{after})"));
        }
        (&ExprKind::Binary(operator, _), [left, right]) => {
            spelt.text += "(";
            spelt.push(operand(walk, left)?, &format!(" {} ", operator.text()));
            spelt.push(operand(walk, right)?, ")");
        }
        (ExprKind::Conditional(_), [_, then, otherwise]) => {
            spelt.text += "(moot_value<D, bool>() ? ";
            spelt.push(operand(walk, then)?, " : ");
            spelt.push(operand(walk, otherwise)?, ")");
        }
        _ => return None,
    }
    Some(spelt)
}

/// The source at `span`, with each of the template arguments in it as C++ has it.
fn with_arguments(walk: &mut Walk, mut span: Span, arguments: &[Value]) -> Option<Spelt> {
    let mut spelt = Spelt::default();
    for argument in arguments {
        spelt.text += &on_one_line(walk, span.until(argument.span));
        span.start = argument.span.end;
        let own = match (&walk.ast.exprs[argument.expr?].kind, walk.session.types.constant_of(argument)) {
            (ExprKind::Type(_), _) => walk.session.types.spelt(argument.ty)?,
            (_, Some(constant)) => {
                let ty = walk.session.types.spelt(argument.ty)?;
                Spelt { text: format!("static_cast<{}>({constant})", ty.text), ..ty }
            }
            _ => walk.frame.expressions.foreign.texts.get(&walk.ast.bare(argument.expr?))?.clone(),
        };
        spelt.push(own, "");
    }
    spelt.text += &on_one_line(walk, span);
    Some(spelt)
}

fn on_one_line(walk: &Walk, span: Span) -> String {
    moot_syntax::preprocess::on_one_line(walk.sources.text(span))
}

fn list(walk: &mut Walk, values: &[Value]) -> Option<Spelt> {
    let mut spelt = Spelt::default();
    for (at, value) in values.iter().enumerate() {
        spelt.push(operand(walk, value)?, if at + 1 < values.len() { ", " } else { "" });
    }
    Some(spelt)
}

fn operand(walk: &mut Walk, value: &Value) -> Option<Spelt> {
    let id = value.expr.map(|id| walk.ast.bare(id));
    if let Some(known) = id.and_then(|id| walk.frame.expressions.foreign.texts.get(&id)) {
        return Some(known.clone());
    }
    let types = &mut walk.session.types;
    match (types.kind(value.ty), id.map(|id| &walk.ast.exprs[id].kind)) {
        (_, Some(ExprKind::Type(_))) => types.spelt(value.ty),
        _ if value.is_zero && value.ty == Types::INT => Some(Spelt::of("0")),
        (Kind::Braces, Some(ExprKind::Braces(elements))) => {
            let values: Vec<Value> = elements.iter().map(|element| walk.expr(element.value)).collect();
            let is_plain = elements.iter().all(|element| element.designators.is_empty());
            let inner = if is_plain && !values.iter().any(Value::is_open) {
                list(walk, &values)?
            } else {
                Spelt::default()
            };
            Some(Spelt { text: format!("{{{}}}", inner.text), ..inner })
        }
        (Kind::Bound(set), _) => {
            let pointer = walk.calls().sole_pointer_type(set)?;
            walk.session.types.spelt_value(pointer)
        }
        _ if value.is_text => {
            let text = types.decayed_type(value);
            let text = types.pointee(text).map_or(text, |unit| types.pointer_to_constant(unit));
            types.spelt_value(text)
        }
        // A constant converts inside braces where a variable would not.
        (Kind::Primitive(_), Some(ExprKind::Integer(_))) => {
            Some(Spelt::of(&format!("(({}){}ULL)", types.show(value.ty), types.constant_of(value)?)))
        }
        _ => {
            let full = types.full_type(value);
            let ty = if value.lvalue { types.intern(Kind::Reference(full)) } else { value.ty };
            types.spelt_value(ty)
        }
    }
}

/// The element of a C++ range.
pub(super) fn element(walk: &mut Walk, range: &Value) -> Value {
    let spelt = walk.session.types.foreigners.answers.is_some().then(|| operand(walk, range)).flatten();
    let asked = spelt.map(|range| Spelt { text: format!("*moot_begin<D>({})", range.text), ..range });
    let ty = asked.and_then(|asked| walk.session.types.ask(Asked::Expression, asked).ty());
    ty.map_or(Value::foreign(), |ty| walk.session.types.result_of(ty))
}

/// Hands the arguments to a foreign call. A generic function among them becomes the instance that C++ will call.
pub(super) fn pass(walk: &mut Walk, callee: &Value, arguments: &[Value]) {
    for (at, &argument) in arguments.iter().enumerate() {
        if callback(walk, callee, arguments, at).is_none() {
            walk.hand_over(argument);
        }
    }
}

fn callback(walk: &mut Walk, callee: &Value, arguments: &[Value], at: usize) -> Option<()> {
    let name = arguments[at];
    let (set, id) = (generic_name(walk, &name)?, walk.ast.bare(name.expr?));
    walk.frame.expressions.foreign.texts.insert(id, Spelt::of("moot_callback<N>()"));
    let call = operand(walk, callee).zip(list(walk, arguments));
    walk.frame.expressions.foreign.texts.remove(&id);
    let (mut asked, arguments) = call?;
    asked.text += "(";
    asked.push(arguments, ")");
    point_at_called(walk, name, set, asked)
}

/// Hands a value to a place of a foreign type, such as a `std::function`.
pub(super) fn store(walk: &mut Walk, value: Value, to: TypeId) {
    let asked = generic_name(walk, &value).zip(walk.session.types.spelt(to)).and_then(|(set, to)| {
        let text = format!("moot_copy<{}>(moot_callback<N>())", to.text);
        point_at_called(walk, value, set, Spelt { text, ..to })
    });
    if asked.is_none() {
        walk.hand_over(value);
    }
}

/// The functions that the value names, if only the C++ compiler can tell which of them it wants.
fn generic_name(walk: &mut Walk, value: &Value) -> Option<OverloadsId> {
    let set = match walk.session.types.kind(value.ty) {
        Kind::Bound(set) => Some(set).filter(|&set| walk.calls().sole_pointer_type(set).is_none()),
        _ => walk.session.types.closure_function(value.ty),
    };
    set.filter(|_| walk.session.types.foreigners.answers.is_some())
}

/// Makes `name` the address of the instance that takes what `asked` calls its `moot_callback` with.
fn point_at_called(walk: &mut Walk, name: Value, set: OverloadsId, asked: Spelt) -> Option<()> {
    let called = walk.session.types.ask(Asked::Callback, asked).ty()?;
    let Kind::Function(called) = walk.session.types.kind(called) else { return None };
    let parameters = walk.session.types.functions[called].parameters.clone();
    let closure = walk.session.types.closure_function(name.ty).map(|_| walk.session.types.place_of(name.ty));
    let given = closure.into_iter().chain(parameters.iter().map(|&ty| walk.session.types.result_of(ty)));
    let given: Vec<Value> = given.map(|value| value.at(name.span)).collect();
    let (instance, _) = walk.call(set, &given, None, name.span)?;
    let pointer = walk.session.instances[instance].pointer_type(walk.ast, &mut walk.session.types);
    walk.frame.record_conversion(&name, pointer, Rank::Promotion, Some(instance));
    let spelt = walk.session.types.spelt_value(pointer)?;
    walk.frame.expressions.foreign.texts.insert(walk.ast.bare(name.expr?), spelt);
    Some(())
}

/// The type that a number must have to store a foreign value. Warns if that is unknown and an inferred integer receives it.
pub(super) fn stored_number(walk: &mut Walk, place: &Value, given: &Value) -> Option<TypeId> {
    let own = Some(given.ty).filter(|&ty| ty != Types::FOREIGN_VALUE);
    if let Some(ty) = own.or_else(|| foreign_term(walk, given.expr?)) {
        return Some(walk.session.types.with_number(place.ty, ty));
    } else if walk.session.types.is_integer(place.ty) && walk.sources.origin(given.span) == Origin::User {
        let (quoted, shown) = (walk.sources.quote(given.span), walk.session.types.show(place.ty));
        let message = format!("the type of {quoted} is not known, so what receives it stays {shown}");
        walk.frame.fault(
            Diagnostic::new(Code::Unread, given.span, message).help("cast it to the type that it has"),
        );
    }
    None
}

/// The type of a foreign term in arithmetic that has no type. `sum * z` has none while `sum` is an `int`, and
/// `z` a `std::complex<double>`.
fn foreign_term(walk: &Walk, id: ExprId) -> Option<TypeId> {
    let (id, types) = (walk.ast.bare(id), &walk.session.types);
    let ty = walk.frame.body.exprs.get(id)?.ty;
    match (types.kind(ty), &walk.ast.exprs[id].kind) {
        (Kind::Foreign(_), _) => Some(ty),
        (Kind::ForeignValue, ExprKind::Binary(operator, pair))
            if !operator.gives_bool() && !operator.needs_integers() =>
        {
            pair.iter().find_map(|&operand| foreign_term(walk, operand))
        }
        _ => None,
    }
}
