//! Properties of random generic programs.

mod dynamic;
mod generator;
mod numeric;
#[path = "../support/mod.rs"]
mod support;

use moot_compiler::Program;
use std::collections::BTreeSet;
use std::sync::Mutex;
use support::*;

/// The warnings that judge what the random statements themselves do, such as comparing a value with itself.
const OF_THE_SOURCE: [&str; 10] = [
    "-Wno-tautological-compare",
    "-Wno-address",
    "-Wno-bool-compare",
    "-Wno-return-local-addr",
    "-Wno-sequence-point",
    "-Wno-array-compare",
    "-Wno-int-in-bool-context",
    "-Wno-conversion-null",
    // An enum and a number as the branches of `?:`, which has no flag of its own.
    "-Wno-error=extra",
    "-Wno-int-to-pointer-cast",
];

/// The text of each line that has an error.
fn faulty_lines(program: &Program, files: &[String]) -> BTreeSet<String> {
    let places = messages(program);
    let places = places.lines().filter_map(|it| it.trim_start().strip_prefix("--> ")?.split_once(".moot:"));
    let line = |(file, place): (&str, &str)| {
        let line: usize = place.split(':').next().unwrap().parse().unwrap();
        files[file.parse::<usize>().unwrap()].lines().nth(line - 1).unwrap().to_string()
    };
    places.map(line).collect()
}

/// The statements that the notes of the messages name, such as the calls that lead to a fault.
fn noted_statements(program: &Program, text: &str) -> BTreeSet<String> {
    let (said, lines) = (messages(program), text.lines().collect::<Vec<_>>());
    let numbers = said.split("0.moot:").skip(1).filter_map(|it| it.split(':').next()?.parse::<usize>().ok());
    numbers.map(|number| lines[number - 1]).filter(|it| it.starts_with("  ")).map(String::from).collect()
}

fn analyse_all(files: &[String]) -> Program {
    let names: Vec<String> = (0..files.len()).map(|at| format!("{at}.moot")).collect();
    analyse_files(&names.iter().zip(files).map(|(name, text)| (&name[..], &text[..])).collect::<Vec<_>>())
}

/// The program less its faulty statements, or `None` if a fault lies outside the statements.
fn accepted(mut items: Vec<String>) -> Option<Vec<String>> {
    loop {
        let files = [items.join("\n")];
        let program = analyse_all(&files);
        let mut faulty = faulty_lines(&program, &files);
        // A fault in a function that every program has is its caller's.
        if faulty.iter().all(|it| numeric::FIXED.contains(&&it[..]) || dynamic::FIXED.contains(&&it[..])) {
            faulty = noted_statements(&program, &files[0]);
        }
        if !program.has_errors() {
            return Some(items);
        }
        assert!(
            !messages(&program).contains("inconsistent with its uses"),
            "a fault is unexplained:\n{}",
            files[0]
        );
        let mut has_changed = false;
        for item in &mut items {
            // A fault in a header or a last line is that of the statements between them.
            let is_lost = item.lines().any(|it| faulty.contains(it) && !it.starts_with("  "))
                && item.contains("return q");
            let keeps = |it: &&str| {
                !it.starts_with("  ") || !(faulty.contains(*it) || (is_lost && it.contains("return")))
            };
            let kept = item.lines().filter(keeps).collect::<Vec<_>>().join("\n");
            let kept = if is_lost && kept == *item { String::new() } else { kept };
            has_changed |= std::mem::replace(item, kept) != *item;
        }
        if !has_changed {
            return None;
        }
    }
}

/// The declarations in another order, spread over three files.
fn shuffled(mut items: Vec<String>, seed: u64) -> Vec<String> {
    fastrand::Rng::with_seed(seed).shuffle(&mut items);
    items.chunks(items.len().div_ceil(3)).map(|it| it.join("\n")).collect()
}

#[test]
fn what_is_accepted_compiles_without_warnings() {
    let written = Mutex::new(String::new());
    check_each(seeds(40), |&seed| {
        let Some(items) = accepted(generator::program(seed)) else { return Ok(()) };
        let text = items.join("\n");
        let cpp = emit(analyse_text(&text))?;
        written.lock().unwrap().push_str(&cpp);
        compile("c++", &cpp, &[&STRICT[..], &OF_THE_SOURCE].concat()).map_err(|why| {
            let lines = why
                .lines()
                .filter_map(|it| it.strip_prefix("main.moot:")?.split(':').next()?.parse::<usize>().ok());
            let lines: Vec<&str> = lines.filter_map(|it| text.lines().nth(it - 1)).collect();
            format!("{why}{}", lines.join("\n"))
        })
    });
    let written = written.into_inner().unwrap();
    let instances = written.lines().filter(|it| it.starts_with("static") && it.contains(" p, ")).count();
    assert!(instances > 200, "too few generic functions are left to test much: {instances}");
    for form in numeric::FORMS.into_iter().chain(dynamic::FORMS) {
        let count = written.matches(&format!("/* {form} ")).count();
        assert!(count >= 12, "too few lines with the form `{form}` are left to test much: {count}");
    }
}

#[test]
fn the_order_of_files_and_declarations_changes_nothing() {
    check_each(seeds(25), |&seed| {
        let items = generator::program(seed);
        let errors = |files: &[String]| {
            let mut lines = faulty_lines(&analyse_all(files), files);
            // Warnings depend on what shares a file.
            lines.retain(|it| it.starts_with("  "));
            lines
        };
        let (first, second) = (errors(&[items.join("\n")]), errors(&shuffled(items.clone(), seed)));
        // Past the limit on messages, the order decides which are shown.
        let is_cut = || messages(&analyse_all(&[items.join("\n")])).contains("more messages are not shown");
        if first != second && !is_cut() {
            return Err(format!(
                "errors differ: {:#?}",
                first.symmetric_difference(&second).collect::<Vec<_>>()
            ));
        }
        let Some(items) = accepted(items) else { return Ok(()) };
        let statements = |files: &[String]| {
            let mut program = analyse_all(files);
            assert!(!program.has_errors(), "seed {seed}: {}", messages(&program));
            let mut lines: Vec<String> = program
                .emit(&Default::default())
                .lines()
                .filter(|it| it.ends_with("*/"))
                .map(String::from)
                .collect();
            lines.sort();
            lines
        };
        let (first, second) = (statements(&[items.join("\n")]), statements(&shuffled(items, seed)));
        match first.iter().zip(&second).find(|(a, b)| a != b) {
            None if first.len() == second.len() => Ok(()),
            difference => Err(format!("the C++ differs: {difference:#?}")),
        }
    });
}
