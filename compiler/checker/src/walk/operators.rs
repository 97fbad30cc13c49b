//! The built-in operators, as C++ types them.

use super::{Walk, lambdas};
use crate::types::{Kind, Length, TypeId, Types};
use crate::value::Value;
use moot_syntax::ast::{ExprId, ExprKind, Primitive, Qualifiers};
use moot_syntax::diagnostics::{Code, Diagnostic};
use moot_syntax::operator::{Binary, Unary};
use moot_syntax::preprocess::lexer::Lexer;
use moot_syntax::source::Span;

impl Walk<'_, '_> {
    pub fn unary(&mut self, id: ExprId, operator: Unary, operand: Value) -> Value {
        if operator == Unary::Address {
            return self.address(operand);
        }
        let mark = Value { constant: Some(0), ..Value::of(Types::INT) };
        let operands = &[operand, mark][..1 + usize::from(operator.is_postfix())];
        if let Some(value) = self.overloaded(id, operator.text(), operands) {
            return value;
        } else if operator == Unary::Dereference
            && matches!(self.session.types.kind(operand.ty), Kind::Bound(_))
        {
            return operand;
        }
        let value = self.operand(operand);
        let (ty, constant) = (value.ty, self.session.types.constant_of(&value));
        let promoted = self.session.types.promoted(ty, value.bits);
        let is_pointer = self.session.types.pointee(ty).is_some();
        let result = match operator {
            _ if self.session.types.is_scoped(ty) => {
                return self.no_operator(id, operator.text(), &[operand]);
            }
            Unary::Not if self.session.types.is_scalar(ty) || self.session.types.is_foreign(ty) => {
                self.session.types.with_constant(Types::BOOL, constant.map(|it| (it == 0).into()))
            }
            _ if ty == Types::ERROR => return value,
            _ if self.session.types.is_foreign(ty) => return Value::foreign(),
            Unary::Dereference if is_pointer => return self.pointed_at(&value),
            Unary::Complement if self.session.types.is_integer(ty) => {
                self.session.types.with_constant(promoted, constant.map(|it| !it))
            }
            Unary::Negate if self.session.types.is_number(ty) => {
                match constant.map(|it| self.session.types.fold(Binary::Subtract, 0, it, promoted)) {
                    Some(Err(why)) => return self.undefined(promoted, self.ast.exprs[id].span, why),
                    negated => self.session.types.with_constant(promoted, negated.and_then(Result::ok)),
                }
            }
            Unary::Plus if self.session.types.is_number(ty) || is_pointer => {
                self.session.types.with_constant(promoted, constant)
            }
            Unary::Increment { postfix } | Unary::Decrement { postfix }
                if self.can_step(ty) && ty != Types::BOOL =>
            {
                self.check_assignable(&operand);
                let result = if postfix { Value { bits: operand.bits, ..Value::of(ty) } } else { operand };
                return Value { has_effects: true, at_run_time: true, constant: None, ..result };
            }
            _ => return self.no_operator(id, operator.text(), &[operand]),
        };
        Value { at_run_time: value.at_run_time, ..result }
    }

    /// Whether an integer can be added to a variable of the type.
    pub(super) fn can_step(&mut self, ty: TypeId) -> bool {
        match self.session.types.kind(ty) {
            Kind::Pointer(to) => {
                !self.session.declarer().is_incomplete(to)
                    && !matches!(
                        self.session.types.kind(to),
                        Kind::Function(_) | Kind::Array(_, Length::Unspecified)
                    )
            }
            Kind::Enum(_) => false,
            _ => self.session.types.is_number(ty),
        }
    }

    pub(super) fn binary(&mut self, id: ExprId, operator: Binary, left: Value, right: Value) -> Value {
        self.overloaded(id, operator.text(), &[left, right]).unwrap_or_else(|| {
            if matches!(operator.text(), "<" | "<=" | ">" | ">=") {
                self.check_order([&left, &right]);
            }
            let (a, b) = (self.operand(left), self.operand(right));
            if matches!(operator, Binary::Equal | Binary::NotEqual)
                && self.session.types.mix_code_and_data(a.ty, b.ty)
            {
                let (code, data) =
                    if self.session.types.is_void_pointer(a.ty) { (right, a) } else { (left, b) };
                self.convert(code, data.ty);
                return Value { at_run_time: true, ..Value::of(Types::BOOL) };
            }
            self.built_in(operator, &a, &b)
                .unwrap_or_else(|| self.no_operator(id, operator.text(), &[left, right]))
        })
    }

    /// The operands have decayed.
    pub fn built_in(&mut self, operator: Binary, left: &Value, right: &Value) -> Option<Value> {
        let types = &self.session.types;
        let at_run_time = left.at_run_time || right.at_run_time;
        if (types.is_scoped(left.ty) || types.is_scoped(right.ty))
            && !types.is_foreign(left.ty)
            && !(left.ty == right.ty && operator.is_comparison())
        {
            return None;
        } else if !types.is_number(left.ty) || !types.is_number(right.ty) {
            let value = self.on_pointers(operator, left, right)?;
            return Some(Value { at_run_time, ..value });
        } else if operator.needs_integers() && !(types.is_integer(left.ty) && types.is_integer(right.ty)) {
            return None;
        }
        let (a, b) = (types.promoted(left.ty, left.bits), types.promoted(right.ty, right.bits));
        let common = if operator.is_shift() { a } else { types.balanced(a, b) };
        let constant = match (self.session.types.constant_of(left), self.session.types.constant_of(right)) {
            (Some(0), _) if operator == Binary::And => Some(0),
            (Some(a), _) if operator == Binary::Or && a != 0 => Some(1),
            (Some(a), Some(b)) => match types.fold(operator, a, b, common) {
                Ok(constant) => Some(constant),
                Err(why) => return Some(self.undefined(common, left.span.to(right.span), why)),
            },
            // A constant that only the C++ compiler knows may leave the right side unevaluated.
            (None, _) if !left.at_run_time && matches!(operator, Binary::And | Binary::Or) => {
                return Some(Value::of(Types::BOOL));
            }
            _ => None,
        };
        let value = self
            .session
            .types
            .with_constant(if operator.gives_bool() { Types::BOOL } else { common }, constant);
        Some(Value { at_run_time: at_run_time && constant.is_none(), ..value })
    }

    /// What is undefined is no constant, though it may stand in code that never runs.
    fn undefined(&mut self, ty: TypeId, span: Span, why: &'static str) -> Value {
        self.frame.expressions.undefined = Some((span, why));
        Value { at_run_time: true, ..Value::of(ty) }
    }

    /// Either operand is not a number.
    fn on_pointers(&mut self, operator: Binary, left: &Value, right: &Value) -> Option<Value> {
        let is_condition =
            |it: &Value| self.session.types.is_scalar(it.ty) || self.session.types.is_foreign(it.ty);
        let is_offset = |it: &Value| {
            self.session.types.is_integer(it.ty)
                || (operator == Binary::Add && self.session.types.is_foreign(it.ty))
        };
        let (left_to, right_to) = (self.session.types.pointee(left.ty), self.session.types.pointee(right.ty));
        let pointer = match operator {
            _ if left.ty == Types::ERROR || right.ty == Types::ERROR => return Some(Value::ERROR),
            Binary::And | Binary::Or => {
                return (is_condition(left) && is_condition(right)).then_some(Value::of(Types::BOOL));
            }
            Binary::Add | Binary::Subtract if left_to.is_some() && is_offset(right) => left,
            Binary::Add if right_to.is_some() && self.session.types.is_integer(left.ty) => right,
            _ if self.session.types.is_foreign(left.ty) || self.session.types.is_foreign(right.ty) => {
                return Some(Value::foreign());
            }
            Binary::Subtract => {
                let alike = self.session.types.bare(left_to?) == self.session.types.bare(right_to?)
                    && self.can_step(left.ty);
                return alike.then(|| Value::of(self.session.types.difference_type()));
            }
            Binary::Equal | Binary::NotEqual => {
                return self.session.types.common_pointer(left, right).map(|_| Value::of(Types::BOOL));
            }
            _ if operator.is_comparison() && left_to.is_some() && right_to.is_some() => {
                return self.session.types.common_pointer(left, right).map(|_| Value::of(Types::BOOL));
            }
            _ => return None,
        };
        self.can_step(pointer.ty).then_some(Value { is_text: pointer.is_text, ..Value::of(pointer.ty) })
    }

    pub(super) fn assign(
        &mut self,
        id: ExprId,
        operator: Option<Binary>,
        left: Value,
        right: Value,
    ) -> Value {
        let place = left;
        let left = Value { ty: self.session.types.whole(left.ty), ..left };
        match operator {
            None if left.ty == Types::FOREIGN_VALUE => self.hand_over(right),
            None if !self.check_assignable(&left) => {}
            None if right.ty == Types::BRACES => {
                self.expect_braces_at(&left, &right);
                self.give(right, left.ty)
            }
            None => {
                if left.inferred.is_some() && self.calls().rank(&right, left.ty).is_none() {
                    let diagnostic = self.calls().mismatch(&right, left.ty);
                    self.frame.fault(self.with_inference(diagnostic, &left, left.ty));
                } else {
                    self.give(right, left.ty);
                }
                self.note_store(&left, &right);
                self.note_sign(&left, &right);
                self.check_kept(&left, &right);
            }
            Some(operator) => {
                let is_plain = self.session.types.is_number(left.ty)
                    && self.session.types.is_number(right.ty)
                    && !self.has_enum(&[left, right]);
                let sign = if is_plain { String::new() } else { format!("{}=", operator.text()) };
                if let Some(value) = self.overloaded(id, &sign, &[place, right]) {
                    return value;
                }
                let (a, b) = (self.operand(left), self.operand(right));
                let result = self.built_in(operator, &a, &b).filter(|it| {
                    self.session.types.is_foreign(it.ty)
                        || it.ty == Types::ERROR
                        || (self.can_step(a.ty) && self.session.types.is_number(b.ty))
                        || self.session.types.is_foreign(b.ty)
                });
                if result.is_none() {
                    return self.no_operator(id, &format!("{}=", operator.text()), &[left, right]);
                } else if self.check_assignable(&left) && !operator.is_shift() {
                    self.note_store(&left, &b);
                    if !matches!(operator, Binary::BitAnd | Binary::BitOr | Binary::BitXor) {
                        self.note_sign(&left, &b);
                    }
                }
            }
        }
        // g++ cannot refer to a `volatile` bit-field again once it has changed it.
        let lvalue = left.lvalue && !(left.bits > 0 && left.qualifiers.volatile && operator.is_some());
        Value { has_effects: true, at_run_time: true, constant: None, lvalue, ..place }
    }

    fn has_enum(&self, operands: &[Value]) -> bool {
        operands.iter().any(|it| matches!(self.session.types.kind(it.ty), Kind::Enum(_)))
    }

    /// A lambda that is assigned must not refer to a local which ends before the place does.
    fn check_kept(&mut self, place: &Value, value: &Value) {
        let end = match place.expr.map(|id| &self.ast.exprs[self.ast.bare(id)].kind) {
            _ if self.session.declarations.closures.is_empty() => None,
            Some(&ExprKind::Local(local)) => self.frame.body.locals.get(local).map(|typed| typed.scope_end),
            Some(ExprKind::Name(_)) => Some(u32::MAX),
            _ => None,
        };
        end.into_iter().for_each(|end| lambdas::check_outliving(self, value, end));
    }

    fn check_assignable(&mut self, place: &Value) -> bool {
        let why = match self.session.types.kind(place.ty) {
            // A temporary may stand for a place, as a row of a matrix does.
            Kind::ForeignValue => return true,
            Kind::Foreign(_) if !place.lvalue => return true,
            Kind::Array(..) => "an array",
            Kind::Function(_) => "a function",
            Kind::Bound(_) if !place.lvalue => "a function",
            _ if !place.lvalue => "a temporary value",
            _ if place.qualifiers.constant => "constant",
            _ if place.is_text => "part of a string literal",
            Kind::Record(_) if !self.check_copyable(place) => return false,
            Kind::Record(_) if self.session.declarer().has_fixed_field(place.ty) => {
                "a struct with a `const` or `&` field"
            }
            _ => return true,
        };
        self.frame.error(
            Code::NotAssignable,
            place.span,
            format!("{} is {why}, so it cannot be changed", self.sources.quote(place.span)),
        );
        false
    }

    pub(super) fn conditional(&mut self, condition: Value, then: Value, otherwise: Value) -> Value {
        self.condition(condition);
        let at_run_time = match condition.constant {
            Some(0) => otherwise.at_run_time,
            Some(_) => then.at_run_time,
            None => condition.at_run_time || (then.at_run_time && otherwise.at_run_time),
        };
        let is_text = then.is_text || otherwise.is_text;
        let is_name = matches!(self.session.types.kind(then.ty), Kind::Bound(_) | Kind::Braces);
        if then.ty == otherwise.ty && then.lvalue && otherwise.lvalue && !is_text && !is_name {
            // No reference can add `volatile` to a bit-field, so this is a value.
            if then.bits.max(otherwise.bits) > 0 && then.qualifiers.volatile != otherwise.qualifiers.volatile
            {
                return Value { at_run_time, ..Value::of(then.ty) };
            }
            let (qualifiers, bits) =
                (then.qualifiers.with(otherwise.qualifiers), then.bits.max(otherwise.bits));
            let constant =
                condition.constant.and_then(|it| if it != 0 { then.constant } else { otherwise.constant });
            return Value { lvalue: true, qualifiers, bits, constant, at_run_time, ..Value::of(then.ty) };
        }
        let (a, b) = (self.operand(then), self.operand(otherwise));
        let ty = if a.ty == Types::ERROR || b.ty == Types::ERROR {
            return Value::ERROR;
        } else if a.ty != b.ty && (self.session.types.is_foreign(a.ty) || self.session.types.is_foreign(b.ty))
        {
            return Value::foreign();
        } else if let Some(common) = self.session.types.common_type(&a, &b).filter(|&it| it != Types::BRACES)
        {
            common
        } else {
            let message = format!(
                "the branches have no common type: one is {}, the other {}",
                self.session.types.show(a.ty),
                self.session.types.show(b.ty)
            );
            return self.frame.refuse(Code::Mismatch, a.span.to(b.span), message);
        };
        if self.session.types.as_record(ty).is_some() {
            for it in [a, b].iter().filter(|it| it.qualifiers.volatile) {
                self.check_copyable(it);
            }
        }
        let constant =
            condition.constant.and_then(|it| self.session.types.constant_of(if it != 0 { &a } else { &b }));
        let may_be_negative =
            condition.constant.is_none() && [a, b].iter().any(|it| self.session.types.is_negative(it));
        Value {
            is_text,
            may_be_negative,
            at_run_time: at_run_time && constant.is_none(),
            ..self.session.types.with_constant(ty, constant)
        }
    }

    pub(super) fn condition(&mut self, value: Value) {
        let ty = if value.is_open() { Types::ERROR } else { self.operand(value).ty };
        let is_truth = self.session.types.is_scalar(ty) && !self.session.types.is_scoped(ty);
        if ty != Types::ERROR && !is_truth && !self.session.types.is_foreign(ty) {
            let message = format!(
                "a condition must be a number or a pointer, but {} is {}",
                self.sources.quote(value.span),
                self.session.types.show(ty)
            );
            self.frame.error(Code::Operand, value.span, message);
        }
    }

    pub(super) fn no_operator(&mut self, id: ExprId, sign: &str, operands: &[Value]) -> Value {
        if operands.iter().any(|it| self.session.types.is_faulty(it.ty)) {
            return Value::ERROR;
        }
        let types: Vec<TypeId> = operands.iter().map(|it| self.session.types.decayed_type(it)).collect();
        let shown: Vec<String> = types.iter().map(|&it| self.session.types.show(it)).collect();
        let message = format!("`{sign}` is not defined for {}", shown.join(" and "));
        let mut diagnostic = self.at_operator(id, operands, message);
        let points_at_void = |&ty: &TypeId| self.session.types.is_void_pointer(ty);
        if types.iter().any(|&it| self.session.types.as_record(it).is_some())
            && !types.contains(&Types::primitive(Primitive::Void))
        {
            let wanted = self.operator_header(id, sign, &types);
            diagnostic = diagnostic
                .note(format!("missing: operator{sign}( ({}) );", shown.join("), (")))
                .help(format!("define `{wanted}`"));
        } else if types.iter().any(points_at_void) && matches!(sign, "+" | "-" | "+=" | "-=" | "++" | "--") {
            diagnostic = diagnostic.help("`void` has no size: cast the pointer to `char *`");
        } else if types.iter().any(|&ty| self.session.types.is_scoped(ty)) {
            diagnostic = diagnostic.help("an `enum class` is no number: cast it, as in `(int)value`");
        } else if matches!(self.session.types.kind(types[0]), Kind::Enum(_)) {
            diagnostic = diagnostic
                .help(format!("an integer becomes an enum only by a cast: assign `({})(...)`", shown[0]));
        }
        self.frame.fault(diagnostic);
        Value::ERROR
    }

    /// A definition that would take the operands, of which one is a struct.
    fn operator_header(&mut self, id: ExprId, sign: &str, operands: &[TypeId]) -> String {
        let types = &mut self.session.types;
        let gives_bool = sign == "!" || Binary::named(sign).is_some_and(Binary::gives_bool);
        let changes = !gives_bool && (sign.ends_with('=') || sign == "++" || sign == "--");
        let result = match operands.iter().find(|&&ty| types.as_record(ty).is_some()) {
            _ if gives_bool => "bool".into(),
            _ if changes => "void".into(),
            Some(&ty) if sign != "[]" && (sign != "*" || operands.len() == 2) => types.show(ty),
            _ => "any+".into(),
        };
        let mut parameters = Vec::new();
        for (&ty, name) in operands.iter().zip(["a", "b"]) {
            // By value, it would take an `owned` operand away.
            let (is_lent, types) = (self.calls().needs_drop(ty), &mut self.session.types);
            let ty = match types.qualified(ty, Qualifiers::CONST) {
                _ if changes && name == "a" => types.intern(Kind::Reference(ty)),
                constant if is_lent => types.intern(Kind::Reference(constant)),
                _ => ty,
            };
            parameters.push(types.show_declaration(ty, name));
        }
        if matches!(self.ast.exprs[id].kind, ExprKind::Unary(operator, _) if operator.is_postfix()) {
            parameters.push("int".into());
        }
        format!("{result} operator{sign}({})", parameters.join(", "))
    }

    /// An error at the operator and the operand that it cannot take. The other may be a long chain of operators.
    fn at_operator(&self, id: ExprId, operands: &[Value], message: String) -> Diagnostic {
        let (ExprKind::Binary(..) | ExprKind::Assign(..), [left, right]) =
            (&self.ast.exprs[id].kind, operands)
        else {
            return Diagnostic::new(Code::Operand, self.ast.exprs[id].span, message);
        };
        let types = &self.session.types;
        let soundness = |value: &Value| {
            (types.is_integer(value.ty), types.is_number(value.ty), types.is_scalar(value.ty))
        };
        let (bad, operator) =
            (if soundness(left) < soundness(right) { left } else { right }, self.operator_span(left, right));
        let is_chain = bad.expr.is_some_and(|it| matches!(self.ast.exprs[it].kind, ExprKind::Binary(..)));
        let span = match bad.span == right.span {
            true => operator.to(right.span),
            false if is_chain || self.sources.text(left.span.to(operator)).contains('\n') => operator,
            false => left.span.to(operator),
        };
        Diagnostic::new(Code::Operand, span, message).label(format!(
            "{} is {}",
            self.sources.quote(bad.span),
            types.show(bad.ty)
        ))
    }

    /// The place of the sign between two operands.
    pub(super) fn operator_span(&self, left: &Value, right: &Value) -> Span {
        let between = left.span.between(right.span);
        let mut lexer = Lexer::new(self.sources.text(between), 0);
        let sign = lexer.next_on_any_line();
        Span { start: between.start + sign.start as u32, end: between.start + sign.end as u32, ..between }
    }
}
