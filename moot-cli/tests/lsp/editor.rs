//! A small editor, with a scratch folder and a server of its own.

use std::collections::HashMap;
use std::fs;
use std::io::BufReader;
use std::path::PathBuf;
use std::process::{Child, ChildStdout, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use lsp_server::{Message, Notification, Request, ResponseError};
use serde_json::{Value, json};
use tempfile::TempDir;

/// Only a server that hangs takes this long.
const PATIENCE: Duration = Duration::from_secs(120);

pub struct Editor {
    folder: TempDir,
    server: Child,
    incoming: Receiver<Message>,
    requests: i32,
    texts: HashMap<String, String>,
    /// The latest diagnostics, by URI.
    shown: HashMap<String, Value>,
    /// What the server has asked of the editor.
    pub asked: Vec<Request>,
    pub capabilities: Value,
}

impl Editor {
    /// Writes the files, and opens the first.
    pub fn with(files: &[(&str, &str)]) -> Self {
        Self::start(files, &[], everything())
    }

    /// `$ROOT` in a file stands for the scratch folder.
    pub fn start(files: &[(&str, &str)], arguments: &[&str], capabilities: Value) -> Self {
        let folder = tempfile::Builder::new().prefix("a b é").tempdir().unwrap();
        let mut command = Command::new(env!("CARGO_BIN_EXE_moot"));
        command.arg("lsp").args(arguments).current_dir(&folder).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut server = command.spawn().unwrap();
        let incoming = listen(server.stdout.take().unwrap());
        let (texts, shown) = Default::default();
        let mut editor = Self {
            folder,
            server,
            incoming,
            requests: 0,
            texts,
            shown,
            asked: Vec::new(),
            capabilities: Value::Null,
        };
        files.iter().for_each(|(name, text)| editor.write(name, text));
        editor.capabilities =
            editor.ask("initialize", json!({ "capabilities": capabilities }))["capabilities"].take();
        editor.tell("initialized", json!({}));
        editor.open(files[0].0, files[0].1);
        editor
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().canonicalize().unwrap().join(name)
    }

    pub fn uri(&self, name: &str) -> String {
        match name.contains(':') {
            true => name.into(),
            false => {
                format!("file://{}", self.path(name).display()).replace(' ', "%20").replace('é', "%C3%A9")
            }
        }
    }

    pub fn write(&self, name: &str, text: &str) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(
            self.path(name),
            text.replace("$ROOT", self.path("").to_str().unwrap().trim_end_matches('/')),
        )
        .unwrap();
    }

    pub fn open(&mut self, name: &str, text: &str) {
        self.texts.insert(name.into(), text.into());
        let document = json!({ "uri": self.uri(name), "languageId": "moot", "version": 1, "text": text });
        self.tell("textDocument/didOpen", json!({ "textDocument": document }));
    }

    /// Puts `new` in the place of the first `old`, as an incremental change.
    pub fn replace(&mut self, name: &str, old: &str, new: &str) {
        let range = json!({ "start": self.position(name, &format!("‸{old}")), "end": self.position(name, &format!("{old}‸")) });
        self.texts.insert(name.into(), self.texts[name].replacen(old, new, 1));
        let document = json!({ "uri": self.uri(name), "version": 2 });
        self.tell(
            "textDocument/didChange",
            json!({ "textDocument": document, "contentChanges": [{ "range": range, "text": new }] }),
        );
    }

    /// The document as it is open, or else the file.
    pub fn text(&self, name: &str) -> String {
        self.texts.get(name).cloned().unwrap_or_else(|| fs::read_to_string(self.path(name)).unwrap())
    }

    /// Makes a `WorkspaceEdit` in the documents and on disk.
    pub fn apply(&mut self, edit: &Value) {
        let plain = edit["changes"].as_object().into_iter().flatten().map(|(uri, edits)| (&**uri, edits));
        let versioned = edit["documentChanges"].as_array().into_iter().flatten();
        for (uri, edits) in plain.chain(versioned.map(|it| (text(&it["textDocument"]["uri"]), &it["edits"])))
        {
            let name = uri.strip_prefix(&self.uri("")).unwrap();
            let mut lines: Vec<Vec<u16>> =
                self.text(name).split('\n').map(|it| it.encode_utf16().collect()).collect();
            for edit in edits.as_array().unwrap().iter().rev() {
                let number = |end: &str, part: &str| edit["range"][end][part].as_u64().unwrap() as usize;
                assert_eq!(number("start", "line"), number("end", "line"));
                let columns = number("start", "character")..number("end", "character");
                lines[number("start", "line")].splice(columns, text(&edit["newText"]).encode_utf16());
            }
            let edited = String::from_utf16(&lines.join(&u16::from(b'\n'))).unwrap();
            self.write(name, &edited);
            if self.texts.contains_key(name) {
                self.open(name, &edited);
            }
        }
        self.tell("workspace/didChangeWatchedFiles", json!({ "changes": [] }));
    }

    /// Where the `‸` of `marked` is in the document, in UTF-16 units.
    pub fn position(&self, name: &str, marked: &str) -> Value {
        let text = &self.texts[name];
        let start = text.find(&marked.replace('‸', "")).unwrap_or_else(|| panic!("no `{marked}` in {text}"));
        let lines: Vec<&str> = text[..start + marked.find('‸').unwrap()].split('\n').collect();
        json!({ "line": lines.len() - 1, "character": lines[lines.len() - 1].encode_utf16().count() })
    }

    pub fn ask_at(&mut self, method: &str, name: &str, marked: &str) -> Value {
        let parameters = json!({
            "textDocument": { "uri": self.uri(name) },
            "position": self.position(name, marked),
            "context": { "includeDeclaration": true },
        });
        self.ask(&format!("textDocument/{method}"), parameters)
    }

    /// Each as `file:line:column`, counted from 0.
    pub fn places(&mut self, method: &str, name: &str, marked: &str) -> Vec<String> {
        each(&self.ask_at(method, name, marked), |it| {
            format!("{}:{}", text(&it["uri"]).rsplit('/').next().unwrap(), start(it))
        })
    }

    /// A file's diagnostics as `line:column code`, once the server has caught up.
    pub fn faults(&mut self, name: &str) -> Vec<String> {
        each(&self.diagnostics(name), |it| format!("{} {}", start(it), text(&it["code"])))
    }

    pub fn diagnostics(&mut self, name: &str) -> Value {
        // The server publishes before it answers any later request.
        _ = self.try_ask("test/nothing", Value::Null);
        self.shown.get(&self.uri(name)).cloned().unwrap_or(json!([]))
    }

    #[track_caller]
    pub fn ask(&mut self, method: &str, parameters: Value) -> Value {
        self.try_ask(method, parameters).unwrap()
    }

    pub fn try_ask(&mut self, method: &str, parameters: Value) -> Result<Value, ResponseError> {
        self.requests += 1;
        self.send(Request::new(self.requests.into(), method.into(), parameters).into());
        loop {
            match self.incoming.recv_timeout(PATIENCE).unwrap() {
                Message::Response(response) => return response.response_result,
                Message::Notification(Notification { method, mut params })
                    if method.ends_with("Diagnostics") =>
                {
                    self.shown.insert(text(&params["uri"]).into(), params["diagnostics"].take());
                }
                Message::Request(request) => self.asked.push(request),
                Message::Notification(_) => {}
            }
        }
    }

    pub fn tell(&mut self, method: &str, parameters: Value) {
        self.send(Notification::new(method.into(), parameters).into());
    }

    /// The server's exit status.
    pub fn exit(&mut self) -> Option<i32> {
        self.tell("exit", Value::Null);
        self.server.wait().unwrap().code()
    }

    fn send(&mut self, message: Message) {
        message.write(self.server.stdin.as_mut().unwrap()).unwrap();
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        if std::thread::panicking() {
            _ = self.server.kill();
        }
        _ = self.server.wait();
    }
}

/// The capabilities of an editor that has all that the server looks for.
pub fn everything() -> Value {
    let kinds = json!({ "valueSet": (1..=26).collect::<Vec<_>>() });
    let signatures =
        json!({ "parameterInformation": { "labelOffsetSupport": true }, "activeParameterSupport": true });
    json!({
        "workspace": {
            "workspaceFolders": true,
            "workspaceEdit": { "documentChanges": true },
            "symbol": { "symbolKind": kinds },
            "didChangeWatchedFiles": { "dynamicRegistration": true },
            "inlayHint": { "refreshSupport": true },
        },
        "textDocument": {
            "publishDiagnostics": { "relatedInformation": true },
            "hover": { "contentFormat": ["markdown", "plaintext"] },
            "documentSymbol": { "hierarchicalDocumentSymbolSupport": true, "symbolKind": kinds },
            "completion": { "completionItemKind": kinds },
            "signatureHelp": { "signatureInformation": signatures },
            "codeAction": { "codeActionLiteralSupport": { "codeActionKind": { "valueSet": ["quickfix"] } } },
            "rename": { "prepareSupport": true },
        },
    })
}

fn listen(output: ChildStdout) -> Receiver<Message> {
    let (sender, receiver) = channel();
    let mut output = BufReader::new(output);
    std::thread::spawn(move || {
        while let Ok(Some(message)) = Message::read(&mut output) {
            _ = sender.send(message);
        }
    });
    receiver
}

pub fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_else(|| panic!("{value} is no text"))
}

pub fn each(list: &Value, word: impl Fn(&Value) -> String) -> Vec<String> {
    list.as_array().unwrap_or_else(|| panic!("{list} is no list")).iter().map(word).collect()
}

fn start(value: &Value) -> String {
    format!("{}:{}", value["range"]["start"]["line"], value["range"]["start"]["character"])
}
