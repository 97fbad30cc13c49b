//! Why one type subsumes another, or why not.

use super::{Inspector, Type};
use moot_checker::hierarchy::{Reason, Supplier};
use moot_checker::types::{Kind, Length, TypeId, Types};
use moot_syntax::ast::FunctionId;
use moot_syntax::collections::Set;
use moot_syntax::source::Span;
use std::collections::VecDeque;

/// Pairs whose reasons are written out. Generic types can depend on very many.
const PAIRS: usize = 40;

impl Inspector<'_> {
    pub fn explain(&mut self, Type(stronger): Type, Type(weaker): Type) -> String {
        let (holds, converse) = (self.subsumes(weaker, stronger), self.subsumes(stronger, weaker));
        let mut lines = if holds { self.why(weaker, stronger) } else { self.why_not(weaker, stronger) };
        let (weak, strong) = (self.show(weaker), self.show(stronger));
        if converse && weaker != stronger {
            lines.push(match holds {
                true => format!("{strong} subsumes {weak} too, so the two are equivalent"),
                false => format!("{strong} subsumes {weak}, though"),
            });
        }
        if holds {
            lines.extend(self.dynamic_relation(weaker, stronger));
        } else if self.model.types.dynamic_members(weaker).contains(&stronger) {
            lines.push(format!("{strong} is a member of {weak}, though, and converts to it"));
        }
        for ty in [weaker].into_iter().chain((stronger != weaker).then_some(stronger)) {
            let location = self.declaration_of(ty).and_then(|it| self.location(it));
            lines.extend(location.map(|it| format!("{} is declared at {it}", self.show(ty))));
        }
        lines.join("\n") + "\n"
    }

    fn why_not(&mut self, weaker: TypeId, stronger: TypeId) -> Vec<String> {
        let mut lines = vec![format!("{} does not subsume {}", self.show(weaker), self.show(stronger))];
        let members = self.model.types.dynamic_members(stronger);
        if !self.model.types.is_dynamic(weaker)
            && let Some(member) = members.into_iter().find(|&it| !self.subsumes(weaker, it))
        {
            lines.push(format!("  it may hold {}", self.show(member)));
            return [lines, self.why_not(weaker, member)].concat();
        }
        let values = self.differing_values(weaker, stronger);
        if !values.is_empty() {
            return [lines, values].concat();
        }
        let cause = self.model.hierarchy.why_not(&mut self.model.types, self.symbols, weaker, stronger);
        lines.extend(cause.missing.map(|it| format!("  missing: {it}")));
        lines.extend(cause.demand.map(|it| format!("  demanded by {}", self.function_at(it))));
        lines.extend(cause.detail.map(|(text, span)| format!("  {}", self.placed(text, span))));
        lines.extend(cause.help.map(|it| format!("  help: {it}")));
        lines
    }

    /// The pair's reasons, and then those of each pair that it leans on.
    fn why(&mut self, weaker: TypeId, stronger: TypeId) -> Vec<String> {
        let (mut lines, mut seen) = (Vec::new(), Set::default());
        let mut waiting = VecDeque::from([(weaker, stronger)]);
        while let Some((weaker, stronger)) = waiting.pop_front() {
            let (weaker, stronger) = (self.model.types.bare(weaker), self.model.types.bare(stronger));
            let is_plain = weaker == stronger || weaker == Types::ANY;
            if (is_plain && !lines.is_empty()) || !seen.insert((weaker, stronger)) {
                continue;
            } else if seen.len() > PAIRS {
                lines.push("... and so on, for the types that these lean on".into());
                break;
            }
            let (weak, strong) = (self.show(weaker), self.show(stronger));
            lines.push(format!("{weak} subsumes {strong}"));
            let members = self.model.types.dynamic_members(stronger);
            let is_protocol = !is_plain && self.model.types.is_abstract(weaker);
            if is_protocol && !members.is_empty() && members.iter().all(|&it| self.subsumes(weaker, it)) {
                lines.push(format!("  as it does each member: {}", self.member_names(stronger).join(", ")));
                waiting.extend(members.into_iter().map(|member| (weaker, member)));
                continue;
            }
            let reasons = if is_plain {
                Vec::new()
            } else {
                self.model.hierarchy.why(&mut self.model.types, weaker, stronger)
            };
            let before = lines.len();
            self.explain_fields(weaker, stronger, &mut lines);
            for Reason { demand, supplier, pairs } in reasons {
                waiting.extend(pairs);
                let Some(demand) = demand else { continue };
                lines.push(format!("  {}", self.function_at(demand)));
                lines.push(match supplier {
                    Supplier::Signature(span) if span == demand => format!("    serves {strong} too"),
                    Supplier::Signature(span) => format!("    is met by {}", self.function_at(span)),
                    Supplier::BuiltIn => "    is met by the built-in operator".into(),
                });
            }
            if lines.len() == before {
                lines.push(match self.model.types.kind(weaker) {
                    _ if weaker == stronger => "  they are the same type".into(),
                    Kind::Pointer(_) => "  as what they point at does".into(),
                    Kind::Array(_, Length::Hole(length)) => {
                        format!("  as their elements do, and {} stands for any length", self.show(length))
                    }
                    Kind::Abstract(_) if self.model.types.is_value(weaker) => {
                        format!("  {weak} stands for any value")
                    }
                    Kind::Array(..) => "  as their elements do".into(),
                    Kind::Function(_) => "  as their parameters and results do".into(),
                    _ => format!("  {weak} demands nothing"),
                });
            }
        }
        lines
    }

    fn explain_fields(&mut self, weaker: TypeId, stronger: TypeId, lines: &mut Vec<String>) {
        let Some((wanted, given)) =
            self.model.types.as_record(weaker).zip(self.model.types.as_record(stronger))
        else {
            return;
        };
        let aliases = self.aliases();
        for field in self.model.types.members(wanted).iter().filter(|_| wanted != given) {
            let Some(own) = field.name.and_then(|it| self.model.types.member(given, it)) else {
                continue;
            };
            let [demanded, found] = [field, &own].map(|it| self.show_field(it, &aliases));
            let text = if own.ty == field.ty {
                format!("  it has `{found}`")
            } else {
                format!("  it has `{found}` for `{demanded}`")
            };
            lines.push(self.placed(text, Some(own.span)));
        }
        for &mark in self.model.types.generic_of(wanted).marks.iter().filter(|_| wanted != given) {
            let generic = &self.model.types.generics[mark];
            lines.push(self.placed(format!("  it has the mark of {}", generic.name), Some(generic.span)));
        }
    }

    /// The header and the place of the function whose name is at `name`.
    fn function_at(&self, name: Span) -> String {
        let function =
            FunctionId::all(&self.ast.functions).find(|&it| self.ast.functions[it].name.span == name);
        self.placed(
            format!("`{}`", function.map_or_else(|| self.spelling(name), |it| self.header(it))),
            Some(name),
        )
    }

    fn placed(&self, text: String, span: Option<Span>) -> String {
        match span.and_then(|it| self.location(it)) {
            Some(location) => format!("{text}  ({location})"),
            None => text,
        }
    }
}
