//! Files as people save them.

use super::{assert_faults, items, read};

/// It has one fault, whose place shows whether lines and columns are kept.
const PROGRAM: &str =
    "// Größe\n#define TWO 1 + \\\n  1\nchar *name = \"naïve 𝄞\";\nint größe = TWO, x = 0x;\n";

#[test]
fn every_way_of_saving_gives_the_same_program() {
    let marked = format!("\u{feff}{}", PROGRAM.replace('\n', "\r\n"));
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let copies: [(&str, Vec<u8>); 12] = [
        ("a byte-order mark and CRLF", marked.clone().into()),
        ("CR", PROGRAM.replace('\n', "\r").into()),
        ("CRLF converted twice", PROGRAM.replace('\n', "\r\r\n").into()),
        ("no last newline", PROGRAM.trim_end().into()),
        ("Ctrl-Z", format!("{PROGRAM}\x1a").into()),
        ("tabs and form feeds", PROGRAM.replace("char ", "\x0cchar\t\x0b").into()),
        ("blanks after a backslash", PROGRAM.replace('\\', "\\ \t").into()),
        ("UTF-16LE", utf16(&marked, u16::to_le_bytes)),
        ("UTF-16BE", utf16(&marked, u16::to_be_bytes)),
        ("UTF-16LE with no mark", utf16(PROGRAM, u16::to_le_bytes)),
        ("UTF-16BE with no mark", utf16(PROGRAM, u16::to_be_bytes)),
        ("UTF-32", marked.chars().flat_map(|it| u32::from(it).to_le_bytes()).collect()),
    ];
    let plain = read(PROGRAM);
    assert_eq!(plain.faults, ["5:22: `0x` is not a number: it has no digits"]);
    for (how, bytes) in copies {
        let copy = read(bytes);
        assert_eq!((&copy.items, &copy.faults), (&plain.items, &plain.faults), "with {how}");
    }
}

#[test]
fn comments_may_hold_any_bytes() {
    assert_eq!(
        items(b"/* Gr\xf6\xdfe \0 */ int a; // \x93quoted\x94 \0 \x01\nint b;"),
        ["a: <Int>", "b: <Int>"]
    );
    // The second byte of this Shift JIS character is a backslash.
    assert_eq!(items(b"// \x95\x5c\nint a;"), ["a: <Int>"]);
    assert_eq!(items("int a;\n\u{feff}int b; // joined \\"), ["a: <Int>", "b: <Int>"]);
}

#[test]
fn undecodable_bytes_that_matter_are_named() {
    for (source, place) in [
        (&b"char *s = \"caf\xe9\";"[..], "1:15"),
        (b"int caf\xe9;", "1:8"),
        (b"#define SAME(x) x\nchar *s = SAME(\"caf\xe9\");", "2:11"),
    ] {
        assert_eq!(
            read(source).faults,
            [format!("{place}: these bytes are not UTF-8, so their meaning is in doubt")]
        );
    }
}

#[test]
fn lookalike_characters_are_named() {
    assert_faults(&[
        (
            "char c = ‘a’;",
            "1:10: a typographic quote (U+2018) stands where `'` should\n\
             1:12: a typographic quote (U+2019) stands where `'` should",
        ),
        ("#include “a.moot”", "1:1: a typographic quote (U+201C) stands where `\"` should"),
        ("#define F(x) x\nchar *s = F(“a”);", "2:11: a typographic quote (U+201C) stands where `\"` should"),
        ("int\u{a0}x;", "1:4: a non-breaking space (U+00A0) stands where a plain space should"),
        ("#if\u{a0}1\n#endif", "1:1: a non-breaking space (U+00A0) stands where a plain space should"),
        ("int x = 2 − 1;", "1:11: a typographic dash (U+2212) stands where `-` should"),
        ("int x\u{200b}y;", "1:6: an invisible character (U+200B) is not allowed here"),
        ("int x = 1 @ 2;", "1:11: the character `@` (U+0040) is not allowed here"),
        ("int f() { /* open\n}", "1:11: this comment never ends: expected `*/`"),
        (
            "char *s = \"open;\nint x;",
            "1:11: this literal is not closed on its line: expected a closing quote",
        ),
    ]);
}

#[test]
fn a_binary_file_gets_a_few_errors() {
    let mut random = fastrand::Rng::with_seed(1);
    let faults = read((0..100_000).map(|_| random.u8(..)).collect::<Vec<_>>()).faults;
    assert!((1..30).contains(&faults.len()), "{faults:?}");
}
