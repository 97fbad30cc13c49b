//! Cuts preprocessed headers into declarations, and tells those that are plain C.
//!
//! This goes by brackets and keywords alone. A declaration that it takes for C wrongly fails in the parser or the
//! checker, and is then left to the C++ compiler too.

use super::digest::flag;
use crate::collections::Set;
use crate::preprocess::lexer::would_join;
use std::fmt::Write;

#[derive(Clone, Copy)]
pub struct Token<'t> {
    pub text: &'t str,
    pub file: u32,
    pub line: u32,
    pub is_name: bool,
    pub after_space: bool,
    /// A `#pragma pack` is in force.
    pub is_packed: bool,
}

fn is_only_cpp(word: &str) -> bool {
    matches!(
        word,
        "::" | "template"
            | "typename"
            | "class"
            | "using"
            | "namespace"
            | "operator"
            | "decltype"
            | "auto"
            | "public"
            | "private"
            | "protected"
            | "virtual"
            | "friend"
            | "explicit"
            | "mutable"
            | "delete"
            | "default"
            | "new"
            | "this"
            | "final"
            | "_Atomic"
            | "__decltype"
            | "consteval"
            | "concept"
            | "requires"
    )
}

/// Whether parentheses after the word hold something that declares nothing.
fn takes_operand(word: &str) -> bool {
    matches!(
        word,
        "__attribute__"
            | "__attribute"
            | "__asm__"
            | "__asm"
            | "asm"
            | "noexcept"
            | "throw"
            | "alignas"
            | "_Alignas"
            | "__declspec"
            | "typeof"
            | "__typeof__"
            | "__typeof"
            | "decltype"
            | "sizeof"
            | "alignof"
            | "__alignof__"
            | "static_assert"
            | "_Static_assert"
    )
}

/// Words that MOOT need not see.
fn is_noise(word: &str) -> bool {
    matches!(
        word,
        "extern"
            | "static"
            | "inline"
            | "__inline"
            | "__inline__"
            | "__extension__"
            | "register"
            | "restrict"
            | "__restrict"
            | "__restrict__"
            | "thread_local"
            | "__thread"
            | "_Thread_local"
            | "_Nonnull"
            | "_Nullable"
            | "_Null_unspecified"
            | "noexcept"
    )
}

pub(super) fn is_type_word(word: &str) -> bool {
    matches!(
        word,
        "void"
            | "bool"
            | "_Bool"
            | "char"
            | "short"
            | "int"
            | "long"
            | "float"
            | "double"
            | "signed"
            | "unsigned"
            | "wchar_t"
            | "char16_t"
            | "char32_t"
            | "__int128"
            | "_Complex"
            | "__complex__"
            | "const"
            | "volatile"
            | "__const"
            | "struct"
            | "union"
            | "enum"
            | "typedef"
            | "constexpr"
    )
}

fn is_identifier(token: &Token) -> bool {
    let word = token.text;
    token.is_name && !(is_type_word(word) || is_noise(word) || takes_operand(word) || is_only_cpp(word))
}

fn text_at<'t>(tokens: &[Token<'t>], at: usize) -> &'t str {
    tokens.get(at).map_or("", |token| token.text)
}

/// The place after the bracket that closes the one at `open`.
fn after_brackets(tokens: &[Token], open: usize) -> usize {
    let mut depth = 0;
    for (at, token) in tokens.iter().enumerate().skip(open) {
        match token.text.as_bytes() {
            [b'(' | b'[' | b'{'] => depth += 1,
            [b')' | b']' | b'}'] if depth == 1 => return at + 1,
            [b')' | b']' | b'}'] => depth -= 1,
            _ => {}
        }
    }
    tokens.len()
}

/// The place after the attribute, or the word with an operand, that starts at `at`.
fn after_operand(tokens: &[Token], at: usize) -> Option<usize> {
    match (text_at(tokens, at), text_at(tokens, at + 1)) {
        ("[", "[") => Some(after_brackets(tokens, at)),
        (word, "(") if takes_operand(word) => Some(after_brackets(tokens, at + 1)),
        _ => None,
    }
}

fn after_template_head(tokens: &[Token], mut at: usize) -> usize {
    let mut depth = 0;
    loop {
        match text_at(tokens, at) {
            "(" | "[" | "{" => at = after_brackets(tokens, at) - 1,
            "<" => depth += 1,
            ">" => depth -= 1,
            ">>" => depth -= 2,
            "" | ";" => return at,
            _ => {}
        }
        at += 1;
        if depth <= 0 {
            return at;
        }
    }
}

/// Where the declaration that starts at `start` ends, and where its function's or namespace's body starts.
fn extent(tokens: &[Token], start: usize) -> (usize, Option<usize>) {
    let (mut at, mut has_parameters, mut has_value) = (start, false, false);
    loop {
        if let Some(after) = after_operand(tokens, at) {
            at = after;
            continue;
        }
        at = match text_at(tokens, at) {
            "" | "}" => return (at.max(start + 1), None),
            ";" => return (at + 1, None),
            "template" if text_at(tokens, at + 1) == "<" => after_template_head(tokens, at + 1),
            "operator" => at + 2 + usize::from(matches!(text_at(tokens, at + 1), "(" | "[")),
            "{" if has_parameters && !has_value => return (after_brackets(tokens, at), Some(at)),
            word @ ("(" | "[" | "{") => {
                has_parameters |= word == "(";
                after_brackets(tokens, at)
            }
            word => {
                (has_parameters, has_value) =
                    (has_parameters || word == "namespace", has_value || word == "=");
                at + 1
            }
        };
    }
}

/// What one declaration declares.
#[derive(Default)]
struct Survey<'t> {
    names: Vec<&'t str>,
    is_function: bool,
    is_type: bool,
    is_defined: bool,
    is_cpp: bool,
}

impl<'t> Survey<'t> {
    fn of(tokens: &[Token<'t>]) -> Self {
        let has = |word| tokens.iter().any(|token| token.text == word);
        let is_cpp = tokens.iter().any(|token| is_only_cpp(token.text));
        let mut survey =
            Self { is_cpp, is_type: has("typedef"), is_defined: has("static"), ..Self::default() };
        // Each declarator has one name, and may have a value after it.
        let (mut at, mut is_named, mut has_declarator) = (0, false, false);
        while let Some(token) = tokens.get(at) {
            if let Some(after) = after_operand(tokens, at) {
                at = after;
                continue;
            }
            let next = text_at(tokens, at + 1);
            at = match token.text {
                "template" if next == "<" => after_template_head(tokens, at + 1),
                "operator" => break,
                "namespace" => {
                    survey.names.extend(tokens.get(at + 1).filter(|it| is_identifier(it)).map(|it| it.text));
                    break;
                }
                "struct" | "union" | "enum" | "class" if !is_named => survey.tagged(tokens, at),
                "=" => {
                    survey.is_defined = true;
                    at += 1;
                    while !matches!(text_at(tokens, at), "" | "," | ";") {
                        at =
                            if "([{".contains(tokens[at].text) { after_brackets(tokens, at) } else { at + 1 };
                    }
                    at
                }
                "," => {
                    is_named = false;
                    at + 1
                }
                "(" if is_named => {
                    let after = after_brackets(tokens, at);
                    survey.is_cpp |= tokens[at..after].iter().any(|it| matches!(it.text, "=" | "&&"));
                    after
                }
                "[" | "{" => after_brackets(tokens, at),
                _ if !is_named && is_identifier(token) && is_declarator(tokens, at) => {
                    (is_named, has_declarator) = (true, true);
                    survey.names.push(token.text);
                    survey.is_function |= next == "("
                        || (next == ")" && text_at(tokens, at - 1) == "(" && text_at(tokens, at + 2) == "(");
                    at + 1
                }
                _ => at + 1,
            };
        }
        survey.is_type |= !has_declarator;
        survey.is_function &= !survey.is_type;
        // Only the C++ compiler has such a function's body, to run it in a constant.
        survey.is_cpp |= survey.is_function && has("constexpr");
        survey
    }

    /// Goes through the struct, union or enum whose keyword is at `at`, and gives the place after it.
    fn tagged(&mut self, tokens: &[Token<'t>], keyword: usize) -> usize {
        let (mut at, is_enum) = (keyword + 1, tokens[keyword].text == "enum");
        if matches!(text_at(tokens, at), "class" | "struct") {
            (at, self.is_cpp) = (at + 1, true);
        }
        while let Some(after) = after_operand(tokens, at) {
            at = after;
        }
        let tag = tokens.get(at).filter(|token| is_identifier(token)).map(|token| token.text);
        at += usize::from(tag.is_some());
        if matches!(text_at(tokens, at), ":" | "final") {
            self.is_cpp |= !is_enum;
            while !matches!(text_at(tokens, at), "" | "{" | ";") {
                at += 1;
            }
        }
        if text_at(tokens, at) != "{" {
            self.names.extend(tag.filter(|_| self.is_cpp && text_at(tokens, at) == ";"));
            return at;
        }
        self.names.extend(tag);
        let after = after_brackets(tokens, at);
        let body = &tokens[at..after];
        if is_enum {
            let is_scoped = matches!(tokens[keyword + 1].text, "class" | "struct");
            self.names.extend(enumerators(body).filter(|_| !is_scoped));
        } else {
            self.is_cpp |= tokens[keyword].is_packed || !has_only_fields(body);
        }
        after
    }
}

/// Whether the identifier at `at` is what is declared, and not its type.
fn is_declarator(tokens: &[Token], at: usize) -> bool {
    let [next, second, third, fourth] = [1, 2, 3, 4].map(|ahead| text_at(tokens, at + ahead));
    match next {
        _ if at == 0 => false,
        "(" => !matches!(second, "*" | "&") && (third, fourth) != (")", "("),
        "" | "[" | ";" | "," | "=" | ")" | "{" => true,
        _ => {
            takes_operand(next)
                && matches!(
                    text_at(tokens, after_brackets(tokens, at + 2)),
                    "" | ";" | "," | "=" | "__attribute__"
                )
        }
    }
}

/// `body` has its braces.
fn enumerators<'t>(body: &[Token<'t>]) -> impl Iterator<Item = &'t str> {
    let mut depth = 0;
    body.windows(2).filter_map(move |pair| {
        depth += i32::from(pair[0].text == "(") - i32::from(pair[0].text == ")");
        (depth == 0 && matches!(pair[0].text, "{" | ",") && pair[1].is_name).then_some(pair[1].text)
    })
}

/// C++ keeps the names of an inner struct or enum inside the outer one, so those count as more than fields.
fn has_only_fields(body: &[Token]) -> bool {
    let mut at = 1;
    while let Some(token) = body.get(at) {
        if let Some(after) = after_operand(body, at) {
            at = after;
            continue;
        }
        let [next, second] = [1, 2].map(|ahead| text_at(body, at + ahead));
        at = match token.text {
            "[" => after_brackets(body, at),
            "=" | "static" | "typedef" | "~" | "constexpr" => return false,
            "enum" if next == "{" => return false,
            _ if is_identifier(token) && (next == "{" || (next == "(" && !matches!(second, "*" | "&"))) => {
                return false;
            }
            _ => at + 1,
        };
    }
    true
}

/// The declaration as MOOT reads it.
fn spelt(tokens: &[Token], survey: &Survey) -> String {
    let (mut text, mut at, mut line) = (String::new(), 0, tokens[0].line);
    let mut push = |token: &Token, word: &str| {
        if token.file == tokens[0].file && token.line > line {
            text.extend((line..token.line).map(|_| '\u{1}'));
            line = token.line;
        }
        if (token.after_space && !text.is_empty()) || would_join(&text, word) {
            text.push(' ');
        }
        text += word;
    };
    while let Some(token) = tokens.get(at) {
        let operand = after_operand(tokens, at);
        let is_attribute =
            matches!(token.text, "__attribute__" | "__attribute" | "[" | "alignas" | "_Alignas");
        at = match operand {
            Some(after) if is_attribute && !survey.is_type => {
                if tokens[at..after].iter().any(|it| it.text.trim_matches('_') == "noreturn") {
                    push(token, "__attribute__((noreturn))");
                }
                after
            }
            Some(after)
                if token.text.contains("asm")
                    || matches!(token.text, "noexcept" | "throw" | "__declspec") =>
            {
                after
            }
            _ => {
                match token.text {
                    "__null" => push(token, "nullptr"),
                    word if !is_noise(word) => push(token, word),
                    _ => {}
                }
                at + 1
            }
        };
    }
    if !text.ends_with(';') {
        text.push(';');
    }
    text.replace('\t', " ")
}

/// The names that a `(` follows in the head of a template, wherever that stands.
fn templates<'t>(tokens: &[Token<'t>]) -> Set<&'t str> {
    let starts =
        (0..tokens.len()).filter(|&at| tokens[at].text == "template" && text_at(tokens, at + 1) == "<");
    let heads = starts.flat_map(|at| {
        let pairs = tokens.get(after_template_head(tokens, at + 1)..).unwrap_or_default().windows(2);
        pairs.take_while(|pair| !matches!(pair[0].text, "{" | ";"))
    });
    heads.filter(|pair| pair[1].text == "(" && is_identifier(&pair[0])).map(|pair| pair[0].text).collect()
}

/// Adds the digest's lines `D`, `X`, `T` and `P`.
pub fn write(tokens: &[Token], text: &mut String) {
    let (mut unreadable, mut tags) = (Set::<&str>::default(), Set::<&str>::default());
    // For each `extern "..." {` that is open, whether it says C.
    let (mut linkages, mut at) = (Vec::new(), 0);
    while at < tokens.len() {
        let mut is_c = linkages.last() == Some(&true);
        if tokens[at].text == "extern" && text_at(tokens, at + 1).starts_with('"') {
            is_c = tokens[at + 1].text == "\"C\"";
            at += 2;
            if text_at(tokens, at) == "{" {
                linkages.push(is_c);
                at += 1;
                continue;
            }
        } else if tokens[at].text == "}" {
            linkages.pop();
            at += 1;
            continue;
        }
        let (end, body) = extent(tokens, at);
        let Some(head) =
            tokens.get(at..body.unwrap_or(end).min(tokens.len())).filter(|head| !head.is_empty())
        else {
            at = end;
            continue;
        };
        at = end;
        let survey = Survey::of(head);
        let mentions = head
            .windows(2)
            .filter(|pair| matches!(pair[0].text, "struct" | "union") && is_identifier(&pair[1]));
        tags.extend(mentions.map(|pair| pair[1].text));
        // A type that has operators or can be looped over is a C++ type, however plain its fields are.
        if head.iter().any(|token| token.text == "operator") && survey.names.is_empty()
            || survey.names == ["begin"]
        {
            let operands = head
                .windows(2)
                .filter(|pair| is_identifier(&pair[0]) && (pair[1].is_name || pair[1].text == "&"));
            unreadable.extend(operands.map(|pair| pair[0].text));
        }
        if survey.is_cpp {
            unreadable.extend(&survey.names);
        } else if !survey.names.is_empty() {
            let flags = [
                (flag::FUNCTION, survey.is_function),
                (flag::TYPE, survey.is_type),
                (flag::DEFINED, survey.is_defined || body.is_some()),
                (flag::C_LINKAGE, is_c),
                (flag::NOEXCEPT, head.iter().any(|token| matches!(token.text, "noexcept" | "throw"))),
            ];
            let flags: String = flags.iter().filter(|(_, holds)| *holds).map(|(letter, _)| letter).collect();
            let (Token { file, line, .. }, names) = (head[0], survey.names.join(" "));
            _ = writeln!(text, "D {file} {line} {flags} {names}\t{}", spelt(head, &survey));
        }
    }
    for (letter, names) in [('X', unreadable), ('T', tags), ('P', templates(tokens))] {
        let mut names: Vec<&str> = names.into_iter().collect();
        names.sort_unstable();
        _ = writeln!(text, "{letter} {}", names.join(" "));
    }
}
