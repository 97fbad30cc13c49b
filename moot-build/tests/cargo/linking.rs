//! Settings reach both compilers, and MOOT, C, C++ and Rust link with one another.

use std::process::Command;

use crate::project::{BINDINGS, Project, assert_mentions, succeed, text};

#[test]
fn moot_c_cxx_and_rust_call_one_another() {
    assert_eq!(Project::from_fixture("mixed", "mixed").run(), "all directions work");
}

#[test]
fn macros_reach_moot_and_cxx_from_every_source() {
    let mut project = Project::answering("macros");
    project.set("CXXFLAGS", "-DFROM_ENVIRONMENT=300");
    project.write(
        "build.rs",
        r#"fn main() {
            let mut build = moot_build::Build::new();
            build.define("FROM_BUILD", "1").define("BARE", None).cc().define("FROM_CC", "20");
            build.compile();
        }"#,
    );
    project.write("a.h", "inline int seen() { return FROM_BUILD + FROM_CC + FROM_ENVIRONMENT; }");
    project.write(
        "a.moot",
        "#include \"a.h\"\n#if BARE && FROM_BUILD + FROM_CC + FROM_ENVIRONMENT == 321\n\
         export int answer() { return seen(); }\n#endif\n",
    );
    assert_eq!(project.run(), "321");
}

#[test]
fn the_profile_decides_optimisation_and_checks() {
    let project = Project::answering("profiled");
    project.write(
        "a.moot",
        "export int answer() {\n  int found = 0;\n#ifdef __OPTIMIZE__\n  found += 10;\n#endif\n\
         #ifdef NDEBUG\n  found += 1;\n#endif\n  return found;\n}\n",
    );
    assert_eq!(project.run(), "0");
    project.manifest("", "[profile.dev.package.profiled]\nopt-level = 3\ndebug-assertions = false");
    assert_eq!(project.run(), "11");
}

#[test]
#[cfg(all(target_arch = "x86_64", target_os = "linux"))]
#[ignore = "slow: compiles moot-build again"]
fn target_features_and_link_time_optimisation_work_in_release() {
    let mut project = Project::from_fixture("featured", "mixed");
    project.manifest("", "[profile.release]\nlto = true");
    project.set("RUSTFLAGS", "-C target-cpu=x86-64-v2 -C target-feature=+movbe");
    let needs =
        "#if !defined(__SSE4_2__) || !defined(__MOVBE__) || !defined(NDEBUG)\n#error not set\n#endif\n";
    project.write("src/needs.h", needs);
    project.write("src/needs.moot", format!("#include \"needs.h\"\n{needs}"));
    assert_eq!(succeed(&mut project.cargo("run --release")).0, "all directions work\n");
}

pub fn count_threads(project: &Project) -> String {
    project.build_script(".openmp(true)");
    project.write(
        "a.moot",
        "export int answer() {\n  int threads = 0;\n#ifdef _OPENMP\n\
         #pragma omp parallel num_threads(3) reduction(+ : threads)\n  threads += 1;\n#endif\n  return threads;\n}",
    );
    project.run()
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs OpenMP")]
fn openmp_runs_threads() {
    assert_eq!(count_threads(&Project::answering("threads")), "3");
}

#[test]
#[ignore = "needs clang and its OpenMP library"]
fn openmp_links_under_clang() {
    let mut project = Project::answering("clang-threads");
    project.set("CXX", "clang++");
    assert_eq!(count_threads(&project), "3");
}

#[test]
fn a_moot_main_is_a_cargo_binary() {
    let project = Project::new("moot-main");
    project.write("a.moot", "int main(int count, char **words) { puts(words[count - 1]); return count; }");
    let called = format!("{BINDINGS}fn main() -> std::process::ExitCode {{ moot::moot_main() }}");
    for main in [called.as_str(), "#![no_main]"] {
        project.write("src/main.rs", main);
        let output = project.cargo("run -- one twö").output().unwrap();
        assert_eq!(
            (text(&output).0.as_str(), output.status.code()),
            ("twö\n", Some(3)),
            "{}",
            text(&output).1
        );
    }
}

#[test]
#[cfg(target_os = "linux")]
fn plain_moot_needs_no_cxx_library() {
    let project = Project::answering("plain");
    project.write(
        "a.moot",
        "#include <moot/vec.moot>\n\
         export int answer() { Vec<int> v = {}; defer drop(v); push(v, 4); printf(\"%d\", v[0]); return 2; }",
    );
    assert_mentions(&project.run(), &["4", "2"]);
    let libraries = succeed(Command::new("ldd").arg(project.executable())).0;
    assert!(libraries.contains("libc.") && !libraries.contains("c++"), "{libraries}");
}

#[test]
fn an_exception_stops_the_program_with_its_message() {
    let project = Project::new("throwing");
    let thrower =
        "#include <stdexcept>\nextern \"C\" int fail() { throw std::runtime_error(\"out of luck\"); }";
    project.write("src/a.h", thrower);
    project.write("src/a.cpp", thrower);
    project.main("let _ = std::panic::catch_unwind(moot::answer); println!(\"survived\");");
    for (calls, declaration) in
        [("", "#include \"a.h\""), (".file(\"src/a.cpp\")", "extern \"C\" int fail();")]
    {
        project.build_script(calls);
        project.write("src/a.moot", format!("{declaration}\nexport int answer() {{ return fail(); }}"));
        let output = project.cargo("run").output().unwrap();
        assert_eq!((output.status.success(), text(&output).0.as_str()), (false, ""));
        assert_mentions(&text(&output).1, &["out of luck"]);
    }
}

/// Makes `project` a library that others can depend on, and returns its folder in TOML.
fn as_library(project: &Project, keys: &str) -> String {
    project.manifest(keys, "");
    project.write("src/lib.rs", "include!(concat!(env!(\"OUT_DIR\"), \"/moot.rs\"));");
    format!("{:?}", project.root)
}

#[test]
fn crates_and_versions_with_the_same_names_each_get_their_own() {
    let libraries = [("twin", 1), ("twin", 2), ("cousin", 3)].map(|(name, version)| {
        let library = Project::new(name);
        library.write(
            "src/a.moot",
            format!(
                "#include <moot/vec.moot>\nstruct Point {{ int at[{version}]; }};\nint calls = {version}0;\n\
                 export typedef Vec<Point> Points;\nint size(any+ x) {{ return sizeof(x) + calls++; }}\n\
                 export int answer(const Points &points) {{ return size(points[0]); }}"
            ),
        );
        let path = as_library(&library, &format!("version = \"{version}.0.0\""));
        (format!("v{version} = {{ package = \"{name}\", path = {path} }}\n"), library)
    });
    let project = Project::new("family");
    let dependencies: String = libraries.iter().map(|(line, _)| line.as_str()).collect();
    project.manifest("", &format!("[dependencies]\n{dependencies}"));
    project.write("build.rs", "fn main() {}");
    let call = |name| format!("{name}::answer(&[{name}::Point::default()].into_iter().collect())");
    project.write(
        "src/main.rs",
        format!("fn main() {{ print!(\"{{:?}}\", [{}]); }}", ["v1", "v2", "v3"].map(call).join(",")),
    );
    assert_eq!(project.run(), "[14, 28, 42]");
}

#[test]
fn one_package_can_hold_two_programs() {
    let project = Project::new("two-programs");
    project.write(
        "build.rs",
        "fn main() { for name in [\"a\", \"b\"] { moot_build::Build::new().name(name).source(name).compile(); } }",
    );
    project.write("a/x.moot", "export int answer() { return 1; }");
    project.write("b/x.moot", "export int answer() { return 2; }");
    let module = |name| format!("mod {name} {{ include!(concat!(env!(\"OUT_DIR\"), \"/{name}.rs\")); }}\n");
    project.write(
        "src/main.rs",
        module("a") + &module("b") + "fn main() { print!(\"{}{}\", a::answer(), b::answer()); }",
    );
    assert_eq!(project.run(), "12");
}

#[test]
fn an_empty_prefix_gives_exports_their_own_symbols() {
    let project = Project::new("unprefixed");
    project.build_script(".symbol_prefix(\"\")");
    project.write("a.moot", "export int answer() { return 6; }");
    project.write(
        "src/main.rs",
        "unsafe extern \"C\" { safe fn answer() -> i32; }\nfn main() { print!(\"{}\", answer()); }",
    );
    assert_eq!(project.run(), "6");
}

#[test]
fn dependents_instantiate_published_generics() {
    let publisher = Project::new("geometry");
    publisher.build_script(".publish(\"include\")");
    publisher.write(
        "include/geometry/area.moot",
        "struct Box { int w; int h; };\nint area(Box+ b) { return b.w * b.h; }",
    );
    as_library(&publisher, "");
    assert_mentions(&publisher.failure(), &["add `links = \"geometry\"`"]);
    let path = as_library(&publisher, "links = \"geometry\"");

    let project = Project::answering("dependent");
    project.manifest("", &format!("[dependencies]\ngeometry = {{ path = {path} }}"));
    project.write(
        "a.moot",
        "#include <geometry/area.moot>\nstruct Window { char id; int h; int w; };\n\
         export int answer() { Window window = {'a', 2, 3}; return area(window); }",
    );
    assert_eq!(project.run(), "6");
    project.assert_fresh();
    publisher.write("include/geometry/area.moot", "int area(any+ b) { return b.w + b.h; }");
    assert_eq!(project.run(), "5");
}

#[test]
#[ignore = "needs gdb"]
fn a_debugger_shows_the_moot_line() {
    let project = Project::answering("debugged");
    project.write(
        "src/a.moot",
        "any+ twice(any+ x) {\n  return x + x; // here\n}\nexport int answer() { return twice(4); }",
    );
    assert_eq!(project.run(), "8");
    let mut gdb = Command::new("gdb");
    gdb.args(["-batch", "-iex", "set debuginfod enabled off", "-ex", "break a.moot:2", "-ex", "run"]);
    assert_mentions(
        &succeed(gdb.arg(project.executable()).current_dir(&project.root)).0,
        &["x=4", "// here"],
    );
}
