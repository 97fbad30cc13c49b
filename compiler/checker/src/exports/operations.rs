//! The operations that are exported along with a type, and the containers that have each.

use Container::*;
use Slot::{Bytes, Cursor, Index, Item, Key, Made, Mutable, Nothing, Other, Shape, Shared, Size, Value};

/// A type of the container library.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Container {
    Vec,
    SortedVec,
    Heap,
    MinHeap,
    Deque,
    List,
    HashMap,
    HashSet,
    TreeMap,
    TreeSet,
    BitSet,
    String,
    Grid,
    Soa,
    Mixed,
}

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
    /// An element or a key. As a parameter it becomes the container's.
    Item,
    /// An element or a key that is only looked for.
    Key,
    Value,
    Size,
    Index,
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

const CONTAINERS: [(Container, &str); 15] = [
    (Vec, "Vec"),
    (SortedVec, "SortedVec"),
    (Heap, "Heap"),
    (MinHeap, "MinHeap"),
    (Deque, "Deque"),
    (List, "List"),
    (HashMap, "HashMap"),
    (HashSet, "HashSet"),
    (TreeMap, "TreeMap"),
    (TreeSet, "TreeSet"),
    (BitSet, "BitSet"),
    (String, "String"),
    (Grid, "Grid"),
    (Soa, "Soa"),
    (Mixed, "Mixed"),
];

const fn operation(name: &'static str, slots: &'static [Slot], result: Slot) -> Operation {
    Operation { name, callee: name, slots, result }
}

pub const DROP: Operation = operation("drop", &[Mutable], Nothing);
pub const CLONE: Operation = operation("clone", &[Shared], Other);

pub const ITERATION: [Operation; 4] = [
    Operation { callee: "FIRST", ..operation("first", &[Shared, Cursor], Nothing) },
    Operation { callee: "DONE", ..operation("done", &[Shared, Cursor], Other) },
    Operation { callee: "NEXT", ..operation("next", &[Shared, Cursor], Nothing) },
    Operation { callee: "DATA", ..operation("data", &[Shared, Cursor], Item) },
];

/// Each with the containers that have it. An empty list means all that can grow.
const METHODS: &[(&[Container], Operation)] = &[
    (&[], operation("len", &[Shared], Size)),
    (&[], operation("clear", &[Mutable], Nothing)),
    (
        &[Vec, SortedVec, Heap, MinHeap, Deque, HashMap, HashSet, String, Soa],
        operation("reserve", &[Mutable, Size], Nothing),
    ),
    (&[Vec, String, Soa], operation("truncate", &[Mutable, Size], Nothing)),
    (&[Vec, Heap, MinHeap, Soa, Mixed], operation("push", &[Mutable, Item], Nothing)),
    (&[Vec, Heap, MinHeap, Soa], operation("pop", &[Mutable], Item)),
    (&[Vec, Soa], operation("insert", &[Mutable, Index, Item], Nothing)),
    (&[Vec, Soa], operation("take", &[Mutable, Index], Item)),
    (&[Heap, MinHeap], operation("top", &[Shared], Item)),
    (&[Deque, List], operation("push_back", &[Mutable, Item], Nothing)),
    (&[Deque, List], operation("push_front", &[Mutable, Item], Nothing)),
    (&[Deque, List], operation("pop_back", &[Mutable], Item)),
    (&[Deque, List], operation("pop_front", &[Mutable], Item)),
    (&[Deque, List, TreeSet], operation("front", &[Shared], Item)),
    (&[Deque, List, TreeSet], operation("back", &[Shared], Item)),
    (&[Deque, Soa], Operation { callee: "operator[]", ..operation("at", &[Shared, Index], Item) }),
    (&[Deque], Operation { callee: "operator[]", ..operation("at_mut", &[Mutable, Index], Item) }),
    (&[SortedVec, HashSet, TreeSet], operation("add", &[Mutable, Item], Other)),
    (&[SortedVec, HashSet, TreeSet, HashMap, TreeMap], operation("contains", &[Shared, Key], Other)),
    (&[SortedVec, HashSet, TreeSet, HashMap, TreeMap], operation("remove", &[Mutable, Key], Other)),
    (&[HashMap, TreeMap], operation("put", &[Mutable, Item, Value], Other)),
    (&[HashMap, TreeMap], operation("get", &[Shared, Key], Value)),
    (&[HashMap, TreeMap], operation("get_or_put", &[Mutable, Item, Value], Value)),
    (&[BitSet], operation("add", &[Mutable, Index], Other)),
    (&[BitSet], operation("contains", &[Shared, Index], Other)),
    (&[BitSet], operation("remove", &[Mutable, Index], Other)),
    (&[String], operation("c_str", &[Shared], Other)),
    (&[String], operation("append", &[Mutable, Bytes, Size], Nothing)),
    (&[Grid], Operation { callee: "grid", ..operation("new", &[Shape], Made) }),
];

impl Container {
    pub fn named(name: &str) -> Option<Self> {
        CONTAINERS.iter().find(|(_, it)| *it == name).map(|&(container, _)| container)
    }

    pub fn name(self) -> &'static str {
        CONTAINERS[self as usize].1
    }

    /// Whether its elements are `at[0]` to `at[size - 1]`.
    pub fn is_contiguous(self) -> bool {
        matches!(self, Vec | SortedVec | Heap | MinHeap)
    }

    /// Whether other languages reach its elements through its fields, and need no cursor.
    pub fn shows_fields(self) -> bool {
        self.is_contiguous() || matches!(self, Grid | Soa | Mixed)
    }

    /// Whether two that hold the same elements yield them in the same order.
    pub fn has_order(self) -> bool {
        !matches!(self, Heap | MinHeap | HashMap | HashSet)
    }

    pub fn methods(self) -> impl Iterator<Item = &'static Operation> {
        METHODS
            .iter()
            .filter(move |(owners, _)| (owners.is_empty() && self != Grid) || owners.contains(&self))
            .map(|(_, it)| it)
    }
}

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
            Made | Nothing | Other => "",
        }
    }

    /// The number of the container's hole that has its type.
    pub fn item(self) -> Option<usize> {
        match self {
            Item | Key => Some(0),
            Value => Some(1),
            _ => None,
        }
    }
}
