//! The syntax graph of one body, as far as its types are open. What is settled is an operand, and needs no node.

use super::antichain::Bound;
use super::calls::Call;
use super::failure::Clash;
use super::flow_function::MatchingRelation;
use super::instances::{Held, InstanceState};
use super::queue::Queue;
use crate::types::{OverloadsId, TypeId, Types};
use crate::value::Value;
use moot_syntax::ast::{ExprId, LocalId, TypeNameId};
use moot_syntax::collections::Map;
use moot_syntax::source::Span;
use std::collections::VecDeque;

moot_syntax::ids!(NodeId, EdgeId);

#[derive(Default)]
pub struct SyntaxGraph {
    pub(super) nodes: Vec<Node>,
    pub(super) edges: Vec<Edge>,
    pub(super) result: Option<NodeId>,
    /// The body is solved only for what it teaches a caller.
    pub(super) is_probe: bool,
    /// In a probe: the parameters stand for open instances, so what they must hold is gathered.
    pub(super) gathers: bool,
    /// What each of those must hold, once the graph is solved.
    pub(super) held: Map<NodeId, Vec<Held>>,
    /// The edges whose ends have changed.
    pub(super) worklist: VecDeque<EdgeId>,
    /// The choices that flow has left one type, and the expressions whose operands are settled.
    pub(super) ready: VecDeque<NodeId>,
    pub(super) agenda: Agenda,
    /// Types are settled that only another walk can carry further.
    pub(super) wants_walk: bool,
    /// In a probe, the parameter that no type can satisfy.
    pub(super) clash: Option<(NodeId, Clash)>,
}

/// Where each rule may newly apply, so that none has to search the graph.
#[derive(Default)]
pub(super) struct Agenda {
    pub common: Queue<NodeId>,
    /// Expressions that depend on their own value.
    pub circular: Queue<NodeId>,
    pub strongest: Queue<EdgeId>,
    /// Open instances: those to look at, those that are given no value, and those that wait for one.
    pub instances: [Queue<NodeId>; 3],
    /// By the level of the probe.
    pub probes: [Queue<EdgeId>; 3],
    /// The second set is for the variables that still wait for a value that they are given.
    pub placed: [Queue<(NodeId, EdgeId)>; 2],
    pub weakest: [Queue<NodeId>; 2],
    pub impatient: Queue<NodeId>,
    /// No choice before this node is open.
    pub abandoned: usize,
    pub unbound: Vec<NodeId>,
}

pub(super) struct Node {
    pub span: Span,
    pub bound: Bound,
    /// The type as it is written, or as it follows from that of `owner`.
    pub declared: TypeId,
    /// Set once it is settled and all that it depends on is.
    pub value: Option<Value>,
    pub recipe: Recipe,
    pub operands: Vec<Value>,
    /// The nodes that have it as an operand, and the choices that are given it.
    pub users: Vec<NodeId>,
    /// The node of which it is a field or an element.
    pub owner: Option<NodeId>,
    pub edges: Vec<EdgeId>,
    /// The edges that have narrowed its bound, for messages.
    pub narrowed_by: Vec<EdgeId>,
    /// Set if a type is chosen for it.
    pub choice: Option<Choice>,
    /// It is a parameter of a callee that is probed, and so stands for the caller's variable.
    pub is_parameter: bool,
    /// What it must be wide enough for.
    pub floor: Option<TypeId>,
    pub instance: InstanceState,
    /// It is a field or an element of its owner, or the address of one.
    pub is_part: bool,
    /// The positions of the parameters whose type is tied to its own.
    pub tied: Vec<usize>,
    /// What it becomes if nothing demands otherwise.
    pub default: Option<TypeId>,
    /// It is a call that needs its context to bind this hole, so no type is guessed for it.
    pub unbound: Option<TypeId>,
    pub givens: Vec<Given>,
    /// How many of the first givens need no more waiting for.
    pub awaited: usize,
    /// Nodes that depend on one another share it.
    pub cycle: u32,
    /// A fault nearby has been reported, so its being open is no news.
    pub excused: bool,
}

/// How a node's value follows from its operands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Recipe {
    /// It is a choice, or only a step between two edges.
    None,
    Expr(ExprId, Form),
    /// A call that the source does not spell out.
    Call(OverloadsId),
    /// A variable that is declared with `typeof` of the one operand.
    Typeof(TypeNameId),
    /// Its type is written in terms of the operands, so only another walk can find it.
    Blocked,
    /// An array whose elements' type is the one operand's.
    Array,
    /// A call that waits for the result of an unfinished instance.
    Recursion,
}

/// All that the rules need to know of an expression.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    /// `&&` or `||`.
    Test,
    /// `?:`.
    Conditional,
    Other,
}

#[derive(Clone, Copy)]
pub(super) struct Given {
    pub value: Value,
    /// It is the operand of `+=` or the like.
    pub is_operand: bool,
}

pub(super) struct Edge {
    pub kind: Constraint,
    pub span: Span,
    pub queued: bool,
}

#[derive(Clone)]
pub(super) enum Constraint {
    /// With `built_in_only`, an overload may give the operator another meaning for structs.
    Part {
        relation: MatchingRelation,
        owner: NodeId,
        part: NodeId,
        built_in_only: bool,
    },
    Address {
        pointer: NodeId,
        of: NodeId,
    },
    Give {
        from: Value,
        to: Value,
        how: Giving,
    },
    Below(NodeId, TypeId),
    Call(Box<Call>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Giving {
    Converted,
    /// By reference.
    Exact,
    /// It demands nothing, but suggests a type.
    Cast,
}

/// A place where a type is chosen.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Choice {
    Local(LocalId),
    /// A cast with `+`, or a call whose result its context picks.
    Expr(ExprId),
    /// The cursor of the range `for` over this container.
    Cursor(ExprId),
    Result,
    /// The global whose initialiser is being typed.
    Global,
}

/// Why a call whose arguments are settled has no result yet.
#[derive(Clone, Copy)]
pub enum Undecided {
    /// The context picks among these. `default` is what the callee takes if left to itself, and
    /// `is_firm` says that this is an instance which it chose for the values in it.
    Context { bound: Bound, default: Option<TypeId>, is_firm: bool },
    /// The context must pick one of these, since nothing else binds the callee's hole.
    Unbound { bound: Bound, hole: TypeId },
    /// The callee's own result is still being inferred.
    Recursion,
}

impl SyntaxGraph {
    pub fn is_empty(&self) -> bool {
        self.nodes.is_empty()
    }

    pub fn first_span(&self) -> Option<Span> {
        self.nodes.first().map(|it| it.span)
    }

    pub fn first_recursion(&self) -> Option<Span> {
        self.nodes.iter().find(|it| it.recipe == Recipe::Recursion).map(|it| it.span)
    }

    /// The types that the node can still have.
    pub fn bound(&self, node: NodeId) -> Bound {
        self.nodes[node].bound
    }

    pub fn result(&self) -> Option<NodeId> {
        self.result
    }

    /// Whether types are settled that only another walk can carry further.
    pub fn wants_walk(&self) -> bool {
        self.wants_walk
    }

    pub fn add(&mut self, span: Span, recipe: Recipe, operands: &[Value]) -> NodeId {
        let node = Node {
            span,
            bound: Bound::ANY,
            declared: Types::ANY,
            value: None,
            recipe,
            operands: operands.into(),
            users: Vec::new(),
            owner: None,
            edges: Vec::new(),
            narrowed_by: Vec::new(),
            choice: None,
            is_parameter: false,
            floor: None,
            instance: InstanceState::Gathering,
            is_part: false,
            tied: Vec::new(),
            default: None,
            unbound: None,
            givens: Vec::new(),
            awaited: 0,
            cycle: 0,
            excused: false,
        };
        let id = NodeId::push(&mut self.nodes, node);
        for operand in operands.iter().filter_map(|it| it.node) {
            self.nodes[operand].users.push(id);
        }
        id
    }

    pub(super) fn connect(&mut self, kind: Constraint, span: Span) {
        let ends = kind.ends();
        let id = EdgeId::push(&mut self.edges, Edge { kind, span, queued: true });
        for end in ends {
            self.nodes[end].edges.push(id);
        }
        self.worklist.push_back(id);
    }

    /// The open value that stands for the node in the walk.
    pub fn open(&self, node: NodeId) -> Value {
        Value { node: Some(node), lvalue: true, at_run_time: true, ..Value::ERROR.at(self.nodes[node].span) }
    }

    /// The value with its type, if that is settled by now.
    pub(super) fn current(&self, value: Value) -> Value {
        match value.node.and_then(|it| self.nodes[it].value) {
            Some(settled) => {
                Value { span: value.span, expr: value.expr, weakened: value.weakened, ..settled }
            }
            None => value,
        }
    }

    /// As `current`, but one type left by flow is enough.
    pub(super) fn known(&self, value: Value) -> Value {
        let value = self.current(value);
        match value.node.and_then(|it| self.nodes[it].bound.exact()) {
            Some(ty) => Value { ty, node: None, ..value },
            None => value,
        }
    }

    /// The variable, call or cast that the node is a part of.
    pub(super) fn root(&self, mut node: NodeId) -> NodeId {
        while let Some(owner) = self.nodes[node].owner {
            node = owner;
        }
        node
    }

    /// Whether demands on the node can still sway a choice.
    pub(super) fn is_negotiable(&self, node: NodeId) -> bool {
        let root = &self.nodes[self.root(node)];
        root.choice.is_some() && root.value.is_none()
    }

    /// Whether an operand that is still open depends on the node itself.
    pub(super) fn is_circular(&self, id: NodeId) -> bool {
        let node = &self.nodes[id];
        node.operands
            .iter()
            .filter_map(|&it| self.current(it).node)
            .any(|it| self.nodes[it].cycle == node.cycle)
    }

    /// Whether the value is faulty and depends on the node. If the node were given up for it, the next walk
    /// would have no type at which to find that fault.
    pub(super) fn is_own_fault(&self, id: NodeId, value: Value) -> bool {
        let is_own = |node: &Node| node.cycle == self.nodes[id].cycle && node.choice.is_none();
        value.node.is_some_and(|node| is_own(&self.nodes[node])) && self.current(value).is_error()
    }

    /// Whether it is given a value that is still open and does not depend on it.
    pub(super) fn is_waiting(&mut self, id: NodeId) -> bool {
        while let Some(&given) = self.nodes[id].givens.get(self.nodes[id].awaited) {
            if self.known(given.value).node.is_some_and(|it| self.nodes[it].cycle != self.nodes[id].cycle) {
                return true;
            }
            self.nodes[id].awaited += 1;
        }
        false
    }

    /// Numbers the strongly connected components of "depends on", by Tarjan's algorithm.
    pub(super) fn find_cycles(&mut self) {
        const UNSEEN: u32 = u32::MAX;
        let (mut order, mut lowest) = (vec![UNSEEN; self.nodes.len()], vec![0; self.nodes.len()]);
        let (mut open, mut count) = (Vec::new(), 0);
        for it in &mut self.nodes {
            it.cycle = UNSEEN;
        }
        for start in NodeId::all(&self.nodes) {
            let mut path: Vec<(NodeId, usize)> =
                (order[start] == UNSEEN).then_some((start, 0)).into_iter().collect();
            while let Some((id, next)) = path.pop() {
                if next == 0 {
                    (order[id], lowest[id], count) = (count, count, count + 1);
                    open.push(id);
                }
                let Some(needed) = self.dependency(id, next) else {
                    if lowest[id] == order[id] {
                        while let Some(member) = open.pop_if(|it| order[*it] >= order[id]) {
                            self.nodes[member].cycle = order[id];
                        }
                    }
                    if let Some(&(above, _)) = path.last() {
                        lowest[above] = lowest[above].min(lowest[id]);
                    }
                    continue;
                };
                path.push((id, next + 1));
                match needed {
                    Some(needed) if order[needed] == UNSEEN => path.push((needed, 0)),
                    Some(needed) if self.nodes[needed].cycle == UNSEEN => {
                        lowest[id] = lowest[id].min(order[needed])
                    }
                    _ => {}
                }
            }
        }
    }

    /// `None` past the last, and `Some(None)` for one that is settled.
    fn dependency(&self, id: NodeId, at: usize) -> Option<Option<NodeId>> {
        let node = &self.nodes[id];
        match node.recipe {
            Recipe::Recursion => (at == 0).then_some(self.result),
            Recipe::None => node.givens.get(at).map(|it| it.value.node),
            _ => node.operands.get(at).map(|it| it.node),
        }
    }
}

impl Constraint {
    pub fn ends(&self) -> Vec<NodeId> {
        match self {
            &Self::Part { owner: a, part: b, .. } | &Self::Address { pointer: a, of: b } => vec![a, b],
            Self::Give { from, to, .. } => from.node.into_iter().chain(to.node).collect(),
            Self::Below(node, _) => vec![*node],
            Self::Call(call) => call.arguments.iter().filter_map(|it| it.node).chain([call.result]).collect(),
        }
    }
}
