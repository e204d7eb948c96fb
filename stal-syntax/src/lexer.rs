//! Tokens. The lexer works on bytes and allocates nothing. No token spans lines, so it can start at any line.

use crate::literals::{self, Flaw, Number};
use crate::register::Register;
use crate::{Source, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Name,
    QuotedName,
    Register(Register),
    Integer,
    FloatLiteral,
    String,
    Int,
    Float,
    Bytes,
    Ns,
    Nil,
    Array,
    Ptr,
    Code,
    Exists,
    Deep,
    Pack,
    As,
    Data,
    Underscore,
    Loc,
    Colon,
    Cons,
    Append,
    Comma,
    Dot,
    Equals,
    Arrow,
    At,
    Caret,
    Question,
    OpenParen,
    CloseParen,
    OpenBracket,
    CloseBracket,
    OpenBrace,
    CloseBrace,
    OpenAngle,
    CloseAngle,
    Flawed(Flaw),
    End,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Token {
    pub kind: Kind,
    pub span: Span,
    /// The bits of an integer or a float.
    pub bits: u64,
}

#[derive(Clone, Copy)]
pub(crate) struct Lexer<'s> {
    source: &'s Source,
    bytes: &'s [u8],
    at: usize,
}

static CONTINUES_NAME: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte = 0u8;
    while byte < 128 {
        table[byte as usize] = byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'$' | b'\'');
        byte += 1;
    }
    table
};

#[inline(always)]
pub(crate) fn continues_name(byte: u8) -> bool {
    CONTINUES_NAME[usize::from(byte)]
}

fn starts_name(character: char) -> bool {
    character.is_alphabetic() || matches!(character, '_' | '$')
}

fn is_name_character(character: char) -> bool {
    match u8::try_from(character) {
        Ok(byte @ ..128) => continues_name(byte),
        _ => character.is_alphanumeric() || unicode_ident::is_xid_continue(character),
    }
}

/// Whether `name` can be written without backquotes.
pub(crate) fn is_plain_name(name: &str) -> bool {
    name.starts_with(starts_name)
        && name.chars().all(is_name_character)
        && classify(name.as_bytes()) == Kind::Name
}

#[inline(always)]
fn classify(word: &[u8]) -> Kind {
    if let Some(register) = Register::parse(word) {
        return Kind::Register(register);
    }
    match word {
        b"int" => Kind::Int,
        b"float" => Kind::Float,
        b"bytes" => Kind::Bytes,
        b"ns" => Kind::Ns,
        b"nil" => Kind::Nil,
        b"array" => Kind::Array,
        b"ptr" => Kind::Ptr,
        b"code" | b"forall" => Kind::Code,
        b"exists" => Kind::Exists,
        b"deep" => Kind::Deep,
        b"pack" => Kind::Pack,
        b"as" => Kind::As,
        b"data" => Kind::Data,
        b"_" => Kind::Underscore,
        _ => Kind::Name,
    }
}

impl<'s> Lexer<'s> {
    pub fn new(source: &'s Source, at: usize) -> Self {
        Self { source, bytes: source.text().as_bytes(), at }
    }

    #[inline]
    pub fn next(&mut self) -> Token {
        loop {
            let start = self.at;
            let Some(&byte) = self.bytes.get(start) else { return self.token(Kind::End, 0) };
            let followed_by = |next: u8| self.bytes.get(start + 1) == Some(&next);
            let (kind, length) = match byte {
                b' ' | b'\t'..=b'\r' => {
                    self.at += 1 + self.run(start + 1, |byte| byte == b' ');
                    continue;
                }
                b'%' | b';' => {
                    let rest = &self.bytes[start..];
                    self.at += memchr::memchr2(b'\n', b'\r', rest).unwrap_or(rest.len());
                    continue;
                }
                b'a'..=b'z' | b'A'..=b'Z' | b'_' | b'$' => {
                    let end = start + 1 + self.run(start + 1, continues_name);
                    if self.bytes.get(end).is_some_and(|byte| !byte.is_ascii()) {
                        return self.unicode_name();
                    }
                    (classify(&self.bytes[start..end]), end - start)
                }
                b'0'..=b'9' => return self.number(0),
                b':' if followed_by(b':') => (Kind::Cons, 2),
                b':' => (Kind::Colon, 1),
                b',' => (Kind::Comma, 1),
                b'(' => (Kind::OpenParen, 1),
                b')' => (Kind::CloseParen, 1),
                b'[' => (Kind::OpenBracket, 1),
                b']' => (Kind::CloseBracket, 1),
                b'{' => (Kind::OpenBrace, 1),
                b'}' => (Kind::CloseBrace, 1),
                b'<' => (Kind::OpenAngle, 1),
                b'>' => (Kind::CloseAngle, 1),
                b'+' if followed_by(b'+') => (Kind::Append, 2),
                b'.' => (Kind::Dot, 1),
                b'=' => (Kind::Equals, 1),
                b'@' => (Kind::At, 1),
                b'^' => (Kind::Caret, 1),
                b'?' => (Kind::Question, 1),
                _ => match self.rare_token() {
                    Some(token) => return token,
                    None => continue,
                },
            };
            return self.token(kind, length);
        }
    }

    /// Whether the next token is `:`.
    #[inline]
    pub fn colon_is_next(&self) -> bool {
        match self.bytes[self.at..] {
            [b' ', b'a'..=b'z' | b'[', ..] | [b',' | b'[' | b'(', ..] => false,
            _ => self.clone().next().kind == Kind::Colon,
        }
    }

    /// How many bytes from `start` on pass `test`.
    #[inline(always)]
    fn run(&self, start: usize, test: impl Fn(u8) -> bool) -> usize {
        self.bytes[start..].iter().take_while(|&&byte| test(byte)).count()
    }

    #[inline(always)]
    fn token(&mut self, kind: Kind, length: usize) -> Token {
        let start = self.at;
        self.at += length;
        Token { kind, span: Span { start: start as u32, end: self.at as u32 }, bits: 0 }
    }

    /// `sign` is the length of the minus sign before the digits.
    fn number(&mut self, sign: usize) -> Token {
        let digits = &self.bytes[self.at + sign..];
        if let (0, &[digit, b' ' | b'\n' | b',' | b')', ..]) = (sign, digits) {
            return Token { bits: (digit - b'0').into(), ..self.token(Kind::Integer, 1) };
        }
        let (length, number) = literals::number(digits, sign > 0);
        let (kind, bits) = match number {
            Ok(Number::Int(bits)) => (Kind::Integer, bits),
            Ok(Number::Float(float)) => (Kind::FloatLiteral, float.to_bits()),
            Err(flaw) => (Kind::Flawed(flaw), 0),
        };
        Token { bits, ..self.token(kind, sign + length) }
    }

    /// `None` means that white space was skipped.
    fn rare_token(&mut self) -> Option<Token> {
        let rest = &self.bytes[self.at..];
        let character = self.source.text()[self.at..].chars().next()?;
        let length = character.len_utf8();
        let kind = match character {
            '"' => return Some(self.delimited(Kind::String, literals::string(rest, |_| ()))),
            '`' => return Some(self.delimited(Kind::QuotedName, literals::backquoted(rest))),
            '-' | '−' => match rest.get(length) {
                Some(b'>') => return Some(self.token(Kind::Arrow, length + 1)),
                Some(b'0'..=b'9') => return Some(self.number(length)),
                _ => Kind::Flawed(Flaw::StrayCharacter),
            },
            '#' if rest.starts_with(b"#loc") && !rest.get(4).copied().is_some_and(continues_name) => {
                return Some(self.token(Kind::Loc, 4));
            }
            '∀' => Kind::Code,
            '∃' => Kind::Exists,
            '⟨' => Kind::OpenAngle,
            '⟩' => Kind::CloseAngle,
            '∘' => Kind::Append,
            // Joining files leaves byte-order marks in the middle.
            _ if character.is_whitespace() || character == '\u{FEFF}' => {
                self.at += length;
                return None;
            }
            _ if starts_name(character) => return Some(self.unicode_name()),
            _ => Kind::Flawed(Flaw::StrayCharacter),
        };
        Some(self.unicode_token(kind, length))
    }

    fn delimited(&mut self, kind: Kind, length: Result<usize, (Flaw, usize, usize)>) -> Token {
        match length {
            Ok(length) => self.unicode_token(kind, length),
            Err((flaw, start, end)) => {
                self.at += start;
                let token = self.token(Kind::Flawed(flaw), end - start);
                // The rest of the line may be inside the quotes, so it must not be read as tokens.
                self.at += self.run(self.at, |byte| !matches!(byte, b'\n' | b'\r'));
                token
            }
        }
    }

    fn unicode_name(&mut self) -> Token {
        let rest = &self.source.text()[self.at..];
        let length = rest.find(|character| !is_name_character(character)).unwrap_or(rest.len());
        self.unicode_token(classify(&rest.as_bytes()[..length]), length)
    }

    /// A token that may hold characters which the decoder had to guess.
    fn unicode_token(&mut self, kind: Kind, length: usize) -> Token {
        let guessed = self.source.first_guess(self.at..self.at + length).is_some();
        self.token(if guessed { Kind::Flawed(Flaw::Encoding) } else { kind }, length)
    }
}
