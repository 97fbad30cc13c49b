//! Casts, `T(x)` and compound literals.

use super::Walk;
use crate::solver::{Choice, Giving};
use crate::types::{Kind, Passing, TypeId, Types};
use crate::value::Value;
use moot_syntax::ast::{CastKind, ExprId, ExprKind, TypeNameId};
use moot_syntax::diagnostics::{Code, Diagnostic};
use moot_syntax::operator::Unary;
use moot_syntax::source::Span;

impl Walk<'_, '_> {
    pub fn cast(&mut self, id: ExprId, kind: CastKind, name: TypeNameId, operand: ExprId) -> Value {
        let value = self.expr(operand);
        match self.target_type(id, name, value) {
            Ok(ty) if kind == CastKind::Dynamic => {
                super::dynamic::cast(self, value, ty, self.ast.exprs[id].span)
            }
            Ok(ty) => {
                let faults = self.frame.diagnostics.len();
                let result = self.cast_value(value, ty);
                if self.frame.diagnostics.len() == faults {
                    self.check_named_cast(kind, self.ast.exprs[id].span, &value, ty);
                }
                result
            }
            Err(open) => open,
        }
    }

    /// The type of a cast or a literal, or else the open value of the whole expression.
    fn target_type(&mut self, id: ExprId, name: TypeNameId, operand: Value) -> Result<TypeId, Value> {
        let (declared, span) = (self.resolver().resolve(name), self.ast.exprs[id].span);
        let blocked = self.unless_blocked(Value::ERROR, span);
        if blocked.is_open() || declared == Types::ERROR {
            return Err(blocked);
        } else if !self.ast.specifier_of(name).strengthened {
            let written = self.ast.type_names[name].span;
            let has_layout = self.resolver().require_layout(declared, written, "a cast", false);
            return if has_layout { Ok(declared) } else { Err(Value::ERROR) };
        }
        let bound = self.session.types.bare(declared);
        let own = self
            .session
            .types
            .given_type(&operand, self.session.types.passing(declared) != Passing::Value)
            .filter(|&it| self.session.admits(bound, it));
        // A struct converts to nothing else.
        let settled = own.filter(|&it| self.session.types.as_record(it).is_some() || it == Types::ERROR);
        let Some(chosen) = self.frame.inference.chosen(Choice::Expr(id)).or(settled) else {
            return Err(self.open_cast(id, declared, operand, own));
        };
        let full = self.session.types.conform(declared, chosen);
        self.record_choice(name, full);
        Ok(full)
    }

    fn cast_value(&mut self, value: Value, declared: TypeId) -> Value {
        let to = self.session.types.bare(declared);
        let result = Value {
            has_effects: value.has_effects,
            at_run_time: value.at_run_time,
            ..self.session.types.result_of(declared)
        };
        let is_reference = self.session.types.passing(declared) != Passing::Value;
        if value.is_open() {
            self.frame.inference.graph.give(value, Value::of(to), Giving::Cast);
            return Value { at_run_time: true, ..result };
        } else if self.session.types.is_row(value.ty) && to != Types::VOID
            || self.session.types.is_dynamic(to) && !is_reference
        {
            self.give(value, declared);
            return result;
        } else if value.is_error() || to == Types::ERROR || (is_reference && value.lvalue) {
            return result;
        } else if to == Types::VOID {
            self.discard(value);
            return result;
        } else if self.calls().rank(&value, to).is_some()
            && matches!(self.session.types.kind(value.ty), Kind::Bound(_) | Kind::Braces)
        {
            self.give(value, to);
            return result;
        }
        if value.qualifiers.volatile && value.ty == to && self.session.types.as_record(to).is_some() {
            self.check_copyable(&value);
        }
        let (value, types) = (self.operand(value), &self.session.types);
        let from = value.ty;
        let is_allowed = types.can_cast(from, to);
        if !is_allowed || (is_reference && self.session.types.passing(declared) == Passing::Reference) {
            let mut diagnostic = self.calls().mismatch(&value, declared);
            diagnostic.message = format!(
                "{} cannot be cast to {}",
                self.session.types.show(from),
                self.session.types.show(declared)
            );
            diagnostic.notes.retain(|it| !it.text.contains("cast it"));
            self.frame.fault(diagnostic);
            return result;
        }
        let is_of_variable = value.expr.is_some_and(|it| match self.ast.exprs[self.ast.bare(it)].kind {
            ExprKind::Unary(Unary::Address, of) => {
                matches!(self.ast.exprs[self.ast.bare(of)].kind, ExprKind::Name(_) | ExprKind::Local(_))
            }
            _ => false,
        });
        // Only the linker or the running program knows an address as a number.
        let result = Value {
            at_run_time: result.at_run_time || (is_of_variable && types.is_integer(to) && to != Types::BOOL),
            ..result
        };
        Value {
            constant: self.session.types.with_constant(to, self.session.types.constant_of(&value)).constant,
            ..result
        }
    }

    /// `T(a)` is a cast, `T()` is zero, and a foreign type may take more.
    pub(super) fn construct(&mut self, id: ExprId, name: Option<TypeNameId>, arguments: &[ExprId]) -> Value {
        let span = self.ast.exprs[id].span;
        let values: Vec<Value> = arguments.iter().map(|&it| self.expr(it)).collect();
        let Some(name) = name else {
            return self.frame.refuse(Code::Syntax, span, "expected a type before these parentheses");
        };
        let ty = match self.target_type(id, name, values.first().copied().unwrap_or(Value::of(Types::BRACES)))
        {
            Ok(ty) => ty,
            Err(open) => return open,
        };
        match values[..] {
            _ if self.session.types.is_foreign(ty) => {
                for it in values {
                    self.hand_over(it);
                }
                Value { has_effects: true, ..Value::of(ty) }
            }
            [] if self.session.declarer().has_fixed_field(ty) => {
                self.require_no_reference(ty, span);
                Value::of(ty)
            }
            [] => self.session.types.with_constant(ty, Some(0)),
            [value] => self.cast_value(value, ty),
            _ => self.no_constructor(ty, span),
        }
    }

    pub(super) fn no_constructor(&mut self, ty: TypeId, span: Span) -> Value {
        if ty == Types::ERROR {
            return Value::ERROR;
        }
        self.frame.refuse(
            Code::Initialiser,
            span,
            format!("{} has no constructor: list its fields in braces", self.session.types.show(ty)),
        )
    }

    /// `(T){...}` is a variable of its block if it is an array or its address is taken, and otherwise a value.
    pub(super) fn compound_literal(&mut self, id: ExprId, name: TypeNameId, braces: ExprId) -> Value {
        let is_addressed = self.frame.expressions.addressed == Some(id);
        let (list, span) = (self.expr(braces), self.ast.exprs[id].span);
        let declared = match self.target_type(id, name, list) {
            Ok(ty)
                if self.resolver().require_layout(ty, span, "a value", true)
                    && self.resolver().require_fixed_lengths(ty, span, "a compound literal") =>
            {
                ty
            }
            Ok(_) => return Value::ERROR,
            Err(open) => return open,
        };
        self.expect_braces_for(name, &list, false);
        let ty = self.initialise(list, self.session.types.bare(declared));
        let has_effects = self.is_at_run_time(&list);
        if !is_addressed && !matches!(self.session.types.kind(ty), Kind::Array(..)) {
            return Value { at_run_time: has_effects, has_effects, ..Value::of(ty) };
        }
        Value {
            has_effects,
            qualifiers: self.session.types.split(declared).1,
            ..self.session.types.place_of(ty)
        }
    }

    /// `static_cast` and its kin each do only a part of what a cast in parentheses does.
    fn check_named_cast(&mut self, kind: CastKind, span: Span, value: &Value, declared: TypeId) {
        let Some(word) = kind.name() else { return };
        if value.is_open() || matches!(self.session.types.kind(value.ty), Kind::Bound(_)) {
            return;
        }
        let (mut from, mut to) = (self.session.types.decayed_type(value), self.session.types.bare(declared));
        if let Kind::Reference(referred) = self.session.types.kind(declared) {
            let full = self.session.types.full_type(value);
            if !value.lvalue || self.session.types.is_constant(referred) {
                return;
            }
            (from, to) = (self.session.types.pointer(full), self.session.types.pointer(referred));
        }
        let (given, wanted) = (self.session.types.pointee(from), self.session.types.pointee(to));
        let parts = [from, to].into_iter().chain(given).chain(wanted).map(|it| self.session.types.bare(it));
        if parts.into_iter().any(|it| it == Types::ERROR || self.session.types.is_foreign(it)) {
            return;
        }
        let keeps_qualifiers = given.zip(wanted).is_none_or(|(a, b)| {
            self.session.types.split_deep(b).1.covers(self.session.types.split_deep(a).1)
        });
        let is_allowed = match kind {
            CastKind::Const => {
                given.is_some()
                    && self.session.types.without_qualifiers(from)
                        == self.session.types.without_qualifiers(to)
            }
            CastKind::Reinterpret => {
                keeps_qualifiers && (from == to || from == Types::NULL || given.or(wanted).is_some())
            }
            _ => {
                given.or(wanted).is_none()
                    || to == Types::VOID
                    || self.calls().rank(&Value { ty: from, ..*value }, to).is_some()
            }
        };
        if !is_allowed {
            let message = format!(
                "`{word}` cannot make {} from {}",
                self.session.types.show(declared),
                self.session.types.show(from)
            );
            self.frame.fault(
                Diagnostic::new(Code::Mismatch, span, message)
                    .help(format!("if this is meant, cast it: `({})`", self.session.types.show(declared))),
            );
        }
    }
}
