//! Writes what an edit puts in the place of the source.

use super::items::{Emitter, Item, Place};
use super::splice::Edits;
use crate::lower::{Edit, Piece};
use moot_checker::instances::InstanceId;
use moot_checker::types::{Kind, TypeId};
use moot_syntax::ast::{Enumerator, GlobalId, Primitive, TypedefId};
use moot_syntax::preprocess::prelude;
use moot_syntax::source::Origin;

impl Emitter<'_> {
    pub fn replacement(&mut self, edit: &Edit, edits: &mut Edits) {
        let own_name = match edit.with {
            _ if self.out.own_name != Some(edit.span) => None,
            Piece::Instance(id) => Some(self.function_name(id)),
            Piece::Global(id) => Some(self.global_name(id)),
            Piece::Typedef(id) => Some(self.typedef_name(id)),
            _ => None,
        };
        let after = &self.sources.expanded[edit.span.file].text[edit.span.end as usize..];
        match own_name {
            Some(name) => self.out.push_apart(&name),
            None => self.piece(&edit.with, after, edits),
        }
    }

    /// `after` is the text that follows, if that is known.
    pub fn piece(&mut self, piece: &Piece, after: &str, edits: &mut Edits) {
        // `unsigned int{1}` is not C++, so a type of several words needs an alias there.
        let one_word = || after.starts_with(['(', '{']);
        let text = match *piece {
            Piece::Text(text) => return self.literal(text),
            Piece::Number(number) if number < 0 => number_text(number),
            Piece::Number(number) => return self.literal(&number_text(number)),
            Piece::Word(word) => self.symbols[word].to_string(),
            Piece::Quoted(word) => format!("\"{}\"", &self.symbols[word]),
            Piece::Value { ty, value } => self.value(ty, value),
            Piece::Supported(span) => {
                self.out.chunk.uses_library = true;
                return self.source(span, edits);
            }
            Piece::Apart(ref piece, ref own) => return self.piece(piece, after, &mut edits.with(own)),
            Piece::Named(ty, name) => self.declaration(ty, &self.symbols[name]),
            Piece::Branch(span) => {
                self.indent_as(span);
                return self.source(span, edits);
            }
            Piece::IfOptimised(_) if self.is_never_optimised => return self.literal("{}"),
            Piece::Source(span) | Piece::IfOptimised(span) => return self.source(span, edits),
            Piece::All(ref pieces) => {
                for (at, piece) in pieces.iter().enumerate() {
                    let after = match pieces.get(at + 1) {
                        Some(Piece::Text(text)) => text,
                        Some(&Piece::Source(span)) => self.sources.text(span),
                        Some(_) => "(",
                        None => after,
                    };
                    self.piece(piece, after, edits);
                }
                return;
            }
            Piece::Instance(id) => self.mention_function(id),
            Piece::RowAt(id) => super::rows::mention_row_at(self, id),
            Piece::SharedField(name) => super::dynamic::accessor(&self.symbols[name]),
            Piece::IfMember(ty, member) => super::dynamic::mention_test(self, ty, member),
            Piece::Global(id) => self.mention_global(id),
            Piece::Enumerator(id) if self.sources.origin(self.ast.enumerators[id].name.span).is_outside() => {
                self.outside_name(&self.symbols[self.ast.enumerators[id].name.symbol])
            }
            Piece::Enumerator(id) => {
                let Enumerator { name, of, .. } = self.ast.enumerators[id];
                self.need(Item::Enum(of), Place::Before);
                if self.ast.enums[of].is_scoped {
                    let scope = self.enum_name(of);
                    return self.out.push_apart(&format!(
                        "{}::{}",
                        self.qualified(&scope),
                        &self.symbols[name.symbol]
                    ));
                }
                let name = self.enumerator_name(id);
                self.qualified(&name)
            }
            Piece::Typedef(id) => self.mention_typedef(id),
            Piece::Type(ty) => {
                let ty = self.instantiated(ty);
                self.declaration(ty, "")
            }
            Piece::Specifier(ty) => {
                let ty = self.instantiated(ty);
                self.specifier(ty, one_word())
            }
            Piece::Tag(ty) => {
                let ty = self.instantiated(ty);
                self.elaborated(ty)
            }
            Piece::Temporary(temporary) => self.temporary_name(temporary).to_string(),
            Piece::Declaration(ty, temporary) => {
                let name = self.temporary_name(temporary);
                self.declaration(ty, &name)
            }
        };
        self.out.push_apart(&text);
    }

    fn literal(&mut self, text: &str) {
        if self.out.in_literal {
            self.out.push(text)
        } else {
            self.out.push_apart(text)
        }
        self.out.in_literal = !text.is_empty();
    }

    /// A literal that has the very type, so that C++ computes with it as MOOT has.
    fn value(&mut self, ty: TypeId, value: TypeId) -> String {
        let value = self.instantiated(value);
        let Kind::Constant(bits) = self.types.kind(value) else { return self.types.show(value) };
        let number = self.types.wrap(bits.into(), ty);
        let suffix = match self.types.kind(ty) {
            Kind::Primitive(Primitive::Bool) => return (number != 0).to_string(),
            Kind::Primitive(Primitive::Int) if number >= 0 => "",
            Kind::Primitive(Primitive::UnsignedInt) => "u",
            Kind::Primitive(Primitive::Long) if number >= 0 => "l",
            Kind::Primitive(Primitive::UnsignedLong) => "ul",
            Kind::Primitive(Primitive::UnsignedLongLong) => "ull",
            _ => return format!("(({}){})", self.declaration(ty, ""), number_text(number)),
        };
        format!("{number}{suffix}")
    }

    /// A type in a generic struct's text, as the instance that is being written has it.
    fn instantiated(&mut self, ty: TypeId) -> TypeId {
        let ty = self.types.substitute(ty, &self.out.substitution);
        self.out.redirections.iter().rev().fold(ty, |ty, &(from, to)| self.types.redirect(ty, from, to))
    }

    pub fn mention_function(&mut self, id: InstanceId) -> String {
        let function = &self.ast.functions[self.instances[id].function];
        let name = self.function_name(id);
        if function.body.is_some() || self.instances[id].dispatch.is_some() {
            self.need(Item::Function(id), Place::Before);
            if self.is_adopted(Item::Function(id)) {
                return self.outside_name(&name);
            }
        } else if self.is_imported(id) {
            self.need(Item::Prototype(id), Place::Before);
        } else {
            return self.outside_name(&name);
        }
        self.qualified(&name)
    }

    pub fn mention_global(&mut self, id: GlobalId) -> String {
        let name = self.global_name(id);
        if self.is_of_a_header(id) {
            return self.outside_name(&name);
        }
        self.need(
            if self.is_defined_elsewhere(id) { Item::Extern(id) } else { Item::Global(id) },
            Place::Before,
        );
        if self.is_adopted(Item::Global(id)) { self.outside_name(&name) } else { self.qualified(&name) }
    }

    pub fn mention_typedef(&mut self, id: TypedefId) -> String {
        let (name, declared) = (self.ast.typedefs[id].name, self.typedef_type(id));
        let ty = self.instantiated(declared);
        let origin = self.sources.origin(name.span);
        if ty != declared || (self.is_own_name(id) && origin != Origin::Header) {
            return self.specifier(ty, false);
        } else if origin.is_outside() {
            if origin == Origin::Header {
                self.need_type(ty);
            }
            return self.outside_name(&self.symbols[name.symbol]);
        }
        self.need(Item::Typedef(id), Place::Before);
        self.need_type(ty);
        let name = self.typedef_name(id);
        self.qualified(&name)
    }

    /// A name that a header declares.
    pub fn outside_name(&mut self, name: &str) -> String {
        self.out.chunk.headers.extend(prelude::header(name));
        let is_taken = self.symbols.find(name).is_some_and(|symbol| self.namer.own.contains(&symbol));
        if (self.is_hidden(name) || is_taken) && !prelude::is_macro(name) {
            format!("::{name}")
        } else {
            name.into()
        }
    }

    /// A top-level name of the program. A local may have it too: the `less` of a sort calls a `less`.
    pub fn qualified(&self, name: &str) -> String {
        if self.is_hidden(name) || self.out.chunk.is_outside {
            format!("{}::{name}", self.namer.namespace)
        } else {
            name.into()
        }
    }

    fn is_hidden(&self, name: &str) -> bool {
        !self.out.hiding.is_empty() && self.symbols.find(name).is_some_and(|it| self.out.hiding.contains(&it))
    }
}

fn number_text(number: i128) -> String {
    match i64::try_from(number) {
        Ok(i64::MIN) => format!("({} - 1)", i64::MIN + 1),
        Ok(_) => number.to_string(),
        Err(_) => format!("{number}u"),
    }
}
