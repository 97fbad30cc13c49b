//! Why a type does not subsume another: the root cause, as a C expression.

use super::Hierarchy;
use super::operations::{Demand, Slot};
use super::shape::{self, Misfit, Step};
use crate::types::{FunctionType, Kind, TypeId, Types};
use moot_syntax::ast::Qualifiers;
use moot_syntax::collections::Set;
use moot_syntax::operator;
use moot_syntax::source::Span;
use moot_syntax::symbol::Symbols;
use std::collections::VecDeque;

#[derive(Default)]
pub struct Counterexample {
    /// What follows `missing:`.
    pub missing: Option<String>,
    /// The name of the signature that asks for what is missing.
    pub demand: Option<Span>,
    /// More about the cause, and where that is.
    pub detail: Option<(String, Option<Span>)>,
    /// What to write.
    pub help: Option<String>,
}

/// A pair that fails, and the expression that has the stronger type.
struct Failure {
    weaker: TypeId,
    stronger: TypeId,
    expression: String,
}

/// A breadth-first search, so that the shortest path wins, and among equals the first declared.
struct Search<'a> {
    types: &'a mut Types,
    symbols: &'a Symbols,
    waiting: VecDeque<Result<Failure, Counterexample>>,
    seen: Set<(TypeId, TypeId)>,
}

impl Hierarchy {
    /// `weaker` must not subsume `stronger`.
    pub fn why_not(
        &mut self,
        types: &mut Types,
        symbols: &Symbols,
        weaker: TypeId,
        stronger: TypeId,
    ) -> Counterexample {
        let stronger = types.whole(stronger);
        let expression = format!("({})", types.show(stronger));
        let mut search = Search { types, symbols, waiting: VecDeque::new(), seen: Set::default() };
        search.follow(weaker, stronger, expression);
        while let Some(next) = search.waiting.pop_front() {
            if let Err(cause) = next.and_then(|failure| self.examine(&mut search, &failure)) {
                return cause;
            }
        }
        Counterexample::default()
    }

    /// Fails with the pair's own cause, or else queues the pairs that make it fail.
    fn examine(&mut self, search: &mut Search, failure: &Failure) -> Result<(), Counterexample> {
        let members = search.types.dynamic_members(failure.stronger);
        if search.types.is_abstract(failure.weaker)
            && let Some(&member) =
                members.iter().find(|&&it| !self.subsumes(search.types, failure.weaker, it))
        {
            let expression = format!("({})", search.types.show(member));
            search.follow(failure.weaker, member, expression);
            return Ok(());
        }
        let parts = shape::parts(search.types, failure.weaker, failure.stronger)
            .map_err(|misfit| search.describe_misfit(failure, misfit))?;
        for part in parts {
            if !self.subsumes(search.types, part.weaker, part.stronger) {
                let expression = search.reach(&failure.expression, part.step);
                search.follow(part.weaker, part.stronger, expression);
            }
        }
        for bound in self.operations.bounds(failure.weaker) {
            if !self.subsumes(search.types, bound, failure.stronger) {
                search.follow(bound, failure.stronger, failure.expression.clone());
            }
        }
        for &demand in self.operations.demands(failure.weaker).iter() {
            let wanted = self.operations.signatures[demand.signature].slots[demand.position];
            // A signature with `+` serves the stronger type as soon as the rest does.
            if !wanted.strengthened && !self.meets(search.types, demand, failure.stronger) {
                self.examine_demand(search, failure, demand)?;
            }
        }
        Ok(())
    }

    /// An operation that is there is never blamed for what another lacks.
    fn examine_demand(
        &mut self,
        search: &mut Search,
        failure: &Failure,
        demand: Demand,
    ) -> Result<(), Counterexample> {
        let mut present = self.operations.own(demand, failure.stronger);
        for id in self.operations.inheritable(search.types, demand, failure.stronger) {
            let weaker = self.operations.signatures[id].slots[demand.position].ty;
            // Every shape fits a protocol, so a definition for one is there only if the type meets it.
            let is_there = match search.types.is_abstract(weaker) {
                true => self.subsumes(search.types, weaker, failure.stronger),
                false => shapes_fit(search.types, weaker, failure.stronger),
            };
            present.extend(is_there.then_some(id));
        }
        let mut cause = self.describe_absence(search, failure, demand);
        if present.is_empty() {
            return Err(cause);
        }
        let wanted = self.operations.signatures[demand.signature].slots.clone();
        let mut explained = false;
        for id in present {
            let signature = self.operations.signatures[id].clone();
            let pairs = signature.slots.iter().zip(&wanted);
            if !pairs.clone().all(|(given, wanted)| {
                (given.strengthened || !wanted.strengthened) && shapes_fit(search.types, wanted.ty, given.ty)
            }) {
                cause.detail =
                    Some(("this one has other parameters, or another result".into(), Some(signature.span)));
                continue;
            }
            explained = true;
            let own = (signature.slots[demand.position].ty, failure.stronger);
            for (weaker, stronger) in
                [own].into_iter().chain(pairs.map(|(given, wanted)| (wanted.ty, given.ty)))
            {
                if !self.subsumes(search.types, weaker, stronger) {
                    let expression = if stronger == failure.stronger {
                        failure.expression.clone()
                    } else {
                        format!("({})", search.types.show(stronger))
                    };
                    search.follow(weaker, stronger, expression);
                }
            }
        }
        search.waiting.extend((!explained).then_some(Err(cause)));
        Ok(())
    }

    fn describe_absence(&self, search: &mut Search, failure: &Failure, demand: Demand) -> Counterexample {
        let signature = &self.operations.signatures[demand.signature];
        let operation = &self.operations.all[signature.operation];
        let (name, expression, types) = (&operation.name, &failure.expression, &mut *search.types);
        let missing = if demand.position == operation.arity {
            format!("{expression} = {name}({});", if operation.arity > 0 { " ... " } else { "" })
        } else {
            let before = if demand.position > 0 { "..., " } else { "" };
            format!(
                "{name}( {before}{expression}{} );",
                if demand.position + 1 < operation.arity { ", ..." } else { "" }
            )
        };
        // A definition for a struct whose fields the type has would serve it, but for the `+`.
        let near = self.operations.exact(demand).find(|it| {
            let ty = it.slots[demand.position].ty;
            ty != failure.stronger
                && types.as_record(ty).is_some_and(|id| !types.members(id).is_empty())
                && shapes_fit(types, ty, failure.stronger)
        });
        if let Some(signature) = if types.is_abstract(failure.weaker) { near } else { Some(signature) } {
            let (weaker, stronger) =
                (types.show(signature.slots[demand.position].ty), types.show(failure.stronger));
            let detail = format!("`{name}` is defined for exactly {weaker}, with no `+`");
            let help = format!("write `{weaker}+` there, or define `{name}` for {stronger} too");
            return Counterexample {
                missing: Some(missing),
                demand: None,
                detail: Some((detail, Some(signature.span))),
                help: Some(help),
            };
        }
        let mut spell = |slot: &Slot, is_parameter: bool| {
            let ty = if slot.ty == failure.weaker { failure.stronger } else { slot.ty };
            let open = types.is_abstract(ty) || (is_parameter && types.as_record(ty).is_some());
            let ty = match types.qualified(ty, Qualifiers::CONST) {
                _ if slot.by_reference => types.intern(Kind::Reference(ty)),
                constant if is_parameter && types.is_owning(ty) => types.intern(Kind::Reference(constant)),
                _ => ty,
            };
            if open { types.intern(Kind::Strengthened(ty)) } else { ty }
        };
        let parameters = signature.slots[..operation.arity].iter().map(|slot| spell(slot, true)).collect();
        let result = spell(&signature.slots[operation.arity], false);
        let function = types.function(FunctionType { result, parameters, variadic: false });
        let help = if types.is_abstract(failure.stronger) {
            format!("give {} the bound `: {}`", types.show(failure.stronger), types.show(failure.weaker))
        } else {
            format!("define `{}`", types.show_declaration(function, name))
        };
        // An operator cannot be defined for built-in types alone, nor any function for `void`.
        let can_overload = matches!(
            types.kind(failure.stronger),
            Kind::Record(_) | Kind::Enum(_) | Kind::Foreign(_) | Kind::Abstract(_)
        );
        let can_define =
            can_overload || (operator::sign_of(name).is_none() && types.is_scalar(failure.stronger));
        Counterexample {
            missing: Some(missing),
            demand: Some(signature.span),
            detail: None,
            help: can_define.then_some(help),
        }
    }
}

impl Search<'_> {
    fn follow(&mut self, weaker: TypeId, stronger: TypeId, expression: String) {
        let (weaker, stronger) = (self.types.bare(weaker), self.types.bare(stronger));
        if self.seen.insert((weaker, stronger)) {
            self.waiting.push_back(Ok(Failure { weaker, stronger, expression }));
        }
    }

    fn reach(&self, from: &str, step: Step) -> String {
        let operand = if from.starts_with('*') { format!("({from})") } else { from.into() };
        match step {
            Step::Field(name) => format!("{operand}.{}", &self.symbols[name]),
            Step::Pointee => format!("*{from}"),
            Step::Element => format!("{operand}[0]"),
            Step::Call => format!("{operand}( ... )"),
        }
    }

    fn describe_misfit(&self, failure: &Failure, misfit: Misfit) -> Counterexample {
        let (weaker, stronger) = (self.types.show(failure.weaker), self.types.show(failure.stronger));
        let expression = &failure.expression;
        let (missing, detail) = match misfit {
            Misfit::Lacks(step) => (self.reach(expression, step), None),
            Misfit::Mark(mark) => {
                let generic = &self.types.generics[mark];
                let detail =
                    format!("{} is `distinct`: only its instances and heirs are below it", generic.name);
                (
                    format!("{expression} with the mark of {}", generic.name),
                    Some((detail, Some(generic.span))),
                )
            }
            Misfit::Qualifiers => (
                format!("*{expression} = ..."),
                Some((format!("{stronger} points at something constant"), None)),
            ),
            Misfit::Different => {
                (expression.clone(), Some((format!("it must be {weaker}, but it is {stronger}"), None)))
            }
        };
        Counterexample { missing: Some(missing + ";"), demand: None, detail, help: None }
    }
}

/// Whether the pair would hold if no operation counted.
fn shapes_fit(types: &mut Types, weaker: TypeId, stronger: TypeId) -> bool {
    let (mut waiting, mut seen) = (vec![(weaker, stronger)], Set::default());
    while let Some((weaker, stronger)) = waiting.pop() {
        let (weaker, stronger) = (types.bare(weaker), types.bare(stronger));
        if seen.insert((weaker, stronger)) {
            let Ok(parts) = shape::parts(types, weaker, stronger) else { return false };
            waiting.extend(parts.iter().map(|it| (it.weaker, it.stronger)));
        }
    }
    true
}
