//! Declarations of variables and of local typedefs.

use super::Statements;
use crate::solver::Choice;
use crate::types::{Kind, Length, Passing, TypeId, Types};
use crate::value::Value;
use crate::walk::ownership;
use moot_syntax::ast::{ExprKind, Keyword, Qualifiers, Variable};
use moot_syntax::diagnostics::Code;

const RUN_TIME_LENGTH: &str = "an array's length that is computed at run time";

/// Where a variable's first value comes from.
#[derive(Clone, Copy)]
pub enum Initial {
    Written,
    /// The element of a range `for`.
    Given(Value),
}

impl Statements<'_, '_> {
    /// The variables share one specifier. Gives the last one's type, and its value in expressions.
    pub fn declare_variables(&mut self, variables: &[Variable]) -> (TypeId, Value) {
        self.declare_with(variables, Initial::Written)
    }

    pub(super) fn declare_with(&mut self, variables: &[Variable], initial: Initial) -> (TypeId, Value) {
        let Some(first) = variables.first() else { return (Types::ERROR, Value::ERROR) };
        let id = self.ast.type_names[first.ty].specifier;
        let (specifier, base) = (&self.ast.specifiers[id], self.resolver().resolve_specifier(id));
        if specifier.strengthened {
            self.resolver().require_fixed_lengths(base, specifier.type_span, "an inferred type");
        }
        let blockers = std::mem::take(&mut self.frame.written.open_operands);
        self.resolver().record_specifier(id, base);
        let (mut last, mut foreign) = ((Types::ERROR, Value::ERROR), 0);
        for variable in variables {
            self.frame.written.open_operands.extend(&blockers);
            let declared = self.resolver().resolve_declarator(variable.ty, base);
            let blocked = self.walk().unless_blocked(Value::ERROR, variable.name.span);
            last = if blocked.is_open() {
                self.walk().follow_operand(blocked, variable.ty);
                self.set_variable(variable, blocked);
                self.first_value(variable, initial);
                (Types::ERROR, blocked)
            } else if specifier.strengthened && declared != Types::ERROR {
                self.infer_variable(variable, declared, initial)
            } else {
                self.define_variable(variable, declared, None, initial)
            };
            if let Some(local) = variable.local
                && specifier.storage.owned
            {
                let extent = variable.span.end..self.frame.statements.block_end;
                ownership::declare(&mut self.walk(), local, last.0, variable.initialiser.is_some(), extent);
            }
            if specifier.strengthened && last.0 == Types::FOREIGN_VALUE {
                foreign += 1;
            } else if specifier.strengthened {
                self.walk().record_choice(variable.ty, last.0);
            }
        }
        if (1..variables.len()).contains(&foreign) {
            self.frame.error(
                Code::Declaration,
                specifier.type_span,
                "an `auto` that takes a foreign value needs a declaration of its own",
            );
        }
        last
    }

    fn set_variable(&mut self, variable: &Variable, value: Value) {
        if let Some(local) = variable.local {
            self.frame.set_local(local, value);
        }
    }

    fn record_variable(&mut self, variable: &Variable, ty: TypeId) {
        let specifier = self.ast.specifier_of(variable.ty);
        if let Some(local) = variable.local {
            let constant = variable.initialiser.filter(|_| specifier.storage.constexpr);
            self.frame.record_local(local, ty, specifier.strengthened, constant);
        }
    }

    pub fn first_value(&mut self, variable: &Variable, initial: Initial) -> Option<Value> {
        let initialiser = match initial {
            Initial::Given(value) => return Some(value),
            Initial::Written => variable.initialiser?,
        };
        match self.ast.exprs[initialiser].kind {
            ExprKind::Construct { ty: None, ref arguments } if arguments.len() == 1 => {
                Some(self.walk().expr(arguments[0]))
            }
            ExprKind::Construct { ty: None, ref arguments } => {
                for &argument in arguments {
                    let value = self.walk().expr(argument);
                    self.walk().hand_over(value);
                }
                Some(Value {
                    expr: Some(initialiser),
                    ..Value::foreign().at(self.ast.exprs[initialiser].span)
                })
            }
            _ => Some(self.walk().expr(initialiser)),
        }
    }

    fn infer_variable(&mut self, variable: &Variable, declared: TypeId, initial: Initial) -> (TypeId, Value) {
        let choice = variable.local.map_or(Choice::Global, Choice::Local);
        // In an array it is the elements' type that is chosen.
        let mut element = declared;
        while let Kind::Array(inner, _) = self.session.types.kind(element) {
            element = inner;
        }
        let (bound, by_reference) =
            (self.session.types.bare(element), self.session.types.passing(declared) != Passing::Value);
        let (mut chosen, mut value) = (self.frame.inference.chosen(choice), None);
        if chosen.is_none() && element == declared && !self.mentions_itself(variable) {
            value = self.first_value(variable, initial);
            if value.is_some_and(|it| it.ty == Types::FOREIGN_VALUE) && self.is_left_to_cpp(variable) {
                let place = Value { at_run_time: true, has_effects: false, ..Value::foreign() };
                self.set_variable(variable, place);
                self.record_variable(variable, Types::FOREIGN_VALUE);
                return (Types::FOREIGN_VALUE, place);
            }
            let given = value.and_then(|it| self.session.types.given_type(&it, by_reference));
            chosen = given.filter(|&it| self.is_final(variable, choice, declared, it));
        }
        let Some(chosen) = chosen else {
            let place = self.walk().open_variable(choice, element, variable.name.span);
            let whole = if element == declared { place } else { self.walk().open_array(place, declared) };
            self.set_variable(variable, whole);
            match value.or_else(|| self.first_value(variable, initial)) {
                Some(value) if element == declared => self.walk().give_to_open(value, place, by_reference),
                Some(value) => self.walk().give_elements(value, place),
                None => {}
            }
            return (Types::ERROR, whole);
        };
        let span = variable.initialiser.map_or(variable.name.span, |it| self.ast.exprs[it].span);
        let mut chosen = if self.walk().check_choice(bound, chosen, span) { chosen } else { Types::ERROR };
        if by_reference {
            value = value.or_else(|| self.first_value(variable, initial));
            chosen = self.session.types.qualified(chosen, value.map_or(Qualifiers::NONE, |it| it.qualifiers));
        }
        if !self.resolver().require_fixed_lengths(chosen, span, "an inferred type") {
            chosen = Types::ERROR;
        }
        let chosen = self.session.types.conform(element, chosen);
        let full = self.session.types.redirect(declared, element, chosen);
        let inferred = if by_reference { value.and_then(|it| it.inferred) } else { Some((choice, false)) };
        self.define_variable(
            variable,
            full,
            inferred.filter(|_| element == declared),
            value.map_or(initial, Initial::Given),
        )
    }

    /// A local `auto` that is given a foreign value stays C++'s `auto`, and is a foreign value too.
    fn is_left_to_cpp(&self, variable: &Variable) -> bool {
        variable.local.is_some() && self.ast.specifier_of(variable.ty).keyword == Some(Keyword::Auto)
    }

    fn mentions_itself(&self, variable: &Variable) -> bool {
        let mut parts = variable.initialiser.into_iter().flat_map(|whole| self.ast.exprs_within(whole));
        parts.any(|part| matches!(part.kind, ExprKind::Local(local) if Some(local) == variable.local))
    }

    /// Whether nothing later can give the variable another type than that of its first value.
    fn is_final(&mut self, variable: &Variable, choice: Choice, declared: TypeId, given: TypeId) -> bool {
        if given == Types::ERROR
            || self.session.types.as_record(given).is_some()
            || self.session.types.passing(declared) == Passing::Reference
        {
            return true;
        }
        let is_weak = given == Types::NULL
            || self.session.types.pointee(given).is_some_and(|to| self.session.types.bare(to) == Types::VOID);
        if is_weak
            || self.frame.inference.has_floor(choice)
            || !self.session.admits(self.session.types.bare(declared), given)
        {
            return false;
        }
        let Some(local) = variable.local.filter(|_| self.session.types.bare(declared) == declared) else {
            return true;
        };
        let local = &self.ast.locals[local];
        !local.may_change
            && local.passed.iter().all(|&(name, position)| {
                match name.map(|it| self.session.declarer().functions_named(it, variable.span)) {
                    Some(Some(set)) => self.calls().definitions(set).changed & 1 << position.min(63) == 0,
                    _ => false,
                }
            })
    }

    /// A variable whose type is settled.
    fn define_variable(
        &mut self,
        variable: &Variable,
        mut ty: TypeId,
        inferred: Option<(Choice, bool)>,
        initial: Initial,
    ) -> (TypeId, Value) {
        let (specifier, span) = (self.ast.specifier_of(variable.ty), variable.name.span);
        let is_reference = self.session.types.passing(ty) != Passing::Value;
        if matches!(self.session.types.kind(ty), Kind::Function(_)) {
            ty = self
                .frame
                .refuse(
                    Code::Declaration,
                    span,
                    "a function cannot be declared through a typedef: write its parameters",
                )
                .ty;
        } else if !self.resolver().require_layout(ty, span, "a variable", !is_reference) {
            ty = Types::ERROR;
        }
        let varies = self.frame.function.is_some_and(|it| self.session.is_generic(it))
            && (specifier.strengthened
                || specifier.uses_locals
                || !self.ast.holes_named_in(specifier.span.to(variable.span)).is_empty());
        let within = inferred
            .map(|(choice, _)| choice)
            .filter(|&choice| self.frame.inference.is_open_instance(choice));
        let mut place = Value { inferred, within, varies, ..self.session.types.place_of(ty) };
        self.set_variable(variable, place);
        self.record_variable(variable, ty);
        let Some(value) = self.first_value(variable, initial) else {
            self.check_variable(variable, ty, None);
            self.check_uninitialised(variable, ty);
            return (ty, place);
        };
        self.check_variable(variable, ty, Some(&value));
        self.walk().expect_braces_for(variable.ty, &value, false);
        if is_reference {
            place.within = value.within;
        }
        let is_constructed = value
            .expr
            .is_some_and(|it| matches!(self.ast.exprs[it].kind, ExprKind::Construct { ty: None, .. }));
        if is_constructed && !self.session.types.is_foreign(place.ty) {
            self.walk().no_constructor(ty, value.span);
        } else if is_reference {
            self.walk().give(value, ty);
        } else if matches!(self.session.types.kind(ty), Kind::Array(..)) {
            ty = self.walk().initialise(value, ty);
            place.ty = ty;
            self.record_variable(variable, ty);
        } else {
            self.walk().give(value, place.ty);
            self.walk().note_store(&place.at(span), &value);
            self.walk().note_sign(&place.at(span), &value);
        }
        let at_run_time = self.walk().is_at_run_time(&value);
        if specifier.storage.constexpr && !at_run_time {
            self.walk().require_constant(&value, ty);
        }
        if specifier.storage.constexpr && at_run_time {
            let message = format!(
                "a `constexpr` variable needs a constant, but {} is known only at run time",
                self.sources.quote(value.span)
            );
            self.frame.error(Code::NotConstant, value.span, message);
        } else if (specifier.storage.constexpr && !place.qualifiers.volatile)
            || (place.qualifiers == Qualifiers::CONST
                && self.session.types.is_integer(place.ty)
                && !is_reference)
        {
            // A global's value is computed where a constant needs it.
            let value = if variable.local.is_some() && self.session.types.is_integer(place.ty) {
                self.walk().evaluated(value, None)
            } else {
                value
            };
            place.constant =
                self.session.types.with_constant(place.ty, self.session.types.constant_of(&value)).constant;
            place.at_run_time = at_run_time;
            place.varies |= value.varies;
        }
        self.set_variable(variable, place);
        (ty, place)
    }

    fn check_uninitialised(&mut self, variable: &Variable, ty: TypeId) {
        let (stored, storage) = (self.session.types.stored(ty), self.ast.specifier_of(variable.ty).storage);
        if self.session.types.has_run_time_length(ty) {
            self.require_no_bypass(variable.name.span, RUN_TIME_LENGTH);
        }
        let what = match self.session.types.kind(ty) {
            Kind::Reference(_) => "a reference",
            Kind::Array(_, Length::Unspecified) => "an array with no length",

            _ if self.session.types.is_foreign(stored) => return,
            _ if self.session.types.split_deep(ty).1.constant => "a constant",
            // C leaves a constant field unset, and C++ insists on a value.
            _ if self.session.declarer().has_fixed_field(stored) => {
                self.walk().require_no_reference(ty, variable.name.span);
                if !storage.is_static && !storage.thread_local {
                    self.require_no_bypass(variable.name.span, "a variable with a `const` field");
                }
                return;
            }
            _ => return,
        };
        let message =
            format!("`{}` is {what}, so it needs an initialiser", &self.symbols[variable.name.symbol]);
        self.frame.error(Code::Initialiser, variable.name.span, message);
    }

    pub(super) fn declare_typedefs(&mut self, typedefs: &[Variable]) {
        let Some(first) = typedefs.first() else { return };
        let id = self.ast.type_names[first.ty].specifier;
        let (specifier, base) = (&self.ast.specifiers[id], self.resolver().resolve_specifier(id));
        let blockers = std::mem::take(&mut self.frame.written.open_operands);
        self.resolver().refuse_plus(specifier, "a typedef");
        self.resolver().record_specifier(id, base);
        for typedef in typedefs {
            self.frame.written.open_operands.extend(&blockers);
            let ty = self.resolver().resolve_declarator(typedef.ty, base);
            let ty = if self.resolver().require_layout(ty, typedef.name.span, "a local typedef", false) {
                ty
            } else {
                Types::ERROR
            };
            if self.session.types.has_run_time_length(ty) {
                self.require_no_bypass(typedef.name.span, RUN_TIME_LENGTH);
            }
            let varies =
                specifier.uses_locals && self.frame.function.is_some_and(|it| self.session.is_generic(it));
            let value = self.walk().unless_blocked(Value { varies, ..Value::of(ty) }, typedef.name.span);
            self.set_variable(typedef, value);
            self.record_variable(typedef, ty);
        }
    }
}
