//! The condition on shape.

use crate::types::{Form, GenericId, Kind, Length, RecordId, TypeId, Types};
use moot_syntax::symbol::Symbol;

/// A pair that must hold for another to.
#[derive(Clone, Copy)]
pub struct Part {
    pub step: Step,
    pub weaker: TypeId,
    pub stronger: TypeId,
}

/// How an expression reaches a part from the whole.
#[derive(Clone, Copy)]
pub enum Step {
    Field(Symbol),
    Pointee,
    Element,
    /// A parameter or the result of a function type.
    Call,
}

/// Why two shapes cannot match, whatever their parts.
pub enum Misfit {
    Lacks(Step),
    Mark(GenericId),
    /// A pointer to `const` is not below a pointer to something that can change.
    Qualifiers,
    Different,
}

/// The pairs that the shapes of `weaker` and `stronger` depend on.
pub fn parts(types: &mut Types, weaker: TypeId, stronger: TypeId) -> Result<Vec<Part>, Misfit> {
    let part = |step, weaker, stronger| Part { step, weaker, stronger };
    match (types.kind(weaker), types.kind(stronger)) {
        (Kind::Any | Kind::Abstract(_), _) => Ok(Vec::new()),
        _ if weaker == stronger => Ok(Vec::new()),
        // Their fields follow from what fills their holes.
        (Kind::Record(wanted), Kind::Record(given))
            if types.form(weaker) != Form::Plain || types.is_dynamic(stronger) =>
        {
            let pairs = types.arguments(wanted).into_iter().zip(types.arguments(given));
            let parts = pairs.map(|((_, weaker), (_, stronger))| part(Step::Element, weaker, stronger));
            let is_instance = types.generic_id(weaker) == types.generic_id(stronger);
            is_instance.then(|| parts.collect()).ok_or(Misfit::Different)
        }
        (Kind::Record(wanted), given) => {
            let given = if let Kind::Record(given) = given { Some(given) } else { None };
            let mut parts = Vec::new();
            for field in types.members(wanted).iter() {
                let Some(name) = field.name else { continue };
                let own =
                    given.and_then(|it| types.member(it, name)).ok_or(Misfit::Lacks(Step::Field(name)))?;
                if own.ty != field.ty {
                    parts.push(part(Step::Field(name), field.ty, own.ty));
                }
            }
            if given.is_some_and(|given| !values_agree(types, wanted, given)) {
                return Err(Misfit::Different);
            }
            let (wanted, given) =
                (types.generic_of(wanted), types.generic_of(given.ok_or(Misfit::Different)?));
            match wanted.marks.iter().find(|mark| !given.marks.contains(mark)) {
                // Nothing is known of a struct with no definition.
                _ if wanted.is_union != given.is_union
                    || given.closure.is_some()
                    || wanted.fields.is_none()
                    || given.fields.is_none() =>
                {
                    Err(Misfit::Different)
                }
                Some(&mark) => Err(Misfit::Mark(mark)),
                None => Ok(parts),
            }
        }
        (Kind::Pointer(wanted), Kind::Pointer(given))
            if types.split(wanted).1.covers(types.split(given).1) =>
        {
            Ok(vec![part(Step::Pointee, wanted, given)])
        }
        (Kind::Pointer(_), Kind::Pointer(_)) => Err(Misfit::Qualifiers),
        (Kind::Pointer(_), _) => Err(Misfit::Lacks(Step::Pointee)),
        (Kind::Array(wanted, length), Kind::Array(given, same))
            if length == same
                || matches!((length, same), (Length::Hole(_), Length::Known(_) | Length::Hole(_))) =>
        {
            Ok(vec![part(Step::Element, wanted, given)])
        }
        (Kind::Function(wanted), Kind::Function(given)) => {
            let (wanted, given) = (&types.functions[wanted], &types.functions[given]);
            let has_plus = |ty| matches!(types.kind(ty), Kind::Strengthened(_));
            let pairs =
                wanted.parameters.iter().zip(&given.parameters).chain([(&wanted.result, &given.result)]);
            let parts: Vec<Part> =
                pairs.map(|(&weaker, &stronger)| part(Step::Call, weaker, stronger)).collect();
            let alike =
                wanted.parameters.len() == given.parameters.len() && wanted.variadic == given.variadic;
            if alike && parts.iter().all(|it| has_plus(it.stronger) || !has_plus(it.weaker)) {
                Ok(parts)
            } else {
                Err(Misfit::Different)
            }
        }
        (Kind::Foreign(wanted), Kind::Foreign(given)) if types.has_holes(weaker) => {
            let (wanted, given) = (&types.foreign[wanted], &types.foreign[given]);
            let pairs = wanted.arguments.iter().zip(&given.arguments);
            let parts = pairs.map(|(&weaker, &stronger)| part(Step::Call, weaker, stronger));
            if wanted.texts == given.texts { Ok(parts.collect()) } else { Err(Misfit::Different) }
        }
        _ => Err(Misfit::Different),
    }
}

/// A value subsumes only itself, even where two instances of a struct have the same fields.
fn values_agree(types: &mut Types, wanted: RecordId, given: RecordId) -> bool {
    if types.values.holes.is_empty() {
        return true;
    }
    let (generic, mut given) = (types.records[wanted].generic, Some(given));
    while let Some(heir) = given.filter(|&record| types.records[record].generic != generic) {
        given = types.bases(heir).first().and_then(|&base| types.as_record(base));
    }
    let mut pairs =
        given.iter().flat_map(|&given| types.arguments(wanted).into_iter().zip(types.arguments(given)));
    pairs.all(|((_, value), (_, own))| value == own || !matches!(types.kind(value), Kind::Constant(_)))
}
