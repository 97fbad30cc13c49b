//! Instantiation: a copy of a type with replacements made, in it and in all that it depends on.

use super::{ForeignType, FunctionType, Kind, Length, RecordId, TypeId, Types};
use moot_syntax::collections::{Map, Set};

/// Pairs of a type and what replaces it. All are replaced at once, and no replacement is rewritten.
pub type Substitution = Vec<(TypeId, TypeId)>;

impl Types {
    pub fn substitute(&mut self, ty: TypeId, replacements: &[(TypeId, TypeId)]) -> TypeId {
        if replacements.is_empty() { ty } else { self.copy(ty, replacements, &mut Map::default()) }
    }

    /// The abstract types left in `ty`, in the order in which it mentions them.
    pub fn holes(&mut self, ty: TypeId) -> Vec<TypeId> {
        let mut holes = Vec::new();
        self.collect_holes(ty, &mut holes, &mut Set::default());
        holes
    }

    /// A type with a hole has no layout.
    pub fn has_holes(&mut self, ty: TypeId) -> bool {
        if let Some(known) = self.entries[ty].has_holes {
            return known;
        }
        let has_holes =
            self.is_abstract(ty) || self.hole_holders(ty).into_iter().any(|part| self.has_holes(part));
        *self.entries[ty].has_holes.insert(has_holes)
    }

    /// Whether `ty` is `sought` or depends on it, through fields too.
    pub fn mentions(&mut self, ty: TypeId, sought: TypeId) -> bool {
        let (mut waiting, mut seen) = (vec![ty], Set::default());
        while let Some(next) = waiting.pop() {
            if next == sought {
                return true;
            } else if seen.insert(next) {
                waiting.extend(self.dependencies(next));
            }
        }
        false
    }

    /// The types of a record's fields, or the parts of any other type.
    pub fn dependencies(&mut self, ty: TypeId) -> Vec<TypeId> {
        match self.kind(ty) {
            Kind::Record(id) => {
                let fields = self.fields(id).unwrap_or_default();
                fields.iter().map(|it| it.ty).chain(self.spread_element(id)).collect()
            }
            kind => self.parts(kind),
        }
    }

    /// `ty` with `to` where it is, or points at, `from`. Other records stay as they are.
    pub fn redirect(&mut self, ty: TypeId, from: TypeId, to: TypeId) -> TypeId {
        if ty == from { to } else { self.map_parts(ty, |types, part| types.redirect(part, from, to)) }
    }

    fn collect_holes(&mut self, ty: TypeId, holes: &mut Vec<TypeId>, seen: &mut Set<TypeId>) {
        if self.has_holes(ty) && seen.insert(ty) {
            holes.extend(self.is_abstract(ty).then_some(ty));
            for part in self.hole_holders(ty) {
                self.collect_holes(part, holes, seen);
            }
        }
    }

    /// The smaller types whose holes are those of `ty`.
    fn hole_holders(&mut self, ty: TypeId) -> Vec<TypeId> {
        let Some(id) = self.as_record(ty) else { return self.parts(self.kind(ty)) };
        let replacements = self.records[id].replacements.clone();
        let (of_holes, of_others): (Vec<_>, Vec<_>) =
            replacements.into_iter().partition(|&(key, _)| self.is_abstract(key));
        let filled =
            |hole: &TypeId| of_holes.iter().find(|(key, _)| key == hole).map_or(*hole, |&(_, with)| with);
        let mut holders: Vec<TypeId> = self.generic_of(id).holes.iter().map(filled).collect();
        // Replacing a whole struct removes the holes that only it mentioned.
        if !of_others.is_empty() {
            holders.retain(|&holder| self.mentions(ty, holder));
            holders.extend(of_others.iter().map(|&(_, with)| with));
        }
        holders
    }

    fn copy(
        &mut self,
        ty: TypeId,
        replacements: &[(TypeId, TypeId)],
        done: &mut Map<TypeId, TypeId>,
    ) -> TypeId {
        if let Some(&(_, with)) = replacements.iter().find(|&&(key, _)| key == ty) {
            return with;
        }
        match self.kind(ty) {
            Kind::Record(id) => done.get(&ty).copied().unwrap_or_else(|| {
                let copy = self.copy_record(id, replacements, done);
                done.insert(ty, copy);
                copy
            }),
            _ => self.map_parts(ty, |types, part| types.copy(part, replacements, done)),
        }
    }

    /// The same generic with the same replacements is one type, however it was reached.
    fn copy_record(
        &mut self,
        id: RecordId,
        replacements: &[(TypeId, TypeId)],
        done: &mut Map<TypeId, TypeId>,
    ) -> TypeId {
        let (generic, earlier) = (self.records[id].generic, self.records[id].replacements.clone());
        let mut all: Substitution =
            earlier.iter().map(|&(key, with)| (key, self.copy(with, replacements, done))).collect();
        for &(key, with) in
            replacements.iter().filter(|(key, _)| earlier.iter().all(|(taken, _)| taken != key))
        {
            let mentioned = if self.is_abstract(key) {
                self.generics[generic].holes.contains(&key)
            } else {
                let declared = self.record(generic, Vec::new());
                self.mentions(declared, key)
            };
            all.extend(mentioned.then_some((key, with)));
        }
        all.retain(|(key, with)| key != with);
        all.sort();
        self.record(generic, all)
    }

    /// Rebuilds any type but a record from its mapped parts.
    fn map_parts(&mut self, ty: TypeId, mut map: impl FnMut(&mut Self, TypeId) -> TypeId) -> TypeId {
        let kind = match self.kind(ty) {
            Kind::Pointer(inner) => Kind::Pointer(map(self, inner)),
            Kind::Array(element, Length::Hole(length)) => {
                let (element, length) = (map(self, element), map(self, length));
                return self.array_with(element, length);
            }
            Kind::Formula(id) => {
                let mut formula = self.values.formulas[id].clone();
                formula.arguments.iter_mut().for_each(|(_, with)| *with = map(self, *with));
                return self.formula(formula);
            }
            Kind::Array(inner, length) => Kind::Array(map(self, inner), length),
            Kind::Reference(inner) => Kind::Reference(map(self, inner)),
            Kind::Strengthened(inner) => Kind::Strengthened(map(self, inner)),
            Kind::Qualified(inner, qualifiers) => {
                let inner = map(self, inner);
                return self.qualified(inner, qualifiers);
            }
            Kind::Function(id) => {
                let FunctionType { result, parameters, variadic } = self.functions[id].clone();
                let (result, parameters) =
                    (map(self, result), parameters.into_iter().map(|it| map(self, it)).collect());
                return self.function(FunctionType { result, parameters, variadic });
            }
            Kind::Foreign(id) => {
                let ForeignType { texts, arguments } = self.foreign[id].clone();
                let arguments = arguments.into_iter().map(|it| map(self, it)).collect();
                return self.foreign_type(ForeignType { texts, arguments });
            }
            _ => return ty,
        };
        self.intern(kind)
    }
}
