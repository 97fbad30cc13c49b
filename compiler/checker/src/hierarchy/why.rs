//! Why a type subsumes another.

use super::{Hierarchy, shape};
use crate::types::{TypeId, Types};
use moot_syntax::source::Span;

/// How one condition is met.
pub struct Reason {
    /// The signature that demands it. `None` for the condition on shape.
    pub demand: Option<Span>,
    pub supplier: Supplier,
    /// The pairs, weaker first, that it leans on.
    pub pairs: Vec<(TypeId, TypeId)>,
}

pub enum Supplier {
    Signature(Span),
    BuiltIn,
}

impl Hierarchy {
    /// `weaker` must subsume `stronger`. Where several signatures serve, the type's own is named.
    pub fn why(&mut self, types: &mut Types, weaker: TypeId, stronger: TypeId) -> Vec<Reason> {
        if self.subsumes_members(types, weaker, stronger) {
            let pairs = types.dynamic_members(stronger).into_iter().map(|member| (weaker, member)).collect();
            return vec![Reason { demand: None, supplier: Supplier::BuiltIn, pairs }];
        }
        let parts = shape::parts(types, weaker, stronger).unwrap_or_default();
        let pairs = parts.iter().map(|it| (it.weaker, it.stronger)).collect();
        let mut reasons = vec![Reason { demand: None, supplier: Supplier::BuiltIn, pairs }];
        for bound in self.operations.bounds(weaker) {
            reasons.extend(self.why(types, bound, stronger).into_iter().skip(1));
        }
        let mut seen = Vec::new();
        for &demand in self.operations.demands(weaker).iter() {
            let wanted = self.operations.signatures[demand.signature].clone();
            let mut candidates = self.operations.own(demand, stronger);
            candidates.extend(self.operations.inheritable(types, demand, stronger));
            let mut reason =
                Reason { demand: Some(wanted.span), supplier: Supplier::BuiltIn, pairs: Vec::new() };
            for id in candidates {
                let given = self.operations.signatures[id].clone();
                let own = (given.slots[demand.position].ty, stronger);
                if self.subsumes(types, own.0, own.1) && self.is_stronger(types, &given.slots, &wanted.slots)
                {
                    reason.supplier = Supplier::Signature(given.span);
                    reason.pairs = [own]
                        .into_iter()
                        .chain(wanted.slots.iter().zip(&given.slots).map(|(a, b)| (a.ty, b.ty)))
                        .collect();
                    break;
                }
            }
            // A signature that has the type twice makes two demands, which one definition often meets.
            let key = (
                wanted.span,
                if let Supplier::Signature(span) = reason.supplier { Some(span) } else { None },
            );
            if !seen.contains(&key) {
                seen.push(key);
                reasons.push(reason);
            }
        }
        reasons
    }
}
