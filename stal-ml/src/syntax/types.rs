//! Parses types, and the declarations of types and exceptions.

use super::ast::{Constructor, Definition, Field, Locality, Modes, Name, Type, TypeDeclaration, TypeKind};
use super::lexer::Kind;
use super::parser::{Parser, unsupported};
use crate::Compiled;

impl<'a> Parser<'a> {
    /// A type, with any modes that stand on it and not beside an arrow.
    pub fn moded_type(&mut self) -> Compiled<(Type<'a>, Modes)> {
        self.nested(|parser| {
            let (start, prefix) = (parser.here(), parser.local_prefix());
            if parser.fixed() == "type" || parser.at_quantifier() {
                return Err(unsupported("explicitly polymorphic types", start));
            }
            if *parser.kind() == Kind::Lower && parser.fixed_at(1) == ":" {
                return Err(unsupported("labelled and optional arguments", start));
            }
            let mut factors = parser.separated("*", Self::applied_type)?;
            let left = match factors.len() {
                1 => factors.remove(0),
                _ => Type { kind: TypeKind::Tuple(factors), span: parser.since(start) },
            };
            let left = (left, prefix.or(parser.modes("@")?));
            if !parser.eat("->") {
                return Ok(left);
            }
            let kind = TypeKind::Arrow(Box::new([left, parser.moded_type()?]));
            Ok((Type { kind, span: parser.since(start) }, Modes::default()))
        })
    }

    /// Whether `'a 'b.` is next.
    fn at_quantifier(&self) -> bool {
        let count = (0..).take_while(|index| self.fixed_at(2 * index) == "'").count();
        count > 0 && self.fixed_at(2 * count) == "."
    }

    pub fn ty(&mut self) -> Compiled<Type<'a>> {
        let (ty, modes) = self.moded_type()?;
        let Some((_, span)) = modes.locality else { return Ok(ty) };
        let message = "a mode belongs on a variable or beside an arrow, and not on a type";
        Err(stal_syntax::Diagnostic::new(stal_syntax::Code::MlSyntax, span, message).into())
    }

    fn type_variable(&mut self) -> Compiled<Name<'a>> {
        let start = self.here();
        self.expect("'")?;
        let kind = if *self.kind() == Kind::Upper { Kind::Upper } else { Kind::Lower };
        Ok(Name { text: self.name(&kind, "the name of a type variable")?.text, span: self.since(start) })
    }

    /// A type and the constructors after it, as in `int list array`.
    pub fn applied_type(&mut self) -> Compiled<Type<'a>> {
        let (start, depth) = (self.here(), self.depth);
        let simple = |kind, parser: &Self| vec![Type { kind, span: parser.since(start) }];
        let mut arguments = match self.fixed() {
            "'" => simple(TypeKind::Variable(self.type_variable()?.text), self),
            "_" if self.eat("_") => simple(TypeKind::Any, self),
            "(" if self.eat("(") => {
                let all = self.separated(",", Self::ty)?;
                self.close(")", start).map(|()| all)?
            }
            "[" => return Err(unsupported("polymorphic variants", start)),
            "<" => return Err(unsupported("objects and classes", start)),
            _ => Vec::new(),
        };
        while arguments.len() != 1 || matches!(self.kind(), Kind::Lower | Kind::Upper) {
            self.deepen()?;
            arguments = simple(TypeKind::Named(self.path(&Kind::Lower, "a type")?, arguments), self);
        }
        self.depth = depth;
        Ok(arguments.remove(0))
    }

    pub fn type_declaration(&mut self) -> Compiled<TypeDeclaration<'a>> {
        let parameter = |parser: &mut Self| {
            _ = parser.eat("+") || parser.eat("-");
            if parser.fixed() == "_" { Ok(parser.advance()) } else { parser.type_variable() }
        };
        let start = self.here();
        let parameters = match self.fixed() {
            "'" | "+" | "-" | "_" => vec![parameter(self)?],
            "(" if self.eat("(") => {
                let all = self.separated(",", parameter)?;
                self.close(")", start).map(|()| all)?
            }
            _ => Vec::new(),
        };
        let name = self.name(&Kind::Lower, "the name of a type")?;
        if self.fixed() == "+=" || self.fixed_at(1) == ".." {
            return Err(unsupported("extensible variants", name.span));
        }
        let definition = if self.eat("=") { self.definition()? } else { Definition::Abstract };
        Ok(TypeDeclaration { name, parameters, definition })
    }

    fn definition(&mut self) -> Compiled<Definition<'a>> {
        let start = self.here();
        if self.eat("{") {
            if self.fixed() == "}" {
                return Err(self.expected("a field"));
            }
            return self.listed("}", start, Self::record_field).map(Definition::Record);
        }
        if self.fixed() == "|" && self.ahead(1).kind != Kind::Upper {
            return Err(unsupported("empty variants, and constructors that are not names,", start));
        }
        if self.eat("|") || *self.kind() == Kind::Upper && self.fixed_at(1) != "." {
            return self.separated("|", Self::constructor).map(Definition::Variant);
        }
        let ty = self.ty()?;
        if self.fixed() == "=" {
            return Err(unsupported("re-exported type definitions", self.here()));
        }
        Ok(Definition::Alias(ty))
    }

    /// Whether `@@ global` is next, which it reads.
    fn global_suffix(&mut self) -> Compiled<bool> {
        match self.modes("@@")?.locality {
            Some((Locality::Local, span)) => Err(unsupported("`local` fields", span)),
            locality => Ok(locality.is_some()),
        }
    }

    fn record_field(&mut self) -> Compiled<Field<'a>> {
        let is_mutable = self.eat("mutable");
        let has_prefix =
            matches!(self.ahead(0).text, "global" | "global_") && self.ahead(1).kind == Kind::Lower;
        if has_prefix {
            self.advance();
        }
        let name = Some(self.name(&Kind::Lower, "the name of a field")?);
        self.expect(":")?;
        Ok(Field { name, ty: self.ty()?, is_mutable, is_global: self.global_suffix()? || has_prefix })
    }

    pub fn constructor(&mut self) -> Compiled<Constructor<'a>> {
        let name = self.name(&Kind::Upper, "the name of a constructor")?;
        if self.fixed() == ":" {
            return Err(unsupported("GADTs", self.here()));
        }
        if !self.eat("of") {
            return Ok(Constructor { name, fields: Vec::new() });
        }
        if self.fixed() == "{" {
            return Err(unsupported("inline records", self.here()));
        }
        let fields = self.separated("*", |parser| {
            let (has_prefix, ty) = (parser.eat("global_"), parser.applied_type()?);
            Ok(Field { name: None, ty, is_mutable: false, is_global: parser.global_suffix()? || has_prefix })
        })?;
        Ok(Constructor { name, fields })
    }
}
