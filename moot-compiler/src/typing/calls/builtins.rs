//! The C library's macros whose result no prototype can state.

use super::InstanceId;
use crate::diagnostics::Code;
use crate::source::Origin;
use crate::syntax::ast::{ExprId, ExprKind};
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

    /// `None` where only the C++ compiler knows it.
    fn offset_of(&mut self, mut ty: TypeId, path: &Value) -> Option<i128> {
        let mut offset = 0;
        for step in self.sources.text(path.span).split('.') {
            let (name, indexed) = step.split_once('[').map_or((step, false), |(name, _)| (name, true));
            let Kind::Record(record) = self.types.kind(self.types.bare(ty)) else { return None };
            self.layout(ty);
            let symbol = self.symbols.find(name.trim());
            if symbol.and_then(|it| self.types.member(record, it)).is_none() && ty != Types::ERROR {
                self.error(
                    Code::NoField,
                    path.span,
                    format!("{} has no field `{}`", self.show(ty), name.trim()),
                );
            }
            let fields = self.types.fields(record)?;
            let at =
                fields.iter().position(|it| it.name == symbol && symbol.is_some()).filter(|_| !indexed)?;
            offset += i128::from(self.types.place_fields(record)?.1[at]);
            ty = fields[at].ty;
        }
        Some(offset)
    }
}
