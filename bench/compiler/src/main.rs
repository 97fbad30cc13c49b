//! Benchmarks of the compiler. `bench/compiler/run` builds and starts this.

mod build_time;
mod check;
mod flow;
mod headers;
mod measure;
mod scaling;
mod share;

use std::path::Path;
use std::process::ExitCode;

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let rounds = arguments.get(1).and_then(|it| it.parse().ok()).filter(|&it: &usize| it > 0);
    let scratch = tempfile::tempdir().expect("no scratch folder");
    match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["build-time", ..] => build_time::run(scratch.path(), rounds.unwrap_or(1)),
        ["check", ..] => check::run(scratch.path(), rounds.unwrap_or(7)),
        ["scaling", ..] => scaling::run(scratch.path(), rounds.unwrap_or(5)),
        ["headers", ..] => headers::run(scratch.path(), rounds.unwrap_or(9)),
        ["flow", ..] => flow::run(rounds.unwrap_or(3)),
        ["share", ..] => share::run(scratch.path(), rounds.unwrap_or(3)),
        ["write", folder] => {
            let folder = Path::new(folder);
            build_time::write(&folder.join("build-time"));
            check::write(&folder.join("check"));
            scaling::write(&folder.join("scaling"));
        }
        _ => {
            eprintln!(
                "usage: bench/compiler/run build-time|check|headers|scaling|flow|share [ROUNDS], or write FOLDER"
            );
            return ExitCode::from(2);
        }
    }
    ExitCode::SUCCESS
}
