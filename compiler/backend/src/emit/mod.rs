//! The C++.
//!
//! Each declaration becomes a [`Chunk`](items::Chunk): its own text with lowering's edits made, and
//! a list of what it needs. A unit is the chunks that its roots need, in an order that C++ accepts.
//!
//! - `splice` copies source and applies edits; `pieces` and `spelling` word what the edits put in.
//! - `functions`, `globals`, `records` and `entries` make the chunks, and `names` names them.
//! - `dynamic`, `dispatch` and `rows` make those that have no source text.
//! - `partition` shares the functions among units, `unit` orders one, and `preface` writes its top.

mod dispatch;
mod dynamic;
mod entries;
mod functions;
mod globals;
mod items;
mod macros;
mod mangling;
mod names;
mod operators;
mod partition;
mod pieces;
mod preface;
mod records;
mod rows;
mod spelling;
mod splice;
mod unit;

use crate::Checked;
use crate::bindings;
use items::Emitter;
use moot_syntax::source::Origin;
use partition::Partition;
use std::path::PathBuf;

/// What the generated code is called, and where it will be.
#[derive(Clone, Default)]
pub struct EmitOptions {
    /// Starts the linker symbol of each export.
    pub symbol_prefix: String,
    /// Sets the program's C++ names apart from those of other programs in the same binary.
    pub namespace_suffix: String,
    /// The C name of `main`, if it is not to be the executable's own.
    pub main_symbol: Option<String>,
    /// The way from the C++ file to the folder that relative header paths start in.
    pub header_root: Option<PathBuf>,
    /// The C++ compiler will inline, so units must see the small functions that they call.
    pub optimised: bool,
    /// No object is kept for a later build, so units need only keep this many compilers busy.
    pub single_use_jobs: Option<usize>,
}

/// A C++ file that compiles on its own.
pub struct Unit {
    /// The file's name, less its extension.
    pub name: String,
    pub text: String,
    /// The numbers of its `#line` directives may reach the code, and not just messages and debuggers.
    pub reads_lines: bool,
}

pub fn whole(program: Checked, options: &EmitOptions) -> String {
    let mut types = program.own_types();
    let interface = bindings::describe(program, &mut types, &options.symbol_prefix);
    let mut emitter = Emitter::new(program, &mut types, &interface, options);
    let roots = emitter.roots();
    let order = emitter.order(&roots, &|_| true);
    emitter.write_unit(&order, &|_| false)
}

pub fn units(program: Checked, options: &EmitOptions) -> Vec<Unit> {
    let mut types = program.own_types();
    let interface = bindings::describe(program, &mut types, &options.symbol_prefix);
    let mut emitter = Emitter::new(program, &mut types, &interface, options);
    emitter.is_never_optimised = !options.optimised;
    let roots = emitter.roots();
    let order = emitter.order(&roots, &|_| true);
    match Partition::new(&mut emitter, &order) {
        Some(partition) => {
            emitter.pins_lines = !options.optimised && !emitter.sources.has_foreign_headers(Origin::User);
            partition.write(&mut emitter)
        }
        None => {
            let text = emitter.write_unit(&order, &|_| false);
            vec![emitter.unit("program".into(), text)]
        }
    }
}

/// The header through which C and C++ call the exports.
pub fn header(program: Checked, options: &EmitOptions) -> String {
    let mut types = program.own_types();
    let interface = bindings::describe(program, &mut types, &options.symbol_prefix);
    let mut includes = String::new();
    if interface.needs_foreign_headers {
        Emitter::new(program, &mut types, &interface, options).include_as_written(&mut includes);
    }
    bindings::header(&interface, &includes)
}
