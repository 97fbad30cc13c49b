//! Picks the headers' declarations that a program needs, and lays them out as files.

use super::declarations::is_type_word;
use super::digest::{Declaration, Digest, flag};
use crate::collections::Set;
use crate::preprocess::prelude;
use crate::source::{FileId, Span};
use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

#[derive(Default)]
pub struct Selection {
    /// Where each declaration stands, with its place in the digest, in order.
    pub declarations: Vec<(Span, usize)>,
    /// The functions among which only the C++ compiler can choose.
    pub overloaded: Set<String>,
}

impl Selection {
    /// The place in the digest of the declaration that holds `span`.
    pub fn declaration_at(&self, span: Span) -> Option<usize> {
        let after =
            self.declarations.partition_point(|(own, _)| (own.file, own.start) <= (span.file, span.start));
        self.declarations[..after].last().filter(|(own, _)| own.file == span.file).map(|&(_, at)| at)
    }
}

/// The declarations of `names` and of all that those mention, but for the `refused` ones and those of the known C
/// library. Gives the path and the text of each file, of which the first will be `first_file`. A declaration
/// stands on the line on which its header has it.
pub fn select<'n>(
    digest: &'n Digest,
    names: impl Iterator<Item = &'n str>,
    refused: &Set<usize>,
    first_file: FileId,
) -> (Selection, Vec<(PathBuf, String)>) {
    let (mut waiting, mut seen): (Vec<&str>, _) = (names.collect(), Set::default());
    let (mut chosen, mut selection) = (BTreeSet::new(), Selection::default());
    while let Some(name) = waiting.pop() {
        if digest.declaring(name).is_empty() || !seen.insert(name) {
            continue;
        }
        let (mut functions, mut kinds) = (Set::default(), Set::default());
        for &at in digest.declaring(name) {
            let declaration = &digest.declarations[at];
            let is_function = declaration.has(flag::FUNCTION);
            // A function or a variable may be declared many times, and so may a typedef.
            let is_repeated = match is_function {
                true => !functions.insert(if declaration.has_c_linkage() {
                    Vec::new()
                } else {
                    types_in(digest, declaration)
                }),
                false => {
                    declaration.names().eq([name])
                        && !kinds.insert(declaration.words().next().filter(|_| declaration.has(flag::TYPE)))
                }
            };
            let is_left = |name| prelude::declares(name) || (!is_function && digest.is_unreadable(name));
            if !is_repeated
                && !refused.contains(&at)
                && !declaration.names().any(is_left)
                && chosen.insert(at)
            {
                waiting.extend(declaration.words());
            }
        }
        let has_refused = digest.declaring(name).iter().any(|at| refused.contains(at));
        if functions.len() > 1 || (functions.len() == 1 && (digest.is_unreadable(name) || has_refused)) {
            selection.overloaded.insert(name.into());
        }
    }
    let mut by_file = BTreeMap::<usize, Vec<usize>>::new();
    for at in chosen {
        by_file.entry(digest.declarations[at].file).or_default().push(at);
    }
    let mut files = Vec::new();
    for (file, mut places) in by_file {
        places.sort_by_key(|&at| digest.declarations[at].line);
        let (id, mut text, mut line) = (FileId(first_file.0 + files.len() as u32), String::new(), 1);
        for at in places {
            let (declaration, own) = (&digest.declarations[at], digest.declarations[at].text());
            text.extend((line..declaration.line).map(|_| '\n'));
            line = line.max(declaration.line) + own.matches('\n').count();
            selection
                .declarations
                .push((Span::new(id, text.len() as u32, (text.len() + own.len()) as u32), at));
            text += &own;
        }
        files.push((digest.path(file).into(), text));
    }
    (selection, files)
}

/// What tells one overload from another: its text without the names of parameters.
fn types_in(digest: &Digest, declaration: &Declaration) -> Vec<String> {
    let is_type = |word: &str| {
        is_type_word(word)
            || digest.is_unreadable(word)
            || digest.declaring(word).iter().any(|&at| digest.declarations[at].has(flag::TYPE))
    };
    let words = declaration.words().filter(|&word| is_type(word) && word != "void").map(String::from);
    words.chain([declaration.text().replace(|it| !"*&,.[(".contains(it), "")]).collect()
}
