//! The strongest definition that accepts a call's arguments.

use super::{InstanceId, Passing, Position, Signature};
use crate::types::Rank;
use crate::types::{Kind, OverloadsId, TypeId, Types};
use crate::typing::Checker;
use crate::typing::value::Value;
use moot_syntax::ast::{FunctionId, Primitive, Qualifiers};
use moot_syntax::collections::Set;
use moot_syntax::source::Origin;
use std::collections::VecDeque;
use std::sync::Arc;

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

/// All about an argument that can sway the choice.
#[derive(PartialEq, Eq, Hash)]
pub struct Argument(TypeId, Option<TypeId>, Qualifiers, u8, [bool; 3]);

/// A definition that accepts the arguments, and how well it takes each.
#[derive(Clone)]
pub struct Fit {
    pub function: FunctionId,
    pub signature: Arc<Signature>,
    ranks: Vec<Rank>,
}

impl Argument {
    pub fn of(it: &Value) -> Self {
        Self(it.ty, it.weakened, it.qualifiers, it.bits, [it.lvalue, it.is_zero, it.is_text])
    }
}

impl Fit {
    fn worst(&self) -> Rank {
        self.ranks.iter().copied().max().unwrap_or(Rank::Same)
    }
}

impl Checker<'_> {
    /// The arguments are settled.
    pub(in crate::typing) fn select(&mut self, set: OverloadsId, arguments: &[Value]) -> Selection {
        let key = (self.view(set), arguments.iter().map(Argument::of).collect());
        if let Some(known) = self.overloads.selections.get(&key) {
            return known.clone();
        }
        let selection = self.select_afresh(set, arguments);
        // The program may yet instantiate the type.
        if !matches!(selection, Selection::Irrelevant(..)) {
            self.overloads.selections.insert(key, selection.clone());
        }
        selection
    }

    fn select_afresh(&mut self, set: OverloadsId, arguments: &[Value]) -> Selection {
        let fits = self.own_fits(set, arguments).unwrap_or_else(|| self.fits(set, arguments));
        if let [only] = &fits[..] {
            return self.instance_for(only, arguments).map_or_else(|irrelevant| irrelevant, Selection::One);
        }
        let in_c_library =
            |it: &Fit| self.sources.origin(self.ast.functions[it.function].span) == Origin::Prelude;
        let mut best = match fits.iter().all(in_c_library) {
            true => self.of_the_c_library(fits, arguments),
            false => self.strongest(fits, arguments),
        };
        // C that defines its own `pow` or `round` means that one, where no conversion is milder than another.
        let is_own = |it: &Fit| self.sources.origin(self.ast.functions[it.function].span) != Origin::Prelude;
        if best.iter().any(is_own) && best.iter().all(|it| it.ranks.iter().any(|&rank| rank > Rank::Same)) {
            best.retain(is_own);
        }
        let is_tie = best.windows(2).all(|pair| {
            let (a, b) = (&pair[0].signature.parameters, &pair[1].signature.parameters);
            a.len() == b.len() && a.iter().zip(b).all(|(a, b)| a.ty == b.ty && a.is_open() == b.is_open())
        });
        if best.is_empty() {
            return Selection::Nothing;
        } else if !is_tie {
            return Selection::Ambiguous(best.iter().map(|it| it.function).collect());
        }
        // Between `&` and `const &`, the argument decides.
        let misbound = |fit: &Fit| {
            let pairs = fit.signature.parameters.iter().zip(arguments);
            pairs
                .filter(|(it, given)| {
                    (it.passing == Passing::Reference) != (given.lvalue && !given.qualifiers.constant)
                })
                .count()
        };
        let all = best.clone();
        best.retain(|it| {
            !all.iter().any(|other| {
                other.signature.result.ty == it.signature.result.ty && misbound(other) < misbound(it)
            })
        });
        let mut instances = Vec::new();
        for fit in &best {
            match self.instance_for(fit, arguments) {
                Ok(instance) => instances.push(instance),
                Err(irrelevant) => return irrelevant,
            }
        }
        if let [only] = instances[..] { Selection::One(only) } else { Selection::Tied(instances.into()) }
    }

    /// The definitions that name the arguments' very types, if there are any. No other can beat them, so
    /// a great many definitions for lookalikes need not be compared.
    fn own_fits(&mut self, set: OverloadsId, arguments: &[Value]) -> Option<Vec<Fit>> {
        let definitions = self.definitions(set);
        let fits =
            definitions.naming(arguments)?.iter().filter_map(|&at| self.fit(&definitions.all[at], arguments));
        let fits: Vec<Fit> = fits.collect();
        let is_own = |fit: &Fit| {
            let mut pairs = fit.signature.parameters.iter().zip(arguments);
            fit.worst() == Rank::Same && pairs.all(|(it, given)| it.ty == given.weakened.unwrap_or(given.ty))
        };
        fits.iter().any(is_own).then_some(fits)
    }

    /// The definitions that accept the settled arguments, with conversions if need be.
    pub(in crate::typing) fn fits(&mut self, set: OverloadsId, arguments: &[Value]) -> Vec<Fit> {
        let definitions = self.definitions(set);
        if let Some(shortlist) = self.shortlist(&definitions, arguments) {
            let fits = shortlist.into_iter().filter_map(|at| self.fit(&definitions.all[at], arguments));
            let fits: Vec<Fit> = fits.collect();
            if fits.iter().any(|it| it.worst() == Rank::Same) {
                return fits;
            }
        }
        definitions.all.iter().filter_map(|it| self.fit(it, arguments)).collect()
    }

    fn fit(
        &mut self,
        (function, signature): &(FunctionId, Arc<Signature>),
        arguments: &[Value],
    ) -> Option<Fit> {
        if !self.takes(*function, arguments.len()) {
            return None;
        }
        let mut ranks = Vec::with_capacity(arguments.len());
        for (at, argument) in arguments.iter().enumerate() {
            ranks.push(match signature.parameters.get(at) {
                Some(parameter) => self.accept(parameter, argument)?,
                None => Rank::Last,
            });
        }
        Some(Fit { function: *function, signature: signature.clone(), ranks })
    }

    pub(super) fn takes(&self, function: FunctionId, count: usize) -> bool {
        let function = &self.ast.functions[function];
        count == function.parameters.len() || (function.variadic && count > function.parameters.len())
    }

    /// How well the parameter takes the argument, if it does. An open one is taken to fit.
    pub(super) fn accept(&mut self, parameter: &Position, argument: &Value) -> Option<Rank> {
        if let Some(weakened) = argument.weakened {
            let accepts =
                weakened == parameter.ty || (parameter.is_open() && self.subsumes(parameter.ty, weakened));
            let has_type = !parameter.strengthened
                || argument.is_open()
                || self.strengthen(parameter, argument).is_some();
            return (accepts && has_type).then_some(Rank::Same);
        } else if parameter.tied || parameter.ty == Types::ERROR || argument.is_open() {
            return Some(Rank::Same);
        } else if parameter.strengthened {
            return self.strengthen(parameter, argument).map(|(rank, _)| rank);
        } else if argument.ty == parameter.ty {
            return Some(Rank::Same);
        }
        let judged_by_cpp = self.types.is_foreign(argument.ty) || self.types.is_foreign(parameter.ty);
        let is_function = matches!(self.types.kind(parameter.ty), Kind::Function(_));
        let ty = if is_function { self.types.pointer(parameter.ty) } else { parameter.ty };
        match parameter.passing {
            Passing::Reference if !judged_by_cpp && !is_function => None,
            _ => self.rank(argument, ty),
        }
    }

    /// The type that a `+` parameter becomes for the argument.
    pub(in crate::typing) fn strengthen(
        &mut self,
        parameter: &Position,
        argument: &Value,
    ) -> Option<(Rank, TypeId)> {
        let bound = parameter.ty;
        match self.types.kind(argument.ty) {
            Kind::ForeignValue | Kind::Primitive(Primitive::Void) if self.types.has_holes(bound) => {
                return None;
            }
            Kind::ForeignValue | Kind::Braces => {}
            Kind::Array(..)
                if parameter.passing != Passing::Value
                    && !argument.is_text
                    && self.subsumes(bound, argument.ty) =>
            {
                return Some((Rank::Same, argument.ty));
            }
            _ => {
                let given = self.decayed_type(argument);
                if self.subsumes(bound, given) {
                    return Some((Rank::Same, given));
                } else if self.admits(bound, given) {
                    return Some((Rank::Promotion, given));
                }
            }
        }
        let converted = match self.types.kind(argument.ty) {
            _ if parameter.passing == Passing::Reference => return None,
            Kind::Bound(set) => self.sole_pointer_type(set),
            Kind::Primitive(Primitive::Float) => Some(Types::DOUBLE),
            Kind::Pointer(to) | Kind::Array(to, _) => Some(self.pointer_to_constant(to)),
            _ => self.types.is_integer(argument.ty).then(|| self.types.promoted(argument.ty, argument.bits)),
        };
        if let Some(converted) = converted.filter(|&it| self.subsumes(bound, it)) {
            return Some((Rank::Promotion, converted));
        } else if !self.types.has_holes(bound) {
            return self.rank(argument, bound).map(|rank| (rank, bound));
        }
        None
    }

    /// Whether `bound+` may become `ty`. Beyond subsumption, `any+ *` takes a pointer to something constant.
    pub(in crate::typing) fn admits(&mut self, bound: TypeId, ty: TypeId) -> bool {
        self.subsumes(bound, ty)
            || (self.types.pointee(bound).is_some_and(|to| self.types.bare(to) == Types::ANY)
                && self.types.pointee(ty).is_some())
    }

    /// Those that need the mildest conversions and that no other beats in the settled arguments.
    /// A weaker definition is no fallback: adding an overload must never silently redirect a call.
    pub(in crate::typing) fn strongest(&mut self, mut fits: Vec<Fit>, arguments: &[Value]) -> Vec<Fit> {
        let mildest = fits.iter().map(Fit::worst).min();
        fits.retain(|it| Some(it.worst()) == mildest);
        if fits.len() < 2 {
            return fits;
        }
        // Many may be alike in the settled arguments, and one stands for them all.
        let sways = |at: usize| !arguments[at].is_open() || arguments[at].weakened.is_some();
        let key = |fit: &Fit| -> Vec<_> {
            let parameter = |at| fit.signature.parameters.get(at).map(|it: &Position| (it.ty, it.is_open()));
            (0..arguments.len()).filter(|&at| sways(at)).map(|at| (parameter(at), fit.ranks[at])).collect()
        };
        let (mut best, mut seen) = (Vec::<&Fit>::new(), Set::default());
        for fit in fits.iter().filter(|it| seen.insert(key(it))) {
            if !best.iter().any(|other| self.beats(other, fit, arguments)) {
                best.retain(|other| !self.beats(fit, other, arguments));
                best.push(fit);
            }
        }
        let best: Set<_> = best.into_iter().map(key).collect();
        fits.retain(|it| best.contains(&key(it)));
        fits
    }

    fn beats(&mut self, a: &Fit, b: &Fit, arguments: &[Value]) -> bool {
        self.is_as_strong(a, b, arguments) && !self.is_as_strong(b, a, arguments)
    }

    fn is_as_strong(&mut self, a: &Fit, b: &Fit, arguments: &[Value]) -> bool {
        let mut settled =
            arguments.iter().enumerate().filter(|(_, it)| !it.is_open() || it.weakened.is_some());
        settled.all(|(at, argument)| match (a.signature.parameters.get(at), b.signature.parameters.get(at)) {
            _ if a.ranks[at] != b.ranks[at] => a.ranks[at] < b.ranks[at],
            (_, None) => true,
            (None, _) => false,
            (Some(a), Some(b)) if a.ty == b.ty => !a.is_open() || b.is_open(),
            (Some(own), Some(other)) if !own.is_open() && a.ranks[at] == Rank::Same => other.is_open(),
            (Some(own), Some(other)) => {
                let given = argument.weakened.unwrap_or_else(|| self.decayed_type(argument));
                other.is_open()
                    && self.subsumes(other.ty, own.ty)
                    && (!self.subsumes(own.ty, other.ty)
                        || self.kinship(given, own.ty) <= self.kinship(given, other.ty))
            }
        })
    }

    /// The steps of instantiation and inheritance that lead from `ancestor` to `ty`, or the most there can be.
    pub(super) fn kinship(&mut self, ty: TypeId, ancestor: TypeId) -> u32 {
        let (ty, ancestor) = (self.types.bare(ty), self.types.bare(ancestor));
        if let (Some(to), Some(above)) = (self.types.pointee(ty), self.types.pointee(ancestor)) {
            return self.kinship(to, above);
        }
        let generic = |types: &Types, ty| types.as_record(ty).map(|it| types.records[it].generic);
        let (mut waiting, mut seen) = (VecDeque::from([(ty, 0)]), Set::default());
        while let Some((next, steps)) = waiting.pop_front() {
            if next == ancestor {
                return steps;
            }
            let Some(record) = self.types.as_record(next).filter(|_| seen.insert(next)) else { continue };
            if generic(&self.types, next) == generic(&self.types, ancestor) {
                return steps + 1;
            }
            waiting.extend(self.types.bases(record).into_iter().map(|base| (base, steps + 2)));
        }
        u32::MAX
    }

    /// C++ computes in `double` where a mathematical function's arguments are mixed or integers.
    fn of_the_c_library(&mut self, mut fits: Vec<Fit>, arguments: &[Value]) -> Vec<Fit> {
        let extended = Types::primitive(Primitive::LongDouble);
        let is_extended = arguments.iter().any(|it| it.ty == extended);
        let starts_extended =
            |fit: &Fit| fit.signature.parameters.first().is_some_and(|it| it.ty == extended);
        let first_is_integer = arguments.first().is_some_and(|it| self.types.is_number(it.ty));
        fits.sort_by_key(|it| {
            let first =
                if first_is_integer { Rank::Same } else { it.ranks.first().copied().unwrap_or(Rank::Same) };
            (it.worst(), first, is_extended && !starts_extended(it))
        });
        fits.truncate(1);
        fits
    }

    pub(in crate::typing) fn instance_for(
        &mut self,
        fit: &Fit,
        arguments: &[Value],
    ) -> Result<InstanceId, Selection> {
        let mut chosen = Vec::new();
        for (at, (parameter, argument)) in fit.signature.parameters.iter().zip(arguments).enumerate() {
            if parameter.strengthened {
                let ty = self.strengthen(parameter, argument).map_or(Types::ERROR, |(_, ty)| ty);
                if !self.types.is_relevant(ty) {
                    return Err(Selection::Irrelevant(at, ty));
                }
                let keeps_qualifiers = parameter.passing != Passing::Value && ty == argument.ty;
                let ty = if keeps_qualifiers { self.types.qualified(ty, argument.qualifiers) } else { ty };
                chosen.push(self.conform(parameter.declared, ty));
            }
        }
        Ok(self.instance(fit.function, chosen, None))
    }
}
