//! Holes that are named: those for values, and those that functions bind.

use super::{Declarer, TypeEntry};
use crate::session::Session;
use crate::types::{Kind, TypeId, Types};
use moot_syntax::ast::{AbstractId, Function, Name, TypeNameId};
use moot_syntax::collections::Set;
use moot_syntax::diagnostics::Code;
use moot_syntax::source::Span;

/// Gives each `parametervalue` its type.
pub(super) fn declare_holes(declarer: &mut Declarer) {
    let ast = declarer.ast;
    let declared = AbstractId::all(&ast.abstracts).filter_map(|id| Some((id, ast.abstracts[id].value_type?)));
    let holes: Vec<_> =
        declared.map(|(id, written)| (declarer.session.types.intern(Kind::Abstract(id)), written)).collect();
    declarer.session.types.values.holes.extend(holes.iter().map(|&(hole, _)| (hole, Types::ERROR)));
    for (hole, written) in holes {
        let ty = declarer.base_of(written);
        let types = &mut declarer.session.types;
        if types.is_integer(ty) && types.width(ty).0 <= 64 {
            types.values.holes.insert(hole, ty);
        } else if ty != Types::ERROR {
            let message =
                format!("a `parametervalue` is an integer, a `bool` or an enum, and not {}", types.show(ty));
            declarer.session.error(Code::Hole, ast.specifiers[written].span, message);
        }
    }
}

/// The types that name a hole in a function which binds holes. They mean nothing until a call has bound those.
pub(super) fn varying_types(declarer: &mut Declarer) -> Set<TypeNameId> {
    let ast = declarer.ast;
    if ast.hole_mentions.is_empty() {
        return Set::default();
    }
    let binding =
        ast.functions.iter().filter(|function| !declarer.session.holes_bound_by(function).is_empty());
    let mut spans: Vec<Span> = binding.map(|function| function.span).collect();
    spans.sort();
    spans.dedup_by(|inner, outer| outer.contains(*inner));
    let is_varying = |&id: &TypeNameId| {
        let span = ast.specifier_of(id).span;
        let before = &spans[..spans.partition_point(|it| (it.file, it.start) <= (span.file, span.start))];
        before.last().is_some_and(|it| it.contains(span)) && !ast.holes_named_in(span).is_empty()
    };
    TypeNameId::all(&ast.type_names).filter(is_varying).collect()
}

impl Session<'_> {
    /// The `parametertype` or `parametervalue` that the name means.
    pub fn hole_named(&mut self, name: Name) -> Option<TypeId> {
        let Some(TypeEntry::Abstract(id)) = self.type_entry(name, false) else { return None };
        self.ast.abstracts[id].is_parameter.then(|| self.types.intern(Kind::Abstract(id)))
    }

    /// The `parametervalue` that a name in an expression means. A file's own `static` variable hides it.
    pub fn value_hole(&mut self, name: Name) -> Option<TypeId> {
        if self.types.values.holes.is_empty()
            || self.names.values.contains_key(&(name.symbol, Some(name.span.file)))
        {
            return None;
        }
        self.hole_named(name).filter(|&hole| self.types.is_value(hole))
    }

    /// In order, and each once.
    pub fn holes_named_in(&mut self, span: Span) -> Vec<TypeId> {
        let mut holes = Vec::new();
        for &name in self.ast.holes_named_in(span) {
            let hole = self.hole_named(name).filter(|hole| !holes.contains(hole));
            holes.extend(hole);
        }
        holes
    }

    /// Those that a definition's header names outside its `+` types. A lambda has those of the function around it.
    pub fn holes_bound_by(&mut self, function: &Function) -> Vec<TypeId> {
        let (ast, mut holes) = (self.ast, Vec::new());
        if function.body.is_none()
            || function.lambda().is_some()
            || ast.holes_named_in(function.header).is_empty()
        {
            return holes;
        }
        let result = ast.type_names[function.result].specifier;
        let spans = function.parameters.iter().map(|it| (ast.type_names[it.ty].specifier, it.span));
        for (specifier, span) in spans.chain([(result, ast.specifiers[result].span)]) {
            for hole in
                self.holes_named_in(span).into_iter().filter(|_| !ast.specifiers[specifier].strengthened)
            {
                holes.extend((!holes.contains(&hole)).then_some(hole));
            }
        }
        holes
    }

    /// `ty` with the replacements made, and with the formulas in it computed.
    pub fn substituted(&mut self, ty: TypeId, replacements: &[(TypeId, TypeId)]) -> TypeId {
        loop {
            let copy = self.types.substitute(ty, replacements);
            if !self.compute_formulas() {
                return copy;
            }
        }
    }

    /// Returns whether there were any.
    pub fn compute_formulas(&mut self) -> bool {
        let pending = std::mem::take(&mut self.types.values.pending);
        for &ty in &pending {
            if let (Kind::Formula(id), false) =
                (self.types.kind(ty), self.types.values.computed.contains_key(&ty))
            {
                // One that needs its own value finds this.
                self.types.values.computed.insert(ty, Types::ERROR);
                let formula = self.types.values.formulas[id].clone();
                let (value, _) = self.in_declaration(None, |resolver| resolver.computed(&formula));
                self.types.values.computed.insert(ty, value);
            }
        }
        !pending.is_empty()
    }
}
