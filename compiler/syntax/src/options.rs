//! What a caller chooses for one analysis.

use crate::target::Target;
use std::path::PathBuf;

/// All that decides a program's meaning, beside its files.
#[derive(Clone, Default)]
pub struct Options {
    pub target: Target,
    /// Names and values, as `-D` gives them.
    pub defines: Vec<(String, String)>,
    pub include_dirs: Vec<PathBuf>,
    /// The C++ compiler's flags may define more macros or include headers, as `-include` does.
    pub has_hidden_input: bool,
    pub has_openmp: bool,
}
