//! Decoding a file's bytes, and finding lines and columns in the text.

use std::ops::Range;
use std::sync::OnceLock;

use crate::split::PART_BYTES;

/// A range of bytes in the decoded text of a [`Source`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Span {
    /// The offset of the first byte.
    pub start: u32,
    /// The offset after the last byte.
    pub end: u32,
}

impl Span {
    /// The span as an index into [`Source::text`].
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// From the start of this span to the end of `last`.
    pub fn to(self, last: Span) -> Span {
        Span { start: self.start, end: last.end }
    }
}

/// A place as an editor shows it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Position {
    /// Counted from 1. LF, CRLF and CR each end a line.
    pub line: u32,
    /// Counted from 1, in characters.
    pub column: u32,
}

/// The name and text of one file.
#[derive(Debug)]
pub struct Source {
    name: String,
    text: String,
    /// The offsets of characters that stand for bytes which were not Unicode.
    guessed: Vec<u32>,
    encoding: Encoding,
    index: OnceLock<LineIndex>,
    pub(crate) part_bytes: usize,
}

type ByteOrder = fn(u16) -> [u8; 2];

#[derive(Clone, Copy, Debug)]
struct Encoding {
    /// For UTF-16, how the bytes of a unit are ordered.
    utf16: Option<ByteOrder>,
    has_mark: bool,
}

#[derive(Debug)]
struct LineIndex {
    line_starts: Vec<u32>,
    /// The characters before each multiple of [`STRIDE`], so that a long line is not counted again and again.
    characters_before: Vec<u32>,
}

const STRIDE: usize = 1024;

impl Source {
    /// Decodes UTF-8 or UTF-16, with or without a byte-order mark. Other bytes are taken as Latin-1,
    /// which the parser allows in comments and as no-break spaces.
    pub fn decode(name: impl Into<String>, mut bytes: Vec<u8>) -> Self {
        let (utf16, mark): (Option<ByteOrder>, _) = match bytes[..] {
            [0xFF, 0xFE, ..] => (Some(u16::to_le_bytes), 2),
            [0xFE, 0xFF, ..] => (Some(u16::to_be_bytes), 2),
            _ if zeros_at(&bytes, 1) => (Some(u16::to_le_bytes), 0),
            _ if zeros_at(&bytes, 0) => (Some(u16::to_be_bytes), 0),
            [0xEF, 0xBB, 0xBF, ..] => (None, 3),
            _ => (None, 0),
        };
        bytes.drain(..mark);
        let (text, guessed) = match utf16 {
            // To order the bytes of a unit twice is to get them back.
            Some(order) => decode_utf16(&bytes, |pair| u16::from_ne_bytes(order(u16::from_ne_bytes(pair)))),
            None => decode_utf8(bytes),
        };
        Self {
            name: name.into(),
            text,
            guessed,
            encoding: Encoding { utf16, has_mark: mark > 0 },
            index: OnceLock::new(),
            part_bytes: PART_BYTES,
        }
    }

    /// Text that a program has made. Diagnostics call it by `name`.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        let encoding = Encoding { utf16: None, has_mark: false };
        Self {
            name: name.into(),
            text: text.into(),
            guessed: Vec::new(),
            encoding,
            index: OnceLock::new(),
            part_bytes: PART_BYTES,
        }
    }

    /// For a test that needs a small file to have many parts.
    #[doc(hidden)]
    pub fn with_parts_of(self, part_bytes: usize) -> Self {
        Self { part_bytes, ..self }
    }

    /// Another `text` with the same characters, encoded as this file was. It is `None` if the file mixes encodings.
    #[doc(hidden)]
    pub fn encode(&self, text: &str) -> Option<Vec<u8>> {
        let marked = [if self.encoding.has_mark { "\u{FEFF}" } else { "" }, text].concat();
        match self.encoding.utf16 {
            Some(order) => self.guessed.is_empty().then(|| marked.encode_utf16().flat_map(order).collect()),
            None if self.guessed.is_empty() => Some(marked.into()),
            None if self.text.chars().filter(|it| !it.is_ascii()).count() > self.guessed.len() => None,
            None => marked.chars().map(|character| u8::try_from(character).ok()).collect(),
        }
    }

    /// The name that diagnostics show.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The decoded text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The line and column of the byte at `offset`.
    pub fn position(&self, offset: u32) -> Position {
        let index = self.index();
        let line = index.line_starts.partition_point(|&start| start <= offset);
        let characters_before = |offset: u32| {
            let offset = (offset as usize).min(self.text.len());
            let rest = &self.text.as_bytes()[offset - offset % STRIDE..offset];
            index.characters_before[offset / STRIDE] + count_characters(rest)
        };
        let column = characters_before(offset) - characters_before(index.line_starts[line - 1]) + 1;
        Position { line: line as u32, column }
    }

    /// The span of a line, counted from 1, without its line end.
    pub fn line(&self, line: u32) -> Option<Span> {
        let starts = &self.index().line_starts;
        let start = *starts.get(line.checked_sub(1)? as usize)?;
        let next = starts.get(line as usize).map_or(self.text.len(), |&next| next as usize);
        let length = self.text[start as usize..next].trim_end_matches(['\n', '\r']).len();
        Some(Span { start, end: start + length as u32 })
    }

    /// The offset of the first character in `range` that was not Unicode in the file.
    #[doc(hidden)]
    pub fn first_guess(&self, range: Range<usize>) -> Option<usize> {
        let index = self.guessed.partition_point(|&offset| (offset as usize) < range.start);
        self.guessed.get(index).map(|&offset| offset as usize).filter(|&offset| offset < range.end)
    }

    fn index(&self) -> &LineIndex {
        self.index.get_or_init(|| {
            let bytes = self.text.as_bytes();
            let ends = memchr::memchr2_iter(b'\n', b'\r', bytes)
                .filter(|&at| !bytes[at..].starts_with(b"\r\n"))
                .map_while(|at| u32::try_from(at + 1).ok());
            let totals = bytes.chunks(STRIDE).scan(0u32, |total, chunk| {
                *total = total.saturating_add(count_characters(chunk));
                Some(*total)
            });
            LineIndex {
                line_starts: [0].into_iter().chain(ends).collect(),
                characters_before: [0].into_iter().chain(totals).collect(),
            }
        })
    }
}

fn count_characters(utf8: &[u8]) -> u32 {
    utf8.iter().filter(|&&byte| byte & 0xC0 != 0x80).count() as u32
}

/// STAL text is mostly ASCII, so in UTF-16 most units have a zero high byte.
fn zeros_at(bytes: &[u8], high: usize) -> bool {
    let units = bytes[..bytes.len().min(4096)].chunks_exact(2);
    let total = units.len();
    units.filter(|unit| unit[high] == 0 && unit[1 - high] != 0).count() * 4 > total
}

fn decode_utf8(bytes: Vec<u8>) -> (String, Vec<u32>) {
    let bytes = match String::from_utf8(bytes) {
        Ok(text) => return (text, Vec::new()),
        Err(error) => error.into_bytes(),
    };
    let (mut text, mut guessed) = (String::with_capacity(bytes.len()), Vec::new());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        for &byte in chunk.invalid() {
            guessed.push(text.len() as u32);
            text.push(char::from(byte));
        }
    }
    (text, guessed)
}

fn decode_utf16(bytes: &[u8], unit: impl Fn([u8; 2]) -> u16) -> (String, Vec<u32>) {
    const LONE_SURROGATE: u16 = 0xDC00;
    let units = bytes.chunks(2).map(|pair| pair.try_into().map_or(LONE_SURROGATE, &unit));
    let (mut text, mut guessed) = (String::with_capacity(bytes.len() / 2), Vec::new());
    for decoded in char::decode_utf16(units) {
        if decoded.is_err() {
            guessed.push(text.len() as u32);
        }
        text.push(decoded.unwrap_or(char::REPLACEMENT_CHARACTER));
    }
    (text, guessed)
}
