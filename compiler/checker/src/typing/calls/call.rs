//! A call whose arguments are settled.

use super::{InstanceId, Passing, Selection};
use crate::body::Referent;
use crate::types::{FunctionType, Kind, OverloadsId, TypeId, Types};
use crate::typing::Checker;
use crate::typing::frame::{Choice, Undecided};
use crate::typing::value::Value;
use moot_syntax::ast::{ExprId, Qualifiers};
use moot_syntax::diagnostics::{Code, Diagnostic};
use moot_syntax::source::{Origin, Span};

impl Checker<'_> {
    /// `callee(arguments)`, whatever the callee is.
    pub(in crate::typing) fn call_expr(&mut self, id: ExprId, callee: Value, arguments: &[Value]) -> Value {
        let span = self.ast.exprs[id].span;
        let target = self.types.pointee(callee.ty).unwrap_or(callee.ty);
        match (self.types.kind(callee.ty), self.types.kind(target)) {
            (Kind::Bound(set), _) => self.call_by_name(id, set, callee, arguments),
            (_, Kind::Function(function)) => {
                self.call_by_pointer(self.types.functions[function].clone(), arguments, span)
            }
            _ => {
                let operands: Vec<Value> = [callee].into_iter().chain(arguments.iter().copied()).collect();
                self.overloaded(id, "()", &operands).unwrap_or_else(|| {
                    if self.types.is_foreign(callee.ty) {
                        for &it in arguments.iter() {
                            self.hand_over(it);
                        }
                        return self.answer(callee.span, arguments).unwrap_or(Value::foreign());
                    }
                    let message = format!(
                        "{} is {}, which cannot be called",
                        self.quote(callee.span),
                        self.show(callee.ty)
                    );
                    self.refuse(Code::Operand, callee.span, message)
                })
            }
        }
    }

    fn call_by_name(&mut self, id: ExprId, set: OverloadsId, callee: Value, arguments: &[Value]) -> Value {
        let span = self.ast.exprs[id].span;
        let wanted = self.frame.choices.get(&Choice::Expr(id)).copied();
        let Some((instance, value)) = self.call(set, arguments, wanted, span) else { return Value::ERROR };
        if self.sources.is_in_macro_body(callee.span) {
            self.check_name_in_macro(set, callee);
        }
        self.record_callee(id, set, instance);
        self.builtin_result(id, instance, arguments, value)
    }

    pub(in crate::typing) fn record_callee(&mut self, id: ExprId, set: OverloadsId, instance: InstanceId) {
        let is_overloaded = self.definitions(set).all.len() > 1;
        self.record_referent(id, Referent::Callee { instance, is_overloaded });
    }

    fn check_name_in_macro(&mut self, set: OverloadsId, callee: Value) {
        let definitions = self.definitions(set);
        let is_own = |id: moot_syntax::ast::FunctionId| {
            self.sources.origin(self.ast.functions[id].span) != Origin::Prelude
        };
        if definitions.all.iter().filter(|(id, _)| is_own(*id)).count() > 1 {
            let message = format!(
                "a macro's body is not MOOT, so it cannot name the overloaded {}",
                self.quote(callee.span)
            );
            self.fault(
                Diagnostic::new(Code::Macro, callee.span, message)
                    .help("write a function with `+` in place of the macro"),
            );
        }
    }

    fn call_by_pointer(&mut self, function: FunctionType, arguments: &[Value], span: Span) -> Value {
        let count = function.parameters.len();
        if arguments.len() < count || (arguments.len() > count && !function.variadic) {
            let message = format!(
                "the function takes {}, but is given {}",
                super::failure::counted(count),
                arguments.len()
            );
            return self.refuse(Code::NoDefinition, span, message);
        }
        self.pass_all(&function.parameters, arguments);
        if self.types.as_record(self.types.split(function.result).0).is_some() {
            self.require_layout(function.result, span, "a result", true);
        }
        Value { has_effects: true, ..self.result_of(function.result) }
    }

    /// Picks the instance and passes the arguments. `wanted` is the result that the context has picked.
    /// `None` after a fault, or with `frame.undecided` set.
    pub(in crate::typing) fn call(
        &mut self,
        set: OverloadsId,
        arguments: &[Value],
        wanted: Option<TypeId>,
        span: Span,
    ) -> Option<(InstanceId, Value)> {
        let instance = self.callee(set, arguments, wanted, span)?;
        let (function, result) =
            (self.instances.all[instance].function, self.instances.all[instance].result?);
        let declaration = &self.ast.functions[function];
        if !self.frame.quiet {
            self.frame.body.calls.push((instance, span));
            let parameters = self.instances.all[instance].parameters.clone();
            self.pass_all(&parameters, arguments);
            if self.sources.origin(declaration.span) != Origin::Prelude && self.is_generic(function) {
                self.note_received(instance, arguments);
                for (&ty, argument) in parameters.iter().zip(arguments) {
                    self.require_fixed_lengths(ty, argument.span, "an inferred type");
                }
            }
        }
        let mut value = self.result_of(result);
        value.at_run_time = !declaration.storage.constexpr || arguments.iter().any(|it| it.at_run_time);
        value.has_effects = value.at_run_time;
        Some((instance, value))
    }

    /// The instance for these arguments, with its result known.
    fn callee(
        &mut self,
        set: OverloadsId,
        arguments: &[Value],
        wanted: Option<TypeId>,
        span: Span,
    ) -> Option<InstanceId> {
        if wanted == Some(Types::ERROR) || arguments.iter().any(|it| self.types.is_faulty(it.ty)) {
            return None;
        }
        let instance = match self.select(set, arguments) {
            Selection::One(instance) => instance,
            Selection::Tied(all) => self.tied_callee(set, &all, wanted, span)?,
            failure => {
                if !self.frame.quiet {
                    let diagnostic = self.call_failure(set, arguments, &failure, span);
                    self.fault(diagnostic);
                }
                return None;
            }
        };
        let result = self.signature(self.instances.all[instance].function).result;
        if !result.strengthened {
            return Some(instance);
        }
        self.require(instance);
        let own = self.instances.all[instance].result.map(|it| self.types.bare(it));
        match (wanted, self.instances.all[instance].undecided) {
            (Some(wanted), _) if Some(wanted) != own && self.admits(result.ty, wanted) => {
                return Some(self.with_result(instance, wanted));
            }
            _ if own.is_none() => self.frame.undecided = Some(Undecided::Recursion),
            (None, Some(undecided)) => self.frame.undecided = Some(undecided),
            _ => return Some(instance),
        }
        None
    }

    /// Definitions that tie on all parameters are told apart by the result that the context needs.
    fn tied_callee(
        &mut self,
        set: OverloadsId,
        all: &[InstanceId],
        wanted: Option<TypeId>,
        span: Span,
    ) -> Option<InstanceId> {
        let mut results = Vec::new();
        for &instance in all {
            let declared = self.signature(self.instances.all[instance].function).result;
            let known = self.instances.all[instance].result.filter(|_| !declared.strengthened);
            results.push((
                instance,
                known.map_or(declared.ty, |it| self.types.bare(it)),
                declared.strengthened,
            ));
        }
        let Some(wanted) = wanted else {
            let bound = self.order().below_any_of(results.iter().map(|it| it.1).collect());
            self.frame.undecided = Some(Undecided::Context { bound, default: None });
            return None;
        };
        results.retain(|&(_, ty, strengthened)| ty == wanted || (strengthened && self.subsumes(ty, wanted)));
        let all_results = results.clone();
        results.retain(|&(_, ty, strengthened)| {
            all_results.iter().all(|&(_, other, open)| self.subsumes(other, ty) && (open || !strengthened))
        });
        if let [(only, ..)] = results[..] {
            return Some(only);
        }
        let rivals = all.iter().map(|&it| self.instances.all[it].function).collect();
        let diagnostic = self.call_failure(set, &[], &Selection::Ambiguous(rivals), span);
        self.fault(diagnostic);
        None
    }

    /// The instance that a call with these arguments would use where `result` is needed.
    pub(in crate::typing) fn instance_with_result(
        &mut self,
        set: OverloadsId,
        arguments: &[Value],
        result: TypeId,
        span: Span,
    ) -> Option<InstanceId> {
        let instance = self.call(set, arguments, Some(result), span);
        self.frame.undecided = None;
        instance.map(|(instance, _)| instance)
    }

    fn pass_all(&mut self, parameters: &[TypeId], arguments: &[Value]) {
        for (at, &argument) in arguments.iter().enumerate() {
            match parameters.get(at) {
                _ if self.frame.quiet => {}
                Some(&parameter) => self.give(argument, parameter),
                None if argument.ty == Types::BRACES || argument.ty == Types::VOID => {
                    let message = format!("{} cannot be passed for `...`", self.show(argument.ty));
                    self.error(Code::Mismatch, argument.span, message);
                }
                None if argument.lvalue
                    && self.types.as_record(argument.ty).is_some()
                    && !self.is_va_list(argument.ty) =>
                {
                    _ = self.check_copyable(&argument)
                }
                None => _ = self.operand(argument),
            }
        }
    }

    /// An inferred integer must not silently receive a floating value inside the callee either.
    fn note_received(&mut self, instance: InstanceId, arguments: &[Value]) {
        let signature = self.signature(self.instances.all[instance].function);
        for (at, (parameter, argument)) in signature.parameters.iter().zip(arguments).enumerate() {
            let Some((choice, is_pointer)) = argument.inferred.filter(|_| parameter.strengthened) else {
                continue;
            };
            let ty = if is_pointer {
                self.types.pointee(argument.ty).unwrap_or(Types::ERROR)
            } else {
                argument.ty
            };
            if self.types.is_integer(ty) && (is_pointer || parameter.passing == Passing::Reference) {
                self.require(instance);
                let place =
                    Value { inferred: Some((choice, false)), qualifiers: Qualifiers::NONE, ty, ..*argument };
                for (_, received) in
                    self.instances.all[instance].receives.clone().into_iter().filter(|it| it.0 == at)
                {
                    self.note_store(&place, &Value::of(received).at(argument.span));
                }
            }
        }
    }

    /// The pointer type of a name that stands for one function without `+`.
    pub(in crate::typing) fn sole_pointer_type(&mut self, set: OverloadsId) -> Option<TypeId> {
        let definitions = self.definitions(set);
        let [(function, signature)] = &definitions.all[..] else { return None };
        let instance = (!signature.is_generic).then(|| self.plain_instance(*function))?;
        Some(self.pointer_type_of(instance))
    }

    fn pointer_type_of(&mut self, instance: InstanceId) -> TypeId {
        let instance = &self.instances.all[instance];
        let function = FunctionType {
            result: instance.result.unwrap_or(Types::ERROR),
            parameters: instance.parameters.iter().map(|&it| self.types.split(it).0).collect(),
            variadic: self.ast.functions[instance.function].variadic,
        };
        let function = self.types.function(function);
        self.types.pointer(function)
    }

    /// The instance of a name that a pointer of the type `pointer` can point at.
    pub(in crate::typing) fn pointed_instance(
        &mut self,
        set: OverloadsId,
        pointer: TypeId,
    ) -> Option<InstanceId> {
        let Kind::Function(function) = self.types.kind(self.types.pointee(pointer)?) else { return None };
        let FunctionType { result, parameters, .. } = self.types.functions[function].clone();
        let arguments: Vec<Value> = parameters.iter().map(|&ty| self.place_of(ty)).collect();
        let was_quiet = std::mem::replace(&mut self.frame.quiet, true);
        let instance = self.instance_with_result(set, &arguments, self.types.bare(result), Span::default());
        self.frame.quiet = was_quiet;
        instance.filter(|&it| self.pointer_type_of(it) == pointer)
    }
}
