//! Runs the constants that the walk cannot fold: those with floating values, parts of aggregates, or calls of
//! `constexpr` functions.
//!
//! A constant is run when its value is needed, on the typed body that it stands in and those of the functions
//! that it calls. What cannot be decided here is left to the C++ compiler.

mod expressions;
mod machine;
mod numbers;
mod statements;

pub use machine::{Datum, Root, Stop};

use crate::body::Body;
use crate::session::Session;
use crate::types::TypeId;
use machine::{Machine, Outcome};
use moot_syntax::ast::{ExprId, GlobalId};
use moot_syntax::collections::{Map, Set};
use moot_syntax::diagnostics::{Code, Diagnostic};
use moot_syntax::limits;
use moot_syntax::source::Span;

/// What is kept from one constant to the next.
pub struct Constants {
    steps_left: usize,
    /// The values of constant globals, but for those that hold an address.
    globals: Map<GlobalId, Datum>,
    /// Those that are being run, the outermost first.
    running: Vec<ExprId>,
    /// Those that were run before the hierarchy was there. `None` once it is.
    early: Option<Vec<ExprId>>,
    /// Those that are not run, because they need a declaration or a protocol that in turn needs them. When
    /// this set grows, the declarations are resolved afresh.
    postponed: Set<ExprId>,
}

impl Constants {
    pub fn new(postponed: Set<ExprId>) -> Self {
        let (steps_left, early) = (limits::ALL_CONSTANT_STEPS, Some(Vec::new()));
        Self { steps_left, globals: Map::default(), running: Vec::new(), early, postponed }
    }

    pub fn postponed(&self) -> &Set<ExprId> {
        &self.postponed
    }

    /// A declaration has turned out to need itself. Returns whether leaving constants unrun may mend that.
    pub fn postpone_running(&mut self) -> bool {
        self.postponed.extend(&self.running);
        self.early.is_some() && !self.running.is_empty()
    }

    /// The hierarchy is there. Unless `can_stand`, the constants that were run without it are postponed.
    pub fn end_early(&mut self, can_stand: bool) {
        let early = self.early.take().unwrap_or_default();
        if !can_stand {
            self.postponed.extend(early);
        }
    }
}

impl Session<'_> {
    /// The value of the expression.
    pub fn constant_value(&mut self, root: Root, id: ExprId) -> Outcome<Datum> {
        self.run_constant(root, id, |machine| machine.value(id))
    }

    /// Whether the expression can initialise a `constexpr` variable of the type.
    pub fn constant_initialiser(&mut self, root: Root, id: ExprId, ty: TypeId) -> Outcome<()> {
        self.run_constant(root, id, |machine| {
            let datum = machine.initial(id, ty)?;
            machine.require_lasting(&datum, id)
        })
    }

    fn run_constant<T>(
        &mut self,
        root: Root,
        id: ExprId,
        run: impl FnOnce(&mut Machine) -> Outcome<T>,
    ) -> Outcome<T> {
        if self.constants.postponed.contains(&id) {
            return Err(Stop::Undecided);
        } else if let Some(early) = &mut self.constants.early {
            early.push(id);
        }
        self.constants.running.push(id);
        let outcome = Machine::run(self, root, run);
        self.constants.running.pop();
        outcome
    }

    /// C++ refuses a `constexpr` function that no arguments can make a constant.
    pub fn judge_constexpr_functions(&mut self) {
        let root = Root { body: &Body::default(), function: None, instance: None };
        for id in self.instances.ids() {
            let function = &self.ast.functions[self.instances[id].function];
            if function.storage.constexpr
                && self.instances[id].is_typed()
                && let Err(Stop::Fault(span, why)) =
                    Machine::run(self, root, |machine| machine.try_function(id))
            {
                let message = "a `constexpr` function must be able to give a constant";
                let diagnostic = self.not_constant(function.name.span, message, span, why);
                self.instances.fault(id, diagnostic.help("leave out `constexpr`"));
            }
        }
    }

    /// `why` says what is wrong with the text at `span`, which the constant at `whole` needs.
    pub fn not_constant(&self, whole: Span, message: &str, span: Span, why: &str) -> Diagnostic {
        let message = format!("{message}, but {} {why}", self.sources.quote(span));
        match whole.contains(span) {
            true => Diagnostic::new(Code::NotConstant, span, message),
            false => Diagnostic::new(Code::NotConstant, whole, message).note_at(span, "that is here"),
        }
    }
}
