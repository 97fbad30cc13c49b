//! Each request, on a valid program.

use serde_json::{Value, json};

use crate::editor::{Editor, each, text};

const ANIMALS: &str = "\
protocoltype Noisy;
int VOLUME(Noisy animal);
struct Dog { int size; };
struct Hound { int size; double nose; };
/// How loud it barks.
int VOLUME(Dog+ dog) { return dog.size; }
int VOLUME(Hound+ hound) { return 2 * VOLUME([^Dog]hound); }
bool operator<(Dog+ a, Dog+ b) { return a.size < b.size; }
any+ twice(Noisy+ animal) {
  any+ once = VOLUME(animal);
  return once + once;
}
";

const MAIN: &str = "\
#include <moot/vec.moot>
#define HALF(x) (x / 2)
int main() {
  Dog rex = {1};
  Hound max = {.size = 2};
  Vec<Dog> pack = {};
  push(pack, rex);
  any+ scent = HALF(max.nose);
  return twice(rex) + twice(max) + (rex < max) + abs(VOLUME(max));
}
";

fn editor() -> Editor {
    let mut editor = Editor::with(&[("main.moot", MAIN), ("animals.moot", ANIMALS)]);
    editor.open("animals.moot", ANIMALS);
    assert_eq!([editor.faults("main.moot"), editor.faults("animals.moot")].concat(), [""; 0]);
    editor
}

#[test]
fn hover_says_what_each_plus_became() {
    let mut editor = editor();
    for (file, marked, code) in [
        (
            "animals.moot",
            "VOLUME(ani‸mal)",
            "Noisy+ animal\nDog  // in int twice(Dog)\nHound  // in int twice(Hound)",
        ),
        (
            "animals.moot",
            "twice(Noisy‸+",
            "protocoltype Noisy\nDog  // in int twice(Dog)\nHound  // in int twice(Hound)",
        ),
        ("animals.moot", "any+ ‸twice", "any+ twice(Noisy+ animal)\nint twice(Dog)\nint twice(Hound)"),
        ("main.moot", "‸scent", "any+ scent\ndouble"),
        ("main.moot", "tw‸ice(max)", "any+ twice(Noisy+ animal)\nint twice(Hound)"),
        ("main.moot", "rex ‸< max", "bool operator<(Dog+ a, Dog+ b)\nbool operator<(Dog, Hound)"),
        ("main.moot", "twice(rex) ‸+", "int"),
        ("main.moot", "max.‸nose", "double nose"),
        ("main.moot", "‸Hound max", "struct Hound { int size; double nose; }"),
        ("main.moot", "= ‸HALF", "#define HALF(x) (x / 2)\n(max.nose / 2)"),
        ("main.moot", "‸abs", "int abs(int)"),
    ] {
        let hover = editor.ask_at("hover", file, marked);
        assert_eq!(hover["contents"]["value"], format!("```moot\n{code}\n```"), "at {marked}");
    }
    let hover = editor.ask_at("hover", "animals.moot", "* ‸VOLUME");
    assert!(text(&hover["contents"]["value"]).ends_with("```\nHow loud it barks."), "{hover}");
    assert_eq!(editor.ask_at("hover", "main.moot", "int main() {‸"), Value::Null);
}

#[test]
fn hints_list_the_types_of_all_instances() {
    let mut editor = editor();
    let range = json!({ "start": { "line": 8, "character": 0 }, "end": { "line": 12, "character": 0 } });
    let hints = editor.ask(
        "textDocument/inlayHint",
        json!({ "textDocument": { "uri": editor.uri("animals.moot") }, "range": range }),
    );
    let words = each(&hints, |it| {
        format!("{}:{}{}", it["position"]["line"], it["position"]["character"], text(&it["label"]))
    });
    assert_eq!(words, ["8:4: int", "8:24: Dog | Hound", "9:11: int"]);
    assert_eq!(hints[1]["tooltip"], "Dog  // in int twice(Dog)\nHound  // in int twice(Hound)");
}

#[test]
fn a_call_leads_to_the_definition_that_it_resolves_to() {
    let mut editor = editor();
    for (file, marked, expected) in [
        ("main.moot", "‸VOLUME(max)", &["animals.moot:6:4"][..]),
        ("animals.moot", "* ‸VOLUME", &["animals.moot:5:4"]),
        ("animals.moot", "= ‸VOLUME", &["animals.moot:5:4", "animals.moot:6:4"]),
        ("animals.moot", "‸VOLUME(Noisy", &["animals.moot:5:4", "animals.moot:6:4"]),
        ("animals.moot", "< b.‸size", &["animals.moot:3:19"]),
        ("main.moot", "rex ‸< max", &["animals.moot:7:5"]),
        ("main.moot", "HALF(‸max", &["main.moot:4:8"]),
        ("main.moot", "Vec<‸Dog>", &["animals.moot:2:7"]),
        ("main.moot", "= ‸HALF", &["main.moot:1:8"]),
        ("main.moot", "‸abs", &[]),
    ] {
        assert_eq!(editor.places("definition", file, marked), expected, "at {marked}");
    }
}

#[test]
fn the_library_can_be_opened_and_asked_about() {
    let mut editor = editor();
    let location = editor.ask_at("definition", "main.moot", "‸push")[0].take();
    let source = std::fs::read_to_string(text(&location["uri"]).strip_prefix("file://").unwrap()).unwrap();
    let line = source.lines().nth(location["range"]["start"]["line"].as_u64().unwrap() as usize).unwrap();
    assert!(line.contains(" push("), "{line}");
    editor.open(text(&location["uri"]), &source);
    let hover = editor.ask(
        "textDocument/hover",
        json!({ "textDocument": { "uri": location["uri"] }, "position": location["range"]["start"] }),
    );
    assert!(text(&hover["contents"]["value"]).contains("push(Vec<Dog>&"), "{hover}");
    assert_eq!(editor.faults(text(&location["uri"])), [""; 0]);
}

#[test]
fn references_tell_overloads_and_scopes_apart() {
    let mut editor = editor();
    for (marked, expected) in [
        (
            "‸VOLUME(Hound",
            &["animals.moot:1:4", "animals.moot:6:4", "animals.moot:9:14", "main.moot:8:53"][..],
        ),
        ("‸operator<", &["animals.moot:7:5", "main.moot:8:36"]),
        ("Noisy+ ‸animal", &["animals.moot:8:18", "animals.moot:9:21"]),
        ("double ‸nose", &["animals.moot:3:32", "main.moot:7:24"]),
        ("struct ‸Hound", &["animals.moot:3:7", "animals.moot:6:11", "main.moot:4:2"]),
    ] {
        let mut places = editor.places("references", "animals.moot", marked);
        places.retain(|it| !it.starts_with("protocols.moot"));
        assert_eq!(places, expected, "at {marked}");
    }
}

#[test]
fn symbols_outline_the_document() {
    let mut editor = editor();
    let symbols = editor
        .ask("textDocument/documentSymbol", json!({ "textDocument": { "uri": editor.uri("animals.moot") } }));
    let expected =
        ["Noisy 11", "VOLUME 12", "Dog 23", "Hound 23", "VOLUME 12", "VOLUME 12", "operator< 12", "twice 12"];
    assert_eq!(each(&symbols, |it| format!("{} {}", text(&it["name"]), it["kind"])), expected);
    assert_eq!(each(&symbols[3]["children"], |it| text(&it["name"]).into()), ["size", "nose"]);
    assert_eq!(
        symbols[7]["range"],
        json!({ "start": { "line": 8, "character": 0 }, "end": { "line": 11, "character": 1 } })
    );
}

#[test]
fn the_type_hierarchy_is_the_inferred_one() {
    let mut editor = editor();
    let names = |items: &Value| each(items, |it| text(&it["name"]).into());
    for marked in ["‸Dog rex", "twice(‸rex)"] {
        let items = editor.ask_at("prepareTypeHierarchy", "main.moot", marked);
        assert_eq!(names(&items), ["Dog"]);
        assert_eq!(names(&editor.ask("typeHierarchy/subtypes", json!({ "item": items[0] }))), ["Hound"]);
        let above = editor.ask("typeHierarchy/supertypes", json!({ "item": items[0] }));
        assert_eq!(names(&above), ["Noisy", "Ordered"]);
        assert_eq!(names(&editor.ask("typeHierarchy/supertypes", json!({ "item": above[0] }))), ["any"]);
    }
}
