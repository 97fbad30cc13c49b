//! The header of a dispatcher, which must suit every definition that it passes the call on to.

use super::Calls;
use crate::instances::{Dispatch, InstanceId};
use crate::types::{Kind, Passing, TypeId, Types};
use crate::value::Value;
use moot_syntax::ast::Qualifiers;
use moot_syntax::diagnostics::{Code, Diagnostic};
use std::sync::Arc;

type Outcome<T> = Result<T, Arc<Diagnostic>>;

pub(super) fn dispatcher(
    calls: &mut Calls,
    mut dispatch: Dispatch,
    arguments: &[Value],
) -> Outcome<InstanceId> {
    // It says whether an argument is moved.
    let mut model = dispatch.cases[0].callee;
    let mut parameters = Vec::new();
    for (at, argument) in arguments.iter().enumerate() {
        let own = calls.session.types.given_type(argument, false).unwrap_or(argument.ty);
        let taken = dispatch.cases.iter().map(|case| calls.session.instances[case.callee].parameters.get(at));
        let taken: Vec<TypeId> = taken.map(|ty| ty.copied().unwrap_or(own)).collect();
        let is_dynamic = dispatch.positions.contains(&at);
        if !is_dynamic && taken.iter().all(|&ty| ty == taken[0]) {
            parameters.push(calls.session.types.split(taken[0]).0);
            continue;
        } else if !is_dynamic {
            check_convertible(calls, argument, &taken)?;
        }
        let [mut keeps, mut borrows] = [None, None];
        for (case, &ty) in dispatch.cases.iter().zip(&taken) {
            let given = dispatch.arguments(case, arguments)[at].ty;
            if calls.session.types.passing(ty) == Passing::Value && keeps.is_none() && calls.has_drop(given) {
                keeps = Some((case.callee, given));
            }
        }
        for (case, &ty) in dispatch.cases.iter().zip(&taken).filter(|_| keeps.is_some()) {
            let given = dispatch.arguments(case, arguments)[at].ty;
            if calls.session.types.passing(ty) != Passing::Value && borrows.is_none() && calls.has_drop(given)
            {
                borrows = Some((case.callee, given));
            }
        }
        let types = &mut calls.session.types;
        let changes = taken.iter().any(|&ty| types.passing(ty) == Passing::Reference);
        let is_lent = taken.iter().any(|&ty| types.passing(ty) != Passing::Value);
        parameters.push(match (keeps, borrows) {
            (Some((callee, _)), None) if !changes => {
                model = callee;
                own
            }
            _ if changes => types.reference_to(argument.ty, Qualifiers::NONE),
            _ if types.as_record(own).is_some() => types.reference_to(argument.ty, Qualifiers::CONST),
            _ if is_lent && argument.ty == own => types.reference_to(own, Qualifiers::CONST),
            _ => own,
        });
        if let Some((_, kept)) = keeps.filter(|_| borrows.is_some() || changes) {
            let message = format!(
                "{} has a `drop`, and one definition takes it by value while another takes a reference",
                types.show(kept)
            );
            let diagnostic =
                Diagnostic::unplaced(Code::Ownership, message).label("so the argument is never moved");
            dispatch.warning =
                Some(diagnostic.help("take it by reference in all of them, or by value in all"));
        }
    }
    let function = calls.session.instances[model].function;
    Ok(calls.session.scheduler().dispatcher(function, parameters, dispatch))
}

/// The argument is passed on as a variable, and braces, a function's name or a zero then lose their meaning.
fn check_convertible(calls: &mut Calls, argument: &Value, taken: &[TypeId]) -> Outcome<()> {
    let types = &mut calls.session.types;
    let own = types.given_type(argument, false).filter(|&own| types.addressable(own).is_none());
    let converts = |ty: TypeId| {
        own.is_some_and(|own| {
            let (to, variable) = (types.bare(ty), types.place_of(own));
            to == argument.ty || types.rank(&variable, to, &Default::default()).is_some()
        })
    };
    if taken.iter().copied().all(converts) {
        return Ok(());
    }
    let message = "the definitions that this call may go to take one of its arguments as different types";
    let other = taken.iter().find(|&&ty| ty != taken[0]).unwrap_or(&taken[0]);
    let label = format!("one takes {}, and another {}", types.show(taken[0]), types.show(*other));
    Err(Diagnostic::unplaced(Code::Dynamic, message)
        .label(label)
        .help("give that argument a type that all accept")
        .into())
}

/// What the dispatcher returns, unless none of its callees has a result yet.
pub(super) fn result(calls: &mut Calls, id: InstanceId) -> Outcome<Option<TypeId>> {
    let (instances, types) = (&calls.session.instances, &mut calls.session.types);
    let Some(dispatch) = &instances[id].dispatch else { return Ok(instances[id].result) };
    let cases = dispatch.cases.iter().filter_map(|case| Some((case, instances[case.callee].result?)));
    let mut results: Vec<TypeId> = cases.clone().map(|(_, result)| result).collect();
    results.sort();
    results.dedup();
    let mut values: Vec<TypeId> = results.iter().map(|&ty| types.whole(types.bare(ty))).collect();
    values.dedup();
    let Some(&first) = results.first() else { return Ok(None) };
    if first == Types::ERROR {
        return Ok(Some(first));
    } else if results
        .iter()
        .all(|&ty| matches!(types.kind(ty), Kind::Reference(_)) && types.bare(ty) == types.bare(first))
    {
        let qualifiers =
            results.iter().fold(Qualifiers::NONE, |all, &ty| all.with(types.place_of(ty).qualifiers));
        return Ok(Some(types.reference_to(types.bare(first), qualifiers)));
    }
    for (index, &at) in dispatch.positions.iter().enumerate() {
        let dynamic = types.bare(instances[id].parameters[at]);
        let members = types.dynamic_members(dynamic);
        let gives_its_own = cases.clone().all(|(case, result)| types.bare(result) == case.given[index]);
        if (values.len() > 1 || gives_its_own)
            && values.iter().all(|ty| *ty == dynamic || members.contains(ty))
        {
            return Ok(Some(dynamic));
        }
    }
    let mut common = values[0];
    for &next in &values[1..] {
        common = types.common_type(&Value::of(common), &Value::of(next)).ok_or_else(|| {
            let message = format!(
                "the definitions that this call may go to have no common result: one gives {}, and another {}",
                types.show(common),
                types.show(next)
            );
            Diagnostic::unplaced(Code::Dynamic, message).help("give them all one result, which may be a dynamic type")
        })?;
    }
    Ok(Some(common))
}
