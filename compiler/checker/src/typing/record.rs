//! Writes what the walk finds into the typed body.

use super::value::Value;
use super::{Checker, InstanceId};
use crate::body::{Conversion, Referent, TypedExpr, TypedLocal};
use crate::types::{Rank, TypeId};
use moot_syntax::ast::{ExprId, LocalId};

impl Checker<'_> {
    /// Gives the value, now as that of the expression.
    pub(super) fn record_value(&mut self, id: ExprId, mut value: Value) -> Value {
        (value.span, value.expr) = (self.ast.exprs[id].span, Some(id));
        if self.frame.quiet {
            return value;
        }
        let Value { ty, qualifiers, lvalue: is_place, bits, is_text, has_effects, at_run_time, .. } = value;
        let slot = self.frame.body.exprs.slot(id);
        let referent = slot.map_or(Referent::None, |known| known.referent);
        *slot =
            Some(TypedExpr { ty, qualifiers, is_place, bits, is_text, has_effects, at_run_time, referent });
        if let Some(constant) = value.constant {
            self.frame.body.constants.insert(id, constant);
        }
        value
    }

    pub(super) fn record_referent(&mut self, id: ExprId, referent: Referent) {
        if !self.frame.quiet {
            self.frame.body.exprs.slot(id).get_or_insert_default().referent = referent;
        }
    }

    /// `function` is what a function's name comes to point at.
    pub(super) fn record_conversion(
        &mut self,
        value: &Value,
        to: TypeId,
        rank: Rank,
        function: Option<InstanceId>,
    ) {
        if self.frame.quiet {
            return;
        }
        self.frame.body.calls.extend(function.map(|instance| (instance, value.span)));
        if let Some(id) = value.expr {
            self.frame.body.conversions.insert(id, Conversion { to, rank, function });
        }
    }

    pub(super) fn record_local(
        &mut self,
        local: LocalId,
        ty: TypeId,
        is_inferred: bool,
        constant: Option<ExprId>,
    ) {
        let scope_end = self.frame.block_end;
        self.frame.body.locals.set(local, TypedLocal { ty, is_inferred, constant, scope_end });
    }
}
