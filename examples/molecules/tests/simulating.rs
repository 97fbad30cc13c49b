//! Runs the program as a user does.

use std::process::{Command, Output};

const POTENTIAL: usize = 2;
const TOTAL: usize = 3;

fn command(arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_molecules"));
    command.args(arguments.split_whitespace()).env("OMP_NUM_THREADS", "1");
    command
}

#[track_caller]
fn printed(command: &mut Command) -> String {
    let Output { status, stdout, stderr } = command.output().unwrap();
    assert!(status.success() && stderr.is_empty(), "{command:?}: {}", String::from_utf8_lossy(&stderr));
    String::from_utf8(stdout).unwrap()
}

/// The numbers of each report.
#[track_caller]
fn reports(options: &str) -> Vec<Vec<f64>> {
    let text = printed(&mut command(&format!("run {options}")));
    text.lines()
        .skip(1)
        .map(|line| line.split_whitespace().map(|word| word.parse().unwrap()).collect())
        .collect()
}

/// How far a column strays from its first value.
fn spread(reports: &[Vec<f64>], column: usize) -> f64 {
    reports.iter().map(|report| (report[column] - reports[0][column]).abs()).fold(0.0, f64::max)
}

#[test]
fn energy_is_conserved() {
    for system in [
        "--side 5",
        "--side 8 --cutoff 2 --float --like soft-spheres --unlike lennard-jones",
        "--side 12 --dimensions 2 --like morse --unlike soft-spheres",
        "--side 12 --dimensions 2 --float --layout vec",
    ] {
        let reports = reports(&format!("{system} --steps 300 --every 10"));
        let (exchanged, lost) = (spread(&reports, POTENTIAL), spread(&reports, TOTAL));
        assert!(exchanged > 0.1 && lost < exchanged / 200.0, "{system}: {lost} of {exchanged}");
    }
}

#[test]
fn half_the_step_gives_a_quarter_of_the_error() {
    let [long, short] =
        ["--time-step 0.004 --steps 100 --every 5", "--time-step 0.002 --steps 200 --every 10"]
            .map(|steps| spread(&reports(&format!("--side 12 --dimensions 2 {steps}")), TOTAL));
    assert!((3.5..4.5).contains(&(long / short)), "{long} and {short}");
}

#[test]
fn the_cells_find_every_pair() {
    let energy = |distance: f64| 4.0 * (distance.powi(-12) - distance.powi(-6));
    let force_at_cutoff = 24.0 * (2.0 * 2.5_f64.powi(-13) - 2.5_f64.powi(-7));
    let sites = (0..125).map(|site: i32| [site % 5 - 2, site / 5 % 5 - 2, site / 25 - 2]);
    let distances = sites.map(|[x, y, z]| f64::from(x * x + y * y + z * z).sqrt());
    let expected: f64 = distances
        .filter(|&distance| distance > 0.0 && distance < 2.5)
        .map(|distance| (energy(distance) - energy(2.5) + (distance - 2.5) * force_at_cutoff) / 2.0)
        .sum();
    // These boxes have room for two, three and five cells on an axis.
    for side in [6, 8, 13] {
        let found =
            reports(&format!("--side {side} --density 1 --unlike lennard-jones --steps 0"))[0][POTENTIAL];
        assert!((found - expected).abs() < 1e-8, "{side}: {found} is not {expected}");
    }
}

#[test]
fn the_layouts_give_the_same_results() {
    // A compiler may fuse a multiplication with an addition in one layout and not in the other.
    for (precision, tolerance) in [("", 1e-8), ("--float", 1e-4)] {
        for system in ["--side 5", "--side 12 --dimensions 2"] {
            let [soa, vec] = ["soa", "vec"].map(|layout| {
                reports(&format!("{system} {precision} --layout {layout} --steps 50 --every 10")).concat()
            });
            let agree = soa.iter().zip(&vec).all(|(a, b)| (a - b).abs() < tolerance);
            assert!(agree && soa.len() == 30 && vec.len() == 30, "{system} {precision}: {soa:?} and {vec:?}");
        }
    }
}

#[test]
fn the_number_of_threads_changes_nothing() {
    let [one, three] = ["1", "3"].map(|threads| {
        printed(command("run --side 50 --dimensions 2 --steps 10").env("OMP_NUM_THREADS", threads))
    });
    assert_eq!(one, three);
}

#[test]
fn the_trajectory_has_a_frame_for_each_report() {
    let folder = tempfile::tempdir().unwrap();
    let options = "run --side 6 --dimensions 2 --density 0.25 --steps 250 --trajectory a.xyz";
    printed(command(options).current_dir(&folder));
    let text = std::fs::read_to_string(folder.path().join("a.xyz")).unwrap();
    let lines: Vec<&str> = text.lines().collect();
    assert_eq!(lines.len(), 4 * 38);
    assert_eq!(lines[2..4], ["Ar 1.000000 1.000000 0.000000", "Kr 3.000000 1.000000 0.000000"]);
    assert_ne!(lines[2], lines[40]);
    for (frame, time) in lines.chunks(38).zip(["0.000000", "0.400000", "0.800000", "1.000000"]) {
        assert!(frame[0] == "36" && frame[1].starts_with("Lattice=\"12.0") && frame[1].ends_with(time));
        let mut numbers = frame[2..].iter().flat_map(|line| line.split(' ').skip(1));
        assert!(numbers.all(|number| (0.0..=12.0).contains(&number.parse::<f64>().unwrap())));
    }
}

#[test]
fn the_comparison_has_a_ratio_for_each_part() {
    let table = printed(&mut command("compare --side 6 --dimensions 2"));
    let rows: Vec<Vec<&str>> =
        table.lines().skip(2).map(|row| row.split('|').map(str::trim).collect()).collect();
    assert_eq!(rows.iter().map(|row| row[1]).collect::<Vec<_>>(), ["whole step", "integration"]);
    assert!(rows.iter().all(|row| row[4].parse::<f64>().is_ok()), "{table}");
}

#[test]
fn bad_arguments_get_the_cause() {
    let folder = tempfile::tempdir().unwrap();
    for (arguments, cause) in [
        ("", "Usage:"),
        ("run --dimensions 4", "4 is not in 2..=3"),
        ("run --side 1", "'--side <SIDE>'"),
        ("run --side 4", "less than twice the cutoff"),
        ("compare --side 5000", "125000000000 atoms, and the limit is"),
        ("run --density 0", "a number above zero"),
        ("run --time-step nan", "a number above zero"),
        ("run --temperature -1", "not negative"),
        ("run --every 0", "'--every <EVERY>'"),
        ("run --like gravity", "lennard-jones, morse, soft-spheres"),
        ("run --side 5 --trajectory missing/a.xyz", "cannot write missing/a.xyz"),
        ("run --side 12 --dimensions 2 --time-step 1", "blown up by step 100"),
        ("run --side 12 --dimensions 2 --time-step 1e30 --float", "blown up by step 100"),
    ] {
        let output = command(arguments).current_dir(&folder).output().unwrap();
        let message = String::from_utf8(output.stderr).unwrap();
        assert!(
            matches!(output.status.code(), Some(1 | 2)) && message.contains(cause),
            "{arguments}: {message}"
        );
    }
}
