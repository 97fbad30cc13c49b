//! Each program in `tests/c` is both C and C++. Unchanged as MOOT, it prints what it prints as C++,
//! and the generated C++ draws no warning.

mod support;

use support::*;

fn run_all(compiler: &str) {
    check_each(files("tests/c", "c"), |path| {
        let source = std::fs::read_to_string(path).unwrap();
        compile(compiler, &source, &["-std=gnu11", "-w", "-x", "c"])?;
        let expected = run(compiler, &source, &["-std=c++17", "-w"])?;
        assert!(expected.lines().count() >= 4, "{} prints too little to compare", path.display());
        same_lines(&run(compiler, &emit(analyse_text(&source))?, &STRICT)?, &expected)
    });
}

#[test]
fn c_programs_print_the_same_as_moot() {
    run_all("c++");
}

#[test]
#[ignore = "needs clang++"]
fn c_programs_print_the_same_as_moot_under_clang() {
    run_all("clang++");
}
