//! Parses patterns.

use stal_syntax::Span;

use super::ast::{Constant, Modes, Path, Pattern, PatternKind};
use super::lexer::Kind;
use super::parser::{Parser, unsupported};
use crate::Compiled;

fn cons<'a>(head: Pattern<'a>, tail: Pattern<'a>) -> Pattern<'a> {
    let span = head.span.to(tail.span);
    let pair = Pattern { kind: PatternKind::Tuple(vec![head, tail]), span };
    Pattern { kind: PatternKind::Construct(Path::plain("::", span), Some(Box::new(pair))), span }
}

impl<'a> Parser<'a> {
    fn pattern_since(&self, start: Span, kind: PatternKind<'a>) -> Pattern<'a> {
        Pattern { kind, span: self.since(start) }
    }

    pub fn pattern(&mut self) -> Compiled<Pattern<'a>> {
        self.nested(|parser| {
            let (start, mut pattern) = (parser.here(), parser.constructed_pattern()?);
            loop {
                pattern = parser.alternatives_from(pattern)?;
                if !parser.eat("as") {
                    return Ok(pattern);
                }
                parser.deepen()?;
                let kind = PatternKind::Alias(Box::new(pattern), parser.value_name()?);
                pattern = parser.pattern_since(start, kind);
            }
        })
    }

    /// The rest of a pattern without `as`, of which `first` has been read.
    fn alternatives_from(&mut self, first: Pattern<'a>) -> Compiled<Pattern<'a>> {
        let parts =
            |parser: &mut Self, first| parser.joined(",", first, Self::conses_from, PatternKind::Tuple);
        self.joined("|", first, parts, PatternKind::Or)
    }

    fn joined(
        &mut self,
        separator: &str,
        first: Pattern<'a>,
        complete: impl Fn(&mut Self, Pattern<'a>) -> Compiled<Pattern<'a>>,
        kind: fn(Vec<Pattern<'a>>) -> PatternKind<'a>,
    ) -> Compiled<Pattern<'a>> {
        let (start, mut all) = (first.span, vec![complete(self, first)?]);
        while self.eat(separator) {
            let next = self.constructed_pattern()?;
            all.push(complete(self, next)?);
        }
        Ok(if all.len() == 1 { all.remove(0) } else { self.pattern_since(start, kind(all)) })
    }

    fn conses_from(&mut self, head: Pattern<'a>) -> Compiled<Pattern<'a>> {
        if !self.eat("::") {
            return Ok(head);
        }
        let next = self.constructed_pattern()?;
        Ok(cons(head, self.nested(|parser| parser.conses_from(next))?))
    }

    fn constructed_pattern(&mut self) -> Compiled<Pattern<'a>> {
        let start = self.here();
        let kind = if self.eat("exception") {
            PatternKind::Exception(Box::new(self.nested(Self::constructed_pattern)?))
        } else if *self.kind() == Kind::Upper {
            let path = self.path(&Kind::Upper, "a constructor")?;
            let argument = self.at_simple_pattern().then(|| self.nested(Self::constructed_pattern));
            PatternKind::Construct(path, argument.transpose()?.map(Box::new))
        } else {
            return self.simple_pattern();
        };
        Ok(self.pattern_since(start, kind))
    }

    pub fn at_simple_pattern(&self) -> bool {
        matches!(self.kind(), Kind::Lower | Kind::Upper | Kind::Constant(_))
            || matches!(self.fixed(), "_" | "(" | "[" | "[|" | "{" | "true" | "false" | "-" | "+")
    }

    pub fn simple_pattern(&mut self) -> Compiled<Pattern<'a>> {
        let start = self.here();
        let kind = match (self.signed_constant(), self.fixed()) {
            (Some(Constant::Char(low)), "..") if self.eat("..") => match self.signed_constant() {
                Some(Constant::Char(high)) => PatternKind::Range(low.min(high), low.max(high)),
                _ => return Err(self.expected("a character")),
            },
            (Some(constant), _) => PatternKind::Constant(constant),
            _ if self.at_value_name() => PatternKind::Variable(self.value_name()?),
            _ if *self.kind() == Kind::Upper => {
                PatternKind::Construct(self.path(&Kind::Upper, "a constructor")?, None)
            }
            (_, "true" | "false") => PatternKind::Construct(Path::plain(self.advance().text, start), None),
            _ if self.eat("_") => PatternKind::Any,
            _ if self.eat("(") => self.bracketed_pattern(start)?,
            _ if self.eat("[|") => PatternKind::Array(self.listed("|]", start, Self::pattern)?),
            _ if self.eat("[") => {
                // Each element is a level of the pattern.
                let element = |parser: &mut Self| parser.deepen().and_then(|()| parser.pattern());
                let elements = self.nested(|parser| parser.listed("]", start, element))?;
                let empty = self.pattern_since(start, PatternKind::Construct(Path::plain("[]", start), None));
                elements.into_iter().rfold(empty, |tail, head| cons(head, tail)).kind
            }
            _ if self.fixed_at(1) != "}" && self.eat("{") => {
                let fields = self.listed("}", start, Self::field_pattern)?;
                PatternKind::Record(fields.into_iter().flatten().collect())
            }
            _ => return Err(self.expected("a pattern")),
        };
        Ok(self.pattern_since(start, kind))
    }

    fn bracketed_pattern(&mut self, start: Span) -> Compiled<PatternKind<'a>> {
        if self.eat(")") {
            return Ok(PatternKind::Construct(Path::plain("()", self.since(start)), None));
        }
        if self.fixed() == "type" {
            return Err(unsupported("locally abstract types", self.here()));
        }
        let (prefix, pattern) = (self.local_prefix(), self.pattern()?);
        let pattern = self.annotated_pattern(pattern, prefix)?;
        self.close(")", start).map(|()| pattern.kind)
    }

    /// `pattern` with any modes and type that follow it.
    pub fn annotated_pattern(&mut self, mut pattern: Pattern<'a>, prefix: Modes) -> Compiled<Pattern<'a>> {
        let (span, mut modes) = (pattern.span, prefix.or(self.modes("@")?));
        if self.eat(":") {
            let (ty, on_type) = self.moded_type()?;
            (pattern, modes) =
                (Pattern { kind: PatternKind::Typed(Box::new(pattern), ty), span }, modes.or(on_type));
        }
        Ok(if modes.is_empty() {
            pattern
        } else {
            Pattern { kind: PatternKind::Moded(Box::new(pattern), modes), span }
        })
    }

    /// A field, or `None` for `_`.
    fn field_pattern(&mut self) -> Compiled<Option<(Path<'a>, Pattern<'a>)>> {
        if self.eat("_") {
            return Ok(None);
        }
        let path = self.path(&Kind::Lower, "the name of a field")?;
        let ty = self.eat(":").then(|| self.ty()).transpose()?;
        let pun = Pattern { kind: PatternKind::Variable(path.name), span: path.name.span };
        let pattern = if self.eat("=") { self.pattern()? } else { pun };
        let typed = |pattern: Pattern<'a>, ty| Pattern {
            span: pattern.span,
            kind: PatternKind::Typed(Box::new(pattern), ty),
        };
        Ok(Some((path, ty.into_iter().fold(pattern, typed))))
    }
}
