//! The state of one function body or declaration while it is typed.

use super::edits::Output;
use super::infer::{Bound, Graph};
use super::value::Value;
use super::{Checker, InstanceId};
use crate::source::Span;
use crate::syntax::ast::{ExprId, FunctionId, LocalId};
use crate::types::TypeId;
use rustc_hash::FxHashMap;

/// A place where a type is chosen.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Choice {
    Local(LocalId),
    /// A cast with `+`, or a call whose result its context picks.
    Expr(ExprId),
    Result,
}

/// Why a call whose arguments are settled has no result yet.
#[derive(Clone, Copy)]
pub enum Undecided {
    /// The context picks among these. `default` is what the callee takes if left to itself.
    Context { bound: Bound, default: Option<TypeId> },
    /// The callee's own result is still being inferred.
    Recursion,
}

#[derive(Default)]
pub struct Frame {
    pub function: Option<FunctionId>,
    pub instance: Option<InstanceId>,
    pub output: Output,
    pub first_local: u32,
    /// A typedef's entry has the type that it names.
    pub locals: Vec<Value>,
    /// The result as declared, with `&`. `None` while it is open.
    pub result: Option<TypeId>,
    /// The values returned while the result is open.
    pub returns: Vec<Value>,
    /// A result `T+ &` is given something constant.
    pub returns_constant: bool,
    /// Some text depends on the open result, so the body must be walked again.
    pub awaits_result: bool,
    pub graph: Graph,
    pub choices: FxHashMap<Choice, TypeId>,
    /// What each variable must be wide enough for, as earlier walks found.
    pub floors: FxHashMap<Choice, TypeId>,
    pub widened: bool,
    /// The floating types that the body stores through `+` parameters of integer type, by position.
    pub receives: Vec<(usize, TypeId)>,
    pub undecided: Option<Undecided>,
    /// The depth of the outermost unfinished instance whose result this one needs.
    pub leans_on: Option<usize>,
    /// The operands of `typeof`, so that a type can be resolved again once they are settled.
    pub typeofs: FxHashMap<ExprId, Value>,
    /// The open values that the type being resolved depends on.
    pub open_operands: Vec<Value>,
    /// Only types are wanted: the solver is at work.
    pub quiet: bool,
    /// A local type is being resolved, whose definition the C++ has outside the function.
    pub hoisting: bool,
    /// A struct's definition is being resolved, in which holes may stand anywhere.
    pub allows_holes: bool,
    /// For each open `switch`: its type, and its labels by value.
    pub switches: Vec<(TypeId, FxHashMap<Option<i128>, Span>)>,
    pub temporaries: u32,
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

    /// Forgets the last walk, but not what was chosen.
    pub fn restart(&mut self) {
        *self = Self {
            function: self.function,
            instance: self.instance,
            first_local: self.first_local,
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
        let first_local = function.map_or(0, |it| self.ast.functions[it].locals.start);
        let outer =
            std::mem::replace(&mut self.frame, Box::new(Frame { function, first_local, ..Frame::default() }));
        let result = work(self);
        (result, std::mem::replace(&mut self.frame, outer))
    }

    /// Does `work` for a declaration, whose faults count whether or not it is used. A local type that
    /// names locals is resolved with those of the current function.
    pub(super) fn in_declaration<T>(
        &mut self,
        uses_locals: bool,
        work: impl FnOnce(&mut Self) -> T,
    ) -> (T, Output) {
        let inherited = uses_locals.then(|| self.frame.locals.clone());
        let (result, mut frame) = self.in_frame(self.frame.function.filter(|_| uses_locals), |this| {
            (this.frame.locals, this.frame.hoisting) = (inherited.unwrap_or_default(), uses_locals);
            work(this)
        });
        self.diagnostics.append(&mut frame.output.diagnostics);
        (result, frame.output)
    }
}
