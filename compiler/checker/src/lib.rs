//! From a syntax tree to the hierarchy, the instances and their typed bodies. The API serves the back end
//! and `moot-compiler`, and may change in any release.
//!
//! These parts see only what they are handed:
//!
//! - `types` interns types, and knows C's conversions.
//! - `hierarchy` decides which type subsumes which.
//! - `overloads` picks the strongest of some signatures.
//! - `solver` settles the open types of one syntax graph.
//!
//! These need one another on demand, and reach one another through the `Session`:
//!
//! - `declarations` gives each top-level name its meaning.
//! - `calls` takes a name and arguments to an instance.
//! - `instances` decides when each instance is typed.
//! - `walk` types one body or declaration, and fills in its `body`.
//! - `moves` follows the `owned` variables through a typed body.
//! - `constants` runs constant expressions on typed bodies.
//! - `exports` finds what other languages can call.
//!
//! `effects` reads the finished model, and works out what each export does to memory.

pub mod body;
mod calls;
mod constants;
pub mod declarations;
pub mod effects;
pub mod exports;
pub mod hierarchy;
pub mod instances;
mod moves;
mod orders;
pub mod overloads;
mod session;
pub mod solver;
pub mod types;
pub mod value;
mod walk;

use calls::{CallMemos, Caller};
use declarations::{Declarations, Names};
use exports::Exports;
use hierarchy::Hierarchy;
use instances::{Instance, InstanceId, InstanceIds};
use moot_syntax::Options;
use moot_syntax::ast::Ast;
use moot_syntax::collections::{Map, Set};
use moot_syntax::diagnostics::Diagnostic;
use moot_syntax::headers::Answers;
use moot_syntax::preprocess::Sources;
use moot_syntax::source::Span;
use moot_syntax::symbol::Symbols;
use session::Session;
use solver::Memos;
use std::sync::Arc;
use types::Types;
use walk::Lessons;

/// All that typing has found out.
pub struct Model {
    pub types: Types,
    pub hierarchy: Hierarchy,
    pub names: Names,
    pub declarations: Declarations,
    pub instances: Vec<Instance>,
    pub main: Option<InstanceId>,
    pub exports: Exports,
    /// For each `for fields` that the tree has too few rounds of, how many it needs. The program must then be
    /// lowered and typed again.
    pub field_counts: Map<Span, usize>,
    /// Freeing these many small tables takes time, which a command that is about to end can save.
    _memos: (CallMemos, InstanceIds, Memos, Lessons),
}

/// `answers` are the C++ compiler's, if it has read the headers. The model's types have the questions that still need
/// one. `lap` is told when each stage ends.
pub fn check(
    ast: &Ast,
    sources: &Sources,
    symbols: &Symbols,
    options: &Options,
    answers: Option<&Arc<Answers>>,
    diagnostics: &mut Vec<Diagnostic>,
    lap: &mut dyn FnMut(&'static str),
) -> Model {
    let (mut postponed, mut protocols_first) = (Set::default(), false);
    let mut declared = |merges: &[_]| loop {
        let mut session = Session::new(ast, sources, symbols, options, answers, postponed.clone());
        let is_as_assumed = session.declarer().declare_all(merges, protocols_first);
        let needs_protocols = !is_as_assumed && !std::mem::replace(&mut protocols_first, true);
        if !needs_protocols && session.constants.postponed().len() == postponed.len() {
            break session;
        }
        postponed = session.constants.postponed().clone();
    };
    let mut session = declared(&[]);
    // `<normalize>` is judged on the types as they are written, and then changes them.
    let mut merges = Vec::new();
    if session.declarer().has_normalizations() {
        merges = session.declarer().judge_normalizations(diagnostics);
        session = declared(&merges);
    }
    let (main, mut exports, roots) = loop {
        let assumed = session.widenings.clone();
        session.declarer().check_declarations();
        lap("declarations");
        let (main, exports) = (session.exporter().find_main(), session.exporter().find_exports());
        let roots = session.scheduler().type_all(main, &exports.functions);
        if session.widenings == assumed || session.stopped {
            break (main, exports, roots);
        }
        let widenings = session.widenings;
        session = declared(&merges);
        session.widenings = widenings;
    };
    session.judge_constexpr_functions();
    session.declarer().order_globals();
    session.calls(Caller::default()).warn_of_rivals();
    session.scheduler().report(&roots, diagnostics);
    lap("typing");
    let Session {
        types,
        hierarchy,
        names,
        declarations,
        instances,
        call_memos,
        solver_memos,
        lessons,
        field_counts,
        ..
    } = session;
    let (instances, ids) = instances.finish();
    exports.follow_calls(&instances);
    let _memos = (call_memos, ids, solver_memos, lessons);
    Model { types, hierarchy, names, declarations, instances, main, exports, field_counts, _memos }
}
