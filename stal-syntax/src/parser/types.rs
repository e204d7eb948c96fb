//! Types.

use super::{ANGLES, BRACES, BRACKETS, PARENS, Parser, Result};
use crate::ast::{self, Binder, ChainItem, Field, RegisterType, Type, TypeKind};
use crate::lexer::Kind;
use crate::limits::{Limit, NESTING, TUPLE_FIELDS};
use crate::table::{Id, List};

impl Parser<'_> {
    /// `term (('::' | '++') term)*`. A chain is a list, so its length is no nesting.
    #[inline(always)]
    pub(super) fn ty(&mut self) -> Result<Type> {
        let mut first = self.term();
        if matches!(self.token.kind, Kind::Cons | Kind::Append)
            && let Ok(term) = first
        {
            first = self.chain(term);
        }
        first
    }

    /// `'(' type,* ')'`
    fn types_in_parens(&mut self) -> Result<List<Type>> {
        self.list_of_pending(PARENS, |parser| {
            let span = parser.token.span;
            if parser.at(Kind::Name) && parser.lexer.list_item_ends() && parser.nesting < NESTING {
                let kind = TypeKind::Named { name: parser.name("a type")?, arguments: List::EMPTY };
                parser.part.types.push_pending(Type { kind, span });
                return Ok(());
            }
            parser.ty().map(|ty| parser.part.types.push_pending(ty))
        })
    }

    fn chain(&mut self, first: Type) -> Result<Type> {
        let opened = self.part.chain_items.open_list();
        let mut ty = first;
        loop {
            let is_slot = self.eat(Kind::Cons);
            let kind = if is_slot { ast::Kind::Word } else { ast::Kind::Stack };
            self.part.chain_items.push_pending(ChainItem { ty, kind });
            if !is_slot && !self.eat(Kind::Append) {
                let kind = TypeKind::Chain(self.part.chain_items.close_list(opened));
                return Ok(Type { kind, span: self.span_from(first.span) });
            }
            ty = self.term()?;
        }
    }

    pub(super) fn boxed_type(&mut self) -> Result<Id<Type>> {
        let ty = self.ty()?;
        Ok(self.add(ty))
    }

    /// `'[' (type | '_'),* ']'`
    pub(super) fn type_arguments(&mut self) -> Result<List<Type>> {
        self.list(BRACKETS, |parser| {
            let span = parser.token.span;
            if parser.eat(Kind::Underscore) { Ok(Type { kind: TypeKind::Hole, span }) } else { parser.ty() }
        })
    }

    /// Most terms are a single word before a comma or a bracket, which nests nothing.
    #[inline(always)]
    fn term(&mut self) -> Result<Type> {
        let span = self.token.span;
        let is_alone = self.lexer.term_ends() && self.nesting < NESTING;
        match self.token.kind {
            Kind::Int if is_alone => Ok(Type { kind: self.keyword(TypeKind::Int), span }),
            Kind::Ns if is_alone => Ok(Type { kind: self.keyword(TypeKind::Ns), span }),
            Kind::Name if is_alone => Ok(Type {
                kind: TypeKind::Named { name: self.name("a type")?, arguments: List::EMPTY },
                span,
            }),
            _ => self.any_term(),
        }
    }

    fn any_term(&mut self) -> Result<Type> {
        self.nested(|parser| {
            let start = parser.token.span;
            if parser.eat(Kind::Exists) {
                let name = parser.name("a type variable")?;
                parser.expect(Kind::Dot)?;
                let body = parser.term()?;
                let kind = TypeKind::Exists { name, body: parser.add(body) };
                return Ok(Type { kind, span: parser.span_from(start) });
            }
            let atom = parser.atom()?;
            if parser.at(Kind::At) { parser.lifetime(atom) } else { Ok(atom) }
        })
    }

    /// `('@' (name | '(' type,* ')'))*`, as one list.
    fn lifetime(&mut self, object: Type) -> Result<Type> {
        let opened = self.part.types.open_list();
        while self.eat(Kind::At) {
            if self.at(Kind::OpenParen) {
                for stack in self.types_in_parens()?.ids() {
                    self.part.types.push_pending(self.part[stack]);
                }
            } else if self.at(Kind::Nil) {
                return Err(self
                    .expected("a stack variable or `(`")
                    .help("write `@(nil)`, or no lifetime at all")
                    .into());
            } else {
                let span = self.token.span;
                let name = self.name("a stack variable or `(`")?;
                self.part
                    .types
                    .push_pending(Type { kind: TypeKind::Named { name, arguments: List::EMPTY }, span });
            }
        }
        let stacks = self.part.types.close_list(opened);
        Ok(Type {
            kind: TypeKind::At { object: self.add(object), stacks },
            span: self.span_from(object.span),
        })
    }

    pub(super) fn atom(&mut self) -> Result<Type> {
        let start = self.token.span;
        let kind = match self.token.kind {
            Kind::Int => self.keyword(TypeKind::Int),
            Kind::Float => self.keyword(TypeKind::Float),
            Kind::Bytes => self.keyword(TypeKind::Bytes),
            Kind::Ns => self.keyword(TypeKind::Ns),
            Kind::Nil => self.keyword(TypeKind::Nil),
            Kind::Name | Kind::QuotedName if !(self.is_unindented() && self.lexer.colon_is_next()) => {
                let name = self.name("a type")?;
                TypeKind::Named { name, arguments: self.named_arguments()? }
            }
            Kind::Array => TypeKind::Array(self.keyword_argument()?),
            Kind::Ptr => TypeKind::Ptr(self.keyword_argument()?),
            Kind::OpenAngle => self.tuple()?,
            Kind::Code => self.code_type()?,
            Kind::OpenParen => self.parenthesised()?.kind,
            _ => return Err(self.expected("a type")),
        };
        Ok(Type { kind, span: self.span_from(start) })
    }

    pub(super) fn named_arguments(&mut self) -> Result<List<Type>> {
        if self.at(Kind::OpenParen) { self.types_in_parens() } else { Ok(List::EMPTY) }
    }

    #[inline(always)]
    fn keyword(&mut self, kind: TypeKind) -> TypeKind {
        self.advance();
        kind
    }

    fn keyword_argument(&mut self) -> Result<Id<Type>> {
        self.advance();
        let argument = self.parenthesised()?;
        Ok(self.add(argument))
    }

    fn parenthesised(&mut self) -> Result<Type> {
        self.expect(Kind::OpenParen)?;
        let ty = self.ty()?;
        self.expect(Kind::CloseParen)?;
        Ok(ty)
    }

    fn tuple(&mut self) -> Result<TypeKind> {
        let start = self.token.span;
        let fields = self.list(ANGLES, |parser| {
            let deep = parser.eat(Kind::Deep);
            let ty = parser.ty()?;
            let initialised = !parser.eat(Kind::Caret) || parser.flag()?;
            Ok(Field { ty, deep, initialised })
        })?;
        if fields.len() > TUPLE_FIELDS {
            return Err(Limit::TupleFields.at(start).into());
        }
        Ok(TypeKind::Tuple(fields))
    }

    fn flag(&mut self) -> Result<bool> {
        let flag = self.token_text();
        if flag != "0" && flag != "1" {
            return Err(self.expected("the flag `0` or `1`"));
        }
        self.advance();
        Ok(flag == "1")
    }

    fn code_type(&mut self) -> Result<TypeKind> {
        self.advance();
        let binders =
            if self.at(Kind::OpenBracket) { self.list(BRACKETS, Self::binder)? } else { List::EMPTY };
        self.eat(Kind::Dot);
        let registers = self.list(BRACES, |parser| {
            let start = parser.token.span.start;
            let register = parser.register_or_sp()?;
            parser.expect(Kind::Colon)?;
            Ok(RegisterType { register, start, ty: parser.ty()? })
        })?;
        Ok(TypeKind::Code { binders, registers })
    }

    pub(super) fn binder(&mut self) -> Result<Binder> {
        let text = self.token_text();
        let is_rho = text.strip_prefix('`').unwrap_or(text).starts_with('ρ');
        let name = self.name("a type variable")?;
        let marked = self.eat(Kind::Colon);
        if marked {
            if self.token_text() != "stack" {
                return Err(self.expected("`stack`"));
            }
            self.advance();
        }
        Ok(Binder { name, kind: if marked || is_rho { ast::Kind::Stack } else { ast::Kind::Word } })
    }
}
