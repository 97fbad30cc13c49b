//! Words syntax errors: where the parser first could not go on, and what it expected there.

use crate::diagnostics::{Code, Diagnostic};
use crate::preprocess::lexer::{Kind, Lexer};
use crate::source::{Lines, Span};
use std::sync::{Arc, Mutex};

/// The errors of the piece at `span`, whose text is `text`.
pub fn describe(parser: &mut tree_sitter::Parser, span: Span, text: &str) -> Vec<Diagnostic> {
    let place =
        |start: usize, end: usize| Span::new(span.file, span.start + start as u32, span.start + end as u32);
    let (stop, state) = first_stop(parser, text);
    let found = Lexer::new(text, stop).next_on_any_line();
    let mut lexer = Lexer::new(&text[..found.end], 0);
    let mut before = 0;
    loop {
        let lexeme = lexer.next_on_any_line();
        if let Some(diagnostic) = not_moot(lexer.text_of(lexeme), place(lexeme.start, lexeme.end)) {
            return vec![diagnostic];
        } else if lexeme.end >= found.end {
            break;
        }
        before = lexeme.end;
    }
    let language = tree_sitter::Language::from(tree_sitter_moot::LANGUAGE);
    let names: Vec<String> = language
        .lookahead_iterator(state)
        .map_or(Vec::new(), |mut it| it.iter_names().map(String::from).collect());
    let expected = [";", ")", "]", "}", "(", "{"].into_iter().find(|it| names.iter().any(|name| name == it));
    let expected = expected.map_or("an expression or a name".into(), |it| format!("`{it}`"));
    let found = if found.kind == Kind::End {
        "the end of the file".into()
    } else {
        format!("`{}`", &text[found.start..found.end])
    };
    vec![Diagnostic::new(Code::Syntax, place(before, before), format!("expected {expected} before {found}"))]
}

/// The error for a word of C++ that MOOT does not have.
pub fn not_moot(word: &str, span: Span) -> Option<Diagnostic> {
    let what = match word {
        "template" | "typename" => "templates",
        "class" | "public" | "private" | "protected" | "virtual" | "friend" | "this" => "classes",
        "namespace" | "using" => "namespaces",
        "try" | "catch" | "throw" => "exceptions",
        "new" | "delete" => "`new` and `delete`",
        _ => return None,
    };
    let diagnostic =
        Diagnostic::new(Code::NotMoot, span, format!("`{word}` is C++: MOOT has no {what} of its own"));
    Some(diagnostic.help("put the C++ in a header and `#include` it (\"Other languages\" in the reference, section 6), or choose another name"))
}

/// The offset at which no reading of `text` could go on, and the parser's state there. Error nodes
/// show only what the recovery skipped, so this listens to the parser's log.
fn first_stop(parser: &mut tree_sitter::Parser, text: &str) -> (usize, u16) {
    let log = Arc::new(Mutex::new((Vec::new(), false)));
    let shared = Arc::clone(&log);
    parser.set_logger(Some(Box::new(move |_, line| {
        let Ok(mut log) = shared.lock() else { return };
        log.1 |= line.starts_with("resume version");
        if !log.1 && line.starts_with("process version") {
            let numbers = line.split(|it: char| !it.is_ascii_digit()).filter_map(|it| it.parse().ok());
            log.0 = numbers.collect::<Vec<usize>>();
        }
    })));
    parser.parse(text, None);
    parser.set_logger(None);
    match log.lock().map(|log| log.0.clone()).as_deref() {
        Ok(&[_, _, state, row, column]) => {
            let offset = Lines::of(text).start(row).saturating_add(column);
            (if text.is_char_boundary(offset) { offset } else { text.len() }, state as u16)
        }
        _ => (0, 0),
    }
}
