//! The definitions that a name stands for in one file.

use super::Calls;
use crate::overloads::{Definitions, View};
use crate::session::Session;
use crate::types::OverloadsId;
use moot_syntax::ast::FunctionId;
use moot_syntax::collections::Set;
use moot_syntax::source::Origin;
use std::sync::Arc;

impl Session<'_> {
    pub fn view(&self, set: OverloadsId, caller: Option<FunctionId>) -> View {
        let is_generic = caller.is_some_and(|it| self.is_generic(it));
        (
            set,
            is_generic
                && !self.names.private.is_empty()
                && self.names.operations.contains_key(&self.names.sets[set].0),
        )
    }
}

impl Calls<'_, '_> {
    pub fn definitions(&mut self, set: OverloadsId) -> Arc<Definitions> {
        let view = self.session.view(set, self.caller);
        if let Some(known) = self.session.call_memos.definitions.get(&view) {
            return known.clone();
        }
        let (symbol, file) = self.session.names.sets[set];
        let operations = self.session.names.operations.get(&symbol).filter(|_| view.1);
        let operations: Set<FunctionId> = operations.into_iter().flatten().copied().collect();
        // Of twins, the file's own hides the shared one, which hides the C library's.
        let distance = |this: &mut Self, id: FunctionId| match this.session.declarer().home(id) {
            _ if !this.session.declarer().is_callable(id) => None,
            _ if this.sources.origin(this.ast.functions[id].span) == Origin::Prelude => Some(3),
            None => Some(1),
            home if home == file => Some(0),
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
