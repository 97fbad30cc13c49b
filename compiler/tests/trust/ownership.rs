//! Programs that move `owned` values about through branches, loops, jumps and `defer`.
//!
//! They are written with no regard for what has been moved, so a line that uses a variable comes with a
//! harmless one to take its place if it is refused.

use fastrand::Rng;

const START: &str = "#include <moot/vec.moot>
int alive, fuel;
unsigned state = 1;
bool coin(void) { state = state * 1103515245 + 12345; return fuel-- > 0 && (state >> 16) % 3 != 0; }
struct Token { int *cell; };
Token make(void) { alive++; return {(int *)calloc(1, sizeof(int))}; }
void drop(Token &token) { alive--; free(token.cell); }
Token clone(const Token &token) { Token copy = make(); *copy.cell = *token.cell; return copy; }
owning struct Crate { Token first; Token rest[2]; };
bool peek(const Token &token) { return ++*token.cell % 2; }
bool eat(owned any+ value) { return coin(); }
any+ pass(owned any+ value) { return value; }
";
const FUNCTIONS: usize = 6;

pub struct Line {
    pub text: String,
    pub harmless: Option<String>,
}

#[derive(Default)]
struct Generator {
    rng: Rng,
    lines: Vec<Line>,
    variables: Vec<String>,
    /// The labels that can be reached without passing a declaration.
    labels: Vec<String>,
    can_break: bool,
    can_continue: bool,
    names: usize,
}

pub fn program(seed: u64) -> Vec<Line> {
    let mut generator = Generator { rng: Rng::with_seed(seed), ..Generator::default() };
    START.lines().for_each(|line| generator.fixed(line));
    for function in 0..FUNCTIONS {
        generator.variables = vec!["given".into()];
        generator.fixed(&format!("Token f{function}(owned Token given, Vec<Token> &kept) {{"));
        generator.statements(3);
        generator.fixed("return make(); }");
    }
    generator.fixed("int main() { for (int round = 0; round < 300; round++) { owned Vec<Token> kept = {};");
    for function in 0..FUNCTIONS {
        generator.fixed(&format!("fuel = 60; eat(f{function}(make(), kept));"));
    }
    generator.fixed("} printf(\"alive %d\\n\", alive); }");
    generator.lines
}

impl Generator {
    fn fixed(&mut self, text: &str) {
        self.lines.push(Line { text: text.into(), harmless: None });
    }

    fn risky(&mut self, text: String, harmless: &str) {
        self.lines.push(Line { text, harmless: Some(harmless.into()) });
    }

    fn fresh(&mut self, prefix: &str) -> String {
        self.names += 1;
        format!("{prefix}{}", self.names)
    }

    fn variable(&mut self) -> String {
        self.variables[self.rng.usize(..self.variables.len())].clone()
    }

    /// A token that its receiver owns.
    fn value(&mut self) -> String {
        let (x, y) = (self.variable(), self.variable());
        match self.rng.u8(..10) {
            0..3 => "make()".into(),
            3..6 => x,
            6 => format!("clone({x})"),
            7 => format!("pass({x})"),
            8 => format!("coin() ? {x} : {y}"),
            _ => format!("coin() ? make() : {x}"),
        }
    }

    fn statements(&mut self, depth: u8) {
        let outer = self.variables.len();
        for _ in 0..self.rng.usize(2..6) {
            if depth > 0 && self.rng.u8(..5) < 2 { self.compound(depth - 1) } else { self.simple() }
        }
        self.variables.truncate(outer);
    }

    fn block(&mut self, depth: u8) {
        self.fixed("{");
        self.statements(depth);
        self.fixed("}");
    }

    fn loop_body(&mut self, depth: u8) {
        let outer = (self.can_break, self.can_continue);
        (self.can_break, self.can_continue) = (true, true);
        self.block(depth);
        (self.can_break, self.can_continue) = outer;
    }

    fn compound(&mut self, depth: u8) {
        match self.rng.u8(..9) {
            0..3 => {
                let x = self.variable();
                let condition = ["coin()", &format!("eat({x})"), &format!("coin() || eat({x})")]
                    [self.rng.usize(..3)]
                .to_string();
                self.risky(format!("if ({condition})"), "if (coin())");
                self.block(depth);
                if self.rng.bool() {
                    self.fixed("else");
                    self.block(depth);
                }
            }
            3 => {
                self.fixed("while (coin())");
                self.loop_body(depth);
            }
            4 => {
                self.fixed("do");
                self.loop_body(depth);
                self.fixed("while (coin());");
            }
            5 => {
                let name = self.fresh("v");
                let step = if self.rng.bool() { format!("{name} = make()") } else { String::new() };
                self.fixed(&format!("for (owned Token {name} = make(); coin(); {step})"));
                self.variables.push(name);
                self.loop_body(depth);
                self.variables.pop();
            }
            6 => {
                let outer = std::mem::replace(&mut self.can_break, true);
                self.fixed("switch (coin() + coin()) {");
                for label in ["case 0:", "case 1:", if self.rng.bool() { "default:" } else { "case 7:" }] {
                    self.fixed(label);
                    self.block(depth);
                    let end = if self.rng.bool() { "break;" } else { "[[fallthrough]];" };
                    self.fixed(if label.contains(['0', '1']) { end } else { "break;" });
                }
                self.fixed("}");
                self.can_break = outer;
            }
            _ => {
                let (label, is_before) = (self.fresh("place"), self.rng.bool());
                self.labels.push(label.clone());
                if is_before {
                    self.fixed(&format!("{label}:;"));
                    self.block(depth);
                } else {
                    self.block(depth);
                    self.fixed(&format!("{label}:;"));
                }
                self.labels.pop();
            }
        }
    }

    fn simple(&mut self) {
        let (x, value) = (self.variable(), self.value());
        let statement = match self.rng.u8(..20) {
            0..4 => {
                let name = self.fresh("v");
                self.variables.push(name.clone());
                return self.risky(
                    format!("owned any+ {name} = {value};"),
                    &format!("owned Token {name} = make();"),
                );
            }
            4..7 => format!("{x} = {value};"),
            7 => format!("peek({x});"),
            8 => format!("eat({value});"),
            9 => format!("drop({x});"),
            10 => format!("push(kept, {value});"),
            11 => format!("coin() && eat({x});"),
            12 => format!("defer {}({x});", ["peek", "eat"][self.rng.usize(..2)]),
            13 => format!(
                "{{ owned Crate crate = {{{value}, {{make(), make()}}}}; if (coin()) crate.first = make(); \
                 if (coin()) eat(coin() ? crate : clone(crate)); }}"
            ),
            14 => format!("if (!coin()) return {value};"),
            15 | 16 if !self.labels.is_empty() => {
                format!("if (coin()) goto {};", self.labels[self.rng.usize(..self.labels.len())])
            }
            17 if self.can_break => format!("if (coin()) {{ eat({value}); break; }}"),
            18 if self.can_continue => "if (coin()) continue;".into(),
            _ => format!("if (coin()) {{ eat({x}); {x} = make(); }}"),
        };
        self.risky(statement, ";");
    }
}
