//! `moot build` and `moot run`.

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use crate::folder::{Folder, MOOT, Outcome};

#[test]
fn run_passes_on_arguments_output_and_status() {
    let folder =
        Folder::with(&[("a.moot", "int main(int n, char **words) { puts(words[n - 1]); return n; }")]);
    assert_eq!(folder.moot("run a.moot -- one --debug").expect(3, &[]).output, "--debug\n");
    folder.write("a.moot", "int main() { abort(); }");
    folder.moot("run a.moot").expect(128 + 6, &["SIGABRT"]);
    assert_eq!(folder.names(""), ["a.moot"]);
}

#[test]
fn each_profile_has_its_optimisation_and_checks() {
    let source = "int main() {\n#ifdef __OPTIMIZE__\nprintf(\"fast \");\n#endif\n\
                  #ifndef NDEBUG\nprintf(\"checked\");\n#endif\n}";
    let folder = Folder::with(&[("a.moot", source)]);
    for (flag, expected) in [("", "fast checked"), ("--release", "fast "), ("--debug", "checked")] {
        assert_eq!(folder.moot(&format!("run a.moot {flag}")).success(), expected);
    }
    for (flag, expected) in [("", "fast "), ("--debug", "checked"), ("--cxxflag -UNDEBUG", "fast checked")] {
        folder.moot(&format!("build a.moot -o a {flag}")).success();
        assert_eq!(folder.run(folder.path("a"), "").success(), expected);
    }
}

#[test]
fn macros_and_include_folders_come_from_flags_and_the_environment() {
    let folder = Folder::with(&[
        ("include/part.moot", "#if A && B == 2\nint part() { return C; }\n#endif\n"),
        ("src/local.h", "inline const char *text() { return TEXT; }"),
        (
            "src/a.moot",
            "#include <part.moot>\n#include \"local.h\"\nint main() { puts(text()); return part(); }",
        ),
    ]);
    let mut command = folder.command(MOOT, "run src -DA -D B=2 -I include");
    let outcome = Outcome::of(command.env("CXXFLAGS", "-DC=5 '-DTEXT=\"two words\"'"));
    assert_eq!(outcome.expect(5, &[]).output, "two words\n");
}

#[test]
fn other_languages_and_libraries_link_in() {
    let folder = Folder::with(&[
        (
            "a.moot",
            "extern \"C\" int in_c(); extern \"C\" int in_library();\nexport int sum() { return in_c() + in_library(); }",
        ),
        ("c.c", "int in_c(void) { int class = 1; return class; }"),
        ("main.cpp", "#include <iostream>\n#include \"moot.h\"\nint main() { std::cout << sum(); }"),
        ("lib/part.cpp", "extern \"C\" int in_library() { return 20; }"),
    ]);
    folder.run("c++", "-c lib/part.cpp -o lib/part.o").success();
    folder.run("ar", "rc lib/libpart.a lib/part.o").success();
    for library in ["-L lib -l part", "lib/part.o", "--ldflag lib/libpart.a"] {
        assert_eq!(folder.moot(&format!("run a.moot c.c main.cpp {library}")).success(), "21");
    }
    folder.moot("run a.moot c.c main.cpp").expect(1, &["in_library", "could not be linked"]);
}

#[test]
#[cfg(target_os = "linux")]
fn openmp_is_there_on_request_and_the_cxx_library_only_when_used() {
    let source = "int main() {\n  int threads = 0;\n#pragma omp parallel num_threads(3) reduction(+ : threads)\n\
                  threads += 1;\n  printf(\"%d\", threads);\n}";
    let folder = Folder::with(&[("a.moot", source)]);
    assert_eq!(folder.moot("run a.moot --openmp").success(), "3");
    folder.moot("build a.moot -o a").success();
    assert_eq!(folder.run(folder.path("a"), "").success(), "1");
    let libraries = folder.run("ldd", "./a").success();
    assert!(libraries.contains("libc.") && !libraries.contains("c++"), "{libraries}");
}

#[test]
fn a_build_folder_saves_compiling_again_and_can_be_shared() {
    let folder =
        Folder::with(&[("log-c++", "case \" $* \" in *' -c '*) echo >> log;; esac\nexec c++ \"$@\"")]);
    let start = |value: u32| {
        let mut command = folder.command(MOOT, &format!("run a.moot --build-dir kept -DVALUE={value}"));
        command.env("CXX", "sh log-c++").spawn().unwrap()
    };
    folder.write("a.moot", "int main() { return VALUE; }");
    let statuses = [3, 4, 3, 4].map(start).map(|mut child| child.wait().unwrap().code());
    assert_eq!(statuses, [3, 4, 3, 4].map(Some));
    assert_eq!(folder.read("log").lines().count(), 2);
}

#[test]
fn ending_the_command_ends_the_program_and_leaves_no_files() {
    let source = "int main() { puts(\"started\"); fflush(stdout); getchar(); }";
    let folder = Folder::with(&[("a.moot", source), ("temporary/.keep", "")]);
    let mut command = folder.command(MOOT, "run a.moot");
    command.env("TMPDIR", folder.path("temporary")).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut child = command.stderr(Stdio::null()).spawn().unwrap();
    let _open_input = child.stdin.take();
    assert_eq!(BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap(), "started");
    Outcome::of(folder.command("sh", "-c").arg(format!("kill {}", child.id()))).success();
    assert_eq!(child.wait().unwrap().code(), Some(128 + 15));
    assert_eq!(folder.names("temporary"), [".keep"]);
}
