//! `#include`: MOOT files join the program, and headers are left to the C++ compiler.

use super::expand::Failure;
use super::lexer::{self, Lexer};
use super::macros::{spell, tokenize};
use super::scan::Scan;
use super::{Expanded, Header, HeaderKind, Loader, prelude};
use crate::diagnostics::{Code, nearest};
use crate::limits;
use crate::source::{Contents, FileId, Origin, SourceFile, decode};
use std::io;
use std::ops::Range;
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

const OWNING: &str = "owning.moot";

impl Loader<'_> {
    pub(super) fn load_file(&mut self, path: &Path) -> io::Result<FileId> {
        let contents = self.host.read(path)?;
        self.add_file(path.into(), contents, Origin::User)
    }

    /// An `owning struct` needs a part of the library, whether or not the program includes any.
    pub(super) fn include_implied(&mut self) {
        if self.sources.expanded.iter().any(|file| has_owning_struct(&file.text))
            && let Ok(text) = self.sources.library_file(OWNING)
        {
            let path = PathBuf::from(format!("<moot/{OWNING}>"));
            // Only a file's size can be refused.
            _ = self.add_file(path.clone(), Contents { identity: path, bytes: text.into() }, Origin::Library);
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
        let mut scan = Scan::new(file, path, self.initial.clone());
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
        } else if let Some((path, contents)) = self.find(scan, name, quoted)? {
            if name.ends_with(".moot") {
                return self.include_moot(scan, path, contents, Origin::User);
            }
            if !self.sources.inputs.contains(&path) {
                self.sources.inputs.push(path.clone());
            }
            if !scan.is_header && (scan.depth > 0 || name.ends_with(".def")) {
                return self.paste(scan, text, (path, contents), line);
            }
            self.read_header_macros(scan, &path, contents);
            HeaderKind::Local(path)
        } else if name.ends_with(".moot") || (scan.depth > 0 && quoted) {
            return Err((
                Code::Unreadable,
                format!("cannot find `{name}` beside this file or in an include folder"),
            ));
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
        let spelling = match &kind {
            HeaderKind::System(spelling) => Some(spelling.clone()),
            HeaderKind::Local(path) => Some(format!("\"{}\"", path.display())),
            HeaderKind::Known(_) | HeaderKind::Embedded(_) => None,
        };
        if let Some(spelling) = spelling {
            let definitions: String =
                macros.iter().map(|it| format!("#define {}\n", it.definition)).collect();
            scan.state.includes.push(format!("{definitions}#include {spelling}\n"));
        }
        self.sources.headers.push(Header { kind, span: scan.span(line), macros });
    }

    /// Looks beside the includer, for a quoted name, and then in the include folders.
    fn find(
        &mut self,
        scan: &Scan,
        name: &str,
        quoted: bool,
    ) -> Result<Option<(PathBuf, Contents)>, Failure> {
        let beside = scan.path.parent().filter(|_| quoted);
        for folder in beside.into_iter().chain(self.options.include_dirs.iter().map(PathBuf::as_path)) {
            let path: PathBuf =
                folder.join(name).components().filter(|it| *it != Component::CurDir).collect();
            match self.host.read(&path) {
                Ok(contents) => return Ok(Some((path, contents))),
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
                scan.state.includes.push(include.clone());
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
        let mut parts = self
            .library
            .iter()
            .filter(|(part, text)| part.ends_with(".moot") && *part != OWNING && text.lines().any(declares));
        parts.next().filter(|_| parts.next().is_none()).map(|(part, _)| *part)
    }
}
