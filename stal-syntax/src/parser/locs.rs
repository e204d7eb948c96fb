//! `#loc`, by which a compiler says where in its own input the code came from.

use super::{Parser, Result};
use crate::ast::Loc;
use crate::lexer::{Kind, Lexer, Token};
use crate::{Code, Diagnostic};

/// The first token from `token` on that is no part of a `#loc`.
pub(super) fn skip_locs(mut token: Token, lexer: &mut Lexer) -> Token {
    while token.kind == Kind::Loc {
        token = lexer.next();
        while matches!(token.kind, Kind::String | Kind::Integer) {
            token = lexer.next();
        }
    }
    token
}

impl Parser<'_> {
    #[inline(always)]
    pub(super) fn locs(&mut self) -> Result<()> {
        while self.at(Kind::Loc) {
            self.loc()?;
        }
        Ok(())
    }

    /// `'#loc' string? count count?`
    pub(super) fn loc(&mut self) -> Result<()> {
        let start = self.token.span;
        self.advance();
        let path = match self.path {
            _ if self.at(Kind::String) => self.string()?,
            Some(path) if self.at(Kind::Integer) => path,
            None if self.at(Kind::Integer) => {
                let error = Diagnostic::new(Code::Syntax, start, "the first `#loc` of a block needs a path");
                return Err(error.help("write it as `#loc \"path\" LINE`").into());
            }
            _ => return Err(self.expected("a path in double quotes, or a line number")),
        };
        let line = self.count()?;
        let column = if self.at(Kind::Integer) { self.count()? } else { 0 };
        self.path = Some(path);
        self.add(Loc { span: self.span_from(start), end: u32::MAX, path, line, column });
        Ok(())
    }
}
