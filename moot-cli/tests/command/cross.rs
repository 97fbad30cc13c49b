//! Programs compiled for aarch64 and run under QEMU.

use crate::folder::{Folder, MOOT, Outcome, checkout};

const QEMU: &str = "qemu-aarch64";
const LIBRARIES: &str = "-L /usr/aarch64-linux-gnu";

#[test]
#[ignore = "needs g++-aarch64-linux-gnu and qemu-user"]
fn types_and_macros_are_the_targets() {
    let source = "#if defined(__aarch64__) && defined(__ARM_NEON) && CHAR_MIN == 0\n\
                  int main() { char c = -1; printf(\"%d\", c); }\n#endif\n";
    let folder = Folder::with(&[("a.moot", source)]);
    folder.moot("build a.moot --target aarch64-unknown-linux-gnu -o built").success();
    folder.moot("emit a.moot --target aarch64-linux-gnu -o a.cpp").success();
    folder.run("aarch64-linux-gnu-g++", "-std=c++17 a.cpp -o emitted").success();
    for program in ["built", "emitted"] {
        assert_eq!(folder.run(QEMU, &format!("{LIBRARIES} {program}")).success(), "255");
    }
}

#[test]
#[ignore = "needs g++-aarch64-linux-gnu and qemu-user"]
fn the_library_passes_its_tests() {
    let (folder, tests) = (Folder::with(&[]), checkout().join("tests/library"));
    let mut programs: Vec<_> = std::fs::read_dir(&tests).unwrap().map(|it| it.unwrap().path()).collect();
    programs.retain(|it| std::fs::read_to_string(it).unwrap().contains("int main("));
    assert!(programs.len() > 5, "{programs:?}");
    for program in programs {
        Outcome::of(folder.command(MOOT, "emit --target aarch64-linux-gnu -o a.cpp").arg(&program)).success();
        folder.run("aarch64-linux-gnu-g++", "-std=c++17 -O1 -Wall -Wextra -Werror a.cpp -o a").success();
        let outcome = folder.run(QEMU, &format!("{LIBRARIES} a"));
        assert!(outcome.status == Some(0) && outcome.messages.is_empty(), "{program:?}: {outcome:?}");
    }
}
