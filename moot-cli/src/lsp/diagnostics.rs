//! The compiler's diagnostics in the protocol's form.

use std::path::Path;

use moot_compiler::tools::Inspector;
use moot_compiler::{Diagnostic, Severity};
use serde_json::{Value, json};

use super::client::Client;
use super::documents::{Documents, is_library};
use super::protocol::Range;

/// The URI and the diagnostic. One with no place in the user's files goes to the top of `opened`.
pub fn convert(
    fault: &Diagnostic,
    opened: &Path,
    inspector: &Inspector,
    documents: &mut Documents,
    client: &Client,
) -> (String, Value) {
    let place = fault.span.map(|it| inspector.place_of_written(it)).filter(|it| !is_library(&it.path));
    // Many editors show the message alone, so it has every note.
    let lines = [&fault.message, &fault.label].into_iter().chain(fault.notes.iter().map(|it| &it.text));
    let message: Vec<&str> = lines.map(String::as_str).filter(|it| !it.is_empty()).collect();
    let related = fault.notes.iter().filter_map(|note| {
        let place = inspector.place_of_written(note.span?);
        let location = json!({ "uri": documents.uri(&place.path, inspector), "range": Range::from(&place) });
        Some(json!({ "location": location, "message": note.text }))
    });
    let mut diagnostic = json!({
        "range": place.as_ref().map(Range::from).unwrap_or_default(),
        "severity": if fault.severity() == Severity::Error { 1 } else { 2 },
        "code": fault.code.name(),
        "source": "moot",
        "message": message.join("\n"),
    });
    if client.shows_related_information {
        diagnostic["relatedInformation"] = related.collect();
    }
    (documents.uri(place.as_ref().map_or(opened, |it| &it.path), inspector), diagnostic)
}
