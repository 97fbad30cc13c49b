//! Gives a case's flags to MOOT and to the C++ compiler, and runs the program that they make.

use super::expectations::Expectations;
use crate::support;
use moot_compiler::Program;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus, Stdio};
use std::thread;
use std::time::{Duration, Instant};

const TIME_LIMIT: Duration = Duration::from_secs(60);
const SANITIZERS: [&str; 2] = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"];

pub struct Toolchain {
    cpp_flags: Vec<String>,
}

pub struct Outcome {
    pub status: ExitStatus,
    pub printed: String,
    pub complaints: String,
}

impl Toolchain {
    /// The folder of a `-I` is relative to `folder`.
    pub fn new(expected: &Expectations, folder: &Path) -> Result<Self, String> {
        // These match `moot run`, which optimises and keeps assertions on.
        let mut cpp_flags = ["-std=c++17", "-O2", "-w"].map(String::from).to_vec();
        let mut words = expected.flags.iter().map(String::as_str);
        while let Some(word) = words.next() {
            let mut value = || match &word[2..] {
                "" => words.next().ok_or(format!("`{word}` needs a value")),
                attached => Ok(attached),
            };
            if word == "--openmp" {
                cpp_flags.push("-fopenmp".into());
            } else if word.starts_with("-D") {
                cpp_flags.push(format!("-D{}", value()?));
            } else if word.starts_with("-I") {
                cpp_flags.push(format!("-I{}", folder.join(value()?).display()));
            } else {
                return Err(format!("the runner does not know the flag `{word}`"));
            }
        }
        if expected.is_sanitized {
            cpp_flags.extend(SANITIZERS.map(String::from));
        }
        Ok(Self { cpp_flags })
    }

    pub fn analyse(&self, sources: &[PathBuf]) -> Program {
        support::analyse_with("c++", &self.cpp_flags, sources)
    }

    /// Has the C++ compiler judge the text, and no more.
    pub fn compile(&self, cpp: &str) -> Result<(), String> {
        self.call_compiler(cpp, &["-fsyntax-only".as_ref()]).map(drop)
    }

    pub fn run(&self, cpp: &str) -> Result<Outcome, String> {
        let folder = tempfile::tempdir().unwrap();
        let [executable, printed, complaints] =
            ["main", "printed", "complaints"].map(|name| folder.path().join(name));
        self.call_compiler(cpp, &["-o".as_ref(), &executable])?;
        // The output goes to files, since a pipe that fills would stall the program.
        let mut command = Command::new(executable);
        command.current_dir(folder.path()).stdin(Stdio::null());
        command.stdout(File::create(&printed).unwrap()).stderr(File::create(&complaints).unwrap());
        let status = finish_in_time(&mut command)?;
        let read = |path| String::from_utf8_lossy(&fs::read(path).unwrap()).into_owned();
        Ok(Outcome { status, printed: read(printed), complaints: read(complaints) })
    }

    fn call_compiler(&self, cpp: &str, arguments: &[&Path]) -> Result<String, String> {
        let folder = tempfile::tempdir().unwrap();
        let source = folder.path().join("main.cpp");
        fs::write(&source, cpp).unwrap();
        support::output(Command::new("c++").args(&self.cpp_flags).arg(source).args(arguments))
    }
}

fn finish_in_time(command: &mut Command) -> Result<ExitStatus, String> {
    let (start, mut child) = (Instant::now(), command.spawn().unwrap());
    while start.elapsed() < TIME_LIMIT {
        if let Some(status) = child.try_wait().unwrap() {
            return Ok(status);
        }
        thread::sleep(Duration::from_millis(5));
    }
    child.kill().and_then(|()| child.wait()).unwrap();
    Err(format!("the program did not end within {TIME_LIMIT:?}"))
}
