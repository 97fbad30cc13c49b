//! Runs the program as a user does.

use std::collections::BTreeMap;
use std::fmt::Write as _;
use std::io::Write as _;
use std::process::{Command, Output, Stdio};

const PROGRAM: &str = env!("CARGO_BIN_EXE_example-project");
const SAMPLE: &str = include_str!("../data/sample.bed");
const SAMPLE_ROWS: [[u64; 3]; 4] = [[10, 4, 3150], [4, 3, 1600], [4, 2, 1500], [2, 2, 450]];

#[test]
fn the_sample_is_the_default_and_the_readme_shows_its_report() {
    let output = Command::new(PROGRAM).output().unwrap();
    assert_eq!(rows(&output), SAMPLE_ROWS);
    assert!(include_str!("../README.md").contains(str::from_utf8(&output.stdout).unwrap()));
}

#[test]
fn a_million_intervals_agree_with_plain_rust() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut text = String::new();
    let mut intervals = Vec::new();
    for _ in 0..1_000_000 {
        // The positions straddle 2^32, and are dense enough that many intervals merge or touch.
        let start = random.u64(4_290_000_000..4_300_000_000);
        let (chromosome, end, strand) = (random.u8(1..=24), start + random.u64(0..400), random.usize(0..3));
        writeln!(text, "chr{chromosome}\t{start}\t{end}\tx\t0\t{}", ["+", "-", "."][strand]).unwrap();
        intervals.push((chromosome, start, end, strand));
    }
    let expected = [None, Some(0), Some(1), Some(2)].map(|wanted| {
        let chosen = intervals.iter().filter(|interval| wanted.is_none_or(|strand| strand == interval.3));
        sweep(chosen.map(|&(chromosome, start, end, _)| (chromosome, start, end)))
    });
    assert_eq!(rows(&run(text.as_bytes())), expected);
}

#[test]
fn the_way_a_file_is_saved_makes_no_difference() {
    let utf16 = |text: &str, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect::<Vec<_>>();
    let marked = format!("\u{feff}{SAMPLE}");
    let variants = [
        ("byte-order mark", marked.clone().into_bytes()),
        ("UTF-16LE", utf16(&marked, u16::to_le_bytes)),
        ("UTF-16BE", utf16(&marked, u16::to_be_bytes)),
        ("UTF-16 without a mark", utf16(SAMPLE, u16::to_le_bytes)),
        ("code page", [b"# g\xe8nes\n", SAMPLE.as_bytes()].concat()),
        ("CRLF", SAMPLE.replace('\n', "\r\n").into_bytes()),
        ("CR", SAMPLE.replace('\n', "\r").into_bytes()),
        ("no last newline", SAMPLE.trim_end().into()),
        ("spaces", SAMPLE.replace('\t', "  ").into_bytes()),
        ("blank lines", SAMPLE.replace('\n', "\n\n \t\n").into_bytes()),
        ("names with spaces", SAMPLE.replace("exon", "an exon ").into_bytes()),
        ("empty names", SAMPLE.replace("exon1", "").into_bytes()),
        ("quotes", SAMPLE.replace('+', "\"+\"").replace("chr2", "\"chr2\"").into_bytes()),
        (
            "headings",
            format!("browser position chr1:1-9\nchrom\tchromStart\tchromEnd\n{SAMPLE}").into_bytes(),
        ),
    ];
    for (name, bytes) in variants {
        assert_eq!(rows(&run(&bytes)), SAMPLE_ROWS, "{name}");
    }
}

#[test]
fn strands_are_optional_and_a_file_may_be_empty() {
    assert_eq!(rows(&run(b"a 0 5\ntrack 3 9\n")), [[2, 2, 11], [0; 3], [0; 3], [2, 2, 11]]);
    assert_eq!(rows(&run(b"")), [[0; 3]; 4]);
}

#[test]
fn a_malformed_line_gets_its_number_and_the_cause() {
    for (line, cause) in [
        ("chr1\t5", "the end is missing"),
        ("chr1\t\t9\t12", "the start is missing"),
        ("chr1,5,9", "tabs or spaces"),
        ("chr1\t-5\t9", "not `-5`"),
        ("chr1\t5\t1,000", "not `1,000`"),
        ("\x1b[31mchr1\x1b[0m\t5\t9", "colour codes"),
        ("chr1\t9\t5", "before the start"),
        ("chr1\t5\t99999999999999999999", "beyond the limit"),
        ("chr1\t5\t9\tx\t0\tplus", "not `plus`"),
    ] {
        let message = failure(&run(format!("# comment\r\n\r\nchr1\t1\t2\r\n{line}\r\n").as_bytes()));
        assert!(message.contains("line 4: ") && message.contains(cause), "{message}");
    }
}

#[test]
fn an_unreadable_file_is_named() {
    assert!(failure(&Command::new(PROGRAM).arg("absent.bed").output().unwrap()).contains("absent.bed"));
    assert!(failure(&run(&[0x1f, 0x8b, 8, 0])).contains("compressed"));
}

/// Counts intervals, regions and bases from the depth at each position, with no sorting or merging.
fn sweep(intervals: impl Iterator<Item = (u8, u64, u64)>) -> [u64; 3] {
    let mut changes: BTreeMap<(u8, u64), i64> = BTreeMap::new();
    let [mut count, mut regions, mut bases] = [0; 3];
    for (chromosome, start, end) in intervals {
        count += 1;
        *changes.entry((chromosome, start)).or_default() += 1;
        *changes.entry((chromosome, end)).or_default() -= 1;
    }
    let (mut depth, mut previous) = (0, 0);
    for ((_, position), change) in changes {
        if depth == 0 {
            regions += 1;
        } else {
            bases += position - previous;
        }
        (depth, previous) = (depth + change, position);
    }
    [count, regions, bases]
}

fn run(input: &[u8]) -> Output {
    let mut command = Command::new(PROGRAM);
    command.arg("-").stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    child.stdin.take().unwrap().write_all(input).unwrap();
    child.wait_with_output().unwrap()
}

fn rows(output: &Output) -> Vec<Vec<u64>> {
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let numbers = |row: &str| row.split_whitespace().skip(1).map(|cell| cell.parse().unwrap()).collect();
    str::from_utf8(&output.stdout).unwrap().lines().skip(1).map(numbers).collect()
}

fn failure(output: &Output) -> String {
    assert_eq!((output.status.code(), output.stdout.len()), (Some(1), 0));
    String::from_utf8_lossy(&output.stderr).into_owned()
}
