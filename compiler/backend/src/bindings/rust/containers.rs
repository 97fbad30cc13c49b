//! What a type's operations become in Rust: `Drop`, `Clone`, iterators and a container's methods.

use super::Writer;
use super::spelling::{has_raw_pointer, identifier, referent};
use crate::bindings::{Function, NamedId, Type};
use moot_checker::exports::Container;

/// Paragraphs that each start with the conditions under which a type gets them.
const TEMPLATES: [&str; 2] = [include_str!("operations.txt"), include_str!("grids.txt")];

impl Writer<'_> {
    pub(super) fn operations(&mut self, id: NamedId) {
        let named = &self.interface.types[id];
        if named.operations.is_empty() && named.axes.is_none() {
            return;
        }
        let (facts, words) = (self.facts(id), self.words(id));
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
            let name = identifier(&self.interface.types[id].name);
            self.item(&format!("\nimpl {name} {{\n{}}}\n", super::indented(methods.trim_start())));
        }
        self.item(&traits);
    }

    /// The conditions that hold of the type.
    fn facts(&self, id: NamedId) -> Vec<&'static str> {
        let (interface, named) = (self.interface, &self.interface.types[id]);
        let has_elements = named.container.is_some() || named.axes.is_some();
        // A view is printed, compared and sent as its elements are.
        let whole = Type::Named(id);
        let contents = if named.view_axes().is_some() { &named.items[0] } else { &whole };
        // An `enum` drops and clones its member by itself.
        let as_enum = named.dynamic().filter(|_| interface.is_rust_enum(named));
        let calls_clone = !interface.is_plain(named) && as_enum.is_none_or(|dynamic| dynamic.has_own_clone);
        let facts = [
            ("drop", as_enum.is_none_or(|dynamic| dynamic.has_own_drop)),
            ("container", named.container.is_some()),
            ("raw", has_elements && named.items.iter().any(has_raw_pointer)),
            ("clone", calls_clone && interface.is_clone(&whole)),
            ("cloned_items", named.items.iter().all(|item| interface.is_clone(item))),
            ("send", interface.is_self_contained(contents)),
            ("debug", self.is_by_element(contents, &|_| true)),
            ("eq", self.is_by_element(contents, &Container::has_order)),
            ("always", true),
        ];
        let facts = facts.into_iter().filter_map(|(fact, holds)| holds.then_some(fact));
        facts.chain(named.container.map(Container::name)).chain(self.grid_facts(id)).collect()
    }

    fn takes_cursor_by_value(&self, data: &Function) -> bool {
        !matches!(data.parameters[1].ty, Type::Reference { .. })
    }

    /// Whether the type can be printed or compared, given which containers can be, element by element.
    pub(super) fn is_by_element(&self, ty: &Type, is_able: &dyn Fn(Container) -> bool) -> bool {
        self.interface.holds_throughout(ty, |ty, named| {
            match (ty.stored(), named.and_then(|it| it.container)) {
                (&Type::Named(id), Some(container)) => {
                    let has_iterator = container.is_contiguous()
                        || self.interface.types[id].axes.is_some()
                        || self.iteration(id).is_some();
                    if is_able(container) && has_iterator { None } else { Some(false) }
                }
                _ if named.is_some_and(|named| self.interface.is_rust_enum(named)) => None,
                _ => Some(self.spell_sized(ty).is_ok() && self.interface.is_transparent(ty)),
            }
        })
    }

    /// The operation, if Rust can call it.
    fn operation(&self, id: NamedId, name: &str) -> Option<&Function> {
        let function = &self.interface.functions[self.interface.types[id].operation(name)?];
        self.wrap(function).is_ok().then_some(function)
    }

    /// What each `$word` stands for. A template that has any other is left out.
    fn words(&self, id: NamedId) -> Vec<(&'static str, String)> {
        let named = &self.interface.types[id];
        let is_raw = named.items.iter().any(has_raw_pointer);
        let mut words = vec![
            ("Self", identifier(&named.name)),
            ("Iter", self.unused_name(format!("{}Iter", named.name))),
            ("unsafe", if is_raw { "unsafe" } else { "" }.into()),
        ];
        let items = ["Item", "Value"].into_iter().zip(&named.items);
        words.extend(items.filter_map(|(word, ty)| Some((word, self.spell_sized(ty).ok()?))));
        for &(name, _) in &named.operations {
            words.extend(self.operation(id, name).map(|it| (name, identifier(&it.name))));
        }
        words.extend(self.adder(id, &words).into_iter().flatten());
        words.extend(self.grid_words(id));
        words.extend(self.iteration(id).into_iter().flatten());
        words
    }

    /// The words for adding one element of any kind.
    fn adder(&self, id: NamedId, words: &[(&str, String)]) -> Option<Vec<(&'static str, String)>> {
        let adder = ["push", "push_back", "add", "put"].iter().find_map(|it| self.operation(id, it))?;
        let (element, pattern, arguments) = match &adder.parameters[1..] {
            [item] => (self.spell(&item.ty).ok()?, "item", "item"),
            _ => (fill("($Item, $Value)", words)?, "(key, value)", "key, value"),
        };
        let adder = identifier(&adder.name);
        Some(vec![
            ("adder", adder),
            ("Element", element),
            ("element", pattern.into()),
            ("arguments", arguments.into()),
        ])
    }

    /// The words for an iterator, if the type has one that is safe.
    fn iteration(&self, id: NamedId) -> Option<Vec<(&'static str, String)>> {
        let [first, done, next, data] = ["first", "done", "next", "data"].map(|it| self.operation(id, it));
        let [first, done, next, data] = [first?, done?, next?, data?];
        let mutable = [first, done, next, data].iter().any(|it| is_mutable(&it.parameters[0].ty));
        let container = self.interface.types[id].container;
        let (item, yielded) = match &data.result {
            Type::Reference { to, .. }
                if matches!(container, Some(Container::HashMap | Container::TreeMap)) =>
            {
                let [key, value] = self.interface.named(to)?.fields() else { return None };
                let pair =
                    format!("(&'a {}, &'a {})", self.spell(&key.ty).ok()?, self.spell(&value.ty).ok()?);
                (pair, "(&data.key, &data.value)")
            }
            // A user's `DATA` may refer to the cursor, or to what the next step changes.
            Type::Reference { to, .. } if container.is_none() && self.interface.is_copy(to) => {
                (self.spell(to).ok()?, "*data")
            }
            Type::Reference { to, .. } if !mutable && self.takes_cursor_by_value(data) => {
                (format!("&'a {}", self.spell(to).ok()?), "data")
            }
            Type::Void | Type::Reference { .. } => return None,
            ty => (self.spell(ty).ok().filter(|_| self.interface.is_copy(ty))?, "data"),
        };
        let cursor = |function| match self.takes_cursor_by_value(function) {
            true => "::core::ptr::read(&*self.cursor)".into(),
            false => "&mut self.cursor".into(),
        };
        Some(vec![
            ("mut", if mutable { "mut" } else { "" }.into()),
            ("Cursor", self.spell_sized(referent(&first.parameters[1].ty)).ok()?),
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
