//! The types of structs and unions. Their fields are resolved when they are first needed.

use super::holes::Holder;
use super::{Declarer, Lazy};
use crate::body::Body;
use crate::types::{Form, Generic, GenericId, TypeId, Types};
use crate::walk::Frame;
use moot_syntax::ast::{Keyword, Name, RecordDeclId};
use moot_syntax::collections::Set;
use moot_syntax::source::Span;

impl Declarer<'_, '_> {
    pub fn has_fixed_field(&mut self, ty: TypeId) -> bool {
        self.complete_reachable(ty, true);
        self.session.types.has_fixed_field(ty)
    }

    /// The type, whose fields `complete` resolves later.
    pub fn record_type(&mut self, id: RecordDeclId) -> TypeId {
        let declaration = &self.ast.records[id];
        if let Some(known) = self.session.declarations.records[id] {
            return self.session.types.merged.get(&known).copied().unwrap_or(known);
        } else if let (None, Some(name)) = (declaration.body, declaration.name) {
            let keyword = if declaration.is_union { Keyword::Union } else { Keyword::Struct };
            return self.session.in_declaration(None, |resolver| resolver.tagged_type(name, Some(keyword))).0;
        }
        let holes = self.holes_of(Holder::Record(id));
        // Finding the holes may have needed this very type.
        if let Some(known) = self.session.declarations.records[id] {
            self.session.types.as_record(known).into_iter().for_each(|it| {
                self.session.types.generics[self.session.types.records[it].generic].holes = holes.clone()
            });
            return known;
        }
        let unnamed = if declaration.is_union { "unnamed union" } else { "unnamed struct" };
        let name = declaration.name.map_or(unnamed, |it| &self.symbols[it.symbol]);
        let (generic, ty) =
            self.new_generic(name, declaration.name.map_or(declaration.span, |it| it.span), holes);
        self.session.types.has_spreads |= declaration.is_spread;
        self.session.types.dynamics.extend(declaration.dynamic.as_ref().map(|_| ty));
        let generic = &mut self.session.types.generics[generic];
        generic.form = match declaration.dynamic {
            Some(_) => Form::Dynamic { bound: None },
            None if declaration.is_spread => Form::Spread,
            None => Form::Plain,
        };
        (generic.declaration, generic.is_union) = (Some(id), declaration.is_union);
        generic.is_external = declaration.is_extern || self.sources.origin(declaration.span).is_outside();
        *self.session.declarations.records[id].insert(ty)
    }

    pub fn new_generic(&mut self, name: &str, span: Span, holes: Vec<TypeId>) -> (GenericId, TypeId) {
        let generic = Generic {
            name: name.into(),
            span,
            declaration: None,
            is_union: false,
            form: Form::Plain,
            is_overlaid: false,
            is_owning: false,
            closure: None,
            is_external: false,
            holes,
            marks: Vec::new(),
            bases: Vec::new(),
            fields: None,
            packing: None,
            alignment: None,
        };
        let generic = GenericId::push(&mut self.session.types.generics, generic);
        self.session.declarations.record_bodies.push(Lazy::Waiting);
        let ty = self.session.types.record(generic, Vec::new());
        self.session.types.mark_written(ty);
        (generic, ty)
    }

    /// A struct whose fields MOOT never sees. `is_external` says that a header defines it.
    pub fn incomplete_record(&mut self, name: Name, shown: &str, is_external: bool) -> TypeId {
        if !self.session.names.incomplete.contains_key(&name.symbol) {
            let (generic, ty) = self.new_generic(shown, name.span, Vec::new());
            self.session.types.generics[generic].is_external = is_external;
            self.session.names.incomplete.insert(name.symbol, ty);
        }
        self.session.names.incomplete[&name.symbol]
    }

    /// Resolves the fields of the record that `ty` holds, if that is still to do.
    pub fn complete(&mut self, ty: TypeId) {
        self.complete_within(ty, None);
        let types = &mut self.session.types;
        let element = types.as_record(types.stored(ty)).and_then(|record| types.spread_element(record));
        if let Some(element) = element {
            self.complete(element);
            self.session
                .types
                .dependencies(element)
                .into_iter()
                .for_each(|part| self.complete_within(part, None));
        }
        if !self.session.types.values.formulas.is_empty()
            && let Some(record) = self.session.types.as_record(self.session.types.stored(ty))
        {
            while self.session.types.fields(record).is_some() && self.session.compute_formulas() {}
        }
    }

    /// The same for a record that may name the locals of `outer`.
    pub fn complete_within(&mut self, ty: TypeId, outer: Option<&Frame>) {
        let Some(record) = self.session.types.as_record(self.session.types.stored(ty)) else { return };
        let id = self.session.types.records[record].generic;
        let Generic { declaration, span, .. } = self.session.types.generics[id];
        if !matches!(self.session.declarations.record_bodies[id], Lazy::Waiting)
            || !self.start(|it| &mut it.record_bodies[id], "", span)
        {
            return;
        }
        let body = match (declaration, self.session.declarations.distinct_targets.get(&id)) {
            (Some(declaration), _) => {
                let declaration = &self.ast.records[declaration];
                self.session
                    .in_declaration(if declaration.uses_locals { outer } else { None }, |resolver| {
                        resolver.define_record(id, declaration)
                    })
                    .1
            }
            (None, Some(&target)) => {
                self.session.in_declaration(None, |resolver| resolver.define_distinct(id, target)).1
            }
            (None, None) => Body::default(),
        };
        self.session.declarations.record_bodies[id] = Lazy::Done(body);
    }

    /// Completes every record that `ty` depends on. With `by_value`, only those that its layout does.
    pub fn complete_reachable(&mut self, ty: TypeId, by_value: bool) {
        let (mut waiting, mut seen) = (vec![ty], Set::default());
        while let Some(next) = waiting
            .pop()
            .filter(|_| self.session.declarations.unchecked.is_some() && !self.session.types.overflowed)
        {
            if seen.insert(next) && !(by_value && self.session.types.pointee(next).is_some()) {
                self.complete(next);
                waiting.extend(self.session.types.dependencies(next));
            }
        }
    }

    pub fn layout(&mut self, ty: TypeId) -> Option<crate::types::Layout> {
        self.complete_reachable(ty, true);
        self.session.types.layout(ty)
    }

    /// Whether the type is `void`, or a struct that is defined nowhere.
    pub fn is_incomplete(&mut self, ty: TypeId) -> bool {
        let stored = self.session.types.stored(ty);
        self.complete(stored);
        let generic = self.session.types.as_record(stored).map(|it| self.session.types.generic_of(it));
        stored == Types::VOID || generic.is_some_and(|it| it.fields.is_none() && !it.is_external)
    }
}
