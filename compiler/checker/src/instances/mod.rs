//! One typed copy of a function for each signature at which it is used.

mod dispatch;
mod report;
mod schedule;

pub use dispatch::{Case, Dispatch};

use crate::body::Body;
use crate::overloads::Viewpoint;
use crate::session::Session;
use crate::solver::Undecided;
use crate::types::{FunctionType, TypeId, Types};
use moot_syntax::ast::{Ast, FunctionId};
use moot_syntax::collections::{Map, Set};
use moot_syntax::diagnostics::Diagnostic;
use moot_syntax::limits;
use moot_syntax::preprocess::Sources;
use moot_syntax::source::Span;
use schedule::{Schedule, State};
use std::sync::Arc;

moot_syntax::ids!(InstanceId);

/// A function at one signature. A function with no `+` has just one.
pub struct Instance {
    /// The definition. It is a prototype only if another language or the C library defines the function.
    pub function: FunctionId,
    /// As the C++ declares them, with `&` and qualifiers. Arrays have decayed.
    pub parameters: Vec<TypeId>,
    /// What each of the signature's holes is bound to.
    pub bindings: Box<[TypeId]>,
    /// With `&`. `None` only while it is being inferred.
    pub result: Option<TypeId>,
    /// It covers the header too.
    pub body: Arc<Body>,
    /// Set if it only passes the call on, by the tags of dynamic arguments. `function` is then that of one callee.
    pub dispatch: Option<Arc<Dispatch>>,
    /// They are reported only if the instance is used.
    pub(crate) diagnostics: Vec<Diagnostic>,
    /// The first choice that inference gave up, trusting that a fault explains it.
    pub(crate) abandoned: Option<Span>,
    /// The result that the caller's context picked.
    asked: Option<TypeId>,
    viewpoint: Viewpoint,
    /// Set if the body leaves its result to the caller's context.
    pub(crate) undecided: Option<Undecided>,
    /// The wider numbers that the body stores through `+` parameters, by position.
    pub(crate) receives: Vec<(usize, TypeId)>,
    state: State,
}

/// Makes instances, and has their bodies typed.
pub(crate) struct Scheduler<'s, 'a> {
    ast: &'a Ast,
    sources: &'a Sources,
    session: &'s mut Session<'a>,
}

impl<'a> Session<'a> {
    pub fn scheduler(&mut self) -> Scheduler<'_, 'a> {
        Scheduler { ast: self.ast, sources: self.sources, session: self }
    }
}

impl Instance {
    pub fn is_typed(&self) -> bool {
        matches!(self.state, State::Done)
    }

    /// The type of its address.
    pub fn pointer_type(&self, ast: &Ast, types: &mut Types) -> TypeId {
        let closure = usize::from(ast.functions[self.function].lambda().is_some());
        let function = FunctionType {
            result: self.result.unwrap_or(Types::ERROR),
            parameters: self.parameters[closure..].iter().map(|&it| types.split(it).0).collect(),
            variadic: ast.functions[self.function].variadic,
        };
        let function = types.function(function);
        types.pointer(function)
    }
}

/// By function, the types of its `+` parameters and its bindings, the result asked of it, and what its caller passes on.
pub type InstanceIds = Map<(FunctionId, Vec<TypeId>, Option<TypeId>, Viewpoint), InstanceId>;

#[derive(Default)]
pub(crate) struct Instances {
    all: Vec<Instance>,
    ids: InstanceIds,
    /// The body of every instance that is not typed yet.
    untyped: Arc<Body>,
    schedule: Schedule,
    /// The values for which each function's holes have been bound.
    bound_values: Map<FunctionId, Set<Vec<TypeId>>>,
}

impl Instances {
    pub fn ids(&self) -> impl Iterator<Item = InstanceId> + use<> {
        InstanceId::all(&self.all)
    }

    /// Adds a fault that was found after the body was typed.
    pub fn fault(&mut self, id: InstanceId, diagnostic: Diagnostic) {
        self.all[id].diagnostics.push(diagnostic);
    }

    pub fn finish(self) -> (Vec<Instance>, InstanceIds) {
        (self.all, self.ids)
    }
}

impl std::ops::Index<InstanceId> for Instances {
    type Output = Instance;

    fn index(&self, id: InstanceId) -> &Instance {
        &self.all[id]
    }
}

impl Scheduler<'_, '_> {
    pub fn plain_instance(&mut self, function: FunctionId) -> InstanceId {
        self.instance(function, Vec::new(), None, Viewpoint::default())
    }

    /// `chosen` has the full type of each `+` parameter, and then what each hole is bound to. The body is typed later.
    pub fn instance(
        &mut self,
        function: FunctionId,
        chosen: Vec<TypeId>,
        asked: Option<TypeId>,
        viewpoint: Viewpoint,
    ) -> InstanceId {
        let key = (function, chosen, asked, viewpoint);
        if let Some(&known) = self.session.instances.ids.get(&key) {
            return known;
        }
        let (declaration, signature) =
            (&self.ast.functions[function], self.session.declarer().signature(function));
        let limit = limits::function_instances(self.ast.records.len());
        if self.session.instances.all.len() > limit + self.ast.functions.len() {
            let message = format!("endless instantiation: more than {limit} instances of generic functions");
            self.session.stop(declaration.name.span, message);
        }
        let mut chosen = key.1.iter().copied();
        let types = signature.parameters.iter().map(|it| match it.strengthened {
            true => chosen.next().unwrap_or(Types::ERROR),
            false => it.declared,
        });
        let instance = Instance {
            function,
            parameters: types.collect(),
            bindings: chosen.collect(),
            result: (!signature.result.is_open()).then_some(signature.result.declared),
            body: self.session.instances.untyped.clone(),
            dispatch: None,
            diagnostics: Vec::new(),
            abandoned: None,
            asked,
            viewpoint,
            undecided: None,
            receives: Vec::new(),
            state: if declaration.body.is_some() { State::Waiting } else { State::Done },
        };
        let id = InstanceId::push(&mut self.session.instances.all, instance);
        self.session.instances.ids.insert(key, id);
        if let Some(asked) = asked {
            self.session.instances.all[id].result =
                Some(self.session.types.conform(signature.result.declared, asked));
        }
        self.count_values(id);
        if signature.parameters.iter().chain([&signature.result]).any(|it| it.tied)
            && self.session.within_limits(declaration.name.span)
        {
            self.resolve_tied(id);
        }
        id
    }

    fn count_values(&mut self, id: InstanceId) {
        let Instance { function, ref bindings, .. } = self.session.instances.all[id];
        let values: Vec<TypeId> =
            bindings.iter().copied().filter(|&with| self.session.types.is_value(with)).collect();
        if values.is_empty() {
            return;
        }
        let seen = self.session.instances.bound_values.entry(function).or_default();
        seen.insert(values);
        if seen.len() > limits::BOUND_VALUES {
            let name = self.ast.functions[function].name;
            let message = format!(
                "endless instantiation: {} is called for more than {} different values of its holes; end the recursion with `if constexpr`",
                self.ast.functions[function].mention(self.session.symbols),
                limits::BOUND_VALUES
            );
            self.session.stop(name.span, message);
        }
    }

    /// The faults are left for the body's walk, which meets them again.
    fn resolve_tied(&mut self, id: InstanceId) {
        let function = self.session.instances.all[id].function;
        let (declaration, signature) =
            (&self.ast.functions[function], self.session.declarer().signature(function));
        self.session.in_frame(Some(function), |walk| {
            let inherited = walk.session.instances.all[id].viewpoint;
            walk.frame.look_from(walk.session, Some(declaration.span.file), inherited);
            let parameters = walk.session.instances.all[id].parameters.clone();
            walk.statements().enter(id, &parameters);
            for (at, parameter) in declaration.parameters.iter().enumerate() {
                if signature.parameters[at].tied {
                    let ty = walk.resolver().resolve(parameter.ty);
                    walk.session.instances.all[id].parameters[at] =
                        walk.resolver().adjust_parameter(parameter, ty);
                }
                let value = walk.session.types.place_of(walk.session.instances.all[id].parameters[at]);
                if let Some(local) = parameter.local {
                    walk.frame.set_local(local, value);
                }
            }
            if signature.result.tied {
                walk.session.instances.all[id].result = Some(walk.resolver().resolve(declaration.result));
            }
        });
    }

    /// The same function and parameters, with the result that a context picked.
    pub fn with_result(&mut self, id: InstanceId, result: TypeId) -> InstanceId {
        let function = self.session.instances.all[id].function;
        let signature = self.session.declarer().signature(function);
        let pairs = signature.parameters.iter().zip(&self.session.instances.all[id].parameters);
        let chosen = pairs.filter(|(it, _)| it.strengthened).map(|(_, ty)| ty);
        let chosen = chosen.chain(&self.session.instances.all[id].bindings).copied().collect();
        self.instance(function, chosen, Some(result), self.session.instances.all[id].viewpoint)
    }
}

impl Session<'_> {
    /// As a line of a call sequence.
    fn show_instance(&self, id: InstanceId) -> String {
        let Instance { function, parameters, result, .. } = &self.instances.all[id];
        let declared = self.declarations.signatures[*function].done().map(|it| it.result.ty);
        let result = result.filter(|&it| it != Types::ERROR).or(declared).unwrap_or(Types::ANY);
        let closure = usize::from(self.ast.functions[*function].lambda().is_some());
        let parameters: Vec<String> =
            parameters[closure..].iter().map(|&it| self.types.show(self.types.bare(it))).collect();
        let gap = if self.is_generic(*function) && !parameters.is_empty() { " " } else { "" };
        let name = &self.symbols[self.ast.functions[*function].name.symbol];
        let (result, parameters) = (self.types.show(self.types.bare(result)), parameters.join(", "));
        match closure {
            0 => format!("{result} {name}({gap}{parameters}{gap})"),
            _ => format!("the lambda ({gap}{parameters}{gap}) -> {result}"),
        }
    }
}
