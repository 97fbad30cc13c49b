use std::io::Read;
use std::path::Path;
use std::{fs, io};

use moot_compiler::{Contents, Host};

use super::Compiler;

/// Gives the compiler core the files on disk.
#[derive(Default)]
pub struct DiskHost<'a> {
    /// Answers an `#if` on the C++ compiler's own macros. Without it no process runs.
    pub compiler: Option<&'a Compiler>,
}

impl Host for DiskHost<'_> {
    fn read(&mut self, path: &Path) -> io::Result<Contents> {
        // One byte past the limit is enough for the refusal, and a device may never end.
        let mut bytes = Vec::new();
        fs::File::open(path)?.take(Contents::LIMIT as u64 + 1).read_to_end(&mut bytes)?;
        // A pipe such as `/dev/stdin` has no canonical path.
        let identity = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        Ok(Contents { identity, bytes })
    }

    fn compiler_macros(&mut self, source: &str) -> Option<String> {
        self.compiler?.macros(source)
    }
}
