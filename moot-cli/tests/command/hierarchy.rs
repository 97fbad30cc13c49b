//! `moot hierarchy` and `moot explain`.

use serde_json::{Value, json};

use crate::folder::{Folder, checkout};

const PARCELS: &str = "\
protocoltype Weighed;
double WEIGHT(Weighed thing);
struct Letter { uint16_t grams; };
struct Note { uint16_t grams; };
struct Place { int x; };
struct Parcel { uint16_t grams; int x; };
struct Van { Parcel *load; Place at; };
double WEIGHT(Letter+ letter) { return letter.grams; }
double WEIGHT(double kilos) { return kilos * 1000; }
";

fn parcels() -> Folder {
    Folder::with(&[("a.moot", PARCELS)])
}

#[test]
fn the_manual_shows_what_the_commands_print() {
    let page = std::fs::read_to_string(checkout().join("docs/hierarchy.md")).unwrap();
    let blocks = |start: &'static str| page.split(start).skip(1).map(|it| it.split_once("```").unwrap().0);
    let folder = Folder::with(&[("post.moot", blocks("```moot\n").next().unwrap())]);
    assert_eq!(blocks("```console\n$ moot ").count(), 3);
    for (arguments, expected) in blocks("```console\n$ moot ").map(|it| it.split_once('\n').unwrap()) {
        assert_eq!(folder.moot(arguments).success(), expected);
    }
}

#[test]
fn around_keeps_what_is_above_and_below() {
    let expected = "\
any
└── Place
    │   int x
    └── Parcel
            uint16_t grams
            int x
";
    assert_eq!(parcels().moot("hierarchy --fields --around Place .").success(), expected);
    assert_eq!(parcels().moot("hierarchy --around char* .").success(), "any\n└── char*\n");
}

#[test]
fn the_library_shows_only_where_the_program_meets_it() {
    let source = "#include <moot/vec.moot>\nstruct Cell { int *at; };\ntypedef Vec<Cell> Row;";
    let folder = Folder::with(&[("a.moot", source)]);
    assert_eq!(folder.moot("hierarchy .").success(), "any\n├── Cell\n└── Iterable\n    └── Row\n");
    assert!(folder.moot("hierarchy --all .").success().contains("── Vec\n"));
}

#[test]
fn json_has_the_classes_their_places_and_their_parts() {
    let json: Value =
        serde_json::from_str(&parcels().moot("hierarchy --format json --fields .").success()).unwrap();
    let class = |name: &str| {
        json["classes"].as_array().unwrap().iter().find(|it| it["types"][0]["name"] == name).unwrap()
    };
    assert_eq!(class("Parcel")["subsumed_by"], json!([class("Place")["id"], class("Letter")["id"]]));
    assert_eq!(class("Van")["types"][0]["fields"][0]["holds"], class("Parcel")["id"]);
    let expected = json!({
        "name": "Letter", "kind": "struct", "file": "a.moot", "line": 3, "column": 8,
        "fields": [{ "name": "grams", "declaration": "uint16_t grams", "holds": null }],
        "operations": ["double WEIGHT(Letter+ letter)"],
    });
    assert_eq!(class("Letter")["types"][0], expected);
    assert_eq!(class("Letter")["types"][1]["name"], "Note");
}

#[test]
fn mermaid_has_inheritance_and_aggregation() {
    let text = parcels().moot("hierarchy --format mermaid --fields .").success();
    let lines = [
        "classDiagram",
        "  class t1[\"Weighed\"]",
        "  t1 : double WEIGHT(Weighed thing)",
        "  t0 <|-- t1",
        "  t3 : Parcel #42;load",
        "  t3 o-- t2 : at",
    ];
    lines.iter().for_each(|line| assert!(text.lines().any(|it| it == *line), "no `{line}` in:\n{text}"));
}

const AWKWARD: &str =
    "struct Größe { int a[2]; };\nbool operator<(Größe &a, char b[sizeof \"\\\\N</td>\"]) { return 0; }";

#[test]
fn dot_keeps_text_as_text() {
    let text = Folder::with(&[("a.moot", AWKWARD)]).moot("hierarchy --format dot --fields .").success();
    assert!(
        text.contains("bool operator&#60;(Größe &#38;a, char b&#91;sizeof &#34;\\\\\\\\N&#60;/td&#62;"),
        "{text}"
    );
    assert!(text.contains("  t0 -> t1;\n"));
}

#[test]
#[ignore = "needs Graphviz"]
fn graphviz_draws_the_text_as_written() {
    let folder = Folder::with(&[("a.moot", AWKWARD), ("b.moot", PARCELS)]);
    folder.write("a.dot", &folder.moot("hierarchy --format dot --fields .").success());
    let drawn = folder.run("dot", "-Tsvg a.dot").expect(0, &[]);
    assert_eq!(drawn.messages, "");
    assert!(
        drawn.output.contains("(Größe &amp;a, char b[sizeof &quot;\\\\N&lt;/td&gt;&quot;])"),
        "{}",
        drawn.output
    );
}

#[test]
fn explain_gives_each_reason_and_its_place() {
    let expected = "\
Weighed subsumes Parcel
  `double WEIGHT(Weighed thing)`  (a.moot:2:8)
    is met by `double WEIGHT(Letter+ letter)`  (a.moot:8:8)
Letter subsumes Parcel
  it has `uint16_t grams`  (a.moot:6:26)
  `double WEIGHT(Letter+ letter)`  (a.moot:8:8)
    serves Parcel too
Weighed subsumes Letter
  `double WEIGHT(Weighed thing)`  (a.moot:2:8)
    is met by `double WEIGHT(Letter+ letter)`  (a.moot:8:8)
Weighed is declared at a.moot:1:14
Parcel is declared at a.moot:6:8
";
    assert_eq!(parcels().moot("explain Parcel Weighed .").success(), expected);
    assert!(parcels().moot("explain Note Letter .").success().contains("so the two are equivalent"));
}

#[test]
fn explain_gives_the_root_cause() {
    let expected = "\
Weighed does not subsume Van
  missing: WEIGHT( (Van) );
  demanded by `double WEIGHT(Weighed thing)`  (a.moot:2:8)
  help: define `double WEIGHT(Van+)`
Weighed is declared at a.moot:1:14
Van is declared at a.moot:7:8
";
    assert_eq!(parcels().moot("explain Van Weighed .").success(), expected);
    let text = parcels().moot("explain Place* Parcel* .").success();
    assert!(text.contains("missing: (*(Place*)).grams;\nPlace* subsumes Parcel*, though"), "{text}");
}

#[test]
fn a_faulty_program_is_explained_too() {
    let folder = Folder::with(&[("a.moot", PARCELS), ("b.moot", "<check Van subsumed by Weighed>")]);
    let outcome = folder.moot("explain Van Weighed .").expect(1, &["b.moot:1:1"]);
    assert!(outcome.output.contains("missing: WEIGHT( (Van) );"));
}

#[test]
fn what_is_no_type_is_a_wrong_call() {
    parcels().moot("explain Parcl Weighed .").expect(2, &["`Parcl` is not a type", "did you mean `Parcel`?"]);
    parcels().moot("explain Van WEIGHT .").expect(2, &["`WEIGHT` is not a type"]);
    parcels().moot("hierarchy --around Van>; .").expect(2, &["`Van>;` is not a type"]);
    parcels().moot("explain Van Weighed").expect(2, &["<PATH>"]);
}

const POINTS: &str = "\
#include <moot/hash_map.moot>
parametertype T;
parametervalue size_t N;
struct Point { T at[N]; };
double first(Point<double, N> p, int skipped = 0) { return p.at[skipped]; }
Point<T, N + 1> longer(Point<T, N> p) { return {}; }
int main() {
  Point<double, 2> flat = {};
  Point<int, 2> cell = {};
  return [&] { return first(longer(flat)); }();
}
";

#[test]
fn values_stand_below_their_hole_and_closures_are_left_out() {
    let folder = Folder::with(&[("a.moot", POINTS)]);
    let expected = "\
any = T
└── Point
    ├── Point<int, 2>
    └── Point<double, N>
        ├── Point<double, 2>
        └── Point<double, 3>
";
    assert_eq!(folder.moot("hierarchy .").success(), expected);
    assert_eq!(folder.moot("hierarchy --fields .").success().matches("first(").count(), 1);
    let all = folder.moot("hierarchy --all .").success();
    assert!(all.starts_with("any = T\n") && !all.contains("lambda"), "{all}");
}

#[test]
fn explain_compares_values() {
    let folder = Folder::with(&[("a.moot", POINTS)]);
    for (types, line) in [
        ("Point<double,3> Point<double,N>", "  as their elements do, and N stands for any length\n"),
        ("Point<double,3> Point<double,2>", "  N must be 2, but it is 3\n"),
        ("Point<double,N> Point<double,2>", "  N must be 2, but it is any value\n"),
    ] {
        let said = folder.moot(&format!("explain {types} .")).success();
        assert!(said.contains(line), "{said}");
    }
}

const SHAPES: &str = "\
#include <moot/mixed.moot>
#include <moot/soa.moot>
protocoltype Shape;
double AREA(Shape shape);
struct Circle { double radius; };
struct Square { float side; };
struct Cube { float side; int depth; };
struct Tile { int id; float side; };
dynamic AnyShape { Circle, Square };
dynamic Loose { Circle, int };
double AREA(Circle circle) { return 3 * circle.radius * circle.radius; }
double AREA(Square+ square) { return square.side * square.side; }
double first(Soa<Tile> &tiles, Mixed<AnyShape> &) { return AREA(tiles[0]); }
";

#[test]
fn every_format_shows_members_and_leaves_out_rows() {
    let folder = Folder::with(&[("a.moot", SHAPES)]);
    for format in ["tree", "dot", "mermaid"] {
        let said = folder.moot(&format!("hierarchy --all --format {format} .")).success();
        assert!(said.contains("one of Circle, Square") && said.contains("one of Circle, int"), "{said}");
        assert!(["row of", "Columns", "MootVecs"].iter().all(|it| !said.contains(it)), "{said}");
    }
    let said = folder.moot("hierarchy --format json --around AnyShape .").success();
    let said: Value = serde_json::from_str(&said).unwrap();
    let last = &said["classes"].as_array().unwrap().last().unwrap()["types"][0];
    assert_eq!([&last["kind"], &last["members"]], [&json!("dynamic"), &json!(["Circle", "Square"])]);
}

#[test]
fn explain_knows_the_dynamic_relation_and_members() {
    let folder = Folder::with(&[("a.moot", SHAPES)]);
    for (types, lines) in [
        ("Cube Square", "related dynamically too: `dynamic_cast<Square *>` takes a pointer to Cube\n"),
        ("Tile Square", "not related dynamically: `side` is at byte 0 of Square, but at byte 4 of Tile\n"),
        ("AnyShape Shape", "AnyShape\n  as it does each member: Circle, Square\nShape subsumes Circle\n"),
        ("Loose Shape", "  it may hold int\nShape does not subsume int\n  missing: AREA( (int) );\n"),
        ("Circle Loose", "Circle is a member of Loose, though, and converts to it\n"),
    ] {
        let said = folder.moot(&format!("explain {types} .")).success();
        assert!(said.contains(lines), "{said}");
    }
    for types in ["Circle Shape", "Circle Square", "Circle Circle"] {
        assert!(!folder.moot(&format!("explain {types} .")).success().contains("dynamically"), "{types}");
    }
}
