//! A scratch cargo package that depends on this checkout.

use std::ffi::OsString;
use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use tempfile::TempDir;

/// The start of a `main.rs` that uses the bindings.
pub const BINDINGS: &str = "mod moot { include!(concat!(env!(\"OUT_DIR\"), \"/moot.rs\")); }\n";

pub struct Project {
    pub name: String,
    pub root: PathBuf,
    environment: Vec<(&'static str, OsString)>,
    scratch: TempDir,
}

impl Project {
    /// A package with the one-line build script. No two tests may use one name.
    pub fn new(name: &str) -> Self {
        Self::in_folder(name, name)
    }

    /// `folder` is absolute, or lies in a temporary folder.
    pub fn in_folder(name: &str, folder: impl AsRef<Path>) -> Self {
        let scratch = tempfile::tempdir().unwrap();
        let root = scratch.path().join(folder);
        let project = Self { name: name.to_owned(), root, environment: Vec::new(), scratch };
        project.forget_builds();
        project.manifest("", "");
        project.write("Cargo.lock", fs::read(checkout().join("Cargo.lock")).unwrap());
        project.write("build.rs", "fn main() { moot_build::compile(); }");
        project
    }

    /// A package whose program prints what the export `answer()` returns.
    pub fn answering(name: &str) -> Self {
        let project = Self::new(name);
        project.main("println!(\"{}\", moot::answer());");
        project
    }

    /// A package with the files of `tests/projects/FOLDER`.
    pub fn from_fixture(name: &str, folder: &str) -> Self {
        let project = Self::new(name);
        copy_tree(&checkout().join("tests/projects").join(folder), &project.root);
        project
    }

    /// Writes `Cargo.toml` with more `[package]` keys and more tables.
    pub fn manifest(&self, keys: &str, tables: &str) {
        let version = if keys.contains("version") { "" } else { "version = \"0.1.0\"" };
        let edition = if keys.contains("edition") { "" } else { "edition = \"2024\"" };
        let (name, moot_build) = (&self.name, checkout().join("moot-build"));
        self.write(
            "Cargo.toml",
            format!(
                "[package]\nname = \"{name}\"\n{version}\n{edition}\n{keys}\n\
                 [build-dependencies]\nmoot-build = {{ path = {moot_build:?} }}\n[workspace]\n{tables}"
            ),
        );
    }

    /// Writes a build script that applies `calls` to a `Build`.
    pub fn build_script(&self, calls: &str) {
        self.write("build.rs", format!("fn main() {{ moot_build::Build::new(){calls}.compile(); }}"));
    }

    pub fn main(&self, body: &str) {
        self.write("src/main.rs", format!("{BINDINGS}fn main() {{ {body} }}"));
    }

    pub fn write(&self, path: &str, contents: impl AsRef<[u8]>) {
        let path = self.root.join(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
    }

    pub fn link(&self, path: &str, destination: impl AsRef<Path>) {
        symlink(destination, self.root.join(path)).unwrap();
    }

    pub fn set(&mut self, variable: &'static str, value: impl Into<OsString>) {
        self.environment.push((variable, value.into()));
    }

    /// A path outside the package.
    pub fn outside(&self, name: &str) -> PathBuf {
        self.scratch.path().join(name)
    }

    /// Makes `CXX` a shell script that runs `before` whenever it is asked for one of the program's objects,
    /// apart from the small one that starts the constructors.
    pub fn wrap_compiler(&mut self, before: &str) {
        let lines =
            format!("case \" $* \" in */start.cpp*) ;; *\" -MD \"*) {before};; esac\nexec c++ \"$@\"");
        self.set("CXX", self.script("compiler", &lines));
    }

    /// Writes a shell script outside the package.
    pub fn script(&self, name: &str, lines: &str) -> PathBuf {
        let path = self.outside(name);
        fs::write(&path, format!("#!/bin/sh\n{lines}\n")).unwrap();
        fs::set_permissions(&path, fs::Permissions::from_mode(0o755)).unwrap();
        path
    }

    /// Starts the log that [`Self::compilations`] reads.
    pub fn log_compilations(&mut self) {
        self.wrap_compiler(&format!("echo \"$*\" >> '{}'", self.outside("log").display()));
    }

    /// The compiler's command lines since the last call.
    pub fn compilations(&self) -> Vec<String> {
        let log = fs::read_to_string(self.outside("log")).unwrap_or_default();
        fs::write(self.outside("log"), "").unwrap();
        log.lines().map(str::to_owned).collect()
    }

    pub fn cargo(&self, arguments: &str) -> Command {
        let mut command = cargo(&self.root);
        command.args(arguments.split(' ')).envs(self.environment.iter().cloned());
        command
    }

    /// What `cargo run` prints, less the last newline.
    #[track_caller]
    pub fn run(&self) -> String {
        succeed(&mut self.cargo("run")).0.trim_end().to_owned()
    }

    /// What a failing `cargo build` prints.
    #[track_caller]
    pub fn failure(&self) -> String {
        let output = self.cargo("build").output().unwrap();
        let messages = text(&output).1;
        assert!(!output.status.success() && !messages.contains("panicked"), "{messages}");
        messages
    }

    /// Each case is the body of a function, with the code of the error that rustc must find in it.
    /// The bindings are included right beside it, where private fields would be in reach.
    #[track_caller]
    pub fn assert_refuses(&self, cases: &[(&str, &str)]) {
        let mut main = String::from("include!(concat!(env!(\"OUT_DIR\"), \"/moot.rs\")); fn main() {}\n");
        main.extend(cases.iter().enumerate().map(|(at, (body, _))| format!("fn case_{at}() {{ {body} }}\n")));
        self.write("src/main.rs", main);
        let messages = self.failure();
        for (at, (body, code)) in cases.iter().enumerate() {
            let place = format!("--> src/main.rs:{}:", at + 2);
            let is_refused = messages.split("error[").any(|it| it.starts_with(code) && it.contains(&place));
            assert!(is_refused, "no {code} for `{body}` in:\n{messages}");
        }
    }

    #[track_caller]
    pub fn assert_fresh(&self) {
        let messages = succeed(&mut self.cargo("build --verbose")).1;
        assert!(messages.contains(&format!("Fresh {} ", self.name)), "{messages}");
    }

    /// The `OUT_DIR` of the one build so far.
    pub fn out_dir(&self) -> PathBuf {
        let mut folders =
            self.own_entries("build").map(|folder| folder.join("out")).filter(|out| out.exists());
        let folder = folders.next().unwrap();
        assert_eq!(folders.next(), None);
        folder
    }

    /// Cargo with `flags` for rustc. Naming the target keeps them from `moot-build`, which is not compiled again.
    pub fn cargo_with_rust_flags(&self, arguments: &str, flags: &str) -> Command {
        let mut command = self.cargo(arguments);
        command.env("CARGO_BUILD_TARGET", host()).env("RUSTFLAGS", flags);
        command
    }

    pub fn executable(&self) -> PathBuf {
        shared_target().join("debug").join(&self.name)
    }

    /// Earlier runs of the test leave their caches in the shared build folder.
    pub fn forget_builds(&self) {
        for folder in self.own_entries("build").chain(self.own_entries(".fingerprint")) {
            fs::remove_dir_all(folder).unwrap();
        }
    }

    fn own_entries(&self, kind: &str) -> impl Iterator<Item = PathBuf> {
        let entries = fs::read_dir(shared_target().join("debug").join(kind)).into_iter().flatten().flatten();
        entries.map(|entry| entry.path()).filter(|path| {
            path.file_name().unwrap().to_str().unwrap().rsplit_once('-').unwrap().0 == self.name
        })
    }
}

pub fn checkout() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

pub fn host() -> String {
    succeed(Command::new("rustc").args(["--print", "host-tuple"])).0.trim_end().to_owned()
}

/// One build folder serves all projects, so that `moot-build` is compiled once.
pub fn shared_target() -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join("projects/target")
}

/// Cargo in `folder`, without the caller's settings that would change what the tests expect.
pub fn cargo(folder: &Path) -> Command {
    let mut command = Command::new(env!("CARGO"));
    command.current_dir(folder).env("CARGO_TARGET_DIR", shared_target());
    command.env("CARGO_NET_OFFLINE", "true").env("CARGO_TERM_COLOR", "never");
    for variable in ["CXXFLAGS", "RUSTFLAGS", "CARGO_ENCODED_RUSTFLAGS", "CARGO_BUILD_TARGET"] {
        command.env_remove(variable);
    }
    command
}

/// The standard output and error of a command that must succeed.
#[track_caller]
pub fn succeed(command: &mut Command) -> (String, String) {
    let output = command.output().unwrap();
    let (out, error) = text(&output);
    assert!(output.status.success(), "{command:?} gave {}\n{out}\n{error}", output.status);
    (out, error)
}

pub fn text(output: &Output) -> (String, String) {
    (String::from_utf8_lossy(&output.stdout).into(), String::from_utf8_lossy(&output.stderr).into())
}

#[track_caller]
pub fn assert_mentions(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "no `{part}` in:\n{text}");
    }
}

/// The files under `folder`, relative to it and sorted.
pub fn files_under(folder: &Path) -> Vec<PathBuf> {
    let entries = walkdir::WalkDir::new(folder).sort_by_file_name().into_iter().map(Result::unwrap);
    let files = entries.filter(|entry| entry.file_type().is_file());
    files.map(|entry| entry.path().strip_prefix(folder).unwrap().to_owned()).collect()
}

pub fn copy_tree(from: &Path, to: &Path) {
    for file in files_under(from) {
        fs::create_dir_all(to.join(&file).parent().unwrap()).unwrap();
        fs::write(to.join(&file), fs::read(from.join(&file)).unwrap()).unwrap();
    }
}

/// A program with `types` structs, each in a vector, a sort and a hash map, large enough to be split.
pub fn large_program(types: usize) -> String {
    let mut text = String::from("#include <moot/algorithm.moot>\n#include <moot/hash_map.moot>\n");
    text += "#include <moot/vec.moot>\n";
    for index in 0..types {
        text += &"
struct Item# { int key#; int load; };
bool operator<(Item# a, Item# b) { return a.key# < b.key#; }
int work#(int count) {
  Vec<Item#> items = {}; defer drop(items);
  HashMap<int, Item#> table = {}; defer drop(table);
  for (int i = 0; i < count; i++) push(items, (Item#){count - i, 1});
  sort(items);
  for (Item# item : items) put(table, item.key#, item);
  return get(table, 1)->load + #;
}
"
        .replace('#', &index.to_string());
    }
    let calls: Vec<_> = (0..types).map(|index| format!("work{index}(5)")).collect();
    text + &format!("export int answer() {{ return {}; }}\n", calls.join(" + "))
}
