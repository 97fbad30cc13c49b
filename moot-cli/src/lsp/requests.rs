//! The answer to each request.

use std::path::Path;

use anyhow::Result;
use moot_compiler::tools::{self, Completion, Entity, Inspector, Item, Place};
use serde::Deserialize;
use serde::de::Error;
use serde_json::{Value, json};

use super::documents::Documents;
use super::protocol::{DocumentMessage, Position, Range};
use super::workspace::Workspace;

/// A request about a place in a document.
struct Question<'a, 'b> {
    inspector: &'a mut Inspector<'b>,
    documents: &'a mut Documents,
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

/// `None` for a method that is not supported.
pub fn answer(workspace: &mut Workspace, method: &str, parameters: Value) -> Result<Option<Value>> {
    let (reply, needs_position): (fn(Question) -> Value, bool) = match method {
        "textDocument/hover" => (hover, true),
        "textDocument/definition" => (definitions, true),
        "textDocument/references" => (references, true),
        "textDocument/completion" => (completions, true),
        "textDocument/prepareTypeHierarchy" => (types, true),
        "textDocument/inlayHint" => (hints, false),
        "textDocument/documentSymbol" => (symbols, false),
        "typeHierarchy/supertypes" | "typeHierarchy/subtypes" => {
            let HierarchyMessage { item } = serde_json::from_value(parameters)?;
            return Ok(Some(neighbours(workspace, &item, method.ends_with("supertypes"))));
        }
        _ => return Ok(None),
    };
    let message: DocumentMessage = serde_json::from_value(parameters)?;
    let position = message.position.or((!needs_position).then(Position::default));
    let position = position.ok_or_else(|| serde_json::Error::missing_field("position"))?.into();
    Ok(Some(workspace.inspect(&message.text_document.uri, |inspector, path, documents| {
        reply(Question { inspector, documents, path, position, message: &message })
    })))
}

fn hover(question: Question) -> Value {
    let Some(hover) = question.inspector.hover(question.path, question.position) else { return Value::Null };
    let text = format!("```moot\n{}\n```\n{}", hover.code, hover.comments);
    json!({ "contents": { "kind": "markdown", "value": text.trim_end() }, "range": Range::from(&hover.place) })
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
        let mut item = json!({ "label": label, "kind": kinds(entity).1, "detail": detail, "sortText": format!("{rank}{label}") });
        if let Some(removed) = removed {
            item["textEdit"] = json!({ "range": Range::from(&word), "newText": text });
            item["additionalTextEdits"] = json!([{ "range": Range::from(&removed), "newText": "" }]);
        }
        item
    };
    all.into_iter().map(convert).collect()
}

fn symbols(question: Question) -> Value {
    question.inspector.outline(question.path).iter().map(symbol).collect()
}

fn symbol(item: &Item) -> Value {
    let mut symbol = json!({
        "name": item.name,
        "kind": kinds(item.entity).0,
        "detail": item.detail,
        "range": Range::from(&item.whole),
        "selectionRange": Range::from(&item.selection),
    });
    if !item.children.is_empty() {
        symbol["children"] = item.children.iter().map(self::symbol).collect();
    }
    symbol
}

fn types(Question { inspector, documents, path, position, message }: Question) -> Value {
    let origin = Origin { uri: message.text_document.uri.clone(), position: position.into() };
    let items = inspector.types_at(path, position);
    if items.is_empty() { Value::Null } else { hierarchy_items(&items, &origin, inspector, documents) }
}

fn neighbours(workspace: &mut Workspace, item: &HierarchyItem, above: bool) -> Value {
    workspace.inspect(&item.data.uri, |inspector, path, documents| {
        let start = item.data.position.into();
        let items = inspector.neighbours(&item.name, above, &Place { path: path.into(), start, end: start });
        hierarchy_items(&items, &item.data, inspector, documents)
    })
}

fn hierarchy_items(
    items: &[Item],
    origin: &Origin,
    inspector: &Inspector,
    documents: &mut Documents,
) -> Value {
    let convert = |item: &Item| {
        let mut value = symbol(item);
        value["uri"] = documents.uri(&item.whole.path, inspector).into();
        value["data"] = json!({ "uri": origin.uri, "position": origin.position });
        value
    };
    items.iter().map(convert).collect()
}

/// The protocol's `SymbolKind` and `CompletionItemKind`.
fn kinds(entity: Entity) -> (u8, u8) {
    match entity {
        Entity::Function => (12, 3),
        Entity::Variable => (13, 6),
        Entity::Struct => (23, 22),
        Entity::Field => (8, 5),
        Entity::Enum => (10, 13),
        Entity::Enumerator => (22, 20),
        Entity::Protocol => (11, 8),
        Entity::Parameter => (26, 25),
        Entity::Macro => (14, 21),
        Entity::Keyword => (20, 14),
    }
}
