//! Top-level declarations. Each is resolved when it is first needed, so their order never matters.

mod closures;
mod copies;
mod directives;
mod dynamic;
mod enums;
mod functions;
mod globals;
mod headers;
mod holes;
mod local_types;
mod names;
mod order;
mod privacy;
mod protocols;
mod records;
mod signatures;
mod typedefs;
mod unknown;
mod values;

pub use closures::{Captured, Closure};
pub use headers::Adopted;
pub(crate) use headers::undeclared;
pub use names::{Home, Meaning, Names, TypeEntry, ValueEntry};
pub(crate) use privacy::EVERY_OPERATION;

use crate::body::Body;
use crate::instances::InstanceId;
use crate::overloads::Signature;
use crate::session::Session;
use crate::types::{EnumType, GenericId, Kind, TypeId, Types};
use crate::value::Value;
use crate::walk::Replaced;
use moot_syntax::ast::*;
use moot_syntax::collections::{Map, Set};
use moot_syntax::diagnostics::{Code, Diagnostic};
use moot_syntax::preprocess::Sources;
use moot_syntax::source::Span;
use moot_syntax::symbol::Symbols;
use std::sync::Arc;

/// A declaration's state. Meeting one that is `Running` means that it depends on itself.
#[derive(Clone, Default)]
pub enum Lazy<T> {
    #[default]
    Waiting,
    Running,
    Done(T),
}

/// What is known of each declaration, by its id in the syntax tree.
pub struct Declarations {
    pub records: Vec<Option<TypeId>>,
    /// By generic.
    pub record_bodies: Vec<Lazy<Body>>,
    pub enums: Vec<Lazy<Body>>,
    pub enumerators: Vec<Option<Value>>,
    pub typedefs: Vec<Lazy<(TypeId, Body)>>,
    /// The declared type, and the value that the name has in an expression.
    pub globals: Vec<Lazy<(TypeId, Value)>>,
    pub global_bodies: Vec<Option<Arc<Body>>>,
    pub signatures: Vec<Lazy<Arc<Signature>>>,
    /// Assertions that only the C++ compiler can judge.
    pub assertions: Vec<(Assertion, Body)>,
    /// The calls outside functions' bodies.
    pub(crate) calls: Vec<(InstanceId, Span)>,
    /// The base of each specifier that is the same in every instance.
    pub bases: Vec<Option<TypeId>>,
    /// The first type of each `<check>`.
    pub checked: Vec<(Span, TypeId)>,
    /// The generics of the stronger and the weaker type of each `<check>`, and whether it says `not`.
    pub(crate) stated: Set<(GenericId, GenericId, bool)>,
    /// Where the user's text first puts each type into a hole.
    pub(crate) first_replacements: Map<TypeId, Span>,
    /// For each global, its place in the order of initialisation.
    pub global_ranks: Vec<u32>,
    pub adopted: Adopted,
    /// By the struct that holds each one's captures.
    pub closures: Map<TypeId, Arc<Closure>>,
    closure_types: Map<Arc<Closure>, TypeId>,
    holes: Map<holes::Holder, Option<Vec<TypeId>>>,
    /// Whether each typedef has named the copies that it makes.
    copies_named: Vec<bool>,
    copies: copies::Copies,
    /// The typedef behind each generic that a `distinct typedef` makes.
    pub(crate) distinct_targets: Map<GenericId, TypeId>,
    /// Instantiations that wait for the hierarchy. `None` once it is there.
    pub(crate) unchecked: Option<Vec<Replaced>>,
}

/// Resolves declarations. The types and expressions inside one are left to a walk of its own.
pub(crate) struct Declarer<'s, 'a> {
    ast: &'a Ast,
    sources: &'a Sources,
    symbols: &'a Symbols,
    session: &'s mut Session<'a>,
}

impl<'a> Session<'a> {
    pub fn declarer(&mut self) -> Declarer<'_, 'a> {
        Declarer { ast: self.ast, sources: self.sources, symbols: self.symbols, session: self }
    }
}

impl<T> Lazy<T> {
    pub fn done(&self) -> Option<&T> {
        if let Self::Done(it) = self { Some(it) } else { None }
    }
}

impl Declarations {
    pub(crate) fn new(ast: &Ast, symbols: &Symbols, types: &mut Types) -> Self {
        types.abstract_names = ast.abstracts.iter().map(|it| symbols[it.name.symbol].into()).collect();
        let name = |it: &EnumDecl| it.name.map_or("unnamed enum", |name| &symbols[name.symbol]).into();
        types.enums = ast
            .enums
            .iter()
            .map(|it| EnumType {
                name: name(it),
                is_scoped: it.is_scoped,
                underlying: Types::INT,
                promoted: Types::INT,
            })
            .collect();
        Self {
            records: vec![None; ast.records.len()],
            record_bodies: Vec::new(),
            enums: vec![Lazy::Waiting; ast.enums.len()],
            enumerators: vec![None; ast.enumerators.len()],
            typedefs: vec![Lazy::Waiting; ast.typedefs.len()],
            globals: vec![Lazy::Waiting; ast.globals.len()],
            global_bodies: vec![None; ast.globals.len()],
            signatures: vec![Lazy::Waiting; ast.functions.len()],
            assertions: Vec::new(),
            calls: Vec::new(),
            bases: vec![None; ast.specifiers.len()],
            checked: Vec::new(),
            stated: Set::default(),
            first_replacements: Map::default(),
            global_ranks: Vec::new(),
            adopted: Adopted::default(),
            closures: Map::default(),
            closure_types: Map::default(),
            holes: Map::default(),
            copies_named: vec![false; ast.typedefs.len()],
            copies: copies::Copies::default(),
            distinct_targets: Map::default(),
            unchecked: Some(Vec::new()),
        }
    }
}

impl Declarer<'_, '_> {
    /// Resolves every type that the program writes, and then builds the hierarchy on them.
    ///
    /// A call in an array's length may ask the hierarchy before that. Returns whether all it was told still holds.
    /// If not, the work must be done again with `protocols_first`.
    pub fn declare_all(&mut self, merges: &[(TypeNameId, TypeNameId)], protocols_first: bool) -> bool {
        let ast = self.ast;
        self.collect_names();
        headers::name_outside_types(self);
        values::declare_holes(self);
        self.merge(merges);
        for id in AbstractId::all(&ast.abstracts) {
            let ty = self.session.types.intern(Kind::Abstract(id));
            self.session.types.mark_written(ty);
        }
        if protocols_first {
            self.guess_hierarchy();
        }
        for id in TypedefId::all(&ast.typedefs) {
            self.typedef(id);
        }
        for id in TypedefId::all(&ast.typedefs) {
            self.name_copies(id);
        }
        for id in EnumId::all(&ast.enums).filter(|&id| !ast.enums[id].uses_locals) {
            self.enum_type(id);
        }
        for id in RecordDeclId::all(&ast.records).filter(|&id| !ast.records[id].uses_locals) {
            let ty = self.record_type(id);
            self.complete(ty);
        }
        let varying = values::varying_types(self);
        self.session.in_declaration(None, |resolver| {
            TypeNameId::all(&ast.type_names)
                .filter(|id| !varying.contains(id))
                .for_each(|id| resolver.note_written(id))
        });
        for id in FunctionId::all(&ast.functions) {
            self.signature(id);
        }
        self.session.in_declaration(None, |resolver| resolver.expand_instances());
        let is_as_assumed = self.build_hierarchy();
        dynamic::find_members(self);
        self.session.constants.end_early(is_as_assumed || !protocols_first);
        is_as_assumed
    }

    /// Checks all that is not a function's body.
    pub fn check_declarations(&mut self) {
        self.session.in_declaration(None, |resolver| {
            for replaced in resolver.session.declarations.unchecked.take().unwrap_or_default() {
                resolver.check_instantiation(replaced);
            }
        });
        self.check_typedefs();
        local_types::check_uses(self);
        self.check_unknown_names();
        headers::check_qualified_names(self);
        self.check_definitions();
        self.check_directives();
        self.check_heirs();
        for id in GlobalId::all(&self.ast.globals) {
            self.check_global(id);
        }
        headers::adopt_definitions(self);
    }

    /// Moves a declaration from `Waiting` to `Running`. False if it is done, or cannot be started.
    fn start<T>(
        &mut self,
        state: impl Fn(&mut Declarations) -> &mut Lazy<T>,
        name: &str,
        span: Span,
    ) -> bool {
        let within_limits = self.session.within_limits(span);
        match state(&mut self.session.declarations) {
            slot @ Lazy::Waiting if within_limits => {
                *slot = Lazy::Running;
                return true;
            }
            Lazy::Running if self.session.constants.postpone_running() => {}
            Lazy::Running => self.session.diagnostics.push(Diagnostic::new(
                Code::Cycle,
                span,
                format!("`{name}` is defined in terms of itself"),
            )),
            _ => {}
        }
        false
    }
}
