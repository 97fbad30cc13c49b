//! The Rust bindings are right, or refused with the reason.

use std::fs;

use crate::project::{BINDINGS, Project, assert_mentions, succeed};

pub const FIXTURES: [(&str, &str); 7] = [
    ("layouts", "layouts agree"),
    ("functions", "functions work"),
    ("containers", "containers work"),
    ("numeric", "numeric code works"),
    ("dynamic", "dynamic types and columns work"),
    ("methods", "methods work"),
    ("mended", "calls are mended"),
];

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
fn safe_rust_cannot_forge_a_view_or_keep_it_too_long() {
    let project = Project::new("viewer");
    project.write(
        "a.moot",
        "#include <moot/grid.moot>\n#include <moot/vec.moot>\nexport typedef Grid<int, 1> Owner;\n\
         export typedef View<int, 1> Writer;\nexport typedef View<const int, 1> Reader;\n\
         export typedef Grid<int *, 1> Addresses;\nstruct Span { int *at; };\nexport typedef Grid<Span, 1> Spans;\n\
         owning struct Holder { Reader part; Vec<int> more; };\nint global[1];\n\
         export Writer all(const Owner &owner) { return view(owner); }\n\
         export Reader either(Reader a, Reader b) { return len(a) ? a : b; }\n\
         export void copy(const Writer &to, Reader from) { to[0] = from[0]; }\n\
         export void repoint(Reader &old, Reader other) { old = other; }\n\
         export Reader &same(Reader &part) { return part; }\n\
         export Writer of_global() { return view(global, {1}); }\n\
         export Holder hold(Reader part) { return {part, {}}; }\nexport Holder empty() { return {}; }\n\
         export int follow(View<int *, 1> addresses) { return *addresses[0]; }\n\
         export void visit(void (*visitor)(Reader)) { visitor(const_view(of_global())); }",
    );
    // Errors of types hide those of borrows, so each kind has a build of its own.
    let refused: [&[(&str, &str)]; 2] = [
        &[
            ("Reader::from(&[1]).shape = [9];", "E0616"),
            ("Owner::new([1]).strides = [9];", "E0616"),
            ("Owner::new([1]).view_mut().at = std::ptr::null_mut();", "E0616"),
            ("let _ = Writer::default();", "E0599"),
            ("let _ = Owner::new([1]).view_mut().clone();", "E0599"),
            ("let _ = Spans::new([1]);", "E0599"),
            ("let _ = Addresses::new([1]).get_mut([0]);", "E0599"),
            ("let _ = empty().part[[0]];", "E0608"),
            ("copy(&[1], &[2]);", "E0277"),
            ("copy(all(&Owner::new([1])), &[2]);", "E0277"),
            ("extern \"C\" fn keep(_: Reader<'static>) {} visit(keep);", "E0308"),
        ],
        &[
            ("let owner = Owner::new([1]); let part = all(&owner); drop(owner); part.len();", "E0505"),
            ("let part = { let short = [1]; either(&[0; 0], &short) }; part.len();", "E0597"),
            ("let mut owner = Owner::new([1]); copy(&mut owner, &owner);", "E0502"),
            ("let mut row = [1]; let part = Writer::from(&mut row); row[0] = 2; part.len();", "E0506"),
            ("Reader::from(&[1])[[0]] = 2;", "E0594"),
            ("repoint(&mut Reader::from(&[1]), &[2]);", "E0133"),
            ("of_global();", "E0133"),
            ("hold(&[1]);", "E0133"),
            ("empty().part.view();", "E0133"),
            ("follow(&mut [std::ptr::null_mut()]);", "E0133"),
            ("same(&mut Reader::from(&[1]));", "E0133"),
        ],
    ];
    let start = "include!(concat!(env!(\"OUT_DIR\"), \"/moot.rs\"));";
    for cases in refused {
        project.assert_refuses(cases);
    }
    project
        .write("src/main.rs", format!("{start} fn main() {{ print!(\"{{:?}}\", either(&[0; 0], &[7])); }}"));
    assert_eq!(project.run(), "[1] of [7]");
}

#[test]
fn a_grid_or_view_of_anything_gives_bindings_that_compile() {
    let project = Project::new("odd-grids");
    project.write("own.h", "#include <string>\n");
    project.write(
        "a.moot",
        "#include \"own.h\"\n#include <moot/grid.moot>\nstruct Empty {};\nenum class Mode { on, off };\n\
         export typedef Grid<long double, 2> Precise;\nexport typedef Grid<std::string, 1> Foreign;\n\
         export typedef View<float[3], 1> Triples;\nexport typedef Grid<Empty, 1> Empties;\n\
         export typedef Grid<Mode, 7> Modes;\nexport typedef Grid<Grid<int, 1>, 1> Nested;\n\
         export typedef Grid<View<int, 1>, 1> Rows;\nexport distinct typedef View<int, 2> Image;\n\
         export size_t count(View<long double, 2> part) { return len(part); }\n\
         export int first(Image image) { return image(0, 0); }",
    );
    project.main(
        "let mut nested = moot::Nested::new([1]); nested[[0]] = moot::Grid_int_1::new([2]);
         print!(\"{} {} {:?} {:?}\", moot::count(&mut moot::Precise::new([2, 3])),
             moot::first(moot::Image::new(&mut [4], [1, 1])), moot::Modes::new([1; 7])[[0; 7]], nested.clone());",
    );
    assert_eq!(project.run(), "6 4 on [1] of [[2] of [0, 0]]");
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
