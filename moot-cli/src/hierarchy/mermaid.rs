//! The order as a Mermaid class diagram.

use moot_compiler::tools::Diagram;

use super::{aggregations, compartments, is_abstract, title};

pub fn write(diagram: &Diagram) -> String {
    let mut out = String::from("classDiagram\n");
    for (at, class) in diagram.classes.iter().enumerate() {
        out += &format!("  class t{at}[\"{}\"]\n", escape(&title(class)));
        if is_abstract(class) {
            out += &format!("  <<abstract>> t{at}\n");
        }
        let [members, fields, operations] = compartments(class);
        members.iter().chain(&fields).for_each(|it| out += &format!("  t{at} : {}\n", escape(it)));
        // Mermaid knows an operation by its parentheses.
        for (head, rest) in operations.iter().filter_map(|it| it.split_once('(')) {
            out +=
                &format!("  t{at} : {}({})\n", escape(head), escape(rest.strip_suffix(')').unwrap_or(rest)));
        }
        class.above.iter().for_each(|weaker| out += &format!("  t{weaker} <|-- t{at}\n"));
    }
    for (whole, part, fields) in aggregations(diagram) {
        out += &format!("  t{whole} o-- t{part} : {}\n", escape(&fields));
    }
    out
}

/// Nearly every sign means something to Mermaid or to its Markdown.
fn escape(text: &str) -> String {
    let is_plain = |it: char| it.is_alphanumeric() || matches!(it, ' ' | ',' | '=' | '.');
    let escape = |(at, it): (usize, char)| {
        let joins_words = it == '_'
            && text[..at].ends_with(char::is_alphanumeric)
            && text[at + 1..].starts_with(char::is_alphanumeric);
        if is_plain(it) || joins_words { it.to_string() } else { format!("#{};", u32::from(it)) }
    };
    text.char_indices().map(escape).collect()
}
