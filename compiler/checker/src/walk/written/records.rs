//! The bases and fields of a struct or union.

use super::Resolver;
use crate::declarations::{Lazy, TypeEntry};
use crate::types::{Field, Form, Generic, GenericId, Kind, TypeId, Types};
use moot_syntax::ast::{Attributes, Base, FieldDecl, Name, RecordDecl};
use moot_syntax::collections::Map;
use moot_syntax::diagnostics::{Code, Diagnostic};
use moot_syntax::preprocess::prelude;
use moot_syntax::source::Span;

impl Resolver<'_, '_> {
    /// The fields of `base`, for a record that copies them.
    pub fn inherit(&mut self, id: GenericId, base: TypeId, span: Span) -> Vec<Field> {
        self.session.declarer().complete(base);
        let fields = self
            .session
            .types
            .as_record(base)
            .filter(|_| self.session.types.form(base) == Form::Plain)
            .and_then(|record| Some((record, self.session.types.fields(record)?)));
        let Some((record, fields)) = fields else {
            let (heir, shown) = (self.session.types.generics[id].name.clone(), self.session.types.show(base));
            let types = &self.session.types;
            let state = types
                .as_record(base)
                .map(|it| &self.session.declarations.record_bodies[types.records[it].generic]);
            let why = match types.form(base) {
                Form::Plain => "is not a defined struct: a protocol is met by defining its operations",
                Form::Dynamic { .. } => "is a dynamic type: give it a field of that type",
                Form::Spread | Form::Row => "is a spread struct: give it a field of that type",
            };
            if let Some(Lazy::Running) = state {
                self.frame.error(Code::Cycle, span, format!("{heir} inherits from itself, through {shown}"));
            } else if base != Types::ERROR {
                let message = format!("{heir} cannot inherit from {shown}, which {why}");
                self.frame.error(Code::Declaration, span, message);
            }
            return Vec::new();
        };
        let Generic { marks, packing, alignment, is_owning, .. } = self.session.types.generic_of(record);
        let (marks, packing, alignment, is_owning) = (marks.clone(), *packing, *alignment, *is_owning);
        let generic = &mut self.session.types.generics[id];
        generic.is_owning |= is_owning;
        generic.bases.push(base);
        generic.marks.extend(marks);
        generic.marks.sort();
        generic.marks.dedup();
        // The C++ copies the base's fields as they are written, but not its own attributes.
        if alignment.is_none()
            || (generic.declaration.is_none() && (packing.is_some() || alignment > Some(1)))
        {
            generic.alignment = None;
        }
        fields.to_vec()
    }

    pub fn define_distinct(&mut self, id: GenericId, target: TypeId) {
        self.session.types.generics[id].alignment = Some(1);
        let mut fields = self.inherit(id, target, self.session.types.generics[id].span);
        let own = self.session.types.record(id, Vec::new());
        for field in fields.iter_mut() {
            field.ty = self.session.types.redirect(field.ty, target, own);
        }
        let is_union =
            self.session.types.as_record(target).is_some_and(|it| self.session.types.generic_of(it).is_union);
        let generic = &mut self.session.types.generics[id];
        generic.marks.push(id);
        (generic.fields, generic.is_union) = (Some(fields.into()), is_union);
    }

    pub fn define_record(&mut self, id: GenericId, declaration: &RecordDecl) {
        self.frame.written.allows_holes = true;
        let name = declaration
            .name
            .filter(|it| declaration.is_extern && !prelude::declares(&self.symbols[it.symbol]));
        if let Some(name) = name.filter(|it| !self.session.allows_foreign(it.span)) {
            let message = "an `extern` struct is defined by a header, but the program includes none";
            self.frame.fault(
                Diagnostic::new(Code::Declaration, name.span, message)
                    .help("include it, or leave out `extern`"),
            );
        }
        self.session.types.generics[id].alignment = self.alignment_of(&declaration.attributes);
        let packing = self.sources.expanded[declaration.span.file].pragmas.packing.at(declaration.span.start);
        self.session.types.generics[id].packing =
            if declaration.attributes.packed { Some(1) } else { packing };
        self.session.types.generics[id].is_owning = declaration.owning;
        if declaration.owning && declaration.is_member {
            self.frame.error(
                Code::Declaration,
                declaration.span,
                "an unnamed member cannot be `owning`: mark the struct around it",
            );
        }
        let mut fields = Vec::new();
        for &base in &declaration.bases {
            let (ty, span) = (self.resolve_specifier(base), self.ast.specifiers[base].span);
            if self
                .session
                .types
                .as_record(ty)
                .is_some_and(|it| self.session.types.generic_of(it).is_union != declaration.is_union)
            {
                self.frame.error(
                    Code::Declaration,
                    span,
                    "a struct and a union cannot inherit from one another",
                );
            }
            fields.extend(self.inherit(id, ty, span).into_iter().map(|field| Field { span, ..field }));
        }
        fields
            .extend(declaration.dynamic.iter().flat_map(|members| super::forms::members(self, id, members)));
        let mut previous = None;
        for field in &declaration.fields {
            let specifier = self.ast.type_names[field.ty].specifier;
            let base = self.resolve_specifier(specifier);
            if previous.replace(specifier) != Some(specifier) {
                self.refuse_plus(&self.ast.specifiers[specifier], "a field");
                self.record_specifier(specifier, base);
            }
            fields.push(self.define_field(id, field, base));
        }
        self.session.types.generics[id].marks.extend(declaration.distinct.then_some(id));
        self.session.types.generics[id].fields = Some(fields.into());
        self.check_field_names(id);
        for it in declaration.assertions.iter() {
            self.walk().assertion(it);
        }
    }

    fn define_field(&mut self, owner: GenericId, field: &FieldDecl, base: TypeId) -> Field {
        let (name, specifier) = (&self.ast.type_names[field.ty], self.ast.specifier_of(field.ty));
        let mut ty =
            if specifier.strengthened { Types::ERROR } else { self.resolve_declarator(field.ty, base) };
        let alignment = self
            .alignment_of(&specifier.attributes)
            .zip(self.alignment_of(&name.attributes))
            .map(|(a, b)| a.max(b));
        if let (Base::Record(_), None, None) = (&specifier.base, field.name, field.bits) {
            // An unnamed member's fields are this record's too.
            self.session.declarer().complete(ty);
        }
        let mut bits = None;
        if let Some(width) = field.bits {
            let value = self.walk().integer_constant(width, "a bit-field's width");
            let (bare, least) = (self.session.types.bare(ty), i128::from(field.name.is_some()));
            let most = if bare == Types::BOOL { 8 } else { self.session.types.width(bare).0.into() };
            bits = self
                .session
                .types
                .constant_of(&value)
                .filter(|it| (least..=most).contains(it))
                .map(|it| it as u8);
            if !self.session.types.is_integer(bare)
                && !self.session.types.is_foreign(bare)
                && ty != Types::ERROR
            {
                self.frame.error(
                    Code::Declaration,
                    field.span,
                    format!("a bit-field needs an integer type, not {}", self.session.types.show(ty)),
                );
                // With no name, a struct here would pass for a member whose fields are the owner's.
                ty = Types::ERROR;
            } else if bits.is_none() && value.constant.is_some() {
                let message = format!("this bit-field's width must be from {least} to {most}");
                self.frame.error(Code::Declaration, value.span, message);
            }
        }
        if self.session.types.bare(ty) == Types::VOID
            || matches!(self.session.types.kind(ty), Kind::Function(_))
        {
            self.frame.error(
                Code::Declaration,
                field.span,
                format!("a field cannot be {}", self.session.types.show(ty)),
            );
            ty = Types::ERROR;
        }
        let is_adjusted = |it: &Attributes| it.packed || it.unknown_layout || !it.alignments.is_empty();
        let has_adjusted_typedef = matches!(specifier.base, Base::Name(name) if matches!(self.session.type_entry(name, false), Some(TypeEntry::Typedef(id))
            if is_adjusted(&self.ast.type_names[self.ast.typedefs[id].ty].attributes) || is_adjusted(&self.ast.specifier_of(self.ast.typedefs[id].ty).attributes)));
        if alignment.is_none()
            || name.attributes.packed
            || specifier.attributes.packed
            || has_adjusted_typedef
            || bits.is_some() != field.bits.is_some()
        {
            self.session.types.generics[owner].alignment = None;
        }
        Field {
            name: field.name.map(|it| it.symbol),
            ty,
            bits,
            alignment: alignment.unwrap_or(1),
            span: field.name.map_or(field.span, |it| it.span),
        }
    }

    fn check_field_names(&mut self, id: GenericId) {
        let ty = self.session.types.record(id, Vec::new());
        let Some(record) =
            self.session.types.as_record(ty).filter(|&it| self.session.types.records[it].generic == id)
        else {
            return;
        };
        let mut seen = Map::default();
        for field in self.session.types.members(record).iter() {
            if let Some((symbol, first)) = field.name.and_then(|it| Some((it, seen.insert(it, field.span)?)))
            {
                self.session.declarer().duplicate(Name { symbol, span: field.span }, first);
            }
        }
    }
}
