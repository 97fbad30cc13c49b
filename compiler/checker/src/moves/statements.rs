//! The ways through a function.

use super::expressions::Use;
use super::parts::Within;
use super::{Moves, State, Status, merge};
use crate::types::{Passing, TypeId, Types};
use moot_syntax::ast::*;
use moot_syntax::collections::Map;
use moot_syntax::diagnostics::{Code, Diagnostic};
use std::collections::BTreeMap;
use std::ops::Range;

#[derive(Default)]
pub(super) struct ControlFlow {
    /// What must be done on the way out of each scope that is open, the outermost first.
    scopes: Vec<(Range<u32>, Duty)>,
    /// What reaches the start of each loop from its end, and each label from a `goto`, by offset.
    entries: Map<Entry, State>,
    has_changed: bool,
    /// For each loop or `switch` that is open, what its `break`s bring.
    breaks: Vec<State>,
    continues: Vec<State>,
    /// For each `switch` that is open: the state after its value, and whether it has a `default`.
    switches: Vec<(State, bool)>,
    result: TypeId,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Entry {
    Loop(StatementId),
    Label(u32),
}

#[derive(Clone, Copy)]
enum Duty {
    Drop(LocalId),
    Run(StatementId),
}

impl Moves<'_, '_> {
    pub(super) fn function(&mut self, function: &Function) {
        let result = self.body.type_names.get(function.result);
        self.flow.result =
            result.map_or(Types::ERROR, |it| it.chosen.map_or(it.written, |chosen| chosen.full));
        self.flow.has_changed = true;
        while let (Some(body), true) = (function.body, std::mem::take(&mut self.flow.has_changed)) {
            self.state = Some(BTreeMap::new());
            function.parameters.iter().filter_map(|it| it.local).for_each(|local| self.declare(local));
            self.statement(body);
        }
    }

    fn declare(&mut self, local: LocalId) {
        if let Some(owner) = self.found.owners.get(&local) {
            self.flow.scopes.push((owner.extent.clone(), Duty::Drop(local)));
            self.set(local, Status::HOLDS);
        }
    }

    pub(super) fn statement(&mut self, id: StatementId) {
        let Statement { ref kind, span } = self.ast.statements[id];
        match *kind {
            StatementKind::Empty
            | StatementKind::Dropped
            | StatementKind::Typedef(_)
            | StatementKind::Assertion(_) => {}
            StatementKind::Expression(expr) => self.expr(expr, Use::Look),
            StatementKind::Declaration(ref variables) => variables.iter().for_each(|it| self.variable(it)),
            StatementKind::Block(_) => self.block(id, Use::Look),
            StatementKind::If { condition, then, otherwise, .. } => {
                let skipped = self.condition(condition);
                self.statement(then);
                let taken = std::mem::replace(&mut self.state, skipped);
                otherwise.into_iter().for_each(|otherwise| self.statement(otherwise));
                self.join(taken);
            }
            StatementKind::Loop { kind, start, condition, step, body } => {
                start.into_iter().for_each(|start| self.statement(start));
                self.repeat(id, body, kind == LoopKind::Do, step, |this| {
                    condition.and_then(|it| this.condition(it))
                });
                self.close(id, span.end + 1);
            }
            StatementKind::Range { ref element, container, body } => {
                self.expr(container, Use::Look);
                self.note_alias(element, container);
                if element
                    .local
                    .and_then(|it| self.body.locals.get(it))
                    .is_some_and(|it| self.session.types.passing(it.ty) == Passing::Reference)
                {
                    self.release(container);
                }
                self.repeat(id, body, false, None, |this| {
                    this.look_again(container);
                    this.state.clone()
                });
            }
            StatementKind::Fields { ref subjects, ref rounds } => self.fields_loop(subjects, rounds),
            StatementKind::Switch { value, body } => self.switch(value, body),
            StatementKind::Labelled { label, body } => {
                self.label(label, span.start);
                body.into_iter().for_each(|body| self.statement(body));
            }
            StatementKind::Return(value) => {
                let is_reference = self.session.types.passing(self.flow.result) != Passing::Value;
                value
                    .into_iter()
                    .for_each(|it| self.expr(it, if is_reference { Use::Look } else { Use::Return }));
                value.into_iter().for_each(|it| self.check_outliving(it, self.flow.result));
                self.leave(id, u32::MAX);
                self.state = None;
            }
            StatementKind::Jump { kind, to } => self.jump(id, kind, to),
            StatementKind::ComputedGoto(_) if self.found.owners.is_empty() => {}
            StatementKind::ComputedGoto(address) => {
                let message = "a function with `owned` cannot have a `goto *`, since the blocks that it leaves are not known";
                self.faults.insert(address, Diagnostic::new(Code::Jump, span, message));
            }
            StatementKind::Defer { body, .. } => match self.body.scopes.get(&id) {
                Some(scope) => self.flow.scopes.push((scope.extent.clone(), Duty::Run(body))),
                None => self.statement(body),
            },
            StatementKind::Foreign { ref operands, body } => {
                operands.iter().for_each(|&operand| self.expr(operand, Use::Look));
                body.into_iter()
                    .for_each(|body| self.repeat(id, body, false, None, |this| this.state.clone()));
            }
        }
    }

    fn variable(&mut self, variable: &Variable) {
        let (Some(local), Some(value)) = (variable.local, variable.initialiser) else { return };
        let ty = self.body.locals.get(local).map_or(Types::ERROR, |typed| typed.ty);
        if self.found.owners.contains_key(&local) {
            self.expr(value, Use::Own);
            self.declare(local);
        } else {
            let is_reference = self.session.types.passing(ty) != Passing::Value;
            self.expr(value, if is_reference { Use::Look } else { self.as_value_of(value, ty, Use::Copy) });
            if is_reference {
                self.release(value);
            }
            if is_reference || self.owner_of(value).is_some_and(|(_, within)| within == Within::Element) {
                self.note_alias(variable, value);
            }
        }
    }

    /// `last` is what happens to the value of GNU's `({ ... })`.
    pub(super) fn block(&mut self, id: StatementId, last: Use) {
        let Statement { kind: StatementKind::Block(ref statements), span } = self.ast.statements[id] else {
            return;
        };
        for &statement in statements {
            let outer = self.uses.len();
            match self.ast.statements[statement].kind {
                StatementKind::Expression(value) if statements.last() == Some(&statement) => {
                    self.expr(value, last)
                }
                _ => self.statement(statement),
            }
            self.uses.truncate(outer);
        }
        self.close(id, span.end);
    }

    /// Ends the scopes that do not reach the offset `end`.
    fn close(&mut self, exit: StatementId, end: u32) {
        self.leave(exit, end);
        while self.flow.scopes.pop_if(|(extent, _)| !extent.contains(&end)).is_some() {}
    }

    /// Does the duties of the scopes that are left on the way to the offset `to`.
    fn leave(&mut self, exit: StatementId, to: u32) {
        let mut left = Vec::new();
        while let Some(scope @ (_, duty)) = self
            .state
            .as_ref()
            .and(self.flow.scopes.last())
            .filter(|(extent, _)| !extent.contains(&to))
            .cloned()
        {
            self.flow.scopes.pop();
            left.push(scope);
            match duty {
                Duty::Run(deferred) => self.statement(deferred),
                Duty::Drop(local) => {
                    let holding = self
                        .state
                        .as_mut()
                        .and_then(|state| state.remove(&local))
                        .unwrap_or_default()
                        .holding();
                    self.found
                        .at_exits
                        .entry((exit, local))
                        .and_modify(|it| *it = it.or(holding))
                        .or_insert(holding);
                }
            }
        }
        self.flow.scopes.extend(left.into_iter().rev());
    }

    fn jump(&mut self, id: StatementId, kind: JumpKind, to: u32) {
        self.leave(id, to);
        let state = self.state.take();
        match kind {
            JumpKind::Goto => {
                self.flow.has_changed |= merge(self.flow.entries.entry(Entry::Label(to)).or_default(), &state)
            }
            JumpKind::Break => self.flow.breaks.last_mut().into_iter().for_each(|it| _ = merge(it, &state)),
            JumpKind::Continue => {
                self.flow.continues.last_mut().into_iter().for_each(|it| _ = merge(it, &state))
            }
        }
    }

    fn label(&mut self, label: Label, offset: u32) {
        let from = match (label, self.flow.switches.last_mut()) {
            (Label::Named, _) => self.flow.entries.get(&Entry::Label(offset)).cloned().flatten(),
            (Label::Case { .. } | Label::Default, Some((state, has_default))) => {
                *has_default |= matches!(label, Label::Default);
                state.clone()
            }
            _ => None,
        };
        self.join(from);
    }

    /// `test` leaves the state in which the loop goes on, and gives that in which it ends.
    fn repeat(
        &mut self,
        id: StatementId,
        body: StatementId,
        is_do: bool,
        step: Option<ExprId>,
        test: impl Fn(&mut Self) -> State,
    ) {
        self.join(self.flow.entries.get(&Entry::Loop(id)).cloned().flatten());
        let ended = if is_do { None } else { test(self) };
        self.flow.breaks.push(ended);
        self.flow.continues.push(None);
        self.statement(body);
        let (continued, mut ended) = (self.flow.continues.pop().flatten(), self.flow.breaks.pop().flatten());
        self.join(continued);
        step.into_iter().for_each(|step| self.expr(step, Use::Look));
        if is_do {
            merge(&mut ended, &test(self));
        }
        let again = std::mem::replace(&mut self.state, ended);
        self.flow.has_changed |= merge(self.flow.entries.entry(Entry::Loop(id)).or_default(), &again);
    }

    fn fields_loop(&mut self, subjects: &[ExprId], rounds: &[Round]) {
        subjects.iter().for_each(|&subject| self.expr(subject, Use::Look));
        self.flow.breaks.push(None);
        for round in rounds.iter().take_while(|round| self.body.is_used(round)) {
            for &subject in subjects {
                self.look_again(subject);
                self.release(subject);
            }
            self.flow.continues.push(None);
            self.statement(round.body);
            let continued = self.flow.continues.pop().flatten();
            self.join(continued);
        }
        let broken = self.flow.breaks.pop().flatten();
        self.join(broken);
    }

    fn switch(&mut self, value: ExprId, body: StatementId) {
        self.expr(value, Use::Look);
        self.flow.switches.push((self.state.take(), false));
        self.flow.breaks.push(None);
        self.statement(body);
        let broken = self.flow.breaks.pop().flatten();
        self.join(broken);
        if let Some((unmatched, false)) = self.flow.switches.pop() {
            self.join(unmatched);
        }
    }
}
