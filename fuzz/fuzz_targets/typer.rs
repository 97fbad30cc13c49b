//! Programs that are changed a word at a time, and kept only while they parse.
#![no_main]

mod compile;
#[path = "../../moot-compiler/tests/mutations/damage.rs"]
mod damage;

use libfuzzer_sys::{Corpus, fuzz_mutator, fuzz_target};

fuzz_target!(|bytes: &[u8]| -> Corpus {
    if compile::compile(bytes) { Corpus::Keep } else { Corpus::Reject }
});

fuzz_mutator!(|data: &mut [u8], size: usize, most: usize, seed: u32| {
    let changed =
        damage::mutate(&String::from_utf8_lossy(&data[..size]), &mut fastrand::Rng::with_seed(seed.into()));
    let length = changed.len().min(most).min(data.len());
    data[..length].copy_from_slice(&changed.as_bytes()[..length]);
    length
});
