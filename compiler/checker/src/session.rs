//! What lasts for the whole of typing.

use crate::calls::CallMemos;
use crate::constants::Constants;
use crate::declarations::{Declarations, Names};
use crate::hierarchy::Hierarchy;
use crate::instances::Instances;
use crate::overloads::Chooser;
use crate::solver::{Memos, Order};
use crate::types::{TypeId, Types};
use crate::value::Addresses;
use crate::walk::{Lessons, Widenings};
use moot_syntax::Options;
use moot_syntax::ast::{Ast, ExprId};
use moot_syntax::collections::{Map, Set};
use moot_syntax::diagnostics::{Code, Diagnostic};
use moot_syntax::headers::Answers;
use moot_syntax::preprocess::Sources;
use moot_syntax::source::Span;
use moot_syntax::symbol::Symbols;
use std::sync::Arc;

/// The state of every part. Declarations come in any order, and a type may need a constant that needs a body,
/// so the parts call one another on demand. They do so through the session, and each keeps the tables that it
/// works on private to its own module.
pub(crate) struct Session<'a> {
    pub ast: &'a Ast,
    pub sources: &'a Sources,
    pub symbols: &'a Symbols,
    pub types: Types,
    pub hierarchy: Hierarchy,
    pub names: Names,
    pub declarations: Declarations,
    pub instances: Instances,
    pub constants: Constants,
    pub call_memos: CallMemos,
    pub solver_memos: Memos,
    pub lessons: Lessons,
    pub widenings: Widenings,
    /// For each `for fields` that has too few rounds, how many it needs.
    pub field_counts: Map<Span, usize>,
    /// The faults of declarations. Those of a body stay with its instance, which may turn out unused.
    pub diagnostics: Vec<Diagnostic>,
    /// A limit has been passed, so nothing more is typed.
    pub stopped: bool,
}

impl<'a> Session<'a> {
    pub fn new(
        ast: &'a Ast,
        sources: &'a Sources,
        symbols: &'a Symbols,
        options: &Options,
        answers: Option<&Arc<Answers>>,
        postponed: Set<ExprId>,
    ) -> Self {
        let mut types = Types::new(options.target.clone());
        if let Some(digest) = sources.digest() {
            (types.foreigners.answers, types.foreigners.may_be_lazy) =
                (answers.cloned(), digest.has_word("eval"));
            let fields = ast.records.iter().flat_map(|record| &record.fields).filter_map(|field| field.name);
            types.field_names = fields.map(|name| (name.symbol, symbols[name.symbol].into())).collect();
        }
        Self {
            ast,
            sources,
            symbols,
            declarations: Declarations::new(ast, symbols, &mut types),
            types,
            hierarchy: Hierarchy::default(),
            names: Names::default(),
            instances: Instances::default(),
            constants: Constants::new(postponed),
            call_memos: CallMemos::default(),
            solver_memos: Memos::default(),
            lessons: Lessons::default(),
            widenings: Widenings::default(),
            field_counts: Map::default(),
            diagnostics: Vec::new(),
            stopped: false,
        }
    }

    /// Reports a fault that counts whether or not anything is used.
    pub fn error(&mut self, code: Code, span: Span, message: impl Into<String>) {
        self.diagnostics.push(Diagnostic::new(code, span, message));
    }

    /// What was found out before the hierarchy was there may be wrong.
    pub fn forget_guesses(&mut self) {
        self.scheduler().forget_bodies();
        (self.call_memos, self.solver_memos, self.lessons) = Default::default();
    }

    /// Overload choice, for arguments among which is no function's name.
    pub fn chooser(&mut self) -> Chooser<'_> {
        Chooser::new(&mut self.types, &mut self.hierarchy, Addresses::default())
    }

    pub fn admits(&mut self, bound: TypeId, ty: TypeId) -> bool {
        self.hierarchy.admits(&mut self.types, bound, ty)
    }

    pub fn not_relevant(&self, ty: TypeId, span: Span) -> Diagnostic {
        let message =
            format!("a `+` would become {}, which is not among the program's types", self.types.show(ty));
        Diagnostic::new(Code::NotRelevant, span, message)
            .note("typing chooses among the types that are written or instantiated, and a pointer to each")
            .help(format!(
                "if this is meant, write the type once: `typedef {};`",
                self.types.show_declaration(ty, "Name")
            ))
    }

    pub fn order(&mut self) -> Order<'_> {
        Order::new(&mut self.types, &mut self.hierarchy, &mut self.solver_memos)
    }

    pub fn subsumes(&mut self, weaker: TypeId, stronger: TypeId) -> bool {
        weaker == stronger || self.hierarchy.subsumes(&mut self.types, weaker, stronger)
    }

    /// "T does not subsume S", and why not.
    pub fn not_subsumed(&mut self, span: Span, weaker: TypeId, stronger: TypeId) -> Diagnostic {
        let message = format!("{} does not subsume {}", self.types.show(weaker), self.types.show(stronger));
        self.with_cause(Diagnostic::new(Code::NotSubsumed, span, message), weaker, stronger)
    }

    pub fn with_cause(&mut self, mut diagnostic: Diagnostic, weaker: TypeId, stronger: TypeId) -> Diagnostic {
        let cause = self.hierarchy.why_not(&mut self.types, self.symbols, weaker, stronger);
        if let Some(missing) = cause.missing {
            diagnostic = diagnostic.note(format!("missing: {missing}"));
        }
        diagnostic
            .notes
            .extend(cause.detail.map(|(text, span)| moot_syntax::diagnostics::Note { text, span }));
        cause.help.into_iter().fold(diagnostic, Diagnostic::help)
    }

    pub fn stop(&mut self, span: Span, message: String) {
        if !std::mem::replace(&mut self.stopped, true) {
            self.diagnostics.push(Diagnostic::new(Code::Limit, span, message));
        }
    }

    /// Whether work may go on. If not, the limit that was passed is reported at `span`.
    pub fn within_limits(&mut self, span: Span) -> bool {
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
