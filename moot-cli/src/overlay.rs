//! Files that are in memory, in front of those on disk.

use std::collections::HashMap;
use std::io;
use std::path::{Path, PathBuf};

use moot_build::driver::DiskHost;
use moot_compiler::{Contents, Host};

/// Texts by the [`identity`] of their paths.
pub struct Overlay<'a>(pub &'a HashMap<PathBuf, String>);

impl Host for Overlay<'_> {
    fn read(&mut self, path: &Path) -> io::Result<Contents> {
        let identity = identity(path);
        match self.0.get(&identity) {
            Some(text) => Ok(Contents { identity, bytes: text.clone().into() }),
            None => DiskHost::default().read(path),
        }
    }
}

/// The same for every path that leads to a file, also to one that is not saved yet.
pub fn identity(path: &Path) -> PathBuf {
    let in_folder = || Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?));
    path.canonicalize().ok().or_else(in_folder).unwrap_or_else(|| path.to_owned())
}
