//! Keeps a macro's use as it was written, where the C++ compiler would make the same of it.

use super::items::Emitter;
use super::splice::Edits;
use crate::lower::Edit;
use moot_syntax::preprocess::{Expansion, Macro, prelude};
use moot_syntax::source::Span;

/// The keywords that a parenthesis can follow in text that no macro produced.
const KEYWORDS: &str = "alignas alignof auto bool case catch char const decltype do double else float for if \
                        int long noexcept return short signed sizeof static_assert switch typeof unsigned \
                        visibility void volatile while";

impl Emitter<'_> {
    /// Whether one `#define` at the top of a unit gives the macro its meaning, and changes nothing else.
    pub fn is_stable(&self, candidate: &Macro) -> bool {
        let name = &*candidate.name;
        let is_only = self.sources.definitions.get(name).is_some_and(Option::is_some);
        let is_no_keyword = name.contains(|it: char| it.is_ascii_uppercase())
            || (candidate.parameters.is_some() && !KEYWORDS.split(' ').any(|it| it == name));
        is_only
            && is_no_keyword
            && !candidate.foreign
            && !name.starts_with('_')
            && !prelude::declares(name)
            && self.symbols.find(name).is_none()
    }

    /// `edits` start with the first that does not start before the expansion, which is at `whole`.
    pub fn can_keep(&self, expansion: &Expansion, whole: Span, edits: &[&Edit]) -> bool {
        let (text, written) = (self.sources.text(whole), self.written_text(expansion, whole));
        let mut inside =
            edits.iter().take_while(|it| it.span.file == whole.file && it.span.start < whole.end);
        // Linkage must go after a standard attribute, so that has to be in sight.
        let is_attribute = text.starts_with("[[") || text.starts_with("alignas");
        !text.is_empty()
            && !is_attribute
            && !written.contains('#')
            && inside.all(|it| it.span.end <= whole.end)
            && expansion
                .macros
                .as_ref()
                .is_some_and(|all| all.iter().all(|it| self.is_stable(it) || self.is_of_the_headers(it)))
    }

    /// Whether the C++ has this very macro from its headers.
    fn is_of_the_headers(&self, candidate: &Macro) -> bool {
        let found = self.sources.digest().and_then(|digest| digest.macro_named(&candidate.name)?.parsed());
        candidate.foreign
            && found.is_some_and(|it| it.definition == candidate.definition)
            && !self.sources.definitions.contains_key(&candidate.name)
    }

    /// Writes the use if the edits leave its expansion as it is, and else the edited expansion. Returns
    /// the offset at which the source goes on.
    pub fn macro_use(&mut self, expansion: &Expansion, whole: Span, edits: &mut Edits) -> u32 {
        self.go_to(whole);
        let (start, position) = (self.out.chunk.text.len(), self.out.position);
        self.splice(whole, edits, false);
        if self.out.chunk.text.get(start..).map(str::trim_start) != Some(self.sources.text(whole)) {
            return whole.end;
        }
        self.out.chunk.text.truncate(start);
        self.out.position = position;
        self.out.push_apart(self.written_text(expansion, whole));
        self.out.chunk.macros.extend(expansion.macros.iter().flatten().filter(|it| !it.foreign).cloned());
        expansion.resumes
    }
}

impl<'a> Emitter<'a> {
    fn written_text(&self, expansion: &Expansion, whole: Span) -> &'a str {
        &self.sources.files[whole.file].text[expansion.written.start as usize..expansion.written.end as usize]
    }
}
