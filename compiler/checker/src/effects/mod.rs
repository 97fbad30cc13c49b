//! What an export does to memory, and whether safe Rust can bear that.
//!
//! Each instance gets a [`Summary`] from its typed body: the places that it may write, and the pointers that it may
//! leave behind. A caller applies the summaries of its callees. Nothing is known of the values of indices or
//! conditions, so every branch counts and all the elements of an array are one place.
//!
//! - `places` names memory by the way to it, and `shapes` lists the pointers in a type.
//! - `flow` holds what is known inside one body, which `statements`, `expressions` and `calls` go through.
//! - `summary` keeps of that what a caller can see.
//! - `review` compares the summary of an export with what Rust lends to it.

mod calls;
mod expressions;
mod flow;
mod outside;
mod places;
mod review;
mod shapes;
mod statements;
mod summary;

pub use review::{Hazard, Returned, Review, Source};

use crate::Model;
use crate::instances::InstanceId;
use crate::types::{TypeId, Types};
use flow::Flow;
use moot_syntax::ast::Ast;
use moot_syntax::collections::{Map, Set};
use moot_syntax::preprocess::Sources;
use moot_syntax::source::{Origin, Span};
use moot_syntax::symbol::Symbols;
use places::{Places, Step};
use std::collections::BTreeSet;
use std::collections::hash_map::Entry;
use std::rc::Rc;
use summary::Summary;

/// A callee that lies deeper than this among those being summarised waits its turn, so the stack stays small.
const DEPTH: usize = 32;

/// How often the summary of a recursive function is made again before it is taken as it is.
const REVISIONS: usize = 32;

pub struct Effects<'a> {
    ast: &'a Ast,
    sources: &'a Sources,
    symbols: &'a Symbols,
    model: &'a Model,
    types: &'a mut Types,
    places: Places,
    /// The ways to the pointers in each type.
    shapes: Map<TypeId, Rc<[Vec<Step>]>>,
    summaries: Map<InstanceId, Rc<Summary>>,
    /// Those that have used each summary.
    callers: Map<InstanceId, Set<InstanceId>>,
    /// Those whose summaries must be made again, and how often each has been made.
    stale: BTreeSet<InstanceId>,
    revisions: Map<InstanceId, usize>,
    depth: usize,
    /// The functions whose addresses the program takes, by the pointer's type. They are found on demand.
    addressed: Option<Map<TypeId, Vec<InstanceId>>>,
}

impl<'a> Effects<'a> {
    /// The program must have no errors. `types` starts as a copy of the model's.
    pub fn new(
        ast: &'a Ast,
        sources: &'a Sources,
        symbols: &'a Symbols,
        model: &'a Model,
        types: &'a mut Types,
    ) -> Self {
        Self {
            ast,
            sources,
            symbols,
            model,
            types,
            places: Places::default(),
            shapes: Map::default(),
            summaries: Map::default(),
            callers: Map::default(),
            stale: BTreeSet::new(),
            revisions: Map::default(),
            depth: 0,
            addressed: None,
        }
    }

    /// What is known of the callee so far. If that changes, the caller is summarised again.
    fn summary(&mut self, callee: InstanceId, caller: Option<InstanceId>) -> Rc<Summary> {
        if let Entry::Vacant(unknown) = self.summaries.entry(callee) {
            unknown.insert(Rc::default());
            if self.depth < DEPTH {
                self.summarise(callee);
            } else {
                self.stale.insert(callee);
            }
        }
        self.callers.entry(callee).or_default().extend(caller);
        self.summaries[&callee].clone()
    }

    fn summarise(&mut self, id: InstanceId) {
        self.depth += 1;
        let summary = Flow::summarise(self, id);
        self.depth -= 1;
        if !summary.says_the_same_as(&self.summaries[&id]) {
            self.summaries.insert(id, Rc::new(summary));
            self.stale.extend(self.callers.get(&id).into_iter().flatten());
        }
    }

    /// Makes the summaries of the instance and of all that it calls final.
    fn settle(&mut self, id: InstanceId) {
        self.summary(id, None);
        while let Some(next) = self.stale.pop_last() {
            let revisions = self.revisions.entry(next).or_default();
            *revisions += 1;
            if *revisions <= REVISIONS {
                self.summarise(next);
            }
        }
    }

    fn is_users(&self, span: Span) -> bool {
        self.sources.origin(span) == Origin::User
    }
}
