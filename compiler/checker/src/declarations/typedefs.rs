//! Typedefs, and the types that other names stand for.

use super::names::TypeEntry;
use super::{Declarer, Lazy};
use crate::types::{Kind, TypeId, Types};
use moot_syntax::ast::{Base, SpecifierId, TypedefId};

impl Declarer<'_, '_> {
    /// Most specifiers name a type that is known already, and so need no frame in which to resolve it.
    fn settled_type(&mut self, base: &Base) -> Option<TypeId> {
        let name = match *base {
            Base::Primitive(primitive) => return Some(Types::primitive(primitive)),
            Base::Any => return Some(Types::ANY),
            Base::Name(name) => name,
            _ => return None,
        };
        let entry = self.session.type_entry(name, false)?;
        let is_settled = match entry {
            TypeEntry::Typedef(id) => self.session.declarations.typedefs[id].done().is_some(),
            TypeEntry::Record(id) => self.session.declarations.records[id].is_some(),
            TypeEntry::Enum(id) => self.session.declarations.enums[id].done().is_some(),
            TypeEntry::Abstract(_) => true,
        };
        is_settled.then(|| self.entry_type(entry))
    }

    pub fn entry_type(&mut self, entry: TypeEntry) -> TypeId {
        match entry {
            TypeEntry::Typedef(id) => self.typedef(id),
            TypeEntry::Abstract(id) => self.session.types.intern(Kind::Abstract(id)),
            TypeEntry::Record(id) => self.record_type(id),
            TypeEntry::Enum(id) => self.enum_type(id),
        }
    }

    pub(super) fn typedef(&mut self, id: TypedefId) -> TypeId {
        let typedef = &self.ast.typedefs[id];
        if self.session.declarations.typedefs[id].done().is_none()
            && self.start(|it| &mut it.typedefs[id], &self.symbols[typedef.name.symbol], typedef.name.span)
        {
            let resolved = self.session.in_declaration(None, |resolver| resolver.resolve_typedef(id));
            self.session.types.mark_written(resolved.0);
            self.session.declarations.typedefs[id] = Lazy::Done(resolved);
        }
        self.session.declarations.typedefs[id].done().map_or(Types::ERROR, |(ty, _)| *ty)
    }

    /// A typedef may be repeated, for the same type.
    pub(super) fn check_typedefs(&mut self) {
        for id in TypedefId::all(&self.ast.typedefs) {
            let name = self.ast.typedefs[id].name;
            let key = (name.symbol, false, self.home_of(name));
            if let Some(&TypeEntry::Typedef(first)) = self.session.names.types.get(&key)
                && self.typedef(first) != self.typedef(id)
            {
                self.duplicate(name, self.ast.typedefs[first].name.span);
            }
        }
    }

    /// The type that a specifier names, without its qualifiers and its `+`. It must name no local.
    pub fn base_of(&mut self, id: SpecifierId) -> TypeId {
        if let Some(known) = self.session.declarations.bases[id] {
            return known;
        }
        let specifier = &self.ast.specifiers[id];
        let ty = self.settled_type(&specifier.base).unwrap_or_else(|| {
            self.session.in_declaration(None, |resolver| resolver.resolve_base(specifier)).0
        });
        *self.session.declarations.bases[id].insert(ty)
    }
}
