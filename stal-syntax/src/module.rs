//! A parsed file, and what each of its names declares.

use std::ops::{Index, Range};

use crate::ast::{Decl, DeclKind, Name, Namespace, Part, Symbol};
use crate::builtins::{Builtin, CFunction};
use crate::limits::{FILE_BYTES, Limit};
use crate::names::Symbols;
use crate::parser::{Manner, Parsed};
use crate::table::Id;
use crate::text::quoted;
use crate::{Code, Diagnostic, Source, Span, split};

/// One parsed file.
#[derive(Debug)]
pub struct Module {
    source: Source,
    diagnostics: Vec<Diagnostic>,
    symbols: Symbols,
    parts: Vec<Part>,
    decls: Vec<Decl>,
    /// For each part, its declarations.
    part_decls: Vec<Range<usize>>,
    /// For each symbol and name space, the index of the first declaration plus one, or zero.
    declared: Vec<[u32; 4]>,
}

/// Parses a file, on all cores if it is large. A declaration with a syntax error is reported in
/// [`Module::diagnostics`], and parsing goes on at the next one.
pub fn parse(source: Source) -> Module {
    parse_in(Manner::Strict, source)
}

/// For an editor: as much of each block as makes sense. The result always has a diagnostic, so it cannot be verified.
#[doc(hidden)]
pub fn parse_leniently(source: Source) -> Module {
    let mut module = parse_in(Manner::Lenient, source);
    module.diagnostics = vec![Diagnostic::new(Code::Syntax, Span::default(), "this was parsed leniently")];
    module
}

fn parse_in(manner: Manner, source: Source) -> Module {
    let too_large = source.text().len() > FILE_BYTES;
    let parts = if too_large { Vec::new() } else { split::parse_parts(&source, manner) };
    let mut module = Module {
        source,
        diagnostics: too_large.then(|| Limit::FileBytes.at(Span::default())).into_iter().collect(),
        symbols: Symbols::with_capacity(parts.iter().map(|part| part.symbols.spans().len()).sum()),
        parts: Vec::new(),
        decls: Vec::with_capacity(parts.iter().map(|part| part.decls.len()).sum()),
        part_decls: Vec::new(),
        declared: Vec::new(),
    };
    for part in parts {
        module.append(part);
    }
    module.diagnostics.sort_by_key(|diagnostic| diagnostic.span.start);
    module.diagnostics =
        std::mem::take(&mut module.diagnostics).into_iter().map(|it| module.located(it)).collect();
    module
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

    fn append(&mut self, Parsed { mut part, decls, symbols, diagnostics, .. }: Parsed) {
        let text = self.source.text().as_bytes();
        let shared: Vec<Symbol> =
            symbols.spans().iter().map(|&span| self.symbols.intern(text, span)).collect();
        for name in part.names.all_mut() {
            name.symbol = shared[name.symbol.0 as usize];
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
    pub fn parts(&self) -> &[Part] {
        &self.parts
    }

    /// Every declaration, in source order.
    pub fn decls(&self) -> impl ExactSizeIterator<Item = (Id<Decl>, &Decl)> {
        self.decls.iter().enumerate().map(|(index, decl)| (Id::new(index), decl))
    }

    /// How many declarations end before this offset.
    pub fn decls_before(&self, offset: u32) -> usize {
        self.decls.partition_point(|decl| decl.span.end <= offset)
    }

    pub fn decls_in(&self, part: usize) -> impl DoubleEndedIterator<Item = (Id<Decl>, &Decl)> {
        self.part_decls[part].clone().map(|index| (Id::new(index), &self.decls[index]))
    }

    #[inline]
    pub fn part_of(&self, decl: &Decl) -> &Part {
        &self.parts[decl.part as usize]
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
        &self.source.text()[self.symbols.spans()[symbol.0 as usize].range()]
    }

    #[inline]
    pub fn lookup(&self, namespace: Namespace, symbol: Symbol) -> Option<Id<Decl>> {
        let index = self.declared[symbol.0 as usize][namespace as usize].checked_sub(1)?;
        Some(Id::new(index as usize))
    }

    pub fn lookup_text(&self, namespace: Namespace, name: &str) -> Option<Id<Decl>> {
        self.lookup(namespace, self.symbols.find(self.source.text().as_bytes(), name.as_bytes())?)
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
        &self.decls[decl.index()]
    }
}
