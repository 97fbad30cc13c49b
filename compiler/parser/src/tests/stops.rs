//! The parser finds the exact token at which a text stops being the start of a program.

use crate::parser::Parser;
use moot_syntax::preprocess::lexer::{Kind, Lexer};

/// It has the tokens that the grammar and the preprocessor divide differently, and several ambiguities.
const PROGRAM: &str = r#"
#pragma once
protocoltype Shape : Drawable;
<check Box<Box<int>> subsumed by Shape>
typedef struct { int sides[2], flag : 1; } Tile;
REGISTER(Tile, 1)
extern "C" { int area([[maybe_unused]] Tile tile, int (*scale)(int)); }
bool operator<<(Tile+ &a, any+ b) { return a.sides[0] >> 1 < b; } // ) }
int main() {
  Box<Box<int>> boxes = {{.value = 'x'}};
  _Pragma("omp simd") for (int i = 0; i < 2; i++) (T)-i * boxes->value;
#pragma unknown ) } ]
  if (a) do a <<= 1; while (b); else switch (c) { case 1: puts("}" PRIu64 /* { */); }
  return a ? sizeof(int) : (Tile){1}.flag;
}
"#;

fn token_ends(text: &str) -> Vec<usize> {
    let mut lexer = Lexer::new(text, 0);
    let lexemes = std::iter::from_fn(|| Some(lexer.next_on_any_line()).filter(|it| it.kind != Kind::End));
    lexemes.map(|lexeme| lexeme.end).collect()
}

/// `marked` has a `^` after the last token that fits.
#[track_caller]
fn assert_stop(marked: &str) {
    let stop = Parser::new(None).first_stop(marked.replace('^', "").as_bytes());
    assert_eq!(stop.map(|stop| stop.offset), marked.find('^'), "in {marked:.200}");
}

#[test]
fn every_prefix_of_a_valid_program_fits() {
    let mut parser = Parser::new(None);
    assert!(parser.first_stop(PROGRAM.as_bytes()).is_none());
    for end in token_ends(PROGRAM) {
        assert!(parser.reaches(PROGRAM.as_bytes(), end), "after {}", &PROGRAM[..end]);
    }
}

#[test]
fn the_stop_is_the_same_however_tree_sitter_recovers() {
    for marked in [
        // It supplies a token, skips one, or gives up what came before.
        "int a^ int b;",
        "void f() { a = 1^ 2; }",
        "void f() { g(1, 2,^ ; a = 3; }",
        "int a;^ ) steps; int b;",
        // The fault is no token, or is the end of the text.
        "int a =^ @ 1;",
        "int a =^ \\ 1;",
        "int a =^ \"open;\nint b;",
        "void f() { g(1);^ // more to come",
        "^) steps;\nint a;",
        // A brace that closes nothing is never taken for the end of what surrounds a prefix.
        "int a;^ } int b;",
        // The first half of the token would fit.
        "int a =^ ->b;",
    ] {
        assert_stop(marked);
    }
}

/// Once a prefix has an error, so has every longer one. The search relies on that.
#[test]
fn no_prefix_beyond_the_stop_fits() {
    let (mut parser, ends, mut errors) = (Parser::new(None), token_ends(PROGRAM), 0);
    for deleted in ends.windows(2) {
        let text = [&PROGRAM[..deleted[0]], " ", &PROGRAM[deleted[1]..]].concat();
        let Some(stop) = parser.first_stop(text.as_bytes()) else { continue };
        errors += 1;
        assert!(parser.reaches(text.as_bytes(), stop.offset), "in {text}");
        let later = token_ends(&text).into_iter().filter(|&end| end > stop.offset).take(12);
        for end in later.filter(|&end| parser.reaches(text.as_bytes(), end)) {
            // Only what the grammar passes over may lie between the stop and the token that does not fit.
            let between = text[stop.offset..end].trim_start();
            assert!(between.starts_with(['#', '_', '[']), "`{between}` fits in {text}");
        }
    }
    assert!(errors > ends.len() / 2);
}

#[test]
fn a_long_text_is_parsed_in_stages() {
    let rows = "{1, 2, 3},\n".repeat(7_000);
    assert!(Parser::new(None).parse(format!("int table[][3] = {{ {rows} }};").as_bytes(), 0).is_some());
    assert_stop(&format!("int table[][3] = {{ {rows} 4^ 5 }};"));
}

/// tree-sitter supplies each `;` without reporting an error, and would take minutes over all of them.
#[test]
fn recovery_is_not_left_to_run_through_a_long_text() {
    let lines = "x = 1\n".repeat(1_000_000);
    assert!(Parser::new(None).parse(format!("void f() {{ {lines} }}").as_bytes(), 0).is_none());
    assert_stop(&format!("void f() {{ x = 1^\n{lines} }}"));
}
