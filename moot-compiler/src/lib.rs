//! The MOOT compiler: text in; diagnostics, C++ and bindings out.
//!
//! This crate opens no file, starts no process and prints nothing: a [`Host`] does that for it. Its
//! API serves `moot-build` and the `moot` command, and may change in any release.
//! `docs/architecture.md` describes the passes, and `program.rs` runs them in order.

#![cfg_attr(not(feature = "tools"), allow(dead_code, reason = "the passes keep some facts for the tools"))]

mod bindings;
mod diagnostics;
mod emit;
mod hierarchy;
mod ids;
mod limits;
#[cfg(any(test, feature = "oracle"))]
pub mod oracle;
mod preprocess;
mod program;
mod source;
mod symbol;
mod syntax;
mod target;
#[cfg(feature = "tools")]
pub mod tools;
mod types;
mod typing;

pub use diagnostics::{Code, Diagnostic, Format, Note, Severity};
pub use emit::{EmitOptions, Unit};
pub use program::{Options, Program, analyse};
pub use source::{Contents, Host, Location, MemoryHost, Span};
pub use syntax::ParseCache;
pub use target::Target;
