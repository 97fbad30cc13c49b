//! The command under the compilers, flags and build tools that a user may have.

use crate::folder::{Folder, MOOT, Outcome};

#[test]
fn an_older_standard_holds_only_for_the_users_files() {
    let source = "#include <moot/vec.moot>\nextern \"C\" long year();\n\
                  int main() { Vec<long> v = vec_of({year(), __cplusplus}); printf(\"%ld %ld\", v[0], v[1]); drop(v); }";
    let folder =
        Folder::with(&[("a.moot", source), ("a.cpp", "extern \"C\" long year() { return __cplusplus; }")]);
    let mut run = folder.command(MOOT, "run --debug a.moot a.cpp");
    assert_eq!(Outcome::of(run.env("CXXFLAGS", "-std=c++14")).success(), "201402 201703");
}

#[test]
#[ignore = "needs clang and its OpenMP library"]
fn openmp_works_with_a_clang_that_refuses_the_flag_as_apples_does() {
    let source = "extern \"C\" int in_c();\nint main() {\n  int threads = 0;\n\
                  #pragma omp parallel num_threads(3) reduction(+ : threads)\n  threads += in_c();\n  return threads;\n}";
    let folder = Folder::with(&[("a.moot", source), ("a.c", "int in_c(void) { return _OPENMP > 0; }")]);
    folder.script(
        "apple",
        "for word; do [ \"$word\" = -fopenmp ] && [ \"$last\" != -Xpreprocessor ] && exit 1; last=$word; done\n\
         exec clang++ \"$@\"",
    );
    // Debian keeps the library where only `-fopenmp` makes Clang look.
    let resources = folder.run("clang++", "-print-resource-dir").success();
    let libraries = format!("-L {}/../..", resources.trim_end());
    folder.moot(&format!("run --openmp --cxx ./apple a.moot a.c {libraries}")).expect(3, &[]);
}

#[test]
#[ignore = "needs make"]
fn make_gets_its_tokens_back_from_an_interrupted_build() {
    let makefile = format!("all:\n\t+'{MOOT}' build -j 4 --cxx ./slow a.moot a.cpp b.cpp -o a\n");
    let folder =
        Folder::with(&[("Makefile", &makefile), ("a.moot", "int main() {}"), ("a.cpp", ""), ("b.cpp", "")]);
    // The second compiler runs on a token, while the first is still at work.
    folder.script(
        "slow",
        "case $* in *-MD*) mkdir first || kill -TERM $PPID; sleep 2; exit 1;; esac\nexec c++ \"$@\"",
    );
    // When it ends, Make counts its tokens and complains of any that are missing.
    let outcome = Outcome::of(folder.command("make", "-j4").env("LC_ALL", "C")).expect(2, &["Terminated"]);
    assert!(!outcome.messages.contains("jobserver"), "{}", outcome.messages);
}
