//! A program on bound holes, lambdas and their kin, and its twin in C++ with templates.
//!
//! All numbers are unsigned and no expression has an effect, so the two must print the same.

use fastrand::Rng;

/// A piece of the MOOT text of each form.
pub const FORMS: [&str; 15] = [
    "[&](",
    "[=](",
    "mutable",
    ", own",
    "(const any+ ",
    "(*plain",
    "if constexpr (N",
    "subsumed by Wide",
    "for fields",
    "field_name",
    "if (T ",
    "while (T ",
    "switch (Colour ",
    "using A",
    "unsigned step = ",
];

const FUNCTIONS: usize = 4;

const MOOT_START: &str = "parametertype T;\nparametervalue size_t N;\n";
const CPP_START: &str = "#include <cstdio>\n#include <type_traits>\n#include <utility>
template <class T> struct Same { using type = T; };\n";

/// `$` stands before what is a template in C++, and `@` for `any+`.
const SHARED: &str = "$struct Point { T at[N]; };
struct Narrow { unsigned low; };
struct Wide { unsigned long high; unsigned low; unsigned char tag; };
enum class Colour { red, green = 5, blue };
unsigned long digest = 0;
void note(unsigned long value) { digest = digest * 1000003 + value; }
unsigned long by_copy(@ f, unsigned x) { note(f(x)); return f(x + 1); }
unsigned long in_place(@ &f, unsigned x) { note(f(x)); return f(x + 1); }
$Point<T, N - 1> shorter(const Point<T, N> &p) {
  Point<T, N - 1> rest = {};
  for (size_t i = 1; i < N; i++) rest.at[i - 1] = p.at[i];
  return rest;
}
$T folded(const Point<T, N> &p) {
  if constexpr (N == 1) return p.at[0];
  else return p.at[0] + 3 * folded(shorter(p));
}
";

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Number,
    Point,
    Record,
    Lambda,
    /// It cannot be called through a constant.
    MutableLambda,
}

#[derive(Clone)]
struct Variable {
    name: String,
    kind: Kind,
    is_constant: bool,
}

/// It draws the same random numbers for either language.
struct Writer {
    rng: Rng,
    is_cpp: bool,
    visible: Vec<Variable>,
    named: usize,
    /// Only the functions before it are called.
    function: usize,
}

pub fn moot(seed: u64) -> String {
    let text = program(seed, false).replace('$', "").replace('@', "any+");
    format!("{MOOT_START}{text}")
}

/// It needs C++20.
pub fn cpp(seed: u64) -> String {
    let text = program(seed, true).replace('$', "template <class T, size_t N> ").replace('@', "auto");
    format!("{CPP_START}{text}")
}

fn program(seed: u64, is_cpp: bool) -> String {
    let mut writer = Writer { rng: Rng::with_seed(seed), is_cpp, visible: Vec::new(), named: 0, function: 0 };
    let (mut text, mut calls) = (String::from(SHARED), String::new());
    for function in 0..FUNCTIONS {
        writer.function = function;
        writer.visible.clear();
        for (name, kind) in
            [("p", Kind::Point), ("x", Kind::Number), ("step", Kind::Number), ("r", Kind::Record)]
        {
            writer.visible.push(Variable { name: name.into(), kind, is_constant: false });
        }
        let (converted, step) = (writer.either("T", "typename Same<T>::type"), writer.rng.u8(..));
        let body = writer.block(7, 3);
        text += &format!(
            "$T f{function}(Point<T, N> &p, {converted} x, Wide r = {{1, 2, 3}}, unsigned step = {step}) \
             {{\n{body}return folded(p) + x + r.low;\n}}\n"
        );
        for arguments in ["one, 1", "two, 4000000000u, wide", "three, 7, wide, 9"] {
            calls += &format!("  note(f{function}({arguments})); printf(\"%lu\\n\", digest);\n");
        }
    }
    text + &format!(
        "int main() {{\n  Point<unsigned, 1> one = {{{{3}}}};\n  Point<unsigned long, 2> two = {{{{5, 8}}}};\n  \
         Point<unsigned, 3> three = {{{{1, 4000000000u, 2}}}};\n  Wide wide = {{7, 8, 9}};\n{calls}}}\n"
    )
}

impl Writer {
    fn either(&self, moot: &str, cpp: &str) -> String {
        if self.is_cpp { cpp } else { moot }.into()
    }

    fn pick(&mut self, options: &[&'static str]) -> &'static str {
        options[self.rng.usize(..options.len())]
    }

    fn fresh(&mut self, stem: &str) -> String {
        self.named += 1;
        format!("{stem}{}", self.named)
    }

    fn declare(&mut self, name: &str, kind: Kind, is_constant: bool) {
        self.visible.push(Variable { name: name.into(), kind, is_constant });
    }

    fn find(&mut self, fits: impl Fn(&Variable) -> bool) -> Option<Variable> {
        let fitting: Vec<&Variable> = self.visible.iter().filter(|it| fits(it)).collect();
        self.rng.choice(fitting).cloned()
    }

    fn scoped(&mut self, write: impl FnOnce(&mut Self) -> String) -> String {
        let outer = self.visible.clone();
        let text = write(self);
        self.visible = outer;
        text
    }

    fn block(&mut self, statements: usize, depth: u8) -> String {
        self.scoped(|this| (0..statements).map(|_| this.statement(depth) + "\n").collect())
    }

    /// A block in which `name` is a number.
    fn block_with(&mut self, name: &str, is_constant: bool, depth: u8) -> String {
        self.scoped(|this| {
            this.declare(name, Kind::Number, is_constant);
            format!("note({name});\n{}", this.block(2, depth))
        })
    }

    fn place(&mut self, is_written: bool) -> Option<String> {
        let holds_numbers = |it: &Variable| matches!(it.kind, Kind::Number | Kind::Point | Kind::Record);
        let Variable { name, kind, .. } =
            self.find(|it| holds_numbers(it) && !(is_written && it.is_constant))?;
        Some(match kind {
            Kind::Point => format!("{name}.at[{}]", self.pick(&["0", "N - 1", "N / 2"])),
            Kind::Record => format!("{name}.{}", self.pick(&["low", "high"])),
            _ => name,
        })
    }

    fn value(&mut self, depth: u8) -> String {
        match self.rng.u8(..if depth == 0 { 6 } else { 10 }) {
            0..5 => self.place(false).map_or("1u".into(), |place| format!("({place} + 0u)")),
            5 => {
                self.pick(&["2u", "3000000000u", "N", "sizeof(T)", "(T)-1", "(unsigned)Colour::blue"]).into()
            }
            _ => format!(
                "({} {} {})",
                self.value(depth - 1),
                self.pick(&["+", "*", "^", "-"]),
                self.value(depth - 1)
            ),
        }
    }

    fn statement(&mut self, depth: u8) -> String {
        let (name, value) = (self.fresh("v"), self.value(2));
        match self.rng.u8(..if depth == 0 { 9 } else { 19 }) {
            0 => {
                let ty = self.pick(&["T", "unsigned", "const T", "const unsigned long"]);
                self.declare(&name, Kind::Number, ty.starts_with("const"));
                format!("{ty} {name} = {value};")
            }
            1 => {
                let (alias, ty) = (self.fresh("A"), self.pick(&["Point<T, N>", "Point<T, N + 1>"]));
                let text = format!("using {alias} = {ty}; {alias} {name} = {{}}; {name}.at[0] = {value};");
                self.declare(&name, Kind::Point, false);
                text + &format!(" note(folded({name}));")
            }
            2..5 => match self.place(true) {
                Some(place) => format!("{place} {} {value}; note({place});", self.pick(&["=", "+="])),
                None => format!("note({value});"),
            },
            5 => match self.find(|it| it.name == "p" && !it.is_constant).filter(|_| self.function > 0) {
                Some(_) => format!("note(f{}(p, {value}));", self.rng.usize(..self.function)),
                None => format!("note({value});"),
            },
            6..9 => self.use_of_lambda(&name, &value),
            9..13 => self.lambda(&name, depth - 1) + " " + &self.use_of_lambda(&format!("{name}b"), &value),
            13 => {
                let (parameter, stem) = (self.fresh("a"), self.fresh("plain"));
                format!(
                    "T (*{stem})(T) = [](T {parameter}) -> T {{ return {parameter} * N; }}; note({stem}({value}));"
                )
            }
            14 => {
                let condition = match self.rng.u8(..3) {
                    0 => self.either("Narrow subsumed by Wide || N == 2", "N == 2"),
                    1 => self.either("T subsumed by unsigned", "std::is_same_v<T, unsigned>"),
                    _ => self.pick(&["N > 1", "N % 2 == 1"]).into(),
                };
                let [then, otherwise] = [(); 2].map(|()| self.block(2, depth - 1));
                format!("if constexpr ({condition}) {{\n{then}}} else {{\n{otherwise}}}")
            }
            15..17 => self.loop_over_fields(&name, depth - 1),
            17 => {
                let [then, otherwise] = [(); 2].map(|()| self.block_with(&name, false, depth - 1));
                format!("if (T {name} = {value} % 3) {{\n{then}}} else {{\n{otherwise}}}")
            }
            _ => {
                let body = self.block_with(&name, false, depth - 1);
                let loops = format!("unsigned {name}n = 3; while (T {name} = --{name}n) {{\n{body}}}");
                format!(
                    "{loops} switch (Colour c = {value} % 2 ? Colour::green : Colour::red; c) \
                     {{ case Colour::green: note((unsigned)c); break; default: note(1); }}"
                )
            }
        }
    }

    fn use_of_lambda(&mut self, name: &str, value: &str) -> String {
        let can_call =
            |it: &Variable| it.kind == Kind::Lambda || (it.kind == Kind::MutableLambda && !it.is_constant);
        let Some(Variable { name: lambda, kind, .. }) = self.find(can_call) else {
            return format!("note({value});");
        };
        match self.rng.u8(..5) {
            0 => format!("note(by_copy({lambda}, {value}));"),
            1 => format!("note(in_place({lambda}, {value}));"),
            2 => {
                self.declare(name, kind, false);
                format!("@ {name} = {lambda}; note({name}({value}));")
            }
            _ => format!("note({lambda}({value}));"),
        }
    }

    fn lambda(&mut self, name: &str, depth: u8) -> String {
        let is_mutable = self.rng.u8(..3) == 0;
        let text = self.scoped(|this| {
            let captures = this.captures(is_mutable);
            let (parameter, ty) = (this.fresh("a"), this.pick(&["T", "unsigned", "const @", "const @"]));
            this.declare(&parameter, Kind::Number, ty.starts_with("const"));
            let (body, result) = (this.block(3, depth), this.value(1));
            let (word, written) = (if is_mutable { " mutable" } else { "" }, this.pick(&["", " -> T"]));
            format!(
                "@ {name} = [{captures}]({ty} {parameter}){word}{written} {{\n{body}return {result};\n}};"
            )
        });
        self.declare(name, if is_mutable { Kind::MutableLambda } else { Kind::Lambda }, false);
        text
    }

    /// Leaves visible what the lambda captures.
    fn captures(&mut self, is_mutable: bool) -> String {
        let (own, value) = (self.fresh("own"), self.value(1));
        let default = self.pick(&["&", "=", ""]);
        let mut captures: Vec<String> = (!default.is_empty()).then(|| default.into()).into_iter().collect();
        for mut variable in std::mem::take(&mut self.visible) {
            let is_reference = match (default, self.rng.u8(..8)) {
                ("", 0..3) => continue,
                ("", mode) => mode < 5,
                (_, mode) => (default == "&") != (mode == 0),
            };
            if default != if is_reference { "&" } else { "=" } {
                captures.push(format!("{}{}", if is_reference { "&" } else { "" }, variable.name));
            }
            variable.is_constant |= !is_reference && !is_mutable;
            self.visible.push(variable);
        }
        if self.rng.u8(..3) == 0 {
            captures.push(format!("{own} = (T){value}"));
            self.declare(&own, Kind::Number, !is_mutable);
        }
        captures.join(", ")
    }

    /// C++ has a loop in which each round takes its own branch.
    fn loop_over_fields(&mut self, name: &str, depth: u8) -> String {
        let Some(record) = self.find(|it| it.kind == Kind::Record) else { return "note(0);".into() };
        let (body, jump) =
            (self.block_with(name, record.is_constant, depth), self.pick(&["break", "continue"]));
        let round = |label: &str| {
            format!("{{\n{body}if ({name} % 4 == 0) {jump};\nnote({label}[1] + sizeof {name});\n}}")
        };
        let record = record.name;
        if !self.is_cpp {
            return format!("for fields (@ &{name} : {record}) {}", round(&format!("field_name({name})")));
        }
        let rounds = ["high", "low", "tag"].into_iter().enumerate().map(|(at, field)| {
            format!(
                "if ({name}n == {at}) {{ auto &{name} = {record}.{field}; {} }}\n",
                round(&format!("\"{field}\""))
            )
        });
        format!("for (int {name}n = 0; {name}n < 3; {name}n++) {{\n{}}}", rounds.collect::<String>())
    }
}
