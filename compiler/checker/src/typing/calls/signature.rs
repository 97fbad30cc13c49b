//! What a function's header says, before any `+` in it is chosen.

use crate::types::{Kind, TypeId, Types};
use crate::typing::value::Value;
use crate::typing::{Checker, Lazy};
use moot_syntax::ast::{FunctionId, TypeNameId};
use moot_syntax::diagnostics::Code;
use std::sync::Arc;

pub struct Signature {
    pub parameters: Vec<Position>,
    pub result: Position,
    pub is_generic: bool,
}

/// A parameter or the result.
#[derive(Clone, Copy)]
pub struct Position {
    /// Without `&` and qualifiers.
    pub ty: TypeId,
    pub declared: TypeId,
    pub strengthened: bool,
    /// Its type depends on earlier parameters.
    pub tied: bool,
    pub passing: Passing,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Passing {
    Value,
    Reference,
    ConstReference,
}

impl Position {
    /// Whether it takes types other than its own.
    pub fn is_open(&self) -> bool {
        self.strengthened || self.tied
    }
}

impl Checker<'_> {
    pub(in crate::typing) fn signature(&mut self, id: FunctionId) -> Arc<Signature> {
        if let Some(known) = self.declarations.signatures[id].done() {
            return known.clone();
        }
        let function = &self.ast.functions[id];
        if !self.start(|it| &mut it.signatures[id], &self.symbols[function.name.symbol], function.name.span) {
            let unknown = self.position(Types::ERROR, false, false);
            let parameters = vec![unknown; function.parameters.len()];
            return Arc::new(Signature { parameters, result: unknown, is_generic: false });
        }
        let (signature, mut frame) = self.in_frame(Some(id), |this| {
            let mut parameters: Vec<Position> = Vec::with_capacity(function.parameters.len());
            for parameter in &function.parameters {
                let (declared, strengthened, tied) = this.declared_type(parameter.ty, &parameters);
                let declared = this.adjust_parameter(parameter, declared);
                let position = this.position(declared, strengthened, tied);
                let value = if position.is_open() { Value::ERROR } else { this.place_of(declared) };
                if let Some(local) = parameter.local {
                    this.frame.set_local(local, value);
                }
                parameters.push(position);
            }
            let (mut declared, strengthened, tied) = this.declared_type(function.result, &parameters);
            if matches!(this.types.kind(declared), Kind::Function(_) | Kind::Array(..)) {
                let message = "a function cannot return an array or a function";
                this.error(Code::Declaration, function.name.span, message);
                declared = Types::ERROR;
            }
            let result = this.position(declared, strengthened, tied);
            let is_generic = strengthened || parameters.iter().any(Position::is_open);
            Arc::new(Signature { parameters, result, is_generic })
        });
        self.diagnostics.append(&mut frame.diagnostics);
        self.declarations.signatures[id] = Lazy::Done(signature.clone());
        signature
    }

    pub(in crate::typing) fn is_generic(&self, id: FunctionId) -> bool {
        self.declarations.signatures[id].done().is_some_and(|it| it.is_generic)
    }

    pub(in crate::typing) fn passing(&self, declared: TypeId) -> Passing {
        let Kind::Reference(mut to) = self.types.kind(declared) else { return Passing::Value };
        while let Kind::Array(element, _) = self.types.kind(to) {
            to = element;
        }
        if self.types.split(to).1.constant { Passing::ConstReference } else { Passing::Reference }
    }

    /// The type, whether it has `+`, and whether it is tied to one of the `earlier` parameters.
    fn declared_type(&mut self, id: TypeNameId, earlier: &[Position]) -> (TypeId, bool, bool) {
        let specifier = self.ast.specifier_of(id);
        self.frame.named = Some(Vec::new());
        let is_named = specifier.uses_locals && earlier.iter().any(Position::is_open);
        let declared = if is_named { self.resolve_declarator(id, Types::ANY) } else { self.resolve(id) };
        // The declarator may name one too: in an array's length, or in a function type's parameters.
        let is_tied = is_named
            || self.frame.named.iter().flatten().any(|&local| {
                self.parameter_position(local).and_then(|at| earlier.get(at)).is_some_and(Position::is_open)
            });
        let declared = if is_tied && declared == Types::ERROR { Types::ANY } else { declared };
        (declared, specifier.strengthened, is_tied && !specifier.strengthened)
    }

    fn position(&self, declared: TypeId, strengthened: bool, tied: bool) -> Position {
        let ty = if tied { Types::ANY } else { self.types.bare(declared) };
        Position { ty, declared, strengthened, tied, passing: self.passing(declared) }
    }

    /// The header as MOOT source, for a message.
    pub(in crate::typing) fn show_function(&mut self, id: FunctionId) -> String {
        let (function, signature) = (&self.ast.functions[id], self.signature(id));
        let mut parameters: Vec<String> =
            signature.parameters.iter().map(|it| self.show_position(it)).collect();
        parameters.extend(function.variadic.then(|| "...".into()));
        format!("{}({})", &self.symbols[function.name.symbol], parameters.join(", "))
    }

    pub(in crate::typing) fn show_position(&mut self, position: &Position) -> String {
        if position.tied {
            return "typeof(...)".into();
        }
        let ty = position.declared;
        let ty = if position.strengthened { self.types.intern(Kind::Strengthened(ty)) } else { ty };
        self.show(ty)
    }
}
