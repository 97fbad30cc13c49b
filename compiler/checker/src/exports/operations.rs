//! The operations that are exported along with a type, and whose meaning other languages rely on.

use Slot::{
    Address, Bytes, Cursor, Index, Item, Key, Made, Mutable, Nothing, Other, Shape, Shared, Size, Truth,
    Value,
};

pub struct Operation {
    pub name: &'static str,
    /// The MOOT function that does it.
    pub callee: &'static str,
    /// The first is the type itself, unless the operation makes one.
    pub slots: &'static [Slot],
    pub result: Slot,
}

/// What a parameter or the result is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Slot {
    Shared,
    Mutable,
    /// An element or a key.
    Item,
    /// An element or a key that is only looked for.
    Key,
    Value,
    /// That of a value, or null.
    Address,
    Size,
    Index,
    Truth,
    Bytes,
    Cursor,
    /// The lengths of a grid's axes.
    Shape,
    /// A new value of the type itself.
    Made,
    /// The result is passed over.
    Nothing,
    Other,
}

const fn operation(name: &'static str, slots: &'static [Slot], result: Slot) -> Operation {
    Operation { name, callee: name, slots, result }
}

pub const DROP: Operation = operation("drop", &[Mutable], Nothing);
pub const CLONE: Operation = operation("clone", &[Shared], Other);
pub const NEW_GRID: Operation = Operation { callee: "grid", ..operation("new", &[Shape], Made) };

pub const ITERATION: [Operation; 4] = [
    Operation { callee: "FIRST", ..operation("first", &[Shared, Cursor], Nothing) },
    Operation { callee: "DONE", ..operation("done", &[Shared, Cursor], Other) },
    Operation { callee: "NEXT", ..operation("next", &[Shared, Cursor], Nothing) },
    Operation { callee: "DATA", ..operation("data", &[Shared, Cursor], Item) },
];

/// A container's method with one of these names and forms has the usual meaning, so Rust can check its arguments
/// and build traits on it.
pub const USUAL: &[Operation] = &[
    operation("len", &[Shared], Size),
    operation("clear", &[Mutable], Nothing),
    operation("reserve", &[Mutable, Size], Nothing),
    operation("truncate", &[Mutable, Size], Nothing),
    operation("push", &[Mutable, Item], Nothing),
    operation("pop", &[Mutable], Item),
    operation("insert", &[Mutable, Index, Item], Nothing),
    operation("take", &[Mutable, Index], Item),
    operation("top", &[Shared], Item),
    operation("push_back", &[Mutable, Item], Nothing),
    operation("push_front", &[Mutable, Item], Nothing),
    operation("pop_back", &[Mutable], Item),
    operation("pop_front", &[Mutable], Item),
    operation("front", &[Shared], Item),
    operation("back", &[Shared], Item),
    Operation { callee: "operator[]", ..operation("at", &[Shared, Index], Item) },
    Operation { callee: "operator[]", ..operation("at_mut", &[Mutable, Index], Item) },
    operation("add", &[Mutable, Item], Other),
    operation("contains", &[Shared, Key], Truth),
    operation("remove", &[Mutable, Key], Truth),
    operation("put", &[Mutable, Item, Value], Other),
    operation("get", &[Shared, Key], Address),
    operation("get_or_put", &[Mutable, Item, Value], Value),
    operation("c_str", &[Shared], Bytes),
    operation("append", &[Mutable, Bytes, Size], Nothing),
];

impl Slot {
    pub fn name(self) -> &'static str {
        match self {
            Shared | Mutable => "container",
            Item => "item",
            Key => "key",
            Value => "value",
            Size => "size",
            Index => "index",
            Bytes => "bytes",
            Cursor => "cursor",
            Shape => "shape",
            Address | Truth | Made | Nothing | Other => "",
        }
    }

    /// Which of the types in the container's holes it is likely to have: the first or the second.
    pub fn item(self) -> Option<usize> {
        match self {
            Item | Key => Some(0),
            Value | Address => Some(1),
            _ => None,
        }
    }
}
