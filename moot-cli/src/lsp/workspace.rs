//! The programs that the open documents belong to, analysed when they are needed.

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};

use anyhow::Result;
use moot_compiler::tools::{Encoding, Inspector};
use moot_compiler::{ParseCache, Program};
use serde_json::{Value, json};

use super::diagnostics;
use super::documents::{Documents, is_library};
use super::plan::{Plan, Planner};
use super::protocol::DocumentMessage;
use crate::overlay::{Overlay, identity};

pub struct Workspace {
    planner: Planner,
    encoding: Encoding,
    documents: Documents,
    cache: ParseCache,
    /// By file. Searching folders is slow, so these last until a file is opened, saved or reported.
    plans: HashMap<PathBuf, Vec<Plan>>,
    /// Those that no edit has outdated.
    analyses: Vec<Analysis>,
    /// The diagnostics that the editor shows, by URI.
    published: BTreeMap<String, Vec<Value>>,
    /// The documents that were edited since then. `None` if nothing at all has changed.
    news: Option<Vec<PathBuf>>,
}

struct Analysis {
    plan: Plan,
    program: Program,
    /// What the program calls each file that it read, by identity.
    inputs: HashMap<PathBuf, PathBuf>,
}

impl Workspace {
    pub fn new(planner: Planner, encoding: Encoding) -> Self {
        let (documents, cache, plans, published) = Default::default();
        Self { planner, encoding, documents, cache, plans, analyses: Vec::new(), published, news: None }
    }

    pub fn notify(&mut self, method: &str, parameters: Value) -> Result<()> {
        let Some(event) =
            method.strip_prefix("textDocument/did").filter(|it| matches!(*it, "Open" | "Change" | "Close"))
        else {
            if matches!(method, "textDocument/didSave" | "workspace/didChangeWatchedFiles") {
                self.forget_all();
            }
            return Ok(());
        };
        let message: DocumentMessage = serde_json::from_value(parameters)?;
        let path = self.documents.path(&message.text_document.uri);
        match event {
            "Open" => self.documents.open(message.text_document),
            "Close" => self.documents.close(&message.text_document),
            _ => self.documents.change(message.text_document, message.content_changes, self.encoding),
        }
        if event == "Change" {
            self.analyses.retain(|it| !it.inputs.contains_key(&path));
        } else if !is_library(&path) {
            self.forget_all();
        }
        self.news.get_or_insert_default().push(path);
        Ok(())
    }

    fn forget_all(&mut self) {
        self.plans.clear();
        self.analyses.clear();
        self.news.get_or_insert_default();
    }

    pub fn has_news(&self) -> bool {
        self.news.is_some()
    }

    /// The notifications that bring the editor's diagnostics up to date. An edited document always gets one.
    pub fn publish(&mut self) -> Vec<Value> {
        let edited = self.news.take().unwrap_or_default();
        let mut open: Vec<PathBuf> = self.documents.texts.keys().cloned().collect();
        open.sort();
        let (mut current, mut seen) = (BTreeMap::<String, Vec<Value>>::new(), Vec::new());
        for file in open {
            let at = self.analysis_of(&file);
            let (program, documents) = (&mut self.analyses[at].program, &mut self.documents);
            let faults = if seen.contains(&at) { Vec::new() } else { program.diagnostics().to_vec() };
            seen.push(at);
            program.inspect(self.encoding, |inspector| {
                current.entry(documents.uri(&file, inspector)).or_default();
                for fault in &faults {
                    let (uri, fault) = diagnostics::convert(fault, &file, inspector, documents);
                    let known = current.entry(uri).or_default();
                    known.extend((!known.contains(&fault)).then_some(fault));
                }
            });
        }
        let before = std::mem::replace(&mut self.published, current);
        let cleared = before
            .iter()
            .filter(|(uri, _)| !self.published.contains_key(*uri))
            .map(|(uri, _)| (uri, &[][..]));
        let all = self.published.iter().map(|(uri, faults)| (uri, &faults[..])).chain(cleared);
        let notifications = all.filter_map(|(uri, faults)| {
            let path = self.documents.path(uri);
            let mut notification = json!({ "uri": uri, "diagnostics": faults });
            self.documents.version(&path).into_iter().for_each(|it| notification["version"] = it.into());
            (edited.contains(&path) || before.get(uri).is_none_or(|it| it != faults)).then_some(notification)
        });
        notifications.collect()
    }

    /// `ask` is given the program that holds the document, and its path there.
    pub fn inspect(
        &mut self,
        uri: &str,
        ask: impl FnOnce(&mut Inspector, &Path, &mut Documents) -> Value + Send,
    ) -> Value {
        let path = self.documents.path(uri);
        let found =
            if is_library(&path) { self.analysis_with_part(&path) } else { Some(self.analysis_of(&path)) };
        let Some(Analysis { program, inputs, .. }) = found.map(|at| &mut self.analyses[at]) else {
            return Value::Null;
        };
        let path = inputs.get(&path).unwrap_or(&path);
        program.inspect(self.encoding, |inspector| ask(inspector, path, &mut self.documents))
    }

    /// The first of the file's plans whose program reads it.
    fn analysis_of(&mut self, file: &Path) -> usize {
        let mut at = 0;
        let unsaved = || self.documents.texts.keys().filter(|it| !it.exists()).cloned().collect::<Vec<_>>();
        for plan in self.plans.entry(file.into()).or_insert_with(|| self.planner.plans(file, &unsaved())) {
            at = self.analyses.iter().position(|it| it.plan == *plan).unwrap_or_else(|| {
                let program = moot_compiler::analyse_with(
                    Some(&self.cache),
                    &plan.files,
                    &plan.options(),
                    &mut Overlay(&self.documents.texts),
                );
                // A file that could not be read counts too, since an edit may mend that.
                let inputs =
                    plan.files.iter().chain(program.inputs()).map(|it| (identity(it), it.clone())).collect();
                self.analyses.push(Analysis { plan: plan.clone(), program, inputs });
                self.analyses.len() - 1
            });
            if self.analyses[at].inputs.contains_key(file) {
                break;
            }
        }
        at
    }

    fn analysis_with_part(&mut self, part: &Path) -> Option<usize> {
        let mut open: Vec<PathBuf> = self.documents.texts.keys().cloned().collect();
        open.sort();
        open.iter().find_map(|file| {
            let at = self.analysis_of(file);
            self.analyses[at].program.inspect(self.encoding, |it| it.text(part).map(|_| at))
        })
    }
}
