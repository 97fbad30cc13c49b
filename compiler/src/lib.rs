//! The MOOT compiler: text in; diagnostics, C++ and bindings out.
//!
//! This crate opens no file, starts no process and prints nothing: a [`Host`] does that for it. Its
//! API serves `moot-build` and the `moot` command, and may change in any release.
//! `docs/architecture.md` describes the passes, and `program.rs` runs them in order.

mod foreign;
#[cfg(any(test, feature = "oracle"))]
pub mod oracle;
mod program;
#[cfg(feature = "tools")]
pub mod tools;

pub use moot_backend::{EmitOptions, ExportedSymbol, Unit};
pub use moot_parser::ParseCache;
pub use moot_syntax::diagnostics::{Code, Diagnostic, Format, Note, Severity};
pub use moot_syntax::source::{Contents, Host, Location, MemoryHost, Span, decode};
pub use moot_syntax::target::Target;
pub use moot_syntax::{Options, collections, headers};
pub use program::{Program, analyse, analyse_with};
