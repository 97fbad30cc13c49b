use super::*;
use crate::source::{FileId, Origin, SourceFile};

/// A message that marks `marked` in `text`.
fn rendered(path: &str, text: &str, marked: &str, format: Format) -> String {
    let start = text.find(marked).unwrap();
    let span = Span::new(FileId(0), start as u32, (start + marked.len()) as u32);
    let diagnostic = Diagnostic::new(Code::Mismatch, span, "a \"fault\"")
        .label("here")
        .note_at(Span::default(), "see this")
        .help("mend it");
    render(&[diagnostic], &[SourceFile::new(path.into(), Origin::User, text.into())], format)
}

#[test]
fn a_message_has_the_line_the_mark_and_the_notes() {
    let expected = "\
error: a \"fault\"
  --> a.moot:2:6
2 |     é = wrong(1,
  |         ^^^^^^^^ here
  = see this  (a.moot:1:1)
  = help: mend it
";
    assert_eq!(rendered("a.moot", "{\n\té = wrong(1,\n2);", "wrong(1,\n2)", Format::Plain), expected);
}

#[test]
fn colour_adds_only_escape_sequences() {
    let [plain, colour] =
        [Format::Plain, Format::Colour].map(|it| rendered("a.moot", "x |= y > z;", "y", it));
    assert!(colour.starts_with("\x1b[1;31merror\x1b[0m"));
    let stripped = colour.split('\x1b').skip(1).map(|it| it.split_once('m').unwrap().1);
    assert_eq!(stripped.collect::<String>(), plain);
}

#[test]
fn a_long_line_is_cut_around_the_mark() {
    let text = format!("{0}wrong{0}", "é".repeat(5_000));
    let lines: Vec<String> =
        rendered("a.moot", &text, "wrong", Format::Plain).lines().map(String::from).collect();
    assert_eq!(lines[1], "  --> a.moot:1:5001");
    assert_eq!(lines[2], format!("1 | ...{}wrong{}...", "é".repeat(30), "é".repeat(47)));
    assert_eq!(lines[3], format!("  | {}^^^^^ here", " ".repeat(33)));
}

#[test]
fn a_users_text_cannot_steer_the_terminal() {
    let shown = rendered("a\ncargo::b\x1b.moot", "/* \x1b[2J */ x", "x", Format::Plain);
    assert!(!shown.contains('\x1b') && !shown.contains("\ncargo"), "{shown}");
}

#[test]
fn json_is_one_object_a_line() {
    let expected = concat!(
        r#"{"severity":"error","code":"mismatch","message":"a \"fault\"","#,
        r#""file":"a\\b.moot","line":1,"column":2,"end_line":1,"end_column":3,"label":"here","#,
        r#""notes":[{"text":"see this","file":"a\\b.moot","line":1,"column":1,"end_line":1,"end_column":1},"#,
        r#"{"text":"help: mend it"}],"rendered":"error: a \"fault\"\n  --> a\\b.moot:1:2\n"#,
    );
    let json = rendered("a\\b.moot", "éx", "x", Format::Json);
    assert!(json.starts_with(expected) && json.ends_with("\"}\n") && json.lines().count() == 1, "{json}");
}
