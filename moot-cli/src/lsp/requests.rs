//! The answer to each request.

use std::path::Path;

use moot_compiler::tools::{self, Completion, Inspector, Item, Place, Signature};
use serde::Deserialize;
use serde::de::Error;
use serde_json::{Value, json};

use super::client::Client;
use super::documents::Documents;
use super::protocol::{DocumentMessage, Position, Range};
use super::transport::{ErrorCode, Failure};
use super::workspace::Workspace;
use super::{fixes, rename, symbols};

/// A request about a place in a document.
struct Question<'a, 'b> {
    inspector: &'a mut Inspector<'b>,
    documents: &'a mut Documents,
    client: &'a Client,
    path: &'a Path,
    position: tools::Position,
    message: &'a DocumentMessage,
}

#[derive(Deserialize)]
struct HierarchyMessage {
    item: HierarchyItem,
}

#[derive(Deserialize)]
struct HierarchyItem {
    name: String,
    /// Where the hierarchy was asked for, which tells the program.
    data: Origin,
}

#[derive(Deserialize)]
struct Origin {
    uri: String,
    position: Position,
}

#[derive(Deserialize)]
struct Search {
    query: String,
}

pub fn answer(workspace: &mut Workspace, method: &str, parameters: Value) -> Result<Value, Failure> {
    let (reply, needs_position): (fn(Question) -> Value, bool) = match method {
        "textDocument/hover" => (hover, true),
        "textDocument/definition" => (definitions, true),
        "textDocument/references" => (references, true),
        "textDocument/completion" => (completions, true),
        "textDocument/signatureHelp" => (signatures, true),
        "textDocument/prepareTypeHierarchy" => (types, true),
        "textDocument/inlayHint" => (hints, false),
        "textDocument/documentSymbol" => (outline, false),
        "textDocument/prepareRename" => {
            return rename::prepare(workspace, &serde_json::from_value(parameters)?);
        }
        "textDocument/rename" => return rename::rename(workspace, &serde_json::from_value(parameters)?),
        "textDocument/codeAction" => {
            return fixes::code_actions(workspace, &serde_json::from_value(parameters)?);
        }
        "workspace/symbol" => {
            let Search { query } = serde_json::from_value(parameters)?;
            return Ok(symbols::of_workspace(workspace, &query));
        }
        "typeHierarchy/supertypes" | "typeHierarchy/subtypes" => {
            let HierarchyMessage { item } = serde_json::from_value(parameters)?;
            return Ok(neighbours(workspace, &item, method.ends_with("supertypes")));
        }
        _ => return Err(Failure(ErrorCode::MethodNotFound, format!("`{method}` is not supported"))),
    };
    let message: DocumentMessage = serde_json::from_value(parameters)?;
    let position = message.position.or((!needs_position).then(Position::default));
    let position = position.ok_or_else(|| serde_json::Error::missing_field("position"))?.into();
    let client = &workspace.client.clone();
    Ok(workspace.inspect(&message.text_document.uri, |inspector, path, documents| {
        reply(Question { inspector, documents, client, path, position, message: &message })
    }))
}

fn hover(question: Question) -> Value {
    let Some(hover) = question.inspector.hover(question.path, question.position) else { return Value::Null };
    let (kind, text) = match question.client.has_markdown_hovers {
        true => ("markdown", format!("```moot\n{}\n```\n{}", hover.code, hover.comments)),
        false => ("plaintext", format!("{}\n\n{}", hover.code, hover.comments)),
    };
    json!({ "contents": { "kind": kind, "value": text.trim_end() }, "range": Range::from(&hover.place) })
}

fn signatures(Question { inspector, client, path, position, .. }: Question) -> Value {
    let Some(help) = inspector.signature_help(path, position) else { return Value::Null };
    // A position past the last parameter marks none.
    let active = |signature: &Signature| signature.parameter_for(help.argument).unwrap_or(help.argument);
    let convert = |signature: &Signature| {
        let label = &signature.label;
        let parameters = signature.parameters.iter().map(|bytes| match client.takes_label_offsets {
            true => {
                json!({ "label": ([bytes.start, bytes.end].map(|at| client.encoding.columns(&label[..at]))) })
            }
            false => json!({ "label": label[bytes.clone()] }),
        });
        let mut value = json!({ "label": label, "parameters": parameters.collect::<Value>() });
        if !signature.comments.is_empty() {
            value["documentation"] = signature.comments.clone().into();
        }
        if client.takes_parameter_by_signature {
            value["activeParameter"] = active(signature).into();
        }
        value
    };
    json!({
        "signatures": help.signatures.iter().map(convert).collect::<Value>(),
        "activeSignature": help.active,
        "activeParameter": active(&help.signatures[help.active]),
    })
}

fn hints(question: Question) -> Value {
    let (first, last) = question.message.range.map_or((0, u32::MAX), |it| (it.start.line, it.end.line));
    let hints = question.inspector.hints(question.path, first as usize, last as usize).into_iter();
    hints.map(|it| json!({ "position": Position::from(it.position), "label": it.label, "kind": 1, "tooltip": it.detail })).collect()
}

fn definitions(question: Question) -> Value {
    let places = question.inspector.definitions(question.path, question.position);
    locations(question, &places)
}

fn references(question: Question) -> Value {
    let with_declarations = question.message.context["includeDeclaration"] == true;
    let places = question.inspector.references(question.path, question.position, with_declarations);
    locations(question, &places)
}

fn locations(Question { inspector, documents, .. }: Question, places: &[Place]) -> Value {
    let files = places.chunk_by(|a, b| a.path == b.path);
    let locations = files.flat_map(|places| {
        let uri = documents.uri(&places[0].path, inspector);
        places.iter().map(move |it| json!({ "uri": uri, "range": Range::from(it) }))
    });
    locations.collect()
}

fn completions(question: Question) -> Value {
    let mut all = question.inspector.completions(question.path, question.position);
    // `>` asks for members only as the end of `->`, and `:` as that of `::`.
    if question.message.context["triggerCharacter"].is_string() {
        all.retain(|it| it.is_member);
    }
    let convert = |Completion { label, entity, detail, rank, text, word, removed, .. }| {
        let mut item = json!({ "label": label, "kind": question.client.completion_kinds.of_completion(entity), "detail": detail, "sortText": format!("{rank}{label}") });
        if let Some(removed) = removed {
            item["textEdit"] = json!({ "range": Range::from(&word), "newText": text });
            item["additionalTextEdits"] = json!([{ "range": Range::from(&removed), "newText": "" }]);
        }
        item
    };
    all.into_iter().map(convert).collect()
}

fn outline(Question { inspector, client, path, message, .. }: Question) -> Value {
    symbols::of_document(&inspector.outline(path), &message.text_document.uri, client)
}

fn types(Question { inspector, documents, client, path, position, message }: Question) -> Value {
    let origin = Origin { uri: message.text_document.uri.clone(), position: position.into() };
    let items = inspector.types_at(path, position);
    if items.is_empty() {
        Value::Null
    } else {
        hierarchy_items(&items, &origin, inspector, documents, client)
    }
}

fn neighbours(workspace: &mut Workspace, item: &HierarchyItem, above: bool) -> Value {
    let client = &workspace.client.clone();
    workspace.inspect(&item.data.uri, |inspector, path, documents| {
        let start = item.data.position.into();
        let items = inspector.neighbours(&item.name, above, &Place { path: path.into(), start, end: start });
        hierarchy_items(&items, &item.data, inspector, documents, client)
    })
}

fn hierarchy_items(
    items: &[Item],
    origin: &Origin,
    inspector: &Inspector,
    documents: &mut Documents,
    client: &Client,
) -> Value {
    let convert = |item: &Item| {
        let mut value = symbols::nested(item, &client.document_symbol_kinds);
        value["uri"] = documents.uri(&item.whole.path, inspector).into();
        value["data"] = json!({ "uri": origin.uri, "position": origin.position });
        value
    };
    items.iter().map(convert).collect()
}
