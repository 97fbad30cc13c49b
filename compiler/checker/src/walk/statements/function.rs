//! A whole function: its parameters, its body and its result.

use super::Statements;
use crate::instances::InstanceId;
use crate::moves;
use crate::solver::Choice;
use crate::types::{Kind, Passing, TypeId, Types};
use crate::value::Value;
use crate::walk::{lambdas, ownership};
use moot_syntax::ast::{ExprId, Function, Parameter, Qualifiers};
use moot_syntax::diagnostics::{Code, Diagnostic};
use moot_syntax::source::{Origin, Span};

impl Statements<'_, '_> {
    /// One walk of the instance that the frame is for.
    pub fn walk_instance(&mut self, id: InstanceId, parameters: &[TypeId]) {
        let Some(function_id) = self.frame.function else { return };
        let (function, signature) =
            (&self.ast.functions[function_id], self.session.declarer().signature(function_id));
        self.frame.statements.block_end = function.span.end;
        self.enter(id, parameters);
        for ((parameter, position), &ty) in
            function.parameters.iter().zip(&signature.parameters).zip(parameters)
        {
            self.bind_parameter(parameter, ty, position.strengthened);
        }
        self.walk_body();
        let Some(result) = self.frame.statements.result else { return };
        if self.frame.inference.graph.is_empty() {
            self.walk().warn_of_signs();
            self.check_moves(function);
        }
        self.check_result(result, function.name.span);
        if signature.result.strengthened {
            self.walk().record_choice(function.result, result);
        }
    }

    /// Gives the frame what the instance has beside its parameters: its bindings, and a lambda's captures.
    pub fn enter(&mut self, id: InstanceId, parameters: &[TypeId]) {
        let (signature, instance) = (self.session.signature_of(id), &self.session.instances[id]);
        self.frame.bind(signature.holes.iter().copied().zip(instance.bindings.iter().copied()));
        if self.ast.functions[instance.function].lambda().is_some() {
            lambdas::enter(&mut self.walk(), parameters[0]);
        }
    }

    /// With `is_chosen`, the call has made `ty` of it. Any other parameter is resolved from its text.
    pub(super) fn bind_parameter(&mut self, parameter: &Parameter, ty: TypeId, is_chosen: bool) {
        let specifier = self.ast.specifier_of(parameter.ty);
        let resolved = self.resolver().resolve(parameter.ty);
        let resolved = self.resolver().adjust_parameter(parameter, resolved);
        let mut ty = if is_chosen { ty } else { resolved };
        let by_value = self.session.types.passing(ty) == Passing::Value;
        if is_chosen {
            self.frame.written.open_operands.retain(|_| specifier.strengthened);
            self.walk().record_choice(parameter.ty, ty);
        }
        if !specifier.strengthened
            && !self.resolver().require_layout(ty, parameter.span, "a parameter", by_value)
        {
            ty = Types::ERROR;
        }
        let Some(local) = parameter.local else { return };
        let is_pointer = self.session.types.pointee(self.session.types.bare(ty)).is_some();
        let inferred = (is_chosen && (is_pointer || !by_value)).then_some((Choice::Local(local), is_pointer));
        let value = Value {
            inferred,
            varies: is_chosen || specifier.uses_locals || !self.ast.holes_named_in(parameter.span).is_empty(),
            ..self.session.types.place_of(ty)
        };
        let value = self.walk().unless_blocked(value, parameter.span);
        self.frame.set_local(local, value);
        self.frame.record_local(local, ty, specifier.strengthened, None);
        if specifier.storage.owned {
            let extent = parameter.span.end..self.frame.statements.block_end;
            ownership::declare(&mut self.walk(), local, ty, true, extent);
        }
    }

    fn check_moves(&mut self, function: &Function) {
        let caller = self.frame.caller();
        let mut captures = function.lambda().into_iter().flat_map(|id| &self.ast.lambdas[id].captures);
        let borrows = captures.any(|it| self.ast.specifier_of(self.ast.locals[it.local].ty).storage.owned);
        if self.sources.origin(function.span) == Origin::User
            && (borrows || self.has_something_to_drop(function))
        {
            self.frame.ownership();
        }
        if let Some(mut ownership) = self.frame.body.ownership.take() {
            let faults = moves::check(self.session, caller, function, &self.frame.body, &mut ownership);
            self.frame.diagnostics.extend(faults);
            self.frame.body.ownership = Some(ownership);
        }
    }

    /// Whether a parameter or the result has a `drop`.
    fn has_something_to_drop(&mut self, function: &Function) -> bool {
        let locals = function.parameters.iter().filter_map(|it| self.frame.body.locals.get(it.local?));
        let types: Vec<TypeId> = locals.map(|typed| typed.ty).chain(self.frame.statements.result).collect();
        types.into_iter().any(|ty| {
            self.session.types.as_record(self.session.types.bare(ty)).is_some() && self.calls().has_drop(ty)
        })
    }

    /// The parameters are bound. Afterwards the frame has the result, or the graph has its node.
    pub(super) fn walk_body(&mut self) {
        let Some(id) = self.frame.function else { return };
        let (function, declared) = (&self.ast.functions[id], self.session.declarer().signature(id).result);
        self.session.scheduler().note_walk(id);
        let resolved = self.resolver().resolve(function.result);
        self.frame.written.open_operands.clear();
        let chosen = self.frame.asked.or(self.frame.inference.chosen(Choice::Result));
        self.frame.statements.result = if declared.strengthened {
            chosen.map(|it| self.session.types.conform(declared.declared, it))
        } else {
            let written = self.ast.type_names[function.result].span;
            let has_layout = resolved == Types::VOID
                || self.resolver().require_layout(
                    resolved,
                    written,
                    "a result",
                    declared.passing == Passing::Value,
                );
            Some(if has_layout { resolved } else { Types::ERROR })
        };
        if declared.strengthened {
            self.publish_result();
        }
        if let Some(body) = function.body {
            self.statement(body);
        }
        if self.frame.statements.result.is_none() {
            self.gather_returns(declared.declared, function.name.span);
        }
    }

    fn publish_result(&mut self) {
        if let Some(instance) = self.frame.instance {
            self.session.scheduler().publish_result(instance, self.frame.depth, self.frame.statements.result);
        }
    }

    /// Most results are settled by their returns at once, with no second walk.
    fn gather_returns(&mut self, declared: TypeId, span: Span) {
        let (returns, by_reference) = (
            std::mem::take(&mut self.frame.statements.returns),
            self.session.types.passing(declared) != Passing::Value,
        );
        let types: Vec<Option<TypeId>> =
            returns.iter().map(|it| self.session.types.given_type(it, by_reference)).collect();
        let common = types.first().copied().unwrap_or(Some(Types::VOID)).filter(|&ty| {
            types.iter().all(|&it| it == Some(ty))
                && (ty == Types::ERROR || self.session.admits(self.session.types.bare(declared), ty))
        });
        let needs_conversion = |it: &Value| {
            it.is_text
                || (by_reference && !it.lvalue)
                || matches!(self.session.types.kind(it.ty), Kind::Bound(_))
        };
        let is_whole = self.frame.inference.graph.is_empty() && !returns.iter().any(needs_conversion);
        match common.filter(|_| is_whole && !self.frame.inference.has_floor(Choice::Result)) {
            Some(ty) => {
                let ty = if by_reference {
                    returns.iter().fold(ty, |ty, it| self.session.types.qualified(ty, it.qualifiers))
                } else {
                    ty
                };
                self.frame.statements.result = Some(self.session.types.conform(declared, ty));
                self.publish_result();
            }
            None => self.walk().open_result(declared, &returns, span),
        }
    }

    pub(super) fn return_statement(&mut self, span: Span, expr: Option<ExprId>) {
        let value = expr.map_or(Value::of(Types::VOID).at(span), |it| self.walk().expr(it));
        if !self.session.declarations.closures.is_empty() {
            lambdas::check_outliving(&mut self.walk(), &value, u32::MAX);
        }
        match self.frame.statements.result {
            Some(result) => self.check_return(value, result),
            None => self.frame.statements.returns.push(value),
        }
        if let Some(expr) = expr
            && !self.frame.statements.deferred_drops.is_empty()
        {
            let deferred = self.frame.statements.deferred_drops.clone();
            ownership::check_returned(&mut self.walk(), expr, &deferred);
        }
    }

    fn check_return(&mut self, value: Value, result: TypeId) {
        let Some(function) = self.frame.function else { return };
        let declared = self.session.declarer().signature(function).result;
        let is_inferred = declared.strengthened && self.frame.asked.is_none();
        let bare = self.session.types.bare(result);
        if is_inferred && !value.is_open() && !self.session.admits(declared.ty, bare) {
            let diagnostic = self.session.not_subsumed(value.span, declared.ty, bare);
            self.frame.fault(diagnostic.label("the result"));
        } else if value.expr.is_none() && ![Types::VOID, Types::ERROR].contains(&result) {
            self.frame.error(
                Code::Mismatch,
                value.span,
                format!(
                    "the function returns {}, so `return` needs a value",
                    self.session.types.show(result)
                ),
            );
        } else if result == Types::VOID
            && ![Types::VOID, Types::ERROR, Types::FOREIGN_VALUE].contains(&value.ty)
        {
            let message = format!(
                "the function returns nothing, but {} is {}",
                self.sources.quote(value.span),
                self.session.types.show(value.ty)
            );
            self.frame.error(Code::Mismatch, value.span, message);
        } else if is_inferred
            && self.session.types.passing(result) == Passing::Value
            && self.calls().rank(&value, bare).is_none()
        {
            let (given, result) = (self.session.types.decayed_type(&value), self.session.types.show(result));
            let message = format!(
                "the result is inconsistent: this is {}, but another `return` gives {result}",
                self.session.types.show(given)
            );
            self.frame.fault(Diagnostic::new(Code::Inconsistent, value.span, message));
        } else if is_inferred
            && self.session.types.passing(result) == Passing::Reference
            && value.qualifiers.constant
        {
            // A result `T+ &` refers to something constant if it must.
            let constant = self.session.types.qualified(bare, Qualifiers::CONST);
            self.frame.inference.revise(Choice::Result, constant);
        } else if self.session.types.passing(result) != Passing::Value
            && value.ty != bare
            && (self.session.types.is_row(value.ty)
                || self.session.types.dynamic_members(bare).contains(&value.ty))
        {
            let message =
                format!("the result would refer to a temporary copy of {}", self.sources.quote(value.span));
            self.frame.fault(
                Diagnostic::new(Code::Mismatch, value.span, message)
                    .help("return it by value, or as `any+ &`"),
            );
        } else if result != Types::VOID {
            let (written, is_asked) = (self.ast.functions[function].result, self.frame.asked.is_some());
            self.walk().expect_braces_for(written, &value, is_asked);
            self.walk().give(value, result);
            let place =
                Value { inferred: is_inferred.then_some((Choice::Result, false)), ..Value::of(result) };
            self.walk().note_store(&place, &value);
            self.walk().note_sign(&place, &value);
        }
    }
}
