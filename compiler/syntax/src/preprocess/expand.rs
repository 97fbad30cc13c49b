//! Macro expansion, by C's rules.

use super::consult::HeaderMacros;
use super::lexer::{Kind, Lexer};
use super::macros::{Macro, Macros, Token, tokenize};
use crate::collections::Set;
use crate::diagnostics::Code;
use crate::limits;
use crate::target::Target;
use std::sync::Arc;

pub type Failure = (Code, String);

/// Expands one use of a macro, and what that use leads to.
pub struct Expander<'a> {
    macros: &'a Macros,
    line: usize,
    /// Tokens that the file's macros may still produce.
    budget: &'a mut usize,
    counter: &'a mut usize,
    /// Being expanded, so not expanded again.
    active: Vec<Arc<Macro>>,
    depth: usize,
    /// Each macro that took part.
    pub used: Vec<Arc<Macro>>,
    used_names: Set<&'a str>,
    /// The C++ compiler would expand this use to other tokens.
    pub unrepeatable: bool,
    /// Supplies the compiler's own macros.
    pub target: Option<&'a Target>,
    pub headers: Option<HeaderMacros<'a>>,
    pub has_read_header: bool,
}

/// Tokens to be rescanned, last first, and then perhaps the rest of the file. `None` ends a macro.
struct Input<'a, 'b> {
    pending: Vec<Option<Token>>,
    file: Option<&'b mut Lexer<'a>>,
}

/// Macros whose value depends on where they stand.
pub fn is_positional(name: &str) -> bool {
    matches!(name, "__LINE__" | "__COUNTER__")
}

impl<'a> Expander<'a> {
    pub fn new(macros: &'a Macros, line: usize, budget: &'a mut usize, counter: &'a mut usize) -> Self {
        Self {
            macros,
            line,
            budget,
            counter,
            active: Vec::new(),
            depth: 0,
            used: Vec::new(),
            used_names: Set::default(),
            unrepeatable: false,
            target: None,
            headers: None,
            has_read_header: false,
        }
    }

    /// Expands `tokens`, taking arguments that they lack from `file`.
    pub fn expand(&mut self, tokens: Vec<Token>, file: Option<&mut Lexer>) -> Result<Vec<Token>, Failure> {
        let mut input = Input { pending: tokens.into_iter().rev().map(Some).collect(), file };
        let mut output = Vec::new();
        while let Some(token) = self.take_pending(&mut input) {
            let found =
                if token.kind == Kind::Name && !token.painted { self.macro_named(&token.text) } else { None };
            match found {
                Some(found) if found.parameters.is_none() || input.continues_with_parenthesis() => {
                    let arguments = self.arguments(found, &mut input)?;
                    let mut result = self.substitute(found, &found.body, &arguments)?;
                    if let Some(first) = result.first_mut() {
                        first.after_space = token.after_space;
                    }
                    input.pending.push(None);
                    input.pending.extend(result.into_iter().rev().map(Some));
                    self.active.push(found.clone());
                    if self.used_names.insert(&found.name) {
                        self.used.push(found.clone());
                    }
                    self.check_depth(self.active.len())?;
                }
                None if is_positional(&token.text) => output.push(self.positional(token)),
                _ => match self
                    .target
                    .filter(|_| token.text.starts_with('_'))
                    .and_then(|it| it.predefined(&token.text))
                {
                    Some(value) => {
                        let first = output.len();
                        output.extend(tokenize(&value));
                        for it in output[first..].iter_mut().take(1) {
                            it.after_space = token.after_space;
                        }
                        self.unrepeatable = true;
                    }
                    None => output.push(token),
                },
            }
        }
        Ok(output)
    }

    fn macro_named(&mut self, name: &str) -> Option<&'a Arc<Macro>> {
        self.macros.get(name).or_else(|| self.headers?.get(name).inspect(|_| self.has_read_header = true))
    }

    fn check_depth(&self, depth: usize) -> Result<(), Failure> {
        let message = || format!("macros are nested more than {} deep", limits::INCLUDE_DEPTH);
        if depth > limits::INCLUDE_DEPTH { Err((Code::Limit, message())) } else { Ok(()) }
    }

    pub fn spend(&mut self, tokens: usize) -> Result<(), Failure> {
        *self.budget = self.budget.saturating_sub(tokens + 1);
        let message = || format!("this file's macros expand to more than {} tokens", limits::MACRO_TOKENS);
        if *self.budget == 0 { Err((Code::Limit, message())) } else { Ok(()) }
    }

    fn positional(&mut self, token: Token) -> Token {
        let value =
            if token.is("__LINE__") { self.line } else { std::mem::replace(self.counter, *self.counter + 1) };
        self.unrepeatable |= !token.is("__LINE__");
        Token { after_space: token.after_space, ..Token::new(Kind::Number, &value.to_string()) }
    }

    fn take_pending(&mut self, input: &mut Input) -> Option<Token> {
        loop {
            let Some(mut token) = input.pending.pop()? else {
                self.active.pop();
                continue;
            };
            token.painted |= token.kind == Kind::Name && self.active.iter().any(|it| it.name == token.text);
            return Some(token);
        }
    }

    fn arguments(&mut self, of: &Macro, input: &mut Input) -> Result<Vec<Vec<Token>>, Failure> {
        let Some(parameters) = &of.parameters else { return Ok(Vec::new()) };
        let fail = |why: &str| Err((Code::Macro, format!("the macro `{}` {why}", of.name)));
        let mut arguments = vec![Vec::new()];
        let mut depth = 0;
        loop {
            let Some(token) = self.take_pending(input).or_else(|| input.read()) else {
                return fail("is given arguments that never end: expected `)`");
            };
            self.spend(0)?;
            depth += i32::from(token.is("(")) - i32::from(token.is(")"));
            if token.is("#") && token.written_at.is_some() {
                return fail("has a directive among its arguments, which C leaves undefined");
            } else if depth == 0 {
                break;
            } else if depth == 1 && token.is(",") && !(of.variadic && arguments.len() == parameters.len()) {
                arguments.push(Vec::new());
            } else if let Some(last) = arguments.last_mut().filter(|_| depth > 1 || !token.is("(")) {
                last.push(token);
            }
        }
        if parameters.is_empty() && arguments.len() == 1 && arguments[0].is_empty() {
            arguments.clear();
        } else if of.variadic && arguments.len() + 1 == parameters.len() {
            arguments.push(Vec::new());
        }
        if arguments.len() != parameters.len() {
            let noun = if parameters.len() == 1 { "argument" } else { "arguments" };
            return fail(&format!("takes {} {noun}, not {}", parameters.len(), arguments.len()));
        }
        Ok(arguments)
    }

    /// An argument is expanded first, unless `#` or `##` applies to it.
    fn substitute(
        &mut self,
        of: &Macro,
        body: &[Token],
        arguments: &[Vec<Token>],
    ) -> Result<Vec<Token>, Failure> {
        let mut expanded: Vec<Option<Vec<Token>>> = vec![None; arguments.len()];
        let mut output: Vec<Token> = Vec::new();
        let (mut at, mut pasting, mut left_is_empty) = (0, false, false);
        while let Some(token) = body.get(at) {
            at += 1;
            if token.is("##") {
                pasting = true;
                continue;
            }
            let quoted = body.get(at).filter(|_| token.is("#")).and_then(|next| of.parameter(next));
            let mut piece = if let Some(index) = quoted {
                at += 1;
                vec![quote(&arguments[index])]
            } else if token.is("__VA_OPT__") && of.variadic {
                let inner = parenthesised(&body[at..])
                    .ok_or((Code::Macro, "expected `(...)` after `__VA_OPT__`".into()))?;
                at += inner.len() + 2;
                self.unrepeatable = true;
                let present = arguments.last().is_some_and(|it| !it.is_empty());
                if present { self.nested(|this| this.substitute(of, inner, arguments))? } else { Vec::new() }
            } else if let Some(index) = of.parameter(token) {
                // GNU's `, ## __VA_ARGS__` drops the comma before no arguments, and pastes nothing.
                if pasting
                    && of.variadic
                    && index + 1 == arguments.len()
                    && output.last().is_some_and(|it| it.is(","))
                {
                    pasting = false;
                    output.pop_if(|_| arguments[index].is_empty());
                }
                if pasting || body.get(at).is_some_and(|next| next.is("##")) {
                    arguments[index].clone()
                } else {
                    if expanded[index].is_none() {
                        expanded[index] =
                            Some(self.nested(|this| this.expand(arguments[index].clone(), None))?);
                    }
                    expanded[index].clone().unwrap_or_default()
                }
            } else {
                vec![token.clone()]
            };
            self.spend(piece.iter().map(|it| 1 + it.text.len() / 16).sum())?;
            if let Some(first) = piece.first_mut() {
                first.after_space = token.after_space;
                if let Some(left) = output.pop_if(|_| pasting && !left_is_empty) {
                    *first = paste(&left, first)?;
                }
            }
            left_is_empty = piece.is_empty() && (left_is_empty || !pasting);
            pasting = false;
            output.append(&mut piece);
        }
        Ok(output)
    }

    fn nested<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T, Failure>) -> Result<T, Failure> {
        self.depth += 1;
        self.check_depth(self.depth)?;
        let result = work(self);
        self.depth -= 1;
        result
    }
}

impl Input<'_, '_> {
    fn continues_with_parenthesis(&self) -> bool {
        match (self.pending.iter().rev().flatten().next(), &self.file) {
            (Some(next), _) => next.is("("),
            (None, Some(file)) => file.text_of(Lexer::clone(file).next_on_any_line()) == "(",
            (None, None) => false,
        }
    }

    fn read(&mut self) -> Option<Token> {
        let file = self.file.as_mut()?;
        let before = file.at;
        let lexeme = file.next_on_any_line();
        (lexeme.kind != Kind::End).then(|| Token {
            after_space: lexeme.start > before,
            written_at: Some(lexeme.start as u32),
            ..Token::new(lexeme.kind, file.text_of(lexeme))
        })
    }
}

/// The tokens between a leading `(` and its partner.
pub fn parenthesised(tokens: &[Token]) -> Option<&[Token]> {
    let mut depth = 0;
    let close = tokens.iter().position(|token| {
        depth += i32::from(token.is("(")) - i32::from(token.is(")"));
        depth <= 0
    })?;
    tokens.get(1..close)
}

fn quote(tokens: &[Token]) -> Token {
    let mut text = String::from('"');
    for (index, token) in tokens.iter().enumerate() {
        if index > 0 && token.after_space {
            text.push(' ');
        }
        match token.kind {
            Kind::Quoted => text += &token.text.replace('\\', "\\\\").replace('"', "\\\""),
            _ => text += &token.text,
        }
    }
    Token::new(Kind::Quoted, &(text + "\""))
}

fn paste(left: &Token, right: &Token) -> Result<Token, Failure> {
    match tokenize(&format!("{}{}", left.text, right.text)).as_slice() {
        [one] => Ok(Token {
            after_space: left.after_space,
            written_at: left.written_at.or(right.written_at),
            ..one.clone()
        }),
        _ => {
            Err((Code::Macro, format!("pasting `{}` and `{}` gives no single token", left.text, right.text)))
        }
    }
}
