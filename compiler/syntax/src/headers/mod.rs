//! What the C++ compiler knows of a program's headers.
//!
//! The host runs that compiler's preprocessor on the program's `#include` lines (`preface`). Its output is boiled
//! down (`condense`, `declarations`) to a [`Digest`], which the host may keep. The C declarations that the program
//! needs then join it as files of their own (`select`). What is left is C++, and the checker has the compiler
//! answer [`Question`]s about it.

mod condense;
mod declarations;
mod digest;
mod preface;
pub mod questions;
mod select;

pub use condense::condense;
pub use digest::{Declaration, Digest, HeaderMacro};
pub use preface::{c_spellings, first_inclusions, include_lines};
pub use questions::{Answers, Question};
pub use select::{Selection, select};

use std::sync::Arc;

/// When a host runs the C++ compiler.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Consulting {
    Never,
    /// Only for a file that includes a foreign header.
    ForHeaders,
    Always,
}

/// The headers of the whole program, as the C++ will include them.
pub struct Reading {
    /// The lines that include them.
    pub preface: String,
    pub digest: Arc<Digest>,
    pub selection: Selection,
}

#[cfg(test)]
mod tests;
