//! All that has external linkage: `main` and the exports, and what the bindings assume of their types.

use super::items::Emitter;
use crate::bindings::{ConstantValue, NamedId};
use moot_checker::exports::Role;
use moot_checker::instances::InstanceId;
use moot_checker::types::Types;
use moot_syntax::ast::Qualifiers;
use moot_syntax::source::Origin;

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
    pub fn calls_foreign_code(&self) -> bool {
        self.sources.has_foreign_headers(Origin::User)
            || self.ast.functions.iter().any(|it| it.storage.extern_c && it.body.is_none())
    }

    pub fn write_main(&mut self, id: InstanceId) {
        let (name, function) = (self.mention_function(id), self.function_of(id));
        let namespace = &self.namer.namespace;
        let (parameters, arguments) = match self.instances[id].parameters.get(1) {
            Some(&values) => {
                let cast = |ty| match self.types.show(self.types.bare(ty)) {
                    ty if ty == "char**" => String::new(),
                    ty => format!("({ty})"),
                };
                let mut arguments = format!("argc, {}argv", cast(values));
                // The environment follows the arguments' closing null pointer.
                if let Some(&environment) = self.instances[id].parameters.get(2) {
                    arguments += &format!(", {}(argv + argc + 1)", cast(environment));
                }
                ("int argc, char **argv", arguments)
            }
            None if self.options.main_symbol.is_some() => ("int, char **", String::new()),
            None => ("", String::new()),
        };
        let call = format!("return {namespace}::{name}({arguments})");
        let text = match &self.options.main_symbol {
            Some(symbol) => format!("extern \"C\" int {symbol}({parameters}) {{ {} }}", self.guarded(&call)),
            None => format!("int main({parameters}) {{ {call}; }}"),
        };
        self.go_to(function.name.span);
        self.out.push(&text);
    }

    fn guarded(&self, statements: &str) -> String {
        if self.may_throw { format!("MOOT_GUARDED({statements})") } else { format!("{statements};") }
    }

    pub fn write_export(&mut self, index: usize) {
        let (export, interface) = (&self.exports[index], self.interface);
        let described = self.described.get(&index).copied();
        let symbol = match export.role {
            Role::External(declaration) => &self.symbols[self.ast.functions[declaration].name.symbol],
            _ => described.map_or("", |it| &it.symbol),
        };
        let (mut parameters, mut arguments) = (Vec::new(), Vec::new());
        for (at, &ty) in export.parameters.iter().enumerate() {
            let name = format!("moot_argument_{}", at + 1);
            let is_indirect = described.is_some_and(|it| interface.is_indirect(&it.parameters[at].ty));
            let name = if is_indirect { format!("*{name}") } else { name };
            parameters.push(self.declaration(ty, &name));
            arguments.push(name);
        }
        let callee =
            format!("::{}::{}", self.namer.namespace.clone(), self.mention_function(export.instance));
        let call = format!("{callee}({})", arguments.join(", "));
        let (result, body) = if described.is_some_and(|it| interface.is_indirect(&it.result)) {
            parameters.insert(0, "void *moot_place".into());
            let variable = self.declaration(export.result, "moot_result");
            (
                Types::VOID,
                format!(
                    "{variable} = {call}; __builtin_memcpy(moot_place, &moot_result, sizeof moot_result)"
                ),
            )
        } else {
            (export.result, if export.result == Types::VOID { call } else { format!("return {call}") })
        };
        let head = self.declaration(result, &format!("{symbol}({})", parameters.join(", ")));
        self.go_to(export.span);
        self.out.push(&format!("extern \"C\" {head} {{ {} }}", self.guarded(&body)));
    }

    pub fn write_constant(&mut self, index: usize) {
        let constant = &self.interface.constants[index];
        let ConstantValue::Linked { global, symbol, is_address } = &constant.value else { return };
        let (mut ty, name) = (self.global_type(*global), self.mention_global(*global));
        if *is_address {
            let pointer = self.types.pointer(ty);
            ty = self.types.qualified(pointer, Qualifiers::CONST);
        }
        let (declaration, borrow) = (self.declaration(ty, symbol), if *is_address { "&" } else { "" });
        self.go_to(constant.span);
        self.out.push(&format!("extern \"C\" {declaration} = {borrow}::{}::{name};", self.namer.namespace));
    }

    /// The Rust bindings and the header assert the same numbers.
    pub fn write_layout(&mut self, id: NamedId) {
        let named = &self.interface.types[id];
        let Some(layout) = named.layout else { return };
        let name = self.declaration(named.ty, "");
        let mut condition =
            format!("sizeof({name}) == {} && alignof({name}) == {}", layout.size, layout.alignment);
        for (field, offset) in self.interface.offsets(id) {
            condition += &format!(" && __builtin_offsetof({name}, {field}) == {offset}");
        }
        self.go_to(named.span);
        self.out.push(&format!(
            "static_assert({condition}, \"the bindings give {} another layout\");",
            named.name
        ));
    }
}
