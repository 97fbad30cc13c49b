//! Finds the first trace that tree-sitter's error recovery has left in a tree.

use tree_sitter::Node;

/// The parse state of a token that was read while tree-sitter was skipping tokens. No rule leads to it.
const ERROR_STATE: u16 = 0;

#[derive(Clone, Copy)]
pub enum Trace {
    /// The characters at `offset` form no token. All went well up to there, and led to `state`.
    Unreadable { offset: usize, state: u16 },
    /// Recovery had begun by the time the parser read the first token after `offset`.
    Recovered { offset: usize },
}

impl Trace {
    pub fn offset(self) -> usize {
        match self {
            Self::Unreadable { offset, .. } | Self::Recovered { offset } => offset,
        }
    }
}

/// `None` if the tree has no error.
pub fn first_trace(tree: &tree_sitter::Tree) -> Option<Trace> {
    let mut node = tree.root_node();
    if !node.has_error() {
        return None;
    }
    let mut cursor = tree.walk();
    while let Some(child) = node.children(&mut cursor).find(holds_trace) {
        node = child;
    }
    Some(if node.child_count() > 0 {
        // An `ERROR` node starts with tokens that did fit, and that recovery gave up afterwards.
        Trace::Recovered { offset: node.end_byte() }
    } else if node.is_error() && node.parse_state() != ERROR_STATE {
        Trace::Unreadable { offset: node.start_byte(), state: node.parse_state() }
    } else {
        Trace::Recovered { offset: node.start_byte() }
    })
}

fn holds_trace(node: &Node) -> bool {
    node.has_error() || node.is_error() || (node.child_count() == 0 && node.parse_state() == ERROR_STATE)
}
