//! The CMake module, and the example that uses it.

use crate::folder::{Folder, MOOT, Outcome, checkout};

const HEAT: &str = "float  total heat 1000.0, peak 39.869\ndouble total heat 1000.0, peak 39.869\n";

const PROJECT: &str = "cmake_minimum_required(VERSION 3.21)
project(test LANGUAGES C CXX)
include(Moot)
add_library(kernels STATIC)
moot_target_sources(kernels sources NAME kernels SYMBOL_PREFIX k_)
target_include_directories(kernels PRIVATE include)
target_compile_definitions(kernels PRIVATE \"TEXT=\\\"two words\\\"\")
target_compile_options(kernels PRIVATE $<$<COMPILE_LANGUAGE:CXX>:-DBASE=100>)
add_executable(program main.c)
target_link_libraries(program PRIVATE kernels)
";

const SOURCE: &str = "#include <part.moot>
int pick(any+ x) { return 1; }
#if defined(NDEBUG) && BASE == 100
export int answer() { return BASE + part() + pick(strlen(TEXT)); }
#endif
";

#[test]
#[ignore = "needs cmake and ninja"]
fn ninja_rebuilds_what_an_edit_reaches() {
    edits_take_effect("Ninja");
}

#[test]
#[ignore = "needs cmake and make"]
fn make_rebuilds_what_an_edit_reaches() {
    edits_take_effect("Unix Makefiles");
}

#[test]
#[ignore = "needs cmake"]
fn conditionals_see_what_cmake_gives_the_compiler() {
    let source = "#if __cplusplus > 201703L\n#define YEAR 20\n#else\n#define YEAR 17\n#endif\n\
                  #ifdef __STRICT_ANSI__\n#define STRICT 1\n#else\n#define STRICT 0\n#endif\n\
                  #ifndef WRAPPED\n#define WRAPPED 0\n#endif\n\
                  int main() { printf(\"%d %d %d\", YEAR, STRICT, WRAPPED); }";
    let settings = [
        ("", "c++", "17 0 0"),
        ("set_target_properties(app PROPERTIES CXX_STANDARD 20 CXX_EXTENSIONS OFF)", "c++", "20 1 0"),
        ("target_compile_features(app PRIVATE cxx_std_20)", "env c++ -DWRAPPED=1", "20 0 1"),
    ];
    for (setting, compiler, expected) in settings {
        let project = format!(
            "cmake_minimum_required(VERSION 3.21)\nproject(test CXX)\ninclude({}/cmake/Moot.cmake)\n\
             add_executable(app)\nmoot_target_sources(app main.moot)\n{setting}\n",
            checkout().display()
        );
        let folder = Folder::with(&[("CMakeLists.txt", &project), ("main.moot", source)]);
        Outcome::of(
            folder.command("cmake", &format!("-B build -DMOOT_EXECUTABLE={MOOT}")).env("CXX", compiler),
        )
        .success();
        folder.run("cmake", "--build build").success();
        assert_eq!(folder.run(folder.path("build/app"), "").success(), expected, "{setting}");
    }
}

fn edits_take_effect(generator: &str) {
    let folder = Folder::with(&[
        ("my projé/CMakeLists.txt", PROJECT),
        ("my projé/sources/a.moot", SOURCE),
        ("my projé/include/part.moot", "int part() { return 10; }"),
        ("my projé/main.c", "#include \"kernels.h\"\nint main(void) { return answer(); }"),
    ]);
    let mut cmake = folder.command("cmake", "-DCMAKE_BUILD_TYPE=Release");
    cmake.args(["-G", generator, "-S", "my projé", "-B", "my build", &format!("-DMOOT_EXECUTABLE={MOOT}")]);
    Outcome::of(cmake.arg(format!("-DCMAKE_MODULE_PATH={}", checkout().join("cmake").display()))).success();
    let try_build = || Outcome::of(folder.command("cmake", "--build").arg("my build"));
    let build = |expected| {
        let log = try_build().success();
        folder.run(folder.path("my build/program"), "").expect(expected, &[]);
        log
    };
    assert!(build(111).contains("main.c"));
    assert!(!build(111).contains("MOOT"));

    folder.write("my projé/include/part.moot", "int part() { return 20; }");
    assert!(!build(121).contains("main.c"));
    folder.write("my projé/sources/new/b.moot", "int pick(size_t x) { return x; }");
    build(129);
    std::fs::remove_dir_all(folder.path("my projé/sources/new")).unwrap();
    build(121);

    folder.write("my projé/include/part.moot", "int part() { return absent; }");
    let failed = try_build();
    assert!(failed.status != Some(0) && (failed.output + &failed.messages).contains("part.moot:1:21"));
}

#[test]
#[ignore = "needs cmake and OpenMP"]
fn the_example_runs_without_mpi() {
    let folder = build_example("-DCMAKE_DISABLE_FIND_PACKAGE_MPI=ON");
    assert_eq!(folder.run(folder.path("heat"), "").success(), format!("processes: 1\n{HEAT}"));
    assert!(folder.run("nm", "heat").success().contains("GOMP_parallel"));
}

#[test]
#[ignore = "needs cmake and Open MPI"]
fn the_example_gives_the_same_across_processes() {
    let folder = build_example("");
    // Every process is on this machine, and talks through shared memory and the loopback device only.
    let local = "--host localhost:3 --mca pml ob1 --mca btl self,vader --mca oob_tcp_if_include lo";
    let mut mpirun =
        folder.command("mpirun", &format!("{local} --allow-run-as-root --oversubscribe -n 3 ./heat"));
    assert_eq!(Outcome::of(mpirun.env("OMP_NUM_THREADS", "1")).success(), format!("processes: 3\n{HEAT}"));
}

fn build_example(option: &str) -> Folder {
    let folder = Folder::with(&[]);
    let mut cmake = folder.command("cmake", &format!("-DCMAKE_BUILD_TYPE=Release {option}"));
    cmake.arg("-DCMAKE_CXX_FLAGS=-Wall -Wextra -Werror");
    Outcome::of(cmake.arg(format!("-DMOOT_EXECUTABLE={MOOT}")).arg(checkout().join("examples/heat")))
        .success();
    folder.run("cmake", "--build .").success();
    folder
}
