//! Whole programs print the same after every rename that the server allows.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;
use std::process::Command;

use crate::editor::Editor;
use crate::rename::{position_of, rename_at};

/// Renames each word of the program in turn, and runs what is left. One in two is offered the name of another word
/// first, which often clashes. Returns how many were renamed.
fn rename_all_and_run(path: &Path) -> usize {
    let source = fs::read_to_string(path).unwrap();
    let mut editor = Editor::with(&[("a.moot", &source)]);
    let run = |editor: &Editor| {
        let output =
            Command::new(env!("CARGO_BIN_EXE_moot")).arg("run").arg(editor.path("a.moot")).output().unwrap();
        assert!(
            output.status.success(),
            "{}\n{}",
            String::from_utf8_lossy(&output.stderr),
            editor.text("a.moot")
        );
        String::from_utf8_lossy(&output.stdout).into_owned()
    };
    let is_wordy = |it: char| it.is_alphanumeric() || it == '_';
    let code = source.lines().map(|line| line.split("//").next().unwrap());
    let words: BTreeSet<&str> = code.flat_map(|line| line.split(|it| !is_wordy(it))).collect();
    let words: Vec<&str> = words.into_iter().filter(|it| it.starts_with(char::is_alphabetic)).collect();
    let (before, mut renamed) = (run(&editor), 0);
    for (at, word) in words.iter().enumerate() {
        let text = editor.text("a.moot");
        let is_whole = |start: usize| {
            !text[..start].ends_with(is_wordy) && !text[start + word.len()..].starts_with(is_wordy)
        };
        let is_code = |start: usize| !text[..start].rsplit('\n').next().unwrap().contains("//");
        let Some((start, _)) = text.match_indices(word).find(|&(start, _)| is_whole(start) && is_code(start))
        else {
            continue;
        };
        let (position, taken) = (position_of(&text, start), words[(at * 7 + 3) % words.len()]);
        let is_done = at % 2 == 0 && rename_at(&mut editor, position.clone(), taken).is_ok();
        match if is_done { Ok(()) } else { rename_at(&mut editor, position, &format!("fresh{at}")) } {
            Ok(()) => renamed += 1,
            Err(why) => println!("{}: {why}", path.file_name().unwrap().display()),
        }
    }
    assert_eq!(run(&editor), before, "{}", editor.text("a.moot"));
    renamed
}

fn test_programs() -> &'static Path {
    Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/programs"))
}

#[test]
fn a_program_prints_the_same_with_every_name_changed() {
    assert!(rename_all_and_run(&test_programs().join("choosing.moot")) >= 20);
}

/// `MOOT_PROGRAMS` names a folder of other programs, each in one file.
#[test]
#[ignore = "slow"]
fn many_programs_print_the_same_with_every_name_changed() {
    let paths: Vec<_> = match std::env::var_os("MOOT_PROGRAMS") {
        Some(folder) => fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect(),
        None => ["additions", "flow", "gnu_extensions"]
            .map(|name| test_programs().join(format!("{name}.moot")))
            .into(),
    };
    assert!(paths.iter().map(|path| rename_all_and_run(path)).sum::<usize>() >= 5 * paths.len());
}
