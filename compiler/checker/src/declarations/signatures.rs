//! The signature of each function.

use super::{Declarer, Lazy};
use crate::instances::InstanceId;
use crate::overloads::{Position, Signature};
use crate::session::Session;
use crate::types::{TypeId, Types};
use moot_syntax::ast::FunctionId;
use moot_syntax::source::Origin;
use std::sync::Arc;

impl Declarer<'_, '_> {
    pub fn signature(&mut self, id: FunctionId) -> Arc<Signature> {
        if let Some(known) = self.session.declarations.signatures[id].done() {
            return known.clone();
        }
        let function = &self.ast.functions[id];
        let in_c_library = self.sources.origin(function.span) == Origin::Prelude;
        let assemble = |parameters: Vec<Position>, result: Position, holes: Vec<TypeId>| {
            let is_generic =
                result.strengthened || !holes.is_empty() || parameters.iter().any(Position::is_open);
            let (is_variadic, has_body) = (function.variadic, function.body.is_some());
            Arc::new(Signature {
                parameters,
                result,
                holes,
                is_generic,
                is_variadic,
                has_body,
                in_c_library,
                file: function.span.file,
                is_fallback: function.storage.fallback
                    || self.sources.origin(function.span) == Origin::Header,
            })
        };
        if !self.start(|it| &mut it.signatures[id], &self.symbols[function.name.symbol], function.name.span) {
            let unknown = Position::new(&self.session.types, Types::ERROR, false, false);
            return assemble(vec![unknown; function.parameters.len()], unknown, Vec::new());
        }
        let ((parameters, result, holes), mut frame) =
            self.session.in_frame(Some(id), |walk| walk.resolver().header(function));
        self.session.diagnostics.append(&mut frame.diagnostics);
        let signature = assemble(parameters, result, holes);
        self.session.declarations.signatures[id] = Lazy::Done(signature.clone());
        signature
    }
}

impl Session<'_> {
    pub fn is_generic(&self, id: FunctionId) -> bool {
        self.declarations.signatures[id].done().is_some_and(|it| it.is_generic)
    }

    pub fn signature_of(&mut self, instance: InstanceId) -> Arc<Signature> {
        let function = self.instances[instance].function;
        self.declarer().signature(function)
    }
}
