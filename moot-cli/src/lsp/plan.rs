//! Which program a file belongs to.

use std::collections::HashMap;
use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Result;
use moot_build::driver::{self, Compiler, SavedSettings};
use moot_compiler::headers::Consulting;
use moot_compiler::{Options, ParseCache, Program, Target};
use serde_json::Value;
use walkdir::{DirEntry, WalkDir};

use super::Arguments;
use super::protocol::path_of;
use crate::overlay::{Overlay, identity};
use crate::toolchain;

/// All that one analysis is given.
#[derive(Clone, PartialEq)]
pub struct Plan {
    /// By identity, sorted.
    pub files: Vec<PathBuf>,
    /// The C++ compiler, and its flags.
    program: OsString,
    flags: Vec<OsString>,
    target: Option<String>,
}

pub struct Planner {
    /// From the server's command line.
    paths: Vec<PathBuf>,
    compiler: Compiler,
    target: Option<String>,
    /// The folders that the editor has open.
    roots: Vec<PathBuf>,
}

impl Plan {
    pub fn options(&self) -> Options {
        let target = self.target.as_deref().and_then(Target::from_triple).unwrap_or_default();
        self.compiler().options(target)
    }

    /// Waits for the C++ compiler, if the program has headers for it to read.
    pub fn analyse(&self, texts: &HashMap<PathBuf, String>, cache: &ParseCache) -> Program {
        let compiler = self.compiler();
        let mut host = Overlay(texts, toolchain::host(&compiler, Consulting::ForHeaders));
        moot_compiler::analyse_with(Some(cache), &self.files, &self.options(), &mut host)
    }

    fn compiler(&self) -> Compiler {
        Compiler { program: self.program.clone(), arguments: self.flags.clone(), ..Compiler::default() }
    }
}

impl Planner {
    pub fn new(arguments: &Arguments) -> Result<Self> {
        Ok(Self {
            paths: arguments.input.paths.iter().map(|it| identity(it)).collect(),
            compiler: arguments.toolchain.cxx(&arguments.input, &[])?,
            target: arguments.input.target.clone(),
            roots: Vec::new(),
        })
    }

    /// `parameters` are those of the request `initialize`, where each newer field overrides the older ones.
    pub fn open_initial_folders(&mut self, parameters: &Value) {
        self.roots = folders(&parameters["workspaceFolders"]).collect();
        if self.roots.is_empty() {
            let root = parameters["rootUri"]
                .as_str()
                .map(path_of)
                .or(parameters["rootPath"].as_str().map(Into::into));
            self.roots.extend(root.filter(|it| it.is_absolute()).map(|it| identity(&it)));
        }
    }

    /// `event` is that of `workspace/didChangeWorkspaceFolders`.
    pub fn change_folders(&mut self, event: &Value) {
        let removed: Vec<PathBuf> = folders(&event["removed"]).collect();
        self.roots.retain(|root| !removed.contains(root));
        self.roots.extend(folders(&event["added"]));
    }

    /// Those of the command line, for a file that is read on its own.
    pub fn options(&self) -> Options {
        self.plan(&SavedSettings::default(), &[]).options()
    }

    /// Every `.moot` file in the editor's folders, on the command line, and in the package or the folder of one of
    /// `files`, whichever program it belongs to.
    pub fn sources_around(&self, files: &[PathBuf]) -> Vec<PathBuf> {
        let mut starts = [&self.roots[..], &self.paths].concat();
        for file in files {
            starts.extend(package_of(file).map_or_else(|| self.neighbourhood(file), |it| vec![it.into()]));
        }
        starts.sort();
        starts.dedup();
        let is_searched = |entry: &DirEntry| {
            let is_hidden = entry.file_name().as_encoded_bytes().starts_with(b".");
            let is_output = entry.file_name() == "node_modules" || entry.path().join("CACHEDIR.TAG").exists();
            entry.depth() == 0 || !(is_hidden || is_output)
        };
        let entries =
            starts.iter().flat_map(|it| WalkDir::new(it).into_iter().filter_entry(is_searched)).flatten();
        let sources =
            entries.filter(|it| it.path().extension().is_some_and(|it| it == "moot") && it.path().is_file());
        sources.map(|it| identity(it.path())).collect()
    }

    /// The programs that may hold `file`, the likeliest first. One that does not list it may include it.
    /// The last is the file alone. `unsaved` are the open documents that are not on disk.
    pub fn plans(&self, file: &Path, unsaved: &[PathBuf]) -> Vec<Plan> {
        let defaults = SavedSettings::default;
        let builds = match package_of(file) {
            _ if !self.paths.is_empty() => vec![SavedSettings { sources: self.paths.clone(), ..defaults() }],
            Some(package) => {
                let saved = Some(SavedSettings::of_package(package)).filter(|it| !it.is_empty());
                saved.unwrap_or_else(|| vec![SavedSettings { sources: vec![package.into()], ..defaults() }])
            }
            None => vec![SavedSettings { sources: self.neighbourhood(file), ..defaults() }],
        };
        let mut plans: Vec<Plan> = builds.iter().map(|it| self.plan(it, unsaved)).collect();
        // Several programs in one folder, which no build says how to tell apart.
        let is_guess = self.paths.is_empty() && builds[0].target.is_none();
        plans.retain(|plan| !is_guess || plan.files.iter().filter(|it| has_main(it)).nth(1).is_none());
        plans.sort_by_key(|plan| !plan.files.iter().any(|it| it == file));
        plans.push(Plan {
            files: vec![file.into()],
            ..self.plan(&SavedSettings { sources: Vec::new(), ..builds[0].clone() }, &[])
        });
        plans
    }

    fn plan(&self, build: &SavedSettings, unsaved: &[PathBuf]) -> Plan {
        let sources: Vec<PathBuf> = build.sources.iter().filter(|it| it.exists()).cloned().collect();
        let found = driver::find_sources(&sources, &build.excluded, None).unwrap_or_default();
        let mut files: Vec<PathBuf> = found.files.iter().map(|it| identity(it)).collect();
        // The build will find them once they are saved.
        let is_under = |file: &Path, folders: &[PathBuf]| folders.iter().any(|it| file.starts_with(it));
        files.extend(
            unsaved
                .iter()
                .filter(|it| is_under(it, &build.sources) && !is_under(it, &build.excluded))
                .cloned(),
        );
        files.sort();
        Plan {
            files,
            program: self.compiler.program.clone(),
            flags: self.flags_with(&build.flags),
            target: self.target.clone().or(build.target.clone()),
        }
    }

    /// The build's flags come before the server's own, but after the words that a wrapper such as `ccache` takes.
    fn flags_with(&self, of_build: &[OsString]) -> Vec<OsString> {
        let own = &self.compiler.arguments;
        let (command, flags) =
            own.split_at(own.iter().take_while(|word| !word.as_encoded_bytes().starts_with(b"-")).count());
        [command, of_build, flags].concat()
    }

    /// The editor's folder that holds the file, or else the `.moot` files beside it.
    fn neighbourhood(&self, file: &Path) -> Vec<PathBuf> {
        if let Some(root) = self.roots.iter().filter(|it| file.starts_with(it)).max() {
            return vec![root.clone()];
        }
        let beside = file.parent().and_then(|it| fs::read_dir(it).ok()).into_iter().flatten().flatten();
        let beside = beside
            .map(|it| it.path())
            .filter(|it| it.extension().is_some_and(|it| it == "moot") && it.is_file());
        beside.chain([file.into()]).collect()
    }
}

fn folders(list: &Value) -> impl Iterator<Item = PathBuf> {
    let uris = list.as_array().into_iter().flatten().filter_map(|folder| folder["uri"].as_str());
    uris.map(path_of).filter(|it| it.is_absolute()).map(|it| identity(&it))
}

fn package_of(file: &Path) -> Option<&Path> {
    file.ancestors().skip(1).find(|it| it.is_absolute() && it.join("Cargo.toml").exists())
}

fn has_main(file: &Path) -> bool {
    let defines_main =
        |line: &str| line.strip_prefix("int main").is_some_and(|it| it.trim_start().starts_with('('));
    fs::read(file).is_ok_and(|bytes| String::from_utf8_lossy(&bytes).lines().any(defines_main))
}
