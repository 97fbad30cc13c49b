//! The definitions of structs and unions, and whether a type has a layout.

use super::Lazy;
use super::holes::Holder;
use crate::body::Body;
use crate::types::{Field, Generic, GenericId, Kind, Length, RecordId, TypeId, Types};
use crate::typing::Checker;
use moot_syntax::ast::*;
use moot_syntax::collections::{Map, Set};
use moot_syntax::diagnostics::{Code, Diagnostic};
use moot_syntax::preprocess::prelude;
use moot_syntax::source::{Origin, Span};

impl Checker<'_> {
    /// The type, whose fields `complete` resolves later.
    pub(super) fn record_type(&mut self, id: RecordDeclId) -> TypeId {
        let declaration = &self.ast.records[id];
        if let Some(known) = self.declarations.records[id] {
            return self.types.merged.get(&known).copied().unwrap_or(known);
        } else if let (None, Some(name)) = (declaration.body, declaration.name) {
            return self.tagged_type(
                name,
                Some(if declaration.is_union { Keyword::Union } else { Keyword::Struct }),
            );
        }
        let holes = self.holes_of(Holder::Record(id));
        // Finding the holes may have needed this very type.
        if let Some(known) = self.declarations.records[id] {
            self.types
                .as_record(known)
                .into_iter()
                .for_each(|it| self.types.generics[self.types.records[it].generic].holes = holes.clone());
            return known;
        }
        let unnamed = if declaration.is_union { "unnamed union" } else { "unnamed struct" };
        let name = declaration.name.map_or(unnamed, |it| &self.symbols[it.symbol]);
        let (generic, ty) =
            self.new_generic(name, declaration.name.map_or(declaration.span, |it| it.span), holes);
        let generic = &mut self.types.generics[generic];
        (generic.declaration, generic.is_union) = (Some(id), declaration.is_union);
        generic.is_external =
            declaration.is_extern || self.sources.origin(declaration.span) == Origin::Prelude;
        *self.declarations.records[id].insert(ty)
    }

    fn new_generic(&mut self, name: &str, span: Span, holes: Vec<TypeId>) -> (GenericId, TypeId) {
        let generic = Generic {
            name: name.into(),
            span,
            declaration: None,
            is_union: false,
            is_external: false,
            holes,
            marks: Vec::new(),
            bases: Vec::new(),
            fields: None,
            packing: None,
            alignment: None,
        };
        let generic = GenericId::push(&mut self.types.generics, generic);
        self.declarations.record_bodies.push(Lazy::Waiting);
        let ty = self.types.record(generic, Vec::new());
        self.types.mark_written(ty);
        (generic, ty)
    }

    /// A struct whose fields MOOT never sees. `is_external` says that a header defines it.
    pub(super) fn incomplete_record(&mut self, name: Name, shown: &str, is_external: bool) -> TypeId {
        if !self.names.incomplete.contains_key(&name.symbol) {
            let (generic, ty) = self.new_generic(shown, name.span, Vec::new());
            self.types.generics[generic].is_external = is_external;
            self.names.incomplete.insert(name.symbol, ty);
        }
        self.names.incomplete[&name.symbol]
    }

    /// A `distinct typedef` is a new struct with the fields and marks of `target`, and a mark of its own.
    pub(super) fn distinct_copy(&mut self, typedef: &Typedef, target: TypeId) -> TypeId {
        if self.types.as_record(target).is_none() {
            if target != Types::ERROR {
                self.error(
                    Code::Declaration,
                    typedef.name.span,
                    format!("only a struct or union can be `distinct`, not {}", self.show(target)),
                );
            }
            return target;
        }
        let holes = self.types.holes(target);
        let (generic, ty) = self.new_generic(&self.symbols[typedef.name.symbol], typedef.name.span, holes);
        self.declarations.distinct_targets.insert(generic, target);
        ty
    }

    /// Resolves the fields of the record that `ty` holds, if that is still to do.
    pub(in crate::typing) fn complete(&mut self, ty: TypeId) {
        let Some(record) = self.types.as_record(self.types.stored(ty)) else { return };
        let id = self.types.records[record].generic;
        let Generic { declaration, span, .. } = self.types.generics[id];
        if !matches!(self.declarations.record_bodies[id], Lazy::Waiting)
            || !self.start(|it| &mut it.record_bodies[id], "", span)
        {
            return;
        }
        let body = match (declaration, self.declarations.distinct_targets.get(&id)) {
            (Some(declaration), _) => {
                let declaration = &self.ast.records[declaration];
                self.in_declaration(declaration.uses_locals, |this| this.define_record(id, declaration)).1
            }
            (None, Some(&target)) => self.in_declaration(false, |this| this.define_distinct(id, target)).1,
            (None, None) => Body::default(),
        };
        self.declarations.record_bodies[id] = Lazy::Done(body);
    }

    /// Completes every record that `ty` depends on. With `by_value`, only those that its layout does.
    pub(in crate::typing) fn complete_reachable(&mut self, ty: TypeId, by_value: bool) {
        let (mut waiting, mut seen) = (vec![ty], Set::default());
        while let Some(next) =
            waiting.pop().filter(|_| self.declarations.unchecked.is_some() && !self.types.overflowed)
        {
            if seen.insert(next) && !(by_value && self.types.pointee(next).is_some()) {
                self.complete(next);
                waiting.extend(self.types.dependencies(next));
            }
        }
    }

    pub(super) fn complete_all_of(&mut self, ty: TypeId) {
        self.complete_reachable(ty, false);
    }

    pub(in crate::typing) fn layout(&mut self, ty: TypeId) -> Option<crate::types::Layout> {
        self.complete_reachable(ty, true);
        self.types.layout(ty)
    }

    /// The fields of `base`, for a record that copies them.
    fn inherit(&mut self, id: GenericId, base: TypeId, span: Span) -> Vec<Field> {
        self.complete(base);
        let fields = self.types.as_record(base).and_then(|record| Some((record, self.types.fields(record)?)));
        let Some((record, fields)) = fields else {
            let (heir, shown) = (self.types.generics[id].name.clone(), self.show(base));
            match self.types.as_record(base).map(|it| &self.declarations.record_bodies[self.types.records[it].generic]) {
                _ if base == Types::ERROR => {}
                Some(Lazy::Running) => self.error(Code::Cycle, span, format!("{heir} inherits from itself, through {shown}")),
                _ => self.error(Code::Declaration, span, format!("{heir} cannot inherit from {shown}, which is not a defined struct: a protocol is met by defining its operations")),
            }
            return Vec::new();
        };
        let Generic { marks, packing, alignment, .. } = self.types.generic_of(record);
        let (marks, packing, alignment) = (marks.clone(), *packing, *alignment);
        let generic = &mut self.types.generics[id];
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

    fn define_distinct(&mut self, id: GenericId, target: TypeId) {
        self.types.generics[id].alignment = Some(1);
        let mut fields = self.inherit(id, target, self.types.generics[id].span);
        let own = self.types.record(id, Vec::new());
        for field in fields.iter_mut() {
            field.ty = self.types.redirect(field.ty, target, own);
        }
        let is_union = self.types.as_record(target).is_some_and(|it| self.types.generic_of(it).is_union);
        let generic = &mut self.types.generics[id];
        generic.marks.push(id);
        (generic.fields, generic.is_union) = (Some(fields.into()), is_union);
    }

    fn define_record(&mut self, id: GenericId, declaration: &RecordDecl) {
        self.frame.allows_holes = true;
        let name = declaration
            .name
            .filter(|it| declaration.is_extern && !prelude::declares(&self.symbols[it.symbol]));
        if let Some(name) = name.filter(|it| !self.allows_foreign(it.span)) {
            let message = "an `extern` struct is defined by a header, but the program includes none";
            self.fault(
                Diagnostic::new(Code::Declaration, name.span, message)
                    .help("include it, or leave out `extern`"),
            );
        }
        self.types.generics[id].alignment = self.alignment_of(&declaration.attributes);
        let packing = self.sources.expanded[declaration.span.file].pragmas.packing.at(declaration.span.start);
        self.types.generics[id].packing = if declaration.attributes.packed { Some(1) } else { packing };
        let mut fields = Vec::new();
        for &base in &declaration.bases {
            let (ty, span) = (self.resolve_specifier(base), self.ast.specifiers[base].span);
            if self
                .types
                .as_record(ty)
                .is_some_and(|it| self.types.generic_of(it).is_union != declaration.is_union)
            {
                self.error(Code::Declaration, span, "a struct and a union cannot inherit from one another");
            }
            fields.extend(self.inherit(id, ty, span).into_iter().map(|field| Field { span, ..field }));
        }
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
        self.types.generics[id].marks.extend(declaration.distinct.then_some(id));
        self.types.generics[id].fields = Some(fields.into());
        self.check_field_names(id);
        for it in declaration.assertions.iter() {
            self.assertion(it);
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
            self.complete(ty);
        }
        let mut bits = None;
        if let Some(width) = field.bits {
            let value = self.integer_constant(width, "a bit-field's width");
            let (bare, least) = (self.types.bare(ty), i128::from(field.name.is_some()));
            let most = if bare == Types::BOOL { 8 } else { self.types.width(bare).0.into() };
            bits = self.constant_of(&value).filter(|it| (least..=most).contains(it)).map(|it| it as u8);
            if !self.types.is_integer(bare) && !self.types.is_foreign(bare) && ty != Types::ERROR {
                self.error(
                    Code::Declaration,
                    field.span,
                    format!("a bit-field needs an integer type, not {}", self.show(ty)),
                );
                // With no name, a struct here would pass for a member whose fields are the owner's.
                ty = Types::ERROR;
            } else if bits.is_none() && value.constant.is_some() {
                let message = format!("this bit-field's width must be from {least} to {most}");
                self.error(Code::Declaration, value.span, message);
            }
        }
        if self.types.bare(ty) == Types::VOID || matches!(self.types.kind(ty), Kind::Function(_)) {
            self.error(Code::Declaration, field.span, format!("a field cannot be {}", self.show(ty)));
            ty = Types::ERROR;
        }
        let is_adjusted = |it: &Attributes| it.packed || it.unknown_layout || !it.alignments.is_empty();
        let has_adjusted_typedef = matches!(specifier.base, Base::Name(name) if matches!(self.type_entry(name, false), Some(super::names::TypeEntry::Typedef(id))
            if is_adjusted(&self.ast.type_names[self.ast.typedefs[id].ty].attributes) || is_adjusted(&self.ast.specifier_of(self.ast.typedefs[id].ty).attributes)));
        if alignment.is_none()
            || name.attributes.packed
            || specifier.attributes.packed
            || has_adjusted_typedef
            || bits.is_some() != field.bits.is_some()
        {
            self.types.generics[owner].alignment = None;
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
        let ty = self.types.record(id, Vec::new());
        let Some(record) = self.types.as_record(ty).filter(|&it| self.types.records[it].generic == id) else {
            return;
        };
        let mut seen = Map::default();
        for field in self.types.members(record).iter() {
            if let Some((symbol, first)) = field.name.and_then(|it| Some((it, seen.insert(it, field.span)?)))
            {
                self.duplicate(Name { symbol, span: field.span }, first);
            }
        }
    }

    /// Makes every instance's fields, which makes the types that they need relevant.
    pub(super) fn expand_instances(&mut self) {
        let mut states = Map::default();
        self.in_declaration(false, |this| {
            for ty in this.types.all() {
                if let Some(record) = this.types.as_record(ty).filter(|_| this.types.is_written(ty)) {
                    this.expand(record, &mut states, this.types.generic_of(record).span);
                }
            }
        });
    }

    /// For an instance that a generic function makes with `typeof`.
    pub(super) fn expand_instance(&mut self, ty: TypeId, span: Span) {
        self.types
            .as_record(ty)
            .into_iter()
            .for_each(|record| self.expand(record, &mut Map::default(), span));
    }

    /// Depth first, so that endless instantiation soon meets its limit.
    fn expand(&mut self, first: RecordId, states: &mut Map<RecordId, bool>, span: Span) {
        let mut waiting = vec![first];
        while let Some(record) = waiting.pop().filter(|_| self.within_limits(span)) {
            self.check_containment(record, states, &mut waiting);
        }
    }

    /// `states` says of each record met whether all that it holds by value has been checked.
    fn check_containment(
        &mut self,
        record: RecordId,
        states: &mut Map<RecordId, bool>,
        pointed_at: &mut Vec<RecordId>,
    ) {
        if states.contains_key(&record) || self.types.overflowed || moot_syntax::limits::stack_is_low() {
            return;
        }
        states.insert(record, false);
        let ty = self.types.intern(Kind::Record(record));
        self.complete(ty);
        let fields = self.types.fields(record).unwrap_or_default();
        for (at, field) in fields.iter().enumerate() {
            let stored = self.types.stored(field.ty);
            let inner = self.types.as_record(stored);
            let mut parts = vec![stored];
            while let Some(part) = parts.pop() {
                pointed_at.extend(self.types.as_record(part).filter(|it| !states.contains_key(it)));
                parts.extend(
                    self.types
                        .as_record(part)
                        .map_or_else(|| self.types.parts(self.types.kind(part)), |_| Vec::new()),
                );
            }
            if let Some(inner) = inner {
                self.check_containment(inner, states, pointed_at);
            }
            let (whole, part) = (|this: &Self| this.show(ty), |this: &Self| this.show(stored));
            let fault = if inner.is_some_and(|it| states.get(&it) == Some(&false)) {
                let message = format!(
                    "{} contains itself{}, so it has no size",
                    part(self),
                    if stored == ty { String::new() } else { format!(", through {}", whole(self)) }
                );
                self.types.void_field(record, at);
                Diagnostic::new(Code::Cycle, field.span, message).help("hold it by a pointer")
            } else if self.is_incomplete(stored) && !self.stopped {
                Diagnostic::new(
                    Code::NoLayout,
                    field.span,
                    format!("a field of {} is {}, which has no layout", whole(self), part(self)),
                )
            } else if matches!(self.types.kind(field.ty), Kind::Array(_, Length::Unspecified))
                && (at + 1 < fields.len() || at == 0 || self.types.generic_of(record).is_union)
            {
                Diagnostic::new(
                    Code::Declaration,
                    field.span,
                    "an array with no length must be the last field, after others",
                )
            } else if at + 1 < fields.len()
                && !self.types.generic_of(record).is_union
                && self.is_flexible(self.types.bare(field.ty))
            {
                Diagnostic::new(
                    Code::Declaration,
                    field.span,
                    format!("{} ends in an array with no length, so it must be the last field", part(self)),
                )
            } else if self.types.generic_of(record).is_union
                && matches!(self.types.kind(field.ty), Kind::Reference(_))
            {
                Diagnostic::new(Code::Declaration, field.span, "a union cannot hold a reference")
            } else if field.name.is_none() && inner.is_some_and(|it| self.hides_owner(it, record)) {
                let message =
                    format!("an unnamed member of {0} cannot have a field named `{0}`", whole(self));
                Diagnostic::new(Code::Declaration, field.span, message)
            } else {
                continue;
            };
            self.types.records[record].faulty = true;
            self.fault(fault);
        }
        states.insert(record, true);
        let is_huge =
            |it: &Field| matches!(self.types.kind(it.ty), Kind::Array(_, Length::Known(1_048_576..)));
        if fields.iter().any(is_huge) {
            self.require_addressable(ty, self.types.generic_of(record).span);
        }
    }

    fn hides_owner(&mut self, member: RecordId, owner: RecordId) -> bool {
        let name = self.symbols.find(&self.types.generic_of(owner).name);
        name.is_some_and(|it| self.types.member(member, it).is_some())
    }

    /// Whether the type is `void`, or a struct that is defined nowhere.
    pub(in crate::typing) fn is_incomplete(&mut self, ty: TypeId) -> bool {
        let stored = self.types.stored(ty);
        self.complete(stored);
        let generic = self.types.as_record(stored).map(|it| self.types.generic_of(it));
        stored == Types::VOID || generic.is_some_and(|it| it.fields.is_none() && !it.is_external)
    }

    /// Reports a type that `what` cannot have without `+`. `by_value` says that its size is needed too.
    pub(in crate::typing) fn require_layout(
        &mut self,
        ty: TypeId,
        span: Span,
        what: &str,
        by_value: bool,
    ) -> bool {
        if !self.frame.allows_holes && self.types.has_holes(ty) {
            let (shown, hole) =
                (self.show(ty), self.types.holes(ty).first().map_or(String::new(), |&it| self.show(it)));
            let mut core = self.types.bare(ty);
            while let Kind::Pointer(inner) | Kind::Array(inner, _) = self.types.kind(core) {
                core = self.types.bare(inner);
            }
            let (core, is_abstract) = (self.show(core), self.types.is_abstract(core));
            let why = if is_abstract { "is abstract".into() } else { format!("has the hole {hole}") };
            let help = match what {
                "`sizeof`" => "measure an expression that has the type, as in `sizeof *p`".into(),
                _ if is_abstract => format!("write `{core}+` to have the type chosen"),
                _ => format!(
                    "write `{core}+` to have the type chosen, or an instance such as `{core}<int {hole}>`"
                ),
            };
            let message = format!("{shown} has no layout, which {what} needs: {core} {why}");
            self.fault(Diagnostic::new(Code::NoLayout, span, message).help(help));
            return false;
        } else if by_value && self.is_incomplete(ty) {
            let why = if self.types.stored(ty) == Types::VOID { "" } else { ": it is not defined" };
            self.error(
                Code::NoLayout,
                span,
                format!("{} has no layout, which {what} needs{why}", self.show(ty)),
            );
            return false;
        }
        true
    }
}
