//! The way through a body's statements.

use super::Effects;
use super::flow::{Flow, Held};
use super::places::{Root, Step};
use super::summary::Summary;
use crate::instances::InstanceId;
use crate::types::Kind;
use moot_syntax::ast::{ExprId, JumpKind, Round, StatementId, StatementKind, Variable};

impl Flow<'_, '_> {
    pub fn summarise(effects: &mut Effects, id: InstanceId) -> Summary {
        let mut flow = Flow::new(effects, id);
        let instance = &flow.effects.model.instances[id];
        if let Some(dispatch) = &instance.dispatch {
            for case in &dispatch.cases {
                flow.pass_on(case.callee);
            }
        } else if let Some(body) = flow.function.body {
            let runs_out_of_order = flow.effects.ast.statements_within(body).any(|statement| {
                matches!(
                    statement.kind,
                    StatementKind::Defer { .. }
                        | StatementKind::ComputedGoto(_)
                        | StatementKind::Jump { kind: JumpKind::Goto, .. }
                )
            });
            if runs_out_of_order {
                flow.repeat(|flow| flow.statement(body));
            } else {
                flow.statement(body);
            }
            flow.drop_owners();
        }
        // This covers the calls that the text does not show, and the functions whose addresses it gives away.
        for &(callee, span) in &flow.body.calls {
            flow.span = span;
            flow.take_global_writes(callee);
        }
        flow.summary()
    }

    /// Calls the instance with the parameters, and returns its result.
    pub fn pass_on(&mut self, callee: InstanceId) {
        let arguments: Vec<_> = (0..self.parameters.len()).map(|position| self.parameter(position)).collect();
        let (given, result) = (self.call(callee, &arguments, (None, 0)), self.at(Root::Result));
        self.store(&[result], self.result, &given);
    }

    fn drop_owners(&mut self) {
        let Some(ownership) = &self.body.ownership else { return };
        let mut owners: Vec<_> = ownership.owners.iter().collect();
        owners.sort_by_key(|&(&local, _)| local);
        for (&local, owner) in owners {
            self.span = self.effects.ast.locals[local].name.span;
            let value = self.local(local);
            self.call(owner.drop.callee, &[value], (None, 1));
        }
    }

    fn repeat(&mut self, mut round: impl FnMut(&mut Self)) {
        self.nesting += 1;
        loop {
            let before = self.learnt;
            round(self);
            if self.learnt == before {
                break;
            }
        }
        self.nesting -= 1;
    }

    pub fn statement(&mut self, id: StatementId) {
        match self.effects.ast.statements[id].kind {
            StatementKind::Block(ref statements) => {
                statements.iter().for_each(|&inner| self.statement(inner))
            }
            StatementKind::Expression(expr) | StatementKind::ComputedGoto(expr) => _ = self.value(expr),
            StatementKind::Declaration(ref variables) => {
                for variable in variables {
                    if let Some(value) = variable.initialiser.map(|initialiser| self.value(initialiser)) {
                        self.bind(variable, &value);
                    }
                }
            }
            StatementKind::If { condition, then, otherwise, .. } => {
                self.value(condition);
                let decided = self.body.decided.get(&id).copied();
                self.nesting += 1;
                for (branch, truth) in [(Some(then), true), (otherwise, false)] {
                    if let Some(branch) = branch.filter(|_| decided != Some(!truth)) {
                        self.statement(branch);
                    }
                }
                self.nesting -= 1;
            }
            StatementKind::Loop { start, condition, step, body, .. } => {
                start.into_iter().for_each(|start| self.statement(start));
                self.repeat(|flow| {
                    condition.into_iter().chain(step).for_each(|expr| _ = flow.value(expr));
                    flow.statement(body);
                });
            }
            StatementKind::Range { ref element, container, body } => {
                let whole = self.value(container);
                self.repeat(|flow| {
                    let value = flow.element(id, container, &whole);
                    flow.bind(element, &value);
                    flow.statement(body);
                });
            }
            StatementKind::Fields { ref subjects, ref rounds } => self.fields(subjects, rounds),
            StatementKind::Switch { value, body } => {
                self.value(value);
                self.nesting += 1;
                self.statement(body);
                self.nesting -= 1;
            }
            StatementKind::Labelled { body: Some(body), .. } | StatementKind::Defer { body, .. } => {
                self.statement(body)
            }
            StatementKind::Return(Some(expr)) => {
                let (value, result) = (self.value(expr), self.at(Root::Result));
                self.span = self.effects.ast.exprs[expr].span;
                self.store(&[result], self.result, &value);
            }
            StatementKind::Foreign { ref operands, body } => {
                operands.iter().for_each(|&operand| _ = self.value(operand));
                self.repeat(|flow| body.into_iter().for_each(|body| flow.statement(body)));
            }
            _ => {}
        }
    }

    fn bind(&mut self, variable: &Variable, value: &Held) {
        let Some((local, typed)) =
            variable.local.and_then(|local| Some((local, self.body.locals.get(local)?)))
        else {
            return;
        };
        self.span = variable.span;
        let place = self.at(self.root_of(local));
        self.store(&[place], typed.ty, value);
    }

    /// What a range `for` gives its variable.
    fn element(&mut self, id: StatementId, container: ExprId, whole: &Held) -> Held {
        self.span = self.effects.ast.exprs[container].span;
        let site = |number| (Some(container), number);
        if let Some(iteration) = self.body.iterations.get(&id) {
            let cursor = Held { places: vec![self.at(Root::Temporary(site(1)))], ty: iteration.cursor };
            let arguments = [whole.clone(), cursor];
            let results = (2..)
                .zip(iteration.callees)
                .map(|(number, callee)| self.call(callee, &arguments, site(number)));
            return results.fold(Held::default(), |_, last| last);
        } else if let Some(indexed) = self.body.parallel.as_ref().and_then(|parallel| parallel.loops.get(&id))
        {
            return self.call(indexed.element, &[whole.clone(), Held::default()], site(1));
        }
        match self.effects.types.kind(whole.ty) {
            Kind::Array(element, _) => Held {
                places: self.step(&whole.places, Some(Step::Element)),
                ty: self.effects.types.bare(element),
            },
            _ => whole.clone(),
        }
    }

    fn fields(&mut self, subjects: &[ExprId], rounds: &[Round]) {
        let (subjects, body) =
            (subjects.iter().map(|&subject| self.value(subject)).collect::<Vec<_>>(), self.body);
        self.nesting += 1;
        for round in rounds.iter().filter(|round| body.is_used(round)) {
            for (variable, subject) in round.variables.iter().zip(&subjects) {
                if let Some(&name) = variable.local.and_then(|local| body.field_names.get(&local)) {
                    let field = self.field(subject, name);
                    self.bind(variable, &field);
                }
            }
            self.statement(round.body);
        }
        self.nesting -= 1;
    }
}
