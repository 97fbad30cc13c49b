//! `#if` and its kin, and where the macros that they test come from.

use super::characters::usual_spelling;
use super::directives::macro_name;
use super::expand::{Expander, Failure, is_positional, parenthesised};
use super::lexer::Kind;
use super::macros::{Macro, Macros, Token, spell, tokenize};
use super::scan::Scan;
use super::{Loader, condition, prelude};
use crate::collections::Set;
use crate::diagnostics::Code;
use crate::headers::Consulting;
use crate::source::Span;
use std::sync::Arc;

/// A conditional that is open.
pub struct Branch {
    pub opened: Span,
    state: State,
    after_else: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Active,
    /// No branch has been taken yet.
    Waiting,
    Finished,
}

impl Branch {
    pub fn is_active(&self) -> bool {
        self.state == State::Active
    }
}

impl Loader<'_> {
    pub(super) fn conditional(
        &mut self,
        scan: &mut Scan,
        name: &str,
        rest: &str,
        span: Span,
        outer: usize,
    ) -> Result<(), Failure> {
        if name.starts_with("if") {
            let state = if scan.is_active() { State::Waiting } else { State::Finished };
            scan.branches.push(Branch { opened: span, state, after_else: false });
        }
        let Some(mut branch) = (scan.branches.len() > outer).then(|| scan.branches.pop()).flatten() else {
            return Err((Code::Directive, format!("`#{name}` has no `#if` before it")));
        };
        let taken = match name.trim_start_matches("el") {
            "endif" => return Ok(()),
            _ if branch.after_else => Err((Code::Directive, format!("`#{name}` cannot follow `#else`"))),
            _ if branch.state != State::Waiting => Ok(false),
            "if" => self.test(scan, rest),
            "ifdef" => macro_name(rest).and_then(|it| self.is_defined(scan, &it)),
            "ifndef" => macro_name(rest).and_then(|it| Ok(!self.is_defined(scan, &it)?)),
            _ => Ok(true),
        };
        branch.after_else |= name == "else";
        branch.state = match (branch.state, &taken) {
            (State::Waiting, Ok(true)) => State::Active,
            (State::Waiting, _) => State::Waiting,
            _ => State::Finished,
        };
        scan.branches.push(branch);
        taken.map(drop)
    }

    fn test(&mut self, scan: &mut Scan, condition: &str) -> Result<bool, Failure> {
        let tokens = self.answer_questions(scan, &tokenize(condition))?;
        let (mut reached, mut asked) = (Macros::default(), Set::default());
        let (mut names, mut is_expanded) = (tokens.clone(), false);
        // Pasting makes names that no macro's body holds, so the condition may be expanded several times.
        let mut tokens = loop {
            let new = names.iter().filter(|it| it.kind == Kind::Name && asked.insert(it.text.clone()));
            let (waiting, known) = (new.map(|it| it.text.clone()).collect(), reached.len());
            let pastes = self.reach(scan, waiting, &mut reached)?;
            if reached.len() == known && is_expanded {
                break names;
            }
            is_expanded = true;
            for (name, found) in scan.state.macros.iter().chain(&scan.state.header_macros).filter(|_| pastes)
            {
                reached.entry(name.clone()).or_insert_with(|| found.clone());
            }
            names = Expander::new(&reached, scan.presumed_line(), &mut scan.budget, &mut scan.counter)
                .expand(tokens.clone(), None)?;
        };
        for token in &mut tokens {
            if let Some(usual) = usual_spelling(&token.text) {
                *token = Token::new(Kind::Punctuation, usual);
            }
        }
        if let Some(name) = tokens.iter().find(|it| it.kind == Kind::Name && prelude::is_macro(&it.text)) {
            let why = format!("only the C++ compiler knows the value of `{}`: test it with `if`", name.text);
            return Err((Code::Directive, why));
        }
        condition::holds(&tokens, self.options.target.char_is_signed()).map_err(|why| (Code::Directive, why))
    }

    /// Gathers the macros that the names lead to, whoever defines them. True if any of those pastes.
    fn reach(
        &mut self,
        scan: &mut Scan,
        mut waiting: Vec<Arc<str>>,
        reached: &mut Macros,
    ) -> Result<bool, Failure> {
        let mut pastes = false;
        while let Some(name) = waiting.pop() {
            if !reached.contains_key(&name)
                && let Some(found) = self.find_macro(scan, &name)?
            {
                let names =
                    found.body.iter().filter(|it| it.kind == Kind::Name && found.parameter(it).is_none());
                waiting.extend(names.map(|it| it.text.clone()));
                pastes |= found.body.iter().any(|it| it.is("##"));
                // An operand of `defined` is not expanded, also where a macro's body holds the two.
                let body = self.answer_questions(scan, &found.body).unwrap_or_else(|_| found.body.clone());
                let (parameters, definition) = (found.parameters.clone(), String::new());
                reached
                    .insert(name.clone(), Arc::new(Macro { name, parameters, body, definition, ..*found }));
            }
        }
        Ok(pastes)
    }

    /// Puts 0 or 1 in the place of each `defined X` and `__has_...(X)`.
    fn answer_questions(&mut self, scan: &mut Scan, mut tokens: &[Token]) -> Result<Vec<Token>, Failure> {
        let mut answered = Vec::new();
        while let Some(token) = tokens.split_off_first() {
            if !token.is("defined") && !is_question(&token.text) {
                answered.push(token.clone());
                continue;
            }
            let (operand, length) = match tokens.first() {
                Some(name) if name.kind == Kind::Name => (&tokens[..1], 1),
                _ => parenthesised(tokens).map_or((&[][..], 0), |inner| (inner, inner.len() + 2)),
            };
            tokens = &tokens[length..];
            let answer = match operand {
                [name] if token.is("defined") && name.kind == Kind::Name => {
                    self.is_defined(scan, &name.text)?
                }
                [_, ..] if !token.is("defined") => self.compiler_has(scan, &token.text, &spell(operand))?,
                _ => return Err((Code::Directive, format!("expected a name after `{}`", token.text))),
            };
            answered.push(Token::new(Kind::Number, if answer { "1" } else { "0" }));
        }
        Ok(answered)
    }

    fn compiler_has(&mut self, scan: &mut Scan, question: &str, operand: &str) -> Result<bool, Failure> {
        if question == "__has_include" && self.can_include(scan, operand) {
            return Ok(true);
        } else if scan.is_header
            || self.host.consulting() == Consulting::Never
            || (!self.may_consult(scan) && question != "__has_include")
        {
            return Ok(false);
        }
        let asked = format!("#if {question}({operand})\n#define MOOT_ANSWER\n#endif\n");
        Ok(self.consult(scan, &asked)?.macro_named("MOOT_ANSWER").is_some())
    }

    fn is_defined(&mut self, scan: &mut Scan, name: &Arc<str>) -> Result<bool, Failure> {
        let builtin = is_question(name)
            || is_positional(name)
            || matches!(&**name, "__FILE__" | "__DATE__" | "__TIME__");
        Ok(builtin || prelude::is_macro(name) || self.find_macro(scan, name)?.is_some())
    }

    /// The file's own macros come first. The C++ compiler is asked about all others; without it, MOOT goes by the
    /// local headers that it read and by what it knows of the target.
    fn find_macro(&mut self, scan: &mut Scan, name: &Arc<str>) -> Result<Option<Arc<Macro>>, Failure> {
        self.catch_up(scan);
        if let Some(own) = scan.state.macros.get(name).filter(|it| !it.foreign) {
            return Ok(Some(own.clone()));
        }
        let target = &self.options.target;
        let parse = |value: String| Macro::parse(&format!("{name} {value}"), true).ok().map(Arc::new);
        let found = if scan.state.removed.contains(name) {
            None
        } else if self.may_consult(scan) {
            // The C library needs no `#include`.
            let header = prelude::header(name).filter(|_| prelude::is_macro(name));
            let digest =
                self.consult(scan, &header.map_or(String::new(), |it| format!("#include <{it}>\n")))?;
            digest.macro_named(name).and_then(|found| found.parsed().cloned())
        } else {
            if target.is_marked_by(name) && !scan.is_header {
                self.sources.assumed.insert(name.to_string());
            }
            scan.state.header_macros.get(name).cloned().or_else(|| target.predefined(name).and_then(parse))
        };
        let found = found.or_else(|| prelude::constant(name).and_then(parse));
        if found.is_none() {
            scan.state.undefined.insert(name.clone());
        }
        Ok(found)
    }
}

fn is_question(name: &str) -> bool {
    matches!(name, "__has_include" | "__has_builtin" | "__has_attribute" | "__has_cpp_attribute")
}
