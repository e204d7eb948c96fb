//! Declarations, and finding the next one after an error.

use super::locs::skip_locs;
use super::{BRACES, Manner, PARENS, Parser, Result};
use crate::ast::{Binder, CSignature, CType, Case, Contents, Decl, DeclKind, Name, Namespace, Object, Type};
use crate::lexer::{Kind, Lexer};
use crate::limits::{CEXPORT_ARGUMENTS, EXTERN_ARGUMENTS, Limit, VARIANT_CASES};
use crate::table::{Id, List};
use crate::{Diagnostic, Source};

/// Where the first token from `offset` on starts, if it looks like the start of a declaration.
pub(crate) fn declaration_starts_at(source: &Source, offset: usize) -> Option<usize> {
    let mut lexer = Lexer::new(source, offset);
    let start = lexer.next();
    // A `#loc` without a path belongs to the block before.
    if start.kind == Kind::Loc && lexer.clone().next().kind != Kind::String {
        return None;
    }
    let first = skip_locs(start, &mut lexer);
    if !matches!(first.kind, Kind::Name | Kind::QuotedName) {
        return None;
    }
    let starts = match (&source.text()[first.span.range()], lexer.next().kind) {
        (_, Kind::Colon) => matches!(lexer.next().kind, Kind::Code | Kind::Data),
        (word, Kind::Name | Kind::QuotedName) => match (word, lexer.next().kind) {
            ("type", Kind::Equals | Kind::OpenParen)
            | ("variant", Kind::OpenBrace | Kind::OpenParen)
            | ("import" | "extern", Kind::Colon)
            | ("cexport", Kind::Equals) => true,
            ("export", next) => next != Kind::Colon,
            _ => false,
        },
        _ => false,
    };
    starts.then_some(start.span.start as usize)
}

/// The name space of the declaration that starts with `word`, if one does.
pub(super) fn declared_namespace(word: &str) -> Option<Namespace> {
    match word {
        "type" | "variant" => Some(Namespace::Type),
        "import" => Some(Namespace::Label),
        "export" => Some(Namespace::Export),
        "extern" | "cexport" => Some(Namespace::CFunction),
        _ => None,
    }
}

impl Parser<'_> {
    /// Reads one declaration. After an error, it gives what is known of it and moves on to the next one.
    pub(super) fn declaration(&mut self) -> (Option<Decl>, Option<Box<Diagnostic>>) {
        let (mut start, first_name, first_loc) =
            (self.token.span, self.part.names.next_id(), self.part.locs.next_id());
        let mut known = None;
        self.path = None;
        let error = self
            .locs()
            .and_then(|()| {
                start = self.token.span;
                if self.at(Kind::End) { Ok(()) } else { self.declaration_into(&mut known) }
            })
            .err();
        if error.is_some() {
            self.recover(known.map_or(start.end, |(name, _)| self.part[name].span.end));
        }
        let (span, names, locs) =
            (self.span_from(start), self.part.names.since(first_name), self.part.locs.since(first_loc));
        self.part.locs[locs].iter_mut().for_each(|loc| loc.end = span.end);
        (known.map(|(name, kind)| Decl { name, kind, span, names, part: 0 }), error)
    }

    /// The failed rule may have read into the next declaration, so the search starts again from `offset`.
    fn recover(&mut self, offset: u32) {
        self.resume_at(offset);
        let mut open_brackets = 0u32;
        while !self.at(Kind::End) && !self.can_resume(open_brackets > 0) {
            match self.token.kind {
                Kind::OpenBrace | Kind::OpenBracket | Kind::OpenParen => open_brackets += 1,
                Kind::CloseBrace | Kind::CloseBracket | Kind::CloseParen => {
                    open_brackets = open_brackets.saturating_sub(1)
                }
                _ => {}
            }
            self.advance();
        }
    }

    /// Layout means nothing to the grammar, but after an error it is the best sign of what was meant.
    fn can_resume(&self, is_in_brackets: bool) -> bool {
        let starts = || declaration_starts_at(self.source, self.token.span.start as usize).is_some();
        if self.is_unindented() {
            let names_something = || matches!(self.peek(), Kind::Name | Kind::QuotedName);
            return starts() || declared_namespace(self.token_text()).is_some() && names_something();
        }
        !is_in_brackets && starts() && (self.token_text() != "export" || self.starts_line())
    }

    /// Updates `known` each time that more of the declaration has parsed.
    fn declaration_into(&mut self, known: &mut Option<(Id<Name>, DeclKind)>) -> Result<()> {
        if self.at_name() && self.lexer.colon_is_next() {
            return self.labelled(known);
        }
        let word = self.token_text();
        let namespace = declared_namespace(word).ok_or_else(|| self.expected_declaration())?;
        self.advance();
        let name = self.name("a name")?;
        *known = Some((name, DeclKind::Broken(namespace)));
        let kind = match word {
            "type" => {
                let parameters = self.parameters()?;
                self.expect(Kind::Equals)?;
                DeclKind::Abbreviation { parameters, body: self.boxed_type()? }
            }
            "variant" => DeclKind::Variant { parameters: self.parameters()?, cases: self.cases()? },
            "import" => {
                self.expect(Kind::Colon)?;
                DeclKind::Import(self.boxed_type()?)
            }
            "extern" => DeclKind::Extern(self.c_signature(EXTERN_ARGUMENTS)?),
            "cexport" => {
                self.expect(Kind::Equals)?;
                DeclKind::CExport {
                    label: self.name("a label")?,
                    signature: self.c_signature(CEXPORT_ARGUMENTS)?,
                }
            }
            _ => DeclKind::Export,
        };
        *known = Some((name, kind));
        Ok(())
    }

    #[cold]
    fn expected_declaration(&self) -> Box<Diagnostic> {
        if self.lexer.colon_is_next() {
            self.expected_name("a label")
        } else {
            self.expected("a declaration")
        }
    }

    /// A block, or static data.
    fn labelled(&mut self, known: &mut Option<(Id<Name>, DeclKind)>) -> Result<()> {
        let header = self.token.span;
        let name = self.name("a label")?;
        self.advance();
        *known = Some((name, DeclKind::Broken(Namespace::Label)));
        if self.eat(Kind::Data) {
            let object = match self.manner {
                Manner::Headings => {
                    Object { ty: self.atom()?, case: None, contents: Contents::Each(List::EMPTY) }
                }
                _ => self.object()?,
            };
            *known = Some((name, DeclKind::Data(self.add(object))));
            return Ok(());
        }
        if !self.at(Kind::Code) {
            return Err(self.expected("`code` or `data`"));
        }
        let ty = self.heading()?;
        *known = Some((name, DeclKind::Block { ty, body: None }));
        if self.manner != Manner::Headings {
            self.eat(Kind::Dot);
            *known = Some((name, DeclKind::Block { ty, body: Some(self.body(header)?) }));
        }
        Ok(())
    }

    fn parameters(&mut self) -> Result<List<Binder>> {
        if self.at(Kind::OpenParen) { self.list(PARENS, Self::binder) } else { Ok(List::EMPTY) }
    }

    fn cases(&mut self) -> Result<List<Case>> {
        let start = self.token.span;
        let cases = self.list(BRACES, |parser| {
            let name = parser.name("a case")?;
            let tuple = if parser.eat(Kind::Colon) { Some(parser.case_tuple()?) } else { None };
            Ok(Case { name, tuple })
        })?;
        match cases.len() {
            0 => {
                Err(Diagnostic::new(crate::Code::Syntax, self.span_from(start), "a variant needs a case")
                    .into())
            }
            1..=VARIANT_CASES => Ok(cases),
            _ => Err(Limit::VariantCases.at(start).into()),
        }
    }

    fn case_tuple(&mut self) -> Result<Type> {
        if self.at(Kind::OpenAngle) { self.atom() } else { Err(self.expected("a tuple, `<…>`")) }
    }

    /// `':' '(' c-type,* ')' ('->' c-type)?`
    fn c_signature(&mut self, most_parameters: usize) -> Result<CSignature> {
        self.expect(Kind::Colon)?;
        let start = self.token.span;
        let parameters = self.list(PARENS, |parser| {
            if parser.eat(Kind::Bytes) {
                Ok(CType::Bytes)
            } else {
                parser.c_number("`int`, `float` or `bytes`")
            }
        })?;
        if parameters.len() > most_parameters {
            return Err(Limit::CArguments.at(start).into());
        }
        let result = if self.eat(Kind::Arrow) { Some(self.c_number("`int` or `float`")?) } else { None };
        Ok(CSignature { parameters, result })
    }

    fn c_number(&mut self, what: &str) -> Result<CType> {
        if self.eat(Kind::Int) {
            Ok(CType::Int)
        } else if self.eat(Kind::Float) {
            Ok(CType::Float)
        } else {
            Err(self.expected(what))
        }
    }
}
