//! The one namespace that a program's files share.

use super::Declarer;
use super::functions::Family;
use super::headers;
use super::privacy::Privacy;
use crate::overloads::Viewpoint;
use crate::session::Session;
use crate::types::{OverloadsId, TypeId, Types};
use moot_syntax::ast::*;
use moot_syntax::collections::{Map, Set};
use moot_syntax::diagnostics::{Code, Diagnostic};
use moot_syntax::source::{FileId, Origin, Span};
use moot_syntax::symbol::Symbol;
use std::sync::Arc;

#[derive(Default)]
pub struct Names {
    /// By name, whether it is a tag, and who declares it.
    pub types: Map<(Symbol, bool, Home), TypeEntry>,
    /// The files that define a type, for each name that several do.
    pub(super) contested: Map<Symbol, Vec<FileId>>,
    /// By name, and by the file that a `static` one is private to.
    pub values: Map<(Symbol, Option<FileId>), Vec<ValueEntry>>,
    /// The names of the copies that instantiations make.
    pub copies: Map<Symbol, TypeId>,
    /// `struct X` with no definition.
    pub(crate) incomplete: Map<Symbol, TypeId>,
    /// Functions that a definition or a prototype calls `static`.
    pub(crate) private: Set<(Symbol, FileId)>,
    /// The definitions of each protocol operation, `static` ones included.
    pub(crate) operations: Map<Symbol, Vec<FunctionId>>,
    /// The name of each set of overloads, and the file whose `static` functions it has.
    pub(crate) sets: Vec<(Symbol, Option<FileId>)>,
    /// The sets that have one function alone, whatever others have its name.
    pub(crate) sole: Map<OverloadsId, FunctionId>,
    sole_ids: Map<FunctionId, OverloadsId>,
    set_ids: Map<(Symbol, Option<FileId>), OverloadsId>,
    pub(super) by_name: Option<Map<Symbol, Arc<[FunctionId]>>>,
    pub(super) families: Map<Symbol, Family>,
    pub(crate) privacy: Privacy,
    /// The names that any file has a `static` function of.
    pub(crate) private_names: Set<Symbol>,
    meanings: Map<(Symbol, FileId), Option<Meaning>>,
    pub(super) foreign: [bool; 2],
    foreign_macro_uses: Vec<Span>,
    /// Words in text that has a syntax error.
    pub(super) damaged: Set<Symbol>,
    pub(super) suggestions: usize,
}

/// Who declares a type.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Home {
    /// The program or the container library. For a contested name this is the first file's.
    Program,
    /// One of the files that define a contested name.
    File(FileId),
    /// The container library's own holes.
    Library,
    /// The container library's types that give way to any other of their name.
    Fallback,
    CLibrary,
    Header,
}

impl Home {
    pub fn of(origin: Origin) -> Self {
        match origin {
            Origin::User | Origin::Library => Self::Program,
            Origin::Prelude => Self::CLibrary,
            Origin::Header => Self::Header,
        }
    }
}

impl Names {
    /// An ordinary name may also mean a tag.
    pub fn type_in(&self, home: Home, symbol: Symbol, is_tag: bool) -> Option<TypeEntry> {
        let ordinary = (!is_tag).then(|| self.types.get(&(symbol, false, home))).flatten();
        ordinary.or_else(|| self.types.get(&(symbol, true, home))).copied()
    }

    /// The set that has the function alone.
    pub(crate) fn only(
        &mut self,
        types: &mut Types,
        function: FunctionId,
        name: Symbol,
        shown: &str,
    ) -> OverloadsId {
        *self.sole_ids.entry(function).or_insert_with(|| {
            types.overload_names.push(shown.into());
            let set = OverloadsId::push(&mut self.sets, (name, None));
            self.sole.insert(set, function);
            set
        })
    }

    pub(super) fn is_contested(&self, name: Option<Name>) -> bool {
        name.is_some_and(|name| self.contested.contains_key(&name.symbol))
    }

    pub(super) fn has_type_or_value(&self, symbol: Symbol) -> bool {
        self.values.contains_key(&(symbol, None))
            || [Home::Program, Home::CLibrary].iter().any(|&home| self.type_in(home, symbol, false).is_some())
    }

    /// Whether it stands in the arguments of a macro that is left to the C++ compiler.
    pub fn is_in_foreign_macro(&self, span: Span) -> bool {
        let uses = &self.foreign_macro_uses;
        uses[..uses.partition_point(|it| *it <= span)].last().is_some_and(|it| it.contains(span))
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum TypeEntry {
    Typedef(TypedefId),
    Abstract(AbstractId),
    Record(RecordDeclId),
    Enum(EnumId),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ValueEntry {
    Function(FunctionId),
    Global(GlobalId),
    Enumerator(EnumeratorId),
}

/// What a name stands for in one file's expressions.
#[derive(Clone, Copy)]
pub enum Meaning {
    Functions(OverloadsId),
    Global(GlobalId),
    Enumerator(EnumeratorId),
}

impl Declarer<'_, '_> {
    /// `file` is given if it has `static` functions of that name.
    pub fn overload_set(&mut self, symbol: Symbol, file: Option<FileId>) -> OverloadsId {
        *self.session.names.set_ids.entry((symbol, file)).or_insert_with(|| {
            self.session.types.overload_names.push(self.symbols[symbol].into());
            OverloadsId::push(&mut self.session.names.sets, (symbol, file))
        })
    }

    /// The functions of that name where `span` is, whatever variable may hide them.
    pub fn functions_named(&mut self, symbol: Symbol, span: Span) -> Option<OverloadsId> {
        match self.meaning(symbol, span) {
            Some(Meaning::Functions(set)) => Some(set),
            _ if self.namesakes(symbol).is_empty() => None,
            _ => Some(self.overload_set(symbol, None)),
        }
    }

    pub(super) fn collect_names(&mut self) {
        let ast = self.ast;
        self.session.names.privacy = Privacy::new(ast, self.sources, self.symbols);
        self.session.names.foreign =
            [Origin::User, Origin::Library].map(|origin| self.sources.has_foreign_headers(origin));
        let words = ast
            .damaged
            .iter()
            .flat_map(|&span| self.sources.text(span).split(|it: char| !it.is_alphanumeric() && it != '_'));
        self.session.names.damaged = words.filter_map(|word| self.symbols.find(word)).collect();
        if let Some(digest) = self.sources.digest() {
            self.session.names.foreign_macro_uses = headers::foreign_macro_uses(ast, self.symbols, digest);
        }
        let records =
            ast.records.iter().filter(|it| !it.in_function && !it.is_extern).filter_map(|it| it.name);
        let enums = ast.enums.iter().filter(|it| !it.in_function);
        let others = ast.typedefs.iter().map(|it| it.name).chain(ast.abstracts.iter().map(|it| it.name));
        self.session.names.contested =
            self.in_several_files(records.chain(enums.clone().filter_map(|it| it.name)).chain(others));
        let enumerators = enums
            .filter(|it| !it.is_scoped)
            .flat_map(|it| it.enumerators.clone())
            .map(|it| ast.enumerators[it as usize].name);
        let private_enumerators = self.in_several_files(enumerators);
        for id in RecordDeclId::all(&ast.records).filter(|&id| !ast.records[id].in_function) {
            ast.records[id]
                .name
                .into_iter()
                .for_each(|name| self.add_type(name, true, TypeEntry::Record(id)));
        }
        for id in EnumId::all(&ast.enums).filter(|&id| !ast.enums[id].in_function) {
            if let Some(name) = ast.enums[id].name {
                self.add_type(name, true, TypeEntry::Enum(id));
            }
            for enumerator in
                ast.enums[id].enumerators.clone().map(EnumeratorId).filter(|_| !ast.enums[id].is_scoped)
            {
                let name = ast.enumerators[enumerator].name;
                let is_private = private_enumerators
                    .get(&name.symbol)
                    .is_some_and(|files| files.contains(&name.span.file));
                self.add_value(name, is_private, ValueEntry::Enumerator(enumerator));
            }
        }
        for id in AbstractId::all(&ast.abstracts) {
            let name = ast.abstracts[id].name;
            if let Some(&record) = self.session.names.types.get(&(name.symbol, true, self.home_of(name))) {
                self.duplicate(name, self.session.type_entry_span(record));
            }
            self.add_type(name, false, TypeEntry::Abstract(id));
        }
        for id in TypedefId::all(&ast.typedefs) {
            self.add_type(ast.typedefs[id].name, false, TypeEntry::Typedef(id));
        }
        for id in FunctionId::all(&ast.functions)
            .filter(|&id| !self.session.is_left_to_cpp(id) && ast.functions[id].lambda().is_none())
            .collect::<Vec<_>>()
        {
            let Function { name, storage, .. } = ast.functions[id];
            self.session.names.private.extend(storage.is_static.then_some((name.symbol, name.span.file)));
            self.session.names.private_names.extend(storage.is_static.then_some(name.symbol));
            self.add_value(name, storage.is_static, ValueEntry::Function(id));
        }
        for id in GlobalId::all(&ast.globals) {
            self.add_value(
                ast.globals[id].name,
                ast.specifier_of(ast.globals[id].ty).storage.is_static,
                ValueEntry::Global(id),
            );
        }
    }

    /// The user's files that have each of the names that more than one has.
    fn in_several_files(&self, names: impl Iterator<Item = Name>) -> Map<Symbol, Vec<FileId>> {
        let (mut first, mut several) = (Map::default(), Map::<Symbol, Vec<FileId>>::default());
        for Name { symbol, span } in names.filter(|name| self.sources.origin(name.span) == Origin::User) {
            let first = *first.entry(symbol).or_insert(span.file);
            if first != span.file {
                several.entry(symbol).or_insert_with(|| vec![first]).push(span.file);
            }
        }
        for files in several.values_mut() {
            files.sort();
            files.dedup();
        }
        several
    }

    /// Under which the type that is declared with this name is filed.
    pub(super) fn home_of(&self, name: Name) -> Home {
        match self.sources.origin(name.span) {
            Origin::User if self.session.names.is_contested(Some(name)) => Home::File(name.span.file),
            Origin::Library if is_library_hole(&self.symbols[name.symbol]) => Home::Library,
            origin => Home::of(origin),
        }
    }

    /// A typedef may be repeated, which `check_typedefs` judges.
    fn add_type(&mut self, name: Name, is_tag: bool, entry: TypeEntry) {
        let is_fallback = matches!(entry, TypeEntry::Record(id) if self.ast.records[id].is_fallback);
        let home = if is_fallback { Home::Fallback } else { self.home_of(name) };
        let mut first = *self.session.names.types.entry((name.symbol, is_tag, home)).or_insert(entry);
        if matches!(home, Home::File(_)) {
            let shared =
                *self.session.names.types.entry((name.symbol, is_tag, Home::Program)).or_insert(entry);
            if self.sources.origin(self.session.type_entry_span(shared)) == Origin::Library {
                first = shared;
            }
        }
        if first != entry && !matches!((first, entry), (TypeEntry::Typedef(_), TypeEntry::Typedef(_))) {
            self.duplicate(name, self.session.type_entry_span(first));
        }
    }

    /// Functions may share a name, and a user's variable may hide a function of either library.
    fn add_value(&mut self, name: Name, is_static: bool, entry: ValueEntry) {
        let (key, origin) =
            ((name.symbol, is_static.then_some(name.span.file)), self.sources.origin(name.span));
        let clashes = |first: &&ValueEntry| {
            let can_share = match (**first, entry) {
                (ValueEntry::Function(_), ValueEntry::Function(_)) => true,
                (ValueEntry::Global(a), ValueEntry::Global(b)) => {
                    self.session.is_only_declared(a) || self.session.is_only_declared(b)
                }
                _ => false,
            };
            !can_share && self.sources.origin(self.value_entry_span(**first)) == origin
        };
        // Functions clash with nothing but the enumerators, which come first.
        let looked_at = if matches!(entry, ValueEntry::Function(_)) { 1 } else { usize::MAX };
        let first = self
            .session
            .names
            .values
            .get(&key)
            .and_then(|all| all.iter().take(looked_at).find(clashes))
            .map(|&it| self.value_entry_span(it));
        let type_name = self
            .session
            .names
            .types
            .get(&(name.symbol, false, Home::Program))
            .map(|&it| self.session.type_entry_span(it));
        match first.or(type_name.filter(|&it| !is_static && self.sources.origin(it) == origin)) {
            Some(first) => self.duplicate(name, first),
            None => self.session.names.values.entry(key).or_default().push(entry),
        }
    }

    pub fn duplicate(&mut self, name: Name, first: Span) {
        let (span, first) = if self.sources.origin(name.span) == Origin::User {
            (name.span, first)
        } else {
            (first, name.span)
        };
        let diagnostic = Diagnostic::new(
            Code::Duplicate,
            span,
            format!("duplicate definition of `{}`", &self.symbols[name.symbol]),
        );
        self.session.diagnostics.push(diagnostic.note_at(first, "also defined here"));
    }

    pub(super) fn value_entry_span(&self, entry: ValueEntry) -> Span {
        match entry {
            ValueEntry::Function(id) => self.ast.functions[id].name.span,
            ValueEntry::Global(id) => self.ast.globals[id].name.span,
            ValueEntry::Enumerator(id) => self.ast.enumerators[id].name.span,
        }
    }

    /// What the name means where `span` is.
    pub fn meaning(&mut self, symbol: Symbol, span: Span) -> Option<Meaning> {
        if let Some(&known) = self.session.names.meanings.get(&(symbol, span.file)) {
            return known;
        }
        let entries = |file| self.session.names.values.get(&(symbol, file)).map_or(&[][..], Vec::as_slice);
        let (own, shared, origin) = (entries(Some(span.file)), entries(None), self.sources.origin(span));
        // Variables and enumerators are at the two ends, with the functions between.
        let ends =
            |all: &[ValueEntry]| [&all[..all.len().min(4)], &all[all.len().saturating_sub(4)..]].concat();
        let distance = |&entry: &ValueEntry| {
            let home = self.sources.origin(self.value_entry_span(entry));
            (
                home != origin,
                home == Origin::Header,
                home == Origin::User,
                matches!(entry, ValueEntry::Global(id) if self.session.is_only_declared(id)),
            )
        };
        // The container library is the same whatever headers the program has.
        let is_visible = |&entry: &ValueEntry| {
            origin != Origin::Library || self.sources.origin(self.value_entry_span(entry)) != Origin::Header
        };
        let nearest = ends(if own.is_empty() { shared } else { own })
            .into_iter()
            .filter(is_visible)
            .min_by_key(distance);
        let meaning = match nearest {
            Some(ValueEntry::Global(id)) => Some(Meaning::Global(id)),
            Some(ValueEntry::Enumerator(id)) => Some(Meaning::Enumerator(id)),
            Some(ValueEntry::Function(_)) => {
                Some(Meaning::Functions(self.overload_set(symbol, (!own.is_empty()).then_some(span.file))))
            }
            None => {
                let viewpoint = self.session.names.privacy.within(span.file, Viewpoint::default());
                self.private_functions(symbol, viewpoint).map(Meaning::Functions)
            }
        };
        self.session.names.meanings.insert((symbol, span.file), meaning);
        meaning
    }

    /// The functions of a name that only the `static` functions of other files have, if any of them counts.
    pub fn private_functions(&mut self, symbol: Symbol, viewpoint: Viewpoint) -> Option<OverloadsId> {
        let names = &self.session.names;
        let counts =
            names.privacy.files(viewpoint).iter().any(|&file| names.private.contains(&(symbol, file)));
        counts.then(|| self.overload_set(symbol, None))
    }
}

impl Session<'_> {
    pub(super) fn type_entry_span(&self, entry: TypeEntry) -> Span {
        match entry {
            TypeEntry::Typedef(id) => self.ast.typedefs[id].name.span,
            TypeEntry::Abstract(id) => self.ast.abstracts[id].name.span,
            TypeEntry::Record(id) => {
                self.ast.records[id].name.map_or(self.ast.records[id].span, |it| it.span)
            }
            TypeEntry::Enum(id) => self.ast.enums[id].name.map_or(self.ast.enums[id].span, |it| it.span),
        }
    }

    /// Each kind of file sees its own declarations first. The container library never sees a header's.
    pub fn type_entry(&self, name: Name, is_tag: bool) -> Option<TypeEntry> {
        let homes = match self.sources.origin(name.span) {
            Origin::User if !self.names.contested.is_empty() && self.names.is_contested(Some(name)) => {
                return self.nearest_types(name, is_tag).first().copied();
            }
            Origin::User => &[Home::Program, Home::CLibrary, Home::Header, Home::Fallback][..],
            Origin::Header => &[Home::Header, Home::CLibrary, Home::Program],
            Origin::Library if is_library_hole(&self.symbols[name.symbol]) => &[Home::Library],
            Origin::Library | Origin::Prelude => &[Home::CLibrary, Home::Fallback, Home::Program],
        };
        // A header's class is no entry, and still comes before the library's type.
        let is_cpp =
            || self.sources.digest().is_some_and(|digest| digest.declares(&self.symbols[name.symbol]));
        let mut homes =
            homes.iter().filter(|&&home| home != Home::Fallback || homes[0] != Home::Program || !is_cpp());
        let entry = homes.find_map(|&home| self.names.type_in(home, name.symbol, is_tag))?;
        // A header means one of the program's types only where the program describes or completes the header's.
        let is_shared = || match entry {
            TypeEntry::Record(id) if self.ast.records[id].is_extern => true,
            TypeEntry::Record(_) => {
                self.sources.digest().is_some_and(|it| it.only_mentions(&self.symbols[name.symbol]))
            }
            _ => false,
        };
        let is_own = self.sources.origin(name.span) != Origin::Header
            || self.sources.origin(self.type_entry_span(entry)).is_outside();
        (is_own || is_shared()).then_some(entry)
    }

    /// Whether it is one of a header's overloads, among which only the C++ compiler can choose.
    pub fn is_left_to_cpp(&self, id: FunctionId) -> bool {
        let name = self.ast.functions[id].name;
        self.sources.origin(name.span) == Origin::Header
            && self
                .sources
                .reading
                .as_ref()
                .is_some_and(|it| it.selection.overloaded.contains(&self.symbols[name.symbol]))
    }
}
