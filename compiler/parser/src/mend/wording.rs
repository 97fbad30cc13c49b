//! The messages of syntax errors.

use super::candidates::{Candidate, Supplied, closer};
use super::layout::Layout;
use crate::parser::Stop;
use moot_syntax::diagnostics::{Code, Diagnostic, Note};
use moot_syntax::preprocess::{Sources, prelude, usual_spelling};
use moot_syntax::source::Span;
use std::ops::Range;

/// Turns a range of the patched text into a span.
type Place<'a> = &'a dyn Fn(Range<usize>) -> Span;

/// The keywords of C++ that are names in C, and have no use in MOOT.
const CPP_WORDS: &str = "catch class decltype delete explicit friend namespace new noexcept private protected public \
    template this throw try typeid typename virtual";

/// The error for a keyword that MOOT does not have, where it stands as a name. If it turns out to start a construct
/// of C++, [`super::name_cpp`] says so in its place.
pub fn not_moot(word: &str, span: Span) -> Option<Diagnostic> {
    if CPP_WORDS.split(' ').any(|it| it == word) {
        let message = format!("`{word}` is a keyword of C++, so it cannot be a name");
        return Some(Diagnostic::new(Code::NotMoot, span, message).help("choose another name"));
    }
    only_in_c(word, span)
}

fn only_in_c(word: &str, span: Span) -> Option<Diagnostic> {
    let instead = match word {
        "_Generic" => "write overloads, or a function with `+`",
        "_Atomic" => "include <atomic> and write `std::atomic<T>`",
        _ => return None,
    };
    let message = format!("`{word}` is C that C++ does not have, so MOOT has not either");
    Some(Diagnostic::new(Code::NotMoot, span, message).help(instead))
}

fn is_gap(character: char) -> bool {
    !character.is_alphanumeric() && character != '_'
}

/// Points out a word beside the error that is a name in C, but that the grammar never reads as one.
pub fn blame_keyword(diagnostic: &mut Diagnostic, sources: &Sources) {
    let Some(span) = diagnostic.span.filter(|_| diagnostic.code == Code::Syntax) else { return };
    let text = &sources.files[span.file].text;
    let Some((before, after)) = text.split_at_checked(sources.written(span).start as usize) else { return };
    let before = before.trim_end_matches([' ', '=']).rsplit(is_gap).take(1);
    let mut beside = after.trim_start_matches(' ').split(is_gap).take(1).chain(before);
    if let Some(word) = beside.find(|&it| usual_spelling(it).is_some() || matches!(it, "operator" | "export"))
    {
        let text =
            format!("help: `{word}` is a keyword, as in C++; if it is meant as a name, choose another");
        diagnostic.notes.push(Note { text, span: None });
    }
}

/// Says why a header's macro cannot stand where it does, if a word beside the error looks like one.
pub fn blame_foreign_macro(diagnostic: &mut Diagnostic, sources: &Sources) {
    let Some(span) = diagnostic.span.filter(|_| diagnostic.code == Code::Syntax) else { return };
    let (before, after) = sources.expanded[span.file].text.split_at(span.start as usize);
    let mut beside =
        before.trim_end().rsplit(is_gap).take(1).chain(after.trim_start_matches(' ').split(is_gap).take(1));
    let is_capitals =
        |it: &&str| it.len() > 2 && !it.starts_with(char::is_numeric) && !it.contains(char::is_lowercase);
    if let Some(word) = beside.find(is_capitals).filter(|it| !prelude::declares(it)) {
        let text = format!(
            "help: if `{word}` is a header's macro, it can only stand for a value, a type or a statement: \
             `#define` it in a `.moot` file to have it expanded"
        );
        diagnostic.notes.push(Note { text, span: None });
    }
}

/// The error for the first word that only C has, among those that the parser met up to the token `found`.
pub(super) fn c_before(layout: &Layout, found: usize, place: Place) -> Option<Diagnostic> {
    layout.tokens.iter().take(found + 1).find_map(|it| only_in_c(it.text, place(it.start..it.end())))
}

/// Says what `mended` supplies, or else what the parser's state has a use for.
pub(super) fn describe(
    layout: &Layout,
    stop: Stop,
    mended: Option<&Candidate>,
    following: &str,
    place: Place,
) -> Diagnostic {
    let range_of = |at: usize| layout.tokens[at].start..layout.tokens[at].end();
    let Some((candidate, (supplied, before))) = mended.and_then(|it| Some((it, it.supplies?))) else {
        let found = layout.token_at(stop.offset);
        let expected = expected_in(layout, stop);
        return match layout.tokens.get(found) {
            Some(token) => {
                let message = format!("expected {expected}, found {}", quote(token.text));
                Diagnostic::new(Code::Syntax, place(range_of(found)), message)
            }
            None => {
                let end = layout.end_before(found);
                Diagnostic::new(Code::Syntax, place(end..end), format!("expected {expected} after this"))
            }
        };
    };
    let expected = match supplied {
        Supplied::Token(text) | Supplied::Bracket(text, _) => format!("`{text}`"),
        Supplied::Operand if matches!(layout.word(before.wrapping_sub(1)), "." | "->") => {
            "a field's name".into()
        }
        Supplied::Operand if before < layout.token_at(stop.offset) => "an expression".into(),
        Supplied::Operand => expected_in(layout, stop),
    };
    let next = layout.tokens.get(before).map_or(following, |it| it.text);
    let message = match next {
        "" => format!("expected {expected} at the end of the file"),
        _ if candidate.patch.range.is_empty() => format!("expected {expected} before {}", quote(next)),
        _ => format!("expected {expected}, found {}", quote(next)),
    };
    let diagnostic = Diagnostic::new(Code::Syntax, place(candidate.patch.range.clone()), message);
    let (bracket, partner) = match supplied {
        Supplied::Token(text) => return diagnostic.fix_with(text),
        Supplied::Bracket(bracket, partner) => (bracket, partner),
        Supplied::Operand => return diagnostic,
    };
    if layout.line_start(partner) == layout.line_start(before.saturating_sub(1)) {
        return diagnostic.fix_with(bracket);
    }
    let mut diagnostic =
        diagnostic.note_at(place(range_of(partner)), format!("to match this `{}`", layout.word(partner)));
    // The brace that closes several lines has a line of its own, which is not that of the last of them.
    if bracket == "}" {
        let (length, last) = (layout.text.len(), layout.end_before(before));
        let next_line = layout.text[last..].find('\n').map(|it| last + it + 1).filter(|&it| it < length);
        let end = if next.is_empty() { next_line.unwrap_or(last) } else { length };
        let start = layout.tokens.get(before).map_or(end, |it| it.start);
        diagnostic.span = Some(place(start..start));
    }
    diagnostic
}

fn expected_in(layout: &Layout, stop: Stop) -> String {
    let language = tree_sitter::Language::from(tree_sitter_moot::LANGUAGE);
    let symbols: Vec<u16> = language.lookahead_iterator(stop.state).into_iter().flatten().collect();
    let takes = |name: &str| symbols.iter().any(|&it| language.node_kind_for_id(it) == Some(name));
    let found = layout.token_at(stop.offset);
    let previous = layout.word(found.wrapping_sub(1));
    let open = layout.open_before(found).last().map(|&it| closer(layout.word(it)));
    let follows_item = matches!(previous, "" | ";" | "{" | "}");
    let what = match previous {
        "." | "->" => "a field's name",
        _ if follows_item && open.is_none() && takes("protocoltype") => "a declaration",
        _ if (follows_item || !takes("?")) && takes("return") => "a statement",
        _ if takes("number_literal") => "an expression",
        _ if (follows_item || matches!(previous, "(" | "," | "<")) && takes("int") => "a type",
        _ => {
            let is_directive = layout.word(0) == "<";
            let endings = ["subsumed", "by", "to", ">"].into_iter().filter(|_| is_directive);
            let endings = endings.chain(open.filter(|&it| it != "}")).chain([";", "}", ")", "]", ">", ":"]);
            let starts = ["(", "{", "while", "="].into_iter().filter(|_| !takes("identifier"));
            match endings.chain(starts).find(|&it| takes(it) && it != layout.word(found)) {
                Some(token) => return format!("`{token}`"),
                None => "a name",
            }
        }
    };
    what.into()
}

fn quote(token: &str) -> String {
    match token.char_indices().nth(24) {
        Some((cut, _)) => format!("`{}...`", &token[..cut]),
        None => format!("`{token}`"),
    }
}
