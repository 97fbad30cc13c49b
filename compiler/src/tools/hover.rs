//! What a name or an expression is, in each instance.

use super::facts::Findings;
use super::{Inspector, Place, Position};
use moot_checker::instances::InstanceId;
use moot_checker::types::Kind;
use moot_syntax::ast::{EnumeratorId, ExprId, FunctionId, TypeNameId};
use moot_syntax::collections::Set;
use moot_syntax::source::Span;
use std::path::Path;

/// Lines in a hover's list.
const LINES: usize = 12;

pub struct Hover {
    pub place: Place,
    /// Declarations and types, in MOOT's syntax.
    pub code: String,
    /// The comments above the declaration.
    pub comments: String,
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
        let mut declarations = mention.iter().flat_map(|it| &it.declarations).filter(|&&it| seen.insert(it));
        for &name in declarations.by_ref().take(LINES) {
            let Some((code, above)) = self.describe(name) else { continue };
            lines.extend((!lines.contains(&code)).then_some(code));
            comments = if comments.is_empty() { above } else { comments };
        }
        lines.extend(Some(declarations.count()).filter(|&it| it > 0).map(|it| format!("// and {it} more")));
        let named = mention.as_ref().map(|it| it.span);
        lines.extend(named.map_or(Vec::new(), |name| self.describe_dynamic(name)));
        if named.is_some_and(|span| findings.dispatched.contains(&span)) {
            lines.insert(0, "// chosen at run time among".into());
        }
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
        let bindings = named.map_or(Vec::new(), |span| self.bindings_at(span, &findings));
        match (calls, typed) {
            _ if !bindings.is_empty() => {
                lines.extend(self.by_instance(bindings.into_iter().map(|(id, with)| (Some(id), with))));
            }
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
                lines.extend(self.closures_at(span, &findings));
                lines.extend(self.rows_at(span, &findings));
            }
            (None, None) => {}
        }
        let place = self.place(named.or(typed)?)?;
        (!lines.is_empty()).then(|| Hover { place, code: lines.join("\n"), comments })
    }

    pub(super) fn types_by_instance(&self, span: Span, findings: &Findings) -> Vec<String> {
        let types = &self.model.types;
        let facts = findings.facts[&span].iter().filter(|(_, it)| !matches!(types.kind(it.ty), Kind::Braces));
        self.by_instance(facts.map(|&(within, fact)| {
            let field = fact.field.map_or("", |it| &self.symbols[it]);
            (within, types.show_declaration(types.bare(fact.ty), field))
        }))
    }

    /// One line for each text, which names the instance that it holds in if that is a generic function's.
    pub(super) fn by_instance(
        &self,
        texts: impl Iterator<Item = (Option<InstanceId>, String)>,
    ) -> Vec<String> {
        let lines = texts.map(|(within, text)| match within.filter(|&it| self.is_generic(it)) {
            Some(instance) => format!("{text}  // in {}", self.show_instance(instance)),
            None => text,
        });
        let mut seen = Set::default();
        let mut lines = lines.filter(|line| seen.insert(line.clone()));
        let mut shown: Vec<String> = lines.by_ref().take(LINES).collect();
        shown.extend(Some(lines.count()).filter(|&it| it > 0).map(|it| format!("// and {it} more")));
        shown
    }

    /// What the closures among the types at `span` are.
    fn closures_at(&self, span: Span, findings: &Findings) -> Vec<String> {
        let mut seen = Set::default();
        let types = findings.facts[&span].iter().map(|(_, fact)| self.model.types.bare(fact.ty));
        let mut closures = types.filter(|ty| self.model.declarations.closures.contains_key(ty)).peekable();
        let used = if closures.peek().is_some() { self.used_instances() } else { Vec::new() };
        let lines = closures.filter(|&ty| seen.insert(ty)).flat_map(|ty| self.describe_closure(ty, &used));
        self.by_instance(lines.map(|line| (None, line)))
    }

    /// What the rows among the types at `span` stand for.
    fn rows_at(&self, span: Span, findings: &Findings) -> Vec<String> {
        let types = &self.model.types;
        let rows =
            findings.facts[&span].iter().map(|(_, it)| types.bare(it.ty)).filter(|&ty| types.is_row(ty));
        let line = |row| format!("// stands for a {} whose fields lie apart", self.show(types.whole(row)));
        self.by_instance(rows.map(|row| (None, line(row))))
    }

    fn is_generic(&self, instance: InstanceId) -> bool {
        let id = self.model.instances[instance].function;
        match &self.ast.functions[id] {
            function if function.lambda().is_some() => self.is_generic_lambda(function),
            _ => self.model.declarations.signatures[id].done().is_some_and(|it| it.is_generic),
        }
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
        } else if let Some(ty) = self.using_at(name) {
            format!("using {} = {}", self.spelling(name), self.spelling(ast.type_names[ty].span))
        } else if let Some(value) = self.capture_value_at(name) {
            self.spelling(name.to(ast.exprs[value].span))
        } else if let Some(id) =
            EnumeratorId::all(&ast.enumerators).find(|&it| ast.enumerators[it].name.span == name)
        {
            let whole = without_body(self.spelling(ast.enums[ast.enumerators[id].of].span));
            let value =
                self.model.declarations.enumerators[id].and_then(|it| self.model.types.constant_of(&it));
            let value = value.map_or(String::new(), |value| format!("\n{} = {value}", self.spelling(name)));
            return Some((whole + &value, self.comments_above(name)));
        } else if let Some(it) = ast.typedefs.iter().find(|it| it.name.span == name) {
            format!(
                "typedef {}",
                with_type(it.ty, it.declarator).trim_start_matches("export ").trim_start_matches("typedef ")
            )
        } else if let Some(it) = ast.records.iter().find(|it| it.name.is_some_and(|it| it.span == name)) {
            self.spelling(it.span).trim_end_matches(';').into()
        } else if let Some(it) = ast.enums.iter().find(|it| it.name.is_some_and(|it| it.span == name)) {
            self.spelling(it.span)
        } else if let Some(it) = ast.abstracts.iter().find(|it| it.name.span == name) {
            let last = it.bounds.last().map_or(name, |&it| ast.specifiers[it].span);
            let keyword = match it.value_type {
                Some(ty) => format!("parametervalue {}", self.spelling(ast.specifiers[ty].span)),
                None if it.is_parameter => "parametertype".into(),
                None => "protocoltype".into(),
            };
            format!("{keyword} {}", self.spelling(name.to(last)))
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
            let mut parameters = ast.functions.iter().flat_map(|it| &it.parameters);
            let default =
                parameters.find_map(|it| it.default.filter(|_| it.name.is_some_and(|it| it.span == name)));
            let default = default.map_or(String::new(), |it| format!(" {}", self.spelling(it).trim_start()));
            format!("{} {own}{default}", self.spelling(specifier))
        };
        Some((without_body(code), self.comments_above(name)))
    }

    /// The type that a `using` gives the name at `name`. It is the only declaration whose type follows its name.
    fn using_at(&self, name: Span) -> Option<TypeNameId> {
        let ast = self.ast;
        let locals = ast.locals.iter().filter(|it| it.is_typedef).map(|it| (it.name, it.ty));
        let mut typedefs = ast.typedefs.iter().map(|it| (it.name, it.ty)).chain(locals);
        let (_, ty) = typedefs.find(|(own, _)| own.span == name)?;
        (name.end <= ast.specifier_of(ty).span.start).then_some(ty)
    }

    /// The initialiser of the capture that declares the name at `name`.
    fn capture_value_at(&self, name: Span) -> Option<ExprId> {
        let mut captures = self.ast.lambdas.iter().flat_map(|it| &it.captures);
        captures.find(|it| it.is_own && self.ast.locals[it.local].name.span == name)?.value
    }

    /// The `//` lines right above the line of `span`.
    pub(super) fn comments_above(&self, span: Span) -> String {
        let (file, written) = (&self.sources.files[span.file], self.sources.written(span));
        let before = &file.text[..file.lines().start(file.lines().index(written.start))];
        let lines = before.lines().rev().map_while(|it| it.trim_start().strip_prefix("//"));
        let mut lines: Vec<&str> = lines.map(|it| it.trim_start_matches('/').trim()).collect();
        lines.reverse();
        lines.join("\n")
    }
}
