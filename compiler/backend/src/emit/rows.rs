//! Rows. In C++ one is a constant struct of references, which converts to its struct and can be assigned one.
//!
//! Each field is seen through a struct of its own, its cell. No two cells have one type, so the optimiser knows
//! that a store to one column leaves the others alone. Clang then vectorises as it would with `__restrict`. GCC's
//! vectoriser tests for overlap at run time all the same, which the build drivers allow it for many columns.

use super::items::{Emitter, Item, Place};
use moot_checker::types::{Field, Kind, Length, RecordId, TypeId, Types};

/// These functions only stand for a few words, so they are gone even from a build that is not optimised.
pub const INLINE: &str = "__attribute__((always_inline))";

/// A reference to a row would outlive the temporary value, so the row itself takes its place.
pub fn by_value(types: &Types, ty: TypeId) -> TypeId {
    match types.kind(ty) {
        Kind::Reference(to) if types.is_row(types.bare(to)) => types.bare(to),
        _ => ty,
    }
}

pub fn write_row(emitter: &mut Emitter, id: RecordId) {
    let (row, names) = (emitter.types.intern(Kind::Record(id)), emitter.record_names(id));
    let whole = emitter.types.whole(row);
    if let Some(record) = emitter.types.as_record(whole) {
        emitter.go_to(emitter.types.generic_of(record).span);
        if !emitter.types.generic_of(record).is_external {
            emitter.need(Item::Record(record), Place::Before);
        }
    }
    let (whole, row) = (emitter.declaration(whole, ""), emitter.qualified(&names.name));
    let [mut cells, mut gather, mut scatter] = [const { String::new() }; 3];
    for field in emitter.types.members(id).iter() {
        let name = name_of(emitter, field);
        let (ty, mut own) = (emitter.types.bare(field.ty), format!("this->{name}"));
        if emitter.types.is_row(ty) {
            cells += &format!("  {};\n", emitter.declaration(ty, name));
        } else {
            let cell = cell_name(emitter, id, name);
            cells += &format!("  struct {cell} {{ {}; }} &{name};\n", emitter.declaration(ty, "value"));
            own += ".value";
        }
        gather += &copy(emitter.types, ty, &format!("whole.{name}"), &own);
        scatter += &copy(emitter.types, ty, &own, &format!("whole.{name}"));
    }
    emitter.out.push(&format!(
        "struct {} {{\n{cells}  {INLINE} operator {whole}() const {{ {whole} whole; {gather}return whole; }}\n  \
         {INLINE} {row} &operator=(const {whole} &whole) const {{ {scatter}return *this; }}\n}};",
        names.tag
    ));
}

fn name_of<'a>(emitter: &Emitter<'a>, field: &Field) -> &'a str {
    field.name.map_or("", |name| &emitter.symbols[name])
}

fn cell_name(emitter: &mut Emitter, row: RecordId, field: &str) -> String {
    let mut name = format!("{field}_cell");
    while emitter.symbols.find(&name).is_some_and(|symbol| emitter.types.member(row, symbol).is_some()) {
        name.insert(0, 'a');
    }
    name
}

/// A statement that assigns a value of the type, which may be an array.
pub fn copy(types: &Types, ty: TypeId, to: &str, from: &str) -> String {
    match types.kind(ty) {
        Kind::Array(_, Length::Known(_) | Length::Opaque(_)) => {
            format!("__builtin_memmove({to}, {from}, sizeof {to}); ")
        }
        _ => format!("{to} = {from}; "),
    }
}

pub fn mention_row_at(emitter: &mut Emitter, id: RecordId) -> String {
    emitter.need(Item::RowAt(id), Place::Before);
    let name = emitter.named(Item::RowAt(id), |emitter| {
        let columns = emitter.record_names(id).name;
        emitter.invent(&format!("row_of_{columns}"))
    });
    emitter.qualified(&name)
}

pub fn write_row_at(emitter: &mut Emitter, id: RecordId) {
    let types = &mut *emitter.types;
    let (Some(element), Some(generic)) = (types.spread_element(id), types.row_generic) else { return };
    let (columns, row) = (types.intern(Kind::Record(id)), types.record(generic, vec![(Types::ANY, element)]));
    let Some(record) = types.as_record(row) else { return };
    let (name, result, index) =
        (mention_row_at(emitter, id), emitter.declaration(row, ""), emitter.types.size_type());
    let mut cells = Vec::new();
    for field in emitter.types.members(id).iter() {
        let word = name_of(emitter, field);
        cells.push(match emitter.types.as_record(field.ty) {
            Some(inner) => format!("{}(columns.{word}, index)", mention_row_at(emitter, inner)),
            None => format!("*({result}::{} *)&columns.{word}[index]", cell_name(emitter, record, word)),
        });
    }
    let (columns, index) = (emitter.declaration(columns, "&columns"), emitter.declaration(index, "index"));
    let header = format!("{INLINE} inline {result} {name}(const {columns}, {index})");
    emitter.out.push(&format!("{header} {{\n  return {{{}}};\n}}", cells.join(", ")));
}
