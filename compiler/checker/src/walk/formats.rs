//! Holds a literal format of `printf` or `scanf` against its arguments.

use super::Walk;
use crate::calls::counted;
use crate::types::{Kind, TypeId, Types};
use crate::value::Value;
use moot_syntax::ast::{Expr, ExprKind, FunctionId, Primitive};
use moot_syntax::diagnostics::{Code, Diagnostic, as_operand};
use moot_syntax::literal;
use moot_syntax::preprocess::lexer;
use moot_syntax::preprocess::lexer::Lexer;
use moot_syntax::source::Span;

/// What a conversion needs. Integers that differ only in their sign are passed alike, so either will do.
#[derive(Clone, Copy, PartialEq)]
enum Wanted {
    Integer { bits: u32 },
    Floating(Primitive),
    Text { is_wide: bool },
    Address,
}

struct Conversion {
    /// As it is written.
    text: String,
    /// Where that is, if the format is one literal with no hidden `%`.
    span: Option<Span>,
    wanted: Wanted,
    /// The argument points at what is wanted.
    is_stored: bool,
}

/// `function` is of the C library.
pub(super) fn check(walk: &mut Walk, function: FunctionId, arguments: &[Value]) {
    let function = &walk.ast.functions[function];
    let name = &walk.symbols[function.name.symbol];
    let is_scan = name.ends_with("scanf");
    if !function.variadic || !(is_scan || name.ends_with("printf")) {
        return;
    }
    let Some((format, values)) = arguments.get(function.parameters.len() - 1..).and_then(<[_]>::split_first)
    else {
        return;
    };
    let Some(text) = literal_text(walk, format) else { return };
    let written = walk.sources.text(format.span);
    let signs: Vec<usize> = written.match_indices('%').map(|(at, _)| at).collect();
    let count = |text: &[u8]| text.iter().filter(|&&byte| byte == b'%').count();
    let locate = |rest: &[u8], conversion: &str| {
        let at = *signs.get(signs.len().checked_sub(count(rest))?)?;
        let start = format.span.start + at as u32;
        (signs.len() == count(&text) && written[at..].starts_with(conversion))
            .then(|| Span::new(format.span.file, start, start + conversion.len() as u32))
    };
    let Some(conversions) = parse(&walk.session.types, &text, is_scan, locate) else { return };
    for (conversion, value) in conversions.iter().zip(values) {
        let ty = walk.session.types.decayed_type(value);
        if !fits(&walk.session.types, conversion, ty, value) {
            let diagnostic = mismatch(walk, conversion, value, ty, is_scan);
            walk.frame.fault(diagnostic);
        }
    }
    if conversions.len() != values.len() {
        let span = values.get(conversions.len()).unwrap_or(format).span;
        let message =
            format!("the format takes {}, but is given {}", counted(conversions.len()), values.len());
        walk.frame.error(Code::Format, span, message);
    }
}

/// The characters of a plain string literal, with each macro such as `PRId64` spelt out.
fn literal_text(walk: &Walk, format: &Value) -> Option<Vec<u8>> {
    let Expr { kind: ExprKind::Text { element: Primitive::Char, .. }, span } =
        walk.ast.exprs[walk.ast.bare(format.expr?)]
    else {
        return None;
    };
    let (mut lexer, mut text) = (Lexer::new(walk.sources.text(span), 0), Vec::new());
    while let lexeme = lexer.next_on_any_line()
        && lexeme.kind != lexer::Kind::End
    {
        let piece = lexer.text_of(lexeme);
        if piece.len() > 1 && piece.ends_with('"') {
            text.extend(literal::units(piece, Primitive::Char).ok()?.into_iter().map(|unit| unit as u8));
        } else {
            let (letter, width) =
                piece.strip_prefix("PRI").or(piece.strip_prefix("SCN"))?.split_at_checked(1)?;
            let lengths = [("8", "hh"), ("16", "h"), ("32", ""), ("64", "ll"), ("MAX", "j"), ("PTR", "t")];
            text.extend(lengths.iter().find(|(name, _)| *name == width)?.1.bytes().chain(letter.bytes()));
        }
    }
    text.truncate(text.iter().position(|&byte| byte == 0).unwrap_or(text.len()));
    Some(text)
}

/// `None` for a format with anything that standard C lacks, such as numbered arguments. `locate` finds a
/// conversion in the source, given the format from there on.
fn parse(
    types: &Types,
    mut rest: &[u8],
    is_scan: bool,
    locate: impl Fn(&[u8], &str) -> Option<Span>,
) -> Option<Vec<Conversion>> {
    let mut found = Vec::new();
    while let Some(start) = rest.iter().position(|&byte| byte == b'%') {
        rest = &rest[start..];
        let count = |from: usize, set: &[u8]| {
            from + rest[from..].iter().take_while(|byte| set.contains(byte)).count()
        };
        let flags = count(1, b"-+ #'.*0123456789");
        let length = count(flags, b"hljztL");
        let (letter, mut end) = (*rest.get(length)?, length + 1);
        if letter == b'[' {
            let first = end + usize::from(rest.get(end) == Some(&b'^'));
            end = first + 2 + rest.get(first + 1..)?.iter().position(|&byte| byte == b']')?;
        }
        let (text, stars) = (
            String::from_utf8_lossy(&rest[..end]).into_owned(),
            rest[..flags].iter().filter(|&&byte| byte == b'*').count(),
        );
        let (length, is_stored) = (&rest[flags..length], is_scan || letter == b'n');
        let wanted = match (letter, length) {
            (b'%', _) => None,
            (b'd' | b'i' | b'u' | b'o' | b'x' | b'X' | b'n', _) => {
                Some(Wanted::Integer { bits: integer_bits(types, length, is_stored)? })
            }
            (b'a' | b'A' | b'e' | b'E' | b'f' | b'F' | b'g' | b'G', b"L") => {
                Some(Wanted::Floating(Primitive::LongDouble))
            }
            (b'a' | b'A' | b'e' | b'E' | b'f' | b'F' | b'g' | b'G', b"") if is_scan => {
                Some(Wanted::Floating(Primitive::Float))
            }
            (b'a' | b'A' | b'e' | b'E' | b'f' | b'F' | b'g' | b'G', b"" | b"l") => {
                Some(Wanted::Floating(Primitive::Double))
            }
            (b'c', b"" | b"l") if !is_scan => Some(Wanted::Integer { bits: 32 }),
            (b's' | b'c' | b'[', b"" | b"l") => Some(Wanted::Text { is_wide: length == b"l" }),
            (b'p', b"") => Some(Wanted::Address),
            _ => return None,
        };
        if !is_scan {
            found.extend((0..stars).map(|_| Conversion {
                text: "*".into(),
                span: None,
                wanted: Wanted::Integer { bits: 32 },
                is_stored: false,
            }));
        }
        // In `scanf`, a star reads a value and stores nothing.
        if let Some(wanted) = wanted.filter(|_| !is_scan || stars == 0) {
            found.push(Conversion {
                span: locate(rest, &text),
                text,
                wanted,
                is_stored: is_stored && !matches!(wanted, Wanted::Text { .. }),
            });
        }
        rest = &rest[end..];
    }
    Some(found)
}

fn integer_bits(types: &Types, length: &[u8], is_stored: bool) -> Option<u32> {
    Some(match length {
        b"hh" if is_stored => 8,
        b"h" if is_stored => 16,
        b"" | b"h" | b"hh" => 32,
        b"l" => types.width(Types::primitive(Primitive::Long)).0,
        b"ll" | b"j" => 64,
        b"z" | b"t" => types.width(types.size_type()).0,
        _ => return None,
    })
}

fn fits(types: &Types, conversion: &Conversion, mut ty: TypeId, value: &Value) -> bool {
    let is_unknown = |ty| ty == Types::ERROR || types.is_foreign(ty);
    if is_unknown(ty) || types.pointee(ty).is_some_and(|to| is_unknown(types.bare(to))) {
        return true;
    } else if conversion.is_stored {
        let Some(to) = types.pointee(ty).filter(|&to| !types.is_constant(to)) else { return false };
        ty = types.bare(to);
    } else if types.is_integer(ty) {
        ty = types.promoted(ty, value.bits);
    } else if ty == Types::primitive(Primitive::Float) {
        ty = Types::DOUBLE;
    }
    match conversion.wanted {
        Wanted::Integer { bits } => types.is_integer(ty) && types.width(ty).0 == bits,
        Wanted::Floating(primitive) => ty == Types::primitive(primitive),
        Wanted::Text { is_wide } => types.pointee(ty).map(|to| types.bare(to)).is_some_and(|unit| {
            let is_byte = types.is_integer(unit) && types.width(unit).0 == 8;
            unit == Types::VOID
                || if is_wide { unit == Types::primitive(Primitive::WideChar) } else { is_byte }
        }),
        Wanted::Address => {
            ty == Types::NULL || types.pointee(ty).is_some() || matches!(types.kind(ty), Kind::Bound(_))
        }
    }
}

fn mismatch(walk: &Walk, conversion: &Conversion, value: &Value, ty: TypeId, is_scan: bool) -> Diagnostic {
    let (types, written) = (&walk.session.types, walk.sources.text(value.span));
    let message = format!(
        "`{}` does not fit {}, which is {}",
        conversion.text,
        walk.sources.quote(value.span),
        types.show(ty)
    );
    let diagnostic = Diagnostic::new(Code::Format, value.span, message);
    let target = if is_scan { types.pointee(ty).map(|to| types.bare(to)) } else { Some(ty) };
    let flags = conversion.text.trim_end_matches(|it: char| it.is_ascii_alphabetic());
    match target.and_then(|target| conversion_for(types, target, is_scan)) {
        _ if conversion.text == "*" => diagnostic.write_instead(format!("(int)({written})")),
        _ if types.plain_name(ty) == "String" && !is_scan => {
            diagnostic.write_instead(format!("c_str({written})"))
        }
        None if is_scan && value.lvalue && types.is_number(ty) => {
            diagnostic.write_instead(format!("&{written}"))
        }
        // One format cannot suit all instances.
        _ if value.varies
            && !is_scan
            && types.is_number(ty)
            && matches!(conversion.wanted, Wanted::Integer { .. } | Wanted::Floating(_)) =>
        {
            let wanted = match conversion.wanted {
                Wanted::Floating(primitive) => types.show(Types::primitive(primitive)),
                Wanted::Integer { bits: 32 } => "int".into(),
                _ => "long long".into(),
            };
            let cast = format!("({wanted}){}", as_operand(written));
            diagnostic.help(format!("write `{cast}`, which suits every instance")).fix_with(cast)
        }
        Some(letters) if flags.starts_with('%') && !flags.contains('[') => {
            let (diagnostic, fitting) =
                (diagnostic.help(format!("write `{flags}{letters}`")), [flags, letters].concat());
            // The format may be right for another instance.
            let is_generic = walk.frame.function.is_some_and(|it| walk.session.is_generic(it));
            let span = conversion.span.filter(|_| !is_generic);
            span.into_iter().fold(diagnostic, |diagnostic, span| diagnostic.fix_at(span, &fitting))
        }
        _ => diagnostic,
    }
}

/// The length and the letter of a conversion for the type.
fn conversion_for(types: &Types, ty: TypeId, is_scan: bool) -> Option<&'static str> {
    use Primitive::*;
    Some(match types.kind(ty) {
        Kind::Pointer(to) if types.bare(to) == Types::CHAR && !is_scan => "s",
        Kind::Pointer(_) => "p",
        Kind::Enum(_) => "d",
        Kind::Primitive(Double) if is_scan => "lg",
        Kind::Primitive(Float | Double) => "g",
        Kind::Primitive(LongDouble) => "Lg",
        Kind::Primitive(Char | SignedChar | UnsignedChar) if is_scan => "hhd",
        Kind::Primitive(Short | UnsignedShort) if is_scan => "hd",
        Kind::Primitive(Bool) if is_scan => return None,
        Kind::Primitive(UnsignedInt) => "u",
        _ if ty == types.size_type() => "zu",
        Kind::Primitive(Long) => "ld",
        Kind::Primitive(UnsignedLong) => "lu",
        Kind::Primitive(LongLong) => "lld",
        Kind::Primitive(UnsignedLongLong) => "llu",
        _ if types.is_integer(ty) && types.width(ty).0 <= 32 => "d",
        _ => return None,
    })
}
