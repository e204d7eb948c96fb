//! Interning names.

use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashTable};

use crate::Span;
use crate::ast::Symbol;

/// The distinct names of one text, each kept as the span of its first occurrence.
#[derive(Debug, Default)]
pub(crate) struct Symbols {
    spans: Vec<Span>,
    table: HashTable<(Digest, Symbol)>,
    hasher: DefaultHashBuilder,
}

/// The length of a short name and all its bytes, so that finding it reads no text. For a longer one it is a hash.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Digest(u64, u64);

const SHORT: usize = 15;
/// The second half of the digest of a longer name.
const LONG: u64 = u64::MAX;

/// The first `length` bytes, which are at most 7, as a little-endian number.
#[inline(always)]
pub(crate) fn packed(bytes: &[u8], length: usize) -> u64 {
    match bytes.first_chunk() {
        Some(&word) => u64::from_le_bytes(word) & ((1 << (8 * length)) - 1),
        None => bytes[..length].iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte)),
    }
}

impl Symbols {
    #[inline(always)]
    pub fn intern(&mut self, text: &[u8], span: Span) -> Symbol {
        let length = (span.end - span.start) as usize;
        self.search(text, &text[span.start as usize..], length)
            .unwrap_or_else(|digest| self.add(digest, span))
    }

    #[inline(never)]
    fn add(&mut self, digest: Digest, span: Span) -> Symbol {
        let Self { spans, table, hasher } = self;
        let symbol = Symbol(spans.len() as u32);
        table.insert_unique(hasher.hash_one(digest), (digest, symbol), |(digest, _)| hasher.hash_one(digest));
        spans.push(span);
        symbol
    }

    /// Interns the names of another part of the text, and gives the symbol here for each of those there.
    pub fn absorb(&mut self, text: &[u8], other: &Self) -> Vec<Symbol> {
        // The text is no longer in the cache, and the digest of a short name is all of it.
        let mut digests = vec![Digest(0, LONG); other.spans.len()];
        other.table.iter().for_each(|&(digest, symbol)| digests[symbol.0 as usize] = digest);
        let intern = |(digest, &span): (Digest, &Span)| match digest {
            Digest(_, LONG) => self.intern(text, span),
            _ => self.search_short(digest).unwrap_or_else(|digest| self.add(digest, span)),
        };
        digests.into_iter().zip(&other.spans).map(intern).collect()
    }

    pub fn with_capacity(names: usize) -> Self {
        let mut symbols = Self::default();
        symbols.reserve(names);
        symbols
    }

    pub fn reserve(&mut self, names: usize) {
        self.table.reserve(names, |(digest, _)| self.hasher.hash_one(digest));
        self.spans.reserve(names);
    }

    pub fn find(&self, text: &[u8], name: &[u8]) -> Option<Symbol> {
        self.search(text, name, name.len()).ok()
    }

    /// The symbol of the name that is the first `length` bytes of `from`, or else its digest.
    #[inline(always)]
    fn search(&self, text: &[u8], from: &[u8], length: usize) -> Result<Symbol, Digest> {
        if length > SHORT {
            return self.search_long(text, &from[..length]);
        }
        let digest = match from.split_first_chunk() {
            Some((&head, rest)) if length >= 8 => {
                Digest(u64::from_le_bytes(head), packed(rest, length - 8) | (length as u64) << 56)
            }
            _ => Digest(packed(from, length), (length as u64) << 56),
        };
        self.search_short(digest)
    }

    #[inline(always)]
    fn search_short(&self, digest: Digest) -> Result<Symbol, Digest> {
        self.table.find(self.hasher.hash_one(digest), |entry| entry.0 == digest).map(|it| it.1).ok_or(digest)
    }

    fn search_long(&self, text: &[u8], name: &[u8]) -> Result<Symbol, Digest> {
        let digest = Digest(self.hasher.hash_one(name), LONG);
        let is_it = |&(other, symbol): &(_, Symbol)| {
            other == digest && &text[self.spans[symbol.0 as usize].range()] == name
        };
        self.table.find(self.hasher.hash_one(digest), is_it).map(|it| it.1).ok_or(digest)
    }

    /// Indexed by symbol.
    pub fn spans(&self) -> &[Span] {
        &self.spans
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_one_symbol_only_if_they_are_equal() {
        let text = b"aaaaaaaaaaaaaaaaaa\0\0aaaaaaaaaaaaaaaaab";
        let spans = || {
            (0..text.len() as u32)
                .flat_map(|start| (start + 1..=text.len() as u32).map(move |end| Span { start, end }))
        };
        let mut symbols = Symbols::default();
        let interned: Vec<_> =
            spans().map(|span| (symbols.intern(text, span), &text[span.range()])).collect();
        let mut other = Symbols::default();
        spans().rev().for_each(|span| _ = other.intern(text, span));
        let absorbed = symbols.absorb(text, &other);
        for &(symbol, name) in &interned {
            assert_eq!(absorbed[other.find(text, name).unwrap().0 as usize], symbol);
            assert_eq!(symbols.find(text, name), Some(symbol));
            assert!(interned.iter().all(|other| (other.0 == symbol) == (other.1 == name)));
        }
    }
}
