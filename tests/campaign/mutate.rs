//! Makes the small mistakes that a compiler might, in the text of a program.

use std::ops::Range;

use fastrand::Rng;
use stal_syntax::register::Register;

/// Each can take the place of any other in its group.
const ALIKE: &[&[&str]] = &[
    &["int", "float", "ns", "bytes", "<int>", "array(int)"],
    &["add", "fadd", "div", "fdiv"],
    &["beq", "fbeq", "bsame", "bltu"],
    &["jmp", "call"],
    &["salloc", "sfree"],
    &["push", "pop"],
    &["ld", "sld"],
    &["st", "sst"],
    &["itof", "ftoi", "alen", "mov"],
];

pub struct Mutator<'t> {
    text: &'t str,
    /// The names and numbers outside comments and strings.
    words: Vec<Range<usize>>,
    /// The lines that are indented, as instructions are.
    instructions: Vec<Range<usize>>,
}

impl<'t> Mutator<'t> {
    pub fn new(text: &'t str) -> Self {
        let (mut words, mut instructions, mut start) = (Vec::<Range<usize>>::new(), Vec::new(), 0);
        for line in text.split_inclusive('\n') {
            let code = &line[..line.find(['%', '"']).unwrap_or(line.len())];
            for (at, character) in
                code.char_indices().filter(|&(_, it)| it.is_alphanumeric() || "_$'".contains(it))
            {
                let range = start + at..start + at + character.len_utf8();
                match words.last_mut() {
                    Some(word) if word.end == range.start => word.end = range.end,
                    _ => words.push(range),
                }
            }
            instructions.extend(
                (code.starts_with(' ') && !code.trim().is_empty()).then_some(start..start + line.len()),
            );
            start += line.len();
        }
        Self { text, words, instructions }
    }

    /// The text with one mistake.
    pub fn mutant(&self, random: &mut Rng) -> String {
        let changes = std::iter::repeat_with(|| {
            if random.u8(..4) == 0 { self.change_line(random) } else { self.change_word(random) }
        });
        let (range, new) = changes
            .take(1000)
            .flatten()
            .find(|(range, new)| self.text[range.clone()] != *new)
            .expect("a program has something to change");
        [&self.text[..range.start], &new, &self.text[range.end..]].concat()
    }

    fn change_line(&self, random: &mut Rng) -> Option<(Range<usize>, String)> {
        let index = random.choice(0..self.instructions.len())?;
        let (line, text) = (self.instructions[index].clone(), |line: &Range<usize>| &self.text[line.clone()]);
        let near = |random: &mut Rng| self.instructions.get((index + random.usize(..12)).checked_sub(6)?);
        Some(match random.u8(..4) {
            0 => (line, String::new()),
            1 => (line.clone(), [text(near(random)?), text(&line)].concat()),
            2 => (line, text(near(random)?).into()),
            _ => {
                let next = self.instructions.get(index + 1).filter(|next| next.start == line.end)?;
                (line.start..next.end, [text(next), text(&line)].concat())
            }
        })
    }

    fn change_word(&self, random: &mut Rng) -> Option<(Range<usize>, String)> {
        let index = random.choice(0..self.words.len())?;
        let (range, word) = (self.words[index].clone(), &self.text[self.words[index].clone()]);
        let (before, after) = (&self.text[..range.start], &self.text[range.end..]);
        // A word from nearby is the likeliest to pass the checker.
        let other = &self.text[self.words.get((index + random.usize(..120)).checked_sub(60)?)?.clone()];
        let is_register = |word: &str| Register::parse(word.as_bytes()).is_some();
        let new = match word.parse::<i64>() {
            // An arm of a `switch`, or a register of a precondition, goes.
            _ if after.starts_with(": ")
                && random.u8(..4) == 0
                && let Some(comma) = after.lines().next()?.find(", ") =>
            {
                return Some((range.start..range.end + comma + 2, String::new()));
            }
            _ if before.ends_with('@') && random.bool() => {
                return Some((range.start - 1..range.end, String::new()));
            }
            _ if before.ends_with("@(") && after.starts_with(", ") => {
                return Some((range.start..range.end + 2, String::new()));
            }
            _ if before.ends_with('<') && random.bool() => {
                if word == "deep" {
                    String::new()
                } else {
                    format!("deep {word}")
                }
            }
            _ if after.starts_with('>') && random.bool() => format!("{word}^0"),
            _ if before.ends_with('{') && random.u8(..4) == 0 => "?".into(),
            Ok(number) => number.wrapping_add(random.choice([-1, 1, 2])?).to_string(),
            _ if is_register(word) => {
                Some(other).filter(|other| is_register(other) || random.u8(..8) == 0)?.into()
            }
            _ if let Some(group) = ALIKE.iter().find(|group| group.contains(&word)) => {
                (*random.choice(*group)?).into()
            }
            // The name of a label, a type or a case. The first word of a line declares one, or is a mnemonic.
            _ if before.trim_end_matches(' ').ends_with('\n')
                || is_register(other)
                || other.parse::<i64>().is_ok() =>
            {
                return None;
            }
            _ => other.into(),
        };
        Some((range, new))
    }
}
