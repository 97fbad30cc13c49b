//! C's operators.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binary {
    Or,
    And,
    BitOr,
    BitXor,
    BitAnd,
    Equal,
    NotEqual,
    Less,
    Greater,
    LessEqual,
    GreaterEqual,
    ShiftLeft,
    ShiftRight,
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unary {
    Not,
    Complement,
    Negate,
    Plus,
    Dereference,
    Address,
    Increment { postfix: bool },
    Decrement { postfix: bool },
}

/// Spelling, the word for it in C++ names, and precedence, in the order of [`Binary`].
const BINARY: [(Binary, &str, &str, u8); 18] = [
    (Binary::Or, "||", "or", 1),
    (Binary::And, "&&", "and", 2),
    (Binary::BitOr, "|", "bit_or", 3),
    (Binary::BitXor, "^", "xor", 4),
    (Binary::BitAnd, "&", "bit_and", 5),
    (Binary::Equal, "==", "equal", 6),
    (Binary::NotEqual, "!=", "not_equal", 6),
    (Binary::Less, "<", "less", 7),
    (Binary::Greater, ">", "greater", 7),
    (Binary::LessEqual, "<=", "less_equal", 7),
    (Binary::GreaterEqual, ">=", "greater_equal", 7),
    (Binary::ShiftLeft, "<<", "shift_left", 8),
    (Binary::ShiftRight, ">>", "shift_right", 8),
    (Binary::Add, "+", "plus", 9),
    (Binary::Subtract, "-", "minus", 9),
    (Binary::Multiply, "*", "times", 10),
    (Binary::Divide, "/", "divide", 10),
    (Binary::Remainder, "%", "remainder", 10),
];

impl Binary {
    pub fn named(text: &str) -> Option<Self> {
        BINARY.iter().find(|row| row.1 == text).map(|row| row.0)
    }

    pub fn text(self) -> &'static str {
        BINARY[self as usize].1
    }

    pub fn precedence(self) -> u8 {
        BINARY[self as usize].3
    }

    pub fn is_shift(self) -> bool {
        matches!(self, Self::ShiftLeft | Self::ShiftRight)
    }

    pub fn is_logical(self) -> bool {
        matches!(self, Self::And | Self::Or)
    }

    pub fn is_comparison(self) -> bool {
        matches!(self.precedence(), 6 | 7)
    }

    pub fn gives_bool(self) -> bool {
        self.is_logical() || self.is_comparison()
    }

    pub fn needs_integers(self) -> bool {
        self.is_shift() || matches!(self, Self::BitOr | Self::BitXor | Self::BitAnd | Self::Remainder)
    }

    /// The result on integers, before it is cut to its type's width. `None` where C leaves it undefined.
    pub fn fold(self, left: i128, right: i128) -> Option<i128> {
        let count = u32::try_from(right).ok().filter(|count| *count < 64);
        Some(match self {
            Self::Or => (left != 0 || right != 0).into(),
            Self::And => (left != 0 && right != 0).into(),
            Self::BitOr => left | right,
            Self::BitXor => left ^ right,
            Self::BitAnd => left & right,
            Self::Equal => (left == right).into(),
            Self::NotEqual => (left != right).into(),
            Self::Less => (left < right).into(),
            Self::Greater => (left > right).into(),
            Self::LessEqual => (left <= right).into(),
            Self::GreaterEqual => (left >= right).into(),
            Self::ShiftLeft => left.wrapping_shl(count?),
            Self::ShiftRight => left >> count?,
            Self::Add => left.wrapping_add(right),
            Self::Subtract => left.wrapping_sub(right),
            Self::Multiply => left.wrapping_mul(right),
            Self::Divide => left.checked_div(right)?,
            Self::Remainder => left.checked_rem(right)?,
        })
    }
}

impl Unary {
    pub fn named(text: &str, postfix: bool) -> Option<Self> {
        Some(match text {
            "!" => Self::Not,
            "~" => Self::Complement,
            "-" => Self::Negate,
            "+" => Self::Plus,
            "*" => Self::Dereference,
            "&" => Self::Address,
            "++" => Self::Increment { postfix },
            "--" => Self::Decrement { postfix },
            _ => return None,
        })
    }

    pub fn text(self) -> &'static str {
        match self {
            Self::Not => "!",
            Self::Complement => "~",
            Self::Negate => "-",
            Self::Plus => "+",
            Self::Dereference => "*",
            Self::Address => "&",
            Self::Increment { .. } => "++",
            Self::Decrement { .. } => "--",
        }
    }

    pub fn is_postfix(self) -> bool {
        matches!(self, Self::Increment { postfix: true } | Self::Decrement { postfix: true })
    }
}

/// The sign in a function's name, such as `+` in `operator+`.
pub fn sign_of(name: &str) -> Option<&str> {
    name.strip_prefix("operator")
        .filter(|sign| sign.starts_with(|it: char| it.is_ascii_punctuation() && it != '_' && it != '$'))
}

/// A function's name as an identifier: `operator+=` gives `operator_plus_assign`.
pub fn identifier_for(name: &str) -> String {
    let Some(sign) = sign_of(name) else { return name.into() };
    let word = |sign: &str| Binary::named(sign).map(|it| BINARY[it as usize].2);
    let word = word(sign).map(String::from).unwrap_or_else(|| match sign {
        "!" => "not".into(),
        "~" => "complement".into(),
        "++" => "increment".into(),
        "--" => "decrement".into(),
        "[]" => "index".into(),
        "()" => "call".into(),
        _ => format!("{}_assign", word(sign.trim_end_matches('=')).unwrap_or_default()),
    });
    format!("operator_{word}")
}
