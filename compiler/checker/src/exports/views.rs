//! The library's `Grid` and `View`, and the views that each can lend.

use super::Exporter;
use crate::types::{Kind, TypeId};
use moot_syntax::ast::Qualifiers;

/// The views that a `Grid<T, N>` or a `View<T, N>` lends. They are exported along with it.
#[derive(Clone, Copy)]
pub struct Views {
    pub rank: u64,
    /// `View<const T, N>`.
    pub shared: TypeId,
    /// `View<T, N>`, unless `T` is constant.
    pub exclusive: Option<TypeId>,
}

impl Exporter<'_, '_> {
    /// `None` unless the type is a `Grid` or a `View` with at least one axis.
    pub(super) fn views(&mut self, ty: TypeId) -> Option<Views> {
        let record = self.library_record(self.session.types.as_record(ty)?)?;
        let types = &mut self.session.types;
        let view = match self.sources.text(types.generic_of(record).span) {
            "View" => record,
            "Grid" => types.bases(record).first().and_then(|&base| types.as_record(base))?,
            _ => return None,
        };
        let [(element_hole, element), (rank_hole, rank)] = types.arguments(view)[..] else { return None };
        let Kind::Constant(axes @ 1..) = types.kind(rank) else { return None };
        let generic = types.record(types.records[view].generic, Vec::new());
        let constant = types.qualified(element, Qualifiers::CONST);
        let [shared, own] = [constant, element]
            .map(|with| types.substitute(generic, &[(element_hole, with), (rank_hole, rank)]));
        Some(Views { rank: axes as u64, shared, exclusive: (own != shared).then_some(own) })
    }
}
