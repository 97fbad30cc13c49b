//! From bytes, as editors save them, to UTF-8 with `\n` line ends.

/// The text, and whether any bytes were undecodable. Those become U+FFFD: harmless in a comment,
/// and reported by the preprocessor anywhere else.
pub fn decode(bytes: &[u8]) -> (String, bool) {
    let (text, lossy) = match bytes {
        [0xEF, 0xBB, 0xBF, rest @ ..] => utf8(rest),
        [0xFF, 0xFE, 0, 0, rest @ ..] => utf32(rest, u32::from_le_bytes),
        [0, 0, 0xFE, 0xFF, rest @ ..] => utf32(rest, u32::from_be_bytes),
        [0xFF, 0xFE, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => utf16(rest, u16::from_be_bytes),
        // Source starts with ASCII, so UTF-16 without a mark has a zero in every other byte.
        [1..=127, 0, 1..=127, 0, ..] => utf16(bytes, u16::from_le_bytes),
        [0, 1..=127, 0, 1..=127, ..] => utf16(bytes, u16::from_be_bytes),
        _ => utf8(bytes),
    };
    // A zero byte is a sign of another encoding, and tree-sitter takes it for the end.
    let (text, lossy) =
        if text.contains('\0') { (text.replace('\0', "\u{fffd}"), true) } else { (text, lossy) };
    let mut text = if text.contains('\r') {
        text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n")
    } else {
        text
    };
    // As in GCC and Clang, blanks that nobody can see do not stop a backslash from joining two lines.
    if text.contains("\\ ") || text.contains("\\\t") {
        let lines = text.split('\n').map(|line| match line.trim_end_matches([' ', '\t']) {
            trimmed if trimmed.ends_with('\\') => trimmed,
            _ => line,
        });
        text = lines.collect::<Vec<_>>().join("\n");
    }
    // In Shift JIS, GBK and Big5 a character's second byte may be a backslash, which joins no lines.
    if lossy {
        text = text.replace("\u{fffd}\\\n", "\u{fffd}\n");
    }
    // DOS editors end a file with Ctrl-Z.
    text.truncate(text.trim_end_matches('\x1a').len());
    (text, lossy)
}

fn utf8(bytes: &[u8]) -> (String, bool) {
    let text = String::from_utf8_lossy(bytes);
    let lossy = matches!(text, std::borrow::Cow::Owned(_));
    (text.into_owned(), lossy)
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> (String, bool) {
    let (units, rest) = bytes.as_chunks::<2>();
    collect(char::decode_utf16(units.iter().copied().map(unit)).map(Result::ok), rest)
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> (String, bool) {
    let (units, rest) = bytes.as_chunks::<4>();
    collect(units.iter().copied().map(unit).map(char::from_u32), rest)
}

fn collect(characters: impl Iterator<Item = Option<char>>, leftover: &[u8]) -> (String, bool) {
    let mut lossy = false;
    let characters = characters.chain(leftover.first().map(|_| None));
    let text = characters
        .inspect(|character| lossy |= character.is_none())
        .map(|character| character.unwrap_or(char::REPLACEMENT_CHARACTER))
        .collect();
    (text, lossy)
}
