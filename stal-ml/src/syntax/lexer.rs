//! OCaml's tokens.

use stal_syntax::text::quoted;
use stal_syntax::{Code, Diagnostic, Source, Span};

use super::ast::Constant;
use super::parser::unsupported;
use crate::Compiled;

#[derive(Clone, Debug, PartialEq)]
pub enum Kind {
    Lower,
    Upper,
    /// A keyword, an operator or punctuation, which its text tells apart.
    Fixed,
    Constant(Constant),
    /// `[@…]`. Its text is its name.
    Attribute,
    End,
}

#[derive(Clone, Debug)]
pub struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub span: Span,
}

#[rustfmt::skip]
const KEYWORDS: &[&str] = &[
    "_", "and", "as", "asr", "assert", "begin", "class", "constraint", "do", "done", "downto", "else", "end",
    "exception", "exclave", "exclave_", "external", "false", "for", "fun", "function", "functor", "global_",
    "if", "in", "include", "inherit", "initializer", "land", "lazy", "let", "local_", "lor", "lsl", "lsr",
    "lxor", "match", "method", "mod", "module", "mutable", "new", "nonrec", "object", "of", "open", "or",
    "private", "rec", "sig", "stack_", "struct", "then", "to", "true", "try", "type", "val", "virtual", "when",
    "while", "with",
];

const PUNCTUATION: &[&str] = &[
    "[|", "|]", "[%", ";;", "::", ":=", ":>", "..", "(", ")", "[", "]", "{", "}", ",", ";", ":", ".", "`",
    "#",
];

pub fn is_operator_byte(byte: u8) -> bool {
    b"!$%&*+-./:<=>?@^|~".contains(&byte)
}

fn is_name_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'\''
}

struct Lexer<'a, 's> {
    text: &'a str,
    at: usize,
    /// What is added to each offset in a span.
    base: u32,
    source: Option<&'s Source>,
}

/// `source` is the file that `text` came from, if any, which knows the bytes that were not Unicode.
pub fn tokens<'a>(text: &'a str, base: u32, source: Option<&Source>) -> Compiled<Vec<Token<'a>>> {
    let mut lexer = Lexer { text, at: 0, base, source };
    if text.starts_with("#!") {
        lexer.skip_while(|byte| byte != b'\n');
    }
    let mut tokens = Vec::new();
    while tokens.last().is_none_or(|last: &Token| last.kind != Kind::End) {
        let token = lexer.token()?;
        if token.kind != Kind::Attribute || token.text == "nontail" {
            tokens.push(token);
        }
    }
    Ok(tokens)
}

impl<'a> Lexer<'a, '_> {
    fn rest(&self) -> &'a [u8] {
        &self.text.as_bytes()[self.at..]
    }

    fn span(&self, start: usize, end: usize) -> Span {
        let end = self.text.ceil_char_boundary(end);
        Span { start: self.base + start as u32, end: self.base + end as u32 }
    }

    fn error(&self, start: usize, end: usize, message: impl Into<String>) -> Box<Diagnostic> {
        Diagnostic::new(Code::MlSyntax, self.span(start, end), message).into()
    }

    fn skip_while(&mut self, wanted: impl Fn(u8) -> bool) -> &'a str {
        let start = self.at;
        self.at += self.rest().iter().take_while(|&&byte| wanted(byte)).count();
        &self.text[start..self.at]
    }

    fn skip_blanks(&mut self) -> Compiled<()> {
        loop {
            match self.rest() {
                [b'(', b'*', ..] => self.comment()?,
                [b' ' | b'\t' | b'\n' | b'\r' | 0x0C, ..] => self.at += 1,
                // A no-break space, and a byte-order mark.
                [0xC2, 0xA0, ..] => self.at += 2,
                [0xEF, 0xBB, 0xBF, ..] => self.at += 3,
                _ => return Ok(()),
            }
        }
    }

    fn comment(&mut self) -> Compiled<()> {
        let (start, mut depth) = (self.at, 0);
        loop {
            match self.rest() {
                [] => return Err(self.error(start, start + 2, "this comment is not closed")),
                [b'(', b'*', ..] => (depth, self.at) = (depth + 1, self.at + 2),
                [b'*', b')', ..] => (depth, self.at) = (depth - 1, self.at + 2),
                _ => self.skip_piece()?,
            }
            if depth == 0 {
                return Ok(());
            }
        }
    }

    /// Passes over a byte, or over a whole literal, in which brackets mean nothing.
    fn skip_piece(&mut self) -> Compiled<()> {
        match self.rest() {
            [b'"', ..] => drop(self.string()?),
            [b'{', ..] if self.quoted_string()?.is_some() => {}
            [b'\'', b'\\', _, b'\'', ..] => self.at += 4,
            [b'\'', _, b'\'', ..] => self.at += 3,
            _ => self.at += 1,
        }
        Ok(())
    }

    fn token(&mut self) -> Compiled<Token<'a>> {
        self.skip_blanks()?;
        let start = self.at;
        let kind = match *self.rest() {
            [] => Kind::End,
            [b'A'..=b'Z', ..] => {
                self.skip_while(is_name_byte);
                Kind::Upper
            }
            [b'a'..=b'z' | b'_', ..] => match KEYWORDS.binary_search(&self.skip_while(is_name_byte)) {
                Ok(_) => Kind::Fixed,
                Err(_) => Kind::Lower,
            },
            [b'0'..=b'9', ..] => Kind::Constant(self.number()?),
            [b'"', ..] => Kind::Constant(Constant::String(self.string()?)),
            [b'\'', ..] => self.character()?,
            [b'[', b'@', ..] => return self.attribute(),
            [first, ..] => match self.quoted_string()? {
                Some(bytes) => Kind::Constant(Constant::String(bytes)),
                None => self.symbol(first)?,
            },
        };
        Ok(Token { kind, text: &self.text[start..self.at], span: self.span(start, self.at) })
    }

    fn symbol(&mut self, first: u8) -> Compiled<Kind> {
        if let Some(mark) = PUNCTUATION.iter().find(|mark| self.rest().starts_with(mark.as_bytes())) {
            self.at += mark.len();
        } else if is_operator_byte(first) {
            self.skip_while(is_operator_byte);
        } else {
            let character = quoted(&self.text[self.at..self.text.ceil_char_boundary(self.at + 1)]);
            return Err(self.error(self.at, self.at + 1, format!("{character} starts no token")));
        }
        Ok(Kind::Fixed)
    }

    fn attribute(&mut self) -> Compiled<Token<'a>> {
        let (start, mut depth) = (self.at, 1);
        self.at += 1;
        self.skip_while(|byte| matches!(byte, b'@' | b' '));
        let name = self.skip_while(is_name_byte);
        while depth > 0 {
            match self.rest().first() {
                None => return Err(self.error(start, start + 2, "this attribute is not closed")),
                Some(b'[') => depth += 1,
                Some(b']') => depth -= 1,
                Some(_) => {}
            }
            self.skip_piece()?;
        }
        Ok(Token { kind: Kind::Attribute, text: name, span: self.span(start, self.at) })
    }

    fn number(&mut self) -> Compiled<Constant> {
        let start = self.at;
        let radix = match self.rest() {
            [b'0', b'x' | b'X', ..] => 16,
            [b'0', b'o' | b'O', ..] => 8,
            [b'0', b'b' | b'B', ..] => 2,
            _ => 10,
        };
        self.at += if radix == 10 { 0 } else { 2 };
        let is_digit = |byte: u8| byte == b'_' || char::from(byte).is_digit(radix);
        let whole = self.skip_while(is_digit).replace('_', "");
        let end_of_whole = self.at;
        let mut fraction = String::new();
        if radix >= 10 && self.rest().starts_with(b".") {
            self.at += 1;
            fraction = self.skip_while(is_digit).replace('_', "");
        }
        let mut exponent = String::from("0");
        if let (10, [b'e' | b'E', after @ ..]) | (16, [b'p' | b'P', after @ ..]) = (radix, self.rest())
            && let [b'+' | b'-', b'0'..=b'9', ..] | [b'0'..=b'9', ..] = after
        {
            self.at += 2;
            exponent = format!("{}{}", char::from(after[0]), self.skip_while(|it| it.is_ascii_digit()));
        }
        let (is_float, suffix) = (self.at > end_of_whole, self.skip_while(is_name_byte));
        let value = match suffix {
            "l" | "L" | "n" => {
                return Err(unsupported("`Int32`, `Int64` and `Nativeint`", self.span(start, self.at)));
            }
            "" if !is_float => {
                // As in OCaml, the decimal literal one past the largest integer is the smallest.
                let bits = u64::from_str_radix(&whole, radix).ok().filter(|&it| radix != 10 || it <= 1 << 63);
                bits.map(|bits| Constant::Int(bits as i64))
            }
            "" if radix == 10 => format!("{whole}.{fraction}e{exponent}").parse().ok().map(Constant::Float),
            "" => hexadecimal_float(&whole, &fraction, &exponent).map(Constant::Float),
            _ => None,
        };
        value
            .ok_or_else(|| self.error(start, self.at, "this number is malformed, or does not fit in 64 bits"))
    }

    /// A character, or the quote before a type variable.
    fn character(&mut self) -> Compiled<Kind> {
        let start = self.at;
        self.at += 1;
        let mut bytes = Vec::new();
        match self.rest() {
            [b'\\', ..] => self.escape(&mut bytes)?,
            [_, b'\'', ..] | [0x80..=0xFF, ..] => self.push_character(&mut bytes),
            _ => return Ok(Kind::Fixed),
        }
        let (&[byte], [b'\'', ..]) = (&bytes[..], self.rest()) else {
            return Err(self.error(start, self.at, "a character is one byte, or one escape, between quotes"));
        };
        self.at += 1;
        Ok(Kind::Constant(Constant::Char(byte)))
    }

    /// Moves one character to `bytes`, as the file had it.
    fn push_character(&mut self, bytes: &mut Vec<u8>) {
        let (start, end) = (self.at, self.text.ceil_char_boundary(self.at + 1));
        let was_one_byte =
            end > start + 1 && self.source.is_some_and(|it| it.first_guess(start..end).is_some());
        match self.text[start..].chars().next().map(u8::try_from) {
            Some(Ok(byte)) if was_one_byte => bytes.push(byte),
            _ => bytes.extend(&self.text.as_bytes()[start..end]),
        }
        self.at = end;
    }

    fn escape(&mut self, bytes: &mut Vec<u8>) -> Compiled<()> {
        let (start, after) = (self.at, &self.rest()[1..]);
        let number = |digits: Option<&[u8]>, radix| {
            let digits = digits.filter(|digits| digits.iter().all(|&it| char::from(it).is_digit(radix)))?;
            u32::from_str_radix(str::from_utf8(digits).ok()?, radix).ok()
        };
        let (code, length) = match after {
            [b'n', ..] => (Some(10), 1),
            [b't', ..] => (Some(9), 1),
            [b'b', ..] => (Some(8), 1),
            [b'r', ..] => (Some(13), 1),
            [same @ (b'\\' | b'"' | b'\'' | b' '), ..] => (Some(u32::from(*same)), 1),
            [b'0'..=b'9', ..] => (number(after.get(..3), 10), 3),
            [b'x', ..] => (number(after.get(1..3), 16), 3),
            [b'o', ..] => (number(after.get(1..4), 8), 4),
            [b'u', b'{', digits @ ..] => {
                let count = digits.iter().take(7).position(|&byte| byte == b'}').unwrap_or(0);
                let character = number(digits.get(..count), 16).and_then(char::from_u32);
                let character =
                    character.ok_or_else(|| self.error(start, start + 3, "this is no character"))?;
                bytes.extend(character.to_string().bytes());
                self.at += count + 4;
                return Ok(());
            }
            _ => (None, 0),
        };
        // OCaml keeps a backslash that starts no escape.
        let (code, length) = code.map_or((b'\\'.into(), 0), |code| (code, length));
        self.at += 1 + length;
        bytes.push(code.try_into().map_err(|_| self.error(start, self.at, "an escape cannot be above 255"))?);
        Ok(())
    }

    fn string(&mut self) -> Compiled<Vec<u8>> {
        let (start, mut bytes) = (self.at, Vec::new());
        self.at += 1;
        loop {
            match self.rest() {
                [] => return Err(self.error(start, start + 1, "this string is not closed")),
                [b'"', ..] => break,
                [b'\\', b'\n' | b'\r', ..] => {
                    self.at += if self.rest().starts_with(b"\\\r\n") { 3 } else { 2 };
                    self.skip_while(|byte| matches!(byte, b' ' | b'\t'));
                }
                [b'\\', ..] => self.escape(&mut bytes)?,
                _ => self.push_character(&mut bytes),
            }
        }
        self.at += 1;
        Ok(bytes)
    }

    /// `{tag|…|tag}`, if that is next.
    fn quoted_string(&mut self) -> Compiled<Option<Vec<u8>>> {
        let [b'{', after @ ..] = self.rest() else { return Ok(None) };
        let tag = after.iter().take_while(|byte| matches!(byte, b'a'..=b'z' | b'_')).count();
        if after.get(tag) != Some(&b'|') {
            return Ok(None);
        }
        let (start, closing) = (self.at, format!("|{}}}", &self.text[self.at + 1..][..tag]));
        self.at += tag + 2;
        let length = self.text[self.at..].find(&closing);
        let end = self.at + length.ok_or_else(|| self.error(start, self.at, "this string is not closed"))?;
        let mut bytes = Vec::new();
        while self.at < end {
            self.push_character(&mut bytes);
        }
        self.at += closing.len();
        Ok(Some(bytes))
    }
}

fn hexadecimal_float(whole: &str, fraction: &str, exponent: &str) -> Option<f64> {
    let digits = u128::from_str_radix(&format!("{whole}{fraction}"), 16).ok()?;
    let power = i32::from(exponent.parse::<i16>().ok()?) - 4 * i32::try_from(fraction.len()).ok()?;
    // In two steps, since a double may hold the result and not the whole power.
    Some(digits as f64 * 2f64.powi(power / 2) * 2f64.powi(power - power / 2))
}
