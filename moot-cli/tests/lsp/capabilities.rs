//! An editor gets nothing that it has not declared it can take.

use serde_json::{Value, json};

use crate::editor::{Editor, everything};

const PROGRAM: &str =
    "// A dog.\nstruct Dog { int size; };\nint f(Dog d, int n) { return f(d, n); }\nint twice; int twice;\n";

/// The part of the answer that `pick` takes, for an editor with no capabilities and for one with all.
fn compare(pick: impl Fn(&mut Editor) -> Value) -> [Value; 2] {
    [json!({}), everything()]
        .map(|capabilities| pick(&mut Editor::start(&[("a.moot", PROGRAM)], &[], capabilities)))
}

#[test]
fn hovers_are_plain_or_markdown() {
    let plain = json!({ "kind": "plaintext", "value": "struct Dog { int size; }\n\nA dog." });
    let markdown = json!({ "kind": "markdown", "value": "```moot\nstruct Dog { int size; }\n```\nA dog." });
    assert_eq!(
        compare(|editor| editor.ask_at("hover", "a.moot", "(‸Dog")["contents"].take()),
        [plain, markdown]
    );
}

#[test]
fn symbols_are_flat_or_nested_and_of_known_kinds() {
    let [flat, nested] = compare(|editor| editor.ask_at("documentSymbol", "a.moot", "‸Dog"));
    assert_eq!([&flat[0]["kind"], &nested[0]["kind"]], [5, 23]);
    assert_eq!([&flat[1]["containerName"], &nested[0]["children"][0]["name"]], ["Dog", "size"]);
    assert!(flat[0]["location"]["uri"].is_string() && flat[0]["children"].is_null());
    assert_eq!(
        compare(|editor| editor.ask("workspace/symbol", json!({ "query": "Dog" }))[0]["kind"].take()),
        [5, 23]
    );
    let completed = |editor: &mut Editor| {
        let items = editor.ask_at("completion", "a.moot", "return ‸f");
        items.as_array().unwrap().iter().find(|it| it["label"] == "Dog").unwrap()["kind"].clone()
    };
    assert_eq!(compare(completed), [7, 22]);
}

#[test]
fn parameters_are_texts_or_offsets() {
    let label = |editor: &mut Editor| {
        editor.ask_at("signatureHelp", "a.moot", "f(‸d, n)")["signatures"][0]["parameters"][1]["label"].take()
    };
    assert_eq!(compare(label), [json!("int n"), json!([13, 18])]);
}

#[test]
fn edits_have_versions_or_none() {
    let [plain, versioned] = compare(|editor| {
        let (document, position) =
            (json!({ "uri": editor.uri("a.moot") }), editor.position("a.moot", "int ‸n"));
        editor.ask(
            "textDocument/rename",
            json!({ "textDocument": document, "position": position, "newName": "m" }),
        )
    });
    assert!(plain["changes"].is_object() && plain["documentChanges"].is_null());
    assert_eq!(versioned["documentChanges"][0]["textDocument"]["version"], 1);
}

#[test]
fn extras_come_only_on_request() {
    assert_eq!(
        compare(|editor| editor.diagnostics("a.moot")[0]["relatedInformation"].is_array().into()),
        [false, true]
    );
    assert_eq!(
        compare(|editor| editor.capabilities["renameProvider"].take()),
        [json!(true), json!({ "prepareProvider": true })]
    );
    let asked = |editor: &mut Editor| {
        editor.faults("a.moot");
        editor.asked.iter().map(|it| it.method.clone()).collect()
    };
    assert_eq!(
        compare(asked),
        [json!([]), json!(["client/registerCapability", "workspace/inlayHint/refresh"])]
    );
}
