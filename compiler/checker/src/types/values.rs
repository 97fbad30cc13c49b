//! Holes for values, and what fills them. Each is interned as a type is, so that instances need no second kind
//! of replacement.

use super::{FormulaId, Kind, Length, Substitution, TypeId, Types};
use moot_syntax::ast::ExprId;
use moot_syntax::collections::Map;

#[derive(Clone, Default)]
pub struct Values {
    /// The type of each `parametervalue`.
    pub holes: Map<TypeId, TypeId>,
    pub formulas: Vec<Formula>,
    /// The formulas whose holes are filled, and which are yet to be computed. That needs a walk.
    pub pending: Vec<TypeId>,
    pub computed: Map<TypeId, TypeId>,
    ids: Map<(String, Substitution), FormulaId>,
}

#[derive(Clone)]
pub struct Formula {
    pub expr: ExprId,
    pub text: String,
    /// Each hole that it names, with what fills that so far.
    pub arguments: Substitution,
}

impl Types {
    pub fn formula(&mut self, formula: Formula) -> TypeId {
        let is_filled = !formula.arguments.iter().any(|&(_, with)| self.has_holes(with));
        let Values { formulas, ids, .. } = &mut self.values;
        let key = (formula.text.split_whitespace().collect(), formula.arguments.clone());
        let id = *ids.entry(key).or_insert_with(|| FormulaId::push(formulas, formula));
        let ty = self.intern(Kind::Formula(id));
        self.values.computed.get(&ty).copied().unwrap_or_else(|| {
            self.values.pending.extend((is_filled && ty != Self::ERROR).then_some(ty));
            ty
        })
    }

    /// Whether it is no type, but a value or a hole for one.
    pub fn is_value(&self, ty: TypeId) -> bool {
        match self.kind(ty) {
            Kind::Abstract(_) => self.values.holes.contains_key(&ty),
            kind => matches!(kind, Kind::Constant(_) | Kind::Formula(_)),
        }
    }

    pub fn array_with(&mut self, element: TypeId, length: TypeId) -> TypeId {
        match self.kind(length) {
            Kind::Constant(length) => self.intern(Kind::Array(element, Length::Known(length as u64))),
            _ => self.intern(Kind::Array(element, Length::Hole(length))),
        }
    }

    /// The value that fills the hole, as a message shows it.
    pub fn show_value(&self, hole: TypeId, with: TypeId) -> String {
        let (Kind::Constant(bits), Some(&ty)) = (self.kind(with), self.values.holes.get(&hole)) else {
            return self.show(with);
        };
        match (self.kind(ty), self.wrap(bits.into(), ty)) {
            (Kind::Enum(_), value) => format!("({}){value}", self.show(ty)),
            (_, value) if ty == Self::BOOL => (value != 0).to_string(),
            (_, value) => value.to_string(),
        }
    }
}
