//! Foreign types as they are written.

use super::Resolver;
use crate::declarations::Meaning;
use crate::types::{Compound, ForeignType, Kind, TypeId, Types, primitive_named};
use moot_syntax::ast::{ExprId, ExprKind, Name};
use moot_syntax::source::{Origin, Span};

impl Resolver<'_, '_> {
    /// The library's own foreign types are in none of the program's headers.
    pub(super) fn written_foreign(&mut self, written: ForeignType, span: Span) -> TypeId {
        if self.sources.origin(span) != Origin::Library {
            return self.session.types.foreign_type(written);
        }
        let id = self.session.types.foreign_id(written);
        self.session.types.intern(Kind::Foreign(id))
    }

    /// The type that the attribute `vector_size` or `mode` makes of `base`. `name` is that of its typedef.
    pub(super) fn retyped(&mut self, base: TypeId, attribute: Span, name: Option<&str>) -> TypeId {
        let text = self.sources.text(attribute);
        let spelling = format!("__typeof__({} __attribute__(({text})))", self.session.types.show(base));
        let written = self.session.types.foreign_named(name.unwrap_or(&spelling));
        let written = self.session.types.intern(Kind::Foreign(written));
        match self.vector_bytes(text, attribute).filter(|_| self.session.types.is_number(base)) {
            Some(bytes) => self
                .session
                .types
                .compound(Compound::Vector { element: base, bytes }, name.and(Some(written))),
            None if self.sources.origin(attribute) == Origin::Header => {
                self.session.types.foreign_type(ForeignType::named(name.unwrap_or(&spelling)))
            }
            None => written,
        }
    }

    /// The operand of `vector_size`, if it is a product of numbers, constants and sizes.
    fn vector_bytes(&mut self, text: &str, span: Span) -> Option<u64> {
        let operand = text.split_once('(').filter(|(word, _)| word.contains("vector_size"))?.1;
        operand.split('*').try_fold(1u64, |product, factor| {
            let is_size = factor.contains("sizeof");
            let word = factor.replace("sizeof", "");
            let word = word.trim_matches(['(', ')', ' ']);
            let name = self.symbols.find(word).map(|symbol| Name { symbol, span });
            let value = if is_size {
                let entry = name.and_then(|name| self.session.type_entry(name, false));
                let ty =
                    primitive_named(word).or_else(|| Some(self.session.declarer().entry_type(entry?)))?;
                self.session.declarer().layout(ty)?.size
            } else if let Some(name) = name {
                let value = match self.session.declarer().meaning(name.symbol, span)? {
                    Meaning::Global(id) => self.session.declarer().global(id),
                    Meaning::Enumerator(id) => self.session.declarer().enumerator(id, self.frame),
                    Meaning::Functions(_) => return None,
                };
                self.session.types.constant_of(&value)?.try_into().ok()?
            } else {
                word.parse().ok()?
            };
            product.checked_mul(value)
        })
    }

    /// The text at `span`, with the types among `arguments` as parts that instantiation can replace.
    pub(super) fn foreign_type(&mut self, span: Span, arguments: &[ExprId]) -> TypeId {
        let squeeze = |text: &str| {
            text.split_whitespace()
                .collect::<Vec<_>>()
                .join(" ")
                .replace("< ", "<")
                .replace(" >", ">")
                .replace(", ", ",")
                .replace(',', ", ")
        };
        let mut foreign = ForeignType { texts: vec![String::new()], arguments: Vec::new() };
        let mut rest = span;
        for &argument in arguments {
            let value = self.walk().template_argument(argument);
            let mut text = squeeze(self.sources.text(rest.until(value.span)));
            rest.start = value.span.end;
            let is_type = matches!(self.ast.exprs[argument].kind, ExprKind::Type(_));
            match self.session.types.constant_of(&value).filter(|_| value.ty != Types::BOOL) {
                _ if is_type => foreign.arguments.push(self.type_of_operand(value)),
                Some(constant) => text += &constant.to_string(),
                None => text += self.sources.text(value.span),
            }
            if let Some(last) = foreign.texts.last_mut() {
                *last += &text;
            }
            foreign.texts.extend(is_type.then(String::new));
        }
        foreign
            .texts
            .last_mut()
            .into_iter()
            .for_each(|last| *last += &squeeze(self.sources.text(rest).trim_end_matches('+')));
        self.written_foreign(foreign, span)
    }
}
