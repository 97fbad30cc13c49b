//! What the program offers to the outside: `main` and its exports.

use super::value::Value;
use super::{Checker, InstanceId};
use crate::diagnostics::{Code, Diagnostic};
use crate::source::Origin;
use crate::syntax::ast::FunctionId;
use crate::types::{Kind, Types};

/// A function that Rust, C and C++ can call.
pub struct Export {
    /// The definition or prototype that says `export`.
    pub declaration: FunctionId,
    pub instance: InstanceId,
}

impl Checker<'_> {
    pub(super) fn find_main(&mut self) -> Option<InstanceId> {
        let symbol = self.symbols.find("main")?;
        let mut definitions = FunctionId::all(&self.ast.functions).filter(|&it| {
            let function = &self.ast.functions[it];
            function.name.symbol == symbol && function.body.is_some()
        });
        let main = definitions.next()?;
        let (signature, span) = (self.signature(main), self.ast.functions[main].name.span);
        if let Some(second) =
            definitions.next().filter(|&it| self.signature(it).parameters.len() != signature.parameters.len())
        {
            let diagnostic = Diagnostic::new(
                Code::Duplicate,
                self.ast.functions[second].name.span,
                "duplicate definition of `main`",
            );
            self.diagnostics.push(diagnostic.note_at(span, "first defined here"));
        }
        let is_strings = |ty| {
            self.types
                .pointee(ty)
                .and_then(|it| self.types.pointee(self.types.bare(it)))
                .is_some_and(|it| self.types.bare(it) == Types::CHAR)
        };
        let takes_arguments = match signature.parameters.as_slice() {
            [] => true,
            [count, values] => count.ty == Types::INT && is_strings(values.ty),
            _ => false,
        };
        if signature.is_generic
            || !takes_arguments
            || ![Types::INT, Types::ERROR].contains(&signature.result.declared)
        {
            self.diagnostics.push(Diagnostic::new(
                Code::Declaration,
                span,
                "`main` must be `int main()` or `int main(int, char **)`",
            ));
            return None;
        }
        Some(self.plain_instance(main))
    }

    pub(super) fn find_exports(&mut self) -> Vec<Export> {
        let mut exports: Vec<Export> = Vec::new();
        let mut seen = rustc_hash::FxHashSet::default();
        for declaration in FunctionId::all(&self.ast.functions) {
            let function = &self.ast.functions[declaration];
            if function.storage.export
                || (function.storage.extern_c && self.definition_of(declaration).is_some())
            {
                let (instance, _) = self.in_declaration(false, |this| this.exported_instance(declaration));
                exports.extend(
                    instance.filter(|&it| seen.insert(it)).map(|instance| Export { declaration, instance }),
                );
            }
        }
        for global in self.ast.globals.iter().filter(|it| self.sources.origin(it.span) == Origin::User) {
            let specifier = self.ast.specifier_of(global.ty);
            if specifier.storage.export && !specifier.storage.constexpr && !specifier.qualifiers.constant {
                let diagnostic =
                    Diagnostic::new(Code::Export, global.name.span, "a variable cannot be exported");
                self.diagnostics.push(diagnostic.help("export functions that read and write it"));
            }
        }
        exports
    }

    /// A prototype exports the instance that a call with its parameters would use.
    fn exported_instance(&mut self, declaration: FunctionId) -> Option<InstanceId> {
        let (function, signature) = (&self.ast.functions[declaration], self.signature(declaration));
        let span = function.name.span;
        let refusal = if signature.is_generic {
            Some(
                "a function with `+` cannot be exported: export an instance of it with a prototype, such as `export void push(IntVec &v, int x);`",
            )
        } else if function.variadic {
            Some("a function with `...` cannot be exported")
        } else {
            function.storage.is_static.then_some("a `static` function cannot be exported")
        };
        if let Some(why) = refusal {
            self.error(Code::Export, span, why);
            return None;
        } else if let Some(definition) = self.definition_of(declaration) {
            return Some(self.plain_instance(definition));
        }
        let prototype = self.plain_instance(declaration);
        let (parameters, result) =
            (self.instances.all[prototype].parameters.clone(), self.instances.all[prototype].result?);
        let arguments: Vec<Value> = parameters.iter().map(|&ty| self.place_of(ty).at(span)).collect();
        let set = self.functions_named(function.name.symbol, span)?;
        let instance = self.instance_with_result(set, &arguments, self.types.bare(result), span)?;
        let actual = self.instances.all[instance].result?;
        let is_reference = |ty| matches!(self.types.kind(ty), Kind::Reference(_));
        let (wanted, given) = (self.place_of(result), self.place_of(actual));
        let fits = wanted.ty == given.ty
            && (!is_reference(result)
                || (is_reference(actual) && wanted.qualifiers.covers(given.qualifiers)));
        if !fits && actual != Types::ERROR && result != Types::ERROR {
            let message = format!(
                "the prototype returns {}, but this instance returns {}",
                self.show(result),
                self.show(actual)
            );
            self.error(Code::Export, span, message);
        }
        let taken = self.instances.all[instance].parameters.clone();
        for (&offered, &taken) in parameters.iter().zip(&taken) {
            let changes =
                matches!(self.types.kind(taken), Kind::Reference(to) if !self.types.split(to).1.constant);
            if changes && !matches!(self.types.kind(offered), Kind::Reference(_)) {
                self.error(
                    Code::Export,
                    span,
                    format!(
                        "the prototype takes {} by value, but the definition takes it by `&`",
                        self.show(offered)
                    ),
                );
            }
        }
        Some(instance)
    }
}
