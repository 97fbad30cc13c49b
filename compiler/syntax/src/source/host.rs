//! The compiler's only way to the outside.

use std::collections::BTreeMap;
use std::io;
use std::path::{Component, Path, PathBuf};

/// Reads files and asks the C++ compiler on the compiler's behalf.
pub trait Host: Send {
    fn read(&mut self, path: &Path) -> io::Result<Contents>;

    /// What `c++ -dM -E` prints for `source`, or `None` where no C++ compiler may run. It is asked only
    /// when a conditional depends on a macro of that compiler or of a foreign header.
    fn compiler_macros(&mut self, _source: &str) -> Option<String> {
        None
    }
}

/// A file's bytes.
pub struct Contents {
    /// The same for every path that leads to this file.
    pub identity: PathBuf,
    pub bytes: Vec<u8>,
}

impl Contents {
    /// The compiler refuses a file of more bytes.
    pub const LIMIT: usize = crate::limits::FILE_BYTES;
}

/// A host whose files are in memory.
#[derive(Clone, Default)]
pub struct MemoryHost {
    files: BTreeMap<PathBuf, Vec<u8>>,
}

impl MemoryHost {
    pub fn with(mut self, path: impl Into<PathBuf>, bytes: impl Into<Vec<u8>>) -> Self {
        self.files.insert(path.into(), bytes.into());
        self
    }

    /// The paths of its `.moot` files.
    pub fn sources(&self) -> Vec<PathBuf> {
        self.files.keys().filter(|path| path.extension().is_some_and(|it| it == "moot")).cloned().collect()
    }
}

impl Host for MemoryHost {
    fn read(&mut self, path: &Path) -> io::Result<Contents> {
        let mut identity = PathBuf::new();
        for part in path.components() {
            match part {
                Component::CurDir => {}
                Component::ParentDir if identity.pop() => {}
                part => identity.push(part),
            }
        }
        let bytes = self.files.get(&identity).ok_or(io::ErrorKind::NotFound)?.clone();
        Ok(Contents { identity, bytes })
    }
}
