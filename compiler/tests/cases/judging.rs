//! Compares what a case does with what it expects.

use super::expectations::{Expectations, without_expectations};
use super::finding;
use super::toolchain::{Outcome, Toolchain};
use crate::support::{is_testing_a_release, messages, same_lines};
use moot_compiler::Program;
use std::path::Path;

/// Gives the first expectation that the case does not meet.
pub fn judge(case: &Path) -> Result<(), String> {
    let mut sources = finding::sources(case);
    let expected = Expectations::read(&sources)?;
    sources.retain(|it| !finding::is_only_included(it));
    if sources.is_empty() {
        return Err("the case has no `.moot` file".into());
    }
    let folder = if case.is_dir() { case } else { case.parent().unwrap() };
    let toolchain = Toolchain::new(&expected, folder)?;
    let mut program = toolchain.analyse(&sources);

    // A release promises that its programs keep working, but not how messages and C++ are worded.
    let is_wording_judged = !is_testing_a_release();
    if is_wording_judged {
        judge_messages(case, &program, &expected).map_err(|why| format!("{why}\n{}", messages(&program)))?;
    }
    if !expected.errors.is_empty() {
        return Ok(());
    }
    if program.has_errors() {
        return Err(format!("the program is refused\n{}", messages(&program)));
    }
    let cpp = program.emit(&Default::default());
    if is_wording_judged {
        search(case, &cpp, &expected.emitted, &expected.omitted).map_err(|why| format!("the C++ {why}"))?;
    }
    if expected.is_run() { judge_run(&toolchain.run(&cpp)?, &expected) } else { toolchain.compile(&cpp) }
}

fn judge_messages(case: &Path, program: &Program, expected: &Expectations) -> Result<(), String> {
    if !expected.errors.is_empty() && !program.has_errors() {
        return Err("the program is accepted".into());
    }
    if program.diagnostics().is_empty() == expected.has_messages() {
        return Err(
            if expected.has_messages() { "there is no message" } else { "no message is expected" }.into()
        );
    }
    let shown = messages(program);
    // The separator keeps a place in `main.moot` from being found in `domain.moot`.
    let is_named = |place: &&String| shown.contains(&format!("{}{place}", std::path::MAIN_SEPARATOR));
    if let Some(place) = expected.places.iter().find(|it| !is_named(it)) {
        return Err(format!("no message names {place}"));
    }
    let wanted = [&expected.errors[..], &expected.warnings[..]].concat();
    search(case, &shown, &wanted, &expected.unsaid).map_err(|why| format!("the report {why}"))
}

fn judge_run(outcome: &Outcome, expected: &Expectations) -> Result<(), String> {
    let Outcome { status, printed, complaints } = outcome;
    let wanted_status = expected.status.unwrap_or(0);
    if status.code() != Some(wanted_status) {
        return Err(format!("expected the status {wanted_status}, but got {status}\n{printed}{complaints}"));
    }
    // A sanitizer's exit status could be the very one that the case expects.
    if expected.is_sanitized && ["Sanitizer", "runtime error:"].iter().any(|it| complaints.contains(it)) {
        return Err(format!("a sanitizer complains\n{complaints}"));
    }
    same_lines(printed, &expected.output.iter().map(|line| format!("{line}\n")).collect::<String>())
}

/// Blanks do not count. Nor do the case's folder and name, which often have the very words sought.
fn search(case: &Path, text: &str, wanted: &[String], unwanted: &[String]) -> Result<(), String> {
    let squeeze = |text: &str| text.split_whitespace().collect::<String>();
    let (folder, name) =
        (case.parent().unwrap().to_string_lossy(), case.file_stem().unwrap().to_string_lossy());
    let text = squeeze(&without_expectations(text).replace(&*folder, "").replace(&*name, ""));
    if let Some(part) = wanted.iter().find(|it| !text.contains(&squeeze(it))) {
        return Err(format!("lacks `{part}`"));
    }
    match unwanted.iter().find(|it| text.contains(&squeeze(it))) {
        Some(part) => Err(format!("has `{part}`")),
        None => Ok(()),
    }
}
