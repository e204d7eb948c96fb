//! Definitions, references and the outline.

use lsp_types::{DocumentSymbol, Location, SymbolKind};
use stal_syntax::ast::{Decl, DeclKind, Name, Namespace};
use stal_syntax::table::Id;
use stal_syntax::text::excerpt;
use stal_syntax::{Module, Span};

use super::document::Document;
use super::names::Meaning;

/// The name at `offset` in each document that shares it. Open files share a label that they import or export.
fn sharers<'d>(
    document: &'d Document,
    offset: u32,
    open: impl Iterator<Item = &'d Document>,
) -> Option<Vec<(&'d Document, Meaning)>> {
    let meaning = document.mention_at(offset)?.meaning;
    let Meaning::Declared(Namespace::Label, symbol) = meaning else { return Some(vec![(document, meaning)]) };
    let name = document.module.text(symbol);
    let shared = |other: &'d Document| {
        let label = &other.module[other.module.lookup_text(Namespace::Label, name)?];
        let is_shared = is_import(label) || other.module.lookup_text(Namespace::Export, name).is_some();
        is_shared.then(|| (other, Meaning::Declared(Namespace::Label, other.module.name_of(label).symbol)))
    };
    Some(if shared(document).is_some() {
        open.filter_map(shared).collect()
    } else {
        vec![(document, meaning)]
    })
}

fn is_import(decl: &Decl) -> bool {
    matches!(decl.kind, DeclKind::Import(_))
}

fn places(sharers: &[(&Document, Meaning)], is_wanted: impl Fn(bool) -> bool) -> Vec<Location> {
    let each = sharers.iter().flat_map(|&(document, meaning)| {
        document
            .mentions()
            .iter()
            .filter(move |mention| mention.meaning == meaning)
            .map(move |mention| (document, mention))
    });
    each.filter(|(_, mention)| is_wanted(mention.is_definition))
        .map(|(document, mention)| document.location(mention.span))
        .collect()
}

/// For an import, that is the export if its file is open.
pub fn definitions<'d>(
    document: &'d Document,
    offset: u32,
    open: impl Iterator<Item = &'d Document>,
) -> Option<Vec<Location>> {
    let imports = |&(other, meaning): &(&Document, Meaning)| matches!(meaning, Meaning::Declared(namespace, name) if other.module.lookup(namespace, name).is_some_and(|it| is_import(&other.module[it])));
    let (mut importers, definers): (Vec<_>, Vec<_>) =
        sharers(document, offset, open)?.into_iter().partition(imports);
    importers.retain(|(other, _)| other.uri == document.uri);
    Some(places(if definers.is_empty() { &importers } else { &definers }, |is_definition| is_definition))
}

pub fn references<'d>(
    document: &'d Document,
    offset: u32,
    with_definition: bool,
    open: impl Iterator<Item = &'d Document>,
) -> Option<Vec<Location>> {
    Some(places(&sharers(document, offset, open)?, |is_definition| with_definition || !is_definition))
}

/// A declaration, less the body of a block.
pub fn heading(module: &Module, decl: &Decl) -> Span {
    match decl.kind {
        DeclKind::Block { ty, .. } => decl.span.to(module.part_of(decl)[ty].span),
        _ => decl.span,
    }
}

pub fn symbols(document: &Document) -> Vec<DocumentSymbol> {
    let module = &document.module;
    #[expect(deprecated, reason = "the field has to be given")]
    let symbol = |name: &Name, kind, span| DocumentSymbol {
        name: document.text()[name.span.range()].into(),
        detail: None,
        kind,
        tags: None,
        deprecated: None,
        range: document.range(span),
        selection_range: document.range(name.span),
        children: None,
    };
    let each = module.decls().filter_map(|(_, decl)| {
        let part = module.part_of(decl);
        let member = |name: Id<Name>, kind| symbol(&part[name], kind, part[name].span);
        let (kind, children) = match decl.kind {
            DeclKind::Block { body, .. } => {
                let labels = body.iter().flat_map(|body| &part[body.labels]);
                (SymbolKind::FUNCTION, labels.map(|label| member(label.name, SymbolKind::KEY)).collect())
            }
            DeclKind::Variant { cases, .. } => (
                SymbolKind::ENUM,
                part[cases].iter().map(|case| member(case.name, SymbolKind::ENUM_MEMBER)).collect(),
            ),
            DeclKind::Data(_) => (SymbolKind::VARIABLE, Vec::new()),
            DeclKind::Abbreviation { .. } => (SymbolKind::STRUCT, Vec::new()),
            DeclKind::Import(_) | DeclKind::Extern(_) | DeclKind::CExport { .. } => {
                (SymbolKind::INTERFACE, Vec::new())
            }
            DeclKind::Export | DeclKind::Broken(_) => return None,
        };
        let name = module.name_of(decl);
        let rest = excerpt(module.source(), Span { start: name.span.end, ..heading(module, decl) });
        let detail = Some(rest.trim_start_matches([':', ' ']).to_owned());
        Some(DocumentSymbol { detail, children: Some(children), ..symbol(name, kind, decl.span) })
    });
    each.collect()
}
