//! Names that the program does not declare: which are left to C++, and the message for the rest.

use super::privacy::has_plus;
use super::{Declarer, Home, headers};
use crate::session::Session;
use moot_syntax::ast::*;
use moot_syntax::collections::Set;
use moot_syntax::diagnostics::{Code, Diagnostic, Fix, nearest};
use moot_syntax::preprocess::prelude;
use moot_syntax::source::{Origin, Span};
use moot_syntax::symbol::Symbol;

/// Suggestions compare a name with all others, so only the first few unknown names get one.
const SUGGESTIONS: usize = 50;

impl Declarer<'_, '_> {
    /// Whether a generic function has the name, which its caller's file may supply.
    pub fn may_come_from_caller(&self, name: Name) -> bool {
        self.session.names.private_names.contains(&name.symbol)
            && self.ast.functions.iter().any(|it| it.span.contains(name.span) && has_plus(self.ast, it))
    }

    /// Every body is checked for unknown names, whether or not it has an instance.
    pub(super) fn check_unknown_names(&mut self) {
        let calls = self.sources.reading.iter().flat_map(|_| &self.ast.exprs);
        let callees: Set<ExprId> = calls
            .filter_map(|it| if let ExprKind::Call { callee, .. } = it.kind { Some(callee) } else { None })
            .collect();
        for id in ExprId::all(&self.ast.exprs) {
            let expr = &self.ast.exprs[id];
            match expr.kind {
                ExprKind::Name(symbol) if self.meaning(symbol, expr.span).is_none() => {
                    let name = Name { symbol, span: expr.span };
                    if self.session.value_hole(name).is_none()
                        && self.session.intrinsic(name).is_none()
                        && !self.session.is_foreign_name(name, callees.contains(&id))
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
                match self
                    .ast
                    .enumerators
                    .iter()
                    .filter(|it| it.name.symbol == name.symbol)
                    .collect::<Vec<_>>()[..]
                {
                    [] | [_] => {
                        diagnostic.note_at(private, "this one is `static`, so it is private to its file")
                    }
                    ref several => several
                        .iter()
                        .fold(diagnostic, |it, own| it.note_at(own.name.span, "this file has its own")),
                }
            } else if self.sources.definitions.contains_key(text) {
                diagnostic
                    .help("a macro counts from its `#define` on, and in files that `#include` that file")
            } else if let Some(meant) = nearest(text, self.names_near(name.span, is_type)) {
                diagnostic.did_you_mean(meant)
            } else if let Some(part) = self.sources.library_part_declaring(text) {
                let line = format!("#include <moot/{part}>");
                diagnostic.help(format!("the library has it: `{line}`")).fix(Fix::Include(line))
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
        symbols.extend(self.session.names.types.keys().filter(|key| key.2 != Home::Library).map(|key| key.0));
        symbols.extend(self.session.names.values.keys().map(|key| key.0).filter(|_| !types_only));
        let mut names: Vec<&str> = symbols.into_iter().map(|it| &self.symbols[it]).collect();
        names.extend(["void", "bool", "char", "short", "int", "long", "float", "double", "unsigned", "any"]);
        for name in prelude::names().filter(|it| it.ends_with("_t") || !types_only) {
            names.push(name);
        }
        names.extend(self.sources.digest().into_iter().flat_map(|digest| digest.global_names()));
        names
    }
}

impl Session<'_> {
    /// Whether a name that MOOT does not know may be left to the C++ compiler where `span` is.
    pub fn allows_foreign(&self, span: Span) -> bool {
        let origin = self.sources.origin(span);
        self.names.foreign[usize::from(origin != Origin::User && origin != Origin::Header)]
    }

    /// Whether this name is. If the headers were read, one of them must declare it.
    pub fn is_foreign_name(&mut self, name: Name, is_called: bool) -> bool {
        let text = &self.symbols[name.symbol];
        match self.sources.digest().filter(|_| self.sources.origin(name.span) == Origin::User) {
            // Such names belong to the C++ compiler: `__builtin_clz`, `__FLT_MAX__`, `__float128`.
            _ if text.starts_with("__") => true,
            Some(digest) => {
                self.names.is_in_foreign_macro(name.span)
                    || text.starts_with("_Float")
                    || headers::may_declare(&mut self.types, digest, text, is_called)
            }
            None => self.allows_foreign(name.span),
        }
    }
}
