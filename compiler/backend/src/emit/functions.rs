//! Functions and their prototypes.

use super::items::Emitter;
use super::splice::Edits;
use crate::lower;
use moot_checker::instances::InstanceId;
use moot_checker::types::{FunctionType, Types};
use moot_syntax::ast::{Function, LocalId};
use moot_syntax::preprocess::prelude;
use moot_syntax::source::{Origin, Span};

impl<'a> Emitter<'a> {
    pub fn function_of(&self, id: InstanceId) -> &'a Function {
        &self.ast.functions[self.instances[id].function]
    }

    /// Whether the function's header has an attribute of this name.
    pub fn has_attribute(&self, id: InstanceId, word: &str) -> bool {
        let function = self.function_of(id);
        let text = self.sources.text(self.ast.specifier_of(function.result).span);
        text.contains(['(', '['])
            && text
                .split(|it: char| !it.is_alphanumeric() && it != '_')
                .any(|it| it.trim_matches('_') == word)
    }

    /// Whether the loader calls it.
    pub fn runs_unasked(&self, id: InstanceId) -> bool {
        self.function_of(id).body.is_some()
            && self.instances[id].dispatch.is_none()
            && !self.is_generic(self.instances[id].function)
            && ["constructor", "destructor"].iter().any(|it| self.has_attribute(id, it))
    }

    /// Whether a function with no body needs a declaration, since no header has one.
    pub fn is_imported(&self, id: InstanceId) -> bool {
        let function = self.function_of(id);
        let origin = self.sources.origin(function.span);
        !origin.is_outside()
            && !prelude::declares(&self.symbols[function.name.symbol])
            && (function.storage.extern_c || !self.sources.has_foreign_headers(origin))
    }

    pub fn write_function(&mut self, id: InstanceId) {
        let function = self.function_of(id);
        if self.sources.origin(function.span) == Origin::User {
            self.need_shown_operators();
            self.need_names_in_pragmas(function.span);
        }
        self.under_pragmas(function.header, |this| {
            this.comments(function.span.until(function.header));
            this.write_from_header(id, Span { start: function.header.start, ..function.span }, "");
        });
    }

    pub fn write_prototype(&mut self, id: InstanceId) {
        let function = self.function_of(id);
        if function.body.is_some() {
            self.out.only_points = true;
            return self
                .under_pragmas(function.header, |this| this.write_from_header(id, function.header, ";"));
        }
        let instance = &self.instances[id];
        let ty = self.types.function(FunctionType {
            result: instance.result.unwrap_or(Types::VOID),
            parameters: instance.parameters.clone(),
            variadic: function.variadic,
        });
        let declaration = self.declaration(ty, &self.symbols[function.name.symbol]);
        let never_returns = self.sources.text(function.header).to_lowercase().contains("noreturn");
        let attribute = if never_returns { " __attribute__((noreturn))" } else { "" };
        self.go_to(function.name.span);
        self.out.push(&format!("extern \"C\" {declaration}{attribute};"));
    }

    fn write_from_header(&mut self, id: InstanceId, span: Span, ending: &str) {
        let function = self.function_of(id);
        self.out.own_name = Some(function.name.span);
        let captures =
            function.lambda().into_iter().flat_map(|id| &self.ast.lambdas[id].captures).map(|it| it.local);
        self.out.hiding = function
            .locals
            .clone()
            .map(LocalId)
            .chain(captures)
            .map(|it| self.ast.locals[it].name.symbol)
            .collect();
        self.go_to(span);
        let start = self.out.chunk.text.len();
        let lowered = lower::function(self.program, self.types, id);
        let mut edits = Edits::new(&lowered.edits);
        let prototype = self.declarations.adopted.functions.get(&self.instances[id].function);
        let declared =
            prototype.and_then(|&it| self.sources.header_declaration(self.ast.functions[it].name.span));
        if declared.is_some_and(|it| it.is_noexcept()) {
            self.source(function.header, &mut edits);
            self.out.push(" noexcept");
            self.source(function.header.between(span.at_end()), &mut edits);
        } else {
            self.source(span, &mut edits);
        }
        self.out.push(ending);
        self.out.mark_linkage(start);
    }
}
