//! The state of one function body or declaration while it is typed.

use super::inference::Inference;
use super::statements::StatementState;
use super::written::{Resolver, TypeState};
use super::{ExpressionState, Walk};
use crate::body::{Body, Conversion, Ownership, Referent};
use crate::calls::Caller;
use crate::constants::Root;
use crate::declarations::Closure;
use crate::instances::InstanceId;
use crate::overloads::Viewpoint;
use crate::session::Session;
use crate::types::{Rank, Substitution, TypeId};
use crate::value::Value;
use moot_syntax::ast::{ExprId, FunctionId, LocalId};
use moot_syntax::diagnostics::{Code, Diagnostic};
use moot_syntax::source::{FileId, Span};
use std::ops::Range;
use std::sync::Arc;

#[derive(Default)]
pub(crate) struct Frame {
    pub function: Option<FunctionId>,
    pub instance: Option<InstanceId>,
    /// The instance's place among those that are being typed.
    pub depth: usize,
    pub viewpoint: Viewpoint,
    /// The result that the caller's context picked.
    pub asked: Option<TypeId>,
    /// Once the frame has ended: the depths of the unfinished instances whose results it needed.
    pub leans_on: Vec<usize>,
    /// What lasts from one walk to the next.
    pub inference: Inference,
    pub body: Body,
    pub diagnostics: Vec<Diagnostic>,
    /// What each bound hole is. In a probe that may be open.
    pub bindings: Vec<(TypeId, Value)>,
    /// What a lambda's body has of the function around it.
    pub(super) closure: Option<Arc<Closure>>,
    /// Only types are wanted, and nothing is recorded: the solver is at work.
    pub(super) quiet: bool,
    pub(super) expressions: ExpressionState,
    pub(super) statements: StatementState,
    pub(super) written: TypeState,
    locals: Locals,
}

#[derive(Clone, Default)]
struct Locals {
    first: u32,
    /// A lambda's come after the locals that it captures.
    parameters: Range<u32>,
    /// A typedef's entry has the type that it names.
    values: Vec<Value>,
}

impl Frame {
    pub fn local(&self, local: LocalId) -> Value {
        self.locals
            .values
            .get(local.0.wrapping_sub(self.locals.first) as usize)
            .copied()
            .unwrap_or(Value::ERROR)
    }

    pub fn set_local(&mut self, local: LocalId, value: Value) {
        let at = local.0.saturating_sub(self.locals.first) as usize;
        if at >= self.locals.values.len() {
            self.locals.values.resize(at + 1, Value::ERROR);
        }
        self.locals.values[at] = value;
    }

    /// Forgets the last walk, but not what was chosen.
    pub(super) fn restart(&mut self) {
        self.inference.restart();
        self.locals.values.clear();
        (self.body, self.diagnostics, self.expressions, self.statements, self.written) = Default::default();
    }

    pub fn root(&self) -> Root<'_> {
        Root { body: &self.body, function: self.function, instance: self.instance }
    }

    /// Says which file the frame's calls are made from, and what its caller has passed on.
    pub fn look_from(&mut self, session: &mut Session, file: Option<FileId>, inherited: Viewpoint) {
        self.viewpoint = file.map_or(inherited, |file| session.names.privacy.within(file, inherited));
    }

    pub(super) fn caller(&self) -> Caller {
        Caller { function: self.function, viewpoint: self.viewpoint }
    }

    pub(super) fn ownership(&mut self) -> &mut Ownership {
        self.body.ownership.get_or_insert_default()
    }

    /// Reports a fault in an expression, and gives the value that silences its consequences.
    pub(super) fn refuse(&mut self, code: Code, span: Span, message: impl Into<String>) -> Value {
        self.error(code, span, message);
        Value::ERROR.at(span)
    }

    pub(super) fn parameter_position(&self, local: LocalId) -> Option<usize> {
        self.locals.parameters.contains(&local.0).then(|| (local.0 - self.locals.parameters.start) as usize)
    }

    pub(super) fn binding(&self, hole: TypeId) -> Option<Value> {
        self.bindings.iter().find(|(own, _)| *own == hole).map(|&(_, value)| value)
    }

    pub fn bind(&mut self, bindings: impl IntoIterator<Item = (TypeId, TypeId)>) {
        self.bindings = bindings.into_iter().map(|(hole, with)| (hole, Value::of(with))).collect();
    }

    /// The bindings that are settled.
    pub(super) fn substitution(&self) -> Substitution {
        self.bindings
            .iter()
            .filter(|(_, value)| !value.is_open())
            .map(|&(hole, value)| (hole, value.ty))
            .collect()
    }

    pub fn fault(&mut self, diagnostic: Diagnostic) {
        if !self.quiet {
            self.diagnostics.push(diagnostic);
        }
    }

    pub fn error(&mut self, code: Code, span: Span, message: impl Into<String>) {
        self.fault(Diagnostic::new(code, span, message));
    }

    pub(super) fn record_referent(&mut self, id: ExprId, referent: Referent) {
        if !self.quiet {
            self.body.exprs.slot(id).get_or_insert_default().referent = referent;
        }
    }

    /// `function` is what a function's name comes to point at.
    pub(super) fn record_conversion(
        &mut self,
        value: &Value,
        to: TypeId,
        rank: Rank,
        function: Option<InstanceId>,
    ) {
        if self.quiet {
            return;
        }
        self.body.calls.extend(function.map(|instance| (instance, value.span)));
        if let Some(id) = value.expr {
            self.body.conversions.insert(id, Conversion { to, rank, function });
        }
    }
}

impl<'a> Session<'a> {
    /// Does `work` in a frame of its own, which has the locals of `function`.
    pub fn in_frame<T>(
        &mut self,
        function: Option<FunctionId>,
        work: impl FnOnce(&mut Walk<'_, 'a>) -> T,
    ) -> (T, Box<Frame>) {
        let mut frame = Box::new(Frame { function, ..Frame::default() });
        if let Some(function) = function.map(|id| &self.ast.functions[id]) {
            let captures = function.lambda().into_iter().flat_map(|id| &self.ast.lambdas[id].captures);
            let own = function.locals.start;
            frame.locals.first = captures.map(|capture| capture.local.0).fold(own, u32::min);
            frame.locals.parameters = own..own + function.parameters.len() as u32;
        }
        frame.look_from(self, function.map(|id| self.ast.functions[id].span.file), Viewpoint::default());
        let outer = self.instances.swap_leanings(Vec::new());
        let result = work(&mut Walk::new(self, &mut frame));
        frame.leans_on = self.instances.swap_leanings(outer);
        if let Some(span) = frame.inference.first_open_span() {
            let message = format!(
                "the type of {} cannot be inferred in a declaration: write it",
                self.sources.quote(span)
            );
            self.error(Code::Ambiguous, span, message);
        }
        (result, frame)
    }

    /// Does `work` for a declaration, whose faults count whether or not it is used. A local type that names
    /// locals is resolved with those of `outer`.
    pub fn in_declaration<T>(
        &mut self,
        outer: Option<&Frame>,
        work: impl FnOnce(&mut Resolver<'_, 'a>) -> T,
    ) -> (T, Body) {
        let (result, mut frame) = self.in_frame(outer.and_then(|frame| frame.function), |walk| {
            if let Some(outer) = outer {
                (walk.frame.locals, walk.frame.written.hoisting) = (outer.locals.clone(), true);
            }
            work(&mut walk.resolver())
        });
        self.diagnostics.append(&mut frame.diagnostics);
        self.declarations.calls.extend(&frame.body.calls);
        (result, frame.body)
    }
}
