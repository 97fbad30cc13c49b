//! The flags and versions that a user's set-up may bring.

use std::fs::File;
use std::io::{Read, Write};
use std::os::unix::fs::OpenOptionsExt;
use std::process::Command;

use crate::project::{Project, assert_mentions, large_program, succeed, text};

const VECTOR: &str = "#include <moot/vec.moot>\n\
    export int answer() { Vec<int> v = {}; defer drop(v); push(v, 4); return v[0]; }\n";

fn links_with_lto(name: &str, compiler: &str, flags: &[&str]) {
    let mut project = Project::answering(name);
    project.write("a.moot", VECTOR);
    project.set("CXX", compiler);
    for flag in flags {
        project.set("CXXFLAGS", flag);
        for linker in ["", "-Clink-arg=-fuse-ld=bfd"] {
            assert_eq!(succeed(&mut project.cargo_with_rust_flags("run", linker)).0, "4\n");
        }
    }
}

#[test]
#[cfg(target_os = "linux")]
fn objects_link_despite_flto() {
    links_with_lto("lto", "c++", &["-flto"]);
}

#[test]
#[cfg(target_os = "linux")]
#[ignore = "needs clang"]
fn clangs_objects_link_despite_flto() {
    links_with_lto("clang-lto", "clang++", &["-flto", "-flto=thin"]);
}

#[test]
fn an_older_standard_holds_only_for_the_users_files() {
    let mut project = Project::new("older-standard");
    project.build_script(".file(\"a.cpp\")");
    project.write("a.moot", format!("{VECTOR}#if __cplusplus == 201703L\nextern \"C\" long year();\nexport long own() {{ return year(); }}\n#endif"));
    project.write(
        "a.cpp",
        "#include \"moot.h\"\nextern \"C\" long year() { return __cplusplus / 100 + answer() - 4; }",
    );
    project.main("print!(\"{}\", moot::own());");
    for (flag, year) in [("-std=c++11", "2011"), ("-std=gnu++14", "2014")] {
        project.set("CXXFLAGS", flag);
        assert_eq!(project.run(), year);
    }
}

#[test]
fn an_optimised_dev_profile_checks_bounds_under_any_cargo() {
    let mut project = Project::answering("checked");
    project.write("a.moot", VECTOR.replace("v[0]", "v[1]"));
    project.manifest("", "[profile.dev.package.checked]\nopt-level = 1");
    let messages = |project: &Project| text(&project.cargo("run").output().unwrap()).1;
    assert_mentions(&messages(&project), &["index 1 is out of bounds"]);
    // What a build script sees under cargo 1.90.
    project.set("OLD_CARGO", project.script("cargo", "echo 'cargo 1.90.0 (840b83a10 2025-07-30)'"));
    project.write(
        "build.rs",
        "fn main() {\n unsafe { std::env::remove_var(\"CARGO_CFG_DEBUG_ASSERTIONS\") };\n\
         unsafe { std::env::set_var(\"CARGO\", std::env::var(\"OLD_CARGO\").unwrap()) };\n moot_build::compile();\n}",
    );
    assert_mentions(&messages(&project), &["index 1 is out of bounds"]);
}

#[test]
fn an_interrupted_build_script_gives_its_tokens_back() {
    let mut project = Project::answering("interrupted-jobs");
    project.write("a.moot", large_program(30));
    // The second compiler runs on a token, while the first is still at work.
    let mark = project.outside("first");
    project.wrap_compiler(&format!(
        "mkdir '{}' && sleep 2 || {{ kill -TERM $PPID; sleep 2; }}; exit 1",
        mark.display()
    ));
    let fifo = project.outside("tokens");
    succeed(Command::new("mkfifo").arg(&fifo));
    let mut tokens =
        File::options().read(true).write(true).custom_flags(libc::O_NONBLOCK).open(&fifo).unwrap();
    tokens.write_all(b"abc").unwrap();
    project.set("CARGO_MAKEFLAGS", format!("-j4 --jobserver-auth=fifo:{}", fifo.display()));
    project.set("CARGO_BUILD_JOBS", "4");
    assert_mentions(&project.failure(), &["SIGTERM"]);
    let mut left = Vec::new();
    tokens.read_to_end(&mut left).unwrap_err();
    left.sort();
    assert_eq!(left, b"abc");
}

#[test]
#[ignore = "needs clang and its OpenMP library"]
fn openmp_works_with_a_clang_that_refuses_the_flag_as_apples_does() {
    let mut project = Project::answering("apple-threads");
    let refusing = "for word; do [ \"$word\" = -fopenmp ] && [ \"$last\" != -Xpreprocessor ] && exit 1; last=$word; done";
    project.set("CXX", project.script("clang++", &format!("{refusing}\nexec clang++ \"$@\"")));
    assert_eq!(crate::linking::count_threads(&project), "3");
}
