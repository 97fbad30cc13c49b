//! Global variables and constants.

use super::{Declarer, Lazy};
use crate::overloads::Viewpoint;
use crate::session::Session;
use crate::types::{Kind, Length, TypeId, Types};
use crate::value::Value;
use moot_syntax::ast::{GlobalId, Qualifiers};
use moot_syntax::source::Origin;

impl Session<'_> {
    /// Whether it is `extern`, and so defined by another declaration or another language.
    pub fn is_only_declared(&self, id: GlobalId) -> bool {
        let (global, storage) =
            (&self.ast.globals[id], self.ast.specifier_of(self.ast.globals[id].ty).storage);
        global.initialiser.is_none() && (storage.is_extern || self.sources.origin(global.span).is_outside())
    }
}

impl Declarer<'_, '_> {
    /// The initialiser is typed only if the type or a constant's value depends on it.
    pub fn global(&mut self, id: GlobalId) -> Value {
        let (global, name) = (&self.ast.globals[id], self.ast.globals[id].name);
        if self.session.declarations.globals[id].done().is_none()
            && self.start(|it| &mut it.globals[id], &self.symbols[name.symbol], name.span)
        {
            let specifier = self.ast.specifier_of(global.ty);
            let (ty, _) = self.session.in_frame(None, |walk| walk.resolver().resolve(global.ty));
            let is_constant = self.session.types.split(ty).1.constant
                && self.session.types.is_number(self.session.types.bare(ty));
            let is_unsized = matches!(self.session.types.kind(ty), Kind::Array(_, Length::Unspecified));
            if !specifier.strengthened {
                self.session.types.mark_written(ty);
                self.set_global(id, ty, self.session.types.place_of(ty));
            }
            if specifier.strengthened || is_constant || is_unsized || specifier.storage.constexpr {
                self.check_global(id);
            }
        }
        self.session.declarations.globals[id].done().map_or(Value::ERROR, |(_, value)| *value)
    }

    fn set_global(&mut self, id: GlobalId, ty: TypeId, mut value: Value) {
        if self.sources.origin(self.ast.globals[id].span) == Origin::Prelude {
            // Most of the C library's constants are macros.
            value.at_run_time &= !value.qualifiers.constant && value.ty != Types::NULL;
            value.lvalue &= value.at_run_time;
            value.is_zero = value.ty == Types::NULL;
            value.is_text = matches!(self.session.types.kind(ty), Kind::Array(..));
            value.qualifiers = Qualifiers::NONE;
        }
        self.session.declarations.globals[id] = Lazy::Done((ty, Value { inferred: None, ..value }));
    }

    pub(super) fn check_global(&mut self, id: GlobalId) {
        if matches!(self.session.declarations.globals[id], Lazy::Waiting) {
            self.global(id);
        }
        if self.session.declarations.global_bodies[id].is_some() {
            return;
        }
        self.session.declarations.global_bodies[id] = Some(Default::default());
        let global = &self.ast.globals[id];
        let ((ty, value), body) = self.session.in_declaration(None, |resolver| {
            resolver.frame.look_from(resolver.session, Some(global.span.file), Viewpoint::default());
            let mut declared = (Types::ERROR, Value::ERROR);
            resolver.walk().infer(&mut |walk| {
                declared = match walk.session.is_only_declared(id) {
                    true => walk.resolver().external_variable(id),
                    false => walk.statements().declare_variables(std::slice::from_ref(global)),
                };
            });
            declared
        });
        self.set_global(id, ty, value);
        self.session.declarations.global_bodies[id] = Some(body.into());
    }
}
