//! Numbers, strings and backquoted names.

use nom::branch::alt;
use nom::bytes::complete::{tag, tag_no_case, take_till, take_while, take_while_m_n};
use nom::character::complete::{char, digit1, one_of};
use nom::combinator::{map_opt, opt, recognize, value};
use nom::sequence::preceded;
use nom::{IResult, Parser};

type Parsed<'a, T> = IResult<&'a [u8], T, ()>;

pub(crate) enum Number {
    Int(u64),
    Float(f64),
}

/// Why a token is malformed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Flaw {
    Encoding,
    StrayCharacter,
    MalformedNumber,
    IntegerRange,
    FloatRange,
    OpenString,
    Escape,
    OpenName,
    EmptyName,
}

/// Reads the number that `input` starts with, its sign having been read, and gives its length too.
pub(crate) fn number(input: &[u8], negative: bool) -> (usize, Result<Number, Flaw>) {
    let Ok((rest, (radix, digits, fraction))) = number_parts(input) else {
        return (1, Err(Flaw::MalformedNumber));
    };
    let glued = rest.iter().take_while(|&&byte| crate::lexer::continues_name(byte)).count();
    let length = input.len() - rest.len() + glued;
    let number = if glued > 0 || digits.iter().all(|&digit| digit == b'_') {
        Err(Flaw::MalformedNumber)
    } else if fraction.is_empty() {
        integer(digits, radix, negative)
    } else {
        float(&input[..length], negative)
    };
    (length, number)
}

/// The radix, the digits, and a float's fraction and exponent.
fn number_parts(input: &[u8]) -> Parsed<'_, (u32, &[u8], &[u8])> {
    let digits = |radix: u32| take_while(move |byte: u8| byte == b'_' || char::from(byte).is_digit(radix));
    let prefix: Parsed<'_, u32> =
        alt((value(16, tag_no_case("0x")), value(2, tag_no_case("0b")))).parse(input);
    if let Ok((rest, radix)) = prefix {
        return digits(radix).map(|digits| (radix, digits, &input[..0])).parse(rest);
    }
    let fraction = opt((char('.'), digit1, digits(10)));
    let exponent = opt((one_of("eE"), opt(alt((tag("+"), tag("-"), tag("−")))), digit1, digits(10)));
    (digits(10), recognize((fraction, exponent))).map(|(digits, rest)| (10, digits, rest)).parse(input)
}

fn integer(digits: &[u8], radix: u32, negative: bool) -> Result<Number, Flaw> {
    let magnitude = digits
        .iter()
        .filter_map(|&digit| char::from(digit).to_digit(radix))
        .try_fold(0u64, |sum, digit| sum.checked_mul(radix.into())?.checked_add(digit.into()))
        .filter(|&magnitude| !negative || magnitude <= 1 << 63)
        .ok_or(Flaw::IntegerRange)?;
    Ok(Number::Int(if negative { magnitude.wrapping_neg() } else { magnitude }))
}

fn float(text: &[u8], negative: bool) -> Result<Number, Flaw> {
    let text = String::from_utf8_lossy(text).replace('_', "").replace('−', "-");
    let magnitude: f64 = text.parse().map_err(|_| Flaw::MalformedNumber)?;
    if magnitude.is_infinite() {
        return Err(Flaw::FloatRange);
    }
    Ok(Number::Float(if negative { -magnitude } else { magnitude }))
}

/// Reads the string that `input` starts with, hands its bytes to `out`, and gives its length. A flaw comes
/// with the range that shows it.
pub(crate) fn string(input: &[u8], mut out: impl FnMut(&[u8])) -> Result<usize, (Flaw, usize, usize)> {
    let mut rest = &input[1..];
    loop {
        let plain: Parsed<'_, &[u8]> = take_till(|byte| matches!(byte, b'"' | b'\\' | b'\n' | b'\r'))(rest);
        let (after, plain) = plain.unwrap_or((rest, &[]));
        out(plain);
        let at = input.len() - after.len();
        match (after.first(), escape(after)) {
            (Some(b'"'), _) => return Ok(at + 1),
            (_, Ok((after, byte))) => {
                out(&[byte]);
                rest = after;
            }
            (Some(b'\\'), _) => return Err((Flaw::Escape, at, at + 1)),
            _ => return Err((Flaw::OpenString, 0, at)),
        }
    }
}

fn escape(input: &[u8]) -> Parsed<'_, u8> {
    let hex = map_opt(take_while_m_n(2, 2, |byte: u8| byte.is_ascii_hexdigit()), |digits| {
        u8::from_str_radix(str::from_utf8(digits).ok()?, 16).ok()
    });
    let named = alt((
        value(b'\n', char('n')),
        value(b'\t', char('t')),
        value(b'\r', char('r')),
        value(0, char('0')),
        value(b'\\', char('\\')),
        value(b'"', char('"')),
    ));
    preceded(char('\\'), alt((named, preceded(char('x'), hex)))).parse(input)
}

/// The length of the backquoted name that `input` starts with.
pub(crate) fn backquoted(input: &[u8]) -> Result<usize, (Flaw, usize, usize)> {
    match memchr::memchr3(b'`', b'\n', b'\r', &input[1..]).filter(|&length| input[1 + length] == b'`') {
        Some(0) => Err((Flaw::EmptyName, 0, 2)),
        Some(length) => Ok(length + 2),
        None => Err((Flaw::OpenName, 0, 1)),
    }
}
