//! Has the C++ compiler read the headers, for their macros and their declarations.

use super::expand::Failure;
use super::macros::{Macro, Token};
use super::scan::Scan;
use super::{Header, HeaderKind, Loader, prelude};
use crate::collections::Set;
use crate::diagnostics::{Code, Diagnostic};
use crate::headers::{Consulting, Digest, Reading, Selection, first_inclusions, include_lines};
use crate::source::{FileId, Origin, Span};
use std::sync::Arc;

/// A macro whose body has one of these is left to the C++ compiler.
const BEYOND_MOOT: &str = ":: class template typename namespace using decltype operator new delete this try catch \
    throw noexcept auto public private protected virtual friend explicit mutable asm __asm __asm__ __null typeid \
    dynamic_cast __declspec";

/// The headers' macros, as one file's text sees them.
#[derive(Clone, Copy)]
pub struct HeaderMacros<'a> {
    pub digest: &'a Digest,
    pub removed: &'a Set<Arc<str>>,
}

impl<'a> HeaderMacros<'a> {
    /// MOOT knows the C library's macros as declarations, so those stay.
    pub fn get(self, name: &str) -> Option<&'a Arc<Macro>> {
        let found = self.digest.macro_named(name)?;
        let is_left = self.digest.is_includers(found)
            || self.removed.contains(name)
            || prelude::declares(name)
            || (self.digest.is_built_in(found) && !name.starts_with('_'));
        if is_left { None } else { found.parsed() }
    }
}

/// Whether MOOT can read what the headers' macros have made of a use.
pub fn is_readable(tokens: &[Token]) -> bool {
    let is_lambda = |at: usize| {
        tokens[at].is("[")
            && tokens.get(at + 1).is_some_and(|it| it.is("&") || it.is("=") || it.is("]"))
            && !tokens[..at]
                .last()
                .is_some_and(|it| it.kind == super::lexer::Kind::Name || it.is(")") || it.is("]"))
    };
    let is_beyond = |token: &Token| BEYOND_MOOT.split_whitespace().any(|word| token.is(word));
    (0..tokens.len()).all(|at| tokens[at].written_at.is_some() || !(is_beyond(&tokens[at]) || is_lambda(at)))
}

impl Loader<'_> {
    fn has_foreign_header(&self, scan: &Scan) -> bool {
        let is_foreign = |&at: &usize| !matches!(self.sources.headers[at].kind, HeaderKind::Known(_));
        let is_users = self.sources.files[scan.file].origin == Origin::User;
        (self.options.has_hidden_input && is_users) || scan.state.includes.iter().any(is_foreign)
    }

    /// Whether the C++ compiler says which macros the file has.
    pub(super) fn may_consult(&self, scan: &Scan) -> bool {
        let needed = if self.has_foreign_header(scan) { Consulting::ForHeaders } else { Consulting::Always };
        !scan.is_header && self.host.consulting() >= needed
    }

    pub(super) fn digest_of(&mut self, preface: String) -> Result<Arc<Digest>, String> {
        let host = &mut self.host;
        self.digests.entry(preface).or_insert_with_key(|preface| host.read_headers(preface)).clone()
    }

    fn preface_of(&self, scan: &Scan) -> String {
        include_lines(scan.state.includes.iter().map(|&at| &self.sources.headers[at]), None)
    }

    /// What the C++ compiler makes of the file's headers so far and then `more`, for a conditional.
    pub(super) fn consult(&mut self, scan: &mut Scan, more: &str) -> Result<Arc<Digest>, Failure> {
        self.catch_up(scan);
        self.digest_of(self.preface_of(scan) + more).map_err(|why| {
            (
                Code::Directive,
                format!("only the C++ compiler can decide this conditional, and it fails: {why}"),
            )
        })
    }

    /// Brings in the macros of the headers that the file has included since the last time.
    pub(super) fn catch_up(&mut self, scan: &mut Scan) {
        if !std::mem::take(&mut scan.has_new_headers)
            || !self.has_foreign_header(scan)
            || !self.may_consult(scan)
        {
            return;
        }
        scan.digest = self.digest_of(self.preface_of(scan)).ok();
        let headers = scan.state.includes.iter().map(|&at| &self.sources.headers[at]);
        let (Some(digest), Some((_, last))) = (&scan.digest, first_inclusions(headers, None).last()) else {
            return;
        };
        // A header may undefine or redefine a macro of its includer's.
        for given in &last.macros {
            let is_kept = digest.macro_named(&given.name).is_some_and(|it| digest.is_includers(it));
            if !is_kept && scan.state.macros.get(&given.name).is_some_and(|own| Arc::ptr_eq(own, given)) {
                scan.state.macros.remove(&given.name);
                self.sources.definitions.remove(&given.name);
            }
        }
    }

    /// Reads all the program's headers together, as its C++ will include them.
    pub(super) fn read_all_headers(&mut self) {
        let is_foreign = |header: &&Header| !matches!(header.kind, HeaderKind::Known(_));
        let first = self.sources.own_headers().find(is_foreign).map(|header| header.span);
        if self.host.consulting() == Consulting::Never || (first.is_none() && !self.options.has_hidden_input)
        {
            return;
        }
        let preface = include_lines(self.sources.own_headers(), None);
        match (self.digest_of(preface.clone()), first) {
            (Ok(digest), _) => self.keep_reading(preface, digest, first.is_some()),
            (Err(why), Some(first)) => {
                let message =
                    "the C++ compiler cannot read this header, so all that the headers declare stays foreign";
                let span = self.failing_header().unwrap_or(first);
                self.diagnostics.push(Diagnostic::new(Code::Unread, span, message).note(why));
            }
            (Err(_), None) => {}
        }
    }

    fn keep_reading(&mut self, preface: String, digest: Arc<Digest>, is_included: bool) {
        let first_file =
            FileId::all(&self.sources.files).find(|&file| self.sources.files[file].origin == Origin::User);
        let Some(file) = first_file else { return };
        // The flags may only define macros.
        if !is_included {
            if !self.digest_of(String::new()).is_ok_and(|alone| alone.words().next().is_some()) {
                return;
            }
            let span = Span::new(file, 0, 0);
            self.sources.headers.push(Header {
                kind: HeaderKind::Forced,
                span,
                macros: Vec::new(),
                switches: Vec::new(),
                removed: Vec::new(),
            });
        }
        let known: Set<_> = self.sources.inputs.iter().cloned().collect();
        let own = digest.paths().filter(|path| !path.starts_with("/usr") && !known.contains(*path));
        self.sources.inputs.extend(own.map(Into::into));
        self.sources.reading = Some(Reading { preface, digest, selection: Selection::default() });
    }

    /// Has the target's compiler tell the types that C libraries differ in, if the program may need one.
    pub(super) fn read_library_types(&mut self) {
        let users =
            FileId::all(&self.sources.files).filter(|&file| self.sources.files[file].origin == Origin::User);
        let stems =
            ["_fast", "_FAST", "intmax", "INTMAX", "time", "clock", "off_t", "ssize_t", "ftello", "getline"];
        let is_named =
            |file: FileId| stems.iter().any(|stem| self.sources.expanded[file].text.contains(stem));
        let is_needed = self.host.consulting() == Consulting::Always && users.into_iter().any(is_named);
        let own = self.sources.reading.as_ref().map(|reading| reading.digest.clone());
        let all = is_needed.then(|| self.digest_of(prelude::VARYING_HEADERS.into()).ok()).flatten();
        for name in prelude::VARYING_TYPES {
            let told = own.iter().chain(&all).find_map(|digest| digest.built_in_type(name));
            self.sources.library_types.extend(told.map(|ty| (name.into(), ty)));
        }
    }

    /// The first header with which the headers so far fail.
    fn failing_header(&mut self) -> Option<Span> {
        let counts: Vec<usize> = (1..self.sources.own_headers().count()).collect();
        let working = counts.partition_point(|&count| {
            self.digest_of(include_lines(self.sources.own_headers().take(count), None)).is_ok()
        });
        self.sources.own_headers().nth(working).map(|header| header.span)
    }
}
