//! Settles what the forward walk leaves open.
//!
//! The walk adds a node for each open type and an edge for each demand (`build`). Bounds flow along
//! the edges (`propagate`, `calls`), the language's four rules choose where flow rests (`rules`), and the
//! body is walked again with the choices made.

mod antichain;
mod build;
mod calls;
mod failure;
mod flow;
mod graph;
mod probe;
mod propagate;
mod queue;
mod rules;

pub use antichain::{Bound, Flow, Order};
pub use calls::Outlooks;
pub use flow::Relation;
pub use graph::{Graph, NodeId};
pub use probe::Probes;

use super::Checker;
use moot_syntax::diagnostics::Code;
use rules::Level;

impl Checker<'_> {
    /// Walks until no type is open. The frame keeps what the last walk yields.
    pub(super) fn infer(&mut self, walk: &mut dyn FnMut(&mut Self)) {
        loop {
            walk(self);
            if self.stopped {
                break;
            } else if self.frame.widened {
                self.frame.choices.clear();
                self.frame.faults.clear();
                self.frame.abandoned = None;
            } else if !self.frame.revised {
                let chosen = self.frame.choices.len();
                if !self.frame.graph.is_empty() {
                    self.solve(Level::All);
                }
                if self.frame.choices.len() == chosen {
                    break;
                }
            }
            self.frame.restart();
        }
        let graph = std::mem::take(&mut self.frame.graph);
        if let Some(span) =
            graph.first_recursion().filter(|_| !self.leans_outward() && self.frame.faults.is_empty())
        {
            self.error(
                Code::Cycle,
                span,
                format!("the type of {} depends on itself: write the function's result", self.quote(span)),
            );
        }
        let mut faults = std::mem::take(&mut self.frame.faults);
        self.frame.diagnostics.append(&mut faults);
    }

    /// Whether the frame needs the result of an unfinished caller, and so will be typed again.
    pub(super) fn leans_outward(&self) -> bool {
        self.frame.leans_on.first().is_some_and(|&it| it < self.frame.depth)
    }

    pub(super) fn order(&mut self) -> Order<'_> {
        Order { types: &mut self.types, hierarchy: &mut self.hierarchy, flow: &mut self.flow }
    }
}
