//! What every pass of the MOOT compiler shares: source text and its preprocessor, headers, the syntax tree,
//! and diagnostics. The API serves `moot-compiler`, and may change in any release.

pub mod ast;
pub mod collections;
pub mod diagnostics;
pub mod headers;
mod ids;
pub mod limits;
pub mod literal;
pub mod operator;
mod options;
pub mod preprocess;
pub mod source;
pub mod symbol;
pub mod target;

pub use options::Options;
