//! `moot lsp`: the language server. It analyses a whole program again after each edit, and answers
//! from that analysis. Edits that arrive meanwhile are taken together.

mod client;
mod diagnostics;
mod documents;
mod fixes;
mod jobs;
mod plan;
mod protocol;
mod rename;
mod requests;
mod symbols;
mod transport;
mod workspace;

use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::process::ExitCode;
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::Duration;

use anyhow::Result;
use clap::Args;
use serde_json::{Value, json};

use crate::input::Input;
use crate::toolchain::Toolchain;
use client::Client;
use plan::Planner;
use transport::{ErrorCode, Failure, Message, respond, tell};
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
    let (mut planner, incoming) = (Planner::new(arguments)?, transport::listen());
    let Some((id, parameters)) = await_initialisation(&incoming)? else { return Ok(ExitCode::FAILURE) };
    let client = Client::new(&parameters["capabilities"]);
    let about = json!({ "name": "moot", "version": env!("CARGO_PKG_VERSION") });
    respond(id, Ok(json!({ "capabilities": client.server_capabilities(), "serverInfo": about })))?;
    planner.open_initial_folders(&parameters);
    let workspace = Workspace::new(planner, client);
    let mut server = Server { workspace, waiting: VecDeque::new(), requests_sent: 0, is_shut_down: false };
    server.serve(&incoming)?;
    Ok(if server.is_shut_down { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

/// The id and the parameters of `initialize`, unless the editor leaves before it.
fn await_initialisation(incoming: &Receiver<Message>) -> Result<Option<(Value, Value)>> {
    for message in incoming {
        match message {
            Message::Request { id, method, parameters } if method == "initialize" => {
                return Ok(Some((id, parameters)));
            }
            Message::Request { id, .. } => {
                respond(id, Err(Failure(ErrorCode::NotInitialised, "`initialize` must come first".into())))?
            }
            Message::Notification { method, .. } if method == "exit" => break,
            Message::Notification { .. } => {}
            Message::Malformed { id, failure } => respond(id, Err(failure))?,
        }
    }
    Ok(None)
}

struct Server {
    workspace: Workspace,
    waiting: VecDeque<Message>,
    requests_sent: u64,
    is_shut_down: bool,
}

impl Server {
    /// Returns when the editor leaves.
    fn serve(&mut self, incoming: &Receiver<Message>) -> Result<()> {
        loop {
            self.waiting.extend(incoming.try_iter());
            self.workspace.collect_jobs();
            self.publish_if_due()?;
            if self.waiting.is_empty() && self.workspace.has_jobs() {
                match incoming.recv_timeout(JOB_POLLING) {
                    Err(RecvTimeoutError::Timeout) => continue,
                    received => self.waiting.extend(received),
                }
            }
            match self.waiting.pop_front().or_else(|| incoming.recv().ok()) {
                None => return Ok(()),
                Some(Message::Notification { method, .. }) if method == "exit" => return Ok(()),
                Some(Message::Notification { method, parameters }) => self.take_note(&method, parameters)?,
                Some(Message::Request { id, method, parameters }) => {
                    let outcome = self.answer(&id, &method, parameters);
                    respond(id, outcome)?
                }
                Some(Message::Malformed { id, failure }) => respond(id, Err(failure))?,
            }
        }
    }

    fn publish_if_due(&mut self) -> Result<()> {
        // A request needs the analysis anyway, so the diagnostics go first.
        let is_due = match self.waiting.front() {
            Some(Message::Request { id, method, .. }) => method != "shutdown" && !self.is_cancelled(id),
            next => next.is_none(),
        };
        if is_due && !self.is_shut_down && self.workspace.has_news() {
            for parameters in guarded(|| Ok(self.workspace.publish())).unwrap_or_default() {
                tell("textDocument/publishDiagnostics", parameters)?;
            }
            // An edit in one file changes what a `+` becomes in another.
            if self.workspace.client.refreshes_hints {
                self.ask("workspace/inlayHint/refresh", None)?;
            }
        }
        Ok(())
    }

    fn take_note(&mut self, method: &str, parameters: Value) -> Result<()> {
        if method == "initialized" && std::mem::take(&mut self.workspace.client.registers_watchers) {
            let options = json!({ "watchers": [{ "globPattern": "**/*.{moot,moot-settings,h,hpp}" }] });
            let registration = json!({ "id": "files", "method": "workspace/didChangeWatchedFiles", "registerOptions": options });
            self.ask("client/registerCapability", Some(json!({ "registrations": [registration] })))?;
        } else if let Err(Failure(_, why)) = guarded(|| self.workspace.notify(method, parameters)) {
            tell("window/logMessage", json!({ "type": 1, "message": format!("{method}: {why}") }))?;
        }
        Ok(())
    }

    fn answer(&mut self, id: &Value, method: &str, parameters: Value) -> Result<Value, Failure> {
        let invalid = |why: &str| Err(Failure(ErrorCode::InvalidRequest, why.into()));
        match method {
            _ if self.is_shut_down => invalid("the server is shut down"),
            _ if self.is_cancelled(id) => Err(Failure(ErrorCode::Cancelled, "cancelled".into())),
            "initialize" => invalid("the server is initialised already"),
            "shutdown" => {
                self.is_shut_down = true;
                Ok(Value::Null)
            }
            "workspace/executeCommand" => {
                let edit = fixes::edit_of_command(&parameters)?;
                let sent = self.ask("workspace/applyEdit", Some(json!({ "edit": edit })));
                sent.map(|()| Value::Null).map_err(|error| Failure(ErrorCode::Internal, error.to_string()))
            }
            _ => guarded(|| requests::answer(&mut self.workspace, method, parameters)),
        }
    }

    fn is_cancelled(&self, id: &Value) -> bool {
        self.waiting.iter().any(|message| {
            matches!(message, Message::Notification { method, parameters } if method == "$/cancelRequest" && parameters["id"] == *id)
        })
    }

    fn ask(&mut self, method: &str, parameters: Option<Value>) -> std::io::Result<()> {
        self.requests_sent += 1;
        transport::ask(self.requests_sent, method, parameters)
    }
}

/// A fault in the compiler must not end the editor's session. The panic's own report goes to standard error.
fn guarded<T>(work: impl FnOnce() -> Result<T, Failure>) -> Result<T, Failure> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| {
        Err(Failure(ErrorCode::Internal, "the MOOT compiler failed; its log says where".into()))
    })
}
