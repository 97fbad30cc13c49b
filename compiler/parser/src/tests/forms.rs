//! Declarations and statements, and the faults that lowering finds in them.

use super::{assert_bodies, assert_faults, items};
use moot_syntax::Options;
use moot_syntax::preprocess::prelude;

#[test]
fn declarators_apply_from_the_specifier_outwards() {
    for (source, expected) in [
        ("int *(*x)[3];", "x: <Int*[3]*>"),
        (
            "const char *const x[] = {\"a\" \"b\", [2] = 0,};",
            "x: <const Char*const[]> = {\"a\" \"b\", [2] = 0}",
        ),
        ("void (*on(int n, void (*h)(int)))(int);", "on(n: <Int>, h: <Void(_: <Int>)*>): <Void(_: <Int>)*>"),
        ("int f(void), g(const char *, ...);", "f(): <Int>|g(_: <const Char*> ...): <Int>"),
        ("long static unsigned const long x;", "x: <const UnsignedLongLong>"),
        ("short typedef Small, *Many;", "typedef Small: <Short>|typedef Many: <Short*>"),
        ("int *__attribute__((unused)) __restrict x;", "x: <Int*>"),
        ("void f(int a[static 3], int b[const]);", "f(a: <Int[3]>, b: <Int[]>): <Void>"),
        (
            "struct S { int a : 3, : 0; union { int b; }; };",
            "record S {a: <Int> :3, _: <Int> :0, _: <record _>}|record _ {b: <Int>}",
        ),
        ("extern \"C\" { double f(double); }", "f(_: <Double>): <Double>"),
        ("bool operator <= (any+ a, auto &b);", "operator<=(a: <any+>, b: <any+&>): <Bool>"),
        ("export distinct typedef Map<int K, char *V> M;", "typedef M: <Map{<Int> for K, <Char*> for V}>"),
    ] {
        assert_eq!(items(source).join("|"), expected);
    }
}

#[test]
fn statements() {
    assert_bodies(
        "int a, b;",
        &[
            ("if (a) if (b) a; else b;", "if(a, if(b, a, b), _)"),
            ("do a; while (b);", "Do(_, b, _, a)"),
            (
                "switch (a) { case a ? 1 : 2: default: break; }",
                "switch(a, {(case (? a 1 2)) (default) Break to `}`})",
            ),
            ("for (any+ &x : a) x;", "each(x: <any+&>, a, $x)"),
            ("a = [^int]b + 1;", "(= a (+ (weaken <Int> b) 1))"),
            ("a+++b; a---b;", "(+ (a ++) b); (- (a --) b)"),
            ("a = not a and b bitor a;", "(= a (&& (! a) (| b a)))"),
            ("int x<:1:> = <%0%>;", "x: <Int[1]> = {0}"),
            ("operator+(a, b);", "(call operator+ a b)"),
        ],
    );
}

#[test]
fn each_jump_knows_where_it_goes() {
    assert_bodies(
        "int a, b;",
        &[
            ("while (a) { break; } b;", "While(_, a, _, {Break to `b;`}); b"),
            ("for (;;) { switch (a) continue; }", "For(_, _, _, {switch(a, Continue to `{`)})"),
            ("{ defer a; goto out; } out: ;", "{defer a; Goto to `out:`}; (label) _"),
            ("goto *&&out; out: ;", "(goto label); (label) _"),
        ],
    );
}

#[test]
fn faults_of_form() {
    assert_faults(&[
        ("void f() { break; }", "1:12: `break` is not inside a loop or a `switch`"),
        ("void f() { goto x; int y = 1; x: ; }", "1:17: the jump bypasses a variable's initialisation"),
        ("void f() { defer { return; } }", "1:20: a jump cannot leave a deferred statement"),
        ("void f() { goto x; }", "1:17: unknown label `x`"),
        ("void f(int x) { int x; }", "1:21: duplicate definition: `x` is already declared in this block"),
        ("long float x;", "1:1: expected one type, found `long float`"),
        ("int x = 1.5e;", "1:9: `1.5e` is not a number: its exponent has no digits"),
        ("char c = '';", "1:10: a character literal cannot be empty"),
        ("int new;", "1:5: `new` is a keyword of C++, so it cannot be a name"),
        (
            "struct S { int f(); };",
            "1:16: a struct has no methods: write a function outside it, or a C++ class in a header",
        ),
    ]);
}

#[test]
fn every_name_of_the_c_library_is_declared() {
    let uses: String = prelude::names().map(|name| format!("sizeof({name});")).collect();
    let source = prelude::source_for(prelude::names(), &Options::default().target, &Default::default());
    assert!(items(source).len() >= prelude::names().count());
    assert_eq!(items(format!("void f() {{ {uses} }}")).len(), 1);
}
