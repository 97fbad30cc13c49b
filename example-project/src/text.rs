//! Turns a file's bytes into text, however it was saved.

/// Decodes UTF-8 or UTF-16, and ends every line with `\n`.
///
/// Anything else is read as Latin-1. That keeps different names different, and a BED file's
/// numbers and strands are ASCII in every code page.
pub fn decode(bytes: Vec<u8>) -> Result<String, &'static str> {
    let text = match bytes.as_slice() {
        [0x1f, 0x8b, ..] => return Err("the file is compressed: unpack it with `gzip -d`"),
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
            return Err("the file is UTF-32: save it as UTF-8");
        }
        [0xff, 0xfe, ..] | [1..=0x7f, 0, ..] => utf16(&bytes, u16::from_le_bytes)?,
        [0xfe, 0xff, ..] | [0, 1..=0x7f, ..] => utf16(&bytes, u16::from_be_bytes)?,
        _ => String::from_utf8(bytes).unwrap_or_else(|error| {
            let bytes = error.as_bytes();
            bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes).iter().copied().map(char::from).collect()
        }),
    };
    if text.contains('\0') {
        return Err("the file holds binary data, not BED text");
    }
    Ok(if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text })
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, &'static str> {
    let (pairs, []) = bytes.as_chunks() else { return Err("the file is UTF-16 and is cut short") };
    let units: Vec<u16> = pairs.iter().copied().map(unit).collect();
    String::from_utf16(&units).map_err(|_| "the file starts as UTF-16 but is damaged")
}
