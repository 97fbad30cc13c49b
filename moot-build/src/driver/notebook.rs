//! What the C++ compiler has said about headers, kept between runs.
//!
//! A page is a file named after a hash of the compiler, its flags and the `#include` lines. Its first line is a seal
//! over the rest of the page and over the headers that were read. A page whose seal does not match counts as absent.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use moot_compiler::headers::{Answers, Digest};

use super::cache::{fingerprint, hash, is_system_header, modified};

/// The pages that are kept, the most recently written first.
const PAGES: usize = 300;
const DIGEST: &str = "headers";
const ANSWERS: &str = "answers";

pub struct Notebook {
    pub folder: PathBuf,
    /// Where the compiler looks for headers, beside the system's folders.
    pub searched: Vec<PathBuf>,
}

/// One set of headers, as it is on disk now.
#[derive(Clone, Copy)]
pub struct Edition {
    key: u64,
    state: u64,
}

impl Notebook {
    pub fn digest(&self, key: u64) -> Option<(Digest, Edition)> {
        let page = fs::read_to_string(self.page(key, DIGEST)).ok()?;
        let (seal, text) = page.split_once('\n')?;
        let digest = Digest::parse(text);
        let edition = Edition { key, state: self.state_of(&digest) };
        (seal == edition.seal(text)).then_some((digest, edition))
    }

    /// Keeps the digest `text`, which a compiler that started at `started` has made.
    pub fn keep_digest(&self, key: u64, text: &str, digest: &Digest, started: SystemTime) -> Option<Edition> {
        let edition = Edition { key, state: self.state_of(digest) };
        // Nobody knows which version of a file that was saved meanwhile the compiler saw.
        let during = started..=SystemTime::now();
        if digest.paths().filter_map(modified).any(|time| during.contains(&time)) {
            return None;
        }
        self.write(edition, DIGEST, text);
        self.prune();
        Some(edition)
    }

    pub fn answers(&self, edition: Edition) -> Answers {
        let page = fs::read_to_string(self.page(edition.key, ANSWERS)).unwrap_or_default();
        let text =
            page.split_once('\n').filter(|(seal, text)| *seal == edition.seal(text)).map_or("", |it| it.1);
        let pairs = text.lines().filter_map(|line| line.split_once('\t'));
        pairs
            .map(|(answer, question)| (question.into(), (!answer.is_empty()).then(|| answer.into())))
            .collect()
    }

    pub fn keep_answers(&self, edition: Edition, digest: &Digest, answers: &Answers) {
        let lines = answers
            .iter()
            .map(|(question, answer)| format!("{}\t{question}\n", answer.as_deref().unwrap_or_default()));
        if self.state_of(digest) == edition.state {
            self.write(edition, ANSWERS, &lines.collect::<String>());
        }
    }

    /// A page that cannot be written costs only time.
    fn write(&self, edition: Edition, kind: &str, text: &str) {
        let page = format!("{}\n{text}", edition.seal(text));
        _ = fs::create_dir_all(&self.folder)
            .map(|()| super::write_atomically(&self.page(edition.key, kind), page.as_bytes()));
    }

    fn page(&self, key: u64, kind: &str) -> PathBuf {
        self.folder.join(format!("{key:016x}.{kind}"))
    }

    /// Changes with any header, and with any new one that could be found in its place.
    fn state_of(&self, digest: &Digest) -> u64 {
        let folders: BTreeSet<&Path> = digest
            .paths()
            .filter_map(Path::parent)
            .chain(self.searched.iter().map(PathBuf::as_path))
            .collect();
        let prints = digest.paths().map(fingerprint).chain(folders.into_iter().map(listing));
        hash(&[&prints.flat_map(|print| print.unwrap_or_default().to_le_bytes()).collect::<Vec<u8>>()])
    }

    fn prune(&self) {
        let entries = fs::read_dir(&self.folder).into_iter().flatten().flatten().map(|entry| entry.path());
        let mut pages: Vec<_> =
            entries.filter(|path| path.extension().is_some_and(|it| it == DIGEST || it == ANSWERS)).collect();
        if pages.len() > PAGES {
            pages.sort_by_cached_key(|page| std::cmp::Reverse(modified(page)));
            pages[PAGES * 3 / 4..].iter().for_each(|page| _ = fs::remove_file(page));
        }
    }
}

impl Edition {
    fn seal(self, text: &str) -> String {
        format!("{:016x}", hash(&[&self.state.to_le_bytes(), text.as_bytes()]))
    }
}

/// Stands for the names of the headers in a folder.
fn listing(folder: &Path) -> Option<u64> {
    if is_system_header(folder) {
        return fingerprint(folder);
    }
    let entries = fs::read_dir(Path::new(".").join(folder)).ok()?.flatten();
    let is_header = |name: &PathBuf| {
        name.extension().is_some_and(|it| it.as_encoded_bytes().starts_with(b"h") || it == "inc")
    };
    let names: BTreeSet<PathBuf> = entries.map(|entry| entry.file_name().into()).filter(is_header).collect();
    Some(hash(&names.iter().map(|name| name.as_os_str().as_encoded_bytes()).collect::<Vec<_>>()))
}
