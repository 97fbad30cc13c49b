//! Calls and overloaded operators whose operands are settled.

use super::{Walk, foreign, formats, intrinsics, lambdas};
use crate::body::Referent;
use crate::calls::{NoCallee, Selection, counted};
use crate::instances::InstanceId;
use crate::solver::Choice;
use crate::types::{FunctionType, Kind, OverloadsId, Passing, TypeId, Types};
use crate::value::Value;
use moot_syntax::ast::{ExprId, ExprKind, Name, Primitive, Qualifiers};
use moot_syntax::diagnostics::{Code, Diagnostic};
use moot_syntax::source::{Origin, Span};

impl Walk<'_, '_> {
    pub(super) fn operator_set(&mut self, sign: &str, id: ExprId) -> Option<OverloadsId> {
        let symbol = self.symbols.find(&format!("operator{sign}"))?;
        self.session.declarer().functions_named(symbol, self.ast.exprs[id].span)
    }

    /// The call's result, if an overload takes the operands.
    pub(super) fn overloaded(&mut self, id: ExprId, sign: &str, operands: &[Value]) -> Option<Value> {
        let set = self.overloads_for(id, sign, operands)?;
        let span = match (&self.ast.exprs[id].kind, operands) {
            // In a chain, the last operator is the one at fault.
            (&ExprKind::Binary(_, [first, _]), [left, right])
                if matches!(self.ast.exprs[first].kind, ExprKind::Binary(..)) =>
            {
                self.operator_span(left, right).to(right.span)
            }
            _ => self.ast.exprs[id].span,
        };
        let wanted = self.frame.inference.chosen(Choice::Expr(id));
        let Some((instance, value)) = self.call(set, operands, wanted, span) else {
            return Some(Value::ERROR);
        };
        self.record_callee(id, set, instance);
        Some(value)
    }

    fn overloads_for(&mut self, id: ExprId, sign: &str, operands: &[Value]) -> Option<OverloadsId> {
        let is_foreign_value = |it: &Value| it.ty == Types::FOREIGN_VALUE;
        // What is called or indexed chooses the overload, and a foreign value cannot choose.
        if matches!(sign, "()" | "[]") && is_foreign_value(&operands[0]) {
            return None;
        } else if operands.iter().any(|it| self.session.types.as_record(it.ty).is_some()) {
            let set = self.operator_set(sign, id)?;
            return self.calls().accepts(set, operands).then_some(set);
        }
        // An enum or a foreign type has operators of its own, which only an overload for that very type replaces.
        let has_own =
            |types: &Types, it: &Value| matches!(types.kind(it.ty), Kind::Enum(_) | Kind::Foreign(_));
        if !operands.iter().any(|it| has_own(&self.session.types, it))
            || operands.iter().any(is_foreign_value)
        {
            return None;
        }
        let set = self.operator_set(sign, id)?;
        let Selection::One(instance) = self.calls().select(set, operands) else { return None };
        let signature = self.session.signature_of(instance);
        let mut pairs = signature.parameters.iter().zip(operands);
        pairs.any(|(parameter, it)| has_own(&self.session.types, it) && parameter.ty == it.ty).then_some(set)
    }

    /// `callee(arguments)`, whatever the callee is.
    pub(super) fn call_expr(&mut self, id: ExprId, callee: Value, arguments: &[Value]) -> Value {
        let span = self.ast.exprs[id].span;
        let target = self.session.types.pointee(callee.ty).unwrap_or(callee.ty);
        match (self.session.types.kind(callee.ty), self.session.types.kind(target)) {
            (Kind::Bound(set), _) => self.call_by_name(id, set, callee, arguments),
            (_, Kind::Function(function)) => {
                self.call_by_pointer(self.session.types.functions[function].clone(), arguments, span)
            }
            _ => {
                let operands: Vec<Value> = [callee].into_iter().chain(arguments.iter().copied()).collect();
                if let Some(set) = self.session.types.closure_function(callee.ty) {
                    lambdas::check_callable(self, &callee);
                    return self.call_by_name(id, set, callee, &operands);
                }
                self.overloaded(id, "()", &operands).unwrap_or_else(|| {
                    if self.session.types.is_foreign(callee.ty) {
                        if let Some(value) = intrinsics::call(self, id, &callee, arguments) {
                            return value;
                        }
                        self.check_foreign_callee(&callee, arguments);
                        foreign::pass(self, &callee, arguments);
                        return Value::foreign();
                    }
                    let message = format!(
                        "{} is {}, which cannot be called",
                        self.sources.quote(callee.span),
                        self.session.types.show(callee.ty)
                    );
                    self.frame.refuse(Code::Operand, callee.span, message)
                })
            }
        }
    }

    /// A name that stands in the headers, but in a namespace, is found only through a foreign argument.
    fn check_foreign_callee(&mut self, callee: &Value, arguments: &[Value]) {
        let Some(&ExprKind::Name(symbol)) = callee.expr.map(|id| &self.ast.exprs[id].kind) else { return };
        let (name, types) = (Name { symbol, span: callee.span }, &self.session.types);
        let is_plain =
            |ty| !types.is_foreign(types.pointee(ty).map_or(ty, |to| types.bare(to))) && ty != Types::BRACES;
        if arguments.iter().all(|argument| is_plain(argument.ty) && types.as_record(argument.ty).is_none())
            && callee.ty == Types::FOREIGN_VALUE
            && self.sources.digest().is_some_and(|digest| digest.has_word(&self.symbols[symbol]))
            && !self.session.is_foreign_name(name, false)
            && let Some(diagnostic) = self.session.declarer().unknown_name(name, false)
        {
            self.frame.fault(diagnostic);
        }
    }

    fn call_by_name(&mut self, id: ExprId, set: OverloadsId, callee: Value, arguments: &[Value]) -> Value {
        let span = self.ast.exprs[id].span;
        let wanted = self.frame.inference.chosen(Choice::Expr(id));
        let Some((instance, value)) = self.call(set, arguments, wanted, span) else { return Value::ERROR };
        if self.sources.is_in_macro_body(callee.span)
            && !self.sources.is_in_pragma(callee.span)
            && !self.session.names.sole.contains_key(&set)
        {
            self.check_name_in_macro(set, callee);
        }
        self.record_callee(id, set, instance);
        self.builtin_result(id, instance, arguments, value)
    }

    fn record_callee(&mut self, id: ExprId, set: OverloadsId, instance: InstanceId) {
        let is_overloaded = self.calls().definitions(set).all.len() > 1;
        self.frame.expressions.foreign.last_call = Some(id);
        self.frame.record_referent(id, Referent::Callee { instance, is_overloaded });
    }

    fn check_name_in_macro(&mut self, set: OverloadsId, callee: Value) {
        let definitions = self.calls().definitions(set);
        let is_own =
            |id: moot_syntax::ast::FunctionId| !self.sources.origin(self.ast.functions[id].span).is_outside();
        if definitions.all.iter().filter(|(id, _)| is_own(*id)).count() > 1 {
            let message = format!(
                "a macro's body is not MOOT, so it cannot name the overloaded {}",
                self.sources.quote(callee.span)
            );
            self.frame.fault(
                Diagnostic::new(Code::Macro, callee.span, message)
                    .help("write a function with `+` in place of the macro"),
            );
        }
    }

    fn call_by_pointer(&mut self, function: FunctionType, arguments: &[Value], span: Span) -> Value {
        let count = function.parameters.len();
        if arguments.len() < count || (arguments.len() > count && !function.variadic) {
            let message = format!("the function takes {}, but is given {}", counted(count), arguments.len());
            return self.frame.refuse(Code::NoDefinition, span, message);
        }
        self.pass_all(&function.parameters, arguments);
        if self.session.types.as_record(self.session.types.split(function.result).0).is_some() {
            self.resolver().require_layout(function.result, span, "a result", true);
        }
        Value { has_effects: true, ..self.session.types.result_of(function.result) }
    }

    /// Picks the instance and passes the arguments. `wanted` is the result that the context has picked.
    /// `None` after a fault, or with `frame.inference.undecided` set.
    pub fn call(
        &mut self,
        set: OverloadsId,
        arguments: &[Value],
        wanted: Option<TypeId>,
        span: Span,
    ) -> Option<(InstanceId, Value)> {
        let instance = match self.calls().callee(set, arguments, wanted) {
            Ok(instance) => instance,
            Err(why) => {
                self.no_callee(set, arguments, why, span);
                return None;
            }
        };
        let (function, result) =
            (self.session.instances[instance].function, self.session.instances[instance].result?);
        let declaration = &self.ast.functions[function];
        if !self.frame.quiet {
            self.frame.body.calls.push((instance, span));
            let parameters = self.session.instances[instance].parameters.clone();
            for (parameter, argument) in declaration.parameters.iter().zip(arguments) {
                self.expect_braces_for(parameter.ty, argument, true);
            }
            self.pass_all(&parameters, arguments);
            self.warn_of_call(set, instance, arguments, span);
            self.note_held_arguments(instance, arguments);
            if self.sources.origin(declaration.span) != Origin::Prelude && self.session.is_generic(function) {
                self.note_received(instance, arguments);
                for (&ty, argument) in parameters.iter().zip(arguments) {
                    self.resolver().require_fixed_lengths(ty, argument.span, "an inferred type");
                }
            }
        }
        let mut value = self.session.types.result_of(result);
        value.at_run_time = !declaration.storage.constexpr
            || self.session.instances[instance].dispatch.is_some()
            || arguments.iter().any(|it| it.at_run_time);
        value.has_effects = value.at_run_time;
        if value.lvalue || self.session.types.pointee(value.ty).is_some() {
            value.within = arguments.first().and_then(|container| container.within);
        }
        Some((instance, value))
    }

    fn no_callee(&mut self, set: OverloadsId, arguments: &[Value], why: NoCallee, span: Span) {
        let (arguments, failure) = match why {
            NoCallee::Undecided(undecided) => return self.frame.inference.undecided = Some(undecided),
            NoCallee::Failed(failure) if !self.frame.quiet => (arguments, failure),
            NoCallee::Tied(rivals) if !self.frame.quiet => (&[][..], Selection::Ambiguous(rivals)),
            _ => return,
        };
        let diagnostic = self.calls().call_failure(set, arguments, &failure, span);
        self.frame.fault(diagnostic);
    }

    fn warn_of_call(&mut self, set: OverloadsId, instance: InstanceId, arguments: &[Value], span: Span) {
        let function = self.session.instances[instance].function;
        if let Some(dispatch) = self.session.instances[instance].dispatch.clone() {
            self.frame
                .diagnostics
                .extend(dispatch.warning.clone().map(|it| Diagnostic { span: Some(span), ..it }));
            for case in &dispatch.cases {
                self.warn_of_call(set, case.callee, &dispatch.arguments(case, arguments), span);
            }
            return;
        } else if self.sources.origin(self.ast.functions[function].span) == Origin::Prelude {
            return formats::check(self, function, arguments);
        }
        let mut calls = self.calls();
        let warnings = [
            calls.privacy_warning(set, function, span),
            calls.lookalike_warning(set, instance, arguments, span),
            calls.lifetime_warning(instance, arguments, span),
            calls.sign_warning(instance, arguments),
        ];
        warnings.into_iter().flatten().for_each(|warning| self.frame.fault(warning));
    }

    fn pass_all(&mut self, parameters: &[TypeId], arguments: &[Value]) {
        for (at, &argument) in arguments.iter().enumerate() {
            match parameters.get(at) {
                _ if self.frame.quiet => {}
                Some(&parameter) => self.give(argument, parameter),
                None if argument.ty == Types::BRACES || argument.ty == Types::VOID => {
                    let message =
                        format!("{} cannot be passed for `...`", self.session.types.show(argument.ty));
                    self.frame.error(Code::Mismatch, argument.span, message);
                }
                None if argument.lvalue
                    && self.session.types.as_record(argument.ty).is_some()
                    && !self.session.types.is_va_list(argument.ty) =>
                {
                    _ = self.check_copyable(&argument)
                }
                None => _ = self.operand(argument),
            }
        }
    }

    /// An inferred number must not silently receive a wider value inside the callee either.
    fn note_received(&mut self, instance: InstanceId, arguments: &[Value]) {
        let signature = self.session.signature_of(instance);
        for (at, (parameter, argument)) in signature.parameters.iter().zip(arguments).enumerate() {
            let Some((choice, is_pointer)) = argument.inferred.filter(|_| parameter.strengthened) else {
                continue;
            };
            let ty = if is_pointer {
                self.session.types.pointee(argument.ty).unwrap_or(Types::ERROR)
            } else {
                argument.ty
            };
            let can_widen = self.session.types.is_integer(ty) || ty == Types::primitive(Primitive::Float);
            if can_widen && (is_pointer || parameter.passing == Passing::Reference) {
                let receives = self.session.scheduler().receives(instance);
                let place =
                    Value { inferred: Some((choice, false)), qualifiers: Qualifiers::NONE, ty, ..*argument };
                for (_, received) in receives.into_iter().filter(|it| it.0 == at) {
                    let stored = self.session.types.place_of(received);
                    self.note_store(&place, &stored.at(argument.span));
                }
            }
        }
    }
}
