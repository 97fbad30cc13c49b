//! The CMake module under the settings that projects commonly have.

use crate::folder::{Folder, MOOT, checkout};

const VECTOR: &str = "#include <moot/vec.moot>\n\
    int first(int value) { Vec<int> v = {}; defer drop(v); push(v, value); return v[0]; }\n";

/// A configured and built project whose `CMakeLists.txt` ends in `commands`.
fn build(commands: &str, files: &[(&str, &str)], options: &str) -> Folder {
    let folder = Folder::with(files);
    let module = checkout().join("cmake/Moot.cmake");
    folder.write(
        "CMakeLists.txt",
        &format!(
            "cmake_minimum_required(VERSION 3.21)\nproject(test CXX)\ninclude({module:?})\n{commands}\n"
        ),
    );
    folder.script("configure", &format!("exec cmake -B build '-DMOOT_EXECUTABLE={MOOT}' {options}"));
    folder.run("sh", "configure").success();
    folder.run("cmake", "--build build").success();
    folder
}

fn output(folder: &Folder, program: &str) -> String {
    folder.run(folder.path("build").join(program), "").success()
}

#[test]
#[ignore = "needs cmake"]
fn exports_leave_a_library_whose_symbols_are_hidden() {
    let source = format!(
        "{VECTOR}struct Pair {{ int a, b; }};\nexport const Pair PAIR = {{1, 2}};\nexport typedef Vec<Pair> Pairs;\n\
         export int sum(Pair pair, const Pairs &more) {{ return first(pair.a) + pair.b + len(more); }}"
    );
    let main = "#include <cstdio>\n#include \"moot.h\"\nint main() { Pairs none = {}; printf(\"%d\", sum(PAIR, none)); }";
    let folder = build(
        "add_library(kernels SHARED)\nmoot_target_sources(kernels a.moot)\n\
         add_executable(app main.cpp)\ntarget_link_libraries(app PRIVATE kernels)",
        &[("a.moot", &source), ("main.cpp", main)],
        "-DCMAKE_CXX_VISIBILITY_PRESET=hidden -DCMAKE_INTERPROCEDURAL_OPTIMIZATION=ON",
    );
    assert_eq!(output(&folder, "app"), "3");
}

#[test]
#[ignore = "needs cmake"]
fn two_programs_stay_apart_in_a_unity_build() {
    let [one, two] = [("one", 1), ("two", 2)].map(|(name, value)| {
        format!(
            "{VECTOR}#define VALUE {value}\nint own = VALUE;\nexport int {name}() {{ return first(own); }}"
        )
    });
    let main = "#include <cstdio>\n#include \"moot.h\"\n#include \"second.h\"\n\
                int VALUE = 3;\nint main() { printf(\"%d%d%d\", one(), two(), VALUE); }";
    for options in ["", "-DCMAKE_BUILD_TYPE=Release"] {
        let folder = build(
            "add_executable(app)\nmoot_target_sources(app a.moot)\nmoot_target_sources(app b.moot NAME second)\n\
             target_sources(app PRIVATE main.cpp)",
            &[("a.moot", &one), ("b.moot", &two), ("main.cpp", main)],
            &format!("-DCMAKE_UNITY_BUILD=ON {options}"),
        );
        assert_eq!(output(&folder, "app"), "123");
    }
}

#[test]
#[ignore = "needs cmake and ninja"]
fn each_configuration_has_its_own_code_and_header() {
    let source = "#include \"own.h\"\n#ifdef NDEBUG\nstruct Cell { int a; };\n#else\nstruct Cell { int a, b; };\n#endif\n\
                  export int size(Cell cell) { return OWN * sizeof cell; }";
    let main =
        "#include <cstdio>\n#include \"moot.h\"\nint main() { printf(\"%zu %d\", sizeof(Cell), size({})); }";
    let folder = build(
        "add_executable(app main.cpp)\nmoot_target_sources(app a.moot)",
        &[("a.moot", source), ("own.h", "#define OWN 1\n"), ("main.cpp", main)],
        "-G 'Ninja Multi-Config' '-DCMAKE_CONFIGURATION_TYPES=Debug;Release' -DCMAKE_CROSS_CONFIGS=all \
         -DCMAKE_DEFAULT_CONFIGS=all -DCMAKE_UNITY_BUILD=ON",
    );
    assert_eq!([output(&folder, "Debug/app"), output(&folder, "Release/app")], ["8 8", "4 4"]);
    folder.write("own.h", "#define OWN 10\n");
    folder.run("cmake", "--build build").success();
    assert_eq!([output(&folder, "Debug/app"), output(&folder, "Release/app")], ["8 80", "4 40"]);
    assert!(!folder.run("cmake", "--build build").success().contains("MOOT"));
}

#[test]
#[ignore = "needs cmake"]
fn flags_count_wherever_they_are_set() {
    let source = format!(
        "{VECTOR}#if LATE && OF_TARGET && OF_FOLDER && __cplusplus == 201703L\nexport int answer() {{ return first(7); }}\n#endif"
    );
    let main =
        "#include <cstdio>\n#include \"moot.h\"\nint main() { printf(\"%ld %d\", __cplusplus, answer()); }";
    let folder = build(
        "add_executable(app main.cpp)\nmoot_target_sources(app a.moot)\n\
         string(APPEND CMAKE_CXX_FLAGS \" -DLATE\")\nadd_definitions(-DOF_FOLDER)\n\
         set_target_properties(app PROPERTIES COMPILE_FLAGS -DOF_TARGET)\n\
         target_compile_options(app PRIVATE -std=c++11)",
        &[("a.moot", &source), ("main.cpp", main)],
        "",
    );
    assert_eq!(output(&folder, "app"), "201103 7");
}

#[test]
#[cfg(all(target_os = "linux", target_arch = "x86_64"))]
#[ignore = "needs cmake, g++-aarch64-linux-gnu and qemu-user"]
fn a_cross_build_reads_the_headers_of_its_sysroot() {
    let toolchain = "set(CMAKE_SYSTEM_NAME Linux)\nset(CMAKE_CXX_COMPILER aarch64-linux-gnu-g++)\n\
                     set(CMAKE_SYSROOT_COMPILE ${CMAKE_CURRENT_LIST_DIR}/root)";
    let source = "#include <board.h>\n#if PINS == 40 && CHAR_MIN == 0\n\
                  any+ twice(any+ x) { return x + x; }\nint main() { printf(\"%d\", twice(pins())); }\n#endif";
    let header = "#define PINS 40\nstatic inline int pins(void) { return PINS; }\n";
    let folder = build(
        "add_executable(app)\nmoot_target_sources(app a.moot)",
        &[("a.moot", source), ("root/usr/include/board.h", header), ("board.cmake", toolchain)],
        "--toolchain board.cmake",
    );
    assert_eq!(folder.run("qemu-aarch64", "-L /usr/aarch64-linux-gnu build/app").success(), "80");
}
