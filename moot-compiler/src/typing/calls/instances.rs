//! One typed copy of a function for each signature at which it is used.

use crate::limits;
use crate::source::{Origin, Span};
use crate::syntax::ast::FunctionId;
use crate::types::{TypeId, Types};
use crate::typing::edits::Output;
use crate::typing::frame::Undecided;
use crate::typing::{Checker, Export};
use rustc_hash::FxHashMap;

crate::ids::ids!(InstanceId);

/// A function at one signature. A function with no `+` has just one.
pub struct Instance {
    /// The definition. It is a prototype only if another language or the C library defines the function.
    pub function: FunctionId,
    /// As the C++ declares them, with `&` and qualifiers. Arrays have decayed.
    pub parameters: Vec<TypeId>,
    /// With `&`. `None` only while it is being inferred.
    pub result: Option<TypeId>,
    /// The edits of the whole function, its header and its own name included.
    pub output: Output,
    /// The result that the caller's context picked.
    asked: Option<TypeId>,
    /// Set if the body leaves its result to the caller's context.
    pub(super) undecided: Option<Undecided>,
    /// The floating types that the body stores through `+` parameters of integer type, by position.
    pub(super) receives: Vec<(usize, TypeId)>,
    state: State,
}

#[derive(Clone, Default)]
enum State {
    #[default]
    Waiting,
    /// At this depth among those being typed.
    Running(usize),
    /// It used the results of unfinished instances, at these depths. It holds while the innermost keeps its version.
    Provisional(Vec<usize>, u32),
    Done,
}

#[derive(Default)]
pub struct Instances {
    pub all: Vec<Instance>,
    /// By function, the types of its `+` parameters, and the result asked of it.
    ids: FxHashMap<(FunctionId, Vec<TypeId>, Option<TypeId>), InstanceId>,
    /// For each instance being typed, the version of its result.
    running: Vec<u32>,
    versions: u32,
    /// Bodies walked for provisional instances and for open calls.
    repeats: usize,
}

impl Instances {
    /// How many are being typed.
    pub(in crate::typing) fn depth(&self) -> usize {
        self.running.len()
    }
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
        if self.instances.all.len() > limits::FUNCTION_INSTANCES + self.ast.functions.len() {
            let message = format!(
                "endless instantiation: more than {} instances of generic functions",
                limits::FUNCTION_INSTANCES
            );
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
            output: Output::default(),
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
                parameter.local.into_iter().for_each(|local| this.frame.set_local(local, value));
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

    /// Types the body now, unless that is done or under way.
    pub(super) fn require(&mut self, id: InstanceId) {
        let leans_on = match &self.instances.all[id].state {
            State::Done => return,
            State::Running(depth) => vec![*depth],
            State::Provisional(depths, version)
                if depths.last().and_then(|&it| self.instances.running.get(it)) == Some(version) =>
            {
                depths.clone()
            }
            _ => self.type_instance(id),
        };
        self.frame.lean_on(&leans_on);
    }

    /// Gives the depths of the unfinished instances whose results it used.
    fn type_instance(&mut self, id: InstanceId) -> Vec<usize> {
        let Instance { function, asked, .. } = self.instances.all[id];
        let (span, depth) = (self.ast.functions[function].name.span, self.instances.running.len());
        let is_repeat = matches!(self.instances.all[id].state, State::Provisional(..));
        if !self.within_limits(span) || (is_repeat && !self.may_repeat(span)) {
            self.instances.all[id].result.get_or_insert(Types::ERROR);
            return Vec::new();
        }
        self.instances.all[id].state = State::Running(depth);
        self.instances.versions += 1;
        self.instances.running.push(self.instances.versions);
        let parameters = self.instances.all[id].parameters.clone();
        let ((), mut frame) = self.in_frame(Some(function), |this| {
            (this.frame.instance, this.frame.depth, this.frame.asked) = (Some(id), depth, asked);
            this.infer(&mut |this| this.walk_instance(id, &parameters));
        });
        self.instances.running.pop();
        frame.leans_on.retain(|&it| it < depth);
        let instance = &mut self.instances.all[id];
        (instance.output, instance.receives) = (frame.output, frame.receives);
        instance.undecided = frame.guessed.map(|bound| {
            let default = instance.result.map(|it| self.types.bare(it)).filter(|&it| it != Types::ERROR);
            Undecided::Context { bound, default }
        });
        instance.state = match frame.leans_on.last() {
            Some(&innermost) => {
                instance.result.take_if(|it| *it == Types::ERROR);
                State::Provisional(frame.leans_on.clone(), self.instances.running[innermost])
            }
            None => {
                instance.result.get_or_insert(Types::ERROR);
                State::Done
            }
        };
        frame.leans_on
    }

    /// Counts a walk of a body that yields no instance of its own. False once there are too many.
    pub(in crate::typing) fn may_repeat(&mut self, span: Span) -> bool {
        self.instances.repeats += 1;
        if self.instances.repeats > limits::FUNCTION_INSTANCES {
            self.stop(span, "too many calls wait for one another's types: write some of the types".into());
        }
        self.within_limits(span)
    }

    /// Sets the result of the instance that is being typed, as far as it is known.
    pub(in crate::typing) fn publish_result(&mut self, result: Option<TypeId>) {
        let Some(id) = self.frame.instance.filter(|&id| self.instances.all[id].result != result) else {
            return;
        };
        self.instances.all[id].result = result;
        self.instances.versions += 1;
        self.instances.running[self.frame.depth] = self.instances.versions;
    }

    /// Types every function without `+`, and all that these call. Gives the roots of the calls, `main` first.
    pub(in crate::typing) fn type_all(
        &mut self,
        main: Option<InstanceId>,
        exports: &[Export],
    ) -> Vec<(InstanceId, Span)> {
        let name_of =
            |this: &Self, id: InstanceId| this.ast.functions[this.instances.all[id].function].name.span;
        let mut roots: Vec<_> = main.map(|it| (it, name_of(self, it))).into_iter().collect();
        roots.extend(exports.iter().map(|it| (it.instance, it.span)));
        for id in FunctionId::all(&self.ast.functions) {
            let function = &self.ast.functions[id];
            // The library's own functions are known to be sound, so only those in use are typed.
            if function.body.is_some()
                && !self.is_generic(id)
                && self.sources.origin(function.span) == Origin::User
            {
                roots.push((self.plain_instance(id), function.name.span));
            }
        }
        roots.append(&mut self.declarations.calls);
        let mut waiting: Vec<InstanceId> = roots.iter().rev().map(|&(id, _)| id).collect();
        let mut seen = Vec::new();
        while let Some(id) = waiting.pop().filter(|_| !self.stopped) {
            seen.resize(self.instances.all.len(), false);
            if !std::mem::replace(&mut seen[id], true) {
                self.require(id);
                waiting.extend(self.instances.all[id].output.calls.iter().rev().map(|&(callee, _)| callee));
            }
        }
        roots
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
