//! Matches prototypes with definitions, and finds those that clash.

use super::Declarer;
use crate::overloads::Signature;
use crate::types::{Kind, Passing, TypeId, Types};
use moot_syntax::ast::FunctionId;
use moot_syntax::collections::Map;
use moot_syntax::diagnostics::{Code, Diagnostic};
use moot_syntax::operator;
use moot_syntax::operator::{Binary, Unary};
use moot_syntax::preprocess::prelude;
use moot_syntax::source::FileId;
use moot_syntax::symbol::Symbol;
use std::sync::Arc;

/// The functions of one name, by their parameters' types and whether each has `+`.
pub type Family = Map<Vec<(TypeId, bool)>, Vec<FunctionId>>;

fn parameter_types(signature: &Signature) -> Vec<(TypeId, bool)> {
    signature.parameters.iter().map(|it| (it.ty, it.is_open())).collect()
}

impl Declarer<'_, '_> {
    /// Every prototype and definition of that name, in any file.
    pub fn namesakes(&mut self, symbol: Symbol) -> Arc<[FunctionId]> {
        let functions = &self.ast.functions;
        let by_name = self.session.names.by_name.get_or_insert_with(|| {
            let mut by_name = Map::<Symbol, Vec<FunctionId>>::default();
            for id in FunctionId::all(functions).filter(|&id| functions[id].lambda().is_none()) {
                by_name.entry(functions[id].name.symbol).or_default().push(id);
            }
            by_name.into_iter().map(|(symbol, all)| (symbol, all.into())).collect()
        });
        by_name.get(&symbol).cloned().unwrap_or_default()
    }

    /// The functions with the name and the parameters of `id`, which is one of them.
    pub fn twins(&mut self, id: FunctionId) -> Vec<FunctionId> {
        let symbol = self.ast.functions[id].name.symbol;
        let namesakes = self.namesakes(symbol);
        if namesakes.len() <= 1 {
            return vec![id];
        }
        if !self.session.names.families.contains_key(&symbol) {
            let mut family = Family::default();
            for &other in namesakes.iter() {
                family.entry(parameter_types(&self.signature(other))).or_default().push(other);
            }
            self.session.names.families.insert(symbol, family);
        }
        let key = parameter_types(&self.signature(id));
        let mut twins = self.session.names.families[&symbol].get(&key).cloned().unwrap_or_else(|| vec![id]);
        twins.retain(|&it| self.ast.functions[it].variadic == self.ast.functions[id].variadic);
        twins
    }

    /// The file that the function is private to. As in C, a `static` prototype makes its definition so.
    pub fn home(&mut self, id: FunctionId) -> Option<FileId> {
        let (functions, name) = (&self.ast.functions, self.ast.functions[id].name);
        let says_static =
            |&it: &FunctionId| functions[it].storage.is_static && functions[it].span.file == name.span.file;
        let is_private = self.session.names.private.contains(&(name.symbol, name.span.file))
            && self.twins(id).iter().any(says_static);
        is_private.then_some(name.span.file)
    }

    /// The function itself if it has a body, or else the definition that the prototype announces.
    pub fn definition_of(&mut self, id: FunctionId) -> Option<FunctionId> {
        if self.ast.functions[id].body.is_some() {
            return Some(id);
        }
        let (file, result) = (self.ast.functions[id].span.file, self.signature(id).result.ty);
        let mut twins = self.twins(id);
        twins.retain(|&it| {
            self.ast.functions[it].body.is_some() && self.home(it).is_none_or(|home| home == file)
        });
        twins.into_iter().min_by_key(|&it| (self.signature(it).result.ty != result, self.home(it).is_none()))
    }

    /// Whether a call can go to it: it has a body, or stands for a function that is compiled elsewhere.
    pub fn is_callable(&mut self, id: FunctionId) -> bool {
        let function = &self.ast.functions[id];
        if function.body.is_some() || self.sources.origin(function.span).is_outside() {
            return !self.session.is_left_to_cpp(id);
        }
        let is_elsewhere = function.storage.extern_c || self.session.allows_foreign(function.span);
        is_elsewhere
            && !function.storage.export
            && !prelude::declares(&self.symbols[function.name.symbol])
            && !self.signature(id).is_generic
            && !self.is_protocol_prototype(id)
            && self.definition_of(id).is_none()
            && self.twins(id).first() == Some(&id)
    }

    pub(super) fn check_definitions(&mut self) {
        for id in FunctionId::all(&self.ast.functions) {
            let function = &self.ast.functions[id];
            if function.damaged || self.sources.origin(function.span).is_outside() {
                continue;
            }
            self.check_operator(id);
            if function.body.is_some() {
                self.check_unique(id);
            } else {
                self.check_prototype(id);
            }
        }
    }

    /// Definitions with the same parameters must differ in their result, or as `&` and `const &` do.
    fn check_unique(&mut self, id: FunctionId) {
        let own = self.signature(id);
        if own.parameters.iter().any(|it| it.ty == Types::ERROR) {
            return;
        }
        for earlier in self.twins(id).into_iter().take_while(|&it| it != id) {
            let other = self.signature(earlier);
            let by_constness = own.parameters.iter().zip(&other.parameters).any(|(a, b)| {
                a.passing != b.passing && a.passing != Passing::Value && b.passing != Passing::Value
            });
            if self.ast.functions[earlier].body.is_some()
                && !by_constness
                && own.is_fallback == other.is_fallback
                && own.ties() == other.ties()
                && own.result.ty == other.result.ty
                && self.home(earlier) == self.home(id)
            {
                return self.duplicate(self.ast.functions[id].name, self.ast.functions[earlier].name.span);
            }
        }
    }

    fn check_prototype(&mut self, id: FunctionId) {
        let (function, own) = (&self.ast.functions[id], self.signature(id));
        if function.storage.extern_c && own.is_generic {
            return self.session.error(
                Code::Declaration,
                function.name.span,
                "an `extern \"C\"` function cannot have `+`",
            );
        }
        if function.storage.extern_c && self.is_callable(id) {
            let namesakes = self.namesakes(function.name.symbol);
            let mut earlier = namesakes.iter().copied().take_while(|&it| it != id);
            if let Some(first) =
                earlier.find(|&it| self.ast.functions[it].storage.extern_c && self.is_callable(it))
            {
                let message = "an `extern \"C\"` function cannot be overloaded";
                let diagnostic = Diagnostic::new(Code::Duplicate, function.name.span, message);
                return self
                    .session
                    .diagnostics
                    .push(diagnostic.note_at(self.ast.functions[first].name.span, "the other one"));
            }
        }
        let Some(definition) = self.definition_of(id).filter(|_| !self.is_protocol_prototype(id)) else {
            return;
        };
        let defined = self.signature(definition).result;
        let results = [own.result, defined];
        if own.result.ty != defined.ty && results.iter().all(|it| !it.is_open() && it.ty != Types::ERROR) {
            let message = format!(
                "the prototype of `{}` returns {}, but its definition returns {}",
                &self.symbols[function.name.symbol],
                self.session.types.show(own.result.ty),
                self.session.types.show(defined.ty)
            );
            let diagnostic = Diagnostic::new(Code::Declaration, function.name.span, message);
            self.session
                .diagnostics
                .push(diagnostic.note_at(self.ast.functions[definition].name.span, "the definition"));
        }
    }

    /// An overload cannot change what an operator means for built-in types.
    fn check_operator(&mut self, id: FunctionId) {
        let (name, signature) = (self.ast.functions[id].name, self.signature(id));
        let Some(sign) = operator::sign_of(&self.symbols[name.symbol]) else { return };
        let is_binary = Binary::named(sign).or_else(|| Binary::named(sign.strip_suffix('=')?)).is_some();
        let is_unary = Unary::named(sign, false).is_some_and(|it| it != Unary::Address);
        let takes_two = is_binary || matches!(sign, "[]" | "++" | "--");
        let may_be_own = |ty| {
            self.session.types.is_abstract(ty)
                || matches!(
                    self.session.types.kind(ty),
                    Kind::Record(_) | Kind::Enum(_) | Kind::Foreign(_) | Kind::Error
                )
        };
        let count = signature.parameters.len();
        let message = if !is_unary && !takes_two && sign != "()" {
            format!("`{sign}` cannot be overloaded")
        } else if !((count == 1 && is_unary) || (count == 2 && takes_two) || (count > 0 && sign == "()")) {
            format!("`operator{sign}` cannot have {count} parameter{}", if count == 1 { "" } else { "s" })
        } else if !signature.parameters.iter().any(|it| may_be_own(it.ty)) {
            format!(
                "`operator{sign}` needs a struct, enum or foreign parameter: on other types it is built in"
            )
        } else {
            return;
        };
        self.session.error(Code::Declaration, name.span, message);
    }
}
