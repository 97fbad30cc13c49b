//! The order for Graphviz, with UML's arrows.

use moot_compiler::tools::Diagram;

use super::{aggregations, compartments, is_abstract, title};

const PREAMBLE: &str = r##"digraph hierarchy {
  graph [ranksep=0.45, nodesep=0.35, pad=0.15];
  node [shape=plain, fontname="Helvetica", fontsize=11];
  edge [dir=back, arrowtail=empty, fontname="Helvetica", fontsize=10];
"##;

pub fn write(diagram: &Diagram) -> String {
    let mut out = String::from(PREAMBLE);
    for (at, class) in diagram.classes.iter().enumerate() {
        let (style, colour) = if is_abstract(class) { ("i", "#fdf3d8") } else { ("b", "#e3edfa") };
        let mut rows =
            format!(r#"<tr><td bgcolor="{colour}"><{style}>{}</{style}></td></tr>"#, escape(&title(class)));
        for lines in compartments(class).iter().filter(|it| !it.is_empty()) {
            let lines: String = lines.iter().map(|it| format!("{}<br/>", escape(it))).collect();
            rows += &format!(r#"<tr><td align="left" balign="left">{lines}</td></tr>"#);
        }
        let table = r#"<table border="0" cellborder="1" cellspacing="0" cellpadding="5">"#;
        out += &format!("  t{at} [label=<{table}{rows}</table>>];\n");
        class.above.iter().for_each(|weaker| out += &format!("  t{weaker} -> t{at};\n"));
    }
    for (whole, part, fields) in aggregations(diagram) {
        let style =
            r##"arrowtail=odiamond, style=dashed, color="#6b7280", fontcolor="#4b5563", constraint=false"##;
        out += &format!("  t{whole} -> t{part} [{style}, label=< {}>];\n", escape(&fields));
    }
    out + "}\n"
}

/// In a label of this kind Graphviz reads entities, and escapes such as `\N`.
fn escape(text: &str) -> String {
    let escape = |it: char| match it {
        '&' | '<' | '>' | '"' | '[' | ']' => format!("&#{};", u32::from(it)),
        '\\' => r"\\".into(),
        _ if it.is_control() => " ".into(),
        _ => it.into(),
    };
    text.chars().map(escape).collect()
}
