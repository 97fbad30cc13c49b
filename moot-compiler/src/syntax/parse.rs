//! Runs tree-sitter over the program, on all cores.

use super::errors;
use super::tree::Tree;
use crate::diagnostics::{Code, Diagnostic};
use crate::limits;
use crate::preprocess::lexer::{Kind, Lexer};
use crate::preprocess::{Expanded, Sources, prelude};
use crate::source::{FileId, Origin, SourceFile, Span};
use crate::symbol::Symbols;
use crate::target::Target;
use std::sync::atomic::{AtomicUsize, Ordering};

/// Large files are parsed in pieces of about this many bytes.
const PIECE_BYTES: usize = 32 << 10;

/// The tree of a run of whole declarations.
pub struct Piece {
    pub span: Span,
    pub(super) tree: Tree,
    errors: Vec<Diagnostic>,
}

/// Parses every file, and adds the prelude: the declarations of the C library that the files name.
pub fn parse(
    sources: &mut Sources,
    symbols: &mut Symbols,
    target: &Target,
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<Piece> {
    let spans: Vec<Span> =
        FileId::all(&sources.files).flat_map(|file| split(file, &sources.expanded[file].text)).collect();
    let mut pieces = parse_all(&spans, sources);
    for piece in &mut pieces {
        intern(&mut piece.tree, &sources.expanded[piece.span.file].text, symbols);
    }
    let text = prelude::source_for(prelude::names().filter(|name| symbols.find(name).is_some()), target);
    let file = FileId::push(
        &mut sources.files,
        SourceFile::new("<C library>".into(), Origin::Prelude, text.clone()),
    );
    let mut prelude = parse_piece(&mut new_parser(), Span::new(file, 0, text.len() as u32), &text);
    intern(&mut prelude.tree, &text, symbols);
    sources.expanded.push(Expanded { text, ..Expanded::default() });
    pieces.push(prelude);
    diagnostics.extend(pieces.iter_mut().flat_map(|piece| piece.errors.drain(..)));
    pieces
}

pub(super) fn new_parser() -> tree_sitter::Parser {
    let mut parser = tree_sitter::Parser::new();
    parser
        .set_language(&tree_sitter_moot::LANGUAGE.into())
        .expect("the grammar's ABI is one that tree-sitter loads");
    parser
}

pub(super) fn intern(tree: &mut Tree, text: &str, symbols: &mut Symbols) {
    for entry in &mut tree.entries {
        if entry.kind.is_name() {
            entry.symbol =
                symbols.intern(text.get(entry.start as usize..entry.end as usize).unwrap_or_default());
        }
    }
}

fn parse_all(spans: &[Span], sources: &Sources) -> Vec<Piece> {
    let next = AtomicUsize::new(0);
    let work = || {
        let mut parser = new_parser();
        let claimed = std::iter::from_fn(|| spans.get(next.fetch_add(1, Ordering::Relaxed)));
        claimed.map(|&span| parse_piece(&mut parser, span, sources.text(span))).collect::<Vec<_>>()
    };
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let mut pieces = std::thread::scope(|scope| {
        let spawn = |_| std::thread::Builder::new().stack_size(64 << 20).spawn_scoped(scope, work).ok();
        let others: Vec<_> = (1..cores.min(spans.len()).min(8)).filter_map(spawn).collect();
        let mut pieces = work();
        for other in others {
            pieces.extend(other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        }
        pieces
    });
    pieces.sort_by_key(|piece| piece.span);
    pieces
}

fn parse_piece(parser: &mut tree_sitter::Parser, span: Span, text: &str) -> Piece {
    let Some(parsed) = parser.parse(text, None) else {
        return Piece { span, tree: Tree::default(), errors: Vec::new() };
    };
    let tree = Tree::copy(&parsed, span.start);
    let mut errors =
        if parsed.root_node().has_error() { errors::describe(parser, span, text) } else { Vec::new() };
    errors.extend(tree.too_deep.iter().map(|&at| {
        let message = format!("this declaration is nested more than {} levels deep", limits::NESTING);
        Diagnostic::new(Code::Limit, Span::new(span.file, at, at), message)
    }));
    Piece { span, tree, errors }
}

/// Cuts a file between declarations: after a `;` outside all brackets, or after a function's body.
fn split(file: FileId, text: &str) -> Vec<Span> {
    let mut cuts = vec![0];
    let mut lexer = Lexer::new(text, 0);
    let (mut depth, mut previous, mut in_function, mut is_data) = (0, "", false, false);
    while text.len() - cuts[cuts.len() - 1] > PIECE_BYTES * 3 / 2 {
        let lexeme = lexer.next_on_any_line();
        let word = lexer.text_of(lexeme);
        let mut ends_declaration = false;
        match word.as_bytes() {
            _ if lexeme.kind == Kind::End => break,
            b"{" | b"(" | b"[" => {
                in_function |= depth == 0 && word == "{" && previous == ")" && !is_data;
                depth += 1;
            }
            b"}" | b")" | b"]" => {
                depth -= 1;
                ends_declaration = depth == 0 && in_function;
            }
            _ if depth != 0 => {}
            b";" => ends_declaration = true,
            b"=" | b"struct" | b"union" => is_data = true,
            _ => {}
        }
        if ends_declaration {
            (in_function, is_data) = (false, false);
            if lexeme.end - cuts[cuts.len() - 1] > PIECE_BYTES {
                cuts.push(lexeme.end);
            }
        }
        previous = word;
    }
    cuts.push(text.len());
    cuts.windows(2).map(|ends| Span::new(file, ends[0] as u32, ends[1] as u32)).collect()
}
