//! Inlay hints: what each `+` became, what each hole is bound to, and what each lambda returns.

use super::facts::Findings;
use super::{Inspector, Position};
use moot_syntax::ast::{ExprKind, Function, StatementKind};
use moot_syntax::collections::Set;
use moot_syntax::source::{FileId, Span};
use std::path::Path;

/// Types or values in a label.
const SHOWN: usize = 3;

pub struct Hint {
    pub position: Position,
    pub label: String,
    /// The type or the value in each instance.
    pub detail: String,
}

impl Inspector<'_> {
    /// The hints of the lines from `first` to `last`.
    pub fn hints(&self, path: &Path, first: usize, last: usize) -> Vec<Hint> {
        let Some(file) = self.file(path) else { return Vec::new() };
        let (findings, needless) = (self.findings(|it| it.file == file), self.needing_no_hint(file));
        let position = |after: Span| {
            let end = self.place(after)?.end;
            ((first..=last).contains(&end.line) && !self.sources.is_in_macro_body(after)).then_some(end)
        };
        let mut hints = Vec::new();
        for (&span, facts) in findings.facts.iter().filter(|(_, facts)| facts[0].1.inferred) {
            let Some(position) = position(span).filter(|_| !needless.contains(&span)) else { continue };
            let types = facts.iter().map(|(_, fact)| self.show(self.model.types.bare(fact.ty)));
            let detail = self.types_by_instance(span, &findings).join("\n");
            hints.push(Hint { position, label: label(": ", types), detail });
        }
        for function in self.ast.functions.iter().filter(|it| it.span.file == file) {
            if function.is_written() {
                for name in self.first_mentions(function) {
                    hints.extend(
                        position(name.span).and_then(|at| self.binding_hint(name.span, at, &findings)),
                    );
                }
            } else if function.lambda().is_some() {
                let written = self.sources.text(function.header).trim_end().len() as u32;
                let header = Span { end: function.header.start + written, ..function.header };
                hints.extend(position(header).and_then(|at| self.result_hint(function, at, &findings)));
            }
        }
        hints.sort_by_key(|it| it.position);
        hints
    }

    /// A parameter's hint follows its name and not its type, and a variable that is given a lambda shows its type.
    fn needing_no_hint(&self, file: FileId) -> Set<Span> {
        let ast = self.ast;
        let parameters = ast.functions.iter().flat_map(|it| &it.parameters).filter(|it| it.name.is_some());
        let locals = ast.statements.iter().flat_map(|statement| match &statement.kind {
            StatementKind::Declaration(variables) => &variables[..],
            _ => &[],
        });
        let closures = locals.chain(&ast.globals).filter(|variable| {
            variable.initialiser.is_some_and(|it| matches!(ast.exprs[it].kind, ExprKind::Lambda(_)))
        });
        let spans =
            parameters.map(|it| ast.specifier_of(it.ty).type_span).chain(closures.map(|it| it.name.span));
        spans.filter(|span| span.file == file).collect()
    }

    fn binding_hint(&self, hole: Span, position: Position, findings: &Findings) -> Option<Hint> {
        let bindings = self.bindings_at(hole, findings);
        let detail = self.by_instance(bindings.iter().map(|(id, with)| (Some(*id), with.clone()))).join("\n");
        (!bindings.is_empty()).then(|| Hint {
            position,
            label: label(" = ", bindings.into_iter().map(|(_, with)| with)),
            detail,
        })
    }

    /// For a lambda that does not write its result.
    fn result_hint(&self, lambda: &Function, position: Position, findings: &Findings) -> Option<Hint> {
        if !self.ast.specifier_of(lambda.result).span.range().is_empty() {
            return None;
        }
        let instances = || findings.named.get(&lambda.name.span).map(|all| all.iter().map(|&(_, id)| id));
        let results = instances()?.filter_map(|id| Some(self.show(self.model.instances[id].result?)));
        let detail = self.by_instance(instances()?.map(|id| (None, self.show_instance(id)))).join("\n");
        Some(Hint { position, label: label(" -> ", results), detail })
    }
}

fn label(sign: &str, texts: impl Iterator<Item = String>) -> String {
    let mut seen = Set::default();
    let mut texts: Vec<String> = texts.filter(|it| seen.insert(it.clone())).take(SHOWN + 1).collect();
    texts.iter_mut().skip(SHOWN).for_each(|it| *it = "...".into());
    format!("{sign}{}", texts.join(" | "))
}
