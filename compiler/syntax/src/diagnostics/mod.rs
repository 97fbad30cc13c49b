//! Faults as data, and the one renderer that words them for people and tools.

mod code;
mod excerpt;
mod fix;
mod json;
mod order;
mod render;
mod spelling;
#[cfg(test)]
mod tests;

pub use code::Code;
pub use fix::{Fix, as_operand};
pub use order::arrange;
pub use render::{Format, render};
pub use spelling::nearest;

use crate::source::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Severity {
    Error,
    Warning,
}

/// One fault: its place, its cause and its fix.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Diagnostic {
    pub code: Code,
    pub message: String,
    /// `None` for a fault of no place, such as a file that cannot be read.
    pub span: Option<Span>,
    /// The words under the marked source.
    pub label: String,
    pub notes: Vec<Note>,
    /// The edits that its helps ask for. Each is a way of its own to mend the fault.
    pub fixes: Vec<Fix>,
    /// It is an error even if its kind is a warning.
    pub is_denied: bool,
}

/// A line below the marked source, which may name another place.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Note {
    pub text: String,
    pub span: Option<Span>,
}

impl Severity {
    fn name(self) -> &'static str {
        if self == Self::Error { "error" } else { "warning" }
    }
}

impl Diagnostic {
    pub fn new(code: Code, span: Span, message: impl Into<String>) -> Self {
        Self { span: Some(span), ..Self::unplaced(code, message) }
    }

    pub fn unplaced(code: Code, message: impl Into<String>) -> Self {
        Self {
            code,
            message: message.into(),
            span: None,
            label: String::new(),
            notes: Vec::new(),
            fixes: Vec::new(),
            is_denied: false,
        }
    }

    pub fn severity(&self) -> Severity {
        if self.is_denied { Severity::Error } else { self.code.severity() }
    }

    pub fn label(mut self, label: impl Into<String>) -> Self {
        self.label = label.into();
        self
    }

    pub fn note(mut self, text: impl Into<String>) -> Self {
        self.notes.push(Note { text: text.into(), span: None });
        self
    }

    pub fn note_at(mut self, span: Span, text: impl Into<String>) -> Self {
        self.notes.push(Note { text: text.into(), span: Some(span) });
        self
    }

    pub fn help(self, text: impl AsRef<str>) -> Self {
        self.note(format!("help: {}", text.as_ref()))
    }

    pub fn fix(mut self, fix: Fix) -> Self {
        self.fixes.push(fix);
        self
    }

    /// Offers `text` in the place of `span`.
    pub fn fix_at(self, span: Span, text: impl Into<String>) -> Self {
        self.fix(Fix::Replace(span, text.into()))
    }

    /// Offers `text` in the place of the marked source.
    pub fn fix_with(self, text: impl Into<String>) -> Self {
        match self.span {
            Some(span) => self.fix_at(span, text),
            None => self,
        }
    }

    /// Helps to write `text` in the place of the marked source.
    pub fn write_instead(self, text: String) -> Self {
        self.help(format!("write `{text}`")).fix_with(text)
    }

    /// The marked name may be a misspelling of `meant`.
    pub fn did_you_mean(self, meant: &str) -> Self {
        self.help(format!("did you mean `{meant}`?")).fix_with(meant)
    }

    pub fn map_spans(&mut self, map: impl Fn(Span) -> Option<Span>) {
        self.span = self.span.and_then(&map);
        for note in &mut self.notes {
            note.span = note.span.and_then(&map);
        }
        self.fixes.retain_mut(|fix| match fix {
            Fix::Replace(span, _) => map(*span).map(|mapped| *span = mapped).is_some(),
            Fix::Include(_) | Fix::Declare(_) => true,
        });
    }
}
