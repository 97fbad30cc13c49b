//! The greatest simulation: one type is below another if it can do all that the other can, with results that are
//! again below the other's. `shape` and `operations` state the two conditions.

use super::{Hierarchy, shape};
use crate::types::{Form, Kind, TypeId, Types};

impl Hierarchy {
    /// Whether `stronger ≤ weaker`.
    ///
    /// A pair is assumed to hold while it is judged, which gives the greatest relation. A failure is
    /// final, since it happened under the kindest assumptions; it takes with it every success that
    /// was found meanwhile and so may have leaned on it.
    pub fn subsumes(&mut self, types: &mut Types, weaker: TypeId, stronger: TypeId) -> bool {
        if weaker == stronger || weaker == Types::ANY {
            return true;
        }
        let (weaker, stronger) = (types.bare(weaker), types.bare(stronger));
        match (types.kind(weaker), types.kind(stronger)) {
            _ if weaker == stronger => return true,
            _ if types.is_row(stronger) => return self.subsumes(types, weaker, types.whole(stronger)),
            (Kind::Any | Kind::Error, _) | (_, Kind::Error) => return true,
            (Kind::Abstract(_), _)
            | (Kind::Record(_), Kind::Record(_))
            | (Kind::Pointer(_), Kind::Pointer(_)) => {}
            (Kind::Array(..), Kind::Array(..)) | (Kind::Function(_), Kind::Function(_)) => {}
            (Kind::Foreign(_), Kind::Foreign(_)) if types.has_holes(weaker) => {}
            _ => return false,
        }
        let pair = (stronger, weaker);
        if let Some(&answer) = self.answers.get(&pair) {
            return answer;
        }
        let earlier = self.provisional.len();
        self.answers.insert(pair, true);
        self.provisional.push(pair);
        self.depth += 1;
        types.overflowed |= moot_syntax::limits::stack_is_low();
        let holds = !types.overflowed
            && (self.subsumes_members(types, weaker, stronger) || self.passes(types, weaker, stronger));
        self.depth -= 1;
        if !holds {
            for pair in self.provisional.drain(earlier..) {
                self.answers.remove(&pair);
            }
            self.answers.insert(pair, false);
        } else if self.depth == 0 {
            self.provisional.clear();
        }
        holds
    }

    fn passes(&mut self, types: &mut Types, weaker: TypeId, stronger: TypeId) -> bool {
        shape::parts(types, weaker, stronger)
            .is_ok_and(|parts| parts.iter().all(|it| self.subsumes(types, it.weaker, it.stronger)))
            && self.operations.bounds(weaker).into_iter().all(|bound| self.subsumes(types, bound, stronger))
            && self.operations.demands(weaker).iter().all(|&demand| self.meets(types, demand, stronger))
    }

    /// Whether `stronger` is a dynamic type that meets a protocol through its members. Until those are known, its
    /// bound stands for them.
    pub fn subsumes_members(&mut self, types: &mut Types, weaker: TypeId, stronger: TypeId) -> bool {
        let (Form::Dynamic { bound }, true) = (types.form(stronger), types.is_abstract(weaker)) else {
            return false;
        };
        let mut members = types.dynamic_members(stronger);
        members.extend(bound.filter(|_| members.is_empty()));
        members.into_iter().all(|member| self.subsumes(types, weaker, member))
    }
}
