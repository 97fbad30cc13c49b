//! Runs the C++ compiler on a program's headers: to read them, and to answer questions about them.

use std::fs::{self, File};
use std::io::{self, Read};
use std::process::{Command, Stdio};
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use moot_compiler::headers::{self, Digest, Question, questions};

use super::Compiler;

/// What one run of the compiler may take. `docs/language.md` lists both for users.
const TIME_LIMIT: Duration = Duration::from_secs(50);
const OUTPUT_LIMIT: u64 = 64 << 20;
/// How often a batch is tried again without the questions that spoil it.
const RETRIES: usize = 8;

/// The text of the digest of the headers that `preface` includes.
pub fn read(compiler: &Compiler, preface: &str) -> Result<String, String> {
    let output = run(compiler.command().args(["-w", "-E", "-dD"]), preface)
        .map_err(|failure| first_error(&failure))?;
    Ok(headers::condense(&String::from_utf8_lossy(&output)))
}

/// The answer to each question. Fails if the headers themselves do not compile.
pub fn ask(
    compiler: &Compiler,
    preface: &str,
    digest: &Digest,
    asked: &[&Question],
) -> Result<Vec<Option<String>>, String> {
    let preface = headers::c_spellings(digest) + preface;
    let folder = tempfile::tempdir().map_err(|error| format!("cannot make a folder: {error}"))?;
    let object = folder.path().join("answers.o");
    let mut open: Vec<usize> = (0..asked.len()).collect();
    for _ in 0..RETRIES {
        let batch: Vec<&Question> = open.iter().map(|&at| asked[at]).collect();
        let mut command = compiler.command();
        command.args(["-w", "-g0", "-fno-lto", "-c", "-o"]).arg(&object);
        // g++ may otherwise leave out a default argument of a template in one answer, and not in the next.
        command.args(match digest.macro_named("__clang__") {
            Some(_) => &["-ferror-limit=0"][..],
            None => &["-fno-pretty-templates", "-fmax-errors=0"],
        });
        let complaints = match run(&mut command, &questions::source(&preface, &batch)) {
            Ok(_) => {
                let bytes =
                    fs::read(&object).map_err(|error| format!("cannot read its object file: {error}"))?;
                let mut answers = vec![None; asked.len()];
                open.iter()
                    .zip(questions::answers(&bytes, batch.len()))
                    .for_each(|(&at, it)| answers[at] = it);
                return Ok(answers);
            }
            Err(complaints) => complaints,
        };
        let spoilt = lines_in(&complaints, questions::FILE);
        if spoilt.is_empty() {
            return Err(first_error(&complaints));
        }
        open =
            open.into_iter().zip(1..).filter(|(_, line)| !spoilt.contains(line)).map(|(at, _)| at).collect();
        if open.is_empty() {
            break;
        }
    }
    Ok(vec![None; asked.len()])
}

/// The lines of `file` at which messages point, in the form `file:line` that the GNU standards lay down.
fn lines_in(messages: &str, file: &str) -> Vec<usize> {
    let places = messages.lines().filter_map(|message| message.strip_prefix(file)?.strip_prefix(':'));
    places.filter_map(|place| place.split(':').next()?.parse().ok()).collect()
}

/// One line of the compiler's messages, for a note.
fn first_error(messages: &str) -> String {
    let line =
        messages.lines().find(|line| line.contains("error")).or(messages.lines().next()).unwrap_or_default();
    // The lines that include the headers are not the user's own.
    let line = line
        .strip_prefix("<stdin>")
        .map_or(line, |rest| rest.trim_start_matches(|it| ": 0123456789".contains(it)));
    line.chars().take(300).collect()
}

/// What the command prints when it reads the C++ `source`. Fails with its messages.
fn run(command: &mut Command, source: &str) -> Result<Vec<u8>, String> {
    let program = command.get_program().display().to_string();
    try_run(command, source).unwrap_or_else(|error| Err(format!("cannot run `{program}`: {error}")))
}

fn try_run(command: &mut Command, source: &str) -> io::Result<Result<Vec<u8>, String>> {
    let (input, messages) = (tempfile::NamedTempFile::new()?, tempfile::NamedTempFile::new()?);
    fs::write(&input, source)?;
    command.args(["-fdiagnostics-color=never", "-x", "c++", "-"]).stdin(File::open(&input)?);
    let mut child = command.stdout(Stdio::piped()).stderr(messages.reopen()?).spawn()?;
    let (mut pipe, (sender, receiver)) =
        (child.stdout.take().map(|it| it.take(OUTPUT_LIMIT)), mpsc::channel());
    // The pipe closes when the compiler ends. Closing it earlier ends a compiler that prints too much.
    thread::spawn(move || {
        let mut output = Vec::new();
        let read = pipe.as_mut().map(|pipe| pipe.read_to_end(&mut output));
        sender.send(read.transpose().map(|_| output))
    });
    let excess = match receiver.recv_timeout(TIME_LIMIT) {
        Ok(Ok(output)) if output.len() as u64 >= OUTPUT_LIMIT => {
            format!("it gives more than {} MiB", OUTPUT_LIMIT >> 20)
        }
        Ok(output) if child.wait()?.success() => return output.map(Ok),
        Ok(_) => {
            let complaints = String::from_utf8_lossy(&fs::read(&messages)?).into_owned();
            return Ok(Err(if complaints.trim().is_empty() {
                "it ends with a failure, and says nothing".into()
            } else {
                complaints
            }));
        }
        Err(_) => format!("it takes more than {} seconds", TIME_LIMIT.as_secs()),
    };
    child.kill().and_then(|()| child.wait())?;
    Ok(Err(excess))
}
