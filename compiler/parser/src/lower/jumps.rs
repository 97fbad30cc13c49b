//! Where a function's jumps may go, and which deferred statements each one runs.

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
    /// The number of the deferred statement that leaving its scope runs.
    deferred: Option<u32>,
    /// The innermost barrier, this one included, that is a `defer` or an edge.
    nearest_defer: Point,
    /// The deferred statements in force in its scope.
    pending: u32,
    /// Barriers before this index are inside its scope. `usize::MAX` while the scope is open.
    scope_end: usize,
}

/// The control flow of the function that is being lowered.
#[derive(Default)]
pub struct Body {
    pub has_static_locals: bool,
    pub has_too_many_defers: bool,
    pub here: Point,
    pub break_to: Option<Point>,
    pub continue_to: Option<Point>,
    pub switch_from: Option<Point>,
    /// The labels whose address is taken, and where.
    pub addressed: Vec<(Name, Point)>,
    /// Where the innermost `switch` starts.
    pub switch_start: u32,
    pub jumps: Vec<Jump>,
    /// Where the last statement that is an expression starts.
    pub statement_start: u32,
    /// Each `goto *`.
    pub computed: Vec<Span>,
    barriers: Vec<Barrier>,
    defers: u32,
    labels: Map<Symbol, (Span, Point)>,
    gotos: Vec<(StatementId, Name, Point)>,
}

impl Body {
    /// `is_edge` says that a deferred statement starts here, which no jump may leave.
    pub fn add_barrier(&mut self, span: Span, is_edge: bool) {
        let nearest_defer = if is_edge { Some(self.barriers.len()) } else { self.nearest_defer(self.here) };
        self.barriers.push(Barrier {
            span,
            outer: self.here,
            deferred: None,
            nearest_defer,
            pending: self.pending(),
            scope_end: usize::MAX,
        });
        self.here = Some(self.barriers.len() - 1);
    }

    /// `None` past the limit.
    pub fn add_defer(&mut self, span: Span) -> Option<u32> {
        let pending = Some(self.pending() + 1).filter(|&it| it <= limits::DEFERRED)?;
        self.add_barrier(span, true);
        self.defers += 1;
        let barrier = self.barriers.last_mut()?;
        (barrier.deferred, barrier.pending) = (Some(self.defers), pending);
        barrier.deferred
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

    fn nearest_defer(&self, point: Point) -> Point {
        self.barriers[point?].nearest_defer
    }

    /// The start of the deferred statement that `point` is in.
    fn edge(&self, point: Point) -> Point {
        let mut next = self.nearest_defer(point);
        while let Some(barrier) = next.map(|it| &self.barriers[it]).filter(|it| it.deferred.is_some()) {
            next = self.nearest_defer(barrier.outer);
        }
        next
    }

    /// The deferred statements between `from` and `to`, which encloses it. `None` across an edge.
    fn passed(&self, from: Point, to: Point) -> Option<Deferred> {
        let mut deferred = Vec::new();
        let mut next = self.nearest_defer(from);
        while let Some(barrier) = next.filter(|_| next > to).map(|it| &self.barriers[it]) {
            deferred.push(barrier.deferred?);
            next = self.nearest_defer(barrier.outer);
        }
        Some(deferred)
    }
}

impl Lowerer<'_> {
    /// What a jump at `span` runs on its way from `from` out to `to`.
    pub(super) fn deferred_between(&mut self, span: Span, from: Point, to: Point) -> Deferred {
        self.function.passed(from, to).unwrap_or_else(|| {
            self.error(Code::Jump, span, "a jump cannot leave a deferred statement");
            Vec::new()
        })
    }

    /// Reports a jump at `span` that enters a barrier's scope, as C++ forbids.
    pub(super) fn check_entry(&mut self, span: Span, from: Point, to: Point) -> bool {
        let entered = to.filter(|&to| {
            !from.is_some_and(|from| to <= from && from < self.function.barriers[to].scope_end)
        });
        let Some(barrier) = entered.map(|it| &self.function.barriers[it]) else { return true };
        let what = if barrier.nearest_defer == to { "a `defer`" } else { "a variable's initialisation" };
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
        if let Some(&span) = self.function.computed.first().filter(|_| self.function.defers > 0) {
            self.error(Code::Jump, span, "a function with `defer` cannot have a `goto *`, since the blocks that it leaves are not known");
        }
        for (statement, label, from) in std::mem::take(&mut self.function.gotos) {
            let Some(to) = self.find_label(label) else { continue };
            if self.check_entry(label.span, from, to) {
                let target = self.function.labels[&label.symbol].0.start;
                self.function.jumps.push(Jump { span: label.span, from: label.span.start, to: target });
                let deferred = self.deferred_between(label.span, from, to);
                self.ast.statements[statement].kind = StatementKind::Jump { deferred };
            }
        }
    }
}
