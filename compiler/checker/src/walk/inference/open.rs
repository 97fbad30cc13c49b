//! What the walk adds to the graph where it meets an open type.

use crate::solver::{Choice, Form, Giving, Judge, MatchingRelation, Recipe, SyntaxGraph, Undecided};
use crate::types::{Kind, OverloadsId, Passing, TypeId, Types};
use crate::value::Value;
use crate::walk::{Walk, intrinsics};
use moot_syntax::ast::{Base, Designator, ExprId, ExprKind, Layer, TypeNameId};
use moot_syntax::operator::Unary;
use moot_syntax::source::Span;

impl Walk<'_, '_> {
    fn graph(&mut self) -> &mut SyntaxGraph {
        &mut self.frame.inference.graph
    }

    /// A place whose type is to be chosen below `declared`.
    pub fn open_variable(&mut self, choice: Choice, declared: TypeId, span: Span) -> Value {
        let widest = self.session.types.widest(self.session.types.bare(declared));
        let bound = self.session.order().below(widest);
        self.graph().add_choice(choice, declared, bound, span)
    }

    pub fn open_array(&mut self, element: Value, declared: TypeId) -> Value {
        let is_flat = matches!(self.session.types.kind(declared), Kind::Array(inner, _) if !matches!(self.session.types.kind(inner), Kind::Array(..)));
        self.graph().add_derived(
            element.span,
            if is_flat { Recipe::Array } else { Recipe::Blocked },
            &[element],
        )
    }

    pub fn open_cast(&mut self, id: ExprId, declared: TypeId, operand: Value, own: Option<TypeId>) -> Value {
        let cast = self.open_variable(Choice::Expr(id), declared, self.ast.exprs[id].span);
        self.graph().set_default(cast, own);
        if operand.is_open() {
            self.graph().add_given(cast, operand, true);
        } else if operand.ty == Types::BRACES {
            self.give_to_open(operand, cast, false);
        }
        cast
    }

    pub fn open_result(&mut self, declared: TypeId, returns: &[Value], span: Span) {
        let result = self.open_variable(Choice::Result, declared, span);
        let void = returns.is_empty().then_some(Value::of(Types::VOID).at(span));
        for &value in returns.iter().chain(&void) {
            self.give_to_open(value, result, self.session.types.passing(declared) != Passing::Value);
        }
    }

    /// `value`, unless the type that was just resolved depends on open values.
    pub fn unless_blocked(&mut self, value: Value, span: Span) -> Value {
        if self.frame.written.open_operands.is_empty() {
            return value;
        }
        let operands = std::mem::take(&mut self.frame.written.open_operands);
        self.graph().add_derived(span, Recipe::Blocked, &operands)
    }

    /// A variable that is `typeof(e)` under pointers and references needs no other walk for its type.
    pub fn follow_operand(&mut self, blocked: Value, name: TypeNameId) {
        let (specifier, layers) = (self.ast.specifier_of(name), &self.ast.type_names[name].layers);
        let is_plain = self.names_operand(&specifier.base)
            && !specifier.strengthened
            && layers.iter().all(|it| matches!(it, Layer::Pointer(_) | Layer::Reference));
        // The solver cannot have the operands of attributes typed.
        let attributes = &self.ast.type_names[name].attributes;
        if is_plain && attributes.mentions.is_empty() && attributes.alignments.is_empty() {
            self.graph().set_recipe(blocked, Recipe::Typeof(name));
        }
    }

    /// Whether the type is that of one value which may be open: a `typeof`, or a bound hole.
    pub fn names_operand(&mut self, base: &Base) -> bool {
        match *base {
            Base::Name(name) => {
                self.session.hole_named(name).is_some_and(|hole| self.frame.binding(hole).is_some())
            }
            _ => matches!(base, Base::Typeof(_)),
        }
    }

    /// An open value goes to a place of settled type.
    pub fn give_open(&mut self, value: Value, declared: TypeId) {
        let how = if self.session.types.passing(declared) == Passing::Reference {
            Giving::Exact
        } else {
            Giving::Converted
        };
        let to = Value::of(self.session.types.bare(declared));
        if to.is_error() {
            self.graph().excuse(&[value]);
        }
        self.graph().give(value, to, how);
    }

    /// Any value goes to an open place.
    pub fn give_to_open(&mut self, value: Value, place: Value, by_reference: bool) {
        self.graph().add_given(place, value, false);
        let how = if by_reference && !value.is_text { Giving::Exact } else { Giving::Converted };
        if value.ty == Types::BRACES && place.is_open() {
            self.give_fields(value, place);
        } else {
            self.graph().give(value, place, how);
        }
    }

    /// The elements of an array's initialiser.
    pub fn give_elements(&mut self, list: Value, element: Value) {
        let Some(ExprKind::Braces(elements)) = list.expr.map(|it| &self.ast.exprs[it].kind) else {
            let unit = MatchingRelation::Pointee.part_of(&mut self.session.types, list.ty).unwrap_or(list.ty);
            return self.give_to_open(Value { ty: unit, is_text: false, ..list }, element, false);
        };
        for item in elements {
            let value = self.expr(item.value);
            self.give_to_open(value, element, false);
        }
    }

    /// What a list gives to the declared struct's fields with holes, and to fields that it names.
    fn give_fields(&mut self, list: Value, owner: Value) {
        let Some(ExprKind::Braces(elements)) = list.expr.map(|it| &self.ast.exprs[it].kind) else { return };
        if matches!(self.session.types.kind(self.frame.inference.graph.declared(owner)), Kind::Array(..)) {
            for element in elements {
                let value = self.expr(element.value);
                let part = self.add_part(MatchingRelation::Pointee, owner, value.span);
                self.give_to_open(value, part, false);
            }
            return;
        }
        let declared =
            self.session.types.as_record(self.session.types.bare(self.frame.inference.graph.declared(owner)));
        let (fields, mut next) =
            (declared.and_then(|it| self.session.types.fields(it)).unwrap_or_default(), Some(0));
        for element in elements {
            let value = self.expr(element.value);
            let name = match element.designators[..] {
                [Designator::Field(name)] => Some(name.symbol),
                [] => {
                    let field = next.and_then(|it| fields.get(it));
                    // Where braces may be left out, the positions are no longer certain.
                    let is_whole = |ty| {
                        self.session.types.is_scalar(ty)
                            || self.session.types.is_abstract(ty)
                            || value.ty == Types::BRACES
                    };
                    let field = field.filter(|it| is_whole(self.session.types.bare(it.ty))).copied();
                    next = field.and(next).map(|it| it + 1);
                    field.filter(|it| self.session.types.has_holes(it.ty)).and_then(|it| it.name)
                }
                _ => None,
            };
            next = next.filter(|_| element.designators.is_empty());
            if let Some(name) = name {
                let part = self.add_part(MatchingRelation::Field(name), owner, value.span);
                self.give_to_open(value, part, false);
            }
        }
    }

    pub fn add_part(&mut self, relation: MatchingRelation, owner: Value, span: Span) -> Value {
        self.frame.inference.graph.add_part(&mut self.session.types, relation, owner, span)
    }

    pub fn relate(&mut self, relation: MatchingRelation, owner: Value, part: Value, built_in_only: bool) {
        self.frame.inference.graph.relate(&mut self.session.types, relation, owner, part, built_in_only);
    }

    /// An operator or a call that has an open operand.
    pub fn derive(&mut self, id: ExprId, operands: &[Value]) -> Value {
        let (kind, span, first) = (&self.ast.exprs[id].kind, self.ast.exprs[id].span, operands[0]);
        if operands.iter().any(Value::is_error) {
            self.graph().excuse(operands);
            return Value::ERROR;
        }
        // Some results need no node of their own.
        match kind {
            ExprKind::Comma(_) => return operands[1],
            ExprKind::Assign(None, _) => {
                match first.is_open() {
                    true => self.give_to_open(operands[1], first, false),
                    false => self.give_open(operands[1], first.ty),
                }
                return first;
            }
            ExprKind::Index(_) => {
                if let Some(element) = self.graph().operand_of(first, Recipe::Array) {
                    return element;
                }
            }
            _ => {}
        }
        let form = match kind {
            ExprKind::Binary(operator, _) if operator.is_logical() => Form::Test,
            ExprKind::Conditional(_) => Form::Conditional,
            _ => Form::Other,
        };
        let value = self.graph().add_derived(span, Recipe::Expr(id, form), operands);
        match (kind, first.is_open()) {
            (&ExprKind::Field { name, arrow, .. }, true) => {
                let owner = if arrow { self.add_part(MatchingRelation::Pointee, first, span) } else { first };
                self.relate(MatchingRelation::Field(name.symbol), owner, value, false);
            }
            (ExprKind::Index(_) | ExprKind::Unary(Unary::Dereference, _), true) => {
                let sign = if matches!(kind, ExprKind::Index(_)) { "[]" } else { "*" };
                let is_overloaded = self.operator_set(sign, id).is_some();
                self.relate(MatchingRelation::Pointee, first, value, is_overloaded);
            }
            (ExprKind::Unary(Unary::Address, _), true) => self.graph().point_at(value, first),
            (ExprKind::Assign(Some(operator), _), true) if !operator.is_shift() => {
                self.graph().add_given(first, operands[1], true)
            }
            (ExprKind::Conditional(_), _) => {
                for &branch in operands[1..].iter().filter(|it| it.is_open() || it.ty != Types::BRACES) {
                    self.graph().give(branch, value, Giving::Converted);
                }
            }
            (ExprKind::Call { .. }, false) => self.connect_call(first, &operands[1..], value),
            _ => {}
        }
        value
    }

    fn connect_call(&mut self, callee: Value, arguments: &[Value], result: Value) {
        match self.session.types.kind(self.session.types.pointee(callee.ty).unwrap_or(callee.ty)) {
            Kind::Bound(set) => self.graph().call(set, arguments, result),
            Kind::ForeignValue => intrinsics::connect(self, &callee, arguments),
            Kind::Record(_) => {
                if let Some(set) = self.session.types.closure_function(callee.ty) {
                    self.graph().call(set, &[&[callee], arguments].concat(), result);
                }
            }
            Kind::Function(function) => {
                let parameters = self.session.types.functions[function].parameters.clone();
                let pairs = arguments.iter().zip(parameters).filter(|(it, _)| it.is_open());
                for (&argument, parameter) in pairs {
                    self.give_open(argument, parameter);
                }
            }
            _ => {}
        }
    }

    /// A call that the source only implies.
    pub fn derive_call(&mut self, set: OverloadsId, arguments: [Value; 2], span: Span) -> Value {
        let result = self.graph().add_derived(span, Recipe::Call(set), &arguments);
        self.graph().call(set, &arguments, result);
        result
    }

    /// A call whose operands are settled, but whose result is not.
    pub fn derive_undecided(&mut self, id: ExprId, operands: &[Value], undecided: Undecided) -> Value {
        let (span, is_provisional) = (self.ast.exprs[id].span, self.is_provisional());
        let node = self.graph().add(span, Recipe::Expr(id, Form::Other), operands);
        self.graph().leave_undecided(node, undecided, is_provisional);
        self.graph().open(node)
    }
}
