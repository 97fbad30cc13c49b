//! Answers questions about an analysed program, for `moot hierarchy`, `moot explain` and the language
//! server. A build needs none of it, so it is behind the feature `tools`.

mod completion;
mod diagram;
mod dynamic;
mod explain;
mod facts;
mod fields;
mod fixes;
mod hints;
mod holes;
mod hover;
mod lambdas;
mod mentions;
mod outline;
mod places;
mod rename;
mod signatures;
#[cfg(test)]
mod tests;
mod tokens;

pub use completion::Completion;
pub use diagram::{Class, Diagram, Member, Part, Shown};
pub use fixes::QuickFix;
pub use hints::Hint;
pub use hover::Hover;
pub use outline::{Entity, Item};
pub use places::{Edit, Encoding, Place, Position};
pub use rename::{Refusal, Renaming};
pub use signatures::{Signature, SignatureHelp};
pub use tokens::has_name;

use crate::Program;
use moot_checker::Model;
use moot_checker::declarations::Home;
use moot_checker::types::{Kind, TypeId};
use moot_syntax::ast::{Ast, FunctionId, is_library_hole};
use moot_syntax::preprocess::Sources;
use moot_syntax::source::{Origin, Span};
use moot_syntax::symbol::Symbols;
use std::path::Path;

/// A program, ready for questions. It may have faults.
pub struct Inspector<'a> {
    sources: &'a Sources,
    symbols: &'a Symbols,
    ast: &'a Ast,
    model: &'a mut Model,
    encoding: Encoding,
}

/// One of the inspected program's types.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Type(TypeId);

impl Program {
    pub fn inspect<T: Send>(
        &mut self,
        encoding: Encoding,
        ask: impl FnOnce(&mut Inspector) -> T + Send,
    ) -> T {
        let Self { sources, symbols, ast, model, .. } = self;
        moot_syntax::limits::on_deep_stack(|| ask(&mut Inspector { sources, symbols, ast, model, encoding }))
    }
}

impl<'a> Inspector<'a> {
    /// The text of a file that asks for the type `spelling`, and changes nothing else.
    pub fn question(spelling: &str) -> String {
        format!("<check {} subsumed by any>", spelling.replace(['\n', '\r'], " "))
    }

    /// The type that the [`Self::question`] at `path` spells, if it spells one.
    pub fn asked_type(&self, path: &Path) -> Option<Type> {
        let file = self.file(path)?;
        let mut asked = self.model.declarations.checked.iter().filter(|(span, _)| span.file == file);
        let &(_, ty) = asked.next().filter(|_| asked.next().is_none())?;
        let types = &self.model.types;
        (!matches!(types.kind(ty), Kind::Error)).then(|| Type(types.bare(ty)))
    }

    fn show(&self, ty: TypeId) -> String {
        self.model.types.show(ty)
    }

    fn subsumes(&mut self, weaker: TypeId, stronger: TypeId) -> bool {
        self.model.hierarchy.subsumes(&mut self.model.types, weaker, stronger)
    }

    fn is_users(&self, span: Span) -> bool {
        self.sources.origin(span) == Origin::User
    }

    /// Whether the name at `span` is one of the library's own helpers or holes.
    fn is_internal(&self, name: Span) -> bool {
        let text = self.sources.text(name);
        let is_hole = self.sources.origin(name) == Origin::Library && is_library_hole(text);
        is_hole
            || (!self.is_users(name) && ["_", "moot_", "Moot", "MOOT"].iter().any(|it| text.starts_with(it)))
    }

    /// The functions that have a declaration of their own: no lambdas, and none that the parser adds for default
    /// arguments.
    fn written_functions(&self) -> impl Iterator<Item = FunctionId> + use<'a> {
        let functions = &self.ast.functions;
        FunctionId::all(functions).filter(|&id| functions[id].is_written())
    }

    /// The source at `span`, on one line.
    fn spelling(&self, span: Span) -> String {
        let text = moot_syntax::preprocess::on_one_line(self.sources.text(span));
        text.replace("( ", "(").replace(" )", ")")
    }

    fn header(&self, function: FunctionId) -> String {
        let header = self.ast.functions[function].header;
        // The C library's declarations are put together with a space after every token.
        match self.spelling(header) {
            text if self.sources.origin(header) != Origin::Prelude => text,
            text => text.replace(" (", "(").replace(" ,", ",").replace("* ", "*"),
        }
    }

    /// The name that declares a type, or its whole definition if it has no name.
    fn declaration_of(&self, ty: TypeId) -> Option<Span> {
        let (ast, types) = (self.ast, &self.model.types);
        match types.kind(ty) {
            Kind::Abstract(id) => Some(ast.abstracts[id].name.span),
            Kind::Enum(id) => Some(ast.enums[id].name.map_or(ast.enums[id].span, |it| it.span)),
            Kind::Record(id) => {
                let own = types.records[id].name.as_deref().and_then(|name| self.symbols.find(name));
                let entry =
                    own.and_then(|symbol| self.model.names.types.get(&(symbol, false, Home::Program)));
                Some(entry.map_or(types.generic_of(id).span, |&it| self.name_of_type(it)))
            }
            _ => None,
        }
    }
}
