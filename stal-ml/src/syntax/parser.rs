//! What the parts of the parser share: the tokens, names, modes and errors.

use stal_syntax::text::quoted;
use stal_syntax::{Code, Diagnostic, Span};

use super::ast::{Constant, Locality, Modes, Name, Path};
use super::expressions::is_operator;
use super::lexer::{Kind, Token};
use crate::Compiled;
use crate::limits::{Limit, NESTING};

/// The error for a part of OCaml, named in the plural, that the subset lacks.
pub fn unsupported(what: &str, span: Span) -> Box<Diagnostic> {
    Diagnostic::new(
        Code::MlUnsupported,
        span,
        format!("{what} are outside the subset of OCaml that `stal` compiles"),
    )
    .into()
}

/// What a token is for, if its only use is outside the subset.
fn foreign_feature(token: &str) -> Option<&'static str> {
    Some(match token {
        "functor" => "functors",
        "sig" | "val" => "signatures",
        "module" => "local and first-class modules",
        "object" | "class" | "new" | "method" | "inherit" | "initializer" | "virtual" | "#" => {
            "objects and classes"
        }
        "lazy" => "lazy values",
        "`" => "polymorphic variants",
        "~" | "?" => "labelled and optional arguments",
        "[%" => "extension nodes",
        ":>" => "coercions",
        "constraint" => "type constraints",
        "private" => "private types",
        _ => return None,
    })
}

pub struct Parser<'a> {
    tokens: Vec<Token<'a>>,
    at: usize,
    pub depth: u32,
}

impl<'a> Parser<'a> {
    pub fn new(tokens: Vec<Token<'a>>) -> Self {
        Self { tokens, at: 0, depth: 0 }
    }

    pub fn ahead(&self, count: usize) -> &Token<'a> {
        &self.tokens[(self.at + count).min(self.tokens.len() - 1)]
    }

    pub fn kind(&self) -> &Kind {
        &self.ahead(0).kind
    }

    /// The keyword or symbol that is `count` tokens on, or "" if it is neither.
    pub fn fixed_at(&self, count: usize) -> &'a str {
        let token = self.ahead(count);
        if token.kind == Kind::Fixed { token.text } else { "" }
    }

    pub fn fixed(&self) -> &'a str {
        self.fixed_at(0)
    }

    pub fn here(&self) -> Span {
        self.ahead(0).span
    }

    /// From `start` to the last token read.
    pub fn since(&self, start: Span) -> Span {
        start.to(self.tokens[self.at.saturating_sub(1)].span)
    }

    pub fn advance(&mut self) -> Name<'a> {
        let Token { text, span, .. } = *self.ahead(0);
        self.at = (self.at + 1).min(self.tokens.len() - 1);
        Name { text, span }
    }

    pub fn eat(&mut self, fixed: &str) -> bool {
        let is_next = self.fixed() == fixed;
        self.at += usize::from(is_next);
        is_next
    }

    pub fn expect(&mut self, fixed: &str) -> Compiled<()> {
        if self.eat(fixed) { Ok(()) } else { Err(self.expected(&quoted(fixed))) }
    }

    /// Reads the token that closes what began at `opening`.
    pub fn close(&mut self, fixed: &str, opening: Span) -> Compiled<()> {
        self.expect(fixed).map_err(|error| error.related(opening, "for this").into())
    }

    pub fn expected(&self, what: &str) -> Box<Diagnostic> {
        match (self.tokens[self.at.saturating_sub(1)].text, self.fixed()) {
            ("(", "::") => return unsupported("prefix uses of `::`", self.here()),
            ("(", ".") => return unsupported("indexing operators", self.here()),
            (".", "(" | "[" | "[|" | "{") => return unsupported("local opens in patterns", self.here()),
            _ => {}
        }
        if let Some(feature) = foreign_feature(self.fixed()) {
            return unsupported(feature, self.here())
                .detail(format!("OCaml keeps {} for them", quoted(self.fixed())))
                .into();
        }
        let (found, span) = match self.kind() {
            Kind::End => ("the end of the file".into(), self.tokens[self.at.saturating_sub(1)].span),
            _ => (quoted(self.ahead(0).text), self.here()),
        };
        let error = Diagnostic::new(Code::MlSyntax, span, format!("expected {what}, and found {found}"));
        let help = (self.fixed() == "else")
            .then_some("`;` ends an `if`: put `begin` and `end` around the steps after `then`");
        help.into_iter().fold(error, Diagnostic::help).into()
    }

    /// Counts one more level of the tree. The caller puts `depth` back.
    pub fn deepen(&mut self) -> Compiled<()> {
        self.depth += 1;
        if self.depth > NESTING { Err(Limit::Nesting.at(self.here())) } else { Ok(()) }
    }

    pub fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Compiled<T>) -> Compiled<T> {
        let depth = self.depth;
        self.deepen()?;
        let parsed = parse(self);
        self.depth = depth;
        parsed
    }

    /// One or more, with `separator` between them.
    pub fn separated<T>(
        &mut self,
        separator: &str,
        mut each: impl FnMut(&mut Self) -> Compiled<T>,
    ) -> Compiled<Vec<T>> {
        let mut all = vec![each(self)?];
        while self.eat(separator) {
            all.push(each(self)?);
        }
        Ok(all)
    }

    /// Any number, with `;` between them and perhaps after, up to the closing token.
    pub fn listed<T>(
        &mut self,
        closing: &str,
        opening: Span,
        mut each: impl FnMut(&mut Self) -> Compiled<T>,
    ) -> Compiled<Vec<T>> {
        let mut all = Vec::new();
        while self.fixed() != closing {
            all.push(each(self)?);
            if !self.eat(";") {
                break;
            }
        }
        self.close(closing, opening).map(|()| all)
    }

    pub fn name(&mut self, kind: &Kind, what: &str) -> Compiled<Name<'a>> {
        if self.kind() == kind { Ok(self.advance()) } else { Err(self.expected(what)) }
    }

    /// Whether a value's name is next: a word, or an operator in brackets.
    pub fn at_value_name(&self) -> bool {
        *self.kind() == Kind::Lower
            || self.fixed() == "(" && is_operator(self.fixed_at(1)) && self.fixed_at(2) == ")"
    }

    pub fn value_name(&mut self) -> Compiled<Name<'a>> {
        let start = self.here();
        if self.at_value_name() && self.eat("(") {
            let text = self.advance().text;
            self.advance();
            return Ok(Name { text, span: self.since(start) });
        }
        self.name(&Kind::Lower, "a name")
    }

    /// Any `A.B.` before a name.
    pub fn modules(&mut self) -> Vec<Name<'a>> {
        let mut modules = Vec::new();
        while *self.kind() == Kind::Upper && self.fixed_at(1) == "." {
            modules.push(self.advance());
            self.advance();
        }
        modules
    }

    pub fn path(&mut self, kind: &Kind, what: &str) -> Compiled<Path<'a>> {
        Ok(Path { modules: self.modules(), name: self.name(kind, what)? })
    }

    /// A literal, with any sign before it if it is a number.
    pub fn signed_constant(&mut self) -> Option<Constant> {
        let sign = self.fixed();
        let constant = match (sign, self.kind(), &self.ahead(1).kind) {
            (_, Kind::Constant(constant), _) => constant.clone(),
            ("-", _, Kind::Constant(Constant::Int(int))) => Constant::Int(int.wrapping_neg()),
            ("-" | "-.", _, Kind::Constant(Constant::Float(float))) => Constant::Float(-float),
            ("+", _, Kind::Constant(number @ (Constant::Int(_) | Constant::Float(_)))) => number.clone(),
            _ => return None,
        };
        self.at += if sign.is_empty() { 1 } else { 2 };
        Some(constant)
    }

    /// `@ local`, or the same after another `marker`, if that is next.
    pub fn modes(&mut self, marker: &str) -> Compiled<Modes> {
        let (start, mut modes) = (self.here(), Modes::default());
        if !self.eat(marker) {
            return Ok(modes);
        }
        loop {
            let locality = match self.ahead(0).text {
                "local" => Locality::Local,
                "global" => Locality::Global,
                "unique" | "aliased" | "once" | "many" => {
                    return Err(unsupported("the modes of uniqueness and affinity", self.here()));
                }
                _ if modes.is_empty() => return Err(self.expected("`local` or `global`")),
                _ => return Ok(modes),
            };
            self.advance();
            modes.locality = Some((locality, self.since(start)));
        }
    }

    /// `local_`, if that is next.
    pub fn local_prefix(&mut self) -> Modes {
        let span = self.here();
        if self.eat("local_") { Modes::local(span) } else { Modes::default() }
    }
}
