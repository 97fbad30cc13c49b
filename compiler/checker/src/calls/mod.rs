//! From a name and arguments to the instance that is called, or to the reason why there is none.

mod addresses;
mod failure;
mod mismatch;
mod rivals;
mod sets;

pub use failure::counted;

use crate::instances::InstanceId;
use crate::overloads::{Argument, Definitions, Fit, View};
use crate::session::Session;
use crate::solver::Undecided;
use crate::types::{OverloadsId, TypeId, Types};
use crate::value::Value;
use moot_syntax::ast::{Ast, FunctionId};
use moot_syntax::collections::Map;
use moot_syntax::preprocess::Sources;
use moot_syntax::symbol::Symbols;
use std::sync::Arc;

/// The calls that are made from one function.
pub(crate) struct Calls<'s, 'a> {
    ast: &'a Ast,
    sources: &'a Sources,
    symbols: &'a Symbols,
    session: &'s mut Session<'a>,
    /// `None` outside functions.
    caller: Option<FunctionId>,
}

#[derive(Default)]
pub struct CallMemos {
    definitions: Map<View, Arc<Definitions>>,
    selections: Map<(View, Vec<Argument>), Selection>,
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
    pub fn calls(&mut self, caller: Option<FunctionId>) -> Calls<'_, 'a> {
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
        let instance = match self.select(set, arguments) {
            Selection::One(instance) => instance,
            Selection::Tied(all) => self.tied_callee(&all, wanted)?,
            failure => return Err(NoCallee::Failed(failure)),
        };
        let result = self.session.signature_of(instance).result;
        if !result.strengthened {
            return self.session.instances[instance].result.map(|_| instance).ok_or(NoCallee::Faulty);
        }
        self.session.scheduler().require(instance);
        let own = self.session.instances[instance].result.map(|it| self.session.types.bare(it));
        match (wanted, self.session.instances[instance].undecided) {
            (Some(wanted), _) if Some(wanted) != own && self.session.admits(result.ty, wanted) => {
                Ok(self.session.scheduler().with_result(instance, wanted))
            }
            _ if own.is_none() => Err(NoCallee::Undecided(Undecided::Recursion)),
            (None, Some(undecided)) => Err(NoCallee::Undecided(undecided)),
            _ => Ok(instance),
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
            return Err(NoCallee::Undecided(Undecided::Context { bound, default: None }));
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

    /// The arguments are settled.
    pub fn select(&mut self, set: OverloadsId, arguments: &[Value]) -> Selection {
        let key = (self.session.view(set, self.caller), arguments.iter().map(Argument::of).collect());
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

    fn select_afresh(&mut self, set: OverloadsId, arguments: &[Value]) -> Selection {
        let definitions = self.definitions(set);
        let best = match self.chooser_among(&definitions, arguments).choose(&definitions, arguments) {
            Ok(best) => best,
            Err(rivals) => return Selection::Ambiguous(rivals),
        };
        match best.iter().map(|fit| self.instance_for(fit, arguments)).collect::<Result<Vec<_>, _>>() {
            Ok(instances) => match instances[..] {
                [] => Selection::Nothing,
                [only] => Selection::One(only),
                _ => Selection::Tied(instances.into()),
            },
            Err((at, ty)) => Selection::Irrelevant(at, ty),
        }
    }

    /// The definitions that accept the settled arguments, whatever the open ones become.
    pub fn fits(&mut self, set: OverloadsId, arguments: &[Value]) -> Vec<Fit> {
        let definitions = self.definitions(set);
        self.chooser_among(&definitions, arguments).fits(&definitions, arguments)
    }

    pub fn instance_for(&mut self, fit: &Fit, arguments: &[Value]) -> Result<InstanceId, (usize, TypeId)> {
        let chosen = self.chooser_for(&fit.signature.parameters, arguments).chosen_types(fit, arguments)?;
        Ok(self.session.scheduler().instance(fit.function, chosen, None))
    }
}
