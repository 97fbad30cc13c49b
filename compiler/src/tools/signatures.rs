//! The definitions that the call under the cursor may go to.
//!
//! The call is found in the tokens, since one that is being typed seldom parses.

use super::tokens::tokens;
use super::{Inspector, Position};
use moot_checker::declarations::ValueEntry;
use moot_syntax::ast::*;
use moot_syntax::preprocess::lexer::Kind;
use moot_syntax::source::Span;
use std::ops::Range;
use std::path::Path;

pub struct SignatureHelp {
    pub signatures: Vec<Signature>,
    /// The one that the call goes to, or else the first that has room for the arguments so far.
    pub active: usize,
    /// The position of the argument under the cursor.
    pub argument: usize,
}

pub struct Signature {
    pub label: String,
    /// The bytes of each in the label.
    pub parameters: Vec<Range<usize>>,
    pub comments: String,
    is_variadic: bool,
}

impl Signature {
    fn new(head: &str, parameters: Vec<String>, is_variadic: bool, comments: String) -> Self {
        let mut signature = Self { label: format!("{head}("), parameters: Vec::new(), comments, is_variadic };
        for parameter in parameters.iter().map(String::as_str).chain(is_variadic.then_some("...")) {
            signature.label += if signature.parameters.is_empty() { "" } else { ", " };
            signature.parameters.push(signature.label.len()..signature.label.len() + parameter.len());
            signature.label += parameter;
        }
        signature.label.push(')');
        signature
    }

    /// The parameter that takes the argument at this position.
    pub fn parameter_for(&self, argument: usize) -> Option<usize> {
        let count = self.parameters.len();
        if argument < count { Some(argument) } else { self.is_variadic.then(|| count - 1) }
    }
}

/// A bracket that is open at the cursor.
struct Open {
    /// The name before a `(`.
    callee: Option<Span>,
    /// It follows a `.` or a `->`.
    is_member: bool,
    commas: usize,
    /// It is the `{` of a block, such as a lambda's body.
    is_block: bool,
}

impl Inspector<'_> {
    pub fn signature_help(&mut self, path: &Path, position: Position) -> Option<SignatureHelp> {
        let cursor = self.cursor(path, position)?;
        let open = self.brackets_open_at(cursor);
        open.iter().rev().take_while(|it| !it.is_block).find_map(|bracket| {
            let (signatures, called) = self.signatures_named(bracket.callee?, bracket.is_member);
            let has_room = |signature: &Signature| signature.parameter_for(bracket.commas).is_some();
            let active = called.filter(|&at| bracket.commas == 0 || has_room(&signatures[at]));
            let active = active.or_else(|| signatures.iter().position(has_room)).unwrap_or(0);
            (!signatures.is_empty()).then_some(SignatureHelp { signatures, active, argument: bracket.commas })
        })
    }

    fn brackets_open_at(&self, cursor: Span) -> Vec<Open> {
        let instances = self.ast.specifiers.iter().filter(|it| {
            it.span.file == cursor.file && matches!(it.base, Base::Instance { .. } | Base::Foreign(_))
        });
        let instances: Vec<Span> = instances.map(|it| self.sources.written(it.type_span)).collect();
        let (mut open, mut commas) = (Vec::<Open>::new(), Vec::new());
        let (mut name, mut before) = (None, ["", ""]);
        let text = &self.sources.files[cursor.file].text;
        for (lexeme, token) in tokens(text).take_while(|(lexeme, _)| lexeme.end <= cursor.start as usize) {
            let span = Span::new(cursor.file, lexeme.start as u32, lexeme.end as u32);
            match token {
                "(" | "[" | "{" => {
                    let (callee, is_member) =
                        (name.filter(|_| token == "("), matches!(before[0], "." | "->"));
                    let is_block = token == "{" && self.starts_block(span, !open.is_empty());
                    open.push(Open { callee, is_member, commas: 0, is_block });
                    commas.push(Vec::new());
                }
                ")" | "]" | "}" => _ = (open.pop(), commas.pop()),
                "," => commas.last_mut().into_iter().for_each(|list| list.push(span)),
                // A call that was never closed ends with its statement.
                ";" if open.last().is_some_and(|it| {
                    it.callee.is_some_and(|name| !matches!(&text[name.range()], "for" | "if" | "switch"))
                }) =>
                {
                    _ = (open.pop(), commas.pop())
                }
                _ => {}
            }
            (name, before) = ((lexeme.kind == Kind::Name).then_some(span), [before[1], token]);
        }
        for (bracket, commas) in open.iter_mut().zip(commas) {
            // Those of `Pair<int, int>` part no arguments.
            let hides =
                |ty: &Span, comma| ty.contains(comma) && !bracket.callee.is_some_and(|it| ty.contains(it));
            bracket.commas =
                commas.into_iter().filter(|&it| !instances.iter().any(|ty| hides(ty, it))).count();
        }
        open
    }

    fn starts_block(&self, brace: Span, is_nested: bool) -> bool {
        let is_body = |lambda: &Lambda| {
            let body = self.ast.functions[lambda.function].body.map(|id| self.ast.statements[id].span);
            body.is_some_and(|it| it.file == brace.file && self.sources.written(it).start == brace.start)
        };
        !is_nested || self.ast.lambdas.iter().any(is_body)
    }

    /// The signatures of what the name at `written` stands for, and which of them the call goes to.
    fn signatures_named(&self, written: Span, is_member: bool) -> (Vec<Signature>, Option<usize>) {
        let (ast, word) = (self.ast, &self.sources.files[written.file].text[written.range()]);
        if let Some(Some(found)) = self.sources.definitions.get(word)
            && let Some(parameters) = &found.parameters
        {
            let named = parameters[..parameters.len() - usize::from(found.variadic)].iter();
            let named = named.map(|it| it.to_string()).collect();
            return (vec![Signature::new(word, named, found.variadic, String::new())], None);
        }
        let Some(symbol) = self.symbols.find(word) else { return Default::default() };
        if is_member {
            let fields = ast.records.iter().flat_map(|it| &it.fields);
            let fields = fields.filter_map(|it| Some((it.name.filter(|it| it.symbol == symbol)?, it.ty)));
            return (
                fields.filter_map(|(name, ty)| self.signature_of_variable(name, ty, None)).collect(),
                None,
            );
        }
        let locals = self.locals_at(written).into_iter().filter(|&id| ast.locals[id].name.symbol == symbol);
        if let Some(id) = locals.max_by_key(|&id| ast.locals[id].name.span) {
            let (local, value) =
                (&ast.locals[id], self.declaration_of_local(id).and_then(|(_, value)| value));
            return (self.signature_of_variable(local.name, local.ty, value).into_iter().collect(), None);
        }
        let findings = self.findings(|it| it.file == written.file && self.sources.written(it) == written);
        let callees = findings.named.values().flatten().map(|&(_, id)| self.model.instances[id].function);
        let (callees, mut signatures, mut called) = (callees.collect::<Vec<_>>(), Vec::new(), None);
        let entries = self.values_named(symbol, written);
        for &entry in &entries {
            match entry {
                ValueEntry::Function(id) if !entries.iter().any(|&other| self.defines(other, id)) => {
                    called = called.or(callees.contains(&id).then_some(signatures.len()));
                    let Function { name, header, parameters, variadic, .. } = &ast.functions[id];
                    let head = self.spelling(header.to(name.span));
                    signatures.push(self.signature(&head, *name, parameters, *variadic));
                }
                ValueEntry::Global(id) => {
                    let Variable { name, ty, initialiser, .. } = ast.globals[id];
                    signatures.extend(self.signature_of_variable(name, ty, initialiser));
                }
                _ => {}
            }
        }
        (signatures, called)
    }

    /// Whether `entry` is the definition that `prototype` announces.
    fn defines(&self, entry: ValueEntry, prototype: FunctionId) -> bool {
        let ValueEntry::Function(id) = entry else { return false };
        let parameters = |id: FunctionId| {
            let signature = self.model.declarations.signatures[id].done();
            signature.into_iter().flat_map(|it| &it.parameters).map(|it| (it.declared, it.strengthened))
        };
        let functions = &self.ast.functions;
        functions[prototype].body.is_none()
            && functions[id].body.is_some()
            && parameters(id).eq(parameters(prototype))
    }

    /// Of a variable or a field that holds a lambda or points at a function.
    fn signature_of_variable(
        &self,
        name: Name,
        mut ty: TypeNameId,
        value: Option<ExprId>,
    ) -> Option<Signature> {
        let (ast, head) = (self.ast, &self.symbols[name.symbol]);
        if let Some(&ExprKind::Lambda(id)) = value.map(|it| &ast.exprs[it].kind) {
            let lambda = &ast.functions[ast.lambdas[id].function];
            return Some(self.signature(head, name, lambda.parameters.get(1..)?, lambda.variadic));
        }
        // Faulty typedefs may go round in a circle.
        for _ in 0..=ast.typedefs.len() {
            for layer in ast.type_names[ty].layers.iter().rev() {
                if let Layer::Function { parameters, variadic } = layer {
                    return Some(self.signature(head, name, parameters, *variadic));
                }
            }
            ty = match ast.specifier_of(ty).base {
                Base::LocalTypedef(id) => ast.locals[id].ty,
                Base::Name(own) => ast.typedefs.iter().find(|it| it.name.symbol == own.symbol)?.ty,
                _ => return None,
            };
        }
        None
    }

    fn signature(&self, head: &str, name: Name, parameters: &[Parameter], is_variadic: bool) -> Signature {
        // The C library's declarations are put together with a space after every token.
        let is_spaced = self.sources.origin(name.span).is_outside();
        let tidy = |text: String| if is_spaced { text.replace("* ", "*") } else { text };
        let parameters = parameters.iter().map(|it| self.spelling(it.span.to(it.default.unwrap_or(it.span))));
        let comments = self.comments_above(name.span);
        Signature::new(&tidy(head.into()), parameters.map(tidy).collect(), is_variadic, comments)
    }
}
