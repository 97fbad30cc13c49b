//! A help as an edit that an editor can make.

use crate::preprocess::Sources;
use crate::source::{Origin, Span};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Fix {
    /// Puts the text in the place of the span, which may be empty.
    Replace(Span, String),
    /// Adds this `#include` line to the fault's file.
    Include(String),
    /// Adds this declaration to the fault's file.
    Declare(String),
}

impl Fix {
    /// Whether the text that it replaces is the user's, and was written so. Editing the use of a macro by what is
    /// known of its expansion would garble it.
    pub fn is_outside_macros(&self, sources: &Sources) -> bool {
        let Self::Replace(span, _) = *self else { return true };
        let written = sources.files[span.file].text.get(sources.written(span).range());
        sources.origin(span) == Origin::User
            && !sources.is_in_macro_body(span)
            && written == Some(sources.text(span))
    }
}

/// The expression, in parentheses unless a cast or a prefix operator would take all of it anyway.
pub fn as_operand(text: &str) -> String {
    let is_primary = text.chars().all(|it| it.is_alphanumeric() || "_.[]()".contains(it));
    if is_primary { text.into() } else { format!("({text})") }
}
