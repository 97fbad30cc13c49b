//! Types as text: as messages show them, and as C declares them.

use super::arithmetic::PRIMITIVES;
use super::{Kind, Length, RecordId, TypeId, Types};

/// Names of instances can double with each level of nesting, so they are cut at about this length.
const LONGEST: usize = 160;

/// Starts the library's inner names. Messages show what such a name stands for, as in `Vec<Ordered>`.
const LIBRARY_PREFIX: &str = "Moot";

impl Types {
    /// The type as its user wrote it.
    pub fn show(&self, ty: TypeId) -> String {
        self.show_declaration(ty, "")
    }

    /// A declaration of `name`, with types as their user wrote them.
    pub fn show_declaration(&self, ty: TypeId, name: &str) -> String {
        self.show_within(ty, name, LONGEST)
    }

    /// A C declaration of `declarator`. `named` spells the types that are a name alone.
    pub fn declare(&self, ty: TypeId, declarator: &str, named: &mut dyn FnMut(TypeId) -> String) -> String {
        self.declare_with(ty, declarator, &mut |part| {
            (!matches!(self.kind(part), Kind::Foreign(_))).then(|| named(part))
        })
    }

    /// The same, where `named` may also give a foreign type another name than its own.
    pub fn declare_with(
        &self,
        ty: TypeId,
        declarator: &str,
        named: &mut dyn FnMut(TypeId) -> Option<String>,
    ) -> String {
        let gap = if declarator.starts_with(|it: char| it.is_alphanumeric() || it == '_') { " " } else { "" };
        let tight =
            || if declarator.starts_with(['*', '&']) { format!("({declarator})") } else { declarator.into() };
        match self.kind(ty) {
            Kind::Pointer(to) => self.declare_with(to, &format!("*{declarator}"), named),
            Kind::Reference(to) => self.declare_with(to, &format!("&{declarator}"), named),
            Kind::Qualified(inner, qualifiers) => match self.pointee(inner) {
                Some(to) => self.declare_with(
                    to,
                    &format!("*{}{gap}{declarator}", qualifiers.words().trim_end()),
                    named,
                ),
                None => format!("{}{}", qualifiers.words(), self.declare_with(inner, declarator, named)),
            },
            Kind::Strengthened(inner) => {
                let mut core = inner;
                while let Kind::Pointer(it)
                | Kind::Reference(it)
                | Kind::Qualified(it, _)
                | Kind::Array(it, _) = self.kind(core)
                {
                    core = it;
                }
                let head = self.declare_with(core, "", named);
                self.declare_with(inner, declarator, named).replacen(&head, &format!("{head}+"), 1)
            }
            Kind::Array(element, length) => {
                let length = match length {
                    Length::Known(length) => length.to_string(),
                    Length::Unspecified => String::new(),
                    Length::Hole(length) => self.show(length),
                    Length::Opaque(text) => self.foreign[text].texts.concat(),
                };
                self.declare_with(element, &format!("{}[{length}]", tight()), named)
            }
            Kind::Function(id) => {
                let function = &self.functions[id];
                let mut parameters: Vec<String> =
                    function.parameters.iter().map(|&it| self.declare_with(it, "", named)).collect();
                parameters.extend(function.variadic.then(|| "...".into()));
                self.declare_with(function.result, &format!("{}({})", tight(), parameters.join(", ")), named)
            }
            kind => {
                let name = match kind {
                    Kind::Primitive(primitive) => PRIMITIVES[primitive as usize].1.into(),
                    Kind::Constant(value) => value.to_string(),
                    Kind::Formula(id) => self.values.formulas[id].text.clone(),
                    Kind::Foreign(id) => named(ty).unwrap_or_else(|| {
                        let foreign = &self.foreign[id];
                        let arguments = foreign
                            .arguments
                            .iter()
                            .map(|&it| self.declare_with(it, "", named))
                            .chain([String::new()]);
                        foreign
                            .texts
                            .iter()
                            .zip(arguments)
                            .map(|(text, argument)| format!("{text}{argument}"))
                            .collect()
                    }),
                    _ => named(ty).unwrap_or_default(),
                };
                let has_name = declarator
                    .trim_start_matches(['*', '&', '('])
                    .starts_with(|it: char| it.is_alphabetic() || it == '_');
                format!("{name}{}{declarator}", if has_name { " " } else { "" })
            }
        }
    }

    /// A record's replacements, those of its holes first and in their order.
    pub fn arguments(&self, id: RecordId) -> Vec<(TypeId, TypeId)> {
        let (holes, replacements) = (&self.generic_of(id).holes, &self.records[id].replacements);
        let filled = holes
            .iter()
            .map(|&hole| replacements.iter().find(|(key, _)| *key == hole).copied().unwrap_or((hole, hole)));
        filled.chain(replacements.iter().copied().filter(|(key, _)| !holes.contains(key))).collect()
    }

    fn show_within(&self, ty: TypeId, name: &str, room: usize) -> String {
        self.declare(ty, name, &mut |ty| match self.kind(ty) {
            Kind::Record(id)
                if self.records[id].name.as_ref().is_none_or(|it| it.starts_with(LIBRARY_PREFIX))
                    && !self.records[id].replacements.is_empty() =>
            {
                let (generic, arguments) = (self.generic_of(id), self.arguments(id));
                let Some(room) = room.checked_sub(generic.name.len() + 2) else { return "...".into() };
                let shown = arguments.iter().map(|&(key, with)| {
                    let with = match self.is_value(with) {
                        true => self.show_value(key, with),
                        false => self.show_within(with, "", room / arguments.len()),
                    };
                    if generic.holes.contains(&key) {
                        with
                    } else {
                        format!("{with} {}", self.show_within(key, "", 0))
                    }
                });
                format!("{}<{}>", generic.name, shown.collect::<Vec<_>>().join(", "))
            }
            Kind::Abstract(_) => self.plain_name(ty).trim_start_matches(LIBRARY_PREFIX).into(),
            _ => self.plain_name(ty).into(),
        })
    }

    pub fn plain_name(&self, ty: TypeId) -> &str {
        match self.kind(ty) {
            Kind::Any => "any",
            Kind::ForeignValue => "a foreign value",
            Kind::Braces => "{...}",
            Kind::Primitive(primitive) => PRIMITIVES[primitive as usize].1,
            Kind::Abstract(id) => &self.abstract_names[id],
            Kind::Enum(id) => &self.enums[id].name,
            Kind::Bound(id) => &self.overload_names[id],
            Kind::Record(id) => self.records[id].name.as_ref().unwrap_or(&self.generic_of(id).name),
            _ => "?",
        }
    }
}
