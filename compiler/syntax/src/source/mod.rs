//! Source files, places in them, and the host that supplies them.

mod decode;
mod host;

pub use decode::decode;
pub use host::{Contents, Host, MemoryHost};

use crate::ids;
use std::path::PathBuf;
use std::sync::OnceLock;

ids!(FileId);

/// A range of bytes in one file. From the syntax tree on it counts in the file's preprocessed text;
/// in a finished [`crate::Diagnostic`] it counts in the text as written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    pub file: FileId,
    pub start: u32,
    pub end: u32,
}

/// A place as people name it. Lines and columns count from 1, and columns count characters.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Location {
    pub path: PathBuf,
    pub line: usize,
    pub column: usize,
}

/// Who wrote a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Origin {
    User,
    /// The container library.
    Library,
    /// The declarations of the known C library.
    Prelude,
    /// The declarations that were read from a header.
    Header,
}

impl Origin {
    /// Whether the C++ has its declarations from a header, and not from MOOT.
    pub fn is_outside(self) -> bool {
        matches!(self, Self::Prelude | Self::Header)
    }
}

/// A file as written, decoded to UTF-8 with `\n` line ends.
pub struct SourceFile {
    pub path: PathBuf,
    pub origin: Origin,
    pub text: String,
    lines: OnceLock<Lines>,
}

/// Where each line of a text starts.
pub struct Lines(Vec<u32>);

impl Span {
    pub fn new(file: FileId, start: u32, end: u32) -> Self {
        Self { file, start, end }
    }

    /// From the start of `self` to the end of `last`.
    pub fn to(self, last: Span) -> Self {
        Self { end: last.end, ..self }
    }

    /// From the start of `self` to the start of `next`.
    pub fn until(self, next: Span) -> Self {
        Self { end: next.start, ..self }
    }

    /// From the end of `self` to the start of `next`.
    pub fn between(self, next: Span) -> Self {
        Self { start: self.end, end: next.start, ..self }
    }

    pub fn at_start(self) -> Self {
        Self { end: self.start, ..self }
    }

    pub fn at_end(self) -> Self {
        Self { start: self.end, ..self }
    }

    pub fn contains(self, inner: Span) -> bool {
        self.file == inner.file && self.start <= inner.start && inner.end <= self.end
    }

    pub fn range(self) -> std::ops::Range<usize> {
        self.start as usize..self.end as usize
    }
}

impl std::fmt::Display for Location {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(
            out,
            "{}:{}:{}",
            self.path.display().to_string().replace(char::is_control, "?"),
            self.line,
            self.column
        )
    }
}

impl SourceFile {
    pub fn new(path: PathBuf, origin: Origin, text: String) -> Self {
        Self { path, origin, text, lines: OnceLock::new() }
    }

    pub fn lines(&self) -> &Lines {
        self.lines.get_or_init(|| Lines::of(&self.text))
    }

    pub fn location(&self, offset: u32) -> Location {
        let line = self.lines().index(offset);
        let before = self.text.get(self.lines().start(line)..offset as usize).unwrap_or_default();
        Location { path: self.path.clone(), line: line + 1, column: before.chars().count() + 1 }
    }
}

impl Lines {
    pub fn of(text: &str) -> Self {
        Self(std::iter::once(0).chain(text.match_indices('\n').map(|(at, _)| at as u32 + 1)).collect())
    }

    /// The line that holds `offset`, counted from 0.
    pub fn index(&self, offset: u32) -> usize {
        self.0.partition_point(|&start| start <= offset) - 1
    }

    /// Where the line starts, or `usize::MAX` past the last.
    pub fn start(&self, line: usize) -> usize {
        self.0.get(line).map_or(usize::MAX, |&start| start as usize)
    }
}
