//! Comments as Rust documentation. They stay text: none becomes a link, a tag or a doctest.

/// The doc comment for `comments`, with each line after `indent`.
pub fn docs(comments: &[String], indent: &str) -> String {
    let mut is_code = false;
    let mut lines: Vec<String> = Vec::new();
    for line in comments {
        lines.push(if ["```", "~~~"].iter().any(|fence| line.trim_start().starts_with(fence)) {
            is_code = !is_code;
            if is_code { "```text" } else { "```" }.into()
        } else if is_code {
            line.clone()
        } else {
            prose(line)
        });
    }
    lines.extend(is_code.then(|| "```".into()));
    let attribute = |line: &String| {
        let line = format!(" {}", line.replace(char::is_control, " "));
        // `@` marks a path in the templates, and Rust refuses some invisible characters in a comment.
        if line.chars().all(|it| it != '@' && (it.is_ascii() || it.is_alphanumeric())) {
            format!("{indent}///{}\n", line.trim_end())
        } else {
            format!("{indent}#[doc = {}]\n", format!("{line:?}").replace('@', "\\x40"))
        }
    };
    lines.iter().map(attribute).collect()
}

/// Code in single backticks keeps its meaning, and all other Markdown loses it.
fn prose(line: &str) -> String {
    // Four blanks would start a block of code.
    let line = line.split_whitespace().collect::<Vec<_>>().join(" ");
    let has_spans = !line.contains("``") && line.matches('`').count() % 2 == 0;
    let (mut text, mut is_code) = (String::new(), false);
    for (at, letter) in line.char_indices() {
        let starts_address = letter == ':' && line[at..].starts_with("://");
        if letter == '`' && has_spans {
            is_code = !is_code;
        } else if !is_code && ("\\`*_[]<>#&~|".contains(letter) || starts_address) {
            text.push('\\');
        }
        text.push(letter);
    }
    text
}

#[cfg(test)]
mod tests {
    fn docs(text: &str) -> String {
        super::docs(&text.lines().map(String::from).collect::<Vec<_>>(), "")
    }

    #[test]
    fn markup_is_escaped_outside_code() {
        assert_eq!(docs("    a[i] * `v<T>[0]` <b>"), "/// a\\[i\\] \\* `v<T>[0]` \\<b\\>\n");
        assert_eq!(docs("- ```rust"), "/// - \\`\\`\\`rust\n");
    }

    #[test]
    fn a_block_of_code_is_no_doctest() {
        assert_eq!(docs("```\n  f(a[0]);"), "/// ```text\n///   f(a[0]);\n/// ```\n");
    }

    #[test]
    fn odd_characters_stay_inside_the_comment() {
        assert_eq!(docs("a\rb \u{202e} @Option"), "#[doc = \" a b \\u{202e} \\x40Option\"]\n");
    }
}
