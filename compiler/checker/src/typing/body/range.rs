//! `for (T x : c)`, which stands for the loop over `FIRST`, `DONE`, `NEXT` and `DATA`.

use super::variables::Initial;
use crate::types::{Kind, Length, OverloadsId, TypeId, Types};
use crate::typing::Checker;
use crate::typing::calls::Selection;
use crate::typing::edits::Piece;
use crate::typing::frame::Choice;
use crate::typing::value::Value;
use moot_syntax::ast::*;
use moot_syntax::diagnostics::{Code, Diagnostic};
use moot_syntax::source::Span;

const OPERATIONS: [&str; 4] = ["FIRST", "DONE", "NEXT", "DATA"];

/// What the protocol's calls yield: the cursor's type, the four callees, and the element.
struct Steps {
    cursor: TypeId,
    callees: [Piece; 4],
    element: Value,
}

impl Checker<'_> {
    pub(super) fn range_loop(
        &mut self,
        span: Span,
        variable: &Variable,
        container: ExprId,
        body: StatementId,
    ) {
        let value = self.expr(container);
        let place = Value {
            lvalue: true,
            bits: 0,
            expr: None,
            has_effects: false,
            inferred: None,
            is_zero: false,
            ..value
        };
        let steps = self.steps(container, place);
        let element = match &steps {
            Ok(steps) => steps.element,
            Err(element) => *element,
        };
        self.declare_with(
            std::slice::from_ref(variable),
            Initial::Given(Value { expr: None, ..element.at(value.span) }),
        );
        self.statement(body);
        let Ok(Steps { cursor: cursor_type, callees: [first, done, next, data], element }) = steps else {
            return;
        };
        let (text, cursor) = (Piece::Text, self.temporary("cursor"));
        let mut pieces = vec![text("{ ")];
        let is_named = value.lvalue
            && match self.ast.exprs[container].kind {
                ExprKind::Local(local) => self.ast.locals[local].name.symbol != variable.name.symbol,
                _ => false,
            };
        let range = if is_named {
            Piece::Source(value.span)
        } else {
            let (range, ty) = (self.temporary("range"), self.full_type(&value));
            let ty =
                if value.lvalue && value.bits == 0 { self.types.intern(Kind::Reference(ty)) } else { ty };
            let ty = if value.is_text { self.decayed_type(&value) } else { ty };
            self.give(value, ty);
            pieces.extend([
                Piece::Declaration(ty, range),
                text(" = "),
                Piece::Source(value.span),
                text("; "),
            ]);
            Piece::Temporary(range)
        };
        let call = |callee| {
            Piece::All(vec![
                callee,
                text("("),
                range.clone(),
                text(", "),
                Piece::Temporary(cursor),
                text(")"),
            ])
        };
        let declared = variable.local.map_or(Types::ERROR, |it| self.frame.local(it).ty);
        let needs_cast = declared != element.ty
            && self.types.pointee(element.ty).is_some()
            && self.types.pointee(declared).is_some();
        let cast = if needs_cast { vec![text("("), Piece::Type(declared), text(")")] } else { Vec::new() };
        pieces.extend([
            Piece::Declaration(cursor_type, cursor),
            text("{}; for ("),
            call(first),
            text("; !"),
            call(done),
            text("; "),
        ]);
        pieces.extend([
            call(next),
            text(") { "),
            Piece::Source(self.ast.specifier_of(variable.ty).span.to(variable.span)),
        ]);
        pieces.extend([
            text(" = "),
            Piece::All(cast),
            call(data),
            text("; "),
            Piece::Source(self.ast.statements[body].span),
            text(" } }"),
        ]);
        self.rewrite(span, pieces);
    }

    /// Fails with just the element where C++'s own loop serves, where a type is open, and after a fault.
    fn steps(&mut self, id: ExprId, container: Value) -> Result<Steps, Value> {
        let span = container.span;
        let sets =
            OPERATIONS.map(|name| self.symbols.find(name).and_then(|it| self.functions_named(it, span)));
        let open_cursor = Value { node: Some(Default::default()), ..Value::ERROR };
        let mut starts = Vec::new();
        if let Some(first) =
            sets[0].filter(|_| container.ty != Types::ERROR && container.ty != Types::FOREIGN_VALUE)
        {
            let fits = self.fits(first, &[container, open_cursor]);
            starts = self.strongest(fits, &[container, open_cursor]);
        }
        match self.types.kind(container.ty) {
            Kind::Error => {
                self.frame.open_operands.extend(container.is_open().then_some(container));
                return Err(self.unless_blocked(Value::ERROR, span));
            }
            Kind::Array(_, Length::Unspecified) => {
                return Err(self.refuse(Code::Operand, span, "the length of this array is not known"));
            }
            Kind::Array(..) if container.is_packed && !container.qualifiers.constant => {
                let message = "an array in a packed struct cannot be looped over: index it";
                return Err(self.refuse(Code::Operand, span, message));
            }
            Kind::Array(..) if !container.is_text || starts.is_empty() => {
                return Err(self.pointed_at(&container));
            }
            Kind::Foreign(_) | Kind::ForeignValue if starts.is_empty() => return Err(Value::foreign()),
            _ => {}
        }
        let ([Some(first), Some(done), Some(next), Some(data)], false) = (sets, starts.is_empty()) else {
            return Err(self.not_iterable(
                &container,
                if starts.is_empty() { 0 } else { sets.iter().take_while(|it| it.is_some()).count() },
            ));
        };
        let sets = [first, done, next, data];
        let fixed = match &starts[..] {
            [only] => only.signature.parameters.get(1).filter(|it| !it.is_open()).map(|it| it.ty),
            _ => None,
        };
        let Some(cursor) = fixed.or(self.frame.choices.get(&Choice::Cursor(id)).copied()) else {
            let cursor = self.open_variable(Choice::Cursor(id), Types::ANY, span);
            return Err(sets.map(|set| self.derive_call(set, [container, cursor], span))[3]);
        };
        let arguments = [container, self.place_of(cursor).at(span)];
        let mut calls = Vec::new();
        for (at, set) in sets.into_iter().enumerate() {
            calls.push(self.step(at, set, &arguments).ok_or(Value::ERROR)?);
        }
        self.condition(calls[1].1.at(span));
        Ok(Steps {
            cursor,
            callees: [0, 1, 2, 3].map(|at| Piece::Instance(calls[at].0)),
            element: calls[3].1,
        })
    }

    fn step(
        &mut self,
        at: usize,
        set: OverloadsId,
        arguments: &[Value; 2],
    ) -> Option<(crate::typing::InstanceId, Value)> {
        if arguments[1].is_error() {
            return None;
        } else if matches!(self.select(set, arguments), Selection::Nothing) {
            self.not_iterable(&arguments[0], at);
            return None;
        }
        let call = self.call(set, arguments, None, arguments[0].span);
        if self.frame.undecided.take().is_some() {
            let message =
                format!("the result of `{}` for this loop is ambiguous: write its type", OPERATIONS[at]);
            self.error(Code::Ambiguous, arguments[0].span, message);
        }
        call
    }

    /// `lacking` counts in [`OPERATIONS`].
    fn not_iterable(&mut self, container: &Value, lacking: usize) -> Value {
        let (shown, operation) = (self.show(container.ty), OPERATIONS[lacking]);
        let diagnostic =
            Diagnostic::new(Code::NoDefinition, container.span, format!("a `for` cannot loop over {shown}"))
                .note(format!("missing: {operation}( ({shown}), ... );"))
                .help("a loop needs an array, or a type with `FIRST`, `DONE`, `NEXT` and `DATA`");
        if !self.types.is_faulty(container.ty) {
            self.fault(diagnostic);
        }
        Value::ERROR
    }
}
