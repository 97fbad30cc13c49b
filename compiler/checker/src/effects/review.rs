//! Compares what an export does with what Rust assumes of a safe function.

use super::Effects;
use super::flow::Flow;
use super::places::{Place, Root, Step};
use super::summary::Summary;
use crate::exports::{Export, Role};
use crate::types::{Kind, Passing, TypeId};
use moot_syntax::ast::{Elements, Function};
use moot_syntax::source::Span;

#[derive(Default)]
pub struct Review {
    /// The author has marked it `[[moot_unsafe]]`.
    pub is_unsafe: bool,
    /// The positions of the references whose values it takes over, so that it must be given clones.
    pub taken: Vec<usize>,
    pub returned: Returned,
    /// Each with the place in the source that brings it about.
    pub hazards: Vec<(Hazard, Span)>,
}

/// What must be done with the result before it is the caller's own.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Returned {
    #[default]
    Own,
    /// It is a copy of the bytes of something that stays. It must be cloned, and not dropped.
    Copy(Source, Span),
    /// It may borrow from the parameter at this position. It must be cloned, and dropped.
    Loan(usize, Span),
}

/// A way for safe Rust to reach undefined behaviour through an export.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Hazard {
    /// It writes the variable that is declared here, which another thread may be using.
    WritesGlobal(Span),
    /// It calls the function of the C library of this name, which has such a variable.
    UsesState(moot_syntax::symbol::Symbol),
    /// It writes through the parameter at this position, which is a shared borrow.
    WritesShared(usize),
    /// It leaves two owners of one value.
    Duplicates(Source),
    /// It leaves a pointer into what the parameter at this position only lends.
    Keeps(usize),
    /// It leaves in an argument a pointer to that argument, which Rust may move.
    PointsIntoItself(usize),
    /// It leaves a pointer to one of its own variables, as a struct that points into itself has once it is copied.
    Dangles,
    /// Its result refers to the variable that is declared here, and the next call may lend that again.
    LendsGlobal(Span),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Source {
    Parameter(usize),
    /// By the place of its name.
    Global(Span),
}

/// How Rust passes an argument.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Lent {
    /// It is moved or copied to the callee.
    Not,
    Shared,
    Exclusive,
}

impl Effects<'_> {
    pub fn review(&mut self, index: usize) -> Review {
        let (ast, export) = (self.ast, &self.model.exports.functions[index]);
        let definition = &ast.functions[self.model.instances[export.instance].function];
        let declaration = match export.role {
            Role::Exported(id) | Role::External(id) | Role::Method(id) => &ast.functions[id],
            Role::Operation(_) => definition,
        };
        let [own, defined] = [declaration, definition].map(|function| function.storage.marks);
        let (passed, is_library) =
            (&self.model.instances[export.instance].parameters, !self.is_users(definition.span));
        let is_taken = |&position: &usize| {
            let takes = |it: &Function| {
                it.parameters.get(position).is_some_and(|it| ast.specifier_of(it.ty).storage.takes)
            };
            // The library takes by value only what it keeps.
            let is_kept = is_library
                && passed.get(position).is_some_and(|&ty| self.types.passing(ty) == Passing::Value);
            self.types.passing(export.parameters[position]) != Passing::Value
                && (takes(declaration) || takes(definition) || is_kept)
        };
        let taken = (0..export.parameters.len()).filter(is_taken).collect();
        let review = Review { is_unsafe: own.is_unsafe || defined.is_unsafe, taken, ..Review::default() };
        if own.trusted || defined.trusted {
            return review;
        }
        self.settle(export.instance);
        let mut lent: Vec<Lent> = export.parameters.iter().map(|&ty| self.lent(ty)).collect();
        review.taken.iter().for_each(|&position| lent[position] = Lent::Not);
        if let Role::Operation(operation) = export.role {
            // An element that is a pointer or a view is stored as it is, which only `unsafe` code can ask for.
            let is_stored = |&at: &usize| {
                operation.slots[at].item().is_some()
                    && self.types.passing(export.parameters[at]) == Passing::Value
            };
            (0..export.parameters.len()).filter(is_stored).for_each(|position| lent[position] = Lent::Not);
        }
        let entry = Flow::new(self, export.instance);
        let mut flow = Flow {
            instance: None,
            parameters: &export.parameters,
            result: export.result,
            span: export.span,
            ..entry
        };
        flow.pass_on(export.instance);
        let summary = flow.summary();
        let mut judge = Judge { flow, export, lent, review };
        judge.writes(&summary);
        judge.links(&summary);
        judge.review
    }

    fn lent(&self, ty: TypeId) -> Lent {
        let (types, bare) = (&self.types, self.types.bare(ty));
        let is_view = !self.model.exports.containers.contains_key(&bare);
        let is_shared = match (self.model.exports.views.get(&bare), types.kind(ty)) {
            (Some(views), _) if is_view && !types.is_mutable_reference(ty) => views.exclusive.is_none(),
            (_, Kind::Reference(to) | Kind::Pointer(to)) if !matches!(types.kind(to), Kind::Function(_)) => {
                types.is_constant(to)
            }
            _ => return Lent::Not,
        };
        if is_shared { Lent::Shared } else { Lent::Exclusive }
    }
}

struct Judge<'f, 'a> {
    flow: Flow<'f, 'a>,
    export: &'a Export,
    lent: Vec<Lent>,
    review: Review,
}

impl Judge<'_, '_> {
    fn report(&mut self, hazard: Hazard, span: Span) {
        if !self.review.hazards.iter().any(|&(known, _)| known == hazard) {
            self.review.hazards.push((hazard, span));
        }
    }

    fn writes(&mut self, summary: &Summary) {
        for (&place, write) in &summary.writes {
            let root = self.flow.effects.places.root(place);
            match (root, self.flow.storage_of(root)) {
                (_, Some((name, _))) => self.report(Hazard::WritesGlobal(name), write.span),
                (Root::State(function), _) => self.report(Hazard::UsesState(function), write.span),
                (Root::Parameter(at), _)
                    if self.lent[at] == Lent::Shared && self.is_seen_by_rust(at, place) =>
                {
                    self.report(Hazard::WritesShared(at), write.span);
                }
                _ => {}
            }
        }
    }

    /// Rust assumes nothing of a type with no layout, nor of what a raw pointer that owns nothing points at.
    fn is_seen_by_rust(&mut self, position: usize, place: Place) -> bool {
        let effects = &mut *self.flow.effects;
        let ty = self.export.parameters[position];
        let ty =
            effects.types.pointee(ty).map_or(effects.types.bare(ty), |element| effects.types.bare(element));
        let exports = &effects.model.exports;
        let has_elements = exports.containers.contains_key(&ty) || exports.views.contains_key(&ty);
        let owns = effects.shape(ty).iter().any(|way| way.last() == Some(&Step::Owner));
        effects.types.layout(ty).is_some() && (effects.places.depth(place) == 1 || has_elements || owns)
    }

    fn links(&mut self, summary: &Summary) {
        if let Role::Operation(operation) = self.export.role {
            let effects = &self.flow.effects;
            let gives_row = effects.model.instances[self.export.instance]
                .result
                .is_some_and(|ty| effects.types.is_row(effects.types.bare(ty)));
            // The Rust around these sees to cursors and rows, and offers a clone only where the elements have one.
            if gives_row || ["drop", "clone", "first", "done", "next", "data"].contains(&operation.name) {
                return;
            }
        }
        self.review.returned = self.as_copy(summary).unwrap_or_default();
        let places = &self.flow.effects.places;
        let is_copied = |&(pointer, target, _): &(Place, Place, Span)| {
            places.is_owner(pointer) && self.source(target).is_some()
        };
        let copies: Vec<_> = summary.each_link().filter(is_copied).collect();
        for (pointer, target, span) in summary.each_link() {
            let places = &self.flow.effects.places;
            let is_in = |&(owner, ..): &(Place, Place, Span)| {
                places.last(owner).is_some_and(|(whole, _)| places.is_within(pointer, whole))
            };
            let is_mended =
                matches!(self.review.returned, Returned::Copy(..)) && places.root(pointer) == Root::Result;
            let is_trusted =
                self.flow.storage_of(places.root(pointer)).is_some_and(|(_, storage)| storage.marks.trusted);
            if is_mended || is_trusted {
                continue;
            } else if places.is_owner(pointer) {
                self.source(target)
                    .into_iter()
                    .for_each(|source| self.report(Hazard::Duplicates(source), span));
            } else if !copies.iter().any(is_in) {
                self.pointer(summary, pointer, target, span);
            }
        }
    }

    /// Who still owns the resource after the call.
    fn source(&self, resource: Place) -> Option<Source> {
        match self.flow.effects.places.root(resource) {
            Root::Parameter(at) => (self.lent[at] != Lent::Not).then_some(Source::Parameter(at)),
            root => {
                let (name, storage) = self.flow.storage_of(root)?;
                (!storage.marks.trusted).then_some(Source::Global(name))
            }
        }
    }

    /// Set if the result as a whole is a copy on every path, so that a clone in its place leaks nothing.
    fn as_copy(&self, summary: &Summary) -> Option<Returned> {
        let places = &self.flow.effects.places;
        let in_result = || summary.each_link().filter(|&(pointer, ..)| places.root(pointer) == Root::Result);
        let is_whole = |pointer| matches!(places.last(pointer), Some((whole, Step::Owner)) if places.last(whole).is_none());
        let (_, resource, span) = in_result().find(|&(pointer, ..)| is_whole(pointer))?;
        let stays =
            |target| self.source(target).is_some() && self.flow.releases_beside(target).next().is_none();
        in_result()
            .all(|(_, target, _)| stays(target))
            .then_some(Returned::Copy(self.source(resource)?, span))
    }

    fn pointer(&mut self, summary: &Summary, pointer: Place, target: Place, span: Span) {
        let effects = &*self.flow.effects;
        let (places, result) = (&effects.places, self.export.result);
        let (holder, root) = (places.root(pointer), places.root(target));
        let bare = effects.types.bare(result);
        let is_view = effects.model.exports.views.contains_key(&bare)
            && !effects.model.exports.containers.contains_key(&bare);
        let is_borrow = is_view || effects.is_reference(result);
        if holder == Root::Result && (is_borrow || effects.types.is_scalar(bare)) {
            // Such a result has a lifetime, or is a raw pointer.
            let is_shared = effects.lent(result) == Lent::Shared || self.lent.contains(&Lent::Shared);
            if let Some((name, storage)) = self.flow.storage_of(root)
                && is_borrow
                && !storage.marks.trusted
                && (!is_shared || storage.thread_local)
            {
                self.report(Hazard::LendsGlobal(name), span);
            }
            return;
        }
        let is_in_argument = |at| {
            holder == Root::Parameter(at)
                || (holder == Root::Fresh && self.leads_to_fresh(summary, Root::Parameter(at)))
        };
        match root {
            Root::Ended => self.report(Hazard::Dangles, span),
            Root::Parameter(at) if self.lent[at] == Lent::Not => {}
            Root::Parameter(at) if is_in_argument(at) && self.lent[at] == Lent::Exclusive => {
                // Rust can move the elements of a slice too.
                let container =
                    effects.model.exports.containers.get(&effects.types.bare(self.export.parameters[at]));
                let is_in_element = container
                    .is_some_and(|container| matches!(container.elements, Elements::Slice { .. }))
                    && places.depth(target) == 2
                    && places.pointer_to(pointer) == places.pointer_to(target);
                if places.depth(target) == 1 || is_in_element {
                    self.report(Hazard::PointsIntoItself(at), span);
                }
            }
            Root::Parameter(at) => {
                let may_borrow =
                    matches!(places.last(pointer), Some((_, Step::Field { may_borrow: true, .. })));
                let is_in_result = holder == Root::Result
                    || (holder == Root::Fresh && !(0..self.lent.len()).any(is_in_argument));
                if may_borrow && is_in_result && !matches!(self.review.returned, Returned::Copy(..)) {
                    self.review.returned = Returned::Loan(at, span);
                } else {
                    self.report(Hazard::Keeps(at), span);
                }
            }
            _ => {}
        }
    }

    fn leads_to_fresh(&self, summary: &Summary, root: Root) -> bool {
        let places = &self.flow.effects.places;
        summary
            .each_link()
            .any(|(pointer, target, _)| places.root(pointer) == root && places.root(target) == Root::Fresh)
    }
}
