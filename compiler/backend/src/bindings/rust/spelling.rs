//! Names and types as Rust text.

use super::Writer;
use crate::bindings::Type;

const KEYWORDS: &str = "abstract as async await become box break const continue do dyn else enum extern false \
    final fn for gen if impl in let loop macro match mod move mut override priv pub ref return static struct \
    trait true try type typeof unsafe unsized use virtual where while yield";

/// What `r#` cannot make a name, and what the bindings need for themselves.
const RESERVED: &str = "_ crate self Self super bool char str f32 f64 i8 i16 i32 i64 i128 isize u8 u16 u32 u64 \
    u128 usize c_char c_int c_long c_longlong c_schar c_short c_uchar c_uint c_ulong c_ulonglong c_ushort c_void \
    moot_items moot_main moot_result moot_symbols moot_values Some None Ok Err";

const PATHS: [(&str, &str); 13] = [
    ("clone", "Clone"),
    ("cmp", "Eq PartialEq"),
    ("convert", "AsRef AsMut From Into TryFrom"),
    ("default", "Default"),
    ("ffi", "CStr"),
    ("fmt", "Debug Display Formatter"),
    ("iter", "ExactSizeIterator Extend FromIterator FusedIterator IntoIterator Iterator"),
    ("marker", "Copy PhantomData PhantomPinned Send Sync"),
    ("mem", "ManuallyDrop MaybeUninit align_of offset_of size_of zeroed"),
    ("ops", "Deref DerefMut Drop Index IndexMut"),
    ("option", "Option"),
    ("slice", "from_raw_parts from_raw_parts_mut"),
    ("cell", "UnsafeCell"),
];

pub fn identifier(name: &str) -> String {
    let is_in = |list: &str| list.split_whitespace().any(|it| it == name);
    match name {
        "" => "unnamed".into(),
        _ if is_in(KEYWORDS) => format!("r#{name}"),
        _ if is_in(RESERVED) => format!("{name}_"),
        _ => name.into(),
    }
}

/// Gives each `@Name` its full path, since the program may have an `Option` or an `Iterator` of its own.
pub fn qualify(template: &str) -> String {
    let mut parts = template.split('@');
    let mut text = String::from(parts.next().unwrap_or_default());
    for part in parts {
        let name = part.split(|it: char| !it.is_alphanumeric() && it != '_').next();
        match PATHS.iter().find(|(_, names)| names.split(' ').any(|it| Some(it) == name)) {
            Some((module, _)) => text.extend(["::core::", module, "::", part]),
            None => text.extend(["@", part]),
        }
    }
    text
}

/// The text, or why Rust has no such type.
pub type Spelt = Result<String, String>;

impl Writer<'_> {
    /// The type as it lies in memory. A reference is a raw pointer.
    pub(super) fn spell(&self, ty: &Type) -> Spelt {
        Ok(match ty {
            Type::Void => "()".into(),
            Type::Number(number) => number.rust.ok_or_else(|| format!("Rust has no `{}`", number.c))?.into(),
            Type::Named(id) if self.interface.types[*id].view_axes().is_some() => self.stored_view(*id),
            Type::Named(id) => identifier(&self.interface.types[*id].name),
            Type::Array(element, length) => format!("[{}; {length}]", self.spell_sized(element)?),
            Type::Pointer { to, .. } if matches!(**to, Type::Function { .. }) => {
                self.spell(to).map_or("*const c_void".into(), |it| format!("@Option<{it}>"))
            }
            Type::Pointer { to, constant } | Type::Reference { to, constant } => {
                let to = self.spell(to).ok().filter(|_| **to != Type::Void).unwrap_or("c_void".into());
                format!("*{} {to}", if *constant { "const" } else { "mut" })
            }
            Type::Function { result, parameters, variadic } => {
                let parameter = |ty| self.view_in_callback(ty).map_or_else(|| self.in_callback(ty), Ok);
                let mut spelt = parameters.iter().map(parameter).collect::<Result<Vec<_>, _>>()?;
                spelt.extend(variadic.then(|| "...".into()));
                let result = match **result {
                    Type::Void => String::new(),
                    Type::Reference { .. } => format!(" -> {}", self.spell(result)?),
                    _ => format!(" -> {}", self.in_callback(result)?),
                };
                let safety = if self.is_safe_callback(ty) { "" } else { "unsafe " };
                format!("{safety}extern \"C\" fn({}){result}", spelt.join(", "))
            }
        })
    }

    /// The type of a value that Rust holds or moves.
    pub(super) fn spell_sized(&self, ty: &Type) -> Spelt {
        match self.interface.named(ty) {
            Some(named) if named.layout.is_none() => Err(format!(
                "only the C++ compiler knows the layout of `{}`, so pass it by reference or by pointer",
                named.name
            )),
            _ => self.spell(ty),
        }
    }

    pub(super) fn spell_reference(&self, to: &Type, constant: bool, lifetime: &str) -> Spelt {
        Ok(format!("&{lifetime}{}{}", if constant { "" } else { "mut " }, self.spell(to)?))
    }

    /// No wrapper stands between MOOT and a callback, so its values must be passed as C passes them.
    fn in_callback(&self, ty: &Type) -> Spelt {
        match ty {
            Type::Reference { to, constant } => self.spell_reference(to, *constant, ""),
            _ if self.interface.is_indirect(ty) || !self.interface.is_copy(ty) => {
                Err(format!("a callback can take `{}` only by reference or by pointer", self.spell(ty)?))
            }
            _ => self.spell_sized(ty),
        }
    }

    /// Whether `ty` is a function with no raw pointer among its parameters and result.
    pub(super) fn is_safe_callback(&self, ty: &Type) -> bool {
        let Type::Function { result, parameters, variadic: false } = ty else { return false };
        !matches!(**result, Type::Reference { .. })
            && !parameters.iter().chain([&**result]).any(has_raw_pointer)
    }
}

/// Whether Rust would see a raw pointer in a parameter or result of this type.
pub fn has_raw_pointer(ty: &Type) -> bool {
    match ty.stored() {
        Type::Reference { to, .. } => has_raw_pointer(to),
        stored => matches!(stored, Type::Pointer { .. }),
    }
}
