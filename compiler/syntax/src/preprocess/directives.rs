//! What each directive does.

use super::characters::objection_in;
use super::expand::Failure;
use super::lexer::{Kind, Lexer};
use super::macros::{Macro, Token, spell, tokenize};
use super::scan::Scan;
use super::{Loader, reductions};
use crate::diagnostics::Code;
use std::ops::Range;
use std::sync::Arc;

impl Loader<'_> {
    /// `line` runs from the `#` to the line's end. The first `outer` conditionals belong to another file.
    pub(super) fn directive(&mut self, scan: &mut Scan, text: &str, line: Range<usize>, outer: usize) {
        let mut lexer = Lexer::new(&text[..line.end], line.start);
        lexer.next_lexeme();
        let name = lexer.next_lexeme();
        let (name, rest) = (lexer.text_of(name), &text[name.end..line.end]);
        let span = scan.span(line.clone());
        if scan.is_active() {
            scan.copy_until(text, line.start)
        } else {
            scan.blank_until(text, line.start)
        }
        let result = match name {
            "if" | "ifdef" | "ifndef" | "elif" | "elifdef" | "elifndef" | "else" | "endif" => {
                self.conditional(scan, name, rest, span, outer)
            }
            _ if !scan.is_active() => Ok(()),
            "define" => self.define(scan, rest),
            "undef" => self.undefine(scan, rest),
            "include" => self.include(scan, text, rest, line.clone()),
            _ if scan.is_header => Ok(()),
            "pragma" => self.pragma(scan, text, rest, line.clone()),
            "error" => Err((Code::UserError, format!("#error {}", rest.trim()))),
            "warning" => Err((Code::UserWarning, format!("#warning {}", rest.trim()))),
            "" | "ident" => Ok(()),
            "line" => self.renumber(scan, rest),
            // What a preprocessor leaves in its output.
            _ if name.starts_with(|it: char| it.is_ascii_digit()) => {
                self.renumber(scan, &format!("{name}{rest}"))
            }
            _ => Err((Code::Directive, format!("`#{name}` is not a directive"))),
        };
        if let Err(failure) = result {
            let cause = objection_in(&text[line.clone()]).filter(|_| failure.0 == Code::Directive);
            self.fail(scan, span, cause.unwrap_or(failure));
        }
        scan.blank_until(text, line.end);
    }

    fn define(&mut self, scan: &mut Scan, rest: &str) -> Result<(), Failure> {
        let parsed = Macro::parse(rest, scan.is_header).map_err(|why| (Code::Directive, why))?;
        if scan.is_header {
            scan.state.header_macros.insert(parsed.name.clone(), Arc::new(parsed));
            return Ok(());
        }
        let doubtful = parsed.body.iter().any(|it| it.text.contains(char::REPLACEMENT_CHARACTER));
        let parsed = self.record_definition(parsed);
        scan.state.removed.remove(&parsed.name);
        scan.state.macros.insert(parsed.name.clone(), parsed);
        scan.silence_assertions();
        if doubtful {
            return Err((
                Code::Character,
                "this macro holds bytes that are not UTF-8: save the file as UTF-8".into(),
            ));
        }
        Ok(())
    }

    fn undefine(&mut self, scan: &mut Scan, rest: &str) -> Result<(), Failure> {
        let name = macro_name(rest)?;
        scan.state.header_macros.remove(&name);
        if !scan.is_header {
            if &*name == "NDEBUG" && scan.state.macros.get("assert").is_some_and(|it| it.foreign) {
                scan.state.macros.remove("assert");
            }
            scan.state.macros.remove(&name);
            scan.state.removed.insert(name.clone());
            self.sources.definitions.insert(name, None);
        }
        Ok(())
    }

    /// `#line` changes `__LINE__` and `__FILE__`. Messages and debuggers still name the real place.
    fn renumber(&mut self, scan: &mut Scan, rest: &str) -> Result<(), Failure> {
        let tokens = scan.expander().expand(tokenize(rest), None)?;
        let number = tokens.first().and_then(|it| it.text.parse::<i32>().ok());
        let number = number.ok_or((Code::Directive, "expected a number after `#line`".into()))?;
        scan.line_shift = number as isize - (scan.line + rest.matches('\n').count() + 1) as isize;
        match tokens.get(1) {
            Some(name) if name.text.starts_with('"') => {
                self.sources.definitions.insert("__FILE__".into(), None);
                self.define(scan, &format!("__FILE__ {}", name.text))
            }
            Some(_) => Err((Code::Directive, "expected \"FILE\" after the line's number".into())),
            None => Ok(()),
        }
    }

    fn save_or_restore(&mut self, scan: &mut Scan, tokens: &[Token]) -> Result<(), Failure> {
        let name = tokens.get(2).and_then(|it| it.text.strip_prefix('"')?.strip_suffix('"'));
        let name: Arc<str> =
            name.ok_or((Code::Directive, "expected (\"NAME\") in this pragma".into()))?.into();
        if tokens[0].is("push_macro") {
            scan.saved.push((name.clone(), scan.state.macros.get(&name).cloned()));
        } else if let Some(at) = scan.saved.iter().rposition(|(saved, _)| *saved == name) {
            scan.state.macros.remove(&name);
            scan.state.macros.extend(scan.saved.remove(at).1.map(|it| (name.clone(), it)));
            self.sources.definitions.insert(name, None);
        }
        Ok(())
    }

    /// A pragma inside braces stays in the text. Outside them it applies to declarations that the C++
    /// may order differently, so it is recorded.
    fn pragma(&mut self, scan: &mut Scan, text: &str, rest: &str, line: Range<usize>) -> Result<(), Failure> {
        self.catch_up(scan);
        let mut tokens = tokenize(rest);
        // The leading words name the pragma, and are never macros.
        let arguments = tokens
            .iter()
            .position(|it| it.kind != Kind::Name || it.is("unroll"))
            .map_or(tokens.len(), |it| it + 1);
        let arguments = scan.expander().expand(tokens.split_off(arguments), None)?;
        tokens.extend(arguments);
        if tokens.first().is_some_and(|it| it.is("push_macro") || it.is("pop_macro")) {
            return self.save_or_restore(scan, &tokens);
        } else if scan.is_pasted && !tokens.first().is_some_and(|it| it.is("once")) {
            return Err((Code::Directive, "a file that is included as text cannot hold a `#pragma`".into()));
        }
        let offset = scan.out.text.len() as u32;
        let number = format!("{}_{}", scan.file.0, scan.out.pragmas.trailing.len());
        if let Some((functions, pragmas)) = reductions::rewrite(&tokens, &number).filter(|_| scan.depth == 0)
        {
            scan.out.pragmas.trailing.extend(pragmas.into_iter().map(|pragma| (offset, pragma)));
            scan.replace_pragma(text, line, &functions);
        } else if scan.out.pragmas.record(&tokens, offset, scan.depth > 0) {
            scan.replace_pragma(text, line, &format!("#pragma {}", spell(&tokens)));
        }
        Ok(())
    }
}

/// The one name that `#undef` and `#ifdef` take.
pub fn macro_name(rest: &str) -> Result<Arc<str>, Failure> {
    match tokenize(rest).first() {
        Some(name) if name.kind == Kind::Name => Ok(name.text.clone()),
        _ => Err((Code::Directive, "expected a macro's name".into())),
    }
}
