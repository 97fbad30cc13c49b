//! Runs tree-sitter over the program, on all cores.

use super::cache::ParseCache;
use super::mend::{Mender, Patches, blame_foreign_macro, blame_keyword};
use super::parser::Parser;
use super::split::split;
use super::tree::Tree;
use moot_syntax::collections::Set;
use moot_syntax::diagnostics::{Code, Diagnostic};
use moot_syntax::headers::select;
use moot_syntax::limits;
use moot_syntax::preprocess::lexer::Lexer;
use moot_syntax::preprocess::{Sources, prelude};
use moot_syntax::source::{FileId, Origin, Span};
use moot_syntax::symbol::Symbols;
use moot_syntax::target::Target;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};
use std::{panic, thread};

/// The stack of each thread that helps to parse. It is enough for tree-sitter, and for freeing its trees.
const HELPER_STACK_BYTES: usize = 64 << 20;

/// The tree of a run of whole declarations.
pub struct Piece {
    pub(super) span: Span,
    pub(super) tree: Tree,
    pub(super) patches: Patches,
    /// A syntax error that no patch mends has left it without a tree.
    pub(super) is_lost: bool,
}

impl Piece {
    pub(super) fn new(span: Span, tree: Option<Tree>) -> Self {
        Self { span, is_lost: tree.is_none(), tree: tree.unwrap_or_default(), patches: Patches::default() }
    }
}

/// Parses every file, and adds those declarations of the headers and of the C library that the files name. `refused`
/// are the headers' declarations that MOOT has failed to read, by their place in the digest.
pub fn parse(
    sources: &mut Sources,
    symbols: &mut Symbols,
    target: &Target,
    cache: Option<&ParseCache>,
    refused: &Set<usize>,
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<Piece> {
    let spans: Vec<Span> =
        FileId::all(&sources.files).flat_map(|file| split(file, &sources.expanded[file].text)).collect();
    let (mut parser, mut pieces) = (Parser::new(cache.cloned()), Vec::new());
    let mut mender = Mender::new(&mut parser, diagnostics);
    for piece in parse_all(&spans, sources, symbols, cache) {
        if piece.is_lost {
            for mut part in mender.mend(piece.span, sources.text(piece.span)) {
                intern(&mut part.tree, &sources.expanded[part.span.file].text, symbols);
                pieces.push(part);
            }
        } else {
            pieces.push(piece);
        }
    }
    for it in diagnostics.iter_mut() {
        blame_keyword(it, sources);
        if sources.has_foreign_headers(Origin::User) {
            blame_foreign_macro(it, sources);
        }
    }
    for piece in &pieces {
        diagnostics.extend(piece.tree.too_deep.iter().map(|&at| {
            let message = format!("this declaration is nested more than {} levels deep", limits::NESTING);
            Diagnostic::new(Code::Limit, Span::new(piece.span.file, at, at), message)
        }));
    }
    for span in add_headers(sources, symbols, refused) {
        let mut piece = Piece::new(span, parser.parse(sources.text(span).as_bytes(), span.start));
        diagnostics.extend(piece.is_lost.then(|| Diagnostic::new(Code::Syntax, span, "this is not MOOT")));
        intern(&mut piece.tree, &sources.expanded[span.file].text, symbols);
        pieces.push(piece);
    }
    let names = prelude::names().filter(|name| symbols.find(name).is_some());
    let text = prelude::source_for(names, target, &sources.library_types);
    let file = sources.add_plain("<C library>".into(), Origin::Prelude, text.clone());
    let mut prelude = Piece::new(Span::new(file, 0, text.len() as u32), parser.parse(text.as_bytes(), 0));
    intern(&mut prelude.tree, &text, symbols);
    pieces.push(prelude);
    pieces
}

/// Gives the span of each declaration.
fn add_headers(sources: &mut Sources, symbols: &Symbols, refused: &Set<usize>) -> Vec<Span> {
    let Some(reading) = &mut sources.reading else { return Vec::new() };
    // What the program describes itself, with `extern struct`, is not read again.
    let described = sources.expanded.iter().flat_map(|file| described_structs(&file.text));
    let described = described.flat_map(|tag| reading.digest.declaring(&tag).to_vec());
    let described = described.filter(|&at| !reading.digest.declarations[at].awaits_definition());
    let refused = described.chain(refused.iter().copied()).collect();
    let (selection, files) =
        select(&reading.digest, symbols.texts(), &refused, FileId(sources.files.len() as u32));
    let spans = selection.declarations.iter().map(|&(span, _)| span).collect();
    reading.selection = selection;
    files.into_iter().for_each(|(path, text)| _ = sources.add_plain(path, Origin::Header, text));
    spans
}

fn described_structs(text: &str) -> Vec<String> {
    let heads = text.match_indices("extern").filter_map(|(at, _)| {
        let mut lexer = Lexer::new(text, at);
        let words = [(); 4].map(|()| {
            let lexeme = lexer.next_on_any_line();
            &text[lexeme.start..lexeme.end]
        });
        matches!(words, ["extern", "struct" | "union", _, "{"]).then(|| words[2].into())
    });
    heads.collect()
}

pub(super) fn intern(tree: &mut Tree, text: &str, symbols: &mut Symbols) {
    for entry in &mut tree.entries {
        if entry.kind.is_name() {
            entry.symbol =
                symbols.intern(text.get(entry.start as usize..entry.end as usize).unwrap_or_default());
        }
    }
}

/// Each piece is interned once all before it are, so that the symbols do not depend on the threads.
fn parse_all(
    spans: &[Span],
    sources: &Sources,
    symbols: &mut Symbols,
    cache: Option<&ParseCache>,
) -> Vec<Piece> {
    let parsed: Vec<Option<Piece>> = spans.iter().map(|_| None).collect();
    let (next, shared) = (AtomicUsize::new(0), Mutex::new((parsed, Vec::new(), symbols)));
    let cores = thread::available_parallelism().map_or(1, usize::from);
    let parse_remaining = || {
        let mut parser = Parser::new(cache.cloned());
        while let at = next.fetch_add(1, Ordering::Relaxed)
            && let Some(&span) = spans.get(at)
        {
            let piece = Piece::new(span, parser.parse(sources.text(span).as_bytes(), span.start));
            let (parsed, interned, symbols) = &mut *shared.lock().unwrap_or_else(PoisonError::into_inner);
            parsed[at] = Some(piece);
            while let Some(mut piece) = parsed.get_mut(interned.len()).and_then(Option::take) {
                intern(&mut piece.tree, &sources.expanded[piece.span.file].text, symbols);
                interned.push(piece);
            }
        }
    };
    thread::scope(|scope| {
        // If the system refuses a thread, the others do its share.
        let spawn = |_| {
            thread::Builder::new().stack_size(HELPER_STACK_BYTES).spawn_scoped(scope, parse_remaining).ok()
        };
        let helpers: Vec<_> = (1..cores.min(spans.len()).min(8)).filter_map(spawn).collect();
        parse_remaining();
        for helper in helpers {
            helper.join().unwrap_or_else(|payload| panic::resume_unwind(payload));
        }
    });
    let (_, interned, _) = shared.into_inner().unwrap_or_else(PoisonError::into_inner);
    interned
}
