//! The editor's folders: the programs that they make, and the search for symbols in them.

use serde_json::json;

use crate::editor::{Editor, each, text};

fn change_folders(editor: &mut Editor, change: &str, folder: &str) {
    let mut event = json!({ "added": [], "removed": [] });
    event[change] = json!([{ "uri": editor.uri(folder), "name": folder }]);
    editor.tell("workspace/didChangeWorkspaceFolders", json!({ "event": event }));
}

fn search(editor: &mut Editor, query: &str) -> Vec<String> {
    each(&editor.ask("workspace/symbol", json!({ "query": query })), |it| {
        let file = text(&it["location"]["uri"]).rsplit('/').next().unwrap();
        let owner = it["containerName"].as_str().map_or(String::new(), |name| format!("{name}."));
        format!("{owner}{} {file}:{}", text(&it["name"]), it["location"]["range"]["start"]["line"])
    })
}

#[test]
fn a_folder_makes_a_program_for_as_long_as_it_is_open() {
    let mut editor =
        Editor::with(&[("w/x/a.moot", "int f() { return g(); }"), ("w/y/b.moot", "int g() { return 1; }")]);
    assert_eq!(editor.faults("w/x/a.moot"), ["0:17 unknown-name"]);
    change_folders(&mut editor, "added", "w");
    assert_eq!(editor.faults("w/x/a.moot"), [""; 0]);
    change_folders(&mut editor, "removed", "w/");
    assert_eq!(editor.faults("w/x/a.moot"), ["0:17 unknown-name"]);
}

#[test]
fn symbols_are_found_in_every_program_of_the_folders() {
    let mut editor = Editor::with(&[
        ("open/a.moot", "#include <moot/vec.moot>\nint all_of_an_era;\n"),
        ("w/one.moot", "struct Field { double area; };\nint main() { return 0; }"),
        ("w/crate/Cargo.toml", ""),
        ("w/crate/two.moot", "\ndouble AREAS(Unknown u) { return 1 + ; }\nint main() { return 0; }"),
        ("w/.hidden/three.moot", "int area;"),
    ]);
    assert_eq!(search(&mut editor, "area"), [""; 0]);
    change_folders(&mut editor, "added", "w");
    assert_eq!(search(&mut editor, "area"), ["Field.area one.moot:0", "AREAS two.moot:1"]);
    assert_eq!(search(&mut editor, "aoae"), ["all_of_an_era a.moot:1"]);
    editor.replace("open/a.moot", "all_of_an_era", "subarea");
    editor.write("w/one.moot", "");
    assert_eq!(search(&mut editor, "Area"), ["AREAS two.moot:1", "subarea a.moot:1"]);
    assert_eq!(search(&mut editor, "").len(), 3);
}
