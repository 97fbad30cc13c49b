//! What a `+` becomes: its full type, and the widening of inferred integers.

use crate::body::Chosen;
use crate::types::{Kind, TypeId, Types};
use crate::typing::Checker;
use crate::typing::frame::Choice;
use crate::typing::value::Value;
use moot_syntax::ast::{Layer, LocalId, Qualifiers, TypeNameId};
use moot_syntax::diagnostics::{Code, Diagnostic};
use moot_syntax::source::Span;

impl Checker<'_> {
    /// `chosen` with the `&` and the qualifiers that `declared` has, at every level.
    pub(in crate::typing) fn conform(&mut self, declared: TypeId, chosen: TypeId) -> TypeId {
        let (bare, own) = self.types.split(chosen);
        let kind = match (self.types.kind(declared), self.types.kind(bare)) {
            (Kind::Reference(inner), _) => Kind::Reference(self.conform(inner, chosen)),
            (Kind::Qualified(inner, qualifiers), _) => {
                let inner = self.conform(inner, chosen);
                return self.types.qualified(inner, qualifiers);
            }
            (Kind::Pointer(wanted), Kind::Pointer(given)) => Kind::Pointer(self.conform(wanted, given)),
            (Kind::Array(wanted, _), Kind::Array(given, length)) => {
                Kind::Array(self.conform(wanted, given), length)
            }
            _ => return chosen,
        };
        let ty = self.types.intern(kind);
        self.types.qualified(ty, own)
    }

    /// What the specifier of `name` must be for the declarator to give the type `full`, and the
    /// qualifiers that the source lacks.
    fn chosen_base(&mut self, name: TypeNameId, full: TypeId) -> (TypeId, Qualifiers) {
        let mut ty = full;
        for layer in self.ast.type_names[name].layers.iter().rev() {
            ty = match (layer, self.types.kind(self.types.split(ty).0)) {
                (Layer::Function { .. }, Kind::Pointer(to)) => {
                    self.types.parts(self.types.kind(to)).pop().unwrap_or(to)
                }
                (_, Kind::Reference(inner) | Kind::Pointer(inner) | Kind::Array(inner, _)) => inner,
                (_, Kind::Function(id)) => self.types.functions[id].result,
                _ => Types::ERROR,
            };
        }
        let ((base, own), written) = (self.types.split_deep(ty), self.ast.specifier_of(name));
        let constant = own.constant && !written.qualifiers.constant && !written.storage.constexpr;
        (base, Qualifiers { constant, volatile: own.volatile && !written.qualifiers.volatile })
    }

    /// Records that a type with `+` has become `full`.
    pub(super) fn record_choice(&mut self, name: TypeNameId, full: TypeId) {
        let (base, added) = self.chosen_base(name, full);
        self.check_restricted(base, &self.ast.specifier_of(name).attributes, 0);
        if let Some(typed) = self.frame.body.type_names.slot(name) {
            typed.chosen = Some(Chosen { full, base, added });
        }
    }

    /// Reports a choice that the declared type does not allow.
    pub(super) fn check_choice(&mut self, bound: TypeId, chosen: TypeId, span: Span) -> bool {
        let diagnostic = if chosen == Types::VOID {
            Diagnostic::new(Code::Mismatch, span, format!("{} is void, so it has no value", self.quote(span)))
        } else if !self.admits(bound, chosen) {
            self.not_subsumed(span, bound, chosen)
        } else if !self.types.is_relevant(chosen) {
            self.not_relevant(chosen, span)
        } else {
            return true;
        };
        self.fault(diagnostic);
        false
    }

    /// The type that a `+` takes from a value, if it can take one.
    pub(in crate::typing) fn given_type(&mut self, value: &Value, by_reference: bool) -> Option<TypeId> {
        match self.types.kind(value.ty) {
            _ if value.is_open() => None,
            Kind::Braces | Kind::ForeignValue => None,
            _ if by_reference && !value.is_text => Some(value.ty),
            _ => Some(self.decayed_type(value)),
        }
    }

    pub(in crate::typing) fn parameter_position(&self, local: LocalId) -> Option<usize> {
        let position = local.0.checked_sub(self.frame.first_local)? as usize;
        (position < self.ast.functions[self.frame.function?].parameters.len()).then_some(position)
    }

    /// An inferred integer is widened for what is stored in it, and the body is then inferred again.
    pub(in crate::typing) fn note_store(&mut self, place: &Value, given: &Value) {
        let Some((choice, false)) = place.inferred else { return };
        let types = &self.types;
        if self.frame.quiet || !types.is_integer(place.ty) || !types.is_number(given.ty) {
            return;
        }
        let is_floating = types.is_floating(given.ty);
        let is_wider =
            given.constant.is_none() && types.width(given.ty).0 > types.width(types.promoted(place.ty, 0)).0;
        let position = if let Choice::Local(local) = choice { self.parameter_position(local) } else { None };
        if let Some(position) = position {
            self.frame.receives.extend(is_floating.then_some((position, given.ty)));
        } else if is_floating || is_wider {
            let floor = self.frame.floors.get(&choice).copied();
            let needed = floor.map_or(given.ty, |it| types.balanced(it, given.ty));
            if floor != Some(needed) {
                self.frame.floors.insert(choice, needed);
                self.frame.widened = true;
                // The rest of this walk then finds what must widen with it.
                if let Choice::Local(local) = choice {
                    self.frame.set_local(local, Value { ty: needed, ..self.frame.local(local) });
                }
            } else if is_floating {
                let what =
                    if choice == Choice::Result { "the result".into() } else { self.quote(place.span) };
                let message = format!(
                    "{what} must be {}, so it would lose the fraction of this {}",
                    self.show(place.ty),
                    self.show(given.ty)
                );
                self.fault(
                    Diagnostic::new(Code::Truncation, given.span, message)
                        .help("cast the value if that is meant"),
                );
            }
        }
    }
}
