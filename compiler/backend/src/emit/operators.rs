//! Shows C++ the program's operators, which are plain functions in the output.
//!
//! `std::sort` and `std::set` look for `operator<` by that name, and so does an operator whose operand
//! only the C++ compiler can type.

use super::items::{Emitter, Item, Place};
use moot_checker::instances::InstanceId;
use moot_checker::types::Types;
use moot_syntax::collections::Set;
use moot_syntax::operator::sign_of;
use moot_syntax::preprocess::HeaderKind;
use moot_syntax::source::Origin;

impl Emitter<'_> {
    /// The operators without `+` on a struct, if the program includes a header that may be C++.
    pub fn find_shown_operators(&mut self) {
        let may_be_cpp = |kind: &HeaderKind| match kind {
            HeaderKind::System(name) => !name.ends_with(".h>"),
            HeaderKind::Local(_) | HeaderKind::Forced => true,
            HeaderKind::Known(_) | HeaderKind::Embedded(_) => false,
        };
        let mut headers = self.sources.headers.iter();
        if !headers.any(|it| may_be_cpp(&it.kind) && self.sources.origin(it.span) == Origin::User) {
            return;
        }
        let mut seen = Set::default();
        for id in InstanceId::all(self.instances) {
            let (instance, function) = (&self.instances[id], self.function_of(id));
            // C++ has `[]` and `()` only as members.
            let sign = sign_of(&self.symbols[function.name.symbol]).filter(|it| !matches!(*it, "[]" | "()"));
            let operands: Vec<_> = instance.parameters.iter().map(|&it| self.types.bare(it)).collect();
            if sign.is_some()
                && function.body.is_some()
                && instance.dispatch.is_none()
                && self.sources.origin(function.span) == Origin::User
                && !self.is_generic(instance.function)
                && operands.iter().any(|&it| {
                    self.types.as_record(it).is_some_and(|it| !self.types.generic_of(it).is_external)
                })
                && seen.insert((sign, operands))
            {
                self.shown_operators.push(id);
            }
        }
    }

    pub fn need_shown_operators(&mut self) {
        for id in self.shown_operators.clone() {
            self.need(Item::Operator(id), Place::Before);
        }
    }

    pub fn write_operator(&mut self, id: InstanceId) {
        let (instance, function) = (&self.instances[id], self.function_of(id));
        let (callee, names) = (self.mention_function(id), &["left", "right"][..instance.parameters.len()]);
        let parameters: Vec<String> =
            instance.parameters.iter().zip(names).map(|(&ty, name)| self.declaration(ty, name)).collect();
        let head = format!("{}({})", &self.symbols[function.name.symbol], parameters.join(", "));
        let head = self.declaration(instance.result.unwrap_or(Types::VOID), &head);
        self.go_to(function.name.span);
        self.out.push(&format!("static inline {head} {{ return {callee}({}); }}", names.join(", ")));
    }
}
