//! Random declarations, drawn from few names so that many types are related.

use fastrand::Rng;
use std::fmt::Write;

pub const FIELDS: [&str; 4] = ["a", "b", "c", "d"];

fn pick<'a>(rng: &mut Rng, options: &'a [impl AsRef<str>]) -> &'a str {
    options[rng.usize(..options.len())].as_ref()
}

pub fn declarations(seed: u64) -> String {
    let (rng, mut text) = (&mut Rng::with_seed(seed), String::new());
    let protocols: Vec<String> = (0..rng.usize(1..5)).map(|at| format!("P{at}")).collect();
    for (at, name) in protocols.iter().enumerate() {
        let bound =
            if at > 0 && rng.bool() { format!(" : {}", pick(rng, &protocols[..at])) } else { String::new() };
        writeln!(text, "protocoltype {name}{bound};").unwrap();
    }
    let structs: Vec<String> = (0..rng.usize(3..8)).map(|at| format!("S{at}")).collect();
    text += "parametertype Item;\nstruct G { Item a; G *b; };\n";
    let mut concrete: Vec<String> = vec!["int".into(), "double".into()];
    for (at, name) in structs.iter().enumerate() {
        let head = pick(rng, &["struct", "struct", "struct", "struct", "distinct struct", "union"]);
        let base = (at > 0 && head != "union" && rng.u8(..4) == 0).then(|| pick(rng, &structs[..at]));
        let base = base.filter(|it| !text.contains(&format!("union {it} ")));
        write!(text, "{head} {name} {}{{", base.map_or(String::new(), |it| format!(": {it} "))).unwrap();
        let own = [format!("e{at}")];
        let fields: Vec<&str> =
            if base.is_some() { vec![&own[0]] } else { FIELDS[..rng.usize(1..=FIELDS.len())].to_vec() };
        for field in fields {
            let declaration = match rng.u8(..10) {
                0..4 => format!("int {field}"),
                4 => format!("{} {field}", pick(rng, &concrete)),
                5 => format!("{} {field}[2]", pick(rng, &concrete)),
                6 => format!("const {} *{field}", pick(rng, &structs)),
                7 => format!("int (*{field})({} *)", pick(rng, &structs)),
                _ => format!("{} *{field}", pick(rng, &structs)),
            };
            write!(text, " {declaration};").unwrap();
        }
        text += " };\n";
        concrete.push(name.clone());
        if rng.u8(..3) == 0 {
            writeln!(text, "typedef G<{}> I{at};", pick(rng, &concrete)).unwrap();
        }
    }
    let mut takers = concrete.clone();
    takers.extend(structs.iter().take(2).map(|it| format!("{it} *")));
    for operation in 0..rng.usize(1..4) {
        let is_operator = operation == 0 && rng.u8(..3) == 0;
        let (name, arity) =
            if is_operator { ("operator<".into(), 2) } else { (format!("OP{operation}"), rng.usize(1..3)) };
        let has_result = !is_operator && rng.u8(..4) == 0;
        let parameters: Vec<&str> = (0..arity).map(|_| pick(rng, &protocols)).collect();
        writeln!(
            text,
            "{} {name}({});",
            if has_result { pick(rng, &protocols) } else { pick(rng, &["bool", "bool", "any"]) },
            parameters.join(", ")
        )
        .unwrap();
        let mut seen = Vec::new();
        for _ in 0..rng.usize(1..7) {
            let mut parameter = || match rng.u8(..8) {
                0 => format!("{}+", pick(rng, &protocols)),
                1 if !is_operator => "G+".into(),
                _ if is_operator => format!("{}{}", pick(rng, &structs), pick(rng, &["", "+", "+"])),
                2..4 => pick(rng, &takers).into(),
                _ => format!("{}+", pick(rng, &concrete)),
            };
            let first = parameter();
            let rest = (1..arity).map(|_| parameter()).collect::<Vec<_>>();
            let rest = if rng.bool() { vec![first.clone(); rest.len()] } else { rest };
            let parameters = [vec![first], rest].concat().join(", ");
            if !seen.contains(&parameters) {
                let (result, value) = match has_result {
                    _ if rng.u8(..6) == 0 => ("any+", "true"),
                    true => (pick(rng, &concrete), "{}"),
                    false => ("bool", "{}"),
                };
                writeln!(text, "{result} {name}({parameters}) {{ return {value}; }}").unwrap();
                seen.push(parameters);
            }
        }
    }
    text
}
