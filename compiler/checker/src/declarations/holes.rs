//! The holes of a struct, found from its syntax. An instance can then be made before the struct's
//! fields are resolved, which recursive generics need.

use super::Declarer;
use super::names::TypeEntry;
use crate::types::{Kind, TypeId, Types};
use moot_syntax::ast::*;
use moot_syntax::collections::Set;
use moot_syntax::source::Span;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Holder {
    Record(RecordDeclId),
    Typedef(TypedefId),
}

#[derive(Default)]
struct Search {
    holes: Vec<TypeId>,
    visited: Set<Holder>,
}

impl Search {
    fn add(&mut self, hole: TypeId) {
        if !self.holes.contains(&hole) {
            self.holes.push(hole);
        }
    }
}

impl Declarer<'_, '_> {
    /// In the order of first mention. Empty for a holder whose holes are being found.
    pub(super) fn holes_of(&mut self, holder: Holder) -> Vec<TypeId> {
        if let Some(known) = self.session.declarations.holes.get(&holder) {
            return known.clone().unwrap_or_default();
        }
        self.session.declarations.holes.insert(holder, None);
        let mut search = Search::default();
        self.visit_holder(holder, &mut search);
        for &other in search.visited.iter().filter(|_| search.holes.is_empty()) {
            self.session.declarations.holes.entry(other).or_insert(Some(Vec::new()));
        }
        self.session.declarations.holes.insert(holder, Some(search.holes.clone()));
        search.holes
    }

    fn visit_holder(&mut self, holder: Holder, search: &mut Search) {
        let ast = self.ast;
        if let Some(Some(known)) = self.session.declarations.holes.get(&holder) {
            return known.iter().for_each(|&hole| search.add(hole));
        }
        match holder {
            _ if !search.visited.insert(holder) || moot_syntax::limits::stack_is_low() => {}
            Holder::Typedef(id) => self.visit_type(ast.typedefs[id].ty, search),
            Holder::Record(id) => {
                for &base in ast.records[id].bases.iter() {
                    self.visit_specifier(base, search);
                }
                for field in ast.records[id].fields.iter() {
                    self.visit_type(field.ty, search);
                    field.bits.into_iter().for_each(|width| self.visit_values(ast.exprs[width].span, search));
                }
                if let Some(Members::Listed(members)) = &ast.records[id].dynamic {
                    members.iter().for_each(|&(member, _)| self.visit_type(member, search));
                }
                for assertion in &ast.records[id].assertions {
                    self.visit_values(assertion.span, search);
                }
            }
        }
    }

    fn visit_type(&mut self, id: TypeNameId, search: &mut Search) {
        let name = &self.ast.type_names[id];
        self.visit_specifier(name.specifier, search);
        // The layers of `a[R][C]` run from right to left.
        for layer in name.layers.iter().rev() {
            if let Layer::Array { span, .. } = layer {
                self.visit_values(*span, search);
            }
        }
        for layer in &name.layers {
            match layer {
                Layer::Array { length: Some(length), .. } => self.visit_expr(*length, search),
                Layer::Function { parameters, .. } => {
                    parameters.iter().for_each(|it| self.visit_type(it.ty, search))
                }
                _ => {}
            }
        }
    }

    /// An expression's parts come just before it in the table.
    fn visit_expr(&mut self, id: ExprId, search: &mut Search) {
        let exprs = &self.ast.exprs;
        match exprs[id].kind {
            ExprKind::Type(ty) => self.visit_type(ty, search),
            _ => {
                self.visit_values(exprs[id].span, search);
                for part in
                    exprs[..id.0 as usize].iter().rev().take_while(|it| exprs[id].span.contains(it.span))
                {
                    if let ExprKind::Type(ty) = part.kind {
                        self.visit_type(ty, search);
                    }
                }
            }
        }
    }

    fn visit_values(&mut self, span: Span, search: &mut Search) {
        let holes = self.session.holes_named_in(span);
        holes.into_iter().filter(|&hole| self.session.types.is_value(hole)).for_each(|hole| search.add(hole));
    }

    fn visit_specifier(&mut self, id: SpecifierId, search: &mut Search) {
        let specifier = &self.ast.specifiers[id];
        match &specifier.base {
            Base::Any => search.add(Types::ANY),
            Base::Name(name) => self.visit_name(*name, false, search),
            Base::Tag(name) => self.visit_name(*name, true, search),
            Base::Record(id) => self.visit_holder(Holder::Record(*id), search),
            Base::Typeof(operand) => self.visit_expr(*operand, search),
            Base::Foreign(arguments) => arguments.iter().for_each(|&it| self.visit_expr(it, search)),
            Base::Instance { generic, replacements } => {
                let holes = match self.session.type_entry(*generic, false) {
                    Some(TypeEntry::Record(id)) => self.holes_of(Holder::Record(id)),
                    Some(TypeEntry::Typedef(id)) => self.holes_of(Holder::Typedef(id)),
                    _ => self.holes_of_copy(*generic),
                };
                let named = |it: &Replacement| match self.ast.specifiers[it.replaces?].base {
                    Base::Name(name) => self.session.type_entry(name, false),
                    _ => None,
                };
                let named: Vec<Option<TypeEntry>> = replacements.iter().map(named).collect();
                for (position, hole) in holes.into_iter().enumerate() {
                    let is_named = |entry: &Option<TypeEntry>| matches!(entry, Some(TypeEntry::Abstract(id)) if self.session.types.kind(hole) == Kind::Abstract(*id));
                    let by_position = replacements.get(position).filter(|it| it.replaces.is_none());
                    match named.iter().position(is_named).map(|at| &replacements[at]).or(by_position) {
                        Some(replacement) => self.visit_expr(replacement.with, search),
                        None => search.add(hole),
                    }
                }
                for it in replacements.iter() {
                    self.visit_expr(it.with, search);
                }
            }
            Base::Error | Base::Primitive(_) | Base::Complex(_) | Base::Enum(_) | Base::LocalTypedef(_) => {}
        }
        for &it in specifier.attributes.alignments.iter() {
            self.visit_expr(it, search);
        }
    }

    fn visit_name(&mut self, name: Name, is_tag: bool, search: &mut Search) {
        match self.session.type_entry(name, is_tag) {
            Some(TypeEntry::Abstract(id)) => search.add(self.session.types.intern(Kind::Abstract(id))),
            Some(TypeEntry::Record(id)) => self.visit_holder(Holder::Record(id), search),
            Some(TypeEntry::Typedef(id)) => self.visit_holder(Holder::Typedef(id), search),
            Some(TypeEntry::Enum(_)) => {}
            None => self.holes_of_copy(name).into_iter().for_each(|hole| search.add(hole)),
        }
    }

    fn holes_of_copy(&mut self, name: Name) -> Vec<TypeId> {
        self.copy_named(name.symbol).map_or(Vec::new(), |copy| self.session.types.holes(copy))
    }
}
