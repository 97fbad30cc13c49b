//! Describes the insides of structs, unions and enums.

use super::{Describer, identifier};
use crate::bindings::{Arrangement, Axes, Enumerator, Field, NamedId, Shape, Slice};
use moot_checker::exports::marks_of;
use moot_checker::types::{Kind, Length, RecordId, TypeId};
use moot_syntax::ast::{Elements, EnumId, EnumeratorId, FieldDecl, Primitive};
use moot_syntax::symbol::Symbol;

impl<'a> Describer<'a> {
    /// Gives each named type its shape and operations, which may name more types.
    pub(super) fn finish_types(&mut self) {
        while self.finished < self.interface.types.len() {
            let id = NamedId(self.finished as u32);
            self.context = Some(id);
            let shape = match self.types.kind(self.interface.types[id].ty) {
                Kind::Enum(declaration) => self.enum_shape(id, declaration),
                Kind::Record(record) if self.types.is_dynamic(self.interface.types[id].ty) => {
                    self.dynamic_shape(id, record)
                }
                Kind::Record(record) => self.record_shape(id, record),
                _ => None,
            };
            self.interface.types[id].shape = shape.unwrap_or(Shape::Opaque);
            self.interface.types[id].axes = self.axes(id);
            self.operations(id);
            self.finished += 1;
        }
    }

    pub(super) fn slice(&mut self, record: RecordId) -> Option<Slice> {
        let Elements::Slice { at, size, .. } = marks_of(self.ast, self.types, record).elements else {
            return None;
        };
        let pointer = self.types.member(record, at)?.ty;
        let element = self.types.pointee(self.types.bare(pointer))?;
        let item = self.types.items(record).iter().position(|&(_, with)| with == element);
        Some(Slice { at: identifier(&self.symbols[at]), size: identifier(&self.symbols[size]), item })
    }

    fn axes(&mut self, id: NamedId) -> Option<Axes> {
        let views = *self.exports.views.get(&self.interface.types[id].ty)?;
        let exclusive = views.exclusive.map(|view| self.named(view, None));
        Some(Axes { rank: views.rank, shared: self.named(views.shared, None), exclusive })
    }

    fn enum_shape(&mut self, owner: NamedId, id: EnumId) -> Option<Shape> {
        let (underlying, is_scoped) = (self.types.enums[id].underlying, self.types.enums[id].is_scoped);
        let scope = self.interface.types[owner].name.clone();
        let Kind::Primitive(primitive) = self.types.kind(underlying) else { return None };
        let values = self.ast.enums[id].enumerators.clone().map(EnumeratorId).filter_map(|id| {
            let declared = &self.ast.enumerators[id];
            let value = self.types.wrap(self.declarations.enumerators[id]?.constant?.into(), underlying);
            let last = declared.value.map_or(declared.name.span, |it| self.ast.exprs[it].span);
            let comments = self.comments(declared.name.span.to(last));
            let name = identifier(&self.symbols[declared.name.symbol]);
            let c_name = if is_scoped { self.claim(&format!("{scope}_{name}")) } else { name.clone() };
            Some(Enumerator { name, c_name, value, comments })
        });
        let values = values.collect();
        Some(Shape::Enum { is_scoped, underlying: self.number(primitive, None), values })
    }

    fn record_shape(&mut self, id: NamedId, record: RecordId) -> Option<Shape> {
        let named = &self.interface.types[id];
        if named.layout.is_none() || named.container.is_some_and(|it| !it.shows_fields()) {
            return None;
        }
        let outer = named.name.clone();
        let (arrangement, (_, offsets)) = (self.arrangement(record)?, self.types.place_fields(record)?);
        let (mut fields, mut anonymous) = (Vec::new(), 0);
        for (field, offset) in self.types.fields(record)?.iter().zip(offsets) {
            anonymous += usize::from(field.name.is_none());
            let name =
                field.name.map_or(format!("anonymous_{anonymous}"), |it| identifier(&self.symbols[it]));
            let declared = field.name.and_then(|it| self.field_declaration(record, it));
            self.field_name = format!("{outer}_{name}");
            fields.push(Field {
                name,
                is_anonymous: field.name.is_none(),
                ty: self.describe(field.ty, declared.and_then(|it| self.written(it.ty))),
                offset,
                comments: declared.map(|it| self.comments(it.span)).unwrap_or_default(),
            });
        }
        Some(Shape::Fields { is_union: self.types.generic_of(record).is_union, arrangement, fields })
    }

    fn field_declaration(&mut self, record: RecordId, name: Symbol) -> Option<&'a FieldDecl> {
        let declaration = self.types.generic_of(record).declaration.map(|it| &self.ast.records[it]);
        let mut own = declaration.into_iter().flat_map(|it| &it.fields);
        own.find(|it| it.name.is_some_and(|it| it.symbol == name)).or_else(|| {
            let bases = self.types.bases(record);
            bases.into_iter().find_map(|base| self.field_declaration(self.types.as_record(base)?, name))
        })
    }

    /// `None` if no attribute of the whole record makes Rust place each field where C++ has it.
    fn arrangement(&mut self, record: RecordId) -> Option<Arrangement> {
        let (fields, (layout, offsets)) = (self.types.fields(record)?, self.types.place_fields(record)?);
        let (is_union, packing) =
            (self.types.generic_of(record).is_union, self.types.generic_of(record).packing);
        let (mut end, mut alignment, mut is_packed) = (0u64, 1, false);
        for (field, offset) in fields.iter().zip(offsets) {
            let own = self.types.layout(field.ty).filter(|it| it.size > 0 && field.bits.is_none())?;
            let unit = own.alignment.min(packing.unwrap_or(u64::MAX));
            if !self.has_rust_type(field.ty)
                || offset != if is_union { 0 } else { end.next_multiple_of(unit) }
            {
                return None;
            }
            (end, alignment) = (offset + own.size, alignment.max(unit));
            is_packed |= unit < own.alignment;
        }
        match (is_packed, alignment == layout.alignment) {
            _ if fields.is_empty() => None,
            (false, true) => Some(Arrangement::Natural),
            (false, false) => Some(Arrangement::Aligned(layout.alignment)),
            (true, true) if fields.iter().all(|it| self.can_be_packed(it.ty)) => {
                packing.map(Arrangement::Packed)
            }
            (true, _) => None,
        }
    }

    fn has_rust_type(&mut self, ty: TypeId) -> bool {
        match self.types.kind(ty) {
            Kind::Primitive(Primitive::LongDouble) | Kind::Reference(_) => false,
            Kind::Array(inner, Length::Known(_)) | Kind::Qualified(inner, _) => self.has_rust_type(inner),
            _ => true,
        }
    }

    /// Rust packs nothing that holds a type with `align`.
    fn can_be_packed(&mut self, ty: TypeId) -> bool {
        let Some(record) = self.types.as_record(self.types.stored(ty)) else { return true };
        let fields = self.types.fields(record).unwrap_or_default();
        !self.exports.containers.contains_key(&self.types.stored(ty))
            && matches!(self.arrangement(record), Some(Arrangement::Natural | Arrangement::Packed(_)))
            && fields.iter().all(|it| self.can_be_packed(it.ty))
    }
}
