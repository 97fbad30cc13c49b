//! Quick fixes: the edits that the compiler's helps ask for.

use serde::de::Error;
use serde_json::{Value, json};

use super::diagnostics;
use super::protocol::{DocumentMessage, Range};
use super::transport::{ErrorCode, Failure};
use super::workspace::Workspace;

/// Carries a fix to an editor that takes only commands. Its one argument is the edit.
pub const COMMAND: &str = "moot.applyFix";

pub fn code_actions(workspace: &mut Workspace, message: &DocumentMessage) -> Result<Value, Failure> {
    let asked = message.range.ok_or_else(|| serde_json::Error::missing_field("range"))?;
    let only = message.context["only"].as_array();
    if only.is_some_and(|kinds| !kinds.iter().any(|it| it == "quickfix" || it == "")) {
        return Ok(json!([]));
    }
    let (client, faults) = (workspace.client.clone(), workspace.faults_around(&message.text_document.uri));
    let actions = workspace.inspect(&message.text_document.uri, |inspector, path, documents| {
        let mut actions = Vec::new();
        for fault in &faults {
            let place = fault.span.map(|span| inspector.place_of_written(span));
            // By lines, since a missing `;` has no text to put the cursor on.
            let is_asked = |range: Range| range.start.line <= asked.end.line && asked.start.line <= range.end.line;
            if !place.is_some_and(|it| it.path == path && is_asked(Range::from(&it))) {
                continue;
            }
            let (_, diagnostic) = diagnostics::convert(fault, path, inspector, documents, &client);
            for fix in inspector.quick_fixes(fault) {
                let edit = documents.workspace_edit(&[fix.edit], &client);
                let action = match client.takes_code_action_literals {
                    true => json!({ "title": fix.title, "kind": "quickfix", "diagnostics": [diagnostic], "edit": edit }),
                    false => json!({ "title": fix.title, "command": COMMAND, "arguments": [edit] }),
                };
                actions.push(action);
            }
        }
        actions.into()
    });
    Ok(actions)
}

/// `parameters` are those of `workspace/executeCommand`.
pub fn edit_of_command(parameters: &Value) -> Result<&Value, Failure> {
    match &parameters["arguments"][0] {
        edit if parameters["command"] == COMMAND && edit.is_object() => Ok(edit),
        _ => Err(Failure(
            ErrorCode::InvalidParameters,
            format!("the only command is `{COMMAND}`, with an edit"),
        )),
    }
}
