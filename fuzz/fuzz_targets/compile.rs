use moot_compiler::{Format, MemoryHost, Options, analyse};

/// Runs every pass that the text gets through. Gives whether its syntax is sound.
pub fn compile(bytes: &[u8]) -> bool {
    // libFuzzer cannot save the input after a stack overflow on the compiler's own thread.
    _ = std::fs::write(concat!(env!("CARGO_MANIFEST_DIR"), "/artifacts/last-input"), bytes);
    let mut host = MemoryHost::default().with("main.moot", bytes);
    let mut program =
        analyse(&host.sources(), &Options { record_facts: true, ..Options::default() }, &mut host);
    for format in [Format::Plain, Format::Json] {
        assert_eq!(program.render(format).is_empty(), program.diagnostics().is_empty());
    }
    if !program.has_errors() {
        program.emit(&Default::default());
        program.rust_bindings(&Default::default());
    }
    program.diagnostics().iter().all(|it| it.code != moot_compiler::Code::Syntax)
}
