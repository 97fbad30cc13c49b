//! Enums and their values.

use super::Lazy;
use crate::types::{Kind, TypeId, Types};
use crate::typing::Checker;
use crate::typing::value::Value;
use moot_syntax::ast::*;
use moot_syntax::diagnostics::Code;

impl Checker<'_> {
    pub(super) fn enum_type(&mut self, id: EnumId) -> TypeId {
        let ty = self.types.intern(Kind::Enum(id));
        let declaration = &self.ast.enums[id];
        if matches!(self.declarations.enums[id], Lazy::Waiting)
            && self.start(|it| &mut it.enums[id], "", declaration.span)
        {
            self.types.mark_written(ty);
            let ((), body) = self.in_declaration(declaration.uses_locals, |this| this.define_enum(id, ty));
            self.declarations.enums[id] = Lazy::Done(body);
        }
        ty
    }

    pub(in crate::typing) fn enumerator(&mut self, id: EnumeratorId) -> Value {
        let Enumerator { name, of, .. } = self.ast.enumerators[id];
        self.enum_type(of);
        self.declarations.enumerators[id].unwrap_or_else(|| {
            self.error(
                Code::Cycle,
                name.span,
                format!("`{}` is used before its value is known", &self.symbols[name.symbol]),
            );
            Value::ERROR
        })
    }

    fn define_enum(&mut self, id: EnumId, ty: TypeId) {
        let declaration = &self.ast.enums[id];
        let mut fixed = None;
        if let Some(specifier) = declaration.underlying {
            let underlying = self.resolve_specifier(specifier);
            self.record_specifier(specifier, underlying);
            fixed = Some(underlying)
                .filter(|&it| self.types.is_integer(it) && !matches!(self.types.kind(it), Kind::Enum(_)));
            if fixed.is_none() && underlying != Types::ERROR {
                self.error(
                    Code::Declaration,
                    self.ast.specifiers[specifier].span,
                    "an enum is based on an integer type",
                );
            }
        }
        let (mut next, mut values) = (Some(0), Vec::new());
        for id in declaration.enumerators.clone().map(EnumeratorId) {
            let Enumerator { name, value, .. } = self.ast.enumerators[id];
            let given = value.map(|it| self.integer_constant(it, "an enumerator's value"));
            let value = given.map_or(next, |it| self.constant_of(&it));
            if let Some((value, fixed)) =
                value.zip(fixed).filter(|&(value, fixed)| self.types.wrap(value, fixed) != value)
            {
                self.error(
                    Code::Declaration,
                    name.span,
                    format!("{value} does not fit in {}", self.show(fixed)),
                );
            }
            // Until the closing brace, an enumerator has the type of its value.
            let own = fixed.or(given.map(|it| it.ty).filter(|&it| self.types.is_integer(it)));
            let own = own.unwrap_or_else(|| self.types.narrowest_for(value.as_slice()));
            self.declarations.enumerators[id] = Some(self.with_constant(own, value));
            next = value.map(|it| it + 1);
            values.extend(value);
        }
        let promoted =
            fixed.map_or_else(|| self.types.narrowest_for(&values), |it| self.types.promoted(it, 0));
        let is_signed = self.types.width(promoted).1
            && (values.iter().any(|&it| it < 0) || self.types.target.is_windows());
        let unsigned = if self.types.width(promoted).1 { TypeId(promoted.0 + 1) } else { promoted };
        self.types.enums[id].underlying = fixed.unwrap_or(if is_signed { promoted } else { unsigned });
        self.types.enums[id].promoted = promoted;
        for id in declaration.enumerators.clone().map(EnumeratorId) {
            for value in self.declarations.enumerators[id].iter_mut() {
                value.ty = ty;
            }
        }
    }
}
