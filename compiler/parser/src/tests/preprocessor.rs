//! Macros, conditionals and includes.

use super::{assert_bodies, assert_faults, items, read_all, read_from};
use moot_syntax::source::{Contents, Host, MemoryHost};
use moot_syntax::target::Target;
use moot_syntax::{Options, preprocess};
use std::path::Path;

/// The preprocessed text of `source`, with single spaces between its words.
fn expanded(source: &str) -> String {
    let mut host = MemoryHost::default().with("main.moot", source);
    let (sources, faults) = preprocess::load(&host.sources(), &Options::default(), &[], &mut host);
    assert_eq!(faults, []);
    assert_eq!(sources.expanded[0].text.matches('\n').count(), source.matches('\n').count());
    sources.expanded[0].text.split_whitespace().collect::<Vec<_>>().join(" ")
}

#[test]
fn macros_expand_by_the_rules_of_c() {
    for (source, expected) in [
        ("#define N 3\nN \"N\" NN", "3 \"N\" NN"),
        ("#define SQ(x) ((x) * (x))\nSQ(SQ(a))", "((((a) * (a))) * (((a) * (a))))"),
        ("#define F(x) x\nF F (1) F\n(\n2)", "F 1 2"),
        ("#define F (x) x\nF(1)", "(x) x(1)"),
        ("#define self self + 1\nself", "self + 1"),
        ("#define ping pong\n#define pong ping\nping pong", "ping pong"),
        ("#define ID(x) x\n#define me ID(me)\nID(me)", "me"),
        ("#define CALL G\n#define G(x) [x]\nCALL(1)", "[1]"),
        ("#define FIRST(a, b) a\nFIRST((1, 2), 3) FIRST(, 4)", "(1, 2)"),
        ("#define S(x) #x\nS(  a  +\n\"b\\n\" '\"' ) S()", r#""a + \"b\\n\" '\"'" """#),
        ("#define S(x) #x\n#define X(x) S(x)\n#define N 7\nS(N) X(N)", "\"N\" \"7\""),
        ("#define J(a, b) a##b\n#define xy 9\nJ(x, y) J(1, e3) J(<, <) J(, z) J(,)", "9 1e3 << z"),
        ("#define P(f, ...) p(f, __VA_ARGS__)\nP(1, 2, 3)", "p(1, 2, 3)"),
        ("#define P(f, rest...) p(f, ##rest)\nP(1) P(1, 2)", "p(1) p(1,2)"),
        ("#define P(...) p(0 __VA_OPT__(,) __VA_ARGS__)\nP() P(1)", "p(0) p(0 , 1)"),
        ("#define MINUS -\n-MINUS-1", "- - -1"),
        ("#define SUM 1 \\\n + 2 // two\nSUM __LINE__", "1 + 2 3"),
        ("#define N 1\nN\n#undef N\nN\n#define N 2\nN", "1 N 2"),
        ("#define ID(x) x\nID(0xe)+1 ID(size)+1", "0xe +1 size+1"),
        ("split_na\\\nme +\\\n= 1\\\n0;", "split_name += 10 ;"),
        ("enum { A };\nmain() {}", "enum { A }; int main() {}"),
        ("__COUNTER__ __COUNTER__", "0 1"),
        ("#line 40 \"other.y\"\n__LINE__ __FILE__", "40 \"other.y\""),
        ("#define N 1\n#pragma push_macro(\"N\")\n#undef N\nN\n#pragma pop_macro(\"N\")\nN", "N 1"),
    ] {
        assert_eq!(expanded(source), expected, "in {source}");
    }
}

#[test]
fn conditions() {
    for (condition, holds) in [
        ("2 + 3 * 4 == 14 && !(1 << 2 != 4)", true),
        ("defined N && defined(TWICE) && !defined M", true),
        ("TWICE(N) == 6", true),
        ("UNKNOWN", false),
        ("-1 < 0u", false),
        ("0 && 1 / 0", false),
        ("1 ? 0 : 1 / 0", false),
        ("'a' == 97 and not 0", true),
        ("INT_MAX == 0x7fffffff && defined(__cplusplus)", true),
        ("__has_include(<stdio.h>) && !__has_include(\"absent.h\")", true),
    ] {
        let source =
            format!("#define N 3\n#define TWICE(x) (2 * x)\n#if {condition}\nyes\n#else\nno\n#endif");
        assert_eq!(expanded(&source), if holds { "yes" } else { "no" }, "in {condition}");
    }
    let nested = "#if 0\n#if 1\nit's off\n#else\n#error no\n#endif\n#elif 1\none\n#elif 1 / 0\ntwo\n#endif";
    assert_eq!(expanded(nested), "one");
}

#[test]
fn macros_stand_for_statements_loop_heads_and_declarations() {
    assert_bodies(
        "#define EACH(i, n) for (int i = 0; i < n; i++)\n#define BUMP(x) do { x++; } while (0)\n\
         #define INT int\n#define OMP _Pragma(\"omp simd\")\nint a;",
        &[
            ("EACH(k, 2) a;", "For(k: <Int> = 0, (< $k 2), ($k ++), a)"),
            ("if (a) BUMP(a); else a;", "if(a, Do(_, 0, _, {(a ++)}), a)"),
            ("(INT)-a;", "(cast <Int> (- a))"),
            (
                "#pragma omp parallel for reduction(+ : a)\nfor (;;) OMP for (;;) ;",
                "For(_, _, _, For(_, _, _, _))",
            ),
        ],
    );
    assert_eq!(
        items("#define FIELDS(X) X(a) X(b)\n#define D(n) int n;\nstruct S { FIELDS(D) };"),
        ["record S {a: <Int>, b: <Int>}"]
    );
}

#[test]
fn defines_and_the_target_choose_branches() {
    let source = "#if LEVEL > 1\nint high;\n#endif\n#ifdef __SSE2__\nint sse;\n#elif defined __aarch64__\nint arm;\n#endif";
    for (triple, expected) in
        [("x86_64-unknown-linux-gnu", "sse: <Int>"), ("aarch64-unknown-linux-gnu", "arm: <Int>")]
    {
        let (target, defines) = (Target::from_triple(triple).unwrap(), vec![("LEVEL".into(), "2".into())]);
        let options = Options { target, defines, ..Options::default() };
        assert_eq!(
            read_all(MemoryHost::default().with("a.moot", source), &options).items,
            ["high: <Int>", expected]
        );
    }
}

#[test]
fn the_cpp_compiler_is_asked_about_its_own_macros() {
    use moot_syntax::headers::{Consulting, Digest, condense};
    struct Asked(MemoryHost, usize);
    impl Host for Asked {
        fn read(&mut self, path: &Path) -> std::io::Result<Contents> {
            self.0.read(path)
        }
        fn consulting(&self) -> Consulting {
            Consulting::Always
        }
        fn read_headers(&mut self, _: &str) -> Result<std::sync::Arc<Digest>, String> {
            self.1 += 1;
            Ok(Digest::parse(&condense("# 0 \"<built-in>\"\n#define __WIDE__ 512\n")).into())
        }
    }
    for (condition, count, questions) in [("__WIDE__ == 512 && !defined __NARROW__", 1, 1), ("1 > 2", 0, 0)] {
        let mut host =
            Asked(MemoryHost::default().with("a.moot", format!("#if {condition}\nint x;\n#endif")), 0);
        assert_eq!(read_from(&["a.moot".into()], &Options::default(), &mut host).items.len(), count);
        assert_eq!(host.1, questions);
    }
}

#[test]
fn a_file_joins_once_and_hands_on_its_macros() {
    let mut host = MemoryHost::default()
        .with(
            "src/a.moot",
            "#include \"b.moot\"\n#include \"../src/b.moot\"\n#include <c.moot>\nint a[N + M];",
        )
        .with("src/b.moot", "#include \"a.moot\"\n#define N 1\nint b;")
        .with("more/c.moot", "#define M 2\nint c;");
    let options = Options { include_dirs: vec!["more".into()], ..Options::default() };
    assert_eq!(
        read_from(&["src/a.moot".into()], &options, &mut host).items,
        ["a: <Int[(+ 1 2)]>", "b: <Int>", "c: <Int>"]
    );
}

#[test]
fn a_local_header_answers_conditionals_and_a_list_is_pasted() {
    let host = MemoryHost::default()
        .with("a.moot", "#include \"config.h\"\n#define X(n) int n;\n#if FAST\nstruct S {\n#include \"fields.inc\"\n};\n#endif")
        .with("config.h", "#pragma once\nclass Skipped {};\n#define FAST 1")
        .with("fields.inc", "X(a)\nX(b)");
    assert_eq!(read_all(host, &Options::default()).items, ["record S {a: <Int>, b: <Int>}"]);
}

#[test]
fn a_macro_that_an_included_file_cannot_see_is_an_error() {
    let host = MemoryHost::default()
        .with("a.moot", "#define FAST\n#include \"b.moot\"")
        .with("b.moot", "#ifdef FAST\nint fast;\n#endif");
    let faults = read_all(host, &Options::default()).faults;
    assert!(matches!(&faults[..], [one] if one.starts_with("2:1: b.moot tests `FAST`")), "{faults:?}");
}

#[test]
fn faults_point_at_what_was_written() {
    assert_faults(&[
        ("#if 1\nint x;", "1:1: this conditional has no `#endif`"),
        ("#endif", "1:1: `#endif` has no `#if` before it"),
        ("#if 0\n#else\n#elif 1\n#endif", "3:1: `#elif` cannot follow `#else`"),
        ("#if 1 +\n#endif", "1:1: expected a value at the end of the condition"),
        ("#if 1 / 0\n#endif", "1:1: the condition divides by zero or shifts too far"),
        ("#defin X", "1:1: `#defin` is not a directive"),
        ("#define F(a, a)", "1:1: the macro has two parameters named `a`"),
        ("#error too old", "1:1: #error too old"),
        (
            "#include \"absent.moot\"",
            "1:1: cannot find `absent.moot` beside this file or in an include folder",
        ),
        (
            "#include <moot/vex.moot>",
            "1:1: the library has no part `vex.moot`: did you mean <moot/vec.moot>?",
        ),
        ("#define F(a) a\nint x = F(1, 2);", "2:9: the macro `F` takes 1 argument, not 2"),
        (
            "#define F(a) a\nint x = F(1;",
            "2:9: the macro `F` is given arguments that never end: expected `)`",
        ),
        ("#define J(a, b) a##b\nint x = J(+, 1);", "2:9: pasting `+` and `1` gives no single token"),
        (
            "#define F(a) (a + a)\nint x = F(\n  1 + 09) + 0x;",
            "3:7: `09` is not a number: a leading 0 makes it octal, with digits 0 to 7\n3:13: `0x` is not a number: it has no digits",
        ),
        (
            "#define LET any+\nvoid f() { LET x = 1; }",
            "2:12: a macro's body is not MOOT, so it cannot use `+` on a type: write a function",
        ),
    ]);
}
