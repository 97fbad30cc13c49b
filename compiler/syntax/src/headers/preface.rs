//! The `#include` lines of the C++, which are also what the C++ compiler is asked about.

use super::Digest;
use crate::collections::Set;
use crate::preprocess::{Header, HeaderKind, Macro};
use std::collections::BTreeMap;
use std::path::Path;

/// The words that a C header may have and C++ lacks, with what they are there.
const C_WORDS: [(&str, &str); 7] = [
    ("restrict", "__restrict"),
    ("_Bool", "bool"),
    ("_Alignas", "alignas"),
    ("_Alignof", "alignof"),
    ("_Noreturn", "__attribute__((noreturn))"),
    ("_Static_assert", "static_assert"),
    ("_Thread_local", "thread_local"),
];

/// Includes the headers in their order, each under the macros that its includer had. `root` is the way to the
/// folder that relative paths start in.
pub fn include_lines<'h>(headers: impl Iterator<Item = &'h Header>, root: Option<&Path>) -> String {
    let (mut text, mut defined) = (String::new(), BTreeMap::<&str, &Macro>::new());
    // A reserved name configures the C library, and must hold for all of it.
    let is_lasting = |name: &str| name.starts_with('_') || name == "NDEBUG";
    let headers: Vec<&Header> = headers.collect();
    let switched: Vec<&Header> = headers.iter().copied().filter(|it| !it.switches.is_empty()).collect();
    for (spelling, header) in first_inclusions(headers.iter().copied(), root) {
        // One file of a C project may ask a header for more than the others do, such as for its definitions.
        let mut macros: Vec<&Macro> = header.macros.iter().map(|it| &**it).collect();
        for switch in
            switched.iter().filter(|other| other.kind == header.kind).flat_map(|other| &other.switches)
        {
            macros.extend(macros.iter().all(|it| it.name != switch.name).then_some(&**switch));
        }
        let is_wanted = |name: &str| macros.iter().any(|it| &*it.name == name);
        let mut stale: Vec<&str> =
            defined.keys().copied().filter(|name| !is_lasting(name) && !is_wanted(name)).collect();
        stale.extend(
            header
                .removed
                .iter()
                .map(|name| &**name)
                .filter(|name| !defined.contains_key(name) || is_lasting(name)),
        );
        for name in stale {
            text += &format!("#undef {name}\n");
            defined.remove(name);
        }
        for wanted in macros {
            if defined.insert(&wanted.name, wanted).is_none_or(|it| it.definition != wanted.definition) {
                text += &format!("#undef {}\n#define {}\n", wanted.name, wanted.definition);
            }
        }
        text += &format!("#include {spelling}\n");
    }
    text
}

/// The headers that get an `#include` line, each with its name there. One that is named again gets no second line.
pub fn first_inclusions<'h>(
    headers: impl Iterator<Item = &'h Header>,
    root: Option<&Path>,
) -> impl Iterator<Item = (String, &'h Header)> {
    let mut seen = Set::default();
    headers.filter_map(move |header| {
        let spelling = match &header.kind {
            HeaderKind::Known(name) => format!("<{name}>"),
            HeaderKind::System(spelling) => spelling.clone(),
            HeaderKind::Local(path) => local_name(&root.map_or(path.into(), |root| root.join(path))),
            HeaderKind::Embedded(_) | HeaderKind::Forced => return None,
        };
        seen.insert(spelling.clone()).then_some((spelling, header))
    })
}

/// The lines that must stand before the headers for C++ to take their C.
pub fn c_spellings(digest: &Digest) -> String {
    let is_c = |word: &str| digest.has_word(word) && !digest.declares(word);
    C_WORDS
        .iter()
        .filter(|(word, _)| is_c(word))
        .map(|(word, meant)| format!("#define {word} {meant}\n"))
        .collect()
}

/// A header's name has no escapes, so the brackets are chosen to suit it.
fn local_name(path: &Path) -> String {
    let path = path.to_string_lossy().replace(char::is_control, "?");
    if path.contains('"') { format!("<{path}>") } else { format!("\"{path}\"") }
}
