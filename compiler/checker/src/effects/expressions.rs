//! The places that hold the value of each expression. Evaluating one notes what it writes and links.

use super::flow::{Flow, Held};
use super::places::{Place, Root};
use crate::body::Referent;
use crate::types::{Kind, TypeId};
use moot_syntax::ast::{CaptureMode, Element, ExprId, ExprKind, LambdaId, LocalId, StatementKind};
use moot_syntax::operator::{Binary, Unary};
use moot_syntax::source::Origin;
use moot_syntax::symbol::Symbol;

impl Flow<'_, '_> {
    pub fn value(&mut self, id: ExprId) -> Held {
        let (typed, span) = (self.body.exprs.get(id).unwrap_or_default(), self.effects.ast.exprs[id].span);
        let ty = self.body.lists.get(&id).map_or(typed.ty, |list| self.effects.types.bare(list.ty));
        let outer = std::mem::replace(&mut self.span, span);
        let value = match self.effects.ast.exprs[id].kind {
            ExprKind::Parenthesised(inner) | ExprKind::Weaken { value: inner, .. } => self.value(inner),
            ExprKind::Literal { braces, .. } => self.value(braces),
            _ => Held { places: self.places(id, ty), ty },
        };
        self.span = outer;
        value
    }

    fn places(&mut self, id: ExprId, ty: TypeId) -> Vec<Place> {
        let kind = &self.effects.ast.exprs[id].kind;
        if let Some(places) = self.as_call(id, ty) {
            return places;
        }
        match *kind {
            ExprKind::Local(local) => self.local(local).places,
            ExprKind::Name(_) => self.global(id),
            ExprKind::Unary(operator, operand) => {
                let value = self.value(operand);
                match operator {
                    Unary::Dereference => self.targets(&value),
                    Unary::Address => self.pointing_at(id, &value.places),
                    Unary::Increment { .. } | Unary::Decrement { .. } => {
                        self.change(&value);
                        value.places
                    }
                    _ => Vec::new(),
                }
            }
            ExprKind::Binary(operator, pair) => self.binary(id, ty, operator, pair),
            ExprKind::Assign(operator, [left, right]) => {
                let (value, target) = (self.value(right), self.value(left));
                match operator {
                    None if !self.is_synchronised(target.ty) => {
                        self.assign(&target.places, target.ty, &value)
                    }
                    _ => self.change(&target),
                }
                target.places
            }
            ExprKind::Conditional([condition, then, otherwise]) => {
                if condition != then {
                    self.value(condition);
                }
                self.nesting += 1;
                let branches = [then, otherwise].map(|branch| self.value(branch));
                self.nesting -= 1;
                branches.into_iter().flat_map(|branch| self.converted(id, branch, ty)).collect()
            }
            ExprKind::Comma([first, second]) => {
                self.value(first);
                self.value(second).places
            }
            ExprKind::Index(pair) => {
                let operands = pair.map(|operand| self.value(operand));
                let array = operands.into_iter().find(|operand| !self.effects.types.is_number(operand.ty));
                let array = array.unwrap_or_default();
                if self.is_foreign(array.ty) { array.places } else { self.targets(&array) }
            }
            ExprKind::Field { of, name, arrow } => {
                let mut whole = self.value(of);
                if arrow {
                    let decayed = self.effects.types.decayed(whole.ty);
                    let ty = self.effects.types.pointee(decayed).unwrap_or(whole.ty);
                    whole = Held { places: self.targets(&whole), ty };
                }
                self.field(&whole, name.symbol).places
            }
            ExprKind::Cast { value, .. } => {
                let value = self.value(value);
                self.converted(id, value, ty)
            }
            ExprKind::Construct { ref arguments, .. } => {
                let values: Vec<_> = arguments.iter().map(|&argument| self.value(argument)).collect();
                <[Held; 1]>::try_from(values).map_or(Vec::new(), |[value]| self.converted(id, value, ty))
            }
            ExprKind::Braces(ref elements) => self.list(id, elements),
            ExprKind::Lambda(lambda) => self.closure(id, ty, lambda),
            ExprKind::Preceded { statement, value } => {
                self.statement(statement);
                self.value(value).places
            }
            ExprKind::Block(block) => {
                let statements = &self.effects.ast.statements;
                let StatementKind::Block(inner) = &statements[block].kind else { return Vec::new() };
                let Some((&last, before)) = inner.split_last() else { return Vec::new() };
                before.iter().for_each(|&statement| self.statement(statement));
                if let StatementKind::Expression(value) = statements[last].kind {
                    return self.value(value).places;
                }
                self.statement(last);
                Vec::new()
            }
            _ => Vec::new(),
        }
    }

    /// A write that leaves the pointers in the value where they were, as `++` does.
    pub fn change(&mut self, value: &Held) {
        if !self.is_synchronised(value.ty) {
            self.write(&value.places);
        }
    }

    /// A temporary pointer to the targets.
    pub fn pointing_at(&mut self, id: ExprId, targets: &[Place]) -> Vec<Place> {
        if targets.is_empty() {
            return Vec::new();
        }
        let pointer = vec![self.at(Root::Temporary((Some(id), 0)))];
        self.link(&pointer, targets, self.span);
        pointer
    }

    /// The places that hold the value as one of the type `ty`.
    fn converted(&mut self, id: ExprId, value: Held, ty: TypeId) -> Vec<Place> {
        let is_address = self.effects.is_pointer(ty) || ty == self.effects.types.size_type();
        if value.ty == ty || !is_address || self.effects.is_pointer(value.ty) && self.effects.is_pointer(ty) {
            return value.places;
        }
        let targets = self.targets(&value);
        self.pointing_at(id, &targets)
    }

    /// Arithmetic on an address stays in the same block.
    fn binary(&mut self, id: ExprId, ty: TypeId, operator: Binary, [left, right]: [ExprId; 2]) -> Vec<Place> {
        let first = self.value(left);
        self.nesting += usize::from(matches!(operator, Binary::And | Binary::Or));
        let second = self.value(right);
        self.nesting -= usize::from(matches!(operator, Binary::And | Binary::Or));
        let (is_pointer, mut targets) = (self.effects.is_pointer(ty), Vec::new());
        if is_pointer || ty == self.effects.types.size_type() {
            for operand in [first, second] {
                if self.effects.types.is_number(operand.ty) != is_pointer {
                    targets.extend(self.targets(&operand));
                }
            }
        }
        self.pointing_at(id, &targets)
    }

    /// What the C library has, such as `stdout`, is its own concern.
    fn global(&mut self, id: ExprId) -> Vec<Place> {
        let Some(Referent::Global(global)) = self.body.exprs.get(id).map(|typed| typed.referent) else {
            return Vec::new();
        };
        if self.effects.sources.origin(self.effects.ast.globals[global].span) == Origin::Prelude {
            return Vec::new();
        }
        vec![self.at(Root::Global(global))]
    }

    pub fn root_of(&self, local: LocalId) -> Root {
        let ast = self.effects.ast;
        let storage = ast.specifier_of(ast.locals[local].ty).storage;
        match self.function.parameters.iter().position(|parameter| parameter.local == Some(local)) {
            Some(position) => Root::Parameter(position),
            None if storage.is_static || storage.thread_local => Root::Static(local),
            None => Root::Local(local),
        }
    }

    pub fn local(&mut self, local: LocalId) -> Held {
        let (ast, root) = (self.effects.ast, self.root_of(local));
        let mut captures =
            self.function.lambda().into_iter().flat_map(|lambda| &ast.lambdas[lambda].captures);
        if let Some(capture) = captures.find(|capture| capture.local == local && !root.is_global()) {
            let closure = self.parameter(0);
            let field = self.field(&closure, ast.locals[local].name.symbol);
            return match capture.mode {
                CaptureMode::Reference => Held { places: self.load(&field.places), ty: field.ty },
                _ => field,
            };
        }
        let place = self.at(root);
        self.named(vec![place], self.body.locals.get(local).map(|typed| typed.ty).unwrap_or_default())
    }

    /// A member of a foreign type counts as the whole.
    pub fn field(&mut self, whole: &Held, name: Symbol) -> Held {
        let Some((step, ty)) = self.effects.field(whole.ty, name) else { return whole.clone() };
        let places = self.step(&whole.places, step);
        self.named(places, ty)
    }

    fn list(&mut self, id: ExprId, elements: &[Element]) -> Vec<Place> {
        let values: Vec<_> = elements.iter().map(|element| self.value(element.value)).collect();
        let Some(list) = self.body.lists.get(&id) else { return Vec::new() };
        let whole = self.at(Root::Temporary((Some(id), 0)));
        for (value, (ty, positions)) in values.iter().zip(list.parts()) {
            if !value.places.is_empty() {
                let way = self.effects.way_to_part(list.ty, positions);
                let part = self.effects.places.follow(whole, &way);
                self.store(&[part], ty, value);
            }
        }
        vec![whole]
    }

    fn closure(&mut self, id: ExprId, ty: TypeId, lambda: LambdaId) -> Vec<Place> {
        let (ast, whole) = (self.effects.ast, vec![self.at(Root::Temporary((Some(id), 0)))]);
        for capture in &ast.lambdas[lambda].captures {
            let Some((step, field_type)) = self.effects.field(ty, ast.locals[capture.local].name.symbol)
            else {
                continue;
            };
            let mut value = match capture.value {
                Some(initialiser) if capture.is_own => self.value(initialiser),
                _ => self.local(capture.local),
            };
            let field = self.step(&whole, step);
            if capture.mode == CaptureMode::Reference {
                self.link(&field, &value.places, self.span);
            } else {
                value.ty = self.effects.types.bare(field_type);
                self.store(&field, field_type, &value);
            }
        }
        whole
    }

    pub fn is_foreign(&self, ty: TypeId) -> bool {
        matches!(self.effects.types.kind(ty), Kind::Foreign(_) | Kind::ForeignValue)
    }
}
