//! The grammar, as recursive descent with one token of lookahead. This file has what every rule uses.

mod decls;
mod headings;
mod instrs;
mod locs;
mod repeats;
mod types;
mod values;

pub(crate) use decls::declaration_starts_at;

use crate::ast::{Decl, Name, Part, Stored};
use crate::lexer::{Kind, Lexer, Token};
use crate::limits::{Limit, NESTING};
use crate::literals::Flaw;
use crate::names::Symbols;
use crate::table::{Id, List};
use crate::text::quoted;
use crate::work::descend;
use crate::{Code, Diagnostic, Source, Span};

type Result<T> = std::result::Result<T, Box<Diagnostic>>;

/// A run of declarations, with symbols of its own.
pub(crate) struct Parsed {
    pub part: Part,
    pub decls: Vec<Decl>,
    pub symbols: Symbols,
    pub diagnostics: Vec<Diagnostic>,
    /// Where the first token after the last declaration starts.
    pub end: usize,
}

/// What becomes of a block that has a syntax error.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Manner {
    /// It has no body.
    Strict,
    /// Lines that do not parse are left out, and a missing end is made up.
    Lenient,
    /// The bodies of blocks and the contents of data are not read at all.
    Headings,
}

pub(crate) struct Parser<'s> {
    source: &'s Source,
    lexer: Lexer<'s>,
    token: Token,
    previous_end: u32,
    nesting: u32,
    manner: Manner,
    /// That of the last `#loc` of the current declaration.
    path: Option<List<u8>>,
    repeats: repeats::Repeats<'s>,
    part: Part,
    symbols: Symbols,
    decls: Vec<Decl>,
    diagnostics: Vec<Diagnostic>,
}

impl<'s> Parser<'s> {
    /// Parses the declarations that start from `start` and before `end`.
    pub fn parse_part(source: &'s Source, start: usize, end: usize, manner: Manner) -> Parsed {
        let mut parser = Self::for_part(source, start, end, manner);
        parser.declarations_before(end);
        parser.finish()
    }

    /// A parser at `start`, with room for the text up to `end`.
    pub fn for_part(source: &'s Source, start: usize, end: usize, manner: Manner) -> Self {
        let mut lexer = Lexer::new(source, start);
        let (token, mut part) = (lexer.next(), Part::default());
        let bytes = end.saturating_sub(start);
        part.instrs.reserve(bytes / 16);
        part.names.reserve(bytes / 16);
        part.types.reserve(bytes.min(1 << 20) / 24);
        Self {
            source,
            lexer,
            token,
            previous_end: 0,
            nesting: 0,
            manner,
            path: None,
            repeats: repeats::Repeats::for_bytes(bytes),
            part,
            symbols: Symbols::with_capacity(bytes.min(1 << 20) / 80),
            decls: Vec::new(),
            diagnostics: Vec::new(),
        }
    }

    fn declarations_before(&mut self, end: usize) {
        while self.position() < end {
            let (decl, error) = self.declaration();
            self.decls.extend(decl);
            self.diagnostics.extend(error.map(|error| *error));
        }
    }

    /// Where the next token starts.
    pub fn position(&self) -> usize {
        self.token.span.start as usize
    }

    pub fn finish(self) -> Parsed {
        let (end, Self { part, decls, symbols, diagnostics, .. }) = (self.position(), self);
        Parsed { part, decls, symbols, diagnostics, end }
    }

    #[inline(always)]
    fn advance(&mut self) {
        self.previous_end = self.token.span.end;
        self.token = self.lexer.next();
    }

    /// Reads on from this offset of the text, which may be an earlier one.
    fn resume_at(&mut self, offset: u32) {
        self.lexer = Lexer::new(self.source, offset as usize);
        self.token.span.end = offset;
        self.advance();
    }

    #[inline(always)]
    fn at(&self, kind: Kind) -> bool {
        self.token.kind == kind
    }

    #[inline(always)]
    fn at_name(&self) -> bool {
        matches!(self.token.kind, Kind::Name | Kind::QuotedName)
    }

    #[inline(always)]
    fn eat(&mut self, kind: Kind) -> bool {
        let found = self.at(kind);
        if found {
            self.advance();
        }
        found
    }

    #[inline(always)]
    fn expect(&mut self, kind: Kind) -> Result<()> {
        if self.eat(kind) { Ok(()) } else { Err(self.expected(spelling(kind))) }
    }

    /// The kind of the token after the current one.
    fn peek(&self) -> Kind {
        self.lexer.clone().next().kind
    }

    fn is_unindented(&self) -> bool {
        matches!(self.source.text().as_bytes()[..self.token.span.start as usize], [] | [.., b'\n' | b'\r'])
    }

    fn starts_line(&self) -> bool {
        let gap = &self.source.text().as_bytes()[self.previous_end as usize..self.token.span.start as usize];
        gap.iter().any(|byte| matches!(byte, b'\n' | b'\r'))
    }

    fn token_text(&self) -> &'s str {
        &self.source.text()[self.token.span.range()]
    }

    /// From `start` to the end of the last token read.
    fn span_from(&self, start: Span) -> Span {
        Span { start: start.start, end: self.previous_end.max(start.end) }
    }

    #[inline(always)]
    fn add<T: Stored>(&mut self, item: T) -> Id<T> {
        T::table(&mut self.part).push(item)
    }

    #[inline]
    fn name(&mut self, what: &str) -> Result<Id<Name>> {
        let span = self.token.span;
        let text = match self.token.kind {
            Kind::Name => span,
            Kind::QuotedName => Span { start: span.start + 1, end: span.end - 1 },
            _ => return Err(self.expected_name(what)),
        };
        let symbol = self.symbols.intern(self.source.text().as_bytes(), text);
        self.advance();
        Ok(self.add(Name { symbol, span, local: 0 }))
    }

    /// `open item,* close`
    #[inline]
    fn list<T: Stored>(
        &mut self,
        brackets: (Kind, Kind),
        mut item: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result<List<T>> {
        self.list_of_pending(brackets, |parser| {
            item(parser).map(|item| T::table(&mut parser.part).push_pending(item))
        })
    }

    /// The same, where `item` puts each in its table.
    #[inline]
    fn list_of_pending<T: Stored>(
        &mut self,
        (open, close): (Kind, Kind),
        mut item: impl FnMut(&mut Self) -> Result<()>,
    ) -> Result<List<T>> {
        let opener = self.token.span;
        self.expect(open)?;
        let opened = T::table(&mut self.part).open_list();
        while !self.eat(close) {
            item(self)?;
            if !self.eat(Kind::Comma) && !self.at(close) {
                return Err(self.unclosed(opener, close));
            }
        }
        Ok(T::table(&mut self.part).close_list(opened))
    }

    /// Runs a rule that is one level of nesting further in.
    #[inline(always)]
    fn nested<T>(&mut self, rule: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let outer = self.nesting;
        self.deepen()?;
        let result = descend(outer, || rule(self));
        self.nesting = outer;
        result
    }

    /// Counts a level of nesting until the enclosing [`Self::nested`] ends.
    #[inline(always)]
    fn deepen(&mut self) -> Result<()> {
        // The innermost type or value is no bracket, and neither is the value that a type stands in.
        if self.nesting >= NESTING + 2 {
            return Err(Limit::Nesting.at(self.token.span).into());
        }
        self.nesting += 1;
        Ok(())
    }

    #[cold]
    fn unclosed(&self, opener: Span, close: Kind) -> Box<Diagnostic> {
        let error = self.expected(&format!("`,` or {}", spelling(close)));
        if error.code == Code::Syntax { error.related(opener, "the list starts here").into() } else { error }
    }

    #[cold]
    fn expected_name(&self, what: &str) -> Box<Diagnostic> {
        let (error, text) = (self.expected(what), self.token_text());
        if error.code != Code::Syntax
            || !text.starts_with(|first: char| first.is_alphabetic() || first == '_')
        {
            return error;
        }
        error.help(format!("{text} is reserved; to use it as a name, put it in backquotes")).into()
    }

    /// The error for a current token that is not `what`.
    #[cold]
    fn expected(&self, what: &str) -> Box<Diagnostic> {
        let (span, found) = match self.token.kind {
            Kind::Flawed(flaw) => return self.flawed(flaw).into(),
            Kind::End => {
                (Span { start: self.previous_end, end: self.previous_end }, "the end of the file".into())
            }
            _ => (self.token.span, quoted(self.token_text())),
        };
        let error = Diagnostic::new(Code::Syntax, span, format!("expected {what}, found {found}"));
        error.detail(format!("expected {what}")).into()
    }

    fn flawed(&self, flaw: Flaw) -> Diagnostic {
        let text = quoted(self.token_text());
        let error = |code, message: &str| Diagnostic::new(code, self.token.span, message);
        let literal = |message: &str| error(Code::BadLiteral, message);
        match flaw {
            Flaw::Encoding => error(Code::Encoding, "this text is neither UTF-8 nor UTF-16")
                .help("save the file as UTF-8; in a string, write a raw byte as `\\xHH`"),
            Flaw::StrayCharacter => error(Code::StrayCharacter, &format!("unexpected character {text}")),
            Flaw::MalformedNumber => literal(&format!("{text} is not a number")),
            Flaw::IntegerRange => literal(&format!("{text} does not fit in 64 bits"))
                .note("integers run from -9223372036854775808 to 18446744073709551615"),
            Flaw::FloatRange => literal(&format!("{text} is too large for a float")),
            Flaw::OpenString => literal("this string does not end on its line"),
            Flaw::Escape => literal("unknown escape").note(r#"strings know \n \t \r \0 \\ \" and \xHH"#),
            Flaw::OpenName => literal("this backquoted name does not end on its line"),
            Flaw::EmptyName => literal("a name cannot be empty"),
        }
    }
}

const PARENS: (Kind, Kind) = (Kind::OpenParen, Kind::CloseParen);
const BRACKETS: (Kind, Kind) = (Kind::OpenBracket, Kind::CloseBracket);
const BRACES: (Kind, Kind) = (Kind::OpenBrace, Kind::CloseBrace);
const ANGLES: (Kind, Kind) = (Kind::OpenAngle, Kind::CloseAngle);

fn spelling(kind: Kind) -> &'static str {
    match kind {
        Kind::Colon => "`:`",
        Kind::Comma => "`,`",
        Kind::Dot => "`.`",
        Kind::Equals => "`=`",
        Kind::As => "`as`",
        Kind::OpenParen => "`(`",
        Kind::CloseParen => "`)`",
        Kind::OpenBracket => "`[`",
        Kind::CloseBracket => "`]`",
        Kind::OpenBrace => "`{`",
        Kind::CloseBrace => "`}`",
        Kind::OpenAngle => "`<`",
        Kind::CloseAngle => "`>`",
        _ => "something else",
    }
}
