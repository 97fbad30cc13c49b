//! Runs the program as a user does.

use std::fmt::Write as _;
use std::process::{Command, Output};

const PLATE: &str = include_str!("../data/plate.mtx");
const PLATE_SOLUTION: [f64; 6] = [4.0 / 7.0, 5.0 / 7.0, 4.0 / 7.0, 4.0 / 7.0, 5.0 / 7.0, 4.0 / 7.0];

/// `options` are separated by blanks. The files are the matrix, and perhaps the right-hand side.
fn run(options: &str, files: &[impl AsRef<[u8]>]) -> Output {
    let folder = tempfile::tempdir().unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_solver"));
    command.current_dir(&folder).args(options.split_whitespace());
    for (name, bytes) in ["a.mtx", "b.mtx"].into_iter().zip(files) {
        std::fs::write(folder.path().join(name), bytes).unwrap();
        command.arg(name);
    }
    command.output().unwrap()
}

/// A file from the rest of its banner and its lines, with `|` between them.
fn file(lines: &str) -> String {
    format!("%%MatrixMarket matrix {}\n", lines.replace('|', "\n"))
}

/// A complex solution has two numbers for each row.
#[track_caller]
fn assert_solution(output: Output, expected: &[f64], tolerance: f64) {
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let text = String::from_utf8(output.stdout).unwrap();
    let numbers = text.lines().skip(3).flat_map(str::split_whitespace);
    let found: Vec<f64> = numbers.map(|word| word.parse().unwrap()).collect();
    let is_near = found.iter().zip(expected).all(|(found, expected)| (found - expected).abs() < tolerance);
    assert!(found.len() == expected.len() && is_near, "{found:?} is not {expected:?}");
}

#[track_caller]
fn assert_refused(output: Output, cause: &str) {
    let message = String::from_utf8(output.stderr).unwrap();
    assert!(output.status.code() == Some(1) && output.stdout.is_empty(), "{cause}: {message}");
    assert!(message.contains(cause), "no `{cause}` in: {message}");
}

#[test]
fn the_plate_is_solved_in_double_and_in_float() {
    assert_solution(run("", &[PLATE]), &PLATE_SOLUTION, 1e-12);
    assert_solution(run("--float", &[PLATE]), &PLATE_SOLUTION, 1e-6);
    assert!(String::from_utf8(run("--float", &[PLATE]).stdout).unwrap().contains("% in float"));
}

#[test]
fn the_ring_is_solved_in_complex_numbers() {
    // The product of the matrix with (1, i, -1).
    let b = file("array complex general|3 1|4.4 -1.4|0 5.6|-6.4 -1.4");
    let output = run("", &[include_str!("../data/ring.mtx"), &b]);
    assert_solution(output, &[1.0, 0.0, 0.0, 1.0, -1.0, 0.0], 1e-10);
}

#[test]
fn a_long_chain_gives_back_the_vector_that_made_its_right_side() {
    let size = 5000;
    let x: Vec<f64> = (0..size).map(|at| (at as f64 * 0.37).sin()).collect();
    let mut matrix = file(&format!("coordinate real symmetric|{size} {size} {}", 2 * size - 1));
    let mut b = file(&format!("array real general|{size} 1"));
    for row in (0..size).rev() {
        writeln!(matrix, "{0} {0} 2.1", row + 1).unwrap();
        matrix.extend((row > 0).then(|| format!("{} {row} -1\n", row + 1)));
    }
    for row in 0..size {
        let neighbours = x.get(row + 1).unwrap_or(&0.0) + x.get(row.wrapping_sub(1)).unwrap_or(&0.0);
        writeln!(b, "{}", 2.1 * x[row] - neighbours).unwrap();
    }
    assert_solution(run("", &[&matrix, &b]), &x, 1e-7);
    assert_solution(run("--float", &[&matrix, &b]), &x, 1e-2);
    assert_refused(run("--steps 3", &[&matrix, &b]), "does not converge");
    assert_refused(run("--float --tolerance 1e-12", &[&matrix, &b]), "falls no further");
}

#[test]
fn every_format_field_and_symmetry_is_read() {
    let systems: [(&str, &[f64]); 12] = [
        ("coordinate real general|2 2 4|1 1 2|1 2 1|2 1 1|2 2 3", &[0.4, 0.2]),
        ("coordinate integer symmetric|2 2 3|1 1 2|2 1 1|2 2 3", &[0.4, 0.2]),
        ("coordinate real symmetric|2 2 3|2 2 3|1 2 1|1 1 2", &[0.4, 0.2]),
        ("coordinate real symmetric|2 2 5|1 1 1.5|2 1 3|2 2 3|2 1 -2|1 1 .5", &[0.4, 0.2]),
        ("coordinate real hermitian|2 2 3|1.0 1e0 +2.|2 1 0.1D+01|2 2 0.3+001", &[0.4, 0.2]),
        ("array real general|2 2|2|1|1|3", &[0.4, 0.2]),
        ("array real symmetric|2 2|-2|-1|-3", &[-0.4, -0.2]),
        ("coordinate pattern symmetric|2 2 3|1 1|2 2|2 2", &[1.0, 0.5]),
        ("coordinate pattern symmetric|2 2 1|2 1", &[1.0, 1.0]),
        ("array complex hermitian|2 2|2 0|0 1|3 0", &[0.6, 0.2, 0.4, -0.2]),
        ("array complex general|2 2|2 0|0 1|0 -1|3 0", &[0.6, 0.2, 0.4, -0.2]),
        ("coordinate complex symmetric|1 1 1|1 1 4 0", &[0.25, 0.0]),
    ];
    for (lines, solution) in systems {
        assert_solution(run("", &[file(lines)]), solution, 1e-12);
    }
    // An imaginary skew-symmetric matrix is Hermitian.
    let b = file("array complex general|2 1|1 0|0 1");
    for lines in ["array complex skew-symmetric|2 2|0 2", "coordinate complex skew-symmetric|2 2 1|1 2 0 -2"]
    {
        assert_solution(run("", &[&file(lines), &b]), &[0.5, 0.0, 0.0, 0.5], 1e-12);
    }
}

#[test]
fn the_way_a_file_is_saved_makes_no_difference() {
    let utf16 = |unit: fn(u16) -> [u8; 2]| format!("\u{feff}{PLATE}").encode_utf16().flat_map(unit).collect();
    let variants: [Vec<u8>; 12] = [
        format!("\u{feff}{PLATE}").into(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
        [PLATE.as_bytes(), b"% Gr\xfc\xdfe\n\x1a"].concat(),
        PLATE.replace('\n', "\r\n").into(),
        PLATE.replace('\n', "\r").into(),
        PLATE.replace(' ', " \t").into(),
        PLATE.to_uppercase().into(),
        PLATE.to_lowercase().trim_end().into(),
        PLATE.replace("%%", "\n% A title.\n%").into(),
        PLATE.replace(".0\n", ".0 % a remark\n\n  % another\n  ").into(),
        PLATE.replace("4.0", "0.4D+01").replace("1.0", "10d-1").into(),
    ];
    for variant in variants {
        assert_solution(run("", &[variant]), &PLATE_SOLUTION, 1e-12);
    }
}

#[test]
fn a_malformed_line_gets_its_number() {
    let faults = [
        ("coordinate real", "1: the banner must have five words"),
        ("coordinate rael general", "1: the banner has `rael` where it needs `real` or"),
        ("array pattern general", "1: a `pattern` has no values"),
        ("array real general|% nothing", "1: no size follows"),
        ("coordinate real general|%||2 2", "4: expected the numbers of rows, columns and entries"),
        ("coordinate real general|2 -2 1", "2: `-2` is not a count"),
        ("coordinate real symmetric|2 3 0", "2: the matrix is 2 by 3: it is not square"),
        ("array real general|99999999999 99999999999", "2: the matrix is too large"),
        ("coordinate real general|2 2 2|1 1 1||2 2", "5: expected a row, a column, a value; found `2 2`"),
        ("coordinate pattern general|2 2 1|1 1 5", "3: expected a row, a column; found"),
        ("coordinate real general|2 2 1|0 1 1", "3: rows are counted from 1"),
        ("coordinate real general|2 2 1|1 3 1", "3: column 3 is beyond the last"),
        ("coordinate real general|2 2 1|1.5 1 1", "3: `1.5` is not a count or an index"),
        ("array real general|1 1|1,5", "3: `1,5` is not a number: use a decimal point"),
        ("array real general|1 1|1-2", "3: `1-2` is not a number"),
        ("array real general|1 1|NaN", "3: `NaN` is not finite"),
        ("array integer general|1 1|1.5", "3: the banner says `integer`"),
        ("array real general|1 1|1|2", "4: line 2 announces 1 entries"),
        ("coordinate real general|2 2 3|1 1 1", "2: 3 entries are announced, but the file ends after 1"),
        ("coordinate real symmetric|2 2 2|2 1 1|1 2 1", "4: line 3 has the mirror image"),
        ("coordinate real skew-symmetric|2 2 1|1 1 1", "3: the diagonal of a skew-symmetric"),
        ("coordinate complex hermitian|2 2 1|1 1 1 1", "3: the diagonal of a Hermitian"),
    ];
    for (lines, fault) in faults {
        assert_refused(run("", &[file(lines)]), &format!("a.mtx: line {fault}"));
    }
    assert_refused(run("", &["\n2 2 0\n"]), "a.mtx: line 2: the file must start with");
    assert_refused(run("", &[PLATE, ""]), "b.mtx: line 1: the file must start with");
    assert_refused(run("", &[b"\x1f\x8b\x08\0"]), "the file is compressed");
    assert_refused(
        run("--float", &[file("array real general|1 1|1e-60")]),
        "line 3: 1e-60 is out of the range",
    );
}

#[test]
fn a_system_that_the_method_cannot_solve_gets_no_answer() {
    let systems = [
        ("array real general|1 2|1|1", "the matrix is not square: it is 1 by 2"),
        ("coordinate real general|99999999999 99999999999 1|1 1 1", "singular"),
        ("array real general|2 2|2|0|1|3", "not symmetric, or Hermitian if complex: see row 1, column 2"),
        ("array real skew-symmetric|2 2|1", "not symmetric"),
        ("array complex symmetric|2 2|2 0|0 1|3 0", "not symmetric, or Hermitian"),
        ("array real symmetric|2 2|1|0|-1", "breaks down at step 1"),
        ("array real symmetric|2 2|1|-1|1", "breaks down"),
        ("coordinate real general|2 2 2|1 1 1|1 1 1", "breaks down"),
        ("array real symmetric|2 2|1e308|1e308|1.5e308", "breaks down"),
    ];
    for (lines, cause) in systems {
        assert_refused(run("", &[file(lines)]), cause);
    }
    assert_refused(run("", &[PLATE, &file("array real general|2 1|1|1")]), "is 2 by 1, and must be 6 by 1");
    // Its square is zero as a double, which must not pass for a residual of zero.
    assert_refused(run("", &[PLATE, &file("coordinate real general|6 1 1|1 1 1e-200")]), "breaks down");
    assert_solution(run("", &[PLATE, &file("coordinate real general|6 1 0")]), &[0.0; 6], 1e-300);
}
