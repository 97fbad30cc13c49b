//! Casts, `T(x)` and compound literals.

use crate::types::{Kind, TypeId, Types};
use crate::typing::Checker;
use crate::typing::calls::Passing;
use crate::typing::frame::Choice;
use crate::typing::value::Value;
use moot_syntax::ast::*;
use moot_syntax::diagnostics::Code;
use moot_syntax::operator::Unary;
use moot_syntax::source::Span;

impl Checker<'_> {
    pub(super) fn cast(&mut self, id: ExprId, kind: CastKind, name: TypeNameId, operand: ExprId) -> Value {
        let value = self.expr(operand);
        match self.target_type(id, name, value) {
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
        let (declared, span) = (self.resolve(name), self.ast.exprs[id].span);
        let blocked = self.unless_blocked(Value::ERROR, span);
        if blocked.is_open() || declared == Types::ERROR {
            return Err(blocked);
        } else if !self.ast.specifier_of(name).strengthened {
            let has_layout = self.require_layout(declared, self.ast.type_names[name].span, "a cast", false);
            return if has_layout { Ok(declared) } else { Err(Value::ERROR) };
        }
        let bound = self.types.bare(declared);
        let own = self
            .given_type(&operand, self.passing(declared) != Passing::Value)
            .filter(|&it| self.admits(bound, it));
        // A struct converts to nothing else.
        let settled = own.filter(|&it| self.types.as_record(it).is_some() || it == Types::ERROR);
        let Some(chosen) = self.frame.choices.get(&Choice::Expr(id)).copied().or(settled) else {
            return Err(self.open_cast(id, declared, operand, own));
        };
        let full = self.conform(declared, chosen);
        self.record_choice(name, full);
        Ok(full)
    }

    fn cast_value(&mut self, value: Value, declared: TypeId) -> Value {
        let to = self.types.bare(declared);
        let result = Value {
            has_effects: value.has_effects,
            at_run_time: value.at_run_time,
            ..self.result_of(declared)
        };
        let is_reference = self.passing(declared) != Passing::Value;
        if value.is_open() {
            self.cast_open(value, to);
            return Value { at_run_time: true, ..result };
        } else if value.is_error() || to == Types::ERROR || (is_reference && value.lvalue) {
            return result;
        } else if to == Types::VOID {
            self.discard(value);
            return result;
        } else if self.rank(&value, to).is_some()
            && matches!(self.types.kind(value.ty), Kind::Bound(_) | Kind::Braces)
        {
            self.give(value, to);
            return result;
        }
        if value.qualifiers.volatile && value.ty == to && self.types.as_record(to).is_some() {
            self.check_copyable(&value);
        }
        let (value, types) = (self.operand(value), &self.types);
        let from = value.ty;
        let is_address = |ty| ty == Types::NULL || types.pointee(ty).is_some();
        let is_allowed = match (is_address(from), is_address(to)) {
            _ if from == to || from == Types::ERROR => true,
            _ if types.is_foreign(from) || types.is_foreign(to) => from != Types::VOID,
            (true, true) => to != Types::NULL,
            (false, true) => types.is_integer(from),
            (true, false) => types.is_integer(to) && !matches!(types.kind(to), Kind::Enum(_)),
            (false, false) => types.is_number(from) && types.is_number(to),
        };
        if !is_allowed || (is_reference && self.passing(declared) == Passing::Reference) {
            let mut diagnostic = self.mismatch(&value, declared);
            diagnostic.message = format!("{} cannot be cast to {}", self.show(from), self.show(declared));
            diagnostic.notes.retain(|it| !it.text.contains("cast it"));
            self.fault(diagnostic);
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
        Value { constant: self.with_constant(to, self.constant_of(&value)).constant, ..result }
    }

    /// `T(a)` is a cast, `T()` is zero, and a foreign type may take more.
    pub(super) fn construct(&mut self, id: ExprId, name: Option<TypeNameId>, arguments: &[ExprId]) -> Value {
        let span = self.ast.exprs[id].span;
        let values: Vec<Value> = arguments.iter().map(|&it| self.expr(it)).collect();
        let Some(name) = name else {
            return self.refuse(Code::Syntax, span, "expected a type before these parentheses");
        };
        let ty = match self.target_type(id, name, values.first().copied().unwrap_or(Value::of(Types::BRACES)))
        {
            Ok(ty) => ty,
            Err(open) => return open,
        };
        match values[..] {
            _ if self.types.is_foreign(ty) => {
                for it in values {
                    self.hand_over(it);
                }
                Value { has_effects: true, ..Value::of(ty) }
            }
            [] if self.has_fixed_field(ty) => {
                self.require_no_reference(ty, span);
                Value::of(ty)
            }
            [] => self.with_constant(ty, Some(0)),
            [value] => self.cast_value(value, ty),
            _ => self.no_constructor(ty, span),
        }
    }

    pub(super) fn no_constructor(&mut self, ty: TypeId, span: Span) -> Value {
        if ty == Types::ERROR {
            return Value::ERROR;
        }
        self.refuse(
            Code::Initialiser,
            span,
            format!("{} has no constructor: list its fields in braces", self.show(ty)),
        )
    }

    /// `(T){...}` is a variable of its block if it is an array or its address is taken, and otherwise a value.
    pub(super) fn compound_literal(&mut self, id: ExprId, name: TypeNameId, braces: ExprId) -> Value {
        let is_addressed = self.frame.addressed == Some(id);
        let (list, span) = (self.expr(braces), self.ast.exprs[id].span);
        let declared = match self.target_type(id, name, list) {
            Ok(ty)
                if self.require_layout(ty, span, "a value", true)
                    && self.require_fixed_lengths(ty, span, "a compound literal") =>
            {
                ty
            }
            Ok(_) => return Value::ERROR,
            Err(open) => return open,
        };
        let ty = self.initialise(list, self.types.bare(declared));
        let has_effects = self.is_at_run_time(&list);
        if !is_addressed && !matches!(self.types.kind(ty), Kind::Array(..)) {
            return Value { at_run_time: has_effects, has_effects, ..Value::of(ty) };
        }
        Value { has_effects, qualifiers: self.types.split(declared).1, ..self.place_of(ty) }
    }
}
