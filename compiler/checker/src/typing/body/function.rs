//! A whole function: its parameters, its body and its result.

use crate::types::{Kind, TypeId, Types};
use crate::typing::Checker;
use crate::typing::calls::Passing;
use crate::typing::frame::Choice;
use crate::typing::value::Value;
use moot_syntax::ast::*;
use moot_syntax::diagnostics::{Code, Diagnostic};
use moot_syntax::source::Span;

impl Checker<'_> {
    /// One walk of the instance that the frame is for.
    pub(in crate::typing) fn walk_instance(&mut self, parameters: &[TypeId]) {
        let Some(function_id) = self.frame.function else { return };
        let (function, signature) = (&self.ast.functions[function_id], self.signature(function_id));
        self.frame.block_end = function.span.end;
        for (parameter, &ty) in function.parameters.iter().zip(parameters) {
            self.bind_parameter(parameter, ty);
        }
        self.walk_body();
        let Some(result) = self.frame.result else { return };
        self.check_result(result, function.name.span);
        if signature.result.strengthened {
            self.record_choice(function.result, result);
        }
    }

    /// `ty` is what a `+` has become. Any other parameter is resolved from its text.
    pub(in crate::typing) fn bind_parameter(&mut self, parameter: &Parameter, ty: TypeId) {
        let specifier = self.ast.specifier_of(parameter.ty);
        let resolved = self.resolve(parameter.ty);
        let resolved = self.adjust_parameter(parameter, resolved);
        let mut ty = if specifier.strengthened { ty } else { resolved };
        let by_value = self.passing(ty) == Passing::Value;
        if specifier.strengthened {
            self.record_choice(parameter.ty, ty);
        } else if !self.require_layout(ty, parameter.span, "a parameter", by_value) {
            ty = Types::ERROR;
        }
        let Some(local) = parameter.local else { return };
        let is_pointer = self.types.pointee(self.types.bare(ty)).is_some();
        let inferred = (specifier.strengthened && (is_pointer || !by_value))
            .then_some((Choice::Local(local), is_pointer));
        let value =
            Value { inferred, varies: specifier.strengthened || specifier.uses_locals, ..self.place_of(ty) };
        let value = self.unless_blocked(value, parameter.span);
        self.frame.set_local(local, value);
        self.record_local(local, ty, specifier.strengthened, None);
    }

    /// The parameters are bound. Afterwards the frame has the result, or the graph has its node.
    pub(in crate::typing) fn walk_body(&mut self) {
        let Some(id) = self.frame.function else { return };
        let (function, declared) = (&self.ast.functions[id], self.signature(id).result);
        self.note_walk(id);
        let resolved = self.resolve(function.result);
        self.frame.open_operands.clear();
        let chosen = self.frame.asked.or(self.frame.choices.get(&Choice::Result).copied());
        self.frame.result = if declared.strengthened {
            chosen.map(|it| self.conform(declared.declared, it))
        } else {
            let has_layout = resolved == Types::VOID
                || self.require_layout(
                    resolved,
                    self.ast.type_names[function.result].span,
                    "a result",
                    declared.passing == Passing::Value,
                );
            Some(if has_layout { resolved } else { Types::ERROR })
        };
        if declared.strengthened {
            self.publish_result(self.frame.result);
        }
        if let Some(body) = function.body {
            self.statement(body);
        }
        if self.frame.result.is_none() {
            self.gather_returns(declared.declared, function.name.span);
        }
    }

    /// Most results are settled by their returns at once, with no second walk.
    fn gather_returns(&mut self, declared: TypeId, span: Span) {
        let (returns, by_reference) =
            (std::mem::take(&mut self.frame.returns), self.passing(declared) != Passing::Value);
        let types: Vec<Option<TypeId>> = returns.iter().map(|it| self.given_type(it, by_reference)).collect();
        let common = types.first().copied().unwrap_or(Some(Types::VOID)).filter(|&ty| {
            types.iter().all(|&it| it == Some(ty))
                && (ty == Types::ERROR || self.admits(self.types.bare(declared), ty))
        });
        let needs_conversion = |it: &Value| {
            it.is_text || (by_reference && !it.lvalue) || matches!(self.types.kind(it.ty), Kind::Bound(_))
        };
        let is_whole = self.frame.graph.is_empty() && !returns.iter().any(needs_conversion);
        match common.filter(|_| is_whole && !self.frame.floors.contains_key(&Choice::Result)) {
            Some(ty) => {
                let ty = if by_reference {
                    returns.iter().fold(ty, |ty, it| self.types.qualified(ty, it.qualifiers))
                } else {
                    ty
                };
                self.frame.result = Some(self.conform(declared, ty));
                self.publish_result(self.frame.result);
            }
            None => self.open_result(declared, &returns, span),
        }
    }

    pub(super) fn return_statement(&mut self, span: Span, expr: Option<ExprId>) {
        let value = expr.map_or(Value::of(Types::VOID).at(span), |it| self.expr(it));
        match self.frame.result {
            Some(result) => self.check_return(value, result),
            None => self.frame.returns.push(value),
        }
    }

    fn check_return(&mut self, value: Value, result: TypeId) {
        let Some(function) = self.frame.function else { return };
        let declared = self.signature(function).result;
        let is_inferred = declared.strengthened && self.frame.asked.is_none();
        if is_inferred && !value.is_open() && !self.admits(declared.ty, self.types.bare(result)) {
            let diagnostic = self.not_subsumed(value.span, declared.ty, self.types.bare(result));
            self.fault(diagnostic.label("the result"));
        } else if value.expr.is_none() && ![Types::VOID, Types::ERROR].contains(&result) {
            self.error(
                Code::Mismatch,
                value.span,
                format!("the function returns {}, so `return` needs a value", self.show(result)),
            );
        } else if result == Types::VOID
            && ![Types::VOID, Types::ERROR, Types::FOREIGN_VALUE].contains(&value.ty)
        {
            let message = format!(
                "the function returns nothing, but {} is {}",
                self.quote(value.span),
                self.show(value.ty)
            );
            self.error(Code::Mismatch, value.span, message);
        } else if is_inferred
            && self.passing(result) == Passing::Value
            && self.rank(&value, self.types.bare(result)).is_none()
        {
            let (given, result) = (self.decayed_type(&value), self.show(result));
            let message = format!(
                "the result is inconsistent: this is {}, but another `return` gives {result}",
                self.show(given)
            );
            self.fault(Diagnostic::new(Code::Inconsistent, value.span, message));
        } else if is_inferred && self.passing(result) == Passing::Reference && value.qualifiers.constant {
            // A result `T+ &` refers to something constant if it must.
            let constant = self.types.qualified(self.types.bare(result), Qualifiers::CONST);
            self.frame.revised |= self.frame.choices.insert(Choice::Result, constant) != Some(constant);
        } else if result != Types::VOID {
            self.give(value, result);
            let place =
                Value { inferred: is_inferred.then_some((Choice::Result, false)), ..Value::of(result) };
            self.note_store(&place, &value);
        }
    }
}
