//! C that a C++ compiler would reject draws MOOT's own error, at the faulty text.

mod support;

use support::*;

/// A body of `main` with `@` before the place of the error, and a part of the message.
const CASES: &[(&str, &str)] = &[
    ("enum { A = @INT_MAX + 1 };", "overflows"),
    ("enum { A = 1 + (@-INT_MIN) };", "overflows"),
    ("enum { A = @2 << 31 };", "overflows"),
    ("enum { A = @~0 << 4 };", "shifts a negative value"),
    ("enum { A = @1 >> 32 };", "shifts by a count"),
    ("switch (0) { case @1 / 0:; }", "divides by zero"),
    ("int x; switch (0) { case @(long)&x:; }", "known only at run time"),
    ("switch (0) { case 1 ... 3: case @2:; }", "`case 2` twice"),
    ("switch (0) { case 2: case @1 ... 3:; }", "`case 2` twice"),
    ("int n = 2; static int @a[n];", "a `static` array cannot have"),
    ("int n = 2, a[n][n]; auto p = @a;", "an inferred type cannot have"),
    ("int n = 2, a[n][n]; take(@a);", "an inferred type cannot have"),
    ("int n = 2; @(int[n]){1};", "a compound literal cannot have"),
    ("} void f(int n, @int a[n][n]) {", "a parameter cannot have"),
    ("int n = 2; goto @end; int a[n + 1]; end:;", "bypasses"),
    ("char a[@1L << 62][8];", "too large"),
    ("struct S { int n, d[]; } s = {1, @{2}};", "only in a `static` or global"),
    ("struct S { int n, d[]; }; struct T { S @s; int k; };", "must be the last field"),
    ("union U { int n, @d[]; };", "must be the last field"),
    ("struct S *p = 0; @*p = *p;", "not defined"),
    ("struct S *p = 0; @p[0];", "has no size"),
    ("struct S *p = 0; printf(\"\", @*p);", "not defined"),
    ("struct S (*f)() = 0; @f();", "not defined"),
    ("int (*p)[] = 0; @p++;", "not defined for"),
    ("volatile struct S { int a; } v = {}; S s = @v;", "`volatile` struct"),
    ("struct S { int a[1]; }; @S{}.a[0] = 1;", "temporary"),
    ("va_list a; @va_start(a, a);", "end in `...`"),
    ("va_list a; @va_copy(a);", "takes 2 arguments"),
    ("int n; va_arg(@n, int);", "expected va_list"),
    ("va_list a, b = @a;", "`va_copy`"),
    ("} void f(va_list a) { &@a;", "`va_copy`"),
    ("void (*p)(bool) = @assert;", "can only be called"),
    ("int x = 1; INT64_C(@x);", "takes a literal"),
    ("struct S { int a, b : 2; }; offsetof(S, @a.c);", "no field `c`"),
    ("struct S { int a, b : 2; }; offsetof(S, @b);", "bit-field"),
    ("int x = {@{1}};", "one pair of braces"),
    ("int s[] = @L\"a\";", "list in braces"),
    ("L\"a\" @u\"b\";", "different prefixes"),
    ("char &c = @*\"a\";", "string literal"),
    ("int x; @static_cast<char *>(&x);", "`static_cast` cannot"),
    ("const int x = 0; @reinterpret_cast<char *>(&x);", "`reinterpret_cast` cannot"),
    ("@const_cast<int>(1.5);", "`const_cast` cannot"),
    ("} constexpr void f() { int @x;", "`constexpr` function"),
    ("static @extern int x;", "only one"),
    ("extern int @x = 1;", "cannot have an initialiser"),
    ("void (*p)(int a, int @a);", "duplicate"),
    ("goto *@1.5;", "expected const void*"),
    ("void *p = &&@nowhere;", "unknown label"),
    ("here: defer {} @goto *&&here;", "`defer`"),
    ("int @restrict x;", "`restrict` needs a pointer"),
    ("void (*@restrict f)();", "`restrict` needs a pointer"),
    ("int a@[static 3];", "only a parameter's first brackets"),
    ("} void f(int a[3]@[const 3]) {", "only a parameter's first brackets"),
    ("int x, @&const r = x;", "a reference cannot be `const`"),
    ("struct S { int &r; } @s;", "nothing to refer to"),
    ("int x; struct S { int &a, &b; } s[] = {{x, x}, @{x}};", "nothing to refer to"),
    ("int x; struct S { int &a; } s[2] = @{{x}};", "nothing to refer to"),
    ("union U { int &@r; };", "cannot hold a reference"),
    ("struct S { @union { int S; }; };", "a field named `S`"),
    ("struct __attribute__((packed)) S { char c; int a; } s; int &r = @s.a;", "packed struct"),
    ("int n = 2, @a[n] = {1};", "an array with an initialiser cannot have"),
    ("int n = 2, a[n][n]; defer @a[0][0] = 1;", "a variable that `defer` uses"),
    ("int n = 2, a[n]; static_assert(@sizeof a == 8);", "known only at run time"),
    ("int n = 2; goto @end; typedef int T[n]; end:;", "bypasses"),
    ("defer { void *p = &&@end; } end:;", "each other's labels"),
    ("} extern \"C\" void f(int); extern \"C\" void @f(long); void g() {", "cannot be overloaded"),
    ("} constexpr void f() { @end:;", "cannot have labels"),
    ("} constexpr void f() { struct S { int a; } @s;", "needs an initialiser"),
    ("typedef @alignas(8) int T;", "cannot have `alignas`"),
    ("} @alignas(8) void f() {", "cannot have `alignas`"),
    ("struct @S { char a[1L << 62], b[1L << 62]; };", "too large"),
    ("constexpr volatile int n = 1; static int @a[n];", "a `static` array cannot have"),
    ("struct __attribute__((packed)) S { int a[2]; } s; for (int x : @s.a);", "packed struct"),
    ("sizeof(int)@.5;", "expected an operator"),
    ("int x; x = @{1} * 2;", "cannot be an operand"),
    ("} void @f()() {", "cannot return an array or a function"),
    ("} typedef int A[2]; A @f() {", "cannot return an array or a function"),
    ("} const int f() { return 1; } void g() { int (*p)() = @f;", "no definition of `f` has the type"),
    ("any+ @restrict x = 1;", "`restrict` needs a pointer"),
    ("} extern struct @S { int a; }; void f() {", "defined by a header"),
    ("} any+ &@f() {} void g() { f();", "nothing to refer to"),
    ("} struct S {}; volatile S @f() {", "cannot be a result"),
    ("int n = 2, a[n][n]; @typeof(a)+ b;", "an inferred type cannot have"),
    ("struct S {}; sizeof @S;", "type"),
    ("int a[(1, 2)] = {1, 2, @3};", "no room"),
    ("goto @end; int a[rand()]; end:;", "bypasses"),
    ("struct S { const int c; }; switch (0) { S s; @case 0:; }", "bypasses"),
    ("const volatile int &r = @3;", "a temporary value"),
    ("@_Atomic int n;", "C++ does not have"),
];

#[test]
fn moot_reports_it_first() {
    check_each(CASES, |(body, expected)| {
        let source = format!("void take(any+) {{}}\nint main() {{\n{}\n}}\n", body.replace('@', ""));
        let (said, column) = (messages(&analyse_text(&source)), 1 + body.find('@').unwrap());
        let mut lines = said.lines();
        let is_right = lines.next().is_some_and(|it| it.starts_with("error") && it.contains(expected))
            && lines.next().is_some_and(|it| it.ends_with(&format!("main.moot:3:{column}")));
        if is_right { Ok(()) } else { Err(said) }
    });
}

#[test]
fn a_fault_in_included_text_stands_at_its_include() {
    for (text, expected) in [("\n\n#pragma pack(1)\n", "`#pragma`"), ("#if 1\n#error stop\n#endif\n", "stop")]
    {
        let main = "int main() {\n#include \"list.def\"\n}\n";
        let said = messages(&analyse_files(&[("main.moot", main), ("list.def", text)]));
        assert!([expected, "main.moot:2:1", "in list.def"].iter().all(|it| said.contains(it)), "{said}");
    }
}
