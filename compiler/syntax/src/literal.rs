//! The values and types of literals.

use crate::ast::Primitive;

pub enum Number {
    Integer(Integer),
    Floating(Primitive),
}

/// An integer literal. Its type depends on the target, so the typer picks it.
#[derive(Clone, Copy, Debug)]
pub struct Integer {
    pub value: u64,
    pub unsigned: bool,
    /// How many `l`s the suffix has.
    pub longs: u8,
    pub decimal: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Character {
    pub value: u32,
    pub ty: Primitive,
}

pub fn number(written: &str) -> Result<Number, String> {
    if let Some(value) =
        written.parse().ok().filter(|_| written.len() == 1 || written.starts_with(|it| it > '0'))
    {
        return Ok(Number::Integer(Integer { value, unsigned: false, longs: 0, decimal: true }));
    }
    let malformed = |why: &str| format!("`{written}` is not a number: {why}");
    let text = written.replace('\'', "").to_ascii_lowercase();
    let (radix, text) = match text.get(..2) {
        Some("0x") => (16, &text[2..]),
        Some("0b") => (2, &text[2..]),
        _ => (10, &text[..]),
    };
    let exponent = if radix == 16 { 'p' } else { 'e' };
    let digits = |text: &str| text.find(|it: char| !it.is_digit(radix.max(10))).unwrap_or(text.len());
    let (whole, suffix) = text.split_at(digits(text));
    if radix != 2 && suffix.starts_with(['.', exponent]) {
        let fraction = suffix.strip_prefix('.').unwrap_or(suffix);
        let mut rest = &fraction[digits(fraction)..];
        if whole.is_empty() && rest.len() == fraction.len() {
            return Err(malformed("it has no digits"));
        } else if let Some(power) = rest.strip_prefix(exponent) {
            let power = power.strip_prefix(['+', '-']).unwrap_or(power);
            rest = power.trim_start_matches(|it: char| it.is_ascii_digit());
            if rest.len() == power.len() {
                return Err(malformed("its exponent has no digits"));
            }
        } else if radix == 16 {
            return Err(malformed("a hexadecimal fraction needs a `p` exponent"));
        }
        return match rest {
            "" => Ok(Number::Floating(Primitive::Double)),
            "f" => Ok(Number::Floating(Primitive::Float)),
            "l" => Ok(Number::Floating(Primitive::LongDouble)),
            _ => Err(malformed(&format!("`{rest}` is not a suffix"))),
        };
    }
    if !matches!(suffix, "" | "u" | "l" | "ul" | "lu" | "ll" | "ull" | "llu")
        || written.contains("lL")
        || written.contains("Ll")
    {
        return Err(malformed(&format!("`{suffix}` is not a suffix")));
    }
    let radix = if radix == 10 && whole.len() > 1 && whole.starts_with('0') { 8 } else { radix };
    let value = u64::from_str_radix(whole, radix).map_err(|error| match error.kind() {
        std::num::IntErrorKind::PosOverflow => format!("`{written}` is too large for any integer type"),
        std::num::IntErrorKind::Empty => malformed("it has no digits"),
        _ if radix == 8 => malformed("a leading 0 makes it octal, with digits 0 to 7"),
        _ => malformed("a binary number has digits 0 and 1"),
    })?;
    let longs = suffix.matches('l').count() as u8;
    Ok(Number::Integer(Integer { value, unsigned: suffix.contains('u'), longs, decimal: radix == 10 }))
}

/// A literal of several characters is an `int`, as in GCC and Clang.
pub fn character(written: &str) -> Result<Character, String> {
    let ty = element_type(written);
    match units(written, ty)?.as_slice() {
        [] => Err("a character literal cannot be empty".into()),
        &[value] => Ok(Character { value, ty }),
        units
            if ty == Primitive::Char
                && units.len() <= 4
                && written.is_ascii()
                && !written.starts_with("u8") =>
        {
            Ok(Character { value: units.iter().fold(0, |all, unit| all << 8 | unit), ty: Primitive::Int })
        }
        _ => Err(format!("{written} is more than one character: a string needs double quotes")),
    }
}

/// What a string or character literal's prefix says that its elements are.
pub fn element_type(written: &str) -> Primitive {
    match written.as_bytes() {
        [b'L', ..] => Primitive::WideChar,
        [b'U', ..] => Primitive::Char32,
        [b'u', b'"' | b'\'', ..] => Primitive::Char16,
        _ => Primitive::Char,
    }
}

/// The elements between the quotes, encoded for `ty`.
pub fn units(written: &str, ty: Primitive) -> Result<Vec<u32>, String> {
    let open = written.find(['"', '\'']).unwrap_or(0);
    let mut characters = written.get(open + 1..written.len() - 1).unwrap_or_default().chars().peekable();
    let mut units = Vec::new();
    while let Some(mut character) = characters.next() {
        if character == '\\' {
            let escape = characters.next().unwrap_or_default();
            let mut digits = |radix, most, first: u64| {
                let (mut value, mut count) = (first, 0);
                while let Some(digit) = characters.next_if(|it| count < most && it.is_digit(radix)) {
                    value = value
                        .saturating_mul(radix.into())
                        .saturating_add(digit.to_digit(radix).unwrap_or(0).into());
                    count += 1;
                }
                (value, count)
            };
            character = match escape {
                '\n' => continue,
                '0'..='7' | 'x' => {
                    let (value, count) = escape
                        .to_digit(8)
                        .map(|first| digits(8, 2, first.into()))
                        .unwrap_or_else(|| digits(16, 99, 0));
                    let bits = match ty {
                        Primitive::Char => 8,
                        Primitive::Char16 => 16,
                        _ => 32,
                    };
                    if value >> bits != 0 || (escape == 'x' && count == 0) {
                        return Err(format!("an escape in {written} is no value of {bits} bits"));
                    }
                    units.push(value as u32);
                    continue;
                }
                'u' | 'U' => {
                    let length = if escape == 'u' { 4 } else { 8 };
                    let (value, count) = digits(16, length, 0);
                    char::from_u32(value as u32)
                        .filter(|_| count == length)
                        .ok_or_else(|| format!("an escape in {written} names no character"))?
                }
                _ => match "abefnrtv".find(escape) {
                    Some(index) => b"\x07\x08\x1b\x0c\n\r\t\x0b"[index].into(),
                    None => escape,
                },
            };
        }
        match ty {
            Primitive::Char => units.extend(character.encode_utf8(&mut [0; 4]).bytes().map(u32::from)),
            Primitive::Char16 => {
                units.extend(character.encode_utf16(&mut [0; 2]).iter().map(|it| u32::from(*it)))
            }
            _ => units.push(character as u32),
        }
    }
    Ok(units)
}
