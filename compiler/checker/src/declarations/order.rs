//! The order in which globals are initialised: each after those that it reads, and otherwise as they are written.

use super::Declarer;
use crate::body::{Body, Referent};
use crate::instances::InstanceId;
use crate::types::Kind;
use moot_syntax::ast::{ExprId, ExprKind, GlobalId};
use moot_syntax::collections::{Map, Set};
use moot_syntax::diagnostics::{Code, Diagnostic};
use moot_syntax::limits;
use moot_syntax::operator::Unary;
use moot_syntax::source::Origin;
use std::sync::Arc;

/// Something that an initialiser may come to.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Node {
    Global(GlobalId),
    Function(InstanceId),
}

/// A depth-first search, which ranks each global after all that it comes to.
#[derive(Default)]
struct Search {
    /// Whether each node that has been met is finished.
    met: Map<Node, bool>,
    /// The nodes that are not, each with whether it is certainly read or called from the one before.
    path: Vec<(Node, bool)>,
    order: Vec<GlobalId>,
}

impl Declarer<'_, '_> {
    pub fn order_globals(&mut self) {
        let mut search = Search::default();
        for id in GlobalId::all(&self.ast.globals) {
            // Any other has its value before the program starts.
            if self.is_computed(id) {
                self.visit(Node::Global(id), true, &mut search);
            }
        }
        let mut ranks: Vec<u32> = (0..self.ast.globals.len() as u32).collect();
        // The computed globals change places among themselves.
        let mut places = search.order.clone();
        places.sort();
        for (id, place) in search.order.into_iter().zip(places) {
            ranks[id] = place.0;
        }
        self.session.declarations.global_ranks = ranks;
    }

    /// Whether the running program may compute the global's first value.
    fn is_computed(&self, id: GlobalId) -> bool {
        let declarations = &self.session.declarations;
        let is_known = declarations.globals[id].done().is_some_and(|(_, value)| !value.at_run_time);
        let is_foreign = declarations.globals[id]
            .done()
            .is_some_and(|(ty, _)| self.session.types.is_foreign(self.session.types.stored(*ty)));
        let runs = |body: &Arc<Body>| {
            let mut exprs = body.exprs.iter();
            exprs.any(|(id, typed)| {
                typed.has_effects
                    || matches!(self.ast.exprs[id].kind, ExprKind::Call { .. })
                    || (matches!(typed.referent, Referent::Global(_)) && typed.at_run_time)
            })
        };
        !is_known
            && !self.session.is_only_declared(id)
            && (is_foreign || declarations.global_bodies[id].as_ref().is_some_and(runs))
    }

    /// What the node's own text mentions, and whether it certainly reads or calls that.
    fn successors(&self, node: Node) -> Vec<(Node, bool)> {
        let body = match node {
            Node::Global(id) => self.session.declarations.global_bodies[id].clone().unwrap_or_default(),
            Node::Function(id) => self.session.instances[id].body.clone(),
        };
        let (mut unread, mut found) = (Set::default(), Vec::new());
        for (id, _) in body.exprs.iter() {
            if let ExprKind::Unary(Unary::Address, operand)
            | ExprKind::Size(operand)
            | ExprKind::Alignment(operand) = self.ast.exprs[id].kind
            {
                let span = self.ast.exprs[operand].span;
                unread.extend(
                    (0..=operand.0)
                        .rev()
                        .map(ExprId)
                        .take_while(|&part| span.contains(self.ast.exprs[part].span)),
                );
            }
        }
        for (id, typed) in body.exprs.iter() {
            match typed.referent {
                Referent::Global(global) => {
                    let is_array = matches!(self.session.types.kind(typed.ty), Kind::Array(..));
                    found.push((
                        Node::Global(global),
                        !(unread.contains(&id) || (is_array && node == Node::Global(global))),
                    ))
                }
                Referent::Callee { instance, .. } => found.push((Node::Function(instance), true)),
                _ => {}
            }
        }
        // A global that only points at a function does not call it, though whoever reads the global may.
        let calls = found.iter().any(|(next, _)| matches!(next, Node::Function(_)));
        if calls || !matches!(node, Node::Global(id) if self.is_computed(id)) {
            found.extend(body.calls.iter().map(|&(instance, _)| (Node::Function(instance), false)));
        }
        found
    }

    fn visit(&mut self, node: Node, is_certain: bool, search: &mut Search) {
        match search.met.get(&node) {
            Some(false) if is_certain => return self.warn_of_cycle(node, search),
            Some(_) => return,
            None if limits::stack_is_low() => return,
            None => {}
        }
        let computed = match node {
            Node::Global(id) if self.is_computed(id) => Some(id),
            _ => None,
        };
        // What stands above it in its file goes first too, unless that reads what is waiting.
        for earlier in computed
            .filter(|_| !search.path.is_empty())
            .map_or(Vec::new(), |id| self.waiting_above(id, search))
        {
            if !self.comes_to_unfinished(Node::Global(earlier), node, search) {
                self.visit(Node::Global(earlier), false, search);
            }
        }
        search.met.insert(node, false);
        search.path.push((node, is_certain));
        for (next, is_certain) in self.successors(node) {
            self.visit(next, is_certain, search);
        }
        search.path.pop();
        search.met.insert(node, true);
        search.order.extend(computed);
    }

    /// The computed globals above it in its file that have not been met, from the top.
    fn waiting_above(&self, id: GlobalId, search: &Search) -> Vec<GlobalId> {
        let file = self.ast.globals[id].span.file;
        let above =
            (0..id.0).rev().map(GlobalId).take_while(|&other| self.ast.globals[other].span.file == file);
        let computed = above.filter(|&other| self.is_computed(other));
        let mut waiting: Vec<GlobalId> =
            computed.take_while(|&other| !search.met.contains_key(&Node::Global(other))).collect();
        waiting.reverse();
        waiting
    }

    fn comes_to_unfinished(&self, start: Node, next: Node, search: &Search) -> bool {
        let (mut waiting, mut seen) = (vec![start], Set::default());
        while let Some(node) = waiting.pop() {
            match search.met.get(&node) {
                _ if node == next => return true,
                Some(false) => return true,
                None if seen.insert(node) => {
                    waiting.extend(self.successors(node).into_iter().map(|(node, _)| node))
                }
                _ => {}
            }
        }
        false
    }

    /// The search has come back to `node`.
    fn warn_of_cycle(&mut self, node: Node, search: &Search) {
        let start = search.path.iter().rposition(|&(other, _)| other == node).unwrap_or(0);
        let cycle = &search.path[start..];
        let mut globals =
            cycle.iter().filter_map(|&(node, _)| if let Node::Global(id) = node { Some(id) } else { None });
        let Some(first) =
            globals.clone().next().filter(|_| cycle[1..].iter().all(|&(_, is_certain)| is_certain))
        else {
            return;
        };
        if !globals.all(|id| self.is_computed(id)) {
            return;
        }
        let name_of = |node| match node {
            Node::Global(id) => self.ast.globals[id].name,
            Node::Function(id) => self.ast.functions[self.session.instances[id].function].name,
        };
        let own = name_of(Node::Global(first));
        let message = format!(
            "`{}` is read before it has its value: its initialiser depends on it",
            &self.symbols[own.symbol]
        );
        let mut diagnostic = Diagnostic::new(Code::InitialisationOrder, own.span, message);
        let others = cycle
            .iter()
            .map(|&(node, _)| name_of(node))
            .filter(|name| name.span != own.span && self.sources.origin(name.span) == Origin::User);
        for name in others.take(4) {
            diagnostic = diagnostic.note_at(name.span, format!("through `{}`", &self.symbols[name.symbol]));
        }
        self.session
            .diagnostics
            .push(diagnostic.help("start it from a constant, and assign to it in a function"));
    }
}
