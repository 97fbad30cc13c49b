//! The declarations that must keep one name, and the tokens that name them.

use super::occurrences::Occurrence;
use super::{Refusal, Renaming, Scope};
use crate::tools::mentions::Mention;
use crate::tools::tokens::tokens;
use crate::tools::{Inspector, Position};
use moot_checker::declarations::ValueEntry;
use moot_checker::types::{Kind, TypeId};
use moot_syntax::ast::*;
use moot_syntax::collections::{Map, Set};
use moot_syntax::source::{Origin, Span};
use moot_syntax::symbol::Symbol;
use std::path::Path;

impl Inspector<'_> {
    pub(super) fn renaming_at(&mut self, path: &Path, position: Position) -> Result<Renaming, Refusal> {
        let found = self.cursor(path, position).map(|cursor| self.word_at(cursor));
        let (word, name) = found.map(|(word, name)| (word, name.to_owned())).unwrap_or_default();
        let written = self.written_tokens(&name);
        if !name.is_empty() && !self.is_users(word) {
            return Err(format!("`{name}` is in a file of the library, which cannot be changed"));
        } else if !written.contains(&word) {
            return Err("there is no name here".into());
        }
        let place = self.place_of_written(word);
        if self.sources.definitions.contains_key(&*name) {
            return Ok(Renaming { name, place, scope: Scope::Macro, is_local: false, spans: written });
        }
        let unknown = || format!("`{name}` is nothing that the program declares and compiles here");
        let symbol = self.symbols.find(&name).ok_or_else(unknown)?;
        let mentions = self.mentions_to_rename(symbol);
        let occurrences = self.occurrences(&name, &written, &mentions);
        let at_cursor = occurrences.iter().find(|it| it.token == word).and_then(|it| it.mentions.first());
        let seeds = at_cursor.map_or(Vec::new(), |it| it.declarations.clone());
        let group = connected(seeds, self.ties(symbol, &mentions));
        let first = *group.iter().min().ok_or_else(unknown)?;
        if let Some(&outside) = group.iter().filter(|&&it| !self.is_users(it)).min() {
            let owner = match self.sources.origin(outside) {
                Origin::Library => "the container library",
                Origin::Prelude => "the C library",
                _ => "a header",
            };
            let is_shared = group.iter().any(|&it| self.is_users(it));
            let verb = if is_shared { "shares its name with a declaration of" } else { "is declared by" };
            return Err(format!("`{name}` {verb} {owner}, which cannot be changed"));
        } else if group.iter().any(|&it| self.sources.text(it) != name) {
            return Err(format!("`{name}` is a name that MOOT derives from a typedef's"));
        }
        let (scope, function) = self.scope_of(first);
        let is_reached = |token: &Span| function.is_none_or(|it| self.sources.written(it).contains(*token));
        let mut spans = Vec::new();
        for Occurrence { token, mentions } in occurrences {
            let is_ours = |mention: &&&Mention| mention.declarations.iter().any(|it| group.contains(it));
            match mentions.iter().filter(is_ours).count() {
                0 if mentions.is_empty() && is_reached(&token) => {
                    let line = self.line_of(token);
                    return Err(format!(
                        "it is not known what `{name}` stands for at {line}, which is not compiled or is left to C++"
                    ));
                }
                0 => {}
                ours if ours == mentions.len() => spans.push(token),
                _ => {
                    return Err(format!(
                        "the macro at {} uses `{name}` for different things",
                        self.line_of(token)
                    ));
                }
            }
        }
        // A macro that names a local may serve other files too.
        let is_local = scope == Scope::Local && spans.iter().all(is_reached);
        Ok(Renaming { name, place, scope, is_local, spans })
    }

    /// The user's mentions, and all declarations. Each has the span of its name alone.
    pub(super) fn mentions_to_rename(&mut self, symbol: Symbol) -> Vec<Mention> {
        let (ast, sources, symbols) = (self.ast, self.sources, self.symbols);
        let is_users = |span| sources.origin(span) == Origin::User;
        let mut all = self.mentions_where(symbol, &self.findings(is_users), is_users);
        // A prototype is a declaration itself, besides standing for its definitions.
        all.iter_mut().filter(|it| it.declares).for_each(|it| it.declarations.push(it.span));
        let mut add =
            |span, declaration| all.push(Mention { span, declarations: vec![declaration], declares: false });
        let layers = ast.type_names.iter().flat_map(|it| &it.layers);
        let inner = layers
            .flat_map(|it| if let Layer::Function { parameters, .. } = it { &parameters[..] } else { &[] });
        for parameter in inner.chain(ast.functions.iter().flat_map(|it| &it.parameters)) {
            parameter.name.into_iter().filter(|it| it.symbol == symbol).for_each(|it| add(it.span, it.span));
        }
        for expr in &ast.exprs {
            if let ExprKind::FieldName(local) = expr.kind
                && ast.locals[local].name.symbol == symbol
            {
                add(expr.span, ast.locals[local].name.span);
            }
        }
        for (span, label) in self.labels_named(&symbols[symbol]) {
            add(span, label);
        }
        for mention in all.iter_mut().filter(|it| sources.text(it.span) != &symbols[symbol]) {
            let named = tokens(sources.text(mention.span)).filter(|&(_, token)| token == &symbols[symbol]);
            if let Some((token, _)) = named.last() {
                let Span { file, start, .. } = mention.span;
                mention.span = Span::new(file, start + token.start as u32, start + token.end as u32);
            }
        }
        all
    }

    /// Each label of this name and each jump to one, with the label's name.
    fn labels_named(&self, name: &str) -> Vec<(Span, Span)> {
        let (ast, mut found) = (self.ast, Vec::new());
        let has_name_at =
            |span, at| tokens(self.sources.text(span)).nth(at).is_some_and(|(_, it)| it == name);
        for label in ast.statements.iter().filter(|it| {
            matches!(it.kind, StatementKind::Labelled { label: Label::Named, .. }) && has_name_at(it.span, 0)
        }) {
            let own = Span { end: label.span.start + name.len() as u32, ..label.span };
            let function = self.function_around(own);
            let jumps = ast.statements.iter().filter(|it| matches!(it.kind, StatementKind::Jump { .. }));
            let addresses = ast.exprs.iter().filter(|it| matches!(it.kind, ExprKind::LabelAddress));
            let uses = jumps.map(|it| it.span).chain(addresses.map(|it| it.span));
            let uses =
                uses.filter(|&it| function.is_some_and(|whole| whole.contains(it)) && has_name_at(it, 1));
            found.extend(uses.chain([own]).map(|span| (span, own)));
        }
        found
    }

    /// The outermost function that holds `span`.
    fn function_around(&self, span: Span) -> Option<Span> {
        let wholes = self.ast.functions.iter().map(|it| it.span.min(it.header).to(it.span));
        wholes.filter(|it| it.contains(span)).max_by_key(|it| it.range().len())
    }

    /// What kind of name is declared at `name`, and for a local the text that can see it.
    fn scope_of(&self, name: Span) -> (Scope, Option<Span>) {
        let ast = self.ast;
        if ast.records.iter().flat_map(|it| &it.fields).any(|it| it.name.is_some_and(|it| it.span == name)) {
            return (Scope::Field, None);
        }
        let is_value = ast
            .functions
            .iter()
            .map(|it| it.name)
            .chain(ast.globals.iter().map(|it| it.name))
            .any(|it| it.span == name);
        let is_type = self.model.names.types.values().any(|&it| self.name_of_type(it) == name);
        let mut parameters = ast.type_names.iter().flat_map(|it| &it.layers).flat_map(|layer| match layer {
            Layer::Function { parameters, .. } => &parameters[..],
            _ => &[],
        });
        let parameter = parameters.find(|it| it.name.is_some_and(|it| it.span == name)).map(|it| it.span);
        match self.function_around(name).or(parameter).filter(|_| !is_value && !is_type) {
            Some(function) => (Scope::Local, Some(function)),
            None => (Scope::TopLevel, None),
        }
    }

    /// Sets of declarations of which each must keep one name.
    fn ties(&mut self, symbol: Symbol, mentions: &[Mention]) -> Vec<Vec<Span>> {
        let ast = self.ast;
        // What one token stands for, in all instances and in all uses of a macro's argument.
        let mut by_token = Map::<Span, Vec<Span>>::default();
        for mention in mentions {
            let token = self.written_token(mention.span).unwrap_or(mention.span);
            by_token.entry(token).or_default().extend(&mention.declarations);
        }
        let mut ties: Vec<Vec<Span>> = by_token.into_values().collect();
        for file in self.users_files() {
            // The overloads that one file sees.
            let entries = [Some(file), None].map(|key| self.model.names.values.get(&(symbol, key)));
            let functions = entries.into_iter().flatten().flatten().filter_map(|entry| match *entry {
                ValueEntry::Function(id) => Some(ast.functions[id].name.span),
                _ => None,
            });
            let (visible, is_own): (Vec<Span>, _) =
                (functions.filter(|&it| self.is_users(it)).collect(), |it: &Span| it.file == file);
            let globals = ast.globals.iter().filter(|it| {
                it.name.symbol == symbol
                    && (it.span.file == file || !ast.specifier_of(it.ty).storage.is_static)
            });
            // A tag, and the typedef that repeats it.
            let tags = ast.records.iter().filter(|it| !it.in_function).filter_map(|it| it.name);
            let enums = ast.enums.iter().filter(|it| !it.in_function).filter_map(|it| it.name);
            let types = tags.chain(enums).chain(ast.typedefs.iter().map(|it| it.name));
            ties.push(types.filter(|it| it.symbol == symbol).map(|it| it.span).filter(is_own).collect());
            let has_static = ast.globals.iter().any(|it| {
                it.name.symbol == symbol && it.span.file == file && ast.specifier_of(it.ty).storage.is_static
            });
            ties.push(globals.map(|it| it.name.span).filter(|it| !has_static || is_own(it)).collect());
            ties.push(visible);
        }
        // `struct Node;` announces the struct that its name finds.
        for name in ast.records.iter().filter(|it| it.body.is_none()).filter_map(|it| it.name) {
            let entry = self.type_entry(name, true).filter(|_| name.symbol == symbol);
            ties.extend(entry.map(|entry| vec![name.span, self.name_of_type(entry)]));
        }
        let related = self.related_by_field(symbol);
        ties.extend(related.into_iter().map(|pair| pair.map(|(_, field)| field).into()));
        ties
    }

    /// Each pair of the user's structs that have this field and of which the first subsumes the second, with the
    /// field's name in each.
    pub(super) fn related_by_field(&mut self, symbol: Symbol) -> Vec<[(TypeId, Span); 2]> {
        let names = self.ast.records.iter().flat_map(|it| &it.fields).filter_map(|it| it.name);
        let names: Vec<Span> =
            names.filter(|it| it.symbol == symbol && self.is_users(it.span)).map(|it| it.span).collect();
        let mut owners = Map::default();
        let all: Vec<TypeId> = self.model.types.all().filter(|_| !names.is_empty()).collect();
        for ty in all {
            if matches!(self.model.types.kind(ty), Kind::Record(_)) && self.model.types.is_written(ty) {
                owners.extend(self.field_of(ty, symbol, &names).map(|name| (ty, name)));
            }
        }
        let mut pairs = Vec::new();
        for (&weaker, &own) in &owners {
            for &stronger in self.model.hierarchy.below(&mut self.model.types, weaker).iter() {
                let other = owners.get(&stronger).filter(|&&other| other != own);
                pairs.extend(other.map(|&other| [(weaker, own), (stronger, other)]));
            }
        }
        pairs
    }
}

/// The seeds, and all that a chain of ties leads to.
fn connected(mut waiting: Vec<Span>, ties: Vec<Vec<Span>>) -> Set<Span> {
    let mut neighbours = Map::<Span, Vec<Span>>::default();
    for pair in ties.iter().flat_map(|tie| tie.windows(2)) {
        neighbours.entry(pair[0]).or_default().push(pair[1]);
        neighbours.entry(pair[1]).or_default().push(pair[0]);
    }
    let mut group = Set::default();
    while let Some(span) = waiting.pop() {
        group.insert(span);
        waiting.extend(neighbours.remove(&span).unwrap_or_default());
    }
    group
}
