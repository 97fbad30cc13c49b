//! Syntax errors. Where the parser stops, this tries small patches and keeps the one that lets it go
//! furthest. The patch says what was expected, and the rest of the text still gets a tree, so one run
//! reports several errors and an editor can work with half-typed code.

mod candidates;
mod cpp;
mod layout;
mod wording;

pub use cpp::{name_cpp, rvalue_reference};
pub use wording::{blame_foreign_macro, blame_keyword, not_moot};

use super::parse::Piece;
use super::parser::{Parser, Stop};
use super::tree::Tree;
use candidates::Candidate;
use layout::Layout;
use moot_syntax::diagnostics::Diagnostic;
use moot_syntax::preprocess::lexer::Lexer;
use moot_syntax::source::Span;
use std::ops::Range;

/// Bytes that trials may parse in one run. After that, faulty declarations are passed over in silence.
const BUDGET: usize = 1 << 19;
/// What a trial costs beside its bytes.
const TRIAL_COST: usize = 200;
/// More errors than this in one declaration are more likely consequences than causes.
const PATCHES_PER_DECLARATION: usize = 8;
/// Tokens that the parser must get further for a patch to be believed.
const CONVINCING: usize = 3;

/// Puts `with` in the place of `range`, which counts in the text that earlier patches have made.
#[derive(Clone)]
pub struct Patch {
    range: Range<usize>,
    with: String,
}

/// What makes a piece parse. There are none in a valid program.
#[derive(Default)]
pub struct Patches(Vec<Patch>);

pub struct Mender<'a> {
    parser: &'a mut Parser,
    diagnostics: &'a mut Vec<Diagnostic>,
    budget: usize,
}

impl<'a> Mender<'a> {
    pub fn new(parser: &'a mut Parser, diagnostics: &'a mut Vec<Diagnostic>) -> Self {
        Self { parser, diagnostics, budget: BUDGET }
    }

    /// Reports the errors of `text`, which is at `span`, and returns a piece for each declaration.
    pub fn mend(&mut self, span: Span, text: &str) -> Vec<Piece> {
        if self.budget == 0 {
            return vec![Piece::new(span, None)];
        }
        let declarations = Layout::of(text).declarations();
        let pieces = declarations.into_iter().map(|range| {
            let span = Span::new(span.file, span.start + range.start as u32, span.start + range.end as u32);
            let tree = self.parser.parse(text[range.clone()].as_bytes(), span.start);
            match tree {
                Some(tree) => Piece::new(span, Some(tree)),
                None => {
                    let following = Lexer::new(text, range.end).next_on_any_line();
                    self.mend_declaration(span, &text[range], &text[following.start..following.end])
                }
            }
        });
        pieces.collect()
    }

    /// `following` is the token that starts where `written` ends, if one does.
    fn mend_declaration(&mut self, span: Span, written: &str, following: &str) -> Piece {
        let (mut text, mut patches) = (written.to_string(), Patches::default());
        let mut next = if self.budget > 0 { self.stop_in(&text) } else { return Piece::new(span, None) };
        let mut reported_line = None;
        while let Some(stop) = next {
            let layout = Layout::of(&text);
            self.budget = self.budget.saturating_sub(text.len() / 2);
            let place = |range: Range<usize>| {
                let [start, end] = [range.start, range.end].map(|it| patches.unpatched(it) as u32);
                Span::new(span.file, span.start + start, span.start + end)
            };
            let found = layout.token_at(stop.offset);
            let refusal =
                cpp::at_stop(&layout, found, place).or_else(|| wording::c_before(&layout, found, &place));
            if let Some(diagnostic) = refusal {
                self.diagnostics.push(diagnostic);
                return Piece::new(span, None);
            }
            let best = self.best(&layout, stop).filter(|_| patches.0.len() < PATCHES_PER_DECLARATION);
            let diagnostic =
                wording::describe(&layout, stop, best.as_ref().map(|(it, _)| it), following, &place);
            // A second error on a line is nearly always the first again.
            let line = diagnostic.span.map(|it| written[..(it.start - span.start) as usize].rfind('\n'));
            if std::mem::replace(&mut reported_line, line) != line {
                self.diagnostics.push(diagnostic);
            }
            let patch;
            (patch, next) = match best {
                Some((candidate, next)) => (candidate.patch, next),
                None => match candidates::without_body(&layout) {
                    Some(patch) => (patch, None),
                    None => return Piece::new(span, None),
                },
            };
            text.replace_range(patch.range.clone(), &patch.with);
            patches.0.push(patch);
        }
        let tree = patches.parse(self.parser, written.as_bytes().to_vec(), span.start);
        Piece { patches, ..Piece::new(span, tree) }
    }

    /// The patch that gets furthest, the likelier among equals, and where the parser stops after it.
    fn best(&mut self, layout: &Layout, stop: Stop) -> Option<(Candidate, Option<Stop>)> {
        let found = layout.token_at(stop.offset);
        let groups =
            [(candidates::corrections(layout, found), CONVINCING), (candidates::omissions(layout, found), 0)];
        for (group, needed) in groups {
            let mut best: Option<(usize, Candidate, Stop)> = None;
            for candidate in group {
                if self.budget == 0 {
                    break;
                }
                let Patch { range, with } = &candidate.patch;
                let mut text = layout.text.to_string();
                text.replace_range(range.clone(), with);
                // Most patches fail at once, and then it does not matter where.
                let wanted = best.as_ref().map_or(found + needed, |(most, ..)| most + 1);
                let goal = candidate.patch.patched(layout.end_before(wanted.min(layout.tokens.len())));
                if !self.parser.reaches(text.as_bytes(), goal) {
                    self.spend(goal);
                    continue;
                }
                let Some(next) = self.stop_in(&text) else { return Some((candidate, None)) };
                let reached = layout.token_at(candidate.patch.unpatched(next.offset));
                // Only the end of the text is left to find fault with, and one brace fewer is open there.
                let closes = reached == layout.tokens.len() && with.trim() == "}";
                let is_past = next.offset >= range.start + with.len() && reached >= found + needed;
                if (closes || is_past) && best.as_ref().is_none_or(|(most, ..)| reached > *most) {
                    best = Some((reached, candidate, next));
                }
            }
            if let Some((_, candidate, next)) = best {
                return Some((candidate, Some(next)));
            }
        }
        None
    }

    fn stop_in(&mut self, text: &str) -> Option<Stop> {
        let stop = self.parser.first_stop(text.as_bytes());
        self.spend(stop.map_or(text.len(), |it| it.offset));
        stop
    }

    /// Pays for a trial that got through so many bytes.
    fn spend(&mut self, bytes: usize) {
        self.budget = self.budget.saturating_sub(bytes + TRIAL_COST);
    }
}

impl Patch {
    /// Where the text that ended at `offset` ends once the patch is applied.
    fn patched(&self, offset: usize) -> usize {
        if offset <= self.range.start {
            return offset;
        }
        self.range.start + self.with.len() + offset.saturating_sub(self.range.end)
    }

    fn unpatched(&self, offset: usize) -> usize {
        match offset.checked_sub(self.range.start + self.with.len()) {
            Some(beyond) => self.range.end + beyond,
            None => offset.min(self.range.start),
        }
    }
}

impl Patches {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Parses `text` with the patches. The tree counts in the text without them, from `base`.
    pub fn parse(&self, parser: &mut Parser, mut text: Vec<u8>, base: u32) -> Option<Tree> {
        for patch in &self.0 {
            text.splice(patch.range.clone(), patch.with.bytes());
        }
        let mut tree = parser.parse(&text, 0)?;
        let places: Vec<u32> = (self.0.iter().enumerate())
            .map(|(at, patch)| {
                self.0[..at].iter().rfold(patch.range.start, |offset, it| it.unpatched(offset))
            })
            .map(|offset| base + offset as u32)
            .collect();
        let in_file = |offset: u32| base + self.unpatched(offset as usize) as u32;
        for offset in tree.too_deep.iter_mut() {
            *offset = in_file(*offset);
        }
        for entry in &mut tree.entries {
            (entry.start, entry.end) = (in_file(entry.start), in_file(entry.end));
            entry.has_error = places.iter().any(|place| (entry.start..=entry.end).contains(place));
        }
        Some(tree)
    }

    fn unpatched(&self, offset: usize) -> usize {
        self.0.iter().rfold(offset, |offset, patch| patch.unpatched(offset))
    }
}
