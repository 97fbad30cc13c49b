//! What a `+` becomes: its full type, and the widening of inferred integers.

use crate::body::{Chosen, TypedName};
use crate::instances::InstanceId;
use crate::solver::Choice;
use crate::types::{Kind, Passing, TypeId, Types};
use crate::value::Value;
use crate::walk::{Walk, foreign, lambdas};
use moot_syntax::ast::{ExprKind, Layer, Qualifiers, TypeNameId};
use moot_syntax::diagnostics::{Code, Diagnostic, as_operand};
use moot_syntax::source::{Origin, Span};

impl Walk<'_, '_> {
    /// Says where an inferred variable got the type that a fault complains of.
    pub fn with_inference(&self, diagnostic: Diagnostic, value: &Value, ty: TypeId) -> Diagnostic {
        let Some((Choice::Local(local), false)) = value.inferred else {
            return diagnostic;
        };
        if self.frame.parameter_position(local).is_some() {
            return diagnostic;
        }
        let name = self.ast.locals[local].name;
        let note = format!(
            "that is inconsistent with the type inferred for `{}`, {}",
            &self.symbols[name.symbol],
            self.session.types.show(ty)
        );
        diagnostic.note_at(name.span, note)
    }

    /// What the specifier of `name` must be for the declarator to give the type `full`, and the
    /// qualifiers that the source lacks.
    fn chosen_base(&mut self, name: TypeNameId, full: TypeId) -> (TypeId, Qualifiers) {
        let mut ty = full;
        for layer in self.ast.type_names[name].layers.iter().rev() {
            ty = match (layer, self.session.types.kind(self.session.types.split(ty).0)) {
                (Layer::Function { .. }, Kind::Pointer(to)) => {
                    self.session.types.parts(self.session.types.kind(to)).pop().unwrap_or(to)
                }
                (_, Kind::Reference(inner) | Kind::Pointer(inner) | Kind::Array(inner, _)) => inner,
                (_, Kind::Function(id)) => self.session.types.functions[id].result,
                _ => Types::ERROR,
            };
        }
        let ((base, own), written) = (self.session.types.split_deep(ty), self.ast.specifier_of(name));
        let constant = own.constant && !written.qualifiers.constant && !written.storage.constexpr;
        (base, Qualifiers { constant, volatile: own.volatile && !written.qualifiers.volatile })
    }

    /// Records that a type with `+` has become `full`.
    pub fn record_choice(&mut self, name: TypeNameId, full: TypeId) {
        let (base, added) = self.chosen_base(name, full);
        let attributes = &self.ast.specifier_of(name).attributes;
        self.resolver().check_restricted(base, attributes, 0);
        if let Some(typed) = self.frame.body.type_names.slot(name) {
            typed.chosen = Some(Chosen { full, base, added });
        }
    }

    /// Reports a choice that the declared type does not allow.
    pub fn check_choice(&mut self, bound: TypeId, chosen: TypeId, span: Span) -> bool {
        let diagnostic = if chosen == Types::VOID {
            Diagnostic::new(
                Code::Mismatch,
                span,
                format!("{} is void, so it has no value", self.sources.quote(span)),
            )
        } else if !self.session.admits(bound, chosen) {
            self.session.not_subsumed(span, bound, chosen)
        } else if !self.session.types.is_relevant(chosen) {
            self.session.not_relevant(chosen, span)
        } else {
            return true;
        };
        self.frame.fault(diagnostic);
        false
    }

    /// An inferred number is widened for what is stored in it, and the body is then inferred again.
    pub fn note_store(&mut self, place: &Value, given: &Value) {
        if let Some(choice) = place.within {
            self.note_held(choice, place.ty, given);
        }
        let Some((choice, false)) = place.inferred else { return self.warn_of_lost_fraction(place, given) };
        let is_foreign = self.session.types.is_foreign(given.ty) && self.session.types.is_number(place.ty);
        let stored = is_foreign.then(|| foreign::stored_number(self, place, given)).flatten();
        let given = &stored.map_or(*given, |ty| Value::of(ty).at(given.span));
        let types = &mut self.session.types;
        let is_no_number = stored.is_some() && !types.is_number(given.ty);
        if self.frame.quiet || !types.is_number(place.ty) || !(is_no_number || types.is_number(given.ty)) {
            return;
        }
        let loses_fraction = types.is_integer(place.ty) && types.is_floating(given.ty);
        if !is_no_number && !loses_fraction && !is_too_wide(types, given, place.ty) {
            return;
        }
        if matches!(choice, Choice::Local(local) if lambdas::store_wider(self, local, place, given)) {
            return;
        }
        let types = &mut self.session.types;
        let position =
            if let Choice::Local(local) = choice { self.frame.parameter_position(local) } else { None };
        if let Some(position) = position {
            self.frame.inference.receives.push((position, given.ty));
        } else {
            let floor = self.frame.inference.floors.get(&choice).copied();
            let joined = floor.and_then(|floor| types.common_type(&Value::of(floor), given));
            let needed = joined.unwrap_or(given.ty);
            if floor != Some(needed) {
                self.frame.inference.floors.insert(choice, needed);
                self.frame.inference.widened = true;
                // The rest of this walk then finds what must widen with it.
                if let Choice::Local(local) = choice {
                    self.frame.set_local(local, Value { ty: needed, ..self.frame.local(local) });
                }
            } else if loses_fraction {
                let what = if choice == Choice::Result {
                    "the result".into()
                } else {
                    self.sources.quote(place.span)
                };
                let message = format!(
                    "{what} must be {}, so it would lose the fraction of this {}",
                    self.session.types.show(place.ty),
                    self.session.types.show(given.ty)
                );
                self.frame.fault(
                    Diagnostic::new(Code::Truncation, given.span, message)
                        .help("cast the value if that is meant"),
                );
            }
        }
    }

    /// A by-value parameter has its argument's type, so it cannot be widened.
    fn warn_of_lost_fraction(&mut self, place: &Value, given: &Value) {
        let (ast, types) = (self.ast, &self.session.types);
        if types.is_integer(place.ty)
            && types.is_floating(given.ty)
            && let Some(&ExprKind::Local(local)) = place.expr.map(|id| &ast.exprs[ast.bare(id)].kind)
            && self.frame.parameter_position(local).is_some()
            && ast.specifier_of(ast.locals[local].ty).strengthened
            && self.sources.origin(given.span) == Origin::User
        {
            let message = format!(
                "{} is {}, as its argument is, so it loses the fraction of this {}",
                self.sources.quote(place.span),
                types.show(place.ty),
                types.show(given.ty)
            );
            let help = format!("pass a {}, or cast the value if that is meant", types.show(given.ty));
            self.frame.fault(Diagnostic::new(Code::Fraction, given.span, message).help(help));
        }
    }

    /// The same for an open instance, which keeps the value at a place of the type `ty`.
    fn note_held(&mut self, choice: Choice, ty: TypeId, given: &Value) {
        let (types, inference) = (&mut self.session.types, &mut self.frame.inference);
        let Some(chosen) = inference
            .chosen(choice)
            .filter(|_| !self.frame.quiet && types.is_number(ty) && types.is_number(given.ty))
        else {
            return;
        };
        let is_wider = types.is_floating(given.ty)
            || given.constant.is_some()
            || types.width(given.ty).0 > types.width(types.promoted(ty, 0)).0;
        let is_enum = matches!(types.kind(ty), Kind::Enum(_));
        if is_wider && !is_enum && !types.holds_value(ty, given) {
            let common = types.balanced(types.promoted(ty, 0), types.promoted(given.ty, 0));
            let wider = types.keeping_signs(common, &[*given]);
            let needed =
                widened_instance(types, inference.floors.get(&choice).copied().unwrap_or(chosen), ty, wider);
            if let Some(needed) = needed.filter(|_| wider != ty) {
                inference.floors.insert(choice, needed);
                inference.widened = true;
            }
        }
    }

    /// An argument whose type is tied to an open instance is kept there, for all that the caller knows.
    pub fn note_held_arguments(&mut self, instance: InstanceId, arguments: &[Value]) {
        let Some(choice) = arguments.first().and_then(|container| container.within) else { return };
        let signature = self.session.signature_of(instance);
        if signature.parameters.first().is_some_and(|it| it.passing == Passing::Reference) {
            for (at, _) in signature.parameters.iter().enumerate().filter(|(_, parameter)| parameter.tied) {
                let ty = self.session.types.bare(self.session.instances[instance].parameters[at]);
                // Of holes with one type the last is widened, so a key must wait for the values after it.
                let later = &self.session.instances[instance].parameters[at + 1..];
                if !later.iter().any(|&other| self.session.types.bare(other) == ty) {
                    self.note_held(choice, ty, &arguments[at]);
                }
            }
        }
    }

    /// Notes the values of an inferred integer that has no sign.
    pub fn note_sign(&mut self, place: &Value, given: &Value) {
        let (types, Some((choice, false))) = (&self.session.types, place.inferred) else { return };
        if types.is_negative(given) {
            self.frame.inference.negative.insert(choice);
        }
        if self.frame.quiet || !types.is_unsigned(place.ty) || !types.is_integer(given.ty) {
            return;
        }
        let [signed, unsigned] = self.frame.inference.signs.entry(choice).or_default();
        // A plain `char` is a byte, and an enum has the sign of its values.
        let is_signed = types.width(given.ty).1
            && given.ty != Types::CHAR
            && matches!(types.kind(given.ty), Kind::Primitive(_));
        if is_signed && given.constant.is_none() {
            signed.get_or_insert((given.span, given.ty));
        } else if types.is_unsigned(given.ty) {
            unsigned.get_or_insert((given.span, given.ty));
        }
    }

    /// Warns of an order between an unsigned value and an inferred variable that is given a negative constant.
    pub fn check_order(&mut self, operands: [&Value; 2]) {
        for [signed, unsigned] in [operands, [operands[1], operands[0]]] {
            let (types, Some((Choice::Local(local), false))) = (&self.session.types, signed.inferred) else {
                continue;
            };
            if !self.frame.quiet
                && !signed.has_effects
                && self.frame.inference.negative.contains(&Choice::Local(local))
                && types.is_integer(signed.ty)
                && !types.is_unsigned(signed.ty)
                && types.is_integer(unsigned.ty)
                && types.is_unsigned(
                    types.balanced(types.promoted(signed.ty, 0), types.promoted(unsigned.ty, unsigned.bits)),
                )
            {
                let message = format!(
                    "{} may be negative, but is compared as unsigned",
                    self.sources.quote(signed.span)
                );
                let cast =
                    format!("({}){}", types.show(signed.ty), as_operand(self.sources.text(unsigned.span)));
                let diagnostic = Diagnostic::new(Code::Sign, unsigned.span, message)
                    .label(format!("this is {}", types.show(unsigned.ty)));
                self.frame.fault(diagnostic.write_instead(cast));
            }
        }
    }

    /// Warns of each integer that its values have made unsigned, although one of them may be negative.
    pub fn warn_of_signs(&mut self) {
        for (choice, values) in std::mem::take(&mut self.frame.inference.signs) {
            let ([Some((signed, own)), Some((unsigned, cause))], Some(function)) =
                (values, self.frame.function)
            else {
                continue;
            };
            let (name, written) = match choice {
                Choice::Local(local) if self.frame.parameter_position(local).is_none() => (
                    format!("`{}`", &self.symbols[self.ast.locals[local].name.symbol]),
                    self.ast.locals[local].ty,
                ),
                Choice::Result => ("the result".into(), self.ast.functions[function].result),
                _ => continue,
            };
            let types = &self.session.types;
            let Some(TypedName { written, chosen: Some(chosen) }) = self.frame.body.type_names.get(written)
            else {
                continue;
            };
            if types.is_abstract(types.bare(written)) && self.sources.origin(signed) == Origin::User {
                let ty = types.bare(chosen.full);
                let message = format!(
                    "{name} becomes {}, but is also given a value that may be negative",
                    types.show(ty)
                );
                let cast = format!(
                    "({}){}",
                    types.show(types.with_sign(ty)),
                    as_operand(self.sources.text(unsigned))
                );
                let diagnostic = Diagnostic::new(Code::Sign, unsigned, message)
                    .label(format!("this is {}", types.show(cause)))
                    .note_at(signed, format!("{} is {}", self.sources.quote(signed), types.show(own)))
                    .help(format!("write `{cast}`, or write the type that is meant"))
                    .fix_with(cast);
                self.frame.fault(diagnostic);
            }
        }
    }
}

/// Whether storing the value calls for a wider type than `place`. What `place` itself yields in arithmetic does
/// not: a `char` stays one in `c = c + 1`, and so does a `float` in `x = x * 0.5`.
fn is_too_wide(types: &mut Types, given: &Value, place: TypeId) -> bool {
    if types.is_floating(place) {
        return given.lvalue && types.is_floating(given.ty) && !types.holds_value(place, given);
    } else if given.constant.is_some() && types.holds_value(place, given) {
        return false;
    }
    let is_kept = given.lvalue && given.constant.is_none();
    types.width(given.ty).0 > types.width(if is_kept { place } else { types.promoted(place, 0) }).0
}

/// The instance with `wider` for the last of its holes that has the type `ty`, however deep that is.
fn widened_instance(types: &mut Types, instance: TypeId, ty: TypeId, wider: TypeId) -> Option<TypeId> {
    let record = types.as_record(instance)?;
    let mut arguments = types.arguments(record);
    let (at, replacement) = arguments.iter().enumerate().rev().find_map(|(at, &(_, with))| {
        Some((at, if with == ty { wider } else { widened_instance(types, with, ty, wider)? }))
    })?;
    arguments[at].1 = replacement;
    let declared = types.record(types.records[record].generic, Vec::new());
    Some(types.substitute(declared, &arguments))
}
