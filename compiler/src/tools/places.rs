//! Places as editors count them.

use super::Inspector;
use moot_syntax::source::{FileId, Location, Origin, Span};
use std::path::{Path, PathBuf};

/// What a column counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    Utf8,
    Utf16,
    Utf32,
}

/// Lines and columns count from 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    pub line: usize,
    pub column: usize,
}

/// A stretch of a file. A part of the container library has a path like `<moot/vec.moot>`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Place {
    pub path: PathBuf,
    pub start: Position,
    pub end: Position,
}

/// A text for the place of another.
#[derive(Clone, Debug)]
pub struct Edit {
    pub place: Place,
    pub text: String,
}

impl Encoding {
    /// The columns that `text` takes.
    pub fn columns(self, text: &str) -> usize {
        text.chars().map(|character| self.width(character)).sum()
    }

    /// The byte of `line` at which `column` starts. A column past the end is the end.
    pub fn offset(self, line: &str, column: usize) -> usize {
        let mut passed = 0;
        let is_beyond = |&(_, character): &(usize, char)| {
            passed += self.width(character);
            passed > column
        };
        line.char_indices().find(is_beyond).map_or(line.len(), |(at, _)| at)
    }

    fn width(self, character: char) -> usize {
        match self {
            Self::Utf8 => character.len_utf8(),
            Self::Utf16 => character.len_utf16(),
            Self::Utf32 => 1,
        }
    }
}

impl Inspector<'_> {
    /// The text of one of the program's files.
    pub fn text(&self, path: &Path) -> Option<&str> {
        Some(&self.sources.files[self.file(path)?].text)
    }

    /// The place of a [`crate::Diagnostic`]'s span, which counts in the text as written.
    pub fn place_of_written(&self, span: Span) -> Place {
        let file = &self.sources.files[span.file];
        let [start, end] = [span.start, span.end].map(|offset| {
            let line = file.lines().index(offset);
            let before = file.text.get(file.lines().start(line)..offset as usize).unwrap_or_default();
            Position { line, column: self.encoding.columns(before) }
        });
        Place { path: file.path.clone(), start, end }
    }

    /// The C library is declared nowhere that a user could look.
    pub(super) fn place(&self, span: Span) -> Option<Place> {
        (self.sources.origin(span) != Origin::Prelude)
            .then(|| self.place_of_written(self.sources.written(span)))
    }

    pub(super) fn location(&self, span: Span) -> Option<Location> {
        let file = Some(&self.sources.files[span.file]).filter(|it| it.origin != Origin::Prelude)?;
        Some(file.location(self.sources.written(span).start))
    }

    pub(super) fn file(&self, path: &Path) -> Option<FileId> {
        FileId::all(&self.sources.files).find(|&it| self.sources.files[it].path == path)
    }

    /// An empty span in the text as written.
    pub(super) fn cursor(&self, path: &Path, position: Position) -> Option<Span> {
        let id = self.file(path)?;
        let (file, lines) = (&self.sources.files[id], self.sources.files[id].lines());
        let start = lines.start(position.line).min(file.text.len());
        let line = file.text[start..].split('\n').next().unwrap_or_default();
        let offset = (start + self.encoding.offset(line, position.column)) as u32;
        Some(Span::new(id, offset, offset))
    }

    /// The word that `cursor` is in or just after, as written. It may be empty.
    pub(super) fn word_at(&self, cursor: Span) -> (Span, &str) {
        let text = &self.sources.files[cursor.file].text;
        let is_wordy = |it: char| it.is_alphanumeric() || matches!(it, '_' | '$');
        let (before, after) = text.split_at(cursor.start as usize);
        let (start, end) =
            (before.trim_end_matches(is_wordy).len(), text.len() - after.trim_start_matches(is_wordy).len());
        (Span::new(cursor.file, start as u32, end as u32), &text[start..end])
    }

    /// Whether the preprocessed text at `span` was written around `cursor`.
    pub(super) fn surrounds(&self, span: Span, cursor: Span) -> bool {
        span.file == cursor.file && self.sources.written(span).contains(cursor)
    }
}
