//! Working on a large file a part at a time, so that its whole syntax tree is never in memory.
//!
//! An outline guesses where each declaration is, from the lines that start in the first column. It has only the names
//! of blocks and data, and all of the other declarations. The *excerpt* of a part is a module that adds to this the
//! part itself, and the types of the labels that the part names. Parsing a part confirms the guess for it. So if every
//! part has an excerpt, each name in one means what it means in the whole file.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::ast::{Decl, DeclKind, Namespace, Symbol};
use crate::parser::{Manner, Parser};
use crate::split::{PART_BYTES, guess_cuts};
use crate::table::Id;
use crate::work::in_parallel;
use crate::{Module, Source};

/// The most text that an excerpt reads from other parts. It keeps the work on a whole file linear.
const BORROWED_BYTES: usize = 16 * PART_BYTES;

/// What a file seems to declare, and where.
pub struct Outline {
    module: Arc<Module>,
    cuts: Vec<usize>,
}

impl Outline {
    /// `None` if the file is a single part, or seems to have a fault.
    pub fn new(source: &Arc<Source>) -> Option<Self> {
        let cuts = guess_cuts(source).filter(|cuts| cuts.len() > 2)?;
        let parts = in_parallel(cuts.len() - 1, |part| Parser::skim_part(source, cuts[part], cuts[part + 1]));
        let module = Module::new(source.clone(), parts);
        module.diagnostics().is_empty().then(|| Self { module: module.into(), cuts })
    }

    /// Its blocks and data are [`DeclKind::Broken`].
    pub fn module(&self) -> &Module {
        &self.module
    }

    /// `task` of each excerpt and the index of its own part, on all cores. It is `None` if a task gives that, or if a
    /// part has no excerpt.
    pub fn each_excerpt<T: Send>(&self, task: impl Fn(&Module, usize) -> Option<T> + Sync) -> Option<Vec<T>> {
        let (has_failed, parts) = (AtomicBool::new(false), self.cuts.len() - 1);
        let results = in_parallel(parts, |part| {
            if has_failed.load(Ordering::Relaxed) {
                return None;
            }
            let result = self.excerpt(part).and_then(|excerpt| task(&excerpt, parts));
            has_failed.fetch_or(result.is_none(), Ordering::Relaxed);
            result
        });
        results.into_iter().collect()
    }

    /// `None` if the part has a syntax error, is not as it seemed, or needs too much of the others.
    fn excerpt(&self, part: usize) -> Option<Module> {
        let (module, start, end) = (&self.module, self.cuts[part], self.cuts[part + 1]);
        let mut parser = Parser::for_excerpt(module.source(), start, end);
        let own = module.decls_in(part).map(|(id, guess)| Some((id, parser.confirm(guess)?)));
        let own: Vec<_> = own.collect::<Option<_>>()?;
        if parser.position() != end {
            return None;
        }
        let known: Vec<_> = parser.distinct_names().map(|name| module.symbol(name)).collect();
        let labels = known.iter().filter_map(|&symbol| module.lookup(Namespace::Label, symbol?));
        let borrowed =
            self.borrow(&mut parser, labels.filter(|&id| module[id].part as usize != part), BORROWED_BYTES)?;
        Some(self.layer(parser, known, part, own, borrowed))
    }

    /// The outline with the types of the exported labels: all that other files can see of this one.
    pub fn interface(&self) -> Option<Module> {
        let module = &self.module;
        let mut parser = Parser::for_part(module.source(), 0, 0, Manner::Strict);
        let exports = module.decls().filter(|(_, decl)| matches!(decl.kind, DeclKind::Export));
        let labels =
            exports.filter_map(|(_, decl)| module.lookup(Namespace::Label, module.name_of(decl).symbol));
        let borrowed = self.borrow(&mut parser, labels, usize::MAX)?;
        Some(self.layer(parser, Vec::new(), 0, Vec::new(), borrowed))
    }

    /// Reads the headings of those labels of which the outline has only the names.
    fn borrow(
        &self,
        parser: &mut Parser,
        labels: impl Iterator<Item = Id<Decl>>,
        mut bytes_left: usize,
    ) -> Option<Vec<(Id<Decl>, Decl)>> {
        let missing = labels.filter(|&id| matches!(self.module[id].kind, DeclKind::Broken(_)));
        let read = |id: Id<Decl>| {
            let (heading, bytes) = parser.heading_at(self.module[id].span.start)?;
            bytes_left = bytes_left.checked_sub(bytes)?;
            Some((id, heading))
        };
        missing.map(read).collect()
    }

    /// `known` is what the outline calls the parser's first few names.
    fn layer(
        &self,
        parser: Parser,
        mut known: Vec<Option<Symbol>>,
        part: usize,
        own: Vec<(Id<Decl>, Decl)>,
        borrowed: Vec<(Id<Decl>, Decl)>,
    ) -> Module {
        known.extend(parser.distinct_names().skip(known.len()).map(|name| self.module.symbol(name)));
        Module::over(self.module.clone(), parser.finish(), &known, part, own, borrowed)
    }
}
