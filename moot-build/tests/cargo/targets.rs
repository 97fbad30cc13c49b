//! The program reaches every kind of target, once, and with its constructors.

use std::process::Command;

use crate::project::{BINDINGS, Project, assert_mentions, host, large_program, shared_target, succeed, text};

/// rustc's default linker differs between systems, and GNU's is the one that minds the order of libraries.
const LINKERS: &[&str] = if cfg!(target_os = "linux") { &["", "-Clink-arg=-fuse-ld=bfd"] } else { &[""] };

/// It has a global, and needs the C++ run-time library.
fn write_counter(project: &Project) {
    project.write(
        "src/counter.moot",
        "#include <string>\nint count = 0;\n\
         export int next() { return count += (int)std::string(100, 'x').find('x', 1); }",
    );
}

#[test]
fn every_target_can_include_the_bindings_and_all_share_one_program() {
    let project = Project::new("targets");
    write_counter(&project);
    project.write(
        "src/lib.rs",
        format!("pub {BINDINGS}/// ```\n/// assert_eq!(targets::moot::next(), 1);\n/// ```\npub fn f() {{}}"),
    );
    let alone = "assert_eq!([moot::next(), moot::next()], [1, 2]);";
    let both = "assert_eq!([moot::next(), targets::moot::next(), moot::next()], [1, 2, 3]);";
    for (name, body) in [("alone", alone), ("both", both)] {
        project.write(&format!("src/bin/bin-{name}.rs"), format!("{BINDINGS}fn main() {{ {body} }}"));
        project.write(&format!("examples/example-{name}.rs"), format!("{BINDINGS}fn main() {{ {body} }}"));
        for folder in ["tests", "benches"] {
            project.write(
                &format!("{folder}/{folder}-{name}.rs"),
                format!("{BINDINGS}#[test] fn runs() {{ {body} }}"),
            );
        }
    }
    for linker in LINKERS {
        let cargo = |arguments: &str| succeed(&mut project.cargo_with_rust_flags(arguments, linker)).0;
        for name in ["alone", "both"] {
            cargo(&format!("run --bin bin-{name}"));
            cargo(&format!("run --example example-{name}"));
        }
        assert_eq!(cargo("test --tests --benches").matches("test runs ... ok").count(), 4);
        assert_mentions(&cargo("test --doc"), &["1 passed"]);
    }
}

#[test]
fn a_binary_gets_no_second_program_beside_that_of_a_rust_dylib() {
    let project = Project::new("loaded");
    project.manifest("", "[lib]\ncrate-type = [\"dylib\"]");
    write_counter(&project);
    project
        .write("src/lib.rs", format!("{BINDINGS}#[inline(never)] pub fn next() -> i32 {{ moot::next() }}"));
    project.main("print!(\"{}\", loaded::next());");
    let mut run = project.cargo_with_rust_flags("run", "-Cprefer-dynamic");
    assert_eq!(succeed(&mut run).0, "1");
    project.main("loaded::next(); moot::next();");
    assert_mentions(&text(&run.output().unwrap()).1, &["error: linking", "moot_loaded_0_1_0_next"]);
}

#[test]
fn a_build_script_can_choose_how_cc_links() {
    let project = Project::answering("own-linking");
    project.write("a.moot", "export int answer() { return 3; }");
    for call in ["link_lib_modifier(\"+whole-archive\")", "cpp_link_stdlib_static(true)"] {
        let body = format!("let mut build = moot_build::Build::new(); build.cc().{call}; build.compile();");
        project.write("build.rs", format!("fn main() {{ {body} }}"));
        assert_eq!(project.run(), "3");
    }
}

/// Each kind of function that runs unasked prints its letter. They end up in different objects.
fn write_constructors(project: &Project) {
    project.build_script(".file(\"src/a.cpp\").file(\"src/a.c\").file(\"src/unused.c\")");
    project.write("src/large.moot", large_program(30));
    project.write(
        "src/a.moot",
        "int global = putchar('g');\n__attribute__((constructor)) void before() { putchar('m'); }\n\
         __attribute__((destructor)) void after() { putchar('d'); }\nexport int idle() { return 0; }",
    );
    project.write("src/a.cpp", "#include <cstdio>\nstatic struct Own { Own() { std::putchar('x'); } } own;");
    project.write(
        "src/a.c",
        "#include <stdio.h>\n__attribute__((constructor)) static void f(void) { putchar('c'); }",
    );
    project.write("src/unused.c", "int main(void) { return 9; }");
}

#[track_caller]
fn assert_constructors_run_once(command: &mut Command) {
    let mut letters = succeed(command).0.into_bytes();
    letters.sort();
    assert_eq!(String::from_utf8(letters).unwrap(), "cdgmx", "{command:?}");
}

#[test]
fn constructors_run_once_where_no_export_is_called() {
    let project = Project::new("constructed");
    write_constructors(&project);
    project.write("src/main.rs", "fn main() {}");
    if cfg!(target_os = "linux") {
        assert_constructors_run_once(&mut project.cargo_with_rust_flags("run", ""));
    }
    project.write("src/lib.rs", BINDINGS);
    project.write("src/main.rs", format!("{BINDINGS}fn main() {{}}"));
    project.write("examples/both.rs", format!("use constructed as _;\n{BINDINGS}fn main() {{}}"));
    let dependent = Project::new("constructed-dependent");
    dependent.manifest("", &format!("[dependencies]\nconstructed.path = {:?}", project.root));
    dependent.write("build.rs", "fn main() {}");
    dependent.write("src/main.rs", "use constructed as _;\nfn main() {}");
    for linker in LINKERS {
        assert_constructors_run_once(&mut project.cargo_with_rust_flags("run", linker));
        assert_constructors_run_once(&mut project.cargo_with_rust_flags("run --example both", linker));
    }
    assert_constructors_run_once(&mut dependent.cargo_with_rust_flags("run", LINKERS[LINKERS.len() - 1]));
}

#[test]
fn c_links_a_static_library_with_its_constructors() {
    let project = Project::new("archived");
    project.manifest("", "[lib]\ncrate-type = [\"staticlib\"]");
    write_constructors(&project);
    project.write("src/lib.rs", BINDINGS);
    project.write("user.cpp", "#include \"moot.h\"\nint main() { return idle(); }");
    succeed(&mut project.cargo("build"));
    let mut link = Command::new("c++");
    link.args(["user.cpp", "-o", "user", "-I"]).arg(project.out_dir()).current_dir(&project.root);
    succeed(link.arg(shared_target().join("debug/libarchived.a")));
    assert_constructors_run_once(&mut Command::new(project.root.join("user")));
}

#[test]
#[cfg(target_os = "linux")]
#[ignore = "needs python3"]
fn python_and_c_call_the_exports_of_a_cdylib() {
    let mut project = Project::new("offered");
    project.set("CXXFLAGS", "-fvisibility=hidden");
    project.manifest("", "[lib]\ncrate-type = [\"cdylib\", \"rlib\"]");
    project.build_script(".symbol_prefix(\"\")");
    write_counter(&project);
    project.write("src/a.moot", "export const int PRIMES[3] = {2, 3, 5};\nint inner() { return 0; }");
    project.write(
        "src/lib.rs",
        format!(
            "pub {BINDINGS}#[unsafe(no_mangle)] extern \"C\" fn next_in_rust() -> i32 {{ moot::next() }}"
        ),
    );
    project.main("assert_eq!([moot::next(), offered::moot::next()], [1, 2]);");
    let python = "import ctypes\nlibrary = ctypes.CDLL('./liboffered.so')\n\
                  print(library.next(), library.next_in_rust(), library.next(), hasattr(library, 'inner'))";
    let folder = shared_target().join(host()).join("debug");
    for linker in LINKERS {
        let messages = succeed(&mut project.cargo_with_rust_flags("build", linker)).1;
        succeed(&mut Command::new(folder.join("offered")));
        assert_eq!(
            succeed(Command::new("python3").args(["-c", python]).current_dir(&folder)).0,
            "1 2 3 False\n"
        );

        let has_constant = !messages.contains("GNU ld cannot offer the constant `moot_constant_PRIMES`");
        assert!(!(has_constant && linker.contains("bfd")), "{messages}");
        let last = if has_constant { "moot_constant_PRIMES[2]" } else { "5" };
        project.write(
            "user.c",
            format!("int next(void);\nextern const int *const moot_constant_PRIMES;\nint main(void) {{ return next() + {last} - 6; }}"),
        );
        succeed(
            Command::new("cc")
                .args(["user.c", "-o", "user", "-loffered", "-L"])
                .arg(&folder)
                .current_dir(&project.root),
        );
        succeed(Command::new(project.root.join("user")).env("LD_LIBRARY_PATH", &folder));
    }
}
