//! Types and values that name holes: bound ones, and those for values.

use super::{Resolver, Walk};
use crate::types::{Formula, Kind, TypeId, Types};
use moot_syntax::ast::{ExprId, ExprKind, SpecifierId};
use moot_syntax::diagnostics::{Code, Diagnostic};
use moot_syntax::source::Span;

impl Resolver<'_, '_> {
    /// What the specifier names in a function that binds holes.
    pub(super) fn bound_base(&mut self, id: SpecifierId) -> TypeId {
        let specifier = &self.ast.specifiers[id];
        let outer = self.frame.written.is_inside_plus;
        self.frame.written.is_inside_plus |= specifier.strengthened;
        let base = match specifier.uses_locals || !self.ast.holes_named_in(specifier.span).is_empty() {
            true => self.resolve_base(specifier),
            false => self.session.declarer().base_of(id),
        };
        let keeps_holes = std::mem::replace(&mut self.frame.written.is_inside_plus, outer);
        if keeps_holes || self.frame.bindings.is_empty() || !self.session.types.has_holes(base) {
            return base;
        }
        // `Point` is `Point<T, N>`.
        let holes = self.session.types.holes(base);
        let open = holes.iter().filter_map(|&hole| self.frame.binding(hole)).filter(|value| value.is_open());
        self.frame.written.open_operands.extend(open.collect::<Vec<_>>());
        let instance = self.session.substituted(base, &self.frame.substitution());
        self.session.types.mark_written(instance);
        self.expand_instance(instance, specifier.type_span);
        instance
    }

    /// The hole or the formula that the expression is, if it names a hole for a value that is not bound here.
    pub(super) fn open_value(&mut self, id: ExprId) -> Option<TypeId> {
        let span = self.ast.exprs[id].span;
        let holes = self.session.holes_named_in(span);
        let is_open =
            |&hole: &TypeId| self.session.types.is_value(hole) && self.frame.binding(hole).is_none();
        let is_in_code = self.frame.instance.is_some() && !self.frame.written.is_inside_plus;
        if is_in_code || !holes.iter().any(is_open) {
            return None;
        }
        let outer = std::mem::replace(&mut self.frame.written.allows_holes, true);
        let value = self.walk().integer_constant(id, "a value for a hole");
        self.frame.written.allows_holes = outer;
        Some(match self.ast.exprs[self.ast.bare(id)].kind {
            _ if value.is_error() => Types::ERROR,
            ExprKind::Name(_) => holes[0],
            _ => {
                let arguments =
                    holes.iter().map(|&hole| (hole, self.frame.binding(hole).map_or(hole, |it| it.ty)));
                let text = self.sources.text(span).into();
                self.session.types.formula(Formula { expr: id, text, arguments: arguments.collect() })
            }
        })
    }

    /// The value of a formula whose holes are filled.
    pub fn computed(&mut self, formula: &Formula) -> TypeId {
        self.frame.bind(formula.arguments.iter().copied());
        self.constant_for_hole(formula.expr)
            .map_or(Types::ERROR, |value| self.session.types.intern(Kind::Constant(value as i64)))
    }

    fn constant_for_hole(&mut self, id: ExprId) -> Option<i128> {
        let (errors, value) =
            (self.frame.diagnostics.len(), self.walk().integer_constant(id, "a value for a hole"));
        let constant = self.session.types.constant_of(&value);
        if constant.is_none() && !value.is_error() && self.frame.diagnostics.len() == errors {
            let message =
                format!("MOOT cannot compute {}, so it cannot fill a hole", self.sources.quote(value.span));
            self.frame.error(Code::NotConstant, value.span, message);
        }
        constant
    }

    /// What the expression puts into a hole for a value.
    pub(super) fn replacement_value(&mut self, id: ExprId, hole: TypeId) -> TypeId {
        let (ty, span) = (self.session.types.values.holes[&hole], self.ast.exprs[id].span);
        if let ExprKind::Type(_) = self.ast.exprs[id].kind {
            self.wrong_filling(hole, "takes a value, not a type", span);
            return Types::ERROR;
        } else if let Some(open) = self.open_value(id) {
            return open;
        }
        let Some(constant) = self.constant_for_hole(id).filter(|_| ty != Types::ERROR) else {
            return Types::ERROR;
        };
        let (types, given) =
            (&mut self.session.types, self.frame.body.exprs.get(id).map_or(ty, |typed| typed.ty));
        let is_enum = matches!(types.kind(ty), Kind::Enum(_)) || types.is_scoped(given);
        if types.wrap(constant, ty) == constant && (given == ty || !is_enum) {
            return types.intern(Kind::Constant(constant as i64));
        }
        let given = if is_enum { types.show(given) } else { constant.to_string() };
        let message = format!("`{}` is {}, so it cannot be {given}", types.show(hole), types.show(ty));
        self.frame.error(Code::Instantiation, span, message);
        Types::ERROR
    }

    pub(super) fn wrong_filling(&mut self, hole: TypeId, why: &str, span: Span) {
        let message = format!("the hole `{}` {why}", self.session.types.show(hole));
        let note = "a struct takes its holes in the order in which its fields mention them";
        self.frame.fault(Diagnostic::new(Code::Instantiation, span, message).note(note));
    }
}

impl Walk<'_, '_> {
    /// Does `work`, in which a type keeps the holes that it does not name.
    pub(crate) fn with_holes_kept<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.frame.written.is_inside_plus, true);
        let result = work(self);
        self.frame.written.is_inside_plus = outer;
        result
    }
}
