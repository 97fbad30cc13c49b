//! Reads a matrix in the Matrix Market format.

use std::collections::HashMap;

use crate::banner::{self, Banner, Field, Format, Symmetry};
use crate::moot::Complex;

pub struct Matrix {
    pub rows: usize,
    pub columns: usize,
    pub is_complex: bool,
    /// Those of both triangles. Several may have one place, and are then to be summed.
    pub entries: Vec<Entry>,
}

#[derive(Clone, Copy)]
pub struct Entry {
    /// Counted from zero, as the column is.
    pub row: usize,
    pub column: usize,
    pub value: Complex,
    pub line: usize,
}

pub struct Fault {
    pub line: usize,
    pub cause: String,
}

pub fn parse(text: &str) -> Result<Matrix, Fault> {
    let at = |line| move |cause| Fault { line, cause };
    let mut lines = (1..).zip(text.lines());
    let first = lines.find(|(_, text)| banner::is_banner(text) || !words(text).is_empty());
    let (line, text) = first.unwrap_or((1, ""));
    let banner = if banner::is_banner(text) { banner::parse(text) } else { Err(banner::missing()) };
    let banner = banner.map_err(at(line))?;

    let mut lines = lines.map(|(line, text)| (line, words(text))).filter(|(_, words)| !words.is_empty());
    let (size_line, size) = lines.next().ok_or_else(|| at(line)("no size follows the banner".into()))?;
    let (rows, columns, count) = parse_size(banner, &size).map_err(at(size_line))?;
    let mut places = array_places(banner.symmetry, rows, columns);
    let mut entries = Vec::new();
    for (line, words) in lines {
        if entries.len() == count {
            return Err(at(line)(format!(
                "line {size_line} announces {count} entries, and this is one more"
            )));
        }
        let place = if banner.format == Format::Array { places.next() } else { None };
        let ((row, column), value) = parse_entry(banner, &words, place, (rows, columns)).map_err(at(line))?;
        entries.push(Entry { row, column, value, line });
    }
    if entries.len() < count {
        let cause = format!("{count} entries are announced, but the file ends after {}", entries.len());
        return Err(at(size_line)(cause));
    }
    add_mirror_images(banner.symmetry, &mut entries)?;
    entries.retain(|entry| entry.value != Complex::default());
    Ok(Matrix { rows, columns, is_complex: banner.field == Field::Complex, entries })
}

/// The words before any comment.
fn words(line: &str) -> Vec<&str> {
    line.split(['%', '#']).next().unwrap_or_default().split_whitespace().collect()
}

/// The rows, the columns, and how many entries the file lists.
fn parse_size(banner: Banner, words: &[&str]) -> Result<(usize, usize, usize), String> {
    let (rows, columns, count) = match (banner.format, words) {
        (Format::Coordinate, [rows, columns, count]) => (whole(rows)?, whole(columns)?, Some(whole(count)?)),
        (Format::Array, [rows, columns]) => (whole(rows)?, whole(columns)?, None),
        (Format::Coordinate, _) => return Err(expected("the numbers of rows, columns and entries", words)),
        (Format::Array, _) => return Err(expected("the numbers of rows and columns", words)),
    };
    if banner.symmetry != Symmetry::General && rows != columns {
        return Err(format!("the matrix is {rows} by {columns}: it is not square, so it must be `general`"));
    }
    let of_array = rows.checked_mul(columns).map(|all| match banner.symmetry {
        Symmetry::General => all,
        Symmetry::Skew => (all - rows) / 2,
        Symmetry::Symmetric | Symmetry::Hermitian => (all - rows) / 2 + rows,
    });
    Ok((rows, columns, count.or(of_array).ok_or("the matrix is too large")?))
}

/// The places that an array lists: all of them, or the lower triangle.
fn array_places(symmetry: Symmetry, rows: usize, columns: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..columns).flat_map(move |column| {
        let top = match symmetry {
            Symmetry::General => 0,
            Symmetry::Skew => column + 1,
            Symmetry::Symmetric | Symmetry::Hermitian => column,
        };
        (top..rows).map(move |row| (row, column))
    })
}

/// The place and the value. In an array the place is known.
fn parse_entry(
    banner: Banner,
    words: &[&str],
    known: Option<(usize, usize)>,
    (rows, columns): (usize, usize),
) -> Result<((usize, usize), Complex), String> {
    let place_parts: &[&str] = if known.is_some() { &[] } else { &["a row", "a column"] };
    let value_parts: &[&str] = match banner.field {
        Field::Pattern => &[],
        Field::Real | Field::Integer => &["a value"],
        Field::Complex => &["a real part", "an imaginary part"],
    };
    if words.len() != place_parts.len() + value_parts.len() {
        return Err(expected(&[place_parts, value_parts].concat().join(", "), words));
    }
    let (place, values) = words.split_at(place_parts.len());
    let (row, column) = match known {
        Some(place) => place,
        None => (index(place[0], "row", rows)?, index(place[1], "column", columns)?),
    };
    let part = |at: usize, otherwise| values.get(at).map_or(Ok(otherwise), |word| real(word));
    let value = Complex { re: part(0, 1.0)?, im: part(1, 0.0)? };
    if banner.field == Field::Integer && value.re.fract() != 0.0 {
        return Err(format!("the banner says `integer`, but the value is `{}`", values[0]));
    }
    match banner.symmetry {
        Symmetry::Skew if row == column && value != Complex::default() => {
            Err("the diagonal of a skew-symmetric matrix must be zero".into())
        }
        Symmetry::Hermitian if row == column && value.im.abs() > 1e-12 * value.re.abs() => {
            Err("the diagonal of a Hermitian matrix must be real".into())
        }
        _ => Ok(((row, column), value)),
    }
}

/// An entry may lie in either triangle. If a file has both of a pair, nothing says whether to sum them.
fn add_mirror_images(symmetry: Symmetry, entries: &mut Vec<Entry>) -> Result<(), Fault> {
    let signs = match symmetry {
        Symmetry::General => return Ok(()),
        Symmetry::Symmetric => [1.0, 1.0],
        Symmetry::Skew => [-1.0, -1.0],
        Symmetry::Hermitian => [1.0, -1.0],
    };
    let upper = entries.iter().filter(|entry| entry.row < entry.column);
    let upper: HashMap<_, _> = upper.map(|entry| ((entry.row, entry.column), entry.line)).collect();
    for at in 0..entries.len() {
        let Entry { row, column, value, line } = entries[at];
        if let Some(&other) = upper.get(&(column, row)) {
            let first = line.min(other);
            let cause =
                format!("line {first} has the mirror image of this entry: list one, or say `general`");
            return Err(Fault { line: line.max(other), cause });
        } else if row != column {
            let value = Complex { re: signs[0] * value.re, im: signs[1] * value.im };
            entries.push(Entry { row: column, column: row, value, line });
        }
    }
    Ok(())
}

fn expected(what: &str, words: &[&str]) -> String {
    format!("expected {what}; found `{:.60}`", words.join(" "))
}

/// The file counts from one, and the result from zero.
fn index(word: &str, what: &str, count: usize) -> Result<usize, String> {
    match whole(word)? {
        0 => Err(format!("{what}s are counted from 1, but this is 0")),
        index if index > count => Err(format!("{what} {index} is beyond the last, which is {count}")),
        index => Ok(index - 1),
    }
}

/// Programs that keep a whole table in doubles write `3.000000e+00`.
fn whole(word: &str) -> Result<usize, String> {
    let is_exact = |number: &f64| number.fract() == 0.0 && (0.0..1e15).contains(number);
    let number = word.parse().ok().or_else(|| real(word).ok().filter(is_exact).map(|number| number as usize));
    number.ok_or_else(|| format!("`{word:.60}` is not a count or an index"))
}

fn real(word: &str) -> Result<f64, String> {
    match word.parse().or_else(|_| with_plain_exponent(word).parse::<f64>()) {
        Ok(number) if number.is_finite() => Ok(number),
        Ok(_) => Err(format!("`{word:.60}` is not finite as a double")),
        Err(_) if word.contains(',') => {
            Err(format!("`{word:.60}` is not a number: use a decimal point, and no commas"))
        }
        Err(_) => Err(format!("`{word:.60}` is not a number")),
    }
}

/// Fortran writes `1.5D+02`, and leaves the letter out of an exponent of three digits: `1.5-102`.
fn with_plain_exponent(word: &str) -> String {
    let word = word.replace(['d', 'D'], "e").replace('\u{2212}', "-");
    match word.rfind(['+', '-']).map(|at| word.split_at(at)) {
        Some((digits, power)) if digits.contains('.') && !digits.contains('e') && power.len() == 4 => {
            format!("{digits}e{power}")
        }
        _ => word,
    }
}
