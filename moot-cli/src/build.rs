//! `moot build`.

use std::fs;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result};
use clap::Args;
use moot_build::driver;

use crate::executable::{self, Profile, Recipe};
use crate::input;
use crate::report::Reporter;

#[derive(Args)]
pub struct Arguments {
    /// Where to put the executable
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,

    /// Do not optimise; keep assertions, bounds checks and debug information
    #[arg(long)]
    debug: bool,

    #[command(flatten)]
    recipe: Recipe,
}

pub fn run(arguments: &Arguments, reporter: &mut Reporter) -> Result<ExitCode> {
    let Arguments { output, debug, recipe } = arguments;
    input::protect_sources(output, &recipe.input.paths)?;
    let scratch = executable::scratch_folder()?;
    let executable = scratch.path().join(recipe.executable_name("program".as_ref()));
    let profile = if *debug { Profile::Debug } else { Profile::Release };
    let inputs = recipe.build(profile, scratch.path(), &executable, reporter)?;
    input::protect_sources(output, &inputs)?;
    fs::metadata(&executable).context("the linker left no executable")?;
    driver::copy_atomically(&executable, output)?;
    Ok(ExitCode::SUCCESS)
}
