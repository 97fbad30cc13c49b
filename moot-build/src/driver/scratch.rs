//! Folders in which a file is drafted before it is renamed into place. The `tempfile` crate would do, but
//! with `rustix` it adds a tenth to every user's first build.

use std::fs;
use std::hash::{BuildHasher, RandomState};
use std::io;
use std::path::{Path, PathBuf};

/// A hidden folder that is removed, with its contents, when this is dropped.
pub struct Scratch(PathBuf);

impl Scratch {
    /// Nobody can predict its name, and a folder or link that already has the name is never used.
    pub fn inside(parent: &Path) -> io::Result<Self> {
        let name = format!(".moot-{:016x}", RandomState::new().hash_one(std::process::id()));
        let path = std::path::absolute(parent)?.join(name);
        fs::create_dir(&path)?;
        Ok(Self(path))
    }

    pub fn path(&self) -> &Path {
        &self.0
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        // It may have been renamed. Otherwise failing costs only space.
        let _ = fs::remove_dir_all(&self.0);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_folder_is_new_and_goes_with_its_contents() {
        let parent = tempfile::tempdir().unwrap();
        let folders = [(); 2].map(|()| Scratch::inside(parent.path()).unwrap());
        assert_ne!(folders[0].path(), folders[1].path());
        fs::write(folders[0].path().join("draft"), "text").unwrap();
        drop(folders);
        assert_eq!(fs::read_dir(parent.path()).unwrap().count(), 0);
    }
}
