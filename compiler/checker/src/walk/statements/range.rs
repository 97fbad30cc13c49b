//! `for (T x : c)`, which stands for the loop over `FIRST`, `DONE`, `NEXT` and `DATA`.

use super::variables::Initial;
use super::{Statements, openmp};
use crate::body::Iteration;
use crate::instances::InstanceId;
use crate::solver::Choice;
use crate::types::{Kind, Length, OverloadsId, TypeId, Types};
use crate::value::Value;
use crate::walk::foreign;
use moot_syntax::ast::{ExprId, StatementId, Variable};
use moot_syntax::diagnostics::{Code, Diagnostic};

const OPERATIONS: [&str; 4] = ["FIRST", "DONE", "NEXT", "DATA"];

/// What the protocol's calls yield: the cursor's type, the four callees, and the element.
struct Steps {
    cursor: TypeId,
    callees: [InstanceId; 4],
    element: Value,
}

impl Statements<'_, '_> {
    pub(super) fn range_loop(
        &mut self,
        id: StatementId,
        variable: &Variable,
        container: ExprId,
        body: StatementId,
    ) {
        let value = self.walk().expr(container);
        let place = Value {
            lvalue: true,
            bits: 0,
            expr: None,
            has_effects: false,
            inferred: None,
            is_zero: false,
            ..value
        };
        let kept = self.kept_type(&value);
        let indexed = openmp::indexed(self, id, place, kept);
        let steps = indexed.map_or_else(|| self.steps(container, place), Err);
        if indexed.is_some() {
            self.walk().give(value, kept);
        }
        let element = match &steps {
            Ok(steps) => steps.element,
            Err(element) => *element,
        };
        let outer_end =
            std::mem::replace(&mut self.frame.statements.block_end, self.ast.statements[id].span.end);
        self.declare_with(
            std::slice::from_ref(variable),
            Initial::Given(Value { expr: None, ..element.at(value.span) }),
        );
        self.frame.statements.block_end = outer_end;
        self.statement(body);
        if let Ok(Steps { cursor, callees, element }) = steps {
            self.walk().give(value, kept);
            self.frame
                .body
                .iterations
                .insert(id, Iteration { container: kept, cursor, callees, element: element.ty });
        }
    }

    /// A container is evaluated once, and is not copied unless it has no address.
    fn kept_type(&mut self, container: &Value) -> TypeId {
        if container.is_text {
            return self.session.types.decayed_type(container);
        }
        let ty = self.session.types.full_type(container);
        if container.lvalue && container.bits == 0 {
            self.session.types.intern(Kind::Reference(ty))
        } else {
            ty
        }
    }

    /// Fails with just the element where C++'s own loop serves, where a type is open, and after a fault.
    fn steps(&mut self, id: ExprId, container: Value) -> Result<Steps, Value> {
        let span = container.span;
        let sets = OPERATIONS.map(|name| {
            self.symbols.find(name).and_then(|it| self.session.declarer().functions_named(it, span))
        });
        let open_cursor = Value { node: Some(Default::default()), ..Value::ERROR };
        let mut starts = Vec::new();
        if let Some(first) =
            sets[0].filter(|_| container.ty != Types::ERROR && container.ty != Types::FOREIGN_VALUE)
        {
            let mut fits = self.calls().fits(first, &[container, open_cursor], &[]);
            // C++'s own loop serves a C++ range better than the library's does.
            fits.retain(|fit| !fit.signature.is_fallback || !self.session.types.is_foreign(container.ty));
            starts = self.session.chooser().strongest(fits, &[container, open_cursor]);
        }
        match self.session.types.kind(container.ty) {
            Kind::Error => {
                self.frame.written.open_operands.extend(container.is_open().then_some(container));
                return Err(self.walk().unless_blocked(Value::ERROR, span));
            }
            Kind::Array(_, Length::Unspecified) => {
                return Err(self.frame.refuse(Code::Operand, span, "the length of this array is not known"));
            }
            Kind::Array(..) if container.is_packed && !container.qualifiers.constant => {
                let message = "an array in a packed struct cannot be looped over: index it";
                return Err(self.frame.refuse(Code::Operand, span, message));
            }
            Kind::Array(..) if !container.is_text || starts.is_empty() => {
                return Err(self.walk().pointed_at(&container));
            }
            Kind::Foreign(_) | Kind::ForeignValue if starts.is_empty() => {
                return Err(foreign::element(&mut self.walk(), &Value { expr: Some(id), ..container }));
            }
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
        let Some(cursor) = fixed.or(self.frame.inference.chosen(Choice::Cursor(id))) else {
            let cursor = self.walk().open_variable(Choice::Cursor(id), Types::ANY, span);
            return Err(sets.map(|set| self.walk().derive_call(set, [container, cursor], span))[3]);
        };
        let arguments = [container, self.session.types.place_of(cursor).at(span)];
        let mut calls = Vec::new();
        for (at, set) in sets.into_iter().enumerate() {
            calls.push(self.step(at, set, &arguments).ok_or(Value::ERROR)?);
        }
        self.walk().condition(calls[1].1.at(span));
        Ok(Steps { cursor, callees: [0, 1, 2, 3].map(|at| calls[at].0), element: calls[3].1 })
    }

    pub fn step(
        &mut self,
        at: usize,
        set: OverloadsId,
        arguments: &[Value; 2],
    ) -> Option<(InstanceId, Value)> {
        if arguments[1].is_error() {
            return None;
        } else if !self.calls().accepts(set, arguments) {
            self.not_iterable(&arguments[0], at);
            return None;
        }
        let call = self.walk().call(set, arguments, None, arguments[0].span);
        if self.frame.inference.undecided.take().is_some() {
            let message =
                format!("the result of `{}` for this loop is ambiguous: write its type", OPERATIONS[at]);
            self.frame.error(Code::Ambiguous, arguments[0].span, message);
        }
        call
    }

    /// `lacking` counts in [`OPERATIONS`].
    fn not_iterable(&mut self, container: &Value, lacking: usize) -> Value {
        let (shown, operation) = (self.session.types.show(container.ty), OPERATIONS[lacking]);
        let diagnostic =
            Diagnostic::new(Code::NoDefinition, container.span, format!("a `for` cannot loop over {shown}"))
                .note(format!("missing: {operation}( ({shown}), ... );"))
                .help("a loop needs an array, or a type with `FIRST`, `DONE`, `NEXT` and `DATA`");
        if !self.session.types.is_faulty(container.ty) {
            self.frame.fault(diagnostic);
        }
        Value::ERROR
    }
}
