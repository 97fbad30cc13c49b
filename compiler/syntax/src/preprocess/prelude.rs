//! The known C library. `prelude.txt` declares it; a program gets only the lines that it names.

use super::lexer::{Kind, Lexer};
use crate::collections::{Map, Set};
use crate::target::Target;
use std::sync::OnceLock;

/// The declarations of one name.
struct Entry {
    header: Option<&'static str>,
    declarations: Vec<&'static str>,
}

pub fn is_known_header(name: &str) -> bool {
    const KNOWN: &str = "assert ctype errno float inttypes iso646 limits math stdalign stdarg stdbool stddef stdint stdio stdlib string time";
    name.strip_suffix(".h").is_some_and(|name| KNOWN.split(' ').any(|it| it == name))
}

pub fn declares(name: &str) -> bool {
    entries().contains_key(name)
}

/// The header that C++ needs for a name of the C library.
pub fn header(name: &str) -> Option<&'static str> {
    entries().get(name)?.header
}

pub fn names() -> impl Iterator<Item = &'static str> {
    entries().keys().copied()
}

pub fn is_complex_function(name: &str) -> bool {
    entries().get(name).is_some_and(|entry| entry.declarations[0].contains("_Complex"))
}

/// Whether `#ifdef` finds the name.
pub fn is_macro(name: &str) -> bool {
    declares(name)
        && (!name.contains(char::is_lowercase)
            || matches!(name, "assert" | "offsetof" | "errno")
            || name.starts_with("va_"))
}

/// The value of an integer macro, for `#if`.
pub fn constant(name: &str) -> Option<String> {
    let declaration = entries().get(name)?.declarations[0].strip_prefix("constexpr")?;
    Some(declaration.split_once('=')?.1.trim_end_matches(';').into())
}

/// MOOT source that declares those of `names` that the C library has, and the types that they need.
/// `told` has the types that the target's compiler has told, by name.
pub fn source_for<'a>(
    names: impl Iterator<Item = &'a str>,
    target: &Target,
    told: &Map<String, String>,
) -> String {
    let entries = entries();
    let mut waiting: Vec<&str> = names.filter(|name| entries.contains_key(name)).collect();
    let mut chosen = Set::default();
    let mut sources = Vec::new();
    while let Some(name) = waiting.pop() {
        if !chosen.insert(name) {
            continue;
        }
        if let Some(source) = as_told(name, told) {
            sources.push((name, source));
            continue;
        }
        let mut source = String::new();
        for declaration in &entries[name].declarations {
            let mut lexer = Lexer::new(declaration, 0);
            loop {
                let lexeme = lexer.next_lexeme();
                let word = lexer.text_of(lexeme);
                waiting.extend(entries.contains_key(word).then_some(word));
                match word {
                    _ if lexeme.kind == Kind::End => break,
                    "$" => source += name,
                    "__CHAR_UNSIGNED__" | "_WIN32" => {
                        source += target.predefined(word).as_deref().unwrap_or("0")
                    }
                    _ => source += target.predefined(word).as_deref().unwrap_or(word),
                }
                source.push(' ');
            }
            source.push('\n');
        }
        sources.push((name, source));
    }
    sources.sort_by_key(|it| it.0);
    sources.iter().map(|it| it.1.as_str()).collect()
}

/// The types that differ between C libraries for one target. All of them are in [`VARYING_HEADERS`].
pub const VARYING_TYPES: [&str; 15] = [
    "int_fast8_t",
    "int_fast16_t",
    "int_fast32_t",
    "int_fast64_t",
    "uint_fast8_t",
    "uint_fast16_t",
    "uint_fast32_t",
    "uint_fast64_t",
    "intmax_t",
    "uintmax_t",
    "time_t",
    "clock_t",
    "off_t",
    "ssize_t",
    "clockid_t",
];
pub const VARYING_HEADERS: &str = "#include <stdint.h>\n#include <stdio.h>\n#include <time.h>\n";

/// The declaration of a type that was told, or of one of its limits.
fn as_told(name: &str, told: &Map<String, String>) -> Option<String> {
    if let Some(ty) = told.get(name) {
        return Some(format!("typedef {ty} {name};\n"));
    }
    let (stem, end) = name.rsplit_once('_').filter(|(stem, _)| stem.contains("INT"))?;
    let ty = told.get(&format!("{}_t", stem.to_lowercase()))?;
    let most =
        format!("(typeof(+({ty})0))(~0ULL >> (64 - 8 * sizeof({ty}) + {}))", u8::from(stem.starts_with('I')));
    match end {
        "MAX" => Some(format!("constexpr typeof(+({ty})0) {name} = {most};\n")),
        "MIN" => Some(format!("constexpr typeof(+({ty})0) {name} = -{most} - 1;\n")),
        _ => None,
    }
}

fn entries() -> &'static Map<&'static str, Entry> {
    static ENTRIES: OnceLock<Map<&str, Entry>> = OnceLock::new();
    ENTRIES.get_or_init(|| {
        let mut entries = Map::<&str, Entry>::default();
        let mut header = None;
        for line in include_str!("prelude.txt").lines().filter(|line| !line.starts_with("//")) {
            if let Some(name) = line.strip_prefix('[').and_then(|it| it.strip_suffix(']')) {
                header = Some(name).filter(|it| !it.is_empty());
            } else if let Some((names, declaration)) = line.split_once(": ") {
                for name in names.split(' ') {
                    entries
                        .entry(name)
                        .or_insert(Entry { header, declarations: Vec::new() })
                        .declarations
                        .push(declaration);
                }
            }
        }
        entries
    })
}
