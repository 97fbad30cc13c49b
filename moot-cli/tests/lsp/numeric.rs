//! Each request, on bound holes, lambdas, `for fields`, default arguments, `using` and `enum class`.

use serde_json::json;

use crate::editor::{Editor, each, text};

const FILE: &str = "main.moot";

const PROGRAM: &str = "\
parametertype T;
parametervalue size_t N;
struct Point { T at[N]; };
using Space = Point<double, 3>;
enum class Side { left, right };
enum class Answer { right, wrong };
struct Sample { int hour; double level; };
const int SKIPPED = 0;
T total(Point<T, N> p, int from = SKIPPED) {
  T sum = 0;
  for (size_t i = from; i < N; i++) sum += p.at[i];
  return sum;
}
void clear(any+ &record) {
  for fields (any+ &part : record) part = 0;
}
int main() {
  using Cell = Point<int, 2>;
  Space here = {};
  Cell cell = {};
  Sample sample;
  clear(sample);
  int limit = 3, count = 0;
  any+ above = [limit, &count, step = 1](any+ x) { count += step; return x > limit; };
  any+ add = [&](int more) { count += more; };
  if (int found = above(1)) add(found);
  return above(total(here)) + total(cell, 1) + (int)Side::right + (int)Answer::right;
}
";

fn editor() -> Editor {
    let mut editor = Editor::with(&[(FILE, PROGRAM)]);
    editor.open(FILE, PROGRAM);
    assert_eq!(editor.faults(FILE), [""; 0]);
    editor
}

#[test]
fn hover_shows_bindings_captures_and_rounds() {
    let (mut editor, mut wrong) = (editor(), String::new());
    let closure = "the lambda of line 24\n[limit, &count, step = 1](any+ x)\n// captures a copy of int limit\n\
        // captures a reference to int count\n// captures a copy of int step\n\
        [limit, &count, step = 1](int) -> bool\n[limit, &count, step = 1](double) -> bool";
    for (marked, code) in [
        (
            "‸T sum",
            "parametertype T\nint  // in int total(Point<int, 2>, int)\ndouble  // in double total(Space, int)",
        ),
        (
            "i < ‸N",
            "parametervalue size_t N\n2  // in int total(Point<int, 2>, int)\n3  // in double total(Space, int)",
        ),
        (
            "Point<T, ‸N> p",
            "parametervalue size_t N\n2  // in int total(Point<int, 2>, int)\n3  // in double total(Space, int)",
        ),
        ("at[‸N]", "parametervalue size_t N"),
        ("‸total(here)", "T total(Point<T, N> p, int from = SKIPPED)\ndouble total(Space, int)"),
        (
            "int ‸from",
            "int from = SKIPPED\nint  // in int total(Point<int, 2>, int)\nint  // in double total(Space, int)",
        ),
        (
            "‸part = 0",
            "any+ &part\nint hour  // in void clear(Sample&)\ndouble level  // in void clear(Sample&)",
        ),
        ("‸Space here", "using Space = Point<double, 3>"),
        ("‸Cell cell", "using Cell = Point<int, 2>"),
        ("Side::‸right", "enum class Side { left, right }\nright = 1"),
        ("‸Answer::right", "enum class Answer { right, wrong }"),
        ("= ‸[limit", closure),
        ("‸above(1)", &format!("any+ above\n{closure}")),
        (
            "‸x > limit",
            "any+ x\nint  // in [limit, &count, step = 1](int) -> bool\n\
             double  // in [limit, &count, step = 1](double) -> bool",
        ),
        ("‸count += more", "int count"),
        ("+= ‸more", "int more"),
        (
            "‸step = 1",
            "step = 1\nint  // in [limit, &count, step = 1](int) -> bool\n\
             int  // in [limit, &count, step = 1](double) -> bool",
        ),
        ("add(‸found)", "int found"),
    ] {
        let hover = editor.ask_at("hover", FILE, marked);
        if hover["contents"]["value"] != format!("```moot\n{code}\n```") {
            wrong += &format!("at {marked}: {}\n", hover["contents"]["value"]);
        }
    }
    assert!(wrong.is_empty(), "{wrong}");
}

#[test]
fn hints_show_bindings_rounds_and_the_results_of_lambdas() {
    let mut editor = editor();
    let range = json!({ "start": { "line": 0, "character": 0 }, "end": { "line": 30, "character": 0 } });
    let request = json!({ "textDocument": { "uri": editor.uri(FILE) }, "range": range });
    let hints = each(&editor.ask("textDocument/inlayHint", request), |it| {
        format!("{}:{}{}", it["position"]["line"], it["position"]["character"], text(&it["label"]))
    });
    let expected = [
        "8:1 = int | double",
        "8:18 = 2 | 3",
        "13:23: Sample",
        "14:24: int | double",
        "23:35: int",
        "23:47: int | double",
        "23:48 -> bool",
        "24:26 -> void",
    ];
    assert_eq!(hints, expected);
}

#[test]
fn names_lead_to_their_declarations_and_their_uses() {
    let mut editor = editor();
    for (marked, declaration, references) in [
        ("i < ‸N", "1:22", &["1:22", "2:20", "8:17", "10:28"][..]),
        ("[‸limit", "22:6", &["22:6", "23:16", "23:77"]),
        ("‸count += more", "22:17", &["22:17", "23:24", "23:51", "24:29"]),
        ("+= ‸step", "23:31", &["23:31", "23:60"]),
        ("from = ‸SKIPPED", "7:10", &["7:10", "8:34"]),
        ("i = ‸from", "8:27", &["8:27", "10:18"]),
        ("‸total(here)", "8:2", &["8:2", "26:15", "26:30"]),
        ("‸part = 0", "14:20", &["14:20", "14:35"]),
        ("Side::‸right", "4:24", &["4:24", "26:58"]),
        ("‸Answer::right", "5:11", &["5:11", "26:71"]),
        ("‸Cell cell", "17:8", &["17:8", "19:2"]),
        ("add(‸found)", "25:10", &["25:10", "25:32"]),
    ] {
        let mut ask = |method| editor.places(method, FILE, marked).join(" ").replace("main.moot:", "");
        assert_eq!(
            (ask("definition"), ask("references")),
            (declaration.into(), references.join(" ")),
            "at {marked}"
        );
    }
}

#[test]
fn the_outline_has_only_what_is_written() {
    let mut editor = editor();
    let symbols =
        editor.ask("textDocument/documentSymbol", json!({ "textDocument": { "uri": editor.uri(FILE) } }));
    let names = each(&symbols, |it| text(&it["name"]).into());
    assert_eq!(names.join(" "), "T N Point Space Side Answer Sample SKIPPED total clear main");
    assert_eq!([&symbols[1]["detail"], &symbols[3]["detail"]], ["size_t", "Point<double, 3>"]);
    assert_eq!(each(&symbols[4]["children"], |it| text(&it["name"]).into()), ["left", "right"]);
}

#[test]
fn completion_follows_the_new_scopes() {
    let mut editor = editor();
    editor.replace(FILE, "int main", "#include <moot/hash_map.moot>\nint main");
    let labels = |editor: &mut Editor, marked| {
        each(&editor.ask_at("completion", FILE, marked), |it| text(&it["label"]).into())
    };
    for (marked, offered, hidden) in [
        ("return ‸x", "x step limit N parametervalue using fields subsumed", "more K"),
        ("+= ‸more", "more above", "x step"),
        ("add(‸found)", "found", "x more"),
        ("return ‸above", "add total", "found x step left"),
        ("‸part = 0", "part record", "sum"),
    ] {
        let labels = labels(&mut editor, marked);
        let has = |name: &str| labels.iter().any(|it| it == name);
        assert!(offered.split(' ').all(has) && !hidden.split(' ').any(has), "at {marked}: {labels:?}");
    }
    assert_eq!(labels(&mut editor, "Answer::‸right"), ["right", "wrong"]);
    editor.replace(FILE, "clear(sample);", "Side side = Side::");
    assert_eq!(labels(&mut editor, "= Side::‸"), ["left", "right"]);
    editor.replace(FILE, "Side side = Side::", "enum class Own { near, far }; int n = (int)Own::;");
    assert_eq!(labels(&mut editor, "Own::‸"), ["far", "near"]);
}
