//! Files are found, and stay themselves, wherever they are and whatever they are called.

use std::fs;
use std::process::Command;

use crate::project::{Project, assert_mentions, shared_target, succeed};

#[test]
fn the_search_skips_build_folders_hidden_folders_and_nested_packages() {
    let project = Project::answering("skipping");
    project.write("src/target/a.moot", "export int answer() { return 1; }");
    for path in ["target/a.moot", ".hidden/a.moot", "src/.#a.moot", "nested/a.moot", "other-target/a.moot"] {
        project.write(path, "not MOOT");
    }
    project.write("nested/Cargo.toml", "");
    project.write("other-target/CACHEDIR.TAG", "");
    assert_eq!(project.run(), "1");
}

#[test]
fn sources_can_be_chosen_and_excluded() {
    let project = Project::answering("choosing");
    project.build_script(".source(\"kernels\").source(\"one.moot\").exclude(\"kernels/old\")");
    project.write("kernels/a.moot", "export int answer() { return one(); }");
    project.write("one.moot", "int one() { return 1; }");
    project.write("kernels/old/a.moot", "not MOOT");
    project.write("src/a.moot", "not MOOT");
    assert_eq!(project.run(), "1");
}

#[test]
fn files_of_one_name_in_different_folders_stay_apart() {
    let project = Project::answering("namesakes");
    project.build_script(".file(\"a/util.cpp\").file(\"b/util.cpp\")");
    for (folder, value) in [("a", 1), ("b", 20)] {
        let own = format!("extern \"C\" int own_{folder}()");
        project.write(&format!("{folder}/util.cpp"), format!("{own} {{ return {value}00; }}"));
        project.write(
            &format!("{folder}/util.h"),
            format!("inline int header_{folder}() {{ return {value}; }}"),
        );
        project.write(
            &format!("{folder}/util.moot"),
            format!(
                "#include \"util.h\"\n{own};\nstatic int hidden() {{ return header_{folder}(); }}\n\
                 int {folder}() {{ return hidden() + own_{folder}(); }}"
            ),
        );
    }
    project.write("main.moot", "export int answer() { return a() + b(); }");
    assert_eq!(project.run(), "2121");
}

#[test]
fn links_are_followed_and_broken_or_looping_ones_do_no_harm() {
    let project = Project::answering("linked");
    let shared = project.outside("shared");
    fs::create_dir(&shared).unwrap();
    fs::write(shared.join("b.moot"), "int b() { return 1; }").unwrap();
    fs::write(project.outside("stranger.moot"), "not MOOT").unwrap();
    project.write("src/a.moot", "export int answer() { return b(); }");
    project.link("shared", &shared);
    project.link("src/again.moot", "a.moot");
    project.link("src/dangling.moot", "absent");
    project.link("src/itself", "itself");
    project.link("src/here", ".");
    project.link("src/up", "../..");
    project.link("src/products", shared_target());
    assert_mentions(&succeed(&mut project.cargo("build")).1, &["src/dangling.moot", "left out"]);
    assert_eq!(project.run(), "1");
    project.assert_fresh();
    fs::write(shared.join("b.moot"), "int b() { return 2; }").unwrap();
    assert_eq!(project.run(), "2");
}

#[test]
fn odd_folder_names_stay_text() {
    let project = Project::in_folder("odd-names", "my \"new\" projé's $HOME #1");
    project.main("println!(\"{}\", moot::answer());");
    let folder = "größe \"x\" 'y' $z #w \\n";
    project.write(&format!("{folder}/a b.h"), "inline int value() { return 100; }");
    let source = "#include \"a b.h\"\nexport int answer() { int v = value(); puts(__FILE__); return v; }";
    project.write(&format!("{folder}/ü.moot"), source);
    project.write("line\ncargo::error=injected\n/a.moot", "int unused() { return 0; }");
    assert_mentions(&project.run(), &[&format!("{folder}/ü.moot"), "100"]);
    project.assert_fresh();
    project.write(&format!("{folder}/a b.h"), "inline int value() { return 200; }");
    assert_mentions(&project.run(), &["200"]);
}

#[test]
fn read_only_sources_build() {
    let project = Project::answering("read-only");
    project.write("src/a.moot", "export int answer() { return 1; }");
    succeed(&mut project.cargo("generate-lockfile"));
    let chmod = |mode| succeed(Command::new("chmod").args(["-R", mode]).arg(&project.root));
    // The superuser can write anyway, so the dates show whether anything tried.
    let dates =
        || ["", "src", "src/a.moot"].map(|path| project.root.join(path).metadata().unwrap().modified().ok());
    let before = dates();
    chmod("a-w");
    let answer = project.run();
    chmod("u+w");
    assert_eq!((answer.as_str(), dates()), ("1", before));
}

#[test]
fn generated_sources_in_the_build_folder_do_not_cause_endless_rebuilds() {
    let project = Project::answering("generated");
    project.write(
        "build.rs",
        r#"fn main() {
            let folder = std::path::PathBuf::from(std::env::var_os("OUT_DIR").unwrap());
            std::fs::write(folder.join("made.h"), "inline int made() { return 3; }").unwrap();
            std::fs::write(folder.join("made.moot"), "int three() { return made(); }").unwrap();
            moot_build::Build::new().source("src").source(folder.join("made.moot")).include(folder).compile();
        }"#,
    );
    project.write("src/a.moot", "#include <made.h>\nexport int answer() { return three(); }");
    assert_eq!(project.run(), "3");
    project.assert_fresh();
}
