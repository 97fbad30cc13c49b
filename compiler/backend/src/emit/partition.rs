//! Splits a large program into units, so that they compile in parallel and an edit changes few.
//!
//! A function's unit depends on its own name or types alone. Small functions and constants belong
//! to no unit: each that uses them repeats them, so that they can still be inlined.
//!
//! A new line moves all that follows it in its file, and debug information records that. So where
//! nothing is inlined, each file's functions keep to a few units, away from the library's instances.
//!
//! Where no object is kept for a later build, none of that matters, and the units are made even instead.

use super::Unit;
use super::items::{Emitter, Item};
use super::unit::definition_of;
use crate::lower;
use moot_checker::instances::InstanceId;
use moot_checker::types::{Kind, TypeId};
use moot_syntax::ast::GlobalId;
use moot_syntax::collections::{Map, Set};
use moot_syntax::preprocess::HeaderKind;
use moot_syntax::source::{FileId, Origin};

/// Bytes of functions that are worth a start of the C++ compiler.
const UNIT_BYTES: usize = 24 << 10;
/// The same, where each start must also read foreign headers.
const FOREIGN_UNIT_BYTES: usize = 96 << 10;
const MOST_UNITS: usize = 32;
/// Enough that optimisers, whose time is hard to foresee, finish at about the same time.
const UNITS_PER_JOB: usize = 3;
/// Without optimisation this many times as much of the library takes as long to compile.
const UNOPTIMISED_GROWTH: usize = 2;
/// A unit of the user's functions also declares all the instances that they call.
const USER_WEIGHT: usize = 4;
/// What a function costs the C++ compiler whatever it holds, counted in calls and statements.
const FUNCTION_WEIGHT: usize = 8;
/// The most bytes in a small function, with the small functions that it calls.
const SMALL_BYTES: usize = 600;
/// What a dispatcher counts as for each of its callees.
const CASE_BYTES: usize = 10;

/// The items that each unit defines. Unit 0 has the globals, which keeps their order.
pub struct Partition(Vec<(usize, Vec<Item>)>);

impl Partition {
    /// `None` if the program is best compiled in one piece.
    pub fn new(emitter: &mut Emitter, all: &[Item]) -> Option<Self> {
        let functions = all.iter().filter(|it| matches!(it, Item::Function(_)));
        let bytes: usize = functions.map(|&it| emitter.own_bytes(it)).sum();
        let is_foreign = emitter.sources.has_foreign_headers(Origin::User);
        let unit_bytes = if is_foreign { FOREIGN_UNIT_BYTES } else { UNIT_BYTES };
        let count = bytes / unit_bytes;
        if count < 2 || emitter.includes_definitions() {
            return None;
        }
        let count = count.next_power_of_two().min(MOST_UNITS);
        let per_job = if emitter.options.optimised { UNITS_PER_JOB } else { 1 };
        let evened =
            emitter.options.single_use_jobs.map(|jobs| emitter.evened(all, count.min(per_job * jobs)));
        let mut file_bytes = Map::<FileId, usize>::default();
        for &item in all {
            if let Item::Function(id) = item {
                *file_bytes.entry(emitter.function_of(id).span.file).or_default() += emitter.own_bytes(item);
            }
        }
        let home_of = |emitter: &mut Emitter, id: InstanceId| {
            let (name, span) = (emitter.group_of(id), emitter.function_of(id).span);
            let group = hash(&name);
            if let Some(evened) = &evened {
                evened.get(&name).copied().unwrap_or(0)
            } else if emitter.options.optimised {
                1 + group % count
            } else if emitter.sources.origin(span) == Origin::User {
                let pieces = (file_bytes[&span.file] * USER_WEIGHT / unit_bytes).next_power_of_two();
                let file = hash(&emitter.sources.files[span.file].path.to_string_lossy());
                1 + count + (file + group % pieces) % count
            } else {
                1 + group % count.div_ceil(UNOPTIMISED_GROWTH)
            }
        };
        let mut homes = Map::<usize, Vec<Item>>::default();
        for &item in all {
            let home = match item {
                Item::Function(id) if !emitter.is_repeated(item) => home_of(emitter, id),
                Item::Export(index) if emitter.options.optimised => {
                    home_of(emitter, emitter.exports[index].instance)
                }
                Item::Global(_) if !emitter.is_repeated(item) => 0,
                Item::Assertion(_)
                | Item::Layout(_)
                | Item::Constant(_)
                | Item::Export(_)
                | Item::Main(_) => 0,
                _ => continue,
            };
            homes.entry(home).or_default().push(item);
        }
        let mut homes: Vec<_> = homes.into_iter().collect();
        homes.sort_by_key(|it| it.0);
        Some(Self(homes))
    }

    pub fn write(self, emitter: &mut Emitter) -> Vec<Unit> {
        let mut users = Map::<Item, usize>::default();
        let mut homes = Map::default();
        for (unit, items) in &self.0 {
            homes.extend(items.iter().map(|&it| (it, *unit)));
        }
        let mut orders = Vec::new();
        for (unit, mut roots) in self.0 {
            // The order in which the whole program reached them would change with other units.
            roots.sort_by_key(|&it| {
                if let Item::Function(id) = it { Some(emitter.function_name(id)) } else { None }
            });
            roots.extend(emitter.trailing_pragmas());
            let order = emitter.order(&roots, &|item| homes.get(&item).is_none_or(|&it| it == unit));
            let used: Set<Item> = order.iter().map(|&it| definition_of(it)).collect();
            for &it in used.iter() {
                *users.entry(it).or_default() += 1;
            }
            orders.push((unit, order));
        }
        let write = |(unit, order): (usize, Vec<Item>)| {
            let text = emitter.write_unit(&order, &|item| users.get(&item).is_some_and(|&it| it > 1));
            emitter.unit(format!("unit-{unit:02}"), text)
        };
        orders.into_iter().map(write).collect()
    }
}

impl Emitter<'_> {
    pub fn unit(&self, name: String, text: String) -> Unit {
        let reads_lines =
            ["<assert.h>", "__LINE__", "__builtin_LINE", "R\""].iter().any(|it| text.contains(it))
                || self.sources.has_foreign_headers(Origin::User);
        Unit { name, text, reads_lines }
    }

    /// Whether every unit that uses the function or global has its definition.
    pub fn is_repeated(&mut self, item: Item) -> bool {
        self.repeated_bytes(item).is_some()
    }

    fn repeated_bytes(&mut self, item: Item) -> Option<usize> {
        if let Some(&known) = self.repeated.get(&item) {
            return known;
        }
        self.repeated.insert(item, None);
        let bytes = match item {
            _ if self.is_adopted(item) => None,
            Item::Function(id) => self.small_function_bytes(id),
            Item::Global(id) => self.is_compile_time_constant(id).then_some(0),
            _ => None,
        };
        self.repeated.insert(item, bytes);
        bytes
    }

    fn small_function_bytes(&mut self, id: InstanceId) -> Option<usize> {
        let (function, own) = (self.function_of(id), self.own_bytes(Item::Function(id)));
        if self.instances[id].dispatch.is_some() {
            return (self.options.optimised && own <= SMALL_BYTES).then_some(own);
        }
        let must = function.storage.constexpr || self.has_attribute(id, "always_inline");
        let cannot = function.has_static_locals
            || !self.options.optimised
            || Some(id) == self.main
            || self.runs_unasked(id)
            || self.has_attribute(id, "noinline");
        if !must && (cannot || (own > SMALL_BYTES && !function.storage.inline)) {
            return None;
        }
        let chunk = self.chunk(Item::Function(id));
        let bytes = chunk
            .needs
            .iter()
            .filter_map(|&(it, _)| self.repeated_bytes(it))
            .fold(own, usize::saturating_add);
        (must || function.storage.inline || bytes <= SMALL_BYTES).then_some(bytes)
    }

    /// The length of the function's body as it was written, which longer names do not change.
    fn own_bytes(&self, item: Item) -> usize {
        let Item::Function(id) = item else { return 0 };
        let function = self.function_of(id);
        match &self.instances[id].dispatch {
            Some(_) => CASE_BYTES * self.instances[id].body.calls.len(),
            None => (function.span.end - function.header.end) as usize,
        }
    }

    pub fn is_constant(&self, id: GlobalId) -> bool {
        self.types.is_constant(self.global_type(id))
    }

    fn is_compile_time_constant(&mut self, id: GlobalId) -> bool {
        let storage = self.storage_of(id);
        let is_known = self.declarations.globals[id].done().is_some_and(|(_, it)| it.constant.is_some());
        if storage.extern_c || !(storage.constexpr || self.is_constant(id)) {
            return false;
        } else if storage.constexpr || is_known {
            return true;
        }
        let chunk = self.chunk(Item::Global(id));
        !self.effectful.contains_key(&id)
            && lower::global(self.program, self.types, id).preamble.is_empty()
            && chunk.needs.iter().all(|&(it, _)| match it {
                Item::Global(_) => self.is_repeated(it),
                _ => !matches!(it, Item::Extern(_)),
            })
    }

    /// The unit of each group, among `count` units that take about equally long to compile.
    fn evened(&mut self, all: &[Item], count: usize) -> Map<String, usize> {
        let (mut groups, mut weights) = (Vec::new(), Map::<String, usize>::default());
        for &item in all {
            if let Item::Function(id) = item
                && !self.is_repeated(item)
            {
                let steps = self.chunk(item).text.bytes().filter(|it| matches!(it, b'(' | b';')).count();
                let group = self.group_of(id);
                groups.extend((!weights.contains_key(&group)).then(|| group.clone()));
                *weights.entry(group).or_default() += FUNCTION_WEIGHT + steps;
            }
        }
        // Groups that were reached together tend to call one another, so each unit takes a run of them.
        let (total, mut before) = (weights.values().sum::<usize>(), 0);
        let mut units = Map::default();
        for group in groups {
            let weight = weights[&group];
            units.insert(group, (before + weight / 2) * count / total);
            before += weight;
        }
        units
    }

    /// The instances for one of the user's structs call one another, so they stay together.
    fn group_of(&mut self, id: InstanceId) -> String {
        let instance = &self.instances[id];
        let subject = instance.parameters.iter().find_map(|&it| self.innermost_record(it));
        match subject.filter(|_| self.is_generic(instance.function)) {
            Some(subject) => self.mangled(subject).into(),
            None => self.function_name(id).to_string(),
        }
    }

    fn innermost_record(&self, ty: TypeId) -> Option<TypeId> {
        let kind = self.types.kind(ty);
        let inner = self.types.parts(kind).into_iter().find_map(|it| self.innermost_record(it));
        inner.or(matches!(kind, Kind::Record(_)).then_some(ty))
    }

    /// A one-file library defines its functions wherever a macro such as `..._IMPLEMENTATION` is set.
    fn includes_definitions(&self) -> bool {
        let mut foreign = self.sources.headers.iter().filter(|it| !matches!(it.kind, HeaderKind::Known(_)));
        foreign.any(|header| {
            let is_source = |it: &std::ffi::OsStr| ["c", "cc", "cpp", "cxx"].iter().any(|known| it == *known);
            matches!(&header.kind, HeaderKind::Local(path) if path.extension().is_some_and(is_source))
                || header.macros.iter().any(|it| it.name.contains("_IMPL"))
                || !header.switches.is_empty()
        })
    }
}

/// FNV-1a, which is the same on every machine and in every release.
fn hash(text: &str) -> usize {
    let hash =
        text.bytes().fold(0x811c_9dc5_u32, |hash, it| (hash ^ u32::from(it)).wrapping_mul(0x0100_0193));
    (hash ^ hash >> 16) as usize
}
