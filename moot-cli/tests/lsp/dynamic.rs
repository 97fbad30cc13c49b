//! Each request, on dynamic types, the calls that they choose, and rows.

use serde_json::json;

use crate::editor::{Editor, each, text};

const FILE: &str = "main.moot";

const PROGRAM: &str = "\
#include <moot/soa.moot>
protocoltype Shape;
double AREA(Shape shape);
struct Circle { int id; double radius; };
struct Square { int id; float side; };
struct Tile { int id; float side; char mark; };
dynamic AnyShape : Shape;
dynamic Round { Circle, int };
double AREA(Circle circle) { return 3 * circle.radius * circle.radius; }
double AREA(Square+ square) { return square.side * square.side; }
double rim(Circle circle) { return 6 * circle.radius; }
bool operator!(Circle) { return false; }
bool operator!(Square+) { return true; }
int main() {
  AnyShape shape = Circle{1, 2};
  owned Soa<Circle> circles = {};
  for (any+ &row : circles) row.radius = AREA(row);
  return AREA(shape) + shape.id + !shape;
}
";

fn editor() -> Editor {
    let mut editor = Editor::with(&[(FILE, PROGRAM)]);
    editor.open(FILE, PROGRAM);
    assert_eq!(editor.faults(FILE), [""; 0]);
    editor
}

#[test]
fn hover_shows_members_and_what_a_call_can_reach() {
    let mut editor = editor();
    let size = "// 24 bytes, aligned to 8, with a tag of type unsigned char";
    let any_shape = format!("dynamic AnyShape : Shape\n// holds one of Circle, Square, Tile\n{size}");
    for (marked, code) in [
        ("dynamic ‸AnyShape", &any_shape[..]),
        ("‸AnyShape shape", &any_shape),
        ("‸Round", &format!("dynamic Round {{ Circle, int }}\n// holds one of Circle, int\n{size}")),
        (
            "‸AREA(shape)",
            "// chosen at run time among\ndouble AREA(Circle circle)\ndouble AREA(Square+ square)\n\
             double AREA(Square)\ndouble AREA(Tile)",
        ),
        ("‸AREA(row)", "double AREA(Circle circle)"),
        ("double ‸AREA(Circle", "double AREA(Circle circle)"),
        ("shape.‸id", "int id"),
        ("‸row.radius", "any+ &row\nRow<Circle>\n// stands for a Circle whose fields lie apart"),
    ] {
        let hover = editor.ask_at("hover", FILE, marked);
        assert_eq!(hover["contents"]["value"], format!("```moot\n{code}\n```"), "at {marked}");
    }
}

#[test]
fn calls_and_fields_lead_to_all_that_they_can_reach() {
    let mut editor = editor();
    for (method, marked, expected) in [
        ("definition", "‸AREA(shape)", "8:7 9:7"),
        ("definition", "‸!shape", "11:5 12:5"),
        ("definition", "shape.‸id", "3:20 4:20 5:18"),
        ("definition", "row.‸radius", "3:31"),
        ("definition", "‸AnyShape shape", "6:8"),
        ("references", "‸AREA(Circle", "2:7 8:7 16:41 17:9"),
        ("references", "‸AREA(Square+", "2:7 9:7 17:9"),
        ("references", "Tile { int ‸id", "5:18 17:29"),
    ] {
        let places = editor.places(method, FILE, marked).join(" ").replace("main.moot:", "");
        assert_eq!(places, expected, "{method} at {marked}");
    }
}

#[test]
fn the_outline_and_the_hints_name_dynamic_types_and_rows() {
    let mut editor = editor();
    let document = json!({ "uri": editor.uri(FILE) });
    let symbols = editor.ask("textDocument/documentSymbol", json!({ "textDocument": document }));
    let symbols = each(&symbols, |it| format!("{} = {}", text(&it["name"]), text(&it["detail"])));
    assert_eq!(symbols[5..7], ["AnyShape = dynamic : Shape", "Round = dynamic { Circle, int }"]);
    let range = json!({ "start": { "line": 9, "character": 0 }, "end": { "line": 18, "character": 0 } });
    let hints = editor.ask("textDocument/inlayHint", json!({ "textDocument": document, "range": range }));
    let labels = each(&hints, |it| text(&it["label"]).into());
    assert_eq!(labels, [": Square | Tile", ": Square | Tile", ": Row<Circle>"]);
}

#[test]
fn completion_offers_what_all_members_have_and_what_a_rows_struct_has() {
    let mut editor = editor();
    for (marked, offered, hidden) in [
        ("shape.‸id", "id AREA", "radius side rim as_Circle"),
        ("row.‸radius", "id radius AREA rim", "side each"),
        ("return ‸AREA", "dynamic dynamic_cast AnyShape", "row"),
    ] {
        let labels = each(&editor.ask_at("completion", FILE, marked), |it| text(&it["label"]).into());
        let has = |name: &str| labels.iter().any(|it| it == name);
        assert!(offered.split(' ').all(has) && !hidden.split(' ').any(has), "at {marked}: {labels:?}");
    }
}
