//! Rows: what indexing a spread struct gives, and what cannot be done with one.

use super::Walk;
use crate::types::{Field, Form, Kind, TypeId, Types};
use crate::value::Value;
use moot_syntax::diagnostics::{Code, Diagnostic};
use moot_syntax::source::Origin;

/// `columns[index]`. `None` if `columns` is no spread struct of pointers or arrays, or has no rows.
pub(super) fn at(walk: &mut Walk, columns: &Value, index: &Value) -> Option<Value> {
    let types = &mut walk.session.types;
    let record = types.as_record(columns.ty).filter(|_| types.form(columns.ty) == Form::Spread)?;
    let element = types.spread_element(record).filter(|&element| !types.is_dynamic(element))?;
    let pattern = types.generic_of(record).fields.as_ref()?.first()?.ty;
    let (cell, qualifiers) = match types.kind(pattern) {
        Kind::Pointer(to) => types.split(to),
        Kind::Array(cell, _) => (cell, columns.qualifiers),
        _ => return None,
    };
    if !types.is_abstract(cell) || !types.is_integer(index.ty) || types.is_scoped(index.ty) {
        return None;
    }
    let row = row_of(walk, element);
    Some(Value { qualifiers, ..walk.session.types.place_of(row) })
}

fn row_of(walk: &mut Walk, element: TypeId) -> TypeId {
    let generic = walk.session.types.row_generic.unwrap_or_else(|| {
        let span = walk.session.types.as_record(element).map(|it| walk.session.types.generic_of(it).span);
        let (span, types) = (span.unwrap_or_default(), &mut walk.session.types);
        let pattern = Field {
            name: None,
            ty: types.intern(Kind::Reference(Types::ANY)),
            bits: None,
            alignment: 1,
            span,
        };
        let (id, _) = walk.session.declarer().new_generic("Row", span, vec![Types::ANY]);
        let generic = &mut walk.session.types.generics[id];
        (generic.form, generic.fields, generic.alignment) = (Form::Row, Some([pattern].into()), Some(1));
        *walk.session.types.row_generic.insert(id)
    });
    let row = walk.session.types.record(generic, vec![(Types::ANY, element)]);
    walk.session.types.mark_written(row);
    row
}

/// Reports a row that is used as `wanted`, which needs the address of a whole struct.
pub(super) fn refuse(walk: &mut Walk, row: &Value, wanted: &str) -> Value {
    let whole = walk.session.types.show(walk.session.types.whole(row.ty));
    let is_written = row.expr.is_some() && walk.sources.origin(row.span) == Origin::User;
    let subject = if is_written { walk.sources.quote(row.span) } else { "each element".into() };
    let message = format!("{subject} is a row, so {wanted}");
    let diagnostic = Diagnostic::new(Code::Row, row.span, message)
        .label(format!("its fields lie in separate arrays, and no {whole} is there"))
        .help(format!("refer to it as `{whole}+ &`, or copy it to a variable"));
    walk.frame.fault(diagnostic);
    Value::ERROR
}
