//! Types as C++ text. Spelling a type also notes the declarations that it needs.

use super::items::{Emitter, Item, Place};
use moot_checker::declarations::{Home, TypeEntry};
use moot_checker::types::{Kind, RecordId, TypeId, Types};
use moot_syntax::ast::{Base, TypedefId};
use moot_syntax::source::Origin;

impl Emitter<'_> {
    /// A declaration of `declarator`, which may be empty.
    pub fn declaration(&mut self, ty: TypeId, declarator: &str) -> String {
        let (ty, mut names) = (super::rows::by_value(self.types, ty), Vec::new());
        self.name_parts(ty, &mut names);
        let name = |part| names.iter().find(|(it, _)| *it == part).map(|(_, name)| name.clone());
        self.types.declare_with(ty, declarator, &mut |part| name(part))
    }

    /// The type in a form that any declarator may follow.
    pub fn specifier(&mut self, ty: TypeId, one_word: bool) -> String {
        let ty = super::rows::by_value(self.types, ty);
        let (inner, qualifiers) = self.types.split(ty);
        let is_derived = matches!(
            self.types.kind(inner),
            Kind::Pointer(_) | Kind::Array(..) | Kind::Function(_) | Kind::Reference(_)
        );
        // A generic's text may have the same qualifier already.
        if !is_derived && (qualifiers.words().is_empty() || self.out.substitution.is_empty()) {
            let text = self.declaration(ty, "");
            if !(one_word && text.split('<').next().is_some_and(|it| it.contains(' '))) {
                return text;
            }
        }
        self.need_type(ty);
        self.need(Item::Alias(ty), Place::Before);
        let name = self.alias_name(ty);
        self.qualified(&name)
    }

    /// `struct Name`.
    pub fn elaborated(&mut self, ty: TypeId) -> String {
        let Kind::Record(id) = self.types.kind(ty) else { return self.specifier(ty, false) };
        self.need_type(ty);
        let tag = self.record_names(id).tag;
        let tag = match self.types.generic_of(id).is_external || self.is_adopted(Item::Record(id)) {
            true => self.outside_name(&tag),
            false => self.qualified(&tag),
        };
        format!("{} {tag}", self.keyword(id))
    }

    pub fn keyword(&self, id: RecordId) -> &'static str {
        if self.types.generic_of(id).is_union { "union" } else { "struct" }
    }

    pub fn need_type(&mut self, ty: TypeId) {
        self.name_parts(ty, &mut Vec::new());
    }

    /// Adds the name of each part of `ty` that is spelt as a name.
    fn name_parts(&mut self, ty: TypeId, names: &mut Vec<(TypeId, String)>) {
        let name = match self.types.kind(ty) {
            Kind::Primitive(_) => return,
            Kind::Record(id) if !self.is_of_a_read_header(ty) => self.mention_record(id),
            Kind::Record(_) | Kind::Enum(_) if self.is_of_a_read_header(ty) => {
                let spelling =
                    self.types.foreigners.outside.get(&ty).cloned().unwrap_or_else(|| self.types.show(ty));
                match spelling.split_once(' ') {
                    Some((keyword @ ("struct" | "union" | "enum"), tag)) => {
                        format!("{keyword} {}", self.outside_name(tag))
                    }
                    _ => self.outside_name(&spelling),
                }
            }
            Kind::Enum(id) => {
                self.need(Item::Enum(id), Place::Before);
                let name = self.enum_name(id);
                self.qualified(&name)
            }
            Kind::Bound(_) => {
                self.need(Item::Alias(ty), Place::Before);
                let name = self.alias_name(ty);
                self.qualified(&name)
            }
            // Only what a pointer points at can still be abstract here.
            Kind::Any | Kind::Abstract(_) => "void".into(),
            Kind::Foreign(id) => {
                // A vector type is foreign, although the program declares it.
                let symbol = self.symbols.find(&self.types.foreign[id].texts[0]);
                if let Some(TypeEntry::Typedef(id)) =
                    symbol.and_then(|it| self.scope.type_in(Home::Program, it, false))
                    && self.typedef_type(id) == ty
                    && self.out.own_name != Some(self.ast.typedefs[id].name.span)
                {
                    self.need(Item::Typedef(id), Place::Before);
                    let name = self.typedef_name(id);
                    names.push((ty, self.qualified(&name)));
                }
                // A template may hold its arguments by value.
                let only_points = std::mem::take(&mut self.out.only_points);
                self.types.foreign[id]
                    .arguments
                    .clone()
                    .into_iter()
                    .for_each(|it| self.name_parts(it, names));
                return self.out.only_points = only_points;
            }
            kind => return self.types.parts(kind).into_iter().for_each(|it| self.name_parts(it, names)),
        };
        names.push((ty, name));
    }

    fn is_of_a_read_header(&self, ty: TypeId) -> bool {
        let span = match self.types.kind(ty) {
            Kind::Record(id) => self.types.generic_of(id).span,
            Kind::Enum(id) => self.ast.enums[id].span,
            _ => return false,
        };
        self.sources.origin(span) == Origin::Header
    }

    fn mention_record(&mut self, id: RecordId) -> String {
        let (names, generic) = (self.record_names(id), self.types.generic_of(id));
        let (is_external, is_defined) = (generic.is_external, generic.fields.is_some());
        let is_described = is_defined && self.sources.origin(generic.span) != Origin::Prelude;
        if !is_external {
            self.need(Item::Forward(id), Place::Before);
        }
        if is_described {
            self.need(Item::Record(id), if self.out.only_points { Place::Anywhere } else { Place::Early });
        }
        match is_external || self.is_adopted(Item::Record(id)) {
            true if names.needs_keyword => format!("{} {}", self.keyword(id), self.outside_name(&names.tag)),
            true => self.outside_name(&names.tag),
            false => self.qualified(&names.name),
        }
    }

    pub fn typedef_type(&self, id: TypedefId) -> TypeId {
        self.declarations.typedefs[id].done().map_or(Types::ERROR, |(ty, _)| *ty)
    }

    /// Whether the typedef only repeats the name that its struct or enum is declared with.
    pub fn is_own_name(&self, id: TypedefId) -> bool {
        let typedef = &self.ast.typedefs[id];
        let (name, attributes) =
            (&self.symbols[typedef.name.symbol], &self.ast.type_names[typedef.ty].attributes);
        let is_same = match self.types.kind(self.typedef_type(id)) {
            Kind::Record(id) => {
                let (record, generic) = (&self.types.records[id], self.types.generic_of(id));
                let tag = generic.declaration.and_then(|it| self.ast.records[it].name);
                [&record.name, &record.tag].iter().any(|it| it.as_deref() == Some(name))
                    || tag.is_some_and(|it| it.symbol == typedef.name.symbol)
            }
            Kind::Enum(id) => self.types.enums[id].name == name,
            _ => false,
        };
        let is_definition = matches!(self.ast.specifier_of(typedef.ty).base, Base::Record(_));
        typedef.distinct
            || (is_same && attributes.alignments.is_empty() && (is_definition || !attributes.unknown_layout))
    }

    pub fn write_alias(&mut self, ty: TypeId) {
        self.out.only_points = true;
        let name = self.alias_name(ty);
        let text = match self.types.kind(ty) {
            Kind::Bound(_) => format!("struct {name} {{}};"),
            _ => format!("typedef {};", self.declaration(ty, &name)),
        };
        self.out.push(&text);
    }
}
