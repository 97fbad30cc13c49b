//! Describes types, and chooses their names.

use super::written::Written;
use super::{Describer, identifier};
use crate::bindings::{Alias, Named, NamedId, Number, Shape, Type};
use moot_checker::types::{Kind, Length, PRIMITIVES, RecordId, TypeId};
use moot_syntax::ast::{Base, EnumeratorId, Layer, Primitive};
use moot_syntax::preprocess::prelude;
use moot_syntax::source::{Origin, Span};

/// The typedefs of the C library that Rust has a type for.
const ALIASES: [(&str, &str); 12] = [
    ("size_t", "usize"),
    ("ptrdiff_t", "isize"),
    ("uintptr_t", "usize"),
    ("intptr_t", "isize"),
    ("int8_t", "i8"),
    ("int16_t", "i16"),
    ("int32_t", "i32"),
    ("int64_t", "i64"),
    ("uint8_t", "u8"),
    ("uint16_t", "u16"),
    ("uint32_t", "u32"),
    ("uint64_t", "u64"),
];

impl Describer<'_> {
    /// An `export typedef` names its type, wherever else that is used.
    pub(super) fn exported_types(&mut self) {
        for &(ty, typedef) in &self.exports.types {
            let typedef = typedef.map(|it| &self.ast.typedefs[it]);
            let described = self.describe(ty, typedef.and_then(|it| self.written(it.ty)));
            let Some(typedef) = typedef else { continue };
            let name = identifier(&self.symbols[typedef.name.symbol]);
            let comments = self.comments(self.ast.specifier_of(typedef.ty).span.to(typedef.declarator));
            match described {
                Type::Named(id) if self.interface.types[id].name == name => {
                    if !comments.is_empty() {
                        self.interface.types[id].comments = comments;
                    }
                }
                _ => {
                    let name = self.claim(&name);
                    self.interface.aliases.push(Alias {
                        name,
                        span: typedef.name.span,
                        ty: described,
                        comments,
                    });
                }
            }
        }
    }

    pub(super) fn describe(&mut self, ty: TypeId, written: Option<Written>) -> Type {
        let ty = self.types.split(ty).0;
        if let Some(item) = self.filled_hole(ty, written) {
            return item;
        }
        match self.types.kind(ty) {
            Kind::Primitive(Primitive::Null) => Type::Pointer { to: Box::new(Type::Void), constant: false },
            Kind::Primitive(Primitive::Void) => Type::Void,
            Kind::Primitive(primitive) => Type::Number(self.number(primitive, self.alias(ty, written))),
            Kind::Pointer(to) => {
                // A parameter that is declared as a function has no layer for its pointer.
                let is_decayed = matches!(self.outer_layer(written), Some(Layer::Function { .. }));
                let inside = if is_decayed { written } else { self.inside(written) };
                Type::Pointer {
                    constant: self.types.is_constant(to),
                    to: Box::new(self.describe(to, inside)),
                }
            }
            Kind::Reference(to) => {
                let constant = self.types.is_constant(to);
                match self.describe(to, self.inside(written)) {
                    to @ (Type::Void | Type::Function { .. }) => Type::Pointer { to: Box::new(to), constant },
                    to => Type::Reference { to: Box::new(to), constant },
                }
            }
            Kind::Array(element, Length::Known(length)) => match self.describe(element, self.inside(written))
            {
                Type::Void => Type::Void,
                element => Type::Array(Box::new(element), length),
            },
            Kind::Function(id) => {
                let function = self.types.functions[id].clone();
                let declared = match self.outer_layer(written) {
                    Some(Layer::Function { parameters, .. }) => &parameters[..],
                    _ => &[],
                };
                let parameters = function.parameters.iter().enumerate();
                let parameters = parameters
                    .map(|(at, &it)| self.describe(it, declared.get(at).and_then(|it| self.written(it.ty))))
                    .collect();
                let result = Box::new(self.describe(function.result, self.inside(written)));
                Type::Function { result, parameters, variadic: function.variadic }
            }
            Kind::Record(_) | Kind::Enum(_) | Kind::Foreign(_) => Type::Named(self.named(ty, written)),
            // These have no layout, and so can only be pointed at.
            _ => Type::Void,
        }
    }

    /// What the instance at hand has in a hole of its generic, as the instantiation wrote it.
    fn filled_hole(&mut self, ty: TypeId, written: Option<Written>) -> Option<Type> {
        let instance = &self.interface.types[self.context?];
        let arguments = self.types.items(self.types.as_record(instance.ty)?);
        let fills = |&(hole, with): &(TypeId, TypeId)| {
            let with =
                if self.exports.views.contains_key(&instance.ty) { self.types.split(with).0 } else { with };
            with == ty && self.is_hole(hole, written)
        };
        let position = arguments.iter().position(fills)?;
        instance.items.get(position).cloned()
    }

    pub(super) fn number(&self, primitive: Primitive, alias: Option<&str>) -> Number {
        use Primitive::*;
        if let Some(&(c, rust)) = ALIASES.iter().find(|(it, _)| Some(*it) == alias) {
            return Number { rust: Some(rust), c, is_integer: true };
        }
        let rust = match primitive {
            Bool => "bool",
            Char => "c_char",
            SignedChar => "c_schar",
            UnsignedChar => "c_uchar",
            WideChar if self.types.target.is_windows() => "u16",
            WideChar if self.types.target.wchar_is_signed() => "i32",
            WideChar | Char32 => "u32",
            Char16 => "u16",
            Short => "c_short",
            UnsignedShort => "c_ushort",
            Int => "c_int",
            UnsignedInt => "c_uint",
            Long => "c_long",
            UnsignedLong => "c_ulong",
            LongLong => "c_longlong",
            UnsignedLongLong => "c_ulonglong",
            Int128 => "i128",
            UnsignedInt128 => "u128",
            Float => "f32",
            Double => "f64",
            LongDouble | Void | Null => "",
        };
        let c = match primitive {
            Char16 => "uint16_t",
            Char32 => "uint32_t",
            Int128 => "__int128_t",
            UnsignedInt128 => "__uint128_t",
            _ => PRIMITIVES[primitive as usize].1,
        };
        let is_integer = !matches!(primitive, Bool | Float | Double | LongDouble);
        Number { rust: Some(rust).filter(|it| !it.is_empty()), c, is_integer }
    }

    /// Its fields wait for `finish_types`, since they may lead back to it.
    pub(super) fn named(&mut self, ty: TypeId, written: Option<Written>) -> NamedId {
        if let Some(&known) = self.ids.get(&ty) {
            return known;
        }
        let record = self.types.as_record(ty);
        let arguments = record.map(|it| self.types.items(it)).unwrap_or_default();
        let items = arguments.iter().enumerate().map(|(at, &(hole, with))| {
            let inherited = self.context.and_then(|id| {
                let outer = &self.interface.types[id];
                let arguments = self.types.items(self.types.as_record(outer.ty)?);
                // A grid's views spell the element as the grid does, with or without `const`.
                let lent = self.exports.views.contains_key(&ty).then(|| (hole, self.types.split(with).0));
                outer
                    .items
                    .get(arguments.iter().position(|&it| it == (hole, with) || Some(it) == lent)?)
                    .cloned()
            });
            match (self.replacement(written, hole, at), inherited) {
                (None, Some(item)) => item,
                (written, _) => self.describe(with, written),
            }
        });
        let items: Vec<Type> = items.collect();
        let name = self.name_of(ty, &items);
        let declaration = record.and_then(|it| self.types.generic_of(it).declaration);
        let declaration = declaration.map(|it| &self.ast.records[it]);
        let span = match self.types.kind(ty) {
            Kind::Enum(id) => self.ast.enums[id].span,
            Kind::Record(id) => declaration.map_or(self.types.generic_of(id).span, |it| it.span),
            _ => Span::default(),
        };
        let is_member = declaration.is_some_and(|it| it.is_member);
        let named = Named {
            ty,
            external: self.external_spelling(ty),
            name: self.claim(&name),
            comments: if self.types.is_foreign(ty) { Vec::new() } else { self.comments(span) },
            span,
            shape: Shape::Opaque,
            layout: self.types.layout(ty).filter(|_| record.is_none_or(|it| !self.has_open_end(it))),
            holds_pointers: self.types.holds_pointers(ty),
            has_borrowed_padding: self.types.has_borrowed_padding(ty),
            is_member,
            container: self.exports.containers.get(&ty).copied(),
            slice: record.and_then(|record| self.slice(record)),
            axes: None,
            items,
            operations: Vec::new(),
        };
        let id = NamedId::push(&mut self.interface.types, named);
        self.ids.insert(ty, id);
        id
    }

    fn name_of(&self, ty: TypeId, items: &[Type]) -> String {
        let exported = self.exports.types.iter().find_map(|&(it, typedef)| typedef.filter(|_| it == ty));
        if let Some(typedef) = exported {
            return identifier(&self.symbols[self.ast.typedefs[typedef].name.symbol]);
        }
        let shown = self.types.show(ty);
        match self.types.as_record(ty) {
            _ if shown.starts_with("unnamed ") => self.field_name.clone(),
            Some(id)
                if self.types.records[id].name.is_none()
                    && !self.types.records[id].replacements.is_empty() =>
            {
                let is_view = self.exports.views.contains_key(&ty);
                let words = self.types.arguments(id).into_iter().zip(items).map(|((hole, with), item)| {
                    match self.types.is_value(with) {
                        true => format!("_{}", self.word_for_value(hole, with)),
                        false if is_view && self.types.is_constant(with) => {
                            format!("_const_{}", self.word_for(item))
                        }
                        false => format!("_{}", self.word_for(item)),
                    }
                });
                identifier(&self.types.generic_of(id).name) + &words.collect::<String>()
            }
            _ => identifier(shown.trim_start_matches("struct ").trim_start_matches("union ")),
        }
    }

    /// The constant in a hole as part of a name: `3`, `minus_1`, `true`, or the name of an enumerator.
    fn word_for_value(&self, hole: TypeId, with: TypeId) -> String {
        let ty = self.types.values.holes.get(&hole).map(|&ty| self.types.kind(ty));
        if let (Some(Kind::Enum(id)), Kind::Constant(bits)) = (ty, self.types.kind(with)) {
            let has_value = |&id: &EnumeratorId| {
                self.declarations.enumerators[id].is_some_and(|it| it.constant == Some(bits))
            };
            if let Some(id) = self.ast.enums[id].enumerators.clone().map(EnumeratorId).find(has_value) {
                return identifier(&self.symbols[self.ast.enumerators[id].name.symbol]);
            }
        }
        identifier(&self.types.show_value(hole, with).replace('-', "minus "))
    }

    /// The type as part of a name. `const` and `&` are left out.
    pub(super) fn word_for(&self, ty: &Type) -> String {
        match ty {
            Type::Void => "void".into(),
            Type::Number(number) => identifier(number.c.trim_start_matches('_')),
            Type::Named(id) => self.interface.types[*id].name.clone(),
            Type::Pointer { to, .. } if matches!(**to, Type::Function { .. }) => self.word_for(to),
            Type::Pointer { to, .. } => self.word_for(to) + "_ptr",
            Type::Reference { to, .. } => self.word_for(to),
            Type::Array(element, length) => format!("{}_{length}", self.word_for(element)),
            Type::Function { .. } => "function".into(),
        }
    }

    fn external_spelling(&mut self, ty: TypeId) -> Option<String> {
        let shown = self.types.show(ty);
        let is_of_the_c_library = self
            .types
            .as_record(ty)
            .is_some_and(|it| self.sources.origin(self.types.generic_of(it).span) == Origin::Prelude);
        if let Some(spelling) = self.types.foreigners.outside.get(&ty).filter(|_| !is_of_the_c_library) {
            self.interface.needs_foreign_headers = true;
            // C needs the keyword before a tag.
            let keyword = match self.types.kind(ty) {
                _ if spelling.contains(' ') => "",
                Kind::Enum(id) if self.ast.enums[id].name.is_some() => "enum ",
                Kind::Record(id)
                    if self
                        .types
                        .generic_of(id)
                        .declaration
                        .is_some_and(|it| self.ast.records[it].name.is_some()) =>
                {
                    if self.types.generic_of(id).is_union { "union " } else { "struct " }
                }
                _ => "",
            };
            return Some(format!("{keyword}{spelling}"));
        }
        let Some(id) = self.types.as_record(ty) else {
            let is_foreign = self.types.is_foreign(ty);
            self.interface.needs_foreign_headers |= is_foreign;
            return is_foreign.then_some(shown);
        };
        let generic = Some(self.types.generic_of(id)).filter(|it| it.is_external)?;
        match self.sources.origin(generic.span) {
            Origin::Prelude => self.interface.known_headers.extend(prelude::header(&shown)),
            _ => self.interface.needs_foreign_headers = true,
        }
        let is_tag = |base: &Base| matches!(base, Base::Tag(tag) if self.symbols[tag.symbol] == shown);
        let keyword = if generic.is_union { "union" } else { "struct" };
        Some(if self.ast.specifiers.iter().any(|it| is_tag(&it.base)) {
            format!("{keyword} {shown}")
        } else {
            shown
        })
    }

    /// A struct that ends in an array of no length is larger than its type says.
    fn has_open_end(&mut self, id: RecordId) -> bool {
        let last = self.types.fields(id).and_then(|it| it.last().copied());
        last.is_some_and(|last| match self.types.kind(self.types.bare(last.ty)) {
            Kind::Array(_, length) => matches!(length, Length::Unspecified | Length::Known(0)),
            Kind::Record(inner) => self.has_open_end(inner),
            _ => false,
        })
    }
}
