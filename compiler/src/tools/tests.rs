//! Damages the test programs at random, and asks everything about them.

use super::{Encoding, Inspector, Position, Shown};
use crate::{Format, MemoryHost, Options, analyse};
use fastrand::Rng;
use std::path::Path;

const SNIPPETS: &str = "( ) { } [ ] ; , . -> + * & < > = : ? \" ' \\ /* // # \n \n#if \n#define é \u{a0} \0 0x \
    any any+ struct typedef enum operator defer owned owning typeof( sizeof [^ <check protocoltype return int \
    :: [&] [=] parametervalue using class fields constexpr subsumed mutable";

fn mutate(source: &str, random: &mut Rng) -> String {
    let mut words: Vec<&str> = source.split_inclusive(|it: char| !it.is_alphanumeric()).collect();
    let snippets: Vec<&str> = SNIPPETS.split(' ').collect();
    for _ in 0..random.usize(1..5) {
        let (at, other) = (random.usize(..words.len()), random.usize(..words.len()));
        match random.usize(..5) {
            0 => _ = words.drain(at..(at + random.usize(1..6)).min(words.len() - 1)),
            1 => words[at] = words[other],
            2 => words.insert(at, words[other]),
            3 => words.insert(at, snippets[random.usize(..snippets.len())]),
            _ => words.swap(at, other),
        }
    }
    words.concat()
}

fn ask_all(inspector: &mut Inspector, source: &str, random: &mut Rng) {
    let (path, lines) = (Path::new("a.moot"), source.lines().count());
    let is_inside = |it: Position| it.line <= lines;
    assert!(inspector.hints(path, 0, lines).iter().all(|it| is_inside(it.position)));
    for item in inspector.outline(path) {
        assert!(item.whole.start <= item.selection.start && item.selection.end <= item.whole.end);
    }
    let classes = inspector.diagram(Shown::All).classes;
    for (at, class) in classes.iter().enumerate().skip(1) {
        assert!(!class.above.is_empty() && class.above.iter().all(|&it| it < at));
        let (stronger, weaker) = (&class.members[0], &classes[class.above[0]].members[0]);
        assert!(inspector.explain(stronger.ty, weaker.ty).starts_with(&format!("{} subsumes ", weaker.name)));
        assert!(inspector.explain(weaker.ty, stronger.ty).contains(" does not subsume "));
    }
    for _ in 0..8 {
        let position = Position { line: random.usize(..=lines), column: random.usize(..50) };
        assert!(inspector.hover(path, position).is_none_or(|it| !it.code.is_empty()));
        let places =
            [inspector.definitions(path, position), inspector.references(path, position, true)].concat();
        assert!(places.iter().all(|it| it.start <= it.end && (it.path != path || is_inside(it.end))));
        assert!(inspector.completions(path, position).iter().all(|it| it.word.start <= it.word.end));
        for signature in inspector.signature_help(path, position).map_or(Vec::new(), |it| it.signatures) {
            assert!(signature.parameters.iter().all(|it| signature.label.get(it.clone()).is_some()));
        }
        for item in inspector.types_at(path, position) {
            assert!(inspector.neighbours(&item.name, true, &item.whole).iter().all(|it| !it.name.is_empty()));
        }
    }
}

fn try_seeds(seeds: std::ops::Range<u64>) {
    let tests = Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/../tests"));
    let files =
        ["programs", "cases/numeric"].into_iter().flat_map(|it| std::fs::read_dir(tests.join(it)).unwrap());
    let mut sources: Vec<String> =
        files.filter_map(|it| std::fs::read_to_string(it.unwrap().path()).ok()).collect();
    sources.retain(|it| it.len() < 6_000 && !it.contains(".moot"));
    sources.sort();
    for seed in seeds {
        let mut random = Rng::with_seed(seed);
        let source = mutate(&sources[random.usize(..sources.len())], &mut random);
        let outcome = std::panic::catch_unwind(|| {
            let mut host = MemoryHost::default().with("a.moot", source.as_str());
            let mut program = analyse(&host.sources(), &Options::default(), &mut host);
            assert_eq!(program.render(Format::Json).lines().count(), program.diagnostics().len());
            program
                .inspect(Encoding::Utf16, |inspector| ask_all(inspector, &source, &mut Rng::with_seed(seed)));
        });
        assert!(outcome.is_ok(), "seed {seed} gives:\n{source}");
    }
}

#[test]
fn damaged_programs_get_answers() {
    try_seeds(0..60);
}

#[test]
#[ignore = "slow"]
fn many_damaged_programs_get_answers() {
    try_seeds(60..600);
}
