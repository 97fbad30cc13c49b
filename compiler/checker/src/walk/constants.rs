//! Operands that must be integers or constants.

use super::Walk;
use crate::constants::{Datum, Stop};
use crate::types::TypeId;
use crate::value::Value;
use moot_syntax::ast::{Assertion, ExprId};
use moot_syntax::diagnostics::Code;

impl Walk<'_, '_> {
    /// An operand that must be an integer. `what` names it in the message.
    pub(super) fn integer(&mut self, id: ExprId, what: &str) -> Value {
        let value = self.expr(id);
        if value.is_open() {
            self.frame.written.open_operands.push(value);
            return Value::ERROR.at(value.span);
        } else if value.is_error()
            || self.session.types.is_integer(value.ty)
            || self.session.types.is_foreign(value.ty)
        {
            return value;
        }
        let message = format!(
            "{what} must be an integer, but {} is {}",
            self.sources.quote(value.span),
            self.session.types.show(value.ty)
        );
        self.frame.refuse(Code::Operand, value.span, message)
    }

    /// The same for one that must be a constant. It has no value if only the C++ compiler can compute it.
    pub(super) fn integer_constant(&mut self, id: ExprId, what: &str) -> Value {
        let value = self.possible_constant(id, what);
        self.evaluated(value, Some(what))
    }

    /// Refuses an integer that is plainly no constant.
    fn possible_constant(&mut self, id: ExprId, what: &str) -> Value {
        let value = self.integer(id, what);
        if value.at_run_time && value.constant.is_none() {
            if let Some((span, why)) = self.frame.expressions.undefined.filter(|it| value.span.contains(it.0))
            {
                let message = format!("{what} must be a constant, but {} {why}", self.sources.quote(span));
                return self.frame.refuse(Code::NotConstant, span, message);
            }
            let message = format!(
                "{what} must be a constant, but {} is known only at run time",
                self.sources.quote(value.span)
            );
            return self.frame.refuse(Code::NotConstant, value.span, message);
        }
        value
    }

    /// The integer with its constant, if it has one. `what` names one that must.
    pub(super) fn evaluated(&mut self, value: Value, what: Option<&str>) -> Value {
        let Some(id) = self.worth_running(&value) else { return value };
        match (self.session.constant_value(self.frame.root(), id), what) {
            (Ok(Datum::Integer(constant)), _) => {
                let constant = self.session.types.with_constant(value.ty, Some(constant)).constant;
                self.frame.body.constants.extend(constant.map(|bits| (id, bits)));
                return Value { constant, ..value };
            }
            (Err(Stop::Fault(span, why)), Some(what)) => {
                let message = format!("{what} must be a constant");
                self.frame.fault(self.session.not_constant(value.span, &message, span, why));
            }
            _ => {}
        }
        value
    }

    /// Reports a value that cannot initialise a `constexpr` variable of the type.
    pub(super) fn require_constant(&mut self, value: &Value, ty: TypeId) {
        if let Some(id) = self.worth_running(value)
            && let Err(Stop::Fault(span, why)) = self.session.constant_initialiser(self.frame.root(), id, ty)
        {
            let message = "a `constexpr` variable needs a constant";
            self.frame.fault(self.session.not_constant(value.span, message, span, why));
        }
    }

    /// The value's expression, unless the walk knows the constant already, or knows that there is none.
    fn worth_running(&self, value: &Value) -> Option<ExprId> {
        let is_known = value.constant.is_some() || value.at_run_time || value.is_error();
        if is_known || self.frame.quiet { None } else { value.expr }
    }

    /// Returns whether its value is plain to see. The C++ compiler judges any other as well.
    pub fn assertion(&mut self, assertion: &Assertion) -> bool {
        let value = self.possible_constant(assertion.condition, "an assertion");
        if self.evaluated(value, Some("an assertion")).constant == Some(0) {
            let message = assertion
                .message
                .map_or_else(|| self.sources.quote(value.span), |it| self.sources.text(it).into());
            self.frame.error(Code::Assertion, value.span, format!("static assertion failed: {message}"));
        }
        value.constant.is_some()
    }
}
