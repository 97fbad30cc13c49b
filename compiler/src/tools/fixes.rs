//! A diagnostic's fixes as edits of the text.

use super::tokens::directives;
use super::{Edit, Inspector};
use moot_syntax::diagnostics::{Diagnostic, Fix};
use moot_syntax::source::{FileId, Span};

/// The longest code that a title quotes.
const QUOTED: usize = 60;

pub struct QuickFix {
    pub title: String,
    pub edit: Edit,
}

impl Inspector<'_> {
    pub fn quick_fixes(&self, fault: &Diagnostic) -> Vec<QuickFix> {
        let Some(file) = fault.span.filter(|&span| self.is_users(span)).map(|span| span.file) else {
            return Vec::new();
        };
        let source = &self.sources.files[file].text;
        let convert = |fix: &Fix| {
            let (title, span, text) = match fix {
                Fix::Replace(span, text) => {
                    let verb = if span.range().is_empty() { "Insert" } else { "Write" };
                    (format!("{verb} {}", quote(text)), *span, text.clone())
                }
                Fix::Include(line) => {
                    (format!("Add {}", quote(line)), self.place_for_include(file), format!("{line}\n"))
                }
                Fix::Declare(line) => {
                    let (end, gap) = (source.len() as u32, if source.ends_with('\n') { "" } else { "\n" });
                    (format!("Add {}", quote(line)), Span::new(file, end, end), format!("{gap}{line}\n"))
                }
            };
            QuickFix { title, edit: Edit { place: self.place_of_written(span), text } }
        };
        fault.fixes.iter().map(convert).collect()
    }

    /// After the `#include` and `#define` lines that the file starts with, or else after its opening comment.
    fn place_for_include(&self, file: FileId) -> Span {
        let text = &self.sources.files[file].text;
        let comments = text.split_inclusive('\n').take_while(|line| line.starts_with("//"));
        let mut at: usize = comments.map(str::len).sum();
        // With no blank line below, the comment belongs to the first declaration.
        at = if text[at..].starts_with('\n') { at + 1 } else { 0 };
        let leading = directives(text).into_iter().take_while(|it| it.is_before_code);
        if let Some(last) = leading.take_while(|it| matches!(it.name, "include" | "define")).last() {
            at = if last.end < text.len() { last.end + 1 } else { 0 };
        }
        Span::new(file, at as u32, at as u32)
    }
}

fn quote(code: &str) -> String {
    let code = code.split_whitespace().collect::<Vec<_>>().join(" ");
    match code.char_indices().nth(QUOTED) {
        Some((cut, _)) => format!("`{}...`", &code[..cut]),
        None => format!("`{code}`"),
    }
}
