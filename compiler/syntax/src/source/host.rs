//! The compiler's only way to the outside.

use crate::headers::{Answers, Consulting, Digest, Question};
use std::collections::BTreeMap;
use std::io;
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

/// Reads files and asks the C++ compiler on the compiler's behalf.
pub trait Host: Send {
    fn read(&mut self, path: &Path) -> io::Result<Contents>;

    /// Whether there is a header at `path`, which the C++ compiler will read.
    fn holds_header(&mut self, path: &Path) -> io::Result<bool> {
        self.read(path).map(|_| true)
    }

    fn consulting(&self) -> Consulting {
        Consulting::Never
    }

    /// The digest of what `c++ -E -dD` prints for `preface`. Fails with the C++ compiler's complaint.
    fn read_headers(&mut self, _preface: &str) -> Result<Arc<Digest>, String> {
        Err("no C++ compiler may run".into())
    }

    /// The answers about the headers of `preface`, which were read: to `questions`, and to any earlier ones. Fails
    /// with the C++ compiler's complaint if it refuses the headers themselves.
    fn answer(&mut self, _preface: &str, _questions: &[Question]) -> Result<Answers, String> {
        Err("no C++ compiler may run".into())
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
