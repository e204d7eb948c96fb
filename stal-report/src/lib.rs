//! Prints diagnostics as the `stal` command does.
//!
//! ```
//! use stal_syntax::{Source, parse};
//!
//! let module = parse(Source::decode("demo.stal", b"main: code{} hallt [ns]".to_vec()));
//! let text = stal_report::render(module.source(), &module.diagnostics()[0]);
//! assert!(text.contains("did you mean `halt`?"));
//! ```

#![forbid(unsafe_code)]

#[doc(hidden)]
mod excerpt;
#[doc(hidden)]
mod github;
mod human;
#[doc(hidden)]
mod json;
#[doc(hidden)]
mod message;
#[doc(hidden)]
mod sarif;

#[doc(hidden)]
pub use excerpt::Line;
#[doc(hidden)]
pub use message::{Message, Remark, location};
#[doc(hidden)]
pub use sarif::Sarif;
use stal_syntax::{Diagnostic, Source};

/// A diagnostic with the lines of `source` that it speaks of, as text without colour.
pub fn render(source: &Source, diagnostic: &Diagnostic) -> String {
    Message::of(source, diagnostic, None).human(false)
}
