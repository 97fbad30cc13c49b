//! Rows and `Columns`, which point into a `Soa` and cannot be exported without it.

use super::Exporter;
use crate::types::{Kind, TypeId};
use moot_syntax::diagnostics::{Code, Diagnostic};
use moot_syntax::source::Span;

impl Exporter<'_, '_> {
    /// Reports a parameter or result that is a row or a `Columns`, or refers to one, and says whether it did.
    pub(super) fn refuse_part_of_soa(&mut self, mut ty: TypeId, span: Span) -> bool {
        while let Kind::Pointer(inner)
        | Kind::Reference(inner)
        | Kind::Qualified(inner, _)
        | Kind::Array(inner, _) = self.session.types.kind(ty)
        {
            ty = inner;
        }
        let library = self.session.types.as_record(ty).and_then(|record| self.library_record(record));
        let types = &self.session.types;
        let (message, help) = if types.is_row(ty) {
            let whole = types.show(types.whole(ty));
            (
                format!("a row cannot be exported, since the fields of this {whole} lie in different arrays"),
                format!(
                    "export a function that takes the container and an index, and returns {whole} by value"
                ),
            )
        } else if library.is_some_and(|record| self.sources.text(types.generic_of(record).span) == "Columns")
        {
            (
                format!(
                    "{} cannot be exported, since it does not say how long its arrays are",
                    types.show(ty)
                ),
                "pass the `Soa` itself, whose columns are slices in Rust and pointers in C".into(),
            )
        } else {
            return false;
        };
        self.session.diagnostics.push(Diagnostic::new(Code::Export, span, message).help(help));
        true
    }
}
