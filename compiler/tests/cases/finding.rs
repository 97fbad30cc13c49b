//! Which files are cases, and which files make up one case.

use std::path::{Path, PathBuf};

/// The cases at any depth below `root` whose path from there has the text `selection`, in order.
pub fn cases(root: &Path, selection: &str) -> Vec<PathBuf> {
    let mut cases = find(root, &["moot", "case"]);
    cases.retain(|it| it.strip_prefix(root).unwrap().to_string_lossy().contains(selection));
    cases.retain(|it| !is_only_included(it));
    cases
}

/// The `.moot` files of a case: itself, or all that are in its folder.
pub fn sources(case: &Path) -> Vec<PathBuf> {
    find(case, &["moot"])
}

pub fn is_only_included(path: &Path) -> bool {
    path.file_name().unwrap().to_string_lossy().starts_with('_')
}

/// The search does not enter a folder that itself has one of the extensions.
fn find(path: &Path, extensions: &[&str]) -> Vec<PathBuf> {
    if path.extension().is_some_and(|own| extensions.iter().any(|it| own == *it)) {
        return vec![path.into()];
    }
    if !path.is_dir() {
        return Vec::new();
    }
    let mut children: Vec<_> = path.read_dir().unwrap().map(|it| it.unwrap().path()).collect();
    children.sort();
    children.iter().flat_map(|it| find(it, extensions)).collect()
}
