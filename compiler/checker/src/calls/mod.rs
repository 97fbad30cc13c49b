//! From a name and arguments to the instance that is called, or to the reason why there is none.

mod addresses;
mod dispatch;
mod failure;
mod forwarding;
mod holes;
mod lifetimes;
mod lookalikes;
mod mismatch;
mod rivals;
mod sets;

pub use failure::counted;
pub use lifetimes::Lifetime;

use crate::instances::InstanceId;
use crate::overloads::{Argument, Definitions, Fit, View, Viewpoint};
use crate::session::Session;
use crate::solver::Undecided;
use crate::types::{OverloadsId, TypeId, Types};
use crate::value::Value;
use moot_syntax::ast::{Ast, FunctionId};
use moot_syntax::collections::Map;
use moot_syntax::diagnostics::Diagnostic;
use moot_syntax::preprocess::Sources;
use moot_syntax::source::Origin;
use moot_syntax::symbol::Symbols;
use std::sync::Arc;

/// The calls that are made from one function.
pub(crate) struct Calls<'s, 'a> {
    ast: &'a Ast,
    sources: &'a Sources,
    symbols: &'a Symbols,
    session: &'s mut Session<'a>,
    caller: Caller,
}

#[derive(Clone, Copy, Default)]
pub struct Caller {
    /// `None` outside functions.
    pub function: Option<FunctionId>,
    pub viewpoint: Viewpoint,
}

#[derive(Default)]
pub struct CallMemos {
    definitions: Map<View, Arc<Definitions>>,
    selections: Map<(View, Vec<Argument>), Selection>,
    /// Also by whether the caller is generic.
    dispatches: Map<(View, Vec<Argument>, bool), Selection>,
    has_drop: Map<(View, TypeId), bool>,
    lookalikes: Map<(InstanceId, OverloadsId), Option<Box<Diagnostic>>>,
}

/// Where a call with settled arguments goes.
#[derive(Clone)]
pub enum Selection {
    One(InstanceId),
    /// They differ only in their results.
    Tied(Arc<[InstanceId]>),
    Ambiguous(Arc<[FunctionId]>),
    /// A `+` at this position would be a type that the program does not have.
    Irrelevant(usize, TypeId),
    /// The context has a say in what its holes are bound to.
    Unbound(Box<Fit>),
    /// The call fails where the dynamic arguments at these positions hold these members.
    Member(Arc<[(usize, TypeId)]>),
    /// Each member has a definition, but one call cannot go to them all. The message has no place yet.
    Undispatchable(Arc<Diagnostic>),
    Nothing,
}

/// Why a call has no instance with a known result.
pub enum NoCallee {
    /// An argument has a fault, which has been reported.
    Faulty,
    Failed(Selection),
    /// The result that the context needs does not tell these apart.
    Tied(Arc<[FunctionId]>),
    Undecided(Undecided),
}

impl<'a> Session<'a> {
    pub fn calls(&mut self, caller: Caller) -> Calls<'_, 'a> {
        Calls { ast: self.ast, sources: self.sources, symbols: self.symbols, session: self, caller }
    }
}

impl Calls<'_, '_> {
    /// The instance for these arguments, with its result known. `wanted` is the result that the context has
    /// picked.
    pub fn callee(
        &mut self,
        set: OverloadsId,
        arguments: &[Value],
        wanted: Option<TypeId>,
    ) -> Result<InstanceId, NoCallee> {
        if wanted == Some(Types::ERROR) || arguments.iter().any(|it| self.session.types.is_faulty(it.ty)) {
            return Err(NoCallee::Faulty);
        }
        let selection = self.select(set, arguments);
        let selection = self.or_last_resort(selection, set, arguments);
        let instance = match selection {
            Selection::One(instance) => instance,
            Selection::Tied(all) => self.tied_callee(&all, wanted)?,
            Selection::Unbound(fit) => holes::by_context(self, &fit, arguments, wanted)?,
            failure => return Err(NoCallee::Failed(failure)),
        };
        if self.session.instances[instance].dispatch.is_some() {
            return dispatch::with_result(self, instance);
        }
        let result = self.session.signature_of(instance).result;
        if !result.strengthened {
            return self.session.instances[instance].result.map(|_| instance).ok_or(NoCallee::Faulty);
        }
        self.session.scheduler().require(instance);
        let own = self.session.instances[instance].result.map(|it| self.session.types.bare(it));
        match (wanted, self.session.instances[instance].undecided) {
            // A row already is the struct that it stands for.
            (Some(wanted), None) if own.is_some_and(|own| self.session.types.whole(own) == wanted) => {
                Ok(instance)
            }
            (Some(wanted), _) if Some(wanted) != own && self.session.admits(result.ty, wanted) => {
                Ok(self.session.scheduler().with_result(instance, wanted))
            }
            _ if own.is_none() => Err(NoCallee::Undecided(Undecided::Recursion)),
            (None, Some(undecided)) => Err(NoCallee::Undecided(undecided)),
            _ => Ok(instance),
        }
    }

    fn or_last_resort(&mut self, selection: Selection, set: OverloadsId, arguments: &[Value]) -> Selection {
        match selection {
            Selection::Ambiguous(rivals) if self.is_on_inner_type(arguments) => {
                self.select_in_library(rivals, arguments)
            }
            Selection::Nothing => self.select_hidden(set, arguments),
            selection => selection,
        }
    }

    /// Definitions that tie on all parameters are told apart by the result that the context needs.
    fn tied_callee(&mut self, all: &[InstanceId], wanted: Option<TypeId>) -> Result<InstanceId, NoCallee> {
        let (session, mut results) = (&mut *self.session, Vec::new());
        for &instance in all {
            let declared = session.signature_of(instance).result;
            let ty = match session.instances[instance].result {
                Some(known) if !declared.strengthened => session.types.bare(known),
                _ => declared.ty,
            };
            results.push((instance, ty, declared.strengthened));
        }
        let Some(wanted) = wanted else {
            let bound = session.order().below_any_of(results.iter().map(|&(_, ty, _)| ty).collect());
            return Err(NoCallee::Undecided(Undecided::Context { bound, default: None, is_firm: false }));
        };
        results
            .retain(|&(_, ty, strengthened)| ty == wanted || (strengthened && session.subsumes(ty, wanted)));
        let all_results = results.clone();
        results.retain(|&(_, ty, strengthened)| {
            all_results.iter().all(|&(_, other, open)| session.subsumes(other, ty) && (open || !strengthened))
        });
        match results[..] {
            [(only, ..)] => Ok(only),
            _ => Err(NoCallee::Tied(all.iter().map(|&it| session.instances[it].function).collect())),
        }
    }

    pub fn accepts(&mut self, set: OverloadsId, arguments: &[Value]) -> bool {
        !matches!(self.select(set, arguments), Selection::Nothing)
            || !matches!(self.select_hidden(set, arguments), Selection::Nothing)
    }

    /// The arguments are settled.
    pub fn select(&mut self, set: OverloadsId, arguments: &[Value]) -> Selection {
        let types = &self.session.types;
        if !types.dynamics.is_empty() && arguments.iter().any(|it| dispatch::is_dispatched(types, it)) {
            return dispatch::select(self, set, arguments);
        }
        let key = ((set, self.caller.viewpoint), arguments.iter().map(Argument::of).collect());
        if let Some(known) = self.session.call_memos.selections.get(&key) {
            return known.clone();
        }
        let selection = self.select_afresh(set, arguments);
        // The program may yet instantiate the type.
        if !matches!(selection, Selection::Irrelevant(..)) {
            self.session.call_memos.selections.insert(key, selection.clone());
        }
        selection
    }

    /// A dynamic argument counts as a type like any other.
    fn select_afresh(&mut self, set: OverloadsId, arguments: &[Value]) -> Selection {
        let definitions = self.definitions(set);
        let selection = self.select_among(&definitions, arguments);
        self.for_owning_struct(set, arguments, &selection).map_or(selection, Selection::One)
    }

    /// Whether the library calls something on a type that is its own business.
    fn is_on_inner_type(&mut self, arguments: &[Value]) -> bool {
        let in_library = |span| self.sources.origin(span) == Origin::Library;
        let types = &self.session.types;
        let mut records = arguments
            .iter()
            .filter_map(|it| types.as_record(types.bare(types.pointee(it.ty).unwrap_or(it.ty))));
        self.caller.function.is_some_and(|id| in_library(self.ast.functions[id].span))
            && records.any(|record| {
                in_library(types.generic_of(record).span) && types.generic_of(record).name.starts_with("Moot")
            })
    }

    /// The user's rivals accept such a type only by accident.
    fn select_in_library(&mut self, rivals: Arc<[FunctionId]>, arguments: &[Value]) -> Selection {
        let own =
            rivals.iter().filter(|&&id| self.sources.origin(self.ast.functions[id].span) == Origin::Library);
        let own: Vec<_> = own.map(|&id| (id, self.session.declarer().signature(id))).collect();
        if own.is_empty() {
            return Selection::Ambiguous(rivals);
        }
        let definitions = self.session.chooser().definitions(own);
        self.select_among(&definitions, arguments)
    }

    /// Where nothing else accepts a generic function's call, a protocol operation that is `static` elsewhere may.
    fn select_hidden(&mut self, set: OverloadsId, arguments: &[Value]) -> Selection {
        self.hidden_definitions(set).map_or(Selection::Nothing, |all| self.select_among(&all, arguments))
    }

    fn select_among(&mut self, definitions: &Definitions, arguments: &[Value]) -> Selection {
        let best = match self.chooser_among(definitions, arguments).choose(definitions, arguments) {
            Ok(best) => best,
            Err(rivals) => return Selection::Ambiguous(rivals),
        };
        match best.iter().map(|fit| self.instance_for(fit, arguments)).collect::<Result<Vec<_>, _>>() {
            Ok(instances) => match instances[..] {
                [] => Selection::Nothing,
                [only] => Selection::One(only),
                _ => Selection::Tied(instances.into()),
            },
            Err(selection) => selection,
        }
    }

    /// The definitions that accept the settled arguments, whatever the open ones become.
    pub fn fits(
        &mut self,
        set: OverloadsId,
        arguments: &[Value],
        weakest: &[Option<Arc<[TypeId]>>],
    ) -> Vec<Fit> {
        let definitions = self.definitions(set);
        let fits = self.chooser_among(&definitions, arguments).fits_within(&definitions, arguments, weakest);
        match self.hidden_definitions(set) {
            Some(all) if fits.is_empty() => self.chooser_among(&all, arguments).fits(&all, arguments),
            _ => fits,
        }
    }

    /// Whether a definition could take a member of a dynamic argument, and not that argument itself.
    pub fn may_dispatch(&mut self, set: OverloadsId, arguments: &[Value]) -> bool {
        dispatch::is_possible(self, set, arguments)
    }

    /// Fails with a selection that says why there is none yet.
    pub fn instance_for(&mut self, fit: &Fit, arguments: &[Value]) -> Result<InstanceId, Selection> {
        if fit.signature.holes.is_empty() {
            return self.bound_instance(fit, arguments, &[]);
        }
        let bindings = holes::bound_by(self, fit, arguments).ok_or(Selection::Nothing)?;
        match holes::needs_context(&fit.signature, &bindings) {
            true => Err(Selection::Unbound(Box::new(fit.clone()))),
            false => self.bound_instance(fit, arguments, &bindings.known()),
        }
    }

    fn bound_instance(
        &mut self,
        fit: &Fit,
        arguments: &[Value],
        bound: &[(TypeId, TypeId)],
    ) -> Result<InstanceId, Selection> {
        let mut chosen = loop {
            let chosen =
                self.chooser_for(&fit.signature.parameters, arguments).chosen_types(fit, arguments, bound);
            if !self.session.compute_formulas() {
                break chosen.map_err(|(at, ty)| Selection::Irrelevant(at, ty))?;
            }
        };
        chosen.extend(bound.iter().map(|&(_, with)| with));
        Ok(self.instance(fit.function, chosen))
    }

    fn instance(&mut self, function: FunctionId, chosen: Vec<TypeId>) -> InstanceId {
        let viewpoint = self.passed_to(function);
        self.session.scheduler().instance(function, chosen, None, viewpoint)
    }

    /// The files whose `static` functions count inside the callee because of this caller.
    pub fn passed_to(&mut self, callee: FunctionId) -> Viewpoint {
        match self.session.is_generic(callee) {
            true => {
                self.session.names.privacy.passed_to(self.ast.functions[callee].name, self.caller.viewpoint)
            }
            false => Viewpoint::default(),
        }
    }
}
