//! Characters that are no part of MOOT, and other spellings of those that are.

use super::Loader;
use super::expand::Failure;
use super::lexer::{Kind, Lexeme, Lexer};
use super::scan::Scan;
use crate::diagnostics::{Code, Diagnostic};
use std::ops::Range;

/// A file with more stray characters than this is not source, so the rest go unreported.
const STRAYS_PER_FILE: usize = 10;

/// The usual spelling of a digraph or of a word from `iso646.h`. It is never longer.
pub fn usual_spelling(token: &str) -> Option<&'static str> {
    Some(match token.as_bytes() {
        b"<%" => "{",
        b"%>" => "}",
        b"<:" => "[",
        b":>" => "]",
        b"and" => "&&",
        b"or" => "||",
        b"not" => "!",
        b"xor" => "^",
        b"compl" => "~",
        b"bitand" => "&",
        b"bitor" => "|",
        b"and_eq" => "&=",
        b"or_eq" => "|=",
        b"xor_eq" => "^=",
        b"not_eq" => "!=",
        _ => return None,
    })
}

/// What is wrong with a stray token.
pub fn objection(stray: &str) -> Failure {
    (Code::Character, diagnose(stray.chars().next().unwrap_or_default()).0)
}

/// The objection to the first character beyond ASCII that stands outside `line`'s literals and comments.
pub fn objection_in(line: &str) -> Option<Failure> {
    let mut lexer = Lexer::new(line, 0);
    let mut lexemes = std::iter::from_fn(|| Some(lexer.next_lexeme()).filter(|it| it.kind != Kind::End));
    let stray = lexemes.find(|it| it.kind == Kind::Stray && !line.as_bytes()[it.start].is_ascii())?;
    Some(objection(&line[stray.start..]))
}

/// The message, and what the character is likely to stand for.
fn diagnose(character: char) -> (String, &'static str) {
    let code = format!("U+{:04X}", character as u32);
    match character {
        char::REPLACEMENT_CHARACTER => ("these bytes are not UTF-8, so their meaning is in doubt".into(), ""),
        '/' => ("this comment never ends: expected `*/`".into(), ""),
        '"' | '\'' | 'L' | 'u' | 'U' => {
            ("this literal is not closed on its line: expected a closing quote".into(), "")
        }
        '“' | '”' | '„' => (format!("a typographic quote ({code}) stands where `\"` should"), "\""),
        '‘' | '’' => (format!("a typographic quote ({code}) stands where `'` should"), "'"),
        '−' | '–' | '—' => (format!("a typographic dash ({code}) stands where `-` should"), "-"),
        '\u{a0}' | '\u{202f}' => {
            (format!("a non-breaking space ({code}) stands where a plain space should"), "")
        }
        '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}'..='\u{2069}' => {
            (format!("an invisible character ({code}) is not allowed here"), "")
        }
        _ if character.is_whitespace() || character.is_control() => {
            (format!("an invisible character ({code}) is not allowed here"), "")
        }
        _ => (format!("the character `{character}` ({code}) is not allowed here"), ""),
    }
}

impl Loader<'_> {
    /// Reports the first undecodable byte in `range`.
    pub(super) fn check_decoded(&mut self, scan: &mut Scan, text: &str, range: Range<usize>) {
        if let Some(at) = text[range.clone()].find(char::REPLACEMENT_CHARACTER) {
            self.report_character(scan, char::REPLACEMENT_CHARACTER, range.start + at);
        }
    }

    /// Reports a stray character, and puts its likely meaning in its place.
    pub(super) fn stray(&mut self, scan: &mut Scan, text: &str, lexeme: Lexeme) {
        let character = text[lexeme.start..].chars().next().unwrap_or_default();
        // Joining files leaves byte-order marks inside.
        if character != '\u{feff}' {
            self.report_character(scan, character, lexeme.start);
        }
        scan.overwrite(text, lexeme, if scan.strays > STRAYS_PER_FILE { "" } else { diagnose(character).1 });
    }

    fn report_character(&mut self, scan: &mut Scan, character: char, at: usize) {
        scan.strays += 1;
        if scan.strays <= STRAYS_PER_FILE {
            let span = scan.span(at..at + character.len_utf8());
            let diagnostic = Diagnostic::new(Code::Character, span, diagnose(character).0);
            self.diagnostics.push(match character {
                char::REPLACEMENT_CHARACTER => {
                    diagnostic.help("save the file as UTF-8, or write each byte in a string as `\\xNN`")
                }
                _ => diagnostic,
            });
        }
    }
}
