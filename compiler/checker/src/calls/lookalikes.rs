//! Warns where a struct gets a function only because its fields happen to match, and the answer may be wrong.

use super::Calls;
use crate::instances::{Instance, InstanceId};
use crate::types::{Field, FunctionType, OverloadsId, TypeId, Types};
use crate::value::Value;
use moot_syntax::diagnostics::{Code, Diagnostic, Fix};
use moot_syntax::source::{Origin, Span};

/// Each of these goes wrong if it ignores a field.
const OF_THE_WHOLE: [&str; 5] = ["drop", "clone", "HASH", "operator==", "operator!="];
/// A message lists no more fields than this.
const LISTED: usize = 4;

impl Calls<'_, '_> {
    pub fn lookalike_warning(
        &mut self,
        set: OverloadsId,
        instance: InstanceId,
        arguments: &[Value],
        span: Span,
    ) -> Option<Diagnostic> {
        let function = self.session.instances[instance].function;
        let is_users = self.sources.origin(self.ast.functions[function].span) == Origin::User;
        // `[^T]` says that it is meant.
        if !is_users || !self.session.is_generic(function) || arguments.iter().any(|it| it.weakened.is_some())
        {
            return None;
        }
        if !self.session.call_memos.lookalikes.contains_key(&(instance, set)) {
            let signature = self.session.signature_of(instance);
            let mut strengthened = signature.parameters.iter().enumerate().filter(|(_, it)| it.strengthened);
            let warning =
                strengthened.find_map(|(at, parameter)| self.accident(set, instance, at, parameter.ty));
            self.session.call_memos.lookalikes.insert((instance, set), warning.map(Box::new));
        }
        let warning = self.session.call_memos.lookalikes[&(instance, set)].clone()?;
        Some(Diagnostic { span: Some(span), ..*warning })
    }

    /// What is wrong with the type that the parameter at `position` has become.
    fn accident(
        &mut self,
        set: OverloadsId,
        instance: InstanceId,
        position: usize,
        declared: TypeId,
    ) -> Option<Diagnostic> {
        let (function, types) = (self.session.instances[instance].function, &self.session.types);
        let (mut wanted, mut given) =
            (declared, types.whole(types.bare(self.session.instances[instance].parameters[position])));
        while let (Some(a), Some(b)) = (types.pointee(wanted), types.pointee(given)) {
            (wanted, given) = (types.bare(a), types.bare(b));
        }
        let (model, generic) = (types.as_record(wanted)?, types.generic_of(types.as_record(wanted)?));
        let (is_users, has_marks) =
            (self.sources.origin(generic.span) == Origin::User, !generic.marks.is_empty());
        if !is_users || self.is_meant_to_be(given, wanted) {
            return None;
        }
        let name = &self.symbols[self.ast.functions[function].name.symbol];
        let (own, other) = (self.session.types.show(given), self.session.types.show(wanted));
        let ignored = self.session.types.fields_beyond(given, wanted);
        let why = if OF_THE_WHOLE.contains(&name) && !ignored.is_empty() {
            format!("which ignores {}", self.list_fields(&ignored))
        } else if self.session.types.members(model).is_empty() && !has_marks {
            "which has no fields, so that every struct is below it".into()
        } else if self.session.subsumes(given, wanted)
            && self.has_other_struct(set, position, [given, wanted])
        {
            "while other structs have their own".into()
        } else {
            return None;
        };
        let message = format!("{own} gets its `{name}` from {other}, {why}");
        let header = self.header_for(instance, wanted, given);
        let other_generic = &self.session.types.generic_of(model).name;
        let diagnostic = Diagnostic::unplaced(Code::Lookalike, message)
            .label(format!("{own} is below {other} only because it has the same fields"));
        let check = format!("<check {own} subsumed by {other}>");
        Some(
            diagnostic
                .help(format!("define `{header}`, or make {other_generic} `distinct`"))
                .help(format!("if this is meant, write `{check}`"))
                .fix(Fix::Declare(check)),
        )
    }

    /// Whether the struct is an instance or an heir of `weaker`, or it or a base of it is named in a `<check>`.
    pub(super) fn is_meant_to_be(&mut self, ty: TypeId, weaker: TypeId) -> bool {
        let (types, mut waiting) = (&mut self.session.types, vec![ty]);
        let Some(weaker) = types.generic_id(weaker) else { return false };
        while let Some(record) = waiting.pop().and_then(|it| types.as_record(it)) {
            let generic = types.records[record].generic;
            if generic == weaker || self.session.declarations.stated.contains(&(generic, weaker, false)) {
                return true;
            }
            waiting.extend(types.bases(record));
        }
        false
    }

    /// Whether the program defines the name for a struct other than these, at that position.
    fn has_other_struct(&mut self, set: OverloadsId, position: usize, known: [TypeId; 2]) -> bool {
        let (definitions, types) = (self.definitions(set), &self.session.types);
        definitions.all.iter().any(|(id, signature)| {
            let mut ty = signature.parameters.get(position).map_or(Types::ERROR, |parameter| parameter.ty);
            while let Some(to) = types.pointee(ty) {
                ty = types.bare(to);
            }
            self.sources.origin(self.ast.functions[*id].span) == Origin::User
                && types.as_record(ty).is_some()
                && !known.contains(&ty)
        })
    }

    pub fn list_fields(&self, fields: &[Field]) -> String {
        let names =
            fields.iter().take(LISTED).filter_map(|field| Some(format!("`{}`", &self.symbols[field.name?])));
        let listed = names.collect::<Vec<_>>().join(", ");
        match fields.len().saturating_sub(LISTED) {
            0 => listed,
            more => format!("{listed} and {more} more"),
        }
    }

    /// The instance's header, as a definition for `given` in the place of `wanted` would have it.
    fn header_for(&mut self, instance: InstanceId, wanted: TypeId, given: TypeId) -> String {
        let signature = self.session.signature_of(instance);
        let Instance { function, ref parameters, result, .. } = self.session.instances[instance];
        let (chosen, types) = (parameters.clone(), &mut self.session.types);
        let declared = signature.parameters.iter().zip(chosen);
        let parameters = declared
            .map(
                |(it, chosen)| if it.is_open() { chosen } else { types.redirect(it.declared, wanted, given) },
            )
            .collect();
        let header = types.function(FunctionType {
            result: result.unwrap_or(Types::VOID),
            parameters,
            variadic: signature.is_variadic,
        });
        types.show_declaration(header, &self.symbols[self.ast.functions[function].name.symbol])
    }
}
