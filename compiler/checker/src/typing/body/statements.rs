//! Statements.

use crate::body::{Cleanup, Scope};
use crate::types::{Rank, Types};
use crate::typing::Checker;
use crate::typing::frame::Switch;
use crate::typing::value::Value;
use moot_syntax::ast::*;
use moot_syntax::diagnostics::{Code, Diagnostic};
use moot_syntax::source::Span;

impl Checker<'_> {
    pub(super) fn statement(&mut self, id: StatementId) {
        let Statement { ref kind, span } = self.ast.statements[id];
        match *kind {
            StatementKind::Empty | StatementKind::Dropped | StatementKind::Jump { .. } => {}
            StatementKind::Expression(expr) => {
                let value = self.expr(expr);
                self.discard(value);
            }
            StatementKind::Declaration(ref variables) => _ = self.declare_variables(variables),
            StatementKind::Block(_) => _ = self.block(id, false),
            StatementKind::If { condition, then, otherwise } => {
                self.if_statement(id, condition, [Some(then), otherwise])
            }
            StatementKind::Return(value) => self.return_statement(span, value),
            StatementKind::Loop { kind, start, condition, step, body } => {
                self.plain_loop(span, kind, start, [condition, step], body)
            }
            StatementKind::Range { ref element, container, body } => {
                self.range_loop(id, element, container, body)
            }
            StatementKind::Typedef(ref typedefs) => self.declare_typedefs(typedefs),
            StatementKind::Assertion(ref assertion) => _ = self.assertion(assertion),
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
                let value = self.expr(address);
                self.hand_over(value);
                let target = self.types.qualified(Types::VOID, Qualifiers::CONST);
                let target = self.types.pointer(target);
                self.give(value, target);
            }
            StatementKind::Foreign { ref operands, body } => {
                for &operand in operands {
                    let value = self.expr(operand);
                    self.hand_over(value);
                }
                if let Some(body) = body {
                    self.statement(body);
                }
            }
        }
        self.frame.open_operands.clear();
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
            ..Value::of(self.operand(value).ty)
        }
    }

    fn block(&mut self, id: StatementId, has_value: bool) -> Value {
        let Statement { kind: StatementKind::Block(ref statements), span } = self.ast.statements[id] else {
            return Value::ERROR;
        };
        let mut value = Value::of(Types::VOID);
        let outer_end = std::mem::replace(&mut self.frame.block_end, span.end);
        for (at, &statement) in statements.iter().enumerate() {
            match self.ast.statements[statement].kind {
                StatementKind::Expression(expr) if has_value && at + 1 == statements.len() => {
                    value = self.expr(expr)
                }
                _ => self.statement(statement),
            }
        }
        self.frame.block_end = outer_end;
        let has_cleanups = || self.frame.body.scopes.values().any(|scope| scope.extent.end == span.end);
        if value.ty != Types::VOID && has_cleanups() {
            self.error(Code::Jump, span, "`defer` cannot stand directly in a block that has a value");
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
            let outer_end = std::mem::replace(&mut self.frame.block_end, span.end);
            self.statement(it);
            self.frame.block_end = outer_end;
        }
        let is_do = kind == LoopKind::Do;
        if is_do {
            self.statement(body);
        }
        if let Some(it) = condition {
            let value = self.expr(it);
            self.condition(value);
        }
        if let Some(step) = step {
            let value = self.expr(step);
            self.discard(value);
        }
        if !is_do {
            self.statement(body);
        }
    }

    fn switch(&mut self, value: ExprId, body: StatementId) {
        let value = self.integer(value, "the value of a `switch`");
        self.frame
            .switches
            .push(Switch { ty: self.types.promoted(value.ty, value.bits), ..Switch::default() });
        self.frame.open_operands.clear();
        self.statement(body);
        self.frame.switches.pop();
    }

    /// `span` is that of the whole statement.
    fn label(&mut self, label: Label, span: Span) {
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
        let value = self.integer_constant(id, "a `case`");
        let ty = self.frame.switches.last().map_or(Types::ERROR, |it| it.ty);
        let constant = self.constant_of(&value).filter(|_| self.types.is_integer(ty))?;
        let converted = self.types.wrap(constant, ty);
        if converted != constant {
            self.record_conversion(&value, ty, Rank::Conversion, None);
        }
        Some((converted, value.span))
    }

    /// `values` are the first and the last of a `case`, and `None` for `default`.
    fn add_case(&mut self, values: Option<(i128, i128)>, span: Span) {
        let Some(Switch { labels, .. }) =
            self.frame.switches.last_mut().filter(|_| values.is_none_or(|(first, last)| first <= last))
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
            self.fault(diagnostic.note_at(first, "the first"));
        }
    }

    fn defer(&mut self, id: StatementId, body: StatementId) {
        let span = self.ast.statements[id].span;
        let outer = self.frame.deferring.replace(span);
        self.statement(body);
        self.frame.deferring = outer;
        let scope = Scope { extent: span.end..self.frame.block_end, cleanup: Cleanup::Deferred(body) };
        self.frame.body.scopes.insert(id, scope);
    }
}
