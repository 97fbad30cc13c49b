//! Expressions: names and literals, and the step from operands to a result.

use super::{Walk, foreign, holes, lambdas};
use crate::body::Referent;
use crate::declarations::Meaning;
use crate::solver::Recipe;
use crate::types::{Kind, Length, Types};
use crate::value::Value;
use moot_syntax::ast::{EnumeratorId, Expr, ExprId, ExprKind, LocalId, Name, TypeNameId};
use moot_syntax::diagnostics::Code;
use moot_syntax::operator::Unary;
use moot_syntax::preprocess::prelude;
use moot_syntax::source::Span;

impl Walk<'_, '_> {
    pub(super) fn expr(&mut self, id: ExprId) -> Value {
        let value = self.type_expr(id);
        self.record_value(id, value)
    }

    /// An operand that may be a type. The value then has that type.
    pub(super) fn type_operand(&mut self, id: ExprId) -> Value {
        let Expr { kind: ExprKind::Type(name), span } = self.ast.exprs[id] else { return self.expr(id) };
        let specifier = self.ast.specifier_of(name);
        self.resolver().refuse_plus(specifier, "this type");
        let ty = self.resolver().resolve(name);
        let value = self.unless_blocked(Value::of(ty), span);
        self.record_value(id, value)
    }

    fn type_expr(&mut self, id: ExprId) -> Value {
        let Expr { ref kind, span } = self.ast.exprs[id];
        match *kind {
            ExprKind::Local(local) => self.local(local, span),
            ExprKind::Field { of: operand, .. } => {
                let operand = self.expr(operand);
                self.combine(id, &[operand])
            }
            ExprKind::Binary(_, pair)
            | ExprKind::Assign(_, pair)
            | ExprKind::Index(pair)
            | ExprKind::Comma(pair) => {
                let operands = [self.expr(pair[0]), self.expr(pair[1])];
                self.combine(id, &operands)
            }
            ExprKind::Integer(literal) => {
                let ty = self.session.types.literal_type(literal);
                Value { constant: Some(literal.value as i64), is_zero: literal.value == 0, ..Value::of(ty) }
            }
            ExprKind::Call { callee, ref arguments } => {
                let mut operands = Vec::with_capacity(arguments.len() + 1);
                operands.push(self.callee_operand(callee));
                for &it in arguments.iter() {
                    operands.push(self.type_operand(it));
                }
                let open = holes::read_lists(self, &mut operands);
                if !open.is_empty() {
                    return self.frame.inference.graph.add_derived(span, Recipe::Blocked, &open);
                }
                self.combine(id, &operands)
            }
            ExprKind::Name(symbol) => self.global_name(id, Name { symbol, span }, false),
            ExprKind::Parenthesised(inner) => self.expr(inner),
            ExprKind::Unary(operator, operand) => {
                self.frame.expressions.addressed =
                    (operator == Unary::Address).then(|| self.ast.bare(operand));
                let operand = self.expr(operand);
                self.combine(id, &[operand])
            }
            ExprKind::Conditional(parts) => {
                let condition = self.expr(parts[0]);
                let then = if parts[1] == parts[0] { condition } else { self.expr(parts[1]) };
                let operands = [condition, then, self.expr(parts[2])];
                self.combine(id, &operands)
            }
            _ => self.type_rarer_expr(id),
        }
    }

    fn type_rarer_expr(&mut self, id: ExprId) -> Value {
        let Expr { ref kind, span } = self.ast.exprs[id];
        match *kind {
            ExprKind::Floating(primitive) => Value::of(Types::primitive(primitive)),
            ExprKind::Character(literal) => {
                self.session.types.with_constant(Types::primitive(literal.ty), Some(literal.value.into()))
            }
            ExprKind::Bool(truth) => self.session.types.with_constant(Types::BOOL, Some(truth.into())),
            ExprKind::Null => Value::of(Types::NULL),
            ExprKind::LabelAddress => Value::of(self.session.types.pointer(Types::VOID)),
            ExprKind::Text { element, length, ref macros } => {
                for &it in macros.iter() {
                    self.expr(it);
                }
                let length = if macros.is_empty() { Length::Known(length) } else { Length::Unspecified };
                let ty = self.session.types.intern(Kind::Array(Types::primitive(element), length));
                Value { lvalue: true, is_text: true, ..Value::of(ty) }
            }
            ExprKind::Enumerator(enumerator) => self.mention_enumerator(id, enumerator),
            ExprKind::Foreign(ref arguments) => {
                let operands: Vec<Value> = arguments.iter().map(|&it| self.template_argument(it)).collect();
                if self.session.allows_foreign(span) { self.combine(id, &operands) } else { Value::ERROR }
            }
            ExprKind::Specialised { member, ref arguments } => {
                let mut operands = vec![self.callee_operand(member)];
                operands.extend(arguments.iter().map(|&it| self.template_argument(it)));
                self.combine(id, &operands)
            }
            ExprKind::Type(_) => {
                self.frame.refuse(Code::Operand, span, "expected a value, but this is a type")
            }
            ExprKind::Cast { kind, ty, value } => self.cast(id, kind, ty, value),
            ExprKind::Construct { ty, ref arguments } => self.construct(id, ty, arguments),
            ExprKind::Literal { ty, braces } => self.compound_literal(id, ty, braces),
            ExprKind::Weaken { to, value } => self.weaken(span, to, value),
            ExprKind::Size(operand) | ExprKind::Alignment(operand) => {
                self.measure_expr(operand, matches!(kind, ExprKind::Size(_)))
            }
            ExprKind::Braces(_) => Value::of(Types::BRACES),
            ExprKind::Block(block) => self.statements().block_value(block),
            ExprKind::Lambda(lambda) => lambdas::closure(self, lambda, span),
            ExprKind::Definition(function) => {
                let (name, function) = (
                    self.ast.functions[function].name.symbol,
                    self.session.declarer().definition_of(function).unwrap_or(function),
                );
                let set =
                    self.session.names.only(&mut self.session.types, function, name, &self.symbols[name]);
                Value::of(self.session.types.intern(Kind::Bound(set)))
            }
            ExprKind::Scoped { scope, name } => {
                let scope = self.type_operand(scope);
                let own =
                    if scope.ty == Types::ERROR { None } else { holes::enumerator(self, id, &scope, name) };
                own.unwrap_or_else(|| self.combine(id, &[scope]))
            }
            ExprKind::Subsumption { operands, negated } => holes::subsumption(self, operands, negated, span),
            ExprKind::Preceded { statement, value } => {
                self.statements().statement(statement);
                Value { has_effects: true, at_run_time: true, constant: None, ..self.expr(value) }
            }
            ExprKind::FieldName(local) => match self.frame.body.field_names.get(&local) {
                Some(&name) => {
                    let ty = Kind::Array(Types::CHAR, Length::Known(self.symbols[name].len() as u64 + 1));
                    Value { lvalue: true, is_text: true, ..Value::of(self.session.types.intern(ty)) }
                }
                None => self.frame.refuse(
                    Code::Capture,
                    span,
                    "a lambda has no field's name: take `field_name` before it",
                ),
            },
            _ => Value::ERROR,
        }
    }

    /// It may be a name that only the C++ compiler can tell for a type, a template or a constant.
    pub(super) fn template_argument(&mut self, id: ExprId) -> Value {
        self.frame.expressions.foreign.callees.insert(self.ast.bare(id));
        let value = self.type_operand(id);
        let is_constant =
            self.session.types.is_integer(value.ty) && !matches!(self.ast.exprs[id].kind, ExprKind::Type(_));
        if is_constant { self.evaluated(value, None) } else { value }
    }

    /// The result of an operator or a call, or its node in the graph if that is still open.
    fn combine(&mut self, id: ExprId, operands: &[Value]) -> Value {
        if operands.iter().any(Value::is_open) {
            return self.derive(id, operands);
        }
        let value = self.apply(id, operands);
        match self.frame.inference.undecided.take() {
            Some(undecided) => self.derive_undecided(id, operands, undecided),
            None => value,
        }
    }

    /// The rule for an expression whose operands are all settled.
    pub(super) fn apply(&mut self, id: ExprId, operands: &[Value]) -> Value {
        let mut has_effects = false;
        for operand in operands {
            if operand.ty == Types::ERROR {
                return Value::ERROR;
            }
            has_effects |= operand.has_effects;
        }
        let mut value = match (&self.ast.exprs[id].kind, operands) {
            (&ExprKind::Field { name, arrow, .. }, [of]) => self.field(of, name, arrow),
            (&ExprKind::Binary(operator, _), &[left, right]) => self.binary(id, operator, left, right),
            (&ExprKind::Assign(operator, _), &[left, right]) => self.assign(id, operator, left, right),
            (&ExprKind::Unary(operator, _), &[operand]) => self.unary(id, operator, operand),
            (ExprKind::Call { .. }, [callee, arguments @ ..]) => self.call_expr(id, *callee, arguments),
            (ExprKind::Index(_), &[left, right]) => self.element(id, left, right),
            (ExprKind::Conditional(_), &[condition, then, otherwise]) => {
                self.conditional(condition, then, otherwise)
            }
            (ExprKind::Comma(_), &[left, right]) => {
                self.discard(left);
                Value {
                    constant: left.constant.and(right.constant),
                    is_zero: false,
                    at_run_time: left.at_run_time || right.at_run_time,
                    ..right
                }
            }
            (ExprKind::Foreign(_) | ExprKind::Scoped { .. }, _) => {
                Value { has_effects: false, ..Value::foreign() }
            }
            (ExprKind::Specialised { .. }, [member, ..]) if member.ty == Types::FOREIGN_VALUE => {
                Value::foreign()
            }
            (ExprKind::Specialised { .. }, [member, ..]) => {
                let message = format!(
                    "{} is no member of a C++ class, so it takes no `<...>`",
                    self.sources.quote(member.span)
                );
                self.frame.refuse(Code::Operand, member.span, message)
            }
            _ => Value::ERROR,
        };
        if value.ty == Types::FOREIGN_VALUE || self.session.types.foreigners.answers.is_some() {
            value = foreign::refine(self, id, operands, value);
        }
        value.has_effects |= has_effects;
        value.weakened = None;
        value
    }

    pub fn local(&mut self, local: LocalId, span: Span) -> Value {
        let value = self.frame.local(local);
        if !self.session.types.run_time_lengths.is_empty() {
            self.check_deferred_use(local, &value, span);
        }
        if let Some(named) = &mut self.frame.written.named {
            named.push(local);
        }
        self.resolver().check_hoistable(local, span);
        value
    }

    /// A macro of the C library can stand there, and nowhere else.
    fn callee_operand(&mut self, id: ExprId) -> Value {
        if self.session.types.foreigners.answers.is_some() {
            self.frame.expressions.foreign.callees.insert(self.ast.bare(id));
        }
        let Expr { kind: ExprKind::Name(symbol), span } = self.ast.exprs[id] else { return self.expr(id) };
        let value = self.global_name(id, Name { symbol, span }, true);
        self.record_value(id, value)
    }

    fn global_name(&mut self, id: ExprId, name: Name, is_called: bool) -> Value {
        if let Some(hole) = self.session.value_hole(name) {
            return holes::value(self, id, hole, name.span);
        }
        match self.session.declarer().meaning(name.symbol, name.span) {
            Some(Meaning::Functions(set)) => {
                let ty = self.session.types.intern(Kind::Bound(set));
                if !is_called && self.is_macro_of_the_c_library(name) {
                    let message = format!(
                        "{} is a macro of the C library, so it can only be called",
                        self.sources.quote(name.span)
                    );
                    return self.frame.refuse(Code::Macro, name.span, message);
                }
                Value::of(ty)
            }
            Some(Meaning::Global(global)) => {
                self.frame.record_referent(id, Referent::Global(global));
                self.session.declarer().global(global)
            }
            Some(Meaning::Enumerator(enumerator)) => self.mention_enumerator(id, enumerator),
            None if self.session.declarer().copy_named(name.symbol).is_some() => {
                self.frame.refuse(Code::Operand, name.span, "expected a value, but this is a type")
            }
            None if self.session.intrinsic(name).is_some() => {
                Value { has_effects: false, ..Value::foreign() }
            }
            None if self.session.is_foreign_name(name, is_called) => {
                foreign::refine(self, id, &[], Value { has_effects: false, ..Value::foreign() })
            }
            None if self.session.names.private_names.contains(&name.symbol) => self.name_from_caller(name),
            // Every unknown name has been reported.
            None => Value::ERROR,
        }
    }

    fn name_from_caller(&mut self, name: Name) -> Value {
        if let Some(set) = self.session.declarer().private_functions(name.symbol, self.frame.viewpoint) {
            return Value::of(self.session.types.intern(Kind::Bound(set)));
        } else if let Some(diagnostic) = self.session.declarer().unknown_name(name, false) {
            self.frame.fault(diagnostic);
        }
        Value::ERROR
    }

    fn is_macro_of_the_c_library(&mut self, name: Name) -> bool {
        prelude::is_macro(&self.symbols[name.symbol])
            && self
                .session
                .declarer()
                .namesakes(name.symbol)
                .iter()
                .all(|&it| self.ast.functions[it].body.is_none())
    }

    pub(super) fn mention_enumerator(&mut self, id: ExprId, enumerator: EnumeratorId) -> Value {
        self.frame.record_referent(id, Referent::Enumerator(enumerator));
        self.session.declarer().enumerator(enumerator, self.frame)
    }

    /// `[^W]e`.
    fn weaken(&mut self, span: Span, to: TypeNameId, operand: ExprId) -> Value {
        let weaker = self.resolver().resolve(to);
        let (weaker, value) = (self.session.types.bare(weaker), self.expr(operand));
        if weaker == Types::ERROR || value.is_error() {
            return self.unless_blocked(Value::ERROR, span);
        } else if value.is_open() {
            self.frame.inference.graph.keep_below(value, weaker, span);
        } else if let given = self.session.types.decayed_type(&value)
            && !self.session.subsumes(weaker, value.ty)
            && !self.session.subsumes(weaker, given)
        {
            let diagnostic = self.session.not_subsumed(span, weaker, given);
            self.frame.fault(diagnostic.label("`[^T]` can only weaken"));
            return Value::ERROR;
        }
        Value { weakened: Some(weaker), ..value }
    }

    fn measure_expr(&mut self, operand: ExprId, is_size: bool) -> Value {
        let value = self.measure(operand, is_size);
        // A variable or a field may be aligned otherwise than its type.
        let is_exact = is_size
            || self.frame.written.hoisting
            || matches!(self.ast.exprs[operand].kind, ExprKind::Type(_));
        if is_exact { value } else { Value { constant: None, ..value } }
    }

    /// The size or the alignment of a type, or of an expression's type.
    pub(super) fn measure(&mut self, operand: ExprId, is_size: bool) -> Value {
        let (mut value, size_type) = (self.type_operand(operand), self.session.types.size_type());
        if self.is_address_of_function(operand, &value) {
            value = self.operand(value);
        } else if self.session.types.is_row(value.ty) {
            self.hand_over(value);
        }
        let ty = self.session.types.whole(self.session.types.place_of(value.ty).ty);
        if value.is_open() || ty == Types::ERROR {
            return Value::of(size_type).at(value.span);
        }
        let fault = match self.session.types.kind(ty) {
            Kind::Bound(_) | Kind::Function(_) | Kind::Braces => "a function or a list in braces has no size",
            Kind::Array(_, Length::Unspecified) if is_size && !value.is_text => {
                "an array with no length has no size"
            }
            _ if value.bits > 0
                && matches!(
                    self.ast.exprs[self.ast.bare(operand)].kind,
                    ExprKind::Field { .. } | ExprKind::Comma(_)
                ) =>
            {
                "a bit-field has no size in bytes"
            }
            _ => "",
        };
        if !fault.is_empty() {
            return self.frame.refuse(Code::NoLayout, value.span, fault);
        } else if !self.resolver().require_layout(ty, value.span, "`sizeof`", true) {
            return Value::ERROR;
        }
        // Compilers differ on the size of what is stored in a bit-field.
        let measure = self
            .session
            .declarer()
            .layout(ty)
            .filter(|_| value.bits == 0)
            .map(|it| i128::from(if is_size { it.size } else { it.alignment }));
        let at_run_time = is_size
            && matches!(self.session.types.kind(ty), Kind::Array(..))
            && self.session.types.has_run_time_length(ty);
        Value { at_run_time, ..self.session.types.with_constant(size_type, measure).at(value.span) }
    }

    /// `&f` stands for its functions as `f` does, except where its type is asked for.
    pub(super) fn is_address_of_function(&self, id: ExprId, value: &Value) -> bool {
        matches!(self.session.types.kind(value.ty), Kind::Bound(_))
            && matches!(self.ast.exprs[self.ast.bare(id)].kind, ExprKind::Unary(Unary::Address, _))
    }

    /// A deferred statement becomes a closure, which can take in only the first length of an array.
    fn check_deferred_use(&mut self, local: LocalId, value: &Value, span: Span) {
        let inner =
            if let Kind::Array(element, _) = self.session.types.kind(value.ty) { element } else { value.ty };
        if self.frame.statements.deferring.is_some_and(|it| !it.contains(self.ast.locals[local].name.span)) {
            self.resolver().require_fixed_lengths(inner, span, "a variable that `defer` uses");
        }
    }
}
