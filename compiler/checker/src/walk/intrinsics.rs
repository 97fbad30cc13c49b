//! The built-ins from which containers are made. `library/support.h` has the C++ of each.

use super::{Walk, ownership};
use crate::body::Referent;
use crate::calls::{Lifetime, counted};
use crate::session::Session;
use crate::types::{Kind, TypeId, Types};
use crate::value::Value;
use moot_syntax::ast::{ExprId, ExprKind, Name, Primitive};
use moot_syntax::diagnostics::{Code, Diagnostic};
use moot_syntax::source::Origin;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Intrinsic {
    Move,
    Construct,
    Destroy,
    Relocate,
    Shape,
    IsPlain,
    IsRow,
    NeedsDrop,
    SortKey,
    Usually,
    Rarely,
    DropFields,
    CloneFields,
}

/// Each with its number of arguments. `docs/writing-containers.md` says what they do.
const INTRINSICS: [(&str, Intrinsic, usize); 13] = [
    ("MOOT_MOVE", Intrinsic::Move, 1),
    ("MOOT_CONSTRUCT", Intrinsic::Construct, 2),
    ("MOOT_DESTROY", Intrinsic::Destroy, 1),
    ("MOOT_RELOCATE", Intrinsic::Relocate, 2),
    ("MOOT_SHAPE", Intrinsic::Shape, 1),
    ("MOOT_IS_PLAIN", Intrinsic::IsPlain, 1),
    ("MOOT_IS_ROW", Intrinsic::IsRow, 1),
    ("MOOT_NEEDS_DROP", Intrinsic::NeedsDrop, 1),
    ("MOOT_SORT_KEY", Intrinsic::SortKey, 1),
    ("MOOT_USUALLY", Intrinsic::Usually, 1),
    ("MOOT_RARELY", Intrinsic::Rarely, 1),
    ("MOOT_DROP_FIELDS", Intrinsic::DropFields, 1),
    ("MOOT_CLONE_FIELDS", Intrinsic::CloneFields, 2),
];

impl Session<'_> {
    /// The built-in of that name, with its number of arguments. A program has them if it has a part of the library.
    pub fn intrinsic(&self, name: Name) -> Option<(Intrinsic, usize)> {
        let text = &self.symbols[name.symbol];
        let &(_, intrinsic, count) = INTRINSICS.iter().find(|(own, ..)| *own == text)?;
        let is_known = self.sources.origin(name.span) == Origin::Library
            || self.sources.has_foreign_headers(Origin::Library);
        is_known.then_some((intrinsic, count))
    }
}

fn called(walk: &Walk, callee: &Value) -> Option<(Intrinsic, usize)> {
    let ExprKind::Name(symbol) = walk.ast.exprs[callee.expr?].kind else { return None };
    walk.session.intrinsic(Name { symbol, span: callee.span })
}

/// The value of the call, if it is that of a built-in.
pub(super) fn call(walk: &mut Walk, id: ExprId, callee: &Value, arguments: &[Value]) -> Option<Value> {
    let (intrinsic, count) = called(walk, callee)?;
    if arguments.len() != count {
        let message = format!("{} takes {}", walk.sources.quote(callee.span), counted(count));
        return Some(walk.frame.refuse(Code::NoDefinition, callee.span, message));
    }
    walk.frame.record_referent(id, Referent::Intrinsic(intrinsic));
    let is_row = walk.session.types.is_row(arguments[0].ty);
    let (first, last) =
        (Value { ty: walk.session.types.whole(arguments[0].ty), ..arguments[0] }, arguments[count - 1]);
    let nothing = Value { has_effects: true, at_run_time: true, ..Value::of(Types::VOID) };
    Some(match intrinsic {
        Intrinsic::DropFields => ownership::fieldwise(walk, id, Lifetime::Drop, first),
        Intrinsic::CloneFields => ownership::fieldwise(walk, id, Lifetime::Clone, last),
        Intrinsic::IsRow => walk.session.types.with_constant(Types::BOOL, Some(is_row.into())),
        Intrinsic::IsPlain => answer(walk, &first, true),
        Intrinsic::NeedsDrop if walk.calls().may_need_drop(first.ty) => {
            walk.session.types.with_constant(Types::BOOL, Some(1))
        }
        Intrinsic::NeedsDrop => answer(walk, &first, false),
        Intrinsic::SortKey => {
            let key = sort_key(walk, &first).unwrap_or(0);
            walk.session.types.with_constant(Types::primitive(Primitive::UnsignedLongLong), Some(key.into()))
        }
        Intrinsic::Usually | Intrinsic::Rarely => {
            walk.condition(first);
            Value { at_run_time: true, ..Value::of(Types::BOOL) }
        }
        _ if is_row && intrinsic != Intrinsic::Move => {
            super::rows::refuse(walk, &arguments[0], "it has no address")
        }
        Intrinsic::Shape => {
            require_movable(walk, &first, true);
            Value::foreign()
        }
        _ if !require_place(walk, &first) || !require_movable(walk, &first, false) => Value::ERROR,
        Intrinsic::Move => Value { at_run_time: true, ..Value::of(first.ty) },
        Intrinsic::Destroy => nothing,
        Intrinsic::Construct | Intrinsic::Relocate => {
            walk.give(last, first.ty);
            nothing
        }
    })
}

/// The same for a call with open arguments: what is constructed in a place is given to it.
pub(super) fn connect(walk: &mut Walk, callee: &Value, arguments: &[Value]) {
    if let (Some((Intrinsic::Construct, _)), &[place, value]) = (called(walk, callee), arguments)
        && place.is_open()
    {
        walk.give_to_open(value, place, false);
    }
}

/// `comparison` should be a call with two elements of one type.
fn sort_key(walk: &mut Walk, comparison: &Value) -> Option<u64> {
    let (id, body) = (walk.ast.bare(comparison.expr?), &walk.frame.body);
    let callee = body.callee(id)?;
    let operands = walk.ast.operands_of_call(id, walk.session.instances[callee].parameters.len());
    let [first, second] =
        operands.last_chunk()?.map(|it| body.exprs.get(it).filter(|it| !it.qualifiers.volatile));
    let element = first?.ty;
    (element == second?.ty).then(|| walk.session.sort_key(callee, element))?
}

fn require_place(walk: &mut Walk, value: &Value) -> bool {
    if !value.lvalue {
        let message =
            format!("{} is a temporary value, and this needs a place", walk.sources.quote(value.span));
        walk.frame.error(Code::NotAssignable, value.span, message);
    }
    value.lvalue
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

/// Only what has no foreign part has a layout, and only of that does MOOT know the answer. Otherwise it is a constant
/// for the C++ compiler.
fn answer(walk: &mut Walk, value: &Value, truth: bool) -> Value {
    let is_known = walk.session.declarer().layout(value.ty).is_some();
    walk.session.types.with_constant(Types::BOOL, is_known.then_some(truth.into()))
}
