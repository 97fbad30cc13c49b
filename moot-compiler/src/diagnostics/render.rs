//! Diagnostics for people, laid out by `codespan-reporting`.

use super::{Diagnostic, Severity, json};
use crate::source::{FileId, SourceFile};
use codespan_reporting::diagnostic as layout;
use codespan_reporting::files::{Error, Files};
use codespan_reporting::term::{self, Chars, Config};
use std::ops::Range;

/// How messages are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Plain,
    /// With a terminal's escape sequences.
    Colour,
    /// One object a line.
    Json,
}

pub fn render(diagnostics: &[Diagnostic], files: &Vec<SourceFile>, format: Format) -> String {
    let config =
        Config { chars: Chars::ascii(), start_context_lines: 1, end_context_lines: 0, ..Config::default() };
    let mut out = String::new();
    for diagnostic in diagnostics {
        if format == Format::Json {
            out += &(json::line(diagnostic, files) + "\n");
            continue;
        }
        let text = term::emit_into_string(&config, &Sources(files), &lay_out(diagnostic, files));
        let text = text.unwrap_or_else(|_| format!("error: {}\n", diagnostic.message));
        for line in text.lines().filter(|line| line.trim() != "|") {
            let line = line.replace(|it: char| it.is_control() && it != '\t', " ");
            out += &(if format == Format::Colour { paint(&line) } else { line } + "\n");
        }
    }
    out
}

fn lay_out(diagnostic: &Diagnostic, files: &Vec<SourceFile>) -> layout::Diagnostic<FileId> {
    let severity = match diagnostic.severity() {
        Severity::Error => layout::Severity::Error,
        Severity::Warning => layout::Severity::Warning,
    };
    // Only the first line of a long span is marked, so that a message stays short.
    let label = diagnostic.span.map(|span| {
        let marked = files[span.file].text.get(span.range()).and_then(|text| text.lines().next());
        let start = span.start as usize;
        layout::Label::primary(span.file, start..start + marked.map_or(0, str::len))
            .with_message(&diagnostic.label)
    });
    let notes = diagnostic.notes.iter().map(|note| match note.span {
        Some(span) => format!("{}  ({})", note.text, files[span.file].location(span.start)),
        None => note.text.clone(),
    });
    layout::Diagnostic::new(severity)
        .with_message(&diagnostic.message)
        .with_labels(label.into_iter().collect())
        .with_notes(notes.collect())
}

fn paint(line: &str) -> String {
    let gutter = line.find(['|', '=', '>']).map_or(0, |at| at + 1);
    let (colour, head) = match line.split_once(':') {
        Some((head @ "error", _)) => (31, head.len()),
        Some((head @ "warning", _)) => (33, head.len()),
        _ if line.trim_start().starts_with('|') => (31, line.len()),
        _ => (34, gutter),
    };
    format!("\x1b[1;{colour}m{}\x1b[0m{}", &line[..head], &line[head..])
}

struct Sources<'a>(&'a Vec<SourceFile>);

impl<'a> Files<'a> for Sources<'a> {
    type FileId = FileId;
    type Name = String;
    type Source = &'a str;

    fn name(&'a self, id: FileId) -> Result<String, Error> {
        Ok(self.0[id].path.display().to_string().replace(char::is_control, "?"))
    }

    fn source(&'a self, id: FileId) -> Result<&'a str, Error> {
        Ok(&self.0[id].text)
    }

    fn line_index(&'a self, id: FileId, offset: usize) -> Result<usize, Error> {
        Ok(self.0[id].lines().index(offset as u32))
    }

    fn line_range(&'a self, id: FileId, line: usize) -> Result<Range<usize>, Error> {
        let file = &self.0[id];
        let start = |line| file.lines().start(line).min(file.text.len());
        Ok(start(line)..start(line + 1))
    }
}
