//! Small changes to a program, most of which keep its syntax. The typer's fuzzer uses them too.

use fastrand::Rng;

const INSERTIONS: &str = "any+ + & * const void {} 0 [^any] typeof(x) Item static return ( ) } <int> [2] \
    struct defer volatile constexpr export extern typedef distinct sizeof ! - [0] () [] ... goto restrict \
    [&] [=] mutable using class fields :: T N <N> <T,N> N-1 =0 field_name dynamic dynamic_cast<int*> [[moot_spread]]";

/// The words of each group can take one another's place.
const GROUPS: [&str; 13] = [
    "int char bool double float long unsigned void auto any+ size_t int* char* int& void* __int128",
    "0 1 2 300 -1 1.5 0.0f 'a' \"a\" nullptr NULL true {} {1} sizeof(int) 1e30 (1,2) 0xffffffffffffffff",
    "+ - * / % << & | ^ && < == != = += ,",
    "struct union",
    "static extern export const constexpr volatile inline thread_local typedef",
    "if while switch",
    "break continue return defer",
    ". ->",
    "protocoltype parametertype struct",
    "T any+ auto int double typeof(0)",
    "N 0 1 N-1 N+1 2*N",
    "Vec Soa Mixed",
    "dynamic_cast static_cast reinterpret_cast",
];

fn is_word(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// Words, and single other characters.
fn tokens(text: &str) -> Vec<&str> {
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

fn any_of(words: &'static str, rng: &mut Rng) -> &'static str {
    rng.choice(words.split(' ').collect::<Vec<_>>()).unwrap_or_default()
}

/// Another word of a group that `token` is in. Every number counts as a literal.
fn alike(token: &str, rng: &mut Rng) -> Option<&'static str> {
    let token = if token.starts_with(|it: char| it.is_ascii_digit()) { "0" } else { token };
    let groups: Vec<_> = GROUPS.into_iter().filter(|it| it.split(' ').any(|it| it == token)).collect();
    rng.choice(groups).map(|group| any_of(group, rng))
}

/// The tokens from the last `;` or brace before `at` to the next `;`.
fn statement_around(tokens: &[&str], at: usize) -> std::ops::Range<usize> {
    let start = tokens[..at].iter().rposition(|it| matches!(*it, ";" | "{" | "}")).map_or(0, |it| it + 1);
    start..tokens[at..].iter().position(|it| *it == ";").map_or(tokens.len(), |it| at + it + 1)
}

fn change(tokens: &mut Vec<&str>, rng: &mut Rng) -> Option<()> {
    let words: Vec<usize> = (0..tokens.len()).filter(|&at| tokens[at].starts_with(is_word)).collect();
    let (word, other) = (*rng.choice(&words)?, *rng.choice(&words)?);
    let at = rng.usize(..tokens.len());
    match rng.u8(..12) {
        0..3 => tokens[word] = tokens[other],
        3 => tokens.swap(word, other),
        4 => tokens[at] = "",
        5 => tokens[at] = any_of(INSERTIONS, rng),
        6 => drop(tokens.splice(word..word, [any_of(INSERTIONS, rng), " "])),
        7 => drop(tokens.drain(statement_around(tokens, word))),
        8 => {
            let copy = tokens[statement_around(tokens, other)].to_vec();
            let to = statement_around(tokens, word).start;
            tokens.splice(to..to, copy);
        }
        _ => {
            let (at, token) = (at..tokens.len()).find_map(|at| Some((at, alike(tokens[at], rng)?)))?;
            tokens[at] = token;
        }
    }
    Some(())
}

pub fn mutate(text: &str, rng: &mut Rng) -> String {
    let mut tokens = tokens(text);
    for _ in 0..rng.usize(1..3) {
        change(&mut tokens, rng);
    }
    if tokens.is_empty() { "int main() {}".into() } else { tokens.concat() }
}
