//! Cutting a file into parts that parse, check and assemble on their own.
//!
//! The cuts depend on the text alone, never on the number of cores. A cut is a guess at where a declaration
//! starts; it is confirmed when the part before it ends exactly there.

use crate::Source;
use crate::limits::FILE_BYTES;
use crate::parser::{Manner, Parsed, Parser, declaration_starts_at};
use crate::work::in_parallel;

/// Large enough to hide the cost of a part, and small enough for its tables to stay in the cache.
pub(crate) const PART_BYTES: usize = 256 << 10;

/// `None` if the file is past the limit on size.
pub(crate) fn parse_parts(source: &Source, manner: Manner) -> Option<Vec<Parsed>> {
    let cuts = guess_cuts(source)?;
    let parse = |start: usize, cut: usize| Parser::parse_part(source, start, cuts[cut + 1], manner);
    let guesses = in_parallel(cuts.len() - 1, |cut| parse(cuts[cut], cut));
    let mut parts: Vec<Parsed> = Vec::with_capacity(guesses.len());
    for (cut, guess) in guesses.into_iter().enumerate() {
        match parts.last().map(|previous| previous.end) {
            Some(end) if end != cuts[cut] => parts.push(parse(end, cut)),
            _ => parts.push(guess),
        }
    }
    Some(parts)
}

/// Offsets from 0 to the length of the text, unless that is past the limit.
pub(crate) fn guess_cuts(source: &Source) -> Option<Vec<usize>> {
    let bytes = Some(source.text().as_bytes()).filter(|bytes| bytes.len() <= FILE_BYTES)?;
    let (mut cuts, mut from) = (vec![0], source.part_bytes);
    while from + source.part_bytes / 4 < bytes.len() {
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
        from = cut + source.part_bytes;
    }
    cuts.push(bytes.len());
    Some(cuts)
}
