//! Bytes that no well-made editor sends. The server answers what it can, and goes on.

use std::io::{Seek, Write};
use std::process::Command;

use serde_json::{Value, json};

fn framed(body: impl AsRef<[u8]>) -> Vec<u8> {
    [format!("Content-Length: {}\r\n\r\n", body.as_ref().len()).as_bytes(), body.as_ref()].concat()
}

fn request(id: impl Into<Value>, method: &str, parameters: Value) -> Vec<u8> {
    framed(json!({ "jsonrpc": "2.0", "id": id.into(), "method": method, "params": parameters }).to_string())
}

fn notification(method: &str, parameters: Value) -> Vec<u8> {
    framed(json!({ "jsonrpc": "2.0", "method": method, "params": parameters }).to_string())
}

fn initialize() -> Vec<u8> {
    request("first", "initialize", json!({ "capabilities": {} }))
}

/// The responses to a whole session, which then shuts down. The first and the last are left out.
#[track_caller]
fn responses(session: &[Vec<u8>]) -> Vec<Value> {
    let ending = [request("last", "shutdown", Value::Null), notification("exit", Value::Null)];
    let (mut input, folder) = (tempfile::tempfile().unwrap(), tempfile::tempdir().unwrap());
    input.write_all(&[session, &ending].concat().concat()).unwrap();
    input.rewind().unwrap();
    let output = Command::new(env!("CARGO_BIN_EXE_moot"))
        .arg("lsp")
        .current_dir(&folder)
        .stdin(input)
        .output()
        .unwrap();
    assert!(
        output.status.success() && output.stderr.is_empty(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    let output = String::from_utf8(output.stdout).unwrap();
    let bodies = output.split("Content-Length: ").skip(1).map(|it| it.split_once("\r\n\r\n").unwrap().1);
    let messages = bodies.map(|body| serde_json::from_str::<Value>(body).unwrap());
    messages.filter(|it| it["method"].is_null() && it["id"] != "first" && it["id"] != "last").collect()
}

fn errors(session: &[Vec<u8>]) -> Value {
    responses(session).iter().map(|it| json!([it["id"], it["error"]["code"]])).collect()
}

#[test]
fn a_malformed_body_gets_an_error() {
    let deep = "[".repeat(100_000);
    for (body, expected) in [
        ("", json!([[null, -32700]])),
        ("{\"id\": 1, ", json!([[null, -32700]])),
        ("\"\\ud83", json!([[null, -32700]])),
        ("\\é\\", json!([[null, -32700]])),
        (&deep, json!([[null, -32700]])),
        ("[]", json!([[null, -32600]])),
        ("null", json!([[null, -32600]])),
        (r#"{"id": 1}"#, json!([[1, -32600]])),
        (r#"{"id": 1, "method": 2}"#, json!([[1, -32600]])),
        (r#"{"id": {}, "method": "shutdown"}"#, json!([[null, -32600]])),
        (r#"{"id": 9007199254740991, "method": "none"}"#, json!([[9007199254740991u64, -32601]])),
        (r#"{"id": null, "error": {"code": -32700, "message": ""}}"#, json!([])),
        (r#"{"id": 7, "result": null}"#, json!([])),
    ] {
        assert_eq!(errors(&[initialize(), framed(body)]), expected);
        assert_eq!(
            errors(&[framed(body), initialize()]).as_array().unwrap().len(),
            expected.as_array().unwrap().len()
        );
    }
}

#[test]
fn a_malformed_header_loses_only_its_message() {
    for bytes in [
        &b"\r\n\r\nhello\xff\n"[..],
        b"Content-Type: text\r\n\r\n{}",
        b"Content-Length: many\r\n\r\n{}",
        b"Content-Length: -2\r\n\r\n{}",
        b"Content-Length: 99999999999999\r\n\r\n{}",
        b"content-length:14\nContent-Type: x\n\n{\"method\":\"m\"} and more",
    ] {
        assert_eq!(
            errors(&[initialize(), bytes.into(), request(1, "none", Value::Null)]),
            json!([[1, -32601]])
        );
    }
}

#[test]
fn messages_out_of_order_get_errors() {
    let session = [
        notification("textDocument/didOpen", json!({})),
        request(1, "textDocument/hover", json!({})),
        request("first", "initialize", Value::Null),
        request(2, "initialize", json!({})),
        request(3, "workspace/symbol", json!({ "query": "" })),
    ];
    assert_eq!(errors(&session), json!([[1, -32002], [2, -32600], [3, null]]));
}

#[test]
fn text_that_is_no_unicode_keeps_its_columns() {
    let open = |text: &[u8]| {
        let head = br#"{"method": "textDocument/didOpen", "params": {"textDocument": {"uri": "untitled:1", "text": "/*"#;
        framed([head, text, br#"*/int b;"}}}"#].concat())
    };
    let document = json!({ "uri": "untitled:1" });
    let column = |messages: &[Vec<u8>]| {
        let outline = request(1, "textDocument/documentSymbol", json!({ "textDocument": document }));
        let found = responses(&[&[initialize()], messages, &[outline]].concat());
        found[0]["result"][0]["location"]["range"]["start"]["character"].as_u64().unwrap() - 8
    };
    for (text, width) in [
        (&br"\ud83d"[..], 1),
        (br"\ude00\ud83d", 2),
        (br"\ud83d\ud83d\ude00", 3),
        (br"\\ud83d", 6),
        (b"\xe9\xe2\x82", 3),
    ] {
        assert_eq!(column(&[open(text)]), width);
    }
    let at = |character| json!({ "line": 0, "character": character });
    let change = json!([{ "range": { "start": at(3), "end": at(4) }, "text": "" }]);
    let halve =
        notification("textDocument/didChange", json!({ "textDocument": document, "contentChanges": change }));
    assert_eq!(column(&[open(br"\ud83d\ude00"), halve]), 1);
}

#[test]
fn every_method_takes_any_parameters() {
    let methods = "textDocument/hover textDocument/definition textDocument/references textDocument/completion \
        textDocument/signatureHelp textDocument/prepareRename textDocument/rename textDocument/codeAction \
        textDocument/inlayHint textDocument/documentSymbol textDocument/prepareTypeHierarchy typeHierarchy/subtypes \
        workspace/symbol workspace/executeCommand textDocument/didOpen textDocument/didChange textDocument/didSave \
        workspace/didChangeWorkspaceFolders workspace/didChangeWatchedFiles $/cancelRequest textDocument/didClose";
    let folder = tempfile::tempdir().unwrap();
    let in_folder = |name| format!("file://{}/{name}", folder.path().display());
    let mut all =
        vec![Value::Null, json!(7), json!([]), json!({}), json!({ "textDocument": null, "event": 1 })];
    for uri in
        ["".into(), "untitled:1".into(), "<moot/none>".into(), in_folder("%00%ff%"), in_folder("gone/a.moot")]
    {
        for number in [json!(0), json!(-1), json!(4.5), json!(u64::MAX)] {
            let position = json!({ "line": 0, "character": number });
            let range = json!({ "start": position, "end": { "line": number, "character": 0 } });
            all.push(json!({
                "textDocument": { "uri": uri, "text": "int 𝄞(" }, "position": position, "range": range, "context": 3,
                "contentChanges": [{ "range": range, "text": "é" }], "newName": "\0", "query": "\0",
                "item": { "name": "", "data": { "uri": uri, "position": position } },
            }));
        }
    }
    let (mut session, mut count) = (vec![initialize()], 0);
    for parameters in all {
        session.push(notification("textDocument/didOpen", parameters.clone()));
        for method in methods.split_whitespace() {
            count += 1;
            session.extend([
                notification(method, parameters.clone()),
                request(count, method, parameters.clone()),
            ]);
        }
    }
    let found = responses(&session);
    assert_eq!(found.len(), count);
    assert!(found.iter().all(|it| it["error"]["code"] != -32603));
}
