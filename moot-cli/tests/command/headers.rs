//! What the command learns from the C++ compiler, and how long it keeps that.

use std::fs;
use std::os::unix::fs::PermissionsExt;

use crate::folder::{Folder, MOOT, Outcome};

const SUM: &str =
    "#include <real.h>\nint main() { any+ sum = 0; real x = 0.5; sum += x; printf(\"%g\", (double)sum); }";

/// Adds the compiler `./counted`, which notes each of its runs that reads C++.
fn with_counted_compiler(folder: &Folder) {
    folder.write(
        "counted",
        "#!/bin/sh\ncase \"$*\" in *--version*) ;; *) echo >>runs ;; esac\nexec c++ \"$@\"\n",
    );
    folder.write("runs", "");
    fs::set_permissions(folder.path("counted"), fs::Permissions::from_mode(0o755)).unwrap();
}

fn with_own_cache(folder: &Folder, arguments: &str) -> Outcome {
    Outcome::of(folder.command(MOOT, arguments).env("MOOT_CACHE_DIR", folder.path("cache")))
}

#[test]
fn a_conditional_means_the_same_to_both_compilers() {
    let source = "#if LEVEL == 2 || __cplusplus > 201703L\nint main() { return 2; }\n#else\nint main() { return 1; }\n#endif";
    let folder =
        Folder::with(&[("a.moot", source), ("level.h", "#define LEVEL 2\n"), ("flags", "-DLEVEL=2")]);
    folder.moot("run a.moot").expect(1, &[]);
    for flags in ["-include level.h", "-imacros level.h", "-Wp,-DLEVEL=2", "@flags", "-std=c++20"] {
        Outcome::of(folder.command(MOOT, "run a.moot").env("CXXFLAGS", flags)).expect(2, &[]);
    }
    folder.write("flags", "-DLEVEL=1");
    folder.moot("run a.moot --cxxflag=@flags").expect(1, &[]);
}

#[test]
fn a_conditional_that_the_compiler_cannot_decide_is_an_error() {
    let folder = Folder::with(&[("a.moot", "#ifdef __AVX2__\nint wide;\n#endif")]);
    folder
        .moot("check a.moot --cxxflag=--no-such-flag")
        .expect(1, &["a.moot:1:", "only the C++ compiler can decide"]);
}

#[test]
fn answers_are_kept_until_a_header_changes() {
    let source = "#include <vector>\n#include \"real.h\"\n\
                  void f(std::vector<real> &v) { any+ x = v[0]; static_assert(sizeof x == 8); }";
    let folder = Folder::with(&[("a.moot", source), ("real.h", "typedef double real;")]);
    with_counted_compiler(&folder);
    let check = || with_own_cache(&folder, "check a.moot --cxx ./counted");
    check().success();
    let runs = folder.read("runs").len();
    assert!((1..=4).contains(&runs), "{runs} runs");
    check().success();
    assert_eq!(folder.read("runs").len(), runs);

    // The size and the time stay as they were.
    let time = fs::metadata(folder.path("real.h")).unwrap().modified().unwrap();
    folder.write("real.h", "typedef float  real;");
    fs::File::options().write(true).open(folder.path("real.h")).unwrap().set_modified(time).unwrap();
    check().expect(1, &["a.moot:3:", "static"]);
}

#[test]
fn a_new_header_that_hides_an_old_one_counts() {
    let folder =
        Folder::with(&[("a.moot", SUM), ("first/other.h", ""), ("second/real.h", "typedef int real;")]);
    let run = || with_own_cache(&folder, "run a.moot -I first -I second").success();
    assert_eq!(run(), "0");
    folder.write("first/real.h", "typedef double real;");
    assert_eq!(run(), "0.5");
}

#[test]
fn a_damaged_cache_is_made_anew() {
    let folder = Folder::with(&[("a.moot", SUM), ("real.h", "typedef double real;")]);
    let run = || with_own_cache(&folder, "run a.moot -I .").success();
    assert_eq!(run(), "0.5");
    assert!(!folder.names("cache").is_empty());
    for page in folder.names("cache").iter().map(|name| format!("cache/{name}")) {
        folder.write(&page, &folder.read(&page).replace("double real", "long   real"));
    }
    assert_eq!(run(), "0.5");
}

#[test]
fn a_header_that_cannot_be_read_gets_a_located_message() {
    let doubling: String = (1..40).map(|n| format!("#define A{n} A{0} A{0}\n", n - 1)).collect();
    let headers = [
        ("#include \"absent.h\"", "absent.h"),
        ("#error not for this machine", "not for this machine"),
        ("#include \"bad.h\"", "nested"),
        (
            &format!("#define A0 int a_rather_long_name_that_fills_the_output_quickly;\n{doubling}A39"),
            "64 MiB",
        ),
    ];
    for (header, reason) in headers {
        let folder =
            Folder::with(&[("a.moot", "#include <unistd.h>\n#include \"bad.h\"\nint x;"), ("bad.h", header)]);
        folder.moot("check a.moot --deny-warnings").expect(1, &["a.moot:2:", reason]);
    }
}

#[test]
fn a_program_with_no_foreign_header_needs_no_compiler() {
    let folder =
        Folder::with(&[("a.moot", "#include <stdio.h>\n#include <moot/vec.moot>\nVec<time_t> times;")]);
    Outcome::of(folder.command(MOOT, "check a.moot").env("PATH", "").env_remove("CXX")).success();
}

#[test]
fn the_c_librarys_types_are_the_compilers() {
    let source =
        "static_assert(sizeof(int_fast32_t) == 4 && INT_FAST32_MAX == 2147483647 && sizeof(time_t) == 4);";
    let folder = Folder::with(&[
        ("a.moot", source),
        ("libc/stdint.h", "typedef int int32_t;\ntypedef int32_t int_fast32_t;\n"),
        ("libc/time.h", "typedef int time_t;\n"),
        ("libc/stdio.h", ""),
    ]);
    folder.moot("check a.moot --cxxflag=-isystemlibc").success();
}
