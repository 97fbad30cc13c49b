//! The strongest definition that accepts a call's arguments.

use super::Chooser;
use super::definitions::Definitions;
use super::signature::{Position, Signature};
use crate::types::{Kind, Passing, Rank, TypeId, Types};
use crate::value::Value;
use moot_syntax::ast::{FunctionId, Primitive, Qualifiers};
use moot_syntax::collections::Set;
use moot_syntax::source::FileId;
use std::sync::Arc;

/// All about an argument that can sway the choice.
#[derive(PartialEq, Eq, Hash)]
pub struct Argument(TypeId, Option<TypeId>, Qualifiers, u8, [bool; 4]);

/// A definition that accepts the arguments, and how well it takes each.
#[derive(Clone)]
pub struct Fit {
    pub function: FunctionId,
    pub signature: Arc<Signature>,
    ranks: Vec<Rank>,
}

impl Argument {
    pub fn of(it: &Value) -> Self {
        let is_negative = it.may_be_negative || it.constant.is_some_and(|bits| bits < 0);
        Self(
            it.ty,
            it.weakened.or(it.listed),
            it.qualifiers,
            it.bits,
            [it.lvalue, it.is_zero, it.is_text, is_negative],
        )
    }
}

impl Fit {
    fn worst(&self) -> Rank {
        self.ranks.iter().copied().max().unwrap_or(Rank::Same)
    }
}

impl Chooser<'_> {
    /// The definitions that a call with settled arguments can go to: none, one, or several that differ only in
    /// their results. Fails with the rivals if none of them is the strongest.
    pub fn choose(
        &mut self,
        definitions: &Definitions,
        arguments: &[Value],
    ) -> Result<Vec<Fit>, Arc<[FunctionId]>> {
        let arguments = &self.types.wholes(arguments);
        self.choose_once(definitions, arguments).or_else(|rivals| {
            // Where a literal makes two definitions tie, the one that needs no added `const` is called.
            if !arguments.iter().any(|argument| self.is_literal(argument)) {
                return Err(rivals);
            }
            self.text_is_constant = false;
            self.choose_once(definitions, arguments)
        })
    }

    fn is_literal(&self, argument: &Value) -> bool {
        argument.is_text
            && argument.weakened.is_none()
            && matches!(self.types.kind(argument.ty), Kind::Array(..))
    }

    /// The pointer to constant characters that takes the argument as it is, if that is a string literal.
    pub(super) fn constant_text(&mut self, argument: &Value) -> Option<TypeId> {
        match self.types.kind(argument.ty) {
            Kind::Array(unit, _) if self.text_is_constant && self.is_literal(argument) => {
                Some(self.types.pointer_to_constant(unit))
            }
            _ => None,
        }
    }

    fn choose_once(
        &mut self,
        definitions: &Definitions,
        arguments: &[Value],
    ) -> Result<Vec<Fit>, Arc<[FunctionId]>> {
        let mut fits =
            self.own_fits(definitions, arguments).unwrap_or_else(|| self.fits(definitions, arguments));
        if fits.iter().any(|fit| fit.signature.is_fallback) {
            let files: Vec<FileId> =
                fits.iter().filter(|fit| !fit.signature.is_fallback).map(|fit| fit.signature.file).collect();
            fits.retain(|fit| {
                !fit.signature.is_fallback || files.iter().all(|&file| file == fit.signature.file)
            });
        }
        if fits.len() < 2 {
            return Ok(fits);
        }
        let is_own = |fit: &Fit| !fit.signature.in_c_library;
        let mut best = match fits.iter().any(is_own) {
            true => self.strongest(fits, arguments),
            false => self.of_the_c_library(fits, arguments),
        };
        // C that defines its own `pow` or `round` means that one, where no conversion is milder than another.
        if best.iter().any(is_own) && best.iter().all(|fit| fit.worst() > Rank::Same) {
            best.retain(is_own);
        }
        if best.iter().any(|fit| fit.signature.ties() > 0) {
            let all = best.clone();
            best.retain(|fit| {
                !all.iter().any(|other| {
                    other.signature.ties() > fit.signature.ties() && self.is_as_strong(other, fit, arguments)
                })
            });
        }
        let is_tie = best.windows(2).all(|pair| {
            let (a, b) = (&pair[0].signature.parameters, &pair[1].signature.parameters);
            a.len() == b.len() && a.iter().zip(b).all(|(a, b)| a.ty == b.ty && a.is_open() == b.is_open())
        });
        if !is_tie {
            return Err(best.iter().map(|fit| fit.function).collect());
        }
        // Between `&` and `const &`, the argument decides.
        let misbound = |fit: &Fit| {
            let pairs = fit.signature.parameters.iter().zip(arguments);
            pairs
                .filter(|(parameter, given)| {
                    (parameter.passing == Passing::Reference) != (given.lvalue && !given.qualifiers.constant)
                })
                .count()
        };
        let all = best.clone();
        best.retain(|fit| {
            !all.iter().any(|other| {
                other.signature.result.ty == fit.signature.result.ty && misbound(other) < misbound(fit)
            })
        });
        Ok(best)
    }

    /// The full type of each `+` parameter. Fails with a position and a type that the program does not have.
    pub fn chosen_types(
        &mut self,
        fit: &Fit,
        arguments: &[Value],
        bound: &[(TypeId, TypeId)],
    ) -> Result<Vec<TypeId>, (usize, TypeId)> {
        let mut chosen = Vec::new();
        for (at, (parameter, argument)) in fit.signature.parameters.iter().zip(arguments).enumerate() {
            if parameter.strengthened {
                let own = self.strengthen(parameter, argument).map(|(_, ty)| ty);
                // An argument that is below a struct with bound holes keeps its type, as it would for a `+`.
                if parameter.binds && (own.is_none() || parameter.converts_to_hole(self.types)) {
                    chosen.push(self.types.substitute(parameter.declared, bound));
                    continue;
                }
                let ty = own.unwrap_or(Types::ERROR);
                if !parameter.binds && !self.types.is_relevant(ty) {
                    return Err((at, ty));
                }
                let keeps_qualifiers = parameter.passing != Passing::Value && ty == argument.ty;
                let ty = if keeps_qualifiers { self.types.qualified(ty, argument.qualifiers) } else { ty };
                chosen.push(self.types.conform(parameter.declared, ty));
            }
        }
        Ok(chosen)
    }

    /// The definitions that name the arguments' very types, if there are any. No other can beat them, so
    /// a great many definitions for lookalikes need not be compared.
    fn own_fits(&mut self, definitions: &Definitions, arguments: &[Value]) -> Option<Vec<Fit>> {
        let fits =
            definitions.naming(arguments)?.iter().filter_map(|&at| self.fit(&definitions.all[at], arguments));
        let fits: Vec<Fit> = fits.collect();
        let is_own = |fit: &Fit| {
            let mut pairs = fit.signature.parameters.iter().zip(arguments);
            !fit.signature.is_fallback
                && fit.worst() == Rank::Same
                && pairs.all(|(it, given)| it.ty == given.weakened.unwrap_or(given.ty))
        };
        fits.iter().any(is_own).then_some(fits)
    }

    /// The definitions that accept the settled arguments, with conversions if need be.
    pub fn fits(&mut self, definitions: &Definitions, arguments: &[Value]) -> Vec<Fit> {
        let arguments = &self.types.wholes(arguments);
        if let Some(shortlist) = self.shortlist(definitions, arguments) {
            let fits = shortlist.into_iter().filter_map(|at| self.fit(&definitions.all[at], arguments));
            let fits: Vec<Fit> = fits.collect();
            if fits.iter().any(|it| it.worst() == Rank::Same && !it.signature.is_fallback) {
                return fits;
            }
        }
        definitions.all.iter().filter_map(|it| self.fit(it, arguments)).collect()
    }

    /// The same, less some that take no type below the `weakest` that an open argument can have.
    pub fn fits_within(
        &mut self,
        definitions: &Definitions,
        arguments: &[Value],
        weakest: &[Option<Arc<[TypeId]>>],
    ) -> Vec<Fit> {
        let arguments = &self.types.wholes(arguments);
        match self.open_shortlist(definitions, arguments, weakest) {
            Some(places) => {
                places.into_iter().filter_map(|at| self.fit(&definitions.all[at], arguments)).collect()
            }
            None => self.fits(definitions, arguments),
        }
    }

    fn fit(
        &mut self,
        (function, signature): &(FunctionId, Arc<Signature>),
        arguments: &[Value],
    ) -> Option<Fit> {
        if !signature.takes(arguments.len()) {
            return None;
        }
        let mut ranks = Vec::with_capacity(arguments.len());
        for (at, argument) in arguments.iter().enumerate() {
            ranks.push(match signature.parameters.get(at) {
                Some(parameter) => self.accept(parameter, argument)?,
                None => Rank::Last,
            });
        }
        if !signature.holes.is_empty() {
            let bindings = self.bind(signature, arguments).ok()?;
            if self.out_of_bounds(&bindings).is_some() {
                return None;
            }
        }
        Some(Fit { function: *function, signature: signature.clone(), ranks })
    }

    /// How well the parameter takes the argument, if it does. An open one is taken to fit.
    pub fn accept(&mut self, parameter: &Position, argument: &Value) -> Option<Rank> {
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
            let is_pointer = self.types.pointee(parameter.ty).is_some();
            let is_converted = match self.types.kind(argument.ty) {
                Kind::Braces => parameter.passing != Passing::Reference && !is_pointer,
                Kind::Bound(_) | Kind::Primitive(Primitive::Null) => is_pointer,
                _ => is_pointer && self.types.is_empty_closure(argument.ty),
            };
            let converted = (parameter.binds && is_converted).then_some(Rank::Conversion);
            return self.strengthen(parameter, argument).map(|(rank, _)| rank).or(converted);
        } else if argument.ty == parameter.ty
            || (parameter.passing != Passing::Reference && self.constant_text(argument) == Some(parameter.ty))
        {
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
    pub fn strengthen(&mut self, parameter: &Position, argument: &Value) -> Option<(Rank, TypeId)> {
        let bound = parameter.ty;
        match self.types.kind(argument.ty) {
            Kind::ForeignValue | Kind::Primitive(Primitive::Void) if self.types.has_holes(bound) => {
                return None;
            }
            Kind::ForeignValue | Kind::Braces => {}
            Kind::Record(_) if self.types.is_row(argument.ty) => {
                let is_copied = parameter.passing == Passing::Value || parameter.converts_to_hole(self.types);
                let ty = if is_copied { self.types.whole(argument.ty) } else { argument.ty };
                return self.subsumes(bound, ty).then_some((Rank::Same, ty));
            }
            Kind::Array(..)
                if parameter.passing != Passing::Value
                    && (!argument.is_text || matches!(self.types.kind(bound), Kind::Array(..)))
                    && self.subsumes(bound, argument.ty) =>
            {
                return Some((Rank::Same, argument.ty));
            }
            _ => {
                let given = self.types.decayed_type(argument);
                if self.subsumes(bound, given) {
                    return Some((Rank::Same, given));
                } else if self.hierarchy.admits(self.types, bound, given) {
                    return Some((Rank::Promotion, given));
                }
            }
        }
        let converted = match self.types.kind(argument.ty) {
            _ if parameter.passing == Passing::Reference => return None,
            Kind::Bound(set) => self.addresses.sole(set),
            Kind::Primitive(Primitive::Float) => Some(Types::DOUBLE),
            Kind::Pointer(to) | Kind::Array(to, _) => Some(self.types.pointer_to_constant(to)),
            Kind::Enum(_) if self.types.is_scoped(argument.ty) => None,
            _ => self.types.is_integer(argument.ty).then(|| self.types.promoted(argument.ty, argument.bits)),
        };
        if let Some(converted) = converted.filter(|&it| self.subsumes(bound, it)) {
            return Some((Rank::Promotion, converted));
        } else if !self.types.has_holes(bound) {
            return self.rank(argument, bound).map(|rank| (rank, bound));
        }
        None
    }

    /// Those that need the mildest conversions and that no other beats in the settled arguments.
    /// A weaker definition is no fallback: adding an overload must never silently redirect a call.
    pub fn strongest(&mut self, mut fits: Vec<Fit>, arguments: &[Value]) -> Vec<Fit> {
        let arguments = &*self.types.wholes(arguments);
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
            // A plain `char *` beats both `const char *` and all that is weaker.
            (Some(own), Some(other))
                if self.constant_text(argument) == Some(other.ty) && !other.is_open() =>
            {
                own.ty == self.types.decayed_type(argument)
            }
            (Some(own), Some(other)) if self.constant_text(argument) == Some(own.ty) && !own.is_open() => {
                other.ty != self.types.decayed_type(argument)
            }
            (Some(own), Some(other)) if !own.is_open() && a.ranks[at] == Rank::Same => other.is_open(),
            (Some(own), Some(other)) => {
                let given = argument.weakened.unwrap_or_else(|| self.types.decayed_type(argument));
                other.is_open()
                    && self.subsumes(other.ty, own.ty)
                    && (!self.subsumes(own.ty, other.ty)
                        || self.types.kinship(given, own.ty) <= self.types.kinship(given, other.ty))
            }
        })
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
}
