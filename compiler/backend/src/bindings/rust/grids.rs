//! `Grid` and `View`.
//!
//! A view is two Rust types. One has a lifetime, and is what functions take and return. The other stands wherever a
//! view lies in memory, as in a field. Nothing says there how long the elements last, so only `unsafe` code
//! can reach them.

use super::Writer;
use super::docs::docs;
use super::spelling::identifier;
use crate::bindings::{NamedId, Type};

impl Writer<'_> {
    pub(super) fn view(&mut self, id: NamedId) {
        let named = &self.interface.types[id];
        let (name, mut fields) = (identifier(&named.name), String::new());
        for field in named.fields() {
            fields += &format!("    {}: {},\n", field.name, self.spell(&field.ty).unwrap_or_default());
        }
        self.item(&format!(
            "\n{}#[repr(C)]\npub struct {name}<'a> {{\n{fields}    moot_marker: @PhantomData<&'a ()>,\n}}\n{}",
            docs(&named.comments, ""),
            self.layout_assertions(named, &self.borrowing(id, "'static")),
        ));
        self.operations(id);
    }

    pub(super) fn as_view(&self, ty: &Type) -> Option<NamedId> {
        let &Type::Named(id) = ty else { return None };
        self.interface.types[id].view_axes().map(|_| id)
    }

    pub(super) fn borrowing(&self, view: NamedId, lifetime: &str) -> String {
        format!("{}<{lifetime}>", identifier(&self.interface.types[view].name))
    }

    pub(super) fn stored_view(&self, view: NamedId) -> String {
        self.unused_name(format!("{}Stored", self.interface.types[view].name))
    }

    /// A view that lasts for the call, if the parameter is one and Rust passes it as MOOT means it.
    pub(super) fn view_in_callback(&self, ty: &Type) -> Option<String> {
        let Type::Reference { to, constant: true } = ty else {
            return Some(self.borrowing(self.as_view(ty)?, "'_"));
        };
        let view = self.as_view(to)?;
        let is_shared = self.interface.types[view].axes?.exclusive.is_none();
        is_shared.then(|| format!("&{}", self.borrowing(view, "'_")))
    }

    /// The conditions of `grids.txt` that hold of the type.
    pub(super) fn grid_facts(&self, id: NamedId) -> Vec<&'static str> {
        let named = &self.interface.types[id];
        let Some(axes) = named.axes else { return Vec::new() };
        let is_zeroable =
            self.interface.named(&named.items[0]).is_none_or(|element| self.interface.is_zeroable(element));
        let facts = [
            ("axes", true),
            ("View", named.view_axes().is_some()),
            ("mutable", axes.exclusive.is_some()),
            ("row", axes.rank == 1),
            ("zeroable", is_zeroable),
        ];
        facts.into_iter().filter_map(|(fact, holds)| holds.then_some(fact)).collect()
    }

    /// What the words of `grids.txt` stand for.
    pub(super) fn grid_words(&self, id: NamedId) -> Vec<(&'static str, String)> {
        let named = &self.interface.types[id];
        let Some(axes) = named.axes else { return Vec::new() };
        let name_of = |id: NamedId| identifier(&self.interface.types[id].name);
        let is_mutable = axes.exclusive.is_some();
        let mut words = vec![
            ("rank", axes.rank.to_string()),
            ("Any", if named.view_axes().is_some() { self.borrowing(id, "'_") } else { name_of(id) }),
            ("Stored", self.stored_view(id)),
            ("Shared", name_of(axes.shared)),
            ("access", if is_mutable { "mut" } else { "" }.into()),
            ("pointer", if is_mutable { "mut" } else { "const" }.into()),
        ];
        words.extend(axes.exclusive.map(|view| ("Exclusive", name_of(view))));
        words
    }
}
