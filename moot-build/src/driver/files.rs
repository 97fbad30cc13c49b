//! Writing files so that no reader sees half of one, and naming them without absolute paths.

use std::fs;
use std::io;
use std::path::{Component, Path, PathBuf};

use anyhow::{Context, Result};
use tempfile::TempDir;

/// Replaces the file at `path` in one step.
pub fn write_atomically(path: &Path, bytes: &[u8]) -> Result<()> {
    replace(path, &|draft| fs::write(draft, bytes))
        .with_context(|| format!("cannot write `{}`", path.display()))
}

/// Replaces the file at `path` in one step with a copy of `original`, permissions included.
pub fn copy_atomically(original: &Path, path: &Path) -> Result<()> {
    replace(path, &|draft| fs::copy(original, draft).map(drop))
        .with_context(|| format!("cannot write `{}`", path.display()))
}

/// Leaves a file that already holds `bytes` untouched, so that nothing rebuilds because of it.
pub fn write_if_changed(path: &Path, bytes: &[u8]) -> Result<()> {
    if fs::read(path).is_ok_and(|old| old == bytes) { Ok(()) } else { write_atomically(path, bytes) }
}

/// The way from the folder `base` to `path`. Both must be canonical.
pub fn relative_path(path: &Path, base: &Path) -> PathBuf {
    let shared = path.components().zip(base.components()).take_while(|(left, right)| left == right).count();
    if shared == 0 {
        return path.to_owned();
    }
    let up = base.components().skip(shared).map(|_| Component::ParentDir);
    let way: PathBuf = up.chain(path.components().skip(shared)).collect();
    if way.as_os_str().is_empty() { PathBuf::from(".") } else { way }
}

/// A new hidden folder in `parent`, in which files are drafted before they are renamed into place.
pub fn scratch_folder(parent: &Path) -> io::Result<TempDir> {
    TempDir::with_prefix_in(".moot-", parent)
}

fn replace(path: &Path, fill: &dyn Fn(&Path) -> io::Result<()>) -> io::Result<()> {
    // Renaming would replace a device or a symbolic link instead of writing to it.
    let is_device = fs::metadata(path).is_ok_and(|metadata| !metadata.is_file());
    let real = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let folder = match real.parent() {
        _ if is_device => std::env::temp_dir(),
        Some(folder) if !folder.as_os_str().is_empty() => folder.to_owned(),
        _ => PathBuf::from("."),
    };
    let scratch = scratch_folder(&folder)?;
    let draft = scratch.path().join("draft");
    fill(&draft)?;
    if is_device { fs::write(path, fs::read(draft)?) } else { fs::rename(draft, real) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn relative_paths_climb_to_the_shared_folder() {
        let way = |path: &str, base: &str| relative_path(Path::new(path), Path::new(base));
        assert_eq!(way("/a/b/c", "/a"), Path::new("b/c"));
        assert_eq!(way("/a/x", "/a/b/c"), Path::new("../../x"));
        assert_eq!(way("/a", "/a"), Path::new("."));
    }
}
