//! Small changes to a program, most of which keep its syntax. The typer's fuzzer uses them too.

use fastrand::Rng;

const INSERTIONS: [&str; 20] = [
    "any+",
    "+",
    "&",
    "*",
    "const",
    "void",
    "{}",
    "0",
    "[^any]",
    "typeof(x)",
    "Item",
    "static",
    "return",
    "(",
    ")",
    "}",
    "<int>",
    "[2]",
    "struct",
    "defer",
];

/// Words, and single other characters.
fn tokens(text: &str) -> Vec<&str> {
    let is_word = |it: char| it.is_alphanumeric() || it == '_';
    let (mut tokens, mut rest) = (Vec::new(), text);
    while let Some(first) = rest.chars().next() {
        let length = if is_word(first) {
            rest.find(|it| !is_word(it)).unwrap_or(rest.len())
        } else {
            first.len_utf8()
        };
        tokens.push(&rest[..length]);
        rest = &rest[length..];
    }
    tokens
}

pub fn mutate(text: &str, rng: &mut Rng) -> String {
    let mut tokens = tokens(text);
    let words: Vec<usize> =
        (0..tokens.len()).filter(|&at| tokens[at].starts_with(char::is_alphanumeric)).collect();
    if words.is_empty() {
        return "int main() {}".into();
    }
    for _ in 0..rng.usize(1..4) {
        let (word, other, at) =
            (words[rng.usize(..words.len())], words[rng.usize(..words.len())], rng.usize(..tokens.len()));
        match rng.u8(..6) {
            // Most keep the syntax, and so reach the typer.
            0..3 => tokens[word] = tokens[other],
            3 => tokens.swap(word, other),
            4 => tokens[at] = "",
            _ => tokens[at] = INSERTIONS[rng.usize(..INSERTIONS.len())],
        }
    }
    tokens.concat()
}
