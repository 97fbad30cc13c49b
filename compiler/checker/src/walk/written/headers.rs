//! The parameters and results of functions.

use super::Resolver;
use crate::overloads::Position;
use crate::types::{Kind, TypeId, Types};
use crate::value::Value;
use moot_syntax::ast::{Function, Parameter, TypeNameId};
use moot_syntax::diagnostics::Code;
use moot_syntax::limits::BOUND_HOLES;
use moot_syntax::source::Span;

impl Resolver<'_, '_> {
    /// The parameters and the result, with no `+` chosen, and the holes that each call binds.
    pub fn header(&mut self, function: &Function) -> (Vec<Position>, Position, Vec<TypeId>) {
        let mut holes = self.session.holes_bound_by(function);
        self.frame.written.is_pattern = !holes.is_empty() || function.lambda().is_some();
        let mut parameters: Vec<Position> = Vec::with_capacity(function.parameters.len());
        for parameter in &function.parameters {
            let (declared, strengthened, tied) = self.declared_type(parameter.ty, &parameters);
            let declared = self.adjust_parameter(parameter, declared);
            let position = Position::new(&self.session.types, declared, strengthened, tied);
            let position = self.with_holes(function, position, parameter.span, &mut holes);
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
        let result = Position::new(&self.session.types, declared, strengthened, tied);
        let span = self.ast.specifier_of(function.result).span;
        let result = if strengthened { result } else { self.with_holes(function, result, span, &mut holes) };
        let types = &self.session.types;
        let given =
            parameters.iter().filter(|it| !it.converts_to_hole(types)).fold(0, |all, it| all | it.holes);
        for parameter in
            parameters.iter_mut().filter(|it| it.holes & given != 0 && it.converts_to_hole(types))
        {
            *parameter = parameter.as_tied();
        }
        (parameters, if result.binds { result.as_tied() } else { result }, holes)
    }

    /// Says which of the bound `holes` the position has. Those that it has without naming them join the others.
    fn with_holes(
        &mut self,
        function: &Function,
        position: Position,
        span: Span,
        holes: &mut Vec<TypeId>,
    ) -> Position {
        let types = &mut self.session.types;
        if function.body.is_none() || position.tied || !types.has_holes(position.ty) {
            return position;
        }
        let mut mentioned = types.holes(position.ty);
        mentioned.retain(
            |&hole| matches!(types.kind(hole), Kind::Abstract(id) if self.ast.abstracts[id].is_parameter),
        );
        let own: Vec<TypeId> = match position.strengthened {
            true if types.is_abstract(position.ty) || holes.is_empty() => Vec::new(),
            true => self.session.holes_named_in(span),
            false if holes.is_empty() && function.lambda().is_none() => Vec::new(),
            false => mentioned,
        };
        if function.lambda().is_some() {
            return if own.is_empty() { position } else { position.as_tied() };
        }
        let mut mask = 0;
        for hole in own {
            holes.extend((!position.strengthened && !holes.contains(&hole)).then_some(hole));
            match holes.iter().position(|&bound| bound == hole) {
                Some(at @ ..BOUND_HOLES) => mask |= 1 << at,
                Some(_) => {
                    self.session.stop(span, format!("a function cannot bind more than {BOUND_HOLES} holes"))
                }
                None => {}
            }
        }
        holes.truncate(BOUND_HOLES);
        let binds = mask != 0 && !position.strengthened;
        Position { holes: mask, binds, strengthened: position.strengthened || binds, ..position }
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
