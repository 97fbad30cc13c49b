//! The hierarchy, the flow function and the solver as their definitions state them, with no shortcut. The
//! property tests hold the real ones to these, and a benchmark measures the difference.

mod explicit;
#[cfg(test)]
mod hierarchy;
mod problem;
#[cfg(test)]
mod random;
#[cfg(test)]
mod solver;
#[cfg(test)]
mod tests;

pub use explicit::Explicit;
pub use problem::{Posed, Problem};

use crate::{MemoryHost, Options, Program, analyse};

fn analyse_text(text: &str) -> Program {
    let mut host = MemoryHost::default().with("main.moot", text);
    analyse(&host.sources(), &Options::default(), &mut host)
}
