//! The definitions that a call chooses among, indexed by type where there are many.

use super::Chooser;
use super::signature::Signature;
use crate::hierarchy::FeatureIndex;
use crate::types::{OverloadsId, Passing, TypeId, Types};
use crate::value::Value;
use moot_syntax::ast::FunctionId;
use moot_syntax::collections::{Map, Set};
use std::sync::Arc;

/// So few definitions are quicker to try one by one.
const FEW: usize = 8;

pub struct Definitions {
    pub all: Vec<(FunctionId, Arc<Signature>)>,
    /// A bit for each position that one of them takes by a `&` that can change.
    pub changed: u64,
    index: Option<Index>,
}

/// The definitions by their type at the position where they differ most.
struct Index {
    position: usize,
    /// With `+` or without.
    naming: Map<TypeId, Vec<usize>>,
    strengthened: Vec<usize>,
    features: FeatureIndex,
    /// Those that take there a type which is no struct and no pointer to one.
    converting: Vec<usize>,
}

moot_syntax::ids!(
    /// The files whose `static` functions count for a call, beside the caller's own.
    Viewpoint
);

/// All that decides which definitions a name stands for.
pub type View = (OverloadsId, Viewpoint);

impl Definitions {
    /// The places of those that have an argument's very type at the indexed position.
    pub(super) fn naming(&self, arguments: &[Value]) -> Option<&[usize]> {
        let index = self.index.as_ref()?;
        let argument = arguments.get(index.position)?;
        index.naming.get(&argument.weakened.unwrap_or(argument.ty)).map(Vec::as_slice)
    }
}

impl Chooser<'_> {
    pub fn definitions(&mut self, all: Vec<(FunctionId, Arc<Signature>)>) -> Definitions {
        let positions = all.iter().flat_map(|(_, signature)| signature.parameters.iter().enumerate());
        let changed = positions.fold(0, |bits, (at, parameter)| {
            bits | u64::from(parameter.passing == Passing::Reference) << at.min(63)
        });
        let index = if all.len() > FEW { self.index(&all) } else { None };
        Definitions { all, changed, index }
    }

    fn index(&mut self, all: &[(FunctionId, Arc<Signature>)]) -> Option<Index> {
        let variety = |&position: &usize| {
            all.iter().filter_map(|(_, it)| Some(it.parameters.get(position)?.ty)).collect::<Set<_>>().len()
        };
        let position = (0..all.iter().map(|(_, it)| it.parameters.len()).max()?).rev().max_by_key(variety)?;
        let (mut naming, mut strengthened, mut bounds) =
            (Map::<_, Vec<_>>::default(), Vec::new(), Vec::new());
        for (at, (_, signature)) in all.iter().enumerate() {
            let parameter = signature.parameters.get(position);
            let ty = parameter.map_or(Types::ANY, |it| it.ty);
            naming.entry(ty).or_default().push(at);
            if parameter.is_none_or(|it| it.is_open()) {
                strengthened.push(at);
                bounds.push(ty);
            }
        }
        let converting = naming.iter().filter(|&(&ty, _)| !self.is_of_a_struct(ty));
        let converting = converting.flat_map(|(_, places)| places).copied().collect();
        Some(Index {
            position,
            naming,
            strengthened,
            features: FeatureIndex::new(self.types, &bounds),
            converting,
        })
    }

    fn is_of_a_struct(&self, ty: TypeId) -> bool {
        self.types.as_record(self.types.pointee(ty).map_or(ty, |to| self.types.bare(to))).is_some()
    }

    /// The same as [`Self::shortlist`] for an open argument. `weakest` has the members of each one's bound.
    pub(super) fn open_shortlist(
        &mut self,
        definitions: &Definitions,
        arguments: &[Value],
        weakest: &[Option<Arc<[TypeId]>>],
    ) -> Option<Vec<usize>> {
        let index = definitions.index.as_ref()?;
        let members = weakest.get(index.position)?.as_ref().filter(|members| members.len() <= FEW)?;
        if arguments[index.position].weakened.is_some() || !members.iter().all(|&ty| self.is_of_a_struct(ty))
        {
            return None;
        }
        let mut found = index.converting.clone();
        for &member in members.iter() {
            for &ty in self.hierarchy.below(self.types, member).iter().chain([&member]) {
                let to = self.types.pointee(ty).map(|to| self.types.bare(to));
                let pointers = to.map(|to| [self.types.pointer(to), self.types.pointer_to_constant(to)]);
                for ty in pointers.into_iter().flatten().chain([ty]) {
                    found.extend(index.naming.get(&ty).into_iter().flatten());
                }
                found.extend(
                    index.features.maybe_above(self.types, ty).into_iter().map(|at| index.strengthened[at]),
                );
            }
        }
        found.sort();
        found.dedup();
        Some(found)
    }

    /// The places in `definitions.all` of a few that include all that accept the arguments as they are.
    pub fn shortlist(&mut self, definitions: &Definitions, arguments: &[Value]) -> Option<Vec<usize>> {
        let index = definitions.index.as_ref()?;
        let argument = arguments.get(index.position).filter(|it| !it.is_open())?;
        let mut found = Vec::new();
        let mut types = vec![argument.weakened.unwrap_or(argument.ty), self.types.decayed_type(argument)];
        types.extend(self.constant_text(argument));
        types.dedup();
        for ty in types {
            found.extend(index.naming.get(&ty).into_iter().flatten());
            found.extend(
                index.features.maybe_above(self.types, ty).into_iter().map(|at| index.strengthened[at]),
            );
        }
        found.sort();
        found.dedup();
        Some(found)
    }
}
