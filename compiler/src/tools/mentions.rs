//! Where each name is declared, and where it is used.

use super::facts::Findings;
use super::{Inspector, Place, Position};
use moot_checker::declarations::{Home, TypeEntry, ValueEntry};
use moot_checker::instances::InstanceId;
use moot_syntax::ast::*;
use moot_syntax::preprocess::lexer::Lexer;
use moot_syntax::source::{FileId, Origin, Span};
use moot_syntax::symbol::Symbol;
use std::path::Path;

/// A name in the source, and the names that declare what it stands for. In a generic function there
/// may be one for each instance.
#[derive(Clone)]
pub struct Mention {
    pub span: Span,
    pub declarations: Vec<Span>,
    pub declares: bool,
}

impl Inspector<'_> {
    /// For a call, the definitions that it resolves to.
    pub fn definitions(&mut self, path: &Path, position: Position) -> Vec<Place> {
        let Some(cursor) = self.cursor(path, position) else { return Vec::new() };
        if self.macro_at(cursor).is_some() {
            return self.macro_definitions(self.word_at(cursor).1);
        }
        let mention = self.mention_at(cursor, &self.findings(|it| it.file == cursor.file));
        self.places(mention.map_or(Vec::new(), |it| it.declarations))
    }

    pub fn references(&mut self, path: &Path, position: Position, with_declarations: bool) -> Vec<Place> {
        let findings = self.findings(|_| true);
        let Some(sought) = self.cursor(path, position).and_then(|it| self.mention_at(it, &findings)) else {
            return Vec::new();
        };
        let is_sought = |it: &Span| sought.declarations.contains(it);
        let function = self.ast.functions.iter().find(|it| is_sought(&it.name.span));
        let symbol = function.map(|it| it.name.symbol).or(self.symbols.find(self.sources.text(sought.span)));
        let mut mentions = symbol.map_or(Vec::new(), |it| self.mentions(it, &findings));
        mentions.retain(|it| it.declarations.iter().any(is_sought) && (with_declarations || !it.declares));
        let mut spans: Vec<Span> = mentions.iter().map(|it| it.span).collect();
        // Operators and range loops call a function without naming it.
        let named = self.ast.exprs.iter().filter(|it| matches!(it.kind, ExprKind::Call { .. }));
        let named: moot_syntax::collections::Set<Span> = named.map(|it| it.span).collect();
        for (span, calls) in &findings.called {
            let is_call = calls.iter().any(|&(_, callee)| is_sought(&self.name_of_instance(callee)));
            spans.extend((is_call && !named.contains(span)).then_some(*span));
        }
        self.places(spans)
    }

    /// The name under the cursor, or else the operation around it.
    pub(super) fn mention_at(&mut self, cursor: Span, findings: &Findings) -> Option<Mention> {
        let operator = self
            .written_functions()
            .map(|id| self.ast.functions[id].name)
            .find(|it| self.surrounds(it.span, cursor));
        if let Some(symbol) = operator
            .map(|it| it.symbol)
            .or(self.symbols.find(self.word_at(cursor).1).filter(|&it| !self.symbols[it].is_empty()))
        {
            let mentions = self.mentions_where(symbol, findings, |span| span.file == cursor.file);
            return mentions
                .into_iter()
                .find(|it| self.surrounds(it.span, cursor) && !self.sources.is_in_macro_body(it.span));
        }
        let next = Span { end: cursor.end + 1, ..cursor };
        let expr = self
            .ast
            .exprs
            .iter()
            .filter(|it| self.surrounds(it.span, next))
            .min_by_key(|it| it.span.range().len())?;
        let calls = findings.called.get(&expr.span)?;
        let declarations = calls.iter().map(|&(_, callee)| self.name_of_instance(callee)).collect();
        Some(Mention { span: expr.span, declarations, declares: false })
    }

    fn mentions(&mut self, symbol: Symbol, findings: &Findings) -> Vec<Mention> {
        self.mentions_where(symbol, findings, |_| true)
    }

    pub(super) fn mentions_where(
        &mut self,
        symbol: Symbol,
        findings: &Findings,
        is_wanted: impl Fn(Span) -> bool,
    ) -> Vec<Mention> {
        let (ast, mut all) = (self.ast, self.declaring_mentions(symbol));
        let mut add = |span, declarations| all.push(Mention { span, declarations, declares: false });
        for &Expr { ref kind, span } in ast.exprs.iter().filter(|it| is_wanted(it.span)) {
            match *kind {
                // A condition that declares a variable tests it in the same place.
                ExprKind::Local(id)
                    if ast.locals[id].name.symbol == symbol && ast.locals[id].name.span != span =>
                {
                    add(span, vec![ast.locals[id].name.span])
                }
                ExprKind::Enumerator(id) if ast.enumerators[id].name.symbol == symbol => {
                    add(span, vec![ast.enumerators[id].name.span])
                }
                ExprKind::Name(name) if name == symbol => {
                    add(span, self.values_at(Name { symbol, span }, findings))
                }
                ExprKind::Scoped { scope, name } if name.symbol == symbol => {
                    let ExprKind::Type(scope) = ast.exprs[scope].kind else { continue };
                    let members = self
                        .enum_written_at(scope)
                        .into_iter()
                        .flat_map(|id| ast.enums[id].enumerators.clone());
                    let names = members.map(|id| ast.enumerators[EnumeratorId(id)].name);
                    add(name.span, names.filter(|it| it.symbol == symbol).map(|it| it.span).collect());
                }
                ExprKind::Field { of, name, arrow } if name.symbol == symbol => {
                    let types = self.types_of(of, findings).into_iter();
                    let owners =
                        types.filter_map(|ty| if arrow { self.target_of(ty) } else { Some(ty) }).collect();
                    add(name.span, self.fields_named(symbol, owners))
                }
                ExprKind::Call { callee, ref arguments }
                    if self.sources.text(ast.exprs[callee].span).ends_with("offsetof") =>
                {
                    for (span, owner) in self.steps_of_offset(arguments, symbol) {
                        add(span, self.fields_named(symbol, owner.into_iter().collect()));
                    }
                }
                ExprKind::Braces(ref elements) => {
                    for designators in elements.iter().map(|it| &it.designators) {
                        for (at, designator) in designators.iter().enumerate() {
                            if let Designator::Field(name) = designator
                                && name.symbol == symbol
                            {
                                let lists = findings.lists.get(&span).into_iter().flatten();
                                let owners =
                                    lists.filter_map(|&ty| self.designated(ty, &designators[..at])).collect();
                                add(name.span, self.fields_named(symbol, owners));
                            }
                        }
                    }
                }
                _ => {}
            }
        }
        for specifier in ast.specifiers.iter().filter(|it| is_wanted(it.span)) {
            let local = |name: Option<Name>| {
                name.filter(|it| it.symbol == symbol && !specifier.span.contains(it.span))
            };
            let declared = match specifier.base {
                Base::Name(name) | Base::Instance { generic: name, .. } | Base::Tag(name)
                    if name.symbol == symbol =>
                {
                    add(
                        name.span,
                        self.type_named(
                            Name { symbol, span: specifier.span },
                            matches!(specifier.base, Base::Tag(_)),
                        )
                        .into_iter()
                        .collect(),
                    );
                    None
                }
                Base::LocalTypedef(id) => local(Some(ast.locals[id].name)),
                Base::Record(id) => local(ast.records[id].name),
                Base::Enum(id) => local(ast.enums[id].name),
                _ => None,
            };
            declared.into_iter().for_each(|name| add(specifier.type_span, vec![name.span]));
        }
        all
    }

    /// The declarations of a top-level name in an expression: a function, a global, an enumerator or a hole.
    fn values_at(&self, name: Name, findings: &Findings) -> Vec<Span> {
        if let Some(named) = findings.named.get(&name.span) {
            return named.iter().map(|&(_, it)| self.name_of_instance(it)).collect();
        }
        let values = self.values_named(name.symbol, name.span).into_iter().map(|it| self.name_of_value(it));
        let hole = self.type_named(name, false).filter(|&declaration| {
            self.ast.abstracts.iter().any(|it| it.name.span == declaration && it.value_type.is_some())
        });
        hole.map_or_else(|| values.collect(), |hole| vec![hole])
    }

    /// A prototype stands for its definitions too: all of the operation's, if it is a protocol's.
    fn declaring_mentions(&self, symbol: Symbol) -> Vec<Mention> {
        let ast = self.ast;
        let names = (ast.locals.iter().map(|it| it.name))
            .chain(ast.globals.iter().map(|it| it.name))
            .chain(ast.typedefs.iter().map(|it| it.name))
            .chain(ast.abstracts.iter().map(|it| it.name))
            .chain(ast.enumerators.iter().map(|it| it.name))
            .chain(ast.enums.iter().filter_map(|it| it.name))
            .chain(
                ast.records
                    .iter()
                    .flat_map(|it| it.fields.iter().map(|it| it.name).chain([it.name]).flatten()),
            );
        let mention = |span, declarations| Mention { span, declarations, declares: true };
        let mut all: Vec<Mention> =
            names.filter(|it| it.symbol == symbol).map(|it| mention(it.span, vec![it.span])).collect();
        let namesakes: Vec<FunctionId> =
            self.written_functions().filter(|&it| ast.functions[it].name.symbol == symbol).collect();
        let parameters = |id: FunctionId| {
            let signature = self.model.declarations.signatures[id].done();
            signature.into_iter().flat_map(|it| &it.parameters).map(|it| (it.ty, it.strengthened))
        };
        for &id in &namesakes {
            let function = &ast.functions[id];
            let is_demand = || parameters(id).any(|(ty, plus)| !plus && self.model.types.is_abstract(ty));
            let defines = |&&other: &&FunctionId| {
                let is_alike = ast.functions[other].body.is_some()
                    && ast.functions[other].parameters.len() == function.parameters.len();
                is_alike && (is_demand() || parameters(id).eq(parameters(other)))
            };
            let definitions =
                if function.body.is_none() { &namesakes[..] } else { &[] }.iter().filter(defines);
            let mut declarations: Vec<Span> = definitions.map(|&it| ast.functions[it].name.span).collect();
            declarations.extend(declarations.is_empty().then_some(function.name.span));
            all.push(mention(function.name.span, declarations));
        }
        all
    }

    pub(super) fn values_named(&self, symbol: Symbol, at: Span) -> Vec<ValueEntry> {
        let values = &self.model.names.values;
        let (own, shared) = (values.get(&(symbol, Some(at.file))), values.get(&(symbol, None)));
        let is_written = |entry: &ValueEntry| match *entry {
            ValueEntry::Function(id) => self.ast.functions[id].is_written(),
            _ => true,
        };
        let mut entries: Vec<ValueEntry> =
            own.or(shared).into_iter().flatten().copied().filter(is_written).collect();
        // The user's variable hides a library's functions of its name.
        let is_own = |&entry: &ValueEntry| self.is_users(self.name_of_value(entry));
        if self.is_users(at) && entries.iter().any(|it| is_own(it) && !matches!(it, ValueEntry::Function(_)))
        {
            entries.retain(is_own);
        }
        entries
    }

    fn type_named(&self, name: Name, is_tag: bool) -> Option<Span> {
        match self.type_entry(name, is_tag) {
            Some(entry) => Some(self.name_of_type(entry)),
            None => self.declaration_of(*self.model.names.copies.get(&name.symbol)?),
        }
    }

    pub(super) fn type_entry(&self, Name { symbol, span }: Name, is_tag: bool) -> Option<TypeEntry> {
        let own =
            if self.sources.origin(span) == Origin::Library { Home::Library } else { Home::File(span.file) };
        let homes = [own, Home::Program, Home::CLibrary, Home::Header, Home::Fallback];
        homes.into_iter().find_map(|home| self.model.names.type_in(home, symbol, is_tag))
    }

    pub(super) fn name_of_type(&self, entry: TypeEntry) -> Span {
        let ast = self.ast;
        match entry {
            TypeEntry::Typedef(id) => ast.typedefs[id].name.span,
            TypeEntry::Abstract(id) => ast.abstracts[id].name.span,
            TypeEntry::Record(id) => ast.records[id].name.map_or(ast.records[id].span, |it| it.span),
            TypeEntry::Enum(id) => ast.enums[id].name.map_or(ast.enums[id].span, |it| it.span),
        }
    }

    fn name_of_value(&self, entry: ValueEntry) -> Span {
        match entry {
            ValueEntry::Function(id) => self.ast.functions[id].name.span,
            ValueEntry::Global(id) => self.ast.globals[id].name.span,
            ValueEntry::Enumerator(id) => self.ast.enumerators[id].name.span,
        }
    }

    fn name_of_instance(&self, id: InstanceId) -> Span {
        self.ast.functions[self.model.instances[id].function].name.span
    }

    /// The expansion of the macro whose name is under the cursor.
    pub(super) fn macro_at(&self, cursor: Span) -> Option<Span> {
        let (word, text) = self.word_at(cursor);
        let expansions = &self.sources.expanded[cursor.file].expansions;
        let expansion = expansions
            .iter()
            .find(|it| it.written.start == word.start && self.sources.definitions.contains_key(text))?;
        Some(Span::new(cursor.file, expansion.expanded.start, expansion.expanded.end))
    }

    fn macro_definitions(&self, name: &str) -> Vec<Place> {
        let mut places = Vec::new();
        for file in FileId::all(&self.sources.files) {
            let text = &self.sources.files[file].text;
            for (at, _) in text.match_indices('#') {
                let mut lexer = Lexer::new(text, at + 1);
                let (directive, defined) = (lexer.next_lexeme(), lexer.next_lexeme());
                if lexer.text_of(directive) == "define" && lexer.text_of(defined) == name {
                    places.push(self.place_of_written(Span::new(
                        file,
                        defined.start as u32,
                        defined.end as u32,
                    )));
                }
            }
        }
        places
    }

    fn places(&self, spans: Vec<Span>) -> Vec<Place> {
        let mut places: Vec<Place> = spans.into_iter().filter_map(|it| self.place(it)).collect();
        places.sort();
        places.dedup();
        places
    }
}
