//! From preprocessed text to the syntax tree, with every local name resolved.

pub mod ast;
mod errors;
pub mod literal;
mod lower;
pub mod operator;
mod parse;
mod tree;

pub use lower::lower;
pub use parse::parse;
