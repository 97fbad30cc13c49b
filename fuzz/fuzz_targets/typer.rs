//! Programs that are changed a word at a time, and kept only while they parse.
#![no_main]

mod compile;
#[path = "../../compiler/tests/mutations/damage.rs"]
mod damage;

use libfuzzer_sys::{Corpus, fuzz_mutator, fuzz_target};

fuzz_target!(|bytes: &[u8]| -> Corpus {
    if compile::compile(bytes) { Corpus::Keep } else { Corpus::Reject }
});

fn parses(text: &str) -> bool {
    let mut parser = tree_sitter::Parser::new();
    parser.set_language(&tree_sitter_moot::LANGUAGE.into()).unwrap();
    parser.parse(text, None).is_some_and(|it| !it.root_node().has_error())
}

// Mending a syntax error takes far longer than typing, so the grammar alone sorts most of them out.
fuzz_mutator!(|data: &mut [u8], size: usize, most: usize, seed: u32| {
    let (text, rng) = (String::from_utf8_lossy(&data[..size]), &mut fastrand::Rng::with_seed(seed.into()));
    let changed = (0..8).map(|_| damage::mutate(&text, rng)).find(|it| parses(it));
    let changed = changed.unwrap_or_else(|| damage::mutate(&text, rng));
    let length = changed.len().min(most).min(data.len());
    data[..length].copy_from_slice(&changed.as_bytes()[..length]);
    length
});
