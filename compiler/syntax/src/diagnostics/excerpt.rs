//! The source that a message shows: one line, or a part of a long one.

use crate::source::{SourceFile, Span};
use codespan_reporting::files::{Error, Files};
use std::ops::Range;

/// Bytes shown before the mark, and from the mark on, where a line is longer than both together.
const BEFORE: usize = 60;
const AFTER: usize = 100;

#[derive(Default)]
pub struct Excerpt {
    name: String,
    line: usize,
    column: usize,
    text: String,
    marked: Range<usize>,
}

impl Excerpt {
    /// Only the first line of a long span is shown, so that a message stays short.
    pub fn new(file: &SourceFile, span: Span) -> Self {
        let (location, text) = (file.location(span.start), &file.text);
        let boundary =
            |at: usize| (0..=at.min(text.len())).rfind(|&it| text.is_char_boundary(it)).unwrap_or(0);
        let start = boundary(span.start as usize);
        let line_end = file.lines().start(location.line).saturating_sub(1).min(text.len());
        let line = file.lines().start(location.line - 1)..line_end;
        let shown = match line.len() > BEFORE + AFTER {
            true => {
                boundary(start.saturating_sub(BEFORE)).max(line.start)..boundary(start + AFTER).min(line.end)
            }
            false => line.clone(),
        };
        let end = boundary(span.end as usize).clamp(start, shown.end);
        let inert = |range: Range<usize>| text[range].replace(|it: char| it.is_control() && it != '\t', " ");
        let dots = |is_cut| if is_cut { "..." } else { "" };
        let (before, marked) =
            (dots(shown.start > line.start).to_string() + &inert(shown.start..start), inert(start..end));
        Self {
            name: file.path.display().to_string().replace(char::is_control, "?"),
            line: location.line,
            column: location.column,
            marked: before.len()..before.len() + marked.len(),
            text: before + &marked + &inert(end..shown.end) + dots(shown.end < line.end),
        }
    }

    pub fn marked(&self) -> Range<usize> {
        self.marked.clone()
    }
}

impl<'a> Files<'a> for Excerpt {
    type FileId = ();
    type Name = &'a str;
    type Source = &'a str;

    fn name(&'a self, (): ()) -> Result<&'a str, Error> {
        Ok(&self.name)
    }

    fn source(&'a self, (): ()) -> Result<&'a str, Error> {
        Ok(&self.text)
    }

    fn line_index(&'a self, (): (), _: usize) -> Result<usize, Error> {
        Ok(0)
    }

    fn line_number(&'a self, (): (), _: usize) -> Result<usize, Error> {
        Ok(self.line)
    }

    fn column_number(&'a self, (): (), _: usize, _: usize) -> Result<usize, Error> {
        Ok(self.column)
    }

    fn line_range(&'a self, (): (), _: usize) -> Result<Range<usize>, Error> {
        Ok(0..self.text.len())
    }
}
