//! Cuts a large file between declarations, so that the pieces can be parsed side by side.

use moot_syntax::preprocess::lexer::{Kind, Lexer};
use moot_syntax::source::{FileId, Span};

const PIECE_BYTES: usize = 32 << 10;

/// A cut follows a `;` outside all brackets, or a function's body.
pub fn split(file: FileId, text: &str) -> Vec<Span> {
    let (mut spans, mut start) = (Vec::new(), 0);
    let mut lexer = Lexer::new(text, 0);
    let (mut depth, mut previous, mut in_function, mut is_data) = (0, "", false, false);
    // Whether the last parentheses outside all brackets may hold a function's parameters.
    let mut after_parameters = false;
    while text.len() - start > PIECE_BYTES * 3 / 2 {
        let lexeme = lexer.next_on_any_line();
        if lexeme.kind == Kind::End {
            break;
        }
        let first = text.as_bytes()[lexeme.start];
        let mut ends_declaration = false;
        match first {
            b'{' | b'(' | b'[' => {
                if depth == 0 && first == b'(' {
                    after_parameters =
                        !matches!(previous, "__attribute__" | "alignas" | "_Alignas" | "typeof");
                }
                in_function |= depth == 0 && first == b'{' && previous == ")" && after_parameters && !is_data;
                depth += 1;
            }
            b'}' | b')' | b']' => {
                depth -= 1;
                ends_declaration = depth == 0 && in_function;
            }
            b';' => ends_declaration = depth == 0,
            b'=' => is_data |= depth == 0 && previous != "operator",
            _ => {}
        }
        if ends_declaration {
            (in_function, is_data) = (false, false);
            if lexeme.end - start > PIECE_BYTES {
                spans.push(Span::new(file, start as u32, lexeme.end as u32));
                start = lexeme.end;
            }
        }
        if depth == 0 {
            previous = lexer.text_of(lexeme);
        }
    }
    spans.push(Span::new(file, start as u32, text.len() as u32));
    spans
}
