//! The built-ins that only the library calls, and the macros of `library/support.h` that MOOT understands.

use super::{Walk, ownership};
use crate::calls::Lifetime;
use crate::types::Types;
use crate::value::Value;
use moot_syntax::ast::ExprId;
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
        _ => None,
    }
}

/// Only what has no foreign part has a layout, and only of that does MOOT know the answer.
fn answer(walk: &mut Walk, value: &Value, truth: bool) -> Option<Value> {
    walk.session.declarer().layout(value.ty)?;
    Some(walk.session.types.with_constant(Types::BOOL, Some(truth.into())))
}
