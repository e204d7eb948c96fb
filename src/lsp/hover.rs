//! The types at an instruction, and the declaration of a name.

use lsp_types::{Hover, HoverContents, MarkupContent, MarkupKind};
use stal_check::Inspector;
use stal_syntax::ast::{Decl, DeclKind, Instr};
use stal_syntax::register::Register;
use stal_syntax::table::Id;
use stal_syntax::text::{clipped, push_on_one_line};
use stal_syntax::{Module, mnemonics};

use super::document::Document;
use super::names::Meaning;
use super::navigation::heading;

const MOST_CHARACTERS: usize = 1000;

/// The instruction that the cursor is in, or else the first on its line.
fn instruction_at(module: &Module, offset: u32) -> Option<(Id<Decl>, Id<Instr>)> {
    let line = module.source().line(module.source().position(offset).line)?;
    let on_line = module
        .decls()
        .filter(|(_, decl)| decl.span.start <= line.end && line.start <= decl.span.end)
        .flat_map(|(id, decl)| {
            let body = if let DeclKind::Block { body, .. } = decl.kind { body } else { None };
            body.into_iter()
                .flat_map(|body| body.instrs.ids())
                .map(move |instr| (id, instr, module.part_of(decl)[instr].span))
        });
    let on_line =
        on_line.filter(|(.., span)| span.start <= line.end && line.start < span.end && span.start < span.end);
    on_line
        .min_by_key(|(.., span)| !(span.start..span.end).contains(&offset))
        .map(|(block, instr, _)| (block, instr))
}

/// The state before the first instruction that has not ended by `offset`, unless a fault is on the way there.
pub fn types_at(module: &Module, offset: u32) -> Option<Vec<(Register, String)>> {
    let (block, decl) = module.decls().take_while(|(_, decl)| decl.span.start <= offset).last()?;
    let DeclKind::Block { body, .. } = decl.kind else { return None };
    let instr = body?.instrs.ids().find(|&instr| module.part_of(decl)[instr].span.end >= offset)?;
    Inspector::new(module, &mut Vec::new()).types_at(block, instr)
}

/// Four backquotes, which no STAL line starts with, so that a name cannot end the block.
fn fenced(code: &str) -> String {
    format!("````stal\n{code}\n````")
}

pub fn hover(document: &Document, offset: u32) -> Option<Hover> {
    let module = &document.module;
    let mut parts = Vec::from_iter(declaration(document, offset).map(|text| fenced(&text)));
    if let Some((block, instr)) = instruction_at(module, offset) {
        let start = module.part_of(&module[block])[instr].span.start;
        let word = document.text()[start as usize..].split(|it: char| !it.is_ascii_alphabetic()).next()?;
        if let Some(it) =
            mnemonics::named(word).filter(|_| (start..start + word.len() as u32).contains(&offset))
        {
            parts.push(format!("{}\n{}", fenced(&format!("{} {}", it.name, it.operands)), it.meaning));
        }
        parts.push(match types_at(module, start + 1) {
            None => "The types here are unknown, because of an earlier error.".into(),
            Some(types) if types.is_empty() => "No register has a type before this instruction.".into(),
            Some(types) => {
                let lines: Vec<String> =
                    types.iter().map(|(register, ty)| format!("{register}: {ty}")).collect();
                format!("Before this instruction:\n{}", fenced(&lines.join("\n")))
            }
        });
    }
    let contents =
        HoverContents::Markup(MarkupContent { kind: MarkupKind::Markdown, value: parts.join("\n\n") });
    (!parts.is_empty()).then_some(Hover { contents, range: None })
}

fn declaration(document: &Document, offset: u32) -> Option<String> {
    let (module, mut text) = (&document.module, String::new());
    let decl = match document.mention_at(offset)?.meaning {
        Meaning::Declared(namespace, name) => module.lookup(namespace, name),
        Meaning::Case(variant, _) => variant,
        Meaning::Local(_) => None,
    };
    push_on_one_line(&mut text, module.source(), heading(module, &module[decl?]));
    Some(clipped(&text, MOST_CHARACTERS).into_owned())
}
