//! Global variables and constants.

use super::Lazy;
use super::names::Meaning;
use crate::types::{Kind, Length, TypeId, Types};
use crate::typing::Checker;
use crate::typing::value::Value;
use moot_syntax::ast::*;
use moot_syntax::diagnostics::Code;
use moot_syntax::source::Origin;

impl Checker<'_> {
    /// Whether it is `extern`, and so defined by another declaration or another language.
    pub(in crate::typing) fn is_only_declared(&self, id: GlobalId) -> bool {
        let (global, storage) =
            (&self.ast.globals[id], self.ast.specifier_of(self.ast.globals[id].ty).storage);
        global.initialiser.is_none()
            && (storage.is_extern || self.sources.origin(global.span) == Origin::Prelude)
    }

    /// The initialiser is typed only if the type or a constant's value depends on it.
    pub(in crate::typing) fn global(&mut self, id: GlobalId) -> Value {
        let (global, name) = (&self.ast.globals[id], self.ast.globals[id].name);
        if self.declarations.globals[id].done().is_none()
            && self.start(|it| &mut it.globals[id], &self.symbols[name.symbol], name.span)
        {
            let specifier = self.ast.specifier_of(global.ty);
            let (ty, _) = self.in_frame(None, |this| this.resolve(global.ty));
            let is_constant = self.types.split(ty).1.constant && self.types.is_number(self.types.bare(ty));
            let is_unsized = matches!(self.types.kind(ty), Kind::Array(_, Length::Unspecified));
            if !specifier.strengthened {
                self.types.mark_written(ty);
                self.set_global(id, ty, self.place_of(ty));
            }
            if specifier.strengthened || is_constant || is_unsized || specifier.storage.constexpr {
                self.check_global(id);
            }
        }
        self.declarations.globals[id].done().map_or(Value::ERROR, |(_, value)| *value)
    }

    fn set_global(&mut self, id: GlobalId, ty: TypeId, mut value: Value) {
        if self.sources.origin(self.ast.globals[id].span) == Origin::Prelude {
            // Most of the C library's constants are macros.
            value.at_run_time &= !value.qualifiers.constant && value.ty != Types::NULL;
            value.lvalue &= value.at_run_time;
            value.is_zero = value.ty == Types::NULL;
            value.is_text = matches!(self.types.kind(ty), Kind::Array(..));
            value.qualifiers = Qualifiers::NONE;
        }
        self.declarations.globals[id] = Lazy::Done((ty, Value { inferred: None, ..value }));
    }

    pub(super) fn check_global(&mut self, id: GlobalId) {
        if matches!(self.declarations.globals[id], Lazy::Waiting) {
            self.global(id);
        }
        if self.declarations.global_bodies[id].is_some() {
            return;
        }
        self.declarations.global_bodies[id] = Some(Default::default());
        let global = &self.ast.globals[id];
        let ((ty, value), body) = self.in_declaration(false, |this| {
            let mut declared = (Types::ERROR, Value::ERROR);
            this.infer(&mut |this| {
                declared = match this.is_only_declared(id) {
                    true => this.external_variable(id),
                    false => this.declare_variables(std::slice::from_ref(global)),
                };
            });
            declared
        });
        self.set_global(id, ty, value);
        self.declarations.global_bodies[id] = Some(body.into());
    }

    fn external_variable(&mut self, id: GlobalId) -> (TypeId, Value) {
        let global = &self.ast.globals[id];
        let ty = self.resolve(global.ty);
        self.refuse_plus(self.ast.specifier_of(global.ty), "an `extern` variable");
        self.require_layout(ty, global.name.span, "a variable", false);
        if let Some(Meaning::Global(definition)) = self.meaning(global.name.symbol, global.name.span)
            && !self.is_only_declared(definition)
            && self.sources.origin(global.span) != Origin::Prelude
        {
            let (declared, defined) = (self.place_of(ty), self.global(definition));
            let (declared, defined) = (self.decayed_type(&declared), self.decayed_type(&defined));
            if declared != defined && ![declared, defined].contains(&Types::ERROR) {
                self.error(
                    Code::Declaration,
                    global.name.span,
                    format!(
                        "this is declared as {}, but defined as {}",
                        self.show(declared),
                        self.show(defined)
                    ),
                );
            }
        }
        (ty, self.place_of(ty))
    }
}
