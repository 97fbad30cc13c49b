//! Trees that one analysis leaves for the next.

use super::tree::Tree;
use moot_syntax::collections::Map;
use std::sync::{Arc, Mutex};

/// Once this much text has been used, the trees that were not among it are forgotten.
const GENERATION_BYTES: usize = 4 << 20;

/// Spares an editor the parsing of all that an edit has not touched. Clones share their contents.
#[derive(Clone, Default)]
pub struct ParseCache(Arc<Mutex<Generations>>);

/// Trees by their text. Each counts from 0.
#[derive(Default)]
struct Generations {
    current: Map<Vec<u8>, Tree>,
    previous: Map<Vec<u8>, Tree>,
    bytes: usize,
}

impl ParseCache {
    /// The tree of `text` at `base`. `parse` makes it at 0, if it is not known.
    pub(super) fn tree(&self, text: &[u8], base: u32, parse: impl FnOnce() -> Option<Tree>) -> Option<Tree> {
        let known = self.0.lock().ok().and_then(|mut it| {
            it.bytes -= it.current.get(text).map_or(0, |_| text.len());
            it.current.remove(text).or_else(|| it.previous.remove(text))
        });
        let tree = known.or_else(parse)?;
        let mut moved = tree.clone();
        for it in moved.too_deep.iter_mut() {
            *it += base;
        }
        for it in moved.entries.iter_mut() {
            (it.start, it.end) = (it.start + base, it.end + base);
        }
        if let Ok(mut generations) = self.0.lock() {
            if generations.bytes > GENERATION_BYTES {
                (generations.previous, generations.bytes) = (std::mem::take(&mut generations.current), 0);
            }
            generations.bytes += text.len();
            generations.current.insert(text.into(), tree);
        }
        Some(moved)
    }
}
