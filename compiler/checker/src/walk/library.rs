//! The built-ins that only the library calls, and the macros of `library/support.h` that MOOT understands.

use super::{Walk, ownership};
use crate::calls::Lifetime;
use crate::types::{Kind, TypeId, Types};
use crate::value::Value;
use moot_syntax::ast::ExprId;
use moot_syntax::diagnostics::{Code, Diagnostic};
use moot_syntax::source::{Origin, Span};

/// The value of the call, if MOOT knows more of it than that it is foreign.
pub(super) fn builtin(walk: &mut Walk, id: ExprId, name: Span, arguments: &[Value]) -> Option<Value> {
    if walk.sources.origin(name) != Origin::Library {
        return None;
    }
    let has_nothing_to_drop =
        |calls: &[Value]| calls.iter().all(|it| walk.session.types.plain_name(it.ty) == "MootNothingToDrop");
    match (walk.sources.text(name), arguments) {
        ("__moot_drop_fields", &[value]) => Some(ownership::fieldwise(walk, id, Lifetime::Drop, value)),
        ("__moot_clone_fields", &[_, value]) => Some(ownership::fieldwise(walk, id, Lifetime::Clone, value)),
        ("MOOT_IS_PLAIN", [value]) => answer(walk, value, true),
        ("MOOT_NEEDS_DISCARD" | "MOOT_PARTS_NEED_DISCARD", [value, drops @ ..])
            if has_nothing_to_drop(drops) =>
        {
            answer(walk, value, false)
        }
        ("MOOT_CONSTRUCT", &[place, value]) => {
            if require_movable(walk, &place, false) && value.ty != Types::FOREIGN_VALUE {
                walk.give(value, place.ty);
            }
            None
        }
        (name @ ("MOOT_MOVE" | "MOOT_DESTROY" | "MOOT_RELOCATE" | "MOOT_SHAPE"), [value, ..]) => {
            require_movable(walk, value, name == "MOOT_SHAPE");
            None
        }
        ("MOOT_USUALLY" | "MOOT_RARELY", &[condition]) => {
            walk.condition(condition);
            None
        }
        _ => None,
    }
}

/// The same for a call with open arguments: what is constructed in a place is given to it.
pub(super) fn connect(walk: &mut Walk, name: Span, arguments: &[Value]) {
    if let (Origin::Library, "MOOT_CONSTRUCT", &[place, value]) =
        (walk.sources.origin(name), walk.sources.text(name), arguments)
        && place.is_open()
    {
        walk.give_to_open(value, place, false);
    }
}

/// Reports an element that C++ cannot make or move. An array can be moved as bytes, if that is all.
fn require_movable(walk: &mut Walk, element: &Value, allows_array: bool) -> bool {
    let ty = walk.session.types.full_type(element);
    let (why, help) = match uncopyable_part(&mut walk.session.types, ty) {
        Some(part) => (
            format!("{} cannot be copied as a whole", walk.session.types.show(part)),
            "keep pointers to such values".into(),
        ),
        None if !allows_array && matches!(walk.session.types.kind(element.ty), Kind::Array(..)) => {
            let field = walk.session.types.show_declaration(element.ty, "at");
            (
                format!("{} is an array", walk.session.types.show(element.ty)),
                format!("make the element a struct, such as `struct Row {{ {field}; }};`"),
            )
        }
        None => return true,
    };
    let message = format!("a container cannot move its elements: {why}");
    walk.frame.fault(Diagnostic::new(Code::Operand, element.span, message).help(help));
    false
}

/// A `volatile` struct or a `va_list` that a value of the type is or holds.
fn uncopyable_part(types: &mut Types, ty: TypeId) -> Option<TypeId> {
    let (stored, is_volatile) = (types.stored(ty), types.split_deep(ty).1.volatile);
    let record = types.as_record(stored).filter(|_| !types.is_faulty(stored))?;
    if is_volatile || types.is_va_list(stored) {
        return Some(ty);
    }
    types.members(record).iter().find_map(|field| uncopyable_part(types, field.ty))
}

/// Only what has no foreign part has a layout, and only of that does MOOT know the answer.
fn answer(walk: &mut Walk, value: &Value, truth: bool) -> Option<Value> {
    walk.session.declarer().layout(value.ty)?;
    Some(walk.session.types.with_constant(Types::BOOL, Some(truth.into())))
}
