//! `moot run`.

use std::ffi::{OsStr, OsString};
use std::process::{Command, ExitCode};

use anyhow::{Context, Result};
use clap::Args;

use crate::executable::{self, Profile, Recipe};
use crate::report::Reporter;
use crate::signals;

#[derive(Args)]
pub struct Arguments {
    /// Do not optimise, and keep debug information
    #[arg(long)]
    debug: bool,

    /// Leave out assertions and bounds checks, as `moot build` does
    #[arg(long, conflicts_with = "debug")]
    release: bool,

    #[command(flatten)]
    recipe: Recipe,

    /// Arguments for the program
    #[arg(last = true, value_name = "ARGS", help_heading = None)]
    program_arguments: Vec<OsString>,
}

pub fn run(arguments: &Arguments, reporter: &mut Reporter) -> Result<ExitCode> {
    let profile = match arguments {
        Arguments { debug: true, .. } => Profile::Debug,
        Arguments { release: true, .. } => Profile::Release,
        _ => Profile::Checked,
    };
    let scratch = executable::scratch_folder()?;
    // Failed assertions and usage messages print the executable's name.
    let name = arguments.recipe.input.paths[0].file_stem().unwrap_or(OsStr::new("program"));
    let executable = scratch.path().join(arguments.recipe.executable_name(name));
    arguments.recipe.build(profile, &scratch.path().join(".build"), &executable, reporter)?;
    reporter.timings();

    let mut command = Command::new(&executable);
    let status = signals::supervise(command.args(&arguments.program_arguments)).with_context(|| {
        match &arguments.recipe.input.target {
            Some(triple) => format!("cannot run a program for {triple} on this machine"),
            None => "cannot start the program".to_owned(),
        }
    })?;
    if let Some(description) = signals::describe(status) {
        reporter.warning(&format!("the program was ended by {description}"));
    }
    Ok(ExitCode::from(signals::shell_status(status)))
}
