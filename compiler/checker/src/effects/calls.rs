//! Calls: a callee's summary, told in the caller's places.

use super::Effects;
use super::flow::{Flow, Held, Write};
use super::places::{Place, Root, Site, Step};
use crate::body::{Body, Intrinsic, Referent};
use crate::instances::InstanceId;
use crate::types::{Kind, TypeId};
use moot_syntax::ast::{ExprId, ExprKind};
use moot_syntax::collections::Map;
use moot_syntax::operator::Unary;
use moot_syntax::source::Span;

impl Flow<'_, '_> {
    /// The places of the result, if the expression is a call or an overloaded operator.
    pub fn as_call(&mut self, id: ExprId, ty: TypeId) -> Option<Vec<Place>> {
        let (ast, referent) = (self.effects.ast, self.body.exprs.get(id).unwrap_or_default().referent);
        match (&ast.exprs[id].kind, referent) {
            (ExprKind::Call { arguments, .. }, Referent::Intrinsic(intrinsic)) => {
                Some(self.intrinsic(id, intrinsic, arguments))
            }
            (ExprKind::Unary(Unary::Address, _), _) => None,
            (
                ExprKind::Call { .. }
                | ExprKind::Unary(..)
                | ExprKind::Binary(..)
                | ExprKind::Assign(..)
                | ExprKind::Index(_),
                Referent::Callee { instance, .. },
            ) => {
                let callee = &self.effects.model.instances[instance];
                let function = &ast.functions[callee.function];
                let operands =
                    ast.operands_of_call(id, if function.variadic { 0 } else { callee.parameters.len() });
                let arguments: Vec<_> = operands.into_iter().map(|operand| self.value(operand)).collect();
                Some(if function.body.is_some() || callee.dispatch.is_some() {
                    self.call(instance, &arguments, (Some(id), 0)).places
                } else {
                    self.call_outside(
                        id,
                        &self.effects.symbols[function.name.symbol],
                        &callee.parameters,
                        &arguments,
                        ty,
                    )
                })
            }
            (&ExprKind::Call { callee, ref arguments }, _) => {
                Some(self.call_unnamed(id, callee, arguments, ty))
            }
            _ => None,
        }
    }

    pub fn call(&mut self, callee: InstanceId, arguments: &[Held], site: Site) -> Held {
        let (summary, instance) =
            (self.effects.summary(callee, self.instance), &self.effects.model.instances[callee]);
        if !summary.links.is_empty() || !summary.writes.is_empty() {
            for (position, (argument, &ty)) in arguments.iter().zip(&instance.parameters).enumerate() {
                let copy = self.at(Root::Argument(site, position));
                self.store(&[copy], ty, argument);
            }
        }
        // All is read before anything changes, as the summary tells of the state on entry.
        let mut known = Map::default();
        let mut links = Vec::new();
        for (&pointer, targets) in &summary.links {
            let pointers = self.translate(pointer, site, &mut known);
            for (&target, &span) in targets {
                links.push((pointers.clone(), self.translate(target, site, &mut known), span));
            }
        }
        let writes: Vec<_> =
            summary.writes.iter().map(|(&it, write)| (self.translate(it, site, &mut known), write)).collect();
        for (places, write) in writes {
            let may_release = write.may_release || !self.effects.is_users(self.span);
            self.note_writes(&places, Write { span: self.shown(write.span), may_release });
        }
        for (pointers, targets, span) in links {
            self.link(&pointers, &targets, self.shown(span));
        }
        let result = self.at(Root::Temporary(site));
        self.named(vec![result], instance.result.unwrap_or_default())
    }

    pub fn take_global_writes(&mut self, callee: InstanceId) {
        for (&place, write) in &self.effects.summary(callee, self.instance).writes {
            if self.effects.places.root(place).is_global() {
                self.note_writes(&[place], Write { span: self.shown(write.span), ..*write });
            }
        }
    }

    /// A message shows the call of a library function, and not its inside.
    fn shown(&self, inside: Span) -> Span {
        if self.effects.is_users(inside) { inside } else { self.span }
    }

    /// The caller's places for one of the callee's.
    fn translate(&mut self, place: Place, site: Site, known: &mut Map<Place, Vec<Place>>) -> Vec<Place> {
        if let Some(places) = known.get(&place) {
            return places.clone();
        }
        let places = match (self.effects.places.last(place), self.effects.places.root(place)) {
            (Some((before, step)), _) => {
                let before = self.translate(before, site, known);
                if step == Step::Pointee { self.load(&before) } else { self.step(&before, Some(step)) }
            }
            (None, Root::Parameter(position)) => vec![self.at(Root::Argument(site, position))],
            (None, Root::Result) => vec![self.at(Root::Temporary(site))],
            (None, Root::Fresh) => vec![self.at(Root::Block(site))],
            (None, _) => vec![place],
        };
        known.insert(place, places.clone());
        places
    }

    fn intrinsic(&mut self, id: ExprId, intrinsic: Intrinsic, arguments: &[ExprId]) -> Vec<Place> {
        if matches!(
            intrinsic,
            Intrinsic::Shape | Intrinsic::IsPlain | Intrinsic::IsRow | Intrinsic::NeedsDrop
        ) {
            return Vec::new();
        }
        let values: Vec<_> = arguments.iter().map(|&argument| self.value(argument)).collect();
        match (intrinsic, &values[..]) {
            (Intrinsic::Move, [value]) => return value.places.clone(),
            (Intrinsic::Construct | Intrinsic::Relocate, [place, value]) => {
                self.assign(&place.places, place.ty, value)
            }
            (Intrinsic::Destroy, [value]) => self.write(&value.places),
            (Intrinsic::DropFields, [value]) => {
                let fieldwise =
                    self.body.ownership.as_ref().and_then(|ownership| ownership.fieldwise.as_ref());
                for (name, drop) in fieldwise.into_iter().flat_map(|fieldwise| &fieldwise.fields) {
                    let field = self.field(value, *name);
                    self.call(drop.callee, &[field], (Some(id), 0));
                }
                self.write(&value.places);
            }
            _ => {}
        }
        Vec::new()
    }

    /// A call through a pointer, or of foreign code.
    fn call_unnamed(&mut self, id: ExprId, callee: ExprId, arguments: &[ExprId], ty: TypeId) -> Vec<Place> {
        let called = self.value(callee);
        let arguments: Vec<_> = arguments.iter().map(|&argument| self.value(argument)).collect();
        let pointer = self.effects.types.decayed(called.ty);
        let pointee = self.effects.types.pointee(pointer).map(|to| self.effects.types.kind(to));
        let Some(Kind::Function(function)) = pointee else {
            return self.call_foreign(id, callee, &called, &arguments, ty);
        };
        let parameters = self.effects.types.functions[function].parameters.clone();
        // Whoever passes a function as an argument answers for the globals that it writes.
        let places = &self.effects.places;
        let is_passed = |&it: &Place| {
            matches!(places.root(it), Root::Parameter(_))
                && places.last(it).is_none_or(|last| places.last(last.0).is_none() && last.1 == Step::Pointee)
        };
        let mut results = Vec::new();
        if !called.places.iter().all(is_passed) {
            for candidate in self.effects.addressed(pointer) {
                let closure = self.effects.model.instances[candidate].parameters.len() - parameters.len();
                let all: Vec<_> =
                    std::iter::repeat_n(Held::default(), closure).chain(arguments.iter().cloned()).collect();
                results.extend(self.call(candidate, &all, (Some(id), 1)).places);
            }
        }
        results.extend(self.call_outside(id, "", &parameters, &arguments, ty));
        results
    }
}

impl Effects<'_> {
    /// The functions that a pointer of this type may point at.
    fn addressed(&mut self, pointer: TypeId) -> Vec<InstanceId> {
        let (ast, model, types) = (self.ast, self.model, &mut *self.types);
        let all = self.addressed.get_or_insert_with(|| {
            let bodies = model.instances.iter().map(|instance| &instance.body);
            let bodies = bodies.chain(model.declarations.global_bodies.iter().flatten());
            let taken_in = |body: &Body| {
                let is_address = |id: ExprId| {
                    matches!(ast.exprs[id].kind, ExprKind::Unary(Unary::Address, _) | ExprKind::Cast { .. })
                };
                let explicit =
                    body.exprs.iter().filter(|&(id, _)| is_address(id)).filter_map(|(id, _)| body.callee(id));
                explicit
                    .chain(body.conversions.values().filter_map(|conversion| conversion.function))
                    .collect::<Vec<_>>()
            };
            let mut functions: Vec<_> = bodies.flat_map(|body| taken_in(body)).collect();
            functions.sort();
            functions.dedup();
            let mut by_type = Map::<TypeId, Vec<InstanceId>>::default();
            for id in functions {
                by_type.entry(model.instances[id].pointer_type(ast, types)).or_default().push(id);
            }
            by_type
        });
        all.get(&pointer).cloned().unwrap_or_default()
    }
}
