//! What may be written at a place.

use super::{Entity, Inspector, Place, Position};
use moot_checker::declarations::{TypeEntry, ValueEntry};
use moot_checker::types::{TypeId, Types};
use moot_syntax::ast::*;
use moot_syntax::preprocess::prelude;
use moot_syntax::source::{Origin, Span};
use std::path::Path;

pub(super) const KEYWORDS: &str = "any auto bool break by case char class const constexpr continue default defer distinct do double \
    dynamic dynamic_cast else enum export extern false field_name fields float for goto if int long mutable nullptr \
    owned owning parametertype parametervalue protocoltype return short signed sizeof static static_assert struct subsumed \
    switch true typedef typeof union unsigned using void while";

pub struct Completion {
    pub label: String,
    pub entity: Entity,
    pub detail: String,
    /// Lower ranks are likelier.
    pub rank: u8,
    /// The text, and what it replaces: the word that is being typed.
    pub text: String,
    pub word: Place,
    /// For a function after a `.`: the value and the dot, which move into the call.
    pub removed: Option<Place>,
    /// It follows a `.`, a `->` or a `::`.
    pub is_member: bool,
}

impl Inspector<'_> {
    /// After `.` or `->`, the value's fields and the functions that accept it first. After `::`, an enum's
    /// members. Elsewhere, the names in scope.
    pub fn completions(&mut self, path: &Path, position: Position) -> Vec<Completion> {
        let Some(cursor) = self.cursor(path, position) else { return Vec::new() };
        let word = self.word_at(cursor).0.to(cursor);
        let before = self.sources.files[word.file].text[..word.start as usize].trim_end();
        let members =
            match (before.strip_suffix('.').or(before.strip_suffix("->")), before.strip_suffix("::")) {
                (Some(owner), _) => Some(
                    self.members_after(Span::new(word.file, owner.trim_end().len() as u32, word.start), word),
                ),
                (_, Some(scope)) => {
                    let end = scope.trim_end().len() as u32;
                    Some(self.enumerators_after(Span::new(word.file, end, end), word))
                }
                _ => None,
            };
        let mut all: Vec<Completion> = match members {
            Some(members) => members.into_iter().map(|it| Completion { is_member: true, ..it }).collect(),
            None => self.names_at(word),
        };
        all.sort_by(|a, b| (&a.label, a.rank, &a.detail).cmp(&(&b.label, b.rank, &b.detail)));
        all.dedup_by(|a, b| a.label == b.label && a.text == b.text);
        all.sort_by_key(|it| it.rank);
        all
    }

    fn completion(&self, label: &str, entity: Entity, detail: String, rank: u8, word: Span) -> Completion {
        Completion {
            label: label.into(),
            entity,
            detail,
            rank,
            text: label.into(),
            word: self.place_of_written(word),
            removed: None,
            is_member: false,
        }
    }

    /// `dot` runs from the end of the value to `word`.
    fn members_after(&mut self, dot: Span, word: Span) -> Vec<Completion> {
        let owner =
            self.ast.exprs.iter().filter(|it| it.span.file == dot.file).find_map(|it| match it.kind {
                ExprKind::Field { of, arrow, .. }
                    if self.sources.written(self.ast.exprs[of].span).end == dot.start =>
                {
                    Some((of, arrow))
                }
                _ => None,
            });
        let Some((of, arrow)) = owner else { return Vec::new() };
        let span = self.ast.exprs[of].span;
        let written = self.sources.written(span);
        let value = &self.sources.files[span.file].text[written.range()];
        let mut all = Vec::new();
        for ty in self.types_of(of, &self.findings(|it| it == span)) {
            let target = self.target_of(ty).filter(|_| arrow);
            let record = self.model.types.as_record(self.model.types.whole(target.unwrap_or(ty)));
            for field in record.map(|it| self.model.types.members(it)).unwrap_or_default().iter() {
                let name = field.name.map_or("", |it| &self.symbols[it]);
                all.push(self.completion(name, Entity::Field, self.show(field.ty), 0, word));
            }
            for (ty, star) in [(ty, "")].into_iter().chain(target.map(|it| (it, "*"))) {
                for (id, rank) in self.functions_callable_on(ty, span) {
                    let function = &self.ast.functions[id];
                    let name = &self.symbols[function.name.symbol];
                    all.push(Completion {
                        text: format!(
                            "{name}({star}{value}{}",
                            if function.parameters.len() == 1 { ")" } else { ", " }
                        ),
                        removed: Some(self.place_of_written(written.to(dot))),
                        ..self.completion(name, Entity::Function, self.header(id), rank, word)
                    });
                }
            }
        }
        all
    }

    /// The name of the enum ends at `scope`.
    fn enumerators_after(&mut self, scope: Span, word: Span) -> Vec<Completion> {
        let ast = self.ast;
        let is_scope = |&id: &TypeNameId| {
            let span = ast.type_names[id].span;
            span.file == scope.file && self.sources.written(span).end == scope.end
        };
        let written = TypeNameId::all(&ast.type_names).find(is_scope);
        let Some(id) = written.and_then(|it| self.enum_written_at(it)).or_else(|| self.enum_named(scope))
        else {
            return Vec::new();
        };
        let names = ast.enums[id].enumerators.clone().map(|it| ast.enumerators[EnumeratorId(it)].name);
        names
            .map(|it| self.completion(&self.symbols[it.symbol], Entity::Enumerator, String::new(), 0, word))
            .collect()
    }

    /// The top-level enum whose name is at `cursor`, for a line that is too unfinished to have a tree.
    fn enum_named(&mut self, cursor: Span) -> Option<EnumId> {
        let symbol = self.symbols.find(self.word_at(cursor).1)?;
        match self.type_entry(Name { symbol, span: cursor }, false)? {
            TypeEntry::Enum(id) => Some(id),
            TypeEntry::Typedef(id) => self.enum_written_at(self.ast.typedefs[id].ty),
            _ => None,
        }
    }

    /// A row is passed as its struct, and a dynamic value to any name that has a definition for each member.
    fn functions_callable_on(&mut self, ty: TypeId, at: Span) -> Vec<(FunctionId, u8)> {
        let (ast, members) = (self.ast, self.model.types.dynamic_members(ty));
        let by_member: Vec<_> = members.into_iter().map(|it| self.functions_accepting(it, at)).collect();
        let name = |&(id, _): &(FunctionId, u8)| ast.functions[id].name.symbol;
        let is_shared =
            |function: &_| by_member.iter().all(|own| own.iter().any(|it| name(it) == name(function)));
        let mut found = self.functions_accepting(self.model.types.whole(ty), at);
        found.extend(by_member.iter().flatten().copied().filter(is_shared));
        found
    }

    /// Those that take anything rank last.
    fn functions_accepting(&mut self, ty: TypeId, at: Span) -> Vec<(FunctionId, u8)> {
        let mut found = Vec::new();
        for id in self.written_functions() {
            let function = &self.ast.functions[id];
            let first =
                self.model.declarations.signatures[id].done().and_then(|it| it.parameters.first().copied());
            let Some(first) = first.filter(|it| it.ty != Types::ERROR && self.is_offered(function.name, at))
            else {
                continue;
            };
            let is_visible = !function.storage.is_static || function.span.file == at.file;
            let is_open = first.strengthened || (function.body.is_none() && self.model.types.is_abstract(ty));
            if is_visible && (first.ty == ty || (is_open && self.subsumes(first.ty, ty))) {
                found.push((id, if first.ty == Types::ANY { 2 } else { 1 }));
            }
        }
        found
    }

    /// Operators have no name to write, and the library's own helpers are not for its users.
    fn is_offered(&self, name: Name, at: Span) -> bool {
        let text = &self.symbols[name.symbol];
        (name.span.file == at.file || !self.is_internal(name.span))
            && !text.is_empty()
            && text.chars().all(|it| it.is_alphanumeric() || it == '_')
    }

    /// The locals that are declared before `word`, in the blocks and lambdas around it.
    pub(super) fn locals_at(&self, word: Span) -> Vec<LocalId> {
        let (ast, mut found) = (self.ast, Vec::new());
        let around =
            |it: &&Function| self.surrounds(it.span, word) && (it.is_written() || it.lambda().is_some());
        for function in ast.functions.iter().filter(around) {
            let has_scope = |it: &&Statement| {
                use StatementKind::*;
                matches!(
                    it.kind,
                    Block(_) | Loop { .. } | Range { .. } | Fields { .. } | If { .. } | Switch { .. }
                )
            };
            let statements = self.statements_in(function).filter(has_scope).map(|it| it.span);
            let lambdas = ast.lambdas.iter().map(|it| ast.functions[it.function].span);
            let scopes = statements.chain(lambdas.filter(|&it| function.span.contains(it)));
            let closed: Vec<Span> = scopes.filter(|&it| !self.surrounds(it, word)).collect();
            let captures = function.lambda().into_iter().flat_map(|id| self.own_captures(id));
            let locals = function.locals.clone().map(LocalId).chain(captures);
            found.extend(locals.filter(|&id| {
                let name = ast.locals[id].name;
                self.sources.written(name.span).end < word.start
                    && !closed.iter().any(|it| it.contains(name.span))
            }));
        }
        found
    }

    fn names_at(&self, word: Span) -> Vec<Completion> {
        let (ast, mut all) = (self.ast, Vec::new());
        let locals = self.locals_at(word).into_iter().map(|id| ast.locals[id].name);
        for name in locals.filter(|&name| self.is_offered(name, word)) {
            all.push(self.completion(&self.symbols[name.symbol], Entity::Variable, String::new(), 0, word));
        }
        let values =
            self.model.names.values.iter().filter(|((_, file), _)| file.is_none_or(|it| it == word.file));
        let values = values.flat_map(|(_, entries)| entries).map(|&entry| match entry {
            ValueEntry::Function(id) => (ast.functions[id].name, Entity::Function, self.header(id)),
            ValueEntry::Global(id) => (ast.globals[id].name, Entity::Variable, String::new()),
            ValueEntry::Enumerator(id) => (ast.enumerators[id].name, Entity::Enumerator, String::new()),
        });
        let types = self.model.names.types.iter().map(|(&(symbol, ..), &entry)| {
            let entity = match entry {
                TypeEntry::Abstract(id) if ast.abstracts[id].is_parameter => Entity::Parameter,
                TypeEntry::Abstract(_) => Entity::Protocol,
                TypeEntry::Enum(_) => Entity::Enum,
                _ => Entity::Struct,
            };
            (Name { symbol, span: self.name_of_type(entry) }, entity, String::new())
        });
        for (name, entity, detail) in values.chain(types).filter(|(name, ..)| self.is_offered(*name, word)) {
            let rank = if self.sources.origin(name.span) == Origin::User { 1 } else { 2 };
            all.push(self.completion(&self.symbols[name.symbol], entity, detail, rank, word));
        }
        let macros = self.sources.definitions.keys().filter(|it| !it.starts_with("MOOT"));
        all.extend(macros.map(|it| self.completion(it, Entity::Macro, String::new(), 2, word)));
        all.extend(
            KEYWORDS
                .split_whitespace()
                .map(|it| self.completion(it, Entity::Keyword, String::new(), 3, word)),
        );
        for name in prelude::names().filter(|it| !it.starts_with('_')) {
            let entity = if prelude::is_macro(name) {
                Entity::Macro
            } else if name.ends_with("_t") {
                Entity::Struct
            } else {
                Entity::Function
            };
            all.push(self.completion(
                name,
                entity,
                prelude::header(name).map_or(String::new(), |it| format!("<{it}>")),
                4,
                word,
            ));
        }
        all
    }
}
