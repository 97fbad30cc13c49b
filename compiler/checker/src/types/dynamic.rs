//! Dynamic types, which hold one of their members, and structs that can be seen as one another at run time.

use super::{Field, Form, Layout, Rank, RecordId, TypeId, Types};
use crate::value::{Addresses, Value};
use moot_syntax::ast::Primitive;
use moot_syntax::symbol::Symbol;
use std::sync::Arc;

/// Why a pointer to one struct cannot point at another that is below it.
pub enum Overlay {
    /// The field has these offsets in the two.
    Offset(Symbol, [u64; 2]),
    /// The field has another type, or is a bit-field.
    Type(Symbol),
    Alignment,
    /// Only the C++ compiler knows the layout of one of them.
    Unknown,
}

impl Types {
    pub fn is_dynamic(&self, ty: TypeId) -> bool {
        matches!(self.form(ty), Form::Dynamic { .. })
    }

    /// The members in the order of their tags. Any other type has none.
    pub fn dynamic_members(&mut self, ty: TypeId) -> Vec<TypeId> {
        let fields =
            self.as_record(ty).filter(|_| self.is_dynamic(ty)).and_then(|record| self.fields(record));
        fields.unwrap_or_default().iter().map(|member| member.ty).collect()
    }

    /// The member that the value becomes: its own type, or else the one that it is promoted to.
    pub fn member_for(&mut self, value: &Value, dynamic: TypeId) -> Option<TypeId> {
        let (mut members, own) = (self.dynamic_members(dynamic), self.decayed_type(value));
        if members.contains(&own) {
            return Some(own);
        }
        members.retain(|&it| {
            self.rank(value, it, &Addresses::default()).is_some_and(|rank| rank <= Rank::Promotion)
        });
        if let [only] = members[..] { Some(only) } else { None }
    }

    /// The smallest type that tells so many members apart.
    pub fn tag_type(count: usize) -> TypeId {
        Self::primitive(match count {
            ..=0x100 => Primitive::UnsignedChar,
            0x101..=0x1_0000 => Primitive::UnsignedShort,
            _ => Primitive::UnsignedInt,
        })
    }

    /// The tag comes first, and all members start at one offset after it.
    pub(super) fn place_members(&mut self, id: RecordId) -> Option<(Layout, Vec<u64>)> {
        let members = self.fields(id).filter(|members| !members.is_empty())?;
        let tag = self.layout(Self::tag_type(members.len()))?;
        let (mut size, mut alignment) = (0, tag.alignment);
        for member in members.iter() {
            let own = self.layout(member.ty)?;
            (size, alignment) = (size.max(own.size), alignment.max(own.alignment));
        }
        let size = alignment.saturating_add(size).checked_next_multiple_of(alignment)?;
        Some((Layout { size, alignment }, vec![alignment; members.len()]))
    }

    /// The fields that every member has at one type, and at an address that a reference can have.
    pub(super) fn shared_fields(&mut self, members: &[Field]) -> Arc<[Field]> {
        let first = members.first().and_then(|member| self.as_record(member.ty));
        let fields = first.map(|record| self.members(record)).unwrap_or_default();
        let is_shared = |field: &&Field| members.iter().all(|member| self.shares(member.ty, field));
        fields.iter().filter(is_shared).copied().collect()
    }

    pub fn shares(&mut self, member: TypeId, field: &Field) -> bool {
        let Some((record, name)) = self.as_record(member).zip(field.name) else { return false };
        self.generic_of(record).packing.is_none()
            && self.member(record, name).is_some_and(|own| own.ty == field.ty && own.bits.is_none())
    }

    /// The paper's dynamic relation: each field of `weaker` lies in `stronger` at the same offset, and has the same type.
    pub fn overlay(&mut self, weaker: RecordId, stronger: RecordId) -> Result<(), Overlay> {
        let mut layout = |record| self.place_fields(record).map(|(layout, _)| layout).ok_or(Overlay::Unknown);
        let alignments = [layout(weaker)?.alignment, layout(stronger)?.alignment];
        for name in self.members(weaker).iter().filter_map(|field| field.name) {
            let (Some((wanted, Some(at))), Some((own, Some(offset)))) =
                (self.field_offset(weaker, name), self.field_offset(stronger, name))
            else {
                return Err(Overlay::Type(name));
            };
            if own.ty != wanted.ty || own.bits.or(wanted.bits).is_some() {
                return Err(Overlay::Type(name));
            } else if offset != at {
                return Err(Overlay::Offset(name, [at, offset]));
            }
        }
        if alignments[0] > alignments[1] { Err(Overlay::Alignment) } else { Ok(()) }
    }

    /// Whether a `dynamic_cast` may put another struct's fields into its padding, which an assignment must spare.
    pub fn has_borrowed_padding(&mut self, ty: TypeId) -> bool {
        let Some(record) = self.as_record(ty).filter(|&record| self.generic_of(record).is_overlaid) else {
            return false;
        };
        let sizes = self.members(record).iter().map(|it| Some(self.layout(it.ty)?.size)).sum::<Option<u64>>();
        sizes != self.layout(ty).map(|layout| layout.size) && !self.has_fixed_field(ty)
    }
}

impl Overlay {
    /// `weaker` and `stronger` are the two structs' names.
    pub fn describe(&self, symbols: &moot_syntax::symbol::Symbols, weaker: &str, stronger: &str) -> String {
        match *self {
            Self::Offset(name, [at, offset]) => {
                format!(
                    "`{}` is at byte {at} of {weaker}, but at byte {offset} of {stronger}",
                    &symbols[name]
                )
            }
            Self::Type(name) => {
                format!("`{}` has another type in {stronger}, or is a bit-field", &symbols[name])
            }
            Self::Alignment => format!("{weaker} needs a greater alignment than {stronger} has"),
            Self::Unknown => "only the C++ compiler knows where their fields lie".into(),
        }
    }
}
