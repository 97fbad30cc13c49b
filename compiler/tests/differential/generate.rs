//! Random C: declarations, and expressions over them. Some expressions are ill-formed on purpose.

const INTEGERS: [&str; 17] = [
    "bool",
    "char",
    "signed char",
    "unsigned char",
    "short",
    "unsigned short",
    "int",
    "unsigned",
    "long",
    "unsigned long",
    "long long",
    "unsigned long long",
    "wchar_t",
    "char16_t",
    "char32_t",
    "E0",
    "E1",
];
const OTHER_NUMBERS: [&str; 5] = ["float", "double", "long double", "__int128_t", "__uint128_t"];
const MAGNITUDES: [u64; 16] = [
    0,
    1,
    2,
    3,
    7,
    31,
    32,
    127,
    255,
    65535,
    0x7fff_ffff,
    0x8000_0000,
    0xffff_ffff,
    0x1_0000_0000,
    i64::MAX as u64,
    u64::MAX,
];
const ARITHMETIC: [&str; 4] = ["+", "-", "*", "/"];
const BITWISE: [&str; 6] = ["%", "&", "|", "^", "<<", ">>"];
const TESTS: [&str; 8] = ["<", ">", "<=", ">=", "==", "!=", "&&", "||"];

#[derive(Clone, Copy, PartialEq)]
pub enum Class {
    Integer,
    Number,
    Pointer,
    Other,
}

const CLASSES: [Class; 4] = [Class::Integer, Class::Number, Class::Pointer, Class::Other];

#[derive(Default)]
pub struct Generator {
    state: u64,
    pub declarations: String,
    /// The variables, fields and elements of each class.
    places: [Vec<String>; 4],
    /// Enumerators, constants, sizes and offsets.
    constants: Vec<String>,
    /// Types with a size, by their names.
    types: Vec<String>,
    pointer_types: Vec<String>,
}

impl Generator {
    pub fn new(seed: u64) -> Self {
        let mut this = Self { state: seed, ..Self::default() };
        (0..2).for_each(|at| this.declare_enum(at));
        for (at, ty) in INTEGERS.iter().chain(&OTHER_NUMBERS).enumerate() {
            let class = if at < INTEGERS.len() { Class::Integer } else { Class::Number };
            this.declare_variable(ty, &format!("n{at}"), class);
            this.types.push(ty.to_string());
        }
        for at in 0..4 {
            let (ty, value) = (this.pick(&INTEGERS[..15]), this.integer_literal());
            this.declarations += &format!("const {ty} k{at} = ({ty}){value};\n");
            this.constants.push(format!("k{at}"));
        }
        (0..5).for_each(|at| this.declare_record(at));
        (0..14).for_each(|at| this.declare_derived(at));
        this.declarations += "int f(int x) { return x; }\n";
        this.places[Class::Pointer as usize].push("(+f)".into());
        this
    }

    /// SplitMix64.
    pub fn below(&mut self, limit: usize) -> usize {
        self.state = self.state.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.state ^ self.state >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((mixed ^ mixed >> 31) % limit as u64) as usize
    }

    fn pick<T: Clone>(&mut self, among: &[T]) -> T {
        among[self.below(among.len())].clone()
    }

    fn qualifier(&mut self) -> &'static str {
        self.pick(&["", "", "", "", "const ", "const ", "volatile "])
    }

    fn declare_variable(&mut self, ty: &str, name: &str, class: Class) {
        let qualifier = self.qualifier();
        self.declarations += &format!("{qualifier}{ty} {name} = {{}};\n");
        self.places[class as usize].push(name.into());
    }

    fn declare_enum(&mut self, at: usize) {
        let values = ["", "", " = -1", " = 200", " = 0x7ffffff0", " = 0x80000000", " = 1L << 40", " = 'a'"];
        let names: Vec<String> = (0..3).map(|it| format!("e{at}_{it}")).collect();
        let (base, values) = match self.below(4) {
            0 => (self.pick(&[" : unsigned char", " : short", " : long"]), &values[..1]),
            _ => ("", &values[..]),
        };
        let list: Vec<String> = names.iter().map(|name| format!("{name}{}", self.pick(values))).collect();
        self.declarations += &format!("enum E{at}{base} {{ {} }};\n", list.join(", "));
        self.constants.extend(names);
    }

    fn declare_record(&mut self, at: usize) {
        let (keyword, mut fields) = (self.pick(&["struct", "struct", "union"]), String::new());
        for field in 0..1 + self.below(6) {
            let (name, ty) = (format!("m{field}"), self.pick(&INTEGERS));
            let (text, class) = match self.below(8) {
                0..3 => {
                    let (ty, most) = self.pick(&[
                        ("int", 32),
                        ("unsigned", 32),
                        ("short", 16),
                        ("unsigned char", 8),
                        ("bool", 1),
                        ("long", 64),
                        ("unsigned long long", 64),
                        ("E0", 8),
                    ]);
                    let width = if self.below(3) == 0 { most.min(32) } else { 1 + self.below(most) };
                    let padding = self.pick(&["", "", "", " int : 0;", " char : 3;"]);
                    fields += &format!(" {ty} {name} : {width};{padding}");
                    self.places[Class::Integer as usize].push(format!("r{at}.{name}"));
                    continue;
                }
                3 => (format!("{ty} {name}[{}]", 1 + self.below(5)), Class::Pointer),
                4 => (format!("{} {name}", self.pick(&self.types.clone())), Class::Other),
                5 => (format!("alignas(16) {ty} {name}"), Class::Integer),
                6 => (format!("union {{ {ty} {name}; char {name}_bytes[3]; }}"), Class::Integer),
                _ => (format!("{ty} {name}"), Class::Integer),
            };
            fields += &format!(" {text};");
            self.places[class as usize].push(format!("(&r{at})->{name}"));
            self.constants.push(format!("offsetof(R{at}, {name})"));
        }
        let packed =
            if self.below(6) == 0 && !fields.contains(':') { " __attribute__((packed))" } else { "" };
        self.declarations += &format!("{keyword} R{at} {{{fields} }}{packed};\n");
        self.declare_variable(&format!("R{at}"), &format!("r{at}"), Class::Other);
        self.constants.extend([format!("sizeof(R{at})"), format!("alignof(R{at})")]);
        self.types.push(format!("R{at}"));
    }

    /// A pointer or an array, with up to three layers. Few bases are used, so that many types are alike.
    fn declare_derived(&mut self, at: usize) {
        let base = self.pick(&["int", "int", "int", "char", "void", "R0"]);
        let (mut declarator, mut is_pointer) = ("@".to_string(), false);
        for layer in 0..1 + self.below(5) / 2 {
            let was_function = declarator.ends_with("(int)");
            (declarator, is_pointer) = match self.below(5) {
                0 if !was_function => (format!("({declarator})[3]"), false),
                1 if layer > 0 && is_pointer => (format!("({declarator})(int)"), false),
                // MOOT drops the qualifiers of a function's result, as C does.
                _ if was_function => (format!("*{declarator}"), true),
                _ => (format!("*{}{declarator}", self.qualifier()), true),
            };
        }
        let star = if base == "void" && !is_pointer { "*" } else { "" };
        let qualifier = if declarator.ends_with("(int)") { "" } else { self.qualifier() };
        let ty = format!("{qualifier}{base} {star}{declarator}");
        self.declarations += &format!("{} = {{}};\n", ty.replace('@', &format!("p{at}")));
        self.places[Class::Pointer as usize].push(format!("p{at}"));
        self.constants.push(format!("sizeof p{at}"));
        self.pointer_types.extend((!ty.contains("(@)")).then(|| ty.replace('@', "")));
    }

    fn integer_literal(&mut self) -> String {
        let magnitude = MAGNITUDES[self.below(MAGNITUDES.len()).min(self.below(2 * MAGNITUDES.len()))];
        let suffix = self.pick(&["", "", "", "u", "l", "UL", "ll", "ull"]);
        match self.below(8) {
            0 => self.pick(&["'a'", "'\\377'", "'\\x7f'", "L'b'", "u'c'", "U'\\xffffffff'", "true"]).into(),
            1 => format!("0{magnitude:o}{suffix}"),
            2..6 if magnitude < u64::MAX => format!("{magnitude}{suffix}"),
            _ => format!("{magnitude:#x}{suffix}"),
        }
    }

    /// An integer constant expression, unless its arithmetic is undefined.
    pub fn constant(&mut self, depth: usize) -> String {
        if depth == 0 {
            return if self.below(2) == 0 {
                self.integer_literal()
            } else {
                self.pick(&self.constants.clone())
            };
        }
        let [a, b, c] = [(); 3].map(|()| {
            let depth = self.below(depth);
            self.constant(depth)
        });
        match self.below(10) {
            0 => format!("({} {a})", self.pick(&["-", "+", "~", "!"])),
            1 => format!("(({}){a})", self.pick(&INTEGERS[..15])),
            2 => format!("({a} ? {b} : {c})"),
            3 => format!("sizeof(+{})", self.expression(Class::Number, 1)),
            4 => format!("({a} {} {b})", self.pick(&TESTS)),
            5..8 => format!("({a} {} {b})", self.pick(&ARITHMETIC)),
            _ => format!("({a} {} {b})", self.pick(&BITWISE)),
        }
    }

    pub fn any_expression(&mut self, depth: usize) -> String {
        let class = self.pick(&CLASSES);
        self.expression(class, depth)
    }

    fn place(&mut self, class: Class) -> String {
        let at = self.below(self.places[class as usize].len());
        self.places[class as usize][at].clone()
    }

    fn operand(&mut self, class: Class, depth: usize) -> String {
        let class = match self.below(16) {
            0 => self.pick(&CLASSES),
            1..8 if class == Class::Number => Class::Integer,
            _ => class,
        };
        let depth = self.below(depth);
        self.expression(class, depth)
    }

    fn leaf(&mut self, class: Class) -> String {
        match (class, self.below(6)) {
            (Class::Integer, 0..2) => self.constant(0),
            (Class::Integer, 2) if self.below(4) == 0 => "(+\"text\"[1])".into(),
            (Class::Number, 0..2) => self.pick(&["1.5", "2.f", "1e3L", "0x1p2", ".5F"]).into(),
            (Class::Pointer, 0) => self.pick(&["0", "nullptr", "0L", "((void *)0)"]).into(),
            _ => self.place(class),
        }
    }

    fn expression(&mut self, class: Class, depth: usize) -> String {
        if depth == 0 {
            return self.leaf(class);
        }
        let (a, b) = (self.operand(class, depth), self.operand(class, depth));
        let (integer, pointer) = (self.operand(Class::Integer, depth), self.operand(Class::Pointer, depth));
        let place = if self.below(4) == 0 { a.clone() } else { self.place(class) };
        let text = match (class, self.below(14)) {
            (_, 0 | 1) => format!("{} ? {a} : {b}", self.pick(&[&integer, &pointer])),
            // g++ refuses `!(0, nullptr)`, which is valid.
            (_, 2) if !a.contains("nullptr") => format!("{integer}, {a}"),
            (_, 3) => format!("{place} = {b}"),
            (Class::Other, 4..8) => format!("*{pointer}"),
            (Class::Other, 8..10) => format!("({pointer})[{integer}]"),
            (Class::Other, 10) => format!("({integer})[{pointer}]"),
            (Class::Other, 11) => format!("({pointer})({integer})"),
            (Class::Other, _) => format!("({}){a}", self.pick(&["void", "R0", "int"])),
            (_, 4) => self.pick(&["++@", "--@", "@++", "@--"]).replace('@', &format!("({place})")),
            (Class::Pointer, 5) => format!("{place} {} {integer}", self.pick(&["+=", "-="])),
            (Class::Pointer, 6 | 7) => format!("{a} {} {integer}", self.pick(&["+", "-"])),
            (Class::Pointer, 8) => format!("{integer} + {a}"),
            (Class::Pointer, 9..12) => format!("&{}", self.any_expression(depth - 1)),
            (Class::Pointer, _) => {
                format!("({}){}", self.pick(&self.pointer_types.clone()), self.pick(&[&a, &integer]))
            }
            (_, 5) => format!("{place} {}= {b}", self.pick(&[&ARITHMETIC[..], &BITWISE].concat())),
            (_, 6) => format!("{} {a}", self.pick(&["-", "+", "~", "!"])),
            (Class::Integer, 7) => format!("({}){}", self.pick(&INTEGERS), self.any_expression(depth - 1)),
            (Class::Integer, 8) => format!("{a} {} {b}", self.pick(&TESTS)),
            (Class::Integer, 9) => {
                let sign = if self.below(3) == 0 { "-" } else { self.pick(&TESTS) };
                format!("{pointer} {sign} {}", self.operand(Class::Pointer, depth))
            }
            (Class::Integer, 10 | 11) => format!("{a} {} {b}", self.pick(&BITWISE)),
            (Class::Number, 7) => format!("({}){a}", self.pick(&OTHER_NUMBERS)),
            (Class::Number, 8 | 9) => {
                // C++ has no settled answer for enums and 128-bit integers.
                let [x, y] =
                    [(); 2].map(|()| self.pick(&["n0", "n2", "n6", "n9", "n17", "n17", "n18", "n19"]));
                match self.below(2) {
                    0 => format!("{}({x})", self.pick(&["sqrt", "fabs", "lround", "isnan"])),
                    _ => format!("{}({x}, {y})", self.pick(&["pow", "fmax", "atan2"])),
                }
            }
            _ => format!("{a} {} {b}", self.pick(&ARITHMETIC)),
        };
        format!("({text})")
    }
}
