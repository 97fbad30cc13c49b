//! Structs and unions, and their instances.

use super::{GenericId, Kind, Length, OverloadsId, RecordId, Substitution, TypeId, Types};
use moot_syntax::ast::RecordDeclId;
use moot_syntax::collections::{Map, Set};
use moot_syntax::limits;
use moot_syntax::source::Span;
use moot_syntax::symbol::Symbol;
use std::collections::VecDeque;
use std::sync::Arc;

/// A struct or union as it is declared, holes and all.
#[derive(Clone)]
pub struct Generic {
    pub name: String,
    pub span: Span,
    /// `None` for a `distinct typedef`, and for a struct that is never defined.
    pub declaration: Option<RecordDeclId>,
    pub is_union: bool,
    pub form: Form,
    /// A `dynamic_cast` makes pointers to it that point at other structs.
    pub is_overlaid: bool,
    /// It is an `owning struct`, or an heir of one.
    pub is_owning: bool,
    /// If it holds the captures of a lambda: the lambda's function, and how many arguments that is called with.
    pub closure: Option<(OverloadsId, usize)>,
    /// A header defines it.
    pub is_external: bool,
    /// In the order in which its fields first mention them.
    pub holes: Vec<TypeId>,
    pub marks: Vec<GenericId>,
    /// What it inherits from, or what a `distinct typedef` copies.
    pub bases: Vec<TypeId>,
    /// The bases' fields first. `None` until they are resolved, and for ever if it has no definition.
    pub fields: Option<Arc<[Field]>>,
    /// What `packed` or `#pragma pack` caps its fields' alignment at.
    pub packing: Option<u64>,
    /// The least alignment that it asks for, or `None` if only the C++ compiler knows its layout.
    pub alignment: Option<u64>,
}

/// What a generic's fields mean.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    Plain,
    /// They are its members, of which a value holds one. It has none until the types below `bound` are known.
    Dynamic {
        bound: Option<TypeId>,
    },
    /// It has one, which an instance repeats for each field of the type in its hole.
    Spread,
    /// A spread struct of references, which stands for the struct in its hole.
    Row,
}

/// A generic with replacements. A plain struct has none.
#[derive(Clone)]
pub struct Record {
    pub generic: GenericId,
    pub replacements: Substitution,
    /// What the user calls it, if that is not the generic's name.
    pub name: Option<String>,
    /// What follows `struct` in the C++, where instantiation has named it.
    pub tag: Option<String>,
    /// Its instantiation failed, so nothing more is reported about its uses.
    pub faulty: bool,
    /// Whether a `const` or `&` field keeps it from being assigned, once that has been asked.
    has_fixed_field: Option<bool>,
    filled: Option<Arc<[Field]>>,
    pub(super) layout: Option<Option<super::Layout>>,
    fields: Option<Arc<[Field]>>,
    members: Option<Arc<[Field]>>,
    /// Positions in `members`, where there are many.
    index: Map<Symbol, usize>,
}

#[derive(Clone, Copy, Debug)]
pub struct Field {
    /// `None` for padding bits, and for a struct or union whose members are the record's own.
    pub name: Option<Symbol>,
    pub ty: TypeId,
    pub bits: Option<u8>,
    /// The least alignment that it asks for.
    pub alignment: u64,
    pub span: Span,
}

impl Types {
    /// `replacements` is sorted, and replaces only what the generic mentions.
    pub fn record(&mut self, generic: GenericId, replacements: Substitution) -> TypeId {
        let key = (generic, replacements);
        let ty = self.record_ids.get(&key).copied().unwrap_or_else(|| {
            if self.records.len() >= self.generics.len() + limits::STRUCT_INSTANCES {
                self.overflowed = true;
                return Self::ERROR;
            }
            let record = Record {
                generic,
                replacements: key.1.clone(),
                name: None,
                tag: None,
                faulty: false,
                has_fixed_field: None,
                filled: None,
                layout: None,
                fields: None,
                members: None,
                index: Map::default(),
            };
            let id = RecordId::push(&mut self.records, record);
            let ty = self.intern(Kind::Record(id));
            self.record_ids.insert(key, ty);
            if self.is_dynamic(ty) {
                self.dynamics.push(ty);
            }
            ty
        });
        self.merged.get(&ty).copied().unwrap_or(ty)
    }

    pub fn as_record(&self, ty: TypeId) -> Option<RecordId> {
        if let Kind::Record(id) = self.kind(ty) { Some(id) } else { None }
    }

    pub fn generic_of(&self, record: RecordId) -> &Generic {
        &self.generics[self.records[record].generic]
    }

    /// The fields as declared, with the replacements made. `None` if the record is incomplete.
    pub fn fields(&mut self, id: RecordId) -> Option<Arc<[Field]>> {
        if self.records[id].fields.is_none() {
            let (declared, replacements) =
                (self.generic_of(id).fields.clone()?, self.records[id].replacements.clone());
            let fields: Arc<[Field]> = match self.spread_element(id) {
                Some(element) => self.spread_fields(id, element)?,
                None => declared
                    .iter()
                    .map(|field| Field { ty: self.substitute(field.ty, &replacements), ..*field })
                    .collect(),
            };
            // They are made again once the formulas in them are computed.
            if !self.values.pending.is_empty() && replacements.iter().any(|&(_, with)| self.is_value(with)) {
                return Some(fields);
            }
            for field in fields.iter() {
                self.mark_written(field.ty);
            }
            self.records[id].fields = Some(fields);
        }
        self.records[id].fields.clone()
    }

    /// The fields that take initialisers: all but padding bits.
    pub fn filled_fields(&mut self, id: RecordId) -> Option<Arc<[Field]>> {
        if self.records[id].filled.is_none() {
            let fields = self.fields(id)?;
            self.records[id].filled =
                Some(fields.iter().filter(|it| it.name.is_some() || it.bits.is_none()).copied().collect());
        }
        self.records[id].filled.clone()
    }

    /// The named fields, those of unnamed members included. A dynamic type has those that all its members have.
    pub fn members(&mut self, id: RecordId) -> Arc<[Field]> {
        if let Some(members) = &self.records[id].members {
            return members.clone();
        }
        let Some(mut members) = self.fields(id) else { return Arc::new([]) };
        if matches!(self.generic_of(id).form, Form::Dynamic { .. }) {
            self.records[id].members = Some(Arc::new([]));
            members = self.shared_fields(&members);
        } else if members.iter().any(|field| field.name.is_none()) {
            // A record that contains itself finds this, and stops.
            self.records[id].members = Some(Arc::new([]));
            let mut named = Vec::new();
            for field in members.iter() {
                match self.as_record(self.bare(field.ty)) {
                    _ if field.name.is_some() => named.push(*field),
                    Some(inner) => named.extend(self.members(inner).iter()),
                    None => {}
                }
            }
            members = named.into();
        }
        if members.len() > 8 {
            self.records[id].index =
                members.iter().enumerate().filter_map(|(at, it)| Some((it.name?, at))).collect();
        }
        self.records[id].members.insert(members).clone()
    }

    pub fn member(&mut self, id: RecordId, name: Symbol) -> Option<Field> {
        if self.records[id].members.is_none() {
            self.members(id);
        }
        let record = &self.records[id];
        let members = record.members.as_ref()?;
        if members.len() > 8 {
            return record.index.get(&name).map(|&at| members[at]);
        }
        members.iter().find(|field| field.name == Some(name)).copied()
    }

    /// What the record inherits from, with its replacements made.
    pub fn bases(&mut self, id: RecordId) -> Vec<TypeId> {
        let (bases, replacements) =
            (self.generic_of(id).bases.clone(), self.records[id].replacements.clone());
        bases.into_iter().map(|base| self.substitute(base, &replacements)).collect()
    }

    /// The record's replacements, or those of what it is a `distinct typedef` of.
    pub fn items(&mut self, id: RecordId) -> Vec<(TypeId, TypeId)> {
        let is_copy = self.generic_of(id).declaration.is_none() && self.records[id].replacements.is_empty();
        match self.bases(id).first().and_then(|&it| self.as_record(it)) {
            Some(original) if is_copy => self.items(original),
            _ => self.arguments(id),
        }
    }

    /// Whether a value has an address in it, or may have one for all that MOOT can see.
    pub fn holds_pointers(&mut self, ty: TypeId) -> bool {
        let (mut waiting, mut seen) = (vec![ty], Set::default());
        while let Some(ty) = waiting.pop().map(|it| self.stored(it)) {
            match self.as_record(ty).and_then(|it| self.fields(it)) {
                Some(fields) if seen.insert(ty) => waiting.extend(fields.iter().map(|it| it.ty)),
                None if !self.is_number(ty) => return true,
                _ => {}
            }
        }
        false
    }

    /// Whether the type is a record that a `const` or `&` field keeps from being assigned.
    pub fn has_fixed_field(&mut self, ty: TypeId) -> bool {
        let Some(record) =
            self.as_record(ty).filter(|&it| !self.is_faulty(ty) && self.generic_of(it).fields.is_some())
        else {
            return false;
        };
        if let Some(known) = self.records[record].has_fixed_field {
            return known;
        }
        // A struct that contains itself finds this, and stops.
        self.records[record].has_fixed_field = Some(false);
        let has_one = self.members(record).iter().any(|field| {
            self.is_constant(field.ty)
                || matches!(self.kind(field.ty), Kind::Reference(_))
                || self.has_fixed_field(self.stored(field.ty))
        });
        *self.records[record].has_fixed_field.insert(has_one)
    }

    pub fn is_union(&self, ty: TypeId) -> bool {
        self.as_record(ty).is_some_and(|record| self.generic_of(record).is_union)
    }

    /// The function that a call of such a value goes to, if it is a lambda.
    pub fn closure_function(&self, ty: TypeId) -> Option<OverloadsId> {
        Some(self.generic_of(self.as_record(ty)?).closure?.0)
    }

    /// Whether it is a lambda that needs nothing at run time.
    pub fn is_empty_closure(&self, ty: TypeId) -> bool {
        let generic = self.as_record(ty).map(|record| self.generic_of(record));
        generic.is_some_and(|it| {
            it.closure.is_some() && it.fields.as_ref().is_some_and(|fields| fields.is_empty())
        })
    }

    /// The functions that such a value can become a pointer to.
    pub fn addressable(&self, ty: TypeId) -> Option<OverloadsId> {
        match self.kind(ty) {
            Kind::Bound(set) => Some(set),
            _ => self.closure_function(ty).filter(|_| self.is_empty_closure(ty)),
        }
    }

    pub fn is_owning(&self, ty: TypeId) -> bool {
        self.as_record(ty).is_some_and(|record| self.generic_of(record).is_owning)
    }

    /// What a record is an instance of.
    pub fn generic_id(&self, ty: TypeId) -> Option<GenericId> {
        self.as_record(ty).map(|record| self.records[record].generic)
    }

    /// The named fields of the record `ty` that the record `other` lacks.
    pub fn fields_beyond(&mut self, ty: TypeId, other: TypeId) -> Vec<Field> {
        let (Some(own), Some(other)) = (self.as_record(ty), self.as_record(other)) else { return Vec::new() };
        let members = self.members(own);
        members
            .iter()
            .copied()
            .filter(|field| field.name.is_some_and(|name| self.member(other, name).is_none()))
            .collect()
    }

    /// The type of the field or element that the initialiser at `position` fills, unless there is no room for it.
    pub fn filled_part(&mut self, aggregate: TypeId, position: u64) -> Option<TypeId> {
        match self.kind(aggregate) {
            Kind::Array(_, Length::Known(length)) if position >= length => None,
            Kind::Array(element, _) => Some(element),
            Kind::Record(record) => Some(self.filled_fields(record)?.get(position as usize)?.ty),
            _ => None,
        }
    }

    /// Gives a field the error type. That cuts a cycle of structs, on which walks over fields would not end.
    pub fn void_field(&mut self, id: RecordId, at: usize) {
        let mut fields = self.fields(id).unwrap_or_default().to_vec();
        fields[at].ty = Self::ERROR;
        let record = &mut self.records[id];
        (record.fields, record.filled, record.members) = (Some(fields.into()), None, None);
    }

    /// Forgets all that has followed from the members of dynamic types, since those have just changed.
    pub fn forget_members(&mut self) {
        for record in &mut self.records {
            record.layout = None;
            if self.generics[record.generic].form != Form::Plain {
                (record.fields, record.filled, record.members) = (None, None, None);
            }
        }
    }

    pub fn form(&self, ty: TypeId) -> Form {
        self.as_record(ty).map_or(Form::Plain, |record| self.generic_of(record).form)
    }

    /// Whether a failed instantiation has already been reported for the type.
    pub fn is_faulty(&self, ty: TypeId) -> bool {
        match self.kind(ty) {
            Kind::Error => true,
            Kind::Record(id) => self.records[id].faulty,
            Kind::Pointer(inner) | Kind::Qualified(inner, _) | Kind::Array(inner, _) => self.is_faulty(inner),
            _ => false,
        }
    }

    pub fn is_aggregate(&self, ty: TypeId) -> bool {
        matches!(self.kind(ty), Kind::Record(_) | Kind::Array(..)) && !self.is_dynamic(ty)
    }

    pub fn is_va_list(&self, ty: TypeId) -> bool {
        let generic = self.as_record(ty).map(|it| self.generic_of(it));
        generic.is_some_and(|it| it.is_external && it.name == "va_list")
    }

    /// Whether the type is a struct that ends in an array with no length.
    pub fn is_flexible(&mut self, ty: TypeId) -> bool {
        let last = self.as_record(ty).and_then(|it| self.fields(it)?.last().copied());
        last.is_some_and(|it| matches!(self.kind(it.ty), Kind::Array(_, Length::Unspecified)))
    }

    /// The steps of instantiation and inheritance that lead from `ancestor` to `ty`, or the most there can be.
    pub fn kinship(&mut self, ty: TypeId, ancestor: TypeId) -> u32 {
        let (ty, ancestor) = (self.bare(ty), self.bare(ancestor));
        if let (Some(to), Some(above)) = (self.pointee(ty), self.pointee(ancestor)) {
            return self.kinship(to, above);
        }
        let (mut waiting, mut seen) = (VecDeque::from([(ty, 0)]), Set::default());
        while let Some((next, steps)) = waiting.pop_front() {
            if next == ancestor {
                return steps;
            }
            let Some(record) = self.as_record(next).filter(|_| seen.insert(next)) else { continue };
            if self.generic_id(next) == self.generic_id(ancestor) {
                return steps + 1;
            }
            waiting.extend(self.bases(record).into_iter().map(|base| (base, steps + 2)));
        }
        u32::MAX
    }
}
