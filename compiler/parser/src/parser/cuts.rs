//! The places at which a prefix of a text may end: its start, and the end of each of the grammar's tokens.

use moot_syntax::preprocess::lexer::{Kind, Lexer};

/// The text is read only as far as it is asked about, since it may be long and its error early.
pub struct Cuts<'a> {
    lexer: Lexer<'a>,
    /// The cuts that are known so far, in order.
    offsets: Vec<usize>,
    open_braces: usize,
    /// Where a `}` that closes nothing starts. That is an error whatever came before, so the cuts end there.
    unmatched_brace: Option<usize>,
}

impl<'a> Cuts<'a> {
    pub fn of(text: &'a [u8]) -> Self {
        let text = str::from_utf8(text).expect("sources are decoded, and are changed only in whole tokens");
        Self { lexer: Lexer::new(text, 0), offsets: vec![0], open_braces: 0, unmatched_brace: None }
    }

    /// The cuts at `offset` or before it, in order.
    pub fn up_to(&mut self, offset: usize) -> &[usize] {
        while self.lexer.at < offset.min(self.lexer.text.len()) && self.unmatched_brace.is_none() {
            self.read_token();
        }
        &self.offsets[..self.offsets.partition_point(|&cut| cut <= offset)]
    }

    pub fn last_up_to(&mut self, offset: usize) -> usize {
        self.up_to(offset).last().copied().unwrap_or(0)
    }

    pub fn has_unmatched_brace_before(&mut self, offset: usize) -> bool {
        self.up_to(offset);
        self.unmatched_brace.is_some_and(|start| start < offset)
    }

    fn read_token(&mut self) {
        let lexeme = self.lexer.next_on_any_line();
        match self.lexer.text_of(lexeme) {
            _ if lexeme.kind == Kind::End => return,
            // The grammar passes over a directive and over `_Pragma("...")`, as it does over a comment.
            "#" | "%:" => return self.lexer.finish_line(),
            "_Pragma" if self.lexer.text[lexeme.end..].starts_with("(\"") => {
                return (0..3).for_each(|_| _ = self.lexer.next_on_any_line());
            }
            // To the grammar, the `[[` that opens an attribute is one token.
            "[" if self.lexer.text[lexeme.end..].starts_with('[') => self.lexer.at += 1,
            "{" => self.open_braces += 1,
            "}" if self.open_braces > 0 => self.open_braces -= 1,
            "}" => return self.unmatched_brace = Some(lexeme.start),
            _ => {}
        }
        self.offsets.push(self.lexer.at);
    }
}
