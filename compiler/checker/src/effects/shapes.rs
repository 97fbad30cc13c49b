//! Where the pointers in a value of each type are.

use super::Effects;
use super::places::Step;
use crate::exports::{Role, marks_of};
use crate::types::{Field, Form, Kind, RecordId, TypeId};
use moot_syntax::ast::StatementKind;
use moot_syntax::symbol::Symbol;
use std::rc::Rc;

/// Of a struct with more pointers than this, only the first are followed through copies.
const POINTERS: usize = 256;

impl Effects<'_> {
    /// The way to each pointer, with [`Step::Owner`] as one.
    pub(super) fn shape(&mut self, ty: TypeId) -> Rc<[Vec<Step>]> {
        let ty = self.types.whole(self.types.bare(ty));
        if let Some(known) = self.shapes.get(&ty) {
            return known.clone();
        }
        let mut ways = Vec::new();
        let mut add = |first: Option<Step>, inner: &[Vec<Step>]| {
            ways.extend(inner.iter().map(|way| first.iter().chain(way).copied().collect::<Vec<_>>()));
        };
        match self.types.kind(ty) {
            _ if self.is_pointer(ty) => add(None, &[Vec::new()]),
            Kind::Array(element, _) => add(Some(Step::Element), &self.shape(element)),
            Kind::Record(record) => {
                if self.is_owning(ty) {
                    add(Some(Step::Owner), &[Vec::new()]);
                }
                for field in self.types.fields(record).unwrap_or_default().iter() {
                    let inner =
                        if self.is_reference(field.ty) { [Vec::new()].into() } else { self.shape(field.ty) };
                    if !inner.is_empty() {
                        add(self.step_to(record, field), &inner);
                    }
                }
            }
            _ => {}
        }
        ways.truncate(POINTERS);
        self.shapes.entry(ty).or_insert(ways.into()).clone()
    }

    /// The columns of a spread struct count as one pointer to whole rows.
    pub(super) fn is_pointer(&self, ty: TypeId) -> bool {
        let types = &self.types;
        let Some(record) = types.as_record(ty) else { return types.pointee(ty).is_some() };
        let generic = types.generic_of(record);
        let first = generic.fields.as_deref().and_then(|fields| fields.first());
        generic.form == Form::Spread
            && first.is_some_and(|field| types.pointee(types.bare(field.ty)).is_some())
    }

    /// A row refers to its struct.
    pub(super) fn is_reference(&self, ty: TypeId) -> bool {
        matches!(self.types.kind(ty), Kind::Reference(_)) || self.types.is_row(self.types.bare(ty))
    }

    /// Whether Rust drops such a value, and that does something.
    pub(super) fn is_owning(&self, ty: TypeId) -> bool {
        let exports = &self.model.exports;
        let operations = &exports.functions[exports.operations.get(&ty).cloned().unwrap_or_default()];
        operations.iter().any(|export| {
            let instance = &self.model.instances[export.instance];
            let body = self.ast.functions[instance.function].body.map(|body| &self.ast.statements[body].kind);
            let fieldwise =
                instance.body.ownership.as_ref().and_then(|ownership| ownership.fieldwise.as_ref());
            matches!(export.role, Role::Operation(operation) if operation.name == "drop")
                && !exports.by_member.contains(&export.instance)
                && !matches!(body, Some(StatementKind::Block(statements)) if statements.is_empty())
                && fieldwise.is_none_or(|work| work.inherited.is_some() || !work.fields.is_empty())
        })
    }

    /// `None` where the field is the same place as the record: a member of a dynamic type, an unnamed member, a column.
    fn step_to(&mut self, record: RecordId, field: &Field) -> Option<Step> {
        if matches!(self.types.generic_of(record).form, Form::Dynamic { .. }) {
            return None;
        }
        let may_borrow = marks_of(self.ast, self.types, record).may_borrow;
        let ty = self.types.bare(field.ty);
        let points_at_struct =
            self.types.pointee(ty).is_some_and(|to| self.types.as_record(self.types.bare(to)).is_some());
        Some(Step::Field { name: field.name?, ty, may_borrow, points_at_struct })
    }

    /// The step to a field of the type, and the field's declared type.
    pub(super) fn field(&mut self, ty: TypeId, name: Symbol) -> Option<(Option<Step>, TypeId)> {
        let ty = self.types.whole(self.types.bare(ty));
        // The members of a dynamic type may have the field in common.
        let members = if self.types.is_dynamic(ty) { self.types.dynamic_members(ty) } else { Vec::new() };
        let (record, field) = [ty].into_iter().chain(members).find_map(|holder| {
            let record = self.types.as_record(holder)?;
            Some((record, self.types.member(record, name)?))
        })?;
        Some((if self.is_pointer(ty) { None } else { self.step_to(record, &field) }, field.ty))
    }

    /// The steps to a part of an aggregate, by the position at each level.
    pub(super) fn way_to_part(&mut self, mut ty: TypeId, positions: &[u64]) -> Vec<Step> {
        let mut steps = Vec::new();
        for &position in positions {
            ty = self.types.bare(ty);
            match self.types.kind(ty) {
                _ if self.is_pointer(ty) => break,
                Kind::Array(element, _) => {
                    steps.push(Step::Element);
                    ty = element;
                }
                Kind::Record(record) => {
                    let fields = self.types.filled_fields(record).unwrap_or_default();
                    let Some(field) = fields.get(position as usize) else { break };
                    steps.extend(self.step_to(record, field));
                    ty = field.ty;
                }
                _ => break,
            }
        }
        steps
    }
}
