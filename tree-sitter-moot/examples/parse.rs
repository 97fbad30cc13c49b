//! Parses the named files, and names those in which an editor would see an error.

use std::process::ExitCode;

fn main() -> Result<ExitCode, Box<dyn std::error::Error>> {
    let mut parser = tree_sitter::Parser::new();
    parser.set_language(&tree_sitter_moot::LANGUAGE.into()).map_err(|error| format!("{error:?}"))?;
    let mut status = ExitCode::SUCCESS;
    for path in std::env::args().skip(1) {
        let text = std::fs::read(&path).map_err(|error| format!("{path}: {error}"))?;
        if parser.parse(text, None).is_none_or(|tree| tree.root_node().has_error()) {
            eprintln!("{path}: the tree has an error node");
            status = ExitCode::FAILURE;
        }
    }
    Ok(status)
}
