//! The attributes that tell the bindings what a declaration is.

use super::Lowerer;
use crate::tree::Node;
use moot_syntax::ast::{Elements, Marks};
use moot_syntax::diagnostics::{Code, Diagnostic};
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

impl Lowerer<'_> {
    /// For an attribute that goes to the C++ compiler, which would pass over a mark of MOOT's.
    pub(super) fn warn_of_stray_mark(&mut self, attribute: Node) {
        let text: String = self.text(attribute).split_whitespace().collect();
        if text.starts_with("[[") && (text.contains("[moot_") || text.contains(",moot_")) {
            let message = "this mark has no effect: MOOT does not know it, or not in this place";
            let help = "check its spelling, and write it in brackets of its own before the declaration's type, as in \
                        `distinct [[moot_container]] owning struct`";
            self.diagnostics.push(Diagnostic::new(Code::Mark, self.span(attribute), message).help(help));
        }
    }
}
