//! The arguments that say which program to read, shared by the subcommands.

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};
use clap::Args;
use moot_build::driver;
use moot_compiler::Target;

use crate::report::Reporter;

#[derive(Args)]
pub struct Input {
    /// MOOT files, or folders to search for them
    #[arg(required = true, value_name = "PATH")]
    pub paths: Vec<PathBuf>,

    /// Define a macro
    #[arg(short = 'D', long = "define", value_name = "NAME[=VALUE]", value_parser = definition)]
    defines: Vec<String>,

    /// Look in this folder for included files
    #[arg(short = 'I', long = "include", value_name = "FOLDER")]
    includes: Vec<PathBuf>,

    /// Compile for another machine, such as aarch64-linux-gnu
    #[arg(long, value_name = "TRIPLE", value_parser = triple)]
    pub target: Option<String>,
}

impl Input {
    /// The macros and include folders, as flags for a C++ compiler.
    pub fn flags(&self) -> Vec<OsString> {
        let defines = self.defines.iter().map(|definition| format!("-D{definition}").into());
        defines.chain(self.includes.iter().flat_map(|folder| ["-I".into(), folder.into()])).collect()
    }

    pub fn target(&self) -> Target {
        self.target.as_deref().and_then(Target::from_triple).unwrap_or_default()
    }
}

/// The `.moot` files that `paths` name or hold. There is at least one.
pub fn find_files(paths: &[PathBuf], reporter: &Reporter) -> Result<Vec<PathBuf>> {
    let sources = driver::find_sources(paths, &[], None)?;
    sources.warnings.iter().for_each(|warning| reporter.warning(warning));
    ensure!(!paths.is_empty(), "no `.moot` file or folder is given");
    if sources.files.is_empty() {
        let paths: Vec<_> = paths.iter().map(|path| format!("`{}`", path.display())).collect();
        bail!(
            "no `.moot` files in {} (`target`, hidden folders and nested packages are not searched)",
            paths.join(" or ")
        );
    }
    Ok(sources.files)
}

/// Refuses a slip of the hand such as `-o main.moot`.
pub fn protect_sources<'a>(output: &Path, sources: impl IntoIterator<Item = &'a PathBuf>) -> Result<()> {
    let Ok(existing) = fs::canonicalize(output) else { return Ok(()) };
    ensure!(!existing.is_dir(), "cannot write `{}`: it is a folder", output.display());
    let is_source = existing.extension().is_some_and(|extension| extension == "moot")
        || sources.into_iter().any(|source| fs::canonicalize(source).is_ok_and(|source| source == existing));
    ensure!(!is_source, "refusing to overwrite the source file `{}`", output.display());
    Ok(())
}

fn definition(text: &str) -> Result<String, &'static str> {
    let name = text.split(['=', '(']).next().unwrap_or_default();
    if name.is_empty() || !driver::is_identifier_prefix(name) {
        return Err("a macro's name must be an identifier");
    }
    Ok(text.to_owned())
}

fn triple(text: &str) -> Result<String, &'static str> {
    match Target::from_triple(text) {
        Some(_) => Ok(text.to_owned()),
        None => Err("MOOT does not know this target; a triple looks like `aarch64-linux-gnu`"),
    }
}
