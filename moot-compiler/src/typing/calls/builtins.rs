//! The C library's macros whose result no prototype can state.

use super::InstanceId;
use crate::diagnostics::Code;
use crate::source::Origin;
use crate::syntax::ast::{ExprId, ExprKind};
use crate::syntax::literal::{self, Number};
use crate::types::{Kind, TypeId, Types};
use crate::typing::Checker;
use crate::typing::value::Value;

impl Checker<'_> {
    /// `value` is what the prototype gives.
    pub(super) fn builtin_result(
        &mut self,
        id: ExprId,
        instance: InstanceId,
        arguments: &[Value],
        value: Value,
    ) -> Value {
        let function = &self.ast.functions[self.instances.all[instance].function];
        let is_type =
            |it: &Value| it.expr.is_some_and(|it| matches!(self.ast.exprs[it].kind, ExprKind::Type(_)));
        let in_c_library = self.sources.origin(function.span) == Origin::Prelude;
        match (&self.symbols[function.name.symbol], arguments) {
            ("va_arg", [_, ty]) if in_c_library && is_type(ty) => {
                Value { has_effects: true, ..self.result_of(ty.ty) }
            }
            ("offsetof", [ty, path]) if in_c_library && is_type(ty) => {
                let offset = self.offset_of(ty.ty, path);
                self.with_constant(value.ty, offset)
            }
            ("va_arg" | "offsetof", _) if in_c_library => {
                self.refuse(Code::Operand, self.ast.exprs[id].span, "expected a type and one other argument")
            }
            _ if arguments.iter().any(is_type) => {
                self.refuse(Code::Operand, self.ast.exprs[id].span, "an argument must be a value, not a type")
            }
            // `INT64_C` and its kin.
            (_, [literal]) if in_c_library && function.storage.constexpr => {
                self.with_constant(value.ty, self.constant_of(literal))
            }
            // C++ picks among the overloads of `sqrt` for a value whose type only it knows.
            _ if in_c_library
                && arguments.iter().any(|it| self.types.is_foreign(it.ty))
                && self.namesakes(function.name.symbol).len() > 1 =>
            {
                Value::foreign()
            }
            _ => value,
        }
    }

    /// `path` is text such as `a.b[2]`. `None` where only the C++ compiler knows the offset.
    fn offset_of(&mut self, mut ty: TypeId, path: &Value) -> Option<i128> {
        let mut offset = Some(0);
        for step in self.sources.text(path.span).split(['.', '[']).map(str::trim) {
            let layout = self.layout(ty);
            let (part, start) = match (self.types.kind(self.types.bare(ty)), step.strip_suffix(']')) {
                (Kind::Array(element, _), Some(index)) => {
                    let Ok(Number::Integer(index)) = literal::number(index.trim()) else { return None };
                    (element, self.layout(element).and_then(|it| it.size.checked_mul(index.value)))
                }
                (Kind::Record(record), None) if self.types.fields(record).is_some() => {
                    let found = self.symbols.find(step).and_then(|it| self.types.field_offset(record, it));
                    let Some((field, start)) = found.filter(|(field, _)| field.bits.is_none()) else {
                        let (code, message) = match found {
                            Some(_) => (Code::Operand, "a bit-field has no address".into()),
                            None => (Code::NoField, format!("{} has no field `{step}`", self.show(ty))),
                        };
                        self.error(code, path.span, message);
                        return None;
                    };
                    (field.ty, start.filter(|_| layout.is_some()))
                }
                _ => return None,
            };
            (ty, offset) = (part, offset.zip(start).map(|(a, b)| a + i128::from(b)));
        }
        offset
    }
}
