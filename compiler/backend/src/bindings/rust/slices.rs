//! The arrays of a container with `[[moot_columns]]`, as a struct of slices.
//!
//! One call lends all the arrays, so that several can be changed at once. The container's first field is a
//! spread struct, which has the pointer to each column or the `Vec` of each member.

use super::spelling::identifier;
use super::{Writer, indented};
use crate::bindings::{Field, Named, NamedId, Type};
use moot_syntax::ast::Elements;

const SAFETY: &str =
    "///\n/// # Safety\n///\n/// The elements must be left as the MOOT code expects to find them.\n";

/// What differs between the slices that read and those that change.
struct Access {
    suffix: &'static str,
    borrow: &'static str,
    constructor: &'static str,
    derives: &'static str,
}

const SHARED: Access =
    Access { suffix: "", borrow: "", constructor: "@from_raw_parts", derives: "#[derive(Clone, Copy)]\n" };
const EXCLUSIVE: Access =
    Access { suffix: "Mut", borrow: "mut ", constructor: "@from_raw_parts_mut", derives: "" };

/// A struct of slices.
struct Slices<'a> {
    spread: NamedId,
    /// The struct or dynamic type that is spread.
    whole: &'a Named,
    fields: Vec<(String, Part<'a>)>,
}

enum Part<'a> {
    /// The element's type, and the expressions for the array's address and length.
    Slice {
        element: String,
        at: String,
        size: String,
    },
    Nested(Slices<'a>),
}

impl<'a> Writer<'a> {
    pub(super) fn slices(&mut self, id: NamedId) {
        let named = &self.interface.types[id];
        if named.container.is_none_or(|container| container.elements != Elements::Columns) {
            return;
        }
        let Some(slices) = named.fields().first().and_then(|first| self.slices_of(first, "self")) else {
            return;
        };
        let (method, each) =
            if slices.whole.dynamic().is_some() { ("members", "member") } else { ("columns", "field") };
        self.define_slices(&slices);
        let (safety, keyword) = if self.has_sealed_part(&slices) { (SAFETY, "unsafe ") } else { ("", "") };
        let [shared, exclusive] = [&SHARED, &EXCLUSIVE].map(|access| {
            let body = indented(&self.literal(&slices, access));
            format!("-> {}<'_> {{\n{body}}}\n", self.slices_name(&slices, access))
        });
        let methods = format!(
            "/// A slice for each {each}.\n#[inline]\npub fn {method}(&self) {shared}\n\
             /// A slice for each {each}, to change.\n{safety}#[inline]\npub {keyword}fn {method}_mut(&mut self) {exclusive}"
        );
        self.add_methods(id, &methods);
        self.reserve_methods(id, &methods);
    }

    /// The slices of `field`, which is a spread struct in the place `outer`. An array that Rust cannot hold has none.
    fn slices_of(&self, field: &Field, outer: &str) -> Option<Slices<'a>> {
        let (interface, place) = (self.interface, format!("{outer}.{}", identifier(&field.name)));
        let Type::Named(spread) = field.ty else { return None };
        let whole = interface.named(interface.types[spread].items.first()?)?;
        let field_of = |array: &Field| {
            // The whole has the type as it was written: `size_t`, and not `unsigned long`.
            let written = whole.fields().iter().find(|own| own.name == array.name).map(|own| &own.ty);
            let slice = |element: &Type, at, size| {
                let element = self.spell(element).ok().filter(|_| interface.has_rust_type(element))?;
                Some(Part::Slice { element, at, size })
            };
            let own = format!("{place}.{}", identifier(&array.name));
            let (name, part) = match &array.ty {
                Type::Pointer { to, .. } => {
                    (&*array.name, slice(written.unwrap_or(to), own, "self.len()".into()))
                }
                _ if whole.dynamic().is_some() => {
                    let fields = interface.named(&array.ty).and_then(|vec| vec.slice.as_ref())?;
                    let [at, size] =
                        [&fields.at, &fields.size].map(|name| format!("{own}.{}", identifier(name)));
                    (array.member_name(), slice(written?, at, format!("{size} as usize")))
                }
                _ => (&*array.name, self.slices_of(array, &place).map(Part::Nested)),
            };
            Some((identifier(name), part?))
        };
        let fields: Vec<_> = interface.types[spread].fields().iter().filter_map(field_of).collect();
        (!fields.is_empty()).then_some(Slices { spread, whole, fields })
    }

    /// Whether a change to an array changes a field that safe Rust could not change in the whole.
    fn has_sealed_part(&self, slices: &Slices) -> bool {
        let is_sealed =
            |(_, part): &(_, Part)| matches!(part, Part::Nested(inner) if self.has_sealed_part(inner));
        self.interface.is_sealed(slices.whole) || slices.fields.iter().any(is_sealed)
    }

    fn slices_name(&self, slices: &Slices, access: &Access) -> String {
        let kind = if slices.whole.dynamic().is_some() { "Members" } else { "Columns" };
        self.unused_name(format!("{}{kind}{}", slices.whole.name, access.suffix))
    }

    fn define_slices(&mut self, slices: &Slices) {
        if !self.sliced.insert(slices.spread) {
            return;
        }
        for access in [&SHARED, &EXCLUSIVE] {
            let mut fields = String::new();
            for (name, part) in &slices.fields {
                fields += &match part {
                    Part::Slice { element, .. } => {
                        format!("    pub {name}: &'a {}[{element}],\n", access.borrow)
                    }
                    Part::Nested(inner) => {
                        self.define_slices(inner);
                        format!("    pub {name}: {}<'a>,\n", self.slices_name(inner, access))
                    }
                };
            }
            let (whole, name) = (&slices.whole.name, self.slices_name(slices, access));
            self.item(&format!(
                "\n/// The arrays that hold values of `{whole}`.\n{}pub struct {name}<'a> {{\n{fields}}}\n",
                access.derives
            ));
        }
    }

    /// The expression that makes the struct. An empty array may have no address.
    fn literal(&self, slices: &Slices, access: &Access) -> String {
        let Access { borrow, constructor, .. } = access;
        let fields = slices.fields.iter().map(|(name, part)| match part {
            Part::Slice { at, size, .. } => format!(
                "{name}: if {size} == 0 {{ &{borrow}[] }} else {{ unsafe {{ {constructor}({at}.cast(), {size}) }} }},\n"
            ),
            Part::Nested(inner) => format!("{name}: {},\n", self.literal(inner, access)),
        });
        format!("{} {{\n{}}}", self.slices_name(slices, access), indented(&fields.collect::<String>()))
    }
}
