//! `moot emit` in a build without cargo.

use crate::folder::{Folder, Outcome, checkout};

#[test]
fn the_output_finds_local_headers_from_its_own_folder() {
    let folder = Folder::with(&[
        ("src/a.h", "inline int seven() { return 7; }"),
        ("src/a.moot", "#include \"a.h\"\nint main() { return seven(); }"),
        ("out/deep/.keep", ""),
    ]);
    folder.moot("emit src -o out/deep/a.cpp").success();
    Outcome::of(folder.command("c++", "-std=c++17 deep/a.cpp -o a").current_dir(folder.path("out")))
        .success();
    folder.run(folder.path("out/a"), "").expect(7, &[]);
}

#[test]
fn the_depfile_lists_what_was_read() {
    let folder = Folder::with(&[
        ("my parts/b.moot", "#include \"c#.h\"\n"),
        ("my parts/c#.h", ""),
        ("a.moot", "#include \"my parts/b.moot\"\n#include <moot/vec.moot>\n"),
    ]);
    folder.moot("emit a.moot -o a.cpp --depfile a.d").success();
    let mut listed = moot_build::driver::depfile::parse(folder.read("a.d").as_bytes());
    listed.sort();
    assert_eq!(listed, ["a.moot", "my parts/b.moot", "my parts/c#.h"].map(std::path::PathBuf::from));
    assert!(folder.read("a.d").starts_with("a.cpp:"));
}

#[test]
fn the_header_and_the_bindings_call_the_emitted_code() {
    let folder = Folder::with(&[
        (
            "a.moot",
            "struct Pair { int a; int b; };\nexport int sum(const Pair &pair) { return pair.a + pair.b; }",
        ),
        ("main.c", "#include \"a.h\"\nint main(void) { Pair pair = {2, 3}; return sum(&pair); }"),
        ("main.rs", "include!(\"a.rs\");\nfn main() { std::process::exit(sum(&Pair { a: 4, b: 5 })) }"),
    ]);
    for prefix in ["", "--symbol-prefix mine_"] {
        folder.moot(&format!("emit a.moot -o a.cpp --header a.h --bindings a.rs {prefix}")).success();
        folder.run("c++", "-std=c++17 -fPIC -c a.cpp").success();
        folder.run("cc", "main.c a.o -o from-c").success();
        folder.run(folder.path("from-c"), "").expect(5, &[]);
        folder.run("rustc", "--edition=2021 -Dwarnings main.rs -Clink-arg=a.o -o from-rust").success();
        folder.run(folder.path("from-rust"), "").expect(9, &[]);
    }
}

fn header_compiles_cleanly_with(compiler: &str) {
    let folder = Folder::with(&[("user.txt", "#include \"a.h\"\n#include \"a.h\"\n")]);
    for project in ["layouts", "functions", "containers", "numeric", "mixed"] {
        let sources = checkout().join("tests/projects").join(project);
        for prefix in ["", "--symbol-prefix mine_"] {
            let mut emit =
                folder.command(crate::folder::MOOT, &format!("emit -o a.cpp --header a.h {prefix}"));
            Outcome::of(emit.arg(&sources)).success();
            for language in ["-x c -std=c11", "-x c++ -std=c++17"] {
                let flags = format!("{language} -Wall -Wextra -Wpedantic -Werror -fsyntax-only user.txt");
                folder.run(compiler, &flags).success();
            }
            folder.run(compiler, "-std=c++17 -Wall -Wextra -Werror -fsyntax-only a.cpp").success();
        }
    }
}

#[test]
fn the_header_is_clean_c_and_cxx() {
    header_compiles_cleanly_with("cc");
}

#[test]
#[ignore = "needs clang"]
fn the_header_is_clean_under_clang() {
    header_compiles_cleanly_with("clang");
}

#[test]
#[ignore = "needs clang"]
fn the_library_draws_no_warning_from_clang() {
    let folder = Folder::with(&[]);
    let files = std::fs::read_dir(checkout().join("tests/library")).unwrap().map(|it| it.unwrap().path());
    let programs: Vec<_> =
        files.filter(|it| std::fs::read_to_string(it).unwrap().contains("int main(")).collect();
    assert!(programs.len() > 5, "{programs:?}");
    for program in programs {
        Outcome::of(folder.command(crate::folder::MOOT, "emit --cxx clang++ -o a.cpp").arg(program))
            .success();
        folder.run("clang++", "-std=c++17 -Wall -Wextra -Werror -fsyntax-only a.cpp").success();
    }
}
