//! `Printf`. A literal format becomes a function with a parameter for each conversion.

use stal_syntax::Span;
use stal_syntax::text::quoted;

use super::calls::Applied;
use super::tree::{Expr, ExprKind};
use super::types::{DataId, Type, data};
use super::{Typer, malformed};
use crate::Compiled;
use crate::primitives::Printer;
use crate::syntax::ast::{self, Constant};
use crate::syntax::unsupported;

/// Each is the bit of its place in the flags that `Formatting` takes.
const FLAGS: &[u8] = b"-0+ #";

#[derive(Clone, Copy, PartialEq, Eq)]
enum Count {
    Absent,
    Written(i64),
    /// `*`, for an argument.
    Given,
}

enum Piece {
    Text(Vec<u8>),
    Conversion { flags: i64, width: Count, precision: Count, letter: u8, of: DataId },
}

fn count(rest: &mut &[u8]) -> Option<Count> {
    if let [b'*', after @ ..] = rest {
        *rest = after;
        return Some(Count::Given);
    }
    let (digits, after) = rest.split_at(rest.iter().take_while(|byte| byte.is_ascii_digit()).count());
    *rest = after;
    if digits.is_empty() {
        Some(Count::Absent)
    } else {
        str::from_utf8(digits).ok()?.parse().ok().map(Count::Written)
    }
}

fn pieces(mut rest: &[u8], span: Span) -> Compiled<Vec<Piece>> {
    let (mut pieces, mut text) = (Vec::new(), Vec::new());
    while let [first, after @ ..] = rest {
        let start = std::mem::replace(&mut rest, after);
        if *first != b'%' {
            text.push(*first);
            continue;
        }
        let mut flags = 0;
        while let Some(bit) = rest.first().and_then(|byte| FLAGS.iter().position(|flag| flag == byte)) {
            (flags, rest) = (flags | 1 << bit, &rest[1..]);
        }
        let width = count(&mut rest);
        let precision = match rest.strip_prefix(b".") {
            None => Some(Count::Absent),
            Some(after) => {
                rest = after;
                count(&mut rest).map(|count| if count == Count::Absent { Count::Written(0) } else { count })
            }
        };
        let letter = rest.split_off_first().copied();
        let written = quoted(&String::from_utf8_lossy(&start[..start.len() - rest.len()]));
        let (of, letter, width, precision) = match (letter, width, precision) {
            (Some(same @ (b'%' | b'@')), ..) => {
                text.push(same);
                continue;
            }
            (Some(b'!' | b','), ..) => continue,
            (Some(b'a' | b't' | b'h' | b'H' | b'l' | b'L' | b'n' | b'{' | b'('), ..) => {
                return Err(unsupported(&format!("formats with {written}"), span));
            }
            (Some(letter), Some(width), Some(precision)) if let Some(of) = converted_type(letter) => {
                (of, letter, width, precision)
            }
            _ => return Err(malformed(span, format!("{written} in this format is not a conversion"))),
        };
        pieces.extend((!text.is_empty()).then(|| Piece::Text(std::mem::take(&mut text))));
        pieces.push(Piece::Conversion { flags, width, precision, letter, of });
    }
    pieces.extend((!text.is_empty()).then_some(Piece::Text(text)));
    Ok(pieces)
}

fn converted_type(letter: u8) -> Option<DataId> {
    Some(match letter {
        b'd' | b'i' | b'u' | b'x' | b'X' | b'o' => data::INT,
        b'f' | b'F' | b'e' | b'E' | b'g' | b'G' => data::FLOAT,
        b's' | b'S' => data::STRING,
        b'c' | b'C' => data::CHAR,
        b'b' | b'B' => data::BOOL,
        _ => return None,
    })
}

impl<'a> Typer<'a, '_> {
    /// Takes the format out of `arguments`, and gives a function of the others.
    pub fn printf(
        &mut self,
        printer: Printer,
        arguments: &mut Vec<&ast::Expr<'a>>,
        span: Span,
    ) -> Compiled<(Applied, Type)> {
        let place = usize::from(matches!(printer, Printer::Channel | Printer::Buffer));
        let Some(ast::Expr { kind: ast::ExprKind::Constant(Constant::String(format)), span: format_span }) =
            arguments.get(place)
        else {
            return Err(unsupported(
                "formats that are not literal strings",
                arguments.get(place).map_or(span, |it| it.span),
            ));
        };
        let pieces = pieces(format, *format_span)?;
        arguments.remove(place);
        let mut signature: Vec<Type> = (0..place).map(|_| self.fresh()).collect();
        for piece in &pieces {
            if let &Piece::Conversion { width, precision, of, .. } = piece {
                let counts =
                    [width, precision].into_iter().filter(|&count| count == Count::Given).map(|_| data::INT);
                signature.extend(counts.chain([of]).map(|data| self.simple(data)));
            }
        }
        signature.push(self.simple(if printer == Printer::String { data::STRING } else { data::UNIT }));
        self.made_up_function("printf", span, &signature, |typer, parameters, ty| {
            let mut parameters = parameters.into_iter();
            let sink = (place == 1).then(|| parameters.next()).flatten().map(|sink| sink.kind);
            let mut done = Vec::new();
            for piece in pieces {
                let (text, direct) = typer.piece(piece, &mut parameters, printer == Printer::Output, span)?;
                let mut arguments = vec![text];
                if let Some(ExprKind::Variable(sink)) = sink {
                    arguments.insert(0, typer.variable(sink, span));
                }
                done.push(match printer {
                    Printer::String => arguments.remove(0),
                    Printer::Output => typer.library(direct.unwrap_or("print_string"), arguments, span)?,
                    Printer::Errors => typer.library("prerr_string", arguments, span)?,
                    Printer::Channel => typer.library("output_string", arguments, span)?,
                    Printer::Buffer => typer.library("Buffer.add_string", arguments, span)?,
                });
            }
            if printer != Printer::String {
                let steps = done.into_iter().map(|step| (step, None)).collect();
                return Ok(Expr { kind: ExprKind::Block(steps, Box::new(typer.unit(span))), ty, span });
            }
            let list = typer.named(data::LIST, vec![ty]);
            let end = Box::new(Expr { kind: ExprKind::Construct(0, Vec::new()), ty: list, span });
            typer.library(
                "Runtime.concat",
                vec![Expr { kind: ExprKind::List(done, end), ty: list, span }],
                span,
            )
        })
    }

    /// The text of a piece. Or, if it `may_print` and a built-in will do, the value and that built-in.
    fn piece(
        &mut self,
        piece: Piece,
        parameters: &mut impl Iterator<Item = Expr>,
        may_print: bool,
        span: Span,
    ) -> Compiled<(Expr, Option<&'static str>)> {
        let (flags, width, precision, letter, of) = match piece {
            Piece::Text(text) => return Ok((self.constant(Constant::String(text), span), None)),
            Piece::Conversion { flags, width, precision, letter, of } => {
                (flags, width, precision, letter, of)
            }
        };
        let is_plain = flags == 0 && width == Count::Absent && precision == Count::Absent;
        let mut next = || parameters.next().expect("each conversion has its parameters");
        let [flags, width, precision] =
            [(Count::Written(flags), 0), (width, 0), (precision, -1)].map(|count| match count {
                (Count::Given, _) => next(),
                (Count::Written(int), _) | (Count::Absent, int) => self.constant(Constant::Int(int), span),
            });
        let (value, conversion) = (next(), self.constant(Constant::Char(letter), span));
        let text = match (letter, of) {
            (b'd' | b'i', _) if is_plain && may_print => return Ok((value, Some("print_int"))),
            (b'c', _) if is_plain && may_print => return Ok((value, Some("print_char"))),
            (b'd' | b'i', _) if is_plain => self.library("string_of_int", vec![value], span)?,
            (_, data::INT | data::FLOAT) => {
                let name = if of == data::INT { "Formatting.int" } else { "Formatting.float" };
                return Ok((
                    self.library(name, vec![flags, width, precision, conversion, value], span)?,
                    None,
                ));
            }
            (b'S', _) => self.library("Formatting.quoted_string", vec![value], span)?,
            (b'C', _) => self.library("Formatting.quoted_char", vec![value], span)?,
            (b'c', _) => return Ok((self.library("Formatting.char", vec![value], span)?, None)),
            (_, data::BOOL) => self.library("string_of_bool", vec![value], span)?,
            _ => value,
        };
        Ok((
            if is_plain { text } else { self.library("Formatting.pad", vec![flags, width, text], span)? },
            None,
        ))
    }
}
