//! Top-level declarations. Each is resolved when it is first needed, so their order never matters.

mod copies;
mod directives;
mod enums;
mod globals;
mod holes;
mod instantiate;
mod names;
mod protocols;
mod records;
mod resolve;

pub use names::{Meaning, Names, TypeEntry, ValueEntry};

use super::value::Value;
use super::{Checker, InstanceId, Signature};
use crate::body::Body;
use crate::types::{EnumType, GenericId, Kind, TypeId, Types};
use moot_syntax::ast::*;
use moot_syntax::collections::Map;
use moot_syntax::diagnostics::{Code, Diagnostic};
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
    pub(super) calls: Vec<(InstanceId, Span)>,
    /// The base of each specifier that is the same in every instance.
    pub bases: Vec<Option<TypeId>>,
    /// The first type of each `<check>`.
    pub checked: Vec<(Span, TypeId)>,
    holes: Map<holes::Holder, Option<Vec<TypeId>>>,
    /// Whether each typedef has named the copies that it makes.
    copies_named: Vec<bool>,
    copies: copies::Copies,
    /// The typedef behind each generic that a `distinct typedef` makes.
    distinct_targets: Map<GenericId, TypeId>,
    /// Instantiations that wait for the hierarchy. `None` once it is there.
    unchecked: Option<Vec<instantiate::Demand>>,
}

impl<T> Lazy<T> {
    pub fn done(&self) -> Option<&T> {
        if let Self::Done(it) = self { Some(it) } else { None }
    }
}

impl Declarations {
    pub(super) fn new(ast: &Ast, symbols: &Symbols, types: &mut Types) -> Self {
        types.abstract_names = ast.abstracts.iter().map(|it| symbols[it.name.symbol].into()).collect();
        let name = |it: &EnumDecl| it.name.map_or("unnamed enum", |name| &symbols[name.symbol]).into();
        types.enums = ast
            .enums
            .iter()
            .map(|it| EnumType { name: name(it), underlying: Types::INT, promoted: Types::INT })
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
            holes: Map::default(),
            copies_named: vec![false; ast.typedefs.len()],
            copies: copies::Copies::default(),
            distinct_targets: Map::default(),
            unchecked: Some(Vec::new()),
        }
    }
}

impl Checker<'_> {
    /// Resolves every type that the program writes, and then builds the hierarchy on them.
    pub(super) fn declare_all(&mut self, merges: &[(TypeNameId, TypeNameId)]) {
        let ast = self.ast;
        self.collect_names();
        self.merge(merges);
        for id in AbstractId::all(&ast.abstracts) {
            let ty = self.types.intern(Kind::Abstract(id));
            self.types.mark_written(ty);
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
        self.in_declaration(false, |this| {
            TypeNameId::all(&ast.type_names).for_each(|id| this.note_written(id))
        });
        for id in FunctionId::all(&ast.functions) {
            self.signature(id);
        }
        self.expand_instances();
        self.build_hierarchy();
    }

    /// Checks all that is not a function's body.
    pub(super) fn check_declarations(&mut self) {
        self.in_declaration(false, |this| {
            for demand in this.declarations.unchecked.take().unwrap_or_default() {
                this.check_instantiation(demand);
            }
            this.check_typedefs();
            this.check_unknown_names();
            this.check_definitions();
        });
        self.check_directives();
        for id in GlobalId::all(&self.ast.globals) {
            self.check_global(id);
        }
    }

    /// Moves a declaration from `Waiting` to `Running`. False if it is done, or cannot be started.
    pub(super) fn start<T>(
        &mut self,
        state: impl Fn(&mut Declarations) -> &mut Lazy<T>,
        name: &str,
        span: Span,
    ) -> bool {
        let within_limits = self.within_limits(span);
        match state(&mut self.declarations) {
            slot @ Lazy::Waiting if within_limits => {
                *slot = Lazy::Running;
                return true;
            }
            Lazy::Running if self.constants.postpone_running() => {}
            Lazy::Running => self.diagnostics.push(Diagnostic::new(
                Code::Cycle,
                span,
                format!("`{name}` is defined in terms of itself"),
            )),
            _ => {}
        }
        false
    }
}
