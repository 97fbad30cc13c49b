//! Exit statuses, and the forms that messages take.

use serde_json::Value;

use crate::folder::{Folder, MOOT, Outcome};

const FAULTY: &str = "int main() {\n  return absent;\n}\n";

#[test]
fn an_endless_file_is_refused() {
    Folder::with(&[]).moot("check /dev/zero").expect(1, &["over the limit of 64 MiB"]);
}

#[test]
fn help_and_version_succeed() {
    let folder = Folder::with(&[]);
    assert_eq!(folder.moot("--version").success(), format!("moot {}\n", env!("CARGO_PKG_VERSION")));
    for command in ["check", "emit", "build", "run"] {
        assert!(folder.moot("--help").success().contains(&format!("\n  {command} ")));
        assert!(folder.moot(&format!("{command} --help")).success().contains("--target"));
    }
}

#[test]
fn a_wrong_call_has_status_2() {
    let folder = Folder::with(&[("a.moot", "int main() {}"), ("empty/notes.txt", "")]);
    for (call, message) in [
        ("", "Usage"),
        ("check", "PATH"),
        ("chek a.moot", "check"),
        ("check absent.moot", "cannot read `absent.moot`"),
        ("run a.moot absent.cpp", "cannot read `absent.cpp`"),
        ("check empty", "no `.moot` files in `empty`"),
        ("check a.moot -D 1x", "identifier"),
        ("check a.moot --target toaster", "does not know this target"),
        ("build a.moot", "--output"),
        ("build a.moot -o empty", "it is a folder"),
        ("emit a.moot -o absent/a.cpp", "cannot write `absent/a.cpp`: No such file"),
        ("run a.moot --cxx absent-c++", "cannot find the C++ compiler `absent-c++`"),
    ] {
        folder.moot(call).expect(2, &[message]);
    }
}

#[test]
fn a_faulty_program_has_status_1_and_changes_no_file() {
    let folder = Folder::with(&[("src/a.moot", FAULTY), ("old", "kept")]);
    for call in ["check .", "emit .", "emit . -o old --header new.h", "build . -o old", "run ."] {
        let outcome = folder.moot(call).expect(1, &[" src/a.moot:2:10", "absent"]);
        assert!(outcome.output.is_empty() && !outcome.messages.contains('\x1b'), "{outcome:?}");
    }
    assert_eq!((folder.names(""), folder.read("old")), (vec!["old".into(), "src".into()], "kept".into()));
}

#[test]
fn only_build_and_run_need_a_main() {
    let folder = Folder::with(&[("a.moot", "export int one() { return 1; }")]);
    assert_eq!(Outcome::of(folder.command(MOOT, "check a.moot").env("PATH", "")).success(), "");
    assert!(folder.moot("emit a.moot").success().contains("one"));
    folder.moot("run a.moot").expect(1, &["no `main`"]);
}

#[test]
fn a_source_file_is_never_overwritten() {
    let files = [("a.moot", "#include \"a.h\"\nint main() {}"), ("a.h", "// mine"), ("b.cpp", "// mine")];
    let folder = Folder::with(&files);
    for call in ["emit a.moot -o a.moot", "emit . --header a.h", "build . -o a.h", "build . b.cpp -o b.cpp"] {
        folder.moot(call).expect(2, &["refusing to overwrite"]);
    }
    assert!(files.iter().all(|(name, text)| folder.read(name) == *text));
}

#[test]
fn a_file_named_twice_is_read_once() {
    let folder = Folder::with(&[("src/a.moot", "int main() {}")]);
    folder.moot("check src src/a.moot ./src/../src/a.moot").expect(0, &[]);
}

#[test]
fn every_kind_of_failure_is_json_on_request() {
    let folder = Folder::with(&[
        ("a \"b\".moot", FAULTY),
        ("linker/a.moot", "extern \"C\" int absent();\nint main() { return absent(); }"),
    ]);
    for (call, status) in [("check .", 1), ("check absent", 2), ("run linker", 1)] {
        let outcome = folder.moot(&format!("{call} --message-format json")).expect(status, &["absent"]);
        for line in outcome.messages.lines() {
            let message: Value = serde_json::from_str(line).unwrap();
            assert!(message["severity"] == "error" && message["message"].is_string(), "{line}");
        }
    }
}

#[test]
fn timings_list_the_stages() {
    let folder = Folder::with(&[("a.moot", "int main() { puts(\"ran\"); }")]);
    let outcome = folder.moot("run a.moot --timings").expect(0, &["pars", "compile C++", "link", "total"]);
    assert!(outcome.output == "ran\n" && outcome.messages.lines().all(|line| line.ends_with(" ms")));
    let json = folder.moot("check a.moot --timings --message-format json").expect(0, &["total"]).messages;
    assert!(json.lines().all(|line| serde_json::from_str::<Value>(line).unwrap()["seconds"].is_f64()));
}

#[test]
#[ignore = "needs util-linux's script"]
fn a_terminal_gets_colour_and_a_progress_line() {
    let folder = Folder::with(&[("bad.moot", FAULTY), ("good.moot", "int main() {}")]);
    // The compiler goes on only once the line has been drawn.
    folder.write(
        "slow",
        "for i in $(seq 600); do grep -q ' s)' screen && break; sleep 0.1; done\nexec c++ \"$@\"",
    );
    let on_terminal = |prefix: &str, call: &str| {
        let mut script = folder.command("script", "--quiet --flush screen --command");
        script.arg(format!("{prefix} '{MOOT}' {call}")).env("TERM", "xterm").env_remove("NO_COLOR");
        Outcome::of(&mut script).output
    };
    assert!(on_terminal("", "check bad.moot").contains("\x1b["));
    assert!(!on_terminal("NO_COLOR=1", "check bad.moot").contains("\x1b["));
    let screen = on_terminal("CXX='sh slow'", "build good.moot -o good");
    assert!(screen.contains(" s)") && screen.ends_with("\r\x1b[K"), "{screen:?}");
}
