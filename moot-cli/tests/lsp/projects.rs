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
