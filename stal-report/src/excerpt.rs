//! A line of source that is safe to show: short, and with nothing in it that acts on a terminal.

use std::ops::Range;

use stal_syntax::text::is_disruptive;
use stal_syntax::{Source, Span};

/// A line of up to this many bytes is shown whole.
const WHOLE: usize = 200;
/// Of a longer one, this many bytes are shown before each place of interest, and after its start.
const BEFORE: usize = 40;
const AFTER: usize = 100;

pub struct Line {
    pub text: String,
    /// The offset in the source of each character of `text`.
    offsets: Vec<usize>,
}

impl Line {
    /// The line with this number. `spans` start in it, and are in order.
    pub fn new(source: &Source, number: u32, spans: impl Iterator<Item = Span>) -> Self {
        let (text, whole) = (source.text(), source.line(number).unwrap_or_default().range());
        let around = |span: Span| {
            let start = (span.start as usize).clamp(whole.start, whole.end);
            text.floor_char_boundary(start.saturating_sub(BEFORE).max(whole.start))
                ..text.floor_char_boundary((start + AFTER).min(whole.end))
        };
        let kept: Vec<Range<usize>> =
            if whole.len() <= WHOLE { Vec::from([whole.clone()]) } else { spans.map(around).collect() };
        let (mut line, mut end) = (Self { text: String::new(), offsets: Vec::new() }, whole.start);
        for range in kept {
            if range.start > end {
                line.push('…', end);
            }
            let start = range.start.max(end);
            for (offset, character) in text[start..range.end].char_indices() {
                let is_safe = character == '\t' || !is_disruptive(character);
                line.push(if is_safe { character } else { char::REPLACEMENT_CHARACTER }, start + offset);
            }
            end = range.end;
        }
        if end < whole.end {
            line.push('…', end);
        }
        line
    }

    fn push(&mut self, character: char, offset: usize) {
        self.text.push(character);
        self.offsets.push(offset);
    }

    /// The characters of `text` that show `span`.
    pub fn characters(&self, span: Span) -> Range<usize> {
        let index = |offset: u32| self.offsets.partition_point(|&at| at < offset as usize);
        index(span.start)..index(span.end)
    }
}
