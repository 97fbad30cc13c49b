//! What a list in braces means beyond C's rules: one for a `T+` follows `T`, and none reaches into a container.

use super::Walk;
use crate::body::List;
use crate::exports::marks_of;
use crate::types::{Kind, TypeId, Types};
use crate::value::Value;
use moot_syntax::ast::{Ast, Base, Element, ExprId, ExprKind, TypeNameId};
use moot_syntax::diagnostics::{Code, Diagnostic};
use moot_syntax::operator::Unary;
use moot_syntax::preprocess::Sources;
use moot_syntax::source::Origin;
use moot_syntax::symbol::Symbol;

/// The struct that the author of a list had in mind.
#[derive(Clone, Copy)]
pub(super) struct Model {
    pub ty: TypeId,
    /// The caller of the function that has the list, or of the one that gets it, picks the real type.
    pub is_chosen_by_caller: bool,
}

impl Walk<'_, '_> {
    /// `value` is about to be given to something that is declared as `name`.
    pub fn expect_braces_for(&mut self, name: TypeNameId, value: &Value, is_chosen_by_caller: bool) {
        if let (Types::BRACES, Some(list)) = (value.ty, value.expr)
            && let Some(model) = self.model_of(name, is_chosen_by_caller)
        {
            self.frame.expressions.models.insert(list, model);
        }
    }

    /// The same for an assignment.
    pub(super) fn expect_braces_at(&mut self, place: &Value, value: &Value) {
        if let (Some(model), Some(list)) = (place.expr.and_then(|place| self.model_at(place)), value.expr) {
            self.frame.expressions.models.insert(list, model);
        }
    }

    fn model_of(&mut self, name: TypeNameId, is_chosen_by_caller: bool) -> Option<Model> {
        let (id, specifier) = (self.ast.type_names[name].specifier, self.ast.specifier_of(name));
        match specifier.base {
            _ if specifier.strengthened => {
                let local = self.frame.body.specifiers.get(id).map(|typed| typed.ty);
                let ty = self.session.declarations.bases[id].or(local)?;
                self.session.types.as_record(ty).map(|_| Model { ty, is_chosen_by_caller })
            }
            Base::Typeof(operand) => self
                .model_at(operand)
                .map(|it| Model { is_chosen_by_caller: it.is_chosen_by_caller || is_chosen_by_caller, ..it }),
            Base::LocalTypedef(local) => self.model_of(self.ast.locals[local].ty, is_chosen_by_caller),
            _ => None,
        }
    }

    /// That of a variable, or of what it points at.
    fn model_at(&mut self, place: ExprId) -> Option<Model> {
        match self.ast.exprs[self.ast.bare(place)].kind {
            ExprKind::Local(local) => {
                self.model_of(self.ast.locals[local].ty, self.frame.parameter_position(local).is_some())
            }
            ExprKind::Unary(Unary::Dereference, pointer) | ExprKind::Index([pointer, _]) => {
                self.model_at(pointer)
            }
            _ => None,
        }
    }

    /// The model of the list, if it is another struct than `ty` but one that `ty` is below.
    pub(super) fn model_for(&mut self, list: ExprId, ty: TypeId) -> Option<Model> {
        let model = *self.frame.expressions.models.get(&list)?;
        (model.ty != ty && !self.session.types.is_union(ty) && self.session.subsumes(model.ty, ty))
            .then_some(model)
    }

    /// The names of the fields that the values are for, if the chosen type does not have those first.
    pub(super) fn fields_by_model(
        &mut self,
        model: Model,
        ty: TypeId,
        elements: &[Element],
    ) -> Option<Vec<Symbol>> {
        let types = &mut self.session.types;
        let (written, chosen) =
            (types.filled_fields(types.as_record(model.ty)?)?, types.filled_fields(types.as_record(ty)?)?);
        let is_in_order = written.iter().zip(chosen.iter()).all(|(a, b)| a.name == b.name);
        if is_in_order
            || elements.len() > written.len()
            || elements.iter().any(|it| !it.designators.is_empty())
        {
            return None;
        }
        written.iter().map(|field| field.name).collect()
    }

    /// A list inside the list `outer` follows the model's own field, or for an array the model itself.
    pub(super) fn pass_model_on(&mut self, outer: ExprId, ty: TypeId, field: Option<Symbol>, inner: ExprId) {
        let (types, Some(&model)) = (&mut self.session.types, self.frame.expressions.models.get(&outer))
        else {
            return;
        };
        let part = match (types.kind(ty), types.as_record(model.ty).zip(field)) {
            (Kind::Array(..), _) => Some(model.ty),
            (_, Some((record, name))) => types.member(record, name).map(|field| types.stored(field.ty)),
            _ => None,
        };
        if let Some(ty) = part.filter(|&part| types.as_record(part).is_some()) {
            self.frame.expressions.models.insert(inner, Model { ty, ..model });
        }
    }

    /// Warns if a list that names some values leaves zero in fields that its author may never have heard of.
    pub(super) fn check_fields_left_out(&mut self, id: ExprId, model: Model, ty: TypeId, list: &List) {
        let ExprKind::Braces(elements) = &self.ast.exprs[id].kind else { return };
        let is_zero = |it: &Element| matches!(self.ast.exprs[it.value].kind, ExprKind::Integer(literal) if literal.value == 0);
        let span = self.ast.exprs[id].span;
        if !model.is_chosen_by_caller
            || elements.len() < 2 && elements.iter().all(is_zero)
            || self.sources.origin(span) != Origin::User
        {
            return;
        }
        let types = &mut self.session.types;
        let all = types.as_record(ty).and_then(|record| types.filled_fields(record)).unwrap_or_default();
        let filled: Vec<_> = list
            .parts()
            .filter_map(|(_, way)| all.get(*way.first()? as usize))
            .map(|field| field.name)
            .collect();
        let mut left = types.fields_beyond(ty, model.ty);
        left.retain(|field| !filled.contains(&field.name));
        if !left.is_empty() {
            let (fields, shown) = (self.calls().list_fields(&left), self.session.types.show(ty));
            let message = format!("these braces leave {fields} of {shown} zero");
            let diagnostic = Diagnostic::new(Code::LeftOut, span, message)
                .label(format!("they are for {}+, which is {shown} here", self.session.types.show(model.ty)))
                .help("start from a copy of a whole value, or from `{}`, and assign the fields");
            self.frame.fault(diagnostic);
        }
    }

    /// Refuses a value for a field of a library container. `levels` has each aggregate on the way to the field, with
    /// the position in it, and `next` is the list's next value.
    pub(super) fn check_insides(
        &mut self,
        levels: impl Iterator<Item = (TypeId, u64)>,
        value: &Value,
        next: Option<&Element>,
    ) -> bool {
        let is_zero = value.constant == Some(0)
            || value.ty == Types::NULL
            || value.ty == Types::BRACES
            || value.is_error();
        if self.sources.origin(value.span) != Origin::User {
            return true;
        }
        for (ty, position) in levels {
            let Some((container, fields)) = container_in(self.ast, &mut self.session.types, self.sources, ty)
            else {
                continue;
            };
            let has_size = next.is_some() || position > 0;
            let is_null = self.frame.expressions.last_was_null;
            if position == 0 {
                self.frame.expressions.last_was_null = is_zero;
            }
            let is_documented = container == "Vec" && if position == 0 { has_size } else { !is_null };
            let is_empty = value.expr.is_some_and(
                |id| matches!(&self.ast.exprs[id].kind, ExprKind::Braces(all) if all.is_empty()),
            );
            if position >= fields || is_documented || (is_zero && (value.ty != Types::BRACES || is_empty)) {
                continue;
            }
            let (shown, text) = (self.session.types.show(ty), self.sources.text(value.span));
            let help = match container {
                "String" if value.is_text || self.session.types.pointee(value.ty).is_some() => {
                    format!("write `string({text})`")
                }
                "String" => "write `{}` for an empty String, or make one with `string`".into(),
                _ => format!("write `{{}}` for an empty {shown}, and add the values one by one"),
            };
            let message =
                format!("this value would go into the insides of {shown}, which braces cannot fill");
            self.frame.fault(Diagnostic::new(Code::Initialiser, value.span, message).help(help));
            return false;
        }
        true
    }
}

/// The name of the library's container that the struct is or starts with, and the number of that container's fields.
fn container_in<'s>(
    ast: &Ast,
    types: &mut Types,
    sources: &'s Sources,
    ty: TypeId,
) -> Option<(&'s str, u64)> {
    let record = types.as_record(ty)?;
    let span = types.generic_of(record).span;
    if sources.origin(span) == Origin::Library {
        let fields = types.filled_fields(record)?.len() as u64;
        return marks_of(ast, types, record).container.then(|| (sources.text(span), fields));
    }
    let first = *types.bases(record).first()?;
    container_in(ast, types, sources, first)
}
