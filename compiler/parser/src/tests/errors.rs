//! Syntax errors say what was expected and where, and reading goes on after them.

use super::{assert_faults, read, read_with};
use moot_syntax::Options;
use moot_syntax::source::MemoryHost;

#[test]
fn what_was_expected() {
    assert_faults(&[
        ("int a\nint b;", "1:6: expected `;` before `int`"),
        ("struct S { int a; }\nint f() { return 0; }", "1:20: expected `;` before `int`"),
        ("struct S { int a; }\nstruct R { int b; };", "1:20: expected `;` before `struct`"),
        ("struct S { int a };", "1:17: expected `;` before `}`"),
        ("int a = 1", "1:10: expected `;` at the end of the file"),
        ("void f() {\n  f()\n  f();\n}", "2:6: expected `;` after this expression"),
        ("void f() {\n  f(f(1);\n}", "2:9: expected `)` before `;`"),
        ("void f(int a) {\n  if (a {\n    f(1);\n  }\n}", "2:8: expected `)` before `{`"),
        ("void f() {\n  if 1) f();\n}", "2:5: expected `(` before `1`"),
        ("void f() {\n  f(1 2);\n}", "2:6: expected `,` before `2`"),
        ("int a[3;", "1:8: expected `]` before `;`"),
        ("int a[] = {1, 2;", "1:16: expected `}` before `;`"),
        ("int a = ;", "1:8: expected an expression before `;`"),
        ("int a = 1 ? 2;", "1:14: expected `:` before `;`"),
        ("int a = b.;", "1:11: expected a field's name before `;`"),
        ("int a = ->b;", "1:8: expected an expression before `->`"),
        ("protocoltype ;", "1:13: expected a name before `;`"),
        ("int a = (1));", "1:12: expected `;`, found `)`"),
        ("int a = b[1);", "1:12: expected `]`, found `)`"),
        ("int a;\n}\nint b;", "2:1: expected a declaration, found `}`"),
        ("<check int below int>", "1:12: expected `subsumed`, found `below`"),
        ("void f() {\n  try { f(); } catch (...) { }\n}", "2:3: MOOT does not have C++'s exceptions"),
    ]);
}

#[test]
fn indentation_shows_which_brace_is_missing() {
    assert_faults(&[
        ("void f() {\n  if (1) {\n    f();\n  f();\n}\nint g;", "4:3: expected `}` before `f`"),
        ("void f() {\n  f();\n\nvoid g() {\n  g();\n}", "4:1: expected `}` before `void`"),
        ("void f() {\n  while (1)\n    f();\n  }\n  f();\n}", "2:12: expected `{` before `f`"),
    ]);
    assert!(read("void f() {\n  f();\n").rendered.contains("to match this `{`  (main.moot:1:10)"));
}

#[test]
fn a_headers_macro_in_an_odd_place_is_named() {
    let source = "int f(int a UNUSED) { return 0; }";
    assert!(
        read(format!("#include <util.h>\n{source}")).rendered.contains("if `UNUSED` is a header's macro")
    );
    assert!(!read(source).rendered.contains("macro"));
}

#[test]
fn trees_from_the_cache_give_the_same_program_wherever_they_move() {
    let cache = crate::ParseCache::default();
    let rest = "int f(int a) { return (T)-a + 0x; }\ntypedef int T;\n";
    for first in ["", "int a\n", "int abc = (1;\n\n", "int a\n", ""] {
        let source = format!("{first}{rest}");
        let mut host = MemoryHost::default().with("main.moot", &*source);
        let cached = read_with(Some(&cache), &host.sources(), &Options::default(), &mut host);
        let fresh = read(source);
        assert_eq!((cached.items, cached.rendered), (fresh.items, fresh.rendered));
    }
}

#[test]
fn one_run_reports_each_error_and_keeps_the_rest() {
    let read = read(
        "typedef int T;\nint f(int a) {\n  int b = a\n  a = (T)-b;\n  return f(a;\n}\n\
         int g(int a) {\n  a = ] ] ] ] ];\n  return a;\n}\nint h = 1 +;\n",
    );
    let expected = [
        "3:12: expected `;` before `a`",
        "5:13: expected `)` before `;`",
        "8:7: expected an expression, found `]`",
        "11:12: expected an expression before `;`",
    ];
    assert_eq!(read.faults, expected);
    assert_eq!(
        read.items[1],
        "f(a: <Int>): <Int> {b: <Int> = $a; (= $a (cast <T> (- $b))); return (call f $a)}"
    );
    assert_eq!(read.items[2], "g(a: <Int>): <Int> {_; return $a}");
}
