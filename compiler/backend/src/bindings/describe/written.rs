//! Follows a type as it was written. To the typer `size_t` is `unsigned long`, but Rust has two types.

use super::Describer;
use moot_checker::declarations::{Home, TypeEntry};
use moot_checker::types::{Kind, TypeId};
use moot_syntax::ast::{Base, ExprKind, Layer, Specifier, TypeNameId};
use moot_syntax::source::Origin;

/// A written type, less its outer layers.
#[derive(Clone, Copy)]
pub struct Written {
    name: TypeNameId,
    layers: usize,
}

impl<'a> Describer<'a> {
    pub(super) fn written(&self, name: TypeNameId) -> Option<Written> {
        Some(Written { name, layers: self.ast.type_names[name].layers.len() })
    }

    /// The same type, written without the program's typedefs at its outside.
    fn unfolded(&self, written: Option<Written>) -> Option<Written> {
        let mut written = written?;
        while written.layers == 0
            && let Some(TypeEntry::Typedef(id)) = self.entry_named(written, false)
        {
            written = self.written(self.ast.typedefs[id].ty)?;
        }
        Some(written)
    }

    fn entry_named(&self, written: Written, in_prelude: bool) -> Option<TypeEntry> {
        let Base::Name(name) = self.ast.specifier_of(written.name).base else { return None };
        let homes = match self.sources.origin(name.span) {
            _ if in_prelude => &[Home::CLibrary][..],
            Origin::Prelude => &[],
            Origin::Header => &[Home::Header],
            Origin::User => &[Home::File(name.span.file), Home::Program, Home::Header],
            Origin::Library => &[Home::Library, Home::Program],
        };
        homes.iter().find_map(|&home| self.scope.types.get(&(name.symbol, false, home))).copied()
    }

    fn specifier(&self, written: Option<Written>) -> Option<(Written, &'a Specifier)> {
        self.unfolded(written).filter(|it| it.layers == 0).map(|it| (it, self.ast.specifier_of(it.name)))
    }

    pub(super) fn outer_layer(&self, written: Option<Written>) -> Option<&'a Layer> {
        let written = self.unfolded(written)?;
        self.ast.type_names[written.name].layers.get(written.layers.checked_sub(1)?)
    }

    /// What a pointer points at, an array holds or a function returns.
    pub(super) fn inside(&self, written: Option<Written>) -> Option<Written> {
        let written = self.unfolded(written)?;
        Some(Written { layers: written.layers.checked_sub(1)?, ..written })
    }

    /// The name of the C library's typedef that stands for `ty` here.
    pub(super) fn alias(&self, ty: TypeId, written: Option<Written>) -> Option<&'a str> {
        let TypeEntry::Typedef(id) = self.entry_named(self.specifier(written)?.0, true)? else { return None };
        let is_same = self.declarations.typedefs[id].done().is_some_and(|(it, _)| *it == ty);
        is_same.then(|| &self.symbols[self.ast.typedefs[id].name.symbol])
    }

    /// Whether a generic's text has the hole `hole` here.
    pub(super) fn is_hole(&self, hole: TypeId, written: Option<Written>) -> bool {
        let entry = self.specifier(written).and_then(|(it, _)| self.entry_named(it, false));
        matches!(entry, Some(TypeEntry::Abstract(id)) if self.types.kind(hole) == Kind::Abstract(id))
    }

    /// What an instantiation puts in `hole`, which is the generic's hole number `position`.
    pub(super) fn replacement(
        &self,
        written: Option<Written>,
        hole: TypeId,
        position: usize,
    ) -> Option<Written> {
        let Base::Instance { replacements, .. } = &self.specifier(written)?.1.base else { return None };
        let hole_name = self.types.show(hole);
        let (_, replacement) = replacements.iter().enumerate().find(|&(at, it)| match it.replaces {
            Some(replaced) => self.sources.text(self.ast.specifiers[replaced].span) == hole_name,
            None => at == position,
        })?;
        let ExprKind::Type(name) = self.ast.exprs[replacement.with].kind else { return None };
        self.written(name)
    }
}
