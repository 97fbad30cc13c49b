//! The names of instances: what a typedef calls a type, and the copies that come with it.

use super::names::TypeEntry;
use super::{Declarer, Lazy};
use crate::types::{Kind, TypeId, Types};
use moot_syntax::ast::{Base, Typedef, TypedefId};
use moot_syntax::collections::{Map, Set};
use moot_syntax::symbol::Symbol;

/// Every name that each type goes by, the typedefs' and the copies'.
#[derive(Default)]
pub struct Copies(Map<TypeId, Vec<String>>);

impl Declarer<'_, '_> {
    /// `typedef struct _Ival Ival` and `typedef List<int> Ints` say what messages and the C++ call the type.
    pub fn adopt_name(&mut self, typedef: &Typedef, ty: TypeId) {
        let name = String::from(&self.symbols[typedef.name.symbol]);
        let base = &self.ast.specifier_of(typedef.ty).base;
        let is_merged = self.session.types.merged.values().any(|&it| it == ty);
        match (self.session.types.kind(ty), base) {
            (Kind::Record(id), Base::Tag(_) | Base::Record(_) | Base::Instance { .. }) => {
                let (record, generic) =
                    (&self.session.types.records[id], self.session.types.records[id].generic);
                let is_instance = !record.replacements.is_empty();
                let is_own = self.session.types.generics[generic].declaration.is_some_and(|it| match base {
                    Base::Record(written) => *written == it,
                    Base::Tag(tag) => self.ast.records[it].name.is_some_and(|own| own.symbol == tag.symbol),
                    _ => false,
                });
                if record.name.is_none()
                    && (is_instance || is_own || !is_merged)
                    && (is_instance || !matches!(base, Base::Instance { .. }))
                {
                    let tag = self.session.types.generics[generic]
                        .declaration
                        .and_then(|it| self.ast.records[it].name);
                    let record = &mut self.session.types.records[id];
                    record.name = Some(name.clone());
                    if !is_instance {
                        record.tag = Some(tag.map_or(name.clone(), |it| self.symbols[it.symbol].into()));
                        self.session.types.generics[generic].name = name.clone();
                    }
                }
            }
            (Kind::Enum(id), Base::Enum(_)) if self.ast.enums[id].name.is_none() => {
                self.session.types.enums[id].name = name.clone()
            }
            _ => {}
        }
        self.session.declarations.copies.0.entry(ty).or_default().push(name);
    }

    /// The copy that some `typedef G<...> Name` calls so. Its name always has `Name` in it.
    pub fn copy_named(&mut self, symbol: Symbol) -> Option<TypeId> {
        if self.session.declarations.unchecked.is_some() && !self.session.names.copies.contains_key(&symbol) {
            for id in TypedefId::all(&self.ast.typedefs) {
                if !self.session.declarations.copies_named[id]
                    && self.symbols[symbol].contains(&self.symbols[self.ast.typedefs[id].name.symbol])
                {
                    self.name_copies(id);
                }
            }
        }
        self.session.names.copies.get(&symbol).copied()
    }

    /// Each copy is named by putting the typedef's name in the place of the generic's, or else before its own.
    pub(super) fn name_copies(&mut self, id: TypedefId) {
        let typedef = &self.ast.typedefs[id];
        let specifier = self.ast.specifier_of(typedef.ty);
        let is_running = matches!(self.session.declarations.typedefs[id], Lazy::Running);
        if is_running || std::mem::replace(&mut self.session.declarations.copies_named[id], true) {
            return;
        }
        let Base::Instance { generic: old, replacements } = &specifier.base else { return };
        let (named, instance) = (self.typedef(id), self.base_of(self.ast.type_names[typedef.ty].specifier));
        if named == Types::ERROR
            || self.session.types.is_foreign(instance)
            || !self.ast.type_names[typedef.ty].layers.is_empty()
        {
            return;
        }
        if let Some(TypeEntry::Typedef(earlier)) = self.session.type_entry(*old, false) {
            self.name_copies(earlier);
        }
        let ((generic, substitution), _) = self.session.in_frame(None, |walk| {
            let generic = walk.resolver().named_type(*old);
            (generic, walk.resolver().substitution(generic, replacements, specifier.span).unwrap_or_default())
        });
        let (old, new) = (&self.symbols[old.symbol], &self.symbols[typedef.name.symbol]);
        let rename = |name: &str| {
            if name.contains(old) { name.replacen(old, new, 1) } else { format!("{new}_{name}") }
        };
        let (mut waiting, mut seen) = (vec![generic], Set::default());
        while let Some(original) = waiting.pop() {
            let copy = if original == generic {
                named
            } else {
                self.session.types.substitute(original, &substitution)
            };
            if copy == original
                || substitution.iter().any(|&(replaced, _)| replaced == original)
                || !seen.insert(original)
                || !self.session.within_limits(specifier.span)
            {
                continue;
            }
            self.complete(original);
            waiting.extend(self.session.types.dependencies(original));
            for (name, is_tag, copy) in self.names_to_copy(original, copy, &substitution) {
                self.add_copy(rename(&name), is_tag, copy);
            }
        }
    }

    /// The names of a struct, and of the typedefs that its fields use, each with its copy.
    fn names_to_copy(
        &mut self,
        original: TypeId,
        copy: TypeId,
        substitution: &[(TypeId, TypeId)],
    ) -> Vec<(String, bool, TypeId)> {
        let Some(id) = self.session.types.as_record(original) else { return Vec::new() };
        let record = &self.session.types.records[id];
        let declaration = self.session.types.generic_of(id).declaration.map(|it| &self.ast.records[it]);
        let tag = record.tag.clone().or(declaration
            .and_then(|it| it.name)
            .filter(|_| record.replacements.is_empty())
            .map(|it| self.symbols[it.symbol].into()));
        let typedefs = self.typedefs_in(id);
        let mut names = Vec::new();
        for typedef in typedefs {
            let ty = self.typedef(typedef);
            let copy = self.session.types.substitute(ty, substitution);
            if copy != ty && self.session.types.as_record(ty).is_none() {
                names.push((self.symbols[self.ast.typedefs[typedef].name.symbol].into(), false, copy));
            }
        }
        names.extend(
            self.session
                .declarations
                .copies
                .0
                .get(&original)
                .into_iter()
                .flatten()
                .map(|name| (name.clone(), false, copy)),
        );
        names.extend(tag.map(|tag| (tag, true, copy)));
        names
    }

    /// The typedefs that a struct's fields name, those of its unnamed members included.
    fn typedefs_in(&self, id: crate::types::RecordId) -> Vec<TypedefId> {
        let Some(body) =
            self.session.declarations.record_bodies[self.session.types.records[id].generic].done()
        else {
            return Vec::new();
        };
        let mut typedefs = Vec::new();
        for (specifier, typed) in body.specifiers.iter() {
            match (&self.ast.specifiers[specifier].base, self.session.types.as_record(typed.ty)) {
                (&Base::Record(inner), Some(member)) if self.ast.records[inner].is_member => {
                    typedefs.extend(self.typedefs_in(member))
                }
                _ => typedefs.extend(typed.typedef),
            }
        }
        typedefs
    }

    fn add_copy(&mut self, name: String, is_tag: bool, copy: TypeId) {
        let symbol = self.symbols.find(&name);
        let is_declared =
            symbol.is_some_and(|it| self.session.names.type_in(super::Home::Program, it, false).is_some());
        if let Some(symbol) = symbol {
            self.session.names.copies.entry(symbol).or_insert(copy);
        }
        let Some(record) = self.session.types.as_record(copy).map(|id| &mut self.session.types.records[id])
        else {
            return;
        };
        if is_declared && record.name.as_ref() != Some(&name) {
            return;
        }
        record.name.get_or_insert(name.clone());
        if is_tag {
            record.tag.get_or_insert(name);
        } else if !is_declared {
            self.session.declarations.copies.0.entry(copy).or_default().push(name);
        }
    }
}
