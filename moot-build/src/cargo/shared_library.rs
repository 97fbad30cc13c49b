//! Has a `cdylib` offer the program's exports. rustc tells the linker to hide all but Rust's own symbols, and
//! each linker has its own way to add to those.

use std::ffi::OsString;
use std::path::Path;
use std::process::{Command, Stdio};
use std::{env, fs};

use anyhow::{Context, Result};
use moot_compiler::ExportedSymbol;

use super::directives;
use super::package::Package;
use crate::driver;

/// `symbols` are defined in `archive`. The files for the linker are written in `folder`.
pub fn offer(symbols: &[ExportedSymbol], archive: &Path, folder: &Path, package: &Package) -> Result<()> {
    if symbols.is_empty() {
        return Ok(());
    }
    let write = |name: &str, text: String| {
        let path = folder.join(name);
        driver::write_if_changed(&path, text.as_bytes())?;
        as_argument(&fs::canonicalize(path)?)
    };
    let names = || symbols.iter().map(|symbol| &symbol.name);
    let mut arguments: Vec<_> = names().map(|name| format!("-u{}", package.linker_name(name))).collect();
    if package.is_for("apple") {
        let list = write("exports.txt", names().map(|name| format!("_{name}\n")).collect())?;
        arguments.extend(["-Xlinker".into(), "-exported_symbols_list".into(), "-Xlinker".into(), list]);
    } else if package.is_for("windows") {
        let line =
            |it: &ExportedSymbol| format!("{}{}\n", it.name, if it.is_function { "" } else { " DATA" });
        arguments
            .push(write("exports.def", format!("EXPORTS\n{}", String::from_iter(symbols.iter().map(line))))?);
    } else if !package.links_elf() {
        return Ok(());
    } else if takes_second_script(&write("trial.map", "{ global: moot_trial*; };\n".into())?, folder) {
        let list: String = names().map(|name| format!("  \"{name}\";\n")).collect();
        arguments.extend(version_script(&write("exports.map", format!("{{ global:\n{list}}};\n"))?));
    } else {
        arguments.push(write("exports.ld", base_versions(symbols))?);
    }
    // Cargo passes these on to the `cdylib` of a dependent, which may not have linked the archive.
    arguments.push(as_argument(archive)?);
    arguments.iter().for_each(|argument| println!("cargo::rustc-link-arg-cdylib={argument}"));
    Ok(())
}

/// A script for GNU ld, which takes only one version script but applies it to no symbol that has a version.
/// `name@@` is `name` in the library's base version.
fn base_versions(symbols: &[ExportedSymbol]) -> String {
    let mut script = String::new();
    for ExportedSymbol { name, is_function } in symbols {
        if *is_function {
            script += &format!("\"{name}@@\" = \"{name}\";\n");
        } else {
            // Such a symbol has no size, so an executable that copies it would read zeros.
            directives::warn(&format!(
                "GNU ld cannot offer the constant `{name}` from a cdylib: link with lld, or export a function"
            ));
        }
    }
    script
}

fn version_script(path: &str) -> [String; 2] {
    ["-Xlinker".into(), format!("--version-script={path}")]
}

/// Links an empty `cdylib` as cargo would, with `script` beside rustc's own version script.
fn takes_second_script(script: &str, folder: &Path) -> bool {
    let mut rustc = Command::new(env::var_os("RUSTC").unwrap_or("rustc".into()));
    rustc.args(["-", "--crate-type=cdylib", "--cap-lints=allow", "--out-dir"]).arg(folder.join("trial"));
    rustc.args(env::var("TARGET").map(|target| format!("--target={target}")));
    rustc.args(env::var_os("RUSTC_LINKER").map(|linker| OsString::from_iter(["-Clinker=".into(), linker])));
    rustc.args(Package::rust_flags()).args(version_script(script).map(|it| format!("-Clink-arg={it}")));
    let succeeded = rustc.stdin(Stdio::null()).output().is_ok_and(|output| output.status.success());
    let _ = fs::remove_dir_all(folder.join("trial"));
    succeeded
}

fn as_argument(path: &Path) -> Result<String> {
    directives::as_line(path).map(str::to_owned).context("OUT_DIR must be one line of UTF-8")
}
