//! Cutting a file into parts that parse, check and assemble on their own.
//!
//! The cuts depend on the text alone, never on the number of cores. A cut is a guess at where a declaration
//! starts; it is confirmed when the part before it ends exactly there.

use crate::Source;
use crate::parser::{Manner, Parsed, Parser, declaration_starts_at};
use crate::work::in_parallel;

/// Large enough to hide the cost of a part, and small enough for its tables to stay in the cache.
const PART_BYTES: usize = 256 << 10;

pub(crate) fn parse_parts(source: &Source, manner: Manner) -> Vec<Parsed> {
    let cuts = guess_cuts(source);
    let parse = |start: usize, cut: usize| Parser::parse_part(source, start, cuts[cut + 1], manner);
    let guesses = in_parallel(cuts.len() - 1, |cut| parse(cuts[cut], cut));
    let mut parts: Vec<Parsed> = Vec::with_capacity(guesses.len());
    for (cut, guess) in guesses.into_iter().enumerate() {
        match parts.last().map(|previous| previous.end) {
            Some(end) if end != cuts[cut] => parts.push(parse(end, cut)),
            _ => parts.push(guess),
        }
    }
    parts
}

/// Offsets from 0 to the length of the text.
fn guess_cuts(source: &Source) -> Vec<usize> {
    let bytes = source.text().as_bytes();
    let mut cuts = vec![0];
    let mut from = PART_BYTES;
    while from + PART_BYTES / 4 < bytes.len() {
        let Some(cut) = memchr::memchr2_iter(b'\n', b'\r', &bytes[from..]).find_map(|line_end| {
            let line = from + line_end + 1;
            let start = line + bytes[line..].iter().take_while(|byte| matches!(byte, b' ' | b'\t')).count();
            let starts_token =
                bytes.get(start).is_some_and(|&byte| byte >= b'A' || matches!(byte, b'$' | b'#'));
            starts_token.then(|| declaration_starts_at(source, start)).flatten()
        }) else {
            break;
        };
        cuts.push(cut);
        from = cut + PART_BYTES;
    }
    cuts.push(bytes.len());
    cuts
}
