//! Runs tree-sitter once, on a whole text or on a prefix of one.

use super::Fault;
use super::recovery::{self, Trace};
use std::ops::ControlFlow;

/// Stands before a prefix, and allows the same items as a file does. At the top level of a file,
/// tree-sitter would merge an earlier `ERROR` node with the one for the unfinished item, and so hide it.
const OPENING: &[u8] = b"extern \"C\" {";
/// Stands after a prefix. No token starts with `@`, so every reading fails there if it has not before. The
/// comment lets a reading that splits the last token, such as `>>` or `[[`, fail sooner than the others do.
const ENDING: &[u8] = b" /**/ @";

pub struct Engine(tree_sitter::Parser);

impl Engine {
    pub fn new() -> Self {
        let mut parser = tree_sitter::Parser::new();
        parser
            .set_language(&tree_sitter_moot::LANGUAGE.into())
            .expect("the grammar's ABI is one that tree-sitter loads");
        Self(parser)
    }

    /// The tree of `text`, if it has no error.
    pub fn parse(&mut self, text: &[u8]) -> Result<tree_sitter::Tree, Fault> {
        let tree = self.run(text, text.len()).map_err(|latest| Fault { latest })?;
        match recovery::first_trace(&tree) {
            None => Ok(tree),
            Some(trace) => Err(Fault { latest: trace.offset() }),
        }
    }

    /// The parser's state after `prefix`, if some valid text starts with it. `prefix` must end at a cut.
    pub fn state_after(&mut self, prefix: &[u8]) -> Result<u16, Fault> {
        let (text, end) = ([OPENING, prefix, ENDING].concat(), OPENING.len() + prefix.len());
        let latest = match self.run(&text, end) {
            Ok(tree) => match recovery::first_trace(&tree) {
                Some(Trace::Unreadable { offset, state }) if offset + 1 == text.len() => return Ok(state),
                trace => trace.map_or(end, Trace::offset),
            },
            Err(offset) => offset,
        };
        Err(Fault { latest: latest.min(end).saturating_sub(OPENING.len()) })
    }

    /// Gives up, and returns the offset that it has reached, if tree-sitter reports an error before `end`.
    fn run(&mut self, text: &[u8], end: usize) -> Result<tree_sitter::Tree, usize> {
        let mut reached = 0;
        let mut progress = |state: &tree_sitter::ParseState| {
            reached = state.current_byte_offset();
            Reply::cancel_if(state.has_error() && reached < end)
        };
        let options = tree_sitter::ParseOptions::new().progress_callback(&mut progress);
        let mut read = |offset: usize, _| text.get(offset..).unwrap_or_default();
        let tree = self.0.parse_with_options(&mut read, None, Some(options));
        // Otherwise the next parse would resume a cancelled one.
        self.0.reset();
        tree.ok_or(reached)
    }
}

/// What a progress callback returns: a `bool` in tree-sitter 0.25, and a `ControlFlow` from 0.26 on.
trait Reply {
    fn cancel_if(condition: bool) -> Self;
}

impl Reply for bool {
    fn cancel_if(condition: bool) -> Self {
        condition
    }
}

impl Reply for ControlFlow<()> {
    fn cancel_if(condition: bool) -> Self {
        if condition { Self::Break(()) } else { Self::Continue(()) }
    }
}
