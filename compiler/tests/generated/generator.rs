//! Random generic programs. They are written with no regard for types, one statement a line, so
//! that the faulty lines can be struck out until the rest is accepted.

use crate::{dynamic, numeric};
use fastrand::Rng;

/// Top-level declarations that every program has.
const FIXED: [&str; 27] = [
    "protocoltype Sized;",
    "int SIZE(Sized s);",
    "protocoltype Iterable;",
    "protocoltype Iterator;",
    "void FIRST(Iterable c, Iterator &e);",
    "bool DONE(Iterable c, Iterator e);",
    "void NEXT(Iterable c, Iterator &e);",
    "any DATA(Iterable c, Iterator e);",
    "parametertype Item;",
    "enum Mode { OFF, ON };",
    "struct Flat { int x; double y; };",
    "struct Deep : Flat { Flat *link; unsigned bits : 3; };",
    "owning struct Twin { int x; double y; };",
    "struct Box { Item value; Item row[2]; };",
    "typedef Box<int> IntBox;",
    "typedef Box<Deep> DeepBox;",
    "typedef Box<const char *> TextBox;",
    "int SIZE(Flat+ f) { return f.x; }",
    "int SIZE(int n) { return n; }",
    "void FIRST(const Box+ &, int &i) { i = 0; }",
    "bool DONE(const Box+ &, int i) { return i == 2; }",
    "void NEXT(const Box+ &, int &i) { i++; }",
    "Item+ &DATA(Box+ &b, int i) { return b.row[i]; }",
    "Flat+ operator+(Flat+ a, const Flat+ &b) { a.x += b.x; return a; }",
    "bool operator<(Flat+ a, Flat+ b) { return a.x < b.x; }",
    "void reset(Deep &d) { d = {}; }",
    "double half(double x) { return x / 2; }",
];

pub const EXACT: [&str; 15] = [
    "int",
    "int",
    "double",
    "char",
    "long",
    "float",
    "Flat",
    "Deep",
    "Twin",
    "IntBox",
    "DeepBox",
    "TextBox",
    "Mode",
    "Flat *",
    "const Deep *",
];
pub const STRENGTHENED: [&str; 14] = [
    "any+",
    "any+",
    "any+",
    "any+",
    "Flat+",
    "Flat+",
    "Deep+",
    "Box+",
    "Sized+",
    "any+ &",
    "const any+ &",
    "Flat+ &",
    "any+ *",
    "const Flat+ *",
];
/// The variables that `main` starts with.
const OWN: [&str; 6] = ["n", "flat", "deep", "box", "real", "triple"];
const FUNCTIONS: usize = 6;

pub struct Generator {
    pub rng: Rng,
    pub variables: Vec<String>,
    declared: usize,
    /// Only those before it are called, so that nothing recurses without end.
    function: usize,
}

/// The top-level declarations.
pub fn program(seed: u64) -> Vec<String> {
    let mut generator =
        Generator { rng: Rng::with_seed(seed), variables: Vec::new(), declared: 0, function: 0 };
    let mut items: Vec<String> =
        FIXED.into_iter().chain(numeric::FIXED).chain(dynamic::FIXED).map(String::from).collect();
    for function in 0..FUNCTIONS {
        generator.function = function;
        let mut firsts = vec!["any+", "Flat+", "Deep+ &", "Box+", "double", "any+ *", "Row<T, N>"];
        generator.rng.shuffle(&mut firsts);
        for first in &firsts[..generator.rng.usize(1..4)] {
            let second = generator.pick(&["any+", "any+", "const any+ &", "any+ &", "double", "typeof(p)"]);
            let second = if first.starts_with("Row") && generator.rng.bool() { "T" } else { second };
            let result = generator.pick(&["any+", "any+", "any+", "any+ &", "typeof(q)", "int", "void"]);
            generator.variables = vec!["p".into(), "q".into()];
            let body = generator.body(8, result != "void");
            let last = match result {
                "void" => "",
                "int" => "return 1; ",
                _ => "return q; ",
            };
            items.push(format!("{result} f{function}({first} p, {second} q) {{\n{body}{last}}}"));
        }
    }
    generator.function = FUNCTIONS;
    generator.variables = OWN.map(String::from).into();
    let mut body = generator.body(70, false);
    for at in 0..2 * FUNCTIONS {
        body +=
            &format!("  f{}({}, {}); /* call {at} */\n", at / 2, generator.pick(&OWN), generator.pick(&OWN));
    }
    items.push(format!("int main(int n, char **) {{ Flat flat = {{}}; Deep deep = {{}}; DeepBox box = {{}}; double real = n; Triple triple = {{}};\n{body}}}"));
    items
}

impl Generator {
    pub fn pick(&mut self, options: &[&'static str]) -> &'static str {
        options[self.rng.usize(..options.len())]
    }

    pub fn variable(&mut self) -> String {
        self.variables[self.rng.usize(..self.variables.len())].clone()
    }

    /// Each line starts with two spaces and is like no other.
    fn body(&mut self, statements: usize, returns: bool) -> String {
        let line = |_| {
            self.declared += 1;
            let (form, statement) = match numeric::FORMS.get(self.rng.usize(..3 * numeric::FORMS.len())) {
                Some(&form) => (form, self.numeric_statement(form, format!("v{}", self.declared))),
                None if self.rng.u8(..6) == 0 => {
                    let form = self.pick(&dynamic::FORMS);
                    (form, self.dynamic_statement(form, format!("v{}", self.declared)))
                }
                None => ("line", self.statement(returns)),
            };
            format!("  {statement} /* {form} {} */\n", self.declared)
        };
        (0..statements).map(line).collect()
    }

    fn statement(&mut self, returns: bool) -> String {
        let (name, value) = (format!("v{}", self.declared), self.expression(2));
        let declaration = match self.rng.u8(..20) {
            0..5 => format!("{} {name} = {value};", self.pick(&STRENGTHENED)),
            5 => format!(
                "{} {name} = {};",
                self.pick(&STRENGTHENED[..9]),
                self.pick(&["{}", "0", "{1}", "NULL"])
            ),
            6 if self.rng.bool() => format!("owned any+ {name} = {value};"),
            6 => format!("{} {name};", self.pick(&STRENGTHENED[..9])),
            7 => format!("{} {name} = {};", self.pick(&EXACT), if self.rng.bool() { &value } else { "{}" }),
            8 => format!("typeof({}) {name} = {value};", self.place(1)),
            9 => format!("any+ other{name} = {}, {name} = {value};", self.expression(1)),
            10..14 => {
                return format!("{} {} {value};", self.place(2), self.pick(&["=", "=", "=", "+=", "*="]));
            }
            14 => {
                return format!(
                    "for ({} item : {}) {} = item;",
                    self.pick(&["any+", "any+ &", "int"]),
                    self.place(1),
                    self.place(1)
                );
            }
            15 => return format!("{{ defer {}; }}", self.call(1)),
            16 if returns => return format!("if (rand()) return {value};"),
            _ => return format!("{};", self.call(2)),
        };
        self.variables.push(name);
        declaration
    }

    pub fn place(&mut self, depth: u8) -> String {
        match self.rng.u8(..if depth == 0 { 1 } else { 12 }) {
            0..7 => self.variable(),
            7..10 => format!(
                "{}.{}",
                self.place(depth - 1),
                self.pick(&["x", "x", "y", "link", "bits", "value", "row", "row[1]"])
            ),
            10 => format!("{}->{}", self.place(depth - 1), self.pick(&["x", "y", "link"])),
            _ => format!("(*{})", self.place(depth - 1)),
        }
    }

    pub fn call(&mut self, depth: u8) -> String {
        match self.rng.u8(..8) {
            0..6 if self.function > 0 => {
                let weakening = self.pick(&["", "", "", "", "", "", "[^any]", "[^Flat]"]);
                format!(
                    "f{}({weakening}{}, {})",
                    self.rng.usize(..self.function),
                    self.expression(depth - 1),
                    self.expression(depth - 1)
                )
            }
            6 => format!("{}({})", self.variable(), self.expression(depth - 1)),
            _ => format!("{}({})", self.pick(&["SIZE", "reset", "half"]), self.expression(depth - 1)),
        }
    }

    /// A statement that passes the argument to one of the random functions, if there is one to call yet.
    pub fn call_with(&mut self, argument: &str) -> String {
        if self.function == 0 {
            return format!("SIZE({argument});");
        }
        let mut arguments = [argument.into(), self.expression(0)];
        self.rng.shuffle(&mut arguments);
        format!("f{}({});", self.rng.usize(..self.function), arguments.join(", "))
    }

    pub fn expression(&mut self, depth: u8) -> String {
        match self.rng.u8(..if depth == 0 { 10 } else { 20 }) {
            0..8 => self.place(depth.min(1)),
            8..10 => self
                .pick(&[
                    "1",
                    "1",
                    "1.0",
                    "'a'",
                    "1L",
                    "ON",
                    "\"text\"",
                    "half",
                    "SIZE",
                    "(Twin){1, 2}",
                    "nullptr",
                ])
                .into(),
            10..14 => self.call(depth),
            14 => format!("(&{})", self.place(1)),
            15..17 => format!(
                "({} {} {})",
                self.expression(depth - 1),
                self.pick(&["+", "+", "-", "<"]),
                self.expression(depth - 1)
            ),
            17 => format!("(rand() ? {} : {})", self.expression(depth - 1), self.expression(depth - 1)),
            18 => format!(
                "(({}){})",
                self.pick(&["any+", "Flat+ *", "Flat+", "int", "double"]),
                self.expression(depth - 1)
            ),
            _ => format!("sizeof({})", self.expression(depth - 1)),
        }
    }
}
