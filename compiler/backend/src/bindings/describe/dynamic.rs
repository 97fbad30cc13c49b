//! Describes dynamic types.

use super::{Describer, identifier};
use crate::bindings::{Dynamic, Field, NamedId, Shape};
use moot_checker::exports::Role;
use moot_checker::types::{Kind, RecordId, TypeId, Types};
use moot_syntax::ast::Members;

impl Describer<'_> {
    pub(super) fn dynamic_shape(&mut self, id: NamedId, record: RecordId) -> Option<Shape> {
        let named = &self.interface.types[id];
        let (ty, name, offset) =
            (named.ty, named.name.clone(), named.layout.map_or(0, |layout| layout.alignment));
        let declaration = self.types.generic_of(record).declaration.map(|id| &self.ast.records[id]);
        let listed = match declaration.and_then(|declaration| declaration.dynamic.as_ref()) {
            Some(Members::Listed(listed)) => &listed[..],
            _ => &[],
        };
        let mut members = Vec::new();
        for member in self.types.fields(record)?.iter() {
            let label = member.name?;
            let written = listed.iter().find(|&&(_, own)| own == label).and_then(|&(ty, _)| self.written(ty));
            members.push(Field {
                name: identifier(&self.symbols[label]),
                is_anonymous: false,
                ty: self.describe(member.ty, written),
                offset,
                comments: Vec::new(),
            });
        }
        let Kind::Primitive(tag) = self.types.kind(Types::tag_type(members.len())) else { return None };
        Some(Shape::Dynamic(Dynamic {
            tag: self.number(tag, None),
            enum_name: self.claim(&format!("{name}_Tag")),
            tag_names: members
                .iter()
                .map(|member| self.claim(&format!("{name}_{}", member.member_name())))
                .collect(),
            members,
            has_own_drop: self.has_own(ty, "drop"),
            has_own_clone: self.has_own(ty, "clone"),
        }))
    }

    fn has_own(&self, dynamic: TypeId, name: &str) -> bool {
        let operations = self.exports.operations.get(&dynamic).cloned().unwrap_or_default();
        self.exports.functions[operations].iter().any(|export| {
            matches!(export.role, Role::Operation(operation) if operation.name == name)
                && !self.exports.by_member.contains(&export.instance)
        })
    }
}
