//! From the preprocessor's output to the text of a [`Digest`](super::Digest).

use super::declarations::{self, Token};
use crate::collections::{Map, Set};
use crate::preprocess::lexer::{Kind, Lexer};
use std::fmt::Write;

/// `output` is what `c++ -E -dD` printed.
pub fn condense(output: &str) -> String {
    let mut reader = Reader::default();
    for line in output.lines() {
        match line.strip_prefix('#') {
            Some(directive) => reader.directive(directive.trim_start()),
            None => reader.code(line),
        }
    }
    let mut text: String = reader.files.iter().map(|path| format!("F {path}\n")).collect();
    let mut macros: Vec<_> = reader.macros.into_values().collect();
    macros.sort();
    for (file, line, definition) in macros {
        _ = writeln!(text, "M {file} {line} {definition}");
    }
    declarations::write(&reader.tokens, &mut text);
    let mut words: Vec<&str> = reader.words.into_iter().collect();
    words.sort_unstable();
    text + "W " + &words.join(" ") + "\n"
}

#[derive(Default)]
struct Reader<'t> {
    files: Vec<String>,
    numbers: Map<&'t str, u32>,
    file: u32,
    line: u32,
    /// Whether a `#pragma pack` is in force, after each `push` that is open.
    packings: Vec<bool>,
    macros: Map<&'t str, (u32, u32, &'t str)>,
    tokens: Vec<Token<'t>>,
    words: Set<&'t str>,
}

impl<'t> Reader<'t> {
    fn directive(&mut self, text: &'t str) {
        let (name, rest) = text.split_once(' ').unwrap_or((text, ""));
        if let Ok(line) = name.parse() {
            let quoted = &rest[..rest.rfind('"').unwrap_or(0)];
            self.file = *self.numbers.entry(quoted).or_insert_with(|| {
                self.files.push(unescaped(quoted.get(1..).unwrap_or_default()));
                self.files.len() as u32 - 1
            });
            self.line = line;
            return;
        }
        let first_word = &rest[..rest.find([' ', '(']).unwrap_or(rest.len())];
        match (name, first_word) {
            ("define", _) => _ = self.macros.insert(first_word, (self.file, self.line, rest.trim_end())),
            ("undef", _) => _ = self.macros.remove(first_word),
            ("pragma", "pack") if rest.contains("pop") => _ = self.packings.pop(),
            ("pragma", "pack") => {
                let was_packed = rest.contains("push") && self.is_packed();
                self.packings.pop_if(|_| !rest.contains("push"));
                self.packings.push(was_packed || rest.contains(|it: char| it.is_ascii_digit()));
            }
            _ => {}
        }
        self.line += 1;
    }

    fn is_packed(&self) -> bool {
        self.packings.last() == Some(&true)
    }

    fn code(&mut self, line: &'t str) {
        let (mut lexer, is_packed) = (Lexer::new(line, 0), self.is_packed());
        loop {
            let (before, lexeme) = (lexer.at, lexer.next_on_any_line());
            if lexeme.kind == Kind::End {
                break;
            }
            let (text, is_name) = (&line[lexeme.start..lexeme.end], lexeme.kind == Kind::Name);
            if is_name {
                self.words.insert(text);
            }
            let after_space = lexeme.start > before;
            self.tokens.push(Token {
                text,
                file: self.file,
                line: self.line,
                is_name,
                after_space,
                is_packed,
            });
        }
        self.line += 1;
    }
}

/// A path as a line marker spells it.
fn unescaped(text: &str) -> String {
    let (mut bytes, mut rest) = (Vec::new(), text.as_bytes());
    while let Some((&byte, after)) = rest.split_first() {
        let digits = after.iter().take(3).take_while(|digit| matches!(digit, b'0'..=b'7')).count();
        let (value, length) = match (byte, after.first()) {
            (b'\\', _) if digits > 0 => (
                after[..digits].iter().fold(0u8, |value, digit| value.wrapping_mul(8) + (digit - b'0')),
                digits,
            ),
            (b'\\', Some(&escaped)) => (escaped, 1),
            _ => (byte, 0),
        };
        bytes.push(value);
        rest = &after[length..];
    }
    let path = String::from_utf8_lossy(&bytes).replace(char::is_control, "?");
    path.strip_prefix("./").unwrap_or(&path).into()
}
