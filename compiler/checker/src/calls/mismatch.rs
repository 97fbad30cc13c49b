//! Why a value does not convert to a type.

use super::Calls;
use crate::types::{Kind, Passing, TypeId, Types};
use crate::value::Value;
use moot_syntax::diagnostics::{Code, Diagnostic, Fix, as_operand};

impl Calls<'_, '_> {
    pub fn mismatch(&mut self, value: &Value, declared: TypeId) -> Diagnostic {
        let (from, to) = (self.session.types.decayed_type(value), self.session.types.bare(declared));
        let message = match self.session.types.kind(from) {
            Kind::Bound(_) => {
                format!(
                    "no definition of `{}` has the type {}",
                    self.session.types.show(from),
                    self.session.types.show(to)
                )
            }
            _ => format!(
                "expected {}, but {} is {}",
                self.session.types.show(declared),
                self.sources.quote(value.span),
                self.session.types.show(from)
            ),
        };
        let diagnostic = Diagnostic::new(Code::Mismatch, value.span, message);
        let (shown, given) = (self.session.types.show(to), self.session.types.show(from));
        let drops_qualifiers = match (self.session.types.pointee(from), self.session.types.pointee(to)) {
            (Some(own), Some(asked)) => {
                !self.session.types.split_deep(asked).1.covers(self.session.types.split_deep(own).1)
            }
            _ => false,
        };
        if from == Types::VOID || to == Types::VOID {
            diagnostic
        } else if self.session.types.is_dynamic(from)
            && self.session.types.dynamic_members(from).contains(&to)
        {
            diagnostic.help(format!("it may hold another member: ask with `dynamic_cast<{shown} *>`"))
        } else if self.session.types.is_dynamic(to) && self.rank(value, to).is_none() {
            diagnostic.note(format!("{given} is no member of {shown}"))
        } else if drops_qualifiers {
            diagnostic.note("what it points at would lose its `const` or `volatile`")
        } else if self.session.subsumes(to, from) && self.session.subsumes(from, to) {
            let types = &mut self.session.types;
            let [own, asked] = [from, to].map(|ty| types.bare(types.pointee(ty).unwrap_or(ty)));
            let mut names = |ty| {
                types
                    .as_record(ty)
                    .map(|record| types.members(record).iter().map(|field| field.name).collect::<Vec<_>>())
            };
            let can_merge = names(own).is_some_and(|fields| Some(fields) == names(asked));
            let diagnostic = diagnostic.note(format!("{given} and {shown} are equivalent, but two types"));
            let directive = format!("<normalize {} to {}>", types.show(own), types.show(asked));
            let help = format!("`{directive}` makes one struct another name for the other");
            if can_merge { diagnostic.help(help).fix(Fix::Declare(directive)) } else { diagnostic }
        } else if self.session.subsumes(to, from) {
            diagnostic
                .note(format!("{shown} subsumes {given}, but subsumption is no conversion"))
                .help("put `+` after the type, to have the stronger one chosen")
        } else if self.session.types.passing(declared) == Passing::Reference && self.rank(value, to).is_some()
        {
            diagnostic.note("a `&` that can change takes no converted value")
        } else if self.session.types.can_cast(from, to) {
            let cast = format!("({shown}){}", as_operand(self.sources.text(value.span)));
            diagnostic.help(format!("if this is meant, cast it: `({shown})`")).fix_with(cast)
        } else {
            diagnostic
        }
    }
}
