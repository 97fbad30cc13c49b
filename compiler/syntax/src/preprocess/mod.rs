//! Finds the program's files and preprocesses each.
//!
//! The result for a file is a text with the same lines as the source, in which directives and
//! skipped branches are blank and macros are expanded, and a record of each expansion. Messages use
//! the record to point at what was written, and the C++ uses it to keep macros as they were written.

mod characters;
mod condition;
mod conditionals;
mod consult;
mod directives;
mod expand;
mod includes;
pub mod lexer;
mod macros;
pub mod pragmas;
pub mod prelude;
pub mod reductions;
mod scan;

pub use characters::usual_spelling;
pub use includes::reaches_library;
pub use macros::Macro;

use crate::Options;
use crate::collections::{Map, Set};
use crate::diagnostics::{Code, Diagnostic};
use crate::headers::{Declaration, Digest, Reading};
use crate::source::{FileId, Host, Origin, SourceFile, Span};
use macros::Macros;
use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

/// The container library's files: the name and the text of each.
pub type Library = &'static [(&'static str, &'static str)];

/// The program's files, as written and as preprocessed. Both tables are indexed by [`FileId`].
#[derive(Default)]
pub struct Sources {
    pub files: Vec<SourceFile>,
    pub expanded: Vec<Expanded>,
    /// Headers for the C++ compiler, in the order in which they were met.
    pub headers: Vec<Header>,
    /// Each of the program's own MOOT files that another includes, after that other.
    pub includes: Vec<(FileId, FileId)>,
    /// Every file that was read.
    pub inputs: Vec<PathBuf>,
    /// Each macro that the program defines. `None` if it has several definitions, or is undefined again.
    pub definitions: Map<Arc<str>, Option<Arc<Macro>>>,
    /// The target's macros that conditionals took for granted, with no C++ compiler to ask.
    pub assumed: Set<String>,
    /// The C++ compiler is known to heed OpenMP's pragmas.
    pub has_openmp: bool,
    /// `None` if there is no foreign header, or if no C++ compiler could read them.
    pub reading: Option<Reading>,
    /// The types of the known C library that the target's compiler has told, by name.
    pub library_types: Map<String, String>,
    library: Library,
}

/// A file after preprocessing.
#[derive(Default)]
pub struct Expanded {
    pub text: String,
    /// In order of place.
    pub expansions: Vec<Expansion>,
    pub pragmas: pragmas::Pragmas,
}

/// One use of a macro, outside any other.
pub struct Expansion {
    pub written: Range<u32>,
    pub expanded: Range<u32>,
    /// Where the text is level with the source again, past the line ends that the use held.
    pub resumes: u32,
    /// Tokens of the arguments: where they are in the expansion, and where they were written.
    pub arguments: Vec<(Range<u32>, u32)>,
    /// `None` if the use cannot be left to the C++ compiler.
    pub macros: Option<Vec<Arc<Macro>>>,
    /// What is replaced is a `#pragma`, and no use of a macro.
    pub is_pragma: bool,
}

/// An `#include` of something other than MOOT.
pub struct Header {
    pub kind: HeaderKind,
    pub span: Span,
    /// The includer's macros at that point, which may configure the header.
    pub macros: Vec<Arc<Macro>>,
    /// Those of them that a local header's own text names.
    pub switches: Vec<Arc<Macro>>,
    /// Those that the includer has undefined since its last header.
    pub removed: Vec<Arc<str>>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum HeaderKind {
    /// Of the known C library.
    Known(String),
    /// Left for the C++ compiler to find. The name has its quotes or angle brackets.
    System(String),
    Local(PathBuf),
    /// Of the container library: its text goes into the output.
    Embedded(&'static str),
    /// What the C++ compiler's flags include.
    Forced,
}

/// Reads `paths` and all that they include. The spans of the diagnostics count in the text as written.
pub fn load(
    paths: &[PathBuf],
    options: &Options,
    library: Library,
    host: &mut dyn Host,
) -> (Sources, Vec<Diagnostic>) {
    let mut loader = Loader {
        options,
        host,
        sources: Sources { library, has_openmp: options.has_openmp, ..Sources::default() },
        diagnostics: Vec::new(),
        known: Map::default(),
        outcomes: Vec::new(),
        initial: Macros::default(),
        digests: Map::default(),
        depth: 0,
    };
    for (name, value) in &options.defines {
        match Macro::parse(&format!("{name} {value}"), false) {
            Ok(parsed) => {
                let parsed = loader.record_definition(parsed);
                loader.initial.insert(parsed.name.clone(), parsed);
            }
            Err(why) => {
                loader.diagnostics.push(Diagnostic::unplaced(Code::Directive, format!("-D{name}: {why}")))
            }
        }
    }
    // The order in which files are named never matters.
    let mut paths = paths.to_vec();
    paths.sort();
    paths.dedup();
    for path in &paths {
        if let Err(error) = loader.load_file(path) {
            let message = format!("cannot read {}: {error}", path.display());
            loader.diagnostics.push(Diagnostic::unplaced(Code::Unreadable, message));
        }
    }
    loader.read_all_headers();
    loader.read_library_types();
    loader.include_implied();
    (loader.sources, loader.diagnostics)
}

/// `text` without its comments and line ends.
pub fn on_one_line(text: &str) -> String {
    macros::spell(&macros::tokenize(text))
}

struct Loader<'a> {
    options: &'a Options,
    host: &'a mut dyn Host,
    sources: Sources,
    diagnostics: Vec<Diagnostic>,
    /// Files by their identity.
    known: Map<PathBuf, FileId>,
    /// By file. `None` while the file is being read.
    outcomes: Vec<Option<Arc<Outcome>>>,
    /// The macros of `-D`, with which every file starts.
    initial: Macros,
    /// What the C++ compiler has made of each preface.
    digests: Map<String, Result<Arc<Digest>, String>>,
    depth: usize,
}

/// What a file passes on to those that include it.
struct Outcome {
    macros: Macros,
    /// Those of the local headers, where no C++ compiler can be asked.
    header_macros: Macros,
    /// Its headers so far, by their place among the program's.
    includes: Vec<usize>,
    /// The macros that it has undefined since the last of those.
    removed: Set<Arc<str>>,
    /// Names that its conditionals found undefined.
    undefined: Set<Arc<str>>,
}

impl Loader<'_> {
    fn record_definition(&mut self, parsed: Macro) -> Arc<Macro> {
        let parsed = Arc::new(parsed);
        let known =
            self.sources.definitions.entry(parsed.name.clone()).or_insert_with(|| Some(parsed.clone()));
        known.take_if(|known| known.definition != parsed.definition);
        parsed
    }
}

impl Sources {
    /// The preprocessed text at `span`.
    pub fn text(&self, span: Span) -> &str {
        self.expanded[span.file].text.get(span.range()).unwrap_or_default()
    }

    /// The source at `span` on one short line, for a message.
    pub fn quote(&self, span: Span) -> String {
        if self.origin(span) == Origin::Library {
            return "the value".into();
        }
        let text: String = self.text(span).chars().take(200).collect();
        let text = text.split_whitespace().collect::<Vec<_>>().join(" ");
        match text.char_indices().nth(48) {
            Some((cut, _)) => format!("`{}...`", &text[..cut]),
            None => format!("`{text}`"),
        }
    }

    pub fn origin(&self, span: Span) -> Origin {
        self.files[span.file].origin
    }

    /// Whether unknown names in files of this origin are foreign.
    pub fn has_foreign_headers(&self, origin: Origin) -> bool {
        self.headers
            .iter()
            .any(|it| self.origin(it.span) == origin && !matches!(it.kind, HeaderKind::Known(_)))
    }

    /// What the headers hold, if they were read.
    pub fn digest(&self) -> Option<&Digest> {
        self.reading.as_ref().map(|reading| &*reading.digest)
    }

    /// The header's declaration that holds `span`.
    pub fn header_declaration(&self, span: Span) -> Option<&Declaration> {
        let reading = self.reading.as_ref()?;
        Some(&reading.digest.declarations[reading.selection.declaration_at(span)?])
    }

    /// The program's own headers, in the order in which the C++ includes them.
    pub fn own_headers(&self) -> impl Iterator<Item = &Header> {
        self.headers.iter().filter(|header| self.origin(header.span) == Origin::User)
    }

    /// Adds a file that needs no preprocessing.
    pub fn add_plain(&mut self, path: PathBuf, origin: Origin, text: String) -> FileId {
        self.expanded.push(Expanded { text: text.clone(), ..Expanded::default() });
        FileId::push(&mut self.files, SourceFile::new(path, origin, text))
    }

    /// Where the preprocessed text at `span` was written. A macro's body maps to the macro's use.
    pub fn written(&self, span: Span) -> Span {
        let file = &self.expanded[span.file];
        let (start, end) = (file.written(span.start, false), file.written(span.end, span.start < span.end));
        let length = self.files[span.file].text.len() as u32;
        Span::new(span.file, start.min(length), end.max(start).min(length))
    }

    /// Whether the token at `span` comes from the body of a macro.
    pub fn is_in_macro_body(&self, span: Span) -> bool {
        let last = self.expanded[span.file].last_expansion_before(span.start + 1);
        last.is_some_and(|it| span.start < it.expanded.end && it.argument_at(span.start).is_none())
    }

    /// Whether the token at `span` comes from a `#pragma`, whose text is replaced as a macro's use is.
    pub fn is_in_pragma(&self, span: Span) -> bool {
        let last = self.expanded[span.file].last_expansion_before(span.start + 1);
        last.is_some_and(|it| span.start < it.expanded.end && it.is_pragma)
    }
}

impl Expanded {
    fn last_expansion_before(&self, offset: u32) -> Option<&Expansion> {
        self.expansions[..self.expansions.partition_point(|it| it.expanded.start < offset)].last()
    }

    fn written(&self, offset: u32, is_end: bool) -> u32 {
        let inside = offset - u32::from(is_end);
        let Some(last) = self.last_expansion_before(inside + 1) else { return offset };
        if inside >= last.expanded.end {
            return last.written.end + offset.saturating_sub(last.resumes);
        }
        match last.argument_at(inside) {
            Some((token, written)) => written + offset - token.start,
            None if is_end => last.written.end,
            None => last.written.start,
        }
    }
}

impl Expansion {
    fn argument_at(&self, offset: u32) -> Option<&(Range<u32>, u32)> {
        let index = self.arguments.partition_point(|(token, _)| token.end <= offset);
        self.arguments.get(index).filter(|(token, _)| token.start <= offset)
    }
}
