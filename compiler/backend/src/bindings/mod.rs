//! What other languages see of the program.
//!
//! `describe` turns the exports into an [`Interface`]. The Rust bindings, the C header and the
//! entry points in the C++ are all written from that one description, so they cannot disagree.

mod describe;
mod header;
mod interface;
mod properties;
mod rust;

pub use describe::describe;
pub use header::header;
pub use interface::*;
pub use rust::bindings;
