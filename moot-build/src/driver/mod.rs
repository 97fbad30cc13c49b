//! What a build script and the `moot` command share: finding files, and running the C++ compiler.
//!
//! This module is no part of the crate's stable interface.

mod cache;
mod compiler;
pub mod depfile;
mod files;
mod host;
mod interrupts;
mod jobs;
mod notebook;
mod objects;
mod openmp;
mod probes;
mod saved;
mod sources;

use std::fmt;

pub use compiler::Compiler;
pub use files::{copy_atomically, relative_path, write_atomically, write_if_changed};
pub use host::DiskHost;
pub use objects::{Object, ObjectBuilder, Task, distinct_messages};
pub use saved::SavedSettings;
pub use sources::{Sources, find_sources};

/// The user's code is at fault, not the set-up. This holds the finished report.
#[derive(Debug)]
pub struct Rejected(pub String);

impl fmt::Display for Rejected {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.0.trim_end())
    }
}

impl std::error::Error for Rejected {}

/// Whether `text` can start a C identifier. The empty text can.
pub fn is_identifier_prefix(text: &str) -> bool {
    !text.starts_with(|first: char| first.is_ascii_digit())
        && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
}
