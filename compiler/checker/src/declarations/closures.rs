//! The type of a lambda: a struct that holds its captures.

use crate::overloads::Viewpoint;
use crate::session::Session;
use crate::types::{Field, Substitution, TypeId};
use moot_syntax::ast::{CaptureMode, LambdaId, LocalId};
use std::sync::Arc;

/// All that a lambda's body can tell of the function around it.
#[derive(PartialEq, Eq, Hash)]
pub struct Closure {
    pub lambda: LambdaId,
    /// For each of its captures.
    pub captured: Vec<Captured>,
    pub bindings: Substitution,
    pub viewpoint: Viewpoint,
}

#[derive(PartialEq, Eq, Hash)]
pub struct Captured {
    /// With its qualifiers, and without `&`.
    pub ty: TypeId,
    /// The value of an integer constant, which needs no field.
    pub constant: Option<i64>,
    /// If its type is inferred: the variable that a store may widen, and the instance that declares it.
    pub inferred: Option<(LocalId, Arc<str>)>,
}

impl Session<'_> {
    pub fn closure_type(&mut self, closure: Closure) -> TypeId {
        if let Some(&known) = self.declarations.closure_types.get(&closure) {
            return known;
        }
        let (lambda, mut fields) = (&self.ast.lambdas[closure.lambda], Vec::new());
        for (capture, captured) in lambda.captures.iter().zip(&closure.captured) {
            let name = self.ast.locals[capture.local].name;
            let ty = match capture.mode {
                _ if captured.constant.is_some() => continue,
                CaptureMode::Type => continue,
                CaptureMode::Copy => self.types.split_deep(captured.ty).0,
                // Unlike a reference, a pointer lets the closure be assigned.
                CaptureMode::Reference => self.types.pointer(captured.ty),
            };
            fields.push(Field { name: Some(name.symbol), ty, bits: None, alignment: 1, span: name.span });
        }
        let function = &self.ast.functions[lambda.function];
        let place = self.sources.written(function.name.span);
        let line = self.sources.files[place.file].location(place.start).line;
        let (id, ty) = self.declarer().new_generic(
            &format!("the lambda of line {line}"),
            function.name.span,
            Vec::new(),
        );
        let set = self.names.only(&mut self.types, lambda.function, function.name.symbol, "lambda");
        let generic = &mut self.types.generics[id];
        (generic.fields, generic.alignment, generic.marks) = (Some(fields.into()), Some(1), vec![id]);
        generic.closure = Some((set, function.parameters.len() - 1));
        let closure = Arc::new(closure);
        self.declarations.closures.insert(ty, closure.clone());
        *self.declarations.closure_types.entry(closure).or_insert(ty)
    }
}
