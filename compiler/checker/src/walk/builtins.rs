//! The C library's macros whose result no prototype can state.

use super::Walk;
use crate::calls::counted;
use crate::instances::InstanceId;
use crate::types::{Kind, TypeId};
use crate::value::Value;
use moot_syntax::ast::{ExprId, ExprKind};
use moot_syntax::diagnostics::Code;
use moot_syntax::literal;
use moot_syntax::literal::Number;
use moot_syntax::source::{Origin, Span};

impl Walk<'_, '_> {
    /// `value` is what the prototype gives.
    pub(super) fn builtin_result(
        &mut self,
        id: ExprId,
        instance: InstanceId,
        arguments: &[Value],
        value: Value,
    ) -> Value {
        let function = &self.ast.functions[self.session.instances[instance].function];
        let is_type =
            |it: &Value| it.expr.is_some_and(|it| matches!(self.ast.exprs[it].kind, ExprKind::Type(_)));
        let in_c_library = self.sources.origin(function.span) == Origin::Prelude;
        match (&self.symbols[function.name.symbol], arguments) {
            ("va_arg", [list, ty]) if in_c_library && is_type(ty) => {
                self.require_va_list(list);
                self.resolver().require_layout(ty.ty, ty.span, "`va_arg`", true);
                Value { has_effects: true, ..self.session.types.result_of(ty.ty) }
            }
            ("offsetof", [ty, path]) if in_c_library && is_type(ty) => {
                let offset = self.offset_of(ty.ty, path);
                self.session.types.with_constant(value.ty, offset)
            }
            ("va_arg" | "offsetof", _) if in_c_library => self.frame.refuse(
                Code::Operand,
                self.ast.exprs[id].span,
                "expected a type and one other argument",
            ),
            (name @ ("va_start" | "va_copy" | "va_end"), _) if in_c_library => {
                self.check_va_call(name, arguments, self.ast.exprs[id].span);
                value
            }
            (name @ ("__builtin_add_overflow" | "__builtin_sub_overflow" | "__builtin_mul_overflow"), _)
                if in_c_library && arguments.len() != 3 =>
            {
                self.frame.refuse(
                    Code::NoDefinition,
                    self.ast.exprs[id].span,
                    format!("`{name}` takes two integers and a pointer to their result"),
                )
            }
            _ if arguments.iter().any(is_type) => self.frame.refuse(
                Code::Operand,
                self.ast.exprs[id].span,
                "an argument must be a value, not a type",
            ),
            // `INT64_C` and its kin.
            (name, [literal]) if in_c_library && function.storage.constexpr => {
                if literal.constant.is_none() && literal.at_run_time {
                    return self.frame.refuse(
                        Code::NotConstant,
                        literal.span,
                        format!("`{name}` takes a literal: cast any other value"),
                    );
                }
                self.session.types.with_constant(value.ty, self.session.types.constant_of(literal))
            }
            // C++ picks among the overloads of `sqrt` for a value whose type only it knows.
            _ if in_c_library
                && arguments.iter().any(|it| self.session.types.is_foreign(it.ty))
                && self.session.declarer().namesakes(function.name.symbol).len() > 1 =>
            {
                Value::foreign()
            }
            _ => value,
        }
    }

    fn require_va_list(&mut self, list: &Value) {
        if !self.session.types.is_va_list(list.ty) && !self.session.types.is_foreign(list.ty) {
            let message = format!(
                "expected va_list, but {} is {}",
                self.sources.quote(list.span),
                self.session.types.show(list.ty)
            );
            self.frame.error(Code::Mismatch, list.span, message);
        }
    }

    fn check_va_call(&mut self, name: &str, arguments: &[Value], span: Span) {
        let (count, lists) = match name {
            "va_start" => (2, 1),
            "va_copy" => (2, 2),
            _ => (1, 1),
        };
        if arguments.len() != count {
            let message = format!("`{name}` takes {}, but is given {}", counted(count), arguments.len());
            return self.frame.error(Code::NoDefinition, span, message);
        } else if name == "va_start" && !self.frame.function.is_some_and(|it| self.ast.functions[it].variadic)
        {
            return self.frame.error(
                Code::Operand,
                span,
                "`va_start` needs a function whose parameters end in `...`",
            );
        }
        for it in arguments[..lists].iter() {
            self.require_va_list(it);
        }
    }

    /// `path` is text such as `a.b[2]`. `None` where only the C++ compiler knows the offset.
    fn offset_of(&mut self, mut ty: TypeId, path: &Value) -> Option<i128> {
        let mut offset = Some(0);
        for step in self.sources.text(path.span).split(['.', '[']).map(str::trim) {
            let layout = self.session.declarer().layout(ty);
            let (part, start) =
                match (self.session.types.kind(self.session.types.bare(ty)), step.strip_suffix(']')) {
                    (Kind::Array(element, _), Some(index)) => {
                        let Ok(Number::Integer(index)) = literal::number(index.trim()) else { return None };
                        (
                            element,
                            self.session
                                .declarer()
                                .layout(element)
                                .and_then(|it| it.size.checked_mul(index.value)),
                        )
                    }
                    (Kind::Record(record), None) if self.session.types.fields(record).is_some() => {
                        let found = self
                            .symbols
                            .find(step)
                            .and_then(|it| self.session.types.field_offset(record, it));
                        let Some((field, start)) = found.filter(|(field, _)| field.bits.is_none()) else {
                            let (code, message) = match found {
                                Some(_) => (Code::Operand, "a bit-field has no address".into()),
                                None => (
                                    Code::NoField,
                                    format!("{} has no field `{step}`", self.session.types.show(ty)),
                                ),
                            };
                            self.frame.error(code, path.span, message);
                            return None;
                        };
                        (field.ty, start.filter(|_| layout.is_some()))
                    }
                    (Kind::Primitive(_) | Kind::Pointer(_) | Kind::Enum(_) | Kind::Array(..), None) => {
                        self.frame.error(
                            Code::NoField,
                            path.span,
                            format!("{} has no field `{step}`", self.session.types.show(ty)),
                        );
                        return None;
                    }
                    _ => return None,
                };
            (ty, offset) = (part, offset.zip(start).map(|(a, b)| a + i128::from(b)));
        }
        offset
    }
}
