//! What a file declares, and the types right above and below one of them.

use super::{Inspector, Place, Position, Shown, Type};
use moot_checker::types::{Kind, TypeId};
use moot_syntax::ast::*;
use moot_syntax::source::Span;
use std::path::Path;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Entity {
    Function,
    Variable,
    Struct,
    Field,
    Enum,
    Enumerator,
    Protocol,
    Parameter,
    Macro,
    Keyword,
}

/// A declaration.
#[derive(Clone)]
pub struct Item {
    pub name: String,
    pub entity: Entity,
    pub detail: String,
    pub whole: Place,
    /// Its name.
    pub selection: Place,
    pub children: Vec<Item>,
}

impl Inspector<'_> {
    pub fn outline(&self, path: &Path) -> Vec<Item> {
        let (ast, file) = (self.ast, self.file(path));
        let is_here = |span: Span| Some(span.file) == file;
        let mut items = Vec::new();
        for id in self.written_functions().filter(|&it| is_here(ast.functions[it].span)) {
            let function = &ast.functions[id];
            items.extend(self.item(
                function.name,
                Entity::Function,
                self.header(id),
                function.header.to(function.span),
            ));
        }
        for it in ast.globals.iter().filter(|it| is_here(it.span)) {
            items.extend(self.item(it.name, Entity::Variable, String::new(), it.span));
        }
        for it in ast.abstracts.iter().filter(|it| is_here(it.name.span)) {
            let entity = if it.is_parameter { Entity::Parameter } else { Entity::Protocol };
            let detail = it.value_type.map_or(String::new(), |ty| self.spelling(ast.specifiers[ty].span));
            items.extend(self.item(it.name, entity, detail, it.name.span));
        }
        for it in ast.records.iter().filter(|it| is_here(it.span) && !it.in_function) {
            let detail = match &it.dynamic {
                Some(Members::Below(bound)) => {
                    format!("dynamic : {}", self.spelling(ast.specifiers[*bound].span))
                }
                Some(Members::Listed(members)) => {
                    let names: Vec<_> =
                        members.iter().map(|&(ty, _)| self.spelling(ast.type_names[ty].span)).collect();
                    format!("dynamic {{ {} }}", names.join(", "))
                }
                None => String::new(),
            };
            let item = it.name.and_then(|name| self.item(name, Entity::Struct, detail, it.span));
            items.extend(item.map(|item| Item { children: self.fields_of(it), ..item }));
        }
        for it in ast.enums.iter().filter(|it| is_here(it.span) && !it.in_function) {
            let names = it.enumerators.clone().map(|id| ast.enumerators[EnumeratorId(id)].name);
            let children: Vec<Item> = names
                .filter_map(|name| self.item(name, Entity::Enumerator, String::new(), name.span))
                .collect();
            match it.name.and_then(|name| self.item(name, Entity::Enum, String::new(), it.span)) {
                Some(item) => items.push(Item { children, ..item }),
                None => items.extend(children),
            }
        }
        for it in ast.typedefs.iter().filter(|it| is_here(it.span)) {
            let specifier = ast.specifier_of(it.ty);
            let (children, detail) = match specifier.base {
                Base::Record(id) if ast.records[id].name.is_none() => {
                    (self.fields_of(&ast.records[id]), String::new())
                }
                Base::Record(_) | Base::Enum(_) => (Vec::new(), String::new()),
                _ if it.is_using => (Vec::new(), self.spelling(it.declarator)),
                _ => (Vec::new(), self.spelling(specifier.type_span)),
            };
            let item = self.item(it.name, Entity::Struct, detail, specifier.span.to(it.span));
            items.extend(item.map(|item| Item { children, ..item }));
        }
        items.sort_by_key(|it| it.selection.start);
        items
    }

    /// The types named at a place, or else those that the expression there has.
    pub fn types_at(&mut self, path: &Path, position: Position) -> Vec<Item> {
        let Some(cursor) = self.cursor(path, position) else { return Vec::new() };
        let (ast, declarations) = (self.ast, &self.model.declarations);
        let specifiers = ast
            .specifiers
            .iter()
            .zip(&declarations.bases)
            .filter_map(|(it, ty)| Some((it.type_span, (*ty)?)));
        let typedefs = ast
            .typedefs
            .iter()
            .zip(&declarations.typedefs)
            .filter_map(|(it, ty)| Some((it.name.span, ty.done()?.0)));
        let abstracts = self.model.types.all().filter_map(|ty| match self.model.types.kind(ty) {
            Kind::Abstract(id) if ast.abstracts[id].value_type.is_none() => {
                Some((ast.abstracts[id].name.span, ty))
            }
            _ => None,
        });
        let findings = self.findings(|it| self.surrounds(it, cursor));
        let facts = findings
            .facts
            .values()
            .flatten()
            .filter(|(_, it)| !it.inferred || !self.sources.text(it.span).ends_with('+'));
        let all = specifiers.chain(typedefs).chain(abstracts).chain(facts.map(|(_, it)| (it.span, it.ty)));
        let mut found: Vec<(usize, TypeId)> = all
            .filter(|(span, _)| self.surrounds(*span, cursor))
            .map(|(span, ty)| (span.range().len(), self.model.types.bare(ty)))
            .collect();
        found.sort_unstable();
        found.dedup();
        let innermost = found.iter().take_while(|(length, _)| *length == found[0].0);
        innermost.filter_map(|&(_, ty)| self.type_item(ty, None, String::new())).collect()
    }

    /// The types directly above or below the one that messages call `name`. A built-in type has no place
    /// of its own, and is given `fallback`.
    pub fn neighbours(&mut self, name: &str, above: bool, fallback: &Place) -> Vec<Item> {
        let types = &self.model.types;
        let Some(centre) = types
            .all()
            .find(|&it| types.is_written(it) && !types.merged.contains_key(&it) && types.show(it) == name)
        else {
            return Vec::new();
        };
        let classes = self.diagram(Shown::Around(Type(centre))).classes;
        let Some(home) = classes.iter().position(|it| it.members.iter().any(|it| it.ty.0 == centre)) else {
            return Vec::new();
        };
        let is_next = |at: usize| {
            if above { classes[home].above.contains(&at) } else { classes[at].above.contains(&home) }
        };
        let mut items = Vec::new();
        for class in (0..classes.len()).filter(|&at| is_next(at)).map(|at| &classes[at]) {
            for member in &class.members {
                let others: Vec<&str> = class
                    .members
                    .iter()
                    .filter(|it| it.ty != member.ty)
                    .take(5)
                    .map(|it| &*it.name)
                    .collect();
                let detail = if others.is_empty() {
                    String::new()
                } else {
                    format!("equivalent to {}", others.join(", "))
                };
                items.extend(self.type_item(member.ty.0, Some(fallback), detail));
            }
        }
        items
    }

    fn type_item(&self, ty: TypeId, fallback: Option<&Place>, detail: String) -> Option<Item> {
        let place = self.declaration_of(ty).and_then(|it| self.place(it)).or(fallback.cloned())?;
        let entity = if self.model.types.is_abstract(ty) { Entity::Protocol } else { Entity::Struct };
        Some(Item {
            name: self.show(ty),
            entity,
            detail,
            whole: place.clone(),
            selection: place,
            children: Vec::new(),
        })
    }

    fn fields_of(&self, record: &RecordDecl) -> Vec<Item> {
        record
            .fields
            .iter()
            .filter_map(|it| self.item(it.name?, Entity::Field, String::new(), it.span))
            .collect()
    }

    fn item(&self, name: Name, entity: Entity, detail: String, whole: Span) -> Option<Item> {
        let (selection, whole) = (self.place(name.span)?, self.place(whole)?);
        let whole =
            Place { start: whole.start.min(selection.start), end: whole.end.max(selection.end), ..whole };
        let name = Some(self.symbols[name.symbol].to_string()).filter(|it| !it.is_empty())?;
        Some(Item { name, entity, detail, whole, selection, children: Vec::new() })
    }
}
