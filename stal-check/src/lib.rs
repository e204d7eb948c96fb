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

use stal_syntax::limits::{Limit, STATIC_BYTES};

use stal_syntax::work::in_parallel;
use stal_syntax::{Diagnostic, Module, Span};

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

/// Verifies a module, on all cores if it is large.
///
/// # Errors
///
/// Every diagnostic of the module in source order, its syntax errors included: one for each faulty declaration.
pub fn check(module: &Module) -> Result<Verified<'_>, Vec<Diagnostic>> {
    let mut diagnostics = module.diagnostics().to_vec();
    let inspector = Inspector::new(module, &mut diagnostics);
    let reports = in_parallel(module.parts().len(), |part| inspector.checker(part).run());
    diagnostics.extend(too_much_data(&reports));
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

fn too_much_data(reports: &[PartReport]) -> Option<Diagnostic> {
    let mut total = 0u64;
    let &(span, _) = reports.iter().flat_map(|report| &report.data_bytes).find(|&&(_, bytes)| {
        total = total.saturating_add(bytes);
        total > STATIC_BYTES
    })?;
    Some(Limit::StaticBytes.at(span))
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
