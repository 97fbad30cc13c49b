//! What a `+` becomes: its full type, and the widening of inferred integers.

use crate::body::Chosen;
use crate::solver::Choice;
use crate::types::{Kind, TypeId, Types};
use crate::value::Value;
use crate::walk::Walk;
use moot_syntax::ast::{Layer, Qualifiers, TypeNameId};
use moot_syntax::diagnostics::{Code, Diagnostic};
use moot_syntax::source::Span;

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

    /// An inferred integer is widened for what is stored in it, and the body is then inferred again.
    pub fn note_store(&mut self, place: &Value, given: &Value) {
        let Some((choice, false)) = place.inferred else { return };
        let types = &self.session.types;
        if self.frame.quiet || !types.is_integer(place.ty) || !types.is_number(given.ty) {
            return;
        }
        let is_floating = types.is_floating(given.ty);
        let is_wider =
            given.constant.is_none() && types.width(given.ty).0 > types.width(types.promoted(place.ty, 0)).0;
        let position =
            if let Choice::Local(local) = choice { self.frame.parameter_position(local) } else { None };
        if let Some(position) = position {
            self.frame.inference.receives.extend(is_floating.then_some((position, given.ty)));
        } else if is_floating || is_wider {
            let floor = self.frame.inference.floors.get(&choice).copied();
            let needed = floor.map_or(given.ty, |it| types.balanced(it, given.ty));
            if floor != Some(needed) {
                self.frame.inference.floors.insert(choice, needed);
                self.frame.inference.widened = true;
                // The rest of this walk then finds what must widen with it.
                if let Choice::Local(local) = choice {
                    self.frame.set_local(local, Value { ty: needed, ..self.frame.local(local) });
                }
            } else if is_floating {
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
}
