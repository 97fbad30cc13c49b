//! Finds the `.moot` files of a program, and what to watch in order to notice new ones.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::{fs, io};

use anyhow::{Context, Result, anyhow};
use moot_compiler::collections::Set;
use walkdir::{DirEntry, WalkDir};

/// The outcome of a search.
#[derive(Debug, Default)]
pub struct Sources {
    /// Each file once, however many links lead to it, in an order that is the same on every machine.
    pub files: Vec<PathBuf>,
    /// Files and whole folders that cover the search, none of which a build or git writes into.
    pub watched: Vec<PathBuf>,
    /// What was passed over although it might have held source.
    pub warnings: Vec<String>,
}

/// Takes each file in `paths` as it is, and searches each folder, following links.
///
/// The search skips `excluded`, hidden entries, cargo's build folders and nested packages.
/// `output` is a folder that the build writes to, which nothing in [`Sources::watched`] may hold.
pub fn find_sources(paths: &[PathBuf], excluded: &[PathBuf], output: Option<&Path>) -> Result<Sources> {
    let mut search = Search {
        excluded: excluded.iter().filter_map(|path| fs::canonicalize(path).ok()).collect(),
        output: output.and_then(|path| fs::canonicalize(path).ok()),
        ..Search::default()
    };
    for path in paths {
        let metadata = fs::metadata(path).with_context(|| format!("cannot read `{}`", path.display()))?;
        if metadata.is_dir() {
            search.folder(path)?;
        } else {
            search.add_file(path);
            search.found.watched.push(path.clone());
        }
    }
    Ok(search.found)
}

#[derive(Default)]
struct Search {
    excluded: Vec<PathBuf>,
    output: Option<PathBuf>,
    /// The canonical paths of the files and folders met so far.
    seen: Set<PathBuf>,
    /// Folders with something inside that changes without any edit. Their entries are watched instead.
    restless: Set<PathBuf>,
    found: Sources,
}

impl Search {
    fn folder(&mut self, root: &Path) -> Result<()> {
        let mut candidates = Vec::new();
        let mut walk = WalkDir::new(root).follow_links(true).sort_by_file_name().into_iter();
        while let Some(entry) = walk.next() {
            let entry = match entry {
                Ok(entry) => entry,
                Err(error) => {
                    self.pass_over(error)?;
                    continue;
                }
            };
            let wanted =
                if entry.file_type().is_dir() { self.visit_folder(&entry) } else { self.visit_file(&entry) };
            if wanted {
                candidates.push(entry);
            } else if entry.file_type().is_dir() {
                walk.skip_current_dir();
            }
        }
        for entry in candidates {
            let path = entry.path();
            let covered = entry.depth() > 0 && path.parent().is_some_and(|up| !self.restless.contains(up));
            if !covered && !self.restless.contains(path) {
                self.found.watched.push(without_dot(path).to_owned());
            }
        }
        Ok(())
    }

    /// Whether to search the folder.
    fn visit_folder(&mut self, entry: &DirEntry) -> bool {
        let path = entry.path();
        let Ok(identity) = fs::canonicalize(path) else { return false };
        let holds_output = self.output.as_ref().is_some_and(|output| output.starts_with(&identity));
        if holds_output {
            self.mark_restless(path);
        }
        if entry.depth() == 0 {
            self.seen.insert(identity);
            return true;
        }
        let is_build_folder =
            (entry.depth() == 1 && entry.file_name() == "target") || path.join("CACHEDIR.TAG").exists();
        let is_package = path.join("Cargo.toml").exists();
        if is_build_folder || entry.file_name() == ".git" || (is_package && path.join("target").exists()) {
            self.mark_restless(path);
        }
        let leads_back = entry.path_is_symlink()
            && fs::canonicalize(path.parent().unwrap_or(path)).is_ok_and(|here| here.starts_with(&identity));
        let skipped = is_hidden(entry) || is_build_folder || is_package || holds_output || leads_back;
        !skipped && !self.excluded.contains(&identity) && self.seen.insert(identity)
    }

    /// Whether the file is worth watching on its own. Rust files are, because a new `.moot` file in a
    /// restless folder goes unseen until something else makes the build script run.
    fn visit_file(&mut self, entry: &DirEntry) -> bool {
        if is_hidden(entry) || !entry.file_type().is_file() {
            return false;
        }
        let path = entry.path();
        if is_moot(path) {
            self.add_file(without_dot(path));
        }
        is_moot(path) || path.extension() == Some(OsStr::new("rs")) || entry.file_name() == "Cargo.toml"
    }

    fn add_file(&mut self, path: &Path) {
        let identity = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        if !self.excluded.contains(&identity) && self.seen.insert(identity) {
            self.found.files.push(path.to_owned());
        }
    }

    /// A broken link or a closed folder does not stop the search, unless it is where the search starts.
    fn pass_over(&mut self, error: walkdir::Error) -> Result<()> {
        let (Some(path), Some(cause)) = (error.path(), error.io_error()) else { return Ok(()) };
        let problem = format!("cannot read `{}`: {cause}", without_dot(path).display());
        if error.depth() == 0 {
            return Err(anyhow!(problem));
        }
        let hidden = path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
        if !hidden && (is_moot(path) || cause.kind() == io::ErrorKind::PermissionDenied) {
            self.found.warnings.push(format!("{problem}; it is left out"));
        }
        Ok(())
    }

    fn mark_restless(&mut self, path: &Path) {
        self.restless.extend(path.ancestors().map(Path::to_owned));
    }
}

fn is_moot(path: &Path) -> bool {
    path.extension() == Some(OsStr::new("moot"))
}

fn is_hidden(entry: &DirEntry) -> bool {
    entry.file_name().as_encoded_bytes().starts_with(b".")
}

/// Messages name `src/a.moot`, not `./src/a.moot`.
fn without_dot(path: &Path) -> &Path {
    path.strip_prefix(".").ok().filter(|rest| !rest.as_os_str().is_empty()).unwrap_or(path)
}
