//! Reports how much of a genome the intervals in a BED file cover, overall and by strand.

mod bed;
mod text;

mod moot {
    include!(concat!(env!("OUT_DIR"), "/moot.rs"));
}

use std::io::{self, Read, Write};
use std::path::Path;
use std::process::ExitCode;
use std::{env, fs};

use moot::{Strand, StrandedIntervals};

const SAMPLE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/data/sample.bed");
const USAGE: &str = "usage: example-project [FILE]

Reports the merged coverage of a BED file: a small sample by default, standard input for `-`.";

fn main() -> ExitCode {
    let arguments: Vec<_> = env::args_os().skip(1).collect();
    let outcome = match arguments.as_slice() {
        [] => run(Path::new(SAMPLE)),
        [flag] if flag == "-h" || flag == "--help" => Ok(format!("{USAGE}\n")),
        [path] => run(Path::new(path)),
        _ => {
            eprintln!("{USAGE}");
            return ExitCode::from(2);
        }
    };
    match outcome.and_then(|report| print(&report)) {
        Ok(()) => ExitCode::SUCCESS,
        Err(message) => {
            eprintln!("error: {message}");
            ExitCode::FAILURE
        }
    }
}

fn run(path: &Path) -> Result<String, String> {
    let name = path.display();
    let bytes = read(path).map_err(|error| format!("cannot read {name}: {error}"))?;
    let text = text::decode(bytes).map_err(|cause| format!("{name}: {cause}"))?;
    let intervals =
        bed::parse(&text).map_err(|fault| format!("{name}: line {}: {}", fault.line, fault.cause))?;
    Ok(report(intervals))
}

fn report(mut stranded: StrandedIntervals) -> String {
    let all = ("all", stranded.len(), moot::overall_coverage(&stranded));
    let count = |strand| stranded.iter().filter(|each| each.strand == strand).count();
    let [forward, reverse, unknown] = [Strand::FORWARD, Strand::REVERSE, Strand::UNKNOWN].map(count);
    let by_strand = moot::coverage_by_strand(&mut stranded);
    let rows = [
        all,
        ("+", forward, by_strand.forward),
        ("-", reverse, by_strand.reverse),
        (".", unknown, by_strand.unknown),
    ];

    let mut table = format!("{:<6} {:>10} {:>10} {:>14}\n", "strand", "intervals", "merged", "bases covered");
    for (strand, intervals, coverage) in rows {
        table += &format!("{strand:<6} {intervals:>10} {:>10} {:>14}\n", coverage.regions, coverage.bases);
    }
    table
}

fn read(path: &Path) -> io::Result<Vec<u8>> {
    if path != Path::new("-") {
        return fs::read(path);
    }
    let mut bytes = Vec::new();
    io::stdin().read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn print(report: &str) -> Result<(), String> {
    match io::stdout().write_all(report.as_bytes()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(format!("cannot print: {error}")),
        _ => Ok(()),
    }
}
