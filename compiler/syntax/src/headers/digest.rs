//! What matters of some preprocessed headers, in a form that is quick to read back.
//!
//! Each line of the text starts with a letter and a space:
//!
//! | line | says |
//! |---|---|
//! | `F path` | the next file; those in angle brackets are the compiler's own |
//! | `M file line definition` | a macro that is defined at the end |
//! | `D file line flags names<tab>text` | a declaration that is plain C, with U+0001 for each line end |
//! | `X names` | what the other declarations declare |
//! | `T tags` | the structs and unions that are mentioned |
//! | `P names` | the templates of functions, in any namespace or class |
//! | `W words` | every identifier |

use super::declarations::is_type_word;
use crate::collections::{Map, Set};
use crate::preprocess::Macro;
use std::path::Path;
use std::sync::{Arc, OnceLock};

/// The file in which the `#include` lines stand.
pub(super) const INCLUDER: &str = "<stdin>";

#[derive(Default)]
pub struct Digest {
    files: Vec<String>,
    macros: Map<Box<str>, HeaderMacro>,
    pub declarations: Vec<Declaration>,
    /// The declarations of each name, tags included.
    declaring: Map<Box<str>, Vec<usize>>,
    unreadable: Set<Box<str>>,
    /// These three have a space before and after each word.
    tags: String,
    templates: String,
    words: String,
}

pub struct HeaderMacro {
    pub file: usize,
    pub line: usize,
    definition: Box<str>,
    parsed: OnceLock<Option<Arc<Macro>>>,
}

pub struct Declaration {
    pub file: usize,
    /// Counted from 1.
    pub line: usize,
    flags: Box<str>,
    names: Box<str>,
    text: Box<str>,
}

/// The letters among a declaration's flags.
pub(super) mod flag {
    pub const FUNCTION: char = 'f';
    pub const TYPE: char = 't';
    /// The header has the body or the value, or each file has its own.
    pub const DEFINED: char = 'd';
    pub const C_LINKAGE: char = 'c';
    pub const NOEXCEPT: char = 'n';
}

impl Digest {
    /// Reads what [`condense`](super::condense) wrote.
    pub fn parse(text: &str) -> Self {
        let mut digest = Self::default();
        for line in text.lines() {
            let Some((kind, rest)) = line.split_at_checked(2) else { continue };
            match kind {
                "F " => digest.files.push(rest.into()),
                "M " => _ = digest.add_macro(rest),
                "D " => _ = digest.add_declaration(rest),
                "X " => digest.unreadable.extend(rest.split(' ').map(Into::into)),
                "T " => digest.tags = format!(" {rest} "),
                "P " => digest.templates = format!(" {rest} "),
                "W " => digest.words = format!(" {rest} "),
                _ => {}
            }
        }
        digest
    }

    fn add_macro(&mut self, line: &str) -> Option<()> {
        let (file, line, definition) = placed(line)?;
        let name = &definition[..definition.find([' ', '(']).unwrap_or(definition.len())];
        let entry = HeaderMacro { file, line, definition: definition.into(), parsed: OnceLock::new() };
        self.macros.insert(name.into(), entry);
        Some(())
    }

    fn add_declaration(&mut self, line: &str) -> Option<()> {
        let (file, line, rest) = placed(line)?;
        let (flags, rest) = rest.split_once(' ')?;
        let (names, text) = rest.split_once('\t')?;
        for name in names.split(' ') {
            self.declaring.entry(name.into()).or_default().push(self.declarations.len());
        }
        self.declarations.push(Declaration {
            file,
            line,
            flags: flags.into(),
            names: names.into(),
            text: text.into(),
        });
        Some(())
    }

    /// The headers that were read.
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.files.iter().filter(|name| !name.starts_with('<')).map(Path::new)
    }

    pub fn path(&self, file: usize) -> &Path {
        Path::new(self.files.get(file).map_or("", String::as_str))
    }

    pub fn macro_named(&self, name: &str) -> Option<&HeaderMacro> {
        self.macros.get(name)
    }

    /// Whether the macro comes from the lines that include the headers.
    pub fn is_includers(&self, found: &HeaderMacro) -> bool {
        self.path(found.file) == Path::new(INCLUDER)
    }

    /// Whether the compiler defines the macro whatever its flags define.
    pub fn is_built_in(&self, found: &HeaderMacro) -> bool {
        self.path(found.file) == Path::new("<built-in>")
    }

    /// The places among the declarations of those that declare the name.
    pub fn declaring(&self, name: &str) -> &[usize] {
        self.declaring.get(name).map_or(&[], Vec::as_slice)
    }

    /// Whether something that is no plain C declares the name.
    pub fn is_unreadable(&self, name: &str) -> bool {
        self.unreadable.contains(name)
    }

    /// Whether the name is known to be declared outside all namespaces.
    pub fn declares(&self, name: &str) -> bool {
        self.declaring.contains_key(name) || self.is_unreadable(name) || self.macros.contains_key(name)
    }

    /// Whether a struct or union has the tag, and nothing defines it.
    pub fn only_mentions(&self, tag: &str) -> bool {
        let defines = |&at: &usize| self.declarations[at].defines_tag(tag);
        self.tags.contains(&format!(" {tag} "))
            && !self.is_unreadable(tag)
            && !self.declaring(tag).iter().any(defines)
    }

    pub fn has_template(&self, name: &str) -> bool {
        self.templates.contains(&format!(" {name} "))
    }

    /// The built-in type that a typedef stands for, through any others.
    pub fn built_in_type(&self, name: &str) -> Option<String> {
        let declaration = &self.declarations[*self.declaring(name).first()?];
        let words: Vec<&str> =
            declaration.words().filter(|&word| word != "typedef" && word != name).collect();
        match words[..] {
            _ if declaration.text.contains(['(', '*', '[', '{', ',']) => None,
            [other]
                if !is_type_word(other) && self.declaring(other).first() < self.declaring(name).first() =>
            {
                self.built_in_type(other)
            }
            _ => words.iter().all(|word| is_type_word(word)).then(|| words.join(" ")),
        }
    }

    /// Whether the identifier stands anywhere in the headers.
    pub fn has_word(&self, word: &str) -> bool {
        self.words.contains(&format!(" {word} ")) || self.macros.contains_key(word)
    }

    pub fn words(&self) -> impl Iterator<Item = &str> {
        self.words.split(' ').filter(|word| !word.is_empty())
    }

    /// The names outside all namespaces, but for the reserved ones.
    pub fn global_names(&self) -> impl Iterator<Item = &str> {
        let all = self.declaring.keys().chain(&self.unreadable).chain(self.macros.keys());
        all.map(|name| &**name).filter(|name| !name.starts_with("__"))
    }
}

impl HeaderMacro {
    pub fn parsed(&self) -> Option<&Arc<Macro>> {
        self.parsed.get_or_init(|| Macro::parse(&self.definition, true).ok().map(Arc::new)).as_ref()
    }
}

impl Declaration {
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.names.split(' ')
    }

    /// As MOOT, with its lines.
    pub fn text(&self) -> String {
        self.text.replace('\u{1}', "\n")
    }

    pub(super) fn words(&self) -> impl Iterator<Item = &str> {
        self.text.split(|it: char| !it.is_alphanumeric() && it != '_').filter(|word| !word.is_empty())
    }

    pub(super) fn has(&self, flag: char) -> bool {
        self.flags.contains(flag)
    }

    /// Whether it leaves a function or a variable for some file to define.
    pub fn awaits_definition(&self) -> bool {
        !self.has(flag::TYPE) && !self.has(flag::DEFINED)
    }

    pub fn is_noexcept(&self) -> bool {
        self.has(flag::NOEXCEPT)
    }

    pub fn has_c_linkage(&self) -> bool {
        self.has(flag::C_LINKAGE)
    }

    fn defines_tag(&self, tag: &str) -> bool {
        let mut words = self.words().skip_while(|word| !matches!(*word, "struct" | "union" | "enum"));
        self.text.contains('{') && words.any(|word| word == tag)
    }
}

fn placed(line: &str) -> Option<(usize, usize, &str)> {
    let (file, rest) = line.split_once(' ')?;
    let (number, rest) = rest.split_once(' ')?;
    Some((file.parse().ok()?, number.parse().ok()?, rest))
}
