//! Statements.

use crate::types::Types;
use crate::typing::Checker;
use crate::typing::constants::Demand;
use crate::typing::edits::{Piece, Temporary};
use crate::typing::frame::Switch;
use crate::typing::value::Value;
use moot_syntax::ast::*;
use moot_syntax::diagnostics::{Code, Diagnostic};
use moot_syntax::source::Span;

/// The calls of the deferred statements with these numbers.
pub fn run_deferred(deferred: &Deferred) -> Piece {
    let calls = deferred
        .iter()
        .flat_map(|&number| [Piece::Temporary(Temporary("deferred", number)), Piece::Text("(); ")]);
    Piece::All(calls.collect())
}

/// `value` is `None` for `default`.
pub fn repeated_label(value: Option<i128>, span: Span, first: Span) -> Diagnostic {
    let label = value.map_or("default".into(), |it| format!("case {it}"));
    Diagnostic::new(Code::Duplicate, span, format!("the `switch` has `{label}` twice"))
        .note_at(first, "the first")
}

impl Checker<'_> {
    pub(super) fn statement(&mut self, id: StatementId) {
        let Statement { ref kind, span } = self.ast.statements[id];
        match *kind {
            StatementKind::Empty => {}
            StatementKind::Expression(expr) => {
                let value = self.expr(expr);
                self.discard(value);
            }
            StatementKind::Declaration(ref variables) => _ = self.declare_variables(variables),
            StatementKind::Block { .. } => _ = self.block(id, false),
            StatementKind::If { .. } => _ = self.if_statement(id),
            StatementKind::Return { value, ref deferred } => self.return_statement(span, value, deferred),
            StatementKind::Loop { start, condition, step, body } => {
                self.plain_loop(span, start, [condition, step], body)
            }
            StatementKind::Range { ref element, container, body, .. } => {
                self.range_loop(span, element, container, body)
            }
            StatementKind::Dropped => self.edit(span, Piece::Text(";")),
            StatementKind::Typedef(ref typedefs) => self.declare_typedefs(typedefs),
            StatementKind::Assertion(ref assertion) => _ = self.assertion(assertion),
            StatementKind::Switch { value, body } => self.switch(value, body),
            StatementKind::Labelled { ref cases, is_default, body } => {
                let values: Vec<_> = cases.iter().filter_map(|&it| self.case(it)).collect();
                if let (Some(switch), &[case]) = (self.frame.switches.last_mut(), &cases[..]) {
                    switch.cases.push(case);
                    switch.has_unknown_case |= values.is_empty();
                } else if cases.is_empty() && !is_default {
                    self.check_label(span);
                }
                if let (Some(&(first, start)), Some(&(last, end))) = (values.first(), values.last()) {
                    self.label(Some((first, last)), start.to(end));
                }
                if is_default {
                    self.label(None, Span { end: span.start + "default".len() as u32, ..span });
                }
                match body {
                    Some(body) => self.statement(body),
                    None if self.sources.text(span).ends_with(':') => {
                        self.rewrite(span, [Piece::Source(span), Piece::Text(";")])
                    }
                    None => {}
                }
            }
            StatementKind::Jump { ref deferred } if deferred.is_empty() => {}
            StatementKind::Jump { ref deferred } => self.rewrite(
                span,
                [Piece::Text("{ "), run_deferred(deferred), Piece::Source(span), Piece::Text(" }")],
            ),
            StatementKind::Defer { number, body } => self.defer(span, number, body),
            StatementKind::Foreign { ref operands, body } => {
                for &operand in operands {
                    let value = self.expr(operand);
                    self.hand_over(value);
                    if self.sources.text(span).starts_with("goto") {
                        let label = self.types.qualified(Types::VOID, Qualifiers::CONST);
                        let label = self.types.pointer(label);
                        self.give(value, label);
                    }
                }
                if let Some(it) = body {
                    self.statement(it);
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
        let Statement { kind: StatementKind::Block { ref statements, ref deferred }, span } =
            self.ast.statements[id]
        else {
            return Value::ERROR;
        };
        let mut value = Value::of(Types::VOID);
        self.frame.literals.push(Vec::new());
        let outer_end = std::mem::replace(&mut self.frame.block_end, span.end);
        for (at, &statement) in statements.iter().enumerate() {
            match self.ast.statements[statement].kind {
                StatementKind::Expression(expr) if has_value && at + 1 == statements.len() => {
                    value = self.expr(expr)
                }
                _ => self.statement_of_block(statement),
            }
        }
        self.frame.block_end = outer_end;
        if let Some(literals) = self.frame.literals.pop().filter(|it| !it.is_empty()) {
            self.rewrite(Span { end: span.start + 1, ..span }, [Piece::Text("{"), Piece::All(literals)]);
        }
        if !deferred.is_empty() && !self.ends_with_jump(id) {
            if value.ty != Types::VOID {
                self.error(Code::Jump, span, "`defer` cannot stand directly in a block that has a value");
            }
            self.rewrite(Span { start: span.end - 1, ..span }, [run_deferred(deferred), Piece::Text("}")]);
        }
        value
    }

    pub(super) fn ends_with_jump(&self, block: StatementId) -> bool {
        let StatementKind::Block { statements, .. } = &self.ast.statements[block].kind else { return false };
        let last = statements.last().map(|&it| &self.ast.statements[it].kind);
        matches!(last, Some(StatementKind::Return { .. } | StatementKind::Jump { .. }))
    }

    fn plain_loop(
        &mut self,
        span: Span,
        start: Option<StatementId>,
        [condition, step]: [Option<ExprId>; 2],
        body: StatementId,
    ) {
        self.frame.split = false;
        if let Some(it) = start {
            let outer_end = std::mem::replace(&mut self.frame.block_end, span.end);
            self.statement(it);
            self.frame.block_end = outer_end;
        }
        let split = start.filter(|_| self.frame.split).map(|it| self.ast.statements[it].span);
        let is_do =
            condition.is_some_and(|it| self.ast.exprs[it].span.start > self.ast.statements[body].span.start);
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
        // A loop's head has room for one declaration only.
        if let Some(start) = split {
            let rest = Piece::Source(start.between(span.at_end()));
            self.rewrite(
                span,
                [Piece::Text("{ "), Piece::Source(start), Piece::Text(" for (;"), rest, Piece::Text(" }")],
            );
        }
    }

    fn switch(&mut self, value: ExprId, body: StatementId) {
        let value = self.integer(value, "the value of a `switch`");
        self.frame
            .switches
            .push(Switch { ty: self.types.promoted(value.ty, value.bits), ..Switch::default() });
        self.frame.open_operands.clear();
        self.statement(body);
        if let Some(switch) = self.frame.switches.pop().filter(|it| it.has_unknown_case) {
            self.demand(&value, Demand::Labels(switch.cases));
        }
    }

    fn case(&mut self, id: ExprId) -> Option<(i128, Span)> {
        let value = self.integer_constant(id, "a `case`");
        let ty = self.frame.switches.last().map_or(Types::ERROR, |it| it.ty);
        let constant = self.constant_of(&value).filter(|_| self.types.is_integer(ty))?;
        let converted = self.types.wrap(constant, ty);
        if converted != constant {
            self.cast_to(&value, ty);
        }
        Some((converted, value.span))
    }

    /// `values` are the first and the last of a `case`, and `None` for `default`.
    fn label(&mut self, values: Option<(i128, i128)>, span: Span) {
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
            self.fault(repeated_label(value, span, first));
        }
    }

    /// The statement becomes a closure, so that its names mean at every exit what they mean here.
    fn defer(&mut self, span: Span, number: Option<u32>, body: StatementId) {
        let outer = self.frame.deferring;
        self.frame.deferring = number.map(|_| span).or(outer);
        self.statement(body);
        self.frame.deferring = outer;
        let Statement { ref kind, span: inner } = self.ast.statements[body];
        let Some(number) = number else { return self.edit(span.until(inner), Piece::Text("")) };
        let (open, close) =
            if matches!(kind, StatementKind::Block { .. }) { ("", ";") } else { ("{ ", " };") };
        let name = Piece::Temporary(Temporary("deferred", number));
        let head = Piece::Text(" = [&]() __attribute__((always_inline)) ");
        self.rewrite(
            span,
            [Piece::Text("auto "), name, head, Piece::Text(open), Piece::Source(inner), Piece::Text(close)],
        );
    }
}
