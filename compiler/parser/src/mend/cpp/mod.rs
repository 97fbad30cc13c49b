//! Names the C++ that MOOT refuses.
//!
//! The grammar has no rule for it. Some of it stops the parser. The rest reads as something else, such as
//! `delete p;` as a declaration, and draws errors that mislead. So where an error lies on tokens that have the
//! look of a construct, one message about that construct takes its place. A valid program is never searched.

mod constructs;
mod pattern;

use super::layout::Layout;
use constructs::{CONSTRUCTS, Construct};
use moot_syntax::ast::Ast;
use moot_syntax::collections::{Map, Set};
use moot_syntax::diagnostics::{Code, Diagnostic, Severity};
use moot_syntax::preprocess::Sources;
use moot_syntax::source::{FileId, Origin, Span};
use moot_syntax::symbol::Symbols;
use pattern::{Pattern, Subject};
use std::ops::Range;
use std::sync::LazyLock;

/// What the program declares. While it is being parsed, nothing is known.
#[derive(Default)]
struct Names<'a> {
    types: Set<&'a str>,
    structs: Set<&'a str>,
    /// Those that are written in MOOT, and so are no templates.
    functions: Set<&'a str>,
}

struct Rule {
    construct: &'static Construct,
    pattern: Pattern,
    is_for_members: bool,
}

/// The rules in the order of the table, and their positions by the first token that they take.
#[derive(Default)]
struct Rules {
    all: Vec<Rule>,
    by_word: Map<&'static str, Vec<usize>>,
    for_any_word: Vec<usize>,
}

static RULES: LazyLock<Rules> = LazyLock::new(|| {
    let mut rules = Rules::default();
    for construct in CONSTRUCTS {
        for (patterns, is_for_members) in [(construct.anywhere, false), (construct.as_member, true)] {
            for pattern in patterns.iter().copied().map(Pattern::new) {
                let at = rules.all.len();
                match pattern.first_words() {
                    Some(words) => {
                        words.into_iter().for_each(|it| rules.by_word.entry(it).or_default().push(at))
                    }
                    None => rules.for_any_word.push(at),
                }
                rules.all.push(Rule { construct, pattern, is_for_members });
            }
        }
    }
    rules
});

/// A construct in a text. The ranges count bytes.
struct Sighting {
    construct: &'static Construct,
    whole: Range<usize>,
    marked: Range<usize>,
}

impl Construct {
    fn refusal(&self, marked: Span) -> Diagnostic {
        let Self { name, instead, .. } = *self;
        Diagnostic::new(Code::NotMoot, marked, format!("MOOT does not have C++'s {name}")).help(instead)
    }
}

/// The error for `&&` in a declarator, after a type that no pattern could know to be one.
pub fn rvalue_reference(signs: Span) -> Diagnostic {
    constructs::RVALUE_REFERENCES.refusal(signs)
}

impl Sighting {
    fn diagnostic(&self, marked: Span) -> Diagnostic {
        self.construct.refusal(marked)
    }

    fn explains(&self, error: Range<usize>) -> bool {
        self.whole.contains(&error.start) || error.contains(&self.marked.start)
    }
}

/// The error for the construct that the parser stops in, at the token `found`.
pub(super) fn at_stop(
    layout: &Layout,
    found: usize,
    place: impl Fn(Range<usize>) -> Span,
) -> Option<Diagnostic> {
    let (partners, names) = (layout.partners(), Names::default());
    let offset = layout.tokens.get(found)?.start;
    let sightings = sightings(layout, &partners, &names, 0..found + 1);
    let sighting = sightings.iter().find(|it| it.whole.contains(&offset))?;
    Some(sighting.diagnostic(place(sighting.marked.clone())))
}

/// Where a construct explains an error, names it in place of the errors from there to the end of its declaration.
/// The spans count in the text as written.
pub fn name_cpp(diagnostics: &mut Vec<Diagnostic>, sources: &Sources, ast: &Ast, symbols: &Symbols) {
    let mut errors: Vec<Span> = diagnostics.iter().filter_map(place_of_error).collect();
    errors.retain(|&span| sources.origin(span) == Origin::User);
    if errors.is_empty() {
        return;
    }
    errors.sort();
    let names = Names::of(sources, ast, symbols);
    for errors in errors.chunk_by(|a, b| a.file == b.file) {
        for (covered, diagnostic) in explanations(errors[0].file, errors, sources, &names) {
            diagnostics.retain(|it| {
                place_of_error(it)
                    .is_none_or(|span| span.file != errors[0].file || !covered.contains(&span.range().start))
            });
            diagnostics.push(diagnostic);
        }
    }
}

/// What the C++ compiler finds wrong with a header's names is no misreading of ours.
fn place_of_error(diagnostic: &Diagnostic) -> Option<Span> {
    diagnostic.span.filter(|_| diagnostic.severity() == Severity::Error && diagnostic.code != Code::Foreign)
}

/// For each declaration that has one: the first construct that explains an error, and the text that it spoils.
fn explanations(
    file: FileId,
    errors: &[Span],
    sources: &Sources,
    names: &Names,
) -> Vec<(Range<usize>, Diagnostic)> {
    let layout = Layout::of(&sources.files[file].text);
    let (partners, mut found) = (layout.partners(), Vec::<(Range<usize>, _)>::new());
    let is_macro = |sighting: &Sighting| {
        sources.expanded[file].expansions.iter().any(|it| it.written.start as usize == sighting.marked.start)
    };
    for declaration in layout.declarations() {
        let [first, end] =
            [declaration.start, declaration.end].map(|at| errors.partition_point(|it| it.range().start < at));
        let is_spoilt = found.last().is_some_and(|(covered, _)| covered.contains(&declaration.start));
        if first == end || is_spoilt {
            continue;
        }
        let tokens = layout.token_at(declaration.start)..layout.token_at(declaration.end);
        let sightings = sightings(&layout, &partners, names, tokens);
        let explains_one = |it: &&Sighting| errors[first..end].iter().any(|error| it.explains(error.range()));
        if let Some(sighting) = sightings.iter().filter(explains_one).find(|it| !is_macro(it)) {
            let Sighting { whole, marked, .. } = sighting;
            let earliest =
                errors[first..end].iter().map(|it| it.range()).find(|it| sighting.explains(it.clone()));
            let start = earliest.map_or(whole.start, |it| it.start.min(whole.start));
            let marked = Span::new(file, marked.start as u32, marked.end as u32);
            found.push((start..whole.end.max(declaration.end), sighting.diagnostic(marked)));
        }
    }
    found
}

/// The constructs that start at one of `tokens`, in order. The first of those starts a declaration.
fn sightings(
    layout: &Layout,
    partners: &[Option<usize>],
    names: &Names,
    tokens: Range<usize>,
) -> Vec<Sighting> {
    // For each open bracket, the struct whose members it holds.
    let (mut found, mut tags) = (Vec::new(), Vec::new());
    for at in tokens {
        let (word, tag) = (layout.word(at), tags.last().copied().flatten());
        let subject = Subject { layout, partners, names, tag };
        let positions = RULES.by_word.get(word).into_iter().flatten().chain(&RULES.for_any_word);
        let matches = positions.filter_map(|&position| {
            let rule = &RULES.all[position];
            let applies = tag.is_some() || !rule.is_for_members;
            Some((position, applies.then(|| rule.pattern.matches(&subject, at))??))
        });
        if let Some((position, (marked, end))) = matches.min() {
            found.push(Sighting {
                construct: RULES.all[position].construct,
                whole: layout.tokens[at].start..layout.end_before(end),
                marked: layout.tokens[marked].start..layout.tokens[marked].end(),
            });
        }
        match word {
            // After a struct that lacks its `}`, every function would pass for a member.
            "{" if partners[at].is_some() => tags.push(tag_before(layout, at)),
            "(" | "[" | "{" => tags.push(None),
            ")" | "]" | "}" => _ = tags.pop(),
            _ => {}
        }
    }
    found
}

/// The name of the struct whose body starts at `brace`. It is empty if the struct has none.
fn tag_before<'a>(layout: &Layout<'a>, brace: usize) -> Option<&'a str> {
    let head = (0..brace).rev().take_while(|&at| !matches!(layout.word(at), ";" | "{" | "}" | ")" | "="));
    let keyword =
        head.filter(|&at| matches!(layout.word(at), "struct" | "union" | "class" | "enum")).last()?;
    let name = if keyword + 1 == brace { "" } else { layout.word(keyword + 1) };
    (layout.word(keyword) != "enum").then_some(name)
}

impl<'a> Names<'a> {
    fn of(sources: &Sources, ast: &Ast, symbols: &'a Symbols) -> Self {
        let is_moot = |span| matches!(sources.origin(span), Origin::User | Origin::Library);
        let structs = ast.records.iter().filter(|it| !it.is_extern).filter_map(|it| it.name);
        let structs: Set<&str> =
            structs.filter(|it| is_moot(it.span)).map(|it| &symbols[it.symbol]).collect();
        let abstracts = ast.abstracts.iter().filter(|it| it.value_type.is_none()).map(|it| it.name);
        let types = abstracts.chain(ast.typedefs.iter().map(|it| it.name)).map(|it| &symbols[it.symbol]);
        let functions = ast.functions.iter().map(|it| it.name).filter(|it| is_moot(it.span));
        let functions = functions.map(|it| &symbols[it.symbol]).collect();
        Self { types: types.chain(structs.iter().copied()).collect(), structs, functions }
    }
}
