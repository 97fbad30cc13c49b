//! One typed copy of a function for each signature at which it is used.

use super::schedule::{Schedule, State};
use crate::body::Body;
use crate::types::{TypeId, Types};
use crate::typing::Checker;
use crate::typing::frame::Undecided;
use moot_syntax::ast::FunctionId;
use moot_syntax::collections::Map;
use moot_syntax::diagnostics::Diagnostic;
use moot_syntax::limits;
use moot_syntax::source::Span;
use std::sync::Arc;

moot_syntax::ids!(InstanceId);

/// A function at one signature. A function with no `+` has just one.
pub struct Instance {
    /// The definition. It is a prototype only if another language or the C library defines the function.
    pub function: FunctionId,
    /// As the C++ declares them, with `&` and qualifiers. Arrays have decayed.
    pub parameters: Vec<TypeId>,
    /// With `&`. `None` only while it is being inferred.
    pub result: Option<TypeId>,
    /// It covers the header too.
    pub body: Arc<Body>,
    /// They are reported only if the instance is used.
    pub(in crate::typing) diagnostics: Vec<Diagnostic>,
    /// The first choice that inference gave up, trusting that a fault explains it.
    pub(in crate::typing) abandoned: Option<Span>,
    /// The result that the caller's context picked.
    pub(super) asked: Option<TypeId>,
    /// Set if the body leaves its result to the caller's context.
    pub(super) undecided: Option<Undecided>,
    /// The floating types that the body stores through `+` parameters of integer type, by position.
    pub(super) receives: Vec<(usize, TypeId)>,
    pub(super) state: State,
}

impl Instance {
    pub fn is_typed(&self) -> bool {
        matches!(self.state, State::Done)
    }
}

/// By function, the types of its `+` parameters, and the result asked of it.
pub type InstanceIds = Map<(FunctionId, Vec<TypeId>, Option<TypeId>), InstanceId>;

#[derive(Default)]
pub struct Instances {
    pub all: Vec<Instance>,
    pub ids: InstanceIds,
    /// The body of every instance that is not typed yet.
    pub(super) untyped: Arc<Body>,
    pub(super) schedule: Schedule,
}

impl Checker<'_> {
    pub(in crate::typing) fn plain_instance(&mut self, function: FunctionId) -> InstanceId {
        self.instance(function, Vec::new(), None)
    }

    /// `chosen` has the full type of each `+` parameter. The body is typed later.
    pub(super) fn instance(
        &mut self,
        function: FunctionId,
        chosen: Vec<TypeId>,
        asked: Option<TypeId>,
    ) -> InstanceId {
        let key = (function, chosen, asked);
        if let Some(&known) = self.instances.ids.get(&key) {
            return known;
        }
        let (declaration, signature) = (&self.ast.functions[function], self.signature(function));
        let limit = limits::function_instances(self.ast.records.len());
        if self.instances.all.len() > limit + self.ast.functions.len() {
            let message = format!("endless instantiation: more than {limit} instances of generic functions");
            self.stop(declaration.name.span, message);
        }
        let mut chosen = key.1.iter().copied();
        let types = signature.parameters.iter().map(|it| match it.strengthened {
            true => chosen.next().unwrap_or(Types::ERROR),
            false => it.declared,
        });
        let instance = Instance {
            function,
            parameters: types.collect(),
            result: (!signature.result.is_open()).then_some(signature.result.declared),
            body: self.instances.untyped.clone(),
            diagnostics: Vec::new(),
            abandoned: None,
            asked,
            undecided: None,
            receives: Vec::new(),
            state: if declaration.body.is_some() { State::Waiting } else { State::Done },
        };
        let id = InstanceId::push(&mut self.instances.all, instance);
        self.instances.ids.insert(key, id);
        if let Some(asked) = asked {
            self.instances.all[id].result = Some(self.conform(signature.result.declared, asked));
        }
        if signature.parameters.iter().chain([&signature.result]).any(|it| it.tied)
            && self.within_limits(declaration.name.span)
        {
            self.resolve_tied(id);
        }
        id
    }

    /// The faults are left for the body's walk, which meets them again.
    fn resolve_tied(&mut self, id: InstanceId) {
        let function = self.instances.all[id].function;
        let (declaration, signature) = (&self.ast.functions[function], self.signature(function));
        self.in_frame(Some(function), |this| {
            for (at, parameter) in declaration.parameters.iter().enumerate() {
                if signature.parameters[at].tied {
                    let ty = this.resolve(parameter.ty);
                    this.instances.all[id].parameters[at] = this.adjust_parameter(parameter, ty);
                }
                let value = this.place_of(this.instances.all[id].parameters[at]);
                if let Some(local) = parameter.local {
                    this.frame.set_local(local, value);
                }
            }
            if signature.result.tied {
                this.instances.all[id].result = Some(this.resolve(declaration.result));
            }
        });
    }

    /// The same function and parameters, with the result that a context picked.
    pub(super) fn with_result(&mut self, id: InstanceId, result: TypeId) -> InstanceId {
        let function = self.instances.all[id].function;
        let signature = self.signature(function);
        let pairs = signature.parameters.iter().zip(&self.instances.all[id].parameters);
        let chosen = pairs.filter(|(it, _)| it.strengthened).map(|(_, &ty)| ty).collect();
        self.instance(function, chosen, Some(result))
    }

    /// As a line of a call sequence.
    pub(in crate::typing) fn show_instance(&self, id: InstanceId) -> String {
        let Instance { function, parameters, result, .. } = &self.instances.all[id];
        let declared = self.declarations.signatures[*function].done().map(|it| it.result.ty);
        let result = result.filter(|&it| it != Types::ERROR).or(declared).unwrap_or(Types::ANY);
        let parameters: Vec<String> = parameters.iter().map(|&it| self.show(self.types.bare(it))).collect();
        let gap = if self.is_generic(*function) && !parameters.is_empty() { " " } else { "" };
        let name = &self.symbols[self.ast.functions[*function].name.symbol];
        format!("{} {name}({gap}{}{gap})", self.show(self.types.bare(result)), parameters.join(", "))
    }
}
