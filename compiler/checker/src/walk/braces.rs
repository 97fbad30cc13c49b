//! Initialisers in braces, read as C reads them.

use super::Walk;
use crate::body::{Filling, List};
use crate::types::{Field, Kind, Length, TypeId, Types};
use crate::value::Value;
use moot_syntax::ast::{Designator, Element, ExprId, ExprKind, Name, Primitive};
use moot_syntax::collections::Set;
use moot_syntax::diagnostics::{Code, Diagnostic, nearest};
use moot_syntax::limits;
use moot_syntax::source::Span;
use std::sync::Arc;

/// An aggregate that is being filled, and the part that comes next.
#[derive(Clone, Copy)]
struct Level {
    ty: TypeId,
    next: u64,
}

impl Walk<'_, '_> {
    /// Gives the type, with its length if it is an array that had none.
    pub(super) fn initialise(&mut self, value: Value, ty: TypeId) -> TypeId {
        let Some((id, ExprKind::Braces(elements))) = value.expr.map(|id| (id, &self.ast.exprs[id].kind))
        else {
            return self.initialise_plainly(value, ty);
        };
        if ty == Types::ERROR || self.session.types.is_foreign(ty) || self.is_opaque(ty) {
            self.hand_over(value);
            return ty;
        }
        match &elements[..] {
            [only]
                if only.designators.is_empty()
                    && (!self.session.types.is_aggregate(ty) || self.is_text_for(only.value, ty)) =>
            {
                let element = self.expr(only.value);
                if element.ty == Types::BRACES {
                    self.frame.error(
                        Code::Initialiser,
                        element.span,
                        format!("{} takes one pair of braces at most", self.session.types.show(ty)),
                    );
                    return ty;
                }
                self.record_single(id, ty, &element);
                self.initialise_part(element, ty)
            }
            [] if !self.session.types.is_aggregate(ty) => {
                self.record_list(id, List::of(ty), false);
                ty
            }
            _ if !self.session.types.is_aggregate(ty) => {
                self.frame.error(
                    Code::Initialiser,
                    value.span,
                    format!("{} takes one value, with no designator", self.session.types.show(ty)),
                );
                ty
            }
            _ => self.fill(id, elements, ty).unwrap_or(Types::ERROR),
        }
    }

    /// A struct of the C library, whose fields MOOT does not know.
    fn is_opaque(&mut self, ty: TypeId) -> bool {
        self.session.declarer().complete(ty);
        self.session
            .types
            .as_record(ty)
            .is_some_and(|it| self.session.types.fields(it).is_none() || self.session.types.is_faulty(ty))
    }

    fn is_text_for(&self, expr: ExprId, ty: TypeId) -> bool {
        matches!(self.ast.exprs[self.ast.bare(expr)].kind, ExprKind::Text { .. })
            && matches!(self.session.types.kind(ty), Kind::Array(element, _) if self.session.types.is_integer(self.session.types.bare(element)))
    }

    /// A plain string suits all three kinds of `char`, and any other only its own type.
    fn takes_text(&self, element: TypeId, unit: TypeId) -> bool {
        let element = self.session.types.bare(element);
        element == unit
            || (unit == Types::CHAR
                && matches!(
                    self.session.types.kind(element),
                    Kind::Primitive(Primitive::SignedChar | Primitive::UnsignedChar)
                ))
    }

    /// An initialiser that is not in braces. An array takes only a string literal.
    fn initialise_plainly(&mut self, value: Value, ty: TypeId) -> TypeId {
        let Kind::Array(element, length) = self.session.types.kind(ty) else {
            self.give(value, ty);
            return ty;
        };
        let is_text = value.expr.is_some_and(|it| self.is_text_for(it, ty));
        match (self.session.types.kind(value.ty), length) {
            (Kind::Array(unit, given), _) if is_text && self.takes_text(element, unit) => {
                match (given, length) {
                    (Length::Known(given), Length::Known(room)) if given > room => {
                        let message = format!(
                            "the string needs {given} elements with its final zero, but the array has {room}"
                        );
                        self.frame.error(Code::Initialiser, value.span, message);
                    }
                    (Length::Unspecified, Length::Unspecified) => {
                        let length = Length::Opaque(
                            self.session
                                .types
                                .foreign_named(&format!("sizeof({})", self.sources.text(value.span))),
                        );
                        return self.session.types.intern(Kind::Array(element, length));
                    }
                    (_, Length::Unspecified) => {
                        return self.session.types.intern(Kind::Array(element, given));
                    }
                    _ => {}
                }
            }
            (Kind::ForeignValue, Length::Unspecified) => {
                let length = Length::Opaque(
                    self.session.types.foreign_named(&format!("sizeof({})", self.sources.text(value.span))),
                );
                return self.session.types.intern(Kind::Array(element, length));
            }
            (Kind::Error | Kind::ForeignValue, _) => {}
            _ => self.frame.error(
                Code::Initialiser,
                value.span,
                format!("{} is initialised by a list in braces", self.session.types.show(ty)),
            ),
        }
        ty
    }

    fn initialise_part(&mut self, value: Value, declared: TypeId) -> TypeId {
        let is_reference = matches!(self.session.types.kind(declared), Kind::Reference(_));
        self.initialise(value, if is_reference { declared } else { self.session.types.bare(declared) })
    }

    /// Whether the value is certainly no constant. A list in braces must have been given its type.
    pub(super) fn is_at_run_time(&self, value: &Value) -> bool {
        let list =
            value.expr.filter(|_| value.ty == Types::BRACES).and_then(|id| self.frame.body.exprs.get(id));
        value.at_run_time || list.is_some_and(|list| list.at_run_time)
    }

    fn record_list(&mut self, id: ExprId, list: List, at_run_time: bool) {
        if !self.frame.quiet {
            self.frame.body.exprs.slot(id).get_or_insert_default().at_run_time = at_run_time;
            self.frame.body.lists.insert(id, list);
        }
    }

    /// The list has one value, which initialises the whole.
    fn record_single(&mut self, id: ExprId, ty: TypeId, value: &Value) {
        let mut list = List::of(ty);
        list.push(ty, std::iter::empty());
        self.record_list(id, list, value.at_run_time);
    }

    pub fn filled_fields(&mut self, ty: TypeId) -> Arc<[Field]> {
        self.session.declarer().complete(ty);
        self.session
            .types
            .as_record(ty)
            .and_then(|it| self.session.types.filled_fields(it))
            .unwrap_or_default()
    }

    /// The type of the part that comes next, unless the aggregate is full.
    fn part(&mut self, Level { ty, next }: Level) -> Option<TypeId> {
        self.session.declarer().complete(ty);
        self.session.types.filled_part(ty, next)
    }

    /// `None` after a fault.
    pub fn fill(&mut self, id: ExprId, elements: &[Element], ty: TypeId) -> Option<TypeId> {
        let (span, mut list) = (self.ast.exprs[id].span, List::of(ty));
        let (mut path, mut given) = (vec![Level { ty, next: 0 }], Filling::default());
        let model = self.model_for(id, ty);
        let mut by_name =
            model.and_then(|model| self.fields_by_model(model, ty, elements)).map(Vec::into_iter);
        let is_designated = by_name.is_some() || elements.iter().any(|it| !it.designators.is_empty());
        let stored = self.session.types.stored(ty);
        let has_fixed_field = self.session.declarer().has_fixed_field(stored);
        let (mut is_simple, mut length, mut at_run_time) = (true, 0, false);
        let mut named_depth = 1;
        for (at, element) in elements.iter().enumerate() {
            let value = self.expr(element.value);
            if elements.len() == 1
                && element.designators.is_empty()
                && self.session.types.whole(value.ty) == ty
                && self.session.types.as_record(ty).is_some()
            {
                self.give(Value { qualifiers: Default::default(), ..value }, ty);
                self.record_single(id, ty, &value);
                return Some(ty);
            } else if !element.designators.is_empty() {
                path = self.designate(ty, &element.designators)?;
            } else if let Some(names) = &mut by_name
                && path.clone().into_iter().skip(named_depth).all(|level| self.part(level).is_none())
                && let Some(symbol) = names.next()
            {
                path = self.designate(ty, &[Designator::Field(Name { symbol, span: value.span })])?;
                named_depth = path.len();
            }
            let part = self.next_part(&mut path, &value, !element.designators.is_empty())?;
            if !self.frame.statements.in_static_variable && self.reaches_flexible_array(&path) {
                self.frame.error(Code::Initialiser, value.span, "an array with no length at the end of a struct takes values only in a `static` or global variable");
                return None;
            }
            let next = elements.get(at + 1);
            self.check_insides(path.iter().map(|level| (level.ty, level.next)), &value, next).then_some(())?;
            if value.ty == Types::BRACES && path.len() == 1 {
                let field = self.filled_fields(ty).get(path[0].next as usize).and_then(|field| field.name);
                self.pass_model_on(id, ty, field, element.value);
            }
            is_simple &= path.len() == 1
                && path[0].next >= length
                && matches!(element.designators[..], [Designator::Field(_)]);
            length = length.max(path[0].next + 1);
            list.push(part, path.iter().map(|level| level.next));
            self.initialise_part(value, part);
            at_run_time |= value.is_open() || self.is_at_run_time(&value);
            if is_designated || has_fixed_field {
                let mut place = &mut given;
                for level in &path {
                    place.whole = None;
                    if self.session.types.is_union(level.ty) {
                        place.parts =
                            place.parts.remove(&level.next).map(|it| (level.next, it)).into_iter().collect();
                    }
                    place = place.parts.entry(level.next).or_default();
                }
                *place = Filling { whole: Some(element.value), ..Filling::default() };
            }
            self.advance(&mut path);
        }
        if has_fixed_field {
            self.check_left_out(&given, ty, span);
        }
        if is_designated && !(is_simple && (elements.len() == 1 || !self.session.types.is_union(ty))) {
            self.check_rearranged(&given, ty, span)?;
            list.rearranged = Some(Box::new(given));
        }
        if let Some(model) = model {
            self.check_fields_left_out(id, model, ty, &list);
        }
        self.record_list(id, list, at_run_time);
        Some(match self.session.types.kind(ty) {
            Kind::Array(element, Length::Unspecified) => {
                self.session.types.intern(Kind::Array(element, Length::Known(length)))
            }
            _ => ty,
        })
    }

    /// What a list leaves out is zero, which a reference cannot be.
    fn check_left_out(&mut self, given: &Filling, ty: TypeId, span: Span) {
        if given.whole.is_some() || self.session.types.is_union(ty) {
            return;
        }
        let is_array = matches!(self.session.types.kind(ty), Kind::Array(..));
        let mut next = 0;
        while let Some(part) = self.part(Level { ty, next }) {
            match given.parts.get(&next) {
                Some(inner) => self.check_left_out(inner, self.session.types.bare(part), span),
                None if matches!(self.session.types.kind(ty), Kind::Array(_, Length::Unspecified)) => return,
                None if is_array => return self.require_no_reference(part, span),
                None => self.require_no_reference(part, span),
            }
            next += 1;
        }
    }

    fn reaches_flexible_array(&mut self, path: &[Level]) -> bool {
        path.iter().any(|it| {
            self.session.types.is_flexible(it.ty) && it.next + 1 == self.filled_fields(it.ty).len() as u64
        })
    }

    /// A union takes one value.
    fn advance(&self, path: &mut [Level]) {
        if let Some(last) = path.last_mut() {
            last.next = if self.session.types.is_union(last.ty) { u32::MAX.into() } else { last.next + 1 };
        }
    }

    /// Leaves the aggregates that are full, and enters those whose braces are left out.
    fn next_part(&mut self, path: &mut Vec<Level>, value: &Value, is_designated: bool) -> Option<TypeId> {
        loop {
            let level = *path.last()?;
            let Some(part) = self.part(level) else {
                path.pop();
                if path.is_empty() || is_designated || level.next == 0 {
                    self.frame.error(
                        Code::Initialiser,
                        value.span,
                        format!("{} has no room for this value", self.session.types.show(level.ty)),
                    );
                    return None;
                }
                self.advance(path);
                continue;
            };
            let bare = self.session.types.bare(part);
            let takes_it = !self.session.types.is_aggregate(bare)
                || matches!(self.session.types.kind(part), Kind::Reference(_))
                || [bare, Types::BRACES, Types::ERROR].contains(&self.session.types.whole(value.ty))
                || (value.ty == Types::FOREIGN_VALUE && self.session.types.as_record(bare).is_some())
                || value.expr.is_some_and(|it| self.is_text_for(it, bare))
                || self.is_opaque(bare);
            if takes_it {
                // With an open value it is not yet known whether braces are left out.
                return Some(
                    if value.is_open() && matches!(self.session.types.kind(bare), Kind::Array(..)) {
                        Types::ERROR
                    } else {
                        part
                    },
                );
            }
            path.push(Level { ty: bare, next: 0 });
        }
    }

    fn designate(&mut self, mut ty: TypeId, designators: &[Designator]) -> Option<Vec<Level>> {
        let mut path = Vec::new();
        for &designator in designators {
            match (designator, self.session.types.kind(ty)) {
                (Designator::Field(name), Kind::Record(record)) => {
                    if !self.path_to_field(ty, name, &mut path) {
                        let field = &self.symbols[name.symbol];
                        let diagnostic = Diagnostic::new(
                            Code::NoField,
                            name.span,
                            format!("{} has no field `{field}`", self.session.types.show(ty)),
                        );
                        let members = self.session.types.members(record);
                        let meant =
                            nearest(field, members.iter().filter_map(|it| Some(&self.symbols[it.name?])));
                        self.frame.fault(meant.into_iter().fold(diagnostic, Diagnostic::did_you_mean));
                        return None;
                    }
                }
                (Designator::Index(index), Kind::Array(..)) => {
                    let value = self.integer_constant(index, "a designator");
                    let next = self.session.types.constant_of(&value).and_then(|it| u64::try_from(it).ok());
                    let Some(level) =
                        next.map(|next| Level { ty, next }).filter(|&it| self.part(it).is_some())
                    else {
                        let message = format!(
                            "this is not a constant index into {} that MOOT can compute",
                            self.session.types.show(ty)
                        );
                        (!value.is_error()).then(|| self.frame.error(Code::Initialiser, value.span, message));
                        return None;
                    };
                    path.push(level);
                }
                (Designator::Field(Name { span, .. }), _) => {
                    self.frame.error(
                        Code::Initialiser,
                        span,
                        format!("{} has no fields to name", self.session.types.show(ty)),
                    );
                    return None;
                }
                (Designator::Index(index), _) => {
                    self.frame.error(
                        Code::Initialiser,
                        self.ast.exprs[index].span,
                        format!("{} is not an array", self.session.types.show(ty)),
                    );
                    return None;
                }
            }
            let part = self.part(*path.last()?)?;
            ty = self.session.types.bare(part);
        }
        Some(path)
    }

    /// The field may be inside unnamed members.
    fn path_to_field(&mut self, ty: TypeId, name: Name, path: &mut Vec<Level>) -> bool {
        for (at, field) in self.filled_fields(ty).iter().enumerate() {
            path.push(Level { ty, next: at as u64 });
            if field.name == Some(name.symbol)
                || (field.name.is_none() && self.path_to_field(self.session.types.bare(field.ty), name, path))
            {
                return true;
            }
            path.pop();
        }
        false
    }

    /// Whether the list can be given by position, as C++ needs it.
    fn check_rearranged(&mut self, given: &Filling, ty: TypeId, span: Span) -> Option<()> {
        let mut next = 0;
        for (&at, part) in &given.parts {
            if self.session.types.is_union(ty) && at > 0 && self.filled_fields(ty)[at as usize].name.is_none()
            {
                let message = "C++ cannot initialise an unnamed member of a union unless it is the first";
                self.frame.error(Code::Initialiser, span, message);
                return None;
            } else if !self.session.types.is_union(ty) && at - next > limits::SKIPPED_ELEMENTS {
                let message = format!("designators may skip at most {} elements", limits::SKIPPED_ELEMENTS);
                self.frame.error(Code::Limit, span, message);
                return None;
            }
            let inner = self.part(Level { ty, next: at })?;
            self.check_rearranged(part, self.session.types.bare(inner), span)?;
            next = at + 1;
        }
        Some(())
    }

    /// Reports a type whose values need an initialiser for a reference inside them.
    pub(super) fn require_no_reference(&mut self, ty: TypeId, span: Span) {
        let (mut waiting, mut seen) = (vec![ty], Set::default());
        while let Some(part) = waiting.pop() {
            let stored = self.session.types.stored(part);
            if matches!(self.session.types.kind(part), Kind::Reference(_)) {
                let message = format!(
                    "this leaves a reference, {}, with nothing to refer to",
                    self.session.types.show(part)
                );
                return self.frame.error(Code::Initialiser, span, message);
            } else if self.session.declarer().has_fixed_field(stored) && seen.insert(stored) {
                let fields =
                    self.session.types.as_record(stored).and_then(|it| self.session.types.fields(it));
                waiting.extend(fields.unwrap_or_default().iter().map(|it| it.ty));
            }
        }
    }
}
