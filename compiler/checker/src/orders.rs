//! Finds out whether a comparison of two elements is decided by one number inside them, so that a sort can work on
//! that number and leave the comparison uncalled.
//!
//! The comparison is run three times on its typed bodies, with no values: the first number that it compares
//! between the two elements is taken to be less, greater and then equal. Anything else that it does ends the run.

use crate::body::Body;
use crate::instances::InstanceId;
use crate::session::Session;
use crate::types::{Form, Kind, Length, TypeId, Types};
use moot_syntax::ast::{CastKind, ExprId, ExprKind, LocalId, Primitive, StatementId, StatementKind};
use moot_syntax::collections::Map;
use moot_syntax::limits;
use moot_syntax::operator::{Binary, Unary};
use std::cmp::Ordering;
use std::sync::Arc;

const MOST_STEPS: usize = 500;
/// Sizes and offsets are packed into sixteen bits each.
const LARGEST_ELEMENT: u64 = 0xffff;

/// What the expressions of a run stand for.
#[derive(Clone, Copy)]
enum Symbolic {
    /// Of the first element or the second.
    Part {
        is_second: bool,
        part: Part,
    },
    Integer(i128),
    /// It can only be passed on.
    Other,
}

#[derive(Clone, Copy, PartialEq)]
struct Part {
    offset: u64,
    /// As it is stored.
    ty: TypeId,
    is_negated: bool,
}

struct Run<'s, 'a> {
    session: &'s mut Session<'a>,
    /// Of the first element's key against the second's.
    assumed: Ordering,
    key: Option<(u64, TypeId)>,
    steps_left: usize,
}

struct Call {
    body: Arc<Body>,
    result: TypeId,
    locals: Map<LocalId, Symbolic>,
}

impl Session<'_> {
    /// The key by which `comparison` orders its last two parameters, as `library/sort_key.moot` unpacks it.
    pub(crate) fn sort_key(&mut self, comparison: InstanceId, element: TypeId) -> Option<u64> {
        let size = self.declarer().layout(element)?.size;
        let mut run = Run { session: self, assumed: Ordering::Equal, key: None, steps_left: 0 };
        let [if_less, if_greater, if_equal] = [Ordering::Less, Ordering::Greater, Ordering::Equal]
            .map(|it| run.outcome(comparison, element, it));
        let ((offset, ty), descends) = (run.key?, if_greater?);
        if if_less? == descends || size > LARGEST_ELEMENT {
            return None;
        }
        let bytes = self.types.layout(ty)?.size;
        let is_floating = self.types.is_floating(ty);
        let flags = [
            is_floating || self.types.width(ty).1,
            is_floating,
            descends,
            if_equal != Some(false),
            used_bytes(&mut self.types, element) != Some(size),
        ];
        let flags = flags.iter().rev().fold(0, |bits, &it| bits << 1 | u64::from(it));
        (bytes <= 8).then_some(size << 32 | offset << 16 | bytes << 8 | flags)
    }
}

/// How many bytes of the type are certainly no padding.
fn used_bytes(types: &mut Types, ty: TypeId) -> Option<u64> {
    let ty = types.bare(ty);
    match types.kind(ty) {
        Kind::Array(element, Length::Known(length)) => Some(used_bytes(types, element)? * length),
        Kind::Record(id) if is_plain_struct(types, ty) => {
            types.fields(id)?.iter().map(|it| used_bytes(types, it.ty).filter(|_| it.bits.is_none())).sum()
        }
        _ if types.is_scalar(ty) => Some(types.layout(ty)?.size),
        _ => None,
    }
}

fn is_plain_struct(types: &Types, ty: TypeId) -> bool {
    matches!(types.form(ty), Form::Plain) && !types.is_union(ty)
}

impl Run<'_, '_> {
    fn outcome(&mut self, comparison: InstanceId, element: TypeId, assumed: Ordering) -> Option<bool> {
        (self.assumed, self.steps_left) = (assumed, MOST_STEPS);
        let part = Part { offset: 0, ty: element, is_negated: false };
        let closures = self.session.instances[comparison].parameters.len().checked_sub(2)?;
        let mut arguments = vec![(Symbolic::Other, Types::VOID); closures];
        arguments.extend([false, true].map(|is_second| (Symbolic::Part { is_second, part }, element)));
        truth(self.call(comparison, arguments)?)
    }

    fn call(&mut self, id: InstanceId, arguments: Vec<(Symbolic, TypeId)>) -> Option<Symbolic> {
        let instance = &self.session.instances[id];
        let (function, parameters) =
            (&self.session.ast.functions[instance.function], instance.parameters.clone());
        let statement =
            function.body.filter(|_| instance.dispatch.is_none() && !function.has_static_locals)?;
        let body = self.session.scheduler().finished_body(id)?;
        if body.ownership.as_ref().is_some_and(|it| !it.owners.is_empty()) {
            return None;
        }
        if arguments.len() != parameters.len() || function.parameters.len() != parameters.len() {
            return None;
        }
        let mut call = Call { body, result: self.session.instances[id].result?, locals: Map::default() };
        for ((parameter, to), (value, from)) in function.parameters.iter().zip(parameters).zip(arguments) {
            let value = self.converted(value, from, to)?;
            call.locals.extend(parameter.local.map(|it| (it, value)));
        }
        self.execute(&mut call, statement)?
    }

    /// The value that the statement returns, if it returns.
    fn execute(&mut self, call: &mut Call, id: StatementId) -> Option<Option<Symbolic>> {
        match self.session.ast.statements[id].kind {
            StatementKind::Block(ref statements) => {
                for &statement in statements {
                    if let Some(result) = self.execute(call, statement)? {
                        return Some(Some(result));
                    }
                }
            }
            StatementKind::Declaration(ref variables) => {
                for variable in variables {
                    let local = variable.local?;
                    let value =
                        self.value_as(call, variable.initialiser?, call.body.locals.get(local)?.ty)?;
                    call.locals.insert(local, value);
                }
            }
            StatementKind::If { condition, then, otherwise, .. } => {
                if let Some(taken) = if truth(self.value(call, condition)?)? { Some(then) } else { otherwise }
                {
                    return self.execute(call, taken);
                }
            }
            StatementKind::Return(value) => return self.value_as(call, value?, call.result).map(Some),
            _ => return None,
        }
        Some(None)
    }

    fn value_as(&mut self, call: &Call, id: ExprId, to: TypeId) -> Option<Symbolic> {
        let (value, from) = self.operand(call, id)?;
        self.converted(value, from, to)
    }

    fn operand(&mut self, call: &Call, id: ExprId) -> Option<(Symbolic, TypeId)> {
        Some((self.value(call, id)?, call.body.exprs.get(id)?.ty))
    }

    /// A part survives only a conversion that keeps every value.
    fn converted(&mut self, value: Symbolic, from: TypeId, to: TypeId) -> Option<Symbolic> {
        let types = &self.session.types;
        let to = types.bare(if let Kind::Reference(referred) = types.kind(to) { referred } else { to });
        let are_integers = types.is_integer(from) && types.is_integer(to);
        let is_kept = from == to
            || match value {
                Symbolic::Other => true,
                Symbolic::Integer(number) if to == Types::BOOL => return Some(of_truth(number != 0)),
                Symbolic::Integer(number) => are_integers && types.wrap(number, to) == number,
                Symbolic::Part { .. } if are_integers => types.holds(to, types.width(from)),
                Symbolic::Part { .. } => (from, to) == (Types::primitive(Primitive::Float), Types::DOUBLE),
            };
        is_kept.then_some(value)
    }

    fn value(&mut self, call: &Call, id: ExprId) -> Option<Symbolic> {
        self.steps_left = self.steps_left.checked_sub(1).filter(|_| !limits::stack_is_low())?;
        let (ast, typed) = (self.session.ast, call.body.exprs.get(id).filter(|it| !it.qualifiers.volatile)?);
        if let Some(&bits) = call.body.constants.get(&id).filter(|_| !typed.has_effects) {
            return Some(Symbolic::Integer(self.session.types.wrap(bits.into(), typed.ty)));
        } else if let Some(callee) = call.body.callee(id) {
            if let ExprKind::Call { callee: named, .. } = ast.exprs[id].kind
                && call.body.exprs.get(named).is_some_and(|it| it.has_effects)
            {
                return None;
            }
            let operands = ast.operands_of_call(id, self.session.instances[callee].parameters.len());
            let arguments = operands.iter().map(|&it| self.operand(call, it)).collect::<Option<_>>()?;
            return self.call(callee, arguments);
        }
        match ast.exprs[id].kind {
            ExprKind::Local(local) => Some(call.locals.get(&local).copied().unwrap_or(Symbolic::Other)),
            ExprKind::Name(_) => Some(Symbolic::Other),
            ExprKind::Parenthesised(inner) => self.value(call, inner),
            ExprKind::Cast { kind, value, .. } if is_conversion(kind) && !typed.is_place => {
                self.value_as(call, value, typed.ty)
            }
            ExprKind::Field { of, name, arrow: false } => self.inside(call, of, |types, ty| {
                let record = types.as_record(ty).filter(|_| is_plain_struct(types, ty))?;
                let (field, offset) = types.field_offset(record, name.symbol)?;
                Some((offset.filter(|_| field.bits.is_none())?, field.ty))
            }),
            ExprKind::Index([array, index]) => {
                let Symbolic::Integer(index) = self.value(call, index)? else { return None };
                self.inside(call, array, |types, ty| {
                    let Kind::Array(element, Length::Known(length)) = types.kind(ty) else { return None };
                    let index = u64::try_from(index).ok().filter(|&it| it < length)?;
                    Some((index * types.layout(element)?.size, element))
                })
            }
            ExprKind::Unary(Unary::Not, operand) => Some(of_truth(!truth(self.value(call, operand)?)?)),
            ExprKind::Unary(Unary::Negate, operand) => {
                let Symbolic::Part { is_second, part } = self.value_as(call, operand, typed.ty)? else {
                    return None;
                };
                let types = &self.session.types;
                let reverses =
                    types.is_floating(typed.ty) || (types.is_integer(typed.ty) && types.width(typed.ty).1);
                reverses.then_some(Symbolic::Part {
                    is_second,
                    part: Part { is_negated: !part.is_negated, ..part },
                })
            }
            ExprKind::Binary(operator, [left, right]) if operator.is_logical() => {
                let first = truth(self.value(call, left)?)?;
                let is_settled = first == (operator == Binary::Or);
                Some(of_truth(if is_settled { first } else { truth(self.value(call, right)?)? }))
            }
            ExprKind::Binary(operator, [left, right]) => {
                let (left, right) = (self.operand(call, left)?, self.operand(call, right)?);
                self.operate(operator, left, right)
            }
            ExprKind::Conditional([condition, then, otherwise]) if condition != then => {
                let taken = if truth(self.value(call, condition)?)? { then } else { otherwise };
                self.value_as(call, taken, typed.ty)
            }
            _ => None,
        }
    }

    /// `find` gives the offset and the type of a part of the whole.
    fn inside(
        &mut self,
        call: &Call,
        whole: ExprId,
        find: impl FnOnce(&mut Types, TypeId) -> Option<(u64, TypeId)>,
    ) -> Option<Symbolic> {
        let Symbolic::Part { is_second, part } = self.value(call, whole)? else { return None };
        let (offset, ty) = find(&mut self.session.types, part.ty)?;
        let part = Part { offset: part.offset + offset, ty: self.session.types.bare(ty), ..part };
        let is_stored = !matches!(self.session.types.kind(ty), Kind::Reference(_));
        is_stored.then_some(Symbolic::Part { is_second, part })
    }

    fn operate(
        &mut self,
        operator: Binary,
        (left, left_type): (Symbolic, TypeId),
        (right, right_type): (Symbolic, TypeId),
    ) -> Option<Symbolic> {
        let are_ints = [left_type, right_type].iter().all(|&it| it == Types::INT || it == Types::BOOL);
        let ordering = match (left, right) {
            (Symbolic::Integer(left), Symbolic::Integer(right)) if are_ints => match operator {
                Binary::Subtract => return Some(Symbolic::Integer(left - right)),
                _ => left.cmp(&right),
            },
            (
                Symbolic::Part { is_second, part },
                Symbolic::Part { is_second: other_is_second, part: other },
            ) if is_second != other_is_second
                && (part, left_type) == (other, right_type)
                && (self.session.types.is_integer(part.ty) || self.session.types.is_floating(part.ty))
                && *self.key.get_or_insert((part.offset, part.ty)) == (part.offset, part.ty) =>
            {
                if is_second == part.is_negated { self.assumed } else { self.assumed.reverse() }
            }
            _ => return None,
        };
        Some(of_truth(match operator {
            Binary::Less => ordering.is_lt(),
            Binary::Greater => ordering.is_gt(),
            Binary::LessEqual => ordering.is_le(),
            Binary::GreaterEqual => ordering.is_ge(),
            Binary::Equal => ordering.is_eq(),
            Binary::NotEqual => ordering.is_ne(),
            _ => return None,
        }))
    }
}

/// The others take the same bytes for another type.
fn is_conversion(kind: CastKind) -> bool {
    matches!(kind, CastKind::Plain | CastKind::Static)
}

fn truth(value: Symbolic) -> Option<bool> {
    if let Symbolic::Integer(number) = value { Some(number != 0) } else { None }
}

fn of_truth(truth: bool) -> Symbolic {
    Symbolic::Integer(truth.into())
}
