//! The `moot` command. Each subcommand is a module with an `Arguments` struct and a `run` function.

mod build;
mod check;
mod emit;
mod executable;
mod explain;
mod hierarchy;
mod input;
mod lsp;
mod overlay;
mod progress;
mod question;
mod report;
mod run;
mod signals;
mod toolchain;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use report::{MessageFormat, Reporter};

/// The MOOT compiler: C with compile-time generics, compiled to C++
#[derive(Parser)]
#[command(name = "moot", version)]
#[command(after_help = "Exit status: 0 for success, 1 for a faulty program, 2 for a wrong call.")]
struct Arguments {
    #[command(subcommand)]
    command: Command,

    /// Print errors and warnings for people, or as one JSON object a line
    #[arg(long, global = true, value_name = "FORMAT", default_value = "human", display_order = 100)]
    message_format: MessageFormat,

    /// Print the time that each stage takes
    #[arg(long, global = true, display_order = 101)]
    timings: bool,

    /// Make errors of MOOT's warnings
    #[arg(long, global = true, display_order = 99)]
    deny_warnings: bool,
}

#[derive(Subcommand)]
enum Command {
    /// Parse and type a program, without building it
    Check(check::Arguments),
    /// Write a program as one C++ file
    Emit(emit::Arguments),
    /// Make an optimised executable
    Build(build::Arguments),
    /// Build a program and run it
    Run(run::Arguments),
    /// Show which types subsume which
    Hierarchy(hierarchy::Arguments),
    /// Say why the type T subsumes the type S, or why not
    Explain(explain::Arguments),
    /// Serve an editor over standard input and output
    Lsp(lsp::Arguments),
}

/// It serves tree-sitter too, and checks a large program faster than glibc's does.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let mut reporter = Reporter::new(arguments.message_format, arguments.timings, arguments.deny_warnings);
    let outcome = match &arguments.command {
        Command::Check(arguments) => check::run(arguments, &mut reporter),
        Command::Emit(arguments) => emit::run(arguments, &mut reporter),
        Command::Build(arguments) => build::run(arguments, &mut reporter),
        Command::Run(arguments) => run::run(arguments, &mut reporter),
        Command::Hierarchy(arguments) => hierarchy::run(arguments, &mut reporter),
        Command::Explain(arguments) => explain::run(arguments, &mut reporter),
        Command::Lsp(arguments) => lsp::run(arguments),
    };
    let status = outcome.unwrap_or_else(|error| reporter.failure(&error));
    reporter.timings();
    status
}
