//! Which `drop` and `clone` a type has.

use super::{Calls, Selection};
use crate::instances::InstanceId;
use crate::session::Session;
use crate::types::{Kind, OverloadsId, TypeId, Types};
use crate::value::Value;
use moot_syntax::ast::{FunctionId, StatementKind};
use moot_syntax::diagnostics::{Code, Diagnostic, as_operand};
use moot_syntax::source::{Origin, Span};
use moot_syntax::symbol::Symbol;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Lifetime {
    Drop,
    Clone,
}

impl Lifetime {
    pub fn named(name: &str) -> Option<Self> {
        [Self::Drop, Self::Clone].into_iter().find(|operation| operation.name() == name)
    }

    pub fn name(self) -> &'static str {
        if self == Self::Drop { "drop" } else { "clone" }
    }

    /// How a definition for the type starts.
    fn header(self, shown: &str) -> String {
        match self {
            Self::Drop => format!("void drop({shown} &)"),
            Self::Clone => format!("{shown} clone(const {shown} &)"),
        }
    }
}

/// What a definition of `drop` or `clone` does.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Work {
    /// It is the library's default, which does nothing or copies the bytes.
    Default,
    /// It is that of an `owning struct`, or it goes to the member of a dynamic type.
    Fieldwise,
    Own,
}

impl Calls<'_, '_> {
    pub fn lifetime_set(&mut self, operation: Lifetime) -> Option<OverloadsId> {
        let symbol = self.symbols.find(operation.name())?;
        match self.caller.function {
            Some(function) => {
                self.session.declarer().functions_named(symbol, self.ast.functions[function].span)
            }
            None => Some(self.session.declarer().overload_set(symbol, None)),
        }
    }

    fn work(&mut self, function: FunctionId) -> Work {
        let declared = self.session.declarer().signature(function).parameters.first().map(|it| it.ty);
        match declared {
            _ if self.sources.origin(self.ast.functions[function].span) != Origin::Library => Work::Own,
            Some(Types::ANY) => Work::Default,
            Some(ty) if self.session.types.plain_name(ty) == "MootOwning" => Work::Fieldwise,
            _ => Work::Own,
        }
    }

    fn work_of(&mut self, instance: InstanceId) -> Work {
        let instance = &self.session.instances[instance];
        if instance.dispatch.is_some() { Work::Fieldwise } else { self.work(instance.function) }
    }

    pub fn is_default(&mut self, instance: InstanceId) -> bool {
        self.work_of(instance) == Work::Default
    }

    /// The field-by-field instance, if the call drops or clones an `owning struct` that has no definition for that.
    pub(super) fn for_owning_struct(
        &mut self,
        set: OverloadsId,
        arguments: &[Value],
        plain: &Selection,
    ) -> Option<InstanceId> {
        let &[Value { ty, qualifiers, weakened, .. }] = arguments else { return None };
        let seen_as = weakened.unwrap_or(self.session.types.whole(ty));
        if !self.session.types.is_owning(seen_as)
            || Lifetime::named(&self.session.types.overload_names[set]).is_none()
        {
            return None;
        }
        let definitions = self.definitions(set);
        let own = self.session.types.generic_id(seen_as);
        let is_own = |session: &mut Session, function| {
            let declared = session.declarer().signature(function).parameters[0].ty;
            session.types.generic_id(declared) == own
        };
        let has_own = match plain {
            &Selection::One(instance) => {
                let function = self.session.instances[instance].function;
                is_own(self.session, function)
            }
            Selection::Ambiguous(rivals) => rivals.iter().any(|&function| is_own(self.session, function)),
            Selection::Nothing => false,
            _ => true,
        };
        if has_own {
            return None;
        }
        let (function, signature) =
            definitions.all.iter().rfind(|(function, _)| self.work(*function) == Work::Fieldwise)?;
        let full = self.session.types.qualified(ty, qualifiers);
        let chosen = self.session.types.conform(signature.parameters[0].declared, full);
        Some(self.instance(*function, vec![chosen]))
    }

    /// The definition that an `owning struct` would get from a base, with that base.
    pub fn inherited_lifetime(&mut self, operation: Lifetime, value: Value) -> Option<(InstanceId, TypeId)> {
        let set = self.lifetime_set(operation)?;
        let definitions = self.definitions(set);
        let Selection::One(instance) = self.select_among(&definitions, &[value]) else { return None };
        let base = self.session.signature_of(instance).parameters[0].ty;
        let is_base = self.session.types.generic_id(base) != self.session.types.generic_id(value.ty)
            && self.is_meant_to_be(value.ty, base);
        if !is_base {
            return None;
        }
        self.session.scheduler().require(instance);
        let result = self.session.instances[instance].result.map(|it| self.session.types.bare(it));
        (operation == Lifetime::Drop || result == Some(value.ty)).then_some((instance, base))
    }

    /// The definition that takes exactly the type, and what it does.
    fn lifetime_of(&mut self, set: OverloadsId, ty: TypeId) -> Option<(InstanceId, Work)> {
        let place = self.session.types.place_of(ty);
        let Selection::One(instance) = self.select(set, &[place]) else { return None };
        let taken = self.session.instances[instance].parameters[0];
        (self.session.types.bare(taken) == ty).then(|| (instance, self.work_of(instance)))
    }

    /// Whether `drop` of such a value does anything.
    pub fn has_drop(&mut self, ty: TypeId) -> bool {
        let Some(set) = self.lifetime_set(Lifetime::Drop) else { return false };
        let key = ((set, self.caller.viewpoint), self.session.types.whole(self.session.types.bare(ty)));
        if let Some(&known) = self.session.call_memos.has_drop.get(&key) {
            return known;
        }
        let (ty, types) = (key.1, &mut self.session.types);
        let is_value = !types.has_holes(ty)
            && !types.is_faulty(ty)
            && ![Types::VOID, Types::BRACES, Types::FOREIGN_VALUE].contains(&ty);
        let has_drop = match is_value.then(|| self.lifetime_of(set, ty)).flatten() {
            None | Some((_, Work::Default)) => false,
            Some((_, Work::Fieldwise)) => {
                let place = self.session.types.place_of(ty);
                self.inherited_lifetime(Lifetime::Drop, place).is_some() || self.droppable_part(ty).is_some()
            }
            Some((instance, Work::Own)) => {
                let body = self.ast.functions[self.session.instances[instance].function].body;
                !matches!(body.map(|it| &self.ast.statements[it].kind), Some(StatementKind::Block(all)) if all.is_empty())
            }
        };
        *self.session.call_memos.has_drop.entry(key).or_insert(has_drop)
    }

    /// Whether the value or anything in it has a `drop`.
    pub fn needs_drop(&mut self, ty: TypeId) -> bool {
        self.has_drop(ty) || (!self.has_own_drop(ty) && self.droppable_part(ty).is_some())
    }

    /// The same, or a call of `drop` would draw a message.
    pub fn may_need_drop(&mut self, ty: TypeId) -> bool {
        let Some(set) = self.lifetime_set(Lifetime::Drop) else { return false };
        self.needs_drop(ty) || self.lifetime_of(set, ty).is_none()
    }

    /// An empty `drop` says that the struct owns nothing.
    fn has_own_drop(&mut self, ty: TypeId) -> bool {
        let set = self.lifetime_set(Lifetime::Drop);
        set.and_then(|set| self.lifetime_of(set, ty)).is_some_and(|(_, work)| work == Work::Own)
    }

    /// The first field of a struct that needs a `drop`, or with no name an array's element or a dynamic type's member.
    fn droppable_part(&mut self, ty: TypeId) -> Option<(Option<Symbol>, TypeId)> {
        let types = &mut self.session.types;
        let parts: Vec<(Option<Symbol>, TypeId)> = match types.kind(ty) {
            Kind::Array(..) => vec![(None, types.stored(ty))],
            _ if types.is_dynamic(ty) => {
                types.dynamic_members(ty).into_iter().map(|member| (None, member)).collect()
            }
            Kind::Record(record) if !types.is_faulty(ty) => {
                types.members(record).iter().map(|field| (field.name, types.stored(field.ty))).collect()
            }
            _ => return None,
        };
        parts.into_iter().find(|&(_, part)| {
            !matches!(self.session.types.kind(part), Kind::Reference(_)) && self.needs_drop(part)
        })
    }

    /// A warning if the type lacks the operation only because its base's has no `+`.
    pub fn uninherited_warning(&mut self, operation: Lifetime, ty: TypeId, span: Span) -> Option<Diagnostic> {
        let (base, definition) = self.unshared_base(operation, ty)?;
        let [shown, base] = [ty, base].map(|it| self.session.types.show(it));
        let message =
            format!("the `{}` of {base} has no `+`, so it is not inherited by {shown}", operation.name());
        let help = format!("write `{base}+` there, or define `{}`", operation.header(&shown));
        Some(
            Diagnostic::new(Code::Ownership, span, message)
                .note_at(definition, "it is defined here")
                .help(help),
        )
    }

    /// A base with a definition of its own that does not reach the type, and where that is.
    fn unshared_base(&mut self, operation: Lifetime, ty: TypeId) -> Option<(TypeId, Span)> {
        let (set, place) = (self.lifetime_set(operation)?, self.session.types.place_of(ty));
        let mut waiting = self.session.types.bases(self.session.types.as_record(ty)?);
        if waiting.is_empty() || matches!(self.lifetime_of(set, ty), Some((_, Work::Own))) {
            return None;
        }
        while let Some(base) = waiting.pop() {
            if let Some((instance, Work::Own)) = self.lifetime_of(set, base) {
                let function = self.session.instances[instance].function;
                let is_exact = !self.session.signature_of(instance).parameters[0].strengthened;
                // What `owning` does for the base's fields is enough unless one of them is a handle.
                let is_needed =
                    self.has_drop(base) && (!self.session.types.is_owning(ty) || self.has_handle(base));
                return (is_exact && is_needed && self.inherited_lifetime(operation, place).is_none())
                    .then(|| (base, self.ast.functions[function].name.span));
            }
            waiting.extend(
                self.session.types.as_record(base).map_or(Vec::new(), |it| self.session.types.bases(it)),
            );
        }
        None
    }

    /// Whether the struct may own something through a field that has no `drop`: it has a raw pointer, or no
    /// field with a `drop` at all.
    fn has_handle(&mut self, ty: TypeId) -> bool {
        let types = &mut self.session.types;
        let fields = types.as_record(ty).map(|record| types.members(record)).unwrap_or_default();
        fields.iter().any(|field| types.pointee(types.stored(field.ty)).is_some())
            || self.droppable_part(ty).is_none()
    }

    /// A warning if the instance is a default `drop` or `clone` that is wrong for its argument.
    pub fn lifetime_warning(
        &mut self,
        instance: InstanceId,
        arguments: &[Value],
        span: Span,
    ) -> Option<Diagnostic> {
        let (&[Value { ty, .. }], function) = (arguments, self.session.instances[instance].function) else {
            return None;
        };
        let operation = Lifetime::named(&self.symbols[self.ast.functions[function].name.symbol])?;
        let work = self.work(function);
        let ty = self.session.types.whole(ty);
        if work == Work::Own {
            return None;
        } else if self.session.types.is_dynamic(ty) {
            let mut members = self.session.types.dynamic_members(ty).into_iter();
            return members
                .find_map(|ty| self.lifetime_warning(instance, &[Value { ty, ..arguments[0] }], span));
        }
        let (shown, types) = (self.session.types.show(ty), &self.session.types);
        let record = types.as_record(ty).map(|record| types.generic_of(record));
        let can_own = record.is_some_and(|it| {
            !it.is_union && it.declaration.is_some() && self.sources.origin(it.span) == Origin::User
        });
        let generic = record.map_or(String::new(), |generic| generic.name.clone());
        let declaration = record.and_then(|it| it.declaration).map(|id| &self.ast.records[id]);
        let keyword = declaration.filter(|_| can_own).filter(|it| !it.distinct).map(|it| it.span.at_start());
        let header = operation.header(&shown);
        let effect = if operation == Lifetime::Drop { "does nothing" } else { "copies only the bytes" };
        let warn = |why: String| {
            Diagnostic::new(
                Code::Ownership,
                span,
                format!("the default `{}` of {shown} {effect}, but {why}", operation.name()),
            )
        };
        if let Some(warning) = self.uninherited_warning(operation, ty, span) {
            return Some(warning);
        } else if work == Work::Fieldwise {
            let shares = operation == Lifetime::Clone
                && self.has_own_drop(ty)
                && self.has_drop(ty)
                && self.has_handle(ty);
            let why = "it has a `drop` of its own, which both copies would get";
            return shares.then(|| warn(why.into()).help(format!("define `{header}`")));
        }
        let types = &self.session.types;
        if let Some(target) = types.pointee(ty).map(|to| types.bare(to)) {
            let is_by_hand = self.caller.function.is_none_or(|it| {
                !self.session.is_generic(it)
                    && self.sources.origin(self.ast.functions[it].span) == Origin::User
            });
            return (operation == Lifetime::Drop && is_by_hand && self.needs_drop(target)).then(|| {
                let target = format!("*{}", as_operand(self.sources.text(arguments[0].span)));
                warn("what it points at has a `drop`".into())
                    .help(format!("write `drop({target})`"))
                    .fix_at(arguments[0].span, target)
            });
        } else if (operation == Lifetime::Drop || !self.has_own_drop(ty) || self.has_drop(ty))
            && let Some((field, part)) = self.droppable_part(ty)
        {
            let part = self.session.types.show(part);
            let Some(field) = field.map(|name| &self.symbols[name]) else {
                let help =
                    format!("`{}` each element, or keep the array in an `owning struct`", operation.name());
                return Some(warn(format!("its elements are {part}, which has a `drop`")).help(help));
            };
            let help = if can_own {
                format!("write `owning struct {generic}`, or define `{header}`")
            } else {
                format!("define `{header}`")
            };
            let warning = warn(format!("its field `{field}` is {part}, which needs a `drop`")).help(help);
            return Some(keyword.into_iter().fold(warning, |warning, at| warning.fix_at(at, "owning ")));
        }
        (operation == Lifetime::Clone && self.has_drop(ty)).then(|| {
            warn("it has a `drop`, which both copies would get".into()).help(format!("define `{header}`"))
        })
    }
}
