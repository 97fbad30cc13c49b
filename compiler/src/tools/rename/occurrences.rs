//! The tokens that spell a name, and what each becomes once macros are expanded.

use crate::tools::Inspector;
use crate::tools::mentions::Mention;
use crate::tools::tokens::{directive_at, directives, tokens};
use moot_syntax::collections::{Map, Set};
use moot_syntax::preprocess::lexer;
use moot_syntax::source::{FileId, Origin, Span};

pub struct Occurrence<'a> {
    /// In the text as written.
    pub token: Span,
    /// A token in a macro's body has one for each use of the macro. One in a skipped branch has none.
    pub mentions: Vec<&'a Mention>,
}

impl Inspector<'_> {
    /// Every token of the user's files that spells the name, also in directives and in skipped branches.
    pub(super) fn written_tokens(&self, name: &str) -> Vec<Span> {
        let mut spans = Vec::new();
        for file in self.users_files() {
            let text = &self.sources.files[file].text;
            let all = directives(text);
            // These hold file names and prose.
            let is_text = |at| {
                directive_at(&all, at).is_some_and(|it| matches!(it.name, "include" | "error" | "warning"))
            };
            let named = tokens(text).filter(|&(it, token)| token == name && it.kind == lexer::Kind::Name);
            let named = named.filter(|(it, _)| !is_text(it.start));
            spans.extend(named.map(|(it, _)| Span::new(file, it.start as u32, it.end as u32)));
        }
        spans
    }

    pub(super) fn users_files(&self) -> impl Iterator<Item = FileId> {
        FileId::all(&self.sources.files).filter(|&id| self.sources.files[id].origin == Origin::User)
    }

    /// Where the token at `span` was written, unless it is in a macro's body.
    pub(super) fn written_token(&self, span: Span) -> Option<Span> {
        (!self.sources.is_in_macro_body(span)).then(|| self.sources.written(span))
    }

    /// The `written` tokens, but for the parameters of macros.
    pub(super) fn occurrences<'a>(
        &self,
        name: &str,
        written: &[Span],
        mentions: &'a [Mention],
    ) -> Vec<Occurrence<'a>> {
        // The body of a macro or a pragma supplies some, and those are known only by the use of that.
        let (mut by_token, mut supplied) = (Map::<Span, Vec<&Mention>>::default(), Vec::new());
        for mention in mentions.iter().filter(|it| self.is_users(it.span)) {
            match self.written_token(mention.span) {
                Some(token) => by_token.entry(token).or_default().push(mention),
                None => supplied.push((self.sources.written(mention.span), mention)),
            }
        }
        let mut found = Vec::new();
        for in_file in written.chunk_by(|a, b| a.file == b.file) {
            let text = &self.sources.files[in_file[0].file].text;
            let all = directives(text);
            for &token in in_file {
                let mut mentions = by_token.remove(&token).unwrap_or_default();
                if let Some(directive) = directive_at(&all, token.start as usize) {
                    let (line, is_macro) =
                        (&text[directive.start..directive.end], directive.name == "define");
                    if is_macro && has_parameter(line, name) {
                        continue;
                    }
                    let supplies =
                        |at: Span| if is_macro { self.may_expand(at, line) } else { at.contains(token) };
                    mentions.extend(
                        supplied.iter().filter(|&&(at, _)| supplies(at)).map(|&(_, mention)| mention),
                    );
                }
                found.push(Occurrence { token, mentions });
            }
        }
        found
    }

    /// Whether the use of a macro at `written` can come to expand the macro of this `#define` line.
    fn may_expand(&self, written: Span, definition: &str) -> bool {
        let defined = tokens(definition).nth(2).map_or("", |(_, name)| name);
        let text = &self.sources.files[written.file].text[written.range()];
        let (mut waiting, mut seen): (Vec<&str>, _) =
            (tokens(text).map(|(_, it)| it).collect(), Set::default());
        while let Some(word) = waiting.pop() {
            match self.sources.definitions.get(word).filter(|_| seen.insert(word)) {
                Some(Some(found)) if word != defined && !found.definition.contains("##") => {
                    waiting.extend(found.body.iter().map(|it| &*it.text))
                }
                Some(_) => return true,
                None => {}
            }
        }
        false
    }
}

/// Whether the macro of this `#define` line has a parameter of that name.
fn has_parameter(definition: &str, name: &str) -> bool {
    let mut rest = tokens(definition).skip(2);
    let takes_arguments =
        matches!((rest.next(), rest.next()), (Some((own, _)), Some((open, "("))) if own.end == open.start);
    takes_arguments && rest.take_while(|&(_, token)| token != ")").any(|(_, token)| token == name)
}
