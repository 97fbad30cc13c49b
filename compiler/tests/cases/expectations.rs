//! Reads what a case expects from its comments.

use std::path::PathBuf;

#[derive(Default)]
pub struct Expectations {
    pub output: Vec<String>,
    pub status: Option<i32>,
    pub emitted: Vec<String>,
    pub omitted: Vec<String>,
    pub warnings: Vec<String>,
    pub errors: Vec<String>,
    pub unsaid: Vec<String>,
    /// The lines that the messages must name, each as `file:line:`.
    pub places: Vec<String>,
    pub flags: Vec<String>,
    pub is_quiet: bool,
    pub is_sanitized: bool,
}

impl Expectations {
    pub fn read(sources: &[PathBuf]) -> Result<Self, String> {
        let mut expected = Self::default();
        for path in sources {
            let bytes = std::fs::read(path).map_err(|error| error.to_string())?;
            for (line, number) in String::from_utf8_lossy(&bytes).lines().zip(1..) {
                let place = format!("{}:{number}:", path.file_name().unwrap().display());
                if let Some((_, word, text)) = split(line) {
                    expected.add(word, text).map_err(|why| format!("{place} {why}"))?;
                } else if line.trim_end().ends_with("// <- here") {
                    expected.places.push(place);
                }
            }
        }
        expected.refuse_contradictions()?;
        Ok(expected)
    }

    pub fn has_messages(&self) -> bool {
        !self.errors.is_empty() || !self.warnings.is_empty()
    }

    pub fn is_run(&self) -> bool {
        !self.output.is_empty() || self.status.is_some() || self.is_sanitized
    }

    fn add(&mut self, word: &str, text: &str) -> Result<(), String> {
        match word {
            "out" => self.output.push(text.into()),
            "status" => self.status = Some(text.parse().map_err(|_| format!("`{text}` is no exit status"))?),
            "emits" => self.emitted.push(text.into()),
            "omits" => self.omitted.push(text.into()),
            "warning" => self.warnings.push(text.into()),
            "error" => self.errors.push(text.into()),
            "without" => self.unsaid.push(text.into()),
            "flags" => self.flags.extend(text.split_whitespace().map(String::from)),
            "quiet" => self.is_quiet = true,
            "sanitize" => self.is_sanitized = true,
            _ => return Err(format!("`{word}` is no kind of expectation")),
        }
        Ok(())
    }

    fn refuse_contradictions(&self) -> Result<(), String> {
        let needs_cpp = self.is_run() || !self.emitted.is_empty() || !self.omitted.is_empty();
        if needs_cpp && !self.errors.is_empty() {
            Err("a case that expects an error has no C++ to read or run".into())
        } else if self.is_quiet && self.has_messages() {
            Err("a quiet case cannot expect a message".into())
        } else {
            Ok(())
        }
    }
}

/// The text without its expectations. Messages and C++ both quote the source, and an expectation
/// must not be met by a quotation of itself.
pub fn without_expectations(text: &str) -> String {
    let lines = text.lines().map(|line| split(line).map_or(line, |(code, _, _)| code));
    lines.collect::<Vec<_>>().join("\n")
}

/// Splits `code // word: text` into those three parts. The word is in lower case.
fn split(line: &str) -> Option<(&str, &str, &str)> {
    line.match_indices("// ").find_map(|(at, slashes)| {
        let (word, text) = line[at + slashes.len()..].split_once(':')?;
        let is_word = !word.is_empty() && word.bytes().all(|it| it.is_ascii_lowercase());
        is_word.then(|| (&line[..at], word, text.strip_prefix(' ').unwrap_or(text).trim_end()))
    })
}
