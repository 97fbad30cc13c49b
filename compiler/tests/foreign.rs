//! Programs that use C and C++ headers. Those in `tests/foreign` print their `// out:` lines.

mod support;

use support::*;

fn run_all(compiler: &str, with_openmp: bool) {
    let mut programs = files("tests/foreign", "moot");
    programs.retain(|it| it.ends_with("openmp.moot") == with_openmp);
    let flags = [&STRICT[..], &[if with_openmp { "-fopenmp" } else { "-pthread" }]].concat();
    check_each(programs, |path| {
        let source = std::fs::read_to_string(path).unwrap();
        let consulted = analyse_with(compiler, &flags, std::slice::from_ref(path));
        // With no C++ compiler at hand, all that the headers declare stays foreign.
        [consulted, analyse_text(&source)].into_iter().try_for_each(|program| {
            same_lines(&run(compiler, &emit(program)?, &flags)?, &expected_output(&source))
        })
    });
}

#[test]
fn foreign_code_runs() {
    run_all("c++", false);
}

#[test]
#[ignore = "needs clang++"]
fn foreign_code_runs_under_clang() {
    run_all("clang++", false);
}

#[test]
#[ignore = "needs clang++ and OpenMP"]
fn openmp_pragmas_take_effect() {
    run_all("c++", true);
    run_all("clang++", true);
}

/// A program names its libraries after `// link:`, and any compiler of its own after `// compiler:`.
#[test]
#[ignore = "needs clang++, OpenBLAS, FFTW, MPI and Eigen"]
fn generic_code_computes_with_numerical_libraries() {
    if is_testing_a_release() && !programs_root().join("tests/libraries").exists() {
        return;
    }
    check_each(files("tests/libraries", "moot"), |path| {
        let source = std::fs::read_to_string(path).unwrap();
        let after =
            |label| source.lines().find_map(|line| line.strip_prefix(label)).map(str::split_whitespace);
        let compilers = after("// compiler:").map_or(vec!["c++", "clang++"], Vec::from_iter);
        let libraries: Vec<&str> = after("// link:").into_iter().flatten().collect();
        compilers.into_iter().try_for_each(|compiler| {
            let flags = ["-std=c++17", "-w"];
            let cpp = emit(analyse_with(compiler, &flags, std::slice::from_ref(path)))?;
            let flags = [&flags[..], &["-Wl,--no-as-needed"], &libraries].concat();
            same_lines(&run(compiler, &cpp, &flags)?, &expected_output(&source))
        })
    });
}

#[test]
fn an_error_in_foreign_use_points_at_the_moot_line() {
    let marked = [
        "void late(any+ &v) {\n  int n = 0;\n\n  v.push(n); // here\n}\nint main() { std::vector<int> v; late(v); }",
        "struct Bag {\n  int n;\n  std::vektor<int> all; // here\n};\nint main() { Bag bag; }",
        "#define TWICE(x) \\\n  ((x) + (x))\nint main() {\n  std::vector<int> v;\n  return TWICE(v); // here\n}",
        "int main() {\n  defer puts(\"\");\n  long *p = getlogin(); // here\n  return !p;\n}",
        "\nextern struct timeval { long tv_sec; char tv_usec; }; // here\nint main() { timeval t; }",
    ];
    check_each(marked, |body| {
        let source = format!("#include <sys/time.h>\n#include <unistd.h>\n#include <vector>\n{body}\n");
        let line = 1 + source.lines().position(|it| it.ends_with("// here")).unwrap();
        let complaints = compile("c++", &emit(analyse_text(&source))?, &["-std=c++17", "-w"]).unwrap_err();
        let first = complaints.lines().find(|it| it.contains("error:")).unwrap_or_default();
        // g++ puts an error inside a macro at its definition, and the use in a note.
        let at_use = complaints.lines().find(|it| it.contains("in expansion of macro")).unwrap_or(first);
        let is_located = [first, at_use].iter().any(|it| it.starts_with(&format!("main.moot:{line}:")));
        if is_located { Ok(()) } else { Err(complaints) }
    });
}
