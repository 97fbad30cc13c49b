//! `moot explain`.

use std::process::ExitCode;

use anyhow::Result;
use clap::Args;

use crate::input::Input;
use crate::question;
use crate::report::Reporter;
use crate::toolchain::Toolchain;

#[derive(Args)]
pub struct Arguments {
    /// The type that may be subsumed, such as Disc or 'Vec<int>'
    #[arg(value_name = "S")]
    stronger: String,

    /// The type that may subsume it
    #[arg(value_name = "T")]
    weaker: String,

    #[command(flatten)]
    input: Input,

    #[command(flatten)]
    toolchain: Toolchain,
}

pub fn run(arguments: &Arguments, reporter: &mut Reporter) -> Result<ExitCode> {
    let Arguments { stronger, weaker, input, toolchain } = arguments;
    question::answer(input, toolchain, &[stronger, weaker], reporter, |inspector, types| {
        inspector.explain(types[0], types[1])
    })
}
