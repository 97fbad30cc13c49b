//! Turns generated units and the user's own C and C++ files into object files.

use std::ffi::OsString;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::SystemTime;

use anyhow::{Context, Result};
use moot_compiler::Unit;
use moot_compiler::collections::Set;

use super::cache::{self, Cache};
use super::files::scratch_folder;
use super::{Compiler, Rejected, jobs, write_if_changed};

/// One file to compile.
pub struct Task<'a> {
    pub compiler: &'a Compiler,
    pub source: PathBuf,
    /// Flags for this file alone.
    pub flags: Vec<OsString>,
    /// A header that is read before the file.
    pub header: Option<PathBuf>,
    /// Its object is the same whatever numbers its `#line` directives have.
    ignores_lines: bool,
}

/// Where a task's object is cached.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Keys {
    exact: u64,
    /// Holds also after lines have moved. Only an object without warnings, which name lines, is kept so.
    quiet: u64,
}

/// A compiled file.
pub struct Object {
    pub path: PathBuf,
    /// The compiler's warnings, also when the object comes from the cache.
    pub messages: String,
    /// Every file that the compiler read.
    pub inputs: Vec<PathBuf>,
}

/// Compiles in a folder that it has to itself for as long as it lives.
pub struct ObjectBuilder {
    units: PathBuf,
    cache: Cache,
    _lock: File,
}

impl<'a> Task<'a> {
    /// For one of the user's own files.
    pub fn new(compiler: &'a Compiler, source: PathBuf) -> Self {
        Self { compiler, source, flags: Vec::new(), header: None, ignores_lines: false }
    }
}

impl Object {
    /// The inputs that a user might edit.
    pub fn editable_inputs(&self) -> impl Iterator<Item = &PathBuf> {
        self.inputs.iter().filter(|path| !cache::is_system_header(path))
    }
}

impl ObjectBuilder {
    /// Waits until no other build uses `folder`.
    pub fn open(folder: &Path) -> Result<Self> {
        let open = || -> std::io::Result<Self> {
            let units = folder.join(cache::UNITS);
            fs::create_dir_all(&units)?;
            let lock = File::create(folder.join("moot.lock"))?;
            // Some cluster file systems have no locks. Cargo goes on without them there, too.
            let _ = lock.lock();
            Ok(Self { units, cache: Cache::open(folder.join("moot-objects"))?, _lock: lock })
        };
        open().with_context(|| format!("cannot build in `{}`", folder.display()))
    }

    /// Writes the units in place of those of earlier builds, and returns a task for each.
    pub fn write_units<'a>(&self, units: &[Unit], compiler: &'a Compiler) -> Result<Vec<Task<'a>>> {
        let mut tasks = Vec::new();
        for unit in units {
            let source = self.units.join(format!("{}.cpp", unit.name.trim_end_matches(".cpp")));
            write_if_changed(&source, unit.text.as_bytes())?;
            let ignores_lines = !unit.reads_lines && !compiler.records_lines();
            tasks.push(Task { ignores_lines, ..Task::new(compiler, source) });
        }
        for old in fs::read_dir(&self.units)? {
            let old = old?.path();
            if !tasks.iter().any(|task| task.source == old) {
                let _ = fs::remove_file(&old).or_else(|_| fs::remove_dir_all(&old));
            }
        }
        Ok(tasks)
    }

    /// Compiles what the cache lacks, at most `jobs` files at once, and returns an object for each task.
    /// `progress` is told how many of how many compilations are done.
    pub fn compile(
        &self,
        tasks: &[Task],
        jobs: usize,
        progress: &(dyn Fn(usize, usize) + Sync),
    ) -> Result<Vec<Object>> {
        let mut identities: Vec<(&Compiler, String)> = Vec::new();
        let mut objects = Vec::new();
        let mut missing = Vec::new();
        for (index, task) in tasks.iter().enumerate() {
            if !identities.last().is_some_and(|(known, _)| std::ptr::eq(*known, task.compiler)) {
                identities.push((task.compiler, task.compiler.identity()?));
            }
            let identity = format!("{}{:?}", identities[identities.len() - 1].1, task.flags);
            let text =
                fs::read(&task.source).with_context(|| format!("cannot read `{}`", task.source.display()))?;
            let name = task.source.strip_prefix(&self.units).unwrap_or(&task.source);
            let key =
                |text: &[u8]| cache::hash(&[identity.as_bytes(), name.as_os_str().as_encoded_bytes(), text]);
            let exact = key(&text);
            let key = Keys {
                exact,
                quiet: if task.ignores_lines { key(&without_line_numbers(&text)) } else { exact },
            };
            let cached =
                [key.quiet, key.exact].iter().find_map(|&key| self.cache.find(key, &object_name(task)));
            if cached.is_none() {
                missing.push((std::cmp::Reverse(text.len()), index, key));
            }
            objects.push(cached);
        }
        // The longest file starts first, so that it does not run alone at the end.
        missing.sort_by_key(|&(length, ..)| length);
        let done = AtomicUsize::new(0);
        progress(0, missing.len());
        let compiled = jobs::run(missing.len(), jobs, &|position| {
            let (_, index, key) = missing[position];
            let object = self.compile_one(&tasks[index], key)?;
            progress(done.fetch_add(1, Ordering::Relaxed) + 1, missing.len());
            Ok(object)
        })?;
        for (&(_, index, _), object) in missing.iter().zip(compiled) {
            objects[index] = Some(object);
        }
        let objects: Vec<_> = objects.into_iter().flatten().collect();
        self.cache.prune(&objects);
        Ok(objects)
    }

    fn compile_one(&self, task: &Task, keys: Keys) -> Result<Object> {
        let cannot_write = || format!("cannot write to `{}`", self.cache.folder().display());
        let draft = scratch_folder(self.cache.folder()).with_context(cannot_write)?;
        let name = object_name(task);
        let mut command = task.compiler.command();
        command.args(&task.flags);
        if let Some(header) = &task.header {
            command.arg("-include").arg(header);
        }
        command.args(["-MD", "-MT", "object", "-MF"]).arg(draft.path().join(cache::DEPFILE));
        command.arg("-o").arg(draft.path().join(&name)).arg("-c").arg(&task.source);
        let started = SystemTime::now();
        let output = task.compiler.run(&mut command)?;
        let messages = String::from_utf8_lossy(&output.stderr);
        if !output.status.success() {
            let subject = if task.source.starts_with(&self.units) {
                "the program".to_owned()
            } else {
                format!("`{}`", task.source.display())
            };
            let program = task.compiler.program.display();
            let report =
                format!("{messages}error: `{program}` could not compile {subject} ({})", output.status);
            return Err(Rejected(report).into());
        }
        let key = if messages.is_empty() { keys.quiet } else { keys.exact };
        self.cache.insert(key, &name, draft.path(), &messages, started).with_context(cannot_write)
    }
}

/// What the compiler printed for the objects. Units share code, so many have the same warnings.
pub fn distinct_messages(objects: &[Object]) -> impl Iterator<Item = &str> {
    let mut seen = Set::default();
    objects.iter().map(|object| object.messages.as_str()).filter(move |messages| seen.insert(*messages))
}

fn without_line_numbers(text: &[u8]) -> Vec<u8> {
    let mut kept = String::with_capacity(text.len());
    for line in String::from_utf8_lossy(text).split_inclusive('\n') {
        let rest = line.strip_prefix("#line ");
        kept += rest.map_or(line, |rest| rest.trim_start_matches(|letter: char| letter.is_ascii_digit()));
    }
    kept.into()
}

fn object_name(task: &Task) -> String {
    format!("{}.o", task.source.file_stem().unwrap_or_default().display())
}
