//! Forms that read one way if a name is a type and another if it is a value.

use super::{assert_bodies, assert_faults, items, read_all};
use moot_syntax::Options;
use moot_syntax::source::MemoryHost;

const CONTEXT: &str = "typedef int T; struct Box { int v; }; int a, b, c, *p; int f(int);";

#[test]
fn a_declaration_or_an_expression() {
    assert_bodies(
        CONTEXT,
        &[
            ("T * x;", "x: <T*>"),
            ("a * b;", "(* a b)"),
            ("T & x = a;", "x: <T&> = a"),
            ("a & b;", "(& a b)"),
            ("T + x;", "x: <T+>"),
            ("a + b;", "(+ a b)"),
            ("T + * x = p;", "x: <T+*> = p"),
            ("a + * p;", "(+ a (* p))"),
            ("T * x, y;", "x: <T*>, y: <T>"),
            ("a * b, c;", "(, (* a b) c)"),
            ("T (x);", "x: <T>"),
            ("f (a);", "(call f a)"),
            ("T (*x)[2];", "x: <T[2]*>"),
            ("f (*p)[2];", "([] (call f (* p)) 2)"),
            ("T (*x)(T);", "x: <T(_: <T>)*>"),
            ("f (*p)(a);", "(call (call f (* p)) a)"),
            ("T x(a);", "x: <T> = (make a)"),
            ("T x(T);", "_"),
            ("T(a) + 1;", "(+ (make <T> a) 1)"),
            ("for (T * x = p; ;) ;", "For(x: <T*> = p, _, _, _)"),
            ("for (a * b; ;) ;", "For((* a b), _, _, _)"),
        ],
    );
}

#[test]
fn a_cast_or_parentheses() {
    assert_bodies(
        CONTEXT,
        &[
            ("(T)-a * 2;", "(* (cast <T> (- a)) 2)"),
            ("(b)-a * 2;", "(- b (* a 2))"),
            ("c * (T)-a;", "(* c (cast <T> (- a)))"),
            ("c * (b)-a;", "(- (* c b) a)"),
            ("(T)*p + 1;", "(+ (cast <T> (* p)) 1)"),
            ("(T)&a == b;", "(== (cast <T> (& a)) b)"),
            ("(c)&a == b;", "(& c (== a b))"),
            ("(T)(p)[0];", "(cast <T> ([] p 0))"),
            ("(f)(a)[p];", "([] (call f a) p)"),
            ("(T)(T)-a;", "(cast <T> (cast <T> (- a)))"),
            ("(T)(a)-b;", "(- (cast <T> a) b)"),
            ("(T)++a;", "(cast <T> (++ a))"),
            ("(a)++ + b;", "(+ (a ++) b)"),
            ("(Box+)+a;", "(cast <Box+> (+ a))"),
            ("(size_t)-1 / 2;", "(/ (cast <size_t> (- 1)) 2)"),
            ("(T){1} + 2;", "(+ <T>{1} 2)"),
        ],
    );
}

#[test]
fn the_operand_of_sizeof() {
    assert_bodies(
        CONTEXT,
        &[
            ("sizeof(T) * a;", "(* (sizeof <T>) a)"),
            ("sizeof(b) * a;", "(* (sizeof b) a)"),
            ("sizeof(int) - 1;", "(- (sizeof <Int>) 1)"),
            ("sizeof(T *) & a;", "(& (sizeof <T*>) a)"),
            ("sizeof(T[2]);", "(sizeof <T[2]>)"),
            ("sizeof(p[2]);", "(sizeof ([] p 2))"),
            ("sizeof(p)[2];", "(sizeof ([] p 2))"),
            ("sizeof(T){1};", "(sizeof <T>{1})"),
            ("sizeof *p * a;", "(* (sizeof (* p)) a)"),
            ("alignof(T) + 1;", "(+ (alignof <T>) 1)"),
            ("typeof(T *) x; typeof(a * b) y;", "x: <typeof(<T*>)>; y: <typeof((* a b))>"),
            ("typeof(T[2]) x; typeof(p[2]) y;", "x: <typeof(<T[2]>)>; y: <typeof(([] p 2))>"),
            ("typeof(T) x; typeof(a) y;", "x: <typeof(<T>)>; y: <typeof(a)>"),
        ],
    );
}

#[test]
fn an_instance_or_comparisons() {
    assert_bodies(
        CONTEXT,
        &[
            ("Box < T > x;", "x: <Box{<T>}>"),
            ("a < b > c;", "(> (< a b) c)"),
            ("Box<Box<T>> x;", "x: <Box{<Box{<T>}>}>"),
            ("a < b < c >> a;", "(< (< a b) (>> c a))"),
            ("Box<T> * x;", "x: <Box{<T>}*>"),
            ("a < b > * p;", "(> (< a b) (* p))"),
            ("f(a < b, c > (a));", "(call f (< a b) (> c a))"),
            ("a < 1 > (c);", "(> (< a 1) c)"),
            ("c = a < b ? c > a : 0;", "(= c (? (< a b) (> c a) 0))"),
            ("(Box<T>){1};", "<Box{<T>}>{1}"),
            ("Box<T>{1};", "<Box{<T>}>{1}"),
            ("Box<Box<T>>x={};", "x: <Box{<Box{<T>}>}> = {}"),
            ("c = static_cast<T>(a) * b;", "(= c (* (static_cast <T> a) b))"),
        ],
    );
}

#[test]
fn the_innermost_declaration_decides() {
    assert_bodies(
        CONTEXT,
        &[
            ("{ int T; T * a; } T * x;", "{T: <Int>; (* $T a)}; x: <T*>"),
            ("T T = (T)-1;", "T: <T> = (- $T 1)"),
            ("typedef int a; a * b; (a)-c;", "typedef a: <Int>; b: <$a*>; (cast <$a> (- c))"),
            ("for (int T = 0; ;) T * a; T * x;", "For(T: <Int> = 0, _, _, (* $T a)); x: <T*>"),
            ("enum { T }; (T)-a;", "_; (- $T a)"),
            ("struct a { int v; }; a * b;", "_; b: <record a*>"),
            ("T (Box); Box * a;", "Box: <T>; (* $Box a)"),
            ("Box x; x.T * a; T: goto T;", "x: <Box>; (* $x.T a); (label) Goto to `T:`"),
        ],
    );
    assert_eq!(
        items("typedef int T; int f(int T) { return (T)-1; }")[1],
        "f(T: <Int>): <Int> {return (- $T 1)}"
    );
}

#[test]
fn a_parameter_in_parentheses_or_a_function_type() {
    let items = items("typedef int T; void f(int (x), int (T), T (*g)(T));");
    assert_eq!(items[1], "f(x: <Int>, _: <Int(_: <T>)>, g: <T(_: <T>)*>): <Void>");
}

#[test]
fn the_new_words_name_variables_too() {
    assert_bodies(
        "int any, defer, distinct, check, protocoltype, *p;",
        &[
            ("any + check;", "(+ any check)"),
            ("any+ x = any + 1;", "x: <any+> = (+ any 1)"),
            ("any * distinct;", "(* any distinct)"),
            ("defer = 1; defer++; defer * check;", "(= defer 1); (defer ++); (* defer check)"),
            ("defer check++;", "defer (check ++)"),
            ("check < protocoltype;", "(< check protocoltype)"),
            ("goto defer; defer: ;", "Goto to `defer:`; (label) _"),
        ],
    );
    assert_bodies(
        "int *p;",
        &[("defer *p = 0;", "defer (= (* p) 0)"), ("defer (*p)++;", "defer ((* p) ++)")],
    );
}

#[test]
fn a_type_may_be_declared_later_or_elsewhere() {
    let host = MemoryHost::default()
        .with("a.moot", "int f(int x) { return (Late)-x + (Hidden)-x; } static int Hidden;")
        .with("b.moot", "typedef int Late, Hidden; int g(int x) { return (Hidden)-x; }");
    let items = read_all(host, &Options::default()).items;
    assert_eq!(items[0], "f(x: <Int>): <Int> {return (- (+ (cast <Late> (- $x)) Hidden) $x)}");
    assert_eq!(items[4], "g(x: <Int>): <Int> {return (cast <Hidden> (- $x))}");
}

#[test]
fn a_misused_name_does_not_unsettle_the_others() {
    assert_faults(&[
        (
            "typedef int T; int f(int a) {\n (T)-a; a = T; a * a;\n}",
            "2:13: expected a value, but `T` is a type here",
        ),
        ("int f(int a) {\n a * a; a b;\n}", "2:9: expected a type, but `a` is a value here"),
    ]);
}
