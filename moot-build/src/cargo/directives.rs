//! What a build script tells cargo. Each directive is one line, whatever a path or message holds.

use std::path::Path;

/// Asks for another run when `path`, or anything in it, changes.
pub fn watch(path: &Path) {
    // A name that does not fit on a line is covered by the nearest folder whose name does.
    let printable = path.ancestors().find_map(as_line).filter(|text| !text.is_empty());
    println!("cargo::rerun-if-changed={}", printable.unwrap_or("."));
}

pub fn warn(text: &str) {
    for line in text.trim_end().lines() {
        println!("cargo::warning={}", line.replace('\r', " "));
    }
}

/// The path as text, if cargo would read that text back as the same path.
pub fn as_line(path: &Path) -> Option<&str> {
    path.to_str().filter(|text| !text.contains(['\n', '\r']) && text.trim_end() == *text)
}
