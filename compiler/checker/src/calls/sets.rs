//! The definitions that a name stands for in one file.

use super::Calls;
use crate::declarations::EVERY_OPERATION;
use crate::overloads::{Definitions, View, Viewpoint};
use crate::types::OverloadsId;
use moot_syntax::ast::FunctionId;
use moot_syntax::collections::Set;
use moot_syntax::diagnostics::{Code, Diagnostic};
use moot_syntax::source::Span;
use std::sync::Arc;

impl Calls<'_, '_> {
    pub fn definitions(&mut self, set: OverloadsId) -> Arc<Definitions> {
        let (symbol, _) = self.session.names.sets[set];
        let is_private_somewhere = self.session.names.private_names.contains(&symbol);
        self.definitions_in((
            set,
            if is_private_somewhere { self.caller.viewpoint } else { Viewpoint::default() },
        ))
    }

    /// For a generic function's call of a protocol operation: the definitions with every file's `static` ones.
    pub(super) fn hidden_definitions(&mut self, set: OverloadsId) -> Option<Arc<Definitions>> {
        let (names, is_generic) =
            (&self.session.names, self.caller.function.is_some_and(|it| self.session.is_generic(it)));
        let (symbol, _) = names.sets[set];
        let has_hidden =
            is_generic && names.private_names.contains(&symbol) && names.operations.contains_key(&symbol);
        has_hidden.then(|| self.definitions_in((set, EVERY_OPERATION)))
    }

    /// A warning if the callee is such a `static` one, which should not count here.
    pub fn privacy_warning(
        &mut self,
        set: OverloadsId,
        callee: FunctionId,
        span: Span,
    ) -> Option<Diagnostic> {
        self.hidden_definitions(set)?;
        let home = self.session.declarer().home(callee)?;
        let names = &self.session.names;
        if names.sets[set].1 == Some(home) || names.privacy.files(self.caller.viewpoint).contains(&home) {
            return None;
        }
        let message =
            format!("this needs `{}`, which is `static` in another file", self.show_function(callee));
        let diagnostic = Diagnostic::new(Code::Private, span, message)
            .note_at(self.ast.functions[callee].name.span, "it is here");
        Some(diagnostic.help("leave out its `static`, or include its file"))
    }

    fn definitions_in(&mut self, view @ (set, viewpoint): View) -> Arc<Definitions> {
        if let Some(known) = self.session.call_memos.definitions.get(&view) {
            return known.clone();
        }
        if let Some(&only) = self.session.names.sole.get(&set) {
            let all = vec![(only, self.session.declarer().signature(only))];
            let definitions = Arc::new(self.session.chooser().definitions(all));
            return self.session.call_memos.definitions.entry(view).or_insert(definitions).clone();
        }
        let (symbol, file) = self.session.names.sets[set];
        let operations = self.session.names.operations.get(&symbol).filter(|_| viewpoint == EVERY_OPERATION);
        let operations: Set<FunctionId> = operations.into_iter().flatten().copied().collect();
        // Of twins, the file's own hides the shared one, which hides another file's and the C library's.
        let distance = |this: &mut Self, id: FunctionId| match this.session.declarer().home(id) {
            _ if !this.session.declarer().is_callable(id) => None,
            _ if this.sources.origin(this.ast.functions[id].span).is_outside() => Some(3),
            None => Some(1),
            home if home == file => Some(0),
            Some(home) if this.session.names.privacy.files(viewpoint).contains(&home) => Some(2),
            _ => operations.contains(&id).then_some(2),
        };
        let mut all = Vec::new();
        for &id in self.session.declarer().namesakes(symbol).iter() {
            let Some(own) = distance(self, id) else { continue };
            if !self
                .session
                .declarer()
                .twins(id)
                .into_iter()
                .any(|it| it != id && distance(self, it).is_some_and(|it| it < own))
            {
                all.push((id, self.session.declarer().signature(id)));
            }
        }
        let definitions = Arc::new(self.session.chooser().definitions(all));
        self.session.call_memos.definitions.insert(view, definitions.clone());
        definitions
    }
}
