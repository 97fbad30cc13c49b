//! Molecular dynamics. Rust reads the options, shows progress and writes the results, and MOOT computes.

mod compare;
mod options;
mod trajectory;

mod moot {
    include!(concat!(env!("OUT_DIR"), "/moot.rs"));
}

use std::io::{self, Write as _};
use std::process::ExitCode;

use clap::Parser as _;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use options::{Command, Options, Run};
use trajectory::Trajectory;

fn main() -> ExitCode {
    let outcome = match Options::parse().command {
        Command::Run(options) => run(&options),
        Command::Compare(model) => compare::table(&model).and_then(|table| print(&table)),
    };
    let Err(cause) = outcome else { return ExitCode::SUCCESS };
    eprintln!("molecules: {cause}");
    ExitCode::FAILURE
}

fn run(options: &Run) -> Result<(), String> {
    let mut simulation = options.model.start(options.layout)?;
    let mut trajectory = options.trajectory.as_deref().map(Trajectory::create).transpose()?;
    print(&format!(
        "{:>8} {:>14} {:>14} {:>14} {:>14}",
        "step", "kinetic", "potential", "total", "displacement^2"
    ))?;
    let (bar, first) = (progress_bar(options.steps), moot::measure(&simulation));
    for step in 0..=options.steps {
        if step > 0 {
            moot::step(&mut simulation);
            bar.inc(1);
        }
        if step % options.every != 0 && step != options.steps {
            continue;
        }
        let moot::Report { kinetic, potential, squared_displacement } = moot::measure(&simulation);
        let total = kinetic + potential;
        // No sound run gains as much energy as it started with, and a well's depth besides.
        let gain = total - (first.kinetic + first.potential);
        if !gain.is_finite() || gain > first.kinetic + first.potential.abs() + 1.0 {
            return Err(format!(
                "the energy has blown up by step {step}: lower --time-step, --density or --temperature"
            ));
        }
        let line =
            format!("{step:8} {kinetic:14.9} {potential:14.9} {total:14.9} {squared_displacement:14.9}");
        bar.suspend(|| print(&line))?;
        if let Some(trajectory) = &mut trajectory {
            trajectory.add_frame(&moot::sites(&simulation), &options.model, step)?;
        }
    }
    Ok(())
}

/// It is drawn on standard error, and only if that is a terminal.
fn progress_bar(length: u64) -> ProgressBar {
    let style =
        ProgressStyle::with_template("{wide_bar} {pos}/{len}, {eta} left").expect("the template is valid");
    ProgressBar::new(length).with_style(style).with_finish(ProgressFinish::AndClear)
}

fn print(line: &str) -> Result<(), String> {
    writeln!(io::stdout(), "{line}").map_err(|error| format!("cannot write the results: {error}"))
}
