//! Sizes, alignments and offsets, as the target's C++ compiler has them.

use super::{Field, Form, Kind, Length, RecordId, TypeId, Types};
use moot_syntax::ast::Primitive;
use moot_syntax::limits;
use moot_syntax::symbol::Symbol;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Layout {
    pub size: u64,
    pub alignment: u64,
}

impl Types {
    /// `None` if only the C++ compiler knows it.
    pub fn layout(&mut self, ty: TypeId) -> Option<Layout> {
        let whole = |size| Some(Layout { size, alignment: size });
        match self.kind(ty) {
            Kind::Primitive(Primitive::Void) => None,
            Kind::Primitive(Primitive::LongDouble) => {
                let (size, alignment) = self.target.long_double();
                Some(Layout { size, alignment })
            }
            Kind::Primitive(primitive) => match self.primitive_bytes(primitive) {
                8 => Some(Layout { size: 8, alignment: self.target.eight_byte_alignment() }),
                size => whole(size),
            },
            Kind::Pointer(_) | Kind::Reference(_) => whole(self.target.pointer_bytes),
            Kind::Enum(id) => self.layout(self.enums[id].underlying),
            Kind::Qualified(inner, _) => self.layout(inner),
            Kind::Array(element, Length::Known(length)) => {
                let element = self.layout(element)?;
                Some(Layout { size: element.size.saturating_mul(length), ..element })
            }
            Kind::Record(id) => {
                if self.records[id].layout.is_none() && self.fields(id).is_some() && !limits::stack_is_low() {
                    // A record that contains itself finds this, and stops.
                    self.records[id].layout = Some(None);
                    self.records[id].layout = Some(self.place_fields(id).map(|(layout, _)| layout));
                }
                self.records[id].layout?
            }
            _ => None,
        }
    }

    /// The field, which may be inside unnamed members, and its offset in bytes if MOOT knows that.
    pub fn field_offset(&mut self, id: RecordId, name: Symbol) -> Option<(Field, Option<u64>)> {
        let offsets = self.place_fields(id).map(|(_, offsets)| offsets);
        self.fields(id)?.iter().enumerate().find_map(|(at, field)| {
            let (found, inside) = match field.name {
                Some(own) => (own == name).then_some((*field, Some(0)))?,
                None => self.field_offset(self.as_record(self.bare(field.ty))?, name)?,
            };
            Some((found, offsets.as_ref().zip(inside).map(|(offsets, inside)| offsets[at] + inside)))
        })
    }

    /// The record's layout, and the offset in bytes of each of its fields.
    pub fn place_fields(&mut self, id: RecordId) -> Option<(Layout, Vec<u64>)> {
        let generic = self.generic_of(id);
        if matches!(generic.form, Form::Dynamic { .. }) {
            return self.place_members(id);
        }
        let (is_union, packing, mut alignment) = (generic.is_union, generic.packing, generic.alignment?);
        let (mut end, mut offsets) = (0u128, Vec::new());
        let fields = self.fields(id)?;
        for field in fields.iter() {
            let own = match self.kind(field.ty) {
                Kind::Array(element, Length::Unspecified) => Layout { size: 0, ..self.layout(element)? },
                _ => self.layout(field.ty)?,
            };
            let unit = own.alignment.min(packing.unwrap_or(u64::MAX)).max(field.alignment);
            let (unit_bits, size_bits) = (u128::from(unit) * 8, u128::from(own.size) * 8);
            let next = if is_union { 0 } else { end };
            let start = match field.bits.map(u128::from) {
                Some(_) if self.target.is_windows() || packing.is_some() => return None,
                // A bit-field starts a new unit only if it would straddle two. Unnamed ones differ by target.
                Some(_) if field.name.is_none() && !self.target.is_marked_by("__x86_64__") => return None,
                Some(bits) if bits > 0 && next % unit_bits + bits <= size_bits => next,
                _ => next.next_multiple_of(unit_bits),
            };
            end = end.max(start + field.bits.map_or(size_bits, u128::from));
            if field.name.is_some() || field.bits.is_none() {
                alignment = alignment.max(unit);
            }
            offsets.push((start / 8) as u64);
        }
        let bytes = end.div_ceil(8).max(fields.is_empty().into()).next_multiple_of(alignment.into());
        Some((Layout { size: u64::try_from(bytes).unwrap_or(u64::MAX), alignment }, offsets))
    }
}
