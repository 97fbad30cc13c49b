//! Each quick fix mends the fault that it is offered for.

use serde_json::{Value, json};

use crate::editor::{Editor, each, text};

const SHARED: &str = "#include <moot/string.moot>
protocoltype Shape; double AREA(Shape s);
struct Slab { int width; }; struct Wide : Slab { int more; };
#define WIDTH(s) s.widht
#define SUM(a, b) a + b
";

/// A program with one fault, and a part of what the fix makes of it.
const CASES: &[(&str, &str)] = &[
    ("int f(Slab s) { return s.widht; }", "s.width;"),
    ("Slab s = {.widht = 1};", ".width ="),
    ("int f(int count) { /*é𝄞*/ return cuont; }", "return count;"),
    ("int f(Slba s) { return 0; }", "f(Slab s)"),
    ("enum class E { Green }; E e = E::Grene;", "E::Green"),
    ("int f(Slab *s) { return s.width; }", "s->width"),
    ("int f(Slab s) { return s -> width; }", "s.width"),
    ("void f() { Deque<int> d = {}; }", "string.moot>\n#include <moot/deque.moot>\nprotocoltype"),
    ("int f() { return 1 }", "return 1; }"),
    ("int f() { return abs(1; }", "abs(1);"),
    ("int *f(long n) { return n + 1; }", "(int*)(n + 1)"),
    ("double f(const Shape &s) { return 0; }", "const Shape+ &s"),
    ("int g(int, Slab s) { return 1; } int f(Wide w) { return g(1, w); }", "g(int, Slab+ s)"),
    ("struct Twin { int width; }; Slab f(Twin t) { return t; }", "}\n<normalize Twin to Slab>\n"),
    ("struct None {}; void g(None+ &) {} void f(Slab s) { g(s); }", "<check Slab subsumed by None>"),
    ("struct Job { String name; }; void f(Job &j) { drop(j); }", "owning struct Job"),
    ("void f(String *p) { drop(p); }", "drop(*p)"),
    ("void g(owned String s) {} void f(owned String s) { g(s); g(s); }", "g(clone(s)); g(s);"),
    ("owning struct Job { String name; }; String f(owned Job j) { return j.name; }", "clone(j.name)"),
    ("void f(int a, size_t n) { auto t = 0; t += a; t /= n + 1; }", "(long)(n + 1)"),
    ("void f(double x) { printf(\"\\t%d%% %5d %d\", 1, x, 2); }", "%d%% %5g %d"),
    ("void f(int n) { scanf(\"%d\", n); }", "&n"),
    ("void f(String s) { printf(\"%s\", s); }", "c_str(s)"),
    ("void g(any+ x) { printf(\"%d\", x); } void f() { g(1); g(2.5); }", "(int)x"),
];

fn actions(editor: &mut Editor, only: Value) -> Value {
    let fault = editor.diagnostics("a.moot")[0].take();
    let context = json!({ "diagnostics": [fault], "only": only });
    let document = json!({ "uri": editor.uri("a.moot") });
    editor.ask(
        "textDocument/codeAction",
        json!({ "textDocument": document, "range": fault["range"], "context": context }),
    )
}

#[test]
fn a_fix_mends_its_fault() {
    let mut editor = Editor::with(&[("a.moot", "")]);
    for (program, expected) in CASES {
        editor.open("a.moot", &format!("{SHARED}{program}"));
        let offered = actions(&mut editor, json!(["quickfix"]));
        assert_eq!(offered[0]["diagnostics"][0], editor.diagnostics("a.moot")[0], "{program}");
        editor.apply(&offered[0]["edit"]);
        assert!(editor.text("a.moot").contains(expected), "{}", editor.text("a.moot"));
        assert_eq!(editor.diagnostics("a.moot"), json!([]), "{program}");
    }
}

#[test]
fn no_fix_edits_a_macro_or_suits_only_one_instance() {
    let generic = "void g(any+ x) { printf(\"%d\", x * 2); } void f() { g(1); g(2.5); }";
    for program in [generic, "int f(Slab s) { return WIDTH(s); }", "int *f(long n) { return SUM(n, 1); }"] {
        let mut editor = Editor::with(&[("a.moot", &format!("{SHARED}{program}"))]);
        assert_eq!(actions(&mut editor, Value::Null), json!([]), "{program}");
    }
}

#[test]
fn only_the_asked_lines_and_kinds_get_fixes() {
    let mut editor =
        Editor::with(&[("a.moot", "int count;\nint f() { return cuont; }\nint g() { return fabz(1); }")]);
    assert_eq!(each(&actions(&mut editor, Value::Null), |it| text(&it["title"]).into()), ["Write `count`"]);
    assert_eq!(actions(&mut editor, json!(["refactor"])), json!([]));
}

#[test]
fn an_editor_without_literals_gets_a_command() {
    let source = "int count; int f() { return cuont; }";
    let mut editor = Editor::start(&[("a.moot", source)], &[], json!({ "workspace": { "applyEdit": true } }));
    let command = actions(&mut editor, Value::Null)[0].take();
    assert_eq!(editor.capabilities["executeCommandProvider"]["commands"], json!([command["command"]]));
    editor.ask("workspace/executeCommand", command);
    let request = editor.asked.pop().unwrap();
    assert_eq!(request.method, "workspace/applyEdit");
    editor.apply(&request.params["edit"]);
    assert_eq!(editor.text("a.moot"), source.replace("cuont", "count"));
}
