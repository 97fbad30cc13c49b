//! The Rust bindings are right, or refused with the reason.

use std::fs;

use crate::project::{BINDINGS, Project, assert_mentions, succeed};

const FIXTURES: [(&str, &str); 3] =
    [("layouts", "layouts agree"), ("functions", "functions work"), ("containers", "containers work")];

#[test]
fn every_kind_of_export_works_without_a_warning() {
    for (fixture, report) in FIXTURES {
        let project = Project::from_fixture(fixture, fixture);
        let (output, messages) = succeed(&mut project.cargo("run"));
        let is_warned = [format!("warning: {fixture}@"), format!("warning: `{fixture}`")]
            .iter()
            .any(|it| messages.contains(it));
        assert!(output.trim_end() == report && !is_warned, "{output}{messages}");
    }
}

#[test]
#[ignore = "needs clippy"]
fn clippy_and_rustdoc_find_nothing_in_either_edition() {
    for (fixture, _) in FIXTURES {
        let project = Project::from_fixture(&format!("linted-{fixture}"), fixture);
        let strict = "#![warn(missing_docs, clippy::pedantic)]\n//! Docs.\n";
        project.write("src/lib.rs", format!("{strict}include!(concat!(env!(\"OUT_DIR\"), \"/moot.rs\"));\n"));
        for edition in ["2021", "2024"] {
            project.manifest(&format!("edition = \"{edition}\""), "");
            succeed(&mut project.cargo("clippy -- -D warnings"));
        }
        succeed(project.cargo("doc --lib --no-deps").env("RUSTDOCFLAGS", "-D warnings"));
        assert_mentions(&succeed(&mut project.cargo("test --doc")).0, &["running 0 tests"]);
    }
}

#[test]
fn safe_rust_cannot_forge_or_corrupt_what_holds_pointers() {
    let project = Project::new("forger");
    project.write(
        "a.moot",
        "#include <moot/vec.moot>\nstruct Span { int *at; int size; };\nexport typedef Vec<int> Numbers;\n\
         export typedef Vec<int *> Addresses;\nexport Span none() { return {}; }\n\
         export Span all(Numbers &numbers) { return {numbers.at, (int)numbers.size}; }\n\
         export int &at(Numbers &numbers, int index) { return numbers[index]; }\n\
         export int read(const int *address) { return *address; }",
    );
    // The bindings are included right beside the caller, where private fields would be in reach.
    let main = |body: &str| {
        project.write(
            "src/main.rs",
            format!("include!(concat!(env!(\"OUT_DIR\"), \"/moot.rs\"));\nfn main() {{\n{body}\n}}"),
        );
    };
    let refused = [
        ("let _ = Span::default();", "E0599"),
        ("let _: Span = none().clone();", "E0599"),
        ("let _ = Span { at: std::ptr::null_mut(), size: 1 };", "E0560"),
        ("Numbers::new().size = 1;", "E0616"),
        ("none().size = 1;", "E0594"),
        ("Addresses::new()[0] = std::ptr::null_mut();", "E0594"),
        ("Addresses::new().push(std::ptr::null_mut());", "E0133"),
        ("read(std::ptr::null());", "E0133"),
        ("all(&mut Numbers::new());", "E0133"),
        ("let mut v = Numbers::new(); let first = at(&mut v, 0); v.clear(); *first = 1;", "E0499"),
    ];
    for (body, code) in refused {
        main(body);
        assert_mentions(&project.failure(), &[code, "src/main.rs:3:"]);
    }
    main("print!(\"{}\", none().size);");
    assert_eq!(project.run(), "0");
}

#[test]
fn what_rust_cannot_call_is_left_out_with_the_reason() {
    let project = Project::answering("refused");
    project.write("own.h", "class Handle { public: int id; };\n");
    project.write(
        "a.moot",
        "#include \"own.h\"\nstruct Empty {};\nexport long double precise() { return 1; }\n\
         export int id(Handle handle) { return handle.id; }\nexport void call(void (*&)(Empty)) {}\n\
         export int id_at(const Handle &handle) { return handle.id; }\nexport int answer() { return 1; }",
    );
    let messages = succeed(&mut project.cargo("build")).1;
    let reasons = ["a.moot:3:", "Rust has no `long double`", "a.moot:4:", "knows the layout of `Handle`"];
    assert_mentions(&messages, &reasons);
    let bindings = fs::read_to_string(project.out_dir().join("moot.rs")).unwrap();
    assert!(bindings.contains("pub fn id_at(handle: &Handle)") && !bindings.contains("fn precise"));
}

#[test]
fn a_layout_that_the_cxx_flags_change_fails_the_build() {
    let project = Project::new("repacked");
    project.build_script(".flag(\"-fpack-struct\")");
    project.write("a.moot", "struct Gap { char a; int b; };\nexport int b(Gap gap) { return gap.b; }");
    project.write("src/main.rs", format!("{BINDINGS}fn main() {{}}"));
    assert_mentions(&project.failure(), &["a.moot:1:", "the bindings give Gap another layout"]);
}

#[test]
fn comments_become_documentation() {
    let project = Project::from_fixture("documented", "layouts");
    succeed(&mut project.cargo("build"));
    let bindings = fs::read_to_string(project.out_dir().join("moot.rs")).unwrap();
    assert_mentions(
        &bindings,
        &["/// A colour. `table[RED]` and \\<b\\> are text", "/// Any byte.\n        pub letter"],
    );
}
