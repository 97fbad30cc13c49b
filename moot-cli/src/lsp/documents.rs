//! The documents that the editor has open, and the URI of every file.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};

use moot_compiler::tools::{Encoding, Inspector};
use tempfile::TempDir;

use super::protocol::{Change, Document, Position, path_of, uri_of};
use crate::overlay::identity;

/// Files go by their [`identity`], and parts of the library by names like `<moot/vec.moot>`.
#[derive(Default)]
pub struct Documents {
    pub texts: HashMap<PathBuf, String>,
    /// The editor's own URI and version of each open document.
    opened: HashMap<PathBuf, (String, Option<i64>)>,
    /// Copies of the library's parts for the editor to open. They last as long as the server.
    library: Option<TempDir>,
}

impl Documents {
    pub fn open(&mut self, document: Document) {
        let path = self.path(&document.uri);
        if !is_library(&path) {
            self.texts.insert(path.clone(), document.text.unwrap_or_default());
            self.opened.insert(path, (document.uri, document.version));
        }
    }

    pub fn close(&mut self, document: &Document) {
        self.opened.retain(|_, (uri, _)| *uri != document.uri);
        self.texts.retain(|path, _| self.opened.contains_key(path));
    }

    pub fn change(&mut self, document: Document, changes: Vec<Change>, encoding: Encoding) {
        let path = self.path(&document.uri);
        let Some(text) = self.texts.get_mut(&path) else { return };
        for change in changes {
            let range = change
                .range
                .map_or([0, text.len()], |it| [it.start, it.end].map(|it| offset(text, it, encoding)));
            text.replace_range(range[0]..range[1].max(range[0]), &change.text);
        }
        self.opened.insert(path, (document.uri, document.version));
    }

    pub fn version(&self, path: &Path) -> Option<i64> {
        self.opened.get(path)?.1
    }

    pub fn path(&self, uri: &str) -> PathBuf {
        if let Some((path, _)) = self.opened.iter().find(|(_, (known, _))| known == uri) {
            return path.clone();
        }
        let path = path_of(uri);
        match self.library.as_ref().and_then(|folder| path.strip_prefix(folder).ok()) {
            Some(part) => format!("<moot/{}>", part.display()).into(),
            None => identity(&path),
        }
    }

    /// The URI of a file of the inspected program.
    pub fn uri(&mut self, path: &Path, inspector: &Inspector) -> String {
        if is_library(path) {
            return self.copy_of(path, inspector).map_or(String::new(), |it| uri_of(&it));
        }
        let path = identity(path);
        self.opened.get(&path).map_or_else(|| uri_of(&path), |(uri, _)| uri.clone())
    }

    fn copy_of(&mut self, part: &Path, inspector: &Inspector) -> Option<PathBuf> {
        if self.library.is_none() {
            self.library = tempfile::Builder::new().prefix("moot-library-").tempdir().ok();
        }
        let copy =
            self.library.as_ref()?.path().join(part.to_str()?.strip_prefix("<moot/")?.strip_suffix('>')?);
        if !copy.exists() {
            fs::write(&copy, inspector.text(part)?).ok()?;
            let mut permissions = fs::metadata(&copy).ok()?.permissions();
            permissions.set_readonly(true);
            fs::set_permissions(&copy, permissions).ok()?;
        }
        Some(copy)
    }
}

pub fn is_library(path: &Path) -> bool {
    path.starts_with("<moot")
}

/// A line ends with `\n`, `\r\n` or `\r`.
fn offset(text: &str, position: Position, encoding: Encoding) -> usize {
    let mut rest = text;
    for _ in 0..position.line {
        let Some(end) = rest.find(['\n', '\r']) else { return text.len() };
        rest = rest[end..].strip_prefix("\r\n").unwrap_or(&rest[end + 1..]);
    }
    let line = rest.split(['\n', '\r']).next().unwrap_or_default();
    text.len() - rest.len() + encoding.offset(line, position.character as usize)
}
