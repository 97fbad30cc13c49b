//! Lists of prerequisites in Make's syntax, as GCC and Clang write them and Ninja reads them.

use std::path::{Path, PathBuf};

/// The rule that makes `target` depend on `prerequisites`.
pub fn write(target: &Path, prerequisites: &[PathBuf]) -> Vec<u8> {
    let mut text = Vec::new();
    escape(target, &mut text);
    text.push(b':');
    for prerequisite in prerequisites {
        text.extend(b" \\\n  ");
        escape(prerequisite, &mut text);
    }
    text.push(b'\n');
    // An empty rule for each lets Make go on when a prerequisite has been deleted.
    for prerequisite in prerequisites {
        escape(prerequisite, &mut text);
        text.extend(b":\n");
    }
    text
}

/// The prerequisites of the first rule.
pub fn parse(text: &[u8]) -> Vec<PathBuf> {
    let mut words = vec![Vec::new()];
    let mut rest = text;
    while let Some(word) = words.last_mut() {
        let backslashes = rest.iter().take_while(|&&byte| byte == b'\\').count();
        let (taken, ends_word) = match (backslashes, &rest[backslashes..]) {
            (0, [] | [b'\n', ..]) => break,
            (1, [b'\n', ..]) => (1, true),
            (1, [b'\r', b'\n', ..]) => (2, true),
            (0, [b'\r', ..]) => (1, true),
            // Backslashes are doubled only before a blank; an odd one makes the blank part of the name.
            (_, [blank @ (b' ' | b'\t'), ..]) => {
                word.extend(&rest[..backslashes / 2]);
                word.extend((backslashes % 2 == 1).then_some(blank));
                (1, backslashes % 2 == 0)
            }
            (1.., [b'#', ..]) => {
                word.extend(&rest[1..=backslashes]);
                (1, false)
            }
            (0, [b'$', b'$', ..]) => {
                word.push(b'$');
                (2, false)
            }
            (0, [byte, ..]) => {
                word.push(*byte);
                (1, false)
            }
            _ => {
                word.extend(&rest[..backslashes]);
                (0, false)
            }
        };
        rest = &rest[backslashes + taken..];
        if ends_word {
            words.push(Vec::new());
        }
    }
    let after_targets = words.into_iter().skip_while(|word| !word.ends_with(b":")).skip(1);
    after_targets.filter(|word| !word.is_empty()).map(path_from_bytes).collect()
}

fn escape(path: &Path, text: &mut Vec<u8>) {
    let mut backslashes = 0;
    for &byte in path.as_os_str().as_encoded_bytes() {
        match byte {
            b' ' | b'\t' => text.extend(std::iter::repeat_n(b'\\', backslashes + 1)),
            b'#' => text.push(b'\\'),
            b'$' => text.push(b'$'),
            _ => {}
        }
        text.push(byte);
        backslashes = if byte == b'\\' { backslashes + 1 } else { 0 };
    }
}

#[cfg(unix)]
fn path_from_bytes(bytes: Vec<u8>) -> PathBuf {
    <std::ffi::OsString as std::os::unix::ffi::OsStringExt>::from_vec(bytes).into()
}

#[cfg(not(unix))]
fn path_from_bytes(bytes: Vec<u8>) -> PathBuf {
    String::from_utf8_lossy(&bytes).into_owned().into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_what_compilers_write() {
        let text = b"object: a.cpp my\\ folder/b.h \\\n /usr/include/c$$.h d\\#.h\nignored.h:\n";
        assert_eq!(parse(text), ["a.cpp", "my folder/b.h", "/usr/include/c$.h", "d#.h"].map(PathBuf::from));
    }

    #[test]
    fn odd_names_survive_a_round_trip() {
        let paths = ["a b", "a\\ b", "back\\slash", "$#'\"", "größe.h", "c:d"].map(PathBuf::from);
        assert_eq!(parse(&write(Path::new("out put"), &paths)), paths);
    }
}
