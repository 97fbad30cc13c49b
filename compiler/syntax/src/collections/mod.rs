//! A hash map, a hash set and a sort whose code is mostly shared between element types.
//!
//! Every user compiles the compiler, and runs it without optimisation. The standard library's hash maps,
//! B-trees and sorts are built anew for each type and each closure, from layers that only an optimiser
//! removes, so they are slow on both counts. These keep the work in functions that are not generic.

mod map;
mod set;
mod slots;
mod sort;
#[cfg(test)]
mod tests;

pub use map::{Entry, Map};
pub use set::Set;
pub use sort::Sort;
