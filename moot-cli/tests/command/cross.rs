//! Programs compiled for other targets: aarch64 under QEMU, Windows under Wine, and musl.

use std::path::Path;

use crate::folder::{Folder, MOOT, Outcome, checkout};

const QEMU: &str = "qemu-aarch64";
const LIBRARIES: &str = "-L /usr/aarch64-linux-gnu";

#[test]
#[ignore = "needs g++-aarch64-linux-gnu and qemu-user"]
fn types_and_macros_are_the_targets() {
    let source = "#if defined(__aarch64__) && defined(__ARM_NEON) && CHAR_MIN == 0\n\
                  int main() { char c = -1; printf(\"%d\", c); }\n#endif\n";
    let folder = Folder::with(&[("a.moot", source)]);
    folder.moot("build a.moot --target aarch64-unknown-linux-gnu -o built").success();
    folder.moot("emit a.moot --target aarch64-linux-gnu -o a.cpp").success();
    folder.run("aarch64-linux-gnu-g++", "-std=c++17 a.cpp -o emitted").success();
    for program in ["built", "emitted"] {
        assert_eq!(folder.run(QEMU, &format!("{LIBRARIES} {program}")).success(), "255");
    }
}

#[test]
#[ignore = "needs g++-aarch64-linux-gnu and qemu-user"]
fn the_library_passes_its_tests() {
    let (folder, tests) = (Folder::with(&[]), checkout().join("tests/library"));
    let mut programs: Vec<_> = std::fs::read_dir(&tests).unwrap().map(|it| it.unwrap().path()).collect();
    programs.retain(|it| std::fs::read_to_string(it).unwrap().contains("int main("));
    assert!(programs.len() > 5, "{programs:?}");
    for program in programs {
        Outcome::of(folder.command(MOOT, "emit --target aarch64-linux-gnu -o a.cpp").arg(&program)).success();
        folder.run("aarch64-linux-gnu-g++", "-std=c++17 -O1 -Wall -Wextra -Werror a.cpp -o a").success();
        let outcome = folder.run(QEMU, &format!("{LIBRARIES} a"));
        assert!(outcome.status == Some(0) && outcome.messages.is_empty(), "{program:?}: {outcome:?}");
    }
}

/// Its elements need more alignment than `malloc` gives, and its output depends on the target.
const ALIGNED: &str = "#include <moot/vec.moot>\nstruct alignas(256) Page { int number; };\n\
    int main() {\n  Vec<Page> pages = {};\n  defer drop(pages);\n  size_t offsets = 0;\n\
    for (int i = 0; i < 100; i++) { resize(pages, i + 1, (Page){i}); offsets += (size_t)pages.at % 256; }\n\
    printf(\"%zu %d %zu\", offsets, pages[50].number, sizeof(long));\n}";

/// Builds `ALIGNED` and some of the library's tests for `target`. Returns what `run` gives for the first.
fn library_works(target: &str, tests: &[&str], run: impl Fn(&Folder) -> Outcome) -> String {
    let folder = Folder::with(&[("aligned.moot", ALIGNED)]);
    let build = |source: &Path, options: &str| {
        let mut moot =
            folder.command(MOOT, &format!("build --target {target} --ldflag=-static -o a.exe {options}"));
        Outcome::of(moot.arg(source).env("CXXFLAGS", "-g0 -Wall -Wextra -Werror")).success();
    };
    for test in tests {
        build(&checkout().join(format!("tests/library/{test}.moot")), "--debug");
        run(&folder).success();
    }
    build(Path::new("aligned.moot"), "");
    run(&folder).success()
}

#[test]
#[cfg(target_arch = "x86_64")]
#[ignore = "needs g++-mingw-w64-x86-64-posix and wine"]
fn the_library_works_on_windows() {
    let tests = ["sequences_agree_with_std", "hash_tables_agree_with_std", "text_agrees_with_std"];
    let printed = library_works("x86_64-pc-windows-gnu", &tests, |folder| {
        let mut wine = folder.command("wine", "a.exe");
        wine.env("WINEPREFIX", Path::new(env!("CARGO_TARGET_TMPDIR")).join("wine")).env("WINEDEBUG", "-all");
        // Wine would otherwise offer downloads, and add to the user's menus.
        Outcome::of(wine.env("WINEDLLOVERRIDES", "mscoree,mshtml,winemenubuilder.exe="))
    });
    assert_eq!(printed, "0 50 4");
}

/// The other tests compare with C++'s own library, which Debian does not have for musl.
#[test]
#[cfg(all(target_os = "linux", target_arch = "x86_64"))]
#[ignore = "needs musl-tools"]
fn the_library_works_with_musl() {
    let tests = ["rules_for_every_container", "soa_agrees_with_vec", "sorts_have_no_bad_case"];
    let printed = library_works("x86_64-unknown-linux-musl", &tests, |folder| {
        assert!(!folder.run("nm", "a.exe").success().contains("_IO_file_jumps"), "it has glibc");
        folder.run(folder.path("a.exe"), "")
    });
    assert_eq!(printed, "0 50 8");
}
