//! From source files to a linked program: what `moot build` and `moot run` share.

use std::ffi::{OsStr, OsString};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::{env, fs, thread};

use anyhow::{Context, Result};
use clap::Args;
use moot_build::driver::{self, Compiler, Object, ObjectBuilder, Rejected, Task};
use moot_compiler::EmitOptions;
use moot_compiler::headers::Consulting;
use tempfile::TempDir;

use crate::input::{self, Input};
use crate::progress::Progress;
use crate::report::Reporter;
use crate::signals;
use crate::toolchain::{self, Toolchain};

#[derive(Args)]
#[command(mut_arg("paths", |paths| paths.help(
    "MOOT files, folders to search for them, and any C, C++, object or library files to link in"
)))]
pub struct Recipe {
    #[command(flatten)]
    pub input: Input,

    /// Keep the C++ and the objects here, and compile only what has changed
    #[arg(long, value_name = "FOLDER")]
    build_dir: Option<PathBuf>,

    /// Compile this many files at once [default: one for each processor]
    #[arg(short, long, value_name = "COUNT")]
    jobs: Option<NonZeroUsize>,

    #[command(flatten)]
    toolchain: Toolchain,

    /// Link with this library
    #[arg(short = 'l', value_name = "NAME", help_heading = "Linker")]
    libraries: Vec<OsString>,

    /// Look in this folder for libraries
    #[arg(short = 'L', value_name = "FOLDER", help_heading = "Linker")]
    library_folders: Vec<PathBuf>,

    /// Pass one argument to the link command, after those in LDFLAGS
    #[arg(long = "ldflag", value_name = "FLAG", allow_hyphen_values = true, help_heading = "Linker")]
    ldflags: Vec<OsString>,
}

#[derive(Clone, Copy)]
pub enum Profile {
    Debug,
    /// Optimised, with assertions and bounds checks.
    Checked,
    Release,
}

impl Recipe {
    /// Links the program at `executable`, which is in `scratch`, and returns the files that went into it.
    pub fn build(
        &self,
        profile: Profile,
        scratch: &Path,
        executable: &Path,
        reporter: &mut Reporter,
    ) -> Result<Vec<PathBuf>> {
        let paths_of = |kind| self.input.paths.iter().filter(move |path| Kind::of(path) == kind);
        for path in &self.input.paths {
            fs::metadata(path).with_context(|| format!("cannot read `{}`", path.display()))?;
        }
        let files = input::find_files(&paths_of(Kind::Moot).cloned().collect::<Vec<_>>(), reporter)?;
        let folder = self.build_dir.as_deref().unwrap_or(scratch);
        let mut own_cxx = self.toolchain.own_cxx(&self.input, profile.flags())?;
        own_cxx.vectorise(Compiler::takes_vector_flags);
        let mut c = self.toolchain.c(&self.input, profile.flags())?;
        for compiler in [&mut own_cxx, &mut c] {
            compiler.placement.extend(["-I".into(), folder.into()]);
        }
        let cxx = own_cxx.with_needed_standard();

        let progress = Progress::start(reporter.shows_progress(), "Checking");
        let options = cxx.options(self.input.target());
        let mut program =
            moot_compiler::analyse(&files, &options, &mut toolchain::host(&cxx, Consulting::Always));
        let jobs = self.jobs.or_else(|| thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get);
        let single_use_jobs = self.build_dir.is_none().then_some(jobs);
        let emit = EmitOptions { optimised: cxx.optimises(), single_use_jobs, ..EmitOptions::default() };
        let units = if program.has_errors() { Vec::new() } else { program.emit_units(&emit) };
        progress.suspend(|| reporter.diagnostics(&mut program))?;
        if !program.has_main() && paths_of(Kind::Moot).count() == self.input.paths.len() {
            let report =
                "error: the program has no `main`\n  = help: define `int main()`, or use `moot emit`";
            return Err(Rejected(report.to_owned()).into());
        }

        let builder = ObjectBuilder::open(folder)?;
        if paths_of(Kind::Cxx).chain(paths_of(Kind::C)).next().is_some() {
            let header = folder.join("moot.h");
            input::protect_sources(&header, program.inputs())?;
            driver::write_if_changed(&header, program.header(&emit).as_bytes())?;
        }
        let mut tasks = builder.write_units(&units, &cxx)?;
        tasks.extend(paths_of(Kind::Cxx).map(|path| Task::new(&own_cxx, path.clone())));
        tasks.extend(paths_of(Kind::C).map(|path| Task::new(&c, path.clone())));
        let objects = reporter.stage("compile C++", || {
            builder.compile(&tasks, jobs, &|done, all| progress.show(format!("Compiling C++ {done}/{all}")))
        })?;

        progress.show("Linking".to_owned());
        let linked = paths_of(Kind::Linked).cloned().collect::<Vec<_>>();
        let linker_messages = reporter.stage("link", || self.link(&cxx, &objects, &linked, executable))?;
        drop(progress);
        driver::distinct_messages(&objects).for_each(|messages| reporter.tool_output(messages));
        reporter.tool_output(&linker_messages);
        let headers = objects.iter().flat_map(Object::editable_inputs);
        Ok(program.inputs().iter().chain(headers).cloned().chain(linked).collect())
    }

    /// The file that the linker writes when it is asked for `stem`.
    pub fn executable_name(&self, stem: &OsStr) -> OsString {
        let suffix = if self.input.target().is_windows() { ".exe" } else { "" };
        [stem, OsStr::new(suffix)].into_iter().collect()
    }

    fn link(
        &self,
        cxx: &Compiler,
        objects: &[Object],
        linked: &[PathBuf],
        executable: &Path,
    ) -> Result<String> {
        let mut command = cxx.command();
        command.args(objects.iter().map(|object| &object.path)).args(linked).arg("-o").arg(executable);
        command.args(toolchain::words_of("LDFLAGS")?).args(&self.ldflags);
        for folder in &self.library_folders {
            command.arg("-L").arg(folder);
        }
        for library in &self.libraries {
            command.arg("-l").arg(library);
        }
        if self.toolchain.openmp && cxx.has_indirect_openmp() {
            command
                .args(cxx.separate_openmp().map(|folder| format!("-L{}/lib", folder.display())))
                .arg("-lomp");
        }
        // The compiler appends the C++ run-time library. This drops it unless something calls into it.
        let system = self.input.target.as_deref().unwrap_or(env::consts::OS);
        let is_apple = system == "macos" || system.contains("apple");
        command.arg(if is_apple { "-Wl,-dead_strip_dylibs" } else { "-Wl,--as-needed" });
        let output = cxx.run(&mut command)?;
        let messages = String::from_utf8_lossy(&output.stderr).into_owned();
        if output.status.success() {
            Ok(messages)
        } else {
            Err(Rejected(format!("{messages}error: the program could not be linked")).into())
        }
    }
}

/// A temporary folder that is removed also when a signal ends the command.
pub fn scratch_folder() -> Result<TempDir> {
    let folder =
        tempfile::Builder::new().prefix(".moot-").tempdir().context("cannot make a temporary folder")?;
    signals::remove_on_interrupt(folder.path());
    Ok(folder)
}

impl Profile {
    fn flags(self) -> &'static [&'static str] {
        match self {
            Self::Debug => &["-O0", "-g"],
            Self::Checked => &["-O2"],
            Self::Release => &["-O2", "-DNDEBUG"],
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Moot,
    C,
    Cxx,
    Linked,
}

impl Kind {
    fn of(path: &Path) -> Self {
        match path.extension().and_then(|extension| extension.to_str()) {
            _ if path.is_dir() => Self::Moot,
            Some("c") => Self::C,
            Some("cc" | "cpp" | "cxx" | "c++" | "C") => Self::Cxx,
            Some("o" | "a" | "so" | "dylib") => Self::Linked,
            _ => Self::Moot,
        }
    }
}
