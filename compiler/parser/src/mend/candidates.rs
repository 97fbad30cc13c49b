//! The patches that are worth a trial, the likeliest first. `found` is the token that does not fit.

use super::Patch;
use super::layout::{Gap, Layout, brace_step};

pub struct Candidate {
    pub patch: Patch,
    /// What the patch supplies, and before which token. `None` if it only takes text away.
    pub supplies: Option<(Supplied, usize)>,
}

#[derive(Clone, Copy)]
pub enum Supplied {
    Token(&'static str),
    /// A bracket, and the token that is its partner.
    Bracket(&'static str, usize),
    Operand,
}

/// Patches that make the text what its author may have meant.
pub fn corrections(layout: &Layout, found: usize) -> Vec<Candidate> {
    let insert = |text: &str, supplied, before| {
        let at = layout.end_before(before);
        Candidate {
            patch: Patch { range: at..at, with: format!(" {text} ") },
            supplies: Some((supplied, before)),
        }
    };
    let token = |text, before| insert(text, Supplied::Token(text), before);
    let brace = |text, gap: Gap| insert(text, Supplied::Bracket(text, gap.partner), gap.before);
    let mut all = Vec::new();
    match layout.unclosed_braces() {
        1.. => all.extend(layout.missing_close().filter(|it| it.before <= found).map(|it| brace("}", it))),
        ..0 => all.extend(layout.missing_open().filter(|it| it.before <= found).map(|it| brace("{", it))),
        0 => {}
    }
    // The start of the next line may have been read as more of a line that lacks its `;`.
    let line = layout.line_start(found);
    if 0 < line && line < found && !matches!(layout.word(line - 1), ";" | "{" | ",") {
        all.push(token(";", line));
        let open = layout.open_before(line).into_iter().rev().take_while(|&it| layout.word(it) != "{");
        let ending: String = open.map(|it| closer(layout.word(it))).collect();
        all.push(insert(&format!("x{ending};"), Supplied::Operand, line));
    }
    all.push(token(";", found));
    let open = layout.open_before(found);
    all.extend(open.last().map(|&it| insert(closer(layout.word(it)), closes(layout, it), found)));
    let in_brackets: Vec<usize> =
        open.iter().rev().copied().take_while(|&it| layout.word(it) != "{").collect();
    if let Some(&parenthesis) = open.iter().rfind(|&&it| layout.word(it) == "(") {
        // In `if (ready {` the block reads as an initialiser, and in `if (ready` the next line as an operand.
        let end = layout.line_end(parenthesis);
        let end = if layout.word(end - 1) == "{" { end - 1 } else { end };
        all.extend((end < found).then(|| insert(")", closes(layout, parenthesis), end)));
    }
    all.push(insert("x", Supplied::Operand, found));
    all.extend([",", ":", ">"].map(|text| token(text, found)));
    let stray = layout.tokens.get(found).map(|it| it.start..it.end());
    all.extend(
        stray.clone().map(|range| Candidate { patch: Patch { range, with: " ".into() }, supplies: None }),
    );
    all.extend([token("(", found), token("{", found), insert(": x", Supplied::Token(":"), found)]);
    // A line that is still being typed lacks all of its ending.
    let ending: String = in_brackets.iter().map(|&it| closer(layout.word(it))).collect();
    for end in ["", ";"] {
        all.extend(
            in_brackets.first().map(|&it| insert(&format!("{ending}{end}"), closes(layout, it), found)),
        );
        all.push(insert(&format!("x{ending}{end}"), Supplied::Operand, found));
    }
    if let Some(range) = stray {
        let meant = open.last().map(|&it| closer(layout.word(it))).into_iter().chain([";", ","]);
        all.extend(meant.map(|it| Candidate {
            patch: Patch { range: range.clone(), with: it.into() },
            supplies: Some((Supplied::Token(it), found)),
        }));
    }
    all
}

/// Patches that give up on the statement or field around `found`.
pub fn omissions(layout: &Layout, found: usize) -> Vec<Candidate> {
    let open = layout.open_before(found);
    if !open.iter().any(|&it| layout.word(it) == "{") {
        return Vec::new();
    }
    // The `;` of a `for` ends no statement.
    let inside = open.iter().rev().take_while(|&&it| layout.word(it) != "{").last().map_or(found, |&it| it);
    let start = (0..inside).rfind(|&it| matches!(layout.word(it), ";" | "{" | "}")).map_or(0, |it| it + 1);
    let mut ends = vec![layout.line_start(found), layout.line_end(found)];
    let mut depth = 0;
    for at in found..layout.tokens.len() {
        depth += brace_step(layout.word(at));
        if depth < 0 || (depth == 0 && matches!(layout.word(at), ";" | "}")) {
            ends.push(if depth < 0 { at } else { at + 1 });
            break;
        }
    }
    let is_balanced = |end: usize| (start..end).map(|it| brace_step(layout.word(it))).sum::<isize>() == 0;
    let ends = ends.into_iter().filter(|&end| end > start && end >= found && is_balanced(end));
    let omit = |end| Patch { range: layout.tokens[start].start..layout.end_before(end), with: ";".into() };
    ends.map(|end| Candidate { patch: omit(end), supplies: None }).collect()
}

/// Empties a function that is past mending, so that its callers still find it.
pub fn without_body(layout: &Layout) -> Option<Patch> {
    let open = layout.tokens.iter().position(|it| it.text == "{")?;
    let range = layout.tokens[open].end()..layout.text.len();
    (layout.word(open.checked_sub(1)?) == ")").then(|| Patch { range, with: "}".into() })
}

pub fn closer(opener: &str) -> &'static str {
    match opener {
        "(" => ")",
        "[" => "]",
        _ => "}",
    }
}

fn closes(layout: &Layout, opener: usize) -> Supplied {
    Supplied::Bracket(closer(layout.word(opener)), opener)
}
