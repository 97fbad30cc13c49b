//! Everything that the command prints about its own work, and its exit status on failure.

use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;
use std::time::{Duration, Instant};
use std::{env, fmt};

use anyhow::{Context, Result};
use clap::ValueEnum;
use moot_build::driver::Rejected;
use moot_compiler::{Format, Program};
use serde_json::json;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum MessageFormat {
    Human,
    Json,
}

/// The program has errors, and they have been shown.
#[derive(Debug)]
pub struct Faulty;

pub struct Reporter {
    format: Format,
    denies_warnings: bool,
    /// When the command started and what its stages took, if those are still to be printed.
    timings: Option<(Instant, Vec<(&'static str, Duration)>)>,
}

impl Reporter {
    pub fn new(format: MessageFormat, timings: bool, denies_warnings: bool) -> Self {
        let wants_colour =
            is_capable_terminal() && env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
        let format = match format {
            MessageFormat::Json => Format::Json,
            MessageFormat::Human if wants_colour => Format::Colour,
            MessageFormat::Human => Format::Plain,
        };
        Self { format, denies_warnings, timings: timings.then(|| (Instant::now(), Vec::new())) }
    }

    /// Shows the program's errors and warnings, and fails with [`Faulty`] if there are errors.
    pub fn diagnostics(&mut self, program: &mut Program) -> Result<()> {
        if self.denies_warnings {
            program.deny_warnings();
        }
        if let Some((_, stages)) = &mut self.timings {
            stages.extend(program.timings());
        }
        to_standard_error(&program.render(self.format));
        if program.has_errors() { Err(Faulty.into()) } else { Ok(()) }
    }

    pub fn warning(&self, message: &str) {
        self.show("warning", message, &format!("warning: {message}"));
    }

    /// Passes on what a C++ compiler or linker printed while succeeding.
    pub fn tool_output(&self, text: &str) {
        if !text.trim().is_empty() {
            self.show("warning", text.trim_end(), text.trim_end());
        }
    }

    /// Shows why the command failed. The status is 1 if the program is at fault, and 2 if the call is.
    pub fn failure(&self, error: &anyhow::Error) -> ExitCode {
        let message = format!("{error:#}");
        if error.is::<Faulty>() {
            ExitCode::from(1)
        } else if error.is::<Rejected>() {
            self.show("error", &message, &message);
            ExitCode::from(1)
        } else {
            self.show("error", &message, &format!("error: {message}"));
            ExitCode::from(2)
        }
    }

    pub fn shows_progress(&self) -> bool {
        !matches!(self.format, Format::Json) && is_capable_terminal()
    }

    /// Runs `work` as a stage of `--timings`.
    pub fn stage<T>(&mut self, name: &'static str, work: impl FnOnce() -> T) -> T {
        let started = Instant::now();
        let result = work();
        if let Some((_, stages)) = &mut self.timings {
            stages.push((name, started.elapsed()));
        }
        result
    }

    /// Prints the stages' times if they were asked for, and only the first time.
    pub fn timings(&mut self) {
        let Some((started, mut stages)) = self.timings.take() else { return };
        stages.push(("total", started.elapsed()));
        for (stage, time) in stages {
            let seconds = time.as_secs_f64();
            to_standard_error(&match self.format {
                Format::Json => format!("{}\n", json!({ "stage": stage, "seconds": seconds })),
                _ => format!("{stage:<14}{:>10.1} ms\n", seconds * 1000.0),
            });
        }
    }

    fn show(&self, severity: &str, message: &str, rendered: &str) {
        to_standard_error(&match self.format {
            Format::Json => {
                format!("{}\n", json!({ "severity": severity, "message": message, "rendered": rendered }))
            }
            _ => format!("{rendered}\n"),
        });
    }
}

/// Writes a command's result. A reader that stops early, as `head` does, is no fault.
pub fn to_standard_output(text: &str) -> Result<()> {
    let mut output = io::stdout().lock();
    match output.write_all(text.as_bytes()).and_then(|()| output.flush()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        result => result.context("cannot write to standard output"),
    }
}

/// `eprint!` panics on a closed stream, where there is nobody left to tell.
pub fn to_standard_error(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}

fn is_capable_terminal() -> bool {
    io::stderr().is_terminal() && env::var_os("TERM").is_none_or(|name| name != "dumb")
}

impl fmt::Display for Faulty {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("the program has errors")
    }
}

impl std::error::Error for Faulty {}
