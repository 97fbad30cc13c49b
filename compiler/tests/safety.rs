//! The warnings about exports that safe Rust could misuse.
//!
//! In the programs of `tests/safety`, a line that ends in a comment draws one warning with the comment's words, and no
//! other line draws one.

mod support;

use moot_compiler::Program;
use support::*;

fn with_bindings(text: &str) -> (Program, String) {
    let mut program = analyse_text(text);
    assert!(!program.has_errors(), "{}", messages(&program));
    let bindings = program.rust_bindings(&Default::default());
    (program, bindings)
}

/// Each warning's line and first words, but for those on ownership that need no export.
fn warnings(program: &Program) -> Vec<(usize, String)> {
    let all = messages(program);
    let placed = all
        .split("warning: ")
        .skip(1)
        .filter(|text| !text.contains("is copied to") && !text.contains("default `clone`"));
    let parse = |text: &str| {
        let (message, place) = text.split_once("--> main.moot:").unwrap();
        (place.split(':').next().unwrap().parse().unwrap(), message.trim().to_owned())
    };
    placed.map(parse).collect()
}

#[test]
fn each_hazard_draws_its_warning_and_nothing_else_does() {
    check_each(files("tests/safety", "moot"), |path| {
        let text = std::fs::read_to_string(path).unwrap();
        let found = warnings(&with_bindings(&text).0);
        let faults = (1..).zip(text.lines()).filter_map(|(number, line)| {
            let expected = line.split_once(" // ").map(|(_, words)| words);
            let drawn: Vec<_> =
                found.iter().filter(|(at, _)| *at == number).map(|(_, message)| message).collect();
            let is_right = match expected {
                Some(words) => matches!(drawn[..], [message] if message.contains(words)),
                None => drawn.is_empty(),
            };
            (!is_right).then(|| format!("{line}\n  draws {drawn:?}\n"))
        });
        Some(faults.collect::<String>()).filter(|faults| !faults.is_empty()).map_or(Ok(()), Err)
    });
}

#[test]
fn only_the_mark_changes_a_signature() {
    let (_, bindings) = with_bindings(
        "int count;\nexport void warned() { count++; }\n[[moot_trusted]] export void vouched() { count++; }\n\
         [[moot_unsafe]] export void marked() { count++; }",
    );
    for line in [
        "pub fn warned()",
        "pub fn vouched()",
        "pub unsafe fn marked()",
        "/// It changes the variable `count`",
    ] {
        assert!(bindings.contains(line), "no `{line}` in:\n{bindings}");
    }
}

#[test]
fn a_struct_with_an_open_end_cannot_be_made() {
    let (_, bindings) = with_bindings(
        "struct Packet { int used; int data[]; };\nstruct Framed { int tag; Packet packet; };\n\
         export int used(const Packet &packet, const Framed &framed) { return packet.used + framed.tag; }",
    );
    assert!(bindings.contains("pub fn used(") && !bindings.contains("Default"), "{bindings}");
}

#[test]
fn a_long_chain_of_calls_is_followed_to_its_end() {
    let chain: String = (1..300).map(|at| format!("void f{at}(int *to) {{ f{}(to); }}\n", at - 1)).collect();
    let text = format!(
        "export void all() {{ f299(&count); }}\nint count;\nvoid f0(int *to) {{ *to = 1; }}\n{chain}"
    );
    let expected = "safe Rust can call `all`, which changes the variable `count`";
    assert_eq!(warnings(&with_bindings(&text).0), [(1, expected.into())]);
}

#[test]
fn structs_that_all_point_at_one_another_are_followed_in_good_time() {
    let each = |text: &str| (0..12).map(|at| text.replace('#', &at.to_string())).collect::<String>();
    let (fields, visits) = (each("N# *to#; "), each("if (node.to#) mark(*node.to#); "));
    let structs = each(&format!("distinct struct N# {{ {fields}bool seen; }};\n"));
    let walks =
        each(&format!("void mark(N# &node) {{ if (node.seen) return; node.seen = true; {visits}}}\n"));
    let text = format!(
        "export void visit(const N0 &root) {{ mark(*root.to1); }}\nvoid drop(N0 &) {{ puts(\"\"); }}\n{structs}{walks}"
    );
    let expected = "safe Rust can call `visit`, which changes `root` or what that holds";
    assert_eq!(warnings(&with_bindings(&text).0), [(1, expected.into())]);
}

#[test]
fn a_mark_that_cannot_hold_is_refused() {
    let length = "[[moot_method]] size_t len(const Bag &bag) { return bag.size; }";
    let cases = [
        ("[[moot_container]]", "", "has no method `len`"),
        ("[[moot_unordered]]", "", "only a container can have"),
        ("[[moot_container]] [[moot_slice(size, at)]]", length, "must name two fields"),
        ("[[moot_container]] [[moot_columns]]", length, "must be a spread struct"),
        ("", "[[moot_method]] int twice(int x) { return 2 * x; }", "must take a struct"),
        (
            "",
            "[[moot_method]] void each(Bag &bag, any+ visit) { visit(bag.size); }",
            "does not follow from the first",
        ),
    ];
    for (marks, function, words) in cases {
        let program =
            analyse_text(&format!("export {marks} struct Bag {{ int *at; size_t size; }};\n{function}"));
        assert!(
            program.has_errors() && messages(&program).contains(words),
            "{words}: {}",
            messages(&program)
        );
    }
}
