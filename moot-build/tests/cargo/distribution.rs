//! MOOT works when it is fetched, not only where it is checked out.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::project::{Project, assert_mentions, cargo, checkout, copy_tree, succeed};

const CRATES: [&str; 9] = [
    "tree-sitter-moot",
    "moot-library",
    "moot-syntax",
    "moot-parser",
    "moot-checker",
    "moot-backend",
    "moot-compiler",
    "moot-build",
    "moot-cli",
];
const PROGRAM: &str = "#include <moot/vec.moot>\n\
    export int answer() { Vec<int> v = {}; defer drop(v); push(v, 42); return v[0]; }\n\
    int main() { return answer(); }";

#[test]
#[ignore = "needs git; slow: compiles moot-build again"]
fn a_crate_elsewhere_depends_on_a_git_url() {
    let project = Project::answering("from-git");
    let url = format!("file://{}", snapshot(&project).display());
    depend(&project, &format!("git = {url:?}"), "");
    assert_eq!(succeed(with_private_clones(&mut project.cargo("run"))).0, "42\n");
}

#[test]
#[ignore = "needs git; slow: compiles the command again"]
fn the_command_installs_from_a_git_url() {
    let project = Project::new("installed");
    let url = format!("file://{}", snapshot(&project).display());
    let mut install = project.cargo("install --debug --locked moot-cli --git");
    // Cargo would take what it has installed from an earlier snapshot for this one's crates.
    install.arg(url).arg("--target-dir").arg(project.outside("build"));
    succeed(with_private_clones(install.arg("--root").arg(project.outside("tools"))));
    project.write("a.moot", PROGRAM);
    let status = Command::new(project.outside("tools/bin/moot")).arg("run").arg(&project.root).status();
    assert_eq!(status.unwrap().code(), Some(42));
}

#[test]
#[ignore = "needs git and tar; slow: compiles everything again"]
fn the_packaged_crates_build_a_project() {
    let project = Project::answering("from-packages");
    let mut package = cargo(&snapshot(&project));
    package.args(["package", "--no-verify"]).args(CRATES.map(|name| format!("--package={name}")));
    succeed(package.env("CARGO_TARGET_DIR", project.outside("packed")).env_remove("CARGO_NET_OFFLINE"));

    let mut patches = String::from("[patch.crates-io]\n");
    for name in CRATES {
        let versioned = format!("{name}-{}", env!("CARGO_PKG_VERSION"));
        let archive = project.outside(&format!("packed/package/{versioned}.crate"));
        succeed(Command::new("tar").arg("-xf").arg(archive).current_dir(project.outside("")));
        assert!(project.outside(&versioned).join("LICENSE-MIT").is_file(), "{name}");
        patches += &format!("{name} = {{ path = {:?} }}\n", project.outside(&versioned));
    }
    fs::remove_dir_all(project.outside("repository")).unwrap();
    depend(&project, &format!("version = {:?}", env!("CARGO_PKG_VERSION")), &patches);
    assert_eq!(project.run(), "42");
}

#[test]
#[ignore = "downloads another tree-sitter; slow: compiles moot-build again"]
fn a_package_keeps_its_own_older_tree_sitter() {
    let project = Project::new("older-tree-sitter");
    project.manifest("", "[dependencies]\ntree-sitter = \"0.25\"\n");
    project.main("println!(\"{} {}\", moot::answer(), tree_sitter::Parser::new().language().is_some());");
    fs::remove_file(project.root.join("Cargo.lock")).unwrap();
    succeed(project.cargo("fetch").env_remove("CARGO_NET_OFFLINE"));
    let users = succeed(&mut project.cargo("tree --invert tree-sitter")).0;
    assert_mentions(&users, &["tree-sitter v0.25.", "moot-parser"]);

    project.write("src/a.moot", PROGRAM);
    assert_eq!(project.run(), "42 false");
    project.write("src/a.moot", "export int answer() { return (42; }");
    assert_mentions(&project.failure(), &["expected `)` before `;`"]);
}

#[test]
fn a_copy_of_the_example_builds_outside_the_workspace() {
    let project = Project::new("example-project");
    for folder in ["src", "data"] {
        copy_tree(&checkout().join("example-project").join(folder), &project.root.join(folder));
    }
    let original = |file| fs::read_to_string(checkout().join("example-project").join(file)).unwrap();
    project.write("build.rs", original("build.rs"));
    let path = format!("{:?}", checkout().join("moot-build"));
    project.write("Cargo.toml", original("Cargo.toml").replace("\"../moot-build\"", &path));
    assert!(original("README.md").contains(&project.run()));
}

fn depend(project: &Project, source: &str, tables: &str) {
    let package = format!("[package]\nname = \"{}\"\nedition = \"2024\"\n", project.name);
    project
        .write("Cargo.toml", format!("{package}[build-dependencies]\nmoot-build = {{ {source} }}\n{tables}"));
    project.write("src/a.moot", PROGRAM);
}

/// A repository with one commit of the checkout as it is now, uncommitted edits included.
fn snapshot(project: &Project) -> PathBuf {
    let repository = project.outside("repository");
    let git = |arguments: &str| {
        let mut command = Command::new("git");
        command.args(["-c", "user.name=Test", "-c", "user.email=test@example.invalid"]);
        succeed(command.args(arguments.split(' ')).current_dir(&repository));
    };
    fs::create_dir(&repository).unwrap();
    git("init");
    let mut add = Command::new("git");
    succeed(add.arg("--work-tree").arg(checkout()).args(["add", "--all"]).current_dir(&repository));
    git("commit --no-gpg-sign --message=Snapshot");
    git("reset --hard");
    repository
}

/// Cargo must go online even for a `file://` URL. It keeps the clone out of the user's cargo home, whose
/// registry and settings it shares. Seen from there every crate has moved, so it gets a build folder too.
fn with_private_clones(command: &mut Command) -> &mut Command {
    let usual = std::env::var_os("CARGO_HOME");
    let usual = usual.map_or_else(|| std::env::home_dir().unwrap().join(".cargo"), PathBuf::from);
    let home = Path::new(env!("CARGO_TARGET_TMPDIR")).join("cargo-home");
    fs::create_dir_all(&home).unwrap();
    for shared in ["registry", "config.toml"].into_iter().filter(|name| usual.join(name).exists()) {
        // Another test may have made the link.
        let _ = std::os::unix::fs::symlink(usual.join(shared), home.join(shared));
    }
    command
        .env("CARGO_TARGET_DIR", home.join("target"))
        .env("CARGO_HOME", home)
        .env_remove("CARGO_NET_OFFLINE")
}
