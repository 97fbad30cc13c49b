//! Spread structs, whose fields follow those of another type, and rows, which stand for a struct that is spread.

use super::{Field, Form, Kind, Length, RecordId, TypeId, Types};
use crate::value::Value;
use std::borrow::Cow;
use std::sync::Arc;

impl Types {
    /// The hole of a spread struct or a row that takes a type, with what fills it.
    fn spread_hole(&self, id: RecordId) -> Option<(TypeId, TypeId)> {
        let is_spread = matches!(self.generic_of(id).form, Form::Spread | Form::Row);
        is_spread.then(|| self.arguments(id))?.into_iter().find(|&(hole, _)| !self.is_value(hole))
    }

    /// The type that the record is spread over, once that has no holes.
    pub fn spread_element(&mut self, id: RecordId) -> Option<TypeId> {
        self.spread_hole(id).map(|(_, element)| element).filter(|&element| !self.has_holes(element))
    }

    /// `None` while a struct that they depend on is not defined yet.
    pub(super) fn spread_fields(&mut self, id: RecordId, element: TypeId) -> Option<Arc<[Field]>> {
        let ((hole, _), generic) = (self.spread_hole(id)?, self.records[id].generic);
        let (pattern, mut fields) = (*self.generics[generic].fields.as_ref()?.first()?, Vec::new());
        let Some(record) = self.as_record(element) else { return Some(Arc::new([])) };
        for field in self.fields(record)?.iter() {
            let mut replacements = self.records[id].replacements.clone();
            replacements.iter_mut().filter(|(key, _)| *key == hole).for_each(|(_, with)| *with = field.ty);
            let ty = match !self.is_dynamic(element) && self.is_split(field.ty)? {
                true => self.record(generic, replacements),
                false => self.substitute(pattern.ty, &replacements),
            };
            fields.push(Field { ty, bits: None, alignment: pattern.alignment, ..*field });
        }
        Some(if self.objection_to_spreading(element).is_some() { Arc::new([]) } else { fields.into() })
    }

    /// Whether a field of this type is spread in its turn. A container is not, since its functions need it whole.
    fn is_split(&mut self, ty: TypeId) -> Option<bool> {
        let Some(record) = self.as_record(ty).filter(|_| self.form(ty) == Form::Plain) else {
            return Some(false);
        };
        let Some(fields) = self.fields(record) else {
            return self.generic_of(record).is_external.then_some(false);
        };
        let points = |field: &Field| self.pointee(field.ty).is_some() || self.form(field.ty) == Form::Spread;
        let is_container = !self.generic_of(record).marks.is_empty() && fields.iter().any(points);
        Some(!is_container && self.objection_to_spreading(ty).is_none())
    }

    /// Why no struct can be spread over the type.
    pub fn objection_to_spreading(&mut self, ty: TypeId) -> Option<&'static str> {
        let Some(record) = self.as_record(ty).filter(|_| !self.is_union(ty)) else {
            return Some("is no struct");
        };
        let fields = self.fields(record).unwrap_or_default();
        Some(match self.form(ty) {
            Form::Dynamic { .. } => return None,
            _ if fields.is_empty() => "has no fields",
            _ if fields.iter().any(|field| field.bits.is_some()) => "has a bit-field",
            _ if fields.iter().any(|field| field.name.is_none()) => "has an unnamed member",
            _ if fields
                .iter()
                .any(|field| matches!(self.kind(field.ty), Kind::Array(_, Length::Unspecified))) =>
            {
                "has an array with no length"
            }
            _ if self.has_fixed_field(ty) => "has a `const` or `&` field",
            _ => return None,
        })
    }

    #[inline]
    pub fn is_row(&self, ty: TypeId) -> bool {
        self.row_generic.is_some() && self.generic_id(ty) == self.row_generic
    }

    /// The struct that a row stands for. Any other type stays as it is, and so does the generic `Row` itself.
    #[inline]
    pub fn whole(&self, ty: TypeId) -> TypeId {
        if self.is_row(ty) { self.parts(self.kind(ty)).first().copied().unwrap_or(ty) } else { ty }
    }

    /// The arguments as a call's choice sees them, in which a row is its struct.
    pub fn wholes<'v>(&self, arguments: &'v [Value]) -> Cow<'v, [Value]> {
        match arguments.iter().any(|it| self.is_row(it.ty)) {
            true => arguments.iter().map(|it| Value { ty: self.whole(it.ty), ..*it }).collect(),
            false => arguments.into(),
        }
    }
}
