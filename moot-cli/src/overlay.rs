//! Files that are in memory, in front of those on disk.

use std::collections::HashMap;
use std::io;
use std::path::{Path, PathBuf};

use moot_build::driver::DiskHost;
use moot_compiler::headers::{Answers, Consulting, Digest, Question};
use moot_compiler::{Contents, Host};
use std::sync::Arc;

/// Texts by the [`identity`] of their paths, and the host for all else. The C++ compiler reads headers as they are
/// saved.
pub struct Overlay<'a>(pub &'a HashMap<PathBuf, String>, pub DiskHost<'a>);

impl Host for Overlay<'_> {
    fn read(&mut self, path: &Path) -> io::Result<Contents> {
        let identity = identity(path);
        match self.0.get(&identity) {
            Some(text) => Ok(Contents { identity, bytes: text.clone().into() }),
            None => self.1.read(path),
        }
    }

    fn holds_header(&mut self, path: &Path) -> io::Result<bool> {
        if self.0.contains_key(&identity(path)) { Ok(true) } else { self.1.holds_header(path) }
    }

    fn consulting(&self) -> Consulting {
        self.1.consulting()
    }

    fn read_headers(&mut self, preface: &str) -> Result<Arc<Digest>, String> {
        self.1.read_headers(preface)
    }

    fn answer(&mut self, preface: &str, questions: &[Question]) -> Result<Answers, String> {
        self.1.answer(preface, questions)
    }
}

/// The same for every path that leads to a file, also to one that is not saved yet.
pub fn identity(path: &Path) -> PathBuf {
    let in_folder = || Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?));
    path.canonicalize().ok().or_else(in_folder).unwrap_or_else(|| path.to_owned())
}
