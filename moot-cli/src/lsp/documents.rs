//! The documents that the editor has open, and the URI of every file.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};

use moot_compiler::tools::{Edit, Encoding, Inspector};
use moot_compiler::{Contents, decode};
use serde_json::{Value, json};
use tempfile::TempDir;

use super::client::Client;
use super::protocol::{Change, Document, Position, Range, path_of, uri_of};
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
            match change.range {
                Some(range) => replace(text, range, &change.text, encoding),
                None => *text = change.text,
            }
        }
        self.opened.insert(path, (document.uri, document.version));
    }

    /// The open documents that are not on disk.
    pub fn unsaved(&self) -> Vec<PathBuf> {
        self.texts.keys().filter(|it| !it.exists()).cloned().collect()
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
        self.uri_of_file(path)
    }

    pub fn uri_of_file(&self, path: &Path) -> String {
        let path = identity(path);
        self.opened.get(&path).map_or_else(|| uri_of(&path), |(uri, _)| uri.clone())
    }

    /// The file as the editor has it, or else as it is saved.
    pub fn text(&self, file: &Path) -> Option<String> {
        self.texts.get(file).cloned().or_else(|| saved_text(file))
    }

    /// The protocol's `WorkspaceEdit`. The edits of one file must stand together.
    pub fn workspace_edit(&self, edits: &[Edit], client: &Client) -> Value {
        let files = edits.chunk_by(|a, b| a.place.path == b.place.path).map(|in_file| {
            let edits =
                in_file.iter().map(|it| json!({ "range": Range::from(&it.place), "newText": it.text }));
            (identity(&in_file[0].place.path), edits.collect::<Value>())
        });
        if !client.takes_versioned_edits {
            return json!({ "changes": files.map(|(file, edits)| (self.uri_of_file(&file), edits)).collect::<Value>() });
        }
        let changes = files.map(|(file, edits)| {
            json!({ "textDocument": { "uri": self.uri_of_file(&file), "version": self.version(&file) }, "edits": edits })
        });
        json!({ "documentChanges": changes.collect::<Value>() })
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

pub fn saved_text(file: &Path) -> Option<String> {
    let is_source = fs::metadata(file).is_ok_and(|it| it.is_file() && it.len() <= Contents::LIMIT as u64);
    is_source.then(|| fs::read(file).ok()).flatten().map(|bytes| decode(&bytes).0)
}

pub fn replace(text: &mut String, range: Range, with: &str, encoding: Encoding) {
    // An edit in the middle of a surrogate pair leaves two halves, and the columns after them must stay right.
    for position in [range.start, range.end].into_iter().filter(|_| encoding == Encoding::Utf16) {
        let at = offset(text, position, encoding);
        let before = Position { character: position.character.saturating_sub(1), ..position };
        let is_wide = text[at..].chars().next().is_some_and(|it| it.len_utf16() == 2);
        if is_wide && position.character > 0 && offset(text, before, encoding) == at {
            text.replace_range(at..at + 4, "\u{fffd}\u{fffd}");
        }
    }
    let [start, end] = [range.start, range.end].map(|position| offset(text, position, encoding));
    text.replace_range(start..end.max(start), with);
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
