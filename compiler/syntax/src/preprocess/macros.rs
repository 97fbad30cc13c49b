//! Macro definitions and the tokens that they are made of.

use super::lexer::{Kind, Lexer, would_join};
use crate::collections::Map;
use std::sync::Arc;

/// The macros in force, by name.
pub type Macros = Map<Arc<str>, Arc<Macro>>;

#[derive(Clone, Debug)]
pub struct Token {
    pub kind: Kind,
    pub text: Arc<str>,
    pub after_space: bool,
    /// It named a macro while that macro was being expanded, so it is never expanded.
    pub painted: bool,
    /// Where the file has it, unless it comes from a macro's body.
    pub written_at: Option<u32>,
}

#[derive(Debug)]
pub struct Macro {
    pub name: Arc<str>,
    /// `None` for an object-like macro.
    pub parameters: Option<Vec<Arc<str>>>,
    /// The last parameter takes all remaining arguments.
    pub variadic: bool,
    pub body: Vec<Token>,
    /// What follows `#define`, on one line.
    pub definition: String,
    /// Defined by the C++ compiler, or by a header that it reads.
    pub foreign: bool,
}

impl Token {
    pub fn new(kind: Kind, text: &str) -> Self {
        Self { kind, text: text.into(), after_space: false, painted: false, written_at: None }
    }

    pub fn is(&self, text: &str) -> bool {
        &*self.text == text
    }
}

impl Macro {
    /// Reads what follows `#define`.
    pub fn parse(definition: &str, foreign: bool) -> Result<Self, String> {
        let tokens = tokenize(definition);
        let Some(name) = tokens.first().filter(|it| it.kind == Kind::Name && !it.is("defined")) else {
            return Err("expected a macro's name after `#define`".into());
        };
        let mut parsed = Self {
            name: name.text.clone(),
            parameters: None,
            variadic: false,
            body: Vec::new(),
            definition: spell(&tokens),
            foreign,
        };
        let mut rest = &tokens[1..];
        if rest.first().is_some_and(|it| it.is("(") && !it.after_space) {
            let close =
                rest.iter().position(|it| it.is(")")).ok_or("expected `)` after the macro's parameters")?;
            parsed.read_parameters(&rest[1..close])?;
            rest = &rest[close + 1..];
        }
        if rest.first().is_some_and(|it| it.is("##")) || rest.last().is_some_and(|it| it.is("##")) {
            return Err("`##` needs a token on each side".into());
        }
        parsed.body = rest.to_vec();
        Ok(parsed)
    }

    fn read_parameters(&mut self, tokens: &[Token]) -> Result<(), String> {
        let mut names: Vec<Arc<str>> = Vec::new();
        for parameter in tokens.split(|it| it.is(",")).filter(|_| !tokens.is_empty()) {
            let (name, variadic) = match parameter {
                _ if self.variadic => return Err("`...` must be a macro's last parameter".into()),
                [dots] if dots.is("...") => ("__VA_ARGS__".into(), true),
                [name] if name.kind == Kind::Name => (name.text.clone(), false),
                [name, dots] if name.kind == Kind::Name && dots.is("...") => (name.text.clone(), true),
                _ => return Err("expected a parameter's name".into()),
            };
            if names.contains(&name) {
                return Err(format!("the macro has two parameters named `{name}`"));
            }
            names.push(name);
            self.variadic = variadic;
        }
        self.parameters = Some(names);
        Ok(())
    }

    pub fn parameter(&self, token: &Token) -> Option<usize> {
        self.parameters.as_ref()?.iter().position(|name| *name == token.text)
    }
}

pub fn tokenize(text: &str) -> Vec<Token> {
    let text = text.replace("\\\n", "");
    let mut lexer = Lexer::new(&text, 0);
    let mut tokens = Vec::new();
    loop {
        let before = lexer.at;
        let lexeme = lexer.next_on_any_line();
        if lexeme.kind == Kind::End {
            return tokens;
        }
        // `%:` spells `#`, and two of them spell `##`.
        let is_doubled =
            |it: &mut Token| lexeme.start == before && it.is("#") && text[..before].ends_with("%:");
        let (spelling, after_space) = match lexer.text_of(lexeme) {
            "%:" => {
                tokens.pop_if(is_doubled).map_or(("#", lexeme.start > before), |it| ("##", it.after_space))
            }
            other => (other, lexeme.start > before),
        };
        tokens.push(Token { after_space, ..Token::new(lexeme.kind, spelling) });
    }
}

/// The tokens on one line, with a space where one was written or is needed.
pub fn spell(tokens: &[Token]) -> String {
    let mut text = String::new();
    for token in tokens {
        if !text.is_empty() && (token.after_space || would_join(&text, &token.text)) {
            text.push(' ');
        }
        text += &token.text;
    }
    text
}
