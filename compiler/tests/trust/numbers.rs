//! Programs in which numbers of many types flow into open variables, results and instances.

use fastrand::Rng;
use std::fmt::Write;

const START: &str = "#include <moot/vec.moot>
parametertype First;
parametertype Second;
struct Both { First first; Second second; };
char letter = 3; short little = 300; int plain = 70000; unsigned count = 7; size_t size = 9;
long large = 5000000001; float single = 0.5f; double real = 1.25;
void add(any+ &sum, any+ term) { sum += term; }
void set(any+ *place, any+ value) { *place = value; }
void show(double value) { printf(\"%.2f\\n\", value); }
";
const INTEGERS: [&str; 9] = ["letter", "little", "plain", "count", "size", "0", "1", "2L", "true"];
const VARIABLES: usize = 6;

#[derive(Clone, Copy)]
enum Source {
    Integer(&'static str),
    Floating(&'static str),
    Variable(usize),
}

impl Source {
    fn text(self) -> String {
        match self {
            Self::Integer(text) | Self::Floating(text) => text.into(),
            Self::Variable(number) => format!("v{number}"),
        }
    }
}

pub struct Program {
    /// The first value of each variable.
    first: Vec<Source>,
    /// A statement, with `@` for the variable and `#` for the value.
    flows: Vec<(&'static str, usize, Source)>,
    /// Each is returned by one function, pushed on one `Vec`, and put in one `Both`.
    pairs: Vec<[Source; 2]>,
}

impl Program {
    pub fn random(seed: u64) -> Self {
        let rng = &mut Rng::with_seed(seed);
        // A `float` cannot hold the large integer, which would be an overflow.
        let extreme = if rng.bool() { Source::Floating("single") } else { Source::Integer("large") };
        let source = |rng: &mut Rng, variables: usize| match rng.u8(..16) {
            0 => Source::Floating(["real", "0.25"][rng.usize(..2)]),
            1 => extreme,
            2..6 if variables > 0 => Source::Variable(rng.usize(..variables)),
            _ => Source::Integer(INTEGERS[rng.usize(..INTEGERS.len())]),
        };
        // The last variable is given to no other, so it can be negative beside unsigned values.
        let last = VARIABLES - 1;
        let mut first: Vec<Source> = (0..last).map(|at| source(rng, at)).collect();
        first.push(Source::Integer("-1"));
        let flows = (0..10).map(|_| {
            let statement = ["@ = #;", "if (n > 1) @ = #;", "@ += #;", "add(@, #);", "set(&@, #);"];
            let (statement, variable) = (statement[rng.usize(..5)], rng.usize(..VARIABLES));
            // A sum starts from an `int`, since a narrower one might overflow.
            if statement.contains(['+', 'a']) && variable < last {
                first[variable] = Source::Integer("0");
            }
            (statement, variable, source(rng, last))
        });
        let flows = flows.collect();
        let mut pairs: Vec<_> = (0..3).map(|_| [source(rng, 0), source(rng, 0)]).collect();
        pairs.push([Source::Integer("-1"), source(rng, 0)]);
        Self { first, flows, pairs }
    }

    pub fn inferred(&self) -> String {
        self.text(|_| "any+".into(), |_| "Vec+".into(), |_| "Both+".into())
    }

    pub fn widest(&self) -> String {
        let widest = |sources: &[Source]| {
            if sources.iter().any(|&source| self.is_floating(source, &mut Vec::new())) {
                "double"
            } else {
                "long"
            }
        };
        self.text(
            |sources| widest(sources).into(),
            |sources| format!("Vec<{}>", widest(sources)),
            |sources| format!("Both<{}, {}>", widest(&sources[..1]), widest(&sources[1..])),
        )
    }

    fn is_floating(&self, source: Source, seen: &mut Vec<usize>) -> bool {
        match source {
            Source::Integer(_) => false,
            Source::Floating(_) => true,
            Source::Variable(number) if seen.contains(&number) => false,
            Source::Variable(number) => {
                seen.push(number);
                let given = self.flows.iter().filter(|flow| flow.1 == number).map(|flow| flow.2);
                given.chain([self.first[number]]).any(|source| self.is_floating(source, seen))
            }
        }
    }

    /// The closures spell the type of a number, of a `Vec` and of a `Both` that are given some values.
    fn text(
        &self,
        number: impl Fn(&[Source]) -> String,
        vec: impl Fn(&[Source]) -> String,
        both: impl Fn(&[Source]) -> String,
    ) -> String {
        let (mut functions, mut body) = (String::from(START), String::new());
        for (at, first) in self.first.iter().enumerate() {
            writeln!(body, "  {} v{at} = {};", number(&[Source::Variable(at)]), first.text()).unwrap();
        }
        for (statement, variable, value) in &self.flows {
            let statement = statement.replace('@', &format!("v{variable}")).replace('#', &value.text());
            writeln!(body, "  {statement} show(v{variable});").unwrap();
        }
        (0..VARIABLES).for_each(|at| writeln!(body, "  show(v{at}); show(v{at} / 2);").unwrap());
        for (at, pair) in self.pairs.iter().enumerate() {
            let ([a, b], number, vec, both) = (pair.map(Source::text), number(pair), vec(pair), both(pair));
            writeln!(functions, "{number} either{at}(int n) {{ if (n) return {a}; return {b}; }}").unwrap();
            writeln!(functions, "{both} both{at}(void) {{ return {{{a}, {b}}}; }}").unwrap();
            writeln!(body, "  show(either{at}(0)); show(either{at}(1));").unwrap();
            writeln!(body, "  show(both{at}().first); show(both{at}().second);").unwrap();
            writeln!(body, "  owned {vec} all{at} = {{}}; push(all{at}, {a}); push(all{at}, {b});").unwrap();
            writeln!(body, "  for (any+ each : all{at}) show(each);").unwrap();
        }
        format!("{functions}int main(int n, char **) {{\n{body}}}\n")
    }
}
