//! Describes the exports, and every type that they lead to.

mod comments;
mod constants;
mod dynamic;
mod functions;
mod records;
mod types;
mod written;

use super::{Interface, NamedId};
use crate::Checked;
use moot_checker::declarations::{Declarations, Names};
use moot_checker::exports::Exports;
use moot_checker::instances::Instance;
use moot_checker::types::{TypeId, Types};
use moot_syntax::ast::Ast;
use moot_syntax::collections::{Map, Set};
use moot_syntax::preprocess::Sources;
use moot_syntax::symbol::Symbols;

/// `prefix` starts every linker symbol.
pub fn describe(program: Checked, types: &mut Types, prefix: &str) -> Interface {
    let Checked { sources, symbols, ast, model } = program;
    let mut describer = Describer {
        sources,
        symbols,
        ast,
        types,
        scope: &model.names,
        declarations: &model.declarations,
        instances: &model.instances,
        exports: &model.exports,
        prefix,
        interface: Interface::default(),
        ids: Map::default(),
        taken: Set::default(),
        context: None,
        field_name: String::new(),
        finished: 0,
    };
    describer.exported_types();
    describer.exported_functions();
    describer.exported_constants();
    describer.finish_types();
    describer.choose_symbols();
    describer.interface
}

struct Describer<'a> {
    sources: &'a Sources,
    symbols: &'a Symbols,
    ast: &'a Ast,
    types: &'a mut Types,
    scope: &'a Names,
    declarations: &'a Declarations,
    instances: &'a Vec<Instance>,
    exports: &'a Exports,
    prefix: &'a str,
    interface: Interface,
    ids: Map<TypeId, NamedId>,
    /// Types, functions and constants share one namespace, as they do in C.
    taken: Set<String>,
    /// The instance of a generic struct whose parts are being described.
    context: Option<NamedId>,
    /// What to call a struct that has no name.
    field_name: String,
    /// How many of the named types have their fields and operations.
    finished: usize,
}

impl Describer<'_> {
    /// `name`, with a number if something else has it.
    fn claim(&mut self, name: &str) -> String {
        let numbered = (2..).map(|number| format!("{name}_{number}"));
        let mut candidates = std::iter::once(name.to_string()).chain(numbered);
        candidates.find(|it| self.taken.insert(it.clone())).unwrap_or_default()
    }
}

/// The words of `text`, joined by `_`.
fn identifier(text: &str) -> String {
    let words = text.split(|it: char| !it.is_alphanumeric() && it != '_').filter(|it| !it.is_empty());
    words.collect::<Vec<_>>().join("_")
}
