//! The part of the example project's rebuild that is MOOT's own, compiled as cargo compiles build scripts.

use crate::measure::{cost, interleaved, write_file};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

fn cargo(folder: &Path, target: &Path) -> Command {
    let mut cargo = Command::new("cargo");
    cargo.args(["build", "--quiet"]).current_dir(folder).env("CARGO_TARGET_DIR", target);
    cargo
}

pub fn run(folder: &Path, rounds: usize) {
    let checkout =
        PathBuf::from(std::env::var_os("MOOT_CHECKOUT").expect("start this with bench/compiler/run"));
    let target =
        PathBuf::from(std::env::var_os("CARGO_TARGET_DIR").expect("start this with bench/compiler/run"));
    cost(cargo(&checkout, &target).args(["--package", "moot-cli"]));
    let example = checkout.join("example-project");
    cost(
        Command::new("cp").arg("-r").args(["src", "data", "build.rs"].map(|it| example.join(it))).arg(folder),
    );
    let manifest = format!(
        "[package]\nname = 'rebuilt'\nedition = '2024'\n[workspace]\n[build-dependencies]\nmoot-build = {{ path = {:?} }}\n",
        checkout.join("moot-build")
    );
    write_file(&folder.join("Cargo.toml"), &manifest);
    println!("{:<8} {:>10} {:>14} {:>6}", "profile", "rebuild s", "MOOT's own s", "share");
    for (name, profile) in [("debug", "dev"), ("release", "release")] {
        let mut edits = 0;
        let mut rebuild = || {
            // A changed export makes every step run again: MOOT, the C++ compiler, rustc and the linker.
            edits += 1;
            write_file(
                &folder.join("src/edited.moot"),
                &format!("export int edited() {{ return {edits}; }}\n"),
            );
            cost(cargo(folder, &target).args(["--profile", profile]))
        };
        rebuild();
        let [whole, own] = interleaved(rounds, |contestant| match contestant {
            0 => rebuild(),
            _ => {
                let mut moot = Command::new(target.join("debug/moot"));
                cost(
                    moot.args(["emit", "src", "--bindings", "moot.rs", "--header", "moot.h"])
                        .current_dir(folder),
                )
            }
        });
        assert!(fs::read_to_string(folder.join("moot.rs")).is_ok_and(|it| it.contains("edited")));
        println!("{name:<8} {:>10.2} {:>14.2} {:>6.2}", whole.wall, own.wall, own.wall / whole.wall);
    }
}
