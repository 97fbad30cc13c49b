//! Preprocessing tokens.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Name,
    Number,
    /// A string or character literal.
    Quoted,
    Punctuation,
    Newline,
    /// A comment that never ends, or a character that starts no token.
    Stray,
    End,
}

#[derive(Clone, Copy, Debug)]
pub struct Lexeme {
    pub kind: Kind,
    pub start: usize,
    pub end: usize,
}

/// Splits text into tokens, passing over blanks, comments and spliced line ends.
#[derive(Clone)]
pub struct Lexer<'a> {
    pub text: &'a str,
    pub at: usize,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str, at: usize) -> Self {
        Self { text, at }
    }

    pub fn text_of(&self, lexeme: Lexeme) -> &'a str {
        &self.text[lexeme.start..lexeme.end]
    }

    pub fn next_lexeme(&mut self) -> Lexeme {
        let bytes = self.text.as_bytes();
        let (kind, start) = loop {
            let start = self.at;
            if start >= bytes.len() {
                break (Kind::End, start);
            }
            let next = if start + 1 < bytes.len() { bytes[start + 1] } else { 0 };
            self.at += 1;
            match bytes[start] {
                b' ' | b'\t' | b'\x0b' | b'\x0c' => {}
                b'\\' if next == b'\n' => self.at += 1,
                b'\n' => break (Kind::Newline, start),
                b'/' if next == b'/' => self.line_comment(),
                b'/' if next == b'*' => match self.text[start + 2..].find("*/") {
                    Some(length) => self.at = start + length + 4,
                    None => {
                        self.at = bytes.len();
                        break (Kind::Stray, start);
                    }
                },
                b'0'..=b'9' => break (self.number(), start),
                b'.' if next.is_ascii_digit() => break (self.number(), start),
                quote @ (b'"' | b'\'') => break (self.quoted(quote), start),
                b'a'..=b'z' | b'A'..=b'Z' | b'_' | b'$' | 128.. => break (self.name(start), start),
                b'@' | b'`' | b'\\' | ..b' ' | 127 => break (Kind::Stray, start),
                b'(' | b')' | b',' | b';' | b'{' | b'}' | b'[' | b']' => break (Kind::Punctuation, start),
                first => {
                    self.at = start + punctuation_length(first, next, bytes.get(start + 2).copied());
                    break (Kind::Punctuation, start);
                }
            }
        };
        Lexeme { kind, start, end: self.at }
    }

    /// The next token that is not a line end.
    pub fn next_on_any_line(&mut self) -> Lexeme {
        loop {
            let lexeme = self.next_lexeme();
            if lexeme.kind != Kind::Newline {
                return lexeme;
            }
        }
    }

    /// Moves to the end of the logical line, and stays before its line end.
    pub fn finish_line(&mut self) {
        loop {
            let lexeme = self.next_lexeme();
            if matches!(lexeme.kind, Kind::Newline | Kind::End) {
                self.at = lexeme.start;
                return;
            }
        }
    }

    fn line_comment(&mut self) {
        while let Some(length) = self.text[self.at..].find('\n') {
            self.at += length;
            if self.text.as_bytes()[self.at - 1] != b'\\' {
                return;
            }
            self.at += 1;
        }
        self.at = self.text.len();
    }

    fn number(&mut self) -> Kind {
        let bytes = self.text.as_bytes();
        while self.at < bytes.len() {
            match bytes[self.at] {
                b'0'..=b'9' | b'a'..=b'z' | b'A'..=b'Z' | b'_' | b'.' => {}
                b'+' | b'-' if matches!(bytes[self.at - 1], b'e' | b'E' | b'p' | b'P') => {}
                b'\'' if bytes.get(self.at + 1).is_some_and(u8::is_ascii_alphanumeric) => {}
                _ => break,
            }
            self.at += 1;
        }
        Kind::Number
    }

    /// A quote that its line does not close is a stray token, with the rest of that line.
    fn quoted(&mut self, quote: u8) -> Kind {
        let bytes = self.text.as_bytes();
        let mut at = self.at;
        while at < bytes.len() && bytes[at] != b'\n' {
            if bytes[at] == quote {
                self.at = at + 1;
                return Kind::Quoted;
            }
            at += if bytes[at] == b'\\' { 2 } else { 1 };
        }
        self.at = at.min(bytes.len());
        Kind::Stray
    }

    fn name(&mut self, start: usize) -> Kind {
        let bytes = self.text.as_bytes();
        self.at = start;
        while self.at < bytes.len() {
            match bytes[self.at] {
                b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b'9' | b'_' | b'$' => self.at += 1,
                quote @ (b'"' | b'\'') if matches!(&bytes[start..self.at], b"L" | b"u" | b"U" | b"u8") => {
                    self.at += 1;
                    return self.quoted(quote);
                }
                128.. => {
                    let character = self.text[self.at..].chars().next().unwrap_or_default();
                    if !character.is_alphanumeric() && self.at > start {
                        break;
                    }
                    self.at += character.len_utf8();
                    if !character.is_alphanumeric() {
                        return Kind::Stray;
                    }
                }
                _ => break,
            }
        }
        Kind::Name
    }
}

/// Whether two tokens would read as something else if nothing stood between them.
pub fn would_join(before: &str, after: &str) -> bool {
    let (Some(last), Some(first)) = (before.bytes().next_back(), after.bytes().next()) else { return false };
    let wordy = |byte: u8| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'$' | 128..);
    (wordy(last) && (wordy(first) || matches!(first, b'"' | b'\'')))
        || (last.is_ascii_digit() && first == b'.')
        || (last == b'.' && (first.is_ascii_digit() || first == b'.'))
        || (matches!(last, b'e' | b'E' | b'p' | b'P')
            && matches!(first, b'+' | b'-')
            && ends_with_number(before))
        || (last == b'/' && matches!(first, b'/' | b'*'))
        || (last == b'"' && wordy(first))
        || (last == b'[' && first == b'[')
        || punctuation_length(last, first, None) > 1
}

fn ends_with_number(text: &str) -> bool {
    let word = text.rsplit(|it: char| !it.is_ascii_alphanumeric() && !matches!(it, '_' | '.' | '\'')).next();
    word.is_some_and(|it| it.split(['.', '\'']).any(|part| part.starts_with(|it: char| it.is_ascii_digit())))
}

fn punctuation_length(first: u8, second: u8, third: Option<u8>) -> usize {
    match (first, second, third) {
        (b'.', b'.', Some(b'.')) | (b'<', b'<', Some(b'=')) | (b'>', b'>', Some(b'=')) => 3,
        (b'+' | b'-' | b'<' | b'>' | b'&' | b'|' | b'#' | b':', _, _) if first == second => 2,
        (b'+' | b'-' | b'*' | b'/' | b'%' | b'&' | b'|' | b'^' | b'<' | b'>' | b'=' | b'!', b'=', _) => 2,
        (b'-' | b'%' | b':', b'>', _) | (b'<', b'%', _) => 2,
        (b'%', b':', third) if third != Some(b':') => 2,
        // In `Box<::Point>` the colons belong together.
        (b'<', b':', third) if third != Some(b':') => 2,
        _ => 1,
    }
}
