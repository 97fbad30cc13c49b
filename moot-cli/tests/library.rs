//! Builds and runs the programs of `tests/library`, which check the container library.

use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use tempfile::TempDir;

const WARNINGS: &str = "-Wall -Wextra -Werror";
const SANITIZED: &str = "-Og -g1 -fsanitize=address,undefined -fno-sanitize-recover=all";
const AGREEMENTS: [&str; 12] = [
    "sequences_agree_with_std",
    "hash_tables_agree_with_std",
    "batches_agree_with_single_steps",
    "trees_agree_with_std",
    "strings_and_bits_agree_with_std",
    "sorts_agree_with_std",
    "keyed_sorts_agree_with_std",
    "selections_agree_with_std",
    "text_agrees_with_std",
    "grids_agree_with_plain_loops",
    "soa_agrees_with_vec",
    "mixed_agrees_with_vec",
];

#[test]
fn sequences_agree_with_std() {
    Program::sanitized("sequences_agree_with_std").output(&[]);
}

#[test]
fn hash_tables_agree_with_std() {
    Program::sanitized("hash_tables_agree_with_std").output(&[]);
}

#[test]
fn hash_tables_agree_with_std_without_vector_instructions() {
    Program::build("hash_tables_agree_with_std", &["--debug"], "-Og -DMOOT_PORTABLE").output(&[]);
}

#[test]
fn trees_agree_with_std() {
    Program::sanitized("trees_agree_with_std").output(&[]);
}

#[test]
fn strings_and_bits_agree_with_std() {
    Program::sanitized("strings_and_bits_agree_with_std").output(&[]);
}

#[test]
fn sorts_agree_with_std() {
    Program::sanitized("sorts_agree_with_std").output(&[]);
}

#[test]
fn keyed_sorts_agree_with_std() {
    Program::sanitized("keyed_sorts_agree_with_std").output(&[]);
}

#[test]
#[ignore = "slow"]
fn keyed_sorts_agree_with_std_on_narrower_paths() {
    for path in ["MOOT_NO_AVX512", "MOOT_PORTABLE"] {
        Program::build("keyed_sorts_agree_with_std", &["--debug"], &format!("{SANITIZED} -D{path}"))
            .output(&[]);
    }
}

#[test]
#[ignore = "needs qemu"]
#[cfg(target_arch = "x86_64")]
fn sorts_use_only_what_the_processor_has() {
    let program = Program::optimised("keyed_sorts_agree_with_std");
    for processor in ["Nehalem", "Haswell"] {
        let ran =
            Command::new("qemu-x86_64").args(["-cpu", processor]).arg(&program.executable).output().unwrap();
        assert!(ran.status.success(), "{processor}: {}", String::from_utf8_lossy(&ran.stderr));
    }
}

#[test]
fn batches_agree_with_single_steps() {
    Program::sanitized("batches_agree_with_single_steps").output(&[]);
}

#[test]
#[ignore = "slow, and needs clang and OpenMP"]
fn parallel_algorithms_agree_for_any_number_of_threads() {
    let name = "parallel_agrees_with_serial";
    let serial = Program::optimised(name).output(&[]);
    assert_eq!(serial.lines().count(), 10);
    for program in [
        Program::build(name, &["--debug", "--openmp"], SANITIZED),
        Program::build(name, &["--cxx", "clang++", "--openmp"], ""),
    ] {
        for threads in ["1", "2", "3", "8"] {
            let ran = Command::new(&program.executable).env("OMP_NUM_THREADS", threads).output().unwrap();
            assert!(ran.status.success(), "{threads} threads: {}", String::from_utf8_lossy(&ran.stderr));
            assert_eq!(String::from_utf8_lossy(&ran.stdout), serial, "{threads} threads");
        }
    }
}

#[test]
fn selections_agree_with_std() {
    Program::sanitized("selections_agree_with_std").output(&[]);
}

#[test]
fn text_agrees_with_std() {
    Program::sanitized("text_agrees_with_std").output(&[]);
}

#[test]
fn grids_agree_with_plain_loops() {
    Program::sanitized("grids_agree_with_plain_loops").output(&[]);
}

#[test]
fn soa_agrees_with_vec() {
    let printed = Program::sanitized("soa_agrees_with_vec").output(&[]);
    assert_eq!(printed, "[0.5/1, 1/2, 1.5/3, 3/6]".repeat(2));
}

#[test]
fn mixed_agrees_with_vec() {
    Program::sanitized("mixed_agrees_with_vec").output(&[]);
}

#[test]
fn sorts_have_no_bad_case() {
    Program::sanitized("sorts_have_no_bad_case").output(&[]);
}

#[test]
fn hash_tables_stay_bounded() {
    Program::optimised("hash_tables_stay_bounded").output(&[]);
}

#[test]
fn rules_hold_for_every_container() {
    Program::sanitized("rules_for_every_container").output(&[]);
}

#[test]
fn names_stay_the_users() {
    let printed = Program::optimised("names_stay_the_users").output(&[]);
    assert_eq!(printed, "[-1: [], 2: [node 100, node 4]] 1.5ctrue18446744073709551615\n");
}

#[test]
fn later_names_give_way() {
    Program::build("later_names_give_way", &["--debug"], "").output(&[]);
}

#[test]
fn everyday_uses_print_what_they_should() {
    let expected = "1 1\n-3\n[apple, fig, pear]\n[apple, pear, fig]\n[0/-16, 0/-12]\n[0, 1, 2]\n[true, false]\n\
                    bee\n[[3, 9], [4]]\n[2/1: [2]]\n[[3, 9]: [0.5]]\n6\n10 1 4 2\n[4, 3, 2, 1]\nvalue\n";
    let flags = "-fsanitize=address -Wno-unused-parameter";
    assert_eq!(Program::build("everyday_uses", &["--debug"], flags).output(&[]), expected);
}

#[test]
#[ignore = "slow, and needs clang"]
fn agreement_survives_each_optimiser() {
    for name in AGREEMENTS {
        Program::build(name, &["--cxx", "g++"], "-O3").output(&[]);
        Program::build(name, &["--cxx", "clang++"], "").output(&[]);
    }
}

#[test]
#[ignore = "needs an aarch64 compiler and qemu"]
fn hash_tables_and_sorts_agree_with_std_on_aarch64() {
    for name in ["hash_tables_agree_with_std", "keyed_sorts_agree_with_std", "sorts_have_no_bad_case"] {
        let program = Program::build(name, &["--target", "aarch64-linux-gnu", "--ldflag=-static"], "");
        let ran = Command::new("qemu-aarch64").arg(&program.executable).output().unwrap();
        assert!(ran.status.success(), "{name}: {}", String::from_utf8_lossy(&ran.stderr));
    }
}

#[test]
fn faults_stop_the_program_with_a_message() {
    let unchecked_when_optimised = [
        "vec-index",
        "deque-index",
        "sorted-index",
        "string-index",
        "grid-row",
        "grid-column",
        "grid-part",
        "grid-element",
        "soa-index",
    ];
    let always_checked = [
        ("vec-pop", "pop from an empty Vec"),
        ("vec-back", "back of an empty Vec"),
        ("deque-pop-front", "pop_front from an empty Deque"),
        ("deque-pop-back", "pop_back from an empty Deque"),
        ("list-pop-front", "pop_front from an empty List"),
        ("list-pop-back", "pop_back from an empty List"),
        ("heap-top", "top of an empty Heap"),
        ("heap-pop", "pop from an empty Heap"),
        ("tree-front", "front of an empty tree"),
        ("min-heap-pop", "pop from an empty Heap"),
        ("tree-pop-front", "pop_front from an empty tree"),
        ("tree-pop-back", "pop_back from an empty tree"),
        ("nth-element", "index 0 is out of bounds for length 0"),
        ("split", "split by an empty separator"),
        ("slice-axis", "index 2 is out of bounds for length 2"),
        ("slice-end", "index 4 is out of bounds for length 3"),
        ("slice-start", "index 2 is out of bounds for length 1"),
        ("grid-overflow", "size overflow"),
        ("grid-negative", "size overflow"),
        ("min", "min of an empty container"),
        ("vec-insert", "index 3 is out of bounds for length 2"),
        ("vec-remove", "index -1 is out of bounds for length 2"),
        ("soa-pop", "pop from an empty Soa"),
        ("soa-front", "front of an empty Soa"),
        ("soa-back", "back of an empty Soa"),
        ("soa-insert", "index 3 is out of bounds for length 2"),
        ("soa-remove", "index 2 is out of bounds for length 2"),
        ("soa-swap-remove", "index 2 is out of bounds for length 2"),
        ("soa-nth-element", "index 2 is out of bounds for length 2"),
        ("soa-overflow", "size overflow"),
        ("vec-overflow", "size overflow"),
        ("resize-overflow", "size overflow"),
        ("deque-overflow", "size overflow"),
        ("table-overflow", "size overflow"),
        ("string-overflow", "size overflow"),
        ("bits-too-many", "out of memory"),
    ];
    let checked = Program::build("faults_stop_the_program", &["--debug"], "");
    let optimised = Program::optimised("faults_stop_the_program");
    for (fault, message) in always_checked {
        checked.assert_stops(fault, message);
        optimised.assert_stops(fault, message);
    }
    for fault in unchecked_when_optimised {
        checked.assert_stops(fault, "index 2 is out of bounds for length 2");
        optimised.output(&[fault]);
    }

    let allocations: usize = checked.output(&[]).trim().parse().unwrap();
    assert!(allocations > 100, "only {allocations} allocations went through the allocator");
    for failing in 0..allocations {
        checked.assert_stops(&failing.to_string(), "out of memory");
    }
}

struct Program {
    executable: PathBuf,
    _folder: TempDir,
}

impl Program {
    fn sanitized(name: &str) -> Self {
        Self::build(name, &["--debug"], SANITIZED)
    }

    fn optimised(name: &str) -> Self {
        Self::build(name, &[], "")
    }

    fn build(name: &str, options: &[&str], flags: &str) -> Self {
        let source = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("../tests/library/{name}.moot"));
        let folder = TempDir::new().unwrap();
        let executable = folder.path().join(name);
        let built = Command::new(env!("CARGO_BIN_EXE_moot"))
            .arg("build")
            .args(options)
            .arg(source)
            .arg("-o")
            .arg(&executable)
            .env("CXXFLAGS", format!("{WARNINGS} {flags}"))
            .output()
            .unwrap();
        assert!(built.status.success(), "{}", String::from_utf8_lossy(&built.stderr));
        Self { executable, _folder: folder }
    }

    fn run(&self, arguments: &[&str]) -> Output {
        let folder = self.executable.parent().unwrap();
        Command::new(&self.executable).args(arguments).current_dir(folder).output().unwrap()
    }

    /// What a run prints. It must succeed and have no complaint.
    fn output(&self, arguments: &[&str]) -> String {
        let ran = self.run(arguments);
        let complaint = String::from_utf8_lossy(&ran.stderr);
        assert!(ran.status.success() && complaint.is_empty(), "{arguments:?}: {}\n{complaint}", ran.status);
        String::from_utf8(ran.stdout).unwrap()
    }

    fn assert_stops(&self, argument: &str, message: &str) {
        let ran = self.run(&[argument]);
        assert!(!ran.status.success(), "{argument} did not stop the program");
        assert_eq!(String::from_utf8_lossy(&ran.stderr), format!("moot: {message}\n"), "{argument}");
    }
}
