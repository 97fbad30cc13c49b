//! Which files make up a document's program.

use serde_json::json;

use crate::editor::Editor;

const CALLER: &str = "int main() { return helper(); }";
const HELPER: &str = "int helper() { return 0; }";
const NONE: [&str; 0] = [];

#[test]
fn a_package_is_searched_as_its_build_searches_it() {
    let mut editor = Editor::with(&[
        ("src/main.moot", CALLER),
        ("Cargo.toml", ""),
        ("more/helper.moot", HELPER),
        ("target/copy.moot", HELPER),
        (".hidden/copy.moot", HELPER),
        ("nested/Cargo.toml", ""),
        ("nested/copy.moot", HELPER),
    ]);
    assert_eq!([editor.faults("src/main.moot"), editor.faults("more/helper.moot")].concat(), NONE);
}

#[test]
fn the_settings_of_the_last_build_count() {
    let main = "#include <helper.moot>\nint main() { return helper() + LEVEL; }";
    let settings = "package mine\ntarget x86_64-unknown-linux-gnu\nsource src\nexclude src/old\n\
                    include shared\nflag -DLEVEL=1 + 1\n";
    let mut editor = Editor::with(&[
        ("src/main.moot", main),
        ("Cargo.toml", "[package]\nname = \"mine\""),
        ("src/old/main.moot", CALLER),
        ("shared/helper.moot", HELPER),
        ("target/debug/build/app-0123/out/moot.moot-settings", settings),
        ("target/debug/build/other-4567/out/moot.moot-settings", "package other\nsource ."),
    ]);
    assert_eq!(editor.faults("src/main.moot"), NONE);
    editor.open("shared/helper.moot", HELPER);
    assert_eq!(
        editor.places("references", "shared/helper.moot", "‸helper"),
        ["helper.moot:0:4", "main.moot:1:20"]
    );
    editor.open("src/old/main.moot", CALLER);
    assert_eq!(editor.faults("src/old/main.moot"), ["0:20 unknown-name"]);
}

#[test]
fn the_command_line_can_name_the_program() {
    let files = [
        ("a/main.moot", "int main() { return helper() + N; }"),
        ("b/helper.moot", HELPER),
        ("a/copy.moot", HELPER),
    ];
    let mut editor = Editor::start(&files, &["a/main.moot", "b", "-DN"], json!({}));
    assert_eq!(editor.places("definition", "a/main.moot", "‸helper"), ["helper.moot:0:4"]);
    assert_eq!(editor.faults("a/main.moot"), NONE);
}

#[test]
fn programs_that_share_a_folder_stay_apart() {
    let mut editor = Editor::with(&[("one.moot", "int main() {}"), ("two.moot", "int main() {}")]);
    editor.open("untitled:1", "int x = y;");
    assert_eq!([editor.faults("one.moot"), editor.faults("two.moot")].concat(), NONE);
    assert_eq!(editor.faults("untitled:1"), ["0:8 unknown-name"]);
}

#[test]
fn an_unsaved_edit_counts_for_other_files_until_it_is_closed() {
    let mut editor = Editor::with(&[("helper.moot", HELPER), ("main.moot", CALLER), ("Cargo.toml", "")]);
    editor.replace("helper.moot", "helper", "renamed");
    assert_eq!(editor.faults("main.moot"), ["0:20 unknown-name"]);
    editor.open("new.moot", HELPER);
    assert_eq!(editor.faults("main.moot"), NONE);
    for name in ["new.moot", "helper.moot"] {
        editor.tell("textDocument/didClose", json!({ "textDocument": { "uri": editor.uri(name) } }));
    }
    editor.open("main.moot", CALLER);
    assert_eq!(editor.faults("main.moot"), NONE);
    std::fs::remove_file(editor.path("helper.moot")).unwrap();
    editor.tell("workspace/didChangeWatchedFiles", json!({ "changes": [] }));
    assert_eq!(editor.faults("main.moot"), ["0:20 unknown-name"]);
}

#[test]
fn a_definition_is_found_in_a_header() {
    let main = "#include \"box.h\"\nreal area(Box box) { return box.width * scale(2); }";
    let header = "typedef double real;\n\nstruct Box { real width; };\nreal scale(int times);\n";
    let mut editor = Editor::with(&[("main.moot", main), ("box.h", header)]);
    // The headers are read in the background.
    let mut patience = 0..600;
    while editor.places("definition", "main.moot", "‸Box").is_empty() && patience.next().is_some() {
        std::thread::sleep(std::time::Duration::from_millis(100));
    }
    for (name, place) in [("‸Box", "box.h:2:7"), ("‸width", "box.h:2:18"), ("‸scale", "box.h:3:5")] {
        assert_eq!(editor.places("definition", "main.moot", name), [place]);
    }
}

#[cfg(unix)]
#[test]
fn the_server_answers_while_the_cpp_compiler_is_at_work() {
    // The compiler waits for a file that is written only after the answer.
    let waiting = "until [ -e go ] || [ ! -e slow.sh ]; do sleep 0.1; done\nexec c++ \"$@\"\n";
    let main = "#include <unistd.h>\nint helper() { return 0; }\nint main() { return helper(); }";
    let mut editor =
        Editor::start(&[("main.moot", main), ("slow.sh", waiting)], &["--cxx", "sh slow.sh"], json!({}));
    assert_eq!(editor.places("definition", "main.moot", "return ‸helper"), ["main.moot:1:4"]);
    editor.write("go", "");
}
