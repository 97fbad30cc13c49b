//! From typed bodies to C++, a C header and Rust bindings. The API serves `moot-compiler`, and may change in
//! any release.
//!
//! - `lower` rewrites each construct that C++ lacks, as edits of the source.
//! - `emit` splices those into the text, and orders the declarations.
//! - `bindings` describes the exports to other languages.

mod bindings;
mod emit;
mod lower;

pub use emit::{EmitOptions, Unit, header, units, whole};

use moot_checker::Model;
use moot_checker::effects::Effects;
use moot_checker::types::Types;
use moot_syntax::ast::Ast;
use moot_syntax::diagnostics::Diagnostic;
use moot_syntax::preprocess::Sources;
use moot_syntax::symbol::Symbols;

/// A program that has no errors. The back end only reads it.
#[derive(Clone, Copy)]
pub struct Checked<'a> {
    pub sources: &'a Sources,
    pub symbols: &'a Symbols,
    pub ast: &'a Ast,
    pub model: &'a Model,
}

impl Checked<'_> {
    /// The output needs types that the program never had, such as a pointer to an exported constant. The
    /// back end adds those to a table of its own, which starts as the checker's.
    fn own_types(&self) -> Types {
        self.model.types.clone()
    }
}

/// The Rust bindings, and a warning for each export that Rust cannot have, or cannot call safely.
pub fn rust_bindings(program: Checked, options: &EmitOptions) -> (String, Vec<Diagnostic>) {
    let main = options.main_symbol.as_deref().filter(|_| program.model.main.is_some());
    let mut types = program.own_types();
    let interface = bindings::describe(program, &mut types, &options.symbol_prefix);
    let mut effects = Effects::new(program.ast, program.sources, program.symbols, program.model, &mut types);
    let reviews =
        interface.functions.iter().map(|function| (function.export, effects.review(function.export)));
    bindings::bindings(program, &interface, reviews.collect(), main)
}

/// A linker symbol that the header declares.
pub struct ExportedSymbol {
    pub name: String,
    /// If not, it is a constant.
    pub is_function: bool,
}

pub fn exported_symbols(program: Checked, options: &EmitOptions) -> Vec<ExportedSymbol> {
    let interface = bindings::describe(program, &mut program.own_types(), &options.symbol_prefix);
    let functions = interface.functions.into_iter().map(|function| (function.symbol, true));
    let constants = interface.constants.into_iter().filter_map(|constant| match constant.value {
        bindings::ConstantValue::Linked { symbol, .. } => Some((symbol, false)),
        _ => None,
    });
    functions.chain(constants).map(|(name, is_function)| ExportedSymbol { name, is_function }).collect()
}
