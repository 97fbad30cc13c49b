//! Gives the compiler core the files on disk, and the C++ compiler's knowledge of headers.

use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;
use std::{env, fs, io};

use moot_compiler::collections::Map;
use moot_compiler::headers::{Answers, Consulting, Digest, Question};
use moot_compiler::{Contents, Host, Target};

use super::notebook::{Edition, Notebook};
use super::{Compiler, cache, probes};

/// By default it runs no process.
#[derive(Default)]
pub struct DiskHost<'a> {
    compiler: Option<(&'a Compiler, Consulting)>,
    notebook: Option<Notebook>,
    /// Of the compiler, once it is needed.
    identity: Option<String>,
    /// By preface.
    read: Map<String, Headers>,
}

struct Headers {
    digest: Arc<Digest>,
    /// `None` if nothing is kept of them.
    edition: Option<Edition>,
    answers: Option<Answers>,
}

const NO_COMPILER: &str = "no C++ compiler may run";

impl<'a> DiskHost<'a> {
    /// A host that asks `compiler`, if that is installed, and keeps its answers in `folder`.
    pub fn new(compiler: &'a Compiler, consulting: Consulting, folder: Option<PathBuf>) -> Self {
        let searched = compiler.options(Target::host()).include_dirs;
        Self {
            compiler: Compiler::is_installed(&compiler.program).then_some((compiler, consulting)),
            notebook: folder.map(|folder| Notebook { folder, searched }),
            ..Self::default()
        }
    }

    /// Another build of MOOT may make other digests.
    fn key(&mut self, preface: &str) -> Option<u64> {
        if self.identity.is_none() {
            let own = env::current_exe().and_then(fs::metadata).map(|it| (it.len(), it.modified().ok())).ok();
            let (compiler, _) = self.compiler?;
            let place = (env::current_dir().ok(), &compiler.placement, env!("CARGO_PKG_VERSION"), own);
            self.identity = Some(format!("{}{place:?}", compiler.identity().ok()?));
        }
        Some(cache::hash(&[self.identity.as_ref()?.as_bytes(), preface.as_bytes()]))
    }
}

impl Host for DiskHost<'_> {
    fn read(&mut self, path: &Path) -> io::Result<Contents> {
        // One byte past the limit is enough for the refusal, and a device may never end.
        let mut bytes = Vec::new();
        fs::File::open(path)?.take(Contents::LIMIT as u64 + 1).read_to_end(&mut bytes)?;
        // A pipe such as `/dev/stdin` has no canonical path.
        let identity = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        Ok(Contents { identity, bytes })
    }

    fn holds_header(&mut self, path: &Path) -> io::Result<bool> {
        match fs::metadata(path) {
            Ok(found) if found.is_file() || found.is_dir() => Ok(found.is_file()),
            Ok(_) => Err(io::Error::other("it is no plain file")),
            Err(error) => Err(error),
        }
    }

    fn consulting(&self) -> Consulting {
        self.compiler.map_or(Consulting::Never, |(_, consulting)| consulting)
    }

    fn read_headers(&mut self, preface: &str) -> Result<Arc<Digest>, String> {
        let key = self.notebook.is_some().then(|| self.key(preface)).flatten();
        let (digest, edition) =
            match self.notebook.as_ref().zip(key).and_then(|(notebook, key)| notebook.digest(key)) {
                Some((digest, edition)) => (digest, Some(edition)),
                None => {
                    let started = SystemTime::now();
                    let text = probes::read(self.compiler.ok_or(NO_COMPILER)?.0, preface)?;
                    let digest = Digest::parse(&text);
                    let edition = self
                        .notebook
                        .as_ref()
                        .zip(key)
                        .and_then(|(it, key)| it.keep_digest(key, &text, &digest, started));
                    (digest, edition)
                }
            };
        let digest = Arc::new(digest);
        self.read.insert(preface.into(), Headers { digest: digest.clone(), edition, answers: None });
        Ok(digest)
    }

    fn answer(&mut self, preface: &str, questions: &[Question]) -> Result<Answers, String> {
        let (compiler, _) = self.compiler.ok_or(NO_COMPILER)?;
        let Headers { digest, edition, answers } =
            self.read.get_mut(preface).ok_or("the headers were not read")?;
        let kept = self.notebook.as_ref().zip(*edition);
        let answers =
            answers.get_or_insert_with(|| kept.map(|(it, edition)| it.answers(edition)).unwrap_or_default());
        if !questions.is_empty() {
            let new = probes::ask(compiler, preface, digest, &questions.iter().collect::<Vec<_>>())?;
            answers.extend(questions.iter().map(Question::key).zip(new));
            kept.into_iter().for_each(|(notebook, edition)| notebook.keep_answers(edition, digest, answers));
        }
        Ok(answers.clone())
    }
}
