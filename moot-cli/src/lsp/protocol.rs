//! The parts of the protocol's messages that the server reads, and those that many answers share.

use std::path::{Path, PathBuf};

use moot_compiler::tools;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, percent_encode};
use serde::{Deserialize, Deserializer, Serialize};

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~');

#[derive(Clone, Copy, Default, Deserialize, Serialize)]
pub struct Position {
    #[serde(deserialize_with = "clamped")]
    pub line: u32,
    #[serde(deserialize_with = "clamped")]
    pub character: u32,
}

#[derive(Clone, Copy, Default, Deserialize, Serialize)]
pub struct Range {
    pub start: Position,
    pub end: Position,
}

/// What messages about a document have. Each has only some of it.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct DocumentMessage {
    pub text_document: Document,
    pub position: Option<Position>,
    pub range: Option<Range>,
    pub new_name: Option<String>,
    #[serde(default)]
    pub content_changes: Vec<Change>,
    #[serde(default)]
    pub context: serde_json::Value,
}

#[derive(Deserialize)]
pub struct Document {
    pub uri: String,
    pub version: Option<i64>,
    pub text: Option<String>,
}

#[derive(Deserialize)]
pub struct Change {
    /// `None` for the whole text.
    pub range: Option<Range>,
    pub text: String,
}

/// Some editors write the end of a line as the largest number that they have.
fn clamped<'a, D: Deserializer<'a>>(deserializer: D) -> Result<u32, D::Error> {
    f64::deserialize(deserializer).map(|number| number as u32)
}

impl From<Position> for tools::Position {
    fn from(position: Position) -> Self {
        Self { line: position.line as usize, column: position.character as usize }
    }
}

impl From<tools::Position> for Position {
    fn from(position: tools::Position) -> Self {
        Self { line: position.line as u32, character: position.column as u32 }
    }
}

impl From<&tools::Place> for Range {
    fn from(place: &tools::Place) -> Self {
        Self { start: place.start.into(), end: place.end.into() }
    }
}

/// A document that is no file, such as `untitled:1`, goes by its URI.
pub fn path_of(uri: &str) -> PathBuf {
    let Some(rest) = uri.strip_prefix("file:") else { return uri.replace(['/', '\\'], "|").into() };
    let rest = rest
        .strip_prefix("//localhost/")
        .or(rest.strip_prefix("///"))
        .map_or(rest.into(), |it| format!("/{it}"));
    let bytes: Vec<u8> = percent_decode_str(&rest).collect();
    #[cfg(unix)]
    return <std::ffi::OsString as std::os::unix::ffi::OsStringExt>::from_vec(bytes).into();
    #[cfg(not(unix))]
    return String::from_utf8_lossy(&bytes[usize::from(bytes.get(2) == Some(&b':'))..]).into_owned().into();
}

pub fn uri_of(path: &Path) -> String {
    if cfg!(unix) {
        return format!("file://{}", percent_encode(path.as_os_str().as_encoded_bytes(), ESCAPED));
    }
    let path = path.to_string_lossy().trim_start_matches(r"\\?\").replace('\\', "/");
    format!("file:///{}", percent_encode(path.as_bytes(), ESCAPED))
}
