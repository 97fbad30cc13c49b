//! The Rust bindings.
//!
//! They lie in private modules, so that private fields stay private even where the file is included
//! next to its callers. Constants and enums have a module of their own, since a parameter cannot
//! have the name of one that is in scope.

mod containers;
mod docs;
mod dynamic;
mod functions;
mod grids;
mod hazards;
mod slices;
mod spelling;
mod types;
mod values;

use super::{Interface, NamedId, Shape};
use crate::Checked;
use moot_checker::effects::{Hazard, Review};
use moot_syntax::collections::{Map, Set};
use moot_syntax::diagnostics::{Code, Diagnostic};
use moot_syntax::source::Span;
use spelling::{identifier, qualify};

/// `warnings` does not cover a lint that the crate denies, so each that the bindings can draw is named. No other
/// is, since a crate that forbids a lint refuses even to have it allowed.
const ALLOWED: &str = "#[allow(warnings, clashing_extern_declarations, dead_code)]
#[allow(improper_ctypes, improper_ctypes_definitions, unpredictable_function_pointer_comparisons)]
#[allow(missing_copy_implementations, missing_debug_implementations, missing_docs, non_camel_case_types)]
#[allow(non_snake_case, non_upper_case_globals, rust_2021_incompatible_closure_captures, single_use_lifetimes)]
#[allow(trivial_casts, trivial_numeric_casts, unnameable_types, unreachable_patterns, unreachable_pub)]
#[allow(unsafe_code, unused_comparisons, unused_imports, unused_lifetimes, unused_parens)]
#[allow(unused_qualifications, unused_results, unused_variables, variant_size_differences)]
#[allow(clippy::all, clippy::nursery, clippy::pedantic, clippy::restriction)]";

const C_TYPES: &str = "use ::core::ffi::{c_char, c_int, c_long, c_longlong, c_schar, c_short, c_void};
use ::core::ffi::{c_uchar, c_uint, c_ulong, c_ulonglong, c_ushort};\n";

const MAIN: &str = r#"
/// Runs the MOOT `main` with the arguments of this process.
pub fn moot_main() -> ::std::process::ExitCode {
    let terminated = |word: ::std::ffi::OsString| [word.as_encoded_bytes(), &[0]].concat().leak().as_mut_ptr();
    let mut words: ::std::vec::Vec<*mut u8> = ::std::env::args_os().map(terminated).collect();
    let count = words.len() as c_int;
    words.push(::core::ptr::null_mut());
    ::std::process::ExitCode::from(unsafe { moot_symbols::moot_main(count, words.leak().as_mut_ptr()) } as u8)
}
"#;

struct Writer<'a> {
    program: Checked<'a>,
    interface: &'a Interface,
    /// By the index of each function's export.
    reviews: Map<usize, Review>,
    /// The hazards of operations that have drawn a warning, each with its cause.
    told: Vec<(Hazard, Span)>,
    /// Types and functions.
    items: String,
    /// Constants and enums.
    values: String,
    /// The inside of the `extern` block.
    symbols: String,
    /// The spread structs whose structs of slices are written.
    sliced: Set<NamedId>,
    /// The name of each method that a type has so far.
    methods: Set<(NamedId, String)>,
    /// What Rust cannot have or cannot call safely, and why.
    refusals: Vec<Diagnostic>,
}

/// The bindings, and a warning for each export that they leave out. `main` is the symbol of the program's `main`.
pub fn bindings(
    program: Checked,
    interface: &Interface,
    reviews: Map<usize, Review>,
    main: Option<&str>,
) -> (String, Vec<Diagnostic>) {
    let mut writer = Writer {
        program,
        interface,
        reviews,
        told: Vec::new(),
        items: String::new(),
        values: String::new(),
        symbols: String::new(),
        sliced: Set::default(),
        methods: Set::default(),
        refusals: Vec::new(),
    };
    for id in NamedId::all(&interface.types) {
        let named = &interface.types[id];
        match &named.shape {
            Shape::Enum { underlying, values, .. } => writer.enumeration(named, *underlying, values),
            Shape::Dynamic(dynamic) => writer.dynamic(id, dynamic),
            _ if named.view_axes().is_some() => writer.view(id),
            _ => writer.record(id),
        }
    }
    for it in interface.aliases.iter() {
        writer.alias(it);
    }
    for it in interface.constants.iter() {
        writer.constant(it);
    }
    for it in interface.functions.iter() {
        writer.function(it);
    }
    if let Some(main) = main {
        writer.items += MAIN;
        writer.symbols +=
            &format!("#[link_name = {main:?}]\npub fn moot_main(_: c_int, _: *mut *mut u8) -> c_int;\n");
    }
    (writer.finish(), writer.refusals)
}

impl Writer<'_> {
    fn finish(&self) -> String {
        // An alias brings an enum's type into scope, but not its constructor.
        let enums = self.interface.types.iter().filter(|it| matches!(it.shape, Shape::Enum { .. }));
        let enums: String =
            enums.map(|it| format!("type {0} = super::moot_values::{0};\n", identifier(&it.name))).collect();
        let symbols = format!("use super::*;\nunsafe extern \"C\" {{\n{}}}\n", indented(&self.symbols));
        let items =
            format!("{C_TYPES}{enums}{}\nmod moot_symbols {{\n{}}}\n", self.items, indented(&symbols));
        let values = format!("{C_TYPES}use super::moot_items::*;\n{}", self.values);
        format!(
            "// Generated by MOOT from the program's exports.\n\n\
             #[allow(unused_imports, unreachable_pub, clippy::restriction)]\n\
             pub use self::{{moot_items::*, moot_values::*}};\n\n\
             {ALLOWED}\nmod moot_values {{\n{}}}\n\n{ALLOWED}\nmod moot_items {{\n{}}}\n",
            indented(&values),
            indented(&items),
        )
    }

    /// Adds `template` to the types and functions. See [`qualify`] for its `@`.
    fn item(&mut self, template: &str) {
        self.items += &qualify(template);
    }

    /// Adds `template`, which has methods of the type.
    fn add_methods(&mut self, owner: NamedId, template: &str) {
        let name = identifier(&self.interface.types[owner].name);
        self.item(&format!("\nimpl {name} {{\n{}}}\n", indented(template.trim_start())));
    }

    /// Keeps the program's own methods from taking the names of those in `text`.
    fn reserve_methods(&mut self, owner: NamedId, text: &str) {
        let heads = text.lines().filter(|line| line.trim_start().starts_with("pub "));
        let names = heads.filter_map(|line| Some(line.split_once("fn ")?.1.split_once('(')?.0));
        self.methods.extend(names.map(|name| (owner, name.into())));
    }

    fn refuse(&mut self, name: &str, span: Span, why: &str) {
        let message = format!("`{name}` is left out of the Rust bindings: {why}");
        self.refusals.push(Diagnostic::new(Code::Unbound, span, message));
    }
}

fn indented(text: &str) -> String {
    text.lines().flat_map(|line| [if line.is_empty() { "" } else { "    " }, line, "\n"]).collect()
}
