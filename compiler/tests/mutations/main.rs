//! No damage to a program makes the compiler panic, and what it still accepts is good C++.

mod damage;
#[path = "../support/mod.rs"]
mod support;

use damage::mutate;
use fastrand::Rng;
use std::sync::Mutex;
use support::*;

/// The test programs, or those in the folder `MOOT_PROGRAMS`.
fn programs() -> Vec<String> {
    programs_in(&std::env::var("MOOT_PROGRAMS").unwrap_or("tests/programs".into()))
}

/// Those that need no other file.
fn programs_in(folder: &str) -> Vec<String> {
    let texts = files(folder, "moot").into_iter().map(|it| std::fs::read_to_string(it).unwrap());
    texts.filter(|it| !it.contains("#include \"")).collect()
}

#[test]
fn damaged_programs_get_located_errors() {
    let programs = programs();
    check_each(seeds(400), |&seed| {
        let rng = &mut Rng::with_seed(seed);
        let text = mutate(&programs[rng.usize(..programs.len())], rng);
        let outcome = std::panic::catch_unwind(|| {
            let mut program = analyse_text(&text);
            let shown = messages(&program);
            if program.has_errors() {
                shown.contains("--> main.moot:")
            } else {
                !program.emit(&Default::default()).is_empty()
            }
        });
        if outcome.unwrap_or(false) { Ok(()) } else { Err(text) }
    });
}

/// The C++ compiler is the judge of foreign code, and of the names that start with `__`.
fn accepted(text: &str) -> Option<moot_compiler::Program> {
    let program = analyse_text(text);
    (!program.has_errors() && !program.uses_foreign_headers()).then_some(program)
}

/// Each program takes one change after another, and keeps those that MOOT accepts.
#[test]
#[ignore = "slow"]
fn damage_that_is_accepted_gives_good_cpp() {
    let mut programs = programs();
    programs.retain(|it| !it.contains("__") && accepted(it).is_some());
    check_each(seeds(60), |&seed| {
        let rng = &mut Rng::with_seed(seed);
        let mut text = programs[rng.usize(..programs.len())].clone();
        let mut last = None;
        for _ in 0..30 {
            let changed = mutate(&text, rng);
            if let Some(program) = accepted(&changed) {
                (text, last) = (changed, Some(program));
            }
        }
        let Some(mut program) = last else { return Ok(()) };
        compile("c++", &program.emit(&Default::default()), &["-std=c++17", "-w"])
            .map_err(|why| format!("{text}\n{why}"))
    });
}

#[test]
fn damaged_holes_and_lambdas_are_refused_or_give_good_cpp() {
    let forms =
        ["parametervalue", "parametertype", "](", "if constexpr", "for fields", "using", "enum class"];
    damage_is_refused_or_gives_good_cpp(programs_in("tests/cases/numeric"), 2, &forms);
}

#[test]
fn damaged_dynamic_types_and_rows_are_refused_or_give_good_cpp() {
    let programs = ["tests/cases/dynamic", "tests/cases/locality"].map(programs_in).concat();
    damage_is_refused_or_gives_good_cpp(programs, 1, &["\ndynamic ", "dynamic_cast", "moot_spread", "Soa<"]);
}

/// Each seed keeps the changes that MOOT accepts, of a few that it tries on one of the programs in turn. Each of the
/// forms must be among what is left.
fn damage_is_refused_or_gives_good_cpp(mut programs: Vec<String>, rounds: u64, forms: &[&str]) {
    programs.retain(|it| accepted(it).is_some());
    // A change to a comment tests nothing.
    let code = |text: &String| text.lines().filter(|it| !it.starts_with("//")).collect::<Vec<_>>().join("\n");
    let (programs, survivors) = (programs.iter().map(code).collect::<Vec<_>>(), Mutex::new(String::new()));
    check_each(seeds(rounds * programs.len() as u64), |&seed| {
        let (rng, original) = (&mut Rng::with_seed(seed), &programs[seed as usize % programs.len()]);
        let (mut text, mut last) = (original.clone(), None);
        for _ in 0..8 {
            let changed = mutate(&text, rng);
            let outcome = std::panic::catch_unwind(|| accepted(&changed)).map_err(|_| changed.clone())?;
            if outcome.is_some() {
                (text, last) = (changed, outcome);
            }
        }
        let Some(mut program) = last.filter(|_| text != *original) else { return Ok(()) };
        survivors.lock().unwrap().push_str(&text);
        compile("c++", &program.emit(&Default::default()), &["-std=c++17", "-w"])
            .map_err(|why| format!("{text}\n{why}"))
    });
    let survivors = survivors.into_inner().unwrap();
    for form in forms {
        assert!(survivors.contains(form), "no damaged program with `{form}` is left to test");
    }
}
