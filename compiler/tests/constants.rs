//! Constants with floating values, aggregates and calls, which MOOT runs to find their faults first.

mod support;

use support::*;

const DECLARATIONS: &str = "
struct P { int x; double y; };
struct Table { long cell[8]; };
int changing;
const double ratio = 2;
int plain() { return 1; }
constexpr int primes[] = {2, 3, [4] = 11};
constexpr P points[2] = {1, 0.5, {.y = 4}};
constexpr const char *word = \"mo\" \"ot\\n\";
constexpr P operator+(P a, P b) { return {a.x + b.x, a.y + b.y}; }
constexpr int fib(int n) { return n < 2 ? n : fib(n - 1) + fib(n - 2); }
constexpr any+ twice(any+ x) { x += x; return x; }
constexpr int quotient(int a, int b) { return a / b; }
constexpr int either(int n) { if (n == 1) return changing; return n == 2 ? plain() : 0; }
constexpr int unfinished(int n) { if (n) return 1; }
constexpr int length(const char *text) { const char *end = text; while (*end) end++; return end - text; }
constexpr void bump(int &a, int *b) { ++a; (*b)--; }
constexpr int bumped() { int a = 1, b = 5; bump(a, &b); return a * 10 + b; }
constexpr Table squares() {
  Table all = {};
  for (int i = 0;; i++) { if (i == 2) continue; if (i == 7) break; all.cell[i] = i * i; }
  return all;
}
constexpr int chosen(char c) {
  int n = 0;
  do switch (c) { case 'a': n += 1; case 'b' ... 'd': n += 10; break; default: n = -1; } while (0);
  return n;
}
constexpr unsigned char wrapped(unsigned char c) { c *= 3; return c--; }
";

const TRUTHS: &[&str] = &[
    "1.5 < 2 && (int)-1.5 == -1 && 7 / 2.0 == 3.5",
    "0.1f != 0.1 && 0.1f == (float)0.1 && 16777217 == 16777216.0f",
    "fib(15) == 610",
    "twice(2) == 4 && twice(0.25) == 0.5 && twice(3000000000u) == 1705032704",
    "primes[1] == 3 && primes[2] == 0 && *(primes + 4) == 11",
    "points[0].y == 0.5 && points[1].x == 0 && (points + 1)->y == 4",
    "(points[0] + points[1]).y == 4.5",
    "length(word) == 5 && word[4] == '\\n' && \"\\xff\"[0] == (char)255",
    "bumped() == 24",
    "squares().cell[6] == 36 && squares().cell[2] == 0 && squares().cell[7] == 0",
    "chosen('a') == 11 && chosen('c') == 10 && chosen('z') == -1",
    "wrapped(100) == 44 && ~wrapped(0) == -1 && -twice(1u) == 4294967294",
    "either(0) == 0 && word != nullptr && &primes[1] < primes + 5",
];

fn program(body: &str) -> moot_compiler::Program {
    analyse_text(&format!("int main() {{\n{body}\n}}\n{DECLARATIONS}"))
}

#[test]
fn what_is_true_passes_here_and_in_cpp() {
    let body: String = TRUTHS.iter().map(|it| format!("static_assert({it});\n")).collect();
    compile("c++", &emit(program(&body)).unwrap(), &["-std=c++17"]).unwrap();
}

#[test]
fn what_is_false_fails_here() {
    check_each(TRUTHS, |truth| {
        let said = messages(&program(&format!("static_assert(!({truth}), \"no\");")));
        if said.starts_with("error: static assertion failed: \"no\"") { Ok(()) } else { Err(said) }
    });
}

#[test]
fn what_is_no_constant_is_told_why() {
    let cases = [
        ("constexpr double d = 1.0 / 0;", "`1.0 / 0` divides by zero"),
        ("constexpr float f = 1e30f * 1e30f;", "overflows"),
        ("constexpr int i = 1e30;", "too large for its integer type"),
        ("enum { A = quotient(1, 0) };", "`a / b` divides by zero"),
        ("constexpr int i = twice(INT_MAX);", "`x += x` overflows"),
        ("constexpr int i = either(1);", "`changing` is known only at run time"),
        ("constexpr int i = either(2);", "`plain()` calls a function that is not `constexpr`"),
        ("constexpr int i = unfinished(0);", "ends without a `return`"),
        ("constexpr int i = primes[5];", "past the end of its array"),
        ("constexpr char c = word[9];", "outside its array"),
        ("int x; constexpr int *p = &x;", "not `static`"),
        ("constexpr char *p = (char *)&changing;", "as another type"),
        ("constexpr int *p = (int *)8;", "an address of a number"),
        ("constexpr double half = 0.5; int a[(int)half - 1];", "cannot have -1 elements"),
        ("struct S { int a : fib(10); };", "from 1 to 32"),
        ("enum E : signed char { A = fib(12) };", "does not fit in signed char"),
        ("switch (0) { case fib(3): case 2:; }", "`case 2` twice"),
        ("} constexpr void f(int n) { while (n > 0) n--; plain();", "must be able to give a constant"),
        ("} constexpr int f() { constexpr int n = f(); return 1;", "the very function"),
        ("} constexpr double f(int n) { return n * ratio;", "must be able to give a constant"),
    ];
    check_each(cases, |(body, expected)| {
        let said = messages(&program(body));
        let mut lines = said.lines();
        let is_right = lines.next().is_some_and(|it| it.starts_with("error") && it.contains(expected))
            && lines.next().is_some_and(|it| it.contains("main.moot:2:"));
        if is_right { Ok(()) } else { Err(said) }
    });
}

#[test]
fn what_cannot_be_run_is_left_to_cpp() {
    let body = "static_assert(fib(27) == 196418 && M_PI > 3 && 1.0L / 3 > 0.3 && 0x1p2 == 4);
        static int kept; constexpr int *p = &kept; int sized_at_run_time[either(2)];";
    compile("c++", &emit(program(body)).unwrap(), &["-std=c++17"]).unwrap();
    let endless = "constexpr int f(int n) { while (n); return f(n); }\nstatic_assert(f(0) == f(1));";
    assert!(emit(analyse_text(endless)).is_ok());
}

#[test]
fn a_call_gives_an_array_its_length() {
    let text = "constexpr int f(int n) { return n; }
        int length(int (&)[3]) { return 3; }
        int length(int (&)[4]) { return 4; }
        int global[f(4)];
        struct Row { int cell[f(f(3))]; };
        int main() { int a[f(3)] = {}; Row row = {}; printf(\"%d %d %d\", length(a), length(global), length(row.cell)); }";
    assert_eq!(run("c++", &emit(analyse_text(text)).unwrap(), &STRICT).unwrap(), "3 4 3");
}

#[test]
fn a_constant_may_need_a_protocol_before_the_hierarchy_is_there() {
    let text = "protocoltype Sized; int SIZE(Sized);
        struct Small { int n; };
        constexpr int SIZE(Small) { return 2; }
        constexpr int room(Sized+ s) { return SIZE(s); }
        constexpr int room(any+) { return 5; }
        struct Both { char a[room((Small){})], b[room(1.5)]; };
        int main() { printf(\"%zu\", sizeof(Both)); }";
    assert_eq!(run("c++", &emit(analyse_text(text)).unwrap(), &STRICT).unwrap(), "7");
}
