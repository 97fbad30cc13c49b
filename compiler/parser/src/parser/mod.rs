//! Parses a text with tree-sitter, or finds the first token that does not fit the grammar.
//!
//! tree-sitter does not stop at an error. It recovers, which is slow, and its error nodes show what it
//! skipped, which may lie far from the fault. So its tree only tells us how late the fault can be, and we
//! find the exact place by parsing prefixes of the text.

mod cuts;
mod engine;
mod recovery;

use super::cache::ParseCache;
use super::tree::Tree;
use cuts::Cuts;
use engine::Engine;

/// The length of the first prefix that is tried before a whole text is. Nearly all pieces of a file are
/// shorter, so a valid program is parsed only once.
const TRUSTING_BYTES: usize = 32 << 10;
/// The same length where an error is likely.
const WARY_BYTES: usize = 512;
/// Each further prefix is this many times as long as the one before it.
const GROWTH: usize = 8;

pub struct Parser {
    engine: Engine,
    cache: Option<ParseCache>,
    /// Whether the last text had a syntax error, which makes one in the next text likely.
    is_wary: bool,
}

/// Where no reading of a text can go on.
#[derive(Clone, Copy, Default)]
pub struct Stop {
    /// The end of the last token that fits.
    pub offset: usize,
    /// The parser's state there.
    pub state: u16,
}

/// A syntax error whose exact place is not known yet.
struct Fault {
    /// No token that ends after this offset fits.
    latest: usize,
}

impl Parser {
    pub fn new(cache: Option<ParseCache>) -> Self {
        Self { engine: Engine::new(), cache, is_wary: false }
    }

    /// The tree of `text`, which starts at `base` in its file, unless it has a syntax error.
    pub fn parse(&mut self, text: &[u8], base: u32) -> Option<Tree> {
        match self.cache.clone() {
            Some(cache) => cache.tree(text, base, || self.parse_afresh(text, 0)),
            None => self.parse_afresh(text, base),
        }
    }

    /// `None` if `text` parses.
    pub fn first_stop(&mut self, text: &[u8]) -> Option<Stop> {
        let fault = self.parse_in_stages(text, WARY_BYTES).err()?;
        Some(self.search(text, fault))
    }

    /// Whether the parser gets as far as `offset`, where a token ends. This is cheaper than finding its stop.
    pub fn reaches(&mut self, text: &[u8], offset: usize) -> bool {
        let mut cuts = Cuts::of(text);
        let end = cuts.last_up_to(offset);
        !cuts.has_unmatched_brace_before(offset) && self.engine.state_after(&text[..end]).is_ok()
    }

    fn parse_afresh(&mut self, text: &[u8], base: u32) -> Option<Tree> {
        let tree = self.parse_in_stages(text, if self.is_wary { WARY_BYTES } else { TRUSTING_BYTES }).ok();
        self.is_wary = tree.is_none();
        tree.map(|tree| Tree::copy(&tree, base))
    }

    /// Parses ever longer prefixes, from `length` on, and then the whole text. tree-sitter does not report
    /// every recovery while it runs, so this is what keeps it from working through a long text full of errors.
    fn parse_in_stages(&mut self, text: &[u8], mut length: usize) -> Result<tree_sitter::Tree, Fault> {
        while length <= text.len() / 2 {
            let mut cuts = Cuts::of(text);
            let end = cuts.last_up_to(length);
            if cuts.has_unmatched_brace_before(length) {
                return Err(Fault { latest: end });
            }
            self.engine.state_after(&text[..end])?;
            length *= GROWTH;
        }
        self.engine.parse(text)
    }

    /// Finds the longest prefix that fits. It usually ends within a token or two of where tree-sitter
    /// recovered, so the search goes back from there in doubling steps, and then bisects.
    fn search(&mut self, text: &[u8], fault: Fault) -> Stop {
        let mut cuts = Cuts::of(text);
        let mut untried = cuts.up_to(fault.latest);
        let (mut stop, mut step) = (Stop::default(), 1);
        while !untried.is_empty() {
            let index = untried.len().saturating_sub(step).max(untried.len() / 2);
            let offset = untried[index];
            untried = match self.engine.state_after(&text[..offset]) {
                Ok(state) => {
                    stop = Stop { offset, state };
                    &untried[index + 1..]
                }
                Err(fault) => &untried[..untried[..index].partition_point(|&cut| cut <= fault.latest)],
            };
            step = step.saturating_mul(2);
        }
        stop
    }
}
