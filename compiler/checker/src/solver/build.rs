//! How nodes and edges are added to a syntax graph. Each method does nothing for a value that is settled.

use super::antichain::Bound;
use super::calls::Call;
use super::flow_function::MatchingRelation;
use super::instances::InstanceState;
use super::syntax_graph::{Choice, Constraint, Given, Giving, Node, NodeId, Recipe, SyntaxGraph, Undecided};
use crate::types::{OverloadsId, TypeId, Types};
use crate::value::Value;
use moot_syntax::ast::LocalId;
use moot_syntax::collections::Map;
use moot_syntax::source::Span;

impl SyntaxGraph {
    /// The graph of a body that is solved only for what it teaches a caller.
    pub fn for_probe(gathers: bool) -> Self {
        Self { is_probe: true, gathers, ..Self::default() }
    }

    /// A place whose type is to be chosen within `bound`.
    pub fn add_choice(&mut self, choice: Choice, declared: TypeId, bound: Bound, span: Span) -> Value {
        let id = self.add(span, Recipe::None, &[]);
        let node = &mut self.nodes[id];
        (node.choice, node.declared, node.bound) = (Some(choice), declared, bound);
        if choice == Choice::Result {
            self.result = Some(id);
        }
        self.open(id)
    }

    /// A parameter of a callee whose body is solved for what it teaches the caller.
    pub fn add_parameter(&mut self, local: LocalId, declared: TypeId, bound: Bound, span: Span) -> Value {
        let value = self.add_choice(Choice::Local(local), declared, bound, span);
        self.change(value, |node| node.is_parameter = true);
        value
    }

    /// A value that follows from its operands.
    pub fn add_derived(&mut self, span: Span, recipe: Recipe, operands: &[Value]) -> Value {
        let node = self.add(span, recipe, operands);
        self.open(node)
    }

    /// A field or an element of `owner` that no expression names.
    pub fn add_part(
        &mut self,
        types: &mut Types,
        relation: MatchingRelation,
        owner: Value,
        span: Span,
    ) -> Value {
        let part = self.add_derived(span, Recipe::None, &[]);
        self.relate(types, relation, owner, part, false);
        part
    }

    /// With `built_in_only`, an overload may give the operator another meaning for structs.
    pub fn relate(
        &mut self,
        types: &mut Types,
        relation: MatchingRelation,
        owner: Value,
        part: Value,
        built_in_only: bool,
    ) {
        let (Some(owner), Some(part)) = (owner.node, part.node) else { return };
        let whole = types.bare(self.nodes[owner].declared);
        let node = &mut self.nodes[part];
        (node.owner, node.declared) = (Some(owner), relation.part_of(types, whole).unwrap_or(Types::ANY));
        node.is_part = true;
        let span = node.span;
        self.connect(Constraint::Part { relation, owner, part, built_in_only }, span);
    }

    pub fn point_at(&mut self, pointer: Value, of: Value) {
        let (Some(pointer), Some(of)) = (pointer.node, of.node) else { return };
        (self.nodes[pointer].owner, self.nodes[pointer].is_part) = (Some(of), self.nodes[of].is_part);
        self.connect(Constraint::Address { pointer, of }, self.nodes[pointer].span);
    }

    pub fn keep_below(&mut self, value: Value, ty: TypeId, span: Span) {
        if let Some(node) = value.node {
            self.connect(Constraint::Below(node, ty), span);
        }
    }

    /// `from` goes to the place `to`. Either may be settled.
    pub fn give(&mut self, from: Value, to: Value, how: Giving) {
        self.connect(Constraint::Give { from, to, how }, from.span);
    }

    /// Counts `value` among those whose common type a choice takes. `is_operand` is for `+=` and the like.
    pub fn add_given(&mut self, place: Value, value: Value, is_operand: bool) {
        if let Some(id) = place.node.filter(|&id| self.nodes[id].choice.is_some()) {
            self.nodes[id].givens.push(Given { value, is_operand });
            if let Some(given) = value.node {
                self.nodes[given].users.push(id);
            }
        }
    }

    pub fn call(&mut self, set: OverloadsId, arguments: &[Value], result: Value) {
        if let Some(result) = result.node {
            self.connect(
                Constraint::Call(Box::new(Call::new(set, arguments, result))),
                self.nodes[result].span,
            );
        }
    }

    /// The call has settled arguments, but no result yet. `is_provisional` says that the body will be typed again.
    pub fn leave_undecided(&mut self, call: NodeId, undecided: Undecided, is_provisional: bool) {
        let node = &mut self.nodes[call];
        match (undecided, node.recipe) {
            (Undecided::Context { bound, default, is_firm }, Recipe::Expr(expr, _)) => {
                if is_firm {
                    node.instance = InstanceState::Firm;
                }
                (node.choice, node.bound, node.default) = (Some(Choice::Expr(expr)), bound, default)
            }
            (Undecided::Unbound { bound, hole }, Recipe::Expr(expr, _)) => {
                (node.choice, node.bound, node.unbound) = (Some(Choice::Expr(expr)), bound, Some(hole));
                self.agenda.unbound.push(call);
            }
            _ => (node.recipe, node.excused) = (Recipe::Recursion, node.excused || is_provisional),
        }
    }

    /// What the choice becomes if nothing demands otherwise.
    pub fn set_default(&mut self, choice: Value, default: Option<TypeId>) {
        self.change(choice, |node| node.default = default);
    }

    pub fn set_recipe(&mut self, value: Value, recipe: Recipe) {
        self.change(value, |node| node.recipe = recipe);
    }

    /// The parameter at `position` has the type of `value`.
    pub fn tie(&mut self, value: Value, position: usize) {
        self.change(value, |node| node.tied.push(position));
    }

    /// Says what each choice must be wide enough for.
    pub fn set_floors(&mut self, floors: &Map<Choice, TypeId>) {
        for node in &mut self.nodes {
            node.floor = node.choice.and_then(|choice| floors.get(&choice).copied());
        }
    }

    /// A fault has cost these values some of their constraints.
    pub fn excuse(&mut self, values: &[Value]) {
        for &value in values {
            self.change(value, |node| node.excused = true);
        }
    }

    /// The type of an open value as it is written, or as it follows from that of its owner.
    pub fn declared(&self, value: Value) -> TypeId {
        value.node.map_or(value.ty, |node| self.nodes[node].declared)
    }

    /// The first operand of an open value, if it follows from its operands in this way.
    pub fn operand_of(&self, value: Value, recipe: Recipe) -> Option<Value> {
        let node = &self.nodes[value.node?];
        if node.recipe == recipe { node.operands.first().copied() } else { None }
    }

    fn change(&mut self, value: Value, change: impl FnOnce(&mut Node)) {
        if let Some(node) = value.node {
            change(&mut self.nodes[node]);
        }
    }
}
