//! Memory, named by the way to it from a variable. `names.at[i].size` is the root `names` and three steps.

use crate::types::TypeId;
use moot_syntax::ast::{ExprId, GlobalId, LocalId};
use moot_syntax::collections::Map;
use moot_syntax::symbol::Symbol;

moot_syntax::ids!(Place);

/// No way goes through more pointers than this. What lies beyond counts as the last block on it.
const DEPTH: u8 = 6;

/// Nor does it have more steps than this, which only casts can bring about.
const LENGTH: u8 = 40;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Root {
    /// The parameter's own storage, which for a reference is a pointer.
    Parameter(usize),
    Result,
    Global(GlobalId),
    Static(LocalId),
    /// What the function of the C library of this name keeps between calls.
    State(Symbol),
    Local(LocalId),
    Temporary(Site),
    /// The copy that a call makes of an argument.
    Argument(Site, usize),
    /// What a call allocates.
    Block(Site),
    /// In a summary: what the function allocates.
    Fresh,
    /// In a summary: the function's own variables, which have ended.
    Ended,
}

/// An expression, and which of the calls that it stands for is meant. The export itself has no expression.
pub type Site = (Option<ExprId>, u8);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Step {
    /// `may_borrow` is the mark of the struct that has the field.
    Field { name: Symbol, ty: TypeId, may_borrow: bool, points_at_struct: bool },
    /// Any element of an array.
    Element,
    /// An imaginary pointer in each value that has a `drop`, to what that releases. Two values share it exactly if
    /// one is a copy of the other's bytes.
    Owner,
    /// What the pointer pointed at when the function was called.
    Pointee,
}

struct Entry {
    root: Root,
    last: Option<(Place, Step)>,
    depth: u8,
    length: u8,
}

#[derive(Default)]
pub struct Places {
    entries: Vec<Entry>,
    roots: Map<Root, Place>,
    children: Map<(Place, Step), Place>,
    /// By a block that an argument points at, and the type of a pointer that lies beyond it.
    nodes: Map<(Place, TypeId), Place>,
}

impl Places {
    pub fn at(&mut self, root: Root) -> Place {
        let entry = Entry { root, last: None, depth: 0, length: 0 };
        *self.roots.entry(root).or_insert_with(|| Place::push(&mut self.entries, entry))
    }

    pub fn step(&mut self, from: Place, step: Step) -> Place {
        if let Some(&known) = self.children.get(&(from, step)) {
            return known;
        }
        let Entry { root, depth, length, .. } = self.entries[from];
        let is_pointee = step == Step::Pointee;
        let kind = self.kind_of_node(from).filter(|_| is_pointee);
        let folded = if is_pointee {
            self.folded(from).or(kind.and_then(|kind| self.nodes.get(&kind).copied()))
        } else {
            (length >= LENGTH).then_some(from)
        };
        let entry =
            Entry { root, last: Some((from, step)), depth: depth + u8::from(is_pointee), length: length + 1 };
        let place = folded.unwrap_or_else(|| Place::push(&mut self.entries, entry));
        self.children.insert((from, step), place);
        if let Some(kind) = kind {
            self.nodes.entry(kind).or_insert(place);
        }
        place
    }

    pub fn follow(&mut self, from: Place, steps: &[Step]) -> Place {
        steps.iter().fold(from, |place, &step| self.step(place, step))
    }

    /// Where structs of many types point at one another, the ways among them are too many to tell apart. So beyond
    /// each block that an argument points at, all the structs of one type are one place. This gives its key.
    fn kind_of_node(&self, pointer: Place) -> Option<(Place, TypeId)> {
        let Some((_, Step::Field { ty, points_at_struct: true, .. })) = self.last(pointer) else {
            return None;
        };
        let block = self.way_back(pointer).filter(|&place| self.depth(place) == 2).last()?;
        Some((block, ty))
    }

    /// All the nodes of a linked structure are one place: that to which the first pointer of their type leads.
    fn folded(&self, pointer: Place) -> Option<Place> {
        // A struct that is read as a pointer is a node, and a cast has reached the links that lie behind it.
        if let Some((holder, Step::Pointee)) = self.last(pointer)
            && matches!(self.last(holder), Some((_, Step::Field { points_at_struct: true, .. })))
        {
            return Some(pointer);
        }
        let type_of = |place| match self
            .way_back(place)
            .filter_map(|it| self.last(it))
            .find(|it| it.1 != Step::Element)
        {
            Some((_, Step::Field { ty, .. })) => Some(ty),
            _ => None,
        };
        let (ty, is_deep) = (type_of(pointer), self.depth(pointer) >= DEPTH && !self.is_owner(pointer));
        self.way_back(pointer).find(|&earlier| match self.last(earlier) {
            Some((holder, Step::Pointee)) => is_deep || (ty.is_some() && type_of(holder) == ty),
            _ => false,
        })
    }

    pub fn root(&self, place: Place) -> Root {
        self.entries[place].root
    }

    /// The number of pointers on the way to it.
    pub fn depth(&self, place: Place) -> u8 {
        self.entries[place].depth
    }

    /// The place one step before it, and that step.
    pub fn last(&self, place: Place) -> Option<(Place, Step)> {
        self.entries[place].last
    }

    pub fn is_owner(&self, place: Place) -> bool {
        matches!(self.last(place), Some((_, Step::Owner)))
    }

    /// The place, and each before it up to the root.
    pub fn way_back(&self, place: Place) -> impl Iterator<Item = Place> {
        std::iter::successors(Some(place), |&place| Some(self.last(place)?.0))
    }

    pub fn steps(&self, place: Place) -> Vec<Step> {
        let mut steps: Vec<Step> = self.way_back(place).filter_map(|it| Some(self.last(it)?.1)).collect();
        steps.reverse();
        steps
    }

    /// Whether `part` is `whole`, or lies within its bytes.
    pub fn is_within(&self, part: Place, whole: Place) -> bool {
        self.root(part) == self.root(whole)
            && self.depth(part) == self.depth(whole)
            && self.way_back(part).any(|place| place == whole)
    }

    /// The last pointer on the way to the place.
    pub fn pointer_to(&self, place: Place) -> Option<Place> {
        self.way_back(place).filter_map(|it| self.last(it)).find(|it| it.1 == Step::Pointee).map(|it| it.0)
    }

    pub fn is_element(&self, place: Place) -> bool {
        self.way_back(place).any(|it| matches!(self.last(it), Some((_, Step::Element))))
    }
}

impl Root {
    /// Whether it outlasts the call, and is not the caller's.
    pub fn is_global(self) -> bool {
        matches!(self, Self::Global(_) | Self::Static(_) | Self::State(_))
    }

    /// Whether its pointers had values before the function began.
    pub fn is_given(self) -> bool {
        self.is_global() || matches!(self, Self::Parameter(_))
    }
}
