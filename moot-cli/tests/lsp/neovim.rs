//! The set-up in `docs/editors.md`, in a real Neovim.

use std::path::Path;
use std::process::Command;
use std::{env, fs};

const PROGRAM: &str = "\
struct Dog { int size; };
int size(Dog+ dog) { return dog.size; }
int main() { Dog rex = {1}; return size(rex) + nowhere; }
";

/// The first block of `language` under the heading Neovim.
fn block<'a>(page: &'a str, language: &str) -> &'a str {
    let section = page.split_once("## Neovim").unwrap().1;
    section.split_once(&format!("```{language}\n")).unwrap().1.split_once("```").unwrap().0
}

#[test]
#[ignore = "needs Neovim; NEOVIMS may list several, as PATH lists folders"]
fn the_documented_set_up_highlights_and_serves() {
    let (home, checkout) =
        (tempfile::tempdir().unwrap(), Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap());
    let page = fs::read_to_string(checkout.join("docs/editors.md")).unwrap();
    let moot = Path::new(env!("CARGO_BIN_EXE_moot")).parent().unwrap();
    let run = |command: &mut Command| {
        for name in ["CONFIG", "DATA", "STATE", "CACHE"] {
            command.env(format!("XDG_{name}_HOME"), home.path().join(name));
        }
        let path = format!("{}:{}", moot.display(), env::var("PATH").unwrap());
        let output = command.env("PATH", path).current_dir(checkout).output().unwrap();
        assert!(
            output.status.success() && output.stderr.is_empty(),
            "{}",
            String::from_utf8_lossy(&output.stderr)
        );
        String::from_utf8(output.stdout).unwrap()
    };
    run(Command::new("sh").args(["-ec", block(&page, "sh")]));
    fs::write(home.path().join("CONFIG/nvim/init.lua"), block(&page, "lua")).unwrap();
    fs::write(home.path().join("a.moot"), PROGRAM).unwrap();
    for neovim in env::split_paths(&env::var_os("NEOVIMS").unwrap_or("nvim".into())) {
        let script = ["-c", "luafile moot-cli/tests/lsp/neovim.lua", "-c", "cquit"];
        let seen = run(Command::new(&neovim)
            .args(["--headless", "-n"])
            .arg(home.path().join("a.moot"))
            .args(script));
        let expected = "highlighting: true\n+: keyword.operator\ndiagnostic: 2:47 unknown name `nowhere`\n\
                        definition: 1:4\nhint: 1:17: Dog\n";
        assert_eq!(seen, expected, "in {}", neovim.display());
    }
}
