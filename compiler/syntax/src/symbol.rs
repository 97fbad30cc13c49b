//! Interned names.

use crate::collections::Map;
use crate::ids;
use std::sync::Arc;

ids!(Symbol);

/// Every name in the program. Generated names avoid them all.
#[derive(Default)]
pub struct Symbols {
    ids: Map<Arc<str>, Symbol>,
    texts: Vec<Arc<str>>,
}

impl Symbols {
    pub fn intern(&mut self, text: &str) -> Symbol {
        if let Some(&symbol) = self.ids.get(text) {
            return symbol;
        }
        let text: Arc<str> = text.into();
        let symbol = Symbol::push(&mut self.texts, text.clone());
        self.ids.insert(text, symbol);
        symbol
    }

    pub fn texts(&self) -> impl Iterator<Item = &str> {
        self.texts.iter().map(|text| &**text)
    }

    pub fn find(&self, text: &str) -> Option<Symbol> {
        self.ids.get(text).copied()
    }
}

impl std::ops::Index<Symbol> for Symbols {
    type Output = str;
    fn index(&self, symbol: Symbol) -> &str {
        &self.texts[symbol]
    }
}
