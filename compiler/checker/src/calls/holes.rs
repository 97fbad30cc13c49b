//! Calls that bind holes: what the context adds to the arguments, and the messages where that fails.

use super::{Calls, NoCallee, Selection};
use crate::instances::InstanceId;
use crate::overloads::{Bindings, Clash, Fit, Signature};
use crate::solver::Undecided;
use crate::types::{OverloadsId, TypeId, Types};
use crate::value::Value;
use moot_syntax::diagnostics::{Code, Diagnostic};
use moot_syntax::source::Span;

pub(super) fn bound_by(calls: &mut Calls, fit: &Fit, arguments: &[Value]) -> Option<Bindings> {
    calls.chooser_for(&fit.signature.parameters, arguments).bind(&fit.signature, arguments).ok()
}

/// Whether a hole is left open, or is one of the result's that only values in braces give.
pub(super) fn needs_context(signature: &Signature, bindings: &Bindings) -> bool {
    let is_in_result = |at: usize| signature.result.holes >> at & 1 == 1;
    let mut readings = bindings.readings.iter().enumerate();
    readings.any(|(at, reading)| reading.is_none_or(|it| it.is_listed() && is_in_result(at)))
}

/// `wanted` is the result that the context has picked.
pub(super) fn by_context(
    calls: &mut Calls,
    fit: &Fit,
    arguments: &[Value],
    wanted: Option<TypeId>,
) -> Result<InstanceId, NoCallee> {
    let (mut bindings, result) =
        (bound_by(calls, fit, arguments).ok_or(NoCallee::Faulty)?, fit.signature.result);
    let failed = || NoCallee::Failed(Selection::Unbound(Box::new(fit.clone())));
    let pattern = calls.session.types.bare(result.declared);
    let Some(wanted) = wanted else {
        let mut readings = bindings.readings.iter().enumerate();
        if readings.any(|(at, reading)| reading.is_none() && result.holes >> at & 1 == 0) {
            return Err(failed());
        }
        let (unbound, all) = (bindings.first_unbound(), bindings.known());
        bindings.readings.iter_mut().for_each(|reading| _ = reading.take_if(|it| it.is_listed()));
        let open = calls.session.substituted(pattern, &bindings.known());
        let bound = calls.session.order().below(open);
        return Err(NoCallee::Undecided(match unbound {
            Some(hole) => Undecided::Unbound { bound, hole },
            None => Undecided::Context {
                bound,
                default: Some(calls.session.substituted(pattern, &all)),
                is_firm: true,
            },
        }));
    };
    bindings.read_result(&mut calls.session.types, pattern, wanted);
    if bindings.first_unbound().is_some() || calls.session.chooser().out_of_bounds(&bindings).is_some() {
        return Err(failed());
    }
    calls.bound_instance(fit, arguments, &bindings.known()).map_err(NoCallee::Failed)
}

/// The message for a call whose arguments each fit a definition, but bind its holes wrongly or not at all.
pub(super) fn failure(
    calls: &mut Calls,
    set: OverloadsId,
    arguments: &[Value],
    span: Span,
) -> Option<Diagnostic> {
    let definitions = calls.definitions(set);
    let binding = definitions.all.iter().filter(|(_, it)| !it.holes.is_empty() && it.takes(arguments.len()));
    binding.into_iter().find_map(|(function, signature)| {
        let mut chooser = calls.chooser_for(&signature.parameters, arguments);
        if !signature
            .parameters
            .iter()
            .zip(arguments)
            .all(|(parameter, it)| chooser.accept(parameter, it).is_some())
        {
            return None;
        }
        let diagnostic = match chooser.bind(signature, arguments) {
            Err(clash) => clashing(&calls.session.types, &clash, arguments, calls.sources),
            Ok(bindings) => match chooser.out_of_bounds(&bindings) {
                Some((hole, with)) => calls.session.not_subsumed(span, hole, with),
                None => unbound(&calls.session.types, signature, &bindings, span)?,
            },
        };
        Some(calls.with_listed(diagnostic, &[*function], "defined"))
    })
}

fn clashing(
    types: &Types,
    clash: &Clash,
    arguments: &[Value],
    sources: &moot_syntax::preprocess::Sources,
) -> Diagnostic {
    let [first, second] =
        clash.readings.map(|it| (types.show_value(clash.hole, it.with), arguments[it.from].span));
    let message = format!("`{}` cannot be both {} and {}", types.show(clash.hole), first.0, second.0);
    let label = match first.1 == second.1 {
        true => "this has both".into(),
        false => format!("this makes it {}, and {} makes it {}", second.0, sources.quote(first.1), first.0),
    };
    Diagnostic::new(Code::Hole, second.1, message).label(label)
}

fn unbound(types: &Types, signature: &Signature, bindings: &Bindings, span: Span) -> Option<Diagnostic> {
    let hole = bindings.first_unbound()?;
    let at = signature.holes.iter().position(|&own| own == hole)?;
    let diagnostic =
        Diagnostic::new(Code::Hole, span, format!("nothing in this call binds `{}`", types.show(hole)));
    Some(diagnostic.help(match signature.result.holes >> at & 1 {
        1 => format!(
            "give the result to a variable of a type such as {}",
            types.show(signature.result.declared)
        ),
        _ => "a hole is read off an argument's type or an array's length: pass a value that has it".into(),
    }))
}

impl Calls<'_, '_> {
    /// A warning if a hole's common type has no sign, and an argument for it may be negative.
    pub fn sign_warning(&mut self, instance: InstanceId, arguments: &[Value]) -> Option<Diagnostic> {
        let (signature, types) = (self.session.signature_of(instance), &self.session.types);
        let mut given =
            signature.parameters.iter().zip(&self.session.instances[instance].parameters).zip(arguments);
        given.find_map(|((parameter, &ty), argument)| {
            let is_signed =
                types.is_integer(argument.ty) && types.width(argument.ty).1 && argument.ty != Types::CHAR;
            let ty = types.bare(ty);
            (parameter.binds && is_signed && argument.constant.is_none() && types.is_unsigned(ty)).then(
                || {
                    let quoted = self.sources.quote(argument.span);
                    let message = format!(
                        "{quoted} may be negative, but the other arguments make it {}",
                        types.show(ty)
                    );
                    Diagnostic::new(Code::Sign, argument.span, message)
                        .help("cast one of them, so that their signs agree")
                },
            )
        })
    }
}
