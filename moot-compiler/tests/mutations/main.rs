//! No damage to a program makes the compiler panic, and what it still accepts it can write out.

mod damage;
#[path = "../support/mod.rs"]
mod support;

use damage::mutate;
use fastrand::Rng;
use support::*;

#[test]
fn damaged_programs_get_located_errors() {
    let programs: Vec<String> =
        files("tests/programs", "moot").iter().map(|it| std::fs::read_to_string(it).unwrap()).collect();
    let programs: Vec<&String> = programs.iter().filter(|it| !it.contains("#include")).collect();
    check_each(seeds(400), |&seed| {
        let rng = &mut Rng::with_seed(seed);
        let text = mutate(programs[rng.usize(..programs.len())], rng);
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
