//! Orders the items of one C++ file, and writes it.

use super::entries::EXCEPTION_GUARD;
use super::items::{Emitter, Item, Place};
use moot_syntax::ast::GlobalId;
use moot_syntax::collections::{Map, Set};
use moot_syntax::source::FileId;

/// What units share is still no business of other libraries.
const HIDDEN: &str = "__attribute__((visibility(\"hidden\"))) ";

/// A depth-first walk that lists each item after those that it needs.
struct Walk<'w> {
    /// Whether the unit defines a function or global, and does not just declare it.
    is_here: &'w dyn Fn(Item) -> bool,
    /// The weakest needs that it follows.
    follows: Place,
    /// Whether each item met is listed yet.
    listed: Map<Item, bool>,
    order: Vec<Item>,
}

impl Emitter<'_> {
    /// `roots` and all that they need: types, then globals in their order, then functions.
    pub fn order(&mut self, roots: &[Item], is_here: &dyn Fn(Item) -> bool) -> Vec<Item> {
        let mut seen: Set<Item> = roots.iter().copied().collect();
        let (mut items, mut next) = (roots.to_vec(), 0);
        while let Some(&item) = items.get(next) {
            for &(needed, _) in &self.chunk(item).needs {
                let needed = if is_here(needed) { needed } else { declaration_of(needed) };
                items.extend(seen.insert(needed).then_some(needed));
            }
            next += 1;
        }
        items.sort_by_key(|&item| match item {
            Item::Forward(_) => (0, 0),
            Item::Record(_) | Item::Enum(_) | Item::Typedef(_) | Item::Alias(_) => (1, 0),
            Item::Assertion(_) | Item::Layout(_) | Item::RowAt(_) | Item::Prototype(_) | Item::Extern(_) => {
                (2, 0)
            }
            Item::Operator(_) | Item::Pragma(..) => (3, 0),
            Item::Global(id) => (4, self.declarations.global_ranks[id]),
            Item::Function(_) => (5, 0),
            Item::Export(_) | Item::Constant(_) => (6, 0),
            Item::Main(_) => (7, 0),
        });
        // The second walk mends what the first had to give up in a cycle.
        for follows in [Place::Early, Place::Before] {
            let mut walk = Walk { is_here, follows, listed: Map::default(), order: Vec::new() };
            for &item in items.iter() {
                self.visit(item, &mut walk);
            }
            items = walk.order;
        }
        items
    }

    fn visit(&mut self, item: Item, walk: &mut Walk) {
        match walk.listed.get(&item) {
            // A cycle of functions or of globals is broken by a declaration.
            Some(false) if declaration_of(item) != item => return self.visit(declaration_of(item), walk),
            Some(_) => return,
            None => walk.listed.insert(item, false),
        };
        for &(needed, place) in &self.chunk(item).needs {
            // Globals must not be drawn out of order by the functions that their initialisers name.
            let can_wait = matches!(needed, Item::Function(id)
                if !matches!(item, Item::Function(_) | Item::Export(_) | Item::Main(_))
                    && !self.function_of(id).storage.constexpr);
            if place >= walk.follows && needed != item {
                let is_defined = (walk.is_here)(needed) && !can_wait;
                self.visit(if is_defined { needed } else { declaration_of(needed) }, walk);
            }
        }
        walk.listed.insert(item, true);
        walk.order.push(item);
    }

    /// `is_shared` says whether other units have the function or global too.
    pub fn write_unit(&mut self, order: &[Item], is_shared: &dyn Fn(Item) -> bool) -> String {
        let declared_early: Set<GlobalId> =
            order.iter().filter_map(|it| if let Item::Extern(id) = *it { Some(id) } else { None }).collect();
        let mut text = self.preface(order);
        let namespace = self.namer.namespace.clone();
        text += &format!("\nnamespace {namespace} {{\n\n");
        let (inner, entries) = order.split_at(order.partition_point(|it| !is_entry(*it)));
        let defines = |item: &&Item| matches!(item, Item::Function(_) | Item::Assertion(_));
        let own_files: Set<FileId> =
            inner.iter().filter(defines).flat_map(|&it| self.chunk(it).files.clone()).collect();
        let (mut was_brief, mut was_outside) = (true, false);
        let borders = [format!("\nnamespace {namespace} {{\n"), format!("\n}} // namespace {namespace}\n")];
        for &item in inner {
            // The header has these declarations.
            if matches!(item, Item::Prototype(_) | Item::Extern(_)) && self.is_adopted(item) {
                continue;
            }
            let is_outside = self.chunk(item).is_outside;
            if std::mem::replace(&mut was_outside, is_outside) != is_outside {
                text += &borders[usize::from(is_outside)];
            }
            let is_brief = matches!(item, Item::Forward(_) | Item::Alias(_));
            let follows_closely = std::mem::replace(&mut was_brief, is_brief) && is_brief;
            if !follows_closely && !text.ends_with("\n\n") {
                text.push('\n');
            }
            let is_early = matches!(definition_of(item), Item::Global(id) if declared_early.contains(&id));
            let declaration = self.with_linkage(item, is_shared(definition_of(item)), is_early);
            let has_code = matches!(item, Item::Global(id) if self.effectful.contains_key(&id));
            let is_remote = self.chunk(item).files.iter().any(|it| !own_files.contains(it));
            if self.pins_lines && is_remote && !has_code {
                text.extend(declaration.split_inclusive('\n').flat_map(pinned));
            } else {
                text += &declaration;
            }
        }
        text += if was_outside { &borders[0] } else { "" };
        let is_guarded = |item: &Item| !matches!(item, Item::Main(_)) || self.options.main_symbol.is_some();
        let (exports, main) = entries.split_at(entries.partition_point(is_guarded));
        if !exports.is_empty() {
            text += &format!("\nnamespace {} {{\n", self.namer.exports_namespace);
            text += if self.may_throw { EXCEPTION_GUARD } else { "" };
            // The exports leave a shared library even where symbols are hidden by default.
            text += if self.has_visibility() { "#pragma GCC visibility push(default)\n" } else { "" };
            for &item in exports.iter() {
                text += &self.chunk(item).text;
            }
            text += if self.has_visibility() { "#pragma GCC visibility pop\n" } else { "" };
            text += "}\n";
        }
        text += &format!("\n}} // namespace {namespace}\n");
        for &item in main.iter() {
            text.extend(["\n", &self.chunk(item).text]);
        }
        text
    }

    /// `is_early` says that the unit declares the global before it defines it.
    fn with_linkage(&mut self, item: Item, is_shared: bool, is_early: bool) -> String {
        let chunk = self.chunk(item);
        let Some((before, after)) = chunk.linkage_at.map(|at| chunk.text.split_at(at)) else {
            return chunk.text.clone();
        };
        match item {
            _ if chunk.is_outside => chunk.text.clone(),
            // A `static` variable cannot be declared before it is defined.
            Item::Extern(id) | Item::Global(id) if is_early && !is_shared && !self.has_c_linkage(id) => {
                let word = if item == Item::Extern(id) { "extern " } else { "" };
                ["namespace {\n", before, word, after, "}\n"].concat()
            }
            // Straight after `extern "C"`, a definition draws a warning.
            Item::Global(id) if self.has_c_linkage(id) => {
                let word = if self.is_constant(id) { "extern " } else { "" };
                ["extern \"C\" {\n", before, word, after, "}\n"].concat()
            }
            _ => [before, &self.linkage(item, is_shared), after].concat(),
        }
    }

    fn has_visibility(&self) -> bool {
        !self.types.target.is_windows()
    }

    fn has_c_linkage(&self, id: GlobalId) -> bool {
        self.is_defined_elsewhere(id) || self.storage_of(id).extern_c
    }

    fn linkage(&mut self, item: Item, is_shared: bool) -> String {
        let (definition, hidden) = (definition_of(item), if self.has_visibility() { HIDDEN } else { "" });
        match definition {
            Item::Global(id) if self.has_c_linkage(id) => "extern \"C\" ".into(),
            Item::Function(id) if !is_shared && self.function_of(id).storage.inline => {
                "static inline ".into()
            }
            _ if !is_shared => "static ".into(),
            _ if !matches!(item, Item::Extern(_)) && self.is_repeated(definition) => {
                format!("{hidden}inline ")
            }
            // Without `extern`, a constant would be private to its unit.
            Item::Global(id) if item != definition || self.is_constant(id) => format!("{hidden}extern "),
            _ => hidden.into(),
        }
    }
}

/// A line of C++, with 1 for its number if it is a `#line`.
fn pinned(line: &str) -> [&str; 2] {
    match line.strip_prefix("#line ") {
        Some(rest) => ["#line 1", rest.trim_start_matches(|it: char| it.is_ascii_digit())],
        None => ["", line],
    }
}

fn is_entry(item: Item) -> bool {
    matches!(item, Item::Export(_) | Item::Constant(_) | Item::Main(_))
}

fn declaration_of(item: Item) -> Item {
    match item {
        Item::Function(id) => Item::Prototype(id),
        Item::Global(id) => Item::Extern(id),
        _ => item,
    }
}

pub fn definition_of(item: Item) -> Item {
    match item {
        Item::Prototype(id) => Item::Function(id),
        Item::Extern(id) => Item::Global(id),
        _ => item,
    }
}
