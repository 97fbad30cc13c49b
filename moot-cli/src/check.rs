//! `moot check`.

use std::process::ExitCode;

use anyhow::Result;
use clap::Args;

use crate::input::{Input, find_files};
use crate::report::Reporter;
use crate::toolchain::{self, Toolchain};

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    input: Input,

    #[command(flatten)]
    toolchain: Toolchain,
}

pub fn run(arguments: &Arguments, reporter: &mut Reporter) -> Result<ExitCode> {
    let Arguments { input, toolchain } = arguments;
    let (files, compiler) = (find_files(&input.paths, reporter)?, toolchain.cxx(input, &[])?);
    let mut host = toolchain::host(&compiler, toolchain.consulting());
    let mut program = moot_compiler::analyse(&files, &compiler.options(input.target()), &mut host);
    reporter.diagnostics(&mut program)?;
    // The process is about to end, and freeing a large program piece by piece takes time.
    std::mem::forget(program);
    Ok(ExitCode::SUCCESS)
}
