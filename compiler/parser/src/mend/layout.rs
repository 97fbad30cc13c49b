//! What a faulty text's brackets and indentation say about its author's intent.

use moot_syntax::preprocess::lexer::{Kind, Lexer};
use std::ops::Range;

pub struct Layout<'a> {
    pub text: &'a str,
    pub tokens: Vec<Token<'a>>,
}

pub struct Token<'a> {
    pub text: &'a str,
    pub start: usize,
    pub starts_line: bool,
    /// Of its line, with a tab as 8.
    indent: usize,
}

/// A brace that the indentation says is missing.
pub struct Gap {
    /// The token that should follow it.
    pub before: usize,
    /// The brace that lacks its partner.
    pub partner: usize,
}

impl Token<'_> {
    pub fn end(&self) -> usize {
        self.start + self.text.len()
    }
}

impl<'a> Layout<'a> {
    pub fn of(text: &'a str) -> Self {
        let (mut lexer, mut tokens) = (Lexer::new(text, 0), Vec::new());
        let (mut line_start, mut indent) = (Some(0), 0);
        loop {
            let lexeme = lexer.next_lexeme();
            match lexeme.kind {
                Kind::End => return Self { text, tokens },
                Kind::Newline => line_start = Some(lexeme.end),
                _ if lexer.text_of(lexeme) == "#" => lexer.finish_line(),
                _ => {
                    let starts_line = line_start.is_some();
                    if let Some(start) = line_start.take() {
                        let blanks = text[start..].bytes().take_while(|it| matches!(it, b' ' | b'\t'));
                        indent = blanks.map(|it| if it == b'\t' { 8 } else { 1 }).sum();
                    }
                    tokens.push(Token {
                        text: lexer.text_of(lexeme),
                        start: lexeme.start,
                        starts_line,
                        indent,
                    });
                }
            }
        }
    }

    /// The first token that starts at `offset` or later, or the number of tokens.
    pub fn token_at(&self, offset: usize) -> usize {
        self.tokens.partition_point(|it| it.start < offset)
    }

    /// The text of a token. It is empty past either end.
    pub fn word(&self, at: usize) -> &'a str {
        self.tokens.get(at).map_or("", |it| it.text)
    }

    /// Where the token before `at` ends.
    pub fn end_before(&self, at: usize) -> usize {
        at.checked_sub(1).map_or(0, |last| self.tokens[last].end())
    }

    /// The first token of the line that holds token `at`.
    pub fn line_start(&self, at: usize) -> usize {
        self.tokens.iter().take(at + 1).rposition(|it| it.starts_line).unwrap_or(0)
    }

    /// The first token of the next line, or the number of tokens.
    pub fn line_end(&self, at: usize) -> usize {
        (at + 1..self.tokens.len()).find(|&it| self.tokens[it].starts_line).unwrap_or(self.tokens.len())
    }

    /// The brackets that are open before token `at`, outermost first.
    pub fn open_before(&self, at: usize) -> Vec<usize> {
        let mut open = Vec::new();
        for (index, token) in self.tokens[..at].iter().enumerate() {
            match token.text {
                "(" | "[" | "{" => open.push(index),
                ")" | "]" | "}" => _ = open.pop(),
                _ => {}
            }
        }
        open
    }

    /// For each token that opens a bracket, the token that closes it.
    pub fn partners(&self) -> Vec<Option<usize>> {
        let (mut partners, mut open) = (vec![None; self.tokens.len()], Vec::new());
        for (at, token) in self.tokens.iter().enumerate() {
            match token.text {
                "(" | "[" | "{" => open.push(at),
                ")" | "]" | "}" => open.pop().into_iter().for_each(|opener| partners[opener] = Some(at)),
                _ => {}
            }
        }
        partners
    }

    /// Cuts the text before each line that starts a declaration at the left margin. Inside braces that
    /// holds only if some are never closed, and the lines between them are indented.
    pub fn declarations(&self) -> Vec<Range<usize>> {
        let margin = self.tokens.iter().filter(|it| it.starts_line).map(|it| it.indent).min().unwrap_or(0);
        let mut unclosed = self.unclosed_braces();
        let (mut cuts, mut first, mut depth, mut is_flat) = (vec![0], 0, 0isize, false);
        for (at, token) in self.tokens.iter().enumerate() {
            let previous = self.word(at.wrapping_sub(1));
            if token.starts_line && token.indent == margin && at > 0 {
                let may_start =
                    token.text == "<" || token.text.starts_with(|it: char| it.is_alphabetic() || it == '_');
                let is_label = self.word(at + 1) == ":" || matches!(token.text, "else" | "case");
                let has_ended = matches!(previous, ";" | "}") || (previous == ">" && self.word(first) == "<");
                // `} \n Name;` ends a typedef.
                let is_declarator = previous == "}" && matches!(self.word(at + 1), ";" | ",");
                is_flat |= previous == "{" && !is_label;
                if may_start
                    && has_ended
                    && !is_label
                    && !is_declarator
                    && (depth <= 0 || (unclosed > 0 && !is_flat))
                {
                    cuts.push(token.start);
                    (unclosed, first, depth, is_flat) = (unclosed - depth, at, 0, false);
                }
            }
            depth += brace_step(token.text);
        }
        cuts.push(self.text.len());
        cuts.windows(2).map(|ends| ends[0]..ends[1]).collect()
    }

    /// Negative if more braces close than open.
    pub fn unclosed_braces(&self) -> isize {
        self.tokens.iter().map(|it| brace_step(it.text)).sum()
    }

    /// The first line that is not indented further than the statement whose braces it stands in.
    pub fn missing_close(&self) -> Option<Gap> {
        // Each open bracket, and the indentation of the statement that it belongs to.
        let mut open: Vec<(usize, usize)> = Vec::new();
        let mut indent = 0;
        for (at, token) in self.tokens.iter().enumerate() {
            if token.starts_line {
                indent = token.indent;
                let is_label = matches!(token.text, "case" | "default") || self.word(at + 1) == ":";
                if let Some(&(partner, outer)) = open.last().filter(|(it, _)| self.word(*it) == "{") {
                    let is_out = token.indent < outer || (token.indent == outer && token.text != "}");
                    let ends_do = token.text == "while"
                        && token.indent == outer + 1
                        && self.word(partner.wrapping_sub(1)) == "do";
                    if (is_out || ends_do) && !is_label {
                        // In a list, the comma that ends the line follows the brace.
                        return Some(Gap {
                            before: at - usize::from(self.word(at - 1) == "," && token.text == "{"),
                            partner,
                        });
                    }
                }
            }
            match token.text {
                "(" | "[" | "{" => open.push((at, indent)),
                ")" | "]" | "}" => indent = open.pop().map_or(indent, |(_, outer)| outer),
                _ => {}
            }
        }
        open.iter()
            .rfind(|(it, _)| self.word(*it) == "{")
            .map(|&(partner, _)| Gap { before: self.tokens.len(), partner })
    }

    /// The first `}` that is indented further than the line which it closes, or that closes nothing. Its
    /// partner belongs at the end of the last line that is indented as it is.
    pub fn missing_open(&self) -> Option<Gap> {
        let mut open = Vec::new();
        for (at, token) in self.tokens.iter().enumerate() {
            if token.text == "{" {
                open.push(token.indent);
            } else if token.text == "}"
                && open.pop().is_none_or(|outer| outer < token.indent)
                && token.starts_line
            {
                let head =
                    self.tokens[..at].iter().rposition(|it| it.starts_line && it.indent <= token.indent)?;
                return Some(Gap { before: self.line_end(head), partner: at });
            }
        }
        None
    }
}

pub fn brace_step(word: &str) -> isize {
    isize::from(word == "{") - isize::from(word == "}")
}
