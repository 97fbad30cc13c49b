//! Signature help, in finished calls and in those that are being typed.

use serde_json::Value;

use crate::editor::{Editor, each, text};

const PROGRAM: &str = "#define CLAMP(x, low, high) (x)
parametertype A; parametertype B;
struct Pair { A a; B b; };
typedef int (*Visit)(int item, void *state);
struct Table { Visit visit; };
int scale(int n);
int scale(int n) { return n; }
// Scales by a factor.
double scale(double é, double by = 2) { return é * by; }
int first(Pair+ p, int fallback) { return p.a; }
int main() {
  auto twice = [](any+ x, int times) { return x * times; };
  Table table = {};
  /*here*/
}
";

/// The active signature with its active parameter marked, where the `‸` of the statement is.
fn help(statement: &str) -> String {
    let mut editor = Editor::with(&[("a.moot", &PROGRAM.replace("/*here*/", &statement.replace('‸', "")))]);
    let help = editor.ask_at("signatureHelp", "a.moot", &format!("  {statement}"));
    let Some(active) = help["activeSignature"].as_u64() else { return help.to_string() };
    let signature = &help["signatures"][active as usize];
    let mut label: Vec<u16> = text(&signature["label"]).encode_utf16().collect();
    let offsets = &signature["parameters"][help["activeParameter"].as_u64().unwrap() as usize]["label"];
    for (offset, mark) in [(&offsets[1], '»'), (&offsets[0], '«')] {
        offset.as_u64().into_iter().for_each(|at| label.insert(at as usize, mark as u16));
    }
    String::from_utf16(&label).unwrap()
}

#[test]
fn the_definition_and_the_parameter_are_those_at_the_cursor() {
    for (statement, expected) in [
        ("scale(‸1);", "int scale(«int n»)"),
        ("scale(‸1.5);", "double scale(«double é», double by = 2)"),
        ("scale(1, ‸", "double scale(double é, «double by = 2»)"),
        ("scale(‸", "int scale(«int n»)"),
        ("scale(scale(1, 2), (3 + ‸4));", "double scale(double é, «double by = 2»)"),
        ("scale(1, scale(‸2));", "int scale(«int n»)"),
        ("first(Pair<int, int>{1, ‸2}, 3);", "int first(«Pair+ p», int fallback)"),
        ("printf(\"a, (b\" /* , */, 1, ‸2);", "int printf(const char *, «...»)"),
        ("CLAMP(1, ‸", "CLAMP(x, «low», high)"),
        ("twice(1, ‸2);", "twice(any+ x, «int times»)"),
        ("table.visit(1, ‸", "visit(int item, «void *state»)"),
        ("first(1, 2, ‸3);", "int first(Pair+ p, int fallback)"),
        ("scale(1)‸;", "null"),
        ("if (‸1) {}", "null"),
        ("scale(1; ‸", "null"),
        ("first([] { return ‸1; }, 2);", "null"),
    ] {
        assert_eq!(help(statement), expected, "in {statement}");
    }
}

#[test]
fn each_overload_is_listed_once_with_its_comments() {
    let mut editor = Editor::with(&[("a.moot", &PROGRAM.replace("/*here*/", "scale(1);"))]);
    let help = editor.ask_at("signatureHelp", "a.moot", "  scale(‸1);");
    let comments = |it: &Value| it["documentation"].as_str().unwrap_or_default().into();
    assert_eq!(each(&help["signatures"], comments), ["", "Scales by a factor."]);
}
