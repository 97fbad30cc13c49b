//! Structs and unions.

use super::Writer;
use super::docs::docs;
use super::spelling::identifier;
use crate::bindings::{Alias, Arrangement, Field, Named, NamedId, Shape, Type};

const ZEROED: &str = "impl @Default for $Self {
    fn default() -> Self {
        unsafe { @zeroed() }
    }
}\n";

/// Its fields can be read through `Deref`, and changed only in `unsafe` code.
const SEAL: &str = "#[repr(transparent)]
pub struct $Self {
    moot_fields: @ManuallyDrop<$Fields>,
}
impl $Self {
    /// # Safety
    ///
    /// The fields must be as the MOOT code expects to find them, for as long as the value lives.
    pub unsafe fn from_fields(fields: $Fields) -> Self {
        Self { moot_fields: @ManuallyDrop::new(fields) }
    }

    /// # Safety
    ///
    /// The fields must be left as the MOOT code expects to find them.
    pub unsafe fn fields_mut(&mut self) -> &mut $Fields {
        &mut self.moot_fields
    }
}
impl @Deref for $Self {
    type Target = $Fields;
    fn deref(&self) -> &$Fields {
        &self.moot_fields
    }
}\n";

/// The type `name`, which keeps a value of the type `fields` from safe Rust.
pub(super) fn seal(name: &str, fields: &str) -> String {
    SEAL.replace("$Fields", fields).replace("$Self", name)
}

impl Writer<'_> {
    pub(super) fn record(&mut self, id: NamedId) {
        let (interface, named) = (self.interface, &self.interface.types[id]);
        let (name, is_sealed) = (identifier(&named.name), interface.is_sealed(named));
        let docs = docs(&named.comments, "");
        // The type that has the fields.
        let mut inner = name.clone();
        let mut text = format!("\n{docs}");
        match &named.shape {
            Shape::Fields { .. } if is_sealed && named.container.is_none() => {
                inner = self.unused_name(format!("{}Fields", named.name));
                text = format!(
                    "\n/// The fields of a `{}`.\n{}",
                    named.name,
                    self.definition(named, &inner, "")
                );
                text += &format!("\n{docs}{}", seal(&name, &inner));
            }
            Shape::Fields { .. } => text += &self.definition(named, &name, &self.derives(id)),
            _ => text += &self.opaque(named, &name),
        }
        text += &self.default(named);
        text += &self.layout_assertions(named, &inner);
        self.item(&text);
        self.reserve_methods(id, &text);
        self.operations(id);
        self.slices(id);
    }

    /// Its `Default`, if it has one.
    pub(super) fn default(&self, named: &Named) -> String {
        match self.interface.is_zeroable(named) {
            true => ZEROED.replace("$Self", &identifier(&named.name)),
            false => String::new(),
        }
    }

    pub(super) fn unused_name(&self, mut name: String) -> String {
        while self.interface.types.iter().any(|it| it.name == name)
            || self.interface.aliases.iter().any(|it| it.name == name)
        {
            name.push('_');
        }
        name
    }

    fn derives(&self, id: NamedId) -> String {
        let mut traits = Vec::new();
        if self.interface.is_copy(&Type::Named(id)) {
            traits.extend(["Clone", "Copy"]);
        }
        if self.interface.is_transparent(&Type::Named(id)) {
            traits.extend(["Debug", "PartialEq"]);
        }
        if traits.is_empty() { String::new() } else { format!("#[derive({})]\n", traits.join(", ")) }
    }

    fn definition(&self, named: &Named, name: &str, derives: &str) -> String {
        let Shape::Fields { is_union, arrangement, fields } = &named.shape else { return String::new() };
        let arrangement = match arrangement {
            Arrangement::Natural => String::new(),
            Arrangement::Packed(bytes) => format!(", packed({bytes})"),
            Arrangement::Aligned(bytes) => format!(", align({bytes})"),
        };
        let keyword = if *is_union { "union" } else { "struct" };
        let visibility = if named.container.is_some() { "" } else { "pub " };
        let mut text = format!("#[repr(C{arrangement})]\n{derives}pub {keyword} {name} {{\n");
        for Field { name, ty, comments, .. } in fields {
            let mut spelt = self.spell(ty).unwrap_or_default();
            // A container's `drop` sees to its fields.
            let is_dropped = named.container.is_some() && self.interface.named(ty).is_some();
            if (*is_union || is_dropped) && !self.interface.is_copy(ty) {
                spelt = format!("@ManuallyDrop<{spelt}>");
            }
            text += &format!("{}    {visibility}{}: {spelt},\n", docs(comments, "    "), identifier(name));
        }
        text + "}\n"
    }

    pub(super) fn opaque(&self, named: &Named, name: &str) -> String {
        let Some(layout) = named.layout else {
            // It may change behind a `&`, and must stay where it is.
            return format!(
                "#[repr(C)]\npub struct {name} {{\n    moot_bytes: @UnsafeCell<[u8; 0]>,\n    \
                 moot_marker: @PhantomData<(*mut u8, @PhantomPinned)>,\n}}\n"
            );
        };
        let derives = if self.interface.is_plain(named) { "#[derive(Clone, Copy)]\n" } else { "" };
        let marker = if named.holds_pointers { "    moot_marker: @PhantomData<*mut u8>,\n" } else { "" };
        format!(
            "#[repr(C, align({}))]\n{derives}pub struct {name} {{\n    moot_bytes: [@MaybeUninit<u8>; {}],\n{marker}}}\n",
            layout.alignment, layout.size
        )
    }

    /// The C++ asserts the same numbers.
    pub(super) fn layout_assertions(&self, named: &Named, name: &str) -> String {
        let Some(layout) = named.layout else { return String::new() };
        let mut text = format!(
            "const _: () = {{\n    assert!(@size_of::<{name}>() == {});\n    assert!(@align_of::<{name}>() == {});\n",
            layout.size, layout.alignment
        );
        // `offset_of!` cannot look into an enum, whose `repr` fixes the offsets.
        for field in if named.dynamic().is_some() { &[] } else { named.fields() } {
            text += &format!(
                "    assert!(@offset_of!({name}, {}) == {});\n",
                identifier(&field.name),
                field.offset
            );
        }
        text + "};\n"
    }

    pub(super) fn alias(&mut self, alias: &Alias) {
        let view = self.as_view(&alias.ty).map(|id| self.borrowing(id, "'a"));
        let generics = if view.is_some() { "<'a>" } else { "" };
        match view.map_or_else(|| self.spell(&alias.ty), Ok) {
            Ok(ty) => self.item(&format!(
                "\n{}pub type {}{generics} = {ty};\n",
                docs(&alias.comments, ""),
                identifier(&alias.name)
            )),
            Err(why) => self.refuse(&alias.name, alias.span, &why),
        }
    }
}
