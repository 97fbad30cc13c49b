//! What a caller can see of a call.

use super::flow::{Flow, Links, Write};
use super::places::{Place, Root, Step};
use crate::types::Types;
use moot_syntax::collections::Set;
use moot_syntax::source::Span;
use std::collections::BTreeMap;

/// Its places start at the parameters, the result, the globals, [`Root::Fresh`] and [`Root::Ended`].
#[derive(Default)]
pub struct Summary {
    pub links: Links,
    pub writes: BTreeMap<Place, Write>,
}

impl Summary {
    /// Each pointer with one of its targets, and where it gets that.
    pub fn each_link(&self) -> impl Iterator<Item = (Place, Place, Span)> {
        self.links.iter().flat_map(|(&pointer, targets)| {
            targets.iter().map(move |(&target, &span)| (pointer, target, span))
        })
    }

    pub fn says_the_same_as(&self, other: &Self) -> bool {
        let ends = |(pointer, target, _)| (pointer, target);
        let kind = |(&place, write): (&Place, &Write)| (place, write.may_release);
        self.each_link().map(ends).eq(other.each_link().map(ends))
            && self.writes.iter().map(kind).eq(other.writes.iter().map(kind))
    }
}

impl Flow<'_, '_> {
    pub fn summary(&mut self) -> Summary {
        let (lasting, is_clone) = (self.lasting_links(), self.is_clone());
        let places = &self.effects.places;
        let moved: Vec<(Place, Root)> = lasting
            .iter()
            .filter(|&&(pointer, target, _)| places.is_owner(pointer) && self.is_given_up(target))
            .filter_map(|&(pointer, target, _)| Some((places.last(pointer)?.0, places.root(target))))
            .collect();
        let (mut summary, is_users) = (Summary::default(), self.effects.is_users(self.function.span));
        for (pointer, target, span) in lasting {
            let places = &self.effects.places;
            let (root, source) = (places.root(pointer), places.root(target));
            let is_moved =
                moved.iter().any(|&(whole, from)| from == source && places.is_within(pointer, whole))
                    && (!places.is_owner(pointer) || self.is_given_up(target));
            let is_own = (is_clone && root == Root::Result && source.is_given())
                || is_moved
                || self.is_handed_over(pointer, target);
            if (is_own && (places.is_owner(pointer) || root == source)) || (is_clone && root.is_given()) {
                continue;
            }
            let target = if is_own { self.at(Root::Fresh) } else { self.as_seen_outside(target) };
            // The library leaves no pointer to a variable of its own, though its untyped parts can seem to.
            if !is_users && self.instance.is_some() && self.effects.places.root(target) == Root::Ended {
                continue;
            }
            summary.links.entry(self.as_seen_outside(pointer)).or_default().entry(target).or_insert(span);
        }
        for (&place, write) in &self.writes {
            let root = self.effects.places.root(place);
            let is_exempt = match self.storage_of(root) {
                Some((_, storage)) => storage.marks.trusted || storage.thread_local,
                None => is_clone && !root.is_global(),
            };
            if !is_exempt && !self.is_trusted() {
                summary.writes.insert(place, Write { may_release: write.may_release && is_users, ..*write });
            }
        }
        summary
    }

    fn is_trusted(&self) -> bool {
        let instance = self.instance.map(|id| &self.effects.model.instances[id]);
        self.function.storage.marks.trusted && instance.is_some_and(|instance| instance.dispatch.is_none())
    }

    /// A `clone` starts from a copy of the bytes, and is trusted to leave nothing shared. The library's default, which
    /// takes anything, is no more than that copy.
    fn is_clone(&self) -> bool {
        let Some(instance) = self.instance.map(|id| &self.effects.model.instances[id]) else { return false };
        let signature = self.effects.model.declarations.signatures[instance.function].done();
        &self.effects.symbols[self.function.name.symbol] == "clone"
            && instance.dispatch.is_none()
            && signature.is_some_and(|it| matches!(it.parameters[..], [only] if only.ty != Types::ANY))
    }

    /// The links from all that outlasts the call.
    fn lasting_links(&self) -> Vec<(Place, Place, Span)> {
        let places = &self.effects.places;
        let (mut blocks, mut lasting) = (Set::default(), Vec::new());
        loop {
            let known = blocks.len();
            lasting.clear();
            for (&pointer, targets) in &self.links {
                let lasts = match places.root(pointer) {
                    Root::Parameter(_) => places.depth(pointer) > 0,
                    root => root == Root::Result || root.is_global() || blocks.contains(&root),
                };
                for (&target, &span) in targets.iter().filter(|_| lasts) {
                    lasting.push((pointer, target, span));
                    blocks.extend(Some(places.root(target)).filter(|root| matches!(root, Root::Block(_))));
                }
            }
            if blocks.len() == known {
                return lasting;
            }
        }
    }

    fn as_seen_outside(&mut self, place: Place) -> Place {
        let places = &mut self.effects.places;
        match places.root(place) {
            Root::Block(_) => {
                let (fresh, steps) = (places.at(Root::Fresh), places.steps(place));
                places.follow(fresh, &steps)
            }
            Root::Parameter(_) if places.depth(place) > 0 => place,
            root if root == Root::Result || root.is_global() => place,
            _ => places.at(Root::Ended),
        }
    }

    /// The writes that may end an ownership in the same parameter or global as the place.
    pub fn releases_beside(&self, place: Place) -> impl Iterator<Item = Place> {
        let places = &self.effects.places;
        let writes = self
            .writes
            .iter()
            .filter(move |&(&it, write)| write.may_release && places.root(it) == places.root(place));
        writes.map(|(&written, _)| written)
    }

    /// Whether the value that owned `resource` on entry may own it no longer, so that a copy of it is a move. That is so
    /// if the value is written, or a flag beside it. For an element any write will do, since it may be to the length.
    fn is_given_up(&self, resource: Place) -> bool {
        let places = &self.effects.places;
        let Some((value, Step::Owner)) = places.pointer_to(resource).and_then(|owner| places.last(owner))
        else {
            return false;
        };
        let is_element = places.depth(value) > 1 || places.is_element(value);
        self.releases_beside(value).any(|written| {
            is_element
                || places.is_within(written, value)
                || places.is_within(value, written)
                || matches!(places.last(written), Some((_, Step::Field { ty: Types::BOOL, .. })))
        })
    }

    /// Whether a field gets a block from another argument, whose own pointer to it is overwritten.
    fn is_handed_over(&self, pointer: Place, target: Place) -> bool {
        let places = &self.effects.places;
        let Some(former) = places.pointer_to(target) else { return false };
        matches!(places.last(pointer), Some((_, Step::Field { .. })))
            && matches!(places.root(target), Root::Parameter(_))
            && places.root(pointer) != places.root(target)
            && self.releases_beside(former).any(|written| places.is_within(former, written))
    }
}
