//! Each program in `tests/programs` compiles with no warning and prints its `// out:` lines.
//! `MOOT_ONLY=text` runs those whose name has the text.

mod support;

use moot_compiler::{Options, analyse};
use support::*;

fn run_all(compiler: &str) {
    let only = std::env::var("MOOT_ONLY").unwrap_or_default();
    let programs =
        files("tests/programs", "moot").into_iter().filter(|it| it.to_string_lossy().contains(&only));
    check_each(programs, |path| {
        let expected = expected_output(&std::fs::read_to_string(path).unwrap());
        assert!(!expected.is_empty(), "{} has no `// out:` line", path.display());
        let cpp = emit(analyse(std::slice::from_ref(path), &Options::default(), &mut Disk))?;
        same_lines(&run(compiler, &cpp, &STRICT)?, &expected)
    });
}

#[test]
fn programs_print_what_they_say() {
    run_all("c++");
}

#[test]
#[ignore = "needs clang++"]
fn programs_print_what_they_say_under_clang() {
    run_all("clang++");
}

#[test]
fn all_parts_of_the_library_go_together() {
    let parts = moot_library::FILES.iter().filter(|(name, _)| name.ends_with(".moot"));
    let source: String = parts.map(|(name, _)| format!("#include <moot/{name}>\n")).collect();
    assert_eq!(support::messages(&support::analyse_text(&source)), "");
}
