//! What the walk adds to the graph where it meets an open type.

use super::antichain::Bound;
use super::calls::Call;
use super::flow::Relation;
use super::graph::{Demand, Given, Giving, NodeId, Recipe};
use crate::types::{Kind, OverloadsId, TypeId, Types};
use crate::typing::Checker;
use crate::typing::calls::Passing;
use crate::typing::frame::{Choice, Undecided};
use crate::typing::value::Value;
use moot_syntax::ast::{Base, Designator, ExprId, ExprKind, Layer, Qualifiers, TypeNameId};
use moot_syntax::operator::Unary;
use moot_syntax::source::Span;

impl Checker<'_> {
    /// A place whose type is to be chosen below `declared`.
    pub(in crate::typing) fn open_variable(&mut self, choice: Choice, declared: TypeId, span: Span) -> Value {
        let widest = self.widest(self.types.bare(declared));
        let bound = self.order().below(widest);
        self.open_within(choice, declared, bound, span)
    }

    pub(super) fn open_within(
        &mut self,
        choice: Choice,
        declared: TypeId,
        bound: Bound,
        span: Span,
    ) -> Value {
        let id = self.frame.graph.add(span, Recipe::None, &[]);
        let node = &mut self.frame.graph.nodes[id];
        (node.choice, node.declared, node.bound) = (Some(choice), declared, bound);
        self.frame.graph.open(id)
    }

    /// The type that subsumes all that `ty+` admits.
    pub(super) fn widest(&mut self, ty: TypeId) -> TypeId {
        match self.types.pointee(ty) {
            Some(to) if self.types.bare(to) == Types::ANY => self.pointer_to_constant(to),
            _ => ty,
        }
    }

    pub(in crate::typing) fn pointer_to_constant(&mut self, to: TypeId) -> TypeId {
        let to = self.types.qualified(to, Qualifiers::CONST);
        self.types.pointer(to)
    }

    pub(in crate::typing) fn open_array(&mut self, element: Value, declared: TypeId) -> Value {
        let is_flat = matches!(self.types.kind(declared), Kind::Array(inner, _) if !matches!(self.types.kind(inner), Kind::Array(..)));
        let node = self.frame.graph.add(
            element.span,
            if is_flat { Recipe::Array } else { Recipe::Blocked },
            &[element],
        );
        self.frame.graph.open(node)
    }

    pub(in crate::typing) fn open_cast(
        &mut self,
        id: ExprId,
        declared: TypeId,
        operand: Value,
        own: Option<TypeId>,
    ) -> Value {
        let cast = self.open_variable(Choice::Expr(id), declared, self.ast.exprs[id].span);
        if let Some(node) = cast.node {
            self.frame.graph.nodes[node].default = own;
        }
        if operand.is_open() {
            self.add_given(cast, operand, true);
        } else if operand.ty == Types::BRACES {
            self.give_to_open(operand, cast, false);
        }
        cast
    }

    pub(in crate::typing) fn open_result(&mut self, declared: TypeId, returns: &[Value], span: Span) {
        let result = self.open_variable(Choice::Result, declared, span);
        self.frame.graph.result = result.node;
        let void = returns.is_empty().then_some(Value::of(Types::VOID).at(span));
        for &value in returns.iter().chain(&void) {
            self.give_to_open(value, result, self.passing(declared) != Passing::Value);
        }
    }

    /// `value`, unless the type that was just resolved depends on open values.
    pub(in crate::typing) fn unless_blocked(&mut self, value: Value, span: Span) -> Value {
        if self.frame.open_operands.is_empty() {
            return value;
        }
        let operands = std::mem::take(&mut self.frame.open_operands);
        let node = self.frame.graph.add(span, Recipe::Blocked, &operands);
        self.frame.graph.open(node)
    }

    /// A variable that is `typeof(e)` under pointers and references needs no other walk for its type.
    pub(in crate::typing) fn follow_operand(&mut self, blocked: Value, name: TypeNameId) {
        let (specifier, layers) = (self.ast.specifier_of(name), &self.ast.type_names[name].layers);
        let is_plain = matches!(specifier.base, Base::Typeof(_))
            && !specifier.strengthened
            && layers.iter().all(|it| matches!(it, Layer::Pointer(_) | Layer::Reference));
        if let Some(node) = blocked.node.filter(|_| is_plain) {
            self.frame.graph.nodes[node].recipe = Recipe::Typeof(name);
        }
    }

    /// A fault has cost these values some of their demands.
    pub(in crate::typing) fn excuse(&mut self, values: &[Value]) {
        for node in values.iter().filter_map(|it| it.node) {
            self.frame.graph.nodes[node].excused = true;
        }
    }

    pub(in crate::typing) fn demand_below(&mut self, value: Value, ty: TypeId, span: Span) {
        if let Some(node) = value.node {
            self.frame.graph.connect(Demand::Below(node, ty), span);
        }
    }

    /// An open value goes to a place of settled type.
    pub(in crate::typing) fn give_open(&mut self, value: Value, declared: TypeId) {
        let how =
            if self.passing(declared) == Passing::Reference { Giving::Exact } else { Giving::Converted };
        let to = Value::of(self.types.bare(declared));
        if to.is_error() {
            self.excuse(&[value]);
        }
        self.frame.graph.connect(Demand::Give { from: value, to, how }, value.span);
    }

    pub(in crate::typing) fn cast_open(&mut self, value: Value, to: TypeId) {
        self.frame
            .graph
            .connect(Demand::Give { from: value, to: Value::of(to), how: Giving::Cast }, value.span);
    }

    /// Any value goes to an open place.
    pub(in crate::typing) fn give_to_open(&mut self, value: Value, place: Value, by_reference: bool) {
        self.add_given(place, value, false);
        let how = if by_reference && !value.is_text { Giving::Exact } else { Giving::Converted };
        match (value.ty, place.node) {
            (Types::BRACES, Some(owner)) => self.give_fields(value, owner),
            _ => self.frame.graph.connect(Demand::Give { from: value, to: place, how }, value.span),
        }
    }

    fn add_given(&mut self, place: Value, value: Value, is_operand: bool) {
        let nodes = &mut self.frame.graph.nodes;
        if let Some(id) = place.node.filter(|&it| nodes[it].choice.is_some()) {
            nodes[id].givens.push(Given { value, is_operand });
            if let Some(given) = value.node {
                nodes[given].users.push(id);
            }
        }
    }

    /// The elements of an array's initialiser.
    pub(in crate::typing) fn give_elements(&mut self, list: Value, element: Value) {
        let Some(ExprKind::Braces(elements)) = list.expr.map(|it| &self.ast.exprs[it].kind) else {
            let unit = Relation::Pointee.part_of(&mut self.types, list.ty).unwrap_or(list.ty);
            return self.give_to_open(Value { ty: unit, is_text: false, ..list }, element, false);
        };
        for item in elements {
            let value = self.expr(item.value);
            self.give_to_open(value, element, false);
        }
    }

    /// What a list gives to the declared struct's fields with holes, and to fields that it names.
    fn give_fields(&mut self, list: Value, owner: NodeId) {
        let Some(ExprKind::Braces(elements)) = list.expr.map(|it| &self.ast.exprs[it].kind) else { return };
        let declared = self.types.as_record(self.types.bare(self.frame.graph.nodes[owner].declared));
        let (fields, mut next) = (declared.and_then(|it| self.types.fields(it)).unwrap_or_default(), Some(0));
        for element in elements {
            let value = self.expr(element.value);
            let name = match element.designators[..] {
                [Designator::Field(name)] => Some(name.symbol),
                [] => {
                    let field = next.and_then(|it| fields.get(it));
                    // Where braces may be left out, the positions are no longer certain.
                    let is_whole = |ty| {
                        self.types.is_scalar(ty) || self.types.is_abstract(ty) || value.ty == Types::BRACES
                    };
                    let field = field.filter(|it| is_whole(self.types.bare(it.ty))).copied();
                    next = field.and(next).map(|it| it + 1);
                    field.filter(|it| self.types.has_holes(it.ty)).and_then(|it| it.name)
                }
                _ => None,
            };
            next = next.filter(|_| element.designators.is_empty());
            if let Some(name) = name {
                let part = self.frame.graph.add(value.span, Recipe::None, &[]);
                self.relate(Relation::Field(name), owner, part, false);
                self.give_to_open(value, self.frame.graph.open(part), false);
            }
        }
    }

    fn relate(&mut self, relation: Relation, owner: NodeId, part: NodeId, built_in_only: bool) {
        let declared = self.types.bare(self.frame.graph.nodes[owner].declared);
        let declared = relation.part_of(&mut self.types, declared).unwrap_or(Types::ANY);
        let node = &mut self.frame.graph.nodes[part];
        (node.owner, node.declared) = (Some(owner), declared);
        let span = node.span;
        self.frame.graph.connect(Demand::Part { relation, owner, part, built_in_only }, span);
    }

    /// An operator or a call that has an open operand.
    pub(in crate::typing) fn derive(&mut self, id: ExprId, operands: &[Value]) -> Value {
        let (kind, span, first) = (&self.ast.exprs[id].kind, self.ast.exprs[id].span, operands[0]);
        if operands.iter().any(Value::is_error) {
            self.excuse(operands);
            return Value::ERROR;
        }
        // Some results need no node of their own.
        match (kind, first.node.map(|it| &self.frame.graph.nodes[it])) {
            (ExprKind::Comma(_), _) => return operands[1],
            (ExprKind::Assign(None, _), Some(_)) => {
                self.give_to_open(operands[1], first, false);
                return first;
            }
            (ExprKind::Assign(None, _), None) => {
                self.give_open(operands[1], first.ty);
                return first;
            }
            (ExprKind::Index(_), Some(array)) if array.recipe == Recipe::Array => return array.operands[0],
            _ => {}
        }
        let node = self.frame.graph.add(span, Recipe::Expr(id), operands);
        let value = self.frame.graph.open(node);
        match (kind, first.node) {
            (&ExprKind::Field { name, arrow, .. }, Some(mut owner)) => {
                if arrow {
                    let pointee = self.frame.graph.add(span, Recipe::None, &[]);
                    self.relate(Relation::Pointee, std::mem::replace(&mut owner, pointee), pointee, false);
                }
                self.relate(Relation::Field(name.symbol), owner, node, false);
            }
            (ExprKind::Index(_) | ExprKind::Unary(Unary::Dereference, _), Some(owner)) => {
                let sign = if matches!(kind, ExprKind::Index(_)) { "[]" } else { "*" };
                let is_overloaded = self.operator_set(sign, id).is_some();
                self.relate(Relation::Pointee, owner, node, is_overloaded);
            }
            (ExprKind::Unary(Unary::Address, _), Some(of)) => {
                self.frame.graph.nodes[node].owner = Some(of);
                self.frame.graph.connect(Demand::Address { pointer: node, of }, span);
            }
            (ExprKind::Assign(Some(operator), _), Some(_)) if !operator.is_shift() => {
                self.add_given(first, operands[1], true)
            }
            (ExprKind::Conditional(_), _) => {
                for &from in operands[1..].iter().filter(|it| it.is_open() || it.ty != Types::BRACES) {
                    self.frame
                        .graph
                        .connect(Demand::Give { from, to: value, how: Giving::Converted }, from.span);
                }
            }
            (ExprKind::Call { .. }, None) => self.connect_call(first, &operands[1..], node),
            _ => {}
        }
        value
    }

    fn connect_call(&mut self, callee: Value, arguments: &[Value], result: NodeId) {
        match self.types.kind(self.types.pointee(callee.ty).unwrap_or(callee.ty)) {
            Kind::Bound(set) => {
                let span = self.frame.graph.nodes[result].span;
                self.frame.graph.connect(Demand::Call(Box::new(Call::new(set, arguments, result))), span);
            }
            Kind::Function(function) => {
                let parameters = self.types.functions[function].parameters.clone();
                let pairs = arguments.iter().zip(parameters).filter(|(it, _)| it.is_open());
                for (&argument, parameter) in pairs {
                    self.give_open(argument, parameter);
                }
            }
            _ => {}
        }
    }

    /// A call that the source only implies.
    pub(in crate::typing) fn derive_call(
        &mut self,
        set: OverloadsId,
        arguments: [Value; 2],
        span: Span,
    ) -> Value {
        let node = self.frame.graph.add(span, Recipe::Call(set), &arguments);
        self.frame.graph.connect(Demand::Call(Box::new(Call::new(set, &arguments, node))), span);
        self.frame.graph.open(node)
    }

    /// A call whose operands are settled, but whose result is not.
    pub(in crate::typing) fn derive_undecided(
        &mut self,
        id: ExprId,
        operands: &[Value],
        undecided: Undecided,
    ) -> Value {
        let node = self.frame.graph.add(self.ast.exprs[id].span, Recipe::Expr(id), operands);
        self.leave_undecided(node, id, undecided);
        self.frame.graph.open(node)
    }

    pub(super) fn leave_undecided(&mut self, id: NodeId, expr: ExprId, undecided: Undecided) {
        let leans_outward = self.leans_outward();
        let node = &mut self.frame.graph.nodes[id];
        match undecided {
            Undecided::Context { bound, default } => {
                (node.choice, node.bound, node.default) = (Some(Choice::Expr(expr)), bound, default)
            }
            Undecided::Recursion => {
                (node.recipe, node.excused) = (Recipe::Recursion, node.excused || leans_outward)
            }
        }
    }
}
