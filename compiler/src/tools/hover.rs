//! What a name or an expression is, and what each `+` became.

use super::facts::Findings;
use super::{Inspector, Place, Position};
use moot_checker::instances::InstanceId;
use moot_checker::types::Kind;
use moot_syntax::ast::FunctionId;
use moot_syntax::collections::Set;
use moot_syntax::source::Span;
use std::path::Path;

/// Lines in a hover's list, and types in a hint.
const LINES: usize = 12;
const TYPES: usize = 3;

pub struct Hover {
    pub place: Place,
    /// Declarations and types, in MOOT's syntax.
    pub code: String,
    /// The comments above the declaration.
    pub comments: String,
}

/// What a `+` became.
pub struct Hint {
    pub position: Position,
    pub label: String,
    /// The type in each instance.
    pub detail: String,
}

impl Inspector<'_> {
    pub fn hover(&mut self, path: &Path, position: Position) -> Option<Hover> {
        let cursor = self.cursor(path, position)?;
        if let Some(expansion) = self.macro_at(cursor) {
            let (word, name) = self.word_at(cursor);
            let definition =
                self.sources.definitions.get(name)?.iter().map(|it| format!("#define {}", it.definition));
            let code = definition.chain([self.spelling(expansion)]).collect::<Vec<_>>().join("\n");
            return Some(Hover { place: self.place_of_written(word), code, comments: String::new() });
        }
        let findings = self.findings(|it| it.file == cursor.file);
        let (mention, next) = (self.mention_at(cursor, &findings), Span { end: cursor.end + 1, ..cursor });
        let (mut lines, mut comments) = (Vec::new(), String::new());
        let mut seen = Set::default();
        for &name in mention.iter().flat_map(|it| &it.declarations).filter(|&&it| seen.insert(it)).take(LINES)
        {
            let Some((code, above)) = self.describe(name) else { continue };
            lines.extend((!lines.contains(&code)).then_some(code));
            comments = if comments.is_empty() { above } else { comments };
        }
        let named = mention.as_ref().map(|it| it.span);
        let calls = named.and_then(|span| findings.named.get(&span).or(findings.called.get(&span)));
        let is_here = |span: &Span| match named {
            Some(name) => span.file == name.file && span.end == name.end && span.start <= name.start,
            None => self.surrounds(*span, next),
        };
        let is_strengthened = |span: &Span| named.is_some_and(|it| Span { end: it.end + 1, ..it } == *span);
        let typed = findings
            .facts
            .keys()
            .copied()
            .filter(|it| is_here(it) || is_strengthened(it))
            .min_by_key(|it| (it.range().len(), *it));
        match (calls, typed) {
            (Some(calls), _) => {
                let generic = calls.iter().filter(|&&(_, callee)| self.is_generic(callee));
                lines.extend(self.by_instance(generic.map(|&(within, callee)| {
                    (within.filter(|&it| it != callee), self.show_instance(callee))
                })));
            }
            (None, Some(span)) => {
                let types = self.types_by_instance(span, &findings);
                let is_news = findings.facts[&span]
                    .iter()
                    .any(|(within, fact)| fact.inferred || within.is_some_and(|it| self.is_generic(it)));
                if lines.is_empty() || is_news || lines[0].contains(['+']) || lines[0].contains("auto") {
                    lines.extend(types);
                }
            }
            (None, None) => {}
        }
        let place = self.place(named.or(typed)?)?;
        (!lines.is_empty()).then(|| Hover { place, code: lines.join("\n"), comments })
    }

    /// The hints of the lines from `first` to `last`.
    pub fn hints(&self, path: &Path, first: usize, last: usize) -> Vec<Hint> {
        let Some(file) = self.file(path) else { return Vec::new() };
        let findings = self.findings(|it| it.file == file);
        // A parameter's hint follows its name, as a variable's does.
        let parameters =
            self.ast.functions.iter().flat_map(|it| &it.parameters).filter(|it| it.name.is_some());
        let repeated: Set<Span> = parameters.map(|it| self.ast.specifier_of(it.ty).type_span).collect();
        let mut hints = Vec::new();
        for (&span, facts) in
            findings.facts.iter().filter(|(span, facts)| facts[0].1.inferred && !repeated.contains(span))
        {
            let Some(place) = self.place(span).filter(|it| (first..=last).contains(&it.end.line)) else {
                continue;
            };
            if self.sources.is_in_macro_body(span) {
                continue;
            }
            let mut seen = Set::default();
            let types =
                facts.iter().map(|(_, fact)| self.model.types.bare(fact.ty)).filter(|&it| seen.insert(it));
            let mut names: Vec<String> = types.take(TYPES + 1).map(|it| self.show(it)).collect();
            names.iter_mut().skip(TYPES).for_each(|it| *it = "...".into());
            let detail = self.types_by_instance(span, &findings).join("\n");
            hints.push(Hint { position: place.end, label: format!(": {}", names.join(" | ")), detail });
        }
        hints.sort_by_key(|it| it.position);
        hints
    }

    fn types_by_instance(&self, span: Span, findings: &Findings) -> Vec<String> {
        let types = &self.model.types;
        let facts = findings.facts[&span].iter().filter(|(_, it)| !matches!(types.kind(it.ty), Kind::Braces));
        self.by_instance(facts.map(|&(within, fact)| (within, self.show(types.bare(fact.ty)))))
    }

    /// One line for each text, which names the instance that it holds in if that is a generic function's.
    fn by_instance(&self, texts: impl Iterator<Item = (Option<InstanceId>, String)>) -> Vec<String> {
        let mut lines = texts.map(|(within, text)| match within.filter(|&it| self.is_generic(it)) {
            Some(instance) => format!("{text}  // in {}", self.show_instance(instance)),
            None => text,
        });
        let mut shown: Vec<String> = lines.by_ref().take(LINES).collect();
        shown.dedup();
        shown.extend(Some(lines.count()).filter(|&it| it > 0).map(|it| format!("// and {it} more")));
        shown
    }

    fn is_generic(&self, instance: InstanceId) -> bool {
        let function = self.model.instances[instance].function;
        self.model.declarations.signatures[function].done().is_some_and(|it| it.is_generic)
    }

    /// The declaration whose name is at `name`, and its comments.
    fn describe(&self, name: Span) -> Option<(String, String)> {
        let ast = self.ast;
        let with_type = |ty, declarator| {
            format!("{} {}", self.spelling(ast.specifier_of(ty).span), self.spelling(declarator))
        };
        let without_body = |text: String| match (text.find('{'), text.rfind('}')) {
            (Some(open), Some(close)) if text.len() > 100 => {
                format!("{}{{ ... {}", &text[..open], &text[close..])
            }
            _ => text,
        };
        let mut fields = ast.records.iter().flat_map(|it| &it.fields);
        let code = if let Some(id) =
            FunctionId::all(&ast.functions).find(|&it| ast.functions[it].name.span == name)
        {
            self.header(id)
        } else if let Some(it) = ast.typedefs.iter().find(|it| it.name.span == name) {
            format!(
                "typedef {}",
                with_type(it.ty, it.declarator).trim_start_matches("export ").trim_start_matches("typedef ")
            )
        } else if let Some(it) = ast.records.iter().find(|it| it.name.is_some_and(|it| it.span == name)) {
            self.spelling(it.span)
        } else if let Some(it) =
            ast.enums.iter().find(|it| it.body.contains(name) || it.name.is_some_and(|it| it.span == name))
        {
            self.spelling(it.span)
        } else if let Some(it) = ast.abstracts.iter().find(|it| it.name.span == name) {
            let last = it.bounds.last().map_or(name, |&it| ast.specifiers[it].span);
            format!(
                "{} {}",
                if it.is_parameter { "parametertype" } else { "protocoltype" },
                self.spelling(name.to(last))
            )
        } else if let Some(it) = fields.find(|it| it.name.is_some_and(|it| it.span == name)) {
            with_type(it.ty, it.span)
        } else {
            // The type of a variable's declarator spans from its specifier on.
            let ty = ast
                .type_names
                .iter()
                .filter(|it| it.span.contains(name))
                .min_by_key(|it| it.span.range().len())?;
            let specifier = ast.specifiers[ty.specifier].span;
            let declarator = self.spelling(specifier.between(ty.span.at_end()));
            let own = if self.sources.text(specifier.between(name)).contains(',') {
                self.spelling(name)
            } else {
                declarator
            };
            format!("{} {own}", self.spelling(specifier))
        };
        Some((without_body(code), self.comments_above(name)))
    }

    /// The `//` lines right above the line of `span`.
    fn comments_above(&self, span: Span) -> String {
        let (file, written) = (&self.sources.files[span.file], self.sources.written(span));
        let before = &file.text[..file.lines().start(file.lines().index(written.start))];
        let lines = before.lines().rev().map_while(|it| it.trim_start().strip_prefix("//"));
        let mut lines: Vec<&str> = lines.map(|it| it.trim_start_matches('/').trim()).collect();
        lines.reverse();
        lines.join("\n")
    }
}
