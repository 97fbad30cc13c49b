//! Whether a type has a layout: no holes, no cycle, and a size that the target can address.

use super::Resolver;
use crate::session::Session;
use crate::types::{Field, Kind, Length, RecordId, Substitution, TypeId, Types};
use moot_syntax::collections::Map;
use moot_syntax::diagnostics::{Code, Diagnostic};
use moot_syntax::source::{Origin, Span};

impl Resolver<'_, '_> {
    /// Reports a type with a length that is known only at run time, which `what` cannot have.
    pub fn require_fixed_lengths(&mut self, ty: TypeId, span: Span, what: &str) -> bool {
        if !self.session.types.has_run_time_length(ty) {
            return true;
        }
        let message = format!(
            "{} has a length that is known only at run time, which {what} cannot have",
            self.session.types.show(ty)
        );
        let help = "use a pointer to the first element, and compute each index as in `a[row * n + column]`";
        self.frame.fault(Diagnostic::new(Code::NotConstant, span, message).help(help));
        false
    }

    /// For an instance that a generic function makes with `typeof`.
    pub fn expand_instance(&mut self, ty: TypeId, span: Span) {
        self.session
            .types
            .as_record(ty)
            .into_iter()
            .for_each(|record| self.expand(record, &mut Map::default(), span));
    }

    /// Makes every instance's fields, which makes the types that they need relevant.
    pub fn expand_instances(&mut self) {
        let mut states = Map::default();
        for ty in self.session.types.all() {
            if let Some(record) = self.session.types.as_record(ty)
                && self.session.types.is_written(ty)
            {
                self.expand(record, &mut states, self.session.types.generic_of(record).span);
            }
        }
    }

    /// Depth first, so that endless instantiation soon meets its limit.
    fn expand(&mut self, first: RecordId, states: &mut Map<RecordId, bool>, span: Span) {
        let mut waiting = vec![first];
        while let Some(record) = waiting.pop().filter(|_| self.session.within_limits(span)) {
            self.check_containment(record, states, &mut waiting);
        }
    }

    /// `states` says of each record met whether all that it holds by value has been checked.
    fn check_containment(
        &mut self,
        record: RecordId,
        states: &mut Map<RecordId, bool>,
        pointed_at: &mut Vec<RecordId>,
    ) {
        if states.contains_key(&record)
            || self.session.types.overflowed
            || moot_syntax::limits::stack_is_low()
        {
            return;
        }
        states.insert(record, false);
        let ty = self.session.types.intern(Kind::Record(record));
        self.session.declarer().complete(ty);
        let fields = self.session.types.fields(record).unwrap_or_default();
        for (at, field) in fields.iter().enumerate() {
            let stored = self.session.types.stored(field.ty);
            let inner = self.session.types.as_record(stored);
            let mut parts = vec![stored];
            while let Some(part) = parts.pop() {
                pointed_at.extend(self.session.types.as_record(part).filter(|it| !states.contains_key(it)));
                parts.extend(
                    self.session.types.as_record(part).map_or_else(
                        || self.session.types.parts(self.session.types.kind(part)),
                        |_| Vec::new(),
                    ),
                );
            }
            if let Some(inner) = inner {
                self.check_containment(inner, states, pointed_at);
            }
            let (whole, part) =
                (|this: &Self| this.session.types.show(ty), |this: &Self| this.session.types.show(stored));
            let fault = if inner.is_some_and(|it| states.get(&it) == Some(&false)) {
                let message = format!(
                    "{} contains itself{}, so it has no size",
                    part(self),
                    if stored == ty { String::new() } else { format!(", through {}", whole(self)) }
                );
                self.session.types.void_field(record, at);
                Diagnostic::new(Code::Cycle, field.span, message).help("hold it by a pointer")
            } else if self.session.declarer().is_incomplete(stored) && !self.session.stopped {
                Diagnostic::new(
                    Code::NoLayout,
                    field.span,
                    format!("a field of {} is {}, which has no layout", whole(self), part(self)),
                )
            } else if matches!(self.session.types.kind(field.ty), Kind::Array(_, Length::Unspecified))
                && (at + 1 < fields.len() || at == 0 || self.session.types.generic_of(record).is_union)
            {
                Diagnostic::new(
                    Code::Declaration,
                    field.span,
                    "an array with no length must be the last field, after others",
                )
            } else if at + 1 < fields.len()
                && !self.session.types.generic_of(record).is_union
                && self.session.types.is_flexible(self.session.types.bare(field.ty))
            {
                Diagnostic::new(
                    Code::Declaration,
                    field.span,
                    format!("{} ends in an array with no length, so it must be the last field", part(self)),
                )
            } else if self.session.types.generic_of(record).is_union
                && matches!(self.session.types.kind(field.ty), Kind::Reference(_))
            {
                Diagnostic::new(Code::Declaration, field.span, "a union cannot hold a reference")
            } else if field.name.is_none() && inner.is_some_and(|it| self.hides_owner(it, record)) {
                let message =
                    format!("an unnamed member of {0} cannot have a field named `{0}`", whole(self));
                Diagnostic::new(Code::Declaration, field.span, message)
            } else {
                continue;
            };
            self.session.types.records[record].faulty = true;
            let fault = self.blame_instantiation(fault, stored);
            self.frame.fault(fault);
        }
        states.insert(record, true);
        super::forms::check(self, record);
        let is_huge =
            |it: &Field| matches!(self.session.types.kind(it.ty), Kind::Array(_, Length::Known(1_048_576..)));
        if fields.iter().any(is_huge) {
            self.require_addressable(ty, self.session.types.generic_of(record).span);
        }
    }

    /// A field of the library's is at fault only because of the element that the user has put there.
    fn blame_instantiation(&self, fault: Diagnostic, element: TypeId) -> Diagnostic {
        match (fault.span, self.session.declarations.first_replacements.get(&element)) {
            (Some(field), Some(&span)) if self.sources.origin(field) == Origin::Library => {
                let why = if fault.code == Code::Cycle {
                    "contains this very container"
                } else {
                    "has no fixed size"
                };
                let message =
                    format!("{} {why}, so the container cannot hold it", self.session.types.show(element));
                Diagnostic::new(fault.code, span, message).help("keep pointers to it")
            }
            _ => fault,
        }
    }

    fn hides_owner(&mut self, member: RecordId, owner: RecordId) -> bool {
        let name = self.symbols.find(&self.session.types.generic_of(owner).name);
        name.is_some_and(|it| self.session.types.member(member, it).is_some())
    }

    /// Reports a type that `what` cannot have without `+`. `by_value` says that its size is needed too.
    pub fn require_layout(&mut self, ty: TypeId, span: Span, what: &str, by_value: bool) -> bool {
        if !self.frame.written.allows_holes && self.session.types.has_holes(ty) {
            let (shown, hole) = (
                self.session.types.show(ty),
                self.session.types.holes(ty).first().map_or(String::new(), |&it| self.session.types.show(it)),
            );
            let mut core = self.session.types.bare(ty);
            while let Kind::Pointer(inner) | Kind::Array(inner, _) = self.session.types.kind(core) {
                core = self.session.types.bare(inner);
            }
            let instance = self.some_instance(core).map(|instance| self.session.types.show(instance));
            let (core, is_abstract) = (self.session.types.show(core), self.session.types.is_abstract(core));
            let why = if is_abstract { "is abstract".into() } else { format!("has the hole {hole}") };
            let help = match what {
                "`sizeof`" => "measure an expression that has the type, as in `sizeof *p`".into(),
                _ => {
                    let with_plus =
                        (what != "a local typedef").then(|| format!("`{core}+` to have the type chosen"));
                    let exact = instance.map(|instance| format!("a type such as `{instance}`"));
                    match with_plus.into_iter().chain(exact).collect::<Vec<_>>() {
                        ways if ways.is_empty() => "name the type of a value, with `typeof`".into(),
                        ways => format!("write {}", ways.join(", or ")),
                    }
                }
            };
            let message = format!("{shown} has no layout, which {what} needs: {core} {why}");
            let mut diagnostic = Diagnostic::new(Code::NoLayout, span, message).help(help);
            let around = self.ast.type_names.iter().filter(|name| name.span.contains(span));
            if let Some(name) = around.min_by_key(|name| name.span.range().len())
                && matches!(what, "a variable" | "a parameter" | "a result" | "a cast")
                && !self.ast.specifiers[name.specifier].strengthened
            {
                let written = self.ast.specifiers[name.specifier].type_span;
                diagnostic = diagnostic.fix_at(written, format!("{}+", self.sources.text(written)));
            }
            self.frame.fault(diagnostic);
            return false;
        } else if by_value && self.session.declarer().is_incomplete(ty) {
            let why = if self.session.types.stored(ty) == Types::VOID { "" } else { ": it is not defined" };
            self.frame.error(
                Code::NoLayout,
                span,
                format!("{} has no layout, which {what} needs{why}", self.session.types.show(ty)),
            );
            return false;
        }
        true
    }

    /// A type with a layout that could stand where `ty` does: one of the program's, or else one that holds `int`s.
    fn some_instance(&mut self, ty: TypeId) -> Option<TypeId> {
        let mut filled = Substitution::new();
        for hole in self.session.types.holes(ty) {
            let Session { types, hierarchy, .. } = &mut *self.session;
            let below = hierarchy.below(types, hole);
            let is_own = |types: &mut Types, ty| {
                let generic = types.as_record(ty).map(|record| types.generic_of(record));
                generic.is_some_and(|it| self.sources.origin(it.span) == Origin::User && it.fields.is_some())
                    && !types.has_holes(ty)
            };
            let with = if below.contains(&Types::INT) {
                Types::INT
            } else {
                *below.iter().find(|&&ty| is_own(types, ty))?
            };
            filled.push((hole, with));
        }
        Some(self.session.types.substitute(ty, &filled))
    }

    pub(super) fn require_addressable(&mut self, ty: TypeId, span: Span) -> bool {
        let fits = self
            .session
            .declarer()
            .layout(ty)
            .is_none_or(|it| it.size >> (self.session.types.target.pointer_bytes * 8 - 1) == 0);
        if !fits {
            self.frame.error(
                Code::Declaration,
                span,
                format!("{} is too large for the target", self.session.types.show(ty)),
            );
        }
        fits
    }
}
