//! The standard hash map and set, with a fast hasher that has no random seed. Their order is arbitrary, so
//! sort what is read from one before it reaches the output or a message.

pub use rustc_hash::{FxHashMap as Map, FxHashSet as Set};
