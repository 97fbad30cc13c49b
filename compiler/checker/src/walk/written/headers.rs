//! The parameters and results of functions.

use super::Resolver;
use crate::overloads::Position;
use crate::types::{Kind, TypeId, Types};
use crate::value::Value;
use moot_syntax::ast::{Function, Parameter, TypeNameId};
use moot_syntax::diagnostics::Code;

impl Resolver<'_, '_> {
    /// The parameters and the result, with no `+` chosen.
    pub fn header(&mut self, function: &Function) -> (Vec<Position>, Position) {
        let mut parameters: Vec<Position> = Vec::with_capacity(function.parameters.len());
        for parameter in &function.parameters {
            let (declared, strengthened, tied) = self.declared_type(parameter.ty, &parameters);
            let declared = self.adjust_parameter(parameter, declared);
            let position = Position::new(&self.session.types, declared, strengthened, tied);
            let value = if position.is_open() { Value::ERROR } else { self.session.types.place_of(declared) };
            if let Some(local) = parameter.local {
                self.frame.set_local(local, value);
            }
            parameters.push(position);
        }
        let (mut declared, strengthened, tied) = self.declared_type(function.result, &parameters);
        if matches!(self.session.types.kind(declared), Kind::Function(_) | Kind::Array(..)) {
            let message = "a function cannot return an array or a function";
            self.frame.error(Code::Declaration, function.name.span, message);
            declared = Types::ERROR;
        }
        (parameters, Position::new(&self.session.types, declared, strengthened, tied))
    }

    /// The type, whether it has `+`, and whether it is tied to one of the `earlier` parameters.
    fn declared_type(&mut self, id: TypeNameId, earlier: &[Position]) -> (TypeId, bool, bool) {
        let specifier = self.ast.specifier_of(id);
        self.frame.written.named = Some(Vec::new());
        let is_named = specifier.uses_locals && earlier.iter().any(Position::is_open);
        let declared = if is_named { self.resolve_declarator(id, Types::ANY) } else { self.resolve(id) };
        // The declarator may name one too: in an array's length, or in a function type's parameters.
        let is_tied = is_named
            || self.frame.written.named.iter().flatten().any(|&local| {
                self.frame
                    .parameter_position(local)
                    .and_then(|at| earlier.get(at))
                    .is_some_and(Position::is_open)
            });
        let declared = if is_tied && declared == Types::ERROR { Types::ANY } else { declared };
        (declared, specifier.strengthened, is_tied && !specifier.strengthened)
    }

    pub(super) fn parameter_in_function_type(&mut self, parameter: &Parameter) -> TypeId {
        let ty = self.resolve(parameter.ty);
        let ty = self.adjust_parameter(parameter, ty);
        let ty = self.session.types.split(ty).0;
        if self.ast.specifier_of(parameter.ty).strengthened {
            self.session.types.intern(Kind::Strengthened(ty))
        } else {
            ty
        }
    }

    /// An array or function parameter is a pointer.
    pub fn adjust_parameter(&mut self, parameter: &Parameter, ty: TypeId) -> TypeId {
        if self.session.types.bare(ty) == Types::VOID {
            self.frame.error(Code::Declaration, parameter.span, "a parameter cannot be `void`");
            return Types::ERROR;
        }
        let ty = self.session.types.decayed(ty);
        if self.require_fixed_lengths(ty, parameter.span, "a parameter") { ty } else { Types::ERROR }
    }
}
