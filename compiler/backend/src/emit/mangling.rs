//! Types as parts of generated names.

use moot_checker::types::{Kind, Length, TypeId, Types};

/// Names of instances can double with each level of nesting, so they are cut at about this length.
const LONGEST: usize = 160;

/// The type as part of an identifier: `const char *` gives `const_char_ptr`.
pub fn mangle(types: &Types, ty: TypeId) -> String {
    let mut text = String::new();
    describe(types, ty, &mut text);
    text.split(|it: char| !it.is_alphanumeric()).filter(|word| !word.is_empty()).collect::<Vec<_>>().join("_")
}

fn describe(types: &Types, ty: TypeId, text: &mut String) {
    if text.len() > LONGEST {
        return;
    }
    let kind = types.kind(ty);
    let (before, after) = match kind {
        Kind::Pointer(_) => ("", "ptr".into()),
        Kind::Array(_, Length::Known(length)) => ("", format!("array {length}")),
        Kind::Array(..) => ("", "array".into()),
        Kind::Function(_) => ("", "function".into()),
        Kind::Qualified(_, qualifiers) => (qualifiers.words(), String::new()),
        Kind::Reference(_) | Kind::Strengthened(_) => ("", String::new()),
        Kind::Constant(value) => (if value < 0 { "minus" } else { "" }, value.to_string()),
        Kind::Record(id) if types.generic_of(id).closure.is_some() => ("lambda", String::new()),
        Kind::Foreign(id) => ("", types.foreign[id].texts.join(" ")),
        _ => (types.plain_name(ty), String::new()),
    };
    text.extend([before, " "]);
    let parts = match kind {
        Kind::Record(id) if types.records[id].name.is_some() || types.records[id].replacements.is_empty() => {
            Vec::new()
        }
        Kind::Record(id) => types.arguments(id).into_iter().map(|(_, with)| with).collect(),
        _ => types.parts(kind),
    };
    for part in parts {
        describe(types, part, text);
    }
    text.extend([&after, " "]);
}
