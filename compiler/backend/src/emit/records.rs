//! Structs, unions, enums and typedefs.

use super::items::{Emitter, Item, Place};
use super::splice::Edits;
use crate::lower::{self, Edit, Piece};
use moot_checker::types::{Form, Kind, RecordId, Types};
use moot_syntax::ast::{Base, EnumId, RecordDecl, TypedefId};
use moot_syntax::source::Span;

/// Tells the optimiser that a pointer to the struct may point at another.
const MAY_ALIAS: &str = "__attribute__((may_alias)) ";

impl<'a> Emitter<'a> {
    pub fn write_forward(&mut self, id: RecordId) {
        let (keyword, names) = (self.keyword(id), self.record_names(id));
        let generic = self.types.generic_of(id);
        // A row is a temporary value in C++, and only a reference to `const` can be bound to one.
        let constant = if generic.form == Form::Row { "const " } else { "" };
        let alias = if generic.is_overlaid { MAY_ALIAS } else { "" };
        self.out.push(&match names.name == names.tag {
            true => format!("{keyword} {alias}{};", names.tag),
            false => format!("typedef {constant}{keyword} {alias}{} {};", names.tag, names.name),
        });
    }

    pub fn write_record(&mut self, id: RecordId) {
        if self.types.generic_of(id).is_external {
            return self.assert_description(id);
        }
        self.need(Item::Forward(id), Place::Before);
        self.need_held(id);
        self.out.hiding = self.types.members(id).iter().filter_map(|it| it.name).collect();
        let generic = self.types.generic_of(id);
        match generic.form {
            Form::Dynamic { .. } => return super::dynamic::write(self, id),
            Form::Row => return super::rows::write_row(self, id),
            Form::Plain if generic.closure.is_none() => {}
            Form::Plain | Form::Spread => return self.write_computed(id),
        }
        // A `distinct typedef` has the attributes of what it copies.
        let mut model = id;
        while self.types.generic_of(model).declaration.is_none() {
            let Some(base) = self.types.bases(model).first().and_then(|&it| self.types.as_record(it)) else {
                return;
            };
            model = base;
        }
        let Some((declaration, body)) = self.definition(model) else { return };
        let packing = self.sources.expanded[body.file].pragmas.packing.at(declaration.span.start);
        if let Some(it) = packing {
            self.out.push_line(&format!("#pragma pack(push, {it})"));
        }
        self.under_pragmas(declaration.span, |this| {
            if model == id {
                this.comments(declaration.comments);
            }
            this.go_to(declaration.span);
            this.out.push(&format!("{} ", this.keyword(id)));
            if !this.sources.text(declaration.head_attributes).is_empty() {
                this.generic_text(model, declaration.head_attributes);
                this.out.push(" ");
            }
            let tag = this.record_names(id).tag;
            let alias = if this.types.generic_of(id).is_overlaid { MAY_ALIAS } else { "" };
            this.out.push(&format!("{alias}{tag} {{"));
            this.write_fields(id);
            super::dynamic::write_sparing_assignment(this, id);
            this.out.push("}");
            this.generic_text(model, Span { start: body.end, ..declaration.span });
            this.out.push(";");
        });
        if packing.is_some() {
            self.out.push_line("#pragma pack(pop)");
        }
    }

    /// A closure or a spread struct, whose fields have no text.
    fn write_computed(&mut self, id: RecordId) {
        self.go_to(self.types.generic_of(id).span);
        self.out.only_points = true;
        let mut text = format!("struct {} {{", self.record_names(id).tag);
        for field in self.types.members(id).iter() {
            if field.alignment > 1 {
                text += &format!(" alignas({})", field.alignment);
            }
            text.extend(
                field.name.map(|name| format!(" {};", self.declaration(field.ty, &self.symbols[name]))),
            );
        }
        self.out.push(&(text + " };"));
    }

    fn definition(&self, id: RecordId) -> Option<(&'a RecordDecl, Span)> {
        let declaration = &self.ast.records[self.types.generic_of(id).declaration?];
        Some((declaration, declaration.body?))
    }

    /// What a record holds by value must be complete before it.
    fn need_held(&mut self, id: RecordId) {
        for field in self.types.fields(id).unwrap_or_default().iter() {
            match self.types.as_record(self.types.stored(field.ty)) {
                Some(inner) if self.definition(inner).is_some_and(|(it, _)| it.is_member) => {
                    self.need_held(inner)
                }
                Some(inner) if !self.types.generic_of(inner).is_external => {
                    self.need(Item::Record(inner), Place::Before)
                }
                _ => {}
            }
        }
    }

    /// The text between the braces of each base, and then of the record itself.
    fn write_fields(&mut self, id: RecordId) {
        let (own, definition) = (self.types.intern(Kind::Record(id)), self.definition(id));
        for base in self.types.bases(id) {
            let depth = self.out.redirections.len();
            self.out.redirections.extend(definition.is_none().then_some((base, own)));
            // Empty bases can be shared, and so be reached by very many paths.
            let base = self
                .types
                .as_record(base)
                .filter(|&it| self.types.fields(it).is_some_and(|it| !it.is_empty()));
            if let Some(base) = base {
                self.write_fields(base);
            }
            self.out.redirections.truncate(depth);
        }
        if let Some((_, body)) = definition {
            self.generic_text(id, Span::new(body.file, body.start + 1, body.end - 1));
        }
    }

    /// Writes a part of the generic's declaration, with the replacements of its instance `id` made.
    fn generic_text(&mut self, id: RecordId, span: Span) {
        if span.start >= span.end {
            return;
        }
        let mut edits = lower::record(self.program, self.types, self.types.records[id].generic).edits;
        let record = &self.types.records[id];
        let text = self.sources.text(span);
        self.out.only_points = !["sizeof", "align", "offsetof"].iter().any(|it| text.contains(it));
        self.out.substitution = record.replacements.clone();
        // Lowering leaves the names of built-in types alone, but they can be replaced too.
        for &(replaced, _) in record.replacements.iter().filter(|(it, _)| self.types.is_number(*it)) {
            let is_replaced =
                |base: &Base| matches!(*base, Base::Primitive(it) if Types::primitive(it) == replaced);
            let all = self.ast.specifiers.iter().filter(|it| span.contains(it.span) && is_replaced(&it.base));
            edits.extend(all.map(|it| Edit { span: it.type_span, with: Piece::Specifier(replaced) }));
        }
        self.source(span, &mut Edits::new(&edits));
    }

    /// Has the C++ compiler compare an `extern struct` with the struct that the header defines.
    fn assert_description(&mut self, id: RecordId) {
        let ty = self.types.intern(Kind::Record(id));
        self.out.only_points = true;
        let (name, span) = (self.declaration(ty, ""), self.types.generic_of(id).span);
        let (fields, shown) = (self.types.fields(id).unwrap_or_default(), self.types.show(ty));
        for field in self.types.members(id).iter() {
            let Some(symbol) = field.name else { continue };
            let (field_name, described) = (&self.symbols[symbol], self.declaration(field.ty, ""));
            self.go_to(field.span);
            self.out.push(&format!(
                "static_assert(__is_same(decltype((({name} *)0)->{field_name}), {described}), \
                 \"the header gives {shown}.{field_name} another type\"); "
            ));
        }
        let Some((layout, offsets)) = self.types.place_fields(id) else { return };
        self.out.chunk.headers.push("stddef.h");
        let mut condition = format!("sizeof({name}) == {}", layout.size);
        for (field, offset) in fields.iter().zip(offsets).filter(|(it, _)| it.bits.is_none()) {
            condition.extend(
                field.name.map(|it| format!(" && offsetof({name}, {}) == {offset}", &self.symbols[it])),
            );
        }
        self.go_to(span);
        self.out.push(&format!(
            "static_assert({condition}, \"the header gives {shown} other fields, or another order\");"
        ));
    }

    pub fn write_enum(&mut self, id: EnumId) {
        let (declaration, name) = (&self.ast.enums[id], self.enum_name(id));
        let lowered = lower::enumeration(self.program, self.types, id);
        let mut edits = Edits::new(&lowered.edits);
        let after_keyword = Span { start: declaration.span.start + "enum".len() as u32, ..declaration.span };
        self.comments(declaration.comments);
        self.go_to(declaration.span);
        self.out.push("enum");
        match declaration.name {
            Some(written) => {
                self.source(after_keyword.until(written.span), &mut edits);
                self.out.push_apart(&name);
                self.source(Span { start: written.span.end, ..declaration.span }, &mut edits);
            }
            None => {
                self.out.push_apart(&name);
                self.source(after_keyword, &mut edits);
            }
        }
        self.out.push(";");
    }

    pub fn write_typedef(&mut self, id: TypedefId) {
        let typedef = &self.ast.typedefs[id];
        let lowered = lower::typedef(self.program, self.types, id);
        let mut edits = Edits::new(&lowered.edits);
        self.out.own_name = Some(typedef.name.span);
        self.out.only_points = !self.sources.text(typedef.declarator).contains("of");
        let specifier = self.ast.specifier_of(typedef.ty).span;
        self.go_to(specifier);
        if typedef.is_using {
            let name = self.typedef_name(id);
            self.out.push(&format!("using {name} = "));
            self.source(typedef.declarator, &mut edits);
            return self.out.push(";");
        }
        // In `const typedef int T` the keyword stands among the words of the specifier.
        let ty = self.ast.specifier_of(typedef.ty).type_span;
        if ![specifier.until(ty), ty.between(specifier.at_end())]
            .iter()
            .any(|&it| self.has_word(it, "typedef"))
        {
            self.out.push("typedef ");
        }
        self.source(specifier, &mut edits);
        self.out.push(" ");
        self.source(typedef.declarator, &mut edits);
        self.out.push(";");
    }
}
