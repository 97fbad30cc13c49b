//! Warns of definitions in different files that some call would find ambiguous.

use super::{Calls, Selection};
use crate::overloads::Position;
use crate::types::{OverloadsId, TypeId, Types};
use crate::value::Value;
use moot_syntax::ast::FunctionId;
use moot_syntax::collections::{Map, Set};
use moot_syntax::diagnostics::{Code, Diagnostic};
use moot_syntax::source::{FileId, Origin};
use std::collections::BTreeSet;

/// The most lists of arguments that are tried on one pair.
const WITNESSES: usize = 32;
/// The most pairs that are tried for one name.
const PAIRS: usize = 20_000;
/// Definitions for equivalent types take the same arguments, so this many from each of two files stand for all.
const EQUIVALENTS: usize = 4;

impl Calls<'_, '_> {
    pub fn warn_of_rivals(&mut self) {
        let mut seen = Set::default();
        for id in FunctionId::all(&self.ast.functions) {
            let function = &self.ast.functions[id];
            let is_own = self.sources.origin(function.span) == Origin::User;
            if is_own
                && !self.session.stopped
                && self.session.is_generic(id)
                && seen.insert(function.name.symbol)
            {
                let namesakes = self.session.declarer().namesakes(function.name.symbol);
                if namesakes.iter().any(|&it| self.ast.functions[it].span.file != function.span.file) {
                    let set = self.session.declarer().overload_set(function.name.symbol, None);
                    for pair in self.overlapping(set) {
                        self.judge_pair(set, pair);
                    }
                }
            }
        }
    }

    /// The pairs from different files that share a type at the position that each finds the most telling.
    /// A definition with no `+` is the strongest whenever it accepts, so it has no rivals.
    fn overlapping(&mut self, set: OverloadsId) -> Vec<[FunctionId; 2]> {
        let definitions = self.definitions(set);
        let generic: Vec<_> = definitions.all.iter().filter(|(_, it)| it.is_generic).collect();
        let mut pairs = Set::default();
        for arity in generic.iter().map(|(_, it)| it.parameters.len()).collect::<BTreeSet<_>>() {
            let alike: Vec<_> = generic.iter().filter(|(_, it)| it.parameters.len() == arity).collect();
            let variety =
                |&at: &usize| alike.iter().map(|(_, it)| it.parameters[at].ty).collect::<Set<_>>().len();
            let Some(position) = (0..arity).max_by_key(variety) else { continue };
            let mut takers = Map::<TypeId, Vec<FunctionId>>::default();
            // For each type that a `+` names: the first one that is equivalent to it.
            let (mut classes, mut tried) =
                (Map::<TypeId, TypeId>::default(), Map::<TypeId, Vec<FileId>>::default());
            for (id, signature) in alike {
                let parameter = signature.parameters[position];
                if parameter.is_open() && self.session.types.as_record(parameter.ty).is_some() {
                    let class = classes.get(&parameter.ty).copied().unwrap_or(parameter.ty);
                    let files = tried.entry(class).or_default();
                    let from_here = files.iter().filter(|&&file| file == signature.file).count();
                    if class != parameter.ty && (from_here >= EQUIVALENTS || files.len() >= 2 * EQUIVALENTS) {
                        continue;
                    } else if files.is_empty() {
                        for ty in self
                            .taken_by(&parameter)
                            .into_iter()
                            .filter(|&ty| self.session.subsumes(ty, class))
                        {
                            classes.entry(ty).or_insert(class);
                        }
                    }
                    files.push(signature.file);
                }
                for ty in self.taken_by(&parameter) {
                    let earlier = takers.entry(ty).or_default();
                    let spans = |other: FunctionId| [other, *id].map(|it| self.ast.functions[it].span);
                    let room = PAIRS.saturating_sub(pairs.len());
                    pairs.extend(earlier.iter().take(room).map(|&other| [other, *id]).filter(|pair| {
                        let [a, b] = spans(pair[0]);
                        a.file != b.file && [a, b].iter().any(|&it| self.sources.origin(it) == Origin::User)
                    }));
                    earlier.push(*id);
                }
            }
        }
        let mut pairs: Vec<_> = pairs.into_iter().collect();
        pairs.sort();
        pairs
    }

    /// The types that arguments can have and that the parameter takes as they are.
    fn taken_by(&mut self, parameter: &Position) -> Vec<TypeId> {
        if !parameter.is_open() {
            return vec![parameter.ty];
        }
        let below = self.session.hierarchy.below(&mut self.session.types, parameter.ty);
        below.iter().copied().filter(|&ty| ty != Types::VOID && !self.session.types.has_holes(ty)).collect()
    }

    fn judge_pair(&mut self, set: OverloadsId, pair: [FunctionId; 2]) {
        let [first, second] = pair.map(|it| self.session.declarer().signature(it));
        let mut is_below = |a: &[Position], b: &[Position]| {
            a.iter().zip(b).all(|(a, b)| self.session.subsumes(b.ty, a.ty) && (b.is_open() || !a.is_open()))
        };
        if is_below(&first.parameters, &second.parameters) != is_below(&second.parameters, &first.parameters)
        {
            return;
        }
        let mut witnesses: Vec<Vec<Value>> = vec![Vec::new()];
        for (a, b) in first.parameters.iter().zip(&second.parameters) {
            let (narrow, wide) = if a.ty == Types::ANY || !b.is_open() { (b, a) } else { (a, b) };
            let mut shared = if narrow.ty == Types::ANY { vec![Types::INT] } else { self.taken_by(narrow) };
            shared.retain(|&ty| ty == wide.ty || (wide.is_open() && self.session.subsumes(wide.ty, ty)));
            let longer = shared.iter().flat_map(|&ty| witnesses.iter().map(move |it| (it, ty)));
            witnesses = longer
                .take(WITNESSES)
                .map(|(it, ty)| [&it[..], &[self.session.types.place_of(ty)]].concat())
                .collect();
        }
        for arguments in witnesses {
            if matches!(self.select(set, &arguments), Selection::Ambiguous(rivals) if pair.iter().all(|it| rivals.contains(it)))
            {
                let is_own =
                    |id: FunctionId| self.sources.origin(self.ast.functions[id].span) == Origin::User;
                let (own, other) = if is_own(pair[1]) { (pair[1], pair[0]) } else { (pair[0], pair[1]) };
                let message = format!(
                    "`{}` is incomparable with a definition in another file",
                    self.show_function(own)
                );
                let diagnostic =
                    Diagnostic::new(Code::Incomparable, self.ast.functions[own].name.span, message)
                        .label(format!("a call `{}` would be ambiguous", self.show_call(set, &arguments)));
                let diagnostic = self.with_listed(diagnostic, &[other], "rival");
                let help = format!(
                    "define `{}` to settle it",
                    self.settling_signature(set, &arguments, &pair, &pair)
                );
                return self.session.diagnostics.push(diagnostic.help(help));
            }
        }
    }
}
