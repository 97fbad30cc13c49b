//! Diagnostics for tools: one JSON object a line.

use super::Diagnostic;
use crate::source::{SourceFile, Span};
use std::fmt::Write;

pub fn line(diagnostic: &Diagnostic, files: &[SourceFile], rendered: &str) -> String {
    let place = |span: Option<Span>| {
        let Some(span) = span else { return String::new() };
        let (start, end) = (files[span.file].location(span.start), files[span.file].location(span.end));
        let file = quote(&start.path.to_string_lossy());
        format!(
            r#","file":{file},"line":{},"column":{},"end_line":{},"end_column":{}"#,
            start.line, start.column, end.line, end.column
        )
    };
    let notes = diagnostic
        .notes
        .iter()
        .map(|note| format!(r#"{{"text":{}{}}}"#, quote(&note.text), place(note.span)));
    format!(
        r#"{{"severity":"{}","code":"{}","message":{}{},"label":{},"notes":[{}],"rendered":{}}}"#,
        diagnostic.severity().name(),
        diagnostic.code.name(),
        quote(&diagnostic.message),
        place(diagnostic.span),
        quote(&diagnostic.label),
        notes.collect::<Vec<_>>().join(","),
        quote(rendered),
    )
}

fn quote(text: &str) -> String {
    let mut quoted = String::from('"');
    for character in text.chars() {
        match character {
            '"' | '\\' => quoted.extend(['\\', character]),
            '\n' => quoted += "\\n",
            '\0'..' ' => _ = write!(quoted, "\\u{:04x}", character as u32),
            _ => quoted.push(character),
        }
    }
    quoted + "\""
}
