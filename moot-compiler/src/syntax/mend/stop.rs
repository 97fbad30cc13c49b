//! Where no reading of a text can go on.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

#[derive(Clone, Copy)]
pub struct Stop {
    /// The end of the last token that fits.
    pub offset: usize,
    /// The parser's state there.
    pub state: u16,
}

/// `None` if `text` parses. Error nodes show only what tree-sitter's recovery skipped, which may lie far
/// from the fault, so this listens to the parser's log until recovery starts.
pub fn first_stop(parser: &mut tree_sitter::Parser, text: &[u8]) -> Option<Stop> {
    // The row, column and state of the reading that has got furthest.
    let furthest = Arc::new(Mutex::new([0usize; 3]));
    let recovering = Arc::new(AtomicBool::new(false));
    let shared = (Arc::clone(&furthest), Arc::clone(&recovering));
    parser.set_logger(Some(Box::new(move |_, line| {
        let (furthest, recovering) = &shared;
        if line.starts_with("resume version") {
            recovering.store(true, Ordering::Relaxed);
        } else if line.starts_with("process version") && !recovering.load(Ordering::Relaxed) {
            let mut numbers = line.rsplit(',').filter_map(|part| part.rsplit(':').next()?.parse().ok());
            let [column, row, state] = [(); 3].map(|()| numbers.next().unwrap_or(0));
            if let Some(mut furthest) =
                furthest.lock().ok().filter(|it| [row, column] > [it[0], it[1]] || it[2] == 0)
            {
                *furthest = [row, column, state];
            }
        }
    })));
    let mut progress = |_: &tree_sitter::ParseState| match recovering.load(Ordering::Relaxed) {
        true => ControlFlow::Break(()),
        false => ControlFlow::Continue(()),
    };
    let options = tree_sitter::ParseOptions::new().progress_callback(&mut progress);
    let tree =
        parser.parse_with_options(&mut |at, _| text.get(at..).unwrap_or_default(), None, Some(options));
    parser.set_logger(None);
    parser.reset();
    if tree.is_some_and(|it| !it.root_node().has_error()) {
        return None;
    }
    let [row, column, state] = furthest.lock().map_or([0; 3], |it| *it);
    let line_start: usize = text.split_inclusive(|&it| it == b'\n').take(row).map(<[u8]>::len).sum();
    Some(Stop { offset: (line_start + column).min(text.len()), state: state as u16 })
}
