//! Compilers write the same text again and again. What has been parsed once is not parsed again.

use hashbrown::HashMap;

use super::{Parser, Result};
use crate::Span;
use crate::ast::{Instr, Op, Type, Value};
use crate::lexer::Kind;
use crate::recent::Recent;
use crate::table::Id;

/// The bytes at the start of an instruction, with zeros after the end of the line.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Window(u64, u64);

impl Window {
    const BYTES: usize = 16;

    #[inline(always)]
    fn at(text: &[u8], start: usize) -> Option<Self> {
        const ONES: u128 = u128::MAX / 0xFF;
        let bytes = u128::from_le_bytes(*text.get(start..)?.first_chunk()?);
        // The lowest bit that is set is the top one of the first line feed.
        let others = bytes ^ (ONES * u128::from(b'\n'));
        let line_feeds = others.wrapping_sub(ONES) & !others & (ONES << 7);
        let kept = bytes & (line_feeds ^ line_feeds.wrapping_sub(1));
        Some(Self(kept as u64, (kept >> 64) as u64))
    }
}

pub(super) struct Repeats<'s> {
    /// Short instructions with their lengths.
    instrs: Recent<Window, (Op, u32)>,
    /// The types of blocks, by their text up to the first `}`. A shared type has the spans of its first occurrence, so
    /// this is `None` wherever an error may be shown.
    pub headings: Option<HashMap<&'s [u8], Id<Type>>>,
}

impl Repeats<'_> {
    pub fn for_bytes(bytes: usize) -> Self {
        Self { instrs: Recent::new((bytes / 128).min(1024)), headings: None }
    }
}

/// Whether `op` refers to no table of its part, and lets the block go on.
fn stands_alone(op: Op) -> bool {
    let is_plain = |value| matches!(value, Value::Register(_) | Value::SmallInt(_));
    match op {
        Op::Int { value, failure: None, .. }
        | Op::Float { value, .. }
        | Op::Mov { value, .. }
        | Op::Store { value, .. }
        | Op::SlotStore { value, .. }
        | Op::ArrayLoad { index: value, failure: None, .. }
        | Op::Push(value) => is_plain(value),
        Op::Load { .. }
        | Op::SlotLoad { .. }
        | Op::Salloc(_)
        | Op::Sfree(_)
        | Op::Pop(_)
        | Op::SaveSp { .. }
        | Op::RestoreSp { .. }
        | Op::ArrayLength { .. } => true,
        _ => false,
    }
}

impl Parser<'_> {
    /// Adds the instructions from here on that are known, and gives the span of the last.
    #[inline(always)]
    pub(super) fn known_instructions(&mut self) -> Option<Span> {
        if !self.at(Kind::Name) {
            return None;
        }
        let (text, mut start, mut last) = (self.source.text().as_bytes(), self.token.span.start, None);
        while let Some(window) = Window::at(text, start as usize)
            && let Some(&(op, length)) = self.repeats.instrs.get(&window)
        {
            let span = Span { start, end: start + length };
            self.part.instrs.push(Instr { op, span });
            (start, last) = (self.lexer.next_start_after(span.end), Some(span));
        }
        let last = last?;
        self.resume_at(start);
        self.previous_end = last.end;
        if matches!(self.token.kind, Kind::Name | Kind::Loc) {
            return Some(last);
        }
        // This token may be more of the last instruction, which must then be read after all.
        self.part.instrs.pop();
        self.resume_at(last.start);
        None
    }

    /// The window must hold all of the instruction, and the space after it that ends its last token.
    #[inline(always)]
    pub(super) fn remember(&mut self, Instr { op, span }: Instr) {
        let length = span.end - span.start;
        if (length as usize) < Window::BYTES
            && stands_alone(op)
            && let Some(window @ Window(low, high)) =
                Window::at(self.source.text().as_bytes(), span.start as usize)
            && matches!(
                [low, high][length as usize / 8].to_le_bytes()[length as usize % 8],
                b' ' | b'\n' | b'\r'
            )
        {
            self.repeats.instrs.insert(window, (op, length));
        }
    }

    /// The code type of a block. It ends with a `}`, so what follows has no say in it.
    pub(super) fn heading(&mut self) -> Result<Id<Type>> {
        let (start, text) = (self.position(), self.source.text().as_bytes());
        let key = self
            .repeats
            .headings
            .as_ref()
            .and_then(|_| memchr::memchr(b'}', &text[start..]))
            .map(|end| &text[start..start + end]);
        if let Some(&known) = key.and_then(|key| self.repeats.headings.as_ref()?.get(key))
            && let written = &text[self.part[known].span.range()]
            && text[start..].starts_with(written)
            && self.source.first_guess(start..start + written.len()).is_none()
        {
            self.resume_at((start + written.len()) as u32);
            return Ok(known);
        }
        let ty = self.atom()?;
        let ty = self.add(ty);
        self.repeats.headings.iter_mut().zip(key).for_each(|(known, key)| _ = known.insert(key, ty));
        Ok(ty)
    }
}

#[cfg(test)]
mod tests {
    use crate::{Source, parse};

    #[test]
    fn an_instruction_is_read_the_same_whether_or_not_it_is_known() {
        let instrs = [
            "pop r1",
            "push 5",
            "mov r1, r2",
            "div r1, r2, 5",
            "sld r12, fp(13)",
            "sld r12, fp(134)",
            "add r1,\nr1, 1",
        ];
        let gaps = ["", " ", "\n", "\n    ", "\r\n\t", " % pop r1\n", " ; c\r", "                \n      "];
        let rests = [
            "",
            "ret",
            "pop r1",
            "as int",
            "[int]",
            ", l",
            ": ret",
            ".5",
            "0",
            "x",
            "#loc \"a\" 1",
            "`l`: ret",
            "\"\\q",
        ];
        for (instr, gap, rest) in instrs
            .iter()
            .flat_map(|instr| gaps.iter().flat_map(move |gap| rests.map(|rest| (instr, gap, rest))))
        {
            let read = |first: &str| {
                let padding = " ".repeat(1 << 14);
                let text = format!(
                    "a: code{{}} {first}{gap}{padding} ret\nb: code{{}} {instr}{gap}{rest}{padding} ret"
                );
                let (start, module) = (text.find("\nb:").unwrap() as u32, parse(Source::new("", text)));
                let instrs = module.parts()[0].instrs.all().iter().filter(|instr| instr.span.start > start);
                format!("{:?} {:?}", Vec::from_iter(instrs), module.diagnostics())
            };
            // Mnemonics have no case, and text does.
            let shouted = instr[..1].to_uppercase() + &instr[1..];
            assert_eq!(read(instr), read(&shouted), "{instr:?} {gap:?} {rest:?}");
        }
    }
}
