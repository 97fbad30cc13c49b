//! Patterns over tokens. A pattern is a row of steps, and a step is one or more of these, joined by `/`:
//!
//! | form | matches |
//! |---|---|
//! | `()`, `[]`, `{}`, `<>` | the brackets and all between them |
//! | `$name`, `$number`, `$quoted`, `$any` | one such token |
//! | `$primitive`, `$type`, `$struct`, `$function` | a name that is known to be one |
//! | `$tag` | the name of the struct around it |
//! | `$again` | the same token as two before |
//! | `$number_with_suffix`, `$suffix` | `12_km`, and the `s` of `"text"s` |
//! | `$raw` | the quoted part of a raw string |
//! | `$statement` | all up to the next `;`, and that |
//! | `$rest` | the same, or up to the end of the next braces |
//! | `$touching` | nothing, where no blank stands between two tokens |
//! | `!word` | nothing, unless the token before is the word |
//! | anything else | that token |
//!
//! `@` before a step says that the message points at its first token.

use super::Names;
use crate::mend::layout::Layout;
use moot_syntax::literal;

const PRIMITIVES: [&str; 10] =
    ["void", "bool", "char", "short", "int", "long", "float", "double", "signed", "unsigned"];
/// The suffixes of the C++ library's literals. All others start with `_`.
const SUFFIXES: [&str; 7] = ["s", "sv", "h", "min", "ms", "us", "ns"];

pub struct Pattern {
    /// The alternatives of each step.
    steps: Vec<Vec<&'static str>>,
    marked: usize,
}

/// The tokens that a pattern is tried on.
pub struct Subject<'a> {
    pub layout: &'a Layout<'a>,
    /// For each opening bracket, the token that closes it.
    pub partners: &'a [Option<usize>],
    pub names: &'a Names<'a>,
    /// The name of the struct whose braces they stand in.
    pub tag: Option<&'a str>,
}

impl Pattern {
    pub fn new(text: &'static str) -> Self {
        let marked = text.split(' ').position(|step| step.starts_with('@')).unwrap_or(0);
        let steps = text.split(' ').map(|step| step.trim_start_matches('@').split('/').collect());
        Self { steps: steps.collect(), marked }
    }

    /// The tokens that a match can start with, unless there are too many to list.
    pub fn first_words(&self) -> Option<Vec<&'static str>> {
        let first = self.steps.iter().find(|step| !step[0].starts_with('!'))?;
        let words = first.iter().map(|&form| match form {
            "()" | "[]" | "{}" | "<>" => Some(&form[..1]),
            _ => (!form.starts_with('$')).then_some(form),
        });
        words.collect()
    }

    /// The marked token and the token after the match, if one starts at `start`.
    pub fn matches(&self, subject: &Subject, start: usize) -> Option<(usize, usize)> {
        let (mut at, mut marked) = (start, start);
        for (index, step) in self.steps.iter().enumerate() {
            if index == self.marked {
                marked = at;
            }
            at = step.iter().find_map(|form| subject.after(form, at))?;
        }
        Some((marked, at))
    }
}

impl Subject<'_> {
    /// The token after `form`, if that matches at `at`.
    fn after(&self, form: &str, at: usize) -> Option<usize> {
        let (layout, word) = (self.layout, self.layout.word(at));
        let fits = match form {
            "()" | "[]" | "{}" if word == &form[..1] => return Some(self.partners[at]? + 1),
            "<>" if word == "<" => return self.after_angles(at),
            "$rest" => return Some(self.after_statement(at, true)),
            "$statement" => return Some(self.after_statement(at, false)),
            "$raw" if self.touches(at) => return self.after_raw_string(at),
            "$touching" => return self.touches(at).then_some(at),
            "$any" => !word.is_empty(),
            // Attributes start with `__`, and have the look of a function.
            "$name" => {
                word.starts_with(|it: char| it.is_alphabetic() || it == '_') && !word.starts_with("__")
            }
            "$number" => is_number(word),
            "$quoted" => word.ends_with(['"', '\'']),
            "$primitive" => PRIMITIVES.contains(&word),
            "$type" => {
                PRIMITIVES.contains(&word)
                    || matches!(word, "auto" | "any")
                    || self.names.types.contains(word)
            }
            "$struct" => self.names.structs.contains(word),
            "$function" => self.names.functions.contains(word),
            "$tag" => self.tag == Some(word),
            "$again" => word == layout.word(at.wrapping_sub(2)),
            "$suffix" => self.touches(at) && is_suffix(word),
            "$number_with_suffix" => {
                let suffix =
                    word.trim_start_matches(|it: char| it.is_ascii_digit() || matches!(it, '.' | '\''));
                is_number(word) && is_suffix(suffix) && literal::number(word).is_err()
            }
            _ => match form.strip_prefix('!') {
                Some(unwanted) => return (layout.word(at.wrapping_sub(1)) != unwanted).then_some(at),
                None => word == form,
            },
        };
        fits.then_some(at + 1)
    }

    fn touches(&self, at: usize) -> bool {
        self.layout.tokens.get(at).is_some_and(|token| token.start == self.layout.end_before(at))
    }

    /// A `<` that is not closed before a sign of another kind of expression is a comparison.
    fn after_angles(&self, start: usize) -> Option<usize> {
        let mut depth = 0;
        for at in start.. {
            match self.layout.word(at) {
                "<" => depth += 1,
                ">" => depth -= 1,
                ">>" => depth -= 2,
                "" | ";" | "{" | "}" | ")" | "&&" | "||" | "?" => break,
                _ => {}
            }
            if depth <= 0 {
                return Some(at + 1);
            }
        }
        None
    }

    /// It also ends before a bracket that it did not open.
    fn after_statement(&self, mut at: usize, ends_with_braces: bool) -> usize {
        // The step before may have taken the opening brace.
        at -= usize::from(
            ends_with_braces && matches!(self.layout.word(at.wrapping_sub(1)), "{" | "(" | "[" | ";"),
        );
        loop {
            let word = self.layout.word(at);
            match word {
                "" | ")" | "]" | "}" => return at,
                ";" => return at + 1,
                _ => at = self.partners[at].unwrap_or(at) + 1,
            }
            if word == "{" && ends_with_braces {
                return at;
            }
        }
    }

    /// The lexer knows no raw strings, so this one may have become any number of tokens.
    fn after_raw_string(&self, at: usize) -> Option<usize> {
        let start = self.layout.tokens[at].start;
        let text = &self.layout.text[start..];
        let (delimiter, _) = text.strip_prefix('"')?.split_once('(')?;
        let length = text.find(&format!("){delimiter}\""))? + delimiter.len() + 2;
        Some(self.layout.token_at(start + length))
    }
}

fn is_number(word: &str) -> bool {
    word.trim_start_matches('.').starts_with(|it: char| it.is_ascii_digit())
}

fn is_suffix(word: &str) -> bool {
    SUFFIXES.contains(&word) || word.strip_prefix('_').is_some_and(|it| it.starts_with(char::is_alphabetic))
}
