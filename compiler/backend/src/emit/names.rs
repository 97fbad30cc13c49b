//! The C++ name of each declaration. No two share one, so C++ never chooses an overload.

use super::items::{Emitter, Item};
use super::mangling::mangle;
use crate::lower::Temporary;
use moot_checker::instances::InstanceId;
use moot_checker::types::{Kind, RecordId, TypeId};
use moot_syntax::ast::*;
use moot_syntax::collections::{Map, Set};
use moot_syntax::operator::identifier_for;
use moot_syntax::preprocess::prelude;
use moot_syntax::source::Origin;
use moot_syntax::symbol::Symbol;
use std::rc::Rc;

#[derive(Default)]
pub struct Namer {
    pub namespace: String,
    /// Inside `namespace`, so that an export can have the name of the function that it calls.
    pub exports_namespace: String,
    /// Each name in use, and the last suffix that was tried on it.
    taken: Map<Rc<str>, u32>,
    items: Map<Item, Rc<str>>,
    records: Map<RecordId, RecordNames>,
    enumerators: Map<EnumeratorId, Rc<str>>,
    temporaries: Map<String, Rc<str>>,
    mangled: Map<TypeId, String>,
    /// The names that both the program and a header declare, each in a meaning of its own.
    pub own: Set<Symbol>,
    /// The names that several definitions share.
    overloaded: Set<Symbol>,
    /// The names that the program writes after `struct` or `union`.
    tags: Set<Symbol>,
}

#[derive(Clone)]
pub struct RecordNames {
    /// What follows `struct`.
    pub tag: Rc<str>,
    pub name: Rc<str>,
    /// It is a header's struct whose tag may also be a function's name, as `stat` is.
    pub needs_keyword: bool,
}

impl Emitter<'_> {
    /// Sets aside the names that other languages have chosen, and finds those that are overloaded.
    pub fn reserve_names(&mut self) {
        let mut defined = Set::default();
        for function in self.ast.functions.iter().filter(|it| it.body.is_some()) {
            if !defined.insert(function.name.symbol) {
                self.namer.overloaded.insert(function.name.symbol);
            }
        }
        let tags =
            self.ast.specifiers.iter().map(|it| if let Base::Tag(tag) = it.base { Some(tag) } else { None });
        self.namer.tags = tags.flatten().map(|it| it.symbol).collect();
        let (adopted, ast) = (&self.declarations.adopted, self.ast);
        let names = adopted.functions.keys().map(|&id| ast.functions[id].name);
        let names = names.chain(adopted.globals.iter().map(|&id| ast.globals[id].name));
        for name in names.chain(adopted.records.iter().filter_map(|&id| ast.records[id].name)) {
            self.namer.taken.insert(self.symbols[name.symbol].into(), 1);
        }
        if let Some(digest) = self.sources.digest() {
            let functions = ast.functions.iter().filter(|it| it.body.is_some()).map(|it| it.name);
            let names = functions
                .chain(ast.globals.iter().map(|it| it.name))
                .chain(ast.typedefs.iter().map(|it| it.name));
            let names = names
                .chain(ast.records.iter().filter_map(|it| it.name))
                .chain(ast.enumerators.iter().map(|it| it.name));
            let is_own = |name: &Name| {
                let text = &self.symbols[name.symbol];
                !self.sources.origin(name.span).is_outside()
                    && !digest.declaring(text).is_empty()
                    && !self.namer.taken.contains_key(text)
                    && !prelude::declares(text)
            };
            self.namer.own = names.filter(is_own).map(|name| name.symbol).collect();
        }
        let suffix = self.options.namespace_suffix.trim_matches('_');
        let namespace = if suffix.is_empty() { "moot".into() } else { format!("moot_{suffix}") };
        self.namer.namespace = self.invent(&namespace).to_string();
        self.namer.exports_namespace = self.invent("exports").to_string();
    }

    /// The name that the user gave, unless the C library or another declaration has it.
    fn claim(&mut self, name: &str) -> Rc<str> {
        if self.namer.taken.contains_key(name) || prelude::declares(name) {
            return self.invent(name);
        }
        let name: Rc<str> = name.into();
        self.namer.taken.insert(name.clone(), 1);
        name
    }

    /// `stem`, with a suffix if any name or macro in the program is spelt so.
    pub fn invent(&mut self, stem: &str) -> Rc<str> {
        let (mut name, mut suffix) = (stem.to_string(), self.namer.taken.get(stem).copied().unwrap_or(1));
        while self.namer.taken.contains_key(&*name)
            || self.symbols.find(&name).is_some()
            || self.sources.definitions.contains_key(&*name)
            || prelude::declares(&name)
            || self.sources.digest().is_some_and(|digest| digest.declares(&name))
            || KEYWORDS.contains(&&*name)
        {
            suffix += 1;
            name = format!("{stem}_{suffix}");
        }
        if let Some(last) = self.namer.taken.get_mut(stem) {
            *last = suffix;
        }
        let name: Rc<str> = name.into();
        self.namer.taken.insert(name.clone(), 1);
        name
    }

    /// A tag yields to a function or variable, and a type from inside a function to a header's names.
    fn claim_tag(&mut self, name: &str, in_function: bool) -> Rc<str> {
        let is_value = self.symbols.find(name).is_some_and(|it| self.scope.values.contains_key(&(it, None)));
        let may_hide = in_function && self.sources.has_foreign_headers(Origin::User);
        if is_value || may_hide { self.invent(name) } else { self.claim(name) }
    }

    pub fn named(&mut self, item: Item, choose: impl FnOnce(&mut Self) -> Rc<str>) -> Rc<str> {
        if let Some(known) = self.namer.items.get(&item) {
            return known.clone();
        }
        let name = choose(self);
        self.namer.items.insert(item, name.clone());
        name
    }

    pub fn mangled(&mut self, ty: TypeId) -> &str {
        self.namer.mangled.entry(ty).or_insert_with(|| mangle(self.types, ty))
    }

    pub fn function_name(&mut self, id: InstanceId) -> Rc<str> {
        self.named(Item::Function(id), |this| {
            let instance = &this.instances[id];
            let function = &this.ast.functions[instance.function];
            let (symbol, written) = (function.name.symbol, &this.symbols[function.name.symbol]);
            let is_dispatcher = instance.dispatch.is_some();
            if (function.body.is_none() && !is_dispatcher) || this.is_adopted(Item::Function(id)) {
                return written.into();
            }
            let mut name = if function.lambda().is_some() { "call".into() } else { identifier_for(written) };
            // A call would find a header's namesake through its arguments.
            if this.namer.own.contains(&symbol)
                && !is_dispatcher
                && name == written
                && !this.is_generic(instance.function)
            {
                return this.invent(written);
            }
            let is_alone =
                !is_dispatcher && !this.namer.overloaded.contains(&symbol) && !this.is_also_outside(symbol);
            if is_alone && name == written && !this.is_generic(instance.function) {
                return this.claim(written);
            }
            for &parameter in &instance.parameters {
                name.push('_');
                name += this.mangled(this.types.bare(parameter));
            }
            // The parameters may leave a hole to the result.
            if instance.result.is_some() && this.binds_by_result(instance.function) {
                name.push_str("_to_");
                name += this.mangled(instance.result.unwrap_or_default());
            }
            if name == written { this.claim(written) } else { this.invent(&name) }
        })
    }

    /// Whether the C library, a header or another language has a function of this name too.
    fn is_also_outside(&self, symbol: Symbol) -> bool {
        let entries = self.scope.values.get(&(symbol, None)).map_or(&[][..], Vec::as_slice);
        let signature = |id: FunctionId| {
            let signature = self.declarations.signatures[id].done()?;
            Some(signature.parameters.iter().map(|it| it.ty).collect::<Vec<_>>())
        };
        let mut signatures = entries.iter().filter_map(|entry| match *entry {
            moot_checker::declarations::ValueEntry::Function(id) => signature(id),
            _ => None,
        });
        let first = signatures.next();
        prelude::declares(&self.symbols[symbol]) || signatures.any(|it| Some(&it) != first.as_ref())
    }

    pub fn is_generic(&self, id: FunctionId) -> bool {
        self.declarations.signatures[id].done().is_some_and(|it| it.is_generic)
    }

    fn binds_by_result(&self, id: FunctionId) -> bool {
        let signature = self.declarations.signatures[id].done();
        signature
            .is_some_and(|it| it.result.holes & !it.parameters.iter().fold(0, |all, it| all | it.holes) != 0)
    }

    pub fn global_name(&mut self, id: GlobalId) -> Rc<str> {
        self.named(Item::Global(id), |this| {
            let name = &this.symbols[this.ast.globals[id].name.symbol];
            if this.is_defined_elsewhere(id) || this.is_adopted(Item::Global(id)) {
                name.into()
            } else {
                this.claim(name)
            }
        })
    }

    pub fn typedef_name(&mut self, id: TypedefId) -> Rc<str> {
        self.named(Item::Typedef(id), |this| this.claim(&this.symbols[this.ast.typedefs[id].name.symbol]))
    }

    pub fn alias_name(&mut self, ty: TypeId) -> Rc<str> {
        self.named(Item::Alias(ty), |this| {
            let stem = match this.types.kind(ty) {
                Kind::Bound(id) => format!("{}_function", identifier_for(&this.types.overload_names[id])),
                Kind::Reference(_) => format!("{}_ref", mangle(this.types, ty)),
                _ => mangle(this.types, ty),
            };
            this.invent(&stem)
        })
    }

    pub fn enum_name(&mut self, id: EnumId) -> Rc<str> {
        self.named(Item::Enum(id), |this| match this.types.enums[id].name.clone() {
            // Named after its first enumerator, it keeps its name when other enums come and go.
            name if name.contains(' ') => {
                let first = this.ast.enums[id].enumerators.clone().next();
                let first =
                    first.map_or("empty", |it| &this.symbols[this.ast.enumerators[it as usize].name.symbol]);
                this.invent(&format!("{first}_enum"))
            }
            name => this.claim_tag(&name, this.ast.enums[id].in_function),
        })
    }

    pub fn enumerator_name(&mut self, id: EnumeratorId) -> Rc<str> {
        if !self.namer.enumerators.contains_key(&id) {
            let Enumerator { name, of, .. } = self.ast.enumerators[id];
            let name = match self.ast.enums[of].in_function {
                true => self.claim_tag(&self.symbols[name.symbol], true),
                false => self.claim(&self.symbols[name.symbol]),
            };
            self.namer.enumerators.insert(id, name);
        }
        self.namer.enumerators[&id].clone()
    }

    pub fn temporary_name(&mut self, Temporary(stem, number): Temporary) -> Rc<str> {
        let stem = format!("{}{stem}_{number}", self.out.temporary_prefix);
        if let Some(known) = self.namer.temporaries.get(&stem) {
            return known.clone();
        }
        let name = self.invent(&stem);
        self.namer.temporaries.insert(stem, name.clone());
        name
    }

    pub fn record_names(&mut self, id: RecordId) -> RecordNames {
        if !self.namer.records.contains_key(&id) {
            let names = self.choose_record_names(id);
            self.namer.records.insert(id, names);
        }
        self.namer.records[&id].clone()
    }

    fn choose_record_names(&mut self, id: RecordId) -> RecordNames {
        let (record, generic) = (&self.types.records[id], self.types.generic_of(id));
        let declaration = generic.declaration.map(|it| &self.ast.records[it]);
        let in_function = declaration.is_some_and(|it| it.in_function);
        let declared = match declaration {
            _ if !record.replacements.is_empty() || generic.closure.is_some() => None,
            Some(declaration) => declaration.name.map(|it| self.symbols[it.symbol].to_string()),
            None => Some(generic.name.clone()),
        };
        let (tag, name) = (declared.or(record.tag.clone()).or(record.name.clone()), record.name.clone());
        if let Some(tag) = tag.clone().filter(|_| self.is_adopted(Item::Record(id))) {
            return RecordNames { name: tag.as_str().into(), tag: tag.into(), needs_keyword: false };
        } else if generic.is_external {
            let tag: Rc<str> = tag.as_deref().unwrap_or(&generic.name).into();
            let needs_keyword = self.symbols.find(&tag).is_some_and(|it| self.namer.tags.contains(&it));
            return RecordNames { name: tag.clone(), tag, needs_keyword };
        }
        let ty = self.types.intern(Kind::Record(id));
        if self.types.is_row(ty) {
            let name = self.invent(&mangle(self.types, ty));
            return RecordNames { tag: self.invent(&format!("{name}_cells")), name, needs_keyword: false };
        }
        let chosen = match &tag {
            Some(tag) => self.claim_tag(tag, in_function),
            None => self.invent(&mangle(self.types, ty)),
        };
        let name = name.filter(|it| Some(it) != tag.as_ref()).map_or(chosen.clone(), |it| self.claim(&it));
        RecordNames { tag: chosen, name, needs_keyword: false }
    }
}

/// Those that joining words with `_` can spell.
const KEYWORDS: [&str; 10] = [
    "and_eq",
    "char16_t",
    "char32_t",
    "const_cast",
    "dynamic_cast",
    "not_eq",
    "or_eq",
    "static_cast",
    "thread_local",
    "wchar_t",
];
