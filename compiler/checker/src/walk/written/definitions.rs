//! What a typedef, an enum or an `extern` variable says.

use super::Resolver;
use crate::declarations::Meaning;
use crate::types::{Kind, TypeId, Types};
use crate::value::Value;
use moot_syntax::ast::{EnumId, Enumerator, EnumeratorId, GlobalId, Layer, Typedef, TypedefId};
use moot_syntax::diagnostics::Code;

impl Resolver<'_, '_> {
    pub fn define_enum(&mut self, id: EnumId, ty: TypeId) {
        let declaration = &self.ast.enums[id];
        let mut fixed = None;
        if let Some(specifier) = declaration.underlying {
            let underlying = self.resolve_specifier(specifier);
            self.record_specifier(specifier, underlying);
            fixed = Some(underlying).filter(|&it| {
                self.session.types.is_integer(it) && !matches!(self.session.types.kind(it), Kind::Enum(_))
            });
            if fixed.is_none() && underlying != Types::ERROR {
                self.frame.error(
                    Code::Declaration,
                    self.ast.specifiers[specifier].span,
                    "an enum is based on an integer type",
                );
            }
        }
        let (mut next, mut values) = (Some(0), Vec::new());
        for id in declaration.enumerators.clone().map(EnumeratorId) {
            let Enumerator { name, value, .. } = self.ast.enumerators[id];
            let given = value.map(|it| self.walk().integer_constant(it, "an enumerator's value"));
            let value = given.map_or(next, |it| self.session.types.constant_of(&it));
            if let Some((value, fixed)) =
                value.zip(fixed).filter(|&(value, fixed)| self.session.types.wrap(value, fixed) != value)
            {
                self.frame.error(
                    Code::Declaration,
                    name.span,
                    format!("{value} does not fit in {}", self.session.types.show(fixed)),
                );
            }
            // Until the closing brace, an enumerator has the type of its value.
            let own = fixed.or(given.map(|it| it.ty).filter(|&it| self.session.types.is_integer(it)));
            let own = own.unwrap_or_else(|| self.session.types.narrowest_for(value.as_slice()));
            self.session.declarations.enumerators[id] = Some(self.session.types.with_constant(own, value));
            next = value.map(|it| it + 1);
            values.extend(value);
        }
        let promoted = fixed.map_or_else(
            || self.session.types.narrowest_for(&values),
            |it| self.session.types.promoted(it, 0),
        );
        let is_signed = self.session.types.width(promoted).1
            && (values.iter().any(|&it| it < 0) || self.session.types.target.is_windows());
        let unsigned = if self.session.types.width(promoted).1 { TypeId(promoted.0 + 1) } else { promoted };
        self.session.types.enums[id].underlying =
            fixed.unwrap_or(if is_signed { promoted } else { unsigned });
        self.session.types.enums[id].promoted = promoted;
        for id in declaration.enumerators.clone().map(EnumeratorId) {
            for value in self.session.declarations.enumerators[id].iter_mut() {
                value.ty = ty;
            }
        }
    }

    pub fn external_variable(&mut self, id: GlobalId) -> (TypeId, Value) {
        let global = &self.ast.globals[id];
        let ty = self.resolve(global.ty);
        self.refuse_plus(self.ast.specifier_of(global.ty), "an `extern` variable");
        self.require_layout(ty, global.name.span, "a variable", false);
        if let Some(Meaning::Global(definition)) =
            self.session.declarer().meaning(global.name.symbol, global.name.span)
            && !self.session.is_only_declared(definition)
            && !self.sources.origin(global.span).is_outside()
        {
            let (declared, defined) =
                (self.session.types.place_of(ty), self.session.declarer().global(definition));
            let (declared, defined) =
                (self.session.types.decayed_type(&declared), self.session.types.decayed_type(&defined));
            if declared != defined && ![declared, defined].contains(&Types::ERROR) {
                self.frame.error(
                    Code::Declaration,
                    global.name.span,
                    format!(
                        "this is declared as {}, but defined as {}",
                        self.session.types.show(declared),
                        self.session.types.show(defined)
                    ),
                );
            }
        }
        (ty, self.session.types.place_of(ty))
    }

    /// A `distinct typedef` is a new struct with the fields and marks of `target`, and a mark of its own.
    fn distinct_copy(&mut self, typedef: &Typedef, target: TypeId) -> TypeId {
        if self.session.types.as_record(target).is_none() {
            if target != Types::ERROR {
                self.frame.error(
                    Code::Declaration,
                    typedef.name.span,
                    format!(
                        "only a struct or union can be `distinct`, not {}",
                        self.session.types.show(target)
                    ),
                );
            }
            return target;
        }
        let holes = self.session.types.holes(target);
        let (generic, ty) =
            self.session.declarer().new_generic(&self.symbols[typedef.name.symbol], typedef.name.span, holes);
        self.session.declarations.distinct_targets.insert(generic, target);
        ty
    }

    pub fn resolve_typedef(&mut self, id: TypedefId) -> TypeId {
        let typedef = &self.ast.typedefs[id];
        let (name, specifier) = (&self.ast.type_names[typedef.ty], self.ast.specifier_of(typedef.ty));
        (self.frame.written.allows_holes, self.frame.written.typedef) = (true, Some(typedef.name.symbol));
        let ty = self.resolve(typedef.ty);
        if !name.layers.iter().any(|it| matches!(it, Layer::Function { .. })) {
            self.refuse_plus(specifier, "a typedef");
        }
        if typedef.distinct {
            return self.distinct_copy(typedef, ty);
        }
        self.session.declarer().adopt_name(typedef, ty);
        ty
    }
}
