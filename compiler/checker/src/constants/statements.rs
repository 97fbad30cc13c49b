//! Calls of `constexpr` functions, and their statements.

use super::expressions::pointed;
use super::machine::{Access, Code, Datum, Machine, Outcome, Stop};
use crate::body::TypedLocal;
use crate::instances::InstanceId;
use crate::types::{TypeId, Types};
use moot_syntax::ast::*;
use moot_syntax::preprocess::prelude;
use moot_syntax::source::Origin;

/// What compilers allow unless they are told otherwise.
const DEEPEST_CALL: usize = 512;
/// For a function that is tried with no arguments, which only its first statements can fail.
const TRIAL_STEPS: usize = 500;

/// How a statement ends.
enum Ending {
    Normally,
    Break,
    Continue,
    Return(Datum),
}

impl Machine<'_, '_> {
    /// `id` is a call or an overloaded operator.
    pub fn call(&mut self, id: ExprId, callee: InstanceId) -> Outcome<Datum> {
        let (ast, instance) = (self.session.ast, &self.session.instances[callee]);
        let (function, parameters) = (&ast.functions[instance.function], instance.parameters.clone());
        let arguments = ast.operands_of_call(id, parameters.len());
        if instance.dispatch.is_some() {
            return self.fault(id, "chooses its definition at run time");
        } else if self.session.sources.origin(function.span) == Origin::Prelude {
            return self.call_c_library(id, &self.session.symbols[function.name.symbol], &arguments);
        } else if !function.storage.constexpr {
            return self.fault(id, "calls a function that is not `constexpr`");
        } else if self.root.instance == Some(callee) {
            return self.fault(id, "calls the very function that has the constant");
        } else if arguments.len() > parameters.len() {
            return Err(Stop::Undecided);
        }
        let mut data = Vec::new();
        for (at, &ty) in parameters.iter().enumerate() {
            data.push(match arguments.get(at) {
                Some(&argument) => self.initial(argument, ty)?,
                None => Datum::Zero,
            });
        }
        self.run_function(callee, data)
    }

    /// Compilers fold many of the functions that have no effects.
    fn call_c_library(&mut self, id: ExprId, name: &str, arguments: &[ExprId]) -> Outcome<Datum> {
        match (name, prelude::header(name), arguments) {
            ("assert", _, &[condition]) if self.truth(condition)? => Ok(Datum::Unknown),
            (_, Some("stdio.h" | "time.h"), _) | ("malloc" | "calloc" | "realloc" | "rand", ..) => {
                self.fault(id, "calls a function that is not `constexpr`")
            }
            _ => Err(Stop::Undecided),
        }
    }

    /// Runs the function for as long as its arguments do not matter.
    pub fn try_function(&mut self, id: InstanceId) -> Outcome<Datum> {
        let spare = self.steps_left.saturating_sub(TRIAL_STEPS);
        (self.steps_left, self.is_trial) = (self.steps_left - spare, true);
        let mut data = Vec::new();
        for ty in self.session.instances[id].parameters.clone() {
            data.push(match self.is_reference(ty) {
                true => Datum::Address(Some(self.allocate(Datum::Unknown, Access::Write))),
                false => Datum::Unknown,
            });
        }
        let outcome = self.run_function(id, data);
        self.steps_left += spare;
        outcome
    }

    fn run_function(&mut self, id: InstanceId, arguments: Vec<Datum>) -> Outcome<Datum> {
        let typed = self
            .session
            .scheduler()
            .finished_body(id)
            .filter(|body| body.ownership.is_none())
            .ok_or(Stop::Undecided)?;
        let instance = &self.session.instances[id];
        let (function, result) = (&self.session.ast.functions[instance.function], instance.result);
        let body = function.body.filter(|_| self.depth < DEEPEST_CALL).ok_or(Stop::Undecided)?;
        let types = instance.parameters.clone();
        let caller =
            (std::mem::replace(&mut self.code, Code::Call(id, typed)), std::mem::take(&mut self.locals));
        self.depth += 1;
        let mut ending = Ok(());
        for (at, datum) in arguments.into_iter().enumerate() {
            ending = ending.and_then(|()| self.bind(function.parameters[at].local, types[at], datum));
        }
        let ending = ending.and_then(|()| self.execute(body));
        self.depth -= 1;
        (self.code, self.locals) = caller;
        match ending? {
            Ending::Return(datum) => Ok(datum),
            _ if result == Some(Types::VOID) => Ok(Datum::Unknown),
            _ => Err(Stop::Fault(function.name.span, "ends without a `return`")),
        }
    }

    fn bind(&mut self, local: Option<LocalId>, ty: TypeId, datum: Datum) -> Outcome<()> {
        let place = if self.is_reference(ty) { pointed(datum)? } else { self.allocate(datum, Access::Write) };
        self.locals.insert(local.ok_or(Stop::Undecided)?, place);
        Ok(())
    }

    fn execute(&mut self, id: StatementId) -> Outcome<Ending> {
        self.spend(1)?;
        let Statement { ref kind, span } = self.session.ast.statements[id];
        match *kind {
            StatementKind::Empty
            | StatementKind::Dropped
            | StatementKind::Typedef(_)
            | StatementKind::Assertion(_)
            | StatementKind::Labelled { body: None, .. } => {}
            StatementKind::Labelled { body: Some(body), .. } => return self.execute(body),
            StatementKind::Block(ref statements) => return self.execute_all(statements),
            StatementKind::Expression(expr) => self.discard(expr)?,
            StatementKind::Declaration(ref variables) => {
                for variable in variables {
                    self.declare(variable)?;
                }
            }
            StatementKind::If { condition, then, otherwise, .. } => {
                if let Some(taken) = if self.truth(condition)? { Some(then) } else { otherwise } {
                    return self.execute(taken);
                }
            }
            StatementKind::Loop { kind, start, condition, step, body } => {
                return self.repeat(kind, start, [condition, step], body);
            }
            StatementKind::Switch { value, body } => return self.switch(value, body),
            StatementKind::Return(None) => return Ok(Ending::Return(Datum::Unknown)),
            StatementKind::Return(Some(value)) => {
                let result = self.callee().and_then(|it| self.session.instances[it].result);
                return self.initial(value, result.ok_or(Stop::Undecided)?).map(Ending::Return);
            }
            StatementKind::Jump { kind: JumpKind::Break, .. } => return Ok(Ending::Break),
            StatementKind::Jump { kind: JumpKind::Continue, .. } => return Ok(Ending::Continue),
            StatementKind::Foreign { body: None, .. } | StatementKind::ComputedGoto(_) => {
                return Err(Stop::Fault(span, "must be run"));
            }
            StatementKind::Range { container, .. } if self.is_iterated_at_run_time(id) => {
                return self.fault(container, "needs a function that is not `constexpr`");
            }
            _ => return Err(Stop::Undecided),
        }
        Ok(Ending::Normally)
    }

    fn is_iterated_at_run_time(&self, range_loop: StatementId) -> bool {
        let first = self.body().iterations.get(&range_loop).map(|it| &self.session.instances[it.callees[0]]);
        first.is_some_and(|first| !self.session.ast.functions[first.function].storage.constexpr)
    }

    fn execute_all(&mut self, statements: &[StatementId]) -> Outcome<Ending> {
        for &statement in statements {
            match self.execute(statement) {
                Ok(Ending::Normally) => {}
                Err(Stop::Undecided) if self.is_passed_in_any_case(statement) => self.forget_variables(),
                ending => return ending,
            }
        }
        Ok(Ending::Normally)
    }

    /// Whether a function on trial certainly goes on after the statement, if it gets to it.
    fn is_passed_in_any_case(&self, id: StatementId) -> bool {
        let ast = self.session.ast;
        let Some(instance) = self.callee().filter(|_| self.is_trial && self.depth == 1) else {
            return false;
        };
        let body = ast.functions[self.session.instances[instance].function].body;
        let is_outermost = matches!(body.map(|it| &ast.statements[it].kind), Some(StatementKind::Block(statements)) if statements.contains(&id));
        is_outermost
            && self.steps_left > 0
            && !ast.statements_within(id).any(|part| matches!(part.kind, StatementKind::Return(_)))
    }

    fn forget_variables(&mut self) {
        for object in &mut self.objects {
            if object.access == Access::Write {
                object.datum = Datum::Unknown;
            }
        }
    }

    fn declare(&mut self, variable: &Variable) -> Outcome<()> {
        let known = variable.local.and_then(|local| self.body().locals.get(local));
        let (TypedLocal { ty, .. }, initialiser) = known.zip(variable.initialiser).ok_or(Stop::Undecided)?;
        // Its initialiser may name it, and must not find what an earlier round of a loop left.
        self.bind(variable.local, Types::VOID, Datum::Unknown)?;
        let datum = self.initial(initialiser, ty)?;
        self.bind(variable.local, ty, datum)
    }

    fn repeat(
        &mut self,
        kind: LoopKind,
        start: Option<StatementId>,
        [condition, step]: [Option<ExprId>; 2],
        body: StatementId,
    ) -> Outcome<Ending> {
        if let Some(start) = start {
            self.execute(start)?;
        }
        let mut is_do = kind == LoopKind::Do;
        while std::mem::take(&mut is_do) || condition.map_or(Ok(true), |it| self.truth(it))? {
            match self.execute(body)? {
                Ending::Break => break,
                ending @ Ending::Return(_) => return Ok(ending),
                _ => step.map_or(Ok(()), |it| self.discard(it))?,
            }
        }
        Ok(Ending::Normally)
    }

    /// Only one whose labels stand directly in its block is run.
    fn switch(&mut self, value: ExprId, body: StatementId) -> Outcome<Ending> {
        let ast = self.session.ast;
        let (Datum::Integer(wanted), StatementKind::Block(statements)) =
            (self.value(value)?, &ast.statements[body].kind)
        else {
            return Err(Stop::Undecided);
        };
        let ty = self.session.types.promoted(self.typed(value)?.ty, 0);
        let (mut chosen, mut default) = (None, None);
        for (at, &first) in statements.iter().enumerate() {
            let mut next = Some(first);
            while let Some(StatementKind::Labelled { label, body }) = next.map(|it| &ast.statements[it].kind)
            {
                if let Label::Case { first: low, last } = *label {
                    let (Datum::Integer(low), Datum::Integer(high)) =
                        (self.initial(low, ty)?, self.initial(last.unwrap_or(low), ty)?)
                    else {
                        return Err(Stop::Undecided);
                    };
                    chosen = chosen.or((low..=high).contains(&wanted).then_some(at));
                }
                (default, next) = (default.or(matches!(label, Label::Default).then_some(at)), *body);
            }
            self.require_no_label(next)?;
        }
        match self.execute_all(&statements[chosen.or(default).unwrap_or(statements.len())..])? {
            Ending::Break => Ok(Ending::Normally),
            ending => Ok(ending),
        }
    }

    fn require_no_label(&mut self, statement: Option<StatementId>) -> Outcome<()> {
        self.spend(1)?;
        match statement.map(|it| &self.session.ast.statements[it].kind) {
            Some(StatementKind::Labelled { .. }) => Err(Stop::Undecided),
            Some(StatementKind::Block(statements)) => {
                statements.iter().try_for_each(|&it| self.require_no_label(Some(it)))
            }
            Some(&StatementKind::If { then, otherwise, .. }) => {
                self.require_no_label(Some(then)).and_then(|()| self.require_no_label(otherwise))
            }
            Some(&StatementKind::Loop { body, .. }) => self.require_no_label(Some(body)),
            _ => Ok(()),
        }
    }
}
