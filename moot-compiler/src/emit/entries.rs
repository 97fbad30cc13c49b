//! The only functions with external linkage: `main` and the exports.

use super::items::Emitter;
use crate::source::Origin;
use crate::types::Types;
use crate::typing::InstanceId;

/// `noexcept` alone would do, but g++ can then lose the exception, and with it the message.
pub const EXCEPTION_GUARD: &str = "\
#ifdef __cpp_exceptions
[[noreturn]] static void moot_rethrow() { throw; }
[[noreturn]] __attribute__((noinline)) static void moot_terminate() noexcept { moot_rethrow(); }
#define MOOT_GUARDED(...) try { __VA_ARGS__; } catch (...) { moot_terminate(); }
#else
#define MOOT_GUARDED(...) __VA_ARGS__;
#endif
";

impl Emitter<'_> {
    /// Plain MOOT throws nothing, and needs no C++ run-time library to catch it with.
    pub fn may_throw(&self) -> bool {
        self.sources.has_foreign_headers(Origin::User)
            || self.ast.functions.iter().any(|it| it.storage.extern_c && it.body.is_none())
    }

    pub fn write_main(&mut self, id: InstanceId) {
        let (name, function) = (self.mention_function(id), self.function_of(id));
        let namespace = &self.namer.namespace;
        let (parameters, arguments) = match self.instances[id].parameters.get(1) {
            Some(&ty) => {
                let ty = self.types.show(self.types.bare(ty));
                let cast = if ty == "char**" { String::new() } else { format!("({ty})") };
                ("int argc, char **argv", format!("argc, {cast}argv"))
            }
            None if self.options.main_symbol.is_some() => ("int, char **", String::new()),
            None => ("", String::new()),
        };
        let head = self
            .options
            .main_symbol
            .as_ref()
            .map_or("int main".into(), |it| format!("extern \"C\" int {it}"));
        let text = format!("{head}({parameters}) {{ return {namespace}::{name}({arguments}); }}");
        self.go_to(function.name.span);
        self.out.push(&text);
    }

    pub fn write_export(&mut self, index: usize) {
        let export = &self.exports[index];
        let function = &self.ast.functions[export.declaration];
        let prefix = if function.storage.extern_c { "" } else { &self.options.symbol_prefix };
        let symbol = format!("{prefix}{}", &self.symbols[function.name.symbol]);
        let instance = &self.instances[export.instance];
        let names: Vec<String> = (1..=instance.parameters.len()).map(|it| format!("argument{it}")).collect();
        let parameters: Vec<String> =
            instance.parameters.iter().zip(&names).map(|(&ty, name)| self.declaration(ty, name)).collect();
        let call = format!("{}::{}", self.namer.namespace.clone(), self.mention_function(export.instance));
        let call = format!("return {call}({})", names.join(", "));
        let head = format!("{symbol}({})", parameters.join(", "));
        let head = self.declaration(instance.result.unwrap_or(Types::VOID), &head);
        let body = if self.may_throw() { format!("MOOT_GUARDED({call})") } else { format!("{call};") };
        self.go_to(function.name.span);
        self.out.push(&format!("extern \"C\" {head} {{ {body} }}"));
    }
}
