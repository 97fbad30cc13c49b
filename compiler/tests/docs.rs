//! The MOOT code in the README, in `docs` and in `tests/messages`.
//!
//! A `moot` block is a program, in which a line `// file: NAME` starts another file. One marked
//! `moot continued` adds to the block before. A `text` block directly after it holds its messages,
//! or else what it prints; with none, it must draw no message. `MOOT_BLESS=1` rewrites those blocks.

mod support;

use moot_compiler::{Code, Program};
use std::path::{Path, PathBuf};
use support::*;

fn pages() -> Vec<PathBuf> {
    [vec![programs_root().join("README.md")], files("docs", "md"), files("tests/messages", "md")].concat()
}

/// The C++ compiler reads headers from disk, so a program that has any is written to `folder`.
fn analyse_block(source: &str, folder: &Path) -> Program {
    let mut files = vec![("main.moot", "")];
    for (at, part) in source.split("// file: ").enumerate() {
        match part.split_once('\n') {
            Some(file) if at > 0 => files.push(file),
            _ => files[0].1 = part,
        }
    }
    let mut program = analyse_files(&files);
    if program.uses_foreign_headers() {
        files.iter().for_each(|(name, text)| std::fs::write(folder.join(name), text).unwrap());
        let sources =
            files.iter().filter(|(name, _)| name.ends_with(".moot")).map(|(name, _)| folder.join(name));
        program = analyse_with("c++", &["-std=c++17"], &sources.collect::<Vec<_>>());
    }
    // Some warnings come only with the bindings.
    if !program.has_errors() {
        program.rust_bindings(&Default::default());
    }
    program
}

/// The program's messages if it has any, or else its output if that is wanted.
fn outcome(mut program: Program, is_run: bool) -> Result<String, String> {
    if !is_clean(&program) {
        return Ok(messages(&program).trim_end().to_string() + "\n");
    }
    let cpp = program.emit(&Default::default());
    if is_run { run("c++", &cpp, &STRICT) } else { compile("c++", &cpp, &STRICT).map(|()| String::new()) }
}

/// The page with its `text` blocks brought up to date. `seen` is told each heading and the program below it.
fn refreshed(page: &str, mut seen: impl FnMut(&str, &Program)) -> Result<String, String> {
    let mut parts: Vec<String> = page.split("```").map(String::from).collect();
    let (mut source, mut heading) = (String::new(), String::new());
    for at in (1..parts.len()).step_by(2) {
        heading =
            parts[at - 1].lines().rev().find_map(|it| it.strip_prefix("## ")).map_or(heading, String::from);
        match parts[at].split_once('\n') {
            Some(("moot", code)) => source = code.into(),
            Some(("moot continued", code)) => {
                source = source.split("int main(").next().unwrap().to_string() + code
            }
            _ => continue,
        }
        let mut has_text =
            parts.get(at + 2).is_some_and(|it| it.starts_with("text\n") && parts[at + 1].trim().is_empty());
        // A release promises nothing about faulty programs, nor about the wording of a warning.
        if has_text && is_testing_a_release() {
            if parts[at + 2].starts_with("text\nerror: ") {
                continue;
            }
            has_text = !parts[at + 2].starts_with("text\nwarning: ");
        }
        let folder = tempfile::tempdir().unwrap();
        let program = analyse_block(&source, folder.path());
        seen(&heading, &program);
        let outcome = outcome(program, has_text).map_err(|why| format!("{source}\n{why}"))?;
        let outcome = outcome.replace(&format!("{}/", folder.path().display()), "");
        if has_text {
            parts[at + 2] = format!("text\n{outcome}");
        } else if !outcome.is_empty() {
            return Err(format!("{source}\n{outcome}"));
        }
    }
    Ok(parts.join("```"))
}

#[test]
fn code_in_the_docs_does_what_they_say() {
    let documented = std::sync::Mutex::new(Vec::new());
    check_each(pages(), |path| {
        let page = std::fs::read_to_string(path).unwrap();
        let fresh = refreshed(&page, |heading, program| {
            let own = program
                .diagnostics()
                .iter()
                .map(|it| it.code)
                .filter(|it| heading == format!("`{}`", it.name()));
            documented.lock().unwrap().extend(own.filter(|_| path.ends_with("docs/messages.md")));
        })?;
        match page.split("```").zip(fresh.split("```")).find(|(old, new)| old != new) {
            Some(_) if std::env::var_os("MOOT_BLESS").is_some() => {
                std::fs::write(path, fresh).map_err(|it| it.to_string())
            }
            Some((old, new)) => Err(format!("the page has:\n{old}\nbut the code gives:\n{new}")),
            None => Ok(()),
        }
    });
    if is_testing_a_release() {
        return;
    }
    let documented = documented.into_inner().unwrap();
    let missing: Vec<_> = Code::ALL.iter().filter(|it| !documented.contains(it)).collect();
    assert!(missing.is_empty(), "docs/messages.md has no example that draws {missing:?}");
}
