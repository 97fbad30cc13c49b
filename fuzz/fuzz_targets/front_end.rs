//! Any bytes as a source file.
#![no_main]

mod compile;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    compile::compile(bytes);
});
