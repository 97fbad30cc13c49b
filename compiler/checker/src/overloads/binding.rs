//! Bound holes: what the arguments of a call make of each.

use super::{Chooser, Position, Signature};
use crate::types::{Kind, Length, Passing, TypeId, Types};
use crate::value::Value;
use moot_syntax::collections::Set;

/// By the place of each hole in its signature.
pub struct Bindings {
    pub readings: Vec<Option<Reading>>,
    holes: Vec<TypeId>,
    /// The pairs of structs that are being compared.
    seen: Set<(TypeId, TypeId)>,
}

#[derive(Clone, Copy)]
pub struct Reading {
    pub with: TypeId,
    /// The position of the argument that gave it.
    pub from: usize,
    strength: Strength,
}

/// A stronger reading stands, and the values behind the others are converted.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Strength {
    /// The common type of values in braces.
    Listed,
    /// The common type of arguments.
    Common,
    Exact,
}

/// Two arguments that give a hole different types or values.
pub struct Clash {
    pub hole: TypeId,
    pub readings: [Reading; 2],
}

/// The argument that is being read.
#[derive(Clone, Copy)]
struct Source {
    position: usize,
    /// A bit for each hole that may be read off it.
    holes: u32,
}

impl Reading {
    /// Only values in braces gave it, so the context may still ask for a type that holds them.
    pub fn is_listed(&self) -> bool {
        self.strength == Strength::Listed
    }
}

impl Bindings {
    pub fn new(signature: &Signature) -> Self {
        Self {
            readings: vec![None; signature.holes.len()],
            holes: signature.holes.clone(),
            seen: Set::default(),
        }
    }

    /// The holes that are bound so far, each with what it is bound to.
    pub fn known(&self) -> Vec<(TypeId, TypeId)> {
        self.holes
            .iter()
            .zip(&self.readings)
            .filter_map(|(&hole, it)| Some((hole, it.as_ref()?.with)))
            .collect()
    }

    pub fn first_unbound(&self) -> Option<TypeId> {
        Some(self.holes[self.readings.iter().position(Option::is_none)?])
    }

    /// Reads what the arguments leave open off the result that the context needs.
    pub fn read_result(&mut self, types: &mut Types, result: TypeId, wanted: TypeId) {
        let mut own =
            Self { readings: vec![None; self.holes.len()], holes: self.holes.clone(), seen: Set::default() };
        _ = own.read(types, result, wanted, Source { position: usize::MAX, holes: u32::MAX });
        for (reading, asked) in self.readings.iter_mut().zip(own.readings) {
            let keeps_fraction = |given: Reading| {
                asked.is_some_and(|it| !types.is_floating(given.with) || !types.is_integer(it.with))
            };
            if reading.is_none_or(|given| given.is_listed() && keeps_fraction(given)) {
                *reading = asked;
            }
        }
    }

    /// Reads the holes off a parameter's type, which is settled.
    pub fn read_parameter(&mut self, types: &mut Types, parameter: &Position, ty: TypeId) {
        _ = self.read(types, parameter.ty, ty, Source { position: 0, holes: parameter.holes });
    }

    fn place_of(&self, hole: TypeId, source: Source) -> Option<usize> {
        self.holes.iter().position(|&own| own == hole).filter(|at| source.holes >> at & 1 == 1)
    }

    fn note(&mut self, types: &mut Types, at: usize, new: Reading, value: &Value) -> Result<(), Clash> {
        let old = self.readings[at].get_or_insert(new);
        if new.strength > old.strength {
            *old = new;
        } else if new.strength == old.strength && new.with != old.with {
            let common =
                (new.strength != Strength::Exact).then(|| types.common_type(&Value::of(old.with), value));
            old.with = common.flatten().ok_or(Clash { hole: self.holes[at], readings: [*old, new] })?;
        }
        Ok(())
    }

    fn read(
        &mut self,
        types: &mut Types,
        pattern: TypeId,
        given: TypeId,
        source: Source,
    ) -> Result<(), Clash> {
        let (pattern, given) = (types.bare(pattern), types.whole(types.bare(given)));
        if let Some(at) = self.place_of(pattern, source) {
            let reading = Reading { with: given, from: source.position, strength: Strength::Exact };
            return self.note(types, at, reading, &Value::of(given));
        } else if !types.has_holes(pattern) {
            return Ok(());
        }
        let pairs: Vec<(TypeId, TypeId)> = match (types.kind(pattern), types.kind(given)) {
            (Kind::Array(element, Length::Hole(hole)), Kind::Array(own, Length::Known(length))) => {
                vec![(element, own), (hole, types.intern(Kind::Constant(length as i64)))]
            }
            (Kind::Pointer(to) | Kind::Array(to, _), Kind::Pointer(own) | Kind::Array(own, _)) => {
                vec![(to, own)]
            }
            (Kind::Record(wanted), Kind::Record(own))
                if types.generic_id(pattern) == types.generic_id(given) =>
            {
                let pairs = types.arguments(wanted).into_iter().zip(types.arguments(own));
                pairs.map(|((_, part), (_, own))| (part, own)).collect()
            }
            (Kind::Record(wanted), Kind::Record(own)) if self.seen.insert((pattern, given)) => {
                let fields = types.members(wanted);
                let mut pairs: Vec<_> =
                    fields.iter().filter_map(|it| Some((it.ty, types.member(own, it.name?)?.ty))).collect();
                pairs.extend(types.bases(own).into_iter().map(|base| (pattern, base)));
                pairs
            }
            (wanted @ Kind::Function(_), own @ Kind::Function(_))
            | (wanted @ Kind::Foreign(_), own @ Kind::Foreign(_)) => {
                types.parts(wanted).into_iter().zip(types.parts(own)).collect()
            }
            _ => Vec::new(),
        };
        pairs.into_iter().try_for_each(|(part, own)| self.read(types, part, own, source))
    }

    /// `given` is the type of a value in braces, or stands for a list of them.
    fn read_listed(
        &mut self,
        types: &mut Types,
        pattern: TypeId,
        given: TypeId,
        source: Source,
    ) -> Result<(), Clash> {
        let pattern = types.bare(pattern);
        let Some(elements) = types.listed_elements(given) else {
            let Some(at) = self.place_of(pattern, source) else {
                return self.read(types, pattern, given, source);
            };
            let reading = Reading { with: given, from: source.position, strength: Strength::Listed };
            return self.note(types, at, reading, &Value::of(given));
        };
        if let Kind::Array(_, Length::Hole(hole)) = types.kind(pattern) {
            let count = types.intern(Kind::Constant(elements.len() as i64));
            if let Some(at) = self.place_of(hole, source) {
                // A list may be shorter than an array whose length another argument gives.
                let reading = Reading { with: count, from: source.position, strength: Strength::Common };
                self.note(types, at, reading, &Value::of(count))?;
            }
        }
        for (position, element) in elements.into_iter().enumerate() {
            if let Some(part) = types.filled_part(pattern, position as u64) {
                self.read_listed(types, part, element, source)?;
            }
        }
        Ok(())
    }
}

impl Position {
    /// Whether it is a hole alone, and takes a copy or something that it only reads.
    pub fn converts_to_hole(&self, types: &Types) -> bool {
        self.holes != 0 && self.passing != Passing::Reference && types.is_abstract(types.bare(self.declared))
    }
}

impl Chooser<'_> {
    /// What the settled arguments bind.
    pub fn bind(&mut self, signature: &Signature, arguments: &[Value]) -> Result<Bindings, Clash> {
        let mut bindings = Bindings::new(signature);
        for (position, (parameter, argument)) in signature.parameters.iter().zip(arguments).enumerate() {
            let source = Source { position, holes: parameter.holes };
            bindings.seen.clear();
            if parameter.holes == 0 || parameter.tied || argument.is_open() {
                continue;
            } else if let Some(listed) = argument.listed {
                bindings.read_listed(self.types, parameter.ty, listed, source)?;
            } else if let Some((_, given)) = self.strengthen(parameter, argument) {
                match bindings
                    .place_of(parameter.ty, source)
                    .filter(|_| parameter.converts_to_hole(self.types))
                {
                    Some(at) => {
                        let with = self.types.given_type(argument, true).filter(|&own| own == given);
                        let with = with.map_or(given, |own| self.types.evaluated(own));
                        let reading = Reading { with, from: position, strength: Strength::Common };
                        bindings.note(self.types, at, reading, &Value { ty: with, ..*argument })?
                    }
                    None => bindings.read(self.types, parameter.ty, given, source)?,
                }
            }
        }
        for (at, reading) in bindings.readings.iter_mut().enumerate() {
            if let Some(reading) = reading.as_mut().filter(|it| it.strength == Strength::Common) {
                let pairs = signature.parameters.iter().zip(arguments).filter(|(it, _)| it.holes == 1 << at);
                let values: Vec<Value> = pairs.map(|(_, &argument)| argument).collect();
                reading.with = self.types.keeping_signs(reading.with, &values);
            }
        }
        Ok(bindings)
    }

    /// The first hole that is bound to a type which it does not subsume, and that type.
    pub fn out_of_bounds(&mut self, bindings: &Bindings) -> Option<(TypeId, TypeId)> {
        bindings.known().into_iter().find(|&(hole, with)| !self.subsumes(hole, with))
    }
}

impl Types {
    /// Stands for a list in braces whose values have these types.
    pub fn listed(&mut self, elements: Vec<TypeId>) -> TypeId {
        self.function(crate::types::FunctionType {
            result: Self::BRACES,
            parameters: elements,
            variadic: false,
        })
    }

    fn listed_elements(&self, ty: TypeId) -> Option<Vec<TypeId>> {
        let Kind::Function(id) = self.kind(ty) else { return None };
        (self.functions[id].result == Self::BRACES).then(|| self.functions[id].parameters.clone())
    }
}
