//! The state of one function body or declaration while it is typed.

use super::infer::{Bound, Graph};
use super::value::Value;
use super::{Checker, InstanceId};
use crate::body::Body;
use crate::types::TypeId;
use moot_syntax::ast::{ExprId, FunctionId, LocalId};
use moot_syntax::collections::Map;
use moot_syntax::diagnostics::{Code, Diagnostic};
use moot_syntax::source::Span;
use std::collections::BTreeMap;

/// A place where a type is chosen.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Choice {
    Local(LocalId),
    /// A cast with `+`, or a call whose result its context picks.
    Expr(ExprId),
    /// The cursor of the range `for` over this container.
    Cursor(ExprId),
    Result,
    /// The global whose initialiser is being typed.
    Global,
}

/// Why a call whose arguments are settled has no result yet.
#[derive(Clone, Copy)]
pub enum Undecided {
    /// The context picks among these. `default` is what the callee takes if left to itself.
    Context { bound: Bound, default: Option<TypeId> },
    /// The callee's own result is still being inferred.
    Recursion,
}

/// The last value and the place of each `case`, by its first value. `default` has `None` for both.
type Labels = BTreeMap<Option<i128>, (Option<i128>, Span)>;

/// One whose body is being typed.
#[derive(Default)]
pub struct Switch {
    pub ty: TypeId,
    pub labels: Labels,
}

#[derive(Default)]
pub struct Frame {
    pub function: Option<FunctionId>,
    pub instance: Option<InstanceId>,
    /// The instance's place among those that are being typed.
    pub depth: usize,
    /// The body is walked only for what it teaches a caller.
    pub is_probe: bool,
    pub first_local: u32,
    /// The result that the caller's context picked.
    pub asked: Option<TypeId>,
    pub choices: Map<Choice, TypeId>,
    /// What each variable must be wide enough for, as earlier walks found.
    pub floors: Map<Choice, TypeId>,
    /// What inference has found ambiguous or inconsistent.
    pub faults: Vec<Diagnostic>,
    pub abandoned: Option<Span>,
    /// What the result could still be when inference first had to guess.
    pub guessed: Option<Bound>,
    /// The depths of the unfinished instances whose results this one needs, in rising order.
    pub leans_on: Vec<usize>,

    // What follows belongs to one walk.
    pub body: Body,
    pub diagnostics: Vec<Diagnostic>,
    pub graph: Graph,
    /// A typedef's entry has the type that it names.
    pub locals: Vec<Value>,
    /// While a header is resolved: the parameters that the last type has named.
    pub named: Option<Vec<LocalId>>,
    /// The result as declared, with `&`. `None` while it is open.
    pub result: Option<TypeId>,
    /// The values returned while the result is open.
    pub returns: Vec<Value>,
    /// A variable must be wider, so all choices are made again.
    pub widened: bool,
    /// A choice has changed, but the others stand.
    pub revised: bool,
    /// The floating types that the body stores through `+` parameters of integer type, by position.
    pub receives: Vec<(usize, TypeId)>,
    pub undecided: Option<Undecided>,
    /// The open values that the type being resolved depends on.
    pub open_operands: Vec<Value>,
    /// Only types are wanted: the solver is at work.
    pub quiet: bool,
    /// A local type is being resolved, whose definition the C++ has outside the function.
    pub hoisting: bool,
    /// A struct's definition is being resolved, in which holes may stand anywhere.
    pub allows_holes: bool,
    /// The operand of the `&` that is being typed.
    pub addressed: Option<ExprId>,
    /// The last operation on constants that has no defined value, and why not.
    pub undefined: Option<(Span, &'static str)>,
    /// The variable that is being defined lasts as long as the program.
    pub in_static_variable: bool,
    /// Where the innermost block ends.
    pub block_end: u32,
    /// The innermost deferred statement that is being typed.
    pub deferring: Option<Span>,
    pub switches: Vec<Switch>,
}

impl Frame {
    pub fn local(&self, local: LocalId) -> Value {
        self.locals.get(local.0.wrapping_sub(self.first_local) as usize).copied().unwrap_or(Value::ERROR)
    }

    pub fn set_local(&mut self, local: LocalId, value: Value) {
        let at = local.0.saturating_sub(self.first_local) as usize;
        if at >= self.locals.len() {
            self.locals.resize(at + 1, Value::ERROR);
        }
        self.locals[at] = value;
    }

    pub fn lean_on(&mut self, depths: &[usize]) {
        for depth in depths {
            if let Err(at) = self.leans_on.binary_search(depth) {
                self.leans_on.insert(at, *depth);
            }
        }
    }

    /// Forgets the last walk, but not what was chosen.
    pub fn restart(&mut self) {
        *self = Self {
            function: self.function,
            instance: self.instance,
            depth: self.depth,
            is_probe: self.is_probe,
            first_local: self.first_local,
            asked: self.asked,
            guessed: self.guessed,
            abandoned: self.abandoned,
            faults: std::mem::take(&mut self.faults),
            leans_on: std::mem::take(&mut self.leans_on),
            choices: std::mem::take(&mut self.choices),
            floors: std::mem::take(&mut self.floors),
            ..Self::default()
        };
    }
}

impl Checker<'_> {
    /// Does `work` in a frame of its own, which has the locals of `function`.
    pub(super) fn in_frame<T>(
        &mut self,
        function: Option<FunctionId>,
        work: impl FnOnce(&mut Self) -> T,
    ) -> (T, Box<Frame>) {
        let outer = self.enter_frame(function);
        let result = work(self);
        (result, self.leave_frame(outer))
    }

    /// Does `work` for a declaration, whose faults count whether or not it is used. A local type that
    /// names locals is resolved with those of the current function.
    pub(super) fn in_declaration<T>(
        &mut self,
        uses_locals: bool,
        work: impl FnOnce(&mut Self) -> T,
    ) -> (T, Body) {
        let outer = self.enter_declaration(uses_locals);
        let result = work(self);
        (result, self.leave_declaration(outer))
    }

    fn enter_frame(&mut self, function: Option<FunctionId>) -> Box<Frame> {
        let first_local = function.map_or(0, |it| self.ast.functions[it].locals.start);
        std::mem::replace(&mut self.frame, Box::new(Frame { function, first_local, ..Frame::default() }))
    }

    fn leave_frame(&mut self, outer: Box<Frame>) -> Box<Frame> {
        if let Some(span) = self.frame.graph.first_span() {
            let message =
                format!("the type of {} cannot be inferred in a declaration: write it", self.quote(span));
            self.diagnostics.push(Diagnostic::new(Code::Ambiguous, span, message));
        }
        std::mem::replace(&mut self.frame, outer)
    }

    fn enter_declaration(&mut self, uses_locals: bool) -> Box<Frame> {
        let outer = self.enter_frame(self.frame.function.filter(|_| uses_locals));
        if uses_locals {
            (self.frame.locals, self.frame.hoisting) = (outer.locals.clone(), true);
        }
        outer
    }

    fn leave_declaration(&mut self, outer: Box<Frame>) -> Body {
        let mut frame = self.leave_frame(outer);
        self.diagnostics.append(&mut frame.diagnostics);
        self.declarations.calls.extend(&frame.body.calls);
        frame.body
    }
}
