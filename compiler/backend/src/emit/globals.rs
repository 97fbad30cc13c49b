//! Global variables and constants, and the assertions and pragmas that stand among them.

use super::items::{Emitter, Item, Place};
use super::splice::Edits;
use crate::lower;
use moot_checker::declarations::{Home, TypeEntry, ValueEntry};
use moot_checker::instances::InstanceId;
use moot_checker::types::{Kind, TypeId, Types};
use moot_syntax::ast::{ExprKind, GlobalId, Storage};
use moot_syntax::operator::Unary;
use moot_syntax::preprocess::{prelude, reductions};
use moot_syntax::source::{FileId, Origin, Span};

const THREAD_PRIVATE: &str = "omp threadprivate";

impl Emitter<'_> {
    pub fn storage_of(&self, id: GlobalId) -> Storage {
        self.ast.specifier_of(self.ast.globals[id].ty).storage
    }

    pub fn global_type(&self, id: GlobalId) -> TypeId {
        self.declarations.globals[id].done().map_or(Types::ERROR, |(ty, _)| *ty)
    }

    /// By the C library, by another language or by another declaration.
    pub fn is_defined_elsewhere(&self, id: GlobalId) -> bool {
        let (global, storage) = (&self.ast.globals[id], self.storage_of(id));
        self.sources.origin(global.span).is_outside() || (global.initialiser.is_none() && storage.is_extern)
    }

    pub fn is_of_a_header(&self, id: GlobalId) -> bool {
        let name = self.ast.globals[id].name;
        self.sources.origin(name.span) == Origin::Header
            || (self.is_defined_elsewhere(id) && prelude::declares(&self.symbols[name.symbol]))
    }

    pub fn is_root(&self, id: GlobalId) -> bool {
        self.effectful.contains_key(&id)
            || self.is_adopted(Item::Global(id))
            || (self.storage_of(id).extern_c && !self.is_defined_elsewhere(id))
    }

    pub fn find_effectful_globals(&mut self) {
        let mut last: Vec<Option<GlobalId>> = vec![None; self.sources.files.len()];
        let mut ranked: Vec<GlobalId> = GlobalId::all(&self.ast.globals).collect();
        ranked.sort_by_key(|&id| self.declarations.global_ranks[id]);
        for id in ranked {
            if !self.is_defined_elsewhere(id) && !self.storage_of(id).constexpr && self.has_effects(id) {
                self.effectful.insert(id, last[self.ast.globals[id].span.file].replace(id));
            }
        }
    }

    /// Whether initialising the global calls something or changes something.
    fn has_effects(&self, id: GlobalId) -> bool {
        let (global, ty) = (&self.ast.globals[id], self.types.stored(self.global_type(id)));
        let is_known = self.declarations.globals[id].done().is_some_and(|(_, it)| it.constant.is_some());
        let is_constructed =
            matches!(self.types.kind(ty), Kind::Foreign(_)) && self.types.as_compound(ty).is_none();
        let Some(last) = global.initialiser.filter(|_| !is_known) else { return is_constructed };
        let body = &self.declarations.global_bodies[id];
        is_constructed
            || body.as_ref().is_some_and(|body| body.exprs.iter().any(|(id, _)| body.callee(id).is_some()))
            || self.ast.exprs_within(last).any(|part| {
                matches!(
                    part.kind,
                    ExprKind::Call { .. }
                        | ExprKind::Assign(..)
                        | ExprKind::Unary(Unary::Increment { .. } | Unary::Decrement { .. }, _)
                )
            })
    }

    pub fn write_global(&mut self, id: GlobalId) {
        let (global, lowered) = (&self.ast.globals[id], lower::global(self.program, self.types, id));
        if let Some(&Some(earlier)) = self.effectful.get(&id) {
            self.need(Item::Global(earlier), Place::Before);
        }
        self.need_type(self.global_type(id));
        self.out.own_name = Some(global.name.span);
        self.out.temporary_prefix = format!("{}_", self.global_name(id));
        let (specifier, mut edits) = (self.ast.specifier_of(global.ty).span, Edits::new(&lowered.edits));
        self.under_pragmas(global.span, |this| {
            for piece in &lowered.preamble {
                this.go_to(global.span);
                this.piece(piece, "", &mut edits);
                this.out.push(" ");
            }
            this.go_to(specifier);
            let start = this.out.chunk.text.len();
            this.source(specifier, &mut edits);
            this.out.push(" ");
            this.source(global.span, &mut edits);
            this.out.push(";");
            this.out.mark_linkage(start);
        });
        self.make_thread_private(id);
    }

    pub fn write_extern(&mut self, id: GlobalId) {
        self.out.only_points = true;
        let (name, storage) = (self.global_name(id), self.storage_of(id));
        let declaration = self.declaration(self.global_type(id), &name);
        self.go_to(self.ast.globals[id].name.span);
        let start = self.out.chunk.text.len();
        self.out.push(&format!("{}{declaration};", if storage.thread_local { "thread_local " } else { "" }));
        self.out.mark_linkage(start);
        self.make_thread_private(id);
    }

    /// OpenMP wants the pragma after every declaration of the variable.
    fn make_thread_private(&mut self, id: GlobalId) {
        let name = self.ast.globals[id].name;
        let trailing = &self.sources.expanded[name.span.file].pragmas.trailing;
        let mut lists = trailing.iter().filter_map(|(_, pragma)| pragma.strip_prefix(THREAD_PRIVATE));
        if lists.any(|list| words(list).any(|it| it == &self.symbols[name.symbol])) {
            let name = self.global_name(id);
            self.out.push_line(&format!("#pragma {THREAD_PRIVATE}({name})"));
        }
    }

    pub fn write_assertion(&mut self, index: usize) {
        let lowered = lower::assertion(self.program, self.types, index);
        self.source(self.declarations.assertions[index].0.span, &mut Edits::new(&lowered.edits));
        if !self.out.chunk.text.ends_with(';') {
            self.out.push(";");
        }
    }

    /// Those that belong to no one declaration, such as `omp declare reduction`.
    pub fn trailing_pragmas(&self) -> Vec<Item> {
        let of_file = |file: FileId| {
            let all = self.sources.expanded[file].pragmas.trailing.iter().enumerate();
            all.filter(|(_, (_, it))| !it.starts_with(THREAD_PRIVATE))
                .map(move |(at, _)| Item::Pragma(file, at))
        };
        FileId::all(&self.sources.files).flat_map(of_file).collect()
    }

    /// A clause such as `num_threads(WORKERS)` may be the only mention of a constant or a global.
    pub fn need_names_in_pragmas(&mut self, function: Span) {
        let text = self.sources.text(function);
        let clauses = text
            .split('#')
            .skip(1)
            .filter_map(|it| it.strip_prefix("pragma")?.lines().next()?.split_once('('));
        for symbol in clauses.flat_map(|(_, it)| words(it)).filter_map(|it| self.symbols.find(it)) {
            let entries = [Some(function.file), None]
                .into_iter()
                .find_map(|file| self.scope.values.get(&(symbol, file)));
            let is_defined =
                |it: &&ValueEntry| !matches!(it, ValueEntry::Global(id) if self.is_defined_elsewhere(*id));
            match entries.and_then(|all| all.iter().find(is_defined).or(all.first())) {
                Some(&ValueEntry::Global(id)) => _ = self.mention_global(id),
                Some(&ValueEntry::Enumerator(id)) => {
                    self.need(Item::Enum(self.ast.enumerators[id].of), Place::Before)
                }
                _ => {}
            }
        }
    }

    /// A pragma is not MOOT, so it needs whatever types and plain functions its words name.
    pub fn write_pragma(&mut self, file: FileId, index: usize) {
        let (offset, pragma) = &self.sources.expanded[file].pragmas.trailing[index];
        let mut reduced = String::new();
        for symbol in words(pragma).filter_map(|it| self.symbols.find(it)) {
            let entry = [false, true]
                .iter()
                .find_map(|&is_tag| self.scope.types.get(&(symbol, is_tag, Home::Program)));
            match entry {
                Some(&TypeEntry::Typedef(id)) => _ = self.mention_typedef(id),
                Some(&TypeEntry::Record(id)) => {
                    self.declarations.records[id].into_iter().for_each(|ty| self.need_type(ty))
                }
                _ => {}
            }
            for id in InstanceId::all(self.instances) {
                if self.instances[id].dispatch.is_none()
                    && self.function_of(id).name.symbol == symbol
                    && !self.is_generic(self.instances[id].function)
                {
                    self.mention_function(id);
                    if self.symbols[symbol].starts_with(reductions::COMBINER) {
                        reduced = self.specifier(self.types.bare(self.instances[id].parameters[0]), false);
                    }
                }
            }
        }
        self.go_to(Span::new(file, *offset, *offset));
        self.out.push_line(&format!("#pragma {}", pragma.replace(reductions::TYPE, &reduced)));
    }
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|it: char| !it.is_alphanumeric() && it != '_').filter(|it| !it.is_empty())
}
