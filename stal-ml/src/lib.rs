//! Compiles a subset of OCaml to STAL text, and puts on the stack the values that do not escape.
//!
//! The compiler is not trusted: its output is to be parsed and checked like any other.
//!
//! ```
//! use stal_ml::{Options, compile};
//! use stal_syntax::Source;
//!
//! let source = Source::decode("demo.ml", b"let twice f x = f (f x)".to_vec());
//! let compilation = compile(&source, &Options::default());
//! assert!(compilation.diagnostics.is_empty());
//! assert!(compilation.text.unwrap().contains("twice: code[a, "));
//! ```

#![forbid(unsafe_code)]

mod emit;
mod ir;
mod limits;
mod lower;
mod modes;
mod optimise;
mod prelude;
mod primitives;
mod syntax;
mod typing;

use stal_syntax::{Diagnostic, Source, Span};

use crate::limits::Limit;
use crate::modes::Placement;
use crate::optimise::tail_calls::{Calls, return_from_prelude};

type Compiled<T> = Result<T, Box<Diagnostic>>;

/// Where objects go.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Allocation {
    /// On the stack, unless they escape.
    #[default]
    Stack,
    /// On the heap. Annotations are still checked.
    Heap,
}

/// How to compile.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// Where objects go.
    pub allocation: Allocation,
    /// Believes annotations without checking them, and does not optimise. It is for showing that the verifier
    /// catches what the check of modes would.
    #[doc(hidden)]
    pub trusts_modes: bool,
}

/// What [`compile`] gives.
#[derive(Debug)]
#[non_exhaustive]
pub struct Compilation {
    /// The STAL, unless there is an error.
    pub text: Option<String>,
    /// The errors and the warnings, in the order of the source.
    pub diagnostics: Vec<Diagnostic>,
}

/// Compiles a whole program.
pub fn compile(source: &Source, options: &Options) -> Compilation {
    let mut diagnostics = Vec::new();
    let outcome =
        stal_syntax::work::with_stack(limits::STACK_BYTES, || run_passes(source, options, &mut diagnostics));
    let text = outcome.map_err(|error| diagnostics.push(*error)).ok().flatten();
    for diagnostic in &mut diagnostics {
        // The prelude has no text to show.
        diagnostic.related.retain(|label| !prelude::contains(label.span));
        if prelude::contains(diagnostic.span) {
            diagnostic.span = Span::default();
        }
    }
    diagnostics.sort_by_key(|diagnostic| diagnostic.span.start);
    diagnostics.dedup();
    Compilation { text, diagnostics }
}

/// Gives `None` if it has added errors to `diagnostics`.
fn run_passes(
    source: &Source,
    options: &Options,
    diagnostics: &mut Vec<Diagnostic>,
) -> Compiled<Option<String>> {
    if source.text().len() > limits::FILE_BYTES {
        return Err(Limit::FileBytes.at(Span::default()));
    }
    let allowed_steps = limits::STEPS + limits::STEPS_PER_BYTE * source.text().len() as u64;
    let items = syntax::parse(source.text(), 0, Some(source))?;
    let typed = typing::infer(&prelude::parse()?, &items, allowed_steps, diagnostics)?;
    let mut program = lower::lower(&typed, source, allowed_steps)?;
    drop(typed);
    drop(items);

    return_from_prelude(&mut program, Calls::WithScalarResults);
    let placement = if options.trusts_modes {
        modes::place_as_promised(&program)
    } else {
        let escapes = modes::check(&program);
        if !escapes.is_empty() {
            diagnostics.extend(escapes);
            return Ok(None);
        }
        let uses_stack = options.allocation == Allocation::Stack;
        if uses_stack {
            return_from_prelude(&mut program, Calls::All);
        }
        optimise::optimise(&mut program, uses_stack);
        if uses_stack { modes::place(&mut program) } else { Placement::all_global(&program) }
    };
    emit::emit(program, &placement, source).map(Some)
}
