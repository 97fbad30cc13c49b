//! Resolves the declarations and types every function.
//!
//! - `declare` gives each top-level name its type, on demand, since declarations come in any order.
//! - `body` types statements and expressions forwards, and notes how their text must change.
//! - `calls` picks definitions and keeps their instances.
//! - `infer` settles what the forward pass leaves open, by flow along the syntax graph.
//! - `constants` runs the constant expressions that the forward pass cannot fold.

mod body;
mod calls;
mod constants;
mod declare;
mod exports;
mod frame;
mod infer;
mod record;
mod report;
mod value;

pub use calls::{Instance, InstanceId, Signature};
pub use declare::{Declarations, Lazy, Names, TypeEntry, ValueEntry};
pub use exports::{Container, Export, Exports, Role, Slot};
pub use infer::{Bound, Flow, Order, Relation};

use crate::hierarchy::Hierarchy;
use crate::types::{TypeId, Types};
use frame::Frame;
use moot_syntax::Options;
use moot_syntax::ast::{Ast, ExprId};
use moot_syntax::collections::Set;
use moot_syntax::diagnostics::{Code, Diagnostic};
use moot_syntax::preprocess::Sources;
use moot_syntax::source::{Origin, Span};
use moot_syntax::symbol::Symbols;

/// All that typing has found out.
pub struct Model {
    pub types: Types,
    pub hierarchy: Hierarchy,
    pub names: declare::Names,
    pub declarations: Declarations,
    pub instances: Vec<Instance>,
    pub main: Option<InstanceId>,
    pub exports: Exports,
    /// Freeing these many small tables takes time, which a command that is about to end can save.
    _memos: (calls::OverloadSets, calls::InstanceIds, infer::Outlooks, infer::Probes),
}

/// `lap` is told when each stage ends.
pub fn check(
    ast: &Ast,
    sources: &Sources,
    symbols: &Symbols,
    options: &Options,
    diagnostics: &mut Vec<Diagnostic>,
    lap: &mut dyn FnMut(&'static str),
) -> Model {
    let new_checker =
        |postponed: &Set<ExprId>| Checker::new(ast, sources, symbols, options, postponed.clone());
    let mut postponed = Set::default();
    let mut declared = |merges: &[_]| loop {
        let mut checker = new_checker(&postponed);
        checker.declare_all(merges);
        if checker.constants.postponed().len() == postponed.len() {
            break checker;
        }
        postponed = checker.constants.postponed().clone();
    };
    let mut checker = declared(&[]);
    // `<normalize>` is judged on the types as they are written, and then changes them.
    if checker.has_normalizations() {
        checker = declared(&checker.judge_normalizations(diagnostics));
    }
    checker.check_declarations();
    lap("declarations");
    let (main, exports) = (checker.find_main(), checker.find_exports());
    let roots = checker.type_all(main, &exports.functions);
    checker.judge_constexpr_functions();
    checker.warn_of_rivals();
    checker.report(&roots, diagnostics);
    lap("typing");
    let Checker { types, hierarchy, names, declarations, instances, overloads, outlooks, probes, .. } =
        checker;
    let _memos = (overloads, instances.ids, outlooks, probes);
    Model { types, hierarchy, names, declarations, instances: instances.all, main, exports, _memos }
}

struct Checker<'a> {
    ast: &'a Ast,
    sources: &'a Sources,
    symbols: &'a Symbols,
    types: Types,
    hierarchy: Hierarchy,
    names: declare::Names,
    declarations: Declarations,
    overloads: calls::OverloadSets,
    instances: calls::Instances,
    flow: infer::Flow,
    outlooks: infer::Outlooks,
    probes: infer::Probes,
    constants: constants::Constants,
    /// The function body or declaration that is being typed.
    frame: Box<Frame>,
    /// The faults of declarations. Those of a body stay with its instance, which may turn out unused.
    diagnostics: Vec<Diagnostic>,
    /// A limit has been passed, so nothing more is typed.
    stopped: bool,
}

impl<'a> Checker<'a> {
    fn new(
        ast: &'a Ast,
        sources: &'a Sources,
        symbols: &'a Symbols,
        options: &Options,
        postponed: Set<ExprId>,
    ) -> Self {
        let mut types = Types::new(options.target.clone());
        Self {
            ast,
            sources,
            symbols,
            declarations: Declarations::new(ast, symbols, &mut types),
            types,
            hierarchy: Hierarchy::default(),
            names: declare::Names::default(),
            overloads: calls::OverloadSets::default(),
            instances: calls::Instances::default(),
            flow: infer::Flow::default(),
            outlooks: infer::Outlooks::default(),
            probes: infer::Probes::default(),
            constants: constants::Constants::new(postponed),
            frame: Box::default(),
            diagnostics: Vec::new(),
            stopped: false,
        }
    }

    fn subsumes(&mut self, weaker: TypeId, stronger: TypeId) -> bool {
        weaker == stronger || self.hierarchy.subsumes(&mut self.types, weaker, stronger)
    }

    fn show(&self, ty: TypeId) -> String {
        self.types.show(ty)
    }

    /// The source at `span` on one short line, for a message.
    fn quote(&self, span: Span) -> String {
        if self.sources.origin(span) == Origin::Library {
            return "the value".into();
        }
        let text: String = self.sources.text(span).chars().take(200).collect();
        let text = text.split_whitespace().collect::<Vec<_>>().join(" ");
        match text.char_indices().nth(48) {
            Some((cut, _)) => format!("`{}...`", &text[..cut]),
            None => format!("`{text}`"),
        }
    }

    fn fault(&mut self, diagnostic: Diagnostic) {
        if !self.frame.quiet {
            self.frame.diagnostics.push(diagnostic);
        }
    }

    fn error(&mut self, code: Code, span: Span, message: impl Into<String>) {
        self.fault(Diagnostic::new(code, span, message));
    }

    /// "T does not subsume S", and why not.
    fn not_subsumed(&mut self, span: Span, weaker: TypeId, stronger: TypeId) -> Diagnostic {
        let message = format!("{} does not subsume {}", self.show(weaker), self.show(stronger));
        self.with_cause(Diagnostic::new(Code::NotSubsumed, span, message), weaker, stronger)
    }

    fn with_cause(&mut self, mut diagnostic: Diagnostic, weaker: TypeId, stronger: TypeId) -> Diagnostic {
        let cause = self.hierarchy.why_not(&mut self.types, self.symbols, weaker, stronger);
        if let Some(missing) = cause.missing {
            diagnostic = diagnostic.note(format!("missing: {missing}"));
        }
        diagnostic
            .notes
            .extend(cause.detail.map(|(text, span)| moot_syntax::diagnostics::Note { text, span }));
        cause.help.into_iter().fold(diagnostic, Diagnostic::help)
    }

    fn stop(&mut self, span: Span, message: String) {
        if !std::mem::replace(&mut self.stopped, true) {
            self.diagnostics.push(Diagnostic::new(Code::Limit, span, message));
        }
    }

    /// Whether work may go on. If not, the limit that was passed is reported at `span`.
    fn within_limits(&mut self, span: Span) -> bool {
        use moot_syntax::limits::{STRUCT_INSTANCES, TYPE_DEPTH, stack_is_low};
        if self.types.overflowed {
            let limits = format!(
                "types nest more than {TYPE_DEPTH} deep, or there are more than {STRUCT_INSTANCES} instances"
            );
            self.stop(span, format!("endless instantiation: {limits}"));
        } else if stack_is_low() {
            self.stop(span, "declarations or calls depend on one another in too long a chain".into());
        }
        !self.stopped
    }
}
