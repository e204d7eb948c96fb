//! The link check: modules that pass alone must also agree with each other.

use std::collections::BTreeMap;

use hashbrown::{HashMap, HashSet};
use stal_syntax::ast::{Decl, DeclKind, Kind};
use stal_syntax::{Diagnostic, Label};

use crate::definitions::{Definitions, Variant};
use crate::elaborate::label_type;
use crate::explain::linking::{self, Side};
use crate::premise::Premise;
use crate::scope::Scope;
use crate::types::{Budget, Node, Ty, Types, VariantName};
use crate::{Interface, within_limits};

/// A fault in how the files of a program fit together.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LinkFault {
    /// The index of the interface that `diagnostic` points into.
    pub file: usize,
    /// The fault. Its message names both files.
    pub diagnostic: Diagnostic,
    /// The other file's side of it: the index of its interface, and a place in that.
    pub other: Option<(usize, Label)>,
}

/// Checks that each import has exactly one export, of a subtype, and that both sides mean the same variants.
///
/// # Errors
///
/// Every fault, in the order of the files.
pub fn link(interfaces: &[Interface<'_>]) -> Result<(), Vec<LinkFault>> {
    let bytes = interfaces.iter().map(|interface| interface.module.source().text().len()).sum();
    let types = Types::new(Budget::for_bytes(bytes));
    let mut linker = Linker { interfaces, types, definitions: Vec::new(), faults: Vec::new() };
    linker.read_definitions();
    if linker.faults.is_empty() {
        linker.check_unique_entries();
        linker.check_imports();
    }
    linker.faults.sort_by_key(|fault| (fault.file, fault.diagnostic.span.start));
    let located = |fault: LinkFault| LinkFault {
        diagnostic: interfaces[fault.file].module.located(fault.diagnostic),
        ..fault
    };
    if linker.faults.is_empty() { Ok(()) } else { Err(linker.faults.into_iter().map(located).collect()) }
}

struct Linker<'a, 'm> {
    interfaces: &'a [Interface<'m>],
    /// One table for all files, in which a variant is known by its name alone.
    types: Types<'m>,
    definitions: Vec<Definitions>,
    faults: Vec<LinkFault>,
}

impl<'m> Linker<'_, 'm> {
    fn side(&self, file: usize, decl: &'m Decl) -> Side<'m> {
        Side { file, module: self.interfaces[file].module, decl }
    }

    fn report(&mut self, file: usize, diagnostics: Vec<Diagnostic>) {
        self.faults.extend(diagnostics.into_iter().map(|diagnostic| LinkFault {
            file,
            diagnostic,
            other: None,
        }));
    }

    fn read_definitions(&mut self) {
        for (file, interface) in self.interfaces.iter().enumerate() {
            let mut diagnostics = interface.module.diagnostics().to_vec();
            if diagnostics.is_empty() {
                self.definitions.push(Definitions::new(interface.module, &mut self.types, &mut diagnostics));
            }
            self.report(file, diagnostics);
        }
    }

    /// There is one `main`, and one `cexport` of each name.
    fn check_unique_entries(&mut self) {
        let mut starts = self.interfaces.iter().enumerate().filter(|(_, interface)| interface.has_main);
        if let Some(first) = starts.next() {
            self.faults.extend(starts.map(|again| linking::doubled_main(again, first)));
        }
        let mut seen = HashMap::new();
        for (file, interface) in self.interfaces.iter().enumerate() {
            for (_, decl) in
                interface.module.decls().filter(|(_, decl)| matches!(decl.kind, DeclKind::CExport { .. }))
            {
                self.offer(&mut seen, self.side(file, decl));
            }
        }
    }

    fn offer(&mut self, offers: &mut HashMap<&'m str, Side<'m>>, side: Side<'m>) {
        if let Err(first) = offers.try_insert(side.module.name_text(side.decl), side) {
            self.faults.push(linking::doubled_export(side, *first.entry.get()));
        }
    }

    fn check_imports(&mut self) {
        let mut exports = HashMap::new();
        for (file, interface) in self.interfaces.iter().enumerate() {
            interface.exports().for_each(|decl| self.offer(&mut exports, self.side(file, decl)));
        }
        // For each importing and exporting file, the types by which each side knows the other.
        let mut shared: BTreeMap<(usize, usize), (Vec<Ty>, Vec<Ty>)> = BTreeMap::new();
        for (file, interface) in self.interfaces.iter().enumerate() {
            for decl in interface.imports() {
                let import = self.side(file, decl);
                let Some(&export) = exports.get(interface.module.name_text(decl)) else {
                    self.faults.push(linking::missing_export(import, self.interfaces));
                    continue;
                };
                if let Some((needed, offered)) = self.check_import(import, export) {
                    let (imported, exported) = shared.entry((file, export.file)).or_default();
                    imported.push(needed);
                    exported.push(offered);
                } else if self.types.is_exhausted() {
                    return;
                }
            }
        }
        let mut reported = HashSet::new();
        for ((importer, exporter), (imported, exported)) in shared {
            let theirs: HashSet<_> = self.variants_reached(exporter, exported).into_iter().collect();
            for name in self.variants_reached(importer, imported) {
                if theirs.contains(&name)
                    && reported.insert((name, importer.min(exporter), importer.max(exporter)))
                {
                    self.check_alike(name, importer, exporter);
                }
            }
        }
    }

    /// The import's type and the export's, if the export's is a subtype.
    fn check_import(&mut self, import: Side<'m>, export: Side<'m>) -> Option<(Ty, Ty)> {
        let (needed, offered) = (self.type_of(import)?, self.type_of(export)?);
        let fits = Premise::ExportFitsImport.holds(self.types.is_subtype(offered, needed));
        match within_limits(&mut self.types, import.span(), Ok(fits)) {
            Ok(true) => return Some((needed, offered)),
            Ok(false) => {
                self.faults.push(linking::wrong_type(&mut self.types, (import, needed), (export, offered)))
            }
            Err(stop) => self.stop(import, stop),
        }
        None
    }

    fn type_of(&mut self, side: Side<'m>) -> Option<Ty> {
        let ty = label_type(
            side.module,
            side.decl,
            &self.definitions[side.file],
            &mut self.types,
            &mut Scope::default(),
        );
        ty.map_err(|stop| self.stop(side, stop)).ok()
    }

    fn stop(&mut self, side: Side<'m>, stop: crate::Stop) {
        let mut diagnostics = Vec::new();
        stop.report(&mut diagnostics);
        assert!(!diagnostics.is_empty(), "files with faulty definitions are not linked");
        self.report(side.file, diagnostics);
    }

    /// The variants in these types of one file, and in the fields of those variants.
    fn variants_reached(&self, file: usize, mut pending: Vec<Ty>) -> Vec<VariantName> {
        let (mut seen, mut names, mut reached) = (HashSet::new(), HashSet::new(), Vec::new());
        let seqs = &self.types.seqs;
        while let Some(ty) = pending.pop() {
            if !seen.insert(ty) {
                continue;
            }
            match self.types.node(ty) {
                Node::Int
                | Node::Float
                | Node::Bytes
                | Node::Ns
                | Node::Nil
                | Node::Bound(..)
                | Node::Free(..) => {}
                Node::Array(inner) | Node::Ptr(inner) | Node::Exists(inner) | Node::At(inner, _) => {
                    pending.push(inner)
                }
                Node::Tuple(tuple) => pending.extend(seqs.iter(tuple.fields)),
                Node::Code(code) => pending.extend(seqs.iter(code.types)),
                Node::Stack(tree, rest) => pending.extend([tree, rest]),
                Node::Tree(item, left, right) => pending.extend([item, left, right]),
                Node::Variant(name, arguments) => {
                    pending.extend(seqs.iter(arguments));
                    if names.insert(name) {
                        reached.push(name);
                        pending.extend(self.variant(file, name).cases.iter().filter_map(|case| case.tuple));
                    }
                }
            }
        }
        reached
    }

    fn variant(&self, file: usize, name: VariantName) -> &Variant {
        self.definitions[file].variant(name).ok().expect("a file's types name only its own variants")
    }

    /// Alike: in the kinds of parameters, and in the names, order and fields of cases.
    fn check_alike(&mut self, name: VariantName, importer: usize, exporter: usize) {
        let [(ours, our_kinds, our_cases), (theirs, their_kinds, their_cases)] =
            [importer, exporter].map(|file| {
                let (module, variant) = (self.interfaces[file].module, self.variant(file, name));
                let decl = &module[variant.decl];
                let DeclKind::Variant { parameters, .. } = decl.kind else {
                    unreachable!("a variant is declared as one")
                };
                let kinds: Vec<Kind> =
                    module.part_of(decl)[parameters].iter().map(|binder| binder.kind).collect();
                let cases: Vec<_> =
                    variant.cases.iter().map(|case| (module.text(case.name), case.tuple)).collect();
                (self.side(file, decl), kinds, cases)
            });
        if !Premise::VariantsAreAlike.holds(our_kinds == their_kinds && our_cases == their_cases) {
            self.faults.push(linking::different_variants((ours, &our_cases), (theirs, &their_cases)));
        }
    }
}
