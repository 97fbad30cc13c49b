//! Solves a sparse linear system by conjugate gradients. Rust reads and writes, and MOOT computes.

mod banner;
mod market;
mod options;
mod scalar;
mod text;

mod moot {
    include!(concat!(env!("OUT_DIR"), "/moot.rs"));
}

use std::io::{self, ErrorKind, Read as _, Write as _};
use std::path::Path;
use std::process::ExitCode;

use market::{Entry, Matrix};
use moot::{Complex, Limits, Outcome, Status};
use options::Options;
use scalar::Scalar;

fn main() -> ExitCode {
    let answer = match options::parse(std::env::args_os().skip(1)) {
        Ok(Some(options)) => run(&options),
        Ok(None) => Ok(format!("{}\n", options::USAGE)),
        Err(cause) => Err(cause),
    };
    let written = answer.and_then(|text| match io::stdout().write_all(text.as_bytes()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(format!("cannot write: {error}")),
        _ => Ok(()),
    });
    let Err(cause) = written else { return ExitCode::SUCCESS };
    eprintln!("solver: {cause}");
    ExitCode::FAILURE
}

/// The solution, as a Matrix Market file.
fn run(options: &Options) -> Result<String, String> {
    let matrix = read(&options.matrix)?;
    let Matrix { rows, columns, .. } = matrix;
    if rows != columns {
        return Err(format!("the matrix is not square: it is {rows} by {columns}"));
    } else if matrix.entries.len() < rows {
        // This also keeps a wrong size from using up the memory.
        return Err("the matrix is singular: it has a row of zeros".into());
    }
    let right_side = options.right_side.as_deref().map(read).transpose()?;
    let b = match &right_side {
        Some(given) => column_of(given, rows)?,
        None => vec![Complex { re: 1.0, im: 0.0 }; rows],
    };
    match (matrix.is_complex || right_side.is_some_and(|given| given.is_complex), options.in_float) {
        (true, true) => Err("--float is for real numbers, and these are complex".into()),
        (true, false) => solve::<Complex>(&matrix, &b, options),
        (false, true) => solve::<f32>(&matrix, &b, options),
        (false, false) => solve::<f64>(&matrix, &b, options),
    }
}

fn read(path: &Path) -> Result<Matrix, String> {
    let (name, mut bytes) = (path.display(), Vec::new());
    let length = match path.to_str() {
        Some("-") => io::stdin().read_to_end(&mut bytes),
        _ => std::fs::File::open(path).and_then(|mut file| file.read_to_end(&mut bytes)),
    };
    length.map_err(|error| format!("{name}: {error}"))?;
    let text = text::decode(&bytes).map_err(|cause| format!("{name}: {cause}"))?;
    market::parse(&text).map_err(|fault| format!("{name}: line {}: {}", fault.line, fault.cause))
}

fn column_of(given: &Matrix, size: usize) -> Result<Vec<Complex>, String> {
    if ![(size, 1), (1, size)].contains(&(given.rows, given.columns)) {
        let Matrix { rows, columns, .. } = given;
        return Err(format!("the right-hand side is {rows} by {columns}, and must be {size} by 1"));
    }
    let mut values = vec![Complex::default(); size];
    for entry in &given.entries {
        let sum = &mut values[entry.row.max(entry.column)];
        *sum = Complex { re: sum.re + entry.value.re, im: sum.im + entry.value.im };
    }
    Ok(values)
}

fn solve<T: Scalar>(matrix: &Matrix, b: &[Complex], options: &Options) -> Result<String, String> {
    let narrowed = |value: Complex| {
        T::narrowed(value).ok_or_else(|| format!("{:e} is out of the range of a {}", value.re, T::NAME))
    };
    let mut entries = Vec::with_capacity(matrix.entries.len());
    for &Entry { row, column, value, line } in &matrix.entries {
        let located = |cause| format!("{}: line {line}: {cause}", options.matrix.display());
        entries.push((row, column, narrowed(value).map_err(located)?));
    }
    let b: Result<Vec<T>, _> = b.iter().copied().map(narrowed).collect();
    let b = b.map_err(|cause| format!("in the right-hand side, {cause}"))?;
    let limits = Limits {
        tolerance: options.tolerance.unwrap_or(T::TOLERANCE),
        steps: options.steps.unwrap_or(1000 + 10 * b.len()),
    };

    let mut x = vec![T::default(); b.len()];
    let outcome = T::solve(&entries, &b, &mut x, limits);
    if outcome.status != Status::CONVERGED {
        return Err(failure(&outcome));
    }
    let mut text = format!("%%MatrixMarket matrix array {} general\n", T::FIELD);
    text +=
        &format!("% in {}, steps: {}, relative residual: {:.1e}\n", T::NAME, outcome.steps, outcome.residual);
    text += &format!("{} 1\n", x.len());
    text.extend(x.into_iter().map(|value| value.text() + "\n"));
    Ok(text)
}

fn failure(outcome: &Outcome) -> String {
    let Outcome { steps, residual, row, column, .. } = outcome;
    let reached =
        format!("the method does not converge: the relative residual is {residual:.1e} at step {steps}");
    let cause = match outcome.status {
        Status::NOT_HERMITIAN => format!(
            "the matrix is not symmetric, or Hermitian if complex: see row {}, column {} and its mirror image",
            row + 1,
            column + 1
        ),
        Status::BROKE_DOWN => format!(
            "the method breaks down at step {}: the matrix is not definite, or its numbers are too large or small",
            steps + 1
        ),
        Status::STALLED => format!("{reached}, and falls no further; --tolerance accepts a larger one"),
        Status::OUT_OF_STEPS => format!("{reached}; --steps allows more"),
        _ => "the lengths of the vectors do not fit the matrix".into(),
    };
    if outcome.is_indefinite { format!("{cause}\nThe matrix has eigenvalues of both signs.") } else { cause }
}
