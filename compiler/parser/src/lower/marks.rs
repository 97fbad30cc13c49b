//! The attributes that tell the bindings what a declaration is.

use moot_syntax::ast::{Elements, Marks};
use moot_syntax::symbol::Symbols;

/// Notes the mark that has this text between `[[moot_` and `]]`, less its blanks. Returns whether it is one.
pub(super) fn read(text: &str, symbols: &mut Symbols, marks: &mut Marks) -> bool {
    match text {
        "method" => marks.method = true,
        "unsafe" => marks.is_unsafe = true,
        "trusted" => marks.trusted = true,
        "container" => marks.container = true,
        "unordered" => marks.unordered = true,
        "may_borrow" => marks.may_borrow = true,
        "columns" => marks.elements = Elements::Columns,
        _ => {
            let call = text.strip_suffix(')').and_then(|call| call.split_once('('));
            let Some((name @ ("slice" | "const_slice"), fields)) = call else { return false };
            let (at, size) = fields.split_once(',').unwrap_or((fields, ""));
            marks.elements = Elements::Slice {
                at: symbols.intern(at),
                size: symbols.intern(size),
                is_mutable: name == "slice",
            };
        }
    }
    true
}
