//! Dynamic types, which are enums.
//!
//! An enum drops its member by itself, so the MOOT `drop` is called only where the program defines one for the
//! dynamic type. The members then lie in a `ManuallyDrop`.

use super::Writer;
use super::docs::docs;
use super::spelling::identifier;
use super::types::seal;
use crate::bindings::{Dynamic, Field, Named, NamedId, Type};
use moot_syntax::diagnostics::{Code, Diagnostic};

impl Writer<'_> {
    pub(super) fn dynamic(&mut self, id: NamedId, dynamic: &Dynamic) {
        let (interface, named) = (self.interface, &self.interface.types[id]);
        let (name, docs) = (identifier(&named.name), docs(&named.comments, ""));
        let text = if let Some(member) =
            dynamic.members.iter().find(|member| !interface.has_rust_type(&member.ty))
        {
            self.warn_of_member(named, member);
            self.opaque(named, &name)
        } else if interface.is_sealed(named) {
            let inner = self.unused_name(format!("{}Fields", named.name));
            self.item(&format!(
                "\n/// The member of a `{}`.\n{}",
                named.name,
                self.variants(dynamic, &inner)
            ));
            seal(&name, &inner)
        } else {
            self.enum_derives(id, dynamic)
                + &self.variants(dynamic, &name)
                + &self.conversions(dynamic, &name)
        };
        self.item(&format!("\n{docs}{text}{}{}", self.default(named), self.layout_assertions(named, &name)));
        self.reserve_methods(id, &text);
        self.operations(id);
    }

    fn warn_of_member(&mut self, named: &Named, member: &Field) {
        let why = match &member.ty {
            Type::Number(number) => format!("Rust has no `{}`", number.c),
            _ => format!("only the C++ compiler knows the layout of its member `{}`", member.member_name()),
        };
        let message = format!("`{}` is opaque in the Rust bindings, and no `enum`: {why}", named.name);
        let help = "leave that member out, or put it behind a pointer in a struct";
        self.refusals.push(Diagnostic::new(Code::Unbound, named.span, message).help(help));
    }

    fn enum_derives(&self, id: NamedId, dynamic: &Dynamic) -> String {
        let (ty, is_copy) = (Type::Named(id), self.interface.is_copy(&Type::Named(id)));
        let traits = [
            ("Clone", is_copy || (self.interface.is_clone(&ty) && !dynamic.has_own_clone)),
            ("Copy", is_copy),
            ("Debug", self.is_by_element(&ty, &|_| true)),
            ("PartialEq", self.is_by_element(&ty, &|container| container.has_order)),
        ];
        let traits: Vec<_> = traits.into_iter().filter_map(|(name, holds)| holds.then_some(name)).collect();
        if traits.is_empty() { String::new() } else { format!("#[derive({})]\n", traits.join(", ")) }
    }

    fn variants(&self, dynamic: &Dynamic, name: &str) -> String {
        let tag = match dynamic.tag.rust {
            Some("c_uchar") => "u8",
            Some("c_ushort") => "u16",
            _ => "u32",
        };
        let mut text = format!("#[repr(C, {tag})]\npub enum {name} {{\n");
        for member in &dynamic.members {
            let spelt = self.spell(&member.ty).unwrap_or_default();
            let held = if self.is_dropped_by_moot(dynamic, member) {
                format!("@ManuallyDrop<{spelt}>")
            } else {
                spelt
            };
            text += &format!("    {}({held}),\n", identifier(member.member_name()));
        }
        text + "}\n"
    }

    fn is_dropped_by_moot(&self, dynamic: &Dynamic, member: &Field) -> bool {
        dynamic.has_own_drop && !self.interface.is_copy(&member.ty)
    }

    /// `From` for each member. Two of C's integer types may be one type in Rust, so only a lone integer has it.
    fn conversions(&self, dynamic: &Dynamic, name: &str) -> String {
        let is_integer =
            |member: &&Field| matches!(member.ty.stored(), Type::Number(number) if number.is_integer);
        let integers = dynamic.members.iter().filter(is_integer).count();
        let mut text = String::new();
        for member in dynamic.members.iter().filter(|member| integers == 1 || !is_integer(member)) {
            let (spelt, variant) =
                (self.spell(&member.ty).unwrap_or_default(), identifier(member.member_name()));
            let held = if self.is_dropped_by_moot(dynamic, member) {
                "@ManuallyDrop::new(member)"
            } else {
                "member"
            };
            text += &format!(
                "impl @From<{spelt}> for {name} {{\n    #[inline]\n    fn from(member: {spelt}) -> Self {{\n        \
                 Self::{variant}({held})\n    }}\n}}\n"
            );
        }
        text
    }
}
