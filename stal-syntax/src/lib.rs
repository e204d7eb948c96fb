//! Reads STAL text. [`Source::decode`] turns bytes into text, and [`parse`] turns that into a [`Module`],
//! which holds the declarations that parsed and a [`Diagnostic`] for each one that did not.
//!
//! ```
//! use stal_syntax::{Source, parse};
//!
//! let module = parse(Source::decode("demo.stal", b"main: code{} halt [ns]".to_vec()));
//! assert!(module.diagnostics().is_empty());
//! ```
//!
//! The hidden modules are what the other `stal` crates share. They are not a stable interface.

#![forbid(unsafe_code)]

#[doc(hidden)]
pub mod ast;
#[doc(hidden)]
pub mod builtins;
mod code;
mod diagnostic;
mod format;
mod lexer;
#[doc(hidden)]
pub mod limits;
mod literals;
#[doc(hidden)]
pub mod mnemonics;
mod module;
mod names;
mod origin;
mod outline;
mod parser;
#[doc(hidden)]
pub mod recent;
#[doc(hidden)]
pub mod register;
mod source;
mod split;
#[doc(hidden)]
pub mod table;
#[doc(hidden)]
pub mod text;
#[doc(hidden)]
pub mod work;

pub use code::Code;
pub use diagnostic::{Diagnostic, Label};
pub use format::format;
pub use module::{Module, parse, parse_leniently, parse_shared};
pub use origin::Origin;
#[doc(hidden)]
pub use outline::Outline;
pub use source::{Position, Source, Span};
