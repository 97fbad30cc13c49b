//! What follows from a type's description: how it is passed, and what Rust may do with it.

use super::{Arrangement, Interface, Named, NamedId, Shape, Type};
use moot_syntax::collections::Set;

impl Interface {
    /// The named type that a value of `ty` holds.
    pub fn named(&self, ty: &Type) -> Option<&Named> {
        if let Type::Named(id) = ty.stored() { Some(&self.types[*id]) } else { None }
    }

    /// Asks a question of a type only once, since it may be reached through many fields.
    fn ask(&self, question: &'static str, named: &Named, answer: &dyn Fn() -> bool) -> bool {
        let known = self.answers.borrow().get(&(question, named.ty)).copied();
        let answer = known.unwrap_or_else(answer);
        self.answers.borrow_mut().insert((question, named.ty), answer);
        answer
    }

    /// Whether `rule` holds of the type. Where it gives no answer, it must hold of each of the type's elements
    /// or members. Those may lead back to the type, so this cannot recurse.
    pub fn holds_throughout(&self, ty: &Type, rule: impl Fn(&Type, Option<&Named>) -> Option<bool>) -> bool {
        let (mut waiting, mut seen) = (vec![ty], Set::default());
        while let Some(next) = waiting.pop() {
            let named = self.named(next);
            match (rule(next, named), named) {
                (Some(false), _) => return false,
                (None, Some(named)) if seen.insert(named.ty) => match named.dynamic() {
                    Some(dynamic) => waiting.extend(dynamic.members.iter().map(|member| &member.ty)),
                    None => waiting.extend(&named.items),
                },
                _ => {}
            }
        }
        true
    }

    /// Each field's offset, with those of unnamed members in their place.
    pub fn offsets(&self, id: NamedId) -> Vec<(&str, u64)> {
        let mut offsets = Vec::new();
        for field in self.types[id].fields() {
            match field.ty {
                Type::Named(inner) if field.is_anonymous => offsets
                    .extend(self.offsets(inner).into_iter().map(|(name, at)| (name, field.offset + at))),
                _ => offsets.push((&*field.name, field.offset)),
            }
        }
        offsets
    }

    /// Whether a value crosses by its address. C, C++ and Rust agree on how to pass ordinary structs,
    /// but not empty, packed or over-aligned ones, nor 128-bit integers. A dynamic type has constructors in the C++,
    /// so a C function cannot return it.
    pub fn is_indirect(&self, ty: &Type) -> bool {
        if let Type::Number(number) = ty.stored() {
            return matches!(number.rust, Some("i128" | "u128"));
        }
        self.named(ty).is_some_and(|named| match &named.shape {
            Shape::Enum { .. } => false,
            Shape::Opaque | Shape::Dynamic(_) => named.layout.is_some(),
            Shape::Fields { arrangement, fields, .. } => {
                *arrangement != Arrangement::Natural
                    || self.ask("indirect", named, &|| fields.iter().any(|it| self.is_indirect(&it.ty)))
            }
        })
    }

    /// Whether a copy of the bytes is as good as the original.
    pub fn is_copy(&self, ty: &Type) -> bool {
        self.named(ty).is_none_or(|it| self.is_plain(it))
    }

    pub fn is_plain(&self, named: &Named) -> bool {
        named.layout.is_some()
            && !named.holds_pointers
            && named.container.is_none()
            && named.operation("drop").is_none()
            && self.ask("plain", named, &|| named.fields().iter().all(|it| self.is_copy(&it.ty)))
    }

    /// Whether safe Rust is kept from making one and from changing its fields.
    pub fn is_sealed(&self, named: &Named) -> bool {
        if let Some(dynamic) = named.dynamic() {
            // Its other members guard themselves.
            return dynamic.members.iter().any(|member| is_raw(&member.ty));
        }
        let drops_fields = || named.fields().iter().any(|it| !self.is_copy(&it.ty));
        named.holds_pointers || (named.operation("drop").is_some() && drops_fields())
    }

    /// Whether Rust can hold a value of the type.
    pub fn has_rust_type(&self, ty: &Type) -> bool {
        match ty.stored() {
            Type::Void => false,
            Type::Number(number) => number.rust.is_some(),
            _ => self.named(ty).is_none_or(|named| named.layout.is_some()),
        }
    }

    /// Whether it is a dynamic type that safe Rust sees as an `enum`.
    pub fn is_rust_enum(&self, named: &Named) -> bool {
        named
            .dynamic()
            .is_some_and(|dynamic| dynamic.members.iter().all(|member| self.has_rust_type(&member.ty)))
            && !self.is_sealed(named)
    }

    /// Whether safe Rust may make one whose bytes are all zero. For a dynamic type that is its first member.
    pub fn is_zeroable(&self, named: &Named) -> bool {
        let first = named.dynamic().and_then(|dynamic| self.named(&dynamic.members.first()?.ty));
        named.container.is_some()
            || (named.layout.is_some()
                && !self.is_sealed(named)
                && first.is_none_or(|first| self.is_zeroable(first)))
    }

    /// A container's `clone` copies the bytes of an element that has no `clone` of its own.
    pub fn is_clone(&self, ty: &Type) -> bool {
        self.holds_throughout(ty, |_, named| {
            let Some(named) = named.filter(|named| !self.is_plain(named)) else { return Some(true) };
            let has_clone = named.operation("clone").is_some();
            match named.dynamic() {
                Some(dynamic) if dynamic.has_own_clone || dynamic.has_own_drop => Some(dynamic.has_own_clone),
                Some(_) if has_clone || self.is_rust_enum(named) => None,
                None if has_clone && named.container.is_some() => None,
                _ => Some(has_clone),
            }
        })
    }

    /// Whether the type can be compared and printed field by field.
    pub fn is_transparent(&self, ty: &Type) -> bool {
        match self.named(ty) {
            None => !matches!(ty.stored(), Type::Pointer { .. } | Type::Reference { .. }),
            Some(named) => match &named.shape {
                Shape::Enum { .. } => true,
                Shape::Fields { is_union: false, arrangement, fields } => {
                    !self.is_sealed(named)
                        && (self.is_plain(named) || !matches!(arrangement, Arrangement::Packed(_)))
                        && self.ask("transparent", named, &|| {
                            fields.iter().all(|it| self.is_transparent(&it.ty))
                        })
                }
                Shape::Dynamic(dynamic) => {
                    self.is_rust_enum(named)
                        && self.ask("transparent", named, &|| {
                            dynamic.members.iter().all(|member| self.is_transparent(&member.ty))
                        })
                }
                _ => false,
            },
        }
    }

    /// Whether another thread may have it: all that it points at is its own.
    pub fn is_self_contained(&self, ty: &Type) -> bool {
        self.holds_throughout(ty, |ty, named| match named {
            None => Some(!matches!(ty.stored(), Type::Pointer { .. } | Type::Reference { .. })),
            Some(named) if named.container.is_some() || self.is_rust_enum(named) => None,
            Some(named) => Some(!named.holds_pointers),
        })
    }

    /// Whether a value may point at memory that it does not own. A `drop` says that it owns what it points at,
    /// but for what a `View` in it points at.
    pub fn is_view(&self, ty: &Type) -> bool {
        let owns_all = |ty: &Type, named: Option<&Named>| match named {
            None => Some(!is_raw(ty)),
            Some(named) if named.container.is_some() => None,
            Some(named) if named.dynamic().is_some_and(|dynamic| !dynamic.has_own_drop) => None,
            Some(named) => Some(
                (!named.holds_pointers || named.operation("drop").is_some()) && !self.holds_library_view(ty),
            ),
        };
        self.named(ty).is_some() && !self.holds_throughout(ty, owns_all)
    }

    /// A struct may hold a container of itself, so this cannot recurse.
    fn holds_library_view(&self, ty: &Type) -> bool {
        let (mut waiting, mut seen) = (vec![ty], Set::default());
        while let Some(next) = waiting.pop() {
            let Some(named) = self.named(next).filter(|named| seen.insert(named.ty)) else { continue };
            if named.view_axes().is_some() {
                return true;
            }
            waiting.extend(named.fields().iter().map(|field| &field.ty));
            waiting.extend(named.container.iter().flat_map(|_| &named.items));
        }
        false
    }
}

/// Whether a value is an address that nothing vouches for.
pub fn is_raw(ty: &Type) -> bool {
    matches!(ty.stored(), Type::Pointer { .. })
}
