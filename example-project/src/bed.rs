//! Reads the BED format: chromosome, start and end, then optionally name, score and strand.

use std::collections::HashMap;

use crate::moot::{Strand, Stranded, StrandedIntervals};

/// Far beyond any chromosome, and low enough that the totals cannot overflow in practice.
const LAST_POSITION: u64 = 1_000_000_000_000;

/// What is wrong, and on which line, counting from 1.
pub struct Fault {
    pub line: usize,
    pub cause: String,
}

/// Blank lines, comments, `track` and `browser` lines and a row of column names are passed over.
pub fn parse(text: &str) -> Result<StrandedIntervals, Fault> {
    let mut chromosomes = HashMap::new();
    let mut intervals = StrandedIntervals::new();
    for (index, line) in text.lines().enumerate() {
        // Files that were joined with `cat` have a byte-order mark wherever one began.
        let line = line.trim_start_matches('\u{feff}');
        if line.contains("\x1b[") {
            let cause = "it has a terminal's colour codes: save the file without colour".into();
            return Err(Fault { line: index + 1, cause });
        }
        let row = Row::split(line);
        if !row.holds_no_interval() {
            let interval = row.interval(&mut chromosomes);
            intervals.push(interval.map_err(|cause| Fault { line: index + 1, cause })?);
        }
    }
    Ok(intervals)
}

/// The columns that matter here. One that the line lacks is empty.
struct Row<'a> {
    chromosome: &'a str,
    start: &'a str,
    end: &'a str,
    strand: &'a str,
}

impl<'a> Row<'a> {
    fn split(line: &'a str) -> Self {
        // Between tabs a name may hold spaces or be empty. Without them any run of blanks separates.
        let mut cells = line.trim_start().split('\t').map(str::trim);
        let mut columns = [""; 6].map(|_| cells.next().unwrap_or(""));
        if columns[..3].iter().any(|column| column.contains(char::is_whitespace)) {
            let mut words = line.split_whitespace();
            columns = [""; 6].map(|_| words.next().unwrap_or(""));
        }
        let [chromosome, start, end, _name, _score, strand] = columns.map(unquote);
        Self { chromosome, start, end, strand }
    }

    fn holds_no_interval(&self) -> bool {
        if self.start.starts_with(|first: char| first.is_ascii_digit()) {
            return self.chromosome.starts_with('#');
        }
        let is_named = |column: &str, name| column.to_lowercase().contains(name);
        let is_heading =
            is_named(self.start, "start") && (is_named(self.end, "end") || is_named(self.end, "stop"));
        let is_blank = [self.chromosome, self.start, self.end] == [""; 3];
        is_blank
            || is_heading
            || self.chromosome.starts_with('#')
            || ["track", "browser"].contains(&self.chromosome)
    }

    fn interval(&self, chromosomes: &mut HashMap<&'a str, u32>) -> Result<Stranded, String> {
        if self.start.is_empty() && self.end.is_empty() {
            return Err(format!(
                "expected a chromosome, a start and an end with tabs or spaces between them, but found only `{}`",
                self.chromosome
            ));
        }
        let (start, end) = (position("start", self.start)?, position("end", self.end)?);
        if end < start {
            return Err(format!("the end, {end}, is before the start, {start}"));
        }
        let strand = match self.strand {
            "+" => Strand::FORWARD,
            "-" => Strand::REVERSE,
            "." | "" => Strand::UNKNOWN,
            other => return Err(format!("the strand in column 6 must be `+`, `-` or `.`, not `{other}`")),
        };
        let next = u32::try_from(chromosomes.len()).map_err(|_| "there are too many chromosomes")?;
        Ok(Stranded { chromosome: *chromosomes.entry(self.chromosome).or_insert(next), strand, start, end })
    }
}

fn position(column: &str, text: &str) -> Result<u64, String> {
    if text.is_empty() {
        return Err(format!("the {column} is missing"));
    }
    if !text.bytes().all(|byte| byte.is_ascii_digit()) {
        return Err(format!("the {column} must be a whole number in plain digits, not `{text}`"));
    }
    let position = text.parse().ok().filter(|&position| position <= LAST_POSITION);
    position.ok_or_else(|| format!("the {column}, {text}, is beyond the limit of {LAST_POSITION}"))
}

/// Spreadsheets and R put quotes around text.
fn unquote(column: &str) -> &str {
    column.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(column)
}
