//! The command line.

use std::ffi::OsString;
use std::path::PathBuf;
use std::str::FromStr;

pub const USAGE: &str = "usage: solver [--float] [--tolerance T] [--steps N] MATRIX [RIGHT-HAND-SIDE]

Solves A x = b, and prints x. All three are Matrix Market files, and `-` is standard input.
Without a right-hand side, b is all ones.

  --float        compute in float, not in double
  --tolerance T  stop once |b - A x| is at most T |b|; 1e-10 by default, and 1e-4 in float
  --steps N      give up after N steps; by default 1000 and ten for each row";

#[derive(Default)]
pub struct Options {
    pub matrix: PathBuf,
    pub right_side: Option<PathBuf>,
    pub in_float: bool,
    pub tolerance: Option<f64>,
    pub steps: Option<usize>,
}

/// `None` if the user asks for help.
pub fn parse(mut arguments: impl Iterator<Item = OsString>) -> Result<Option<Options>, String> {
    let (mut options, mut files) = (Options::default(), Vec::new());
    while let Some(argument) = arguments.next() {
        match argument.to_str() {
            Some("-h" | "--help") => return Ok(None),
            Some("--float") => options.in_float = true,
            Some("--steps") => {
                options.steps = Some(number(arguments.next()).ok_or("--steps needs a whole number")?);
            }
            Some("--tolerance") => {
                let tolerance = number(arguments.next()).filter(|&given| given > 0.0 && given < 1.0);
                options.tolerance = Some(tolerance.ok_or("--tolerance needs a number between 0 and 1")?);
            }
            Some(unknown) if unknown.starts_with("--") => return Err(format!("unknown option {unknown}")),
            _ => files.push(PathBuf::from(argument)),
        }
    }
    if !(1..=2).contains(&files.len()) {
        return Err(format!("name one file or two\n{USAGE}"));
    }
    options.matrix = files.remove(0);
    options.right_side = files.pop();
    Ok(Some(options))
}

fn number<T: FromStr>(argument: Option<OsString>) -> Option<T> {
    argument?.to_str()?.parse().ok()
}
