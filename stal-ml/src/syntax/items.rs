//! Parses a file, and the items of a module.

use stal_syntax::Source;

use super::ast::{Constant, Expr, ExprKind, Item};
use super::lexer::{Kind, tokens};
use super::parser::{Parser, unsupported};
use crate::Compiled;

/// The items of `text`, whose spans start at `base`. `source` is the file that it came from, if any.
pub fn parse<'a>(text: &'a str, base: u32, source: Option<&Source>) -> Compiled<Vec<Item<'a>>> {
    let mut parser = Parser::new(tokens(text, base, source)?);
    let items = parser.items()?;
    if *parser.kind() == Kind::End { Ok(items) } else { Err(parser.expected("a definition")) }
}

impl<'a> Parser<'a> {
    fn items(&mut self) -> Compiled<Vec<Item<'a>>> {
        let mut items = Vec::new();
        loop {
            let mut allows_expression = items.is_empty();
            while self.eat(";;") {
                allows_expression = true;
            }
            if *self.kind() == Kind::End || self.fixed() == "end" {
                return Ok(items);
            }
            items.push(self.item(allows_expression)?);
        }
    }

    fn item(&mut self, allows_expression: bool) -> Compiled<Item<'a>> {
        let start = self.here();
        Ok(if !matches!(self.fixed_at(1), "open" | "exception") && self.eat("let") {
            let bindings = self.bindings()?;
            if !self.eat("in") {
                return Ok(Item::Let(bindings));
            }
            let kind = ExprKind::Let(bindings, Box::new(self.sequence()?));
            Item::Evaluate(Expr { kind, span: self.since(start) })
        } else if self.eat("type") {
            Item::Types {
                is_recursive: !self.eat("nonrec"),
                each: self.separated("and", Self::type_declaration)?,
            }
        } else if self.eat("exception") {
            let constructor = self.constructor()?;
            match constructor.fields.is_empty() && self.eat("=") {
                true => Item::ExceptionAlias(constructor.name, self.path(&Kind::Upper, "an exception")?),
                false => Item::Exception(constructor),
            }
        } else if self.eat("external") {
            self.external()?
        } else if self.eat("module") {
            self.nested(Self::module)?
        } else if self.eat("open") {
            Item::Open(self.opened_module()?)
        } else if self.eat("include") {
            Item::Include(self.opened_module()?)
        } else if self.fixed() == "#" {
            return Err(unsupported("toplevel directives", start));
        } else if allows_expression {
            Item::Evaluate(self.sequence()?)
        } else {
            return Err(self.expected("a definition or `;;`"));
        })
    }

    fn external(&mut self) -> Compiled<Item<'a>> {
        let name = self.value_name()?;
        self.expect(":")?;
        let ty = self.ty()?;
        self.expect("=")?;
        let Some(Constant::String(primitive)) = self.signed_constant() else {
            return Err(self.expected("a string"));
        };
        while self.signed_constant().is_some() {}
        Ok(Item::External { name, ty, primitive })
    }

    fn module(&mut self) -> Compiled<Item<'a>> {
        let refuse = |parser: &Self| match parser.fixed() {
            "type" | ":" => Err(unsupported("signatures", parser.here())),
            "rec" => Err(unsupported("recursive modules", parser.here())),
            "(" => Err(unsupported("functors", parser.here())),
            _ => Ok(()),
        };
        refuse(self)?;
        let name = self.name(&Kind::Upper, "the name of a module")?;
        refuse(self)?;
        self.expect("=")?;
        let start = self.here();
        if self.eat("struct") {
            let items = self.items()?;
            return self.close("end", start).map(|()| Item::Module(name, items));
        }
        let path = self.path(&Kind::Upper, "`struct`, or the name of a module")?;
        refuse(self).map(|()| Item::ModuleAlias(name, path))
    }
}
