//! Dynamic types, `Soa` and `Mixed`, as other languages see them.

use crate::project::{Project, assert_mentions, succeed};

#[test]
fn safe_rust_cannot_change_a_member_or_a_column_that_is_in_use() {
    let project = Project::from_fixture("changer", "dynamic");
    // Errors of types hide those of borrows, so each kind has a build of its own.
    project.assert_refuses(&[
        ("let _ = Label::const_char_ptr(std::ptr::null());", "E0599"),
        ("let _ = Label::from(LabelFields::const_char_ptr(std::ptr::null()));", "E0308"),
        ("let _ = Guarded::from(issue(1)).clone();", "E0599"),
        ("Particles::new().size = 1;", "E0616"),
        ("let _ = &Sorted::new().arrays;", "E0616"),
    ]);
    project.assert_refuses(&[
        ("let mut s = square(1.0); if let AnyShape::Slab(a) = &s { s = square(2.0); let _b = *a; }", "E0506"),
        ("let mut s = square(1.0); let c = make_round(&mut s); s = square(2.0); c.radius = 1.0;", "E0506"),
        ("let mut s = square(1.0); let c = make_round(&mut s); make_round(&mut s); c.radius = 1.0;", "E0499"),
        (
            "let mut v = Shapes::new(); let c = make_round(&mut v[0]); v[0] = square(1.0); c.radius = 1.0;",
            "E0499",
        ),
        ("let j = Json::from(issue(1)); if let Json::Ticket(t) = &j { discard(j); t.clone(); }", "E0505"),
        ("if let Guarded::Ticket(t) = Guarded::from(issue(1)) { drop(t); }", "E0509"),
        ("let mut p = Particles::new(); let x = p.columns().place.x; p.reserve(9); x.len();", "E0502"),
        ("let mut p = Particles::new(); let x = p.columns_mut().id; p.columns_mut(); x.len();", "E0499"),
        ("let x = { let p = Particles::new(); p.columns().id }; x.len();", "E0597"),
        ("Particles::new().columns().id[0] = 1;", "E0594"),
        ("let mut m = Sorted::new(); let c = m.members().Slab; m.push(square(1.0)); c.len();", "E0502"),
        ("Guests::new().columns_mut();", "E0133"),
    ]);
}

#[test]
fn a_member_that_rust_cannot_hold_makes_the_type_opaque() {
    let project = Project::new("unheld");
    project.write("own.h", "class Handle { public: int id; };\n");
    project.write(
        "a.moot",
        "#include \"own.h\"\n#include <moot/mixed.moot>\n#include <moot/soa.moot>\n\
         dynamic Wide { int, long double };\nexport dynamic Foreign { int, Handle };\n\
         struct Sample { long double level; Wide wide; int type; };\nexport typedef Soa<Sample> Samples;\n\
         export typedef Mixed<Wide> Wides;\nexport Wide wide(int number) { return number; }",
    );
    project.main(
        "let (mut wides, mut samples) = (moot::Wides::new(), moot::Samples::new());
         wides.push(moot::wide(4)); samples.push(Default::default());
         print!(\"{:?} {:?}\", wides.members().int, samples.columns().r#type);",
    );
    let (output, messages) = succeed(&mut project.cargo("run"));
    assert_eq!(output, "[4] [0]");
    assert_mentions(&messages, &["a.moot:4:", "`Wide` is opaque", "no `long double`", "its member `Handle`"]);
}

#[test]
fn a_result_with_another_structs_fields_in_its_padding_is_unsafe() {
    let project = Project::new("overlaid");
    project.write(
        "a.moot",
        "struct Head { long key; char kind; };\nstruct Whole { long key; char kind; bool is_set; };\n\
         export Head &head(Whole &whole) { return *dynamic_cast<Head *>(&whole); }",
    );
    project.assert_refuses(&[("*head(&mut Whole::default()) = Head::default();", "E0133")]);
}

#[test]
#[ignore = "needs clang"]
fn clang_finds_nothing_in_the_entries_or_the_header() {
    let mut project = Project::from_fixture("dynamic-clang", "dynamic");
    project.set("CXX", "clang++");
    project.set("CC", "clang");
    assert_eq!(project.run(), "dynamic types and columns work");
}
