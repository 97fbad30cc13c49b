//! Bad input fails the build with a clear message and no panic.

use crate::project::{Project, assert_mentions, succeed};

#[test]
fn independent_errors_are_all_reported_with_their_places() {
    let project = Project::answering("faulty");
    project.write("src/a.moot", "export int answer() {\n  return missing_one;\n}\n");
    project.write("src/b.moot", "int other() { return missing_two; }\n");
    assert_mentions(
        &project.failure(),
        &["src/a.moot:2:10", "missing_one", "src/b.moot:1:22", "missing_two"],
    );

    project.write("src/a.moot", "export int answer() { return other(); }\n");
    project.write("src/b.moot", "int other() { return 4; }\n");
    assert_eq!(project.run(), "4");
}

#[test]
fn a_package_without_moot_files_is_told_so() {
    let project = Project::answering("empty");
    project.write("target/a.moot", "");
    assert_mentions(&project.failure(), &["no `.moot` files in the package `empty`"]);
    project.build_script(".source(\"kernels\")");
    assert_mentions(&project.failure(), &["cannot read `kernels`"]);
}

#[test]
fn a_missing_compiler_is_named() {
    let mut project = Project::answering("no-compiler");
    project.write("src/a.moot", "export int answer() { return 1; }");
    project.set("CXX", "absent-c++");
    assert_mentions(&project.failure(), &["cannot find the C++ compiler `absent-c++`"]);
}

#[test]
fn an_error_in_foreign_code_points_at_the_moot_line() {
    let project = Project::answering("foreign-fault");
    project.write("src/a.h", "template <class T> int one(T) { return 1; }\n");
    project.write("src/a.moot", "#include \"a.h\"\nexport int answer() {\n  return one(1, 2);\n}\n");
    assert_mentions(&project.failure(), &["src/a.moot:3:", "could not compile the program"]);
}

#[test]
fn try_compile_returns_the_error_and_the_script_runs_again_after_a_fix() {
    let project = Project::new("survivor");
    project.write(
        "build.rs",
        r#"fn main() {
            let outcome = moot_build::Build::new().try_compile().map_err(|error| error.to_string());
            println!("cargo::rustc-env=OUTCOME={outcome:?}");
        }"#,
    );
    project.write("src/main.rs", "fn main() { println!(\"{}\", env!(\"OUTCOME\")); }");
    project.write("a.moot", "int f() { return nothing; }");
    assert_mentions(&project.run(), &["Err(", "a.moot:1:18"]);
    project.write("a.moot", "int f() { return 0; }");
    assert_eq!(project.run(), "Ok(())");
}

#[test]
fn warnings_of_both_compilers_show_in_cargo() {
    let project = Project::answering("warned");
    project.write("src/types.moot", "struct A { int a; }; struct B { int b; }; struct C { int a; int b; };");
    project.write("src/a.moot", "int f(A+ a) { return 1; }");
    project.write(
        "src/b.moot",
        "int f(B+ b) { return 2; }\nexport int answer() { int x = 1; return x == 1 & 2; }",
    );
    let messages = succeed(&mut project.cargo("build")).1;
    let warnings: Vec<_> = messages.lines().filter(|line| line.starts_with("warning: warned@")).collect();
    assert_mentions(&warnings.join("\n"), &["incomparable", "src/b.moot:2:", "parentheses"]);
}
