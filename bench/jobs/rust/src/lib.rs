//! The Rust contestants: the standard collections and sorts, hashbrown with its own hasher, and Rayon.

mod containers;
mod contest;
mod sorts;
