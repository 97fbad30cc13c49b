//! A text as tokens and directives, for the questions that the syntax tree cannot answer.

use moot_syntax::preprocess::lexer::{Kind, Lexeme, Lexer};

pub struct Directive<'a> {
    /// The word after the `#`.
    pub name: &'a str,
    pub start: usize,
    /// Where its last line ends.
    pub end: usize,
    /// Only comments and directives stand before it.
    pub is_before_code: bool,
}

/// All tokens but the line ends.
pub fn tokens(text: &str) -> impl Iterator<Item = (Lexeme, &str)> {
    let mut lexer = Lexer::new(text, 0);
    std::iter::from_fn(move || {
        let lexeme = lexer.next_on_any_line();
        (lexeme.kind != Kind::End).then(|| (lexeme, lexer.text_of(lexeme)))
    })
}

pub fn has_name(text: &str, name: &str) -> bool {
    text.contains(name) && tokens(text).any(|(_, token)| token == name)
}

pub fn directives(text: &str) -> Vec<Directive<'_>> {
    let (mut lexer, mut found, mut is_before_code) = (Lexer::new(text, 0), Vec::new(), true);
    while let first = lexer.next_on_any_line()
        && first.kind != Kind::End
    {
        let name = lexer.text_of(lexer.clone().next_lexeme());
        lexer.finish_line();
        if matches!(lexer.text_of(first), "#" | "%:") {
            found.push(Directive { name, start: first.start, end: lexer.at, is_before_code });
        } else {
            is_before_code = false;
        }
    }
    found
}

pub fn directive_at<'a, 'b>(all: &'a [Directive<'b>], offset: usize) -> Option<&'a Directive<'b>> {
    all[..all.partition_point(|it| it.start <= offset)].last().filter(|it| offset < it.end)
}
