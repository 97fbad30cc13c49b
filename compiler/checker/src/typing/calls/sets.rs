//! The definitions that a name stands for in one file.

use super::choose::{Argument, Selection};
use super::definitions::Family;
use super::{Passing, Signature};
use crate::hierarchy::FeatureIndex;
use crate::types::{OverloadsId, TypeId, Types};
use crate::typing::Checker;
use crate::typing::declare::Meaning;
use crate::typing::value::Value;
use moot_syntax::ast::FunctionId;
use moot_syntax::collections::{Map, Set};
use moot_syntax::source::{FileId, Origin, Span};
use moot_syntax::symbol::Symbol;
use std::sync::Arc;

/// So few definitions are quicker to try one by one.
const FEW: usize = 8;

#[derive(Default)]
pub struct OverloadSets {
    /// The definitions of each protocol operation, `static` ones included.
    pub operations: Map<Symbol, Vec<FunctionId>>,
    pub(super) by_name: Option<Map<Symbol, Arc<[FunctionId]>>>,
    pub(super) families: Map<Symbol, Family>,
    pub(super) selections: Map<(View, Vec<Argument>), Selection>,
    sets: Vec<(Symbol, Option<FileId>)>,
    ids: Map<(Symbol, Option<FileId>), OverloadsId>,
    definitions: Map<View, Arc<Definitions>>,
}

/// A set, and whether a generic function looks at it. That one sees other files' `static` protocol
/// operations too, since the hierarchy counts them.
pub type View = (OverloadsId, bool);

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
}

impl Definitions {
    /// The places of those that have an argument's very type at the indexed position.
    pub(super) fn naming(&self, arguments: &[Value]) -> Option<&[usize]> {
        let index = self.index.as_ref()?;
        let argument = arguments.get(index.position)?;
        index.naming.get(&argument.weakened.unwrap_or(argument.ty)).map(Vec::as_slice)
    }
}

impl OverloadSets {
    /// What was chosen before the hierarchy was there may be wrong.
    pub fn forget_choices(&mut self) {
        self.selections.clear();
        self.definitions.clear();
    }

    pub fn symbol(&self, set: OverloadsId) -> Symbol {
        self.sets[set].0
    }
}

impl Checker<'_> {
    /// `file` is given if it has `static` functions of that name.
    pub(in crate::typing) fn overload_set(&mut self, symbol: Symbol, file: Option<FileId>) -> OverloadsId {
        *self.overloads.ids.entry((symbol, file)).or_insert_with(|| {
            self.types.overload_names.push(self.symbols[symbol].into());
            OverloadsId::push(&mut self.overloads.sets, (symbol, file))
        })
    }

    /// The functions of that name where `span` is, whatever variable may hide them.
    pub(in crate::typing) fn functions_named(&mut self, symbol: Symbol, span: Span) -> Option<OverloadsId> {
        match self.meaning(symbol, span) {
            Some(Meaning::Functions(set)) => Some(set),
            _ if self.namesakes(symbol).is_empty() => None,
            _ => Some(self.overload_set(symbol, None)),
        }
    }

    pub(in crate::typing) fn view(&self, set: OverloadsId) -> View {
        let symbol = self.overloads.symbol(set);
        let is_generic = self.frame.function.is_some_and(|it| self.is_generic(it));
        (set, is_generic && !self.names.private.is_empty() && self.overloads.operations.contains_key(&symbol))
    }

    pub(in crate::typing) fn definitions(&mut self, set: OverloadsId) -> Arc<Definitions> {
        let view = self.view(set);
        if let Some(known) = self.overloads.definitions.get(&view) {
            return known.clone();
        }
        let (symbol, file) = self.overloads.sets[set];
        let operations = self.overloads.operations.get(&symbol).filter(|_| view.1);
        let operations: Set<FunctionId> = operations.into_iter().flatten().copied().collect();
        // Of twins, the file's own hides the shared one, which hides the C library's.
        let distance = |this: &mut Self, id: FunctionId| match this.home(id) {
            _ if !this.is_callable(id) => None,
            _ if this.sources.origin(this.ast.functions[id].span) == Origin::Prelude => Some(3),
            None => Some(1),
            home if home == file => Some(0),
            _ => operations.contains(&id).then_some(2),
        };
        let mut all = Vec::new();
        for &id in self.namesakes(symbol).iter() {
            let Some(own) = distance(self, id) else { continue };
            if !self.twins(id).into_iter().any(|it| it != id && distance(self, it).is_some_and(|it| it < own))
            {
                all.push((id, self.signature(id)));
            }
        }
        let positions = all.iter().flat_map(|(_, it)| it.parameters.iter().enumerate());
        let changed = positions
            .fold(0, |bits, (at, it)| bits | u64::from(it.passing == Passing::Reference) << at.min(63));
        let index = if all.len() > FEW { self.index(&all) } else { None };
        let definitions = Arc::new(Definitions { all, changed, index });
        self.overloads.definitions.insert(view, definitions.clone());
        definitions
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
        Some(Index { position, naming, strengthened, features: FeatureIndex::new(&mut self.types, &bounds) })
    }

    /// The places in `definitions.all` of a few that include all that accept the arguments as they are.
    pub(in crate::typing) fn shortlist(
        &mut self,
        definitions: &Definitions,
        arguments: &[Value],
    ) -> Option<Vec<usize>> {
        let index = definitions.index.as_ref()?;
        let argument = arguments.get(index.position).filter(|it| !it.is_open())?;
        let mut found = Vec::new();
        let mut types = vec![argument.weakened.unwrap_or(argument.ty), self.decayed_type(argument)];
        types.dedup();
        for ty in types {
            found.extend(index.naming.get(&ty).into_iter().flatten());
            found.extend(
                index.features.maybe_above(&mut self.types, ty).into_iter().map(|at| index.strengthened[at]),
            );
        }
        found.sort();
        found.dedup();
        Some(found)
    }
}
