//! The verifier. [`check`] takes a parsed module and gives either its diagnostics or a [`Verified`], which
//! nothing else can make and which the assembler demands. [`link`] checks modules against each other.
//!
//! ```
//! use stal_syntax::{Code, Source, parse};
//!
//! let module = parse(Source::decode("demo.stal", b"main: code{} halt [int]".to_vec()));
//! let faults = stal_check::check(&module).unwrap_err();
//! assert_eq!(faults[0].code, Code::UnsetRegister);
//! ```
//!
//! The typing rules are in `rules/`, and what they stand on is in `types/`. `infer` only proposes, and
//! `explain/` only words errors, so neither can make the checker accept a program.

#![forbid(unsafe_code)]

mod block;
mod checker;
mod definitions;
mod elaborate;
mod explain;
#[doc(hidden)]
pub mod facts;
#[doc(hidden)]
pub mod frames;
mod infer;
mod inspector;
mod interface;
mod link;
#[doc(hidden)]
pub mod premise;
mod rules;
mod scope;
mod state;
#[cfg(test)]
mod tests;
mod types;

pub use link::{LinkFault, link};

use std::sync::atomic::{AtomicU64, Ordering};

use stal_syntax::limits::{Limit, STATIC_BYTES};

use stal_syntax::work::in_parallel;
use stal_syntax::{Diagnostic, Module, Outline, Span};

use crate::checker::PartReport;

use crate::facts::Facts;
#[doc(hidden)]
pub use crate::inspector::Inspector;
pub use crate::interface::Interface;
use crate::types::Types;

/// A module that has passed the checker.
pub struct Verified<'m> {
    inspector: Inspector<'m>,
    facts: Vec<Facts>,
}

/// One part of a module, which has passed the checker.
#[doc(hidden)]
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct VerifiedPart<'a> {
    pub module: &'a Module,
    pub index: usize,
    pub facts: &'a Facts,
}

/// Verifies a module, on all cores if it is large.
///
/// # Errors
///
/// Every diagnostic of the module in source order, its syntax errors included: one for each faulty declaration.
pub fn check(module: &Module) -> Result<Verified<'_>, Vec<Diagnostic>> {
    let mut diagnostics = module.diagnostics().to_vec();
    let inspector = Inspector::new(module, &mut diagnostics);
    let reports = in_parallel(module.parts().len(), |part| inspector.checker(part).run());
    diagnostics.extend(static_bytes(&reports).err().map(|span| Limit::StaticBytes.at(span)));
    let complete = reports.iter().all(|report| report.complete);
    let mut facts = Vec::new();
    for report in reports {
        diagnostics.extend(report.diagnostics);
        facts.push(report.facts);
    }
    if diagnostics.is_empty() {
        assert!(complete, "a declaration was passed over, but no fault was reported");
        return Ok(Verified { inspector, facts });
    }
    // Each part that uses a label finds the fault in its type.
    diagnostics.sort_by_key(|diagnostic| diagnostic.span.start);
    diagnostics.dedup_by_key(|diagnostic| (diagnostic.span, diagnostic.code));
    explain::written::suggest_from_afar(module, &mut diagnostics);
    Err(diagnostics.into_iter().map(|diagnostic| module.located(diagnostic)).collect())
}

/// Verifies a large file an excerpt at a time, and gives what `task` makes of each. If it gives `None`, nothing is
/// known, and [`check`] must have the whole module to say what is wrong, if anything is.
#[doc(hidden)]
pub fn check_excerpts<T: Send>(
    outline: &Outline,
    task: impl Fn(VerifiedPart) -> Option<T> + Sync,
) -> Option<Vec<T>> {
    let (mut faults, all_bytes) = (Vec::new(), AtomicU64::new(0));
    let inspector = Inspector::new(outline.module(), &mut faults);
    if !faults.is_empty() {
        return None;
    }
    outline.each_excerpt(|module, index| {
        let mut checker = inspector.checker_in(module, index);
        checker.types.forget_binder_names();
        let report = checker.run();
        let bytes = static_bytes(std::slice::from_ref(&report)).ok()?;
        let fits = all_bytes.fetch_add(bytes, Ordering::Relaxed) + bytes <= STATIC_BYTES;
        let passes = fits && report.complete && report.diagnostics.is_empty();
        if passes { task(VerifiedPart { module, index, facts: &report.facts }) } else { None }
    })
}

/// The size of all static data, or else the first that is past the limit.
fn static_bytes(reports: &[PartReport]) -> Result<u64, Span> {
    reports.iter().flat_map(|report| &report.data_bytes).try_fold(0u64, |total, &(span, bytes)| {
        total.checked_add(bytes).filter(|&total| total <= STATIC_BYTES).ok_or(span)
    })
}

impl<'m> Verified<'m> {
    /// The module that was verified.
    pub fn module(&self) -> &'m Module {
        self.inspector.module
    }

    #[doc(hidden)]
    pub fn facts(&self, part: usize) -> &Facts {
        &self.facts[part]
    }

    #[doc(hidden)]
    pub fn part(&self, index: usize) -> VerifiedPart<'_> {
        VerifiedPart { module: self.module(), index, facts: self.facts(index) }
    }

    #[doc(hidden)]
    pub fn inspector(&self) -> &Inspector<'m> {
        &self.inspector
    }
}

impl std::fmt::Debug for Verified<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("Verified").field(&self.module().source().name()).finish()
    }
}

/// Why the checking of a declaration stops.
enum Stop {
    Fault(Box<Diagnostic>),
    /// It uses another declaration, whose fault has its own diagnostic.
    Reported,
}

type Checked<T> = Result<T, Stop>;

impl From<Diagnostic> for Stop {
    #[cold]
    fn from(diagnostic: Diagnostic) -> Self {
        Self::Fault(Box::new(diagnostic))
    }
}

impl Stop {
    fn report(self, diagnostics: &mut Vec<Diagnostic>) {
        if let Self::Fault(diagnostic) = self {
            diagnostics.push(*diagnostic);
        }
    }
}

/// `result`, unless the work that led to it went past a limit.
#[inline]
fn within_limits<T>(types: &mut Types, span: Span, result: Checked<T>) -> Checked<T> {
    types.take_exceeded().map_or(result, |limit| Err(limit.at(span).into()))
}
