//! The arithmetic of `#if`, on tokens whose macros are expanded.

use super::lexer::Kind;
use super::macros::Token;
use crate::ast::Primitive;
use crate::limits;
use crate::literal::{self, Number};
use crate::operator::Binary;

pub fn holds(tokens: &[Token], char_is_signed: bool) -> Result<bool, String> {
    let mut parser = Parser { tokens, depth: 0, char_is_signed };
    let value = parser.conditional(true)?;
    match parser.tokens.first() {
        Some(extra) => Err(format!("expected the end of the condition, found `{}`", extra.text)),
        None => Ok(value.bits != 0),
    }
}

/// An `intmax_t` or a `uintmax_t`.
#[derive(Clone, Copy)]
struct Integer {
    bits: i128,
    unsigned: bool,
}

impl Integer {
    fn new(bits: i128, unsigned: bool) -> Self {
        Self { bits: if unsigned { bits as u64 as i128 } else { bits as i64 as i128 }, unsigned }
    }
}

struct Parser<'a> {
    tokens: &'a [Token],
    char_is_signed: bool,
    depth: usize,
}

impl Parser<'_> {
    fn eat(&mut self, text: &str) -> bool {
        self.tokens.first().is_some_and(|it| it.is(text)) && self.tokens.split_off_first().is_some()
    }

    fn expect(&mut self, text: &str) -> Result<(), String> {
        if self.eat(text) { Ok(()) } else { Err(format!("expected `{text}` in the condition")) }
    }

    fn nested(
        &mut self,
        parse: impl FnOnce(&mut Self) -> Result<Integer, String>,
    ) -> Result<Integer, String> {
        self.depth += 1;
        if self.depth > limits::INCLUDE_DEPTH {
            return Err("the condition is nested too deeply".into());
        }
        let value = parse(self);
        self.depth -= 1;
        value
    }

    /// `live` is false in an operand that is not evaluated, where dividing by zero is no fault.
    fn conditional(&mut self, live: bool) -> Result<Integer, String> {
        let test = self.binary(0, live)?;
        if !self.eat("?") {
            return Ok(test);
        }
        let yes = self.nested(|it| it.conditional(live && test.bits != 0))?;
        self.expect(":")?;
        let no = self.nested(|it| it.conditional(live && test.bits == 0))?;
        Ok(Integer::new(if test.bits != 0 { yes.bits } else { no.bits }, yes.unsigned || no.unsigned))
    }

    fn binary(&mut self, above: u8, live: bool) -> Result<Integer, String> {
        let mut left = self.nested(|it| it.unary(live))?;
        while let Some(operator) = self.tokens.first().and_then(|it| Binary::named(&it.text)) {
            if operator.precedence() <= above {
                break;
            }
            self.tokens = &self.tokens[1..];
            let decided = matches!((operator, left.bits != 0), (Binary::And, false) | (Binary::Or, true));
            let right = self.binary(operator.precedence(), live && !decided)?;
            let unsigned = left.unsigned || (right.unsigned && !operator.is_shift());
            let bits = operator
                .fold(Integer::new(left.bits, unsigned).bits, Integer::new(right.bits, unsigned).bits);
            let bits =
                bits.or((!live).then_some(0)).ok_or("the condition divides by zero or shifts too far")?;
            left = Integer::new(bits, unsigned && !operator.gives_bool());
        }
        Ok(left)
    }

    fn unary(&mut self, live: bool) -> Result<Integer, String> {
        let token = self.tokens.split_off_first().ok_or("expected a value at the end of the condition")?;
        Ok(match (token.kind, &*token.text) {
            (_, "(") => {
                let inner = self.conditional(live)?;
                self.expect(")")?;
                inner
            }
            (_, sign @ ("+" | "-" | "~" | "!")) => {
                let Integer { bits, unsigned } = self.nested(|it| it.unary(live))?;
                match sign {
                    "+" => Integer::new(bits, unsigned),
                    "-" => Integer::new(-bits, unsigned),
                    "~" => Integer::new(!bits, unsigned),
                    _ => Integer::new((bits == 0).into(), false),
                }
            }
            (Kind::Name, name) if self.eat("(") => {
                if live {
                    return Err(format!(
                        "`{name}` is not a macro that MOOT knows, so a condition cannot call it"
                    ));
                }
                while !self.eat(")") && self.tokens.split_off_first().is_some() {}
                Integer::new(0, false)
            }
            (Kind::Name, name) => Integer::new((name == "true").into(), false),
            (Kind::Number, text) => match literal::number(text)? {
                Number::Integer(it) => {
                    Integer::new(it.value.into(), it.unsigned || it.value > i64::MAX as u64)
                }
                Number::Floating(_) => return Err(format!("a condition takes integers, not `{text}`")),
            },
            (Kind::Quoted, text) if text.ends_with('\'') => {
                let literal::Character { value, ty } = literal::character(text)?;
                let bits = match ty {
                    Primitive::Char if self.char_is_signed => (value as i8).into(),
                    Primitive::Int => (value as i32).into(),
                    _ => value.into(),
                };
                Integer::new(bits, false)
            }
            (_, text) => return Err(format!("expected a value in the condition, found `{text}`")),
        })
    }
}
