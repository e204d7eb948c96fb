//! Reading less than all of a file, for an [outline](crate::Outline).

use super::{Manner, Parsed, Parser, declaration_starts_at};
use crate::Source;
use crate::ast::{Decl, DeclKind, Namespace};
use crate::table::List;

impl<'s> Parser<'s> {
    /// The declarations that seem to start a line, from `start` on and before `end`. Of a block or data, only the name.
    pub fn skim_part(source: &'s Source, start: usize, end: usize) -> Parsed {
        let mut parser = Self::for_part(source, start, start, Manner::Strict);
        let (bytes, mut read) = (&source.text().as_bytes()[..end], start);
        let lines = memchr::memchr2_iter(b'\n', b'\r', &bytes[start..]).map(|line_end| start + line_end + 1);
        for line in [start].into_iter().chain(lines) {
            if bytes.get(line).is_some_and(|&byte| byte >= b'A' || byte == b'$')
                && line >= read
                && declaration_starts_at(source, line) == Some(line)
            {
                parser.resume_at(line as u32);
                parser.skim_declaration();
                read = parser.position();
            }
        }
        parser.finish()
    }

    fn skim_declaration(&mut self) {
        if !self.lexer.colon_is_next() {
            return self.declarations_before(self.position() + 1);
        }
        let (span, kind) = (self.token.span, DeclKind::Broken(Namespace::Label));
        let name = self.name("a label");
        self.decls.extend(name.map(|name| Decl { name, kind, span, names: List::EMPTY, part: 0 }));
    }

    /// A parser for text whose errors no one will see.
    pub fn for_excerpt(source: &'s Source, start: usize, end: usize) -> Self {
        let mut parser = Self::for_part(source, start, end, Manner::Strict);
        parser.repeats.headings = Some(hashbrown::HashMap::with_capacity((end - start).min(1 << 20) / 300));
        parser
    }

    /// Reads the next declaration, if it is the one that was guessed and has no fault. One of a type is known already.
    pub fn confirm(&mut self, guess: &Decl) -> Option<Decl> {
        if guess.kind.namespace() == Namespace::Type && self.token.span.start == guess.span.start {
            self.resume_at(guess.span.end);
            return Some(*guess);
        }
        let (Some(decl), None) = self.declaration() else { return None };
        (decl.span.start == guess.span.start).then_some(decl)
    }

    /// The block or data at `start`, without its body or its contents, and the bytes read to find it. Those include the
    /// next token, which may be a long string.
    pub fn heading_at(&mut self, start: u32) -> Option<(Decl, usize)> {
        self.manner = Manner::Headings;
        self.resume_at(start);
        let (decl, None) = self.declaration() else { return None };
        Some((decl?, (self.token.span.end - start) as usize))
    }

    /// Each name that has been read, in the order of their symbols.
    pub fn distinct_names(&self) -> impl Iterator<Item = &'s [u8]> {
        self.symbols.spans().iter().map(|span| &self.source.text().as_bytes()[span.range()])
    }
}
