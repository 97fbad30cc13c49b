//! Dispatchers: instances with no text, which pass a call on by the members of its dynamic arguments.

use super::{Instance, InstanceId, Scheduler, State};
use crate::body::Body;
use crate::types::TypeId;
use crate::value::Value;
use moot_syntax::ast::FunctionId;
use moot_syntax::collections::Set;
use moot_syntax::diagnostics::Diagnostic;
use std::sync::Arc;

pub struct Dispatch {
    /// Those of the dynamic arguments.
    pub positions: Vec<usize>,
    /// One for each combination of members. The member of the last argument changes fastest.
    pub cases: Vec<Case>,
    /// For each call.
    pub(crate) warning: Option<Diagnostic>,
}

pub struct Case {
    pub callee: InstanceId,
    /// What it was chosen for at each of the positions: a member, or the dynamic type if it names that.
    pub given: Vec<TypeId>,
}

impl Dispatch {
    /// The call's arguments as the case's callee gets them.
    pub fn arguments(&self, case: &Case, arguments: &[Value]) -> Vec<Value> {
        let mut own = arguments.to_vec();
        self.positions.iter().zip(&case.given).for_each(|(&at, &ty)| own[at].ty = ty);
        own
    }
}

impl Scheduler<'_, '_> {
    /// Its result is set once those of its callees are known.
    pub fn dispatcher(
        &mut self,
        function: FunctionId,
        parameters: Vec<TypeId>,
        dispatch: Dispatch,
    ) -> InstanceId {
        let (instances, mut seen) = (&mut self.session.instances, Set::default());
        let callees = dispatch.cases.iter().map(|case| case.callee).filter(|&callee| seen.insert(callee));
        let calls = callees
            .map(|callee| (callee, self.ast.functions[instances[callee].function].name.span))
            .collect();
        let instance = Instance {
            function,
            parameters,
            bindings: Box::default(),
            result: None,
            body: Arc::new(Body { calls, ..Body::default() }),
            dispatch: Some(Arc::new(dispatch)),
            diagnostics: Vec::new(),
            abandoned: None,
            asked: None,
            viewpoint: Default::default(),
            undecided: None,
            receives: Vec::new(),
            state: State::Done,
        };
        InstanceId::push(&mut instances.all, instance)
    }

    pub fn set_dispatched_result(&mut self, id: InstanceId, result: TypeId) {
        self.session.instances.all[id].result = Some(result);
    }

    /// The wider numbers that a call of the instance may store through `+` parameters, by position.
    pub fn receives(&mut self, id: InstanceId) -> Vec<(usize, TypeId)> {
        self.require(id);
        let instance = &self.session.instances[id];
        match instance.dispatch {
            Some(_) => {
                instance.body.clone().calls.iter().flat_map(|&(callee, _)| self.receives(callee)).collect()
            }
            None => instance.receives.clone(),
        }
    }
}
