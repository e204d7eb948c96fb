//! Parses expressions, by OCaml's table of precedence.

use stal_syntax::{Code, Diagnostic, Span};

use super::ast::{Bindings, Case, Expr, ExprKind, Modes, Name, Path, Pattern, PatternKind};
use super::lexer::Kind;
use super::parser::{Parser, unsupported};
use crate::Compiled;

/// From the loosest to the tightest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Assign,
    Comma,
    Or,
    And,
    Compare,
    Append,
    Cons,
    Sum,
    Product,
    Power,
    Sign,
}

/// The level of an infix operator, and the level of its right operand.
fn infix(operator: &str) -> Option<(Level, Level)> {
    use Level::*;
    Some(match (operator, operator.as_bytes()) {
        (":=" | "<-", _) => (Assign, Assign),
        (",", _) => (Comma, Or),
        ("||" | "or", _) => (Or, Or),
        ("&&" | "&", _) => (And, And),
        ("::", _) => (Cons, Sum),
        ("|" | "|]" | "->", _) => return None,
        ("!=", _) | (_, [b'=' | b'<' | b'>' | b'|' | b'&' | b'$', ..]) => (Compare, Append),
        (_, [b'@' | b'^', ..]) => (Append, Append),
        (_, [b'+' | b'-', ..]) => (Sum, Product),
        ("lsl" | "lsr" | "asr", _) | (_, [b'*', b'*', ..]) => (Power, Power),
        ("mod" | "land" | "lor" | "lxor", _) | (_, [b'*' | b'/' | b'%', ..]) => (Product, Power),
        _ => return None,
    })
}

fn is_prefix(operator: &str) -> bool {
    operator != "!=" && matches!(operator.as_bytes(), [b'!', ..] | [b'~' | b'?', _, ..])
}

/// Whether this, in brackets, is the name of a value.
pub fn is_operator(text: &str) -> bool {
    is_prefix(text) || infix(text).is_some() && !matches!(text, "," | "::" | "<-")
}

fn applied<'a>(operator: Name<'a>, arguments: Vec<Expr<'a>>) -> ExprKind<'a> {
    let function =
        Expr { kind: ExprKind::Variable(Path::plain(operator.text, operator.span)), span: operator.span };
    ExprKind::Apply { function: Box::new(function), arguments, nontail: false }
}

fn around<'a>(inner: Expr<'a>, kind: impl FnOnce(Box<Expr<'a>>) -> ExprKind<'a>) -> Expr<'a> {
    Expr { span: inner.span, kind: kind(Box::new(inner)) }
}

impl<'a> Parser<'a> {
    fn expr_since(&self, start: Span, kind: ExprKind<'a>) -> Expr<'a> {
        Expr { kind, span: self.since(start) }
    }

    /// Expressions with `;` between them.
    pub fn sequence(&mut self) -> Compiled<Expr<'a>> {
        let (start, mut all) = (self.here(), vec![self.expr()?]);
        while self.eat(";") && self.at_expr() {
            all.push(self.expr()?);
        }
        Ok(if all.len() == 1 { all.remove(0) } else { self.expr_since(start, ExprKind::Sequence(all)) })
    }

    fn boxed_sequence(&mut self) -> Compiled<Box<Expr<'a>>> {
        self.sequence().map(Box::new)
    }

    fn at_expr(&self) -> bool {
        self.at_simple_expr()
            || matches!(
                self.fixed(),
                "let" | "match" | "try" | "fun" | "function" | "if" | "for" | "while" | "assert"
            )
            || matches!(self.fixed(), "-" | "-." | "+" | "+." | "local_" | "stack_" | "exclave" | "exclave_")
    }

    fn at_simple_expr(&self) -> bool {
        matches!(self.kind(), Kind::Lower | Kind::Upper | Kind::Constant(_))
            || matches!(self.fixed(), "(" | "[" | "[|" | "{" | "begin" | "true" | "false")
            || is_prefix(self.fixed())
    }

    fn expr(&mut self) -> Compiled<Expr<'a>> {
        self.binary(Level::Assign)
    }

    fn binary(&mut self, loosest: Level) -> Compiled<Expr<'a>> {
        self.nested(|parser| {
            let (start, mut left) = (parser.here(), parser.operand()?);
            while let Some((level, of_right)) = infix(parser.fixed()).filter(|&(level, _)| level >= loosest) {
                parser.deepen()?;
                let operator = parser.advance();
                let kind = if matches!(level, Level::Comma | Level::Cons) {
                    let mut all = parser.separated(operator.text, |parser| parser.binary(of_right))?;
                    all.insert(0, left);
                    let tail = if level == Level::Cons { all.pop().map(Box::new) } else { None };
                    if level == Level::Cons { ExprKind::List(all, tail) } else { ExprKind::Tuple(all) }
                } else {
                    applied(operator, vec![left, parser.binary(of_right)?])
                };
                left = parser.expr_since(start, kind);
            }
            Ok(left)
        })
    }

    fn operand(&mut self) -> Compiled<Expr<'a>> {
        let (start, word) = (self.here(), self.fixed());
        if word.is_empty() || self.at_simple_expr() {
            return self.application();
        }
        if let Some(constant) = self.signed_constant() {
            return Ok(self.expr_since(start, ExprKind::Constant(constant)));
        }
        if !self.at_expr() {
            return Err(self.expected("an expression"));
        }
        self.advance();
        let kind = match word {
            "let" => self.let_expression(start)?,
            "fun" => {
                let parameters = vec![self.simple_pattern()?];
                return self.function_rest(start, parameters, "->");
            }
            "function" => ExprKind::Function(self.cases()?),
            "match" | "try" => {
                let subject = self.boxed_sequence()?;
                self.close("with", start)?;
                if word == "try" {
                    ExprKind::Try(subject, self.cases()?)
                } else {
                    ExprKind::Match(subject, self.cases()?)
                }
            }
            "if" => {
                let condition = self.boxed_sequence()?;
                self.close("then", start)?;
                let then = Box::new(self.expr()?);
                ExprKind::If(
                    condition,
                    then,
                    self.eat("else").then(|| self.expr()).transpose()?.map(Box::new),
                )
            }
            "while" => ExprKind::While(self.boxed_sequence()?, self.loop_body(start)?),
            "for" => self.for_loop(start)?,
            "assert" => ExprKind::Assert(Box::new(self.simple_expr()?)),
            "local_" => ExprKind::Moded(self.boxed_sequence()?, Modes::local(start)),
            "stack_" => ExprKind::Stack(Box::new(self.binary(Level::Sign)?), start),
            "exclave" | "exclave_" => ExprKind::Exclave(self.boxed_sequence()?, start),
            sign => {
                let text =
                    ["~-", "~-.", "~+", "~+."].into_iter().find(|name| &name[1..] == sign).unwrap_or(sign);
                applied(Name { text, span: start }, vec![self.binary(Level::Sign)?])
            }
        };
        Ok(self.expr_since(start, kind))
    }

    fn let_expression(&mut self, start: Span) -> Compiled<ExprKind<'a>> {
        if self.fixed() == "exception" {
            return Err(unsupported("local exceptions", self.here()));
        }
        if self.eat("open") {
            let module = self.opened_module()?;
            self.close("in", start)?;
            return Ok(ExprKind::Open(module, self.boxed_sequence()?));
        }
        let bindings = self.bindings()?;
        self.close("in", start)?;
        Ok(ExprKind::Let(bindings, self.boxed_sequence()?))
    }

    pub fn opened_module(&mut self) -> Compiled<Path<'a>> {
        self.eat("!");
        self.path(&Kind::Upper, "the name of a module")
    }

    fn for_loop(&mut self, start: Span) -> Compiled<ExprKind<'a>> {
        let variable = if self.fixed() == "_" { self.advance() } else { self.value_name()? };
        self.expect("=")?;
        let (first, upwards) = (self.boxed_sequence()?, !self.eat("downto"));
        if upwards {
            self.close("to", start)?;
        }
        Ok(ExprKind::For {
            variable,
            first,
            last: self.boxed_sequence()?,
            upwards,
            body: self.loop_body(start)?,
        })
    }

    fn loop_body(&mut self, start: Span) -> Compiled<Box<Expr<'a>>> {
        self.close("do", start)?;
        let body = self.boxed_sequence()?;
        self.close("done", start).map(|()| body)
    }

    fn cases(&mut self) -> Compiled<Vec<Case<'a>>> {
        self.eat("|");
        self.separated("|", |parser| {
            let (pattern, guard) =
                (parser.pattern()?, parser.eat("when").then(|| parser.sequence()).transpose()?);
            parser.expect("->")?;
            Ok(Case { pattern, guard, body: parser.sequence()? })
        })
    }

    /// What follows `let`.
    pub fn bindings(&mut self) -> Compiled<Bindings<'a>> {
        if infix(self.fixed()).is_some() && self.since(self.here()).end == self.here().start {
            return Err(unsupported("binding operators", self.here()));
        }
        Ok(Bindings { is_recursive: self.eat("rec"), each: self.separated("and", Self::binding)? })
    }

    fn binding(&mut self) -> Compiled<(Pattern<'a>, Expr<'a>)> {
        let (prefix, pattern) = (self.local_prefix(), self.pattern()?);
        let is_function = matches!(pattern.kind, PatternKind::Variable(_) | PatternKind::Moded(..));
        if is_function && self.at_simple_pattern() {
            let (span, function) = (pattern.span, self.function_rest(self.here(), Vec::new(), "=")?);
            let moded = |pattern| Pattern { kind: PatternKind::Moded(Box::new(pattern), prefix), span };
            return Ok((if prefix.is_empty() { pattern } else { moded(pattern) }, function));
        }
        let pattern = self.annotated_pattern(pattern, prefix)?;
        self.expect("=")?;
        Ok((pattern, self.sequence()?))
    }

    /// Any more parameters, any annotation on the result, the `sign`, and the body.
    fn function_rest(
        &mut self,
        start: Span,
        mut parameters: Vec<Pattern<'a>>,
        sign: &str,
    ) -> Compiled<Expr<'a>> {
        let depth = self.depth;
        while self.at_simple_pattern() {
            self.deepen()?;
            parameters.push(self.simple_pattern()?);
        }
        let written = match sign {
            "=" if self.eat(":") => Some(self.moded_type()?),
            _ if self.eat(":") => Some((self.applied_type()?, Modes::default())),
            _ => None,
        };
        let mut modes = self.modes("@")?;
        self.expect(sign)?;
        let mut body = self.sequence()?;
        self.depth = depth;
        if let Some((ty, on_type)) = written {
            (body, modes) = (around(body, |body| ExprKind::Typed(body, ty)), modes.or(on_type));
        }
        if !modes.is_empty() {
            body = around(body, |body| ExprKind::Returning(body, modes));
        }
        Ok(self.expr_since(start, ExprKind::Fun(parameters, Box::new(body))))
    }

    fn application(&mut self) -> Compiled<Expr<'a>> {
        let (start, is_bracketed) = (self.here(), matches!(self.fixed(), "(" | "begin"));
        let mut head = self.simple_expr()?;
        if self.fixed() == "<-" {
            return self.assignment(head);
        }
        if let ExprKind::Construct(_, argument @ None) = &mut head.kind
            && !is_bracketed
            && self.at_simple_expr()
        {
            *argument = Some(Box::new(self.simple_expr()?));
            head.span = self.since(start);
        }
        let mut arguments = Vec::new();
        while self.at_simple_expr() {
            arguments.push(self.simple_expr()?);
        }
        if matches!(self.fixed(), "~" | "?" | "`" | "#") {
            return Err(self.expected("an argument"));
        }
        if !arguments.is_empty() {
            head = self
                .expr_since(start, ExprKind::Apply { function: Box::new(head), arguments, nontail: false });
        }
        while *self.kind() == Kind::Attribute {
            self.advance();
            if let ExprKind::Apply { nontail, .. } = &mut head.kind {
                *nontail = true;
            }
        }
        Ok(head)
    }

    fn assignment(&mut self, place: Expr<'a>) -> Compiled<Expr<'a>> {
        let kind = match place.kind {
            ExprKind::Field(record, field) if self.eat("<-") => {
                ExprKind::SetField(record, field, Box::new(self.expr()?))
            }
            ExprKind::Index { of_string, mut operands } if operands.len() == 2 && self.eat("<-") => {
                operands.push(self.expr()?);
                ExprKind::Index { of_string, operands }
            }
            _ => {
                let error =
                    Diagnostic::new(Code::MlSyntax, place.span, "`<-` can only set a field or an element");
                return Err(error.help("to set a `ref`, use `:=`").into());
            }
        };
        Ok(self.expr_since(place.span, kind))
    }

    /// An atom, with the fields and indices after it.
    fn simple_expr(&mut self) -> Compiled<Expr<'a>> {
        let (start, depth, mut expr) = (self.here(), self.depth, self.atom()?);
        while self.eat(".") {
            self.deepen()?;
            let (opening, of_string) = (self.here(), self.fixed() == "[");
            let kind = if self.eat("(") || self.eat("[") {
                let operands = vec![expr, self.sequence()?];
                self.close(if of_string { "]" } else { ")" }, opening)?;
                ExprKind::Index { of_string, operands }
            } else {
                ExprKind::Field(Box::new(expr), self.path(&Kind::Lower, "the name of a field")?)
            };
            expr = self.expr_since(start, kind);
        }
        self.depth = depth;
        Ok(expr)
    }

    fn atom(&mut self) -> Compiled<Expr<'a>> {
        let (start, mut modules) = (self.here(), self.modules());
        let kind = if self.at_value_name() {
            ExprKind::Variable(Path { modules, name: self.value_name()? })
        } else if *self.kind() == Kind::Upper {
            ExprKind::Construct(Path { modules, name: self.advance() }, None)
        } else if let Some(name) = modules.pop() {
            if !matches!(self.fixed(), "(" | "[" | "[|" | "{") {
                return Err(self.expected("a name"));
            }
            ExprKind::Open(Path { modules, name }, Box::new(self.atom()?))
        } else if let Some(constant) = self.at_simple_expr().then(|| self.signed_constant()).flatten() {
            ExprKind::Constant(constant)
        } else if self.at_simple_expr() {
            self.fixed_atom()?
        } else {
            return Err(self.expected("an expression"));
        };
        Ok(self.expr_since(start, kind))
    }

    fn fixed_atom(&mut self) -> Compiled<ExprKind<'a>> {
        let first @ Name { text, span: start } = self.advance();
        Ok(match text {
            "true" | "false" => ExprKind::Construct(Path::plain(text, start), None),
            "(" | "begin" => {
                let closing = if text == "(" { ")" } else { "end" };
                if self.eat(closing) {
                    return Ok(ExprKind::Construct(Path::plain("()", self.since(start)), None));
                }
                let mut inner = self.sequence()?;
                if self.eat(":") {
                    let (ty, modes) = self.moded_type()?;
                    inner = around(inner, |inner| ExprKind::Typed(inner, ty));
                    if !modes.is_empty() {
                        inner = around(inner, |inner| ExprKind::Moded(inner, modes));
                    }
                }
                self.close(closing, start).map(|()| inner.kind)?
            }
            "[" => ExprKind::List(self.listed("]", start, Self::expr)?, None),
            "[|" => ExprKind::Array(self.listed("|]", start, Self::expr)?),
            "{" => self.record(start)?,
            _ => applied(first, vec![self.nested(Self::atom)?]),
        })
    }

    fn record(&mut self, start: Span) -> Compiled<ExprKind<'a>> {
        if self.ahead(0).text == "overwrite" && self.ahead(1).kind == Kind::Lower {
            return Err(unsupported("the modes of uniqueness and affinity", self.here()));
        }
        let after_name = 1 + 2 * (0..).take_while(|index| self.ahead(2 * index).kind == Kind::Upper).count();
        let mut base = None;
        if !matches!(self.fixed_at(after_name), "=" | ";" | "}" | ":") {
            base = Some(Box::new(self.nested(Self::simple_expr)?));
            self.close("with", start)?;
        }
        if self.fixed() == "}" {
            return Err(self.expected("a field"));
        }
        let fields = self.listed("}", start, |parser| {
            let path = parser.path(&Kind::Lower, "the name of a field")?;
            let ty = parser.eat(":").then(|| parser.ty()).transpose()?;
            let Name { text, span } = path.name;
            let value = if parser.eat("=") {
                parser.expr()?
            } else {
                Expr { kind: ExprKind::Variable(Path::plain(text, span)), span }
            };
            Ok((
                path,
                ty.into_iter().fold(value, |value, ty| around(value, |value| ExprKind::Typed(value, ty))),
            ))
        })?;
        Ok(ExprKind::Record(base, fields))
    }
}
