//! The structs that are marked `[[moot_container]]`.

use super::Exporter;
use crate::types::{RecordId, TypeId, Types};
use moot_syntax::ast::{Ast, Elements, Marks};
use moot_syntax::diagnostics::{Code, Diagnostic};

#[derive(Clone, Copy)]
pub struct Container {
    pub elements: Elements,
    /// Two that hold the same elements yield them in the same order.
    pub has_order: bool,
    pub may_borrow: bool,
    pub is_grid: bool,
}

impl Container {
    /// Whether other languages reach its elements through its fields, and need no cursor.
    pub fn shows_fields(self) -> bool {
        self.is_grid || self.elements != Elements::Hidden
    }
}

/// A `distinct typedef` has the marks of what it copies. An heir has only its own, since it may have more fields.
pub fn marks_of(ast: &Ast, types: &mut Types, record: RecordId) -> Marks {
    let generic = types.generic_of(record);
    if let Some(declaration) = generic.declaration {
        return ast.records[declaration].marks;
    }
    let typedef = ast.typedefs.iter().find(|typedef| typedef.distinct && typedef.name.span == generic.span);
    let own = typedef.map(|typedef| ast.specifier_of(typedef.ty).storage.marks).unwrap_or_default();
    let original = types.bases(record).first().and_then(|&base| types.as_record(base));
    original.map_or(own, |original| own.over(marks_of(ast, types, original)))
}

impl Exporter<'_, '_> {
    pub(super) fn container(&mut self, record: RecordId, is_grid: bool) -> Option<Container> {
        let marks = marks_of(self.ast, &mut self.session.types, record);
        let span = self.session.types.generic_of(record).span;
        if !marks.container {
            if marks.elements != Elements::Hidden || marks.unordered || marks.may_borrow {
                let fault = Diagnostic::new(
                    Code::Export,
                    span,
                    "this struct has a mark that only a container can have",
                );
                self.session.diagnostics.push(fault.help("mark it `[[moot_container]]` too"));
            }
            return None;
        }
        let fault = self.fault_of_elements(record, marks.elements);
        fault.into_iter().for_each(|fault| self.session.error(Code::Export, span, fault));
        Some(Container {
            elements: marks.elements,
            has_order: !marks.unordered,
            may_borrow: marks.may_borrow,
            is_grid,
        })
    }

    fn fault_of_elements(&mut self, record: RecordId, elements: Elements) -> Option<&'static str> {
        let types = &mut self.session.types;
        let fields = types.fields(record)?;
        match elements {
            Elements::Hidden => None,
            Elements::Slice { at, size, .. } => {
                let has = |name, is_right: &dyn Fn(TypeId) -> bool| {
                    fields.iter().any(|field| field.name == Some(name) && is_right(types.bare(field.ty)))
                };
                let is_right = has(at, &|ty| types.pointee(ty).is_some() && !types.is_void_pointer(ty))
                    && has(size, &|ty| types.is_integer(ty));
                (!is_right).then_some("the mark of a slice must name two fields: the pointer to the elements, and then their number")
            }
            Elements::Columns => {
                let first = fields.first().and_then(|field| types.as_record(field.ty));
                let is_spread = first.is_some_and(|first| types.spread_element(first).is_some());
                (!is_spread)
                    .then_some("the first field of a struct with `[[moot_columns]]` must be a spread struct")
            }
        }
    }
}
