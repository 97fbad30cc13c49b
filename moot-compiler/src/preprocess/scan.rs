//! One pass over one file: copies its text, blanks what is skipped, and expands its macros.

use super::conditionals::Branch;
use super::expand::{Expander, Failure, is_positional};
use super::lexer::{Kind, Lexeme, Lexer, would_join};
use super::macros::{Macro, Macros, Token};
use super::{Expanded, Expansion, Loader, Outcome};
use crate::diagnostics::{Code, Diagnostic};
use crate::limits;
use crate::source::{FileId, Lines, Span};
use rustc_hash::FxHashSet;
use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

/// The state of a file that is being read.
pub struct Scan {
    pub file: FileId,
    pub path: PathBuf,
    pub state: Outcome,
    pub branches: Vec<Branch>,
    pub out: Expanded,
    /// Only the directives of a foreign header count, and its faults are for the C++ compiler.
    pub is_header: bool,
    /// Headers that were read for their macros.
    pub headers_seen: FxHashSet<PathBuf>,
    /// Brackets that are open.
    pub depth: i32,
    pub line: usize,
    /// How much of the source `out` accounts for.
    pub copied: usize,
    pub budget: usize,
    pub counter: usize,
}

impl Scan {
    pub fn new(file: FileId, path: PathBuf, macros: Macros) -> Self {
        Self {
            file,
            path,
            state: Outcome {
                macros,
                header_macros: Macros::default(),
                includes: Vec::new(),
                undefined: FxHashSet::default(),
            },
            branches: Vec::new(),
            out: Expanded::default(),
            is_header: false,
            headers_seen: FxHashSet::default(),
            depth: 0,
            line: 1,
            copied: 0,
            budget: limits::MACRO_TOKENS,
            counter: 0,
        }
    }

    pub fn span(&self, range: Range<usize>) -> Span {
        Span::new(self.file, range.start as u32, range.end as u32)
    }

    pub fn is_active(&self) -> bool {
        self.branches.last().is_none_or(Branch::is_active)
    }

    pub fn expander(&mut self) -> Expander<'_> {
        Expander::new(&self.state.macros, self.line, &mut self.budget, &mut self.counter)
    }

    pub fn copy_until(&mut self, text: &str, offset: usize) {
        self.out.text += &text[self.copied..offset];
        self.copied = offset;
    }

    /// Puts as many spaces in the place of the source up to `offset`, and keeps its line ends.
    pub fn blank_until(&mut self, text: &str, offset: usize) {
        self.out
            .text
            .extend(text[self.copied..offset].bytes().map(|it| if it == b'\n' { '\n' } else { ' ' }));
        self.copied = offset;
    }

    /// Puts `tokens` in the place of `written`.
    pub fn replace(
        &mut self,
        text: &str,
        written: Range<usize>,
        tokens: &[Token],
        macros: Option<Vec<Arc<Macro>>>,
    ) {
        self.copy_until(text, written.start);
        let out = &mut self.out.text;
        let (mut start, mut arguments) = (None, Vec::new());
        for token in tokens {
            if (start.is_some() && token.after_space) || would_join(out, &token.text) {
                out.push(' ');
            }
            let at = out.len() as u32;
            start.get_or_insert(at);
            *out += &token.text.replace("\\\n", "");
            let end = out.len() as u32;
            arguments.extend(token.written_at.map(|written| (at..end, written)));
            self.depth += i32::from(token.is("{")) - i32::from(token.is("}"));
        }
        let end = out.len() as u32;
        out.extend(text[written.clone()].matches('\n'));
        if would_join(out, &text[written.end..]) {
            out.push(' ');
        }
        let (expanded, resumes) = (start.unwrap_or(end)..end, out.len() as u32);
        self.copied = written.end;
        let written = written.start as u32..written.end as u32;
        self.out.expansions.push(Expansion { written, expanded, resumes, arguments, macros });
    }
}

impl Loader<'_> {
    /// `lossy` says that U+FFFD in `text` stands for undecodable bytes.
    pub(super) fn scan(&mut self, scan: &mut Scan, text: &str, lossy: bool) {
        let mut lexer = Lexer::new(text, 0);
        let mut lines = None;
        let mut at_line_start = true;
        let outer_branches = scan.branches.len();
        loop {
            let lexeme = lexer.next();
            let starts_line = std::mem::replace(&mut at_line_start, lexeme.kind == Kind::Newline);
            let mut find_line = |scan: &mut Scan| {
                scan.line = lines.get_or_insert_with(|| Lines::of(text)).index(lexeme.start as u32) + 1;
            };
            match lexeme.kind {
                Kind::End => break,
                Kind::Punctuation if starts_line && lexer.text_of(lexeme) == "#" => {
                    lexer.finish_line();
                    find_line(scan);
                    self.directive(scan, text, lexeme.start..lexer.at, outer_branches);
                }
                _ if scan.is_header || !scan.is_active() => {}
                Kind::Punctuation => match text.as_bytes()[lexeme.start] {
                    b'{' => scan.depth += 1,
                    b'}' => scan.depth -= 1,
                    b'#' => self.stray(scan, text, lexeme, lossy),
                    _ => {}
                },
                Kind::Name => {
                    let name = lexer.text_of(lexeme);
                    let reserved = text.as_bytes()[lexeme.start] == b'_';
                    if reserved || (!scan.state.macros.is_empty() && scan.state.macros.contains_key(name)) {
                        find_line(scan);
                        self.name(scan, &mut lexer, lexeme);
                    }
                }
                Kind::Stray => self.stray(scan, text, lexeme, lossy),
                Kind::Quoted if lossy => self.check_decoded(scan, text, lexeme.start..lexeme.end),
                _ => {}
            }
        }
        if scan.is_active() {
            scan.copy_until(text, text.len())
        } else {
            scan.blank_until(text, text.len())
        }
        for branch in scan.branches.split_off(outer_branches) {
            self.fail(scan, branch.opened, (Code::Directive, "this conditional has no `#endif`".into()));
        }
    }

    pub(super) fn fail(&mut self, scan: &Scan, span: Span, (code, message): Failure) {
        if !scan.is_header {
            self.diagnostics.push(Diagnostic::new(code, span, message));
        }
    }

    /// Expands the name if it is a macro.
    fn name(&mut self, scan: &mut Scan, lexer: &mut Lexer, lexeme: Lexeme) {
        let name = lexer.text_of(lexeme);
        if !scan.state.macros.contains_key(name) && !is_positional(name) && name != "_Pragma" {
            let Some(value) = self.options.target.predefined(name) else { return };
            let Ok(builtin) = Macro::parse(&format!("{name} {value}"), true) else { return };
            scan.state.macros.insert(builtin.name.clone(), Arc::new(builtin));
        }
        if scan.budget == 0 {
            return;
        }
        let first = Token { written_at: Some(lexeme.start as u32), ..Token::new(Kind::Name, name) };
        let mut tokens = vec![first];
        if name == "_Pragma" {
            let operand = [(); 3].map(|()| lexer.next_on_any_line());
            tokens.extend(operand.map(|it| Token::new(it.kind, lexer.text_of(it))));
        }
        let mut expander = scan.expander();
        let result = expander.expand(tokens, Some(lexer));
        let macros = (!expander.unrepeatable).then_some(expander.used);
        let written = lexeme.start..lexer.at;
        match result {
            Ok(tokens) if tokens.len() == 1 && tokens[0].is(name) && lexer.at == lexeme.end => {}
            Ok(tokens) => {
                scan.replace(lexer.text, written, &super::pragmas::rewrite_operators(tokens), macros)
            }
            Err(failure) => {
                self.fail(scan, scan.span(lexeme.start..lexeme.end), failure);
                scan.replace(lexer.text, written, &[Token::new(Kind::Number, "0")], None);
            }
        }
    }

    fn check_decoded(&mut self, scan: &Scan, text: &str, range: Range<usize>) {
        if let Some(at) = text[range.clone()].find(char::REPLACEMENT_CHARACTER) {
            let span = scan.span(range.start + at..range.start + at + 3);
            let diagnostic = Diagnostic::new(
                Code::Character,
                span,
                "these bytes are not UTF-8, so their meaning is in doubt",
            );
            self.diagnostics
                .push(diagnostic.help("save the file as UTF-8, or write each byte in a string as `\\xNN`"));
        }
    }

    /// Reports a character that is no part of MOOT, and puts its likely meaning in its place.
    fn stray(&mut self, scan: &mut Scan, text: &str, lexeme: Lexeme, lossy: bool) {
        let stray = &text[lexeme.start..lexeme.end];
        let character = stray.chars().next().unwrap_or_default();
        let code = format!("U+{:04X}", character as u32);
        let (message, meant) = match character {
            '\u{feff}' => (String::new(), ""),
            '\u{fffd}' if lossy => {
                self.check_decoded(scan, text, lexeme.start..lexeme.end);
                (String::new(), "")
            }
            '/' => ("this comment never ends: expected `*/`".into(), ""),
            '"' | '\'' | 'L' | 'u' | 'U' => {
                ("this literal is not closed on its line: expected a closing quote".into(), "")
            }
            '“' | '”' | '„' => (format!("a typographic quote ({code}) stands where `\"` should"), "\""),
            '‘' | '’' => (format!("a typographic quote ({code}) stands where `'` should"), "'"),
            '−' | '–' | '—' => (format!("a typographic dash ({code}) stands where `-` should"), "-"),
            '\u{a0}' | '\u{202f}' => {
                (format!("a non-breaking space ({code}) stands where a plain space should"), "")
            }
            _ if character.is_whitespace()
                || character.is_control()
                || ('\u{200b}'..='\u{200f}').contains(&character) =>
            {
                (format!("an invisible character ({code}) is not allowed here"), "")
            }
            _ => (format!("the character `{character}` ({code}) is not allowed here"), ""),
        };
        if !message.is_empty() {
            self.fail(
                scan,
                scan.span(lexeme.start..lexeme.start + character.len_utf8()),
                (Code::Character, message),
            );
        }
        scan.copy_until(text, lexeme.start);
        scan.out.text += meant;
        scan.copied += meant.len();
        scan.out.text.extend(stray.bytes().skip(meant.len()).map(|it| if it == b'\n' { '\n' } else { ' ' }));
        scan.copied = lexeme.end;
    }
}
