//! Bounds across an implicit conversion.

use super::Solver;
use super::antichain::{Bound, Conversions, Order};
use super::syntax_graph::NodeId;
use crate::types::{Kind, TypeId, Types};
use moot_syntax::ast::EnumId;

impl Solver<'_> {
    /// A bound on the types to which those in `given` convert.
    pub(super) fn targets(&mut self, given: Bound, place: NodeId) -> Bound {
        let (own, of_choice) = (self.graph.nodes[place].bound, self.graph.nodes[place].choice.is_some());
        let mut order = self.order();
        if order.kinds(own).any_foreign || own.exact().is_some_and(|ty| order.types.is_dynamic(ty)) {
            Bound::ANY
        } else if let Some(row) = given.exact().filter(|&ty| order.types.is_row(ty)) {
            Bound::Exactly(order.types.whole(row))
        } else {
            order.converted(given, Conversions::Targets { of_choice })
        }
    }

    /// A bound on the types that convert to those in `place`.
    pub(super) fn sources(&mut self, place: Bound, source: NodeId) -> Bound {
        let (own, is_chosen) = (self.graph.nodes[source].bound, self.graph.nodes[source].choice.is_some());
        let mut order = self.order();
        let kinds = order.kinds(own);
        let may_decay = kinds.any_array || (!is_chosen && own == Bound::ANY);
        // A member converts to its dynamic type, and a row, which no choice is, to its struct.
        let may_be_row = !is_chosen && order.types.has_spreads;
        let takes_others =
            |ty| order.types.is_dynamic(ty) || (may_be_row && order.types.as_record(ty).is_some());
        if kinds.any_foreign || place.exact().is_some_and(takes_others) {
            Bound::ANY
        } else {
            order.converted(place, Conversions::Sources { may_decay })
        }
    }
}

impl Order<'_> {
    fn converted(&mut self, bound: Bound, sought: Conversions) -> Bound {
        if self.kinds(bound).all_records {
            return bound;
        } else if let Some(&known) = self.memos.antichains.conversions.get(&(bound, sought)) {
            return known;
        }
        let members = self.members(bound);
        let converted = match sought {
            Conversions::Targets { of_choice } => self.targets(&members, of_choice),
            Conversions::Sources { may_decay } => self.sources(&members, may_decay),
        };
        *self.memos.antichains.conversions.entry((bound, sought)).or_insert(converted)
    }

    fn targets(&mut self, members: &[TypeId], of_choice: bool) -> Bound {
        if members.iter().all(|&it| self.types.is_number(it)) {
            return self.numbers(members);
        }
        let mut targets = Vec::new();
        for &member in members {
            match self.types.pointee(member) {
                Some(to) if self.types.bare(to) != Types::VOID => {
                    targets.push(self.types.pointer_to_constant(to))
                }
                _ => return Bound::ANY,
            }
        }
        // A variable would not choose to lose what its value points at, but a field has no choice.
        if !of_choice {
            targets.extend([self.types.pointer_to_constant(Types::VOID), Types::BOOL]);
        }
        self.below_any_of(targets)
    }

    fn sources(&mut self, members: &[TypeId], may_decay: bool) -> Bound {
        let types = &mut *self.types;
        let is_typed_pointer = |ty| types.pointee(ty).is_some_and(|to| types.bare(to) != Types::VOID);
        if members.iter().all(|&it| types.is_number(it) && it != Types::BOOL) {
            let enums: Vec<TypeId> =
                EnumId::all(&types.enums).map(|id| types.intern(Kind::Enum(id))).collect();
            self.numbers(&enums)
        } else if members.iter().all(|&it| is_typed_pointer(it)) && !may_decay {
            let mut sources = members.to_vec();
            sources.extend([types.pointer_to_constant(Types::VOID), Types::NULL]);
            self.below_any_of(sources)
        } else {
            Bound::ANY
        }
    }

    /// The arithmetic types, and the enums among `others`.
    fn numbers(&mut self, others: &[TypeId]) -> Bound {
        let enums = others.iter().copied().filter(|&it| matches!(self.types.kind(it), Kind::Enum(_)));
        let numbers = (Types::BOOL.0..Types::NULL.0).map(TypeId).chain(enums).collect();
        self.below_any_of(numbers)
    }
}
