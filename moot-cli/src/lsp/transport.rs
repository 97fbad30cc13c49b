//! JSON-RPC over the standard streams. No input ends it but the end of the input.

use std::io::{self, BufRead, Read, Write};
use std::sync::mpsc::{self, Receiver};
use std::thread;

use serde_json::{Value, json};

/// A longer message cannot be meant, since no file that the compiler takes comes near it.
const LONGEST: u64 = 1 << 30;

pub enum Message {
    /// The id is any number or string, and goes back as it came.
    Request {
        id: Value,
        method: String,
        parameters: Value,
    },
    Notification {
        method: String,
        parameters: Value,
    },
    /// The id is null if it could not be read.
    Malformed {
        id: Value,
        failure: Failure,
    },
}

/// The error of a response.
#[derive(Debug)]
pub struct Failure(pub ErrorCode, pub String);

#[derive(Clone, Copy, Debug)]
pub enum ErrorCode {
    Parse = -32700,
    InvalidRequest = -32600,
    MethodNotFound = -32601,
    InvalidParameters = -32602,
    Internal = -32603,
    NotInitialised = -32002,
    Cancelled = -32800,
    /// The request is well formed, and is refused for a reason that the user should read.
    Refused = -32803,
}

impl From<serde_json::Error> for Failure {
    fn from(error: serde_json::Error) -> Self {
        Self(ErrorCode::InvalidParameters, error.to_string())
    }
}

/// The editor's messages. Its responses are dropped, since the server waits for none.
pub fn listen() -> Receiver<Message> {
    let (sender, receiver) = mpsc::channel();
    thread::spawn(move || {
        let mut input = io::stdin().lock();
        while let Some(body) = read_body(&mut input) {
            if parse(&body).is_some_and(|message| sender.send(message).is_err()) {
                break;
            }
        }
    });
    receiver
}

pub fn respond(id: Value, outcome: Result<Value, Failure>) -> io::Result<()> {
    send(match outcome {
        Ok(result) => json!({ "id": id, "result": result }),
        Err(Failure(code, message)) => {
            json!({ "id": id, "error": { "code": code as i32, "message": message } })
        }
    })
}

pub fn tell(method: &str, parameters: Value) -> io::Result<()> {
    send(json!({ "method": method, "params": parameters }))
}

pub fn ask(id: u64, method: &str, parameters: Option<Value>) -> io::Result<()> {
    let mut request = json!({ "id": id, "method": method });
    if let Some(parameters) = parameters {
        request["params"] = parameters;
    }
    send(request)
}

fn send(mut message: Value) -> io::Result<()> {
    message["jsonrpc"] = "2.0".into();
    let (body, mut output) = (message.to_string(), io::stdout().lock());
    write!(output, "Content-Length: {}\r\n\r\n{body}", body.len())?;
    output.flush()
}

/// `None` at the end of the input. Whatever stands before the next valid `Content-Length` is passed over, such as the
/// rest of a message that gave a wrong length or none.
fn read_body(input: &mut impl BufRead) -> Option<Vec<u8>> {
    let mut length = None;
    loop {
        let mut line = Vec::new();
        input.read_until(b'\n', &mut line).ok().filter(|&count| count > 0)?;
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        if let Some((_, number)) = line.rsplit_once("content-length:") {
            length = number.trim().parse::<u64>().ok().filter(|&it| it <= LONGEST);
        } else if let Some(length) = length.filter(|_| line.trim().is_empty()) {
            let mut body = Vec::new();
            input.take(length).read_to_end(&mut body).ok().filter(|&count| count as u64 == length)?;
            return Some(body);
        }
    }
}

fn parse(body: &[u8]) -> Option<Message> {
    let malformed = |id, code, why: &str| Some(Message::Malformed { id, failure: Failure(code, why.into()) });
    let mut fields = match serde_json::from_str(&without_lone_surrogates(as_utf8(body))) {
        Ok(Value::Object(fields)) => fields,
        Ok(_) => return malformed(Value::Null, ErrorCode::InvalidRequest, "a message must be an object"),
        Err(error) => return malformed(Value::Null, ErrorCode::Parse, &error.to_string()),
    };
    let parameters = fields.remove("params").unwrap_or_default();
    match (fields.remove("id"), fields.remove("method")) {
        (None, Some(Value::String(method))) => Some(Message::Notification { method, parameters }),
        (Some(id @ (Value::Number(_) | Value::String(_) | Value::Null)), Some(Value::String(method))) => {
            Some(Message::Request { id, method, parameters })
        }
        (_, None) if fields.contains_key("result") || fields.contains_key("error") => None,
        (id, _) => {
            let id = id.filter(|it| it.is_number() || it.is_string()).unwrap_or_default();
            malformed(
                id,
                ErrorCode::InvalidRequest,
                "a request must have a method, and a number or a string as its id",
            )
        }
    }
}

/// Each byte that is no UTF-8 becomes a `?`, which is one column wide as that byte is in the editor.
fn as_utf8(bytes: &[u8]) -> String {
    bytes.utf8_chunks().flat_map(|chunk| [chunk.valid(), &"???"[..chunk.invalid().len()]]).collect()
}

/// An editor that holds its text in UTF-16 may send half of a surrogate pair, which no Rust string can hold. Its
/// escape becomes that of U+FFFD, which is as wide.
fn without_lone_surrogates(mut json: String) -> String {
    let unit =
        |json: &str, at: usize| u16::from_str_radix(json.get(at..at + 6)?.strip_prefix("\\u")?, 16).ok();
    let mut from = 0;
    while let Some(length) =
        json.as_bytes().get(from..).and_then(|rest| rest.iter().position(|&it| it == b'\\'))
    {
        let at = from + length;
        from = at + 2;
        match (unit(&json, at), unit(&json, at + 6)) {
            (Some(0xD800..=0xDBFF), Some(0xDC00..=0xDFFF)) => from = at + 12,
            (Some(0xD800..=0xDFFF), _) => json.replace_range(at..at + 6, "\\ufffd"),
            _ => {}
        }
    }
    json
}
