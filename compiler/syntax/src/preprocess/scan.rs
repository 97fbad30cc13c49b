//! One pass over one file: copies its text, blanks what is skipped, and expands its macros.

use super::characters::{objection, usual_spelling};
use super::conditionals::Branch;
use super::consult::{HeaderMacros, is_readable};
use super::expand::{Expander, Failure, is_positional};
use super::lexer::{Kind, Lexeme, Lexer, would_join};
use super::macros::{Macro, Macros, Token, tokenize};
use super::{Expanded, Expansion, Loader, Outcome};
use crate::collections::Set;
use crate::diagnostics::{Code, Diagnostic};
use crate::headers::Digest;
use crate::limits;
use crate::source::{FileId, Lines, Span};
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
    /// The text being read is that of a file included as text.
    pub is_pasted: bool,
    /// Headers that were read for their macros.
    pub headers_seen: Set<PathBuf>,
    /// What the C++ compiler made of its headers when it was last asked.
    pub digest: Option<Arc<Digest>>,
    pub has_new_headers: bool,
    /// Brackets that are open.
    pub depth: i32,
    pub line: usize,
    /// How much of the source `out` accounts for.
    pub copied: usize,
    pub budget: usize,
    pub counter: usize,
    pub strays: usize,
    /// What `#line` adds to the line's number.
    pub line_shift: isize,
    /// What `#pragma push_macro` has saved.
    pub saved: Vec<(Arc<str>, Option<Arc<Macro>>)>,
}

/// What one use of a macro becomes.
struct Use {
    result: Result<Vec<Token>, Failure>,
    /// `None` if the use cannot be left to the C++ compiler.
    macros: Option<Vec<Arc<Macro>>>,
    is_from_header: bool,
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
                removed: Set::default(),
                undefined: Set::default(),
            },
            branches: Vec::new(),
            out: Expanded::default(),
            is_header: false,
            is_pasted: false,
            headers_seen: Set::default(),
            digest: None,
            has_new_headers: true,
            depth: 0,
            line: 1,
            copied: 0,
            budget: limits::MACRO_TOKENS,
            counter: 0,
            strays: 0,
            line_shift: 0,
            saved: Vec::new(),
        }
    }

    pub fn span(&self, range: Range<usize>) -> Span {
        Span::new(self.file, range.start as u32, range.end as u32)
    }

    /// Under `NDEBUG` an assertion is not even read, so it may name what only a debug build declares.
    pub fn silence_assertions(&mut self) {
        let macros = &mut self.state.macros;
        if macros.contains_key("NDEBUG") && !macros.contains_key("assert") {
            macros.extend(
                Macro::parse("assert(...) ((void)0)", true).map(|it| (it.name.clone(), Arc::new(it))),
            );
        }
    }

    pub fn is_active(&self) -> bool {
        self.branches.last().is_none_or(Branch::is_active)
    }

    pub fn expander(&mut self) -> Expander<'_> {
        let mut expander =
            Expander::new(&self.state.macros, self.presumed_line(), &mut self.budget, &mut self.counter);
        expander.headers =
            self.digest.as_deref().map(|digest| HeaderMacros { digest, removed: &self.state.removed });
        expander
    }

    fn has_macro(&self, name: &str) -> bool {
        (!self.state.macros.is_empty() && self.state.macros.contains_key(name))
            || self.digest.as_ref().is_some_and(|digest| digest.macro_named(name).is_some())
    }

    /// The value of `__LINE__`.
    pub fn presumed_line(&self) -> usize {
        self.line.saturating_add_signed(self.line_shift)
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

    /// Puts `with`, which is no longer, and then spaces in the place of `lexeme`.
    pub fn overwrite(&mut self, text: &str, lexeme: Lexeme, with: &str) {
        self.copy_until(text, lexeme.start);
        self.out.text += with;
        self.copied += with.len();
        let rest = &text.as_bytes()[self.copied..lexeme.end];
        self.out.text.extend(rest.iter().map(|&it| if it == b'\n' { '\n' } else { ' ' }));
        self.copied = lexeme.end;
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
        for (index, token) in tokens.iter().enumerate() {
            let is_check = tokens.get(index + 1).is_some_and(|it| it.is("subsumed"));
            let spelling = usual_spelling(&token.text).filter(|_| !is_check).unwrap_or(&token.text);
            if (start.is_some() && token.after_space) || would_join(out, spelling) {
                out.push(' ');
            }
            let at = out.len() as u32;
            start.get_or_insert(at);
            out.extend(spelling.split("\\\n"));
            let end = out.len() as u32;
            arguments.extend(token.written_at.map(|written| (at..end, written)));
            self.depth += i32::from(spelling == "{") - i32::from(spelling == "}");
        }
        let end = out.len() as u32;
        out.extend(text[written.clone()].matches('\n'));
        if would_join(out, &text[written.end..]) {
            out.push(' ');
        }
        let (expanded, resumes) = (start.unwrap_or(end)..end, out.len() as u32);
        self.copied = written.end;
        let written = written.start as u32..written.end as u32;
        self.out.expansions.push(Expansion {
            written,
            expanded,
            resumes,
            arguments,
            macros,
            is_pragma: false,
        });
    }

    /// Puts `with` in the place of the `#pragma` on `line`.
    pub fn replace_pragma(&mut self, text: &str, line: Range<usize>, with: &str) {
        self.replace(text, line, &[Token::new(Kind::Punctuation, with)], None);
        if let Some(expansion) = self.out.expansions.last_mut() {
            expansion.is_pragma = true;
        }
    }
}

impl Loader<'_> {
    /// `lossy` says that U+FFFD in `text` stands for undecodable bytes.
    pub(super) fn scan(&mut self, scan: &mut Scan, text: &str, lossy: bool) {
        let mut lexer = Lexer::new(text, 0);
        let mut lines = None;
        let mut at_line_start = true;
        // The last byte of the code so far.
        let mut last = b';';
        let outer_branches = scan.branches.len();
        loop {
            let lexeme = lexer.next_lexeme();
            let starts_line = std::mem::replace(&mut at_line_start, lexeme.kind == Kind::Newline);
            let mut find_line = |scan: &mut Scan| {
                scan.line = lines.get_or_insert_with(|| Lines::of(text)).index(lexeme.start as u32) + 1;
            };
            match lexeme.kind {
                Kind::End => break,
                Kind::Punctuation if starts_line && matches!(lexer.text_of(lexeme), "#" | "%:") => {
                    lexer.finish_line();
                    find_line(scan);
                    self.directive(scan, text, lexeme.start..lexer.at, outer_branches);
                    continue;
                }
                Kind::Newline => continue,
                _ if scan.is_header || !scan.is_active() => continue,
                _ if text.as_bytes().get(lexeme.end) == Some(&b'\\')
                    && self.join_split_token(scan, &mut lexer, lexeme) => {}
                Kind::Punctuation => match text.as_bytes()[lexeme.start] {
                    b'{' => scan.depth += 1,
                    b'}' => scan.depth -= 1,
                    b'#' => self.stray(scan, text, lexeme),
                    b'<' | b'%' | b':' => respell(scan, &lexer, lexeme),
                    _ => {}
                },
                Kind::Name => {
                    if scan.has_new_headers {
                        self.catch_up(scan);
                    }
                    let first = text.as_bytes()[lexeme.start];
                    if first == b'_' || scan.has_macro(lexer.text_of(lexeme)) {
                        find_line(scan);
                        self.name(scan, &mut lexer, lexeme, lossy);
                    } else if matches!(first, b'a'..=b'c' | b'n' | b'o' | b'x') {
                        respell(scan, &lexer, lexeme);
                    } else if first == b'm' && scan.depth == 0 && matches!(last, b';' | b'}') {
                        supply_result_of_main(scan, &lexer, lexeme);
                    }
                }
                Kind::Stray => self.stray(scan, text, lexeme),
                Kind::Quoted if lossy => self.check_decoded(scan, text, lexeme.start..lexeme.end),
                _ => {}
            }
            last = text.as_bytes()[lexeme.end - 1];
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

    /// A backslash and a line break may stand inside a token. False if they only follow `first`.
    fn join_split_token(&mut self, scan: &mut Scan, lexer: &mut Lexer, first: Lexeme) -> bool {
        let (mut joined, mut end) = (lexer.text_of(first).to_string(), first.end);
        loop {
            let mut ahead = lexer.clone();
            let next = ahead.next_lexeme();
            let (gap, longer) = (&lexer.text[end..next.start], format!("{joined}{}", ahead.text_of(next)));
            let is_token = matches!(next.kind, Kind::Name | Kind::Number | Kind::Punctuation)
                && tokenize(&longer).len() == 1;
            if !is_token || gap.is_empty() || !gap.replace("\\\n", "").is_empty() {
                break;
            }
            (joined, end, *lexer) = (longer, next.end, ahead);
        }
        if end > first.end {
            match scan.expander().expand(tokenize(&joined), Some(lexer)) {
                Ok(tokens) => scan.replace(lexer.text, first.start..lexer.at, &tokens, None),
                Err(failure) => self.fail(scan, scan.span(first.start..end), failure),
            }
        }
        end > first.end
    }

    /// Expands the name if it is a macro.
    fn name(&mut self, scan: &mut Scan, lexer: &mut Lexer, lexeme: Lexeme, lossy: bool) {
        let name = lexer.text_of(lexeme);
        let is_macro = scan.has_macro(name)
            || is_positional(name)
            || name == "_Pragma"
            || self.options.target.predefined(name).is_some();
        if !is_macro || scan.budget == 0 {
            return;
        }
        let first = Token { written_at: Some(lexeme.start as u32), ..Token::new(Kind::Name, name) };
        let mut tokens = vec![first];
        if name == "_Pragma" {
            let operand = [(); 3].map(|()| lexer.next_on_any_line());
            tokens.extend(operand.map(|it| Token::new(it.kind, lexer.text_of(it))));
        }
        let start = lexer.clone();
        let mut expansion = self.expand_use(scan, tokens.clone(), lexer, lossy, true);
        if expansion.is_from_header
            && !expansion.result.as_ref().is_ok_and(|tokens| is_readable(tokens))
            && scan.budget > 0
        {
            *lexer = start;
            expansion = self.expand_use(scan, tokens, lexer, lossy, false);
        }
        let Use { result, macros, .. } = expansion;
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

    fn expand_use(
        &mut self,
        scan: &mut Scan,
        tokens: Vec<Token>,
        lexer: &mut Lexer,
        lossy: bool,
        with_headers: bool,
    ) -> Use {
        // These differ between compilers and their flags, so what MOOT knows of the target will not do.
        let asked = matches!(&*tokens[0].text, "__cplusplus" | "__GNUC__") && self.may_consult(scan);
        let compilers = asked.then(|| self.consult(scan, "").ok()).flatten();
        let is_renumbered = scan.line_shift != 0;
        let removed = Set::default();
        let mut expander = scan.expander();
        expander.target = Some(&self.options.target);
        expander.headers = match &compilers {
            Some(digest) => Some(HeaderMacros { digest, removed: &removed }),
            None => expander.headers.filter(|_| with_headers),
        };
        let result = expander.expand(tokens, Some(lexer)).and_then(|tokens| {
            let is_doubtful = |it: &Token| lossy && it.text.contains(char::REPLACEMENT_CHARACTER);
            match tokens.iter().find(|it| it.kind == Kind::Stray || is_doubtful(it)) {
                Some(stray) if stray.kind == Kind::Stray => Err(objection(&stray.text)),
                Some(_) => Err(objection("\u{fffd}")),
                None => Ok(tokens),
            }
        });
        let macros = (!expander.unrepeatable && !is_renumbered).then_some(expander.used);
        Use { result, macros, is_from_header: expander.has_read_header }
    }
}

/// Old C leaves the `int` of `main()` out, and g++ lets that pass.
fn supply_result_of_main(scan: &mut Scan, lexer: &Lexer, lexeme: Lexeme) {
    if lexer.text_of(lexeme) == "main" && lexer.text_of(lexer.clone().next_on_any_line()) == "(" {
        let tokens = ["int", "main"].map(|it| Token::new(Kind::Name, it));
        scan.replace(lexer.text, lexeme.start..lexeme.end, &tokens, None);
    }
}

fn respell(scan: &mut Scan, lexer: &Lexer, lexeme: Lexeme) {
    let Some(usual) = usual_spelling(lexer.text_of(lexeme)) else { return };
    // The `not` of a `<check>` is no operator.
    if lexer.text_of(lexer.clone().next_on_any_line()) != "subsumed" {
        scan.replace(lexer.text, lexeme.start..lexeme.end, &[Token::new(Kind::Punctuation, usual)], None);
    }
}
