//! Overloaded operators.

use crate::types::{Kind, OverloadsId, Types};
use crate::typing::Checker;
use crate::typing::calls::Selection;
use crate::typing::frame::Choice;
use crate::typing::value::Value;
use moot_syntax::ast::ExprId;

impl Checker<'_> {
    pub(in crate::typing) fn operator_set(&mut self, sign: &str, id: ExprId) -> Option<OverloadsId> {
        let symbol = self.symbols.find(&format!("operator{sign}"))?;
        self.functions_named(symbol, self.ast.exprs[id].span)
    }

    /// The call's result, if an overload takes the operands.
    pub(in crate::typing) fn overloaded(
        &mut self,
        id: ExprId,
        sign: &str,
        operands: &[Value],
    ) -> Option<Value> {
        let set = self.overloads_for(id, sign, operands)?;
        let (span, wanted) = (self.ast.exprs[id].span, self.frame.choices.get(&Choice::Expr(id)).copied());
        let Some((instance, value)) = self.call(set, operands, wanted, span) else {
            return Some(Value::ERROR);
        };
        self.record_callee(id, set, instance);
        Some(value)
    }

    fn overloads_for(&mut self, id: ExprId, sign: &str, operands: &[Value]) -> Option<OverloadsId> {
        let is_foreign_value = |it: &Value| it.ty == Types::FOREIGN_VALUE;
        // What is called or indexed chooses the overload, and a foreign value cannot choose.
        if matches!(sign, "()" | "[]") && is_foreign_value(&operands[0]) {
            return None;
        } else if operands.iter().any(|it| self.types.as_record(it.ty).is_some()) {
            let set = self.operator_set(sign, id)?;
            return (!matches!(self.select(set, operands), Selection::Nothing)).then_some(set);
        }
        // An enum or a foreign type has operators of its own, which only an overload for that very type replaces.
        let has_own =
            |types: &Types, it: &Value| matches!(types.kind(it.ty), Kind::Enum(_) | Kind::Foreign(_));
        if !operands.iter().any(|it| has_own(&self.types, it)) || operands.iter().any(is_foreign_value) {
            return None;
        }
        let set = self.operator_set(sign, id)?;
        let Selection::One(instance) = self.select(set, operands) else { return None };
        let signature = self.signature(self.instances.all[instance].function);
        let mut pairs = signature.parameters.iter().zip(operands);
        pairs.any(|(parameter, it)| has_own(&self.types, it) && parameter.ty == it.ty).then_some(set)
    }
}
