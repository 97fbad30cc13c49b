//! Pragmas outside functions. The C++ orders declarations by need, so each declaration is given the
//! pragmas that were in force where it was written.

use super::lexer::Kind;
use super::macros::{Token, spell};

/// A file's pragmas, by their offset in its preprocessed text.
#[derive(Default)]
pub struct Pragmas {
    /// `pack`.
    pub packing: Setting<Option<u64>>,
    /// `GCC optimize` and `GCC target`.
    pub options: Setting<Vec<String>>,
    /// `GCC diagnostic`.
    pub warnings: Setting<Vec<String>>,
    /// `omp threadprivate` and `omp declare reduction`, which follow the declarations that they name.
    pub trailing: Vec<(u32, String)>,
    /// Those that apply to the whole file.
    pub general: Vec<String>,
}

/// A value that pragmas change, save and restore.
#[derive(Default)]
pub struct Setting<T> {
    changes: Vec<(u32, T)>,
    saved: Vec<T>,
}

impl<T: Clone + Default> Setting<T> {
    pub fn at(&self, offset: u32) -> T {
        let before = &self.changes[..self.changes.partition_point(|(at, _)| *at <= offset)];
        before.last().map(|(_, value)| value.clone()).unwrap_or_default()
    }

    fn push(&mut self) {
        self.saved.push(self.at(u32::MAX));
    }

    fn pop(&mut self, offset: u32) {
        self.changes.push((offset, self.saved.pop().unwrap_or_default()));
    }
}

impl Setting<Vec<String>> {
    fn add(&mut self, offset: u32, pragma: String) {
        let mut all = self.at(offset);
        if !all.contains(&pragma) {
            all.push(pragma);
        }
        self.changes.push((offset, all));
    }
}

impl Pragmas {
    /// Returns whether the pragma stays where it is in the text.
    pub fn record(&mut self, tokens: &[Token], offset: u32, in_braces: bool) -> bool {
        let words: Vec<&str> = tokens.iter().map(|it| &*it.text).collect();
        match words.as_slice() {
            ["pack", arguments @ ..] => {
                if arguments.contains(&"push") {
                    self.packing.push();
                }
                let bytes =
                    arguments.iter().find_map(|it| it.parse().ok()).filter(|it: &u64| it.is_power_of_two());
                if arguments.contains(&"pop") {
                    self.packing.pop(offset);
                } else if bytes.is_some() || !arguments.contains(&"push") {
                    self.packing.changes.push((offset, bytes));
                }
            }
            ["once" | "region" | "endregion" | "mark", ..] | [] => {}
            _ if in_braces => return true,
            ["omp", "declare", "simd", ..] => return true,
            ["omp", ..] => self.trailing.push((offset, spell(tokens))),
            ["GCC", "push_options"] => self.options.push(),
            ["GCC", "pop_options" | "reset_options"] => self.options.pop(offset),
            ["GCC", "optimize" | "target", ..] => self.options.add(offset, spell(tokens)),
            ["GCC" | "clang", "diagnostic", "push"] => self.warnings.push(),
            ["GCC" | "clang", "diagnostic", "pop"] => self.warnings.pop(offset),
            ["GCC" | "clang", "diagnostic", ..] => self.warnings.add(offset, spell(tokens)),
            _ => self.general.push(spell(tokens)),
        }
        false
    }
}

/// Makes each `_Pragma("...")` one token, which the grammar passes over as it does a comment.
pub fn rewrite_operators(tokens: Vec<Token>) -> Vec<Token> {
    let mut rewritten = Vec::with_capacity(tokens.len());
    let mut rest = tokens.as_slice();
    while let Some(token) = rest.split_off_first() {
        match rest {
            [open, text, close, after @ ..] if token.is("_Pragma") && open.is("(") && close.is(")") => {
                let operator = Token::new(Kind::Punctuation, &format!("_Pragma({})", text.text));
                rewritten.push(Token { after_space: token.after_space, ..operator });
                rest = after;
            }
            _ => rewritten.push(token.clone()),
        }
    }
    rewritten
}
