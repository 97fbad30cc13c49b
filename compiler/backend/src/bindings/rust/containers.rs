//! What a type's operations become in Rust: `Drop`, `Clone`, iterators and a container's methods.

use super::Writer;
use super::spelling::{has_raw_pointer, identifier};
use crate::bindings::{ADDERS, Field, Function, NamedId, Slice, Type};
use moot_checker::exports::Container;
use moot_syntax::ast::Elements;

/// Paragraphs that each start with the conditions under which a type gets them.
const TEMPLATES: [&str; 2] = [include_str!("operations.txt"), include_str!("grids.txt")];

/// What the iterator of a map yields.
const PAIR: &str = "(&data.key, &data.value)";

impl Writer<'_> {
    pub(super) fn operations(&mut self, id: NamedId) {
        let named = &self.interface.types[id];
        if named.operations.is_empty() && named.axes.is_none() {
            return;
        }
        let (facts, mut words) = (self.facts(id), self.words(id));
        let signatures = self.signature_words(id);
        words.extend(signatures.iter().map(|(word, meaning)| (word.as_str(), meaning.clone())));
        let (mut methods, mut traits) = (String::new(), String::new());
        for paragraph in TEMPLATES.iter().flat_map(|file| file.split("\n? ").skip(1)) {
            let (conditions, template) = paragraph.split_once('\n').unwrap_or_default();
            let holds = |condition: &str| match condition.strip_prefix('!') {
                Some(fact) => !facts.contains(&fact),
                None => condition.split('|').any(|it| facts.contains(&it)),
            };
            if let Some(text) = conditions.split(' ').all(holds).then(|| fill(template, &words)).flatten() {
                let is_method =
                    template.lines().any(|it| it.starts_with("pub $unsafe ") || it.starts_with("pub fn "));
                *(if is_method { &mut methods } else { &mut traits }) += &format!("\n{text}");
            }
        }
        if !methods.is_empty() {
            self.add_methods(id, &methods);
        }
        self.reserve_methods(id, &(methods + &traits));
        self.item(&traits);
    }

    /// The conditions that hold of the type.
    fn facts(&self, id: NamedId) -> Vec<&'static str> {
        let (interface, named) = (self.interface, &self.interface.types[id]);
        let elements = named.container.map_or(Elements::Hidden, |container| container.elements);
        let result_of = |name| self.operation(id, name).map(|function| &function.result);
        // A view is printed, compared and sent as its elements are.
        let whole = Type::Named(id);
        let contents = if named.view_axes().is_some() { &named.items[0] } else { &whole };
        // An `enum` drops and clones its member by itself.
        let as_enum = named.dynamic().filter(|_| interface.is_rust_enum(named));
        let calls_clone = !interface.is_plain(named) && as_enum.is_none_or(|dynamic| dynamic.has_own_clone);
        let facts = [
            ("drop", as_enum.is_none_or(|dynamic| dynamic.has_own_drop)),
            ("container", named.container.is_some()),
            ("raw", self.has_raw_elements(id)),
            ("clone", calls_clone && interface.is_clone(&whole)),
            ("cloned_items", named.items.iter().all(|item| interface.is_clone(item))),
            ("send", interface.is_self_contained(contents)),
            ("debug", self.is_by_element(contents, &|_| true)),
            ("eq", self.is_by_element(contents, &|container| container.has_order)),
            ("Grid", named.container.is_some_and(|container| container.is_grid)),
            ("slice", self.slice_words(id).is_some()),
            ("mutable_slice", matches!(elements, Elements::Slice { is_mutable: true, .. })),
            ("columns", elements == Elements::Columns),
            ("text", result_of("c_str").is_some()),
            ("pairs", self.iteration(id).is_some_and(|words| words.contains(&("yielded", PAIR.into())))),
            ("set", result_of("add").is_some() && named.slice.is_none()),
            ("has_get", result_of("get").is_some()),
            ("has_remove", result_of("remove").is_some()),
            ("changes_values", matches!(result_of("get"), Some(Type::Pointer { constant: false, .. }))),
            ("lends_by_index", matches!(result_of("at"), Some(Type::Reference { .. }))),
            ("always", true),
        ];
        let facts = facts.into_iter().filter_map(|(fact, holds)| holds.then_some(fact));
        facts.chain(self.grid_facts(id)).collect()
    }

    fn has_raw_elements(&self, id: NamedId) -> bool {
        let named = &self.interface.types[id];
        let operations = named.operations.iter().filter(|(name, _)| *name != "append");
        let mut taken = operations.flat_map(|&(_, at)| &self.interface.functions[at].parameters);
        (named.container.is_some() || named.axes.is_some())
            && (named.items.iter().chain(self.slice_element(id)).any(has_raw_pointer)
                || taken.any(|it| ["item", "key", "value"].contains(&&*it.name) && has_raw_pointer(&it.ty)))
    }

    fn takes_cursor_by_value(&self, data: &Function) -> bool {
        !matches!(data.parameters[1].ty, Type::Reference { .. })
    }

    /// Whether the type can be printed or compared, given which containers can be, element by element.
    pub(super) fn is_by_element(&self, ty: &Type, is_able: &dyn Fn(Container) -> bool) -> bool {
        self.interface.holds_throughout(ty, |ty, named| {
            match (ty.stored(), named.and_then(|it| it.container)) {
                (&Type::Named(id), Some(container)) => {
                    let has_iterator = self.slice_words(id).is_some()
                        || container.is_grid
                        || (self.iteration(id).is_some() && !self.iterates_mutably(id));
                    if is_able(container) && has_iterator && self.yields_its_items(id) {
                        None
                    } else {
                        Some(false)
                    }
                }
                _ if named.is_some_and(|named| self.interface.is_rust_enum(named)) => None,
                _ => Some(self.spell_sized(ty).is_ok() && self.interface.is_transparent(ty)),
            }
        })
    }

    /// Whether what can be done with the types in a container's holes can be done with what its iterator yields.
    fn yields_its_items(&self, id: NamedId) -> bool {
        let named = &self.interface.types[id];
        let is_item = |ty: &Type| named.items.contains(ty) || self.interface.is_transparent(ty);
        let Some(data) = self.operation(id, "data").map(|data| data.result.referent()) else {
            return self.slice_element(id).is_none_or(is_item);
        };
        is_item(data) || self.entry(id, data).is_some_and(|entry| entry.iter().all(|part| is_item(&part.ty)))
    }

    /// The key and the value, if the container is a map and yields them as the type `data`.
    fn entry(&self, id: NamedId, data: &Type) -> Option<&[Field; 2]> {
        let fields: &[Field; 2] = self.interface.named(data)?.fields().try_into().ok()?;
        let is_map = self.interface.types[id].operation("put").is_some();
        (is_map && fields[0].name == "key" && fields[1].name == "value").then_some(fields)
    }

    /// The operation, if Rust can call it.
    fn operation(&self, id: NamedId, name: &str) -> Option<&Function> {
        let function = &self.interface.functions[self.interface.types[id].operation(name)?];
        self.wrap(function).is_ok().then_some(function)
    }

    /// What each `$word` stands for. A template that has any other is left out.
    fn words(&self, id: NamedId) -> Vec<(&'static str, String)> {
        let named = &self.interface.types[id];
        let is_raw = self.has_raw_elements(id);
        let mut words = vec![
            ("Self", identifier(&named.name)),
            ("Iter", self.unused_name(format!("{}Iter", named.name))),
            ("unsafe", if is_raw { "unsafe" } else { "" }.into()),
        ];
        words.extend(named.items.first().and_then(|ty| Some(("Item", self.spell_sized(ty).ok()?))));
        for &(name, _) in &named.operations {
            words.extend(self.operation(id, name).map(|it| (name, identifier(&it.name))));
        }
        words.extend(self.adder(id).into_iter().flatten());
        words.extend(self.slice_words(id).into_iter().flatten());
        words.extend(self.grid_words(id));
        words.extend(self.iteration(id).into_iter().flatten());
        words
    }

    /// For an operation such as `put`: `put_1` and `put_2` are the types after the container, `put_result` is that
    /// of the result, and `put_target` what the result refers to or points at.
    fn signature_words(&self, id: NamedId) -> Vec<(String, String)> {
        let mut words = Vec::new();
        for &(name, _) in &self.interface.types[id].operations {
            let Some(function) = self.operation(id, name) else { continue };
            let is_shared = !function.parameters.first().is_some_and(|first| is_mutable(&first.ty));
            let mut add = |suffix: &str, ty: &Type| {
                let spelt = match ty {
                    Type::Reference { to, constant } => self.spell_reference(to, *constant || is_shared, ""),
                    _ => self.spell(ty),
                };
                words.extend(spelt.map(|spelt| (format!("{name}_{suffix}"), spelt)));
            };
            for (position, parameter) in function.parameters.iter().enumerate().skip(1) {
                add(&position.to_string(), &parameter.ty);
            }
            add("result", &function.result);
            if let Type::Pointer { to, .. } | Type::Reference { to, .. } = &function.result
                && self.spell_sized(to).is_ok()
            {
                add("target", to);
            }
        }
        words
    }

    /// `None` unless the container is a slice whose fields Rust sees.
    fn slice_element(&self, id: NamedId) -> Option<&Type> {
        let named = &self.interface.types[id];
        let Slice { at, item, .. } = named.slice.as_ref()?;
        let Type::Pointer { to, .. } = &named.fields().iter().find(|field| field.name == *at)?.ty else {
            return None;
        };
        Some(item.and_then(|item| named.items.get(item)).unwrap_or(to))
    }

    /// The words for a container that is a slice, if Rust can hold its elements.
    fn slice_words(&self, id: NamedId) -> Option<[(&'static str, String); 3]> {
        let Slice { at, size, .. } = self.interface.types[id].slice.as_ref()?;
        let element = self.spell_sized(self.slice_element(id)?).ok()?;
        Some([("Slot", element), ("start", identifier(at)), ("count", identifier(size))])
    }

    /// The words for adding one element of any kind.
    fn adder(&self, id: NamedId) -> Option<Vec<(&'static str, String)>> {
        let adder = ADDERS.iter().find_map(|it| self.operation(id, it))?;
        let spell = |at: usize| self.spell(adder.parameters[at].ty.referent()).ok();
        let borrow =
            |at: usize| if matches!(adder.parameters[at].ty, Type::Reference { .. }) { "&" } else { "" };
        let (element, pattern, arguments) = match adder.parameters.len() {
            2 => (spell(1)?, "item", format!("{}item", borrow(1))),
            _ => (
                format!("({}, {})", spell(1)?, spell(2)?),
                "(key, value)",
                format!("{}key, {}value", borrow(1), borrow(2)),
            ),
        };
        let adder = identifier(&adder.name);
        Some(vec![
            ("adder", adder),
            ("Element", element),
            ("element", pattern.into()),
            ("arguments", arguments),
        ])
    }

    fn iterates_mutably(&self, id: NamedId) -> bool {
        let mut steps =
            ["first", "done", "next", "data"].into_iter().filter_map(|name| self.operation(id, name));
        steps.any(|step| is_mutable(&step.parameters[0].ty))
    }

    /// The words for an iterator, if the type has one that is safe.
    fn iteration(&self, id: NamedId) -> Option<Vec<(&'static str, String)>> {
        let [first, done, next, data] = ["first", "done", "next", "data"].map(|it| self.operation(id, it));
        let [first, done, _, data] = [first?, done?, next?, data?];
        let (named, mutable) = (&self.interface.types[id], self.iterates_mutably(id));
        let lends = !mutable && self.takes_cursor_by_value(data);
        let (item, yielded) = match &data.result {
            Type::Reference { to, .. } if lends && self.entry(id, to).is_some() => {
                let [key, value] = self.entry(id, to)?;
                let pair =
                    format!("(&'a {}, &'a {})", self.spell(&key.ty).ok()?, self.spell(&value.ty).ok()?);
                (pair, PAIR)
            }
            // A user's `DATA` may refer to the cursor, or to what the next step changes.
            Type::Reference { to, .. }
                if (named.container.is_none() || !lends) && self.interface.is_copy(to) =>
            {
                (self.spell(to).ok()?, "*data")
            }
            Type::Reference { to, .. } if lends => (format!("&'a {}", self.spell(to).ok()?), "data"),
            Type::Void | Type::Reference { .. } => return None,
            ty => (self.spell(ty).ok().filter(|_| self.interface.is_copy(ty))?, "data"),
        };
        let cursor = |function| match self.takes_cursor_by_value(function) {
            true => "::core::ptr::read(&*self.cursor)".into(),
            false => "&mut self.cursor".into(),
        };
        Some(vec![
            ("mut", if mutable { "mut" } else { "" }.into()),
            ("Cursor", self.spell_sized(first.parameters[1].ty.referent()).ok()?),
            ("Yielded", item),
            ("yielded", yielded.into()),
            ("done_cursor", cursor(done)),
            ("data_cursor", cursor(data)),
        ])
    }
}

fn is_mutable(ty: &Type) -> bool {
    matches!(ty, Type::Reference { constant: false, .. })
}

fn fill(template: &str, words: &[(&str, String)]) -> Option<String> {
    let mut parts = template.split('$');
    let mut text = String::from(parts.next()?);
    for part in parts {
        let (word, rest) = part.split_at(part.find(|it: char| !it.is_alphanumeric() && it != '_')?);
        let (_, meaning) = words.iter().find(|(it, _)| *it == word)?;
        text.extend([meaning.as_str(), if meaning.is_empty() { rest.trim_start() } else { rest }]);
    }
    Some(text)
}
