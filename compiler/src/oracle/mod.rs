//! The hierarchy and the flow function as their definitions state them, with no shortcut. The
//! property tests hold the real ones to these, and a benchmark measures the difference.

mod flow;
#[cfg(test)]
mod hierarchy;
#[cfg(test)]
mod random;
#[cfg(test)]
mod tests;

pub use flow::{Explicit, Problem, Symbolic};

use crate::{MemoryHost, Options, Program, analyse};

fn analyse_text(text: &str) -> Program {
    let mut host = MemoryHost::default().with("main.moot", text);
    analyse(&host.sources(), &Options::default(), &mut host)
}
