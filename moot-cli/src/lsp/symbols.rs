//! The declarations of a document, and those of all the editor's folders.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use moot_compiler::tools::{Encoding, Item};
use moot_compiler::{MemoryHost, Options};
use serde_json::{Value, json};

use super::client::{Client, Kinds};
use super::protocol::Range;
use super::workspace::Workspace;

/// The outline of each file that was searched, with the text that it is of.
#[derive(Default)]
pub struct Outlines(HashMap<PathBuf, (String, Vec<Item>)>);

pub fn of_document(items: &[Item], uri: &str, client: &Client) -> Value {
    let kinds = &client.document_symbol_kinds;
    match client.nests_symbols {
        true => items.iter().map(|item| nested(item, kinds)).collect(),
        false => flattened(items).map(|(item, owner)| flat(item, owner, uri, kinds)).collect(),
    }
}

/// Those whose names have the query's letters in order, the closest first.
pub fn of_workspace(workspace: &mut Workspace, query: &str) -> Value {
    let (query, mut found) = (query.trim().to_lowercase(), Vec::new());
    let files = workspace.all_files();
    workspace.outlines.0.retain(|file, _| files.binary_search(file).is_ok());
    for file in files {
        let Some(text) = workspace.documents.text(&file) else { continue };
        let mut words = text.split(|it: char| it.is_whitespace() || "(),;".contains(it));
        if !words.any(|word| distance(word, &query).is_some()) {
            continue;
        }
        let (uri, client) = (workspace.documents.uri_of_file(&file), &workspace.client);
        if workspace.outlines.0.get(&file).is_none_or(|(known, _)| *known != text) {
            let items = outline(&file, &text, &workspace.planner.options(), client.encoding);
            workspace.outlines.0.insert(file.clone(), (text, items));
        }
        for (item, owner) in flattened(&workspace.outlines.0[&file].1) {
            let symbol = || flat(item, owner, &uri, &client.workspace_symbol_kinds);
            found.extend(distance(&item.name, &query).map(|distance| (distance, symbol())));
        }
    }
    found.sort_by_key(|&(distance, _)| distance);
    found.into_iter().map(|(_, symbol)| symbol).collect()
}

/// A file is read on its own, since a folder may hold any number of programs.
fn outline(file: &Path, text: &str, options: &Options, encoding: Encoding) -> Vec<Item> {
    let mut host = MemoryHost::default().with(file, text);
    let mut program = moot_compiler::analyse(&[file.into()], options, &mut host);
    program.inspect(encoding, |inspector| inspector.outline(file))
}

/// 0 for the query itself, and more the less the name is like it. The query is in lower case.
fn distance(name: &str, query: &str) -> Option<u8> {
    let name = name.to_lowercase();
    let mut letters = name.chars();
    let has_letters = query.chars().all(|wanted| letters.any(|letter| letter == wanted));
    let likenesses = [name == query, name.starts_with(query), name.contains(query), has_letters];
    (0..).zip(likenesses).find_map(|(distance, holds)| holds.then_some(distance))
}

/// Each item and each of its children, with the item that holds it.
fn flattened(items: &[Item]) -> impl Iterator<Item = (&Item, Option<&Item>)> {
    items.iter().flat_map(|item| {
        [(item, None)].into_iter().chain(item.children.iter().map(move |it| (it, Some(item))))
    })
}

/// The protocol's `SymbolInformation`.
fn flat(item: &Item, owner: Option<&Item>, uri: &str, kinds: &Kinds) -> Value {
    let location = json!({ "uri": uri, "range": Range::from(&item.selection) });
    let mut symbol = json!({ "name": item.name, "kind": kinds.of_symbol(item.entity), "location": location });
    if let Some(owner) = owner {
        symbol["containerName"] = owner.name.clone().into();
    }
    symbol
}

/// The protocol's `DocumentSymbol`.
pub fn nested(item: &Item, kinds: &Kinds) -> Value {
    let mut symbol = json!({
        "name": item.name,
        "kind": kinds.of_symbol(item.entity),
        "detail": item.detail,
        "range": Range::from(&item.whole),
        "selectionRange": Range::from(&item.selection),
    });
    if !item.children.is_empty() {
        symbol["children"] = item.children.iter().map(|child| nested(child, kinds)).collect();
    }
    symbol
}
