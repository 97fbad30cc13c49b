use moot_compiler::tools::{Encoding, Inspector, Position, Shown};
use moot_compiler::{Format, MemoryHost, Options, ParseCache, analyse_with};
use std::path::Path;
use std::sync::LazyLock;

/// Without it most of the time goes to parsing the library, and declarations that have not changed.
static CACHE: LazyLock<ParseCache> = LazyLock::new(ParseCache::default);

/// `seed` picks the place of the cursor.
fn ask_as_an_editor(inspector: &mut Inspector, lines: usize, seed: usize) {
    let (path, position) = (Path::new("main.moot"), Position { line: seed % lines, column: seed % 41 });
    inspector.outline(path);
    inspector.hints(path, 0, lines);
    inspector.diagram(Shown::All);
    inspector.hover(path, position);
    inspector.references(path, position, true);
    inspector.completions(path, position);
}

/// Runs every pass that the text gets through. Gives whether its syntax is sound.
pub fn compile(bytes: &[u8]) -> bool {
    // libFuzzer cannot save the input after a stack overflow on the compiler's own thread.
    _ = std::fs::write(concat!(env!("CARGO_MANIFEST_DIR"), "/artifacts/last-input"), bytes);
    let mut host = MemoryHost::default().with("main.moot", bytes);
    let options = Options::default();
    let mut program = analyse_with(Some(&CACHE), &host.sources(), &options, &mut host);
    for format in [Format::Plain, Format::Json] {
        assert_eq!(program.render(format).is_empty(), program.diagnostics().is_empty());
    }
    if !program.has_errors() {
        program.emit(&Default::default());
        program.rust_bindings(&Default::default());
        program.header(&Default::default());
    }
    let lines = bytes.split(|&it| it == b'\n').count();
    program.inspect(Encoding::Utf16, |inspector| ask_as_an_editor(inspector, lines, bytes.len()));
    program.diagnostics().iter().all(|it| it.code != moot_compiler::Code::Syntax)
}
