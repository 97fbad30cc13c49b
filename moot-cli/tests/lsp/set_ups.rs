//! The set-ups in `docs/editors.md`, each in its real editor.

use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};
use std::{env, fs, thread};

use tempfile::TempDir;

const PROGRAM: &str = "\
struct Dog { int size; };
int size(Dog+ dog) { return dog.size; }
int main() { Dog rex = {1}; return size(rex) + nowhere; }
";

/// A new user's home, with `a.moot` in it.
struct Home {
    folder: TempDir,
    /// The page from the editor's heading on.
    section: String,
}

fn checkout() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

impl Home {
    fn new(editor: &str) -> Self {
        let page = fs::read_to_string(checkout().join("docs/editors.md")).unwrap();
        let section = page.split_once(&format!("## {editor}\n")).unwrap().1.into();
        let home = Self { folder: tempfile::tempdir().unwrap(), section };
        home.write("a.moot", PROGRAM);
        home
    }

    /// The section's first block of `language`.
    fn block(&self, language: &str) -> &str {
        self.section.split_once(&format!("```{language}\n")).unwrap().1.split_once("```").unwrap().0
    }

    fn path(&self, name: &str) -> String {
        self.folder.path().join(name).to_str().unwrap().into()
    }

    fn write(&self, name: &str, text: &str) {
        fs::create_dir_all(Path::new(&self.path(name)).parent().unwrap()).unwrap();
        fs::write(self.path(name), text).unwrap();
    }

    /// A command that runs in the checkout, with `moot` on the `PATH`.
    fn command(&self, program: impl AsRef<Path>) -> Command {
        let mut command = Command::new(program.as_ref());
        for name in ["CONFIG", "DATA", "STATE", "CACHE"] {
            command.env(format!("XDG_{name}_HOME"), self.path(name));
        }
        let moot = Path::new(env!("CARGO_BIN_EXE_moot")).parent().unwrap();
        let path = format!("{}:{}", moot.display(), env::var("PATH").unwrap());
        // Helix would take the checkout for its own.
        command.env_remove("CARGO_MANIFEST_DIR");
        command.env("HOME", self.folder.path()).env("PATH", path).current_dir(checkout());
        command
    }

    #[track_caller]
    fn run(&self, program: impl AsRef<Path>, arguments: &[&str]) -> String {
        let output = self.command(program).args(arguments).output().unwrap();
        assert!(
            output.status.success() && output.stderr.is_empty(),
            "{}{}",
            String::from_utf8_lossy(&output.stdout),
            String::from_utf8_lossy(&output.stderr)
        );
        String::from_utf8(output.stdout).unwrap()
    }
}

#[test]
#[ignore = "needs Neovim; NEOVIMS may list several, as PATH lists folders"]
fn neovim_highlights_and_serves() {
    let home = Home::new("Neovim");
    home.run("sh", &["-ec", home.block("sh")]);
    home.write("CONFIG/nvim/init.lua", home.block("lua"));
    for neovim in env::split_paths(&env::var_os("NEOVIMS").unwrap_or("nvim".into())) {
        let script = "luafile moot-cli/tests/lsp/neovim.lua";
        let seen =
            home.run(&neovim, &["--headless", "-n", &home.path("a.moot"), "-c", script, "-c", "cquit"]);
        let expected = "highlighting: true\n+: keyword.operator\ndiagnostic: 2:47 unknown name `nowhere`\n\
                        definition: 1:4\nhint: 1:17: Dog\n";
        assert_eq!(seen, expected, "in {}", neovim.display());
    }
}

#[test]
#[ignore = "needs Emacs 29 or later"]
fn emacs_highlights_indents_and_serves() {
    let home = Home::new("Emacs");
    home.run("sh", &["-ec", home.block("sh")]);
    home.write("init.el", home.block("elisp"));
    let (init, script) = (home.path("init.el"), concat!(env!("CARGO_MANIFEST_DIR"), "/tests/lsp/emacs.el"));
    let output = home
        .command("emacs")
        .args(["--batch", "-l", &init, &home.path("a.moot"), "-l", script])
        .output()
        .unwrap();
    let expected = "+: font-lock-builtin-face\nDog: font-lock-type-face\nreturn: font-lock-keyword-face\n\
                    diagnostic: unknown name `nowhere`\nint f() {\n  if (1) {\n    return 2;\n  }\n}\n";
    assert_eq!(
        String::from_utf8_lossy(&output.stdout),
        expected,
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
}

/// A terminal of the test's own.
struct Terminal<'a>(&'a Home);

impl Terminal<'_> {
    fn tmux(&self, arguments: &[&str]) -> String {
        self.0.run("tmux", &[&["-u", "-f", "/dev/null", "-S", &self.0.path("tmux")], arguments].concat())
    }

    /// Waits until the screen has all of `texts`. With `-e` among the flags it has the codes of the colours too.
    #[track_caller]
    fn expect(&self, flags: &str, texts: &[&str]) {
        let start = Instant::now();
        while let screen = self.tmux(&["capture-pane", flags])
            && !texts.iter().all(|text| screen.contains(text))
        {
            assert!(start.elapsed() < Duration::from_secs(120), "no {texts:?} in:\n{}", screen.trim_end());
            thread::sleep(Duration::from_millis(100));
        }
    }
}

impl Drop for Terminal<'_> {
    fn drop(&mut self) {
        _ = self.0.command("tmux").args(["-S", &self.0.path("tmux"), "kill-server"]).output();
    }
}

#[test]
#[ignore = "needs Helix and tmux"]
fn helix_highlights_indents_and_serves() {
    let home = Home::new("Helix");
    home.write(
        "CONFIG/helix/languages.toml",
        &home.block("toml").replace("/path/to/checkout", checkout().to_str().unwrap()),
    );
    home.run("sh", &["-ec", home.block("sh")]);
    let scopes = ["variable.other.member", "constant.numeric", "keyword.operator", "keyword.control.return"];
    let theme = scopes.iter().zip(101..).map(|(scope, colour)| format!("\"{scope}\" = \"{colour}\"\n"));
    home.write("CONFIG/helix/themes/marks.toml", &(theme.collect::<String>() + "\"ui.selection\" = {}\n"));
    home.write("CONFIG/helix/config.toml", "theme = \"marks\"\n[editor.lsp]\ndisplay-inlay-hints = true\n");
    let terminal = Terminal(&home);
    terminal.tmux(&["new-session", "-d", "-x", "120", "-y", "20", "hx", &home.path("a.moot")]);
    terminal.expect("-pe", &["101msize", "102m1", "103m+", "104mreturn"]);
    terminal.expect("-p", &["Dog+ dog: Dog"]);
    terminal.tmux(&["send-keys", "]d"]);
    terminal.expect("-p", &["unknown name `nowhere`"]);
    // Selects the function before `main` as a text object, and puts another in its place.
    terminal.tmux(&["send-keys", "2ggf{mafcint f() {", "Enter", "return 2; // two"]);
    terminal.expect("-p", &["2  int f() {\n", "3    return 2; // two\n", "4  }\n"]);
}
