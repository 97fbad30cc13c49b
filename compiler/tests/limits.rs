//! Programs that are large or tangled in one way each. A typer that takes more than linear or
//! quadratic work on them would pass its limit on work, or never finish.

mod support;

use moot_compiler::Code;
use support::*;

/// The text for each number below `count`. `@` is the number, and `#` the next.
fn each(count: usize, template: &str) -> String {
    (0..count).map(|at| template.replace('@', &at.to_string()).replace('#', &(at + 1).to_string())).collect()
}

fn accepted(text: &str) -> String {
    emit(analyse_text(text)).unwrap()
}

fn refused_at_a_limit(text: &str) {
    let program = analyse_text(text);
    assert_eq!(program.diagnostics().iter().map(|it| it.code).collect::<Vec<_>>(), [Code::Limit]);
    assert!(messages(&program).contains("--> main.moot:"));
}

#[test]
fn a_sum_of_five_thousand_terms() {
    let cpp = accepted(&format!(
        "int main(int n, char **) {{ any+ sum = n{} + 0.5; return sum; }}",
        each(5000, " + @")
    ));
    assert!(cpp.contains("double sum"));
}

#[test]
fn a_chain_of_three_thousand_calls_carries_types_both_ways() {
    let chain = each(3000, "any+ step@(any+ &x) { return step#(x); }\n");
    let ends = "struct S { float f; };\nany+ step3000(any+ &x) { return x.f; }\nint main() { any+ s = {}; any+ got = step0(s); return got; }";
    assert!(accepted(&(chain + ends)).contains("S s = {}; float got"));
}

#[test]
fn results_that_all_need_one_another() {
    let calls = each(20, " + f@(n - 1)");
    let clique = each(19, &format!("auto f@(int n) {{ if (n < 0) return 0; return 0{}; }}\n", calls));
    let cpp = accepted(&format!(
        "{clique}auto f19(int n) {{ return f0(n) * 0.5; }}\nint main() {{ return f0(1); }}"
    ));
    assert!(cpp.contains("double f0") && cpp.contains("double f18") && !cpp.contains("int f"));

    let ring = each(
        100,
        "auto f#(int n) { if (n) return f@(n - 1); return g#(n); }\nauto g@(int n) { return f#(n); }\n",
    );
    let cpp = accepted(&format!(
        "{ring}auto f0(int n) {{ if (n) return g0(n); return 1L; }}\nauto g100(int) {{ return 1; }}\nint main() {{ return f0(1); }}"
    ));
    assert!(cpp.contains("long f100"));
}

#[test]
fn chains_of_variables_that_wait_for_one_another() {
    let widened = each(1500, "any+ v# = 0; v# = v# + v@;\n");
    assert!(
        accepted(&format!("int main() {{ any+ v0 = 1; v0 = v0 * 0.5;\n{widened}}}")).contains("double v1500")
    );
    let tied = each(1500, "typeof(v@) t@ = v@; any+ v# = 0; v# = t@;\n");
    assert!(
        accepted(&format!("void fill(long &x) {{ x = 1; }}\nint main() {{ any+ v0; fill(v0);\n{tied}}}"))
            .contains("long v1500")
    );
}

#[test]
fn constants_that_are_long_deep_or_endless() {
    let sum = each(5000, " + 0.5");
    assert!(messages(&analyse_text(&format!("static_assert(0{sum} != 2500);"))).contains("assertion failed"));
    accepted(&format!("constexpr double f(int n) {{ return f(n + 1){sum}; }}\nstatic_assert(f(0) > 0);"));
    let table = "constexpr int huge[1L << 40] = {};\nconstexpr int f(int n) { int a[1 << 30] = {}; a[n] = 1; return 1; }\n";
    accepted(&format!("{table}{}", each(2000, "static_assert(huge[1L << 39] + f(1 << 29) + @);\n")));
}

#[test]
fn structs_that_double_at_each_level() {
    let nested = each(40, "struct S# { S@ a, b; };\n");
    assert!(
        accepted(&format!("struct S0 {{ char c; }};\n{nested}int main() {{ S40 *p = 0; *p = *p; }}"))
            .contains("struct S40")
    );
    let mut exported = analyse_text(&format!("struct S0 {{ char c; }};\n{nested}export void f(S40 s) {{}}"));
    assert!(exported.rust_bindings(&Default::default()).contains("struct S40"));
    assert!(exported.header(&Default::default()).contains("struct S40"));
    let diamonds = each(40, "struct A@ : S@ {}; struct B@ : S@ {}; struct S# : A@, B@ {};\n");
    let calls = "struct X {};\nvoid f(X+ x) {}\nvoid f(S0+ s) {}\nint main() { f((S40){}); }";
    assert!(accepted(&format!("struct S0 {{}};\n{diamonds}{calls}")).contains("S40 s"));
}

#[test]
fn a_thousand_lookalikes_each_with_its_own_overload() {
    let (types, calls) =
        (each(1000, "struct S@ { int x; };\nint f(S@+ s) { return @; }\n"), each(1000, " + f((S@){})"));
    assert!(
        accepted(&format!("{types}int main() {{ return 0{calls}; }}")).contains("(S999 s) { return 999; }")
    );
}

#[test]
fn a_long_chain_of_protocols() {
    let chain = each(150, "protocoltype P# : P@;\nint F@(P@ x);\n");
    accepted(&format!(
        "protocoltype P0;\n{chain}<check P150 subsumed by P0>\n<check P0 not subsumed by P150>"
    ));
}

#[test]
fn ever_deeper_instances_are_refused() {
    let boxes = "parametertype A;\nstruct L { A a; };\nstruct R { A b; };\n";
    refused_at_a_limit(&format!(
        "{boxes}void f(any+ x) {{ f((L<typeof(x)>){{x}}); f((R<typeof(x)>){{x}}); }}\nint main() {{ f(1); }}"
    ));
    refused_at_a_limit(&format!(
        "{boxes}auto f(any+ x) {{ return f((L<typeof(x)>){{x}}) + 1; }}\nint main() {{ f(1); }}"
    ));
}

#[test]
fn too_many_instances_are_refused() {
    // Two calls make every permutation of the arguments.
    let (parameters, rest) = (each(12, ", any+ a#"), each(11, ", a#").replace(", a1,", ","));
    let body = format!("/*{}*/ f(a1{rest}, a12, a0); f(a1, a0{rest}, a12);", " ".repeat(5000));
    let (types, values) = (each(13, "struct S@ { int f@; };\n"), each(12, ", (S#){}"));
    refused_at_a_limit(&format!(
        "{types}void f(any+ a0{parameters}) {{ {body} }}\nint main() {{ f((S0){{}}{values}); }}"
    ));
}

#[test]
fn what_is_defined_by_itself_is_an_error_and_no_endless_recursion() {
    for text in [
        "struct A { A : 3; }; A a = {.x = 1};",
        "union U { struct { U : 1; }; };",
        "struct A { union { A a; }; }; A a = {1};",
        "export struct A { int x; A a; };",
        "struct A { B b; }; struct B { A a[2]; }; export void f(A *a) { *a = {{{1}}}; offsetof(A, x); }",
        "struct A : B {}; struct B : A {}; int f(A+ a); int main() { f((B){}); }",
        "distinct typedef T U; distinct typedef U T; T t;",
        "enum E { A = B, B = A };",
        "auto a = b; auto b = a;",
        "void f(typeof(f(0)) x) {}",
        "int main() { any+ x; x = &x; }",
    ] {
        assert!(messages(&analyse_text(text)).contains("--> main.moot:1:"), "{text}");
    }
}

/// A call with three dynamic arguments of so many members, whose general definition has this body.
fn triple_dispatch(members: usize, body: &str) -> String {
    format!(
        "{}dynamic D : any;\nint meet(const any+ &a, const any+ &b, const any+ &c) {{ {body} }}\n\
         int meet(S0, S0, S0) {{ return 0; }}\nint main() {{ D d = {{}}; return meet(d, d, d); }}",
        each(members, "struct S@ { int f@; };\n")
    )
}

#[test]
fn members_share_an_instance_where_its_parameter_is_unused() {
    for (body, instances) in [("return 0x5eed;", 1), ("return 0x5eed + sizeof b;", 20)] {
        assert_eq!(accepted(&triple_dispatch(20, body)).matches("0x5eed").count(), instances, "{body}");
    }
}

#[test]
fn too_many_combinations_of_members_are_refused() {
    let text = triple_dispatch(37, "return 1;");
    refused_at_a_limit(&text);
    assert!(messages(&analyse_text(&text)).contains("50653 combinations of members, and the limit is 50000"));
}
