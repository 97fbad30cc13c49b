//! The rule for an open instance, such as `Vec+ out = {}`: it must hold every value that it is given.
//!
//! Flow would leave it the instances that happen to be in the program and to which those values convert. So the
//! values are first only gathered. Then it takes an instance that loses none of them, or one is made.

use super::Solver;
use super::antichain::{Bound, Order};
use super::flow_function::MatchingRelation;
use super::rules::Level;
use super::syntax_graph::{Constraint, EdgeId, Giving, Node, NodeId, Recipe};
use crate::types::{Kind, Substitution, TypeId, Types};
use crate::value::Value;
use moot_syntax::collections::Map;
use moot_syntax::diagnostics::{Code, Diagnostic};

/// How far the rule has come with a choice.
#[derive(Clone, Copy)]
pub(super) enum InstanceState {
    /// If it is an open instance, its values do not narrow it yet.
    Gathering,
    /// It is a call, whose callee has chosen its default for the values in it.
    Firm,
    /// It is bounded by instances that hold its values. `made` is the one that these themselves call for.
    Bounded { made: Option<TypeId> },
}

/// A value that goes into an open instance, and the way there.
#[derive(Clone)]
pub(super) struct Held {
    pub path: Vec<Step>,
    pub source: Source,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Step {
    Part(MatchingRelation),
    Address,
}

#[derive(Clone, Copy)]
pub(super) enum Source {
    Value(Value),
    /// In a lesson: the argument at this position.
    Argument(usize),
}

impl InstanceState {
    pub fn made(self) -> Option<TypeId> {
        if let Self::Bounded { made } = self { made } else { None }
    }
}

impl Solver<'_> {
    /// The generic struct that is the bound's one weakest type.
    fn generic_in(&mut self, bound: Bound) -> Option<TypeId> {
        let (Bound::Below(_), &[only]) = (bound, &self.members(bound)[..]) else { return None };
        let types = self.order().types;
        let mut core = only;
        while let Some(to) = types.pointee(core) {
            core = types.bare(to);
        }
        (types.as_record(core).is_some() && types.has_holes(core)).then_some(only)
    }

    /// Whether the node is an open instance whose values are still being gathered, or is in one.
    pub(super) fn is_gathering(&mut self, id: NodeId) -> bool {
        let root = self.graph.root(id);
        let Node { instance, is_parameter, bound, .. } = self.graph.nodes[root];
        match instance {
            _ if !self.is_open_choice(root) || self.graph.nodes[root].unbound.is_some() => false,
            InstanceState::Bounded { .. } => false,
            _ if is_parameter => self.graph.gathers,
            _ => {
                self.generic_in(bound).is_some_and(|generic| self.judge.types().as_record(generic).is_some())
            }
        }
    }

    pub(super) fn is_held_place(&mut self, id: NodeId) -> bool {
        self.graph.nodes[id].is_part && self.is_gathering(id)
    }

    /// The meet, unless two generic structs would leave only the instances that the program happens to have.
    pub(super) fn meet_generically(&mut self, own: Bound, other: Bound) -> Bound {
        let meet = self.order().meet(own, other);
        if self.generic_in(own).is_some()
            && self.order().kinds(other).any_generic
            && self.generic_in(meet).is_none()
        {
            own
        } else {
            meet
        }
    }

    /// Something that bears on the node has changed.
    pub(super) fn revisit_instance(&mut self, id: NodeId) {
        let root = self.graph.root(id);
        self.graph.agenda.instances[0].insert(root);
    }

    /// Those with values come first, since what is inferred from them may settle the others.
    pub(super) fn choose_instance(&mut self, is_late: bool) -> bool {
        for queue in if is_late { 2..3 } else { 0..2 } {
            while let Some(id) = self.graph.agenda.instances[queue].pop_first() {
                if self.graph.nodes[id].is_parameter || self.graph.root(id) != id || !self.is_gathering(id) {
                    continue;
                } else if let Node { instance: InstanceState::Firm, default: Some(ty), bound, .. } =
                    self.graph.nodes[id]
                    && self.order().contains(bound, ty)
                {
                    self.note_guess(true);
                    self.settle(id, ty);
                    return true;
                }
                let held = self.held_by(id);
                if !is_late && self.awaits(id, &held) {
                    self.graph.agenda.instances[2].insert(id);
                } else if queue == 0 && held.is_empty() && self.graph.nodes[id].floor.is_none() {
                    self.graph.agenda.instances[1].insert(id);
                } else {
                    self.bound_by_values(id, &held);
                    return true;
                }
            }
        }
        false
    }

    /// Whether it is given, or may be given, a value that something else will settle.
    fn awaits(&mut self, id: NodeId, held: &[Held]) -> bool {
        let graph = &self.graph;
        let will_settle = |value: Value| {
            let Some(node) = graph.known(value).node.filter(|&node| graph.root(node) != id) else {
                return false;
            };
            match &graph.nodes[node] {
                Node { choice: None, .. } | Node { instance: InstanceState::Firm, .. } => true,
                Node { unbound: Some(_), .. } => held.is_empty(),
                Node { givens, .. } => givens.iter().any(|given| given.value.ty != Types::BRACES),
            }
        };
        let values = held
            .iter()
            .filter_map(|it| if let Source::Value(value) = it.source { Some(value) } else { None });
        values.chain(graph.nodes[id].givens.iter().map(|given| given.value)).any(will_settle)
    }

    /// In a probe, notes what each parameter must hold.
    pub(super) fn gather_for_caller(&mut self) {
        for id in NodeId::all(&self.graph.nodes) {
            if self.graph.gathers && self.graph.nodes[id].is_parameter {
                let held = self.held_by(id);
                self.graph.held.insert(id, held);
            }
        }
    }

    fn held_by(&mut self, root: NodeId) -> Vec<Held> {
        let (mut waiting, mut found) = (vec![(root, Vec::new())], Vec::new());
        while let Some((id, path)) = waiting.pop() {
            let node = &self.graph.nodes[id];
            found.extend(
                node.tied.iter().map(|&at| Held { path: path.clone(), source: Source::Argument(at) }),
            );
            // What is given to a variable of its type is on its way in.
            let copies =
                node.users.iter().filter(|&&user| matches!(self.graph.nodes[user].recipe, Recipe::Typeof(_)));
            waiting.extend(copies.map(|&user| (user, path.clone())));
            for edge in node.edges.clone() {
                match self.graph.edges[edge].kind {
                    Constraint::Part { relation, owner, part, .. } if owner == id => {
                        waiting.push((part, followed(&path, &[Step::Part(relation)])))
                    }
                    Constraint::Address { pointer, of } if of == id => {
                        waiting.push((pointer, followed(&path, &[Step::Address])))
                    }
                    Constraint::Give { from, to, how: Giving::Converted }
                        if to.node == Some(id) && !path.is_empty() =>
                    {
                        found.push(Held { path: path.clone(), source: Source::Value(self.graph.known(from)) })
                    }
                    Constraint::Call(_) => {
                        found.extend(self.held_through(edge, id, &path).unwrap_or_default())
                    }
                    _ => {}
                }
            }
        }
        found
    }

    /// What the callee puts into the argument at `id`.
    fn held_through(&mut self, edge: EdgeId, id: NodeId, path: &[Step]) -> Option<Vec<Held>> {
        let call = self.open_call(edge)?;
        let [fit] = call.candidates() else { return None };
        let at = call.arguments.iter().position(|argument| argument.node == Some(id))?;
        let lesson = fit
            .signature
            .parameters
            .get(at)?
            .strengthened
            .then(|| self.lesson(&call, fit, Level::Strongest, true))??;
        let held = lesson.held[at].iter().map(|held| {
            let value = match held.source {
                Source::Argument(position) => self.graph.known(call.arguments[position]),
                Source::Value(value) => value,
            };
            Held { path: followed(path, &held.path), source: Source::Value(value) }
        });
        Some(held.collect())
    }

    fn bound_by_values(&mut self, id: NodeId, held: &[Held]) {
        let Node { bound, floor, choice, .. } = self.graph.nodes[id];
        let Some(generic) = self.generic_in(bound) else { return };
        self.findings.open_instances.extend(choice);
        let types = self.order().types;
        let mut values: Vec<(&[Step], Value)> = Vec::new();
        for Held { path, source } in held {
            if let Source::Value(value) = *source
                && types.given_type(&value, false).is_some_and(|ty| ty != Types::VOID && ty != Types::ERROR)
                && !matches!(types.kind(value.ty), Kind::Bound(_))
                && !(types.pointee(value.ty).is_some_and(|to| types.bare(to) == Types::VOID)
                    && type_at(types, generic, path)
                        .is_some_and(|declared| types.pointee(declared).is_some()))
                && type_at(types, generic, path).is_some_and(|declared| types.has_holes(declared))
            {
                values.push((path, value));
            }
        }
        let mut holes = Map::default();
        for &(path, value) in &values {
            let declared = type_at(types, generic, path).unwrap_or(Types::ERROR);
            fill_holes(types, declared, value, &mut holes);
        }
        let mut floors = Map::default();
        floor.into_iter().for_each(|floor| fill_holes(types, generic, Value::of(floor), &mut floors));
        floors.iter().for_each(|(&hole, values)| holes.entry(hole).or_default().extend(values));
        let mut replacements: Substitution =
            holes.iter().filter_map(|(&hole, values)| Some((hole, common_type(types, values)?))).collect();
        replacements.sort();
        let filled = types.substitute(generic, &replacements);
        let mut made = Some(filled).filter(|&ty| ty != Types::ERROR && !types.has_holes(ty));
        if let Some(made) = made.filter(|&made| types.is_written(made) || floor.is_some()) {
            return self.settle_as_made(id, made);
        } else if !replacements.is_empty() {
            let Order { types, hierarchy, .. } = self.order();
            let mut known = hierarchy.below(types, generic).to_vec();
            known.retain(|&ty| !types.has_holes(ty) && !types.is_faulty(ty));
            // A hole that is given no value takes what the program's one instance has there.
            if let (None, &[only]) = (made, &known[..]) {
                let mut rest = Map::default();
                fill_holes(types, filled, Value::of(only), &mut rest);
                let rest: Substitution =
                    rest.into_iter().map(|(hole, values)| (hole, values[0].ty)).collect();
                made = Some(types.substitute(filled, &rest))
                    .filter(|&ty| ty != Types::ERROR && !types.has_holes(ty));
            }
            let has_any = !known.is_empty();
            // A struct that only looks like an instance is taken where none can be made.
            known.retain(|&ty| made.is_none() || types.generic_id(ty) == types.generic_id(generic));
            known.retain(|&ty| {
                values.iter().all(|(path, value)| {
                    type_at(types, ty, path).is_none_or(|part| types.holds_value(part, value))
                })
            });
            match made {
                Some(made) if known.is_empty() => return self.settle_as_made(id, made),
                None if known.is_empty() && has_any => return self.cannot_hold(id, filled),
                None if known.is_empty() => {}
                _ => {
                    self.note_guess(true);
                    self.graph.nodes[id].bound = self.order().below_any_of(known);
                }
            }
        }
        self.graph.nodes[id].instance = InstanceState::Bounded { made };
        // The edges that have waited may now narrow it.
        let mut waiting = vec![id];
        while let Some(node) = waiting.pop() {
            self.announce(node);
            let ends =
                self.graph.nodes[node].edges.iter().flat_map(|&edge| self.graph.edges[edge].kind.ends());
            waiting.extend(ends.filter(|&end| self.graph.nodes[end].owner == Some(node)));
        }
    }

    pub(super) fn settle_as_made(&mut self, id: NodeId, made: TypeId) {
        self.note_guess(true);
        self.judge.make_instance(made, self.graph.nodes[id].span);
        self.settle(id, made);
    }

    /// Some holes are given no value, and the instances that could supply them would lose the other values.
    fn cannot_hold(&mut self, id: NodeId, filled: TypeId) {
        let (span, shown) = (self.graph.nodes[id].span, self.judge.types().show(filled));
        let diagnostic = Diagnostic::new(
            Code::Ambiguous,
            span,
            format!("the type of {} is ambiguous", self.sources.quote(span)),
        );
        self.note_guess(false);
        self.findings.faults.push(
            diagnostic
                .label(format!("its values make it only a {shown}"))
                .help("write the instance that is meant"),
        );
        self.settle(id, Types::ERROR);
    }

    /// Warns if the instance that the program happens to have computes otherwise than the values' own would.
    pub(super) fn warn_of_coincidence(&mut self, id: NodeId, chosen: TypeId) {
        let Node { instance, span, .. } = self.graph.nodes[id];
        let types = self.judge.types();
        let Some((made, (own, taken))) = instance
            .made()
            .and_then(|made| Some((made, types.as_record(made).zip(types.as_record(chosen))?)))
        else {
            return;
        };
        let differs = |(&(_, own), &(_, taken)): (&(TypeId, TypeId), &(TypeId, TypeId))| {
            let is_counted = |ty| types.is_integer(ty) && ty != Types::CHAR && ty != Types::BOOL;
            own != taken
                && types.is_number(own)
                && types.is_number(taken)
                && !(is_counted(own) && is_counted(taken))
        };
        if !self.graph.is_probe && types.arguments(own).iter().zip(&types.arguments(taken)).any(differs) {
            let (made, chosen) = (types.show(made), types.show(chosen));
            let message =
                format!("{} is a {chosen} only because the program has one", self.sources.quote(span));
            let diagnostic = Diagnostic::new(Code::Coincidence, span, message)
                .label(format!("its values call for a {made}"));
            self.findings
                .faults
                .push(diagnostic.help(format!("write `{made}`, or `{chosen}` if that is meant")));
        }
    }
}

/// What an address points at is the place itself.
fn followed(path: &[Step], further: &[Step]) -> Vec<Step> {
    match (path.split_last(), further.split_first()) {
        (Some((Step::Address, before)), Some((Step::Part(MatchingRelation::Pointee), after))) => {
            [before, after].concat()
        }
        _ => [path, further].concat(),
    }
}

fn type_at(types: &mut Types, whole: TypeId, path: &[Step]) -> Option<TypeId> {
    path.iter().try_fold(whole, |ty, step| match *step {
        Step::Part(relation) => relation.part_of(types, ty),
        Step::Address => None,
    })
}

/// Notes what the holes of `declared` must hold for it to take the value.
fn fill_holes(types: &mut Types, declared: TypeId, value: Value, holes: &mut Map<TypeId, Vec<Value>>) {
    let pairs = match (types.kind(declared), types.kind(value.ty)) {
        (Kind::Any | Kind::Abstract(_), _) => return holes.entry(declared).or_default().push(value),
        (Kind::Pointer(own), Kind::Pointer(given) | Kind::Array(given, _))
            if types.bare(given) != Types::VOID =>
        {
            vec![(own, given)]
        }
        (Kind::Record(own), Kind::Record(given))
            if types.generic_id(declared) == types.generic_id(value.ty) =>
        {
            types
                .arguments(own)
                .into_iter()
                .zip(types.arguments(given))
                .map(|((_, own), (_, given))| (own, given))
                .collect()
        }
        _ => return,
    };
    for (own, given) in pairs {
        fill_holes(types, types.bare(own), Value::of(types.bare(given)), holes);
    }
}

/// The type that `?:` would give the values, but with no negative constant lost.
fn common_type(types: &mut Types, values: &[Value]) -> Option<TypeId> {
    let mut typed: Vec<Value> = values
        .iter()
        .map(|value| Value { ty: types.given_type(value, false).unwrap_or(value.ty), ..*value })
        .collect();
    // A null pointer takes the type of the others.
    typed.sort_by_key(|value| value.is_zero || value.ty == Types::NULL);
    let mut common = *typed.first()?;
    for value in &typed[1..] {
        common = Value {
            is_zero: common.is_zero && value.is_zero,
            ..Value::of(types.common_type(&common, value).unwrap_or(common.ty))
        };
    }
    Some(types.keeping_signs(common.ty, &typed)).filter(|&ty| ty != Types::NULL)
}
