//! Names that cannot be changed or taken, because something that MOOT does not type relies on them.

use super::{Refusal, Renaming, Scope};
use crate::tools::Inspector;
use crate::tools::completion::KEYWORDS;
use crate::tools::tokens::{directive_at, directives, has_name, tokens};
use moot_checker::declarations::Home;
use moot_syntax::ast::Storage;
use moot_syntax::diagnostics::{Code, Diagnostic, Severity};
use moot_syntax::preprocess::lexer::Kind;
use moot_syntax::preprocess::{HeaderKind, prelude};
use moot_syntax::source::{Origin, Span};

/// The functions that MOOT calls where no call is written.
const IMPLIED: [&str; 7] = ["main", "drop", "clone", "FIRST", "DONE", "NEXT", "DATA"];
/// MOOT's own words that can still name variables and fields.
const SOFT_KEYWORDS: [&str; 10] =
    ["any", "by", "defer", "distinct", "dynamic", "fields", "owned", "owning", "parametervalue", "subsumed"];

impl Inspector<'_> {
    /// Refuses a program of which some text is not understood, since that may hold any name.
    pub(super) fn check_readable(&self, faults: &[Diagnostic]) -> Result<(), Refusal> {
        let garbles = |fault: &&Diagnostic| {
            use Code::*;
            fault.severity() == Severity::Error
                && matches!(fault.code, Unreadable | Character | Syntax | NotMoot | Macro | Directive | Limit)
        };
        if let Some(fault) = faults.iter().find(garbles) {
            Err(self.mend_first(fault))
        } else if self.sources.has_foreign_headers(Origin::User) && self.sources.digest().is_none() {
            Err("nothing can be renamed until the C++ compiler has read the program's headers".into())
        } else {
            Ok(())
        }
    }

    fn mend_first(&self, fault: &Diagnostic) -> Refusal {
        let place = fault.span.map_or(String::new(), |span| format!(" at {}", self.line_of(span)));
        format!("mend the error{place} before renaming: {}", fault.message)
    }

    pub(super) fn check_old_name(&self, renaming: &Renaming, faults: &[Diagnostic]) -> Result<(), Refusal> {
        let name = &*renaming.name;
        let error = faults.iter().find(|it| it.severity() == Severity::Error);
        // A call or a field that has an error names nothing for sure.
        if let Some(error) = error.filter(|_| !renaming.is_local) {
            return Err(self.mend_first(error));
        }
        let obstacle = match renaming.scope {
            Scope::Macro => self.obstacle_to_macro(renaming),
            Scope::TopLevel if IMPLIED.contains(&name) => Some("MOOT calls it by that name".into()),
            _ => self
                .obstacle_in_declarations(renaming)
                .or_else(|| self.obstacle_outside(renaming.scope, name)),
        };
        obstacle.map_or(Ok(()), |why| Err(format!("`{name}` cannot be renamed: {why}")))
    }

    pub(super) fn check_new_name(&self, renaming: &Renaming, new: &str) -> Result<(), Refusal> {
        if !tokens(new).next().is_some_and(|(lexeme, token)| lexeme.kind == Kind::Name && token == new) {
            return Err(format!("`{new}` is not a name"));
        }
        let (names, symbol, scope) = (&self.model.names, self.symbols.find(new), renaming.scope);
        let is_soft = SOFT_KEYWORDS.contains(&new) && matches!(scope, Scope::Local | Scope::Field);
        let is_declared = names.values.keys().any(|&(own, _)| Some(own) == symbol)
            || names.types.keys().any(|&(own, _, home)| Some(own) == symbol && home != Home::Library);
        let obstacle = if KEYWORDS.split_whitespace().any(|it| it == new) && !is_soft {
            Some("it is a keyword".into())
        } else if ["__", "moot_", "Moot", "MOOT_"].iter().any(|it| new.starts_with(it)) {
            Some("such names belong to the compiler and the library".into())
        } else if self.sources.definitions.contains_key(new) || prelude::is_macro(new) || new == "NDEBUG" {
            Some("it is a macro".into())
        } else if matches!(scope, Scope::TopLevel | Scope::Macro) && prelude::declares(new) {
            Some("the C library declares it".into())
        } else if scope == Scope::TopLevel && IMPLIED.contains(&new) {
            Some("MOOT would call it by that name".into())
        } else if scope == Scope::TopLevel && is_declared {
            Some("that name is declared already".into())
        } else {
            self.obstacle_in_unread_text(renaming, new).or_else(|| self.obstacle_outside(scope, new))
        };
        obstacle.map_or(Ok(()), |why| Err(format!("`{}` cannot be renamed to `{new}`: {why}", renaming.name)))
    }

    /// A branch that is skipped now may use the new name, and would then mean the renamed thing by it.
    fn obstacle_in_unread_text(&self, renaming: &Renaming, new: &str) -> Option<String> {
        let (first, last) = (*renaming.spans.first()?, *renaming.spans.last()?);
        let functions = self.ast.functions.iter().filter(|it| it.span.file == first.file);
        let around = functions.map(|it| self.sources.written(it.span)).find(|it| it.contains(first.to(last)));
        self.users_files().find_map(|file| {
            let text = &self.sources.files[file].text;
            let (all, compiled) = (directives(text), &self.sources.expanded[file].text);
            let spans = |text| {
                let named = tokens(text).filter(|&(_, token)| token == new);
                named.map(|(it, _)| Span::new(file, it.start as u32, it.end as u32))
            };
            let seen: Vec<Span> = spans(compiled).map(|it| self.sources.written(it)).collect();
            let clash = spans(text).find(|&token| match renaming.scope {
                Scope::Macro => true,
                Scope::Local if around.is_some_and(|it| !it.contains(token)) => false,
                _ => directive_at(&all, token.start as usize).is_none() && !seen.contains(&token),
            })?;
            Some(format!("{} uses that name", self.line_of(clash)))
        })
    }

    fn obstacle_to_macro(&self, renaming: &Renaming) -> Option<String> {
        let (name, mut is_defined) = (&*renaming.name, false);
        for in_file in renaming.spans.chunk_by(|a, b| a.file == b.file) {
            let text = &self.sources.files[in_file[0].file].text;
            let all = directives(text);
            for &token in in_file {
                let Some(directive) = directive_at(&all, token.start as usize) else { continue };
                let words: Vec<&str> =
                    tokens(&text[directive.start..token.end as usize]).map(|(_, it)| it).collect();
                is_defined |= words[1..] == ["define", name];
                if directive.name.ends_with("def") && directive.name != "undef" || words.contains(&"defined")
                {
                    return Some(format!(
                        "{} asks whether it is defined, so a build may set it",
                        self.line_of(token)
                    ));
                }
            }
        }
        let mut library = self.sources.files.iter().filter(|file| file.origin == Origin::Library);
        let headers = self.sources.own_headers().filter(|it| !matches!(it.kind, HeaderKind::Known(_)));
        if !is_defined {
            Some("the program's files do not define it".into())
        } else if name == "NDEBUG" || name.starts_with('_') || library.any(|file| has_name(&file.text, name))
        {
            Some("a library may test it".into())
        } else if headers.flat_map(|it| &it.macros).any(|it| *it.name == *name) {
            Some("it is defined before a header, which may test it".into())
        } else {
            None
        }
    }

    fn obstacle_in_declarations(&self, renaming: &Renaming) -> Option<String> {
        let ast = self.ast;
        let is_renamed = |name: Span| renaming.spans.binary_search(&self.sources.written(name)).is_ok();
        let linkage = |storage: Storage| match storage {
            Storage { export: true, .. } => Some("it is exported, so other languages use that name"),
            Storage { extern_c: true, .. } => Some("it is `extern \"C\"`, so other languages use that name"),
            _ => None,
        };
        let functions = || ast.functions.iter().filter(|it| it.is_written() && is_renamed(it.name.span));
        let globals = || ast.globals.iter().filter(|it| is_renamed(it.name.span));
        let storages = || globals().map(|it| ast.specifier_of(it.ty).storage);
        let is_imported = (globals().next().is_some() && storages().all(|it| it.is_extern))
            || (functions().any(|it| it.storage.is_extern) && functions().all(|it| it.body.is_none()));
        let mut foreign = ast
            .records
            .iter()
            .filter(|it| it.is_extern)
            .flat_map(|record| record.fields.iter().map(|it| it.name).chain([record.name]).flatten());
        let spells_itself = |span| {
            ["__func__", "__FUNCTION__", "__PRETTY_FUNCTION__"]
                .iter()
                .any(|it| has_name(self.sources.text(span), it))
        };
        if let Some(why) = functions().map(|it| it.storage).chain(storages()).find_map(linkage) {
            Some(why.into())
        } else if is_imported || foreign.any(|it| is_renamed(it.span)) {
            Some("it is `extern`, so it is defined outside the program".into())
        } else if functions().any(|it| spells_itself(it.span)) {
            Some("its body reads `__func__`, which would change".into())
        } else {
            None
        }
    }

    /// How headers, assembly or attributes may come to use this name.
    fn obstacle_outside(&self, scope: Scope, name: &str) -> Option<String> {
        if scope == Scope::TopLevel
            && self.users_files().any(|id| names_symbol(&self.sources.files[id].text, name))
        {
            return Some(format!("the text of an `asm` or an attribute holds `{name}`"));
        }
        let digest = self.sources.digest()?;
        let left_to_cpp = self.symbols.texts().filter_map(|word| digest.macro_named(word)?.parsed());
        let mut users = left_to_cpp
            .filter(|it| it.body.iter().any(|token| token.is(name) && it.parameter(token).is_none()));
        let has_foreign_values = || {
            let facts = self.findings(|span| self.is_users(span)).facts;
            facts
                .values()
                .flatten()
                .any(|(_, fact)| self.model.types.is_foreign(self.model.types.bare(fact.ty)))
        };
        if digest.macro_named(name).is_some() {
            Some(format!("a header has the macro `{name}`"))
        } else if let Some(user) = users.next() {
            Some(format!("the header's macro `{}` uses `{name}`", user.name))
        } else if scope == Scope::Local {
            None
        } else if scope != Scope::Field && digest.declares(name) {
            Some(format!("a header declares `{name}`"))
        } else {
            (digest.has_word(name) && has_foreign_values())
                .then(|| format!("a header's template may look for `{name}` in the program's types"))
        }
    }
}

/// Whether a string in an `asm`, an attribute or a `_Pragma` holds the word.
fn names_symbol(text: &str, name: &str) -> bool {
    let mut is_inside = false;
    tokens(text).any(|(lexeme, token)| {
        is_inside = match token {
            "asm" | "__asm" | "__asm__" | "__attribute__" | "gnu" | "_Pragma" => true,
            ";" | "{" => false,
            _ => is_inside,
        };
        is_inside
            && lexeme.kind == Kind::Quoted
            && token.split(|it: char| !it.is_alphanumeric() && it != '_').any(|word| word == name)
    })
}
