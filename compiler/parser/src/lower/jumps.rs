//! Where a function's jumps may go.

use super::Lowerer;
use moot_syntax::ast::*;
use moot_syntax::collections::Map;
use moot_syntax::diagnostics::{Code, Diagnostic};
use moot_syntax::limits;
use moot_syntax::source::Span;
use moot_syntax::symbol::Symbol;

/// A point in a function, named by the innermost barrier in whose scope it is.
pub type Point = Option<usize>;

/// What no jump may bypass: an initialised variable, a `defer`, or the edge of a deferred statement.
struct Barrier {
    span: Span,
    outer: Point,
    /// It is a `defer`, or the edge of its statement.
    is_defer: bool,
    /// The edge of the innermost deferred statement that its scope is in.
    edge: Point,
    /// The deferred statements in force in its scope.
    pending: u32,
    /// Barriers before this index are inside its scope. `usize::MAX` while the scope is open.
    scope_end: usize,
}

/// Where a `break` or a `continue` goes.
#[derive(Clone, Copy)]
pub struct Target {
    pub point: Point,
    pub offset: u32,
}

/// The control flow of the function that is being lowered.
#[derive(Default)]
pub struct ControlFlow {
    pub has_static_locals: bool,
    pub has_too_many_defers: bool,
    pub here: Point,
    pub break_to: Option<Target>,
    pub continue_to: Option<Target>,
    pub switch_from: Option<Point>,
    /// The labels whose address is taken, and where.
    pub addressed: Vec<(Name, Point)>,
    /// Where the innermost `switch` starts.
    pub switch_start: u32,
    pub transfers: Vec<Transfer>,
    /// Where the last statement that is an expression starts.
    pub statement_start: u32,
    /// Each `goto *`.
    pub computed: Vec<Span>,
    barriers: Vec<Barrier>,
    has_defers: bool,
    labels: Map<Symbol, (Span, Point)>,
    gotos: Vec<(StatementId, Name, Point)>,
}

impl ControlFlow {
    /// `is_edge` says that a deferred statement starts here, which no jump may leave.
    pub fn add_barrier(&mut self, span: Span, is_edge: bool) {
        let edge = if is_edge { Some(self.barriers.len()) } else { self.edge(self.here) };
        let (outer, pending) = (self.here, self.pending());
        self.barriers.push(Barrier { span, outer, is_defer: is_edge, edge, pending, scope_end: usize::MAX });
        self.here = Some(self.barriers.len() - 1);
    }

    /// False past the limit.
    pub fn add_defer(&mut self, span: Span) -> bool {
        let pending = self.pending() + 1;
        if pending > limits::DEFERRED {
            return false;
        }
        let added = self.barriers.len();
        self.add_barrier(span, false);
        (self.barriers[added].is_defer, self.barriers[added].pending) = (true, pending);
        self.has_defers = true;
        true
    }

    fn pending(&self) -> u32 {
        self.here.map_or(0, |it| self.barriers[it].pending)
    }

    /// Ends the scope of every barrier since `outer`.
    pub fn leave_to(&mut self, outer: Point) {
        while let Some(inner) = self.here.filter(|_| self.here != outer) {
            self.barriers[inner].scope_end = self.barriers.len();
            self.here = self.barriers[inner].outer;
        }
    }

    /// The start of the deferred statement that `point` is in.
    fn edge(&self, point: Point) -> Point {
        self.barriers[point?].edge
    }
}

impl Lowerer<'_> {
    /// Reports a jump at `span` that leaves a deferred statement on its way from `from` out to `to`.
    pub(super) fn check_exit(&mut self, span: Span, from: Point, to: Point) {
        if self.function.edge(from) != self.function.edge(to) {
            self.error(Code::Jump, span, "a jump cannot leave a deferred statement");
        }
    }

    /// Reports a jump at `span` that enters a barrier's scope, as C++ forbids.
    pub(super) fn check_entry(&mut self, span: Span, from: Point, to: Point) -> bool {
        let entered = to.filter(|&to| {
            !from.is_some_and(|from| to <= from && from < self.function.barriers[to].scope_end)
        });
        let Some(barrier) = entered.map(|it| &self.function.barriers[it]) else { return true };
        let what = if barrier.is_defer { "a `defer`" } else { "a variable's initialisation" };
        let diagnostic = Diagnostic::new(Code::Jump, span, format!("the jump bypasses {what}"))
            .note_at(barrier.span, "it bypasses this");
        self.diagnostics.push(diagnostic.help("put that statement and its uses in a block of their own"));
        false
    }

    pub(super) fn add_label(&mut self, name: Name) {
        if let Some((first, _)) = self.function.labels.insert(name.symbol, (name.span, self.function.here)) {
            let message = format!("duplicate definition of the label `{}`", &self.symbols[name.symbol]);
            self.diagnostics.push(
                Diagnostic::new(Code::Duplicate, name.span, message).note_at(first, "first defined here"),
            );
        }
    }

    /// The `goto` is the next statement to be added.
    pub(super) fn add_goto(&mut self, label: Name) {
        self.function.gotos.push((StatementId(self.ast.statements.len() as u32), label, self.function.here));
    }

    fn find_label(&mut self, label: Name) -> Option<Point> {
        let found = self.function.labels.get(&label.symbol).map(|it| it.1);
        if found.is_none() {
            self.error(
                Code::UnknownName,
                label.span,
                format!("unknown label `{}`", &self.symbols[label.symbol]),
            );
        }
        found
    }

    /// Matches each `goto` with its label, now that the function's labels are known.
    pub(super) fn finish_gotos(&mut self) {
        for (label, from) in std::mem::take(&mut self.function.addressed) {
            if self.find_label(label).is_some_and(|to| self.function.edge(to) != self.function.edge(from)) {
                let message =
                    "a deferred statement and the rest of its function cannot name each other's labels";
                self.error(Code::Jump, label.span, message);
            }
        }
        if let Some(&span) = self.function.computed.first().filter(|_| self.function.has_defers) {
            self.error(Code::Jump, span, "a function with `defer` cannot have a `goto *`, since the blocks that it leaves are not known");
        }
        for (statement, label, from) in std::mem::take(&mut self.function.gotos) {
            let Some(to) = self.find_label(label) else { continue };
            if self.check_entry(label.span, from, to) {
                let target = self.function.labels[&label.symbol].0.start;
                self.function.transfers.push(Transfer {
                    span: label.span,
                    from: label.span.start,
                    to: target,
                });
                self.check_exit(label.span, from, to);
                self.ast.statements[statement].kind =
                    StatementKind::Jump { kind: JumpKind::Goto, to: target };
            }
        }
    }
}
