//! Enums and their values.

use super::{Declarer, Lazy};
use crate::types::{Kind, TypeId};
use crate::value::Value;
use crate::walk::Frame;
use moot_syntax::ast::{EnumId, Enumerator, EnumeratorId};
use moot_syntax::diagnostics::Code;

impl Declarer<'_, '_> {
    pub(super) fn enum_type(&mut self, id: EnumId) -> TypeId {
        self.enum_within(id, None)
    }

    /// The same for an enum that may name the locals of `outer`.
    pub fn enum_within(&mut self, id: EnumId, outer: Option<&Frame>) -> TypeId {
        let ty = self.session.types.intern(Kind::Enum(id));
        let declaration = &self.ast.enums[id];
        if matches!(self.session.declarations.enums[id], Lazy::Waiting)
            && self.start(|it| &mut it.enums[id], "", declaration.span)
        {
            self.session.types.mark_written(ty);
            let ((), body) =
                self.session.in_declaration(if declaration.uses_locals { outer } else { None }, |resolver| {
                    resolver.define_enum(id, ty)
                });
            self.session.declarations.enums[id] = Lazy::Done(body);
        }
        ty
    }

    pub fn enumerator(&mut self, id: EnumeratorId, outer: &Frame) -> Value {
        let Enumerator { name, of, .. } = self.ast.enumerators[id];
        self.enum_within(of, Some(outer));
        self.session.declarations.enumerators[id].unwrap_or_else(|| {
            self.session.error(
                Code::Cycle,
                name.span,
                format!("`{}` is used before its value is known", &self.symbols[name.symbol]),
            );
            Value::ERROR
        })
    }
}
