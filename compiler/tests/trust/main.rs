//! Random programs that run, to find what goes wrong with no message.

mod additions;
mod dispatch;
mod layouts;
mod numbers;
mod ownership;
#[path = "../support/mod.rs"]
mod support;
mod twins;

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use support::*;

const SANITIZED: [&str; 3] = ["-std=c++17", "-fsanitize=address,undefined", "-fno-sanitize-recover=all"];

/// The lines, counted from 0, at which the program has an error.
fn faulty_lines(text: &str) -> Vec<usize> {
    let said = messages(&analyse_text(text));
    let places = said.lines().zip(said.lines().skip(1)).filter(|(message, _)| message.starts_with("error"));
    places.map(|(_, place)| place.split(':').nth(1).unwrap().parse::<usize>().unwrap() - 1).collect()
}

#[test]
fn each_owned_value_is_dropped_exactly_once() {
    let (moves, refused) = (AtomicUsize::new(0), AtomicUsize::new(0));
    check_each(seeds(24), |&seed| {
        let mut lines = ownership::program(seed);
        let text = loop {
            let text: String = lines.iter().map(|line| format!("{}\n", line.text)).collect();
            let faulty = faulty_lines(&text);
            if faulty.is_empty() {
                break text;
            }
            refused.fetch_add(faulty.len(), Relaxed);
            let harmless: Vec<_> =
                faulty.iter().filter_map(|&at| Some((at, lines[at].harmless.take()?))).collect();
            if harmless.is_empty() {
                return Err(format!("{}{text}", messages(&analyse_text(&text))));
            }
            harmless.into_iter().for_each(|(at, harmless)| lines[at].text = harmless);
        };
        moves.fetch_add(lines.iter().filter(|line| line.harmless.is_some()).count(), Relaxed);
        let printed = emit(analyse_text(&text)).and_then(|cpp| run("c++", &cpp, &SANITIZED));
        printed.and_then(|printed| same_lines(&printed, "alive 0")).map_err(|why| format!("{why}\n{text}"))
    });
    let (moves, refused) = (moves.into_inner(), refused.into_inner());
    assert!(moves > 500 && refused > 100, "too few uses to test much: {moves} kept, {refused} refused");
}

#[test]
fn inferred_numbers_print_what_the_widest_print() {
    let compared = AtomicUsize::new(0);
    check_each(seeds(40), |&seed| {
        let program = numbers::Program::random(seed);
        let (inferred, widest) = (program.inferred(), program.widest());
        let analysed = analyse_text(&inferred);
        if !analysed.has_errors() && !analysed.diagnostics().is_empty() {
            return Ok(());
        }
        compared.fetch_add(1, Relaxed);
        let print = |program| emit(program).and_then(|cpp| run("c++", &cpp, &SANITIZED[..1]));
        let expected = print(analyse_text(&widest)).map_err(|why| format!("{why}\n{widest}"))?;
        let printed = print(analysed).and_then(|printed| same_lines(&printed, &expected));
        printed.map_err(|why| format!("{why}\n{inferred}"))
    });
    let compared = compared.into_inner();
    assert!(compared > 25, "too many programs drew a warning: {compared} are left");
}

#[test]
fn what_is_unrelated_changes_no_output_or_draws_a_message() {
    let quiet = AtomicUsize::new(0);
    check_each(seeds(16), |&seed| {
        let programs = [numbers::Program::random(seed).inferred(), additions::program_of_structs(seed)];
        for text in programs {
            let mut alone = analyse_text(&text);
            if alone.has_errors() {
                return Err(format!("{}{text}", messages(&alone)));
            }
            let (said, cpp) = (alone.diagnostics().len(), alone.emit(&Default::default()));
            let expected = run("c++", &cpp, &SANITIZED[..1])?;
            for addition in additions::unrelated(seed) {
                let mut grown = analyse_text(&format!("{text}{addition}"));
                if grown.has_errors() || grown.diagnostics().len() > said {
                    continue;
                }
                quiet.fetch_add(1, Relaxed);
                let grown = grown.emit(&Default::default());
                if grown != cpp {
                    let printed = run("c++", &grown, &SANITIZED[..1])?;
                    same_lines(&printed, &expected)
                        .map_err(|why| format!("{why}\n{text}// added\n{addition}"))?;
                }
            }
        }
        Ok(())
    });
    let quiet = quiet.into_inner();
    assert!(quiet > 120, "too many additions drew a message: {quiet} are left");
}

#[test]
fn holes_and_lambdas_compute_what_templates_do() {
    check_each(seeds(12), |&seed| {
        let (text, twin) = (twins::moot(seed), twins::cpp(seed));
        let expected = run("c++", &twin, &["-std=c++20", "-w"]).map_err(|why| format!("{why}\n{twin}"))?;
        let printed = emit(analyse_text(&text)).and_then(|cpp| run("c++", &cpp, &SANITIZED));
        printed.and_then(|printed| same_lines(&printed, &expected)).map_err(|why| format!("{why}\n{text}"))
    });
    let all: String = seeds(12).map(twins::moot).collect();
    for form in twins::FORMS {
        assert!(all.matches(form).count() >= 8, "too few programs have `{form}`");
    }
}

#[test]
fn a_tag_chooses_what_a_call_on_the_member_does() {
    let (accepted, refused) = (AtomicUsize::new(0), AtomicUsize::new(0));
    check_each(seeds(16), |&seed| {
        let dispatch::Program { types, functions } = dispatch::Program::random(seed);
        let (mut declarations, mut calls) = (types.clone(), String::new());
        for function in &functions {
            let with_call = |call| format!("{types}{}int main() {{\n{call}}}\n", function.definitions);
            let combinations = function.combinations();
            let text = with_call(function.dynamic_call(&combinations[0]));
            let program = analyse_text(&text);
            if !program.has_errors() {
                accepted.fetch_add(usize::from(combinations.len() > 1), Relaxed);
                declarations += &function.definitions;
                calls.extend(
                    combinations.iter().flat_map(|it| [function.static_call(it), function.dynamic_call(it)]),
                );
                continue;
            }
            refused.fetch_add(1, Relaxed);
            let said = messages(&program);
            let is_named = |(at, member)| said.contains(&format!("`x{at}` may hold {member}"));
            let named = combinations.iter().find(|members| members.iter().enumerate().all(is_named));
            if !named.is_some_and(|it| analyse_text(&with_call(function.static_call(it))).has_errors()) {
                return Err(format!("the error names no members on which a call fails:\n{said}{text}"));
            }
        }
        // A static call that fails where the dynamic one did not is an error here. Lookalikes may draw warnings.
        let text = format!("{declarations}int main() {{\n{calls}}}\n");
        let mut program = analyse_text(&text);
        if program.has_errors() {
            return Err(format!("{}{text}", messages(&program)));
        }
        let printed = run("c++", &program.emit(&Default::default()), &SANITIZED[..1]);
        let printed = printed.map_err(|why| format!("{why}\n{text}"))?;
        let lines: Vec<_> = printed.lines().zip(calls.lines()).collect();
        assert_eq!(lines.len(), calls.lines().count());
        match lines.chunks(2).find(|pair| pair[0].0 != pair[1].0) {
            Some(pair) => Err(format!("{pair:#?}\n{declarations}")),
            None => Ok(()),
        }
    });
    let (accepted, refused) = (accepted.into_inner(), refused.into_inner());
    assert!(accepted > 30 && refused > 20, "too few calls to test much: {accepted} run, {refused} refused");
}

#[test]
fn generic_code_prints_the_same_with_either_layout() {
    check_each(seeds(3), |&seed| {
        let text = layouts::program(seed);
        let printed = emit(analyse_text(&text)).and_then(|cpp| run("c++", &cpp, &SANITIZED));
        let compared = printed.and_then(|printed| {
            let (structs, columns) = printed.split_once(layouts::BETWEEN).unwrap();
            assert!(structs.lines().count() > 40);
            same_lines(columns, structs)
        });
        compared.map_err(|why| format!("{why}\n{text}"))
    });
}
