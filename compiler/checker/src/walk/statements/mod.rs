//! Statements.

mod branches;
mod fields;
mod function;
mod openmp;
mod probe;
mod range;
mod restrictions;
mod variables;

pub(crate) use probe::Lessons;

use super::written::Resolver;
use super::{Frame, Walk, ownership};
use crate::body::{Cleanup, Scope, TypedLocal};
use crate::calls::Calls;
use crate::session::Session;
use crate::types::{Kind, Rank, TypeId, Types};
use crate::value::Value;
use moot_syntax::ast::*;
use moot_syntax::diagnostics::{Code, Diagnostic};
use moot_syntax::preprocess::Sources;
use moot_syntax::source::Span;
use moot_syntax::symbol::Symbols;
use std::collections::BTreeMap;

#[derive(Default)]
pub(super) struct StatementState {
    /// The result as declared, with `&`. `None` while it is open.
    result: Option<TypeId>,
    /// The values returned while the result is open.
    returns: Vec<Value>,
    /// Where the innermost block ends.
    block_end: u32,
    switches: Vec<Switch>,
    /// What the deferred statements in force give to `drop`.
    deferred_drops: Vec<(LocalId, ExprId)>,
    /// The innermost deferred statement that is being typed.
    pub deferring: Option<Span>,
    /// The variable that is being defined lasts as long as the program.
    pub in_static_variable: bool,
}

/// The last value and the place of each `case`, by its first value. `default` has `None` for both.
type Labels = BTreeMap<Option<i128>, (Option<i128>, Span)>;

/// One whose body is being typed.
#[derive(Default)]
struct Switch {
    ty: TypeId,
    labels: Labels,
}

/// Types statements, and so whole functions.
pub(crate) struct Statements<'w, 'a> {
    ast: &'a Ast,
    sources: &'a Sources,
    symbols: &'a Symbols,
    pub session: &'w mut Session<'a>,
    pub frame: &'w mut Frame,
}

impl<'w, 'a> Statements<'w, 'a> {
    pub(super) fn new(session: &'w mut Session<'a>, frame: &'w mut Frame) -> Self {
        Self { ast: session.ast, sources: session.sources, symbols: session.symbols, session, frame }
    }

    pub fn walk(&mut self) -> Walk<'_, 'a> {
        Walk::new(self.session, self.frame)
    }

    pub fn resolver(&mut self) -> Resolver<'_, 'a> {
        Resolver::new(self.session, self.frame)
    }

    pub fn calls(&mut self) -> Calls<'_, 'a> {
        self.session.calls(self.frame.caller())
    }
}

impl Statements<'_, '_> {
    pub(super) fn statement(&mut self, id: StatementId) {
        for pragma in self.ast.pragmas_before(id) {
            openmp::clauses(self, pragma);
        }
        let Statement { ref kind, span } = self.ast.statements[id];
        match *kind {
            StatementKind::Empty | StatementKind::Dropped | StatementKind::Jump { .. } => {}
            StatementKind::Expression(expr) => {
                let value = self.walk().expr(expr);
                self.walk().discard(value);
            }
            StatementKind::Declaration(ref variables) => _ = self.declare_variables(variables),
            StatementKind::Block(_) => _ = self.block(id, false),
            StatementKind::If { condition, then, otherwise, is_constexpr } => {
                self.if_statement(id, condition, [Some(then), otherwise], is_constexpr)
            }
            StatementKind::Fields { ref subjects, ref rounds } => self.fields_loop(id, subjects, rounds),
            StatementKind::Return(value) => self.return_statement(span, value),
            StatementKind::Loop { kind, start, condition, step, body } => {
                self.plain_loop(span, kind, start, [condition, step], body)
            }
            StatementKind::Range { ref element, container, body } => {
                self.range_loop(id, element, container, body)
            }
            StatementKind::Typedef(ref typedefs) => self.declare_typedefs(typedefs),
            StatementKind::Assertion(ref assertion) => _ = self.walk().assertion(assertion),
            StatementKind::Switch { value, body } => self.switch(value, body),
            StatementKind::Labelled { label, body } => {
                self.label(label, span);
                if let Some(body) = body {
                    self.statement(body);
                }
            }
            StatementKind::Defer { runs_at_once: true, body } => self.statement(body),
            StatementKind::Defer { runs_at_once: false, body } => self.defer(id, body),
            StatementKind::ComputedGoto(address) => {
                let value = self.walk().expr(address);
                self.walk().hand_over(value);
                let target = self.session.types.qualified(Types::VOID, Qualifiers::CONST);
                let target = self.session.types.pointer(target);
                self.walk().give(value, target);
            }
            StatementKind::Foreign { ref operands, body } => {
                for &operand in operands {
                    let value = self.walk().expr(operand);
                    self.walk().hand_over(value);
                }
                if let Some(body) = body {
                    self.statement(body);
                }
            }
        }
        self.frame.written.open_operands.clear();
    }

    /// GNU's `({ ... })` has the value of its last statement.
    pub(super) fn block_value(&mut self, id: StatementId) -> Value {
        let value = self.block(id, true);
        if value.is_open() {
            return value;
        }
        Value {
            at_run_time: true,
            has_effects: true,
            is_text: value.is_text,
            ..Value::of(self.walk().operand(value).ty)
        }
    }

    fn block(&mut self, id: StatementId, has_value: bool) -> Value {
        let Statement { kind: StatementKind::Block(ref statements), span } = self.ast.statements[id] else {
            return Value::ERROR;
        };
        let mut value = Value::of(Types::VOID);
        let outer_end = std::mem::replace(&mut self.frame.statements.block_end, span.end);
        let outer_drops = self.frame.statements.deferred_drops.len();
        for (at, &statement) in statements.iter().enumerate() {
            match self.ast.statements[statement].kind {
                StatementKind::Expression(expr) if has_value && at + 1 == statements.len() => {
                    value = self.walk().expr(expr)
                }
                _ => self.statement(statement),
            }
        }
        self.frame.statements.block_end = outer_end;
        self.frame.statements.deferred_drops.truncate(outer_drops);
        let has_cleanups = || {
            let body = &self.frame.body;
            let owners = body.ownership.iter().flat_map(|it| it.owners.values()).map(|owner| &owner.extent);
            body.scopes.values().map(|scope| &scope.extent).chain(owners).any(|extent| extent.end == span.end)
        };
        if value.ty != Types::VOID && has_cleanups() {
            self.frame.error(
                Code::Jump,
                span,
                "`defer` and `owned` cannot stand directly in a block that has a value",
            );
        }
        value
    }

    fn plain_loop(
        &mut self,
        span: Span,
        kind: LoopKind,
        start: Option<StatementId>,
        [condition, step]: [Option<ExprId>; 2],
        body: StatementId,
    ) {
        if let Some(it) = start {
            let outer_end = std::mem::replace(&mut self.frame.statements.block_end, span.end);
            self.statement(it);
            self.frame.statements.block_end = outer_end;
            // A `break` goes to the loop's end, where its variables are still to be dropped.
            if let (StatementKind::Declaration(variables), Some(ownership)) =
                (&self.ast.statements[it].kind, &mut self.frame.body.ownership)
            {
                for local in variables.iter().filter_map(|variable| variable.local) {
                    ownership.owners.entry(local).and_modify(|owner| owner.extent.end += 1);
                }
            }
        }
        let is_do = kind == LoopKind::Do;
        if is_do {
            self.statement(body);
        }
        if let Some(it) = condition {
            let value = self.walk().expr(it);
            self.walk().condition(value);
            let declares = matches!(self.ast.exprs[it].kind, ExprKind::Preceded { .. });
            if declares && matches!(self.session.types.kind(value.ty), Kind::Bound(_)) {
                let message = "this variable is a function's name, so the condition can never be false";
                let help = "declare it inside a `while (true)`, or give it the type of a pointer";
                self.frame.fault(Diagnostic::new(Code::Operand, value.span, message).help(help));
            }
        }
        if let Some(step) = step {
            let value = self.walk().expr(step);
            self.walk().discard(value);
        }
        if !is_do {
            self.statement(body);
        }
    }

    pub fn switch(&mut self, value: ExprId, body: StatementId) {
        let value = self.walk().integer(value, "the value of a `switch`");
        self.frame
            .statements
            .switches
            .push(Switch { ty: self.session.types.promoted(value.ty, value.bits), ..Switch::default() });
        self.frame.written.open_operands.clear();
        self.statement(body);
        self.frame.statements.switches.pop();
    }

    /// `span` is that of the whole statement.
    pub fn label(&mut self, label: Label, span: Span) {
        match label {
            Label::Case { first, last } => {
                let values: Vec<_> = [first].into_iter().chain(last).filter_map(|it| self.case(it)).collect();
                if let (Some(&(first, start)), Some(&(last, end))) = (values.first(), values.last()) {
                    self.add_case(Some((first, last)), start.to(end));
                }
            }
            Label::Default => self.add_case(None, Span { end: span.start + "default".len() as u32, ..span }),
            Label::Named => self.check_label(span),
            Label::Attribute => {}
        }
    }

    fn case(&mut self, id: ExprId) -> Option<(i128, Span)> {
        let value = self.walk().integer_constant(id, "a `case`");
        let ty = self.frame.statements.switches.last().map_or(Types::ERROR, |it| it.ty);
        let constant =
            self.session.types.constant_of(&value).filter(|_| self.session.types.is_integer(ty))?;
        let converted = self.session.types.wrap(constant, ty);
        if converted != constant {
            self.frame.record_conversion(&value, ty, Rank::Conversion, None);
        }
        Some((converted, value.span))
    }

    /// `values` are the first and the last of a `case`, and `None` for `default`.
    fn add_case(&mut self, values: Option<(i128, i128)>, span: Span) {
        let Some(Switch { labels, .. }) = self
            .frame
            .statements
            .switches
            .last_mut()
            .filter(|_| values.is_none_or(|(first, last)| first <= last))
        else {
            return;
        };
        let (low, high) = (values.map(|it| it.0), values.map(|it| it.1));
        let clash = labels
            .range(..=high)
            .next_back()
            .filter(|(_, (last, _))| *last >= low)
            .map(|(&start, &(_, span))| (start.max(low), span));
        labels.insert(low, (high, span));
        if let Some((value, first)) = clash {
            let label = value.map_or("default".into(), |value| format!("case {value}"));
            let diagnostic =
                Diagnostic::new(Code::Duplicate, span, format!("the `switch` has `{label}` twice"));
            self.frame.fault(diagnostic.note_at(first, "the first"));
        }
    }

    fn defer(&mut self, id: StatementId, body: StatementId) {
        let span = self.ast.statements[id].span;
        let outer = self.frame.statements.deferring.replace(span);
        self.statement(body);
        self.frame.statements.deferring = outer;
        let scope =
            Scope { extent: span.end..self.frame.statements.block_end, cleanup: Cleanup::Deferred(body) };
        self.frame.body.scopes.insert(id, scope);
        let mut dropped = Vec::new();
        ownership::dropped_by(&self.walk(), body, &mut dropped);
        self.frame.statements.deferred_drops.extend(dropped);
    }
}

impl Frame {
    pub(super) fn record_local(
        &mut self,
        local: LocalId,
        ty: TypeId,
        is_inferred: bool,
        constant: Option<ExprId>,
    ) {
        let scope_end = self.statements.block_end;
        self.body.locals.set(local, TypedLocal { ty, is_inferred, constant, scope_end });
    }
}
