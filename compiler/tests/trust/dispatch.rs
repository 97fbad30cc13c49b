//! Programs that call random overloads on dynamic values, and on each combination of their members.

use crate::faulty_lines;
use fastrand::Rng;
use std::collections::HashSet;
use std::fmt::Write;

const STRUCTS: usize = 6;
const DYNAMIC_TYPES: usize = 3;
const FUNCTIONS: usize = 8;

pub struct Program {
    /// The structs `S0` and on, a protocol, and the dynamic types `D0` and on.
    pub types: String,
    pub functions: Vec<Function>,
}

/// A name with its overloads, and the dynamic arguments that it is called with.
pub struct Function {
    name: String,
    pub definitions: String,
    pub arguments: Vec<Dynamic>,
}

#[derive(Clone)]
pub struct Dynamic {
    name: String,
    members: Vec<String>,
}

impl Program {
    pub fn random(seed: u64) -> Self {
        let rng = &mut Rng::with_seed(seed);
        let mut types = structs(rng);
        let dynamic: Vec<_> = (0..DYNAMIC_TYPES).map(|at| Dynamic::declare(rng, at, &mut types)).collect();
        Self { types, functions: (0..FUNCTIONS).map(|at| Function::random(rng, at, &dynamic)).collect() }
    }
}

/// Each has an `id`, at one offset or another. Some inherit, and some have the fields of another by chance.
fn structs(rng: &mut Rng) -> String {
    let mut text = String::from("protocoltype Marked;\nint MARK(Marked);\n");
    for at in 0..STRUCTS {
        let mut fields: Vec<_> =
            ["char a;", "double b;", "short c;"].into_iter().filter(|_| rng.bool()).collect();
        fields.push("int id;");
        rng.shuffle(&mut fields);
        let (mark, fields) = (if rng.u8(..6) == 0 { "distinct " } else { "" }, fields.join(" "));
        match rng.usize(..2 * STRUCTS) {
            base if base < at => writeln!(text, "{mark}struct S{at} : S{base} {{ long own{at}; }};").unwrap(),
            _ => writeln!(text, "{mark}struct S{at} {{ {fields} }};").unwrap(),
        }
        if rng.u8(..3) == 0 {
            writeln!(text, "int MARK(S{at}{}) {{ return {at}; }}", if rng.bool() { "+" } else { "" })
                .unwrap();
        }
    }
    text
}

impl Dynamic {
    fn declare(rng: &mut Rng, number: usize, types: &mut String) -> Self {
        let (name, mut members) =
            (format!("D{number}"), Vec::from_iter((0..STRUCTS).map(|at| format!("S{at}"))));
        let bound = if rng.bool() { "Marked".into() } else { members[rng.usize(..STRUCTS)].clone() };
        let checks: String =
            members.iter().map(|it| format!("<check {it} not subsumed by {bound}>\n")).collect();
        let below = faulty_lines(&(checks + types));
        if rng.bool() && (1..=4).contains(&below.len()) {
            writeln!(types, "dynamic {name} : {bound};").unwrap();
            members = below.into_iter().map(|at| members[at].clone()).collect();
        } else {
            rng.shuffle(&mut members);
            members.truncate(rng.usize(1..=3));
            writeln!(types, "dynamic {name} {{ {} }};", members.join(", ")).unwrap();
        }
        Self { name, members }
    }
}

impl Function {
    fn random(rng: &mut Rng, number: usize, dynamic: &[Dynamic]) -> Self {
        let arguments: Vec<_> =
            (0..rng.usize(1..=3)).map(|_| dynamic[rng.usize(..dynamic.len())].clone()).collect();
        let (name, mut definitions, mut seen) = (format!("f{number}"), String::new(), HashSet::new());
        for overload in 0..rng.usize(2..7) {
            let is_catch_all = overload == 0 && rng.u8(..4) > 0;
            let types = arguments.iter().map(|argument| match rng.u8(..10) {
                _ if is_catch_all => "any+".into(),
                0 => "any+".into(),
                1 => "Marked+".into(),
                2..4 => format!("S{}+", rng.usize(..STRUCTS)),
                kind => {
                    let member = &argument.members[rng.usize(..argument.members.len())];
                    format!("{member}{}", if kind < 7 { "+" } else { "" })
                }
            });
            let types: Vec<String> = types.collect();
            if seen.insert(types.iter().map(|it| it.replace('+', "")).collect::<Vec<_>>()) {
                definitions += &definition(rng, &name, overload, &types);
            }
        }
        Self { name, definitions, arguments }
    }

    /// A member for each argument, in every way.
    pub fn combinations(&self) -> Vec<Vec<&str>> {
        self.arguments.iter().fold(vec![Vec::new()], |starts, argument| {
            let longer = |start: &Vec<_>, member| [&start[..], &[member]].concat();
            starts
                .iter()
                .flat_map(|start| argument.members.iter().map(move |it| longer(start, &it[..])))
                .collect()
        })
    }

    /// A block that calls the function on the members themselves.
    pub fn static_call(&self, members: &[&str]) -> String {
        self.call(members, members.iter().copied())
    }

    /// A block that calls it on dynamic values that hold the members.
    pub fn dynamic_call(&self, members: &[&str]) -> String {
        self.call(members, self.arguments.iter().map(|it| &it.name[..]))
    }

    /// It prints one line: what the call prints, its result, and what it has left in each argument.
    fn call<'a>(&self, members: &[&str], types: impl Iterator<Item = &'a str>) -> String {
        let (mut before, mut names, mut after) = (String::new(), Vec::new(), String::new());
        for (at, (member, ty)) in members.iter().zip(types).enumerate() {
            write!(before, "{member} m{at} = {{}}; m{at}.id = {}; {ty} x{at} = m{at}; ", 10 * (at + 1))
                .unwrap();
            write!(after, " printf(\" %d\", x{at}.id);").unwrap();
            names.push(format!("x{at}"));
        }
        let call = format!("{}({})", self.name, names.join(", "));
        format!("  {{ {before}printf(\"-> %d\", {call});{after} puts(\"\"); }}\n")
    }
}

/// It returns its number. Of its parameters it prints some, changes some, and never mentions the rest.
fn definition(rng: &mut Rng, name: &str, number: usize, types: &[String]) -> String {
    let (mut parameters, mut body) = (Vec::new(), String::new());
    for (at, ty) in types.iter().enumerate() {
        let (constant, reference) = [("", ""), ("", "&"), ("const ", "&")][rng.usize(..3)];
        parameters.push(format!("{constant}{ty} {reference}p{at}"));
        if rng.u8(..4) > 0 {
            let change = if constant.is_empty() { "++" } else { "" };
            write!(body, "printf(\"%d \", {change}p{at}.id); ").unwrap();
        }
    }
    format!("int {name}({}) {{ {body}return {number}; }}\n", parameters.join(", "))
}
