//! The order as indented text. A type with several above it stands under each, and is expanded once.

use moot_compiler::tools::Diagram;

use super::{compartments, title};

pub fn write(diagram: &Diagram) -> String {
    let mut below = vec![Vec::new(); diagram.classes.len()];
    for (at, class) in diagram.classes.iter().enumerate() {
        class.above.iter().for_each(|&weaker| below[weaker].push(at));
    }
    let (mut out, mut is_written) = (String::new(), vec![false; below.len()]);
    // Each class to come, what starts its own line, and what starts the lines under it.
    let mut waiting = vec![(0, String::new(), String::new())];
    while let Some((at, lead, indent)) = waiting.pop() {
        let class = &diagram.classes[at];
        let details = compartments(class).concat();
        let is_repeat =
            std::mem::replace(&mut is_written[at], true) && !(below[at].is_empty() && details.is_empty());
        out += &format!("{lead}{}{}\n", title(class), if is_repeat { " (see above)" } else { "" });
        if is_repeat {
            continue;
        }
        let stem = if below[at].is_empty() { "    " } else { "│   " };
        details.iter().for_each(|line| out += &format!("{indent}{stem}{line}\n"));
        for (place, &stronger) in below[at].iter().rev().enumerate() {
            let (branch, stem) = if place == 0 { ("└── ", "    ") } else { ("├── ", "│   ") };
            waiting.push((stronger, format!("{indent}{branch}"), format!("{indent}{stem}")));
        }
    }
    out
}
