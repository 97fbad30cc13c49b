//! What a help says to write is valid MOOT, and mends the program.

mod support;

use support::*;

const SHARED: &str = "
#include <moot/algorithm.moot>
#include <moot/hash_set.moot>
#include <moot/string.moot>
protocoltype Shape;
double AREA(Shape s);
struct Circle { double radius; };
double AREA(Circle+ c) { return c.radius; }
struct Slab { int width; };
";

/// Each program has one fault, and comes with the places of the snippets, among all that its helps quote, that
/// mend it. A snippet takes the place of the text between `«` and `»`. With no such text it is added at the end,
/// with a body if it is a function's header.
const CASES: &[(&[usize], &str)] = &[
    (&[0, 1], "int f(«Vec<Shape>» &v) { return len(v); }"),
    (&[0, 1], "int f(«Vec» &v) { return len(v); }"),
    (&[0, 1], "int f(«Shape» s) { return AREA(s); }"),
    (&[0], "void f() { typedef «Vec<Shape>» Shapes; }"),
    (&[0], "void f() { «Vec+» v = {}; long *p = v.at; }"),
    (&[0, 1], "Vec<double> other; void f() { «Vec+» v = {}; push(v, 1); }"),
    (&[0], "double f(Slab s) { return AREA(s); }"),
    (&[0], "double g(Shape+ s) { return AREA(s); } double f() { return g(1); }"),
    (&[0], "double g(const Vec<Shape>+ &v) { return 0; } double f(Vec<Slab> &v) { return g(v); }"),
    (&[0], "void f(Vec<Slab> &v) { sort(v); }"),
    (&[0], "void f(Slab a) { a + 1; }"),
    (&[0], "Slab f(Slab a) { return 2.5 * a; }"),
    (&[0], "void f(Slab a) { a++; }"),
    (&[0], "void f(Slab a) { --a; }"),
    (&[0], "void f(Slab a, int (*g)(int)) { a += g; }"),
    (&[0], "bool f(Slab a, Circle b) { return a < b; }"),
    (
        &[0],
        "int g(Slab+, any+) { return 1; } int g(any+, Slab+) { return 2; } int f(Slab s) { return g(s, s); }",
    ),
    (&[0], "struct Wide : Slab { int more; }; int g(«Slab» s) { return 1; } int f(Wide w) { return g(w); }"),
    (&[0], "struct Twin { int width; }; Slab f(Twin t) { return t; }"),
    (&[0], "struct Twin { int width; }; Slab *f(Twin *t) { return t; }"),
    (&[0], "int *f(long n) { return «»n; }"),
    (&[0], "enum E { A }; E f(int n) { return «»n; }"),
    (&[0], "int f(Slab *s) { return s«.width»; }"),
    (&[0], "int f(Slab s) { return s«->width»; }"),
    (&[0], "int f(Slab s) { return s.«widht»; }"),
    (&[2], "struct Wide : Slab { int more; }; int f(«Slab» s) { return s.more; }"),
    (&[0], "void f() { Deque<int> d; }\n"),
    (&[0], "any+ g(any+ p) { return &p; } void f(char ***p) { any+ q = &p; any+ r = &q; }"),
    (
        &[0, 2],
        "uint64_t HASH(Slab+ s) { return 1; } struct Box { int width, depth; }; int f(Box b) { return HASH(b); }",
    ),
    (
        &[0, 2],
        "int g(Circle) { return 0; } int g(Slab+) { return 1; } struct Twin { int width; }; int f(Twin t) { return g(t); }",
    ),
    (&[0, 2], "struct None {}; void g(None+ &) {} void f(Slab s) { g(s); }"),
    (&[0, 2], "bool operator<(«Slab» a, int b) { return 0; } struct Wide : Slab { int more; }; ¶"),
    (&[0, 1], "«struct Job» { String name; }; void f(Job &j) { drop(j); } ¶"),
    (&[0, 1], "«struct Job» { String name; }; Job f(Job &j) { return clone(j); } ¶"),
    (&[0], "void drop(Slab &s) { s.width = 0; } Slab f(Slab s) { return clone(s); }"),
    (&[0], "void f(String *p) { «drop(p)»; }"),
    (&[0], "void g(owned String s) {} void f(owned String s) { g(«s»); g(s); }"),
    (&[0], "owning struct Job { String name; }; String f(owned Job j) { return «j.name»; }"),
    (&[0], "String f(owned Vec<String> v) { return «v[0]»; }"),
    (&[0], "struct Job { String name; int n; }; Job job = {«\"night\"», 3};"),
    (&[0], "void f(int a, size_t n) { auto t = 0; t += a; t /= «n»; }"),
    (&[0], "void f(int a, size_t n) { auto t = 0; t += a; t /= «n + 1»; }"),
    (&[0], "void f(double x) { printf(\"«%5d»\", x); }"),
    (&[0], "void f(size_t n) { printf(\"«%d»\", n); }"),
    (&[0], "void f(double x) { scanf(\"«%f»\", &x); }"),
    (&[0], "void f(int n) { scanf(\"%d\", «n»); }"),
    (&[0], "void f(String s) { printf(\"%s\", «s»); }"),
    (&[0], "void g(any+ x) { printf(\"%d\", «x»); } void f() { g(1); g(2.5); }"),
];

/// `¶` says that only the first snippet goes between `«` and `»`.
fn mended(program: &str, snippet: &str, is_first: bool) -> String {
    let unmarked = program.replace(['«', '»', '¶'], "");
    match program.split_once('«').and_then(|(before, rest)| Some((before, rest.split_once('»')?.1))) {
        Some((before, after)) if is_first || !program.contains('¶') => {
            [before, snippet, after].concat().replace('¶', "")
        }
        _ if snippet.ends_with(')') && snippet.starts_with("any+") => {
            format!("{unmarked}\n{snippet} {{ return 0; }}")
        }
        _ if snippet.ends_with(')') => format!("{unmarked}\n{snippet} {{ abort(); }}"),
        _ => format!("{unmarked}\n{snippet}\n"),
    }
}

#[test]
fn applying_a_help_mends_the_program() {
    check_each(CASES, |&&(places, program)| {
        let faulty = analyse_text(&format!("{SHARED}{}", program.replace(['«', '»', '¶'], "")));
        let notes = faulty.diagnostics().first().map_or(&[][..], |fault| &fault.notes);
        let helps = notes.iter().filter_map(|note| note.text.strip_prefix("help: "));
        let snippets: Vec<&str> = helps.flat_map(|help| help.split('`').skip(1).step_by(2)).collect();
        for &place in places {
            let snippet =
                snippets.get(place).ok_or_else(|| format!("no such help:\n{}", messages(&faulty)))?;
            let text = mended(program, snippet, place == 0);
            let cpp =
                emit(analyse_text(&format!("{SHARED}{text}"))).map_err(|said| format!("{text}\n{said}"))?;
            compile("c++", &cpp, &["-std=c++17"])?;
        }
        Ok(())
    });
}
