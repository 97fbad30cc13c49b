//! `moot check`.

use std::process::ExitCode;

use anyhow::Result;
use clap::Args;

use crate::input::Input;
use crate::report::Reporter;

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    input: Input,
}

pub fn run(arguments: &Arguments, reporter: &mut Reporter) -> Result<ExitCode> {
    let mut program = arguments.input.analyse(reporter)?;
    reporter.diagnostics(&mut program)?;
    // The process is about to end, and freeing a large program piece by piece takes time.
    std::mem::forget(program);
    Ok(ExitCode::SUCCESS)
}
