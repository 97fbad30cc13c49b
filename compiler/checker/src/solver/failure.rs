//! Nodes that are left with no type, or with several.

use super::Solver;
use super::antichain::Bound;
use super::flow_function::MatchingRelation;
use super::syntax_graph::{Choice, Constraint, EdgeId, NodeId, Recipe};
use crate::types::{Kind, TypeId, Types};
use moot_syntax::diagnostics::{Code, Diagnostic, Note};
use moot_syntax::source::Origin;

/// A message lists no more types, and no more demands, than this.
const LISTED: usize = 5;

/// The demands that leave a node no type.
#[derive(Clone)]
pub(super) struct Clash {
    demands: Vec<Note>,
    /// A hole, and the type that it would have to hold.
    wanted: Option<(TypeId, TypeId)>,
}

impl Solver<'_> {
    /// `edge` has left the node no type. `inner` is what a callee found.
    pub(super) fn clash(&mut self, id: NodeId, edge: EdgeId, inner: Option<&Clash>) {
        let root = self.graph.root(id);
        // An instance that is yet to be made may meet what none of the program's does.
        if !self.graph.is_negotiable(id) || self.is_gathering(id) {
            return;
        }
        if let Some(made) = self.graph.nodes[root].instance.made() {
            return self.settle_as_made(root, made);
        }
        let is_parameter = self.graph.nodes[root].is_parameter;
        // With the type of its values, the next walk finds the very use that is wrong.
        let own = self.common_given(root, false).or(self.graph.nodes[root].default);
        if let Some(ty) = own.filter(|_| !is_parameter) {
            return self.settle(root, ty);
        }
        let mut clash = Clash { demands: Vec::new(), wanted: self.wanted_instance(id, edge) };
        let mut edges = vec![edge];
        let mut next = Some(id);
        while let Some(node) = next {
            edges.extend(&self.graph.nodes[node].narrowed_by);
            next = self.graph.nodes[node].owner;
        }
        edges.sort();
        edges.dedup();
        let others = edges.iter().filter(|&&it| it != edge).take(LISTED - 1).chain([&edge]);
        clash.demands = others.filter_map(|&it| self.describe(it, it == edge, root)).collect();
        if let Some(inner) = inner {
            clash.demands.extend(inner.demands.last().cloned());
            clash.wanted = inner.wanted;
        }
        if self.graph.is_probe {
            self.graph.clash = is_parameter.then_some((root, clash));
        } else if !self.is_excused(root) {
            self.inconsistent(root, clash);
        }
        self.settle(root, Types::ERROR);
    }

    fn inconsistent(&mut self, root: NodeId, clash: Clash) {
        let node = &self.graph.nodes[root];
        let (span, declared) = (node.span, self.judge.types().bare(node.declared));
        let message =
            format!("the type of {} is inconsistent: no type meets all its demands", self.subject(root));
        let mut diagnostic = Diagnostic::new(Code::Inconsistent, span, message);
        if declared != Types::ANY {
            diagnostic = diagnostic.label(format!("it must be below {}", self.judge.types().show(declared)));
        }
        diagnostic.notes.extend(clash.demands.into_iter().map(|note| Note {
            span: note.span.filter(|&it| self.sources.origin(it) == Origin::User),
            ..note
        }));
        if let Some((hole, with)) =
            clash.wanted.filter(|&(hole, _)| self.order().types.holes(declared).contains(&hole))
        {
            let instance = self.order().types.substitute(declared, &[(hole, with)]);
            if !self.judge.types().is_written(instance) {
                let instance = self.judge.types().show(instance);
                diagnostic = diagnostic.help(format!("write `{instance}`"));
            }
        }
        self.findings.faults.push(diagnostic);
    }

    /// Matches the declared type of the part that clashes with the type that is demanded of it.
    fn wanted_instance(&mut self, id: NodeId, edge: EdgeId) -> Option<(TypeId, TypeId)> {
        let part = if let Constraint::Part { part, .. } = self.graph.edges[edge].kind { part } else { id };
        let mut wanted = match self.graph.edges[edge].kind {
            Constraint::Give { from, to, .. } => {
                self.graph.known(if from.node == Some(id) { to } else { from }).ty
            }
            _ => match self.telling_members(self.graph.nodes[part].bound)[..] {
                [only] => only,
                _ => return None,
            },
        };
        let mut declared = self.judge.types().bare(self.graph.nodes[part].declared);
        loop {
            (declared, wanted) = match (self.judge.types().kind(declared), self.judge.types().kind(wanted)) {
                (Kind::Abstract(_), _) => {
                    return self.order().has_layout(wanted).then_some((declared, wanted));
                }
                (Kind::Pointer(a) | Kind::Array(a, _), Kind::Pointer(b) | Kind::Array(b, _)) => {
                    (self.judge.types().bare(a), self.judge.types().bare(b))
                }
                (Kind::Record(a), Kind::Record(b))
                    if self.judge.types().records[a].generic == self.judge.types().records[b].generic =>
                {
                    let pairs =
                        self.judge.types().arguments(a).into_iter().zip(self.judge.types().arguments(b));
                    pairs.map(|(a, b)| (a.1, b.1)).find(|(a, b)| a != b)?
                }
                _ => return None,
            };
        }
    }

    fn describe(&mut self, edge: EdgeId, is_last: bool, root: NodeId) -> Option<Note> {
        let span = self.graph.edges[edge].span;
        let text = match self.graph.edges[edge].kind.clone() {
            Constraint::Part { relation, owner, part, .. } => {
                let (owner, bound) = (self.graph.nodes[owner].span, self.graph.nodes[part].bound);
                let demanded = if is_last && bound != Bound::ANY {
                    format!(" as {}", self.show_bound(bound))
                } else {
                    String::new()
                };
                match relation {
                    MatchingRelation::Field(name) => {
                        format!("it needs the field `{}`{demanded}", &self.symbols[name])
                    }
                    MatchingRelation::Pointee if is_last => {
                        format!("{} needs an element{demanded}", self.sources.quote(owner))
                    }
                    MatchingRelation::Pointee => return None,
                }
            }
            Constraint::Give { from, to, .. } => {
                let is_source = from.node.is_some_and(|it| self.graph.root(it) == root);
                let other = self.graph.current(if is_source { to } else { from });
                let shown = match other.node {
                    Some(node) => self.show_bound(self.graph.nodes[node].bound),
                    None => self.judge.types().show(other.ty),
                };
                match is_source {
                    true => format!("{} must convert to {shown}", self.sources.quote(from.span)),
                    false => format!("{} is given {shown}", self.sources.quote(to.span)),
                }
            }
            Constraint::Below(_, ty) => format!("it is weakened to {}", self.judge.types().show(ty)),
            Constraint::Address { .. } => format!("{} points at it", self.sources.quote(span)),
            Constraint::Call(call) => match call.candidates() {
                [only] => format!("it is passed to `{}`", self.judge.show_function(only.function)),
                _ => format!("it is passed to `{}`", self.judge.types().overload_names[call.set]),
            },
        };
        Some(Note { text, span: Some(span) })
    }

    /// The members, less those that stand beside any pointer because of its conversions.
    fn telling_members(&self, bound: Bound) -> Vec<TypeId> {
        let mut members = self.members(bound).to_vec();
        let is_typed = |&ty: &TypeId| {
            self.judge.types().pointee(ty).is_some_and(|to| self.judge.types().bare(to) != Types::VOID)
        };
        if members.iter().any(is_typed) {
            members.retain(|it| {
                is_typed(it)
                    || !(self.judge.types().pointee(*it).is_some() || [Types::BOOL, Types::NULL].contains(it))
            });
        }
        members
    }

    fn show_bound(&mut self, bound: Bound) -> String {
        let members = self.telling_members(bound);
        if members.contains(&Types::INT) && members.contains(&Types::DOUBLE) && members.contains(&Types::CHAR)
        {
            return "a number".into();
        }
        self.list_types(&members, " or ")
    }

    /// The user's own types come first.
    fn list_types(&self, types: &[TypeId], separator: &str) -> String {
        let mut types = types.to_vec();
        types.sort_by_key(|&ty| match self.judge.types().kind(ty) {
            Kind::Record(id)
                if self.sources.origin(self.judge.types().generic_of(id).span) != Origin::Prelude =>
            {
                0
            }
            _ if [Types::INT, Types::DOUBLE].contains(&ty) => 1,
            _ => 2,
        });
        let shown: Vec<String> = types.iter().take(LISTED).map(|&it| self.judge.types().show(it)).collect();
        match types.len().saturating_sub(LISTED) {
            0 => shown.join(separator),
            more => format!("{}, and {more} more", shown.join(separator)),
        }
    }

    fn subject(&self, id: NodeId) -> String {
        let node = &self.graph.nodes[id];
        match node.choice {
            Some(Choice::Result) => format!("the result of {}", self.sources.quote(node.span)),
            Some(Choice::Cursor(_)) => format!("the iterator over {}", self.sources.quote(node.span)),
            _ => self.sources.quote(node.span),
        }
    }

    pub(super) fn ambiguous(&mut self, id: NodeId) {
        if let Some(made) = self.graph.nodes[id].instance.made() {
            return self.settle_as_made(id, made);
        } else if !self.is_excused(id) {
            self.note_guess(false);
            let node = &self.graph.nodes[id];
            let (span, bound, is_call) = (node.span, node.bound, node.recipe != Recipe::None);
            let foreign = node
                .givens
                .iter()
                .map(|it| self.graph.current(it.value))
                .find(|it| it.ty == Types::FOREIGN_VALUE);
            let candidates = self.order().weakest_with_layout(bound);
            let (code, state) = if candidates.is_empty() {
                (Code::Inconsistent, "inconsistent")
            } else {
                (Code::Ambiguous, "ambiguous")
            };
            let diagnostic =
                Diagnostic::new(code, span, format!("the type of {} is {state}", self.subject(id)));
            let diagnostic = match foreign {
                Some(foreign) => diagnostic.help(format!(
                    "{} is foreign, so it cannot settle a `+`: cast it, or write the type",
                    self.sources.quote(foreign.span)
                )),
                None if candidates.is_empty() => {
                    let shown = self.show_bound(bound);
                    diagnostic
                        .note(format!("the program has no type with a layout below {shown}"))
                        .help("write the instance that is meant")
                }
                None => {
                    let label = if bound == Bound::ANY {
                        "nothing demands a type of it".into()
                    } else {
                        format!("it could be {}", self.list_types(&candidates, ", "))
                    };
                    diagnostic.label(label).help(if is_call {
                        "cast it, or give it to a variable of the type that is meant"
                    } else {
                        "write the type that is meant"
                    })
                }
            };
            self.findings.faults.push(diagnostic);
        }
        self.settle(id, Types::ERROR);
    }

    /// Reports a call whose context leaves one of its holes open.
    pub(super) fn report_unbound(&mut self) -> bool {
        while let Some(id) = self.graph.agenda.unbound.pop() {
            let (Some(hole), true) = (self.graph.nodes[id].unbound, self.is_open_choice(id)) else {
                continue;
            };
            if !self.is_excused(id) {
                self.note_guess(false);
                let node = &self.graph.nodes[id];
                let (span, hole, bound) = (node.span, self.judge.types().show(hole), node.bound);
                let help = format!(
                    "bind it by the result: give that to a variable whose type is written, such as {} with `{hole}` filled in",
                    self.show_bound(bound)
                );
                self.findings.faults.push(
                    Diagnostic::new(Code::Hole, span, format!("nothing in this call binds `{hole}`"))
                        .help(help),
                );
            }
            self.settle(id, Types::ERROR);
            return true;
        }
        false
    }

    /// Whether a fault that is connected to the node has been reported. Afterwards all those nodes are excused.
    fn is_excused(&mut self, id: NodeId) -> bool {
        let graph = &mut *self.graph;
        let (mut waiting, mut seen, mut is_excused) =
            (vec![id], moot_syntax::collections::Set::default(), false);
        while let Some(next) = waiting.pop() {
            if !seen.insert(next) {
                continue;
            } else if graph.nodes[next].excused && !graph.is_own_fault(id, graph.open(next)) {
                is_excused = true;
                continue;
            }
            let node = &graph.nodes[next];
            waiting.extend(
                node.edges
                    .iter()
                    .flat_map(|&it| graph.edges[it].kind.ends())
                    .chain(node.users.iter().copied()),
            );
            waiting.extend(
                node.operands.iter().chain(node.givens.iter().map(|it| &it.value)).filter_map(|it| it.node),
            );
        }
        for it in seen {
            graph.nodes[it].excused = true;
        }
        is_excused
    }
}
