//! Drives tree-sitter, and never lets its error recovery run for long: that is slow, and its error
//! nodes show what it skipped, which may lie far from the fault.

use super::cache::ParseCache;
use super::tree::Tree;
use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};

/// tree-sitter reports its progress every hundred operations. One such stretch in this many is listened to.
const SAMPLING: usize = 128;

pub struct Parser {
    inner: tree_sitter::Parser,
    cache: Option<ParseCache>,
}

/// Where no reading of a text can go on.
#[derive(Clone, Copy, Default)]
pub struct Stop {
    /// The end of the last token that fits.
    pub offset: usize,
    /// The parser's state there.
    pub state: u16,
}

/// What the parser's log has told. Nothing else says when recovery starts.
#[derive(Default)]
struct Heard {
    recovering: bool,
    /// The row and column of the reading that got furthest before that, and its state.
    furthest: Option<([usize; 2], usize)>,
}

impl Parser {
    pub fn new(cache: Option<ParseCache>) -> Self {
        let mut parser = tree_sitter::Parser::new();
        parser
            .set_language(&tree_sitter_moot::LANGUAGE.into())
            .expect("the grammar's ABI is one that tree-sitter loads");
        Self { inner: parser, cache }
    }

    /// The tree of `text`, which starts at `base` in its file, unless it has a syntax error.
    pub fn parse(&mut self, text: &[u8], base: u32) -> Option<Tree> {
        match self.cache.clone() {
            Some(cache) => cache.tree(text, base, || self.parse_afresh(text, 0)),
            None => self.parse_afresh(text, base),
        }
    }

    fn parse_afresh(&mut self, text: &[u8], base: u32) -> Option<Tree> {
        let (heard, mut stretches) = (Arc::default(), SAMPLING / 8);
        let tree = loop {
            let mut failed = false;
            let mut tree = self.resume(text, &mut |state| {
                (failed, stretches) = (state.has_error(), stretches - 1);
                failed || stretches == 0
            });
            if tree.is_none() && !failed {
                self.listen(&heard);
                tree = self.resume(text, &mut |_| true);
                self.inner.set_logger(None);
            }
            if tree.is_some() || failed || is_recovering(&heard) {
                break tree;
            }
            stretches = SAMPLING;
        };
        self.inner.reset();
        tree.filter(|it| !it.root_node().has_error()).map(|it| Tree::copy(&it, base))
    }

    /// `None` if `text` parses.
    pub fn first_stop(&mut self, text: &[u8]) -> Option<Stop> {
        let heard = Arc::default();
        self.listen(&heard);
        let tree = self.resume(text, &mut |_| is_recovering(&heard));
        self.inner.set_logger(None);
        self.inner.reset();
        if tree.is_some_and(|it| !it.root_node().has_error()) {
            return None;
        }
        let ([row, column], state) = heard.lock().ok().and_then(|it| it.furthest).unwrap_or_default();
        let line_start: usize = text.split_inclusive(|&it| it == b'\n').take(row).map(<[u8]>::len).sum();
        Some(Stop { offset: (line_start + column).min(text.len()), state: state as u16 })
    }

    /// Parses on from the last pause, until the end or until `pauses` says so.
    fn resume(
        &mut self,
        text: &[u8],
        pauses: &mut dyn FnMut(&tree_sitter::ParseState) -> bool,
    ) -> Option<tree_sitter::Tree> {
        let mut progress = |state: &tree_sitter::ParseState| match pauses(state) {
            true => ControlFlow::Break(()),
            false => ControlFlow::Continue(()),
        };
        let options = tree_sitter::ParseOptions::new().progress_callback(&mut progress);
        self.inner.parse_with_options(&mut |at, _| text.get(at..).unwrap_or_default(), None, Some(options))
    }

    fn listen(&mut self, heard: &Arc<Mutex<Heard>>) {
        let heard = Arc::clone(heard);
        self.inner.set_logger(Some(Box::new(move |kind, line| {
            if kind == tree_sitter::LogType::Parse
                && let Ok(mut heard) = heard.lock()
            {
                heard.note(line);
            }
        })));
    }
}

impl Heard {
    fn note(&mut self, line: &str) {
        self.recovering |= line.starts_with("resume version");
        if !self.recovering && line.starts_with("process version") {
            let mut numbers = line.rsplit(',').filter_map(|part| part.rsplit(':').next()?.parse().ok());
            let [column, row, state] = [(); 3].map(|()| numbers.next().unwrap_or(0));
            if self.furthest.is_none_or(|(place, _)| place < [row, column]) {
                self.furthest = Some(([row, column], state));
            }
        }
    }
}

fn is_recovering(heard: &Mutex<Heard>) -> bool {
    heard.lock().is_ok_and(|it| it.recovering)
}
