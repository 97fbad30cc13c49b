//! The one namespace that a program's files share.

use super::Declarer;
use super::functions::Family;
use super::privacy::{Privacy, has_plus};
use crate::overloads::Viewpoint;
use crate::session::Session;
use crate::types::{OverloadsId, TypeId};
use moot_syntax::ast::*;
use moot_syntax::collections::{Map, Set};
use moot_syntax::diagnostics::{Code, Diagnostic, nearest};
use moot_syntax::preprocess::prelude;
use moot_syntax::source::{FileId, Origin, Span};
use moot_syntax::symbol::Symbol;
use std::sync::Arc;

/// Suggestions compare a name with all others, so only the first few unknown names get one.
const SUGGESTIONS: usize = 50;

#[derive(Default)]
pub struct Names {
    /// By name, whether it is a tag, and whether the C library declares it.
    pub types: Map<(Symbol, bool, bool), TypeEntry>,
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
    set_ids: Map<(Symbol, Option<FileId>), OverloadsId>,
    pub(super) by_name: Option<Map<Symbol, Arc<[FunctionId]>>>,
    pub(super) families: Map<Symbol, Family>,
    pub(crate) privacy: Privacy,
    /// The names that any file has a `static` function of.
    pub(crate) private_names: Set<Symbol>,
    meanings: Map<(Symbol, FileId), Option<Meaning>>,
    foreign: [bool; 2],
    /// Words in text that has a syntax error.
    damaged: Set<Symbol>,
    suggestions: usize,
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
            for enumerator in ast.enums[id].enumerators.clone().map(EnumeratorId) {
                self.add_value(ast.enumerators[enumerator].name, false, ValueEntry::Enumerator(enumerator));
            }
        }
        for id in AbstractId::all(&ast.abstracts) {
            let name = ast.abstracts[id].name;
            if let Some(&record) = self.session.names.types.get(&(name.symbol, true, false)) {
                self.duplicate(name, self.session.type_entry_span(record));
            }
            self.add_type(name, false, TypeEntry::Abstract(id));
        }
        for id in TypedefId::all(&ast.typedefs) {
            self.add_type(ast.typedefs[id].name, false, TypeEntry::Typedef(id));
        }
        for id in FunctionId::all(&ast.functions) {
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

    /// A typedef may be repeated, which `check_typedefs` judges.
    fn add_type(&mut self, name: Name, is_tag: bool, entry: TypeEntry) {
        let key = (name.symbol, is_tag, self.sources.origin(name.span) == Origin::Prelude);
        match *self.session.names.types.entry(key).or_insert(entry) {
            TypeEntry::Typedef(_) if matches!(entry, TypeEntry::Typedef(_)) => {}
            first if first != entry => self.duplicate(name, self.session.type_entry_span(first)),
            _ => {}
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
            .get(&(name.symbol, false, false))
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

    fn value_entry_span(&self, entry: ValueEntry) -> Span {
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
                home == Origin::User,
                matches!(entry, ValueEntry::Global(id) if self.session.is_only_declared(id)),
            )
        };
        let meaning = match ends(if own.is_empty() { shared } else { own }).into_iter().min_by_key(distance) {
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

    /// Whether a generic function has the name, which its caller's file may supply.
    pub fn may_come_from_caller(&self, name: Name) -> bool {
        self.session.names.private_names.contains(&name.symbol)
            && self.ast.functions.iter().any(|it| it.span.contains(name.span) && has_plus(self.ast, it))
    }

    /// Every body is checked for unknown names, whether or not it has an instance.
    pub(super) fn check_unknown_names(&mut self) {
        for expr in &self.ast.exprs {
            match expr.kind {
                ExprKind::Name(symbol) if self.meaning(symbol, expr.span).is_none() => {
                    let name = Name { symbol, span: expr.span };
                    if !self.session.is_foreign_name(symbol, expr.span)
                        && self.copy_named(symbol).is_none()
                        && !self.may_come_from_caller(name)
                    {
                        let diagnostic = self.unknown_name(name, false);
                        self.session.diagnostics.extend(diagnostic);
                    }
                }
                ExprKind::Foreign(_) if !self.session.allows_foreign(expr.span) => {
                    _ = self.session.in_declaration(None, |resolver| resolver.require_header(expr.span))
                }
                _ => {}
            }
        }
    }

    /// `None` if a syntax error explains it.
    pub fn unknown_name(&mut self, name: Name, is_type: bool) -> Option<Diagnostic> {
        if self.session.names.damaged.contains(&name.symbol) {
            return None;
        }
        let text = &self.symbols[name.symbol];
        let mut diagnostic = Diagnostic::new(
            Code::UnknownName,
            name.span,
            format!("unknown {} `{text}`", if is_type { "type" } else { "name" }),
        );
        self.session.names.suggestions += 1;
        if self.session.names.suggestions <= SUGGESTIONS {
            let private = self
                .session
                .names
                .values
                .iter()
                .filter(|((symbol, _), _)| *symbol == name.symbol)
                .map(|(_, all)| self.value_entry_span(all[0]))
                .min();
            diagnostic = if let Some(private) = private.filter(|_| !is_type) {
                diagnostic.note_at(private, "this one is `static`, so it is private to its file")
            } else if self.sources.definitions.contains_key(text) {
                diagnostic
                    .help("a macro counts from its `#define` on, and in files that `#include` that file")
            } else if let Some(meant) = nearest(text, self.names_near(name.span, is_type)) {
                diagnostic.help(format!("did you mean `{meant}`?"))
            } else if let Some(part) = self.sources.library_part_declaring(text) {
                diagnostic.help(format!("the library has it: `#include <moot/{part}>`"))
            } else {
                diagnostic
            };
        }
        Some(diagnostic)
    }

    /// The names that may stand at `span`.
    fn names_near(&self, span: Span, types_only: bool) -> Vec<&str> {
        let function = self.ast.functions.iter().find(|it| it.span.contains(span));
        let locals =
            function.into_iter().flat_map(|it| it.locals.clone()).map(|it| &self.ast.locals[LocalId(it)]);
        let mut symbols: Vec<Symbol> =
            locals.filter(|it| it.is_typedef || !types_only).map(|it| it.name.symbol).collect();
        symbols.extend(self.session.names.types.keys().map(|key| key.0));
        symbols.extend(self.session.names.values.keys().map(|key| key.0).filter(|_| !types_only));
        let mut names: Vec<&str> = symbols.into_iter().map(|it| &self.symbols[it]).collect();
        names.extend(["void", "bool", "char", "short", "int", "long", "float", "double", "unsigned", "any"]);
        for name in prelude::names().filter(|it| it.ends_with("_t") || !types_only) {
            names.push(name);
        }
        names
    }
}

impl Session<'_> {
    fn type_entry_span(&self, entry: TypeEntry) -> Span {
        match entry {
            TypeEntry::Typedef(id) => self.ast.typedefs[id].name.span,
            TypeEntry::Abstract(id) => self.ast.abstracts[id].name.span,
            TypeEntry::Record(id) => {
                self.ast.records[id].name.map_or(self.ast.records[id].span, |it| it.span)
            }
            TypeEntry::Enum(id) => self.ast.enums[id].name.map_or(self.ast.enums[id].span, |it| it.span),
        }
    }

    /// The user's declarations hide the C library's, except inside the container library.
    pub fn type_entry(&self, name: Name, is_tag: bool) -> Option<TypeEntry> {
        let prelude_first = self.sources.origin(name.span) != Origin::User;
        let find = |in_prelude| {
            let ordinary = self.names.types.get(&(name.symbol, false, in_prelude));
            let tag = self.names.types.get(&(name.symbol, true, in_prelude));
            if is_tag { tag } else { ordinary.or(tag) }
        };
        find(prelude_first).or_else(|| find(!prelude_first)).copied()
    }

    /// Whether a name that MOOT does not know is left to the C++ compiler where `span` is.
    pub fn allows_foreign(&self, span: Span) -> bool {
        self.names.foreign[usize::from(self.sources.origin(span) != Origin::User)]
    }

    pub fn is_foreign_name(&self, symbol: Symbol, span: Span) -> bool {
        // Such names belong to the C++ compiler: `__builtin_clz`, `__FLT_MAX__`, `__float128`.
        self.allows_foreign(span) || self.symbols[symbol].starts_with("__")
    }
}
