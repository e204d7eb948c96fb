//! A parsed file, and what each of its names declares.

use std::ops::{Index, Range};
use std::sync::Arc;

use hashbrown::HashMap;

use crate::ast::{Decl, DeclKind, Name, Namespace, Part, Symbol};
use crate::builtins::{Builtin, CFunction};
use crate::limits::Limit;
use crate::names::Symbols;
use crate::parser::{Manner, Parsed};
use crate::table::Id;
use crate::text::quoted;
use crate::{Code, Diagnostic, Source, Span, split};

/// One parsed file.
#[derive(Debug)]
pub struct Module {
    source: Arc<Source>,
    diagnostics: Vec<Diagnostic>,
    symbols: Symbols,
    parts: Vec<Part>,
    decls: Vec<Decl>,
    /// For each part, its declarations.
    part_decls: Vec<Range<usize>>,
    /// For each symbol and name space, the index of the first declaration plus one, or zero.
    declared: Vec<[u32; 4]>,
    excerpt: Option<Excerpt>,
}

/// How a module lies over an [outline](crate::Outline). Its own symbols and its one part are numbered after the
/// outline's, and its declarations stand in for those that have the same numbers there.
#[derive(Debug)]
struct Excerpt {
    outline: Arc<Module>,
    /// Which part of the file it has.
    part: usize,
    /// The number of its first declaration.
    first: usize,
    /// The headings from other parts.
    borrowed: HashMap<Id<Decl>, Decl>,
}

/// Parses a file, on all cores if it is large. A declaration with a syntax error is reported in
/// [`Module::diagnostics`], and parsing goes on at the next one.
pub fn parse(source: Source) -> Module {
    parse_shared(source.into())
}

#[doc(hidden)]
pub fn parse_shared(source: Arc<Source>) -> Module {
    parse_in(Manner::Strict, source)
}

/// For an editor: as much of each block as makes sense. The result always has a diagnostic, so it cannot be verified.
#[doc(hidden)]
pub fn parse_leniently(source: Source) -> Module {
    let mut module = parse_in(Manner::Lenient, source.into());
    module.diagnostics = vec![Diagnostic::new(Code::Syntax, Span::default(), "this was parsed leniently")];
    module
}

fn parse_in(manner: Manner, source: Arc<Source>) -> Module {
    match split::parse_parts(&source, manner) {
        Some(parts) => Module::new(source, parts),
        None => Module {
            diagnostics: vec![Limit::FileBytes.at(Span::default())],
            ..Module::new(source, Vec::new())
        },
    }
}

impl Module {
    /// The text that was parsed.
    pub fn source(&self) -> &Source {
        &self.source
    }

    /// The syntax errors and the names that are declared twice, in source order.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    pub(crate) fn new(source: Arc<Source>, mut parts: Vec<Parsed>) -> Self {
        let names: usize = parts.iter().skip(1).map(|part| part.symbols.spans().len()).sum();
        // The first part's symbols are the module's, and the others' join them.
        let mut symbols = parts.first_mut().map(|part| std::mem::take(&mut part.symbols)).unwrap_or_default();
        symbols.reserve(names);
        let mut module = Self {
            source,
            diagnostics: Vec::new(),
            symbols,
            parts: Vec::new(),
            decls: Vec::with_capacity(parts.iter().map(|part| part.decls.len()).sum()),
            part_decls: Vec::new(),
            declared: Vec::new(),
            excerpt: None,
        };
        parts.into_iter().for_each(|part| module.append(part));
        module.diagnostics.sort_by_key(|diagnostic| diagnostic.span.start);
        module.diagnostics =
            std::mem::take(&mut module.diagnostics).into_iter().map(|it| module.located(it)).collect();
        module
    }

    /// The excerpt of a part. `known` has the outline's symbol, if there is one, for each of those in `parsed`.
    pub(crate) fn over(
        outline: Arc<Self>,
        Parsed { part: mut syntax, symbols, .. }: Parsed,
        known: &[Option<Symbol>],
        part: usize,
        own: Vec<(Id<Decl>, Decl)>,
        borrowed: Vec<(Id<Decl>, Decl)>,
    ) -> Self {
        let first_symbol = outline.declared.len() as u32;
        for name in syntax.names.all_mut() {
            name.symbol = known[name.symbol.0 as usize].unwrap_or(Symbol(first_symbol + name.symbol.0));
        }
        let placed = |(id, decl): (Id<Decl>, Decl)| match decl.kind.namespace() {
            Namespace::Type => outline[id],
            _ => Decl { part: outline.parts.len() as u32, ..decl },
        };
        let first = own.first().map_or(0, |(id, _)| id.index());
        let borrowed = borrowed.into_iter().map(|heading| (heading.0, placed(heading))).collect();
        Self {
            source: outline.source.clone(),
            diagnostics: Vec::new(),
            symbols,
            parts: vec![syntax],
            part_decls: std::iter::once(first..first + own.len()).collect(),
            decls: own.into_iter().map(placed).collect(),
            declared: Vec::new(),
            excerpt: Some(Excerpt { outline, part, first, borrowed }),
        }
    }

    /// The module that knows what each name declares.
    #[inline]
    fn whole(&self) -> &Self {
        self.excerpt.as_ref().map_or(self, |excerpt| &excerpt.outline)
    }

    /// The module that has the part with this index, and its place there.
    #[inline]
    fn holder(&self, part: usize) -> (&Self, usize) {
        let whole = self.whole();
        part.checked_sub(whole.parts.len()).map_or((whole, part), |own| (self, own))
    }

    /// Among the names of an excerpt, it finds only the outline's.
    pub(crate) fn symbol(&self, name: &[u8]) -> Option<Symbol> {
        self.whole().symbols.find(self.source.text().as_bytes(), name)
    }

    fn append(&mut self, Parsed { mut part, decls, symbols, diagnostics, .. }: Parsed) {
        if !self.parts.is_empty() {
            let shared = self.symbols.absorb(self.source.text().as_bytes(), &symbols);
            for name in part.names.all_mut() {
                name.symbol = shared[name.symbol.0 as usize];
            }
        }
        self.declared.resize(self.symbols.spans().len(), [0; 4]);
        self.diagnostics.extend(diagnostics);
        let (first, index) = (self.decls.len(), self.parts.len() as u32);
        self.parts.push(part);
        for decl in decls {
            self.declare(Decl { part: index, ..decl });
        }
        self.part_decls.push(first..self.decls.len());
    }

    fn declare(&mut self, decl: Decl) {
        let (name, namespace) = (*self.name_of(&decl), decl.kind.namespace());
        self.decls.push(decl);
        let Some(first) = self.lookup(namespace, name.symbol) else {
            self.declared[name.symbol.0 as usize][namespace as usize] = self.decls.len() as u32;
            return;
        };
        let what = match namespace {
            Namespace::Label => "the label",
            Namespace::Type => "the type",
            Namespace::CFunction => "the C function",
            Namespace::Export => "the export",
        };
        let what = format!("{what} {}", quoted(self.text(name.symbol)));
        self.diagnostics.push(Diagnostic::duplicate(&what, name.span, self.name_of(&self[first]).span));
    }
}

#[doc(hidden)]
impl Module {
    /// An excerpt has only its own here.
    pub fn parts(&self) -> &[Part] {
        &self.parts
    }

    #[inline]
    pub fn part(&self, index: usize) -> &Part {
        let (holder, place) = self.holder(index);
        &holder.parts[place]
    }

    /// Which part of the file has this index. It is another only in an excerpt.
    pub fn part_in_file(&self, index: usize) -> usize {
        self.excerpt.as_ref().map_or(index, |excerpt| excerpt.part)
    }

    /// Every declaration, in source order.
    pub fn decls(&self) -> impl ExactSizeIterator<Item = (Id<Decl>, &Decl)> {
        (0..self.whole().decls.len()).map(Id::new).map(|id| (id, &self[id]))
    }

    /// How many declarations end before this offset.
    pub fn decls_before(&self, offset: u32) -> usize {
        self.whole().decls.partition_point(|decl| decl.span.end <= offset)
    }

    pub fn decls_in(&self, part: usize) -> impl DoubleEndedIterator<Item = (Id<Decl>, &Decl)> {
        let (holder, place) = self.holder(part);
        holder.part_decls[place].clone().map(Id::new).map(|id| (id, &self[id]))
    }

    #[inline]
    pub fn part_of(&self, decl: &Decl) -> &Part {
        self.part(decl.part as usize)
    }

    #[inline]
    pub fn name_of(&self, decl: &Decl) -> &Name {
        &self.part_of(decl)[decl.name]
    }

    /// The name that `decl` declares.
    pub fn name_text(&self, decl: &Decl) -> &str {
        self.text(self.name_of(decl).symbol)
    }

    #[inline]
    pub fn text(&self, symbol: Symbol) -> &str {
        let (index, shared) = (symbol.0 as usize, self.whole().symbols.spans());
        let span = shared.get(index).unwrap_or_else(|| &self.symbols.spans()[index - shared.len()]);
        &self.source.text()[span.range()]
    }

    #[inline]
    pub fn lookup(&self, namespace: Namespace, symbol: Symbol) -> Option<Id<Decl>> {
        let index = self.whole().declared.get(symbol.0 as usize)?[namespace as usize].checked_sub(1)?;
        Some(Id::new(index as usize))
    }

    pub fn lookup_text(&self, namespace: Namespace, name: &str) -> Option<Id<Decl>> {
        self.lookup(namespace, self.symbol(name.as_bytes())?)
    }

    /// The label `main`, if this file defines it.
    pub fn main(&self) -> Option<Id<Decl>> {
        self.lookup_text(Namespace::Label, "main")
            .filter(|&main| !matches!(self[main].kind, DeclKind::Import(_)))
    }

    /// What `ccall` means by a name. An `extern` hides a built-in.
    pub fn c_function(&self, symbol: Symbol) -> Option<CFunction<'_>> {
        if let Some(decl) = self.lookup(Namespace::CFunction, symbol).map(|decl| &self[decl])
            && let DeclKind::Extern(signature) = decl.kind
        {
            let parameters = &self.part_of(decl)[signature.parameters];
            return Some(CFunction { builtin: None, parameters, result: signature.result });
        }
        let name = self.text(symbol);
        let &builtin = Builtin::ALL.iter().find(|builtin| builtin.name() == name)?;
        let (parameters, result) = builtin.signature();
        Some(CFunction { builtin: Some(builtin), parameters, result })
    }
}

#[doc(hidden)]
impl Index<Id<Decl>> for Module {
    type Output = Decl;

    #[inline]
    fn index(&self, decl: Id<Decl>) -> &Decl {
        let Some(Excerpt { outline, first, borrowed, .. }) = &self.excerpt else {
            return &self.decls[decl.index()];
        };
        let own = self.decls.get(decl.index().wrapping_sub(*first));
        own.or_else(|| borrowed.get(&decl)).unwrap_or_else(|| &outline.decls[decl.index()])
    }
}
