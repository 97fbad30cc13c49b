//! The runner finds the right cases, and fails each one whose expectations are wrong.

use super::{finding, judging::judge};
use crate::support::check_each;
use std::fs;
use tempfile::TempDir;

const PRINTS: &str = "int main() { puts(\"one\"); puts(\"two\"); }";
const WARNS: &str = "#warning take care\nint main() {}";
const FAULTY: &str = "int main() { return absent; }";
const LEAKS: &str = "void *volatile kept;\nint main() { for (int i = 0; i < 9; i++) kept = malloc(8); }";
const OVERFLOWS: &str = "int main() { volatile int most = INT_MAX; most = most + 1; }";

fn folder_with(files: &[(&str, &str)]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    folder
}

#[test]
fn a_wrong_expectation_fails_for_its_own_reason() {
    let wrong = [
        (PRINTS, "// out: two\n// out: one", "printed:\none\ntwo"),
        (PRINTS, "// out: one", "printed:\none\ntwo"),
        (PRINTS, "// out: one\n// out: two\n// status: 3", "expected the status 3"),
        ("int main() { return 3; }", "// out:", "expected the status 0"),
        ("int main() {\n// emits: three\n}", "", "the C++ lacks `three`"),
        (PRINTS, "// omits: puts ( \"two\" )", "the C++ has"),
        (PRINTS, "// error: one", "the program is accepted"),
        (PRINTS, "// warning: one", "there is no message"),
        (WARNS, "", "no message is expected"),
        (WARNS, "// quiet:", "no message is expected"),
        (WARNS, "// without: other words", "no message is expected"),
        (WARNS, "// error: take care", "the program is accepted"),
        (WARNS, "// warning: other words", "the report lacks `other words`"),
        (WARNS, "// warning: take\n// without: care", "the report has `care`"),
        (FAULTY, "", "no message is expected"),
        (FAULTY, "// warning: absent", "the program is refused"),
        (FAULTY, "int fine; // <- here\n// error: absent", "no message names sample.moot:2:"),
        (FAULTY, "// error: sample", "the report lacks `sample`"),
        (FAULTY, "// error: group", "the report lacks `group`"),
        ("int main() { return absent; } // error: quoted", "", "the report lacks `quoted`"),
        ("#include <vector>\nint main() { std::vector<int>().push_back(1, 2); }", "", "-fsyntax-only"),
        (LEAKS, "// sanitize:", "LeakSanitizer"),
        (OVERFLOWS, "// sanitize:\n// status: 1", "a sanitizer complains"),
        (FAULTY, "// error: absent\n// out: one", "no C++ to read or run"),
        (WARNS, "// warning: care\n// quiet:", "a quiet case"),
        (PRINTS, "// emit: puts", "`emit` is no kind of expectation"),
        (PRINTS, "// status: fine", "`fine` is no exit status"),
        (PRINTS, "// flags: --fast", "does not know the flag `--fast`"),
        (PRINTS, "// flags: -D", "`-D` needs a value"),
    ];
    check_each(wrong, |(program, comments, reason)| {
        let folder = folder_with(&[("group/sample.moot", &format!("{program}\n{comments}\n"))]);
        match judge(&folder.path().join("group/sample.moot")) {
            Err(why) if why.contains(reason) => Ok(()),
            verdict => Err(format!("the verdict is {verdict:?}")),
        }
    });
}

#[test]
fn flags_reach_both_compilers() {
    let main = "#include <part.moot>\n#include <seen.h>\n#if BARE && WIDTH == 4 && defined(_OPENMP)\n\
                int main() { int width = seen(); printf(\"%d %d\\n\", part(), width); }\n#endif\n\
                // flags: -DBARE -D WIDTH=4 -I include --openmp\n// out: 7 4\n";
    let folder = folder_with(&[
        ("sample.moot", main),
        ("include/part.moot", "int part() { return 7; }"),
        ("include/seen.h", "inline int seen() { return _OPENMP ? WIDTH : 0; }"),
    ]);
    assert_eq!(judge(&folder.path().join("sample.moot")), Ok(()));
}

#[test]
fn cases_are_found_in_every_group_and_selected_by_their_path() {
    let names =
        ["new/one.moot", "new/_part.moot", "new/own.h", "old/two.case/a.moot", "old/two.case/b/c.moot"];
    let folder = folder_with(&names.map(|name| (name, "")));
    let [one, two] = ["new/one.moot", "old/two.case"].map(|name| folder.path().join(name));
    assert_eq!(finding::sources(&two), [two.join("a.moot"), two.join("b/c.moot")]);
    assert_eq!(finding::cases(folder.path(), "old/"), std::slice::from_ref(&two));
    assert_eq!(finding::cases(folder.path(), ""), [one, two]);
}
