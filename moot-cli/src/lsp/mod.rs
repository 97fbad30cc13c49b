//! `moot lsp`: the language server. It analyses a whole program again after each edit, and answers
//! from that analysis. Edits that arrive meanwhile are taken together.

mod diagnostics;
mod documents;
mod jobs;
mod plan;
mod protocol;
mod requests;
mod workspace;

use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::process::ExitCode;
use std::time::Duration;

use anyhow::Result;
use clap::Args;
use lsp_server::{Connection, ErrorCode, Message, Notification, Request, Response};
use moot_compiler::tools::Encoding;
use serde_json::{Value, json};

use crate::input::Input;
use crate::toolchain::Toolchain;
use workspace::Workspace;

/// How often the server looks whether an analysis that waits for the C++ compiler has ended.
const JOB_POLLING: Duration = Duration::from_millis(30);
const PATHS: &str = "The program's files and folders; by default, those that its cargo package builds";

#[derive(Args)]
#[command(mut_arg("paths", |paths| paths.required(false).help(PATHS)))]
pub struct Arguments {
    #[command(flatten)]
    input: Input,

    /// Some editors pass this. There is no other way to talk.
    #[arg(long, hide = true)]
    stdio: bool,

    #[command(flatten)]
    toolchain: Toolchain,
}

pub fn run(arguments: &Arguments) -> Result<ExitCode> {
    let (connection, threads) = Connection::stdio();
    let (id, parameters) = connection.initialize_start()?;
    let offered = parameters["capabilities"]["general"]["positionEncodings"].as_array();
    let known = [("utf-8", Encoding::Utf8), ("utf-16", Encoding::Utf16), ("utf-32", Encoding::Utf32)];
    let chosen = offered.into_iter().flatten().find_map(|name| known.into_iter().find(|(it, _)| name == it));
    let (name, encoding) = chosen.unwrap_or(known[1]);
    let server = json!({ "name": "moot", "version": env!("CARGO_PKG_VERSION") });
    connection.initialize_finish(id, json!({ "capabilities": capabilities(name), "serverInfo": server }))?;

    let workspace = Workspace::new(plan::Planner::new(arguments, &parameters)?, encoding);
    let was_shut_down = serve(&connection, workspace, &parameters["capabilities"]["workspace"])?;
    drop(connection);
    threads.join()?;
    Ok(if was_shut_down { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

fn capabilities(encoding: &str) -> Value {
    json!({
        "positionEncoding": encoding,
        "textDocumentSync": { "openClose": true, "change": 2, "save": true },
        "hoverProvider": true,
        "inlayHintProvider": true,
        "definitionProvider": true,
        "referencesProvider": true,
        "completionProvider": { "triggerCharacters": [".", ">", ":"] },
        "documentSymbolProvider": true,
        "typeHierarchyProvider": true,
    })
}

/// Returns whether the editor asked for a shutdown before it left.
fn serve(connection: &Connection, mut workspace: Workspace, abilities: &Value) -> Result<bool> {
    let tell =
        |method: &str, params: Value| connection.sender.send(Notification::new(method.into(), params).into());
    let mut requests_sent = 0;
    let mut ask = |method: &str, params| {
        requests_sent += 1;
        connection.sender.send(Request { id: requests_sent.into(), method: method.into(), params }.into())
    };
    if abilities["didChangeWatchedFiles"]["dynamicRegistration"] == true {
        let options = json!({ "watchers": [{ "globPattern": "**/*.{moot,moot-settings,h,hpp}" }] });
        let registration =
            json!({ "id": "files", "method": "workspace/didChangeWatchedFiles", "registerOptions": options });
        ask("client/registerCapability", json!({ "registrations": [registration] }))?;
    }
    let (mut waiting, mut is_shut_down) = (VecDeque::new(), false);
    loop {
        waiting.extend(connection.receiver.try_iter());
        workspace.collect_jobs();
        // A request needs the analysis anyway, so the diagnostics go first.
        let is_due = match waiting.front() {
            Some(Message::Request(request)) => {
                request.method != "shutdown" && !is_cancelled(request, &waiting)
            }
            next => next.is_none(),
        };
        if is_due && !is_shut_down && workspace.has_news() {
            for params in guarded(|| Ok(workspace.publish())).unwrap_or_default() {
                tell("textDocument/publishDiagnostics", params)?;
            }
            // An edit in one file changes what a `+` becomes in another.
            if abilities["inlayHint"]["refreshSupport"] == true {
                ask("workspace/inlayHint/refresh", Value::Null)?;
            }
        }
        if waiting.is_empty() && workspace.has_jobs() {
            match connection.receiver.recv_timeout(JOB_POLLING) {
                Err(error) if error.is_timeout() => continue,
                received => waiting.extend(received),
            }
        }
        match waiting.pop_front().or_else(|| connection.receiver.recv().ok()) {
            None => return Ok(is_shut_down),
            Some(Message::Notification(Notification { method, .. })) if method == "exit" => {
                return Ok(is_shut_down);
            }
            Some(Message::Notification(Notification { method, params })) => {
                if let Err(error) = guarded(|| workspace.notify(&method, params)) {
                    tell(
                        "window/logMessage",
                        json!({ "type": 1, "message": format!("{method}: {error:#}") }),
                    )?;
                }
            }
            Some(Message::Request(request)) if is_cancelled(&request, &waiting) => {
                let response =
                    Response::new_err(request.id, ErrorCode::RequestCanceled as i32, "cancelled".into());
                connection.sender.send(response.into())?;
            }
            Some(Message::Request(request)) => {
                connection.sender.send(respond(&mut workspace, request, &mut is_shut_down).into())?
            }
            Some(Message::Response(_)) => {}
        }
    }
}

fn is_cancelled(request: &Request, waiting: &VecDeque<Message>) -> bool {
    waiting.iter().any(|message| {
        matches!(message, Message::Notification(it) if it.method == "$/cancelRequest" && it.params["id"] == json!(request.id))
    })
}

fn respond(
    workspace: &mut Workspace,
    Request { id, method, params }: Request,
    is_shut_down: &mut bool,
) -> Response {
    if *is_shut_down {
        return Response::new_err(id, ErrorCode::InvalidRequest as i32, "the server is shut down".into());
    } else if method == "shutdown" {
        *is_shut_down = true;
        return Response::new_ok(id, ());
    }
    let (code, message) = match guarded(|| requests::answer(workspace, &method, params)) {
        Ok(Some(result)) => return Response { id, response_result: Ok(result) },
        Ok(None) => (ErrorCode::MethodNotFound, format!("`{method}` is not supported")),
        Err(error) if error.is::<serde_json::Error>() => (ErrorCode::InvalidParams, error.to_string()),
        Err(error) => (ErrorCode::InternalError, format!("{error:#}")),
    };
    Response::new_err(id, code as i32, message)
}

/// A fault in the compiler must not end the editor's session. The panic's own report goes to standard error.
fn guarded<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work))
        .unwrap_or_else(|_| anyhow::bail!("the MOOT compiler failed; its log says where"))
}
