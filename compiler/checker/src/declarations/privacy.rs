//! For which calls a `static` function counts.
//!
//! It counts for those that are made from its own file and from the files that include it. A generic function
//! passes its caller's view on, so it may have an instance for each [`Viewpoint`]. It has several only if it can
//! reach a call of such a function's name.

use crate::overloads::Viewpoint;
use moot_syntax::ast::{Ast, ExprKind, Function, Name, StatementKind};
use moot_syntax::collections::{Map, Set};
use moot_syntax::preprocess::Sources;
use moot_syntax::source::{FileId, Span};
use moot_syntax::symbol::{Symbol, Symbols};
use std::sync::Arc;

#[derive(Default)]
pub struct Privacy {
    /// The names of each file's `static` functions.
    statics: Map<FileId, Vec<Symbol>>,
    includes: Map<FileId, Vec<FileId>>,
    /// For the name of each generic function, the files with a `static` function that a call of it may reach.
    reached: Map<Symbol, Set<FileId>>,
    /// The files that are in any of those sets.
    passed_on: Set<FileId>,
    /// Each in order. The first is empty.
    viewpoints: Vec<Arc<[FileId]>>,
    ids: Map<Arc<[FileId]>, Viewpoint>,
    /// By a function's file, and what its caller passed on.
    within: Map<(FileId, Viewpoint), Viewpoint>,
}

/// It sees every file's `static` protocol operations.
pub const EVERY_OPERATION: Viewpoint = Viewpoint(u32::MAX);

impl Privacy {
    pub fn new(ast: &Ast, sources: &Sources, symbols: &Symbols) -> Self {
        let mut privacy = Self::default();
        privacy.intern(Vec::new());
        for function in ast.functions.iter().filter(|function| function.storage.is_static) {
            privacy.statics.entry(function.span.file).or_default().push(function.name.symbol);
        }
        if !privacy.statics.is_empty() {
            for &(includer, included) in &sources.includes {
                privacy.includes.entry(includer).or_default().push(included);
            }
            privacy.find_reach(ast, symbols);
        }
        privacy
    }

    fn find_reach(&mut self, ast: &Ast, symbols: &Symbols) {
        // The generic functions that mention each name, and those that call a parameter, which may be any function.
        let (mut callers, mut indirect) = (Map::<Symbol, Vec<&Function>>::default(), Vec::new());
        let mut generic: Vec<&Function> = ast
            .functions
            .iter()
            .filter(|it| it.body.is_some() && it.lambda().is_none() && has_plus(ast, it))
            .collect();
        generic.sort_by_key(|function| function.span);
        let mut mention = |name: Option<Symbol>, span: Span| {
            let before = &generic[..generic.partition_point(|function| {
                (function.span.file, function.span.start) <= (span.file, span.start)
            })];
            match (before.last().filter(|function| function.span.contains(span)), name) {
                (Some(function), Some(name)) => callers.entry(name).or_default().push(function),
                (Some(function), None) => indirect.push(function.name.symbol),
                (None, _) => {}
            }
        };
        for expr in &ast.exprs {
            let sign = match expr.kind {
                ExprKind::Name(symbol) => {
                    mention(Some(symbol), expr.span);
                    continue;
                }
                ExprKind::Call { callee, .. } if !matches!(ast.exprs[callee].kind, ExprKind::Name(_)) => {
                    mention(None, expr.span);
                    "()".into()
                }
                ExprKind::Binary(operator, _) => operator.text().into(),
                ExprKind::Unary(operator, _) => operator.text().into(),
                ExprKind::Assign(Some(operator), _) => format!("{}=", operator.text()),
                ExprKind::Index(_) => "[]".into(),
                _ => continue,
            };
            if let Some(name) = symbols.find(&format!("operator{sign}")) {
                mention(Some(name), expr.span);
            }
        }
        let loops = ast.statements.iter().filter(|it| matches!(it.kind, StatementKind::Range { .. }));
        let steps = loops.flat_map(|it| ["FIRST", "DONE", "NEXT", "DATA"].map(|name| (name, it.span)));
        let drops = ast.specifiers.iter().filter(|it| it.storage.owned).map(|it| ("drop", it.span));
        // The bodies of these two may be made for an `owning struct`.
        let lifetimes = ast.functions.iter().map(|it| (&symbols[it.name.symbol], it.span));
        for (name, span) in
            steps.chain(drops).chain(lifetimes.filter(|(name, _)| matches!(*name, "drop" | "clone")))
        {
            if let Some(name) = symbols.find(name) {
                mention(Some(name), span);
            }
        }
        for (&file, names) in &self.statics {
            let direct = names.iter().filter_map(|name| callers.get(name)).flatten();
            let mut waiting: Vec<Symbol> =
                direct.filter(|it| it.span.file != file).map(|it| it.name.symbol).collect();
            if !waiting.is_empty() {
                self.passed_on.insert(file);
                waiting.extend(&indirect);
            }
            while let Some(name) = waiting.pop() {
                if self.reached.entry(name).or_default().insert(file) {
                    waiting.extend(callers.get(&name).into_iter().flatten().map(|it| it.name.symbol));
                }
            }
        }
    }

    fn intern(&mut self, mut files: Vec<FileId>) -> Viewpoint {
        files.sort();
        files.dedup();
        *self
            .ids
            .entry(files.into())
            .or_insert_with_key(|files| Viewpoint::push(&mut self.viewpoints, files.clone()))
    }

    pub fn files(&self, viewpoint: Viewpoint) -> &[FileId] {
        self.viewpoints.get(viewpoint.0 as usize).map_or(&[], |files| files)
    }

    /// That of the calls in `file`, in an instance to which its caller has passed `inherited`.
    pub fn within(&mut self, file: FileId, inherited: Viewpoint) -> Viewpoint {
        if self.statics.is_empty() {
            return inherited;
        } else if let Some(&known) = self.within.get(&(file, inherited)) {
            return known;
        }
        let (mut waiting, mut seen) = (vec![file], Set::default());
        while let Some(next) = waiting.pop() {
            waiting.extend(self.includes.get(&next).into_iter().flatten().filter(|&&it| seen.insert(it)));
        }
        let mut files: Vec<FileId> =
            seen.into_iter().filter(|it| *it != file && self.statics.contains_key(it)).collect();
        files.extend(self.files(inherited).iter().chain(self.passed_on.get(&file)));
        let viewpoint = self.intern(files);
        *self.within.entry((file, inherited)).or_insert(viewpoint)
    }

    /// What a caller passes on to a generic function: the files that it could not see by itself, and may need.
    pub fn passed_to(&mut self, callee: Name, caller: Viewpoint) -> Viewpoint {
        if self.files(caller).is_empty() {
            return Viewpoint::default();
        }
        let own = self.within(callee.span.file, Viewpoint::default());
        let is_needed = |file: &&FileId| {
            self.reached.get(&callee.symbol).is_some_and(|files| files.contains(file))
                && !self.files(own).contains(file)
        };
        self.intern(self.files(caller).iter().filter(is_needed).copied().collect())
    }
}

pub(super) fn has_plus(ast: &Ast, function: &Function) -> bool {
    let types = function.parameters.iter().map(|parameter| parameter.ty).chain([function.result]);
    types.into_iter().any(|ty| ast.specifier_of(ty).strengthened)
        || !ast.holes_named_in(function.header).is_empty()
}
