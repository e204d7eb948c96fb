//! The formatter. It changes only the white space between tokens, so it cannot change what a file means.
//!
//! A *statement* starts a line: a declaration, an instruction, a label or a `#loc`. This file finds them and places
//! the comments between them, `spacing` separates their tokens, and `wrapping` breaks those that are too long.

mod page;
mod spacing;
mod wrapping;

use self::page::{Page, comments_in};
use self::spacing::Piece;
use crate::ast::DeclKind;
use crate::lexer::{Kind, Lexer};
use crate::table::Id;
use crate::{Diagnostic, Module};

const INDENT: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Statement {
    /// Also a `#loc` that stands before one.
    Declaration,
    Variant,
    Label,
    /// Also a `#loc` in a block.
    Instruction,
}

/// The module's text, laid out in the standard way. Comments and line ends are kept, and formatting the result
/// changes nothing more.
///
/// # Errors
///
/// The module's syntax errors, if it has any.
pub fn format(module: &Module) -> Result<String, &[Diagnostic]> {
    if !module.diagnostics().is_empty() {
        return Err(module.diagnostics());
    }
    let (text, contents) = (module.source().text(), spacing::contents_starts(module));
    let (mut lexer, mut page) = (Lexer::new(module.source(), 0), Page::like(text));
    let (mut token, mut end, mut previous) = (lexer.next(), 0, Statement::Declaration);
    let mut statements = statements(module).into_iter().peekable();
    while let Some((_, statement)) = statements.next() {
        let (limit, mut pieces) = (statements.peek().map_or(u32::MAX, |&(start, _)| start), Vec::new());
        while token.kind != Kind::End && token.span.start < limit {
            let gap = &text[end..token.span.start as usize];
            pieces.push(Piece::new(
                token.kind,
                &text[token.span.range()],
                gap,
                contents.binary_search(&(end as u32)).is_ok(),
            ));
            (end, token) = (token.span.end as usize, lexer.next());
        }
        between(&mut page, std::mem::take(&mut pieces[0].gap), previous, statement);
        spacing::separate(&mut pieces, statement);
        wrapping::write(&mut page, &pieces);
        previous = statement;
    }
    between(&mut page, &text[end..], previous, Statement::Declaration);
    Ok(page.finish())
}

/// Where each statement starts, in order.
fn statements(module: &Module) -> Vec<(u32, Statement)> {
    let mut starts = Vec::new();
    for (_, decl) in module.decls() {
        let is_variant = matches!(decl.kind, DeclKind::Variant { .. });
        starts.push((decl.span.start, if is_variant { Statement::Variant } else { Statement::Declaration }));
    }

    for part in module.parts() {
        starts.extend(part.instrs.all().iter().map(|instr| (instr.span.start, Statement::Instruction)));
        starts.extend(part.labels.all().iter().map(|label| (part[label.name].span.start, Statement::Label)));
        starts.extend(part.locs.all().iter().map(|loc| {
            let next = module.decls_before(loc.span.start);
            let is_inside = next < module.decls().len() && module[Id::new(next)].span.start < loc.span.start;
            (loc.span.start, if is_inside { Statement::Instruction } else { Statement::Declaration })
        }));
    }
    starts.sort_unstable();
    starts
}

/// Writes the comments in `gap`, and starts the line of the `next` statement.
fn between(page: &mut Page, gap: &str, previous: Statement, next: Statement) {
    let is_beside_code = [previous, next].contains(&Statement::Instruction);
    let mut needs_blank = previous == Statement::Instruction && next < Statement::Label;
    let (comments, is_set_off) = comments_in(gap);
    for comment in comments {
        if !page.continue_line_with(&comment) {
            let indent = if comment.is_indented && is_beside_code { INDENT } else { 0 };
            let is_set_off = comment.is_set_off || needs_blank && indent == 0;
            needs_blank &= !is_set_off;
            page.start_line(indent, is_set_off);
            page.write(comment.text);
        }
    }
    page.start_line(if next == Statement::Instruction { INDENT } else { 0 }, is_set_off || needs_blank);
}
