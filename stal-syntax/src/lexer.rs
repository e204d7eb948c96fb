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
}

#[derive(Clone, Copy)]
pub(crate) struct Lexer<'s> {
    source: &'s Source,
    bytes: &'s [u8],
    /// Where the last token is. The functions that read one give only its kind, which fits a register.
    last: Span,
    at: usize,
    /// Those of the last integer or float.
    pub bits: u64,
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

/// The bytes that are a token whatever follows them.
static PUNCTUATION: [Option<Kind>; 256] = {
    let mut table = [None; 256];
    table[b',' as usize] = Some(Kind::Comma);
    table[b'(' as usize] = Some(Kind::OpenParen);
    table[b')' as usize] = Some(Kind::CloseParen);
    table[b'[' as usize] = Some(Kind::OpenBracket);
    table[b']' as usize] = Some(Kind::CloseBracket);
    table[b'{' as usize] = Some(Kind::OpenBrace);
    table[b'}' as usize] = Some(Kind::CloseBrace);
    table[b'<' as usize] = Some(Kind::OpenAngle);
    table[b'>' as usize] = Some(Kind::CloseAngle);
    table[b'.' as usize] = Some(Kind::Dot);
    table[b'=' as usize] = Some(Kind::Equals);
    table[b'@' as usize] = Some(Kind::At);
    table[b'^' as usize] = Some(Kind::Caret);
    table[b'?' as usize] = Some(Kind::Question);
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
        Self { source, bytes: source.text().as_bytes(), last: Span::default(), at, bits: 0 }
    }

    #[inline(always)]
    pub fn next(&mut self) -> Token {
        let kind = match self.bytes.get(self.at).and_then(|&byte| PUNCTUATION[usize::from(byte)]) {
            Some(kind) => self.token(kind, 1),
            None => self.word(),
        };
        Token { kind, span: self.last }
    }

    /// The next token, found quickly if it is a word after a space or the usual indent.
    #[inline(never)]
    fn word(&mut self) -> Kind {
        let Some(&window) = self.bytes.get(self.at..).and_then(<[u8]>::first_chunk::<8>) else {
            return self.any_token();
        };
        if let [b'\n', b' ', b' ', b' ', b' ', b'a'..=b'z', ..] = window {
            self.at += 5;
            return self.name();
        }
        let space = usize::from(window[0] == b' ');
        self.at += space;
        match (window[space], window[space + 1], window[space + 2]) {
            (b'r', digit @ b'0'..=b'9', b',' | b'\n' | b' ' | b'(' | b':') => {
                self.token(Kind::Register(Register::from_index((digit - b'0').into())), 2)
            }
            (b'a'..=b'z', b',' | b')' | b':' | b']', _) => self.token(Kind::Name, 1),
            (b'a'..=b'z' | b'$', ..) => self.name(),
            (digit @ b'0'..=b'9', b' ' | b'\n' | b',' | b')', _) => {
                self.bits = (digit - b'0').into();
                self.token(Kind::Integer, 1)
            }
            (b':', b' ' | b'\n', _) => self.token(Kind::Colon, 1),
            (b':', b':', _) => self.token(Kind::Cons, 2),
            _ => self.any_token(),
        }
    }

    /// The word that starts here, with an ASCII character.
    #[inline(never)]
    fn name(&mut self) -> Kind {
        let rest = &self.bytes[self.at..];
        let length = rest.iter().position(|&byte| !continues_name(byte)).unwrap_or(rest.len());
        if rest.get(length).is_some_and(|byte| !byte.is_ascii()) {
            return self.unicode_name();
        }
        self.token(classify(&rest[..length]), length)
    }

    #[inline(never)]
    fn any_token(&mut self) -> Kind {
        loop {
            let start = self.at;
            let Some(&byte) = self.bytes.get(start) else { return self.token(Kind::End, 0) };
            let followed_by = |next: u8| self.bytes.get(start + 1) == Some(&next);
            let (kind, length) = match byte {
                b'a'..=b'z' | b'A'..=b'Z' | b'_' | b'$' => return self.name(),
                b' ' | b'\t'..=b'\r' => {
                    self.at = self.after_spaces(start + 1);
                    continue;
                }
                b'%' | b';' => {
                    let rest = &self.bytes[start..];
                    self.at += memchr::memchr2(b'\n', b'\r', rest).unwrap_or(rest.len());
                    continue;
                }
                b'0'..=b'9' => return self.number(0),
                b':' if followed_by(b':') => (Kind::Cons, 2),
                b':' => (Kind::Colon, 1),
                b'+' if followed_by(b'+') => (Kind::Append, 2),
                b'`' => return self.delimited(Kind::QuotedName, literals::backquoted(&self.bytes[start..])),
                _ if let Some(kind) = PUNCTUATION[usize::from(byte)] => (kind, 1),
                _ => match self.rare_token() {
                    Some(token) => return token,
                    None => continue,
                },
            };
            return self.token(kind, length);
        }
    }

    /// Skips spaces, eight at a time. It may stop short of the last few bytes of the text.
    #[inline(always)]
    fn after_spaces(&self, mut at: usize) -> usize {
        while let Some(&window) = self.bytes[at..].first_chunk() {
            let others = u64::from_le_bytes(window) ^ u64::from_le_bytes([b' '; 8]);
            if others != 0 {
                return at + others.trailing_zeros() as usize / 8;
            }
            at += 8;
        }
        at
    }

    /// Where the first token from `offset` on starts, or some space before that.
    #[inline(always)]
    pub fn next_start_after(&self, offset: u32) -> u32 {
        let mut at = offset as usize;
        if self.bytes.get(at) != Some(&b'\n') {
            at = self.after_spaces(at);
            if let [b'%', comment @ ..] = &self.bytes[at..] {
                at += 1 + memchr::memchr2(b'\n', b'\r', comment).unwrap_or(comment.len());
            }
        }
        if self.bytes[at..].starts_with(b"\n    ") {
            return at as u32 + 5;
        }
        (at + self.run(at, |byte| byte.is_ascii_whitespace())) as u32
    }

    /// Whether the next token is `:`.
    #[inline]
    pub fn colon_is_next(&self) -> bool {
        let gap = matches!(self.bytes.get(self.at), Some(b' ' | b'\n'));
        match self.bytes[if gap { self.after_spaces(self.at + 1) } else { self.at }..] {
            [b':', b' ' | b'\n', ..] => true,
            [b'<'..=b'~' | b'&'..=b'9' | b'#' | b'$', ..] => false,
            _ => self.clone().any_token() == Kind::Colon,
        }
    }

    /// Whether a comma or a closing bracket is the very next byte.
    #[inline(always)]
    pub fn list_item_ends(&self) -> bool {
        matches!(self.bytes.get(self.at), Some(b',' | b')' | b']' | b'}' | b'>'))
    }

    /// The same, or a space and `::`.
    #[inline(always)]
    pub fn term_ends(&self) -> bool {
        self.list_item_ends() || self.bytes[self.at..].starts_with(b" ::")
    }

    /// How many bytes from `start` on pass `test`.
    #[inline(always)]
    fn run(&self, start: usize, test: impl Fn(u8) -> bool) -> usize {
        self.bytes[start..].iter().take_while(|&&byte| test(byte)).count()
    }

    #[inline(always)]
    fn token(&mut self, kind: Kind, length: usize) -> Kind {
        self.last = Span { start: self.at as u32, end: (self.at + length) as u32 };
        self.at += length;
        kind
    }

    /// `sign` is the length of the minus sign before the digits.
    #[inline(never)]
    fn number(&mut self, sign: usize) -> Kind {
        let digits = &self.bytes[self.at + sign..];
        let plain = self.run(self.at + sign, |byte| byte.is_ascii_digit());
        if let (..19, Some(b' ' | b'\n' | b'\r' | b',' | b')' | b']' | b'}')) = (plain, digits.get(plain)) {
            let magnitude = digits[..plain].iter().fold(0, |sum, digit| 10 * sum + u64::from(digit - b'0'));
            self.bits = if sign > 0 { magnitude.wrapping_neg() } else { magnitude };
            return self.token(Kind::Integer, sign + plain);
        }
        let (length, number) = literals::number(digits, sign > 0);
        let (kind, bits) = match number {
            Ok(Number::Int(bits)) => (Kind::Integer, bits),
            Ok(Number::Float(float)) => (Kind::FloatLiteral, float.to_bits()),
            Err(flaw) => (Kind::Flawed(flaw), 0),
        };
        self.bits = bits;
        self.token(kind, sign + length)
    }

    /// `None` means that white space was skipped.
    #[inline(never)]
    fn rare_token(&mut self) -> Option<Kind> {
        let rest = &self.bytes[self.at..];
        let character = self.source.text()[self.at..].chars().next()?;
        let length = character.len_utf8();
        let kind = match character {
            '"' => return Some(self.delimited(Kind::String, literals::string(rest, |_| ()))),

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

    fn delimited(&mut self, kind: Kind, length: Result<usize, (Flaw, usize, usize)>) -> Kind {
        match length {
            Ok(length) => self.unicode_token(kind, length),
            Err((flaw, start, end)) => {
                self.at += start;
                let kind = self.token(Kind::Flawed(flaw), end - start);
                // The rest of the line may be inside the quotes, so it must not be read as tokens.
                self.at += self.run(self.at, |byte| !matches!(byte, b'\n' | b'\r'));
                kind
            }
        }
    }

    #[cold]
    fn unicode_name(&mut self) -> Kind {
        let rest = &self.source.text()[self.at..];
        let length = rest.find(|character| !is_name_character(character)).unwrap_or(rest.len());
        self.unicode_token(classify(&rest.as_bytes()[..length]), length)
    }

    /// A token that may hold characters which the decoder had to guess.
    fn unicode_token(&mut self, kind: Kind, length: usize) -> Kind {
        let guessed = self.source.first_guess(self.at..self.at + length).is_some();
        self.token(if guessed { Kind::Flawed(Flaw::Encoding) } else { kind }, length)
    }
}
