//! What is known inside one body: where each pointer may point, and what may be written.

use super::Effects;
use super::places::{Place, Root, Step};
use crate::body::Body;
use crate::instances::InstanceId;
use crate::types::{Kind, TypeId};
use moot_syntax::ast::{Base, Function, Storage};
use moot_syntax::source::Span;
use std::collections::BTreeMap;

/// For each pointer, what it may point at, and where it is made to.
pub type Links = BTreeMap<Place, BTreeMap<Place, Span>>;

#[derive(Clone, Copy)]
pub struct Write {
    pub span: Span,
    /// It may end the ownership of something without dropping it. No call of the library does that to its caller.
    pub may_release: bool,
}

/// A value: the places that may hold it, and its type.
#[derive(Clone, Default)]
pub struct Held {
    pub places: Vec<Place>,
    pub ty: TypeId,
}

pub struct Flow<'f, 'a> {
    pub effects: &'f mut Effects<'a>,
    /// `None` for the call that another language makes.
    pub instance: Option<InstanceId>,
    pub function: &'a Function,
    pub body: &'a Body,
    pub parameters: &'a [TypeId],
    pub result: TypeId,
    pub links: Links,
    pub writes: BTreeMap<Place, Write>,
    /// It grows with each new link, so a loop is gone through until it stays the same.
    pub learnt: usize,
    /// How many branches and loops are around the statement at hand. Outside them all, an assignment replaces what
    /// a variable held. Elsewhere it only adds to that.
    pub nesting: usize,
    /// The expression or declaration at hand.
    pub span: Span,
}

impl<'f, 'a> Flow<'f, 'a> {
    pub fn new(effects: &'f mut Effects<'a>, id: InstanceId) -> Self {
        let instance = &effects.model.instances[id];
        let function = &effects.ast.functions[instance.function];
        Self {
            effects,
            instance: Some(id),
            function,
            body: &instance.body,
            parameters: &instance.parameters,
            result: instance.result.unwrap_or_default(),
            links: Links::new(),
            writes: BTreeMap::new(),
            learnt: 0,
            nesting: 0,
            span: function.name.span,
        }
    }

    pub fn at(&mut self, root: Root) -> Place {
        self.effects.places.at(root)
    }

    pub fn step(&mut self, places: &[Place], step: Option<Step>) -> Vec<Place> {
        places.iter().map(|&place| self.effects.places.follow(place, step.as_slice())).collect()
    }

    /// What the pointers in these places may point at.
    pub fn load(&mut self, pointers: &[Place]) -> Vec<Place> {
        let mut targets = Vec::new();
        for &pointer in pointers {
            targets.extend(self.links.get(&pointer).into_iter().flat_map(|known| known.keys()));
            if self.effects.places.root(pointer).is_given() {
                targets.push(self.effects.places.step(pointer, Step::Pointee));
            }
        }
        targets.sort();
        targets.dedup();
        targets
    }

    pub fn link(&mut self, pointers: &[Place], targets: &[Place], span: Span) {
        for &pointer in pointers {
            for &target in targets {
                let is_as_before = self.effects.places.last(target) == Some((pointer, Step::Pointee));
                if !is_as_before && !self.links.entry(pointer).or_default().contains_key(&target) {
                    self.links.entry(pointer).or_default().insert(target, span);
                    self.learnt += 1;
                }
            }
        }
    }

    /// A write by the code at hand.
    pub fn write(&mut self, places: &[Place]) {
        self.note_writes(places, Write { span: self.span, may_release: true });
    }

    /// Keeps those that a caller can notice. A global is noted as a whole.
    pub fn note_writes(&mut self, places: &[Place], write: Write) {
        for &place in places {
            let root = self.effects.places.root(place);
            let place = match root {
                Root::Parameter(_) if self.effects.places.depth(place) > 0 => place,
                _ if root.is_global() => self.at(root),
                _ => continue,
            };
            self.writes.entry(place).or_insert(write).may_release |= write.may_release;
        }
    }

    /// What a value points at, if it is a pointer, an array or an address that has been made an integer.
    pub fn targets(&mut self, value: &Held) -> Vec<Place> {
        if let Kind::Array(..) = self.effects.types.kind(value.ty) {
            self.step(&value.places, Some(Step::Element))
        } else if self.effects.types.is_number(value.ty) {
            let places: Vec<_> =
                value.places.iter().copied().filter(|&it| self.may_hold_address(it)).collect();
            self.load(&places)
        } else {
            self.load(&value.places)
        }
    }

    /// Whether the integer in the place is followed as an address: it is a whole variable, and if a parameter then
    /// declared as one.
    fn may_hold_address(&self, place: Place) -> bool {
        let Effects { ast, symbols, places, .. } = &*self.effects;
        let is_address = |position: usize| {
            let base =
                self.function.parameters.get(position).map(|parameter| &ast.specifier_of(parameter.ty).base);
            matches!(base, Some(Base::Name(name)) if symbols[name.symbol].ends_with("intptr_t"))
        };
        places.last(place).is_none()
            && match places.root(place) {
                Root::Parameter(position) => is_address(position),
                root => !root.is_global(),
            }
    }

    /// Gives places of the type `ty` a value, as an initialiser does.
    pub fn store(&mut self, places: &[Place], ty: TypeId, value: &Held) {
        let links = self.links_of(ty, value);
        self.add_links(places, &links);
    }

    /// The same for an assignment.
    pub fn assign(&mut self, places: &[Place], ty: TypeId, value: &Held) {
        let links = self.links_of(self.effects.types.whole(ty), value);
        let table = &self.effects.places;
        if let &[place] = places
            && self.nesting == 0
            && matches!(table.root(place), Root::Local(_))
            && !table.is_element(place)
        {
            // A struct with a new field is no longer a mere copy of another.
            let is_around = |pointer| matches!(table.last(pointer), Some((whole, Step::Owner)) if table.is_within(place, whole));
            let is_pointer = !links.is_empty();
            self.links.retain(|&pointer, _| {
                !(table.is_within(pointer, place) || (is_pointer && is_around(pointer)))
            });
        }
        self.write(places);
        self.add_links(places, &links);
    }

    /// The way to each pointer that the value gives a place of the type `ty`, with what it may point at.
    fn links_of(&mut self, ty: TypeId, value: &Held) -> Vec<(Vec<Step>, Vec<Place>)> {
        let bare = self.effects.types.bare(ty);
        if self.effects.is_reference(ty) {
            return vec![(Vec::new(), value.places.clone())];
        } else if self.effects.is_pointer(bare) {
            return vec![(Vec::new(), self.targets(value))];
        } else if bare == self.effects.types.size_type() {
            let targets = self.targets(value);
            return if targets.is_empty() { Vec::new() } else { vec![(Vec::new(), targets)] };
        } else if self.effects.types.is_number(bare) {
            return Vec::new();
        }
        let mut links = Vec::new();
        for way in self.effects.shape(value.ty).iter() {
            let pointers: Vec<_> =
                value.places.iter().map(|&it| self.effects.places.follow(it, way)).collect();
            links.push((way.clone(), self.load(&pointers)));
        }
        links
    }

    fn add_links(&mut self, places: &[Place], links: &[(Vec<Step>, Vec<Place>)]) {
        for (way, targets) in links {
            let pointers: Vec<_> = places.iter().map(|&it| self.effects.places.follow(it, way)).collect();
            self.link(&pointers, targets, self.span);
        }
    }

    /// The value that the name of a variable, a field or a result has, if that is declared with the type `ty`.
    pub fn named(&mut self, places: Vec<Place>, ty: TypeId) -> Held {
        let places = if self.effects.is_reference(ty) { self.load(&places) } else { places };
        Held { places, ty: self.effects.types.bare(ty) }
    }

    pub fn parameter(&mut self, position: usize) -> Held {
        let place = self.at(Root::Parameter(position));
        self.named(vec![place], self.parameters[position])
    }

    /// How a global or a `static` local is declared.
    pub fn storage_of(&self, root: Root) -> Option<(Span, Storage)> {
        let ast = self.effects.ast;
        let (name, ty) = match root {
            Root::Global(id) => (ast.globals[id].name, ast.globals[id].ty),
            Root::Static(id) => (ast.locals[id].name, ast.locals[id].ty),
            _ => return None,
        };
        Some((name.span, ast.specifier_of(ty).storage))
    }
}
