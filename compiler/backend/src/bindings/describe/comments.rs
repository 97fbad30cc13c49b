//! Finds the comments that document a declaration.

use super::Describer;
use crate::bindings::Comments;
use moot_syntax::source::{Origin, Span};

impl Describer<'_> {
    /// The comments right above the line on which `span` starts, or else the one that ends that line.
    pub(super) fn comments(&self, span: Span) -> Comments {
        if self.sources.origin(span) != Origin::User {
            return Vec::new();
        }
        let text = &self.sources.expanded[span.file].text;
        let line_start = text[..span.start as usize].rfind('\n').map_or(0, |it| it + 1);
        let shares_line = text[line_start..span.start as usize].contains(['{', ';']);
        let above = if shares_line { Vec::new() } else { above(&text[..line_start]) };
        if above.is_empty() { beside(&text[span.end as usize..]) } else { above }
    }
}

/// `text` ends with a whole line.
fn above(mut text: &str) -> Comments {
    let mut comments = Vec::new();
    while let Some(rest) = text.strip_suffix('\n') {
        let line_start = |offset: usize| rest[..offset].rfind('\n').map_or(0, |it| it + 1);
        let last_line = line_start(rest.len());
        let start = match rest.rfind("/*") {
            _ if rest[last_line..].trim_start().starts_with("//") => last_line,
            Some(open)
                if rest[open + 2..].trim_end().strip_suffix("*/").is_some_and(|it| !it.contains("*/")) =>
            {
                line_start(open)
            }
            _ => break,
        };
        let Some(lines) = lines_of(&rest[start..]) else { break };
        comments.splice(0..0, lines);
        text = &rest[..start];
    }
    trimmed(comments)
}

/// `text` follows a declarator.
fn beside(text: &str) -> Comments {
    let rest = text.lines().next().unwrap_or_default().trim_start_matches([';', ',', ' ', '\t']);
    trimmed(lines_of(rest).unwrap_or_default())
}

/// The text of one comment, without its marks. `None` if `comment` is anything else.
fn lines_of(comment: &str) -> Option<Comments> {
    let comment = comment.trim();
    let line = |text: &str| text.strip_prefix(' ').unwrap_or(text).trim_end().to_string();
    if let Some(text) = comment.strip_prefix("//") {
        return Some(vec![line(text.trim_start_matches(['/', '!', '<']))]);
    }
    let inside = comment.strip_prefix("/*")?.strip_suffix("*/").filter(|it| !it.contains("*/"))?;
    let lines = inside.trim_start_matches(['*', '!', '<']).trim_end_matches('*').lines().map(str::trim_start);
    Some(lines.map(|it| line(it.strip_prefix('*').unwrap_or(it))).collect())
}

fn trimmed(mut comments: Comments) -> Comments {
    comments.truncate(comments.iter().rposition(|it| !it.is_empty()).map_or(0, |it| it + 1));
    comments.into_iter().skip_while(String::is_empty).collect()
}

#[cfg(test)]
mod tests {
    use super::{above, beside};

    #[test]
    fn only_the_comments_that_touch_a_declaration_count() {
        assert_eq!(above("// far\n\n/// One.\n//\n//   two\n"), ["One.", "", "  two"]);
        assert_eq!(above("int a;\n/**\n * One.\n * Two.\n */\n"), ["One.", "Two."]);
        assert_eq!(above("int a; /* of a */\n"), [""; 0]);
        assert_eq!(above("/* far */ int a; // of a */\n"), [""; 0]);
        assert_eq!(beside("; ///< Metres.\n// next"), ["Metres."]);
        assert_eq!(beside("; int b; // of b"), [""; 0]);
    }
}
