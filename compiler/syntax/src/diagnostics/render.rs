//! Diagnostics for people, laid out by `codespan-reporting`.

use super::excerpt::Excerpt;
use super::{Diagnostic, Severity, json};
use crate::source::SourceFile;
use codespan_reporting::diagnostic as layout;
use codespan_reporting::term::{self, Chars, Config};

/// How messages are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Plain,
    /// With a terminal's escape sequences.
    Colour,
    /// One object a line.
    Json,
}

pub fn render(diagnostics: &[Diagnostic], files: &[SourceFile], format: Format) -> String {
    let mut out = String::new();
    for diagnostic in diagnostics {
        let plain = lay_out(diagnostic, files);
        out += &match format {
            Format::Plain => plain,
            Format::Colour => paint(&plain, diagnostic.severity()),
            Format::Json => json::line(diagnostic, files, &plain) + "\n",
        };
    }
    out
}

fn lay_out(diagnostic: &Diagnostic, files: &[SourceFile]) -> String {
    let severity = match diagnostic.severity() {
        Severity::Error => layout::Severity::Error,
        Severity::Warning => layout::Severity::Warning,
    };
    let excerpt = diagnostic.span.map(|span| Excerpt::new(&files[span.file], span));
    let label = excerpt
        .iter()
        .map(|it| layout::Label::primary((), it.marked()).with_message(inert(&diagnostic.label)));
    let notes = diagnostic.notes.iter().map(|note| match note.span {
        Some(span) => format!("{}  ({})", inert(&note.text), files[span.file].location(span.start)),
        None => inert(&note.text),
    });
    let laid_out = layout::Diagnostic::new(severity)
        .with_message(inert(&diagnostic.message))
        .with_labels(label.collect())
        .with_notes(notes.collect());
    let config = Config { chars: Chars::ascii(), ..Config::default() };
    let text = term::emit_into_string(&config, &excerpt.unwrap_or_default(), &laid_out);
    let text = text.unwrap_or_else(|_| format!("{}: {}", diagnostic.severity().name(), laid_out.message));
    text.lines().filter(|line| !matches!(line.trim(), "|" | "")).flat_map(|line| [line, "\n"]).collect()
}

/// A user's text cannot start a line of its own, or steer the terminal.
fn inert(text: &str) -> String {
    text.replace(char::is_control, " ")
}

/// The library's own colours need a crate that every user would have to compile.
fn paint(plain: &str, severity: Severity) -> String {
    const BOLD: &str = "1";
    const GUTTER: &str = "1;34";
    let accent = if severity == Severity::Error { "1;31" } else { "1;33" };
    let styled = |style: &str, text: &str| format!("\x1b[{style}m{text}\x1b[0m");
    let mut out = String::new();
    for (index, line) in plain.lines().enumerate() {
        let cut = if index == 0 {
            severity.name().len()
        } else {
            line.find(['|', '=', '>']).map_or(0, |it| it + 1)
        };
        let (head, rest) = line.split_at(cut);
        out += &styled(if index == 0 { accent } else { GUTTER }, head);
        out += &match (head.trim(), rest.split_once(':')) {
            _ if index == 0 => styled(BOLD, rest),
            ("|", _) => styled(accent, rest),
            ("=", Some((word @ (" help" | " missing"), rest))) => format!("{}:{rest}", styled(BOLD, word)),
            _ => rest.into(),
        };
        out.push('\n');
    }
    out
}
