//! From preprocessed text to the syntax tree, with every local name resolved. The API serves
//! `moot-compiler`, and may change in any release.

mod cache;
mod lower;
mod mend;
mod parse;
mod parser;
mod split;
#[cfg(test)]
mod tests;
mod tree;

pub use cache::ParseCache;
pub use lower::lower;
pub use mend::name_cpp;
pub use parse::parse;
