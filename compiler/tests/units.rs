//! A program means the same when it is split into units.

mod support;

use moot_compiler::{EmitOptions, Options, analyse};
use std::fs;
use std::path::Path;
use std::process::Command;
use support::*;

/// All that units must share, or must not.
const SHARING: &str = r#"
enum Side { LEFT, RIGHT };
struct Node { Node *next; int (*visit)(int); };
constexpr int twice(int x) { return 2 * x; }
constexpr int SIZE = twice(2);
const int TABLE[SIZE] = {1, 2, 3, 4};
const int *const THIRD = &TABLE[2];
static int hidden = 5;
thread_local int own = 7;
int first = note("first"), second = note("second");
Node ring = {&ring, count};

int note(const char *name) { return printf("%s ", name); }
inline int count(int by) { static int total = 0; return total += by; }
any+ add(any+ a, any+ b) { return a + b + hidden; }
bool is_even(int n) { return n == 0 || is_odd(n - 1); }
bool is_odd(int n) { return n != 0 && is_even(n - 1); }
__attribute__((noinline)) const int *address() { return &TABLE[2]; }
__attribute__((noinline)) void *of_add() { int (*pointer)(int, int) = add; return (void *)pointer; }
__attribute__((noinline)) void change() { hidden++, own++, count(RIGHT); }

int main() {
  change();
  int (*pointer)(int, int) = add;
  printf("%d %d %d %d ", first + second, add(1, own), ring.next->visit(2), is_odd(7));
  printf("%d %d\n", address() == THIRD, of_add() == (void *)pointer); // out: first second 13 15 3 1 1 1
}
"#;

/// Its size makes any program large enough to be split into the most units.
fn padding() -> String {
    format!("__attribute__((constructor)) static void padding() {{ /*{}*/ }}", " ".repeat(4 << 20))
}

/// Units that are kept and units that are used once, each with optimisation and without.
const WAYS: [(bool, Option<usize>); 4] = [(false, None), (true, None), (false, Some(3)), (true, Some(2))];

fn options((optimised, single_use_jobs): (bool, Option<usize>)) -> EmitOptions {
    EmitOptions { optimised, single_use_jobs, ..EmitOptions::default() }
}

fn check_split(path: &Path, options: &EmitOptions) -> Result<(), String> {
    let folder = tempfile::tempdir().unwrap();
    let padded = folder.path().join("padding.moot");
    fs::write(&padded, padding()).unwrap();
    let mut program = analyse(&[path.into(), padded], &Options::default(), &mut Disk);
    if program.has_errors() {
        return Err(messages(&program));
    }
    let units = program.emit_units(options);
    assert!(units.len() > 1);
    let mut compiler = Command::new("c++");
    for unit in units {
        fs::write(folder.path().join(&unit.name).with_extension("cpp"), unit.text).unwrap();
        compiler.arg(unit.name + ".cpp");
    }
    output(compiler.args(STRICT).args(["-o", "main"]).current_dir(folder.path()))?;
    let printed = output(Command::new(folder.path().join("main")).current_dir(folder.path()))?;
    same_lines(&printed, &expected_output(&fs::read_to_string(path).unwrap()))
}

#[test]
fn units_share_state_addresses_and_the_order_of_globals() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("sharing.moot");
    fs::write(&path, SHARING).unwrap();
    check_each(WAYS, |&way| check_split(&path, &options(way)));
}

#[test]
fn an_optimised_unit_has_the_small_functions_that_it_calls() {
    let callers = (0..20)
        .map(|it| format!("export __attribute__((noinline)) int f{it}(int x) {{ return small(x); }}\n"));
    let source =
        format!("any+ small(any+ x) {{ return x * 3; }}\n{}{}", callers.collect::<String>(), padding());
    let mut units =
        analyse_text(&source).emit_units(&EmitOptions { optimised: true, ..EmitOptions::default() });
    units.retain(|it| it.text.contains("small_int(x)"));
    assert!(units.len() > 1 && units.iter().all(|it| it.text.contains("{ return x * 3; }")));
}

#[test]
fn units_that_are_used_once_are_even_and_as_many_as_the_jobs() {
    let function =
        |it: usize| format!("export int f{it}(int x) {{ {} return x; }}\n", "x += 7;".repeat(it * 3));
    let units =
        analyse_text(&(0..120).map(function).collect::<String>()).emit_units(&options((false, Some(4))));
    let steps: Vec<usize> = units.iter().map(|it| it.text.matches("x += 7").count()).collect();
    assert_eq!(steps.len(), 4);
    assert!(steps.iter().max().unwrap() * 10 < steps.iter().min().unwrap() * 12, "{steps:?}");
}

#[test]
fn the_library_leaves_out_what_an_instance_cannot_reach() {
    let text = |fields: &str, more: &str, optimised| {
        let source = format!(
            "#include <moot/algorithm.moot>\n#include <moot/vec.moot>\nstruct S {{ int key; {fields} }};\n{more}\n\
             bool operator<(const S &a, const S &b) {{ return a.key < b.key; }}\n\
             int main() {{ Vec<S> all = {{}}; sort(all); drop(all); if (sizeof(S) == 0) puts(\"mine\"); }}"
        );
        analyse_text(&source)
            .emit_units(&options((optimised, None)))
            .into_iter()
            .map(|it| it.text)
            .collect::<String>()
    };
    let (small, bulky) =
        (text("", "", true), text("char bulk[300];", "void drop(S &s) { s.key = 0; }", true));
    for (mark, in_small) in [("moot_sort_words_", true), ("hole_is_left", false), ("moot_discard_S", false)] {
        assert_eq!((small.contains(mark), bulky.contains(mark)), (in_small, !in_small), "{mark}");
    }
    assert!(small.contains("lefts") && !text("", "", false).contains("lefts"));
    assert!(small.contains("puts(\"mine\")"));
}

#[test]
#[ignore = "slow: compiles every test program twice, in pieces"]
fn every_test_program_prints_the_same_in_units() {
    let cases = files("tests/programs", "moot").into_iter().flat_map(|it| [(it.clone(), false), (it, true)]);
    check_each(cases, |(path, optimised)| check_split(path, &options((*optimised, None))));
}
