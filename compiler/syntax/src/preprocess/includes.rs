//! `#include`: MOOT files join the program, and headers are noted for the C++ compiler.

use super::expand::Failure;
use super::lexer::{self, Lexer};
use super::macros::{Macro, Token, spell, tokenize};
use super::scan::Scan;
use super::{Expanded, Header, HeaderKind, Loader, prelude};
use crate::collections::Set;
use crate::diagnostics::{Code, nearest};
use crate::headers::Consulting;
use crate::limits;
use crate::source::{Contents, FileId, Origin, SourceFile, decode};
use std::io;
use std::ops::Range;
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

const IMPLIED: [&str; 2] = ["owning.moot", "ranges.moot"];

/// What C's `<complex.h>` has beside its functions.
const COMPLEX_MACROS: [&str; 6] = [
    "complex _Complex",
    "I ((float _Complex){0.0f, 1.0f})",
    "_Complex_I I",
    "CMPLX(x, y) ((double _Complex){(double)(x), (double)(y)})",
    "CMPLXF(x, y) ((float _Complex){(float)(x), (float)(y)})",
    "CMPLXL(x, y) ((long double _Complex){(long double)(x), (long double)(y)})",
];

impl Loader<'_> {
    pub(super) fn load_file(&mut self, path: &Path) -> io::Result<FileId> {
        let contents = self.host.read(path)?;
        self.add_file(path.into(), contents, Origin::User)
    }

    /// An `owning struct` needs a part of the library, whether or not the program includes any. Another part makes
    /// C++ ranges `Iterable`, for a program that may have both.
    pub(super) fn include_implied(&mut self) {
        let has_library = self.sources.files.iter().any(|file| file.origin == Origin::Library);
        let has_ranges = has_library && self.sources.digest().is_some_and(|digest| digest.has_word("begin"));
        let has_owning = self.sources.expanded.iter().any(|file| has_owning_struct(&file.text));
        for (part, is_needed) in IMPLIED.into_iter().zip([has_owning, has_ranges]) {
            if is_needed && let Ok(text) = self.sources.library_file(part) {
                let path = PathBuf::from(format!("<moot/{part}>"));
                // Only a file's size can be refused.
                _ = self.add_file(
                    path.clone(),
                    Contents { identity: path, bytes: text.into() },
                    Origin::Library,
                );
            }
        }
    }

    /// Preprocesses a file, unless it is in the program already.
    fn add_file(&mut self, path: PathBuf, contents: Contents, origin: Origin) -> io::Result<FileId> {
        if let Some(&file) = self.known.get(&contents.identity) {
            return Ok(file);
        }
        if contents.bytes.len() > limits::FILE_BYTES {
            return Err(io::Error::other(format!(
                "it is over the limit of {} MiB",
                limits::FILE_BYTES >> 20
            )));
        }
        if origin == Origin::User {
            self.sources.inputs.push(path.clone());
        }
        let (text, lossy) = decode(&contents.bytes);
        let file =
            FileId::push(&mut self.sources.files, SourceFile::new(path.clone(), origin, String::new()));
        self.sources.expanded.push(Expanded::default());
        self.outcomes.push(None);
        self.known.insert(contents.identity, file);
        let mut macros = self.initial.clone();
        if origin == Origin::Library {
            macros.retain(|name, _| reaches_library(name));
        }
        let mut scan = Scan::new(file, path, macros);
        if origin == Origin::User {
            scan.silence_assertions();
        }
        self.depth += 1;
        self.scan(&mut scan, &text, lossy);
        self.depth -= 1;
        self.sources.files[file].text = text;
        self.sources.expanded[file] = scan.out;
        self.outcomes[file] = Some(Arc::new(scan.state));
        Ok(file)
    }

    pub(super) fn include(
        &mut self,
        scan: &mut Scan,
        text: &str,
        rest: &str,
        line: Range<usize>,
    ) -> Result<(), Failure> {
        let mut spelling = rest.trim().to_string();
        if !spelling.starts_with(['<', '"']) {
            self.catch_up(scan);
            spelling = spell(&scan.expander().expand(tokenize(rest), None)?);
        }
        let (name, quoted) = header_name(&spelling)
            .ok_or((Code::Directive, "expected \"FILE\" or <FILE> after `#include`".into()))?;
        if self.depth >= limits::INCLUDE_DEPTH {
            return Err((
                Code::Limit,
                format!("files include one another more than {} deep", limits::INCLUDE_DEPTH),
            ));
        }
        let in_library = self.sources.files[scan.file].origin == Origin::Library;
        let part = name.strip_prefix("moot/").filter(|it| !quoted && it.ends_with(".moot"));
        let kind = if let Some(part) = part.or((in_library && quoted).then_some(name)) {
            let text = self.sources.library_file(part)?;
            if part.ends_with(".moot") {
                let path = PathBuf::from(format!("<moot/{part}>"));
                return self.include_moot(
                    scan,
                    path.clone(),
                    Contents { identity: path, bytes: text.into() },
                    Origin::Library,
                );
            }
            HeaderKind::Embedded(text)
        } else if let Some(path) = self.find(scan, name, quoted)? {
            if name.ends_with(".moot") {
                let contents = self.contents(&path)?;
                return self.include_moot(scan, path, contents, Origin::User);
            }
            if !self.sources.inputs.contains(&path) {
                self.sources.inputs.push(path.clone());
            }
            if !scan.is_header && (scan.depth > 0 || name.ends_with(".def")) {
                let contents = self.contents(&path)?;
                return self.paste(scan, text, (path, contents), line);
            }
            if self.host.consulting() == Consulting::Never {
                let contents = self.contents(&path)?;
                self.read_header_macros(scan, &path, contents);
            }
            HeaderKind::Local(path)
        } else if name.ends_with(".moot") || (scan.depth > 0 && quoted) {
            return Err((
                Code::Unreadable,
                format!("cannot find `{name}` beside this file or in an include folder"),
            ));
        } else if name == "complex.h" && has_complex_types(text) {
            scan.define_complex_names();
            return Ok(());
        } else if prelude::is_known_header(name) {
            HeaderKind::Known(name.into())
        } else {
            HeaderKind::System(if quoted { format!("\"{name}\"") } else { format!("<{name}>") })
        };
        if !scan.is_header {
            self.add_header(scan, kind, line);
        }
        Ok(())
    }

    pub(super) fn can_include(&mut self, scan: &Scan, spelling: &str) -> bool {
        header_name(spelling).is_some_and(|(name, quoted)| {
            prelude::is_known_header(name)
                || name.strip_prefix("moot/").is_some_and(|part| self.sources.library_file(part).is_ok())
                || matches!(self.find(scan, name, quoted), Ok(Some(_)))
        })
    }

    fn add_header(&mut self, scan: &mut Scan, kind: HeaderKind, line: Range<usize>) {
        let mut macros: Vec<_> = scan.state.macros.values().filter(|it| !it.foreign).cloned().collect();
        macros.sort_by(|a, b| a.name.cmp(&b.name));
        let mut removed = Vec::new();
        if !matches!(kind, HeaderKind::Embedded(_)) && self.sources.files[scan.file].origin == Origin::User {
            removed.extend(scan.state.removed.drain());
            removed.sort();
            scan.state.includes.push(self.sources.headers.len());
            scan.has_new_headers = true;
        }
        let switches = self.named_in(&kind, &macros);
        self.sources.headers.push(Header { kind, span: scan.span(line), macros, switches, removed });
    }

    fn named_in(&mut self, header: &HeaderKind, macros: &[Arc<Macro>]) -> Vec<Arc<Macro>> {
        let contents = match header {
            HeaderKind::Local(path) if !macros.is_empty() => self.host.read(path).ok(),
            _ => None,
        };
        let bytes = contents.map(|contents| contents.bytes).unwrap_or_default();
        let words: Set<&[u8]> = bytes.split(|byte| !byte.is_ascii_alphanumeric() && *byte != b'_').collect();
        macros.iter().filter(|it| words.contains(it.name.as_bytes())).cloned().collect()
    }

    fn contents(&mut self, path: &Path) -> Result<Contents, Failure> {
        self.host
            .read(path)
            .map_err(|error| (Code::Unreadable, format!("cannot read {}: {error}", path.display())))
    }

    /// Looks beside the includer, for a quoted name, and then in the include folders.
    fn find(&mut self, scan: &Scan, name: &str, quoted: bool) -> Result<Option<PathBuf>, Failure> {
        let beside = scan.path.parent().filter(|_| quoted);
        for folder in beside.into_iter().chain(self.options.include_dirs.iter().map(PathBuf::as_path)) {
            let path: PathBuf =
                folder.join(name).components().filter(|it| *it != Component::CurDir).collect();
            match self.host.holds_header(&path) {
                Ok(true) => return Ok(Some(path)),
                Ok(false) => {}
                Err(error)
                    if matches!(error.kind(), io::ErrorKind::NotFound | io::ErrorKind::NotADirectory) => {}
                Err(error) if error.kind() == io::ErrorKind::IsADirectory => {}
                Err(error) => {
                    return Err((Code::Unreadable, format!("cannot read {}: {error}", path.display())));
                }
            }
        }
        Ok(None)
    }

    /// The included file's macros flow to its includer. They cannot flow the other way, because the
    /// file is read once for all its includers.
    fn include_moot(
        &mut self,
        scan: &mut Scan,
        path: PathBuf,
        contents: Contents,
        origin: Origin,
    ) -> Result<(), Failure> {
        let shown = path.display().to_string();
        let file = self
            .add_file(path, contents, origin)
            .map_err(|why| (Code::Unreadable, format!("cannot read {shown}: {why}")))?;
        if origin == Origin::User {
            self.sources.includes.push((scan.file, file));
        }
        let Some(outcome) = self.outcomes[file].clone() else { return Ok(()) };
        let is_lost = |name: &&Arc<str>| match (scan.state.macros.get(*name), outcome.macros.get(*name)) {
            (Some(ours), Some(theirs)) => ours.definition != theirs.definition,
            (ours, _) => ours.is_some_and(|it| !it.foreign),
        };
        let lost = outcome.undefined.iter().filter(is_lost).min().cloned();
        scan.state.macros.extend(outcome.macros.iter().map(|(name, it)| (name.clone(), it.clone())));
        scan.state
            .header_macros
            .extend(outcome.header_macros.iter().map(|(name, it)| (name.clone(), it.clone())));
        for include in &outcome.includes {
            if !scan.state.includes.contains(include) {
                scan.state.includes.push(*include);
                scan.has_new_headers = true;
            }
        }
        lost.map_or(Ok(()), |name| {
            let why =
                format!("{shown} tests `{name}`, but is read once and does not see its includer's macros");
            Err((Code::Macro, format!("{why}: define `{name}` with -D, or in a file that it includes")))
        })
    }

    /// Reads a local header's directives, so that conditionals can test its macros with no C++ compiler.
    fn read_header_macros(&mut self, scan: &mut Scan, path: &Path, contents: Contents) {
        if !scan.headers_seen.insert(contents.identity) {
            return;
        }
        let outer = (std::mem::take(&mut scan.out), std::mem::take(&mut scan.copied), scan.budget);
        let includer =
            (std::mem::replace(&mut scan.path, path.into()), std::mem::replace(&mut scan.is_header, true));
        self.depth += 1;
        self.scan(scan, &decode(&contents.bytes).0, false);
        self.depth -= 1;
        (scan.out, scan.copied, scan.budget) = outer;
        (scan.path, scan.is_header) = includer;
    }

    /// A list of macro uses that is included inside braces, or from a `.def` file, is MOOT text.
    fn paste(
        &mut self,
        scan: &mut Scan,
        text: &str,
        (path, contents): (PathBuf, Contents),
        line: Range<usize>,
    ) -> Result<(), Failure> {
        let (included, lossy) = decode(&contents.bytes);
        // Text that includes itself twice doubles at every level, so it is paid for as a macro's is.
        scan.expander().spend(limits::MACRO_TOKENS / limits::PASTED_FILES + included.len() / 16)?;
        let (faults, headers) = (self.diagnostics.len(), self.sources.headers.len());
        let outer =
            (std::mem::take(&mut scan.out), std::mem::take(&mut scan.copied), scan.depth, scan.line_shift);
        let (includer, was_pasted) =
            (std::mem::replace(&mut scan.path, path), std::mem::replace(&mut scan.is_pasted, true));
        self.depth += 1;
        self.scan(scan, &included, lossy);
        scan.is_pasted = was_pasted;
        self.depth -= 1;
        let tokens = tokenize(&scan.out.text);
        (scan.out, scan.copied, scan.depth, scan.line_shift) = outer;
        let (path, span) = (std::mem::replace(&mut scan.path, includer), scan.span(line.clone()));
        // The text has no place of its own in the program, so all of it stands at the `#include`.
        self.sources.headers[headers..]
            .iter_mut()
            .filter(|it| it.span.file == scan.file)
            .for_each(|it| it.span = span);
        for fault in
            self.diagnostics[faults..].iter_mut().filter(|it| it.span.is_some_and(|it| it.file == scan.file))
        {
            (fault.span, fault.label) = (Some(span), format!("in {}", path.display()));
        }

        scan.replace(text, line, &tokens, None);
        Ok(())
    }
}

impl Scan {
    /// In C++, `<complex.h>` is the header of `std::complex`. So C's functions are the compiler's built-ins.
    fn define_complex_names(&mut self) {
        let built_ins = prelude::names().filter(|name| prelude::is_complex_function(name));
        let functions = built_ins
            .map(|name| format!("{0}(...) {name}(__VA_ARGS__)", name.trim_start_matches("__builtin_")));
        for definition in functions.chain(COMPLEX_MACROS.map(String::from)) {
            self.state
                .macros
                .extend(Macro::parse(&definition, true).map(|it| (it.name.clone(), Arc::new(it))));
        }
    }
}

/// Whether the text has one of C's complex types, which no C++ has.
fn has_complex_types(text: &str) -> bool {
    let tokens = tokenize(text);
    let is_floating = |token: &Token| token.is("double") || token.is("float");
    tokens.iter().any(|token| token.is("_Complex"))
        || tokens
            .windows(2)
            .any(|pair| pair.iter().any(is_floating) && pair.iter().any(|token| token.is("complex")))
}

fn has_owning_struct(text: &str) -> bool {
    if !text.contains("owning") {
        return false;
    }
    let (mut lexer, mut previous) = (Lexer::new(text, 0), "");
    loop {
        let lexeme = lexer.next_on_any_line();
        let word = lexer.text_of(lexeme);
        if lexeme.kind == lexer::Kind::End {
            return false;
        } else if std::mem::replace(&mut previous, word) == "owning" && matches!(word, "struct" | "distinct")
        {
            return true;
        }
    }
}

/// The name between the quotes or angle brackets, and whether they were quotes.
fn header_name(spelling: &str) -> Option<(&str, bool)> {
    let quoted = spelling.starts_with('"');
    let (name, _) = spelling.strip_prefix(['"', '<'])?.split_once(if quoted { '"' } else { '>' })?;
    (!name.is_empty()).then_some((name, quoted))
}

impl super::Sources {
    fn library_file(&self, name: &str) -> Result<&'static str, Failure> {
        self.library.iter().find(|(known, _)| *known == name).map(|(_, text)| *text).ok_or_else(|| {
            let hint = nearest(name, self.library.iter().map(|(known, _)| *known))
                .map(|it| format!(": did you mean <moot/{it}>?"));
            (Code::Unreadable, format!("the library has no part `{name}`{}", hint.unwrap_or_default()))
        })
    }

    /// The part of the library that defines the container or function `name`.
    pub fn library_part_declaring(&self, name: &str) -> Option<&'static str> {
        let (as_type, as_function) = (format!("struct {name} "), format!(" {name}("));
        let declares = |line: &str| {
            !line.starts_with([' ', '/']) && (line.contains(&as_type) || line.contains(&as_function))
        };
        let mut parts = self.library.iter().filter(|(part, text)| {
            part.ends_with(".moot") && !IMPLIED.contains(part) && text.lines().any(declares)
        });
        parts.next().filter(|_| parts.next().is_none()).map(|(part, _)| *part)
    }
}

/// Whether the container library sees a macro of the command line. Any other could take one of its own names.
pub fn reaches_library(name: &str) -> bool {
    name == "NDEBUG" || name.starts_with("MOOT_") || name.starts_with('_') || prelude::declares(name)
}
