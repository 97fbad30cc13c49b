//! Text that changes, and is often faulty.

use serde_json::{Value, json};

use crate::editor::{Editor, each, text};

const BANK: &str = "\
struct Owner { char *name; };
struct Account { Owner *owner; int cents; };
struct Savings { Owner *owner; int cents; double rate; };
int balance(Account+ account) { return account.cents; }
void pay(Account+ &account, int cents) { account.cents += cents; }
void greet(Owner *owner) { puts(owner->name); }
void unused(Savings+ later) {
  /*unused*/
}
int main() {
  Savings mine = {};
  { int hidden = 0; }
  /*main*/
  for (int i = 0; i < 2; i++) pay(mine, i);
  any+ total = balance(mine);
  return total;
}
";

#[test]
fn diagnostics_follow_the_edits() {
    let mut editor = Editor::with(&[("a.moot", BANK)]);
    assert_eq!(editor.faults("a.moot"), [""; 0]);
    editor.replace("a.moot", "balance(mine)", "balanse(mine)");
    editor.replace("a.moot", "name); }", "name) }");
    assert_eq!(editor.faults("a.moot"), ["5:44 syntax", "14:15 unknown-name"]);
    assert_eq!(
        editor.diagnostics("a.moot")[1]["message"],
        "unknown name `balanse`\nhelp: did you mean `balance`?"
    );
    let document = json!({ "uri": editor.uri("a.moot"), "version": 3 });
    editor.tell(
        "textDocument/didChange",
        json!({ "textDocument": document, "contentChanges": [{ "text": BANK }] }),
    );
    assert_eq!(editor.faults("a.moot"), [""; 0]);
}

/// The labels that are offered once `typed` has taken the place of `comment`.
fn offered(comment: &str, typed: &str) -> Vec<String> {
    let mut editor = Editor::with(&[("a.moot", BANK)]);
    editor.replace("a.moot", comment, &format!("/**/{}", typed.replace('‸', "")));
    each(&editor.ask_at("completion", "a.moot", &format!("/**/{typed}")), |it| text(&it["label"]).into())
}

#[test]
fn a_dot_offers_fields_and_the_functions_that_accept_the_value() {
    let expected = ["cents", "owner", "rate", "balance", "pay", "unused"];
    for typed in ["mine.‸", "mine.ce‸", "pay(mine, abs(mine.‸", "if (mine.‸) {}", "int x = 1 + (mine).‸;"]
    {
        assert_eq!(offered("/*main*/", typed), expected, "after {typed}");
    }
    assert_eq!(offered("/*unused*/", "later.‸"), expected);
    assert_eq!(offered("/*unused*/", "any+ copy = later;\n  copy.owner->‸"), ["name", "greet"]);
    assert_eq!(offered("/*main*/", "nobody.‸"), [""; 0]);
}

#[test]
fn a_function_after_a_dot_takes_the_value_as_its_argument() {
    let mut editor = Editor::with(&[("a.moot", BANK)]);
    editor.replace("a.moot", "/*main*/", "mine.ba");
    let items = editor.ask_at("completion", "a.moot", "mine.ba‸");
    let item = items.as_array().unwrap().iter().find(|it| it["label"] == "balance").unwrap();
    let range = |start, end| json!({ "start": { "line": 12, "character": start }, "end": { "line": 12, "character": end } });
    assert_eq!(item["textEdit"], json!({ "range": range(7, 9), "newText": "balance(mine)" }));
    assert_eq!(item["additionalTextEdits"], json!([{ "range": range(2, 7), "newText": "" }]));
}

#[test]
fn elsewhere_the_names_in_scope_are_offered() {
    let labels = offered("/*main*/", "m‸");
    assert_eq!(labels[0], "mine");
    for (name, is_offered) in
        [("balance", true), ("Owner", true), ("memcpy", true), ("hidden", false), ("total", false)]
    {
        assert_eq!(labels.iter().any(|it| it == name), is_offered, "{name}");
    }
}

#[test]
fn a_half_typed_function_keeps_its_types() {
    for typed in ["pay(mine, ", "if (mine.cents > ", "while (1) {", "int ) ) = ] ;", "puts(\"open"] {
        let mut editor = Editor::with(&[("a.moot", BANK)]);
        editor.replace("a.moot", "/*main*/", typed);
        assert_eq!(editor.faults("a.moot").len(), 1, "after {typed}: {}", editor.diagnostics("a.moot"));
        let hover = editor.ask_at("hover", "a.moot", "return ‸total");
        assert_eq!(hover["contents"]["value"], "```moot\nany+ total\nint\n```", "after {typed}");
    }
}

#[test]
fn every_request_is_answered_while_a_program_is_typed() {
    let mut editor = Editor::with(&[("a.moot", "/*end*/")]);
    for chunk in BANK.as_bytes().chunks(7) {
        editor.replace("a.moot", "/*end*/", &format!("{}/*end*/", str::from_utf8(chunk).unwrap()));
        for method in [
            "hover",
            "definition",
            "references",
            "completion",
            "prepareTypeHierarchy",
            "inlayHint",
            "documentSymbol",
            "signatureHelp",
        ] {
            editor.ask_at(method, "a.moot", "‸/*end*/");
        }
    }
    assert_eq!(editor.faults("a.moot"), [""; 0]);
}

#[test]
fn columns_count_in_the_agreed_encoding() {
    let source = "int a;\r\n/*é𝄞*/ int b = c;\r\n";
    for (offered, chosen, column) in [
        (json!(null), "utf-16", 16),
        (json!(["utf-8"]), "utf-8", 19),
        (json!(["ebcdic", "utf-32"]), "utf-32", 15),
    ] {
        let mut editor =
            Editor::start(&[("a.moot", source)], &[], json!({ "general": { "positionEncodings": offered } }));
        assert_eq!(editor.capabilities["positionEncoding"], chosen);
        assert_eq!(editor.faults("a.moot"), [format!("1:{column} unknown-name")]);
        let (range, document) =
            (editor.diagnostics("a.moot")[0]["range"].take(), json!({ "uri": editor.uri("a.moot") }));
        editor.tell(
            "textDocument/didChange",
            json!({ "textDocument": document, "contentChanges": [{ "range": range, "text": "a" }] }),
        );
        let found = editor
            .ask("textDocument/definition", json!({ "textDocument": document, "position": range["start"] }));
        assert_eq!(found[0]["range"]["start"], json!({ "line": 0, "character": 4 }));
    }
}

#[test]
fn wrong_messages_get_errors_and_the_server_goes_on() {
    let mut editor = Editor::with(&[("a.moot", BANK)]);
    let document = json!({ "uri": editor.uri("a.moot") });
    assert_eq!(editor.try_ask("textDocument/unheardOf", json!({})).unwrap_err().code, -32601);
    assert_eq!(
        editor.try_ask("textDocument/hover", json!({ "textDocument": document })).unwrap_err().code,
        -32602
    );
    editor.tell("textDocument/didChange", json!(7));
    let far = json!({ "line": 9999, "character": 9999 });
    for document in [&document, &json!({ "uri": editor.uri("absent/b.moot") })] {
        assert_eq!(
            editor.ask("textDocument/hover", json!({ "textDocument": document, "position": far })),
            Value::Null
        );
    }
    let change =
        json!({ "range": { "start": far, "end": { "line": 0, "character": 0 } }, "text": "int x = y;" });
    editor.tell("textDocument/didChange", json!({ "textDocument": document, "contentChanges": [change] }));
    assert_eq!(editor.faults("a.moot"), ["17:8 unknown-name"]);
    assert_eq!(editor.ask("shutdown", Value::Null), Value::Null);
    assert_eq!(editor.try_ask("textDocument/hover", json!({})).unwrap_err().code, -32600);
    assert_eq!(editor.exit(), Some(0));
    assert_eq!(Editor::with(&[("a.moot", "")]).exit(), Some(1));
}
