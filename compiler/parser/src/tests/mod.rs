//! Tests of everything before typing: decoding, preprocessing, parsing and lowering.

mod ambiguity;
mod encodings;
mod errors;
mod forms;
mod limits;
mod outline;
mod precedence;
mod preprocessor;
mod stops;

use moot_syntax::diagnostics::{self, Diagnostic, Format};
use moot_syntax::source::{Host, MemoryHost};
use moot_syntax::symbol::Symbols;
use moot_syntax::{Options, preprocess};
use outline::Outline;
use std::path::PathBuf;

/// What the front end made of a program.
struct Read {
    /// As [`Outline`] writes them.
    items: Vec<String>,
    /// Each as `line:column: message`.
    faults: Vec<String>,
    rendered: String,
}

/// The items of a program that must have no fault.
#[track_caller]
fn items(source: impl AsRef<[u8]>) -> Vec<String> {
    let read = read(source);
    assert!(read.faults.is_empty(), "{}", read.rendered);
    read.items
}

/// Each case is a function's body and its outline. `context` declares what the bodies use.
#[track_caller]
fn assert_bodies(context: &str, cases: &[(&str, &str)]) {
    for (body, expected) in cases {
        let items = items(format!("{context}\nvoid test() {{\n{body}\n}}"));
        assert_eq!(items.last().unwrap(), &format!("test(): <Void> {{{expected}}}"), "in `{body}`");
    }
}

/// Each case is a program and all its faults, one a line.
#[track_caller]
fn assert_faults(cases: &[(&str, &str)]) {
    let wrong = cases.iter().map(|(source, expected)| (source, expected, read(source).faults.join("\n")));
    let wrong = wrong.filter(|(_, expected, found)| found != *expected);
    let report: String = wrong
        .map(|(source, expected, found)| format!("{source}\n  expected {expected}\n  found {found}\n"))
        .collect();
    assert!(report.is_empty(), "{report}");
}

fn read(source: impl AsRef<[u8]>) -> Read {
    read_all(MemoryHost::default().with("main.moot", source.as_ref()), &Options::default())
}

fn read_all(mut host: MemoryHost, options: &Options) -> Read {
    read_from(&host.sources(), options, &mut host)
}

fn read_from(paths: &[PathBuf], options: &Options, host: &mut dyn Host) -> Read {
    read_with(None, paths, options, host)
}

fn read_with(
    cache: Option<&crate::ParseCache>,
    paths: &[PathBuf],
    options: &Options,
    host: &mut dyn Host,
) -> Read {
    moot_syntax::limits::on_deep_stack(|| {
        let (mut sources, mut found) = preprocess::load(paths, options, &[("vec.moot", "")], host);
        let (mut symbols, mut later) = (Symbols::default(), Vec::new());
        let pieces =
            super::parse(&mut sources, &mut symbols, &options.target, cache, &Default::default(), &mut later);
        let ast = super::lower(pieces, &sources, &mut symbols, &Default::default(), &mut later);
        later.iter_mut().for_each(|it| it.map_spans(|span| Some(sources.written(span))));
        found.append(&mut later);
        diagnostics::arrange(&mut found);
        let word = |it: &Diagnostic| match it.span.map(|span| sources.files[span.file].location(span.start)) {
            Some(place) => format!("{}:{}: {}", place.line, place.column, it.message),
            None => it.message.clone(),
        };
        Read {
            items: Outline { ast: &ast, symbols: &symbols, sources: &sources }.items(),
            faults: found.iter().map(word).collect(),
            rendered: diagnostics::render(&found, &sources.files, Format::Plain),
        }
    })
}
