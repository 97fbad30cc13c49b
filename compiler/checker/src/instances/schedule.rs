//! When each instance's body is typed.
//!
//! A body is typed at once only if a caller needs its inferred result. Where such bodies need one
//! another, each gets a first result from the returns that do not recurse, and then all are typed
//! again until no result changes.

use super::{Instance, InstanceId, Instances, Scheduler};
use crate::exports::Export;
use crate::solver::{Guess, Undecided};
use crate::types::{TypeId, Types};
use moot_syntax::ast::FunctionId;
use moot_syntax::limits;
use moot_syntax::source::{Origin, Span};

/// What a walk costs beside its text, in bytes of text.
const WALK: usize = 100;

#[derive(Clone, Default)]
pub(super) enum State {
    #[default]
    Waiting,
    /// At this depth among those being typed.
    Running(usize),
    /// It has no result without those of the unfinished instances at these depths. That holds while the
    /// innermost keeps this version.
    Stuck(Vec<usize>, u32),
    /// It has a first result, and this place among the provisional instances.
    Provisional(usize),
    Done,
}

#[derive(Default)]
pub(super) struct Schedule {
    running: Vec<Running>,
    versions: u32,
    /// The instances that used a result that may still change.
    provisional: Vec<InstanceId>,
    /// The provisional instances are being typed again.
    is_settling: bool,
    /// Bytes of text, over all walks.
    walked: usize,
    /// The depths of the unfinished instances whose results the innermost frame needs, in rising order.
    leans_on: Vec<usize>,
}

struct Running {
    /// Changes with its result.
    version: u32,
    /// How many instances were provisional when it started.
    mark: usize,
}

impl Instances {
    /// How many instances are being typed.
    pub fn depth(&self) -> usize {
        self.schedule.running.len()
    }

    /// Notes that the innermost frame needs the results of the unfinished instances at these depths.
    pub fn lean_on(&mut self, depths: &[usize]) {
        for depth in depths {
            if let Err(at) = self.schedule.leans_on.binary_search(depth) {
                self.schedule.leans_on.insert(at, *depth);
            }
        }
    }

    /// Whether the innermost frame, which is at `depth`, needs the result of an unfinished caller, and so will
    /// be typed again.
    pub fn leans_outward(&self, depth: usize) -> bool {
        self.schedule.leans_on.first().is_some_and(|&outermost| outermost < depth)
    }

    /// Each frame has a list of its own, which is put in when it starts and taken out when it ends.
    pub fn swap_leanings(&mut self, leans_on: Vec<usize>) -> Vec<usize> {
        std::mem::replace(&mut self.schedule.leans_on, leans_on)
    }
}

impl Scheduler<'_, '_> {
    /// Types every function without `+`, and all that these call. Gives the roots of the calls, `main` first.
    pub fn type_all(&mut self, main: Option<InstanceId>, exports: &[Export]) -> Vec<(InstanceId, Span)> {
        let name_of = |this: &Self, id: InstanceId| {
            this.ast.functions[this.session.instances.all[id].function].name.span
        };
        let mut roots: Vec<_> = main.map(|it| (it, name_of(self, it))).into_iter().collect();
        roots.extend(exports.iter().map(|it| (it.instance, it.span)));
        for id in FunctionId::all(&self.ast.functions) {
            let function = &self.ast.functions[id];
            // The library's own functions are known to be sound, so only those in use are typed.
            if function.body.is_some()
                && function.is_written()
                && !self.session.is_generic(id)
                && self.sources.origin(function.span) == Origin::User
            {
                roots.push((self.plain_instance(id), function.name.span));
            }
        }
        roots.append(&mut self.session.declarations.calls);
        let mut waiting: Vec<InstanceId> = roots.iter().rev().map(|&(id, _)| id).collect();
        let mut seen = Vec::new();
        while let Some(id) = waiting.pop().filter(|_| !self.session.stopped) {
            seen.resize(self.session.instances.all.len(), false);
            if !std::mem::replace(&mut seen[id], true) {
                self.require(id);
                waiting.extend(
                    self.session.instances.all[id].body.calls.iter().rev().map(|&(callee, _)| callee),
                );
            }
        }
        roots
    }

    /// Types the body now, unless that is done or under way.
    pub fn require(&mut self, id: InstanceId) {
        let running = &self.session.instances.schedule.running;
        let leans_on = match &self.session.instances.all[id].state {
            State::Done => return,
            State::Running(depth) => vec![*depth],
            State::Provisional(at) => {
                running.partition_point(|it| it.mark <= *at).checked_sub(1).into_iter().collect()
            }
            State::Stuck(depths, version)
                if depths.last().and_then(|&it| running.get(it)).is_some_and(|it| it.version == *version) =>
            {
                depths.clone()
            }
            _ => self.type_first(id),
        };
        self.session.instances.lean_on(&leans_on);
    }

    /// Gives the depths of the unfinished instances whose results it used.
    fn type_first(&mut self, id: InstanceId) -> Vec<usize> {
        let mark = self.session.instances.schedule.provisional.len();
        let leans_on = self.type_instance(id);
        let (instance, schedule) =
            (&mut self.session.instances.all[id], &mut self.session.instances.schedule);
        match leans_on.last() {
            Some(&innermost) if instance.result.is_none_or(|it| it == Types::ERROR) => {
                instance.result = None;
                instance.state = State::Stuck(leans_on.clone(), schedule.running[innermost].version);
            }
            Some(_) => {
                instance.state = State::Provisional(schedule.provisional.len());
                schedule.provisional.push(id);
            }
            None if schedule.is_settling => schedule.provisional.push(id),
            None if schedule.provisional.len() > mark => {
                schedule.provisional.push(id);
                self.settle_results(mark);
            }
            None => {}
        }
        leans_on
    }

    /// Types the provisional instances from `mark` on again, until each agrees with the others' results.
    fn settle_results(&mut self, mark: usize) {
        self.session.instances.schedule.is_settling = true;
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) && !self.session.stopped {
            let members = self.session.instances.schedule.provisional[mark..].to_vec();
            for &id in members.iter() {
                self.session.instances.all[id].state = State::Done;
            }
            for &id in members.iter().rev() {
                let before =
                    (self.session.instances.all[id].result, self.session.instances.all[id].receives.len());
                let leans_on = self.type_instance(id);
                self.session.instances.lean_on(&leans_on);
                let instance = &mut self.session.instances.all[id];
                // A fault does not spread to the others, whose results might be all that keeps it in sight.
                instance.result = instance.result.filter(|&it| it != Types::ERROR).or(before.0);
                has_changed |= before != (instance.result, instance.receives.len());
            }
            has_changed |= self.session.instances.schedule.provisional.len() > mark + members.len();
        }
        for id in self.session.instances.schedule.provisional.drain(mark..) {
            self.session.instances.all[id].state = State::Done;
        }
        self.session.instances.schedule.is_settling = false;
    }

    /// Gives the depths of the unfinished instances whose results it used.
    fn type_instance(&mut self, id: InstanceId) -> Vec<usize> {
        let Instance { function, asked, viewpoint, .. } = self.session.instances.all[id];
        if !self.session.within_limits(self.ast.functions[function].name.span) {
            self.session.instances.all[id].result.get_or_insert(Types::ERROR);
            return Vec::new();
        }
        let (depth, schedule) = (self.session.instances.depth(), &mut self.session.instances.schedule);
        schedule.versions += 1;
        schedule.running.push(Running { version: schedule.versions, mark: schedule.provisional.len() });
        self.session.instances.all[id].state = State::Running(depth);
        let parameters = self.session.instances.all[id].parameters.clone();
        let ((), mut frame) = self.session.in_frame(Some(function), |walk| {
            (walk.frame.instance, walk.frame.depth, walk.frame.asked) = (Some(id), depth, asked);
            walk.frame.look_from(walk.session, Some(self.ast.functions[function].span.file), viewpoint);
            walk.widen_captured();
            walk.infer(&mut |walk| walk.statements().walk_instance(id, &parameters));
        });
        self.session.instances.schedule.running.pop();
        let instance = &mut self.session.instances.all[id];
        let mut receives = frame.inference.take_receives();
        receives.sort();
        receives.dedup();
        frame.body.shrink_to_fit();
        (instance.body, instance.receives, instance.state) = (frame.body.into(), receives, State::Done);
        (instance.diagnostics, instance.abandoned) = (frame.diagnostics, frame.inference.findings.abandoned);
        let result = self.session.types.bare(*instance.result.get_or_insert(Types::ERROR));
        instance.undecided = frame.inference.findings.guessed.map(|Guess { bound, is_firm }| {
            Undecided::Context { bound, default: (result != Types::ERROR).then_some(result), is_firm }
        });
        frame.leans_on.retain(|&it| it < depth);
        frame.leans_on
    }

    /// Sets the result of an instance that is being typed, as far as it is known.
    pub fn publish_result(&mut self, id: InstanceId, depth: usize, result: Option<TypeId>) {
        let instances = &mut self.session.instances;
        // While it waits for a caller's result, having none is no fault.
        let result = result.filter(|&it| it != Types::ERROR || !instances.leans_outward(depth));
        if std::mem::replace(&mut instances.all[id].result, result) != result {
            instances.schedule.versions += 1;
            instances.schedule.running[depth].version = instances.schedule.versions;
        }
    }

    /// Counts a walk of the function against the limit on work.
    pub fn note_walk(&mut self, function: FunctionId) {
        let function = &self.ast.functions[function];
        self.session.instances.schedule.walked += WALK + (function.span.end - function.header.start) as usize;
        let limit = limits::typed_bytes(self.ast.exprs.len(), self.ast.records.len());
        if self.session.instances.schedule.walked > limit {
            let message = format!(
                "endless instantiation or inference: the instances come to more than {} MB of text",
                limit / 1_000_000
            );
            self.session.stop(function.name.span, message);
        }
    }

    /// Types the body if it can, and gives it unless it has a fault or may still change.
    pub fn finished_body(&mut self, id: InstanceId) -> Option<std::sync::Arc<crate::body::Body>> {
        self.require(id);
        let instance = &self.session.instances.all[id];
        let is_sound = !self.ast.functions[instance.function].damaged
            && instance
                .diagnostics
                .iter()
                .all(|it| it.severity() != moot_syntax::diagnostics::Severity::Error);
        (is_sound && matches!(instance.state, State::Done)).then(|| instance.body.clone())
    }

    /// A declaration may need a body before the hierarchy is there. Such a body is typed again with it.
    pub fn forget_bodies(&mut self) {
        for instance in &mut self.session.instances.all {
            if self.ast.functions[instance.function].body.is_some() && instance.dispatch.is_none() {
                let is_inferred = self.session.declarations.signatures[instance.function]
                    .done()
                    .is_some_and(|it| it.result.strengthened);
                instance.state = State::Waiting;
                instance.result = instance.result.filter(|_| !is_inferred || instance.asked.is_some());
            }
        }
    }
}
