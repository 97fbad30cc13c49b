//! From a syntax tree to the hierarchy, the types and the instances. The API serves
//! `moot-compiler`, and may change in any release.

pub mod body;
pub mod hierarchy;
pub mod types;
pub mod typing;
