use moot_compiler::{Format, MemoryHost, Options, ParseCache, analyse_with};
use std::sync::LazyLock;

/// Without it most of the time goes to parsing the library, and declarations that have not changed.
static CACHE: LazyLock<ParseCache> = LazyLock::new(ParseCache::default);

/// Runs every pass that the text gets through. Gives whether its syntax is sound.
pub fn compile(bytes: &[u8]) -> bool {
    // libFuzzer cannot save the input after a stack overflow on the compiler's own thread.
    _ = std::fs::write(concat!(env!("CARGO_MANIFEST_DIR"), "/artifacts/last-input"), bytes);
    let mut host = MemoryHost::default().with("main.moot", bytes);
    let options = Options { record_facts: true, ..Options::default() };
    let mut program = analyse_with(Some(&CACHE), &host.sources(), &options, &mut host);
    for format in [Format::Plain, Format::Json] {
        assert_eq!(program.render(format).is_empty(), program.diagnostics().is_empty());
    }
    if !program.has_errors() {
        program.emit(&Default::default());
        program.rust_bindings(&Default::default());
    }
    program.diagnostics().iter().all(|it| it.code != moot_compiler::Code::Syntax)
}
