//! Calls with dynamic arguments, which are resolved for each combination of members.

use super::{Calls, NoCallee, Selection, forwarding};
use crate::instances::{Case, Dispatch, InstanceId};
use crate::overloads::{Argument, Position};
use crate::solver::Undecided;
use crate::types::{OverloadsId, TypeId, Types};
use crate::value::Value;
use moot_syntax::ast::{ExprKind, FunctionId};
use moot_syntax::collections::Map;
use moot_syntax::diagnostics::{Code, Diagnostic};
use moot_syntax::limits;
use moot_syntax::source::Span;
use std::sync::Arc;

/// A member for each dynamic argument, by position.
type Combination = Vec<(usize, TypeId)>;

pub(super) fn is_dispatched(types: &Types, argument: &Value) -> bool {
    types.is_dynamic(argument.ty) && argument.weakened.is_none() && !argument.is_open()
}

pub(super) fn select(calls: &mut Calls, set: OverloadsId, arguments: &[Value]) -> Selection {
    let is_generic = calls.caller.function.is_some_and(|function| calls.session.is_generic(function));
    let key = ((set, calls.caller.viewpoint), arguments.iter().map(Argument::of).collect(), is_generic);
    if let Some(known) = calls.session.call_memos.dispatches.get(&key) {
        return known.clone();
    }
    let selection = Search::new(calls, set, arguments).run();
    calls.session.call_memos.dispatches.entry(key).or_insert(selection).clone()
}

struct Search<'c, 's, 'a> {
    calls: &'c mut Calls<'s, 'a>,
    set: OverloadsId,
    arguments: &'c [Value],
    /// Those of the dynamic arguments.
    positions: Vec<usize>,
}

impl<'c, 's, 'a> Search<'c, 's, 'a> {
    fn new(calls: &'c mut Calls<'s, 'a>, set: OverloadsId, arguments: &'c [Value]) -> Self {
        let positions =
            (0..arguments.len()).filter(|&at| is_dispatched(&calls.session.types, &arguments[at]));
        Self { positions: positions.collect(), calls, set, arguments }
    }

    fn run(&mut self) -> Selection {
        let whole = self.select(&[]);
        let rivals = self.functions_of(&whole);
        let definitions = self.calls.definitions(self.set);
        let count =
            definitions.all.iter().filter(|(_, signature)| signature.takes(self.arguments.len())).count();
        let positions = self.positions.clone();
        if count <= rivals.len().min(1) || rivals.iter().any(|&function| self.names_all(function, &positions))
        {
            return whole;
        }
        let combinations = match self.combinations() {
            Ok(combinations) => combinations,
            Err(why) => return Selection::Undispatchable(why),
        };
        let kept = self.named_subsets();
        let outcomes: Vec<_> = combinations.iter().map(|members| self.case(members, &kept)).collect();
        let function = rivals.first().filter(|_| !matches!(whole, Selection::Ambiguous(_)));
        // One that ties its arguments, as `swap` does, takes no two different members.
        let agrees = |(selection, _): &(Selection, _)| {
            self.functions_of(selection).iter().all(|it| Some(it) == function)
        };
        let is_operator = self.calls.session.types.overload_names[self.set].starts_with("operator");
        if (function.is_some() || is_operator) && outcomes.iter().all(agrees) {
            return whole;
        }
        let mut cases = Vec::new();
        for ((selection, given), members) in outcomes.into_iter().zip(combinations) {
            let Selection::One(callee) = selection else { return Selection::Member(members.into()) };
            cases.push(Case { callee, given });
        }
        self.share_instances(&mut cases);
        let dispatch = Dispatch { positions, cases, warning: None };
        forwarding::dispatcher(self.calls, dispatch, self.arguments)
            .map_or_else(Selection::Undispatchable, Selection::One)
    }

    /// Where the call goes if these members stand for their arguments.
    fn select(&mut self, members: &[(usize, TypeId)]) -> Selection {
        let arguments = with_members(self.arguments, members);
        let selection = self.calls.select_afresh(self.set, &arguments);
        self.calls.or_last_resort(selection, self.set, &arguments)
    }

    fn functions_of(&self, selection: &Selection) -> Vec<FunctionId> {
        let function = |&instance: &InstanceId| self.calls.session.instances[instance].function;
        match selection {
            Selection::One(instance) => vec![function(instance)],
            Selection::Tied(all) => all.iter().map(function).collect(),
            Selection::Ambiguous(rivals) => rivals.to_vec(),
            Selection::Unbound(fit) => vec![fit.function],
            _ => Vec::new(),
        }
    }

    /// Whether the function names the argument's dynamic type at each of the positions.
    fn names_all(&mut self, function: FunctionId, positions: &[usize]) -> bool {
        let (signature, types) =
            (self.calls.session.declarer().signature(function), &self.calls.session.types);
        positions.iter().all(|&at| names(types, signature.parameters.get(at), &self.arguments[at]))
    }

    fn combinations(&mut self) -> Result<Vec<Combination>, Arc<Diagnostic>> {
        let types = &mut self.calls.session.types;
        let members: Vec<_> =
            self.positions.iter().map(|&at| types.dynamic_members(self.arguments[at].ty)).collect();
        let count = members.iter().fold(1usize, |count, own| count.saturating_mul(own.len()));
        if count > limits::DISPATCHED {
            let message = format!(
                "this call would choose among {count} combinations of members, and the limit is {}",
                limits::DISPATCHED
            );
            let help = "split it into calls with fewer dynamic arguments, or define it for the dynamic types";
            return Err(Diagnostic::unplaced(Code::Limit, message).help(help).into());
        }
        Ok(self.positions.iter().zip(members).fold(vec![Vec::new()], |starts, (&at, members)| {
            let longer = |start: &Combination, member| [&start[..], &[(at, member)]].concat();
            starts.iter().flat_map(|start| members.iter().map(move |&member| longer(start, member))).collect()
        }))
    }

    /// The sets of positions at which a definition names the dynamic types, the largest first.
    fn named_subsets(&mut self) -> Vec<Vec<usize>> {
        let (definitions, types) = (self.calls.definitions(self.set), &self.calls.session.types);
        let subsets = definitions.all.iter().map(|(_, signature)| {
            let is_named = |&at: &usize| names(types, signature.parameters.get(at), &self.arguments[at]);
            self.positions.iter().copied().filter(is_named).collect::<Vec<_>>()
        });
        let mut subsets: Vec<_> = subsets.filter(|subset| !subset.is_empty()).collect();
        subsets.sort_by(|a, b| b.len().cmp(&a.len()).then(a.cmp(b)));
        subsets.dedup();
        subsets
    }

    /// Where one combination goes, and what is passed for it. `kept` are the arguments to try whole.
    fn case(&mut self, members: &Combination, kept: &[Vec<usize>]) -> (Selection, Vec<TypeId>) {
        let given = |kept: &[usize], arguments: &[Value]| {
            members
                .iter()
                .map(|&(at, member)| if kept.contains(&at) { arguments[at].ty } else { member })
                .collect()
        };
        let mut found: Option<(Selection, &[usize])> = None;
        for subset in kept {
            if found.as_ref().is_some_and(|(_, first)| first.len() > subset.len()) {
                break;
            }
            let others: Combination =
                members.iter().copied().filter(|(at, _)| !subset.contains(at)).collect();
            let selection = self.select(&others);
            let functions = self.functions_of(&selection);
            if functions.iter().any(|&function| self.names_all(function, subset)) {
                found = Some(match found {
                    Some((first, _)) => {
                        (Selection::Ambiguous([self.functions_of(&first), functions].concat().into()), subset)
                    }
                    None => (selection, subset),
                });
            }
        }
        match found {
            Some((selection, subset)) => (selection, given(subset, self.arguments)),
            None => (self.select(members), given(&[], self.arguments)),
        }
    }

    /// A parameter that its function never mentions takes the dynamic type, so that one instance serves all members.
    fn share_instances(&mut self, cases: &mut [Case]) {
        let mut ignored = Map::<FunctionId, Vec<bool>>::default();
        for case in cases {
            let function = self.calls.session.instances[case.callee].function;
            let positions = self.positions.clone();
            let ignored = ignored
                .entry(function)
                .or_insert_with(|| positions.iter().map(|&at| self.ignores(function, at)).collect());
            let signature = self.calls.session.declarer().signature(function);
            if !ignored.contains(&true) {
                continue;
            }
            let (instance, types) =
                (&self.calls.session.instances[case.callee], &mut self.calls.session.types);
            let mut parameters = instance.parameters.clone();
            for (&at, _) in positions.iter().zip(ignored).filter(|(_, is_ignored)| **is_ignored) {
                parameters[at] =
                    types.redirect(parameters[at], types.bare(parameters[at]), self.arguments[at].ty);
            }
            let chosen =
                signature.parameters.iter().zip(parameters).filter(|(parameter, _)| parameter.strengthened);
            let chosen = chosen.map(|(_, ty)| ty).chain(instance.bindings.iter().copied()).collect();
            case.callee = self.calls.instance(function, chosen);
        }
    }

    fn ignores(&mut self, id: FunctionId, at: usize) -> bool {
        let (ast, signature) = (self.calls.ast, self.calls.session.declarer().signature(id));
        let function = &ast.functions[id];
        let (Some(parameter), Some(position)) = (function.parameters.get(at), signature.parameters.get(at))
        else {
            return false;
        };
        let is_mentioned = || {
            ast.exprs.iter().any(|it| matches!(it.kind, ExprKind::Local(own) if Some(own) == parameter.local))
        };
        position.strengthened
            && !position.binds
            && !function.has_static_locals
            && !ast.specifier_of(parameter.ty).storage.owned
            && self.calls.session.subsumes(position.ty, self.arguments[at].ty)
            && !is_mentioned()
    }
}

fn names(types: &Types, parameter: Option<&Position>, argument: &Value) -> bool {
    parameter.is_some_and(|parameter| types.generic_id(parameter.ty) == types.generic_id(argument.ty))
}

fn with_members(arguments: &[Value], members: &[(usize, TypeId)]) -> Vec<Value> {
    let mut own = arguments.to_vec();
    members.iter().for_each(|&(at, member)| own[at].ty = member);
    own
}

/// For a call that has open arguments too.
pub(super) fn is_possible(calls: &mut Calls, set: OverloadsId, arguments: &[Value]) -> bool {
    let positions = Search::new(calls, set, arguments).positions;
    let definitions = calls.definitions(set);
    positions.into_iter().any(|at| {
        let members = calls.session.types.dynamic_members(arguments[at].ty);
        let near = definitions.all.iter().filter(|(_, signature)| signature.takes(arguments.len()));
        near.filter_map(|(_, signature)| signature.parameters.get(at)).any(|parameter| {
            let mut chooser = calls.session.chooser();
            let mut accepts = |ty| chooser.accept(parameter, &Value { ty, ..arguments[at] }).is_some();
            !accepts(arguments[at].ty) && members.iter().any(|&member| accepts(member))
        })
    })
}

/// Gives the dispatcher the result that its callees have so far. One that is still being inferred leaves the caller
/// to be typed again.
pub(super) fn with_result(calls: &mut Calls, id: InstanceId) -> Result<InstanceId, NoCallee> {
    for &(callee, _) in &calls.session.instances[id].body.clone().calls {
        if calls.session.signature_of(callee).result.strengthened {
            calls.session.scheduler().require(callee);
        }
    }
    match forwarding::result(calls, id) {
        Ok(Some(result)) => calls.session.scheduler().set_dispatched_result(id, result),
        Ok(None) => return Err(NoCallee::Undecided(Undecided::Recursion)),
        Err(why) => return Err(NoCallee::Failed(Selection::Undispatchable(why))),
    }
    Ok(id)
}

/// The message for a call that fails on these members.
pub(super) fn failure(
    calls: &mut Calls,
    set: OverloadsId,
    arguments: &[Value],
    members: &[(usize, TypeId)],
    span: Span,
) -> Diagnostic {
    let mut search = Search::new(calls, set, arguments);
    let kept = search.named_subsets();
    let (selection, own) = (search.case(&members.to_vec(), &kept).0, with_members(arguments, members));
    let (call, held) = (
        calls.show_call(set, &own),
        members.iter().map(|&(at, member)| {
            format!(
                "{} may hold {}",
                calls.sources.quote(arguments[at].span),
                calls.session.types.show(member)
            )
        }),
    );
    let held = held.collect::<Vec<_>>().join(", and ");
    match selection {
        Selection::Nothing => {
            let (header, all) = (calls.definitions(set), |it: &(FunctionId, _)| it.0);
            let all: Vec<FunctionId> =
                header.all.iter().map(all).filter(|&it| calls.takes(it, own.len())).collect();
            let diagnostic =
                Diagnostic::new(Code::NoDefinition, span, format!("no definition accepts `{call}`"));
            let help = format!("define `{}`", calls.settling_signature(set, &own, &[], &all));
            calls.with_listed(diagnostic.label(held), &all, "defined").help(help)
        }
        Selection::Tied(_) | Selection::Unbound(_) => {
            let message =
                format!("`{call}` leaves its result to the context, so it cannot be chosen at run time");
            Diagnostic::new(Code::Dynamic, span, message).label(held)
        }
        _ => calls.call_failure(set, &own, &selection, span).label(held),
    }
}
