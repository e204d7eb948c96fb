//! Which tokens of a statement have a space between them.

use super::Statement;
use crate::Module;
use crate::lexer::Kind::{self, *};

/// A token of a statement.
pub struct Piece<'s> {
    pub kind: Kind,
    pub text: &'s str,
    /// The white space and comments before it.
    pub gap: &'s str,
    /// Whether a space comes before it, unless it starts a line.
    pub is_spaced: bool,
}

impl<'s> Piece<'s> {
    pub fn new(kind: Kind, text: &'s str, gap: &'s str, starts_contents: bool) -> Self {
        Self { kind, text, gap, is_spaced: starts_contents && kind != Dot }
    }

    pub fn opens(&self) -> bool {
        matches!(self.kind, OpenParen | OpenBracket | OpenBrace | OpenAngle)
    }

    pub fn closes(&self) -> bool {
        matches!(self.kind, CloseParen | CloseBracket | CloseBrace | CloseAngle)
    }
}

/// The offsets, in order, after which the contents of an object start. `t [3, 0]` is set apart from `v[a, b]`.
pub fn contents_starts(module: &Module) -> Vec<u32> {
    let each = module.parts().iter().flat_map(|part| {
        part.objects.all().iter().map(|object| object.case.map_or(object.ty.span, |case| part[case].span).end)
    });
    each.collect()
}

pub fn separate(pieces: &mut [Piece], statement: Statement) {
    let mut depth = 0;
    for index in 1..pieces.len() {
        let (before, piece) = (&pieces[index - 1], &pieces[index]);
        depth = depth + usize::from(before.opens()) - usize::from(piece.closes());
        let is_spaced = match (before.kind, piece.kind) {
            _ if index == 1 && statement == Statement::Instruction => true,
            (OpenBrace, _) if depth == 1 && statement == Statement::Variant => true,
            (_, CloseBrace) if depth == 0 && statement == Statement::Variant => true,
            _ if before.opens() || piece.closes() => false,
            (_, Comma | Colon | Dot | Caret | At) | (Caret | At, _) => false,
            (Dot, _) => index >= 3 && pieces[index - 3].kind == Exists,
            (Exists, _) => before.text == "exists",
            (Name | QuotedName | Register(_) | Array | Ptr, OpenParen) => false,
            (Name | QuotedName | Register(_) | Code | CloseBracket, OpenBracket) => false,
            (Code | CloseBracket, OpenBrace) => false,
            _ => true,
        };
        pieces[index].is_spaced |= is_spaced;
    }
}
