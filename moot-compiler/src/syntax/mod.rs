//! From preprocessed text to the syntax tree, with every local name resolved.

pub mod ast;
mod cache;
pub mod literal;
mod lower;
mod mend;
pub mod operator;
mod parse;
mod parser;
mod split;
#[cfg(test)]
mod tests;
mod tree;

pub use cache::ParseCache;
pub use lower::lower;
pub use parse::parse;
