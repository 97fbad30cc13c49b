//! What the tests of whole programs share.
#![allow(dead_code, reason = "each test uses a part")]

use moot_build::driver::{Compiler, DiskHost};
use moot_compiler::headers::Consulting;
use moot_compiler::{Contents, EmitOptions, Format, Host, MemoryHost, Options, Program, Target, analyse};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Mutex;
use std::{fs, io, thread};

pub const STRICT: [&str; 4] = ["-std=c++17", "-Wall", "-Wextra", "-Werror"];

pub struct Disk;

impl Host for Disk {
    fn read(&mut self, path: &Path) -> io::Result<Contents> {
        Ok(Contents { identity: path.canonicalize()?, bytes: fs::read(path)? })
    }
}

pub fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap().into()
}

/// The folder that holds `tests` and `docs`. It is the repository, unless `.ci/released` has set
/// `MOOT_RELEASED` to the files of a released commit.
pub fn programs_root() -> PathBuf {
    std::env::var_os("MOOT_RELEASED").map_or_else(repository, PathBuf::from)
}

pub fn is_testing_a_release() -> bool {
    programs_root() != repository()
}

/// Whether the program draws no message. That of a release may draw warnings.
pub fn is_clean(program: &Program) -> bool {
    if is_testing_a_release() { !program.has_errors() } else { program.diagnostics().is_empty() }
}

/// The files in a folder of [`programs_root`] that have the extension, in order.
pub fn files(folder: &str, extension: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(programs_root().join(folder)).unwrap().map(|it| it.unwrap().path());
    let mut files: Vec<PathBuf> =
        entries.filter(|it| it.extension().is_some_and(|it| it == extension)).collect();
    files.sort();
    assert!(!files.is_empty(), "no .{extension} files in {folder}");
    files
}

pub fn analyse_files(files: &[(&str, &str)]) -> Program {
    let mut host = files.iter().fold(MemoryHost::default(), |host, (path, text)| host.with(path, *text));
    analyse(&host.sources(), &Options::default(), &mut host)
}

pub fn analyse_text(text: &str) -> Program {
    analyse_files(&[("main.moot", text)])
}

/// Analyses files on disk as the `moot` command does, with a C++ compiler that reads their headers.
pub fn analyse_with(compiler: &str, flags: &[impl AsRef<str>], sources: &[PathBuf]) -> Program {
    let arguments = flags.iter().map(|flag| flag.as_ref().into()).collect();
    let compiler = Compiler { program: compiler.into(), arguments, ..Compiler::default() };
    let mut host = DiskHost::new(&compiler, Consulting::ForHeaders, None);
    analyse(sources, &compiler.options(Target::host()), &mut host)
}

pub fn messages(program: &Program) -> String {
    program.render(Format::Plain)
}

/// The C++ of a program that is clean.
pub fn emit(mut program: Program) -> Result<String, String> {
    if is_clean(&program) { Ok(program.emit(&EmitOptions::default())) } else { Err(messages(&program)) }
}

/// The standard output of a command that succeeds.
pub fn output(command: &mut Command) -> Result<String, String> {
    let result = command.output().map_err(|error| format!("{command:?}: {error}"))?;
    let (printed, complaints) =
        (String::from_utf8_lossy(&result.stdout), String::from_utf8_lossy(&result.stderr));
    if result.status.success() {
        Ok(printed.into())
    } else {
        Err(format!("{command:?}: {}\n{printed}{complaints}", result.status))
    }
}

/// Has the C++ compiler judge the text, and no more.
pub fn compile(compiler: &str, cpp: &str, flags: &[&str]) -> Result<(), String> {
    let folder = tempfile::tempdir().unwrap();
    let source = folder.path().join("main.cpp");
    fs::write(&source, cpp).unwrap();
    output(Command::new(compiler).args(flags).arg("-fsyntax-only").arg(source)).map(drop)
}

/// Builds and runs the text, and gives what it prints.
pub fn run(compiler: &str, cpp: &str, flags: &[&str]) -> Result<String, String> {
    let folder = tempfile::tempdir().unwrap();
    let (source, executable) = (folder.path().join("main.cpp"), folder.path().join("main"));
    fs::write(&source, cpp).unwrap();
    output(Command::new(compiler).args(flags).arg(source).arg("-o").arg(&executable))?;
    output(Command::new(executable).current_dir(folder.path()))
}

/// The text of the `// out:` comments.
pub fn expected_output(source: &str) -> String {
    let lines = source.lines().filter_map(|line| line.split_once("// out:"));
    lines.map(|(_, line)| format!("{}\n", line.strip_prefix(' ').unwrap_or(line))).collect()
}

pub fn same_lines(printed: &str, expected: &str) -> Result<(), String> {
    match printed.lines().map(str::trim_end).eq(expected.lines().map(str::trim_end)) {
        true => Ok(()),
        false => Err(format!("expected:\n{expected}printed:\n{printed}")),
    }
}

/// Checks the cases on all processors, and fails with every failure.
pub fn check_each<T: std::fmt::Debug + Send>(
    cases: impl IntoIterator<Item = T>,
    check: impl Fn(&T) -> Result<(), String> + Sync,
) {
    let (cases, failures) =
        (Mutex::new(cases.into_iter().collect::<Vec<_>>().into_iter()), Mutex::new(Vec::new()));
    let next = || cases.lock().unwrap().next();
    thread::scope(|scope| {
        for _ in 0..thread::available_parallelism().map_or(1, usize::from) {
            scope.spawn(|| {
                while let Some(case) = next() {
                    let failure = check(&case).err().map(|why| format!("==== {case:?}\n{why}"));
                    failures.lock().unwrap().extend(failure);
                }
            });
        }
    });
    let failures = failures.into_inner().unwrap();
    assert!(
        failures.is_empty(),
        "{} failed\n{}",
        failures.len(),
        failures[..failures.len().min(8)].join("\n")
    );
}

/// The seeds of a property test. `MOOT_SEEDS=1000..2000` tries others.
pub fn seeds(count: u64) -> std::ops::Range<u64> {
    let asked = std::env::var("MOOT_SEEDS").ok();
    let asked = asked.as_deref().and_then(|it| it.split_once(".."));
    asked.map_or(0..count, |(start, end)| start.parse().unwrap()..end.parse().unwrap())
}
