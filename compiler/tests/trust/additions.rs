//! Declarations that a program does not use, and programs of structs that they might disturb.

use fastrand::Rng;
use std::fmt::Write;

const NUMBERS: [&str; 8] = ["char", "bool", "short", "int", "unsigned", "long", "float", "double"];
const FIELDS: [&str; 4] = ["x", "y", "z", "w"];

const START: &str = "#include <moot/vec.moot>
parametertype First;
parametertype Second;
struct Both { First first; Second second; };
protocoltype Flat;
protocoltype Solid : Flat;
double AREA(Flat flat);
double DEPTH(Solid solid);
void show(double value) { printf(\"%.2f\\n\", value); }
int kind(any+ thing) { return 0; }
int kind(Flat+ thing) { return 1; }
int kind(Solid+ thing) { return 2; }
any+ twice(any+ value) { return value + value; }
Vec+ mapped(const Vec+ &from, any+ f) { Vec+ to = {}; for (any+ each : from) push(to, f(each)); return to; }
struct S0 { int x; };
double AREA(S0+ s) { return s.x; }
";

fn pick<'a>(rng: &mut Rng, options: &[&'a str]) -> &'a str {
    options[rng.usize(..options.len())]
}

/// `int x` and some more of [`FIELDS`], in any order.
fn fields(rng: &mut Rng) -> String {
    let mut fields = vec!["int x;".to_string()];
    for name in &FIELDS[1..rng.usize(1..=FIELDS.len())] {
        fields.push(format!("{} {name};", pick(rng, &["int", "int", "double"])));
    }
    rng.shuffle(&mut fields);
    fields.join(" ")
}

pub fn program_of_structs(seed: u64) -> String {
    let (rng, mut text, mut body) = (&mut Rng::with_seed(seed), String::from(START), String::new());
    for at in 1..5 {
        let field = format!("own{at}");
        if rng.bool() {
            writeln!(text, "struct S{at} : S{} {{ double {field}; }};", rng.usize(..at)).unwrap();
        } else {
            writeln!(text, "struct S{at} {{ double {field}; {} }};", fields(rng)).unwrap();
        }
        match rng.u8(..3) {
            0 => writeln!(text, "double AREA(S{at}+ s) {{ return s.{field} + {at}; }}").unwrap(),
            1 => writeln!(text, "double DEPTH(S{at}+ s) {{ return {at}; }}").unwrap(),
            _ => {}
        }
        let number = pick(rng, &["1", "0.5", "2.5f", "5000000000"]);
        writeln!(
            body,
            "  S{at} s{at} = {{.x = {at}, .{field} = 0.5}}; show(kind(s{at})); show(AREA(s{at}));
  any+ open{at} = {{}}; open{at}.{field} = {number}; show(open{at}.{field}); show(kind(open{at}));
  S0+ base{at} = {{{at}}}; show(base{at}.x); show(sizeof base{at});
  Both+ both{at} = {{s{at}.x, {number}}}; show(both{at}.first / 2); show(both{at}.second);
  owned Vec+ some{at} = {{}}; push(some{at}, {number});
  owned any+ more{at} = mapped(some{at}, twice); show(more{at}[0] / 4);"
        )
        .unwrap();
    }
    format!("{text}int main() {{\n{body}}}\n")
}

/// Each can be added alone to a program of this file or of `numbers`.
pub fn unrelated(seed: u64) -> Vec<String> {
    let rng = &mut Rng::with_seed(!seed);
    let additions = (0..8).map(|_| {
        let (a, b, fields) = (pick(rng, &NUMBERS), pick(rng, &NUMBERS), fields(rng));
        match rng.u8(..9) {
            0 => format!("typedef Vec<{a}> Unused;"),
            1 => format!("Both<{a}, {b}> unused;"),
            2 => format!("void unused(Vec<{a}> &to, Both<{b}, {a}> from) {{ push(to, from.first); }}"),
            3 => format!("struct Unused {{ {fields} }};"),
            4 => format!("struct Unused {{ {a} first; {b} second; }};"),
            5 => format!("struct Unused {{ {fields} {a} own{}; char tag; }};", rng.u8(1..5)),
            6 => "struct Unused { char tag; }; any+ AREA(Unused+ unused) { return 1.0; }".into(),
            7 => "struct Unused { char tag; }; any+ DEPTH(Unused unused) { return unused; }".into(),
            _ => format!("any+ unused(any+ thing, {a} value) {{ thing.x = value; return thing; }}"),
        }
    });
    additions.collect()
}
