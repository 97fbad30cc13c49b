//! The bindings mean the same in every edition, and draw no lint that a crate may deny.

use std::process::Command;

use crate::bindings::FIXTURES;
use crate::project::{BINDINGS, Project, assert_mentions, succeed, text};

/// Lints about the crate as a whole, which no module can allow. The list has unstable lints, which are unknown.
const OF_THE_CRATE: [&str; 3] = ["linker-messages", "non-ascii-idents", "unknown-lints"];

/// An attribute that denies, by name, each lint of rustc and Clippy.
fn deny_every_lint() -> String {
    let help = succeed(Command::new("clippy-driver").args(["-W", "help"])).0;
    let mut names = Vec::new();
    for line in help.lines() {
        if let [name, "allow" | "warn" | "deny", ..] = line.split_whitespace().collect::<Vec<_>>()[..]
            && !OF_THE_CRATE.contains(&name)
        {
            names.push(name.replace('-', "_"));
        }
    }
    assert!(names.len() > 500, "{help}");
    format!("#![deny({})]\n", names.join(", "))
}

#[test]
#[ignore = "needs clippy"]
fn no_lint_fires_in_any_edition() {
    let attributes = format!(
        "#![allow(unknown_lints, reason = \"\")]\n{}#![allow(clippy::cargo, reason = \"\")]\n//! Docs.\n",
        deny_every_lint()
    );
    let include = "include!(concat!(env!(\"OUT_DIR\"), \"/moot.rs\"));";
    // Other lints fire in a private module than in a public one.
    let library = format!(
        "{attributes}{include}\n#[allow(clippy::restriction, reason = \"\")]\nmod private {{ {include} }}\n"
    );
    for (fixture, _) in FIXTURES {
        let project = Project::from_fixture(&format!("linted-{fixture}"), fixture);
        project.write("src/lib.rs", &library);
        for edition in ["2018", "2021", "2024"] {
            project.manifest(&format!("edition = \"{edition}\""), "");
            succeed(&mut project.cargo("clippy --lib"));
        }
        succeed(&mut project.cargo("clippy -- -D warnings"));
        succeed(project.cargo("doc --lib --no-deps").env("RUSTDOCFLAGS", "-D warnings"));
        assert_mentions(&succeed(&mut project.cargo("test --doc")).0, &["running 0 tests"]);
    }
}

#[test]
fn edition_2018_has_the_same_texts_and_messages() {
    let project = Project::new("edition-2018");
    project.manifest("edition = \"2018\"", "");
    project.write(
        "a.moot",
        "#include <moot/grid.moot>\n#include <moot/soa.moot>\nexport const char *const NAME = \"a\\tb\";\n\
         struct Point { int x; };\nexport typedef Soa<Point> Points;\nexport typedef Grid<int, 1> Row;",
    );
    project.write(
        "src/main.rs",
        format!(
            "#![deny(unused, nonstandard_style, missing_debug_implementations)]\n\
             #![forbid(unsafe_op_in_unsafe_fn, unused_must_use)]\n{BINDINGS}\
             fn main() {{ print!(\"{{:?}}\", moot::NAME); moot::Row::new([2])[[5]] = 1; }}"
        ),
    );
    let (output, messages) = text(&project.cargo("run").output().unwrap());
    assert_eq!(output, "\"a\\tb\"", "{messages}");
    assert_mentions(&messages, &["index [5] is out of bounds for shape [2]"]);
}

#[test]
fn a_crate_may_forbid_what_its_bindings_do_not_draw() {
    let project = Project::new("forbidden-lints");
    project.manifest("edition = \"2021\"", "[lints.rust]\nunused-parens = \"forbid\"\n");
    project.write("a.moot", "export int twice(int number) { return 2 * number; }");
    project.write(
        "src/main.rs",
        format!(
            "#![forbid(\n    non_snake_case, // and\n    missing_debug_implementations,\n)]\n{BINDINGS}\
             fn main() {{ print!(\"{{}}\", moot::twice(21)); }}"
        ),
    );
    assert_eq!(succeed(&mut project.cargo("run")).0, "42");
}
