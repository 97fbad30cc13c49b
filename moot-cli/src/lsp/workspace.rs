//! The programs that the open documents belong to, analysed when they are needed.

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};

use moot_build::driver::DiskHost;
use moot_compiler::tools::Inspector;
use moot_compiler::{Diagnostic, ParseCache, Program};
use serde_json::{Value, json};

use super::client::Client;
use super::diagnostics;
use super::documents::{Documents, is_library};
use super::jobs::Jobs;
use super::plan::{Plan, Planner};
use super::protocol::DocumentMessage;
use super::symbols::Outlines;
use super::transport::Failure;
use crate::overlay::{Overlay, identity};

pub struct Workspace {
    pub planner: Planner,
    pub client: Client,
    pub documents: Documents,
    pub cache: ParseCache,
    pub outlines: Outlines,
    /// By file. Searching folders is slow, so these last until a file is opened, saved or reported.
    plans: HashMap<PathBuf, Vec<Plan>>,
    /// Those that no edit has outdated.
    analyses: Vec<Analysis>,
    jobs: Jobs,
    /// The plans whose programs had foreign headers when they were last analysed.
    with_headers: Vec<Plan>,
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
    /// It stands in, without the headers, until a job ends. So its faults may be none.
    is_provisional: bool,
}

impl Analysis {
    fn new(plan: Plan, program: Program, is_provisional: bool) -> Self {
        // A file that could not be read counts too, since an edit may mend that.
        let inputs = plan.files.iter().chain(program.inputs()).map(|it| (identity(it), it.clone())).collect();
        Self { plan, program, inputs, is_provisional }
    }
}

impl Workspace {
    pub fn new(planner: Planner, client: Client) -> Self {
        let (documents, cache, plans, analyses, jobs, with_headers, published) = Default::default();
        Self {
            planner,
            client,
            outlines: Outlines::default(),
            documents,
            cache,
            plans,
            analyses,
            jobs,
            with_headers,
            published,
            news: None,
        }
    }

    pub fn notify(&mut self, method: &str, parameters: Value) -> Result<(), Failure> {
        let Some(event) =
            method.strip_prefix("textDocument/did").filter(|it| matches!(*it, "Open" | "Change" | "Close"))
        else {
            match method {
                "workspace/didChangeWorkspaceFolders" => self.planner.change_folders(&parameters["event"]),
                "textDocument/didSave" | "workspace/didChangeWatchedFiles" => {}
                _ => return Ok(()),
            }
            self.forget_all();
            return Ok(());
        };
        let message: DocumentMessage = serde_json::from_value(parameters)?;
        let path = self.documents.path(&message.text_document.uri);
        match event {
            "Open" => self.documents.open(message.text_document),
            "Close" => self.documents.close(&message.text_document),
            _ => self.documents.change(message.text_document, message.content_changes, self.client.encoding),
        }
        if event == "Change" {
            self.jobs.outdate();
            self.analyses.retain(|it| !it.inputs.contains_key(&path));
        } else if !is_library(&path) {
            self.forget_all();
        }
        self.news.get_or_insert_default().push(path);
        Ok(())
    }

    fn forget_all(&mut self) {
        self.jobs.outdate();
        self.plans.clear();
        self.analyses.clear();
        self.news.get_or_insert_default();
    }

    pub fn has_jobs(&self) -> bool {
        self.jobs.are_running()
    }

    /// Puts the result of each job that has ended in the place of what stood in for it.
    pub fn collect_jobs(&mut self) {
        for (plan, program) in self.jobs.finished() {
            self.analyses.retain(|it| it.plan != plan);
            self.analyses.extend(program.map(|program| Analysis::new(plan, program, false)));
            self.news.get_or_insert_default().extend(self.documents.texts.keys().cloned());
        }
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
            let (Analysis { program, is_provisional, .. }, documents) =
                (&mut self.analyses[at], &mut self.documents);
            if *is_provisional {
                let uri = program.inspect(self.client.encoding, |inspector| documents.uri(&file, inspector));
                current.extend(
                    self.published.get_key_value(&uri).map(|(uri, faults)| (uri.clone(), faults.clone())),
                );
                continue;
            }
            let faults = if seen.contains(&at) { Vec::new() } else { program.diagnostics().to_vec() };
            seen.push(at);
            program.inspect(self.client.encoding, |inspector| {
                current.entry(documents.uri(&file, inspector)).or_default();
                for fault in &faults {
                    let (uri, fault) = diagnostics::convert(fault, &file, inspector, documents, &self.client);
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
        program.inspect(self.client.encoding, |inspector| ask(inspector, path, &mut self.documents))
    }

    /// The faults of the program that [`Self::inspect`] finds for the document.
    pub fn faults_around(&mut self, uri: &str) -> Vec<Diagnostic> {
        let path = self.documents.path(uri);
        let at = (!is_library(&path)).then(|| self.analysis_of(&path));
        let analysis = at.map(|at| &self.analyses[at]).filter(|it| !it.is_provisional);
        analysis.map_or(Vec::new(), |it| it.program.diagnostics().to_vec())
    }

    /// The file's program as it is now, with its headers read however long that takes.
    pub fn fresh_program(&self, file: &Path) -> (Plan, Program) {
        let mut plans = self.planner.plans(file, &self.documents.unsaved()).into_iter();
        loop {
            let plan = plans.next().expect("the last plan is the file alone");
            let program = plan.analyse(&self.documents.texts, &self.cache);
            if plans.len() == 0 || program.inputs().iter().any(|it| identity(it) == file) {
                return (plan, program);
            }
        }
    }

    /// The open documents, and the `.moot` files in the editor's folders and around `files`. They are sorted.
    pub fn files_around(&self, files: &[PathBuf]) -> Vec<PathBuf> {
        let mut found = self.planner.sources_around(files);
        found.extend(self.documents.texts.keys().cloned());
        found.sort();
        found.dedup();
        found
    }

    pub fn all_files(&self) -> Vec<PathBuf> {
        self.files_around(&self.documents.texts.keys().cloned().collect::<Vec<_>>())
    }

    /// The first of the file's plans whose program reads it.
    fn analysis_of(&mut self, file: &Path) -> usize {
        let mut at = 0;
        let plans = self
            .plans
            .entry(file.into())
            .or_insert_with(|| self.planner.plans(file, &self.documents.unsaved()));
        for plan in plans.clone() {
            at = self.analyses.iter().position(|it| it.plan == plan).unwrap_or_else(|| {
                let analysis = self.analyse(plan);
                self.analyses.push(analysis);
                self.analyses.len() - 1
            });
            if self.analyses[at].inputs.contains_key(file) {
                break;
            }
        }
        at
    }

    /// Only a program with foreign headers needs the C++ compiler, and so a job.
    fn analyse(&mut self, plan: Plan) -> Analysis {
        let (texts, cache) = (&self.documents.texts, &self.cache);
        let alone = || {
            moot_compiler::analyse_with(
                Some(cache),
                &plan.files,
                &plan.options(),
                &mut Overlay(texts, DiskHost::default()),
            )
        };
        let first = (!self.with_headers.contains(&plan)).then(alone);
        let needs_job =
            first.as_ref().is_none_or(|it| it.uses_foreign_headers() || plan.options().has_hidden_input);
        let finished = needs_job.then(|| self.jobs.analyse(&plan, texts, cache)).flatten();
        let is_provisional = needs_job && finished.is_none() && self.jobs.are_running();
        let program = finished.or(first).unwrap_or_else(alone);
        self.with_headers.retain(|known| *known != plan);
        self.with_headers.extend(program.uses_foreign_headers().then(|| plan.clone()));
        Analysis::new(plan, program, is_provisional)
    }

    fn analysis_with_part(&mut self, part: &Path) -> Option<usize> {
        let mut open: Vec<PathBuf> = self.documents.texts.keys().cloned().collect();
        open.sort();
        open.iter().find_map(|file| {
            let at = self.analysis_of(file);
            self.analyses[at].program.inspect(self.client.encoding, |it| it.text(part).map(|_| at))
        })
    }
}
