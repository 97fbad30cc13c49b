//! The first line of a Matrix Market file, which says how to read the rest.

const EXAMPLE: &str = "%%MatrixMarket matrix coordinate real general";

#[derive(Clone, Copy)]
pub struct Banner {
    pub format: Format,
    pub field: Field,
    pub symmetry: Symmetry,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Format {
    /// Each entry has its row and its column.
    Coordinate,
    /// The values follow one another, column by column.
    Array,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Field {
    Real,
    Integer,
    Complex,
    /// The entries have no values, and stand for ones.
    Pattern,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Symmetry {
    General,
    Symmetric,
    Skew,
    Hermitian,
}

/// Whether the line is meant as the banner. Some programs write only one `%`.
pub fn is_banner(line: &str) -> bool {
    let first = line.trim_start().trim_start_matches('%').split_whitespace().next();
    first.is_some_and(|word| word.eq_ignore_ascii_case("MatrixMarket"))
}

pub fn missing() -> String {
    format!("the file must start with a line such as `{EXAMPLE}`")
}

pub fn parse(line: &str) -> Result<Banner, String> {
    use {Field::*, Format::*, Symmetry::*};
    let words: Vec<&str> = line.trim_start().trim_start_matches('%').split_whitespace().collect();
    let [_, object, format, field, symmetry] = words[..] else {
        return Err(format!("the banner must have five words, as in `{EXAMPLE}`"));
    };
    choose(object, &[("matrix", ())])?;
    let fields =
        [("real", Real), ("double", Real), ("integer", Integer), ("complex", Complex), ("pattern", Pattern)];
    let symmetries =
        [("general", General), ("symmetric", Symmetric), ("skew-symmetric", Skew), ("hermitian", Hermitian)];
    let banner = Banner {
        format: choose(format, &[("coordinate", Coordinate), ("array", Array)])?,
        field: choose(field, &fields)?,
        symmetry: choose(symmetry, &symmetries)?,
    };
    if banner.field == Pattern && (banner.format == Array || banner.symmetry == Skew) {
        return Err("a `pattern` has no values, so it cannot be an `array` or `skew-symmetric`".into());
    }
    Ok(banner)
}

fn choose<T: Copy>(word: &str, choices: &[(&str, T)]) -> Result<T, String> {
    let chosen = choices.iter().find(|(name, _)| name.eq_ignore_ascii_case(word));
    chosen.map(|&(_, choice)| choice).ok_or_else(|| {
        let names: Vec<String> = choices.iter().map(|(name, _)| format!("`{name}`")).collect();
        format!("the banner has `{word}` where it needs {}", names.join(" or "))
    })
}
