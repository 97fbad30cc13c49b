//! The values and the places of expressions.

use super::machine::{Access, Code, Datum, Machine, Outcome, Outer, Place, Stop};
use super::numbers::{Operand, floating_literal};
use crate::body::{Referent, TypedExpr};
use crate::types::{Kind, Length, TypeId, Types};
use moot_syntax::ast::*;
use moot_syntax::literal;
use moot_syntax::operator::{Binary, Unary};
use moot_syntax::preprocess::lexer::{self, Lexer};
use moot_syntax::source::Origin;

impl Machine<'_, '_> {
    pub fn truth(&mut self, id: ExprId) -> Outcome<bool> {
        let datum = self.value(id)?;
        match self.convert(datum, Types::BOOL, id)? {
            Datum::Integer(it) => Ok(it != 0),
            _ => Err(Stop::Undecided),
        }
    }

    fn operand(&mut self, id: ExprId) -> Outcome<Operand> {
        Ok((self.value(id)?, self.typed(id)?.ty))
    }

    /// An array gives the address of its first element.
    pub fn value(&mut self, id: ExprId) -> Outcome<Datum> {
        self.spend(1)?;
        let (ast, typed) = (self.session.ast, self.typed(id)?);
        if let Some(&constant) = self.body().constants.get(&id) {
            return self.convert(Datum::Integer(constant.into()), typed.ty, id);
        }
        match (self.session.types.kind(typed.ty), &ast.exprs[id].kind) {
            (Kind::Array(_, Length::Known(length)), _) => {
                let mut place = self.place(id)?;
                place.path.push(0);
                Ok(Datum::Address(Some(Place { length: Some(length), ..place })))
            }
            (Kind::Array(..), _) => Err(Stop::Undecided),
            (Kind::Bound(_) | Kind::Function(_), ExprKind::Name(_) | ExprKind::Local(_)) => {
                Ok(Datum::Unknown)
            }
            (Kind::Bound(_) | Kind::Function(_), _) => Err(Stop::Undecided),
            _ if self.is_place(id) => {
                let place = self.place(id)?;
                self.load(&place, id)
            }
            _ => self.computed(id, typed),
        }
    }

    fn is_place(&self, id: ExprId) -> bool {
        if let Some(callee) = self.body().callee(id) {
            return self.session.instances[callee].result.is_some_and(|it| self.is_reference(it));
        }
        match self.session.ast.exprs[id].kind {
            ExprKind::Unary(Unary::Increment { postfix } | Unary::Decrement { postfix }, _) => !postfix,
            ExprKind::Local(_)
            | ExprKind::Name(_)
            | ExprKind::Field { .. }
            | ExprKind::Index(_)
            | ExprKind::Assign(..)
            | ExprKind::Unary(Unary::Dereference, _) => true,
            _ => false,
        }
    }

    pub fn is_reference(&self, ty: TypeId) -> bool {
        matches!(self.session.types.kind(ty), Kind::Reference(_))
    }

    /// The value of what is not a place.
    fn computed(&mut self, id: ExprId, typed: TypedExpr) -> Outcome<Datum> {
        let Expr { ref kind, span } = self.session.ast.exprs[id];
        if let Some(callee) = self.body().callee(id) {
            return self.call(id, callee);
        }
        match *kind {
            ExprKind::Floating(primitive) => Ok(floating_literal(self.session.sources.text(span), primitive)),
            ExprKind::Null => Ok(Datum::Address(None)),
            ExprKind::Enumerator(_) | ExprKind::Size(_) | ExprKind::Alignment(_) => Ok(Datum::Unknown),
            ExprKind::Parenthesised(inner) | ExprKind::Weaken { value: inner, .. } => self.value(inner),
            ExprKind::Unary(operator, operand) => self.unary(id, operator, operand),
            ExprKind::Binary(operator, [left, right]) if operator.is_logical() => {
                let first = self.truth(left)?;
                let is_settled = first == (operator == Binary::Or);
                Ok(Datum::Integer(if is_settled { first } else { self.truth(right)? }.into()))
            }
            ExprKind::Binary(operator, [left, right]) => {
                let (left, right) = (self.operand(left)?, self.operand(right)?);
                self.operate(operator, left, right, id)
            }
            ExprKind::Conditional([condition, then, otherwise]) if condition != then => {
                let taken = if self.truth(condition)? { then } else { otherwise };
                let datum = self.value(taken)?;
                self.convert(datum, typed.ty, taken)
            }
            ExprKind::Comma([left, right]) => self.discard(left).and_then(|()| self.value(right)),
            ExprKind::Cast { kind: CastKind::Dynamic, .. } => self.fault(id, "is a `dynamic_cast`"),
            ExprKind::Cast { value, .. } if typed.ty == Types::VOID => {
                self.discard(value).map(|()| Datum::Unknown)
            }
            ExprKind::Cast { ty, value, .. } if !self.is_written_reference(ty) => {
                self.cast(id, value, typed.ty)
            }
            ExprKind::Construct { ty: Some(_), ref arguments } if arguments.len() == 1 => {
                self.cast(id, arguments[0], typed.ty)
            }
            ExprKind::Literal { braces, .. } => self.initial(braces, typed.ty),
            _ => Err(Stop::Undecided),
        }
    }

    fn is_written_reference(&self, ty: TypeNameId) -> bool {
        matches!(self.session.ast.type_names[ty].layers.last(), Some(Layer::Reference))
    }

    /// A place whose value is not used is not read.
    pub fn discard(&mut self, id: ExprId) -> Outcome<()> {
        let id = self.session.ast.bare(id);
        if self.is_place(id) { self.place(id).map(drop) } else { self.value(id).map(drop) }
    }

    fn unary(&mut self, id: ExprId, operator: Unary, operand: ExprId) -> Outcome<Datum> {
        let (operator, other) = match operator {
            Unary::Address => return Ok(Datum::Address(Some(self.place(operand)?))),
            Unary::Not => return Ok(Datum::Integer((!self.truth(operand)?).into())),
            Unary::Plus => return self.value(operand),
            Unary::Negate => (Binary::Multiply, -1),
            Unary::Complement => (Binary::BitXor, -1),
            _ => return Ok(self.count(id, operator, operand)?.1),
        };
        let operand = self.operand(operand)?;
        self.operate(operator, operand, (Datum::Integer(other), Types::INT), id)
    }

    /// `++` or `--`. Gives the place and its old value.
    fn count(&mut self, id: ExprId, operator: Unary, operand: ExprId) -> Outcome<(Place, Datum)> {
        let operator =
            if matches!(operator, Unary::Increment { .. }) { Binary::Add } else { Binary::Subtract };
        self.update(id, operator, operand, (Datum::Integer(1), Types::INT))
    }

    fn update(
        &mut self,
        id: ExprId,
        operator: Binary,
        target: ExprId,
        by: Operand,
    ) -> Outcome<(Place, Datum)> {
        let (place, ty) = (self.place(target)?, self.typed(target)?.ty);
        let old = self.load(&place, target)?;
        let new = self.operate(operator, (old.clone(), ty), by, id)?;
        self.store(&place, self.convert(new, ty, id)?, target)?;
        Ok((place, old))
    }

    /// A value that has no place gets one.
    pub fn place(&mut self, id: ExprId) -> Outcome<Place> {
        self.spend(1)?;
        let (ast, typed) = (self.session.ast, self.typed(id)?);
        let is_array = matches!(self.session.types.kind(typed.ty), Kind::Array(..));
        let datum = match ast.exprs[id].kind {
            _ if self.body().callee(id).is_some() && self.is_place(id) => {
                return pointed(self.computed(id, typed)?);
            }
            _ if self.body().callee(id).is_some() => self.computed(id, typed)?,
            ExprKind::Parenthesised(inner) | ExprKind::Weaken { value: inner, .. } => {
                return self.place(inner);
            }
            ExprKind::Local(local) => return self.local(local, typed),
            ExprKind::Name(_) => match typed.referent {
                Referent::Global(global) => return self.global(global, typed),
                _ => Datum::Unknown,
            },
            ExprKind::Text { .. } => self.text(id)?,
            ExprKind::Field { of, .. } if self.is_of_dynamic(of) => {
                return self.fault(id, "reads a dynamic value");
            }
            ExprKind::Field { of, name, arrow } => return self.field(of, name, arrow),
            ExprKind::Unary(Unary::Dereference, pointer) => return pointed(self.value(pointer)?),
            ExprKind::Index([left, right]) => {
                let (left, right) = (self.operand(left)?, self.operand(right)?);
                return pointed(self.operate(Binary::Add, left, right, id)?);
            }
            ExprKind::Unary(operator, operand) if self.is_place(id) => {
                return Ok(self.count(id, operator, operand)?.0);
            }
            ExprKind::Assign(Some(operator), [left, right]) => {
                let right = self.operand(right)?;
                return Ok(self.update(id, operator, left, right)?.0);
            }
            ExprKind::Assign(None, [left, right]) => {
                let (datum, place) = (self.initial(right, typed.ty)?, self.place(left)?);
                return self.store(&place, datum, left).map(|()| place);
            }
            ExprKind::Literal { .. } if is_array && self.depth > 0 => {
                return self.fault(id, "is an array with no name: declare it as a variable");
            }
            // These may be places or not.
            ExprKind::Conditional(_) | ExprKind::Comma(_) | ExprKind::Cast { .. } => {
                return Err(Stop::Undecided);
            }
            _ if is_array => return Err(Stop::Undecided),
            _ => self.value(id)?,
        };
        Ok(self.allocate(datum, Access::Write))
    }

    /// Unions, unnamed members, bit-fields and references are left to the C++ compiler.
    fn field(&mut self, of: ExprId, name: Name, arrow: bool) -> Outcome<Place> {
        let mut place = if arrow { pointed(self.value(of)?)? } else { self.place(of)? };
        let (ty, types) = (self.typed(of)?.ty, &mut self.session.types);
        let ty = match types.kind(ty) {
            Kind::Pointer(to) | Kind::Array(to, _) => types.bare(to),
            _ => ty,
        };
        let record = types.as_record(ty).filter(|&it| !types.generic_of(it).is_union);
        let fields = record.and_then(|it| types.filled_fields(it)).unwrap_or_default();
        if place.length.is_some() && place.length == place.path.last().copied() {
            return self.fault(of, "is past the end of its array");
        }
        for (at, field) in fields.iter().enumerate() {
            if field.name == Some(name.symbol) && field.bits.is_none() && !self.is_reference(field.ty) {
                place.path.push(at as u64);
                return Ok(Place { length: None, ..place });
            }
        }
        Err(Stop::Undecided)
    }

    /// Whether the expression is a dynamic value or points at one.
    fn is_of_dynamic(&self, id: ExprId) -> bool {
        let (types, ty) = (&self.session.types, self.body().exprs.get(id).unwrap_or_default().ty);
        types.is_dynamic(types.bare(types.pointee(ty).unwrap_or(ty)))
    }

    fn text(&mut self, id: ExprId) -> Outcome<Datum> {
        let Expr { kind: ExprKind::Text { element, length, ref macros }, span } = self.session.ast.exprs[id]
        else {
            return Err(Stop::Undecided);
        };
        self.spend(if macros.is_empty() { length as usize } else { usize::MAX })?;
        let (mut lexer, mut parts) = (Lexer::new(self.session.sources.text(span), 0), Vec::new());
        while let lexeme = lexer.next_on_any_line()
            && lexeme.kind != lexer::Kind::End
        {
            let piece = Some(lexer.text_of(lexeme)).filter(|it| it.len() > 1 && it.ends_with('"'));
            for unit in piece.and_then(|it| literal::units(it, element).ok()).ok_or(Stop::Undecided)? {
                parts.push(Datum::Integer(unit.into()));
            }
        }
        Ok(Datum::Parts(parts))
    }

    fn local(&mut self, local: LocalId, typed: TypedExpr) -> Outcome<Place> {
        if let Some(place) = self.locals.get(&local) {
            return Ok(place.clone());
        } else if self.depth > 0 {
            return Err(Stop::Undecided);
        }
        let constant = self.body().locals.get(local).and_then(|known| Some((known.ty, known.constant?)));
        let place = self.outer(Outer::Local(local), constant, typed)?;
        let function = self.root.function.map(|it| &self.session.ast.functions[it]);
        self.objects[place.object].is_on_stack = function.is_some_and(|it| !it.has_static_locals);
        Ok(place)
    }

    fn global(&mut self, id: GlobalId, typed: TypedExpr) -> Outcome<Place> {
        let global = &self.session.ast.globals[id];
        if self.session.sources.origin(global.span) == Origin::Prelude {
            return Ok(self.allocate(Datum::Unknown, Access::Read));
        }
        let &(ty, _) = self.session.declarations.globals[id].done().ok_or(Stop::Undecided)?;
        if self.is_reference(ty) {
            return Err(Stop::Undecided);
        }
        let is_constant = self.session.ast.specifier_of(global.ty).storage.constexpr
            || (typed.qualifiers == Qualifiers::CONST && self.session.types.is_integer(typed.ty));
        let constant = global.initialiser.filter(|_| is_constant).map(|initialiser| (ty, initialiser));
        let body = self.session.declarations.global_bodies[id].clone().unwrap_or_default();
        let caller = (std::mem::replace(&mut self.code, Code::Global(body)), std::mem::take(&mut self.depth));
        let place = self.outer(Outer::Global(id), constant, typed);
        (self.code, self.depth) = caller;
        place
    }

    /// `constant` has the type and the initialiser of a variable that is a constant.
    fn outer(&mut self, key: Outer, constant: Option<(TypeId, ExprId)>, typed: TypedExpr) -> Outcome<Place> {
        if let Some(&object) = self.outer.get(&key) {
            return Ok(Place { object, path: Vec::new(), length: None });
        } else if constant.is_some_and(|(ty, _)| self.is_reference(ty)) {
            return Err(Stop::Undecided);
        }
        let may_be_constant = typed.qualifiers.constant && self.session.types.is_integer(typed.ty);
        let access = if constant.is_some() || may_be_constant { Access::Read } else { Access::None };
        let place = self.allocate(Datum::Unknown, access);
        self.outer.insert(key, place.object);
        if let Some((ty, initialiser)) = constant {
            self.objects[place.object].datum = self.first_value(key, ty, initialiser);
        }
        Ok(place)
    }

    /// A fault in it is reported at its own declaration.
    fn first_value(&mut self, variable: Outer, ty: TypeId, initialiser: ExprId) -> Datum {
        let global = if let Outer::Global(id) = variable { Some(id) } else { None };
        if let Some(known) = global.and_then(|id| self.session.constants.globals.get(&id)) {
            return known.clone();
        }
        let Ok(datum) = self.initial(initialiser, ty) else { return Datum::Unknown };
        if let Some(id) = global.filter(|_| !datum.holds_address()) {
            self.session.constants.globals.insert(id, datum.clone());
        }
        datum
    }

    pub fn initial_or_value(&mut self, id: ExprId, ty: TypeId) -> Outcome<Datum> {
        if self.typed(id)?.ty == Types::BRACES { self.initial(id, ty) } else { self.value(id) }
    }

    /// What a variable of the type `declared` holds once `id` has initialised it. A reference holds an address.
    pub fn initial(&mut self, id: ExprId, declared: TypeId) -> Outcome<Datum> {
        let (ast, ty) = (self.session.ast, self.session.types.bare(declared));
        if self.is_reference(declared) {
            let place = if self.typed(id)?.ty == ty {
                self.place(id)?
            } else {
                let datum = self.initial(id, ty)?;
                self.allocate(datum, Access::Read)
            };
            return Ok(Datum::Address(Some(place)));
        }
        let ExprKind::Braces(elements) = &ast.exprs[id].kind else {
            if matches!(self.session.types.kind(ty), Kind::Array(..)) {
                return self.text(ast.bare(id));
            }
            let datum = self.value(id)?;
            return self.convert(datum, ty, id);
        };
        let list = self.body().lists.get(&id).ok_or(Stop::Undecided)?.clone();
        let mut whole = Datum::Zero;
        for (element, (part, way)) in elements.iter().zip(list.parts()) {
            self.spend(1)?;
            whole.put(way, self.initial(element.value, part)?, &mut self.steps_left)?;
        }
        self.convert(whole, ty, id)
    }
}

pub fn pointed(address: Datum) -> Outcome<Place> {
    if let Datum::Address(Some(place)) = address { Ok(place) } else { Err(Stop::Undecided) }
}
