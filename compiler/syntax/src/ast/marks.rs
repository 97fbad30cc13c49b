//! The attributes that tell the bindings what a declaration is. `docs/bindings.md` says what each promises.

use crate::symbol::Symbol;

#[derive(Clone, Copy, Default)]
pub struct Marks {
    /// `[[moot_method]]`: other languages get the function along with the type of its first parameter.
    pub method: bool,
    /// `[[moot_unsafe]]`: the function is `unsafe` in Rust.
    pub is_unsafe: bool,
    /// `[[moot_trusted]]`: the author vouches for the function or the variable.
    pub trusted: bool,
    /// `[[moot_container]]`: the struct owns its elements, and is empty when all its bytes are zero.
    pub container: bool,
    /// `[[moot_unordered]]`: two containers with the same elements may yield them in different orders.
    pub unordered: bool,
    /// `[[moot_may_borrow]]`: a value may point at memory that `drop` leaves alone and `clone` copies.
    pub may_borrow: bool,
    pub elements: Elements,
}

/// Where other languages find the elements of a container.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Elements {
    /// Only its functions know.
    #[default]
    Hidden,
    /// `[[moot_slice(at, size)]]` or `[[moot_const_slice(at, size)]]`, which name two fields.
    Slice { at: Symbol, size: Symbol, is_mutable: bool },
    /// `[[moot_columns]]`: its first field is a spread struct of arrays.
    Columns,
}

impl Marks {
    /// Those of a `distinct typedef`, which keeps the marks of what it copies.
    pub fn over(self, original: Self) -> Self {
        Self {
            container: self.container || original.container,
            unordered: self.unordered || original.unordered,
            may_borrow: self.may_borrow || original.may_borrow,
            elements: if self.elements == Elements::Hidden { original.elements } else { self.elements },
            ..self
        }
    }
}
