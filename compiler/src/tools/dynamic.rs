//! Dynamic types, the calls that their tags choose, and structs that are related at run time.

use super::Inspector;
use moot_checker::instances::InstanceId;
use moot_checker::types::{Form, TypeId, Types};
use moot_syntax::ast::Base;
use moot_syntax::source::Span;

impl Inspector<'_> {
    /// The instances that a call of `id` can come to: itself, unless it chooses among others at run time.
    pub(super) fn reached_by(&self, id: InstanceId) -> Vec<InstanceId> {
        let instance = &self.model.instances[id];
        match instance.dispatch {
            Some(_) => instance.body.calls.iter().flat_map(|&(callee, _)| self.reached_by(callee)).collect(),
            None => vec![id],
        }
    }

    pub(super) fn is_dispatcher(&self, id: InstanceId) -> bool {
        self.model.instances[id].dispatch.is_some()
    }

    /// The names of a dynamic type's members, in the order of their tags.
    pub(super) fn member_names(&mut self, ty: TypeId) -> Vec<String> {
        self.model.types.dynamic_members(ty).into_iter().map(|member| self.show(member)).collect()
    }

    /// If the name at `name` is a dynamic type's: comments with its members, its size and its tag.
    pub(super) fn describe_dynamic(&mut self, name: Span) -> Vec<String> {
        let Some(ty) = self.dynamic_named_at(name) else { return Vec::new() };
        let members = self.member_names(ty);
        if members.is_empty() {
            return Vec::new();
        }
        let tag = format!("a tag of type {}", self.show(Types::tag_type(members.len())));
        let size = match self.model.types.layout(ty) {
            Some(layout) => format!("// {} bytes, aligned to {}, with {tag}", layout.size, layout.alignment),
            None => format!("// has {tag}"),
        };
        vec![format!("// holds one of {}", members.join(", ")), size]
    }

    fn dynamic_named_at(&self, name: Span) -> Option<TypeId> {
        let types = &self.model.types;
        let mut specifiers = self.ast.specifiers.iter().zip(&self.model.declarations.bases);
        let used = specifiers.find_map(|(specifier, &ty)| match specifier.base {
            Base::Name(own) | Base::Instance { generic: own, .. } if own.span == name => ty,
            _ => None,
        });
        let is_declared = |&ty: &TypeId| {
            types.is_dynamic(ty)
                && types.as_record(ty).is_some_and(|id| types.records[id].replacements.is_empty())
                && self.declaration_of(ty) == Some(name)
        };
        used.or_else(|| types.all().find(is_declared))
            .map(|ty| types.bare(ty))
            .filter(|&ty| types.is_dynamic(ty))
    }

    /// Whether `dynamic_cast` can point at a `stronger` as a `weaker`, which subsumes it. Only two plain structs get an
    /// answer.
    pub(super) fn dynamic_relation(&mut self, weaker: TypeId, stronger: TypeId) -> Option<String> {
        let (weak, strong, types) = (self.show(weaker), self.show(stronger), &mut self.model.types);
        let is_plain = |ty| types.form(ty) == Form::Plain && !types.has_holes(ty);
        if weaker == stronger || ![weaker, stronger].into_iter().all(is_plain) {
            return None;
        }
        let (wanted, given) = types.as_record(weaker).zip(types.as_record(stronger))?;
        let why = match types.overlay(wanted, given) {
            Err(why) => why.describe(self.symbols, &weak, &strong),
            Ok(()) if types.generic_of(wanted).is_external => format!("a header defines {weak}"),
            Ok(()) => {
                return Some(format!(
                    "they are related dynamically too: `dynamic_cast<{weak} *>` takes a pointer to {strong}"
                ));
            }
        };
        Some(format!("they are not related dynamically: {why}"))
    }
}
