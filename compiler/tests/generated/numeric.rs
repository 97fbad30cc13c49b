//! Random statements on bound holes, lambdas and their kin, with as little regard for types as the others.

use crate::generator::{EXACT, Generator, STRENGTHENED};

/// Top-level declarations that every program has.
pub const FIXED: [&str; 12] = [
    // In the other order they would draw a warning.
    "parametertype T; parametervalue int N;",
    "struct Row { T at[N]; };",
    "using Triple = Row<int, 3>;",
    "enum class Turn { left, right };",
    "T first(const Row<T, N> &row) { return row.at[0]; }",
    "Row<T, N + 1> longer(Row<T, N> row) { return {{row.at[N - 1]}}; }",
    "Row<T, N> row_of(const T (&items)[N]) { return {{items[0]}}; }",
    "T either(T a, T b) { return rand() ? a : b; }",
    "void store(T &to, T from) { to = from; }",
    "any+ padded(any+ value, int width = 8, Turn turn = Turn::left) { return value; }",
    "any+ apply(any+ function, any+ argument) { return function(argument); }",
    "void visit(any+ &place, const any+ &function) { function(place); }",
];

/// Each is named in the comment of the lines that have it.
pub const FORMS: [&str; 10] = [
    "value hole",
    "bound hole",
    "lambda",
    "passed lambda",
    "if constexpr",
    "for fields",
    "default argument",
    "declaring condition",
    "using",
    "enum class",
];

impl Generator {
    /// A statement of the form. It may declare `name`.
    pub fn numeric_statement(&mut self, form: &str, name: String) -> String {
        // Many of the later variables are struck out, and would take a long statement with them.
        let later = self.variables.split_off(self.variables.len().min(self.rng.usize(2..12)));
        let (count, statement) = (self.variables.len(), self.statement_of_form(form, name));
        self.variables.splice(count..count, later);
        statement
    }

    fn statement_of_form(&mut self, form: &str, name: String) -> String {
        let value = self.expression(1);
        let initialiser = match form {
            "value hole" => match self.rng.u8(..4) {
                0 => format!("row_of({{{value}, {}}})", self.expression(0)),
                1 => format!("longer(row_of({{{value}}}))"),
                2 => format!("{}({})", self.pick(&["first", "longer"]), self.variable()),
                _ => {
                    self.pick(&["(Triple){}", "(Row<Flat, 1 + 1>){}", "first((Row<2 N, double T>){})"]).into()
                }
            },
            "bound hole" => {
                let place = self.place(1);
                // Two random values seldom have a common type.
                let other = if self.rng.bool() { &place } else { &value };
                if self.rng.bool() {
                    return format!("store({place}, {other});");
                }
                format!("either({place}, {other})")
            }
            "lambda" => {
                let lambda = self.lambda();
                self.variables.push(name.clone());
                return format!("any+ {name} = {lambda}; {name}({value});");
            }
            "passed lambda" if self.rng.bool() => {
                return format!("visit({}, {});", self.place(1), self.lambda());
            }
            "passed lambda" => format!("apply({}, {value})", self.lambda()),
            "if constexpr" => {
                let (subject, bound) = (self.variable(), self.pick(&["Flat", "Sized", "Box", "Row", "int"]));
                let [then, otherwise] = [(); 2].map(|()| self.effect());
                return format!(
                    "if constexpr (typeof({subject}) subsumed by {bound}) {then} else {otherwise}"
                );
            }
            "for fields" => return self.loop_over_fields(),
            "default argument" => {
                format!("padded({value}{})", self.pick(&["", "", ", 2", ", 2, Turn::right"]))
            }
            "declaring condition" => {
                let (ty, keyword) =
                    (self.pick(&["any+", "any+", "int", "Flat+ *"]), self.pick(&["if", "if", "while"]));
                let body = self.with_variable("tested", Self::effect);
                return format!("{keyword} ({ty} tested = {value}) {body}");
            }
            "using" => {
                let ty = if self.rng.bool() { format!("typeof({value})") } else { self.pick(&EXACT).into() };
                self.variables.push(name.clone());
                return format!("using Of{name} = {ty}; Of{name} {name} = {{}};");
            }
            _ => {
                self.pick(&["Turn::left", "Turn::right < Turn::left", "(int)Turn::right", "Mode::ON"]).into()
            }
        };
        self.variables.push(name.clone());
        format!("any+ {name} = {initialiser};")
    }

    fn with_variable(&mut self, name: &str, write: impl FnOnce(&mut Self) -> String) -> String {
        // Where it is one among many, it would seldom be picked.
        let count = self.variables.len();
        self.variables.extend(vec![name.to_string(); count]);
        let text = write(self);
        self.variables.truncate(count);
        text
    }

    /// A statement that declares nothing.
    fn effect(&mut self) -> String {
        match self.rng.u8(..8) {
            0..3 => format!("{} {} {};", self.place(1), self.pick(&["=", "+="]), self.expression(0)),
            3..5 => format!("{};", self.call(1)),
            5 => format!("{{ defer padded({}); }}", self.variable()),
            _ => format!("padded({});", self.expression(1)),
        }
    }

    fn lambda(&mut self) -> String {
        let (first, second) = (self.variable(), self.variable());
        let captures = match self.rng.u8(..10) {
            0..4 => "&".into(),
            4..6 => "=".into(),
            6 => format!("&, {first}"),
            7 => format!("=, &{first}, kept = {second}"),
            8 => format!("&{first}"),
            _ => String::new(),
        };
        let types = if self.rng.bool() { &STRENGTHENED[..] } else { &["any+", "const any+ &"] };
        let (ty, mutable) = (self.pick(types), self.pick(&["", "", " mutable"]));
        let result = self.pick(&["", "", "", " -> any+", " -> double"]);
        self.with_variable("given", |this| {
            let effect = if this.rng.bool() { this.effect() } else { String::new() };
            let value = match this.rng.u8(..8) {
                0 => format!("[&] {{ return {}; }}()", this.expression(0)),
                _ => this.expression(0),
            };
            format!("[{captures}]({ty} given){mutable}{result} {{ {effect} return {value}; }}")
        })
    }

    fn loop_over_fields(&mut self) -> String {
        let (ty, subject) = (self.pick(&["any+ &", "const any+ &", "any+", "double"]), self.variable());
        match self.rng.u8(..4) {
            0 => format!(
                "for fields (any+ &mine : {subject}, {ty} theirs : {}) mine = theirs;",
                self.variable()
            ),
            1 => format!(
                "for fields ({ty} part : {subject}) {{ if (rand()) continue; puts(field_name(part)); }}"
            ),
            2 => format!("for fields ({ty} part : {subject}) apply({}, part);", self.lambda()),
            _ => format!("for fields ({ty} part : {subject}) {}", self.with_variable("part", Self::effect)),
        }
    }
}
