//! What can come next. The line being typed seldom parses, so its words decide.

use lsp_types::{CompletionItem, CompletionItemKind as Kind, Documentation};
use stal_syntax::ast::{DeclKind, Namespace};
use stal_syntax::builtins::Builtin;
use stal_syntax::text::{excerpt, spelled};
use stal_syntax::{Module, Source, Span, mnemonics};

use super::document::Document;
use super::hover::types_at;
use super::names::{Meaning, mentions};
use super::navigation::heading;

const DECLARATIONS: [&str; 6] = ["type", "variant", "import", "export", "extern", "cexport"];
const TYPE_WORDS: [&str; 12] =
    ["int", "float", "ns", "bytes", "nil", "array", "ptr", "code", "exists", "deep", "stack", "data"];

fn item(label: &str, kind: Kind, detail: Option<String>) -> CompletionItem {
    CompletionItem { label: label.into(), kind: Some(kind), detail, ..CompletionItem::default() }
}

fn keywords(words: &[&str]) -> Vec<CompletionItem> {
    words.iter().map(|word| item(word, Kind::KEYWORD, None)).collect()
}

pub fn complete(document: &Document, offset: u32) -> Vec<CompletionItem> {
    let source = document.module.source();
    let line = source.line(source.position(offset).line).unwrap_or_default();
    let statement = statement_before(source, offset);
    let is_instruction = |rest: &&str| rest.split_whitespace().next().and_then(mnemonics::named).is_some();
    let after_label =
        statement.split_once(':').filter(|(label, _)| !label.trim().contains(' ')).map(|(_, rest)| rest);
    let typed = after_label.filter(is_instruction).unwrap_or(&statement);
    let before = typed.trim_end_matches(|it: char| it.is_alphanumeric() || "_$'".contains(it));
    let mnemonic = before.split_whitespace().next().and_then(mnemonics::named).map(|it| it.name);
    let is_inside = |open: char, close: char| before.matches(open).count() > before.matches(close).count();

    if before.contains(['%', ';']) || before.matches('"').count() % 2 == 1 {
        return Vec::new();
    }
    if before.is_empty() {
        return keywords(&DECLARATIONS);
    }
    if before.trim().is_empty() {
        let each = mnemonics::all().map(|it| CompletionItem {
            documentation: Some(Documentation::String(it.meaning.into())),
            ..item(it.name, Kind::KEYWORD, Some(it.operands.into()))
        });
        return each.collect();
    }
    let (module, last) = (&document.module, before.trim_end());
    let is_type = last.ends_with(" as") || last.ends_with('@') || is_inside('<', '>');
    match mnemonic {
        _ if let Some(ty) = before.strip_suffix('.')
            && !before.contains("exists") =>
        {
            let name = ty
                .rsplit([',', ' ', '{', '['])
                .next()
                .unwrap_or_default()
                .split('(')
                .next()
                .unwrap_or_default();
            if name.trim_start_matches('-').starts_with(|first: char| first.is_ascii_digit()) {
                Vec::new()
            } else {
                cases(module, name)
            }
        }
        Some("switch") if is_inside('{', '}') && last.ends_with(['{', ',']) => cases(module, ""),
        Some("ccall") if !before.contains('(') => {
            let builtins = Builtin::ALL
                .iter()
                .map(|builtin| item(builtin.name(), Kind::FUNCTION, Some("built in".into())));
            builtins.chain(declared(module, Namespace::CFunction)).collect()
        }
        Some("new" | "snew") if !is_inside('{', '}') && last.ends_with(',') => types(module, line),
        Some(name) if is_type || name != "jtable" && is_inside('[', ']') => types(module, line),
        Some(_) => values(module, line),
        None if last == "export" => declared(module, Namespace::Label).collect(),
        None => types(module, line),
    }
}

/// The statement that the cursor is in, up to the cursor and without comments. It goes on while a bracket is open.
fn statement_before(source: &Source, offset: u32) -> String {
    const MOST_LINES: u32 = 200;
    let number = source.position(offset).line;
    let line = |number| {
        source
            .line(number)
            .map_or("", |line| &source.text()[line.start as usize..line.end.min(offset) as usize])
    };
    let is_header = |&number: &u32| {
        line(number).starts_with(|first: char| !first.is_whitespace() && !"%;}".contains(first))
    };
    let first = (number.saturating_sub(MOST_LINES).max(1)..=number).rfind(is_header).unwrap_or(number);
    let mut statement = String::new();
    for earlier in first..number {
        statement += line(earlier).split(['%', ';', '"']).next().unwrap_or_default();
        if statement.matches(['{', '[', '(']).count() <= statement.matches(['}', ']', ')']).count() {
            statement.clear();
        }
    }
    statement + line(number)
}

fn declared(module: &Module, namespace: Namespace) -> impl Iterator<Item = CompletionItem> {
    module.decls().filter(move |(_, decl)| decl.kind.namespace() == namespace).map(move |(_, decl)| {
        let kind = match decl.kind {
            DeclKind::Data(_) => Kind::VARIABLE,
            _ if namespace == Namespace::Type => Kind::STRUCT,
            _ => Kind::FUNCTION,
        };
        item(&spelled(module.name_text(decl)), kind, Some(excerpt(module.source(), heading(module, decl))))
    })
}

/// Those of the variant with this name, or of all if there is none.
fn cases(module: &Module, name: &str) -> Vec<CompletionItem> {
    let named = module
        .lookup_text(Namespace::Type, name)
        .filter(|&decl| matches!(module[decl].kind, DeclKind::Variant { .. }));
    let each =
        module.decls().filter(|&(id, _)| named.is_none_or(|named| named == id)).flat_map(|(_, decl)| {
            let part = module.part_of(decl);
            let cases = if let DeclKind::Variant { cases, .. } = decl.kind { &part[cases] } else { &[] };
            cases.iter().map(move |case| {
                item(
                    &spelled(module.text(part[case.name].symbol)),
                    Kind::ENUM_MEMBER,
                    Some(module.name_text(decl).into()),
                )
            })
        });
    each.collect()
}

/// The labels without a type, or else the type variables, of the declaration that `line` is in.
fn locals(module: &Module, line: Span, are_labels: bool) -> Vec<CompletionItem> {
    let Some((_, decl)) = module.decls().take_while(|(_, decl)| decl.span.start <= line.end).last() else {
        return Vec::new();
    };
    let part = module.part_of(decl);
    let labels =
        if let DeclKind::Block { body: Some(body), .. } = decl.kind { &part[body.labels] } else { &[] };
    let is_label = |span: Span| labels.iter().any(|label| part[label.name].span == span);
    let mut names: Vec<&str> = mentions(module)
        .iter()
        .filter(|it| {
            it.is_definition
                && matches!(it.meaning, Meaning::Local(_))
                && decl.span.range().contains(&it.span.range().start)
        })
        .filter(
            |it| if are_labels { is_label(it.span) } else { !is_label(it.span) && it.span.start < line.end },
        )
        .map(|it| &module.source().text()[it.span.range()])
        .collect();
    names.sort_unstable();
    names.dedup();
    names
        .into_iter()
        .map(|name| item(name, if are_labels { Kind::REFERENCE } else { Kind::TYPE_PARAMETER }, None))
        .collect()
}

fn types(module: &Module, line: Span) -> Vec<CompletionItem> {
    locals(module, line, false)
        .into_iter()
        .chain(declared(module, Namespace::Type))
        .chain(keywords(&TYPE_WORDS))
        .collect()
}

fn values(module: &Module, line: Span) -> Vec<CompletionItem> {
    let registers = types_at(module, line.start).unwrap_or_default().into_iter();
    let registers = registers.map(|(register, ty)| item(&register.to_string(), Kind::VARIABLE, Some(ty)));
    let names = locals(module, line, true)
        .into_iter()
        .chain(declared(module, Namespace::Label))
        .chain(declared(module, Namespace::Type));
    registers.chain(names).chain(keywords(&["pack", "as", "ns"])).collect()
}
