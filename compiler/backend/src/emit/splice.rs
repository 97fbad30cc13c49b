//! Copies source text, applies the edits inside it, and keeps the C++ compiler's line count true.

use super::items::{Chunk, Emitter, Item, Place};
use crate::lower::Edit;
use moot_checker::types::{Substitution, TypeId};
use moot_syntax::collections::Set;
use moot_syntax::preprocess::lexer::{Kind, Lexer, would_join};
use moot_syntax::source::{FileId, Origin, Span};
use moot_syntax::symbol::Symbol;
use std::fmt::Write;

/// A gap of more lines than this gets a `#line` and no blank lines.
const LONGEST_GAP: usize = 3;

/// The state of one chunk while it is written.
#[derive(Default)]
pub struct Writer {
    pub chunk: Chunk,
    pub needed: Set<(Item, Place)>,
    /// The file and the line, from 0, that the C++ compiler takes the end of the text for.
    pub position: Option<(FileId, usize)>,
    /// Locals or fields, which hide the top-level names that they share.
    pub hiding: Set<Symbol>,
    /// The name that the chunk declares.
    pub own_name: Option<Span>,
    /// Starts the names of its temporaries, where they are globals.
    pub temporary_prefix: String,
    /// The structs that it names may be incomplete.
    pub only_points: bool,
    /// What turns the types in a generic struct's text into those of one instance.
    pub substitution: Substitution,
    pub redirections: Vec<(TypeId, TypeId)>,
    /// The text ends with literal C++ from an edit, which more of the same may continue.
    pub in_literal: bool,
}

/// A declaration's edits in order of place, the outer before the inner.
pub struct Edits<'e> {
    pub sorted: Vec<&'e Edit>,
    /// Which of them are being applied.
    open: Vec<bool>,
}

impl<'e> Edits<'e> {
    pub fn new(edits: &'e [Edit]) -> Self {
        Self::sorted(edits.iter().rev().collect())
    }

    /// `own`, with those of these edits that are not being applied around them.
    pub fn with<'o>(&self, own: &'o [Edit]) -> Edits<'o>
    where
        'e: 'o,
    {
        let around =
            self.sorted.iter().zip(&self.open).filter(|(_, is_open)| !**is_open).map(|(&edit, _)| edit);
        Edits::sorted(around.chain(own.iter().rev()).collect())
    }

    /// The sort is stable, so of two edits of one span the first stays first, and wraps the other.
    fn sorted(mut sorted: Vec<&'e Edit>) -> Self {
        sorted.sort_by_key(|it| rank(it.span));
        Self { open: vec![false; sorted.len()], sorted }
    }

    /// The index of the first edit that can lie inside `span`.
    fn first_in(&self, span: Span) -> usize {
        let least = rank(span);
        self.sorted.partition_point(|it| rank(it.span) < least)
    }
}

fn rank(span: Span) -> u128 {
    (span.file.0 as u128) << 64 | (span.start as u128) << 32 | !span.end as u128
}

impl Writer {
    pub fn push(&mut self, text: &str) {
        if let Some((_, line)) = &mut self.position {
            let mut rest = text;
            while let Some(at) = rest.find('\n') {
                (*line, rest) = (*line + 1, &rest[at + 1..]);
            }
        }
        self.chunk.text.push_str(text);
    }

    /// Pushes text that starts a new token.
    pub fn push_apart(&mut self, text: &str) {
        if would_join(&self.chunk.text, text) {
            self.chunk.text.push(' ');
        }
        self.in_literal = false;
        self.push(text);
    }

    pub fn start_line(&mut self) {
        self.chunk.text.truncate(self.chunk.text.trim_end_matches(' ').len());
        if !self.chunk.text.is_empty() && !self.chunk.text.ends_with('\n') {
            self.push("\n");
        }
    }

    pub fn push_line(&mut self, line: &str) {
        self.start_line();
        self.push(line);
        self.push("\n");
    }

    /// Marks the place of the linkage in the declaration that starts at `start`. Standard attributes
    /// must stay in front of it.
    pub fn mark_linkage(&mut self, start: usize) {
        let text = &mut self.chunk.text;
        let blanks = text[start..].len() - text[start..].trim_start_matches(' ').len();
        text.replace_range(start..start + blanks, "");
        let (mut lexer, mut depth) = (Lexer::new(text, start), 0);
        let at = loop {
            let lexeme = lexer.next_on_any_line();
            match lexer.text_of(lexeme) {
                "#" => lexer.finish_line(),
                "[" | "(" => depth += 1,
                "]" | ")" => depth -= 1,
                word if lexeme.kind != Kind::End && (depth > 0 || word == "alignas") => {}
                _ => break lexeme.start,
            }
        };
        self.chunk.linkage_at = Some(at);
    }

    pub fn finish(mut self) -> Chunk {
        self.start_line();
        self.chunk
    }
}

impl Emitter<'_> {
    /// Writes the source at `span`, with the edits inside it.
    pub fn source(&mut self, span: Span, edits: &mut Edits) {
        self.splice(span, edits, true);
    }

    pub(super) fn splice(&mut self, span: Span, edits: &mut Edits, keeps_macros: bool) {
        let expansions = &self.sources.expanded[span.file].expansions[..];
        let mut expansions = match keeps_macros && !expansions.is_empty() {
            true => &expansions[expansions.partition_point(|it| it.expanded.start < span.start)..],
            false => &[],
        };
        let (mut rest, mut index) = (span, edits.first_in(span));
        loop {
            let is_near = |it: &&Edit| it.span.file == span.file && it.span.start < span.end;
            let edit = edits.sorted.get(index).copied().filter(is_near);
            if edit.is_some_and(|it| edits.open[index] || !rest.contains(it.span)) {
                index += 1;
                continue;
            }
            let limit = edit.map_or(span.end, |it| it.span.start);
            if let Some(expansion) = expansions.first().filter(|it| it.expanded.start <= limit) {
                expansions = &expansions[1..];
                let whole = Span::new(span.file, expansion.expanded.start, expansion.expanded.end);
                if rest.contains(whole) && self.can_keep(expansion, whole, &edits.sorted[index..]) {
                    self.copy(rest.until(whole));
                    rest.start = self.macro_use(expansion, whole, edits).min(span.end);
                    index = edits.first_in(rest);
                }
                continue;
            }
            let Some(edit) = edit else { return self.copy(rest) };
            self.copy(rest.until(edit.span));
            self.go_to(edit.span);
            (edits.open[index], self.out.in_literal) = (true, false);
            self.replacement(edit, edits);
            edits.open[index] = false;
            rest.start = edit.span.end;
            index = edits.first_in(rest);
        }
    }

    /// Writes the source at `span` as it is.
    fn copy(&mut self, span: Span) {
        if span.start >= span.end {
            return;
        }
        self.go_to(span);
        let (before, text) =
            (&self.sources.expanded[span.file].text[..span.start as usize], self.sources.text(span));
        // An edit may have replaced just the start of a token.
        if would_join(before, text) {
            self.out.push(text)
        } else {
            self.out.push_apart(text)
        }
        self.out.in_literal = false;
    }

    pub fn has_word(&self, span: Span, word: &str) -> bool {
        let mut lexer = Lexer::new(self.sources.text(span), 0);
        while let lexeme = lexer.next_on_any_line()
            && lexeme.kind != Kind::End
        {
            if lexer.text_of(lexeme) == word {
                return true;
            }
        }
        false
    }

    /// Goes to the line of `span`. If that starts a new line, it is indented as in the source.
    pub fn indent_as(&mut self, span: Span) {
        self.go_to(span);
        if self.out.chunk.text.ends_with('\n') {
            let lines = &self.lines[span.file];
            let line = &self.sources.expanded[span.file].text[lines.start(lines.index(span.start))..];
            self.out.push(&line[..line.len() - line.trim_start_matches(' ').len()]);
        }
    }

    /// Makes what follows count as written on the line where `span` starts.
    pub fn go_to(&mut self, span: Span) {
        let line = self.lines[span.file].index(span.start);
        match self.out.position {
            Some((file, at)) if file == span.file && at == line => return,
            Some((file, at)) if file == span.file && at < line && line <= at + LONGEST_GAP => {
                return self.out.push(&"\n".repeat(line - at));
            }
            _ => self.out.start_line(),
        }
        let file = &self.sources.files[span.file];
        let text = &mut self.out.chunk.text;
        let _ = write!(text, "#line {}", line + 1);
        if self.out.position.is_none_or(|(file, _)| file != span.file) {
            text.push(' ');
            text.push_str(&string_literal(file.path.as_os_str().as_encoded_bytes()));
        }
        text.push('\n');
        self.out.chunk.uses_library |= file.origin == Origin::Library;
        if file.origin == Origin::User && !self.out.chunk.files.contains(&span.file) {
            self.out.chunk.files.push(span.file);
        }
        self.out.position = Some((span.file, line));
    }

    /// Writes the comments and pragmas at `span`, which lies between declarations.
    pub fn comments(&mut self, span: Span) {
        let (mut lexer, mut from) = (Lexer::new(self.sources.text(span), 0), span.start);
        loop {
            let lexeme = lexer.next_on_any_line();
            match lexer.text_of(lexeme) {
                "#" => lexer.finish_line(),
                "_Pragma" => (0..3).for_each(|_| _ = lexer.next_on_any_line()),
                // The words of an `extern "C"`, or the end.
                _ => {
                    let part = Span::new(span.file, from, span.start + lexeme.start as u32);
                    if !self.sources.text(part).trim().is_empty() {
                        self.copy(part);
                    }
                    from = span.start + lexeme.end as u32;
                }
            }
            if lexeme.kind == Kind::End {
                return;
            }
        }
    }

    /// Writes a declaration under the `#pragma GCC` lines that were in force at `span`.
    pub fn under_pragmas(&mut self, span: Span, write: impl FnOnce(&mut Self)) {
        let pragmas = &self.sources.expanded[span.file].pragmas;
        let settings = [
            (pragmas.warnings.at(span.start), "GCC diagnostic push", "GCC diagnostic pop"),
            (pragmas.options.at(span.start), "GCC push_options", "GCC pop_options"),
        ];
        for (lines, push, _) in settings.iter().filter(|it| !it.0.is_empty()) {
            self.out.push_line(&format!("#pragma {push}"));
            for line in lines.iter() {
                self.out.push_line(&format!("#pragma {line}"));
            }
        }
        write(self);
        for (_, _, pop) in settings.iter().rev().filter(|it| !it.0.is_empty()) {
            self.out.push_line(&format!("#pragma {pop}"));
        }
    }
}

/// A C++ string literal of exactly these bytes, whatever they are.
pub fn string_literal(bytes: &[u8]) -> String {
    let mut literal = String::from('"');
    for part in bytes.utf8_chunks() {
        for character in part.valid().chars() {
            match character {
                '"' | '\\' => literal.extend(['\\', character]),
                '?' if literal.ends_with('?') => literal.push_str("\\?"),
                _ if matches!(character, ' '..='~') || character.is_alphanumeric() => literal.push(character),
                _ => character.to_string().bytes().for_each(|it| _ = write!(literal, "\\{it:03o}")),
            }
        }
        for it in part.invalid().iter() {
            _ = write!(literal, "\\{it:03o}");
        }
    }
    literal + "\""
}

#[cfg(test)]
mod tests {
    use super::string_literal;

    #[test]
    fn any_path_stays_one_literal() {
        assert_eq!(string_literal("a \"b\"\\ é\n1??/".as_bytes()), r#""a \"b\"\\ é\0121?\?/""#);
        assert_eq!(string_literal(b"\xff7"), r#""\3777""#);
    }
}
