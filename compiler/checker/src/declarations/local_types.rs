//! Types and enumerators of which several files each define their own.

use super::Declarer;
use super::names::{Home, TypeEntry};
use crate::session::Session;
use moot_syntax::ast::{Base, Name};
use moot_syntax::diagnostics::{Code, Diagnostic};
use moot_syntax::source::{FileId, Origin};

impl Session<'_> {
    /// The definitions that a contested name can mean where it stands: its own file's, or else those of the files
    /// that it includes, or else all.
    pub(super) fn nearest_types(&self, name: Name, is_tag: bool) -> Vec<TypeEntry> {
        let Some(files) = self.names.contested.get(&name.symbol) else { return Vec::new() };
        let of = |file: &FileId| self.names.type_in(Home::File(*file), name.symbol, is_tag);
        if let Some(own) = of(&name.span.file) {
            return vec![own];
        }
        let (mut reached, mut next) = (vec![name.span.file], 0);
        while let Some(&file) = reached.get(next) {
            for &(_, included) in self.sources.includes.iter().filter(|(includer, _)| *includer == file) {
                reached.extend((!reached.contains(&included)).then_some(included));
            }
            next += 1;
        }
        let included: Vec<TypeEntry> =
            files.iter().filter(|file| reached.contains(file)).filter_map(of).collect();
        if included.is_empty() { files.iter().filter_map(of).collect() } else { included }
    }
}

/// Reports each use of a name that means different types in other files, in a file that has none of its own.
pub(super) fn check_uses(declarer: &mut Declarer) {
    if declarer.session.names.contested.is_empty() {
        return;
    }
    for specifier in &declarer.ast.specifiers {
        let (name, is_tag) = match specifier.base {
            Base::Name(name) | Base::Instance { generic: name, .. } => (name, false),
            Base::Tag(name) => (name, true),
            _ => continue,
        };
        let entries = declarer.session.nearest_types(name, is_tag);
        let types: Vec<_> = entries.iter().map(|&entry| declarer.entry_type(entry)).collect();
        if declarer.sources.origin(name.span) == Origin::User && types.iter().any(|&ty| ty != types[0]) {
            let message = format!(
                "`{}` is ambiguous: other files each define their own",
                &declarer.symbols[name.symbol]
            );
            let diagnostic =
                entries.iter().fold(Diagnostic::new(Code::Duplicate, name.span, message), |it, &entry| {
                    it.note_at(declarer.session.type_entry_span(entry), "it is defined here")
                });
            declarer
                .session
                .diagnostics
                .push(diagnostic.help("`#include` the file whose type is meant, or rename one of them"));
        }
    }
}
